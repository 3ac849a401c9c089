/* Codes seeded random videos with random settings, for other decoders to check. For each seed it
 * writes SEED.hevc and the expected luma, SEED.luma, and prints the seed and the stream's format.
 */
#include "scenes.h"

#include "encode/encoder.h"

enum { WIDEST = 168, CANVAS = 256 };

typedef struct {
    double x, y, radius, level, slope, speed[2];
} Disc;

/* Discs that move across a ramp, or a canvas of noise or stripes that slides as a whole. */
typedef struct {
    int kind, noise;
    Disc discs[6];
    Picture canvas;
} Content;

static Content random_content(int width, int height)
{
    Content content = {.kind = seed % 4, .noise = pick(0, 2) ? 0 : pick(1, 3)};
    content.canvas = random_picture((Shape){CANVAS, CANVAS, 8, CHROMA_400});
    for (int i = 0; content.kind == 0 && i < CANVAS * CANVAS; i++)
        content.canvas.data[i] = (uint8_t)(seed % 8 ? pick(0, 255) : 255 * pick(0, 1));
    for (Disc *disc = content.discs; disc < content.discs + COUNT(content.discs); disc++) {
        double values[7];
        for (int i = 0; i < COUNT(values); i++)
            values[i] = uniform(0, 1);
        *disc = (Disc){values[0] * width,       values[1] * height,
                       4 + 40 * values[2],      values[3],
                       (values[4] - 0.5) / 100, {9 * values[5] - 4.5, 9 * values[6] - 4.5}};
    }
    return content;
}

/* From 0 to 1. */
static double level_at(const Content *content, int frame, int x, int y)
{
    if (content->kind < 2)
        return content->canvas
                   .data[(y + 3 * frame) % CANVAS * CANVAS + (x + frame * frame) % CANVAS] /
               255.0;
    double level = (x + 2 * y) / 900.0;
    for (const Disc *disc = content->discs; disc < content->discs + COUNT(content->discs); disc++) {
        const double across = x - disc->x - frame * disc->speed[0],
                     down = y - disc->y - frame * disc->speed[1];
        const double inside =
            fmin(1, fmax(0, (disc->radius - hypot(across, down)) / (content->kind == 2 ? 0.5 : 3)));
        level += inside * (disc->level + disc->slope * across - level);
    }
    return level + content->noise * uniform(-0.01, 0.01);
}

static void draw_depth(const Content *content, int frame, Picture *depth)
{
    const int top = (1 << depth->shape.bits) - 1;
    uint16_t row[WIDEST];
    for (int y = 0; y < depth->shape.height; y++) {
        for (int x = 0; x < depth->shape.width; x++)
            row[x] = (uint16_t)clamp_int((int)(top * level_at(content, frame, x, y)), 0, top);
        picture_put_row(depth, 0, y, row);
    }
}

/* Noise, a fine quantiser and a slow preset all take long, so they get fewer pixels. */
static EncoderSettings random_settings(int *frames)
{
    EncoderSettings settings = {.rate = {25, 1}, .keyint = pick(0, 1) ? 24 : 0};
    settings.keyint += settings.keyint ? 0 : pick(1, 9);
    settings.qp = seed % 5 == 0 ? 0 : seed % 7 == 0 ? MAX_QP : pick(10, 40);
    settings.preset = seed % 3;
    const int dear = (seed % 4 < 2) + (settings.qp < 20) + (int)settings.preset;
    const bool mono = !pick(0, 2);
    const int widest = (int[]){WIDEST, 100, 48, 32, 20}[dear], least = seed % 9 ? widest / 2 : 2;
    settings.shape.width = pick(least, widest) & (mono ? ~0 : ~1);
    settings.shape.height = pick(least, widest) & (mono ? ~0 : ~1);
    settings.shape.bits = pick(0, 1) ? 8 : 8 + 2 * pick(1, 2);
    settings.shape.chroma = mono ? CHROMA_400 : CHROMA_420;
    *frames = pick(1, dear > 2 ? 5 : 12);
    return settings;
}

static FILE *create(const char *extension)
{
    char name[32];
    snprintf(name, sizeof name, "%d.%s", seed, extension);
    FILE *file = fopen(name, "wb");
    CHECK(file);
    return file;
}

static void save(const Encoder *encoder, const Batch *batch, Shape shape, FILE *stream, FILE *luma)
{
    CHECK(!batch->count || fwrite(batch->stream.text, batch->stream.length, 1, stream));
    Picture decoded = picture_new(luma_shape(shape));
    for (int i = 0; i < batch->count; i++) {
        encoder_decoded(encoder, i, &decoded);
        CHECK(fwrite(decoded.data, frame_bytes(decoded.shape), 1, luma));
    }
    picture_free(&decoded);
}

static void code_video(Pool *pool)
{
    int frames;
    const EncoderSettings settings = random_settings(&frames);
    const Shape shape = settings.shape;
    const int bits = pick(0, 1) ? 8 : pick(8, 16), targets = pick(1, 2);
    Content content = random_content(shape.width, shape.height);
    RandomSource sources[2];
    for (int i = 0; i < 2; i++)
        sources[i] = random_source(shape.width, shape.height, bits, targets, seed % 6 ? 30 : 200);
    const SourceFrame own = frame_of(&sources[0], false), other = frame_of(&sources[1], seed % 2);
    const bool two = !pick(0, 2);
    Encoder *encoder = encoder_new(pool, &settings);
    CHECK(encoder);
    FILE *stream = create("hevc"), *luma = create("luma");
    for (int frame = 0; frame < frames; frame++) {
        draw_depth(&content, frame, &sources[0].depth);
        save(encoder, encoder_add(encoder, &own, two ? &other : NULL), shape, stream, luma);
    }
    save(encoder, encoder_finish(encoder), shape, stream, luma);
    CHECK(fclose(stream) == 0 && fclose(luma) == 0);
    printf("%d %dx%d %d %d\n", seed, shape.width, shape.height, shape.bits, shape.chroma);
    encoder_free(encoder);
    picture_free(&content.canvas);
    for (int i = 0; i < 2; i++)
        random_source_free(&sources[i]);
}

int main(int argc, char **argv)
{
    int last;
    CHECK(argc == 2 && parse_int(argv[1], &last));
    Pool *pool = pool_new(0);
    while (next_seed(last))
        code_video(pool);
    pool_free(pool);
    return 0;
}
