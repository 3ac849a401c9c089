#include "encode/cost/target_view.h"

#include "base/limits.h"
#include "base/number.h"

struct Lookout {
    Projector *projector;
    Picture textures[MAX_SOURCES], depths[MAX_SOURCES], view;
};

Lookout *lookout_new(Pool *pool)
{
    Lookout *lookout = allocate(1, sizeof *lookout);
    /* Other renderers mix the sources more evenly than ours. */
    lookout->projector = projector_new(pool, (ProjectorSettings){1.5, true});
    return lookout;
}

void lookout_free(Lookout *lookout)
{
    if (!lookout)
        return;
    for (int i = 0; i < MAX_SOURCES; i++) {
        picture_free(&lookout->textures[i]);
        picture_free(&lookout->depths[i]);
    }
    picture_free(&lookout->view);
    projector_free(lookout->projector);
    free(lookout);
}

/* A reference only tells what hides what, so a large picture can do with fewer pixels. */
Shape lookout_shape(Shape shape)
{
    const int step = (int)fmax(1, round(sqrt(shape.width * shape.height / 150e3)));
    return (Shape){max_int(shape.width / step, 1), max_int(shape.height / step, 1), shape.bits,
                   CHROMA_400};
}

static Lens shrunk_lens(const Lens *lens)
{
    const Shape shape = lookout_shape((Shape){.width = lens->width, .height = lens->height});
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

static void render(Lookout *lookout, const Lens *lens)
{
    picture_reshape(&lookout->view,
                    (Shape){lens->width, lens->height, lookout->textures->shape.bits, CHROMA_400});
    projector_render(lookout->projector, lens, &lookout->view, NULL);
}

static void find_errors(Lookout *lookout, Outlook *outlook)
{
    const Shape shape = outlook->reference.shape;
    const uint32_t *words = (const void *)outlook->reference.data;
    render(lookout, &outlook->lens);
    picture_reshape(&outlook->errors, shape);
    float *errors = (void *)outlook->errors.data;
    uint16_t *luma = allocate(shape.width, sizeof *luma);
    for (int y = 0; y < shape.height; y++) {
        picture_get_row(&lookout->view, 0, y, luma);
        for (int x = 0; x < shape.width; x++)
            *errors++ =
                (float)((luma[x] >> (lookout->view.shape.bits - 8)) - (int)(*words++ & 255));
    }
    free(luma);
}

void lookout_render(Lookout *lookout, const Shot *shots, int count, const Lens *targets,
                    int target_count, Outlook *outlooks)
{
    Shot small[MAX_SOURCES] = {0};
    for (int i = 0; i < count; i++) {
        picture_sample(&lookout->textures[i], shots[i].texture,
                       lookout_shape(shots[i].texture->shape));
        picture_sample(&lookout->depths[i], shots[i].depth, lookout_shape(shots[i].depth->shape));
        small[i] = (Shot){&lookout->textures[i], &lookout->depths[i], shrunk_lens(&shots[i].lens),
                          shots[i].zero_invalid, NULL};
    }
    projector_load(lookout->projector, small, count);
    for (int t = 0; t < target_count; t++) {
        Outlook *outlook = &outlooks[t];
        outlook->lens = shrunk_lens(&targets[t]);
        render(lookout, &outlook->lens);
        pack_reference(&outlook->reference, lookout->projector, &lookout->view);
        outlook->scale = (float)targets[t].width / (float)outlook->lens.width;
        outlook->weight = (float)projector_source_weight(lookout->projector, 0);
    }
    bool decoded = false;
    for (int i = 0; i < count; i++)
        if (shots[i].decoded) {
            picture_sample(&lookout->depths[i], shots[i].decoded, lookout->depths[i].shape);
            decoded = true;
        }
    if (decoded)
        projector_load(lookout->projector, small, count);
    for (int t = 0; decoded && t < target_count; t++)
        find_errors(lookout, &outlooks[t]);
}
