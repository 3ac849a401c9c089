/* A plan on its way through a command: what the command does not change is passed on. */
#pragma once

#include "common/planning.h"

/* Opens -o, which may replace the plan that was read. */
Output *plan_output_open(void);
/* Writes a record as it came. */
bool plan_output_record(Output *output, const Record *record);
/* Writes the record with `member`, which is `"key":value`, in place of any that has this key. */
bool plan_output_amended(Output *output, const Record *record, const char *key,
                         const Buffer *member);
/* Takes every record of a plan file, or every geometry of the cameras' frames. */
bool plan_visit_all(Planning *planning, PlanVisitor *visit, void *context);
