/* libdepthopt stores a depth sensor's distances, exactly or within a tolerance: single frames in
 * memory, and clips in dpack's files. depthopt(3) is its manual.
 *
 * No call exits, prints, handles a signal or starts a thread. Threads may make calls at once, but a
 * reader or a writer serves one at a time. */
#ifndef DEPTHOPT_H
#define DEPTHOPT_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define DEPTHOPT_API __attribute__((visibility("default")))
#else
#define DEPTHOPT_API
#endif

typedef enum {
    DEPTHOPT_OK = 0,
    DEPTHOPT_BAD_ARGUMENT = 1,
    DEPTHOPT_BAD_DATA = 2, /* damaged, of another format, or not to be kept within the tolerance */
    DEPTHOPT_FILE_ERROR = 3,
    DEPTHOPT_NO_MEMORY = 4
} depthopt_status;

/* The last argument of a call that can fail. It may be NULL. */
typedef struct {
    int system_error;  /* errno, for DEPTHOPT_FILE_ERROR; else 0 */
    char message[508]; /* one line; empty after a success */
} depthopt_error;

/* The value is the size of a sample in bytes. */
typedef enum { DEPTHOPT_UINT16 = 2, DEPTHOPT_FLOAT32 = 4 } depthopt_type;

/* Pixels in the caller's memory, which need not be aligned. Calls that store them only read. */
typedef struct {
    int width, height;
    depthopt_type type;
    void *pixels;     /* the top left one */
    ptrdiff_t stride; /* bytes from a row to the next; 0 for rows without padding */
} depthopt_frame;

typedef struct {
    int width, height;
    depthopt_type type;
    int64_t frames;
    double unit; /* how many make a metre; 0 if none was given */
    /* The most that a distance has changed; the larger applies. -1 if an old file does not say. */
    double tolerance_mm, tolerance_percent;
} depthopt_info;

/* Such as "0.3.0". */
DEPTHOPT_API const char *depthopt_version(void);

/* Single frames.
 *
 * `unit` is "mm", "m", or how many make a metre, such as "5000". It may be NULL unless the
 * tolerance has a length. `tolerance` is like "10mm", "1%" or "2mm,0.5%". With "0" or NULL, every
 * bit comes back. */

/* The capacity that encoding needs. 0 if the frame's size or type is not allowed. */
DEPTHOPT_API size_t depthopt_encode_bound(const depthopt_frame *frame);
DEPTHOPT_API depthopt_status depthopt_encode(const depthopt_frame *frame, const char *unit,
                                             const char *tolerance, void *bytes, size_t capacity,
                                             size_t *size, depthopt_error *error);
/* Checks the bytes, and tells what they hold. It allocates nothing. */
DEPTHOPT_API depthopt_status depthopt_inspect(const void *bytes, size_t size, depthopt_info *info,
                                              depthopt_error *error);
/* The frame must have the size and type that depthopt_inspect() tells. After a failure, its pixels
 * mean nothing. */
DEPTHOPT_API depthopt_status depthopt_decode(const void *bytes, size_t size,
                                             const depthopt_frame *frame, depthopt_error *error);

/* Files. Times are in microseconds. All holes come back as 0, and floats need a tolerance. */

#define DEPTHOPT_NO_TIME INT64_MIN

typedef enum {
    DEPTHOPT_PRESET_MEDIUM = 0,
    DEPTHOPT_PRESET_FAST = 1,
    DEPTHOPT_PRESET_SLOW = 2
} depthopt_preset;

/* Zeros, or NULL in place of the options, give the defaults. */
typedef struct {
    int keyint; /* a key frame every so many frames; by default each is one */
    depthopt_preset preset;
    double fps; /* by default what the times say, or 25 without them */
} depthopt_writer_options;

typedef struct depthopt_writer depthopt_writer;

/* The file appears with its first frame, and can be read after each. */
DEPTHOPT_API depthopt_status depthopt_writer_open(depthopt_writer **writer, const char *path,
                                                  const char *unit, const char *tolerance,
                                                  const depthopt_writer_options *options,
                                                  depthopt_error *error);
/* Frames have the size and type of the first, and their times must not fall. After a failure other
 * than DEPTHOPT_BAD_ARGUMENT, the file keeps what it has and takes no more. */
DEPTHOPT_API depthopt_status depthopt_writer_write(depthopt_writer *writer,
                                                   const depthopt_frame *frame, int64_t time,
                                                   depthopt_error *error);
/* Adds the index. It frees the writer, which may be NULL, even if it fails. */
DEPTHOPT_API depthopt_status depthopt_writer_close(depthopt_writer *writer, depthopt_error *error);

#define DEPTHOPT_ONLY_TRACK (-1)

typedef struct depthopt_reader depthopt_reader;

/* `track` counts the video tracks from 0, for a file that has depth in several. After fork(), both
 * processes may use the reader. It can also be used after any failure. */
DEPTHOPT_API depthopt_status depthopt_reader_open(depthopt_reader **reader, const char *path,
                                                  int track, depthopt_info *info,
                                                  depthopt_error *error);
/* Reads any frame, counted from 0, into one of the file's size and type. */
DEPTHOPT_API depthopt_status depthopt_reader_read(depthopt_reader *reader, int64_t index,
                                                  const depthopt_frame *frame,
                                                  depthopt_error *error);
/* `count` must be the number of frames. This passes through the whole file, but decodes nothing. */
DEPTHOPT_API depthopt_status depthopt_reader_times(depthopt_reader *reader, int64_t *times,
                                                   size_t count, depthopt_error *error);
/* The reader may be NULL. */
DEPTHOPT_API void depthopt_reader_close(depthopt_reader *reader);

#ifdef __cplusplus
}
#endif

#endif
