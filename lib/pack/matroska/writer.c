#include "pack/matroska/writer.h"

#include <math.h>

#include "base/crc.h"
#include "pack/matroska/ebml.h"

/* The start of the segment, which is written again at the end, is padded to LEAD_BYTES. */
enum { SEGMENT_HEAD_BYTES = 12, LEAD_BYTES = 136, TRACK = 1 };

struct MatroskaWriter {
    Output *output;
    int64_t origin;  /* of the file in the output, or -1 if that cannot be gone back to */
    int64_t written; /* bytes */
    int64_t segment; /* where its content begins; the next three count from there */
    int64_t tracks, tags, cues;
    double period; /* of a frame, in microseconds; 0 if it is not known */
    uint64_t uid;  /* of the track; mkvmerge complains of two files that have the same */
    int64_t frames, time;
    Buffer pending, cue_points;
};

static void add_seek(Buffer *to, uint32_t id, int64_t position)
{
    const size_t start = to->length;
    ebml_add_number(to, SEEK_ID, id);
    ebml_add_number(to, SEEK_POSITION, position);
    ebml_wrap(to, start, SEEK);
}

static void add_info(Buffer *to, const MatroskaWriter *file)
{
    const size_t start = to->length;
    ebml_add_number(to, TIMESTAMP_SCALE, 1000); /* nanoseconds */
    ebml_add_text(to, MUXING_APP, OUR_MUXER);
    ebml_add_text(to, WRITING_APP, "dpack");
    if (file->cues) {
        const double mean = (double)file->time / fmax((double)file->frames - 1, 1);
        ebml_add_real(to, DURATION,
                      (double)file->time + fmax(file->period > 0 ? file->period : mean, 1));
    }
    ebml_wrap_checked(to, start, INFO);
}

/* The segment's head, and what only the end can tell. Info comes last, so its place is known. */
static void add_lead(Buffer *to, const MatroskaWriter *file)
{
    const uint64_t unknown = (1ULL << 56) - 1;
    const size_t end = to->length + LEAD_BYTES;
    ebml_add_bytes(to, SEGMENT, 4);
    ebml_add_bytes(
        to, 1ULL << 56 | (file->cues ? (uint64_t)(file->written - file->segment) : unknown), 8);
    Buffer info = {0};
    add_info(&info, file);
    const size_t start = to->length;
    if (file->cues) {
        add_seek(to, INFO, file->tracks - (int64_t)info.length);
        add_seek(to, TRACKS, file->tracks);
        add_seek(to, TAGS, file->tags);
        add_seek(to, CUES, file->cues);
        ebml_wrap_checked(to, start, SEEK_HEAD);
    }
    ebml_add_data(to, VOID, (char[LEAD_BYTES]){0}, end - info.length - to->length - 2);
    buffer_add(to, info.text, info.length);
    buffer_free(&info);
}

static void add_tracks(Buffer *to, const MatroskaWriter *file, const MatroskaVideo *format,
                       const Buffer *record)
{
    enum { FULL_RANGE = 2, ASPECT_RATIO = 3 };
    const size_t start = to->length;
    ebml_add_number(to, TRACK_NUMBER, TRACK);
    ebml_add_number(to, TRACK_UID, file->uid);
    ebml_add_number(to, TRACK_TYPE, VIDEO_TRACK);
    ebml_add_number(to, FLAG_LACING, 0);
    ebml_add_text(to, LANGUAGE, "und");
    if (file->period > 0)
        ebml_add_number(to, DEFAULT_DURATION,
                        (uint64_t)fmax(1e9 * format->rate[1] / format->rate[0], 1));
    ebml_add_text(to, CODEC_ID, "V_FFV1");
    const size_t video = to->length;
    ebml_add_number(to, RANGE, FULL_RANGE);
    ebml_wrap(to, video, COLOUR);
    ebml_add_number(to, PIXEL_WIDTH, format->shape.width);
    ebml_add_number(to, PIXEL_HEIGHT, format->shape.height);
    if (format->aspect[0] && format->aspect[1] && format->aspect[0] != format->aspect[1]) {
        ebml_add_number(to, DISPLAY_WIDTH, (uint64_t)format->shape.width * format->aspect[0]);
        ebml_add_number(to, DISPLAY_HEIGHT, (uint64_t)format->shape.height * format->aspect[1]);
        ebml_add_number(to, DISPLAY_UNIT, ASPECT_RATIO);
    }
    ebml_wrap(to, video, VIDEO);
    ebml_add_data(to, CODEC_PRIVATE, record->text, record->length);
    ebml_wrap(to, start, TRACK_ENTRY);
    ebml_wrap_checked(to, start, TRACKS);
}

