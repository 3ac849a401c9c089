/* The dynamic programme finds the least J of all, on groups with arbitrary P, d and R. */
#include "optimise/dynprog.h"

#include "check.h"

static double exhaustive(const Stage *stage, int left, double product, double lambda)
{
    double least = left ? INFINITY : 0;
    for (int i = 0; left && i < stage->count; i++) {
        const Choice c = stage->choices[i];
        least = fmin(least, product * c.p * c.d + lambda * c.bits +
                                exhaustive(stage + 1, left - 1, product * c.p, lambda));
    }
    return least;
}

static double cost_as_picked(const Stage *stages, int count, double lambda)
{
    double cost = 0, product = 1;
    for (int z = 0; z < count; z++) {
        const Choice c = stages[z].choices[stages[z].picked];
        product *= c.p;
        cost += product * c.d + lambda * c.bits;
    }
    return cost;
}

int main(void)
{
    DynProg memory = {0};
    int greedy_lost = 0;
    while (next_seed(6000)) {
        Stage stages[7] = {{0}};
        const int count = pick(1, COUNT(stages));
        const double lambda = pick(0, 9) ? pow(10, uniform(-2, 2)) : 0;
        const bool ties = !pick(0, 3);
        for (int z = 0; z < count; z++) {
            stages[z].count = pick(1, count > 5 ? 4 : MAX_CHOICES);
            for (int i = 0; i < stages[z].count; i++)
                stages[z].choices[i] =
                    ties ? (Choice){i, pick(0, 2) / 2.0, pick(0, 3), pick(0, 2)}
                         : (Choice){i, uniform(0, 1), pow(10, uniform(-1, 3)), uniform(0, 8)};
        }
        const double least = exhaustive(stages, count, 1, lambda);
        CHECK(close_to(dynprog_solve(&memory, stages, count, lambda), least));
        CHECK(close_to(cost_as_picked(stages, count, lambda), least));
        for (int z = 0; z < count; z++)
            dynprog_solve(&memory, stages + z, 1, lambda);
        greedy_lost += !close_to(cost_as_picked(stages, count, lambda), least);
    }
    CHECK(greedy_lost > 1000); /* the groups were hard ones */
    dynprog_free(&memory);
    return 0;
}
