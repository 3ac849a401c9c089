#include "base/system.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/number.h"
#include "base/simd.h"

static bool vectors_allowed;

/* Before any thread can change the environment. */
__attribute__((constructor)) static void read_switch(void)
{
    const char *plain = getenv("DEPTHOPT_NO_SIMD");
    vectors_allowed = !plain || !*plain || !strcmp(plain, "0");
}

bool simd_is_allowed(void)
{
    return vectors_allowed;
}

bool simd_has_avx2(void)
{
#if HAVE_AVX2
    return vectors_allowed && __builtin_cpu_supports("avx2");
#else
    return false;
#endif
}

#if defined(__linux__) && !defined(DEPTHOPT_POSIX)

/* The affinity mask, less what a container's CPU quota (cgroup v2) withholds. */
int system_cores(void)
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
    return cores;
}

char *system_program_path(const char *argv0)
{
    char *path = realpath("/proc/self/exe", NULL);
    return path || !strchr(argv0, '/') ? path : realpath(argv0, NULL);
}

bool system_pipe(int ends[2])
{
    return pipe2(ends, O_CLOEXEC) == 0;
}

void system_widen_pipe(int descriptor)
{
    (void)fcntl(descriptor, F_SETPIPE_SZ, 1 << 20);
}

int system_memory_file(void)
{
    return memfd_create("depthopt", MFD_CLOEXEC);
}

int system_unnamed_file(const char *folder)
{
    return access("/proc/self/fd", X_OK) ? -1 : open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
}

bool system_name_file(int descriptor, const char *path)
{
    char self[48];
    snprintf(self, sizeof self, "/proc/self/fd/%d", descriptor);
    return linkat(AT_FDCWD, self, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0;
}

void system_advise_huge(void *memory, size_t size)
{
    madvise(memory, size, MADV_HUGEPAGE);
}

void system_advise_dense(void *memory, size_t size)
{
    enum { POPULATE_WRITE = 23 }; /* Linux 5.14 has it, and older C libraries lack its name */
    const size_t page = (size_t)sysconf(_SC_PAGESIZE), lead = page - (uintptr_t)memory % page;
    if (size >= 16 * page)
        madvise((char *)memory + lead, (size - lead) / page * page, POPULATE_WRITE);
}

#else

int system_cores(void)
{
    return max_int((int)sysconf(_SC_NPROCESSORS_ONLN), 1);
}

char *system_program_path(const char *argv0)
{
    return strchr(argv0, '/') ? realpath(argv0, NULL) : NULL;
}

bool system_pipe(int ends[2])
{
    return !pipe(ends) && !fcntl(ends[0], F_SETFD, FD_CLOEXEC) &&
           !fcntl(ends[1], F_SETFD, FD_CLOEXEC);
}

void system_widen_pipe(int descriptor)
{
    (void)descriptor;
}

int system_memory_file(void)
{
    return -1;
}

int system_unnamed_file(const char *folder)
{
    (void)folder;
    return -1;
}

bool system_name_file(int descriptor, const char *path)
{
    (void)descriptor, (void)path;
    return false;
}

void system_advise_huge(void *memory, size_t size)
{
    (void)memory, (void)size;
}

void system_advise_dense(void *memory, size_t size)
{
    (void)memory, (void)size;
}

#endif