static void add_tags(Buffer *to, const MatroskaWriter *file, const MatroskaTag *tags)
{
    const size_t first = to->length;
    for (const MatroskaTag *tag = tags; tag->name; tag++) {
        const size_t start = to->length;
        if (tag->of_track)
            ebml_add_number(to, TAG_TRACK_UID, file->uid);
        ebml_wrap(to, start, TARGETS);
        const size_t simple = to->length;
        ebml_add_text(to, TAG_NAME, tag->name);
        ebml_add_text(to, TAG_STRING, tag->value);
        ebml_wrap(to, simple, SIMPLE_TAG);
        ebml_wrap(to, start, TAG);
    }
    ebml_wrap_checked(to, first, TAGS);
}

MatroskaWriter *matroska_writer_new(Output *output, const MatroskaVideo *format,
                                    const Buffer *record, const MatroskaTag *tags)
{
    MatroskaWriter *file = allocate(1, sizeof *file);
    const int *rate = format->rate;
    *file = (MatroskaWriter){.output = output,
                             .origin = output_position(output),
                             .period = rate[0] ? 1e6 * rate[1] / rate[0] : 0};
    uint32_t crc = crc_ieee(0, record->text, record->length);
    for (const MatroskaTag *tag = tags; tag->name; tag++)
        crc = crc_ieee(crc, tag->value, strlen(tag->value));
    file->uid = crc | 1;
    Buffer *head = &file->pending;
    ebml_add_text(head, DOC_TYPE, "matroska");
    ebml_add_number(head, DOC_TYPE_VERSION, 4);
    ebml_add_number(head, DOC_TYPE_READ_VERSION, 2);
    ebml_wrap(head, 0, EBML);
    file->segment = (int64_t)head->length + SEGMENT_HEAD_BYTES;
    add_lead(head, file);
    file->tracks = (int64_t)head->length - file->segment;
    add_tracks(head, file, format, record);
    file->tags = (int64_t)head->length - file->segment;
    add_tags(head, file, tags);
    /* A cluster whose block is cut off. */
    output_set_failure_mark(output, "\x1f\x43\xb6\x75\xa0\xe7\x81\x01\xa3\x9b\x81");
    return file;
}

void matroska_writer_free(MatroskaWriter *file)
{
    if (!file)
        return;
    buffer_free(&file->pending);
    buffer_free(&file->cue_points);
    release(file);
}

static bool flush(MatroskaWriter *file)
{
    if (!output_buffer(file->output, &file->pending)) {
        if (file->origin >= 0)
            output_cut(file->output, file->origin + file->written);
        return false;
    }
    file->written += (int64_t)file->pending.length;
    buffer_clear(&file->pending);
    return true;
}

static void add_cue(Buffer *cues, int64_t time, int64_t cluster)
{
    const size_t start = cues->length;
    ebml_add_number(cues, CUE_TIME, time);
    const size_t positions = cues->length;
    ebml_add_number(cues, CUE_TRACK, TRACK);
    ebml_add_number(cues, CUE_CLUSTER_POSITION, cluster);
    ebml_wrap(cues, positions, CUE_TRACK_POSITIONS);
    ebml_wrap(cues, start, CUE_POINT);
}

bool matroska_write(MatroskaWriter *file, const Buffer *frame, int64_t time, bool key_frame)
{
    Buffer *to = &file->pending;
    const size_t start = to->length;
    file->frames++;
    file->time = time;
    if (key_frame && file->origin >= 0)
        add_cue(&file->cue_points, time, file->written + (int64_t)start - file->segment);
    ebml_add_number(to, TIMESTAMP, time);
    ebml_add_head(to, SIMPLE_BLOCK, 4 + frame->length);
    ebml_add_bytes(to, 0x80 | TRACK, 1);
    ebml_add_bytes(to, 0, 2); /* at the cluster's time */
    ebml_add_bytes(to, key_frame ? KEY_FLAG : 0, 1);
    buffer_add(to, frame->text, frame->length);
    ebml_wrap_checked(to, start, CLUSTER);
    return flush(file);
}

bool matroska_finish(MatroskaWriter *file)
{
    if (file->origin < 0)
        return true;
    file->cues = file->written - file->segment;
    buffer_add(&file->pending, file->cue_points.text, file->cue_points.length);
    ebml_wrap_checked(&file->pending, 0, CUES);
    if (!flush(file))
        return false;
    add_lead(&file->pending, file);
    return output_rewrite(file->output, file->origin + file->segment - SEGMENT_HEAD_BYTES,
                          &file->pending);
}

int64_t matroska_bytes(const MatroskaWriter *file)
{
    return file->written;
}
