#include "common/plan_output.h"

#include "base/number.h"

Output *plan_output_open(const char *path, const Sources *sources)
{
    Output *output = output_open(path, sources->geometry.plan);
    if (output)
        output_set_failure_mark(output, PLAN_FAILURE_MARK);
    return output;
}

bool plan_output_amended(Output *output, const Record *record, const char *key,
                         const Buffer *member)
{
    Buffer text = {0};
    json_add_open_object(&text, record->document.compact.text, key);
    json_add_comma(&text);
    const bool ok = output_buffer(output, &text) && output_buffer(output, member) &&
                    output_write(output, "}\n", 2);
    buffer_free(&text);
    return ok;
}

bool plan_output_record(Output *output, const Record *record)
{
    if (record->kind != RECORD_GROUPS)
        return output_buffer(output, &record->document.compact) && output_write(output, "\n", 1);
    Buffer member = {0};
    buffer_printf(&member, "\"groups\":");
    const size_t first_comma = member.length;
    groups_add_json(&member, groups_all(&record->groups.list));
    buffer_printf(&member, member.length == first_comma ? "[]" : "]");
    member.text[first_comma] = '[';
    const bool ok = plan_output_amended(output, record, "groups", &member);
    buffer_free(&member);
    return ok;
}

static bool survey_all(Plan *plan, const int span[2])
{
    const View source = plan->setup->source;
    const int last = min_int(span[1], source.rows[source.count - 1].last);
    for (int frame = min_int(max_int(span[0], source.rows->first), span[1]); plan_seek(plan, frame);
         frame = plan->geometry.last + 1)
        if (plan->geometry.last >= last)
            return true;
    return false;
}

bool plan_visit_all(Sources *sources, PlanVisitor *visit, void *context)
{
    Plan *plan = sources->at->planning.plan;
    int span[2];
    selected_frames(&sources->clip.settings, span);
    /* A dry run first, so that faulty cameras give no output at all. */
    if (plan->setup && !survey_all(plan, span))
        return false;
    geometry_free(&plan->geometry);
    plan->visit = visit;
    plan->context = context;
    return plan->setup ? survey_all(plan, span) : plan_drain(plan);
}
