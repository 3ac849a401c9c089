/* A target's table of shifts as a formula, which vector code can evaluate without looking up.
 *
 * The view model walks each row from the side whose pixels hide the others, so that a nearer pixel
 * reaches further along the walk. For a target to the right, that walk is mirrored. */
#pragma once

#include "encode/cost/coded_range.h"
#include "geometry/geometry.h"

typedef struct {
    bool mirrored;
    int least;                 /* the lowest valid level, or 0 if all are */
    int gain, fraction, shift; /* the gain has 15 bits */
    int tie;                   /* what the fraction lacks of the one that the cameras give */
    int mask, whole;           /* the mask rounds to the plan's precision */
    double pixels;             /* of shift, for one level */
} ShiftLine;

/* For levels that have been scaled to this range. A table that rounds a straight line, as those
 * from cameras do, is met at all but the few levels that lie on a rounding boundary. */
ShiftLine shift_line_fit(const Geometry *geometry, const Target *target, CodedRange range);

bool shift_lines_match(const ShiftLine *a, const ShiftLine *b);

/* The line's fraction for row y. Renderers do not all round alike, and a search that trusts one
 * rounding puts long edges a pixel off in another. So each row rounds a little earlier or later. */
int shift_line_fraction(const ShiftLine *line, int y);

/* How far along the walk a level moves a pixel, in quarter pixels. */
static inline int line_reach(const ShiftLine *line, int fraction, int level)
{
    return ((level * line->gain + fraction) >> line->shift & line->mask) + line->whole;
}
