/* The public calls that read dpack's files. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <unistd.h>

#include "api/call.h"
#include "base/limits.h"
#include "convert/metric.h"
#include "pack/track_reader.h"

/* A place in the file. All cursors read with pread(), so they share only the descriptor. */
typedef struct {
    Input *input;
    MatroskaReader *file;
    TrackReader *track;
    CodeMap *map;
    const Picture *codes; /* of the frame `decoded` */
    int64_t decoded;
} Cursor;

struct depthopt_reader {
    int descriptor, track;
    depthopt_info info;
    Scope scope; /* owns what the cursor has. After a failure both start anew */
    Cursor cursor;
    char path[];
};

static bool holds_distances(const MatroskaHeader *header, int index)
{
    MatroskaTrack track;
    char *table = matroska_video_track(header, index, &track)
                      ? matroska_tag(header, &track, CODE_TABLE_TAG)
                      : NULL;
    const bool found = table;
    release(table);
    return found;
}

/* Old files have no tag on their track, so then any FFV1 of ours may be it. */
static bool choose_track(const MatroskaHeader *header, int *track)
{
    const int count = matroska_video_count(header);
    int found = 0;
    for (int tagged = 1; *track == DEPTHOPT_ONLY_TRACK && tagged >= 0; tagged--)
        for (int i = 0; i < count; i++)
            if (track_is_ours(header, i) && (!tagged || holds_distances(header, i))) {
                *track = i;
                found++;
            }
    if (found > 1)
        return fail_usage("has depth in %d tracks; choose the " SETTING("track"), found);
    if (*track >= count)
        return fail_usage(SETTING("track") " is %d, but the file has %d video tracks", *track,
                          count);
    return (*track >= 0 && track_is_ours(header, *track)) ||
           fail("holds no video that dpack wrote; dcat reads other depth");
}

static bool open_cursor(depthopt_reader *reader, Cursor *cursor)
{
    *cursor = (Cursor){.input = input_adopt(reader->descriptor, "the file"), .decoded = -1};
    if (!input_fill(cursor->input, 4))
        return false;
    if (!input_holds(cursor->input, 0, "\x1a\x45\xdf\xa3", 4))
        return fail("is no Matroska file, which is what dpack writes");
    if (!(cursor->file = matroska_open(cursor->input)) ||
        !choose_track(matroska_header(cursor->file), &reader->track) ||
        !(cursor->track = track_open(cursor->file, reader->track, 1)))
        return false;
    return track_table(cursor->track)->count ||
           fail("holds levels, not distances; dcat reads those");
}

static bool describe(depthopt_reader *reader)
{
    const MatroskaHeader *header = matroska_header(reader->cursor.file);
    const CodeTable *table = track_table(reader->cursor.track);
    MatroskaTrack track = {0};
    matroska_video_track(header, reader->track, &track);
    const char *rotation = matroska_tag(header, &track, "rotate");
    if (track.roll != 0 || track.yaw != 0 || (rotation && strcmp(rotation, "0") != 0))
        return fail("is a copy that is marked as turned; dpack turns it and stores it again");
    bool words = table->whole;
    for (size_t i = 0; i < table->count; i++)
        words &= !faults_in_16_bits(table->distances[i]);
    reader->info =
        (depthopt_info){.width = track.width,
                        .height = track.height,
                        .type = words ? DEPTHOPT_UINT16 : DEPTHOPT_FLOAT32,
                        .unit = code_table_own_unit(table),
                        .tolerance_mm = table->bound.known ? table->bound.millimetres : -1,
                        .tolerance_percent = table->bound.known ? table->bound.percent : -1};
    return true;
}

/* The index leads to the last key frame. */
static bool count_frames(depthopt_reader *reader)
{
    const Cursor *cursor = &reader->cursor;
    int64_t time, count = track_seek(cursor->track, MAX_FRAME);
    Next next = NEXT_ERROR;
    while (count >= 0 && (next = track_pass(cursor->track, &time)) == NEXT_OK)
        count++;
    reader->info.frames = count;
    return next == NEXT_END && (!input_buffered(cursor->input) ||
                                fail("is several files in a row; dpack makes one of them"));
}

