/* What a JPEG holds beside its picture: the orientation, and in its XMP a depth map as GDepth. */
#include <ctype.h>
#include <libavutil/base64.h>
#include <libavutil/intreadwrite.h>
#include <unistd.h>

#include "base/number.h"
#include "base/scratch_file.h"
#include "convert/levels.h"
#include "formats/media/decoder.h"
#include "formats/media/orientation.h"
#include "formats/media/pictures/pages.h"
#include "formats/media/unpack.h"

/* XMP that does not fit one segment goes on in others. Each has an id, the whole length and its own
 * offset, and writers keep them in order. */
static void read_segments(Pages *pages, int descriptor, Buffer *xmp)
{
    static const char plain[] = "http://ns.adobe.com/xap/1.0/",
                      extended[] = "http://ns.adobe.com/xmp/extension/";
    enum { APP1 = 0xe1, SCAN = 0xda, EXTENDED_HEAD = sizeof extended + 32 + 8 };
    uint8_t head[4];
    for (off_t at = 2; pread(descriptor, head, sizeof head, at) == sizeof head && head[0] == 0xff &&
                       head[1] != SCAN;
         at += 2 + AV_RB16(head + 2)) {
        char body[UINT16_MAX];
        const ssize_t got = head[1] == APP1
                                ? pread(descriptor, body, max_int(AV_RB16(head + 2) - 2, 0), at + 4)
                                : 0;
        if (got > 6 && !memcmp(body, "Exif\0", 6) && !pages->orientation)
            pages->orientation = exif_orientation(descriptor, at + 10, (size_t)got - 6);
        if (got > (ssize_t)sizeof plain && !memcmp(body, plain, sizeof plain))
            buffer_printf(xmp, "%.*s", (int)(got - sizeof plain), body + sizeof plain);
        if (got > EXTENDED_HEAD && !memcmp(body, extended, sizeof extended))
            buffer_printf(xmp, "%.*s", (int)(got - EXTENDED_HEAD), body + EXTENDED_HEAD);
    }
}

/* Of an attribute or an element, without blanks and character references. NULL if it is absent. */
static char *property(const Buffer *xmp, const char *name)
{
    const char *at = xmp->text ? strstr(xmp->text, name) : NULL;
    if (!at)
        return NULL;
    at += strlen(name);
    at += strspn(at, " \t\r\n=");
    at += *at != '\0';
    char *value = allocated(strndup(at, strcspn(at, "\"'<"))), *to = value;
    for (const char *from = value; *from; from++)
        if (*from == '&' && strchr(from, ';'))
            from = strchr(from, ';');
        else if (!isspace((unsigned char)*from))
            *to++ = *from;
    *to = '\0';
    return value;
}

static Input *extract(const char *text, const char *name)
{
    const size_t room = strlen(text) / 4 * 3 + 3;
    uint8_t *bytes = allocate(room, 1);
    const int count = room < INT_MAX ? av_base64_decode(bytes, text, (int)room) : -1;
    ScratchFile file;
    const bool opened =
        (count > 0 || fail("%s: is cut off or damaged", name)) && scratch_file_open(&file);
    Input *input = opened && scratch_file_write(&file, 0, bytes, count)
                       ? input_adopt(file.descriptor, name)
                       : NULL;
    if (opened && !input)
        scratch_file_close(&file);
    free(bytes);
    return input;
}

static bool decode_map(Pages *pages, const char *text)
{
    Input *input = extract(text, "its GDepth");
    const bool picture =
        input && input_fill(input, SIGNATURE_BYTES) &&
        (kind_by_content(input, false) == KIND_PNG || kind_by_content(input, false) == KIND_JPEG ||
         fail("its GDepth is neither PNG nor JPEG"));
    Decoder *decoder = picture ? decoder_open(input, &(ReadSettings){0}, 1) : NULL;
    Unpacker unpacker = {.depth = true};
    const AVFrame *frame;
    Picture map;
    const bool ok =
        decoder && decoder_next(decoder, &frame) == NEXT_OK && unpack(&unpacker, frame, &map);
    if (ok) {
        picture_reshape(&pages->picture, luma_shape(map.shape));
        memcpy(pages->picture.data, map.data, plane_bytes(map.shape, 0));
    }
    unpacker_free(&unpacker);
    decoder_close(decoder);
    input_close(input);
    return ok;
}

/* Its samples rise from near to far, either with 1/Z or with Z. */
static bool make_levels(Picture *map, const Buffer *xmp)
{
    char *format = property(xmp, "GDepth:Format"),
         *texts[] = {property(xmp, "GDepth:Near"), property(xmp, "GDepth:Far")};
    double near = 0, far = 0;
    const bool inverse = format && !strcmp(format, "RangeInverse");
    const bool ok = inverse || (format && !strcmp(format, "RangeLinear") && texts[0] && texts[1] &&
                                parse_real(texts[0], &near) && parse_real(texts[1], &far) &&
                                near >= 0 && far > near);
    if (inverse) {
        uint16_t *table = levels_rescaled(map->shape.bits, map->shape.bits, true, false);
        levels_apply(map, map, table, NULL);
        free(table);
    } else if (ok) {
        levels_from_ramp(map, fmax(near, far / 256), far);
    }
    free(format);
    free(texts[0]);
    free(texts[1]);
    return ok || fail("its GDepth is neither RangeInverse, nor RangeLinear with a Near and a Far");
}

static bool read_map(Pages *pages, int64_t number, AVFrame *frame)
{
    (void)number;
    libav_wrap(frame, &pages->picture);
    return true;
}

bool jpeg_pages_open(Pages *pages, Input *input, const ReadSettings *reading)
{
    Buffer xmp = {0};
    read_segments(pages, input->fd, &xmp);
    char *text = reading->depth && !reading->packed ? property(&xmp, "GDepth:Data") : NULL;
    const bool ok = !text || (decode_map(pages, text) && make_levels(&pages->picture, &xmp)) ||
                    fail_at("%s", input->name);
    pages->embedded = text;
    pages->count = pages->embedded;
    pages->read = text ? read_map : NULL;
    free(text);
    buffer_free(&xmp);
    return ok;
}
