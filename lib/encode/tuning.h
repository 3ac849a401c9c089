/* From the user's QP to the lambda and the quantiser of each picture. */
#pragma once

#include "encode/cost/scene.h"
#include "encode/schedule.h"

typedef struct {
    double lambda; /* squared luma levels of the views, a bit */
    int qp;        /* of the slice */
} Tuning;

Tuning tuning_of(double qp, const Turn *turn, const Scene *scene);
/* The QP that suits a coded texture with this mean squared luma error, in levels of 8 bits. */
double qp_for_texture(double error);
