#include "pack/matroska/reader.h"

#include <inttypes.h>
#include <math.h>

#include "base/crc.h"
#include "base/times.h"

#define OPEN_END INT64_MAX /* of an element whose size is unknown */

/* All that reading needs to go on from a byte. Positions count from the start of the file. */
typedef struct {
    int64_t position;
    int64_t frame;                  /* of the chosen track, that comes next */
    int64_t cluster_end, group_end; /* 0 outside of one */
    int64_t cluster_time;           /* in ticks; -1 until it has come */
    bool has_block;                 /* of any track, in this cluster */
    bool checked;                   /* the cluster has a CRC, and no byte of it has been skipped */
    uint32_t crc, expected_crc;
} Place;

struct MatroskaReader {
    Input *input;
    MatroskaHeader header;
    Buffer seeks, body;
    int64_t segment, segment_end; /* of its content */
    double tick;                  /* in microseconds */
    bool as_written;              /* by us: a frame to a cluster, and key frames at even steps */
    int64_t track;
    Place at;

    Place *keys; /* before each key frame up to `indexed` */
    size_t key_count, key_capacity;
    Place indexed;
    bool cues_tried;
};

static bool damaged(const MatroskaReader *file, const char *what)
{
    return fail("is cut off or damaged: %s, near byte %" PRId64, what, file->at.position);
}

static bool cut_off(const MatroskaReader *file)
{
    return fail("is cut off or damaged: it ends at byte %" PRId64 ", where more must follow",
                file->at.position + (int64_t)input_buffered(file->input));
}

static const uint8_t *next_bytes(const MatroskaReader *file)
{
    return file->input->buffer + file->input->start;
}

/* Never waits for a byte too many, since a live stream may not have it yet. */
static bool need(MatroskaReader *file, size_t count)
{
    return input_fill(file->input, count) &&
           (input_buffered(file->input) >= count || cut_off(file));
}

static void take(MatroskaReader *file, size_t count)
{
    if (file->at.checked)
        file->at.crc = crc_ieee(file->at.crc, next_bytes(file), count);
    file->input->start += count;
    file->at.position += (int64_t)count;
}

/* Returns the length of the next element's head, which is not taken; 0 on failure. */
static int peek_head(MatroskaReader *file, Element *element)
{
    if (!need(file, 1))
        return 0;
    const size_t id = (size_t)ebml_width(*next_bytes(file));
    if (id <= 4 && (!need(file, id + 1) || !need(file, id + ebml_width(next_bytes(file)[id]))))
        return 0;
    const int length = ebml_read_head(next_bytes(file), input_buffered(file->input), element);
    const Place *at = &file->at;
    const int64_t end = at->group_end                                    ? at->group_end
                        : at->cluster_end && at->cluster_end != OPEN_END ? at->cluster_end
                                                                         : file->segment_end;
    const bool sound =
        length && (element->size == UNKNOWN_SIZE ? element->id == CLUSTER || element->id == SEGMENT
                                                 : element->size <= end - at->position - length);
    return sound ? length : damaged(file, "an element does not fit its place");
}

/* Memory grows with the bytes that come, and not with the size that is claimed. */
static bool load(MatroskaReader *file, int64_t size, Buffer *to)
{
    for (size_t step; size > 0; size -= (int64_t)step) {
        if (!need(file, 1))
            return false;
        step = input_buffered(file->input);
        step = (int64_t)step < size ? step : (size_t)size;
        buffer_add(to, (const char *)next_bytes(file), step);
        take(file, step);
    }
    return true;
}

static bool skip(MatroskaReader *file, int64_t size)
{
    int64_t skipped;
    file->at.checked = false;
    if (!input_skip(file->input, size, &skipped))
        return false;
    file->at.position += skipped;
    return skipped == size || cut_off(file);
}

static bool go_to(MatroskaReader *file, Place place)
{
    const int64_t step = place.position - file->at.position;
    file->at = place;
    return !step || input_seek(file->input, input_tell(file->input) + step);
}

