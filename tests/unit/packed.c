/* Our own FFV1 and Matroska: frames of any kind come back, also after a seek, and a damaged byte
 * never gives other distances or times. */
#include <unistd.h>

#include "check.h"
#include "pack/ffv1/decoder.h"
#include "pack/packer.h"
#include "pack/track_reader.h"

enum { MOST_FRAMES = 9 };

static Pool *pool;

static Picture random_frame(Shape shape)
{
    Picture picture = pick(0, 2) ? picture_new(shape) : random_picture(shape);
    const int flat = pick(0, 1) ? pick(0, 255) : 0;
    if (flat)
        memset(picture.data, shape.bits % 8 ? 1 : flat, frame_bytes(shape));
    picture.data[sample_bytes(shape) * pick(0, shape.width * shape.height - 1)] ^=
        (uint8_t)pick(0, 1);
    return picture;
}

static void check_levels(void)
{
    static const int sizes[][2] = {{1, 1},     {400, 300}, {16384, 7},
                                   {7, 16384}, {1, 16384}, {640, 513}};
    const int *size =
        seed <= COUNT(sizes) ? sizes[seed - 1] : (const int[]){pick(1, 90), pick(1, 90)};
    const Shape shape = {size[0], size[1], pick(8, 16), CHROMA_400};
    Picture frame = random_frame(shape);
    FrameCoder *coder = frame_coder_new(
        pool, &(FrameSettings){.keyint = pick(1, 4), .stamp = stamp_of(seed)}, &frame);
    Buffer bytes = {0};
    frame_coder_record(coder, &bytes);
    Parameters parameters;
    CHECK(configuration_record_read(&parameters, size[0], size[1], (uint8_t *)bytes.text,
                                    bytes.length));
    Ffv1Decoder *decoder = ffv1_decoder_new(&parameters, pool);
    for (int i = 0; i < 5; i++) {
        bool key_frame;
        buffer_clear(&bytes);
        CHECK(frame_coder_code(coder, &frame, &bytes, &key_frame));
        CHECK(bytes.length >= (size_t)size[0] * size[1] / 1024); /* or FFmpeg refuses it */
        const Picture *back = ffv1_decode(decoder, (uint8_t *)bytes.text, bytes.length);
        CHECK(back && same_picture(back, &frame) && ffv1_decoder_stamp(decoder) == stamp_of(seed));
        picture_free(&frame);
        frame = i % 2 ? random_frame(shape) : picture_new(shape);
    }
    picture_free(&frame);
    ffv1_decoder_free(decoder);
    free(parameters.initial);
    frame_coder_free(coder);
    buffer_free(&bytes);
}

typedef struct {
    int count, keyint;
    Picture frames[MOST_FRAMES];
    int64_t times[MOST_FRAMES];
} Recording;

/* Without its end, the file is a recording that was killed. */
static void write_file(const Recording *clip, bool finished)
{
    const PackSettings settings = {.video = {.shape = clip->frames->shape, .rate = {30, 1}},
                                   .unit = 1000,
                                   .effort = PACK_FAST,
                                   .keyint = clip->keyint,
                                   .name = "clip"};
    Output *output = output_open("packed.mkv", "packed.mkv");
    CHECK(output);
    Packer *packer = packer_new(&settings, pool, output);
    for (int i = 0; i < 2 * clip->count; i++)
        CHECK(i < clip->count ? packer_count(packer, &clip->frames[i])
                              : packer_add(packer, &clip->frames[i - clip->count],
                                           clip->times[i - clip->count]));
    CHECK(finished ? packer_finish(packer, &(PackFigures){0}) : packer_flush(packer));
    CHECK(outputs_commit());
    packer_free(packer);
}

static void check_frame(const Recording *clip, int64_t number, const TrackReader *track,
                        const TrackFrame *frame)
{
    const CodeTable *table = track_table(track);
    const Shape shape = clip->frames->shape;
    CHECK(number < clip->count && frame->time == clip->times[number] && table->count);
    CHECK(!memcmp(&frame->picture->shape, &shape, sizeof shape));
    double *by_code = code_table_expand(table, 1000);
    for (int i = 0; i < shape.width * shape.height; i++)
        CHECK(by_code[wide_sample(frame->picture->data, i)] ==
              wide_sample(clip->frames[number].data, i));
    free(by_code);
}

/* Reads from `wanted` to the end, and then from 0. False is an error. */
static bool read_twice(const Recording *clip, TrackReader *track, int wanted)
{
    for (int pass = 0; pass < 2; pass++, wanted = 0) {
        int64_t number = track_seek(track, wanted);
        if (number < 0)
            return false;
        CHECK(number <= wanted);
        TrackFrame frame;
        Next next;
        while ((next = track_read(track, &frame)) == NEXT_OK)
            check_frame(clip, number++, track, &frame);
        if (next == NEXT_ERROR)
            return false;
        CHECK(number == clip->count);
    }
    return true;
}

static bool read_file(const Recording *clip, int wanted, bool whole)
{
    Input *input = input_open("packed.mkv");
    MatroskaReader *file = matroska_open(input);
    TrackReader *track = file ? track_open(file, 0, 1) : NULL;
    CHECK(!whole || (track && track_seek(track, wanted) == wanted - wanted % clip->keyint));
    const bool ok = track && read_twice(clip, track, wanted);
    track_close(track);
    matroska_close(file);
    input_close(input);
    return ok;
}

static void check_file(void)
{
    const Shape shape = {pick(1, 6), pick(1, 4), 16, CHROMA_400};
    Recording clip = {.count = pick(1, MOST_FRAMES), .keyint = pick(1, 3)};
    for (int i = 0; i < clip.count; i++) {
        clip.frames[i] = picture_new(shape);
        for (int j = 0; j < shape.width * shape.height; j++)
            clip.frames[i].data[2 * (size_t)j] = (uint8_t)(pick(0, 3) ? pick(100, 120) : 0);
        clip.times[i] =
            (i ? clip.times[i - 1] : pick(-1, 1) * INT64_C(1700000000000000)) + pick(0, 99999);
    }
    write_file(&clip, seed % 3);
    for (int wanted = 0; wanted < clip.count; wanted++)
        CHECK(read_file(&clip, wanted, true));
    FILE *file = fopen("packed.mkv", "r+b");
    uint8_t byte;
    int refused = 0, at = 0;
    for (; file && pread(fileno(file), &byte, 1, at) == 1; at++) {
        const uint8_t others[] = {(uint8_t)(byte ^ 1 << pick(0, 7)), (uint8_t)pick(0, 255),
                                  pick(0, 1) ? 0xff : 0xec, byte};
        for (int i = 0; i < COUNT(others); i++) {
            CHECK(pwrite(fileno(file), &others[i], 1, at) == 1);
            refused += others[i] != byte && !read_file(&clip, pick(0, clip.count - 1), false);
        }
    }
    CHECK(file && fclose(file) == 0 && refused > 2 * at);
    for (int i = 0; i < clip.count; i++)
        picture_free(&clip.frames[i]);
}

int main(int argc, char **argv)
{
    pool = pool_new(2);
    while (next_seed(argc > 1 ? (int)strtol(argv[1], NULL, 10) : 12)) {
        check_levels();
        check_file();
    }
    pool_free(pool);
    return 0;
}
