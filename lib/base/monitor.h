/* A lock, and a way to wait until another thread has changed what it guards. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    atomic_uint changes;
} Monitor;

void monitor_init(Monitor *monitor);
void monitor_lock(Monitor *monitor);
void monitor_unlock(Monitor *monitor);
/* These two are called with the lock held. */
void monitor_announce(Monitor *monitor);
void monitor_await(Monitor *monitor);
