#include "encode/cost/target_view.h"

#include "base/limits.h"
#include "base/number.h"

struct TargetRenderer {
    Projector *projector;
    Picture textures[MAX_SOURCES], depths[MAX_SOURCES], view;
};

TargetRenderer *target_renderer_new(Pool *pool)
{
    TargetRenderer *renderer = allocate(1, sizeof *renderer);
    /* Other renderers mix the sources more evenly than ours, whose power is 2.5. */
    renderer->projector = projector_new(pool, (ProjectorSettings){1.5, true});
    return renderer;
}

void target_renderer_free(TargetRenderer *renderer)
{
    if (!renderer)
        return;
    for (int i = 0; i < MAX_SOURCES; i++) {
        picture_free(&renderer->textures[i]);
        picture_free(&renderer->depths[i]);
    }
    picture_free(&renderer->view);
    projector_free(renderer->projector);
    free(renderer);
}

/* A reference only tells what hides what, so a large picture can do with fewer pixels. More
 * would take longer to render, and would show thinner objects. */
Shape reference_shape(Shape shape)
{
    const double enough_pixels = 150e3;
    const int step = (int)fmax(1, round(sqrt(shape.width * shape.height / enough_pixels)));
    return (Shape){max_int(shape.width / step, 1), max_int(shape.height / step, 1), shape.bits,
                   CHROMA_400};
}

static Lens shrunk_lens(const Lens *lens)
{
    const Shape shape = reference_shape((Shape){.width = lens->width, .height = lens->height});
    return lens_scaled(lens, shape.width, shape.height);
}

static void pack_reference(Picture *to, const Projector *projector, const Picture *view)
{
    const Shape shape = view->shape;
    picture_reshape(to, (Shape){shape.width, shape.height, FLOAT_BITS, CHROMA_400});
    uint16_t *luma = allocate(shape.width, sizeof *luma);
    for (int y = 0; y < shape.height; y++) {
        const float *nearness = float_row(projector_nearness(projector), y);
        const float *weights = float_row(projector_weights(projector), y);
        uint32_t *words = (void *)picture_row(to, 0, y);
        picture_get_row(view, 0, y, luma);
        for (int x = 0; x < shape.width; x++) {
            const float rounded = greater(nearness[x], 0) * 1.0005F;
            const int weight =
                (int)(WEIGHT_STEPS * sqrtf(lesser(weights[x] / MOST_WEIGHT, 1)) + 0.5F);
            uint32_t bits;
            memcpy(&bits, &rounded, sizeof bits);
            words[x] = bits << 1 >> NEARNESS_SHIFT << NEARNESS_SHIFT | weight << WEIGHT_SHIFT |
                       luma[x] >> (shape.bits - 8);
        }
    }
    free(luma);
}

static void render(TargetRenderer *renderer, const Lens *lens)
{
    picture_reshape(&renderer->view,
                    (Shape){lens->width, lens->height, renderer->textures->shape.bits, CHROMA_400});
    projector_render(renderer->projector, lens, &renderer->view, NULL);
}

static void find_errors(TargetRenderer *renderer, TargetView *target_view)
{
    const Shape shape = target_view->reference.shape;
    const uint32_t *words = (const void *)target_view->reference.data;
    render(renderer, &target_view->lens);
    picture_reshape(&target_view->errors, shape);
    float *errors = (void *)target_view->errors.data;
    uint16_t *luma = allocate(shape.width, sizeof *luma);
    for (int y = 0; y < shape.height; y++) {
        picture_get_row(&renderer->view, 0, y, luma);
        for (int x = 0; x < shape.width; x++)
            *errors++ =
                (float)((luma[x] >> (renderer->view.shape.bits - 8)) - (int)(*words++ & 255));
    }
    free(luma);
}

void target_views_render(TargetRenderer *renderer, const SourceImage *images, int count,
                         const Lens *targets, int target_count, TargetView *target_views)
{
    SourceImage small[MAX_SOURCES] = {0};
    for (int i = 0; i < count; i++) {
        picture_sample(&renderer->textures[i], images[i].texture,
                       reference_shape(images[i].texture->shape));
        picture_sample(&renderer->depths[i], images[i].depth,
                       reference_shape(images[i].depth->shape));
        small[i] = (SourceImage){&renderer->textures[i], &renderer->depths[i],
                                 shrunk_lens(&images[i].lens), images[i].zero_invalid, NULL};
    }
    projector_load(renderer->projector, small, count);
    for (int t = 0; t < target_count; t++) {
        TargetView *target_view = &target_views[t];
        target_view->lens = shrunk_lens(&targets[t]);
        render(renderer, &target_view->lens);
        pack_reference(&target_view->reference, renderer->projector, &renderer->view);
        target_view->scale = (float)targets[t].width / (float)target_view->lens.width;
        target_view->weight = (float)projector_source_weight(renderer->projector, 0);
    }
    bool decoded = false;
    for (int i = 0; i < count; i++)
        if (images[i].decoded) {
            picture_sample(&renderer->depths[i], images[i].decoded, renderer->depths[i].shape);
            decoded = true;
        }
    if (decoded)
        projector_load(renderer->projector, small, count);
    for (int t = 0; decoded && t < target_count; t++)
        find_errors(renderer, &target_views[t]);
}
