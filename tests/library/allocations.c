/* Makes each allocation fail in turn, whoever asks for it. A call must then say that memory ran
 * out, or succeed without it, and leave no block and no descriptor behind. It needs glibc. */
#include <depthopt.h>
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
void *__libc_memalign(size_t alignment, size_t size);
void *__libc_realloc(void *memory, size_t size);
void __libc_free(void *memory);
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static long countdown = -1, blocks;

static bool refuses(void)
{
    if (countdown-- != 0)
        return false;
    errno = ENOMEM;
    return true;
}

void *aligned_alloc(size_t alignment, size_t size)
{
    void *memory = refuses() ? NULL : __libc_memalign(alignment, size);
    blocks += memory != NULL;
    return memory;
}

int posix_memalign(void **memory, size_t alignment, size_t size)
{
    return (*memory = aligned_alloc(alignment, size)) ? 0 : ENOMEM;
}

void *malloc(size_t size)
{
    return aligned_alloc(16, size);
}

void *calloc(size_t count, size_t size)
{
    void *memory = aligned_alloc(16, count * size);
    return memory ? memset(memory, 0, count * size) : NULL;
}

void *realloc(void *memory, size_t size)
{
    return !memory ? aligned_alloc(16, size) : refuses() ? NULL : __libc_realloc(memory, size);
}

void free(void *memory)
{
    blocks -= memory != NULL;
    __libc_free(memory);
}

enum { SIDE = 24 };

static uint16_t words[SIDE * SIDE];
static float floats[SIDE * SIDE], back[SIDE * SIDE];
static depthopt_error error;

static depthopt_status single_frame(const depthopt_frame *frame)
{
    static char bytes[2 * sizeof floats];
    size_t size;
    const depthopt_status status =
        depthopt_encode(frame, "m", "1%", bytes, sizeof bytes, &size, &error);
    return status ? status
                  : depthopt_decode(bytes, size,
                                    &(depthopt_frame){SIDE, SIDE, frame->type, back, 0}, &error);
}

static depthopt_status writing(const depthopt_frame *frame)
{
    depthopt_writer *writer;
    depthopt_status status = depthopt_writer_open(&writer, "a.mkv", "m", "1%", NULL, &error);
    for (int64_t i = 0; i < 3 && !status; i++)
        status = depthopt_writer_write(writer, frame, i * i * 1000, &error);
    const depthopt_status closed = depthopt_writer_close(writer, status ? NULL : &error);
    return status ? status : closed;
}

/* A reader that has failed still works. */
static depthopt_status reading(const depthopt_frame *frame)
{
    const depthopt_frame to = {SIDE, SIDE, frame->type, back, 0};
    depthopt_reader *reader;
    depthopt_info info;
    int64_t times[3];
    depthopt_status status = depthopt_reader_open(&reader, "a.mkv", 0, &info, &error);
    status = status ? status : depthopt_reader_times(reader, times, 3, &error);
    status = status ? status : depthopt_reader_read(reader, 1, &to, &error);
    if (reader && status && depthopt_reader_read(reader, 2, &to, NULL))
        status = DEPTHOPT_BAD_DATA;
    depthopt_reader_close(reader);
    return status;
}

static int free_descriptor(void)
{
    const int descriptor = open("/dev/null", O_RDONLY);
    close(descriptor);
    return descriptor;
}

static void fail_in_turn(const char *name, depthopt_status (*job)(const depthopt_frame *frame),
                         const depthopt_frame *frame)
{
    const int descriptor = free_descriptor();
    long refused = 0;
    for (long turn = 0;; turn++) {
        const long before = blocks;
        countdown = turn;
        const depthopt_status status = job(frame);
        const bool reached = countdown < 0;
        countdown = -1;
        if ((status && (!reached || status != DEPTHOPT_NO_MEMORY)) || blocks != before ||
            free_descriptor() != descriptor) {
            printf("%s, allocation %ld: status %d, %ld blocks left: %s\n", name, turn, (int)status,
                   blocks - before, error.message);
            exit(1);
        }
        refused += status == DEPTHOPT_NO_MEMORY;
        if (!reached)
            break;
    }
    printf("%s %ld\n", name, refused);
}

int main(void)
{
    for (int i = 0; i < SIDE * SIDE; i++) {
        words[i] = (uint16_t)(i % 11 ? 900 + i : 0);
        floats[i] = (float)words[i] / 1000;
    }
    const depthopt_frame frames[] = {{SIDE, SIDE, DEPTHOPT_UINT16, words, 0},
                                     {SIDE, SIDE, DEPTHOPT_FLOAT32, floats, 0}};
    for (int i = 0; i < 2; i++) {
        fail_in_turn("frame", single_frame, &frames[i]);
        fail_in_turn("writing", writing, &frames[i]);
        fail_in_turn("reading", reading, &frames[i]);
    }
    return 0;
}
