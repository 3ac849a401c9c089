#include "optimise/dynprog.h"

#include <math.h>

#include "base/memory.h"

struct Path {
    double cost, product;
    size_t parent;
    int choice;
};

/* By rising cost, then rising product; the rest only makes the order total. */
static int compare_paths(const void *first, const void *second)
{
    const Path *a = first, *b = second;
    if (a->cost != b->cost)
        return a->cost < b->cost ? -1 : 1;
    if (a->product != b->product)
        return a->product < b->product ? -1 : 1;
    return a->parent != b->parent ? (a->parent < b->parent ? -1 : 1) : a->choice - b->choice;
}

static void sort_paths(Path *paths, size_t count)
{
    if (count > 24) {
        qsort(paths, count, sizeof *paths, compare_paths);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        const Path moved = paths[i];
        size_t at = i;
        for (; at && compare_paths(&moved, &paths[at - 1]) < 0; at--)
            paths[at] = paths[at - 1];
        paths[at] = moved;
    }
}

/* A path ends with the total cost + product * X, where X is the distortion still to come and lies
 * between 0 and `future`. Keeps the lower envelope of these lines over that interval. */
static size_t prune(Path *paths, size_t count, double future)
{
    sort_paths(paths, count);
    size_t kept = 1;
    for (size_t i = 1; i < count; i++) {
        const Path path = paths[i], *last = &paths[kept - 1];
        if (path.cost - last->cost >= (last->product - path.product) * future)
            continue;
        for (; kept > 1; kept--, last--) {
            const Path *before = last - 1;
            if ((last->cost - before->cost) * (before->product - path.product) <
                (path.cost - before->cost) * (before->product - last->product))
                break;
        }
        paths[kept++] = path;
    }
    return kept;
}

/* For each stage, the most distortion that the later ones can add to a path of product 1. */
static void bound_futures(double *future, const Stage *stages, int count)
{
    future[count - 1] = 0;
    for (int z = count - 1; z > 0; z--) {
        future[z - 1] = 0;
        for (const Choice *c = stages[z].choices; c < stages[z].choices + stages[z].count; c++)
            future[z - 1] = fmax(future[z - 1], c->p * (c->d + future[z]));
    }
}

int stage_best_alone(const Stage *stage, double lambda)
{
    int best = 0;
    double least = INFINITY;
    for (int i = 0; i < stage->count; i++) {
        const Choice *choice = &stage->choices[i];
        const double cost = choice->p * choice->d + lambda * choice->bits;
        if (cost < least) {
            least = cost;
            best = i;
        }
    }
    return best;
}

double dynprog_solve(DynProg *memory, Stage *stages, int count, double lambda)
{
    memory->future = reserve(memory->future, &memory->future_capacity, count, sizeof(double));
    bound_futures(memory->future, stages, count);
    memory->paths = reserve(memory->paths, &memory->path_capacity, 1, sizeof(Path));
    memory->paths[0] = (Path){.product = 1};
    size_t first = 0, end = 1; /* the paths that reach the current stage */
    for (int z = 0; z < count; z++) {
        const size_t tried = (end - first) * stages[z].count;
        memory->paths = reserve(memory->paths, &memory->path_capacity, end + tried, sizeof(Path));
        Path *next = memory->paths + end;
        for (size_t parent = first; parent < end; parent++)
            for (int i = 0; i < stages[z].count; i++) {
                const Path *path = &memory->paths[parent];
                const Choice *choice = &stages[z].choices[i];
                const double product = path->product * choice->p;
                *next++ = (Path){path->cost + product * choice->d + lambda * choice->bits, product,
                                 parent, i};
            }
        first = end;
        end += prune(memory->paths + first, tried, memory->future[z]);
    }
    const Path *path = &memory->paths[first];
    for (int z = count - 1; z >= 0; z--, path = &memory->paths[path->parent])
        stages[z].picked = path->choice;
    return memory->paths[first].cost;
}

void dynprog_free(DynProg *memory)
{
    free(memory->paths);
    free(memory->future);
}
