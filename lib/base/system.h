/* All that is done better on Linux than POSIX allows. Elsewhere, or if DEPTHOPT_POSIX is defined,
 * each has a portable form. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <time.h>

/* The cores that this process may use; at least 1. */
int system_cores(void);
/* The path of the running program for the caller to free, or NULL if it was found in PATH. */
char *system_program_path(const char *argv0);

/* A pipe that no child inherits. */
bool system_pipe(int ends[2]);
/* If this is a pipe, lets it hold more, so that its two ends wait less for each other. */
void system_widen_pipe(int descriptor);
/* A file that has no name and needs no TMPDIR, or -1. */
int system_memory_file(void);
/* A file in this folder that has no name, and so vanishes even if the process is killed; or -1. */
int system_unnamed_file(const char *folder);
/* Gives such a file a name. */
bool system_name_file(int descriptor, const char *path);

/* Hints that a block should lie in huge pages, or that all its pages will soon be written. */
void system_advise_huge(void *memory, size_t size);
void system_advise_dense(void *memory, size_t size);

/* Since some fixed moment. */
static inline double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}
