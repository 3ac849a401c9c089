/* Threads that share the rows of a picture in bands. The bands do not depend on the number of
 * threads, so sums taken band by band do not either. */
#pragma once

enum { BAND_ROWS = 32 };

typedef struct {
    int index;      /* of the band, from the top */
    int first, end; /* its rows */
    int worker;     /* below pool_workers(): selects scratch memory */
} Band;

typedef void BandTask(void *context, Band band);
typedef struct Pool Pool;

/* With 0 threads, one for each core that the process may use. */
Pool *pool_new(int threads);
void pool_free(Pool *pool);
int pool_workers(const Pool *pool);
/* Returns when every band is done. The caller is worker 0. */
void pool_run(Pool *pool, int rows, BandTask *task, void *context);

static inline int band_count(int rows)
{
    return (rows + BAND_ROWS - 1) / BAND_ROWS;
}