/* Adds the children of the element that is next, and checks them. */
static bool load_children(MatroskaReader *file, uint32_t id, Buffer *to)
{
    Element element;
    const int head = peek_head(file, &element);
    if (!head || (element.id != id && !damaged(file, "an element is not what it should be")))
        return false;
    take(file, head);
    buffer_clear(&file->body);
    if (!load(file, element.size, &file->body))
        return false;
    buffer_add(to, file->body.text, file->body.length);
    return ebml_is_sound(elements_in(&file->body)) || damaged(file, "its header fails its check");
}

static Buffer *store_for(MatroskaReader *file, uint64_t id)
{
    return id == SEEK_HEAD ? &file->seeks
           : id == INFO    ? &file->header.info
           : id == TRACKS  ? &file->header.tracks
           : id == TAGS    ? &file->header.tags
                           : NULL;
}

static bool pass_top_level(MatroskaReader *file, Element element, int head)
{
    const uint32_t id = element.id;
    return store_for(file, id) || id == CUES || id == CHAPTERS || id == ATTACHMENTS || id == VOID
               ? skip(file, head + element.size)
               : damaged(file, "an element is unknown");
}

/* The ID and position of an entry of the SeekHead. False after the last. */
static bool seek_entry(const MatroskaReader *file, int index, uint64_t *id, Place *place)
{
    for (Element rest = elements_in(&file->seeks), seek; ebml_next(&rest, &seek);)
        if (seek.id == SEEK && !index--) {
            *id = ebml_number(ebml_child(seek, SEEK_ID), 0);
            const uint64_t offset = ebml_number(ebml_child(seek, SEEK_POSITION), 0);
            *place = (Place){.position = file->segment + (int64_t)(offset & ((1ULL << 56) - 1))};
            return true;
        }
    return false;
}

/* mkvmerge and mkvpropedit put parts of the header after the frames. */
static bool read_late_header(MatroskaReader *file)
{
    enum { MOST_ENTRIES = 32 }; /* a second SeekHead may list every cluster, or itself */
    const Place first = file->at;
    uint64_t id;
    Place place;
    for (int i = 0; i < MOST_ENTRIES && seek_entry(file, i, &id, &place); i++)
        if (store_for(file, id) && place.position > first.position &&
            !(input_spool(file->input) && go_to(file, place) &&
              load_children(file, (uint32_t)id, store_for(file, id))))
            return false;
    return go_to(file, first);
}

static bool read_header(MatroskaReader *file)
{
    Element element;
    Buffer kind = {0};
    int head = load_children(file, EBML, &kind) ? peek_head(file, &element) : 0;
    buffer_free(&kind);
    if (!head || (element.id != SEGMENT && !damaged(file, "it has no segment")))
        return false;
    take(file, head);
    file->segment = file->at.position;
    file->segment_end = element.size == UNKNOWN_SIZE ? OPEN_END : file->segment + element.size;
    while ((head = peek_head(file, &element)) && element.id != CLUSTER)
        if (!(store_for(file, element.id)
                  ? load_children(file, element.id, store_for(file, element.id))
                  : pass_top_level(file, element, head)))
            return false;
    return head && read_late_header(file);
}

/* Damage to the size of what stands before them can hide these. */
static bool read_info(MatroskaReader *file)
{
    const Element info = elements_in(&file->header.info), muxer = ebml_child(info, MUXING_APP),
                  scale = ebml_child(info, TIMESTAMP_SCALE);
    file->tick = (double)ebml_number(scale, 1000000) / 1000;
    file->as_written = ebml_is_text(muxer, OUR_MUXER);
    file->indexed = file->at;
    return (muxer.id && (scale.id || !file->as_written)) ||
           damaged(file, "its header lacks a part");
}

MatroskaReader *matroska_open(Input *input)
{
    MatroskaReader *file = allocate(1, sizeof *file);
    *file = (MatroskaReader){.input = input, .segment_end = OPEN_END};
    if (read_header(file) && read_info(file))
        return file;
    matroska_close(file);
    return NULL;
}

void matroska_close(MatroskaReader *file)
{
    if (!file)
        return;
    buffer_free(&file->header.info);
    buffer_free(&file->header.tracks);
    buffer_free(&file->header.tags);
    buffer_free(&file->seeks);
    buffer_free(&file->body);
    release(file->keys);
    release(file);
}

const MatroskaHeader *matroska_header(const MatroskaReader *file)
{
    return &file->header;
}

