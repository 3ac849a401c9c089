#include "formats/plan/plan.h"

static Plan *plan_new(const char *name)
{
    Plan *plan = allocate(1, sizeof *plan);
    plan->name = name;
    plan->pixels = MAX_PIXELS;
    plan->last_group_frame = plan->grouped[1] = -1;
    for (int t = 0; t < MAX_TARGETS; t++)
        plan->held[t].frame = -1;
    return plan;
}

Plan *plan_open(const char *path)
{
    Text *text = text_open(path);
    if (!text)
        return NULL;
    Plan *plan = plan_new(text->name);
    plan->text = text;
    return plan;
}

Plan *plan_from_setup(const CameraSetup *setup)
{
    Plan *plan = plan_new(setup->rig->name);
    plan->setup = setup;
    return plan;
}

void plan_close(Plan *plan)
{
    if (!plan)
        return;
    for (int t = 0; t < MAX_TARGETS; t++)
        frame_groups_free(&plan->held[t].groups);
    geometry_free(&plan->geometry);
    geometry_free(&plan->ahead.geometry);
    frame_groups_free(&plan->ahead.groups);
    json_free(&plan->ahead.document);
    text_close(plan->text);
    free(plan);
}

static bool read_groups(Text *text, void *context)
{
    Plan *plan = context;
    plan->ahead.kind = RECORD_GROUPS;
    return groups_read_json(text, plan->pixels, &plan->ahead.groups.list);
}

static bool parse_group_record(Record *record)
{
    const cJSON *root = record->document.root;
    if (record->kind != RECORD_GROUPS)
        return fail("the key \"groups\" must be written without escapes");
    record->size[0] = record->size[1] = 0;
    return json_int(json_required(root, "frame"), 0, MAX_FRAME, &record->frame) &&
           json_size(json_optional(root, "size"), MAX_SIDE, record->size);
}

static bool parse_record(const Plan *plan, Record *record)
{
    const cJSON *root = record->document.root;
    const JsonValue format = json_optional(root, "format"),
                    targets = json_optional(root, "targets"),
                    groups = json_optional(root, "groups");
    if (!format.ok || !targets.ok || !groups.ok)
        return false;
    if (cJSON_IsTrue(cJSON_GetObjectItemCaseSensitive(root, "failed")))
        return fail("the stage that wrote this plan failed");
    if (format.item || targets.item) {
        record->kind = RECORD_GEOMETRY;
        record->grouped[0] = 0;
        record->grouped[1] = -1;
        return geometry_from_json(root, !plan->ignores_ranges, &record->geometry) &&
               json_span(json_optional(root, "grouped"), MAX_FRAME, record->grouped);
    }
    if (groups.item)
        return parse_group_record(record);
    record->kind = RECORD_OTHER;
    return true;
}

static bool record_fault(const Plan *plan)
{
    return fail_at("%s: line %ld", plan->name, plan->ahead.document.line);
}

static Next look_ahead(Plan *plan)
{
    Record *record = &plan->ahead;
    if (record->kind != RECORD_NONE)
        return NEXT_OK;
    const JsonBulk bulk = {"groups", read_groups, plan};
    const Next next = json_read(plan->text, &bulk, &record->document);
    if (next == NEXT_END && !plan->geometry.target_count)
        return fail_next("%s: is empty or has no geometry record, expected a plan from ddisp",
                         plan->name);
    if (next == NEXT_OK && !parse_record(plan, record) && !record_fault(plan))
        return NEXT_ERROR;
    return next;
}

static bool accept_geometry(Plan *plan)
{
    Geometry *old = &plan->geometry, *new = &plan->ahead.geometry;
    if (old->target_count && new->first <= old->last)
        return fail("its frames begin at %d, but the geometry before it runs to %d", new->first,
                    old->last);
    if (old->target_count && new->bits != old->bits)
        return fail("is for %d bits, but the geometry before it is for %d", new->bits, old->bits);
    geometry_free(old);
    *old = *new;
    *new = (Geometry){0};
    plan->grouped[0] = plan->ahead.grouped[0];
    plan->grouped[1] = plan->ahead.grouped[1];
    return true;
}

