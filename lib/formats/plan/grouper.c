#include "formats/plan/grouper.h"

#include "formats/plan/plan_record.h"

typedef struct {
    uint16_t *depth;
    Occlusion occlusion;
    GroupList list;
} Scratch;

typedef struct {
    Buffer text;
    GroupCounts counts;
} BandResult;

struct Grouper {
    Pool *pool;
    Shape shape;
    Scratch *scratch;
    BandResult *bands;

    const Geometry *geometry;
    const Target *target;
    const Picture *depth;
    Picture *mask;
    GroupCounts counts;
};

Grouper *grouper_new(Pool *pool, Shape depth)
{
    Grouper *grouper = allocate(1, sizeof *grouper);
    *grouper = (Grouper){.pool = pool,
                         .shape = depth,
                         .scratch = allocate(pool_workers(pool), sizeof(Scratch)),
                         .bands = allocate(band_count(depth.height), sizeof(BandResult))};
    for (int i = 0; i < pool_workers(pool); i++)
        grouper->scratch[i] = (Scratch){.depth = allocate(depth.width, sizeof(uint16_t)),
                                        .occlusion = occlusion_new(depth.width)};
    return grouper;
}

void grouper_free(Grouper *grouper)
{
    if (!grouper)
        return;
    for (int i = 0; i < pool_workers(grouper->pool); i++) {
        free(grouper->scratch[i].depth);
        occlusion_free(&grouper->scratch[i].occlusion);
        free(grouper->scratch[i].list.words);
    }
    for (int i = 0; i < band_count(grouper->shape.height); i++)
        buffer_free(&grouper->bands[i].text);
    free(grouper->scratch);
    free(grouper->bands);
    free(grouper);
}

void group_counts_add(GroupCounts *sum, GroupCounts part)
{
    sum->groups += part.groups;
    sum->pixels += part.pixels;
    sum->largest = part.largest > sum->largest ? part.largest : sum->largest;
}

static void mark(uint8_t *mask, Group group)
{
    for (int z = 0; z < group.size; z++)
        mask[group.pixels[z]] |= z == group.size - 1 ? MASK_WINNER : MASK_HIDDEN;
}

static void find_band(void *context, Band band)
{
    Grouper *grouper = context;
    Scratch *scratch = &grouper->scratch[band.worker];
    BandResult result = {.text = grouper->bands[band.index].text};
    buffer_clear(&result.text);
    for (int y = band.first; y < band.end; y++) {
        picture_get_row(grouper->depth, 0, y, scratch->depth);
        occlusion_find(&scratch->occlusion, grouper->geometry, grouper->target, scratch->depth);
        scratch->list.length = 0;
        groups_append(&scratch->list, &scratch->occlusion, y);
        GroupSpan groups = groups_all(&scratch->list);
        groups_add_json(&result.text, groups);
        uint8_t *mask = grouper->mask ? picture_row(grouper->mask, 0, y) : NULL;
        for (Group group; groups_next(&groups, &group);) {
            group_counts_add(&result.counts, (GroupCounts){1, group.size, group.size});
            if (mask)
                mark(mask, group);
        }
    }
    grouper->bands[band.index] = result;
}

GroupCounts grouper_find(Grouper *grouper, const Geometry *geometry, const Target *target,
                         const Picture *depth, Picture *mask)
{
    grouper->geometry = geometry;
    grouper->target = target;
    grouper->depth = depth;
    grouper->mask = mask;
    pool_run(grouper->pool, grouper->shape.height, find_band, grouper);
    grouper->counts = (GroupCounts){0};
    for (int i = 0; i < band_count(grouper->shape.height); i++)
        group_counts_add(&grouper->counts, grouper->bands[i].counts);
    return grouper->counts;
}

bool grouper_write(const Grouper *grouper, int frame, Output *output)
{
    const Shape shape = grouper->shape;
    Buffer head = {0};
    buffer_printf(&head, "{\"frame\":%d", frame);
    json_add_text(&head, "target", grouper->target->view);
    buffer_printf(&head, ",\"size\":[%d,%d]", shape.width, shape.height);
    json_add_real(&head, "share", (double)grouper->counts.pixels / shape.width / shape.height);
    buffer_printf(&head, ",\"groups\":[");
    bool ok = output_buffer(output, &head);
    buffer_free(&head);
    size_t comma = 1; /* the one before the first group is left out */
    for (int i = 0; ok && i < band_count(shape.height); i++) {
        const Buffer *text = &grouper->bands[i].text;
        if (text->length) {
            ok = output_write(output, text->text + comma, text->length - comma);
            comma = 0;
        }
    }
    return ok && output_write(output, "]}\n", 3);
}
