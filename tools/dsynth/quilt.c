/* dsynth for a light-field display: many views of one source, as the tiles of one picture. */
#include "base/number.h"
#include "dsynth/synthesis.h"
#include "render/rectified/renderer.h"
#include "render/stereo.h"

enum { MOST_TILES = 1024 };

typedef struct {
    Shape grid; /* its columns and rows */
    int count;
    Planning *plannings; /* for each view */
    Renderer *renderer;
    Picture view;
} Quilt;

static bool find_size(const Synthesis *job, Quilt *quilt, Shape *whole)
{
    const GeometrySettings *geometry = &job->sources->geometry;
    const Shape shape = job->sources->at->texture->format.shape;
    if (!geometry->parallax || geometry->targets || job->path || job->stereo >= 0 ||
        job->holes_path)
        return fail_usage("--quilt needs --parallax, and --target, --path, --stereo and --holes "
                          "cannot go with it");
    if (!parse_size(job->quilt, &quilt->grid) ||
        quilt->grid.width * quilt->grid.height > MOST_TILES)
        return fail_usage(
            "--quilt is \"%.60s\", expected COLUMNSxROWS such as 8x6, for at most %d views",
            job->quilt, MOST_TILES);
    *whole = (Shape){.width = shape.width * quilt->grid.width,
                     .height = shape.height * quilt->grid.height};
    if (!job->quilt_size)
        return check_size(*whole) || fail_at("without --quilt-size, the quilt");
    return ((parse_size(job->quilt_size, whole) &&
             ((whole->width >= quilt->grid.width && whole->height >= quilt->grid.height) ||
              fail("leaves a view no pixel"))) ||
            fail_at("--quilt-size") || fail_as_usage());
}

static bool plan_views(Quilt *quilt, Sources *sources)
{
    GeometrySettings geometry = sources->geometry;
    const int count = quilt->grid.width * quilt->grid.height;
    quilt->plannings = allocate(count, sizeof *quilt->plannings);
    rig_complete(&sources->rig, &geometry, sources->at->depth);
    bool ok = true;
    while (ok && quilt->count < count) {
        Planning *planning = &quilt->plannings[quilt->count];
        char place[32];
        snprintf(place, sizeof place, "%.9f", count > 1 ? 2.0 * quilt->count / (count - 1) - 1 : 0);
        quilt->count++;
        geometry.targets = place;
        ok =
            planning_from_rig(planning, &geometry, &sources->rig, NULL, NULL, sources->at->depth) &&
            plan_seek(planning->plan, 0) &&
            (planning->plan->geometry.bits == sources->at->depth->format.shape.bits ||
             fail_usage("--bits is not the depth's"));
    }
    return ok;
}

static bool render(Synthesis *job, Quilt *quilt)
{
    const Source *source = job->sources->at;
    for (int i = 0; i < quilt->count; i++) {
        const Geometry *geometry = &quilt->plannings[i].plan->geometry;
        render_frame(quilt->renderer,
                     &(SourceView){&source->texture->frame, &source->depth->frame, geometry,
                                   .target = geometry->targets},
                     &quilt->view, NULL);
        quilt_put(synthesis_eye(job, 0), quilt->grid.width, quilt->grid.height, i, &quilt->view);
    }
    return synthesis_write(job);
}

bool synthesise_quilt(Synthesis *job)
{
    Sources *sources = job->sources;
    const Shape shape = sources->at->texture->format.shape;
    Quilt quilt = {.renderer = renderer_new(clip_pool(&sources->clip), shape, 1),
                   .view = picture_new(shape)};
    Shape whole;
    Next next = NEXT_ERROR;
    bool ok = find_size(job, &quilt, &whole) && plan_views(&quilt, sources) &&
              synthesis_create(job, whole.width, whole.height);
    while (ok && (next = sources_next(sources)) == NEXT_OK)
        ok = render(job, &quilt);
    while (quilt.count)
        planning_close(&quilt.plannings[--quilt.count]);
    free(quilt.plannings);
    renderer_free(quilt.renderer);
    picture_free(&quilt.view);
    return ok && next == NEXT_END;
}
