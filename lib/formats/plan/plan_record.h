/* The records of a plan, to and from JSON. depthopt-plan(5) describes them. */
#pragma once

#include "formats/text/json_file.h"
#include "geometry/groups.h"

#define PLAN_FORMAT "depthopt-plan/1"
/* What a failing stage sends down its pipe. */
#define PLAN_FAILURE_MARK "\n{\"failed\":true}\n"

/* Free the geometry even on failure. Without `with_ranges`, the record's ranges are not read. */
bool geometry_from_json(const cJSON *record, bool with_ranges, Geometry *geometry);
/* A whole record, without ranges and without the line end. */
void geometry_add_json(Buffer *buffer, const Geometry *geometry);
/* The member "ranges". */
void ranges_add_json(Buffer *buffer, const Ranges *ranges);

/* Reads the value of "groups", which can be far too long for a JSON tree. Refuses more groups
 * than a picture of `pixels` can have. */
bool groups_read_json(Text *text, size_t pixels, GroupList *list);
/* The groups with a comma before each. */
void groups_add_json(Buffer *buffer, GroupSpan groups);
