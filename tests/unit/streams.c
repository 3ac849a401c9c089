/* Codes seeded random videos with random settings, for other decoders to check. For each seed it
 * writes SEED.hevc and the expected luma, SEED.luma, and prints the seed and the stream's format.
 * That luma is held to the promises of the seed's goal. */
#include "scenes.h"

#include "encode/encoder.h"
#include "geometry/orbit.h"
#include "render/rectified/renderer.h"

enum { WIDEST = 168, LONGEST = 12, CANVAS = 256 };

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
    const bool specks = seed % 2;
    uint16_t row[WIDEST];
    for (int y = 0; y < depth->shape.height; y++) {
        for (int x = 0; x < depth->shape.width; x++)
            row[x] = specks && !pick(0, 40)
                         ? 0
                         : (uint16_t)clamp_int((int)(top * level_at(content, frame, x, y)), 0, top);
        picture_put_row(depth, 0, y, row);
    }
}

/* Noise, a fine quantiser and a slow preset all take long, so they get fewer pixels. */
static EncoderSettings random_settings(const Goal *goal, int qp, int *frames)
{
    EncoderSettings settings = {.rate = {25, 1}, .schedule.keyint = pick(0, 1) ? 24 : pick(1, 9)};
    settings.schedule.bframes = seed % 2 ? GROUP_SIZE - 1 : seed / 2 % GROUP_SIZE;
    settings.preset = seed % 3;
    const int dear = (seed % 4 < 2) + (qp < 20 || goal->lossless || goal->max_error != ANY_ERROR) +
                     (int)settings.preset;
    const bool mono = !pick(0, 2);
    const int widest = (int[]){WIDEST, 100, 48, 32, 20}[dear], least = seed % 9 ? widest / 2 : 2;
    settings.shape.width = pick(least, widest) & (mono ? ~0 : ~1);
    settings.shape.height = pick(least, widest) & (mono ? ~0 : ~1);
    settings.shape.bits = pick(0, 1) ? 8 : 8 + 2 * pick(1, 2);
    settings.shape.chroma = mono ? CHROMA_400 : CHROMA_420;
    *frames = pick(1, dear > 2 ? 5 : LONGEST);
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

/* A video on its way through the encoder. */
typedef struct {
    Pool *pool;
    Goal goal;
    Shape shape;
    RandomSource sources[2];
    Picture depths[LONGEST];
    Encoder *encoder;
    FILE *stream, *luma;
    int saved;
} Trial;

static void check_levels(const Trial *trial, const Picture *original, const Picture *decoded)
{
    const double ratio = ((1 << decoded->shape.bits) - 1.0) / ((1 << original->shape.bits) - 1);
    const bool zero_invalid = trial->sources[0].geometry.zero_invalid;
    for (int y = 0; y < trial->shape.height; y++) {
        uint16_t before[WIDEST], after[WIDEST];
        picture_get_row(original, 0, y, before);
        picture_get_row(decoded, 0, y, after);
        for (int x = 0; x < trial->shape.width; x++) {
            const int scaled = max_int((int)lround(before[x] * ratio), zero_invalid && before[x]);
            CHECK(trial->goal.max_error == ANY_ERROR ||
                  abs(after[x] - scaled) <= trial->goal.max_error);
            CHECK(!zero_invalid || !before[x] == !after[x]);
        }
    }
}

/* With a texture that the encoder has not seen. */
static void check_views(const Trial *trial, const Picture *original, const Picture *decoded)
{
    const Geometry *geometry = &trial->sources[0].geometry;
    const Picture *texture = &trial->sources[1].texture;
    Renderer *renderer = renderer_new(trial->pool, texture->shape, 1);
    Picture views[2] = {picture_new(texture->shape), picture_new(texture->shape)};
    for (int t = 0; t < geometry->target_count; t++) {
        for (int i = 0; i < 2; i++)
            render_frame(renderer,
                         &(SourceView){texture, i ? decoded : original, geometry,
                                       .target = &geometry->targets[t]},
                         &views[i], NULL);
        CHECK(same_picture(&views[0], &views[1]));
    }
    picture_free(&views[0]);
    picture_free(&views[1]);
    renderer_free(renderer);
}

static void save(Trial *trial, const Batch *batch)
{
    CHECK(!batch->count || fwrite(batch->stream.text, batch->stream.length, 1, trial->stream));
    Picture decoded = picture_new(luma_shape(trial->shape));
    for (int i = 0; i < batch->count; i++) {
        Picture *original = &trial->depths[trial->saved++];
        encoder_decoded(trial->encoder, i, &decoded);
        CHECK(fwrite(decoded.data, frame_bytes(decoded.shape), 1, trial->luma));
        check_levels(trial, original, &decoded);
        if (trial->goal.lossless)
            check_views(trial, original, &decoded);
        picture_free(original);
    }
    picture_free(&decoded);
}

static Goal goal_of_seed(void)
{
    const int kind = seed % 11;
    return (Goal){.method = kind >= 1 && kind <= COST_DEPTH ? kind : COST_VIEW,
                  .free_camera = kind == 5,
                  .stereo = kind == 6,
                  .lossless = kind == 7 || kind == 8,
                  .max_error = kind == 8 || kind == 9 || !pick(0, 6) ? pick(0, 9) : ANY_ERROR,
                  .measured = seed % 2};
}

static void set_scene(Trial *trial, const SourceFrame *own, const SourceFrame *other)
{
    Scene *scene = encoder_next_scene(trial->encoder);
    if (!trial->goal.free_camera) {
        CHECK(scene_set(scene, &trial->goal, trial->shape.bits, own, other));
        return;
    }
    const SourceImage image = {own->texture, own->depth,
                               lens_without_camera(trial->shape.width, trial->shape.height),
                               own->geometry->zero_invalid, NULL};
    Lens targets[MOST_TARGET_VIEWS];
    TargetRenderer *renderer = target_renderer_new(trial->pool);
    scene_set_anywhere(scene, &trial->goal, trial->shape.bits, renderer, &image, 1, targets,
                       targets_around(&image, 0.1, 2, targets));
    target_renderer_free(renderer);
}

static void code_video(Pool *pool)
{
    int frames;
    Trial trial = {.pool = pool, .goal = goal_of_seed()};
    const int qp = seed % 5 == 0 ? 0 : seed % 7 == 0 ? MAX_QP : pick(10, 40);
    const EncoderSettings settings = random_settings(&trial.goal, qp, &frames);
    const Shape shape = trial.shape = settings.shape;
    const int bits = trial.goal.lossless ? shape.bits
                     : pick(0, 1)        ? 8
                                         : pick(8, 16),
              targets = pick(1, 2);
    Content content = random_content(shape.width, shape.height);
    for (int i = 0; i < 2; i++)
        trial.sources[i] =
            random_source(shape.width, shape.height, bits, targets, seed % 6 ? 30 : 200);
    SourceFrame own = frame_of(&trial.sources[0], false),
                other = frame_of(&trial.sources[1], seed % 2);
    const bool two = !pick(0, 2) && !trial.goal.free_camera && !trial.goal.stereo;
    CHECK((trial.encoder = encoder_new(pool, &settings)));
    trial.stream = create("hevc");
    trial.luma = create("luma");
    for (int frame = 0; frame < frames; frame++) {
        trial.depths[frame] = picture_new(trial.sources[0].depth.shape);
        draw_depth(&content, frame, &trial.depths[frame]);
        own.depth = &trial.depths[frame];
        set_scene(&trial, &own, two ? &other : NULL);
        save(&trial, encoder_add(trial.encoder, qp));
    }
    save(&trial, encoder_finish(trial.encoder, qp));
    CHECK(fclose(trial.stream) == 0 && fclose(trial.luma) == 0 && trial.saved == frames);
    printf("%d %dx%d %d %d\n", seed, shape.width, shape.height, shape.bits, shape.chroma);
    encoder_free(trial.encoder);
    picture_free(&content.canvas);
    for (int i = 0; i < 2; i++)
        random_source_free(&trial.sources[i]);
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
