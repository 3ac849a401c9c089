/* judge-pass: renders the views of one pass of dloop, and works out the numbers for the next. */
#include <math.h>

#include "base/json.h"
#include "base/picture.h"
#include "common/command.h"
#include "common/sources.h"
#include "optimise/steer/schedule.h"
#include "render/rectified/renderer.h"

static int qp, pass, passes;
static double bytes, weight;
static PassResult first;

static const Option options[] = {
    {"--qp", "Q", "as HEVC counts it", .integer = &qp, .low = -100, .high = 100},
    {"--pass", "N", "this one, from 1", .integer = &pass, .high = MAX_FRAME},
    {"--passes", "N", "all of them", .integer = &passes, .high = MAX_FRAME},
    {"--bytes", "N", "of this pass", .real = &bytes, .high = INFINITY},
    {"--first-bytes", "N", "of the first, if this is a later one", .real = &first.bytes,
     .high = INFINITY},
    {"--first-error", "E", "likewise", .real = &first.view_error, .high = INFINITY},
    {"--weight", "W", "that dpopt suggested for the first", .real = &weight, .high = INFINITY},
    {0},
};

/* Index 0 is of the original depth, and 1 of the decoded. */
typedef struct {
    Sources *sources;
    Renderer *renderer;
    Picture views[2], holes[2];
} Run;

/* What is open in both views does not count: it is another source's to fill. */
static double squared_error(const Run *run)
{
    const Shape shape = run->views->shape;
    uint16_t *rows[2], *memory = allocate_rows((uint16_t **[]){&rows[0], &rows[1]}, 2, shape.width);
    int64_t sum = 0;
    for (int y = 0; y < shape.height; y++) {
        const uint8_t *open[] = {picture_row(&run->holes[0], 0, y),
                                 picture_row(&run->holes[1], 0, y)};
        for (int i = 0; i < 2; i++)
            picture_get_row(&run->views[i], 0, y, rows[i]);
        for (int x = 0; x < shape.width; x++)
            sum +=
                open[0][x] & open[1][x] ? 0 : (rows[0][x] - rows[1][x]) * (rows[0][x] - rows[1][x]);
    }
    free(memory);
    return (double)sum * square_unit(shape.bits) / shape.width / shape.height;
}

static bool measure(Run *run, double *error)
{
    const Source *source = run->sources->at;
    const Picture *depths[] = {&source->depth->frame, &source->decoded->frame};
    const Shape shape = luma_shape(source->texture->format.shape);
    const Geometry *geometry = &source->planning.plan->geometry;
    run->renderer = renderer_new(clip_pool(&run->sources->clip), shape, 1);
    for (int i = 0; i < 2; i++) {
        run->views[i] = picture_new(shape);
        run->holes[i] = picture_new((Shape){shape.width, shape.height, 8, CHROMA_400});
    }
    Next next;
    while ((next = sources_next(run->sources)) == NEXT_OK)
        for (int t = 0; t < geometry->target_count; t++) {
            for (int i = 0; i < 2; i++)
                render_frame(run->renderer,
                             &(SourceView){.texture = &source->texture->frame,
                                           .depth = depths[i],
                                           .geometry = geometry,
                                           .target = &geometry->targets[t]},
                             &run->views[i], &run->holes[i]);
            *error += squared_error(run) / geometry->target_count;
        }
    *error /= run->sources->clip.done;
    return next == NEXT_END;
}

static bool write_figures(const char *output, double error)
{
    const PassResult result = {bytes, error};
    Buffer text = {0};
    buffer_printf(&text, "{\"pass\":%d", pass);
    json_add_real(&text, "bytes", bytes);
    json_add_real(&text, "view_error", error);
    json_add_real(&text, "cost", loop_cost(result, pass > 1 ? first : result));
    json_add_real(&text, "blur", loop_blur(qp, pass, passes));
    json_add_real(&text, "weight", loop_weight(qp, weight));
    buffer_printf(&text, "}\n");
    const bool ok = output_whole(output, text.text, text.length);
    buffer_free(&text);
    return ok;
}

static bool run_command(const CommandLine *line)
{
    Run run = {.sources = sources_new()};
    Source *source = run.sources->at;
    double error = 0;
    const bool ok =
        sources_open_one(run.sources, line->operands[1], line->operands[0]) &&
        clip_check_texture(source->texture) &&
        clip_add(&run.sources->clip, line->operands[2], ROLE_TEXTURE, &source->decoded) &&
        clip_same_format(source->decoded, source->depth, false) && measure(&run, &error) &&
        write_figures(line->output, error);
    renderer_free(run.renderer);
    for (int i = 0; i < 2; i++) {
        picture_free(&run.views[i]);
        picture_free(&run.holes[i]);
    }
    sources_free(run.sources);
    return ok;
}

const Command command = {.name = "judge-pass",
                         .usage = "--plan FILE [OPTION]... TEXTURE DEPTH DECODED",
                         .summary =
                             "Print the view error and the cost of a pass of dloop, as JSON.",
                         .options = {options, plan_options, video_options},
                         .least_operands = 3,
                         .most_operands = 3,
                         .run = run_command};
