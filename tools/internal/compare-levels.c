/* compare-levels: warns if a codec has squeezed or stretched depth, or has lost its holes. */
#include <math.h>

#include "base/picture.h"
#include "common/clip.h"
#include "common/command.h"

static bool zero_invalid;

static const Option options[] = {
    {"--zero-invalid", NULL, "level 0 marks pixels without depth", .flag = &zero_invalid},
    {0},
};

/* Of the original a and the decoded b. */
typedef struct {
    double count, a, b, aa, ab, bb;
    long long filled, opened;
} Sums;

static void add_frame(Sums *sums, const Picture *original, const Picture *decoded)
{
    uint16_t *a, *b, *memory = allocate_rows((uint16_t **[]){&a, &b}, 2, original->shape.width);
    for (int y = 0; y < original->shape.height; y++) {
        picture_get_row(original, 0, y, a);
        picture_get_row(decoded, 0, y, b);
        for (int x = 0; x < original->shape.width; x++) {
            const double u = a[x], v = b[x];
            *sums = (Sums){sums->count + 1,
                           sums->a + u,
                           sums->b + v,
                           sums->aa + u * u,
                           sums->ab + u * v,
                           sums->bb + v * v,
                           sums->filled + (!a[x] && b[x]),
                           sums->opened + (a[x] && !b[x])};
        }
    }
    free(memory);
}

/* Blur lowers the slope of b over a, and raises that of a over b. Only a change of scale moves both
 * one way. */
static void warn_of_scale(const Sums *sums)
{
    const double aa = sums->aa - sums->a * sums->a / sums->count,
                 bb = sums->bb - sums->b * sums->b / sums->count;
    const double ab = sums->ab - sums->a * sums->b / sums->count;
    if (aa > 4 * sums->count && ab > 0 && (bb / ab < 0.93 || ab / aa > 1.07))
        warn("the codec rescales the levels by %.2f, as between full and limited range; make its "
             "commands keep full range, or give --chroma 420",
             sqrt(bb / aa));
}

static bool run(const CommandLine *line)
{
    Clip clip = {.settings = video_flags()};
    VideoReader *original, *decoded;
    Sums sums = {0};
    Next next = NEXT_ERROR;
    const bool ok = clip_add(&clip, line->operands[0], ROLE_TEXTURE, &original) &&
                    clip_add(&clip, line->operands[1], ROLE_TEXTURE, &decoded) &&
                    clip_same_format(decoded, original, false);
    while (ok && (next = clip_next(&clip)) == NEXT_OK)
        add_frame(&sums, &original->frame, &decoded->frame);
    if (next == NEXT_END)
        warn_of_scale(&sums);
    if (next == NEXT_END && (zero_invalid || original->format.scale.zero_invalid) &&
        (sums.filled || sums.opened))
        warn("the codec does not keep the holes: %lld invalid pixels decode as valid, and %lld "
             "valid ones as invalid; denc keeps them",
             sums.filled, sums.opened);
    clip_close(&clip);
    return next == NEXT_END;
}

const Command command = {.name = "compare-levels",
                         .usage = "ORIGINAL DECODED",
                         .summary = "Warn if a codec has rescaled depth, or lost its holes.",
                         .options = {options},
                         .least_operands = 2,
                         .most_operands = 2,
                         .run = run};
