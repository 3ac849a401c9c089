#include "base/pool.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/limits.h"
#include "base/number.h"

struct Pool {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    atomic_uint changes; /* counts the starts and ends of runs */
    pthread_t threads[MAX_THREADS];
    int workers, started;
    bool closing;
    BandTask *task;
    void *context;
    int rows, next, unfinished;
};

/* The affinity mask, less what a container's CPU quota (cgroup v2) withholds. */
static int usable_cores(void)
{
    cpu_set_t set;
    int cores = sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : 1;
    FILE *file = fopen("/sys/fs/cgroup/cpu.max", "re");
    if (file) {
        char first[32], second[32];
        int quota, period;
        if (fscanf(file, "%31s %31s", first, second) == 2 && parse_int(first, &quota) &&
            parse_int(second, &period) && quota > 0 && period > 0)
            cores = min_int(cores, (quota - 1) / period + 1);
        fclose(file);
    }
    return clamp_int(cores, 1, MAX_THREADS);
}

/* This and the next two are called with the lock held. */
static void announce(Pool *pool)
{
    pool->changes++;
    pthread_cond_broadcast(&pool->changed);
}

/* A core that has gone idle can take longer to wake than the pause between two frames lasts, above
 * all in a virtual machine. So a thread sleeps only after it has offered its core for a while. */
static void await_change(Pool *pool)
{
    const unsigned seen = pool->changes;
    pthread_mutex_unlock(&pool->lock);
    for (const double until = seconds_now() + 0.002;
         pool->changes == seen && seconds_now() < until;)
        sched_yield();
    pthread_mutex_lock(&pool->lock);
    while (pool->changes == seen)
        pthread_cond_wait(&pool->changed, &pool->lock);
}

static void take_bands(Pool *pool, int worker)
{
    while (pool->next < band_count(pool->rows)) {
        const int index = pool->next++;
        const Band band = {index, index * BAND_ROWS, min_int((index + 1) * BAND_ROWS, pool->rows),
                           worker};
        pthread_mutex_unlock(&pool->lock);
        pool->task(pool->context, band);
        pthread_mutex_lock(&pool->lock);
        if (--pool->unfinished == 0)
            announce(pool);
    }
}

static void *work(void *argument)
{
    Pool *pool = argument;
    pthread_mutex_lock(&pool->lock);
    const int worker = ++pool->started;
    for (take_bands(pool, worker); !pool->closing; take_bands(pool, worker))
        await_change(pool);
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

Pool *pool_new(int threads)
{
    Pool *pool = allocate(1, sizeof *pool);
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->changed, NULL);
    const int wanted = threads ? threads : usable_cores();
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
    pthread_mutex_lock(&pool->lock);
    pool->closing = true;
    announce(pool);
    pthread_mutex_unlock(&pool->lock);
    for (int i = 1; i < pool->workers; i++)
        pthread_join(pool->threads[i], NULL);
    free(pool);
}

int pool_workers(const Pool *pool)
{
    return pool->workers;
}

void pool_run(Pool *pool, int rows, BandTask *task, void *context)
{
    pthread_mutex_lock(&pool->lock);
    pool->task = task;
    pool->context = context;
    pool->rows = rows;
    pool->next = 0;
    pool->unfinished = band_count(rows);
    announce(pool);
    take_bands(pool, 0);
    while (pool->unfinished)
        await_change(pool);
    pthread_mutex_unlock(&pool->lock);
}
