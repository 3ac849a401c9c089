#include "base/monitor.h"

#include <sched.h>

#include "base/system.h"

void monitor_init(Monitor *monitor)
{
    pthread_mutex_init(&monitor->lock, NULL);
    pthread_cond_init(&monitor->changed, NULL);
    monitor->changes = 0;
}

void monitor_lock(Monitor *monitor)
{
    pthread_mutex_lock(&monitor->lock);
}

void monitor_unlock(Monitor *monitor)
{
    pthread_mutex_unlock(&monitor->lock);
}

void monitor_announce(Monitor *monitor)
{
    monitor->changes++;
    pthread_cond_broadcast(&monitor->changed);
}

/* A core that has gone idle can take longer to wake than the pause between two frames lasts, above
 * all in a virtual machine. So a thread sleeps only after it has offered its core for a while. */
void monitor_await(Monitor *monitor)
{
    const unsigned seen = monitor->changes;
    monitor_unlock(monitor);
    for (const double until = seconds_now() + 0.002;
         monitor->changes == seen && seconds_now() < until;)
        sched_yield();
    monitor_lock(monitor);
    while (monitor->changes == seen)
        pthread_cond_wait(&monitor->changed, &monitor->lock);
}
