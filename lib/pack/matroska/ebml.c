#include "pack/matroska/ebml.h"

#include <string.h>

#include "base/crc.h"

void ebml_add_bytes(Buffer *to, uint64_t value, int count)
{
    while (count--)
        buffer_add_char(to, (int)(value >> 8 * count & 0xff));
}

static int bytes_in(uint64_t value)
{
    return (71 - __builtin_clzll(value | 1)) / 8;
}

void ebml_add_head(Buffer *to, uint32_t id, uint64_t size)
{
    int count = 1;
    while ((size + 1) >> 7 * count) /* all ones would mean unknown */
        count++;
    ebml_add_bytes(to, id, bytes_in(id));
    ebml_add_bytes(to, size | 1ULL << 7 * count, count);
}

void ebml_add_data(Buffer *to, uint32_t id, const char *bytes, size_t count)
{
    ebml_add_head(to, id, count);
    buffer_add(to, bytes, count);
}

void ebml_add_text(Buffer *to, uint32_t id, const char *text)
{
    ebml_add_data(to, id, text, strlen(text));
}

void ebml_add_number(Buffer *to, uint32_t id, uint64_t value)
{
    ebml_add_head(to, id, bytes_in(value));
    ebml_add_bytes(to, value, bytes_in(value));
}

void ebml_add_real(Buffer *to, uint32_t id, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    ebml_add_head(to, id, sizeof bits);
    ebml_add_bytes(to, bits, sizeof bits);
}

static void insert_and_free(Buffer *to, size_t start, Buffer *head)
{
    buffer_room(to, head->length);
    memmove(to->text + start + head->length, to->text + start, to->length - start);
    memcpy(to->text + start, head->text, head->length);
    to->length += head->length;
    buffer_free(head);
}

void ebml_wrap(Buffer *to, size_t start, uint32_t id)
{
    Buffer head = {0};
    ebml_add_head(&head, id, to->length - start);
    insert_and_free(to, start, &head);
}

void ebml_wrap_checked(Buffer *to, size_t start, uint32_t id)
{
    const uint32_t crc = crc_ieee(0, to->text + start, to->length - start);
    Buffer head = {0};
    ebml_add_head(&head, id, to->length - start + 2 + sizeof crc);
    ebml_add_data(&head, CRC_32, (const char *)&crc, sizeof crc); /* the low byte first */
    insert_and_free(to, start, &head);
}

int ebml_width(uint8_t first)
{
    return first ? __builtin_clz(first) - 23 : 9;
}

static uint64_t number_in(const uint8_t *bytes, int64_t count)
{
    uint64_t value = 0;
    while (count--)
        value = value << 8 | *bytes++;
    return value;
}

int ebml_read_size(const uint8_t *bytes, size_t count, int64_t *size)
{
    const int width = count ? ebml_width(*bytes) : 9;
    if (width > 8 || (size_t)width > count)
        return 0;
    const uint64_t ones = (1ULL << 7 * width) - 1, value = number_in(bytes, width) & ones;
    *size = value == ones ? UNKNOWN_SIZE : (int64_t)value;
    return width;
}

int ebml_read_head(const uint8_t *bytes, size_t count, Element *element)
{
    const int id = count ? ebml_width(*bytes) : 9;
    const int size =
        id <= 4 && (size_t)id < count ? ebml_read_size(bytes + id, count - id, &element->size) : 0;
    if (!size)
        return 0;
    element->id = (uint32_t)number_in(bytes, id);
    element->data = bytes + id + size;
    return id + size;
}

bool ebml_next(Element *rest, Element *child)
{
    const int head = ebml_read_head(rest->data, (size_t)rest->size, child);
    if (!head || child->size == UNKNOWN_SIZE || child->size > rest->size - head)
        return false;
    rest->data += head + child->size;
    rest->size -= head + child->size;
    return true;
}

Element ebml_child(Element parent, uint32_t id)
{
    for (Element child; ebml_next(&parent, &child);)
        if (child.id == id)
            return child;
    return (Element){0};
}

bool ebml_is_sound(Element parent)
{
    Element child;
    if (ebml_next(&parent, &child) && child.id == CRC_32) {
        const uint32_t crc = crc_ieee(0, parent.data, (size_t)parent.size);
        if (child.size != sizeof crc || memcmp(child.data, &crc, sizeof crc) != 0)
            return false;
    }
    while (ebml_next(&parent, &child))
        continue;
    return parent.size == 0;
}

uint64_t ebml_number(Element element, uint64_t otherwise)
{
    return element.id && element.size <= 8 ? number_in(element.data, element.size) : otherwise;
}

double ebml_real(Element element)
{
    const union {
        uint64_t bits;
        float single;
        double twice;
    } number = {ebml_number(element, 0)};
    return element.size == sizeof(float) ? number.single : number.twice;
}

bool ebml_is_text(Element element, const char *text)
{
    const size_t length =
        element.id ? strnlen((const char *)element.data, (size_t)element.size) : 0;
    return length && length == strlen(text) &&
           !strncasecmp((const char *)element.data, text, length);
}
