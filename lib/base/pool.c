#include "base/pool.h"

#include <pthread.h>

#include "base/limits.h"
#include "base/monitor.h"
#include "base/number.h"
#include "base/system.h"

struct Pool {
    Monitor monitor; /* announces the starts and ends of runs */
    pthread_t threads[MAX_THREADS];
    int workers, started;
    bool closing;
    BandTask *task;
    void *context;
    int rows, next, unfinished;
};

/* Called with the lock held. */
static void take_bands(Pool *pool, int worker)
{
    while (pool->next < band_count(pool->rows)) {
        const int index = pool->next++;
        const Band band = {index, index * BAND_ROWS, min_int((index + 1) * BAND_ROWS, pool->rows),
                           worker};
        monitor_unlock(&pool->monitor);
        pool->task(pool->context, band);
        monitor_lock(&pool->monitor);
        if (--pool->unfinished == 0)
            monitor_announce(&pool->monitor);
    }
}

static void *work(void *argument)
{
    Pool *pool = argument;
    monitor_lock(&pool->monitor);
    const int worker = ++pool->started;
    for (take_bands(pool, worker); !pool->closing; take_bands(pool, worker))
        monitor_await(&pool->monitor);
    monitor_unlock(&pool->monitor);
    return NULL;
}

Pool *pool_new(int threads)
{
    Pool *pool = allocate(1, sizeof *pool);
    monitor_init(&pool->monitor);
    const int wanted = min_int(threads > 0 ? threads : system_cores(), MAX_THREADS);
    /* A thread that the system refuses only costs speed. */
    for (pool->workers = 1; pool->workers < wanted; pool->workers++)
        if (pthread_create(&pool->threads[pool->workers], NULL, work, pool) != 0)
            break;
    return pool;
}

void pool_free(Pool *pool)
{
    if (!pool)
        return;
    monitor_lock(&pool->monitor);
    pool->closing = true;
    monitor_announce(&pool->monitor);
    monitor_unlock(&pool->monitor);
    for (int i = 1; i < pool->workers; i++)
        pthread_join(pool->threads[i], NULL);
    release(pool);
}

int pool_workers(const Pool *pool)
{
    return pool->workers;
}

void pool_run(Pool *pool, int rows, BandTask *task, void *context)
{
    monitor_lock(&pool->monitor);
    pool->task = task;
    pool->context = context;
    pool->rows = rows;
    pool->next = 0;
    pool->unfinished = band_count(rows);
    monitor_announce(&pool->monitor);
    take_bands(pool, 0);
    while (pool->unfinished)
        monitor_await(&pool->monitor);
    monitor_unlock(&pool->monitor);
}
