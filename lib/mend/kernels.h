/* The hot loops of mending. */
#pragma once

#include "mend/loops.h"

typedef struct {
    /* All are in loops.h. */
    void (*compare)(uint32_t sums[3], const History *history, int x, ptrdiff_t stride, int rows);
    void (*steady)(const History *history, const uint16_t *parts, float gain, float offset,
                   int width);
    void (*spread)(uint16_t *to, const uint16_t *depth, ptrdiff_t stride, int width);
    void (*bend)(uint16_t *most, const uint16_t *depth, ptrdiff_t across, ptrdiff_t down,
                 int width);
    void (*colours)(Colours *to, const Snapping *job, ptrdiff_t at);
    void (*snap)(const Snapping *job, const Colours *colours, ptrdiff_t at);
    void (*tidy)(uint16_t *to, const Snapping *job, ptrdiff_t at);
    void (*join)(uint16_t *to, const uint16_t *depth, ptrdiff_t stride, bool grows);
} MendKernels;

DECLARE_KERNELS(MendKernels, mend)

/* The plain and the vector versions have one source, and differ in how they are compiled. */
/* NOLINTBEGIN(bugprone-macro-parentheses): TARGET is an attribute */
#define DEFINE_MEND_KERNELS(table, TARGET)                                                         \
    TARGET static void compare(uint32_t sums[3], const History *history, int x, ptrdiff_t stride,  \
                               int rows)                                                           \
    {                                                                                              \
        compare_block(sums, history, x, stride, rows);                                             \
    }                                                                                              \
    TARGET static void steady(const History *history, const uint16_t *parts, float gain,           \
                              float offset, int width)                                             \
    {                                                                                              \
        steady_row(history, parts, gain, offset, width);                                           \
    }                                                                                              \
    TARGET static void spread(uint16_t *to, const uint16_t *depth, ptrdiff_t stride, int width)    \
    {                                                                                              \
        spread_row(to, depth, stride, width);                                                      \
    }                                                                                              \
    TARGET static void bend(uint16_t *most, const uint16_t *depth, ptrdiff_t across,               \
                            ptrdiff_t down, int width)                                             \
    {                                                                                              \
        bend_row(most, depth, across, down, width);                                                \
    }                                                                                              \
    TARGET static void colours(Colours *to, const Snapping *job, ptrdiff_t at)                     \
    {                                                                                              \
        colours_run(to, job, at);                                                                  \
    }                                                                                              \
    TARGET static void snap(const Snapping *job, const Colours *sides, ptrdiff_t at)               \
    {                                                                                              \
        snap_run(job, sides, at);                                                                  \
    }                                                                                              \
    TARGET static void tidy(uint16_t *to, const Snapping *job, ptrdiff_t at)                       \
    {                                                                                              \
        tidy_run(to, job, at);                                                                     \
    }                                                                                              \
    TARGET static void join(uint16_t *to, const uint16_t *depth, ptrdiff_t stride, bool grows)     \
    {                                                                                              \
        join_run(to, depth, stride, grows);                                                        \
    }                                                                                              \
    const MendKernels table = {compare, steady, spread, bend, colours, snap, tidy, join}
/* NOLINTEND(bugprone-macro-parentheses) */