static bool open_reader(void *context)
{
    depthopt_reader *reader = context;
    struct stat file;
    if (reader->track < DEPTHOPT_ONLY_TRACK)
        return fail_usage(SETTING("track") " is %d, expected 0 or more", reader->track);
    reader->descriptor = open(reader->path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (reader->descriptor < 0 || fstat(reader->descriptor, &file) != 0)
        return fail_system("%s: cannot open: %s", reader->path, strerror(errno));
    if (!S_ISREG(file.st_mode)) {
        errno = S_ISDIR(file.st_mode) ? EISDIR : ESPIPE;
        return fail_system("%s: is no regular file", reader->path);
    }
    return (open_cursor(reader, &reader->cursor) && describe(reader) && count_frames(reader)) ||
           fail_at("%s", reader->path);
}

depthopt_status depthopt_reader_open(depthopt_reader **reader, const char *path, int track,
                                     depthopt_info *info, depthopt_error *error)
{
    if (!check_given(reader, "pointer to the reader"))
        return report_failure(error);
    *reader = NULL;
    if (!check_given(path, "path") || !check_given(info, "pointer to the info"))
        return report_failure(error);
    depthopt_reader *made = calloc(1, sizeof *made + strlen(path) + 1);
    if (!made)
        return report_no_memory(error);
    made->descriptor = -1;
    made->track = track;
    memcpy(made->path, path, strlen(path) + 1);
    const depthopt_status status = run_call(&made->scope, open_reader, made, error);
    if (status == DEPTHOPT_OK) {
        *info = made->info;
        *reader = made;
    } else {
        depthopt_reader_close(made);
    }
    return status;
}

typedef struct {
    depthopt_reader *reader;
    int64_t index;
    const depthopt_frame *frame;
    int64_t *times;
    size_t count;
} Reading;

static bool decode(Cursor *cursor, int64_t index)
{
    int64_t next = cursor->decoded == index ? index + 1 : track_seek(cursor->track, index);
    for (TrackFrame frame; next >= 0 && next <= index; cursor->decoded = next++) {
        const Next found = track_read(cursor->track, &frame);
        if (found != NEXT_OK)
            return found == NEXT_END && fail("has lost frames since it was opened");
        cursor->codes = frame.picture;
    }
    return next >= 0;
}

static bool give_distances(Cursor *cursor, const Rows *rows, double unit)
{
    const Shape row = {rows->width, 1, 8 * rows->sample_bytes, CHROMA_400};
    if (!cursor->map) {
        const CodeTable *table = track_table(cursor->track);
        double *by_code = code_table_expand(table, unit);
        cursor->map =
            code_map_new(by_code, code_table_codes(table), row.bits, (Interval){0, INFINITY});
        release(by_code);
    }
    if (cursor->codes->shape.bits != 16 || cursor->codes->shape.width != rows->width ||
        cursor->codes->shape.height != rows->height)
        return fail("its video does not fit its header");
    int faults = 0;
    for (int y = 0; y < rows->height; y++)
        faults |= codes_to_distances(
            &(Picture){row, rows->first + y * rows->stride},
            &(Picture){{rows->width, 1, 16, CHROMA_400}, picture_row(cursor->codes, 0, y)},
            cursor->map);
    return !faults || fail("its code table does not fit the video");
}

static bool read_frame(void *context)
{
    const Reading *call = context;
    depthopt_reader *reader = call->reader;
    const depthopt_info *info = &reader->info;
    Rows rows;
    if (!rows_of_frame(call->frame, &rows) ||
        !check_frame_fits(&rows, info->width, info->height, (int)info->type))
        return false;
    if (call->index < 0 || call->index >= info->frames)
        return fail_usage("%s: has %" PRId64 " frames, and no frame %" PRId64, reader->path,
                          info->frames, call->index);
    return ((reader->cursor.track || open_cursor(reader, &reader->cursor)) &&
            decode(&reader->cursor, call->index) &&
            give_distances(&reader->cursor, &rows, info->unit)) ||
           fail_at("%s", reader->path);
}

depthopt_status depthopt_reader_read(depthopt_reader *reader, int64_t index,
                                     const depthopt_frame *frame, depthopt_error *error)
{
    if (!check_given(reader, "reader"))
        return report_failure(error);
    const depthopt_status status =
        run_call(&reader->scope, read_frame, &(Reading){reader, index, frame, NULL, 0}, error);
    if (status != DEPTHOPT_OK) {
        scope_end(&reader->scope);
        reader->cursor = (Cursor){0};
    }
    return status;
}

static bool list_times(void *context)
{
    const Reading *call = context;
    depthopt_reader *reader = call->reader;
    if (!check_given(reader, "reader") || !check_given(call->times, "pointer to the times"))
        return false;
    if (call->count != (size_t)reader->info.frames)
        return fail_usage("%s: has %" PRId64 " frames, and there is room for %zu times",
                          reader->path, reader->info.frames, call->count);
    Cursor cursor;
    Next next = open_cursor(reader, &cursor) ? NEXT_OK : NEXT_ERROR;
    for (size_t i = 0; i < call->count && next == NEXT_OK; i++)
        next = track_pass(cursor.track, &call->times[i]);
    if (next == NEXT_END)
        return fail("%s: has lost frames since it was opened", reader->path);
    return next == NEXT_OK || fail_at("%s", reader->path);
}

depthopt_status depthopt_reader_times(depthopt_reader *reader, int64_t *times, size_t count,
                                      depthopt_error *error)
{
    return run_call(NULL, list_times, &(Reading){reader, 0, NULL, times, count}, error);
}

void depthopt_reader_close(depthopt_reader *reader)
{
    if (!reader)
        return;
    scope_end(&reader->scope);
    if (reader->descriptor >= 0)
        close(reader->descriptor);
    free(reader);
}
