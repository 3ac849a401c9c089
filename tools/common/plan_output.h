/* A plan on its way through a command: what the command does not change is passed on. */
#pragma once

#include "common/sources.h"

/* It may replace the plan that the sources have read. */
Output *plan_output_open(const char *path, const Sources *sources);
/* Writes a record as it came. */
bool plan_output_record(Output *output, const Record *record);
/* Writes the record with `member`, which is `"key":value`, in place of any that has this key. */
bool plan_output_amended(Output *output, const Record *record, const char *key,
                         const Buffer *member);
/* Takes every record of the first source's plan file, or every geometry of the cameras' frames. */
bool plan_visit_all(Sources *sources, PlanVisitor *visit, void *context);
