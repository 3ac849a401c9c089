/* What the encoder minimises, and what it promises whatever that costs. */
#pragma once

#include <stdbool.h>

typedef enum {
    COST_VIEW,  /* the error of the rendered views */
    COST_ODC,   /* as COST_ADD, with the members of an occlusion group aimed together */
    COST_ADD,   /* the error beyond a level's range, weighed by what it does to the view */
    COST_DNOSE, /* the squared error beyond a level's range */
    COST_DEPTH, /* the squared error of the level */
} CostMethod;

enum { ANY_ERROR = -1 };

typedef struct {
    CostMethod method;
    bool free_camera; /* it may also rise, approach and turn */
    bool stereo;      /* the views are the two eyes that dsynth renders from this source alone */
    bool soft;        /* and the depth has soft edges, which fray in those views */
    bool lossless;    /* the views stay the same; only the bits count */
    bool limited;     /* the levels are coded in limited range; not if the goal binds */
    int max_error;    /* in coded levels, or ANY_ERROR */
    bool measured;    /* the figures of a report are wanted */
} Goal;

/* Fails if its parts contradict each other. */
bool goal_check(const Goal *goal);

/* Whether it restricts the levels of every frame. */
static inline bool goal_binds(const Goal *goal)
{
    return goal->lossless || goal->max_error != ANY_ERROR;
}