void matroska_choose(MatroskaReader *file, const MatroskaTrack *track)
{
    file->track = track->number;
}

static bool leave_cluster(MatroskaReader *file)
{
    const Place *at = &file->at;
    if ((at->checked && at->crc != at->expected_crc) || (file->as_written && !at->has_block))
        return damaged(file, "a cluster fails its check");
    file->at = (Place){.position = at->position, .frame = at->frame};
    return true;
}

static bool leave_what_has_ended(MatroskaReader *file)
{
    Place *at = &file->at;
    if (at->position == at->group_end)
        at->group_end = 0;
    return at->position != at->cluster_end || leave_cluster(file);
}

/* The block's head has been taken. Sets `found` if it is of the chosen track. */
static bool read_block(MatroskaReader *file, Element element, bool loads, MatroskaBlock *block,
                       bool *found)
{
    Place *at = &file->at;
    int64_t track = 0;
    if (!need(file, 1) || !need(file, (size_t)ebml_width(*next_bytes(file)) + 3))
        return false;
    const int width = ebml_read_size(next_bytes(file), input_buffered(file->input), &track);
    const int64_t size = element.size - width - 3;
    const uint8_t *fields = next_bytes(file) + width;
    const double time =
        ((double)at->cluster_time + (int16_t)(fields[0] << 8 | fields[1])) * file->tick;
    *found = width && track == file->track;
    if (size < 0 || at->cluster_time < 0 || fabs(time) > (double)MOST_TIME ||
        (*found ? fields[2] & LACING_FLAGS : !matroska_has_track(&file->header, track)))
        return damaged(file, "a block makes no sense");
    *block = (MatroskaBlock){.time = llround(time), .key = fields[2] & KEY_FLAG};
    take(file, (size_t)width + 3);
    at->has_block = true;
    at->frame += *found;
    if (!*found || !loads)
        return skip(file, size);
    buffer_clear(&file->body);
    const bool ok = load(file, size, &file->body);
    block->bytes = (const uint8_t *)file->body.text;
    block->count = file->body.length;
    return ok;
}

/* An element of a cluster that is no block. Its head has been taken. */
static bool read_beside_blocks(MatroskaReader *file, Element element)
{
    Place *at = &file->at;
    if (element.id == BLOCK_GROUP && !at->group_end) {
        at->group_end = at->position + element.size;
        return true;
    }
    if (at->group_end || element.id == VOID || element.id == POSITION || element.id == PREV_SIZE)
        return skip(file, element.size);
    if (element.id == TIMESTAMP ? element.size > 7 : element.id != CRC_32 || element.size != 4)
        return damaged(file, "an element is unknown");
    if (!need(file, (size_t)element.size))
        return false;
    element.data = next_bytes(file);
    take(file, (size_t)element.size);
    if (element.id == TIMESTAMP) {
        at->cluster_time = (int64_t)ebml_number(element, 0);
    } else {
        at->checked = true;
        at->expected_crc = __builtin_bswap32((uint32_t)ebml_number(element, 0));
    }
    return true;
}

static bool read_element(MatroskaReader *file, bool loads, MatroskaBlock *block, bool *found)
{
    Place *at = &file->at;
    Element element;
    const int head = peek_head(file, &element);
    const bool top_level = head && element.id >> 24;
    if (!head || (top_level && at->cluster_end == OPEN_END && !leave_cluster(file)))
        return false;
    if (!at->cluster_end && element.id != CLUSTER)
        return pass_top_level(file, element, head);
    if (at->cluster_end && top_level)
        return damaged(file, "a cluster is too long");
    take(file, head);
    if (at->cluster_end)
        return element.id == (at->group_end ? BLOCK : SIMPLE_BLOCK)
                   ? read_block(file, element, loads, block, found)
                   : read_beside_blocks(file, element);
    at->cluster_end = element.size == UNKNOWN_SIZE ? OPEN_END : at->position + element.size;
    at->cluster_time = -1;
    return true;
}