static bool accept_groups(Plan *plan, HeldGroups **held)
{
    const Geometry *geometry = &plan->geometry;
    const int frame = plan->ahead.frame;
    if (!geometry->target_count || frame < geometry->first || frame > geometry->last)
        return fail("the groups of frame %d do not follow that frame's geometry record", frame);
    if (frame < plan->last_group_frame)
        return fail("the groups of frame %d come after those of frame %d", frame,
                    plan->last_group_frame);
    char *view = NULL;
    if (!json_name(json_required(plan->ahead.document.root, "target"), &view))
        return false;
    const int t = geometry_find_target(geometry, view);
    const bool ok = t < 0 ? fail("target %s is not in the geometry record", view)
                          : plan->held[t].frame != frame ||
                                fail("frame %d has groups for target %s twice", frame, view);
    free(view);
    plan->last_group_frame = frame;
    *held = ok ? &plan->held[t] : NULL;
    return ok;
}

static void hold_groups(Record *record, HeldGroups *held)
{
    frame_groups_free(&held->groups);
    *held = (HeldGroups){
        record->frame, {record->size[0], record->size[1]}, record->document.line, record->groups};
    record->groups = (FrameGroups){0};
    frame_groups_index(&held->groups);
}

static bool take(Plan *plan)
{
    Record *record = &plan->ahead;
    HeldGroups *held = NULL;
    if ((record->kind == RECORD_GEOMETRY && !accept_geometry(plan)) ||
        (record->kind == RECORD_GROUPS && !accept_groups(plan, &held)))
        return record_fault(plan);
    if (plan->visit && !plan->visit(plan->context, plan, record))
        return false;
    if (held && plan->wants_groups)
        hold_groups(record, held);
    else if (held)
        held->frame = record->frame;
    record->kind = RECORD_NONE;
    return true;
}

static bool covers(const Plan *plan, int frame)
{
    const Geometry *geometry = &plan->geometry;
    return geometry->target_count && frame >= geometry->first && frame <= geometry->last;
}

static bool has_all(const Plan *plan, int frame)
{
    for (int t = 0; plan->wants_groups && t < plan->geometry.target_count; t++)
        if (plan->held[t].frame != frame)
            return false;
    return covers(plan, frame);
}

static bool setup_frame(Plan *plan, int frame)
{
    Record *record = &plan->ahead;
    if (!setup_geometry(plan->setup, frame, &record->geometry))
        return false;
    record->kind = RECORD_GEOMETRY;
    buffer_clear(&record->document.compact);
    if (plan->visit)
        geometry_add_json(&record->document.compact, &record->geometry);
    return take(plan);
}

static bool is_later(const Record *record, int frame)
{
    return (record->kind == RECORD_GEOMETRY && record->geometry.first > frame) ||
           (record->kind == RECORD_GROUPS && record->frame > frame);
}

bool plan_seek(Plan *plan, int frame)
{
    if (plan->setup)
        return covers(plan, frame) || setup_frame(plan, frame);
    /* Free the old groups before new ones come: on noise they are larger than the pictures. */
    for (int t = 0; t < plan->geometry.target_count; t++)
        if (plan->held[t].frame < frame)
            frame_groups_free(&plan->held[t].groups);
    Next next = NEXT_OK;
    while (!has_all(plan, frame) && (next = look_ahead(plan)) == NEXT_OK &&
           !is_later(&plan->ahead, frame))
        if (!take(plan))
            return false;
    if (next == NEXT_ERROR)
        return false;
    if (!covers(plan, frame))
        return fail("%s: has no geometry for frame %d of the video", plan->name, frame);
    if (next == NEXT_END && !input_is_file(plan->text->input) && frame >= plan->grouped[0] &&
        frame <= plan->grouped[1])
        return fail("%s: ends before the groups of frame %d; docc failed or read a shorter video",
                    plan->name, frame);
    return true;
}

/* A plan that comes frame by frame is not waited for. */
bool plan_is_settled(Plan *plan, int frame, bool *settled)
{
    *settled = plan->geometry.last == MAX_FRAME;
    if (*settled || plan->geometry.last == frame || plan->grouped[1] >= frame)
        return true;
    const Next next = look_ahead(plan);
    *settled = next == NEXT_END;
    return next != NEXT_ERROR;
}

bool plan_drain(Plan *plan)
{
    Next next = NEXT_END;
    plan->wants_groups = false;
    while (plan->text && (next = look_ahead(plan)) == NEXT_OK)
        if (!take(plan))
            return false;
    return next == NEXT_END;
}

const FrameGroups *plan_groups(const Plan *plan, int frame, int target)
{
    return plan->wants_groups && plan->held[target].frame == frame ? &plan->held[target].groups
                                                                   : NULL;
}
