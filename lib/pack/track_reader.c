#include "pack/track_reader.h"

#include <inttypes.h>

#include "base/times.h"
#include "pack/ffv1/decoder.h"
#include "pack/training.h"

struct TrackReader {
    MatroskaReader *file;
    Parameters parameters;
    Pool *pool;
    Ffv1Decoder *decoder;
    CodeTable table;
    int64_t start;
    int64_t frame; /* that is read next */
};

/* Free the initial states either way. */
static bool read_parameters(const MatroskaHeader *header, int index, Parameters *parameters)
{
    MatroskaTrack track;
    parameters->initial = NULL;
    return matroska_video_track(header, index, &track) &&
           configuration_record_read(parameters, track.width, track.height, track.record.data,
                                     (size_t)track.record.size);
}

/* 0 for a track that is not ours. */
static int bits_of(const MatroskaHeader *header, int index)
{
    Parameters parameters;
    const bool ours = read_parameters(header, index, &parameters);
    release(parameters.initial);
    return ours ? parameters.shape.bits : 0;
}

bool track_is_ours(const MatroskaHeader *header, int index)
{
    return bits_of(header, index) > 0;
}

static bool find_table(TrackReader *reader, const MatroskaHeader *header, int own)
{
    const int count = matroska_video_count(header);
    TrackTable *tracks = allocate(count, sizeof *tracks);
    char **texts = allocate(count, sizeof *texts),
         *of_file = matroska_tag(header, NULL, CODE_TABLE_TAG);
    MatroskaTrack track;
    for (int i = 0; matroska_video_track(header, i, &track); i++) {
        texts[i] = matroska_tag(header, &track, CODE_TABLE_TAG);
        tracks[i] = (TrackTable){texts[i], count == 1 || bits_of(header, i) == 16};
    }
    const bool ok = code_table_find(tracks, count, own, of_file, &reader->table);
    for (int i = 0; i < count; i++)
        release(texts[i]);
    release(texts);
    release(tracks);
    release(of_file);
    /* Frames of the first release have no stamp, but most show by their contexts what they are. */
    return ok && (reader->table.count || !training_is_paired(&reader->parameters) ||
                  fail_without_table());
}

static bool find_start(TrackReader *reader, const MatroskaHeader *header,
                       const MatroskaTrack *track)
{
    char *text = matroska_tag(header, track, START_TAG);
    const bool ok = !text || parse_time(text, &reader->start) ||
                    fail("its tag " START_TAG " is \"%.40s\", expected seconds", text);
    release(text);
    return ok;
}

TrackReader *track_open(MatroskaReader *file, int index, int threads)
{
    const MatroskaHeader *header = matroska_header(file);
    TrackReader *reader = allocate(1, sizeof *reader);
    MatroskaTrack track;
    reader->file = file;
    if (!((matroska_video_track(header, index, &track) &&
           read_parameters(header, index, &reader->parameters)) ||
          fail("has no such track of depthopt's FFV1")) ||
        !check_size(reader->parameters.shape) || !find_table(reader, header, index) ||
        !find_start(reader, header, &track)) {
        track_close(reader);
        return NULL;
    }
    matroska_choose(file, &track);
    reader->pool = pool_new(reader->parameters.slices > 1 ? threads : 1);
    reader->decoder = ffv1_decoder_new(&reader->parameters, reader->pool);
    return reader;
}

void track_close(TrackReader *reader)
{
    if (!reader)
        return;
    ffv1_decoder_free(reader->decoder);
    pool_free(reader->pool);
    release(reader->parameters.initial);
    release(reader->table.distances);
    release(reader);
}

const CodeTable *track_table(const TrackReader *reader)
{
    return &reader->table;
}

static Next next_block(TrackReader *reader, bool loads, MatroskaBlock *block)
{
    const Next next = matroska_read(reader->file, loads, block);
    if (next == NEXT_END && !reader->frame)
        return fail_next("is cut off or damaged: its track has no frames");
    reader->frame += next == NEXT_OK;
    return next;
}

Next track_read(TrackReader *reader, TrackFrame *frame)
{
    MatroskaBlock block;
    const Next next = next_block(reader, true, &block);
    if (next != NEXT_OK)
        return next;
    const Picture *picture = ffv1_decode(reader->decoder, block.bytes, block.count);
    if (!picture || !code_table_fits_stamp(&reader->table, ffv1_decoder_stamp(reader->decoder))) {
        error_locate("%sframe %" PRId64,
                     picture ? "" : "is cut off or damaged: ", reader->frame - 1);
        return NEXT_ERROR;
    }
    *frame = (TrackFrame){picture, reader->start + block.time,
                          ffv1_decoder_interlacing(reader->decoder)};
    return NEXT_OK;
}

Next track_pass(TrackReader *reader, int64_t *time)
{
    MatroskaBlock block = {0};
    const Next next = next_block(reader, false, &block);
    ffv1_decoder_reset(reader->decoder);
    *time = reader->start + block.time;
    return next;
}

int64_t track_seek(TrackReader *reader, int64_t wanted)
{
    const int64_t frame = matroska_seek(reader->file, wanted);
    if (frame != reader->frame)
        ffv1_decoder_reset(reader->decoder);
    return reader->frame = frame;
}