/* A recording has no length, and may end after any cluster. */
static Next find_end(MatroskaReader *file)
{
    const Place *at = &file->at;
    const bool due = at->position == file->segment_end;
    if (!due && (file->segment_end != OPEN_END || (at->cluster_end && at->cluster_end != OPEN_END)))
        return NEXT_OK;
    if (!input_fill(file->input, 1) || (input_holds(file->input, 0, "\x1a", 1) && !need(file, 4)))
        return NEXT_ERROR;
    if (!input_buffered(file->input) || input_holds(file->input, 0, "\x1a\x45\xdf\xa3", 4))
        return NEXT_END;
    return !due || damaged(file, "bytes follow its end") ? NEXT_OK : NEXT_ERROR;
}

Next matroska_read(MatroskaReader *file, bool loads, MatroskaBlock *block)
{
    for (bool found = false; !found;) {
        const Next next = find_end(file);
        if (next != NEXT_OK)
            return next;
        if (!read_element(file, loads, block, &found) || !leave_what_has_ended(file))
            return NEXT_ERROR;
    }
    return NEXT_OK;
}

static void add_key(MatroskaReader *file, Place place)
{
    file->keys = reserve(file->keys, &file->key_capacity, file->key_count + 1, sizeof place);
    file->keys[file->key_count++] = place;
}

/* Cues give the times of key frames, and not their numbers. In our own files those follow from the
 * number of the second. Cues of an old file have no CRC, so each must lead to its own time. */
static bool follow_cues(MatroskaReader *file, Element cues, int64_t wanted)
{
    const int64_t keyint = file->keys[1].frame;
    int64_t frame = 0;
    for (Element point; ebml_next(&cues, &point);) {
        if (point.id == CRC_32)
            continue;
        const Element offset =
            ebml_child(ebml_child(point, CUE_TRACK_POSITIONS), CUE_CLUSTER_POSITION);
        if (point.id != CUE_POINT || !offset.id || offset.size > 7)
            return damaged(file, "its index makes no sense");
        const Place place = {.position = file->segment + (int64_t)ebml_number(offset, 0),
                             .frame = frame};
        if (frame == keyint && place.position != file->keys[1].position)
            return damaged(file, "its index and its key frames differ");
        if (frame > keyint)
            add_key(file, file->indexed = place);
        frame += keyint;
        if (place.frame > wanted || wanted >= frame)
            continue;
        MatroskaBlock block;
        const double time = (double)ebml_number(ebml_child(point, CUE_TIME), 0) * file->tick;
        if (!go_to(file, place) || matroska_read(file, false, &block) != NEXT_OK ||
            fabs((double)block.time - time) > 0.5)
            return damaged(file, "its index leads astray");
    }
    file->key_count -= file->indexed.frame == file->keys[file->key_count - 1].frame; /* met again */
    return true;
}

static bool read_cues(MatroskaReader *file, int64_t wanted)
{
    uint64_t id;
    Place place;
    Buffer cues = {0};
    bool ok = file->cues_tried = true;
    for (int i = 0; ok && !cues.text && seek_entry(file, i, &id, &place); i++)
        if (id == CUES)
            ok = go_to(file, place) && load_children(file, CUES, &cues) &&
                 follow_cues(file, elements_in(&cues), wanted);
    buffer_free(&cues);
    return ok;
}

/* Reads the heads of blocks, as far as the cues do not spare that. */
static bool extend_index(MatroskaReader *file, int64_t wanted)
{
    for (Next next = NEXT_OK; next == NEXT_OK && file->indexed.frame <= wanted;) {
        MatroskaBlock block;
        if (!go_to(file, file->indexed) ||
            (next = matroska_read(file, false, &block)) == NEXT_ERROR)
            return false;
        if (next == NEXT_OK && (block.key || !file->key_count))
            add_key(file, file->indexed);
        file->indexed = file->at;
        if (file->key_count == 2 && file->as_written && !file->cues_tried &&
            !read_cues(file, wanted))
            return false;
    }
    return true;
}

int64_t matroska_seek(MatroskaReader *file, int64_t wanted)
{
    const Place from = file->at;
    if (!extend_index(file, wanted))
        return -1;
    size_t low = 0;
    for (size_t high = file->key_count; high - low > 1;) {
        const size_t middle = (low + high) / 2;
        *(file->keys[middle].frame <= wanted ? &low : &high) = middle;
    }
    const bool stays =
        !file->key_count || (file->keys[low].frame <= from.frame && from.frame <= wanted);
    return go_to(file, stays ? from : file->keys[low]) ? file->at.frame : -1;
}
