/* Records a second of depth with its times, and then reads one frame of the file.
 *
 *     cc record.c $(pkg-config --cflags --libs depthopt) && ./a.out depth.mkv */
#include <depthopt.h>
#include <stdio.h>

enum { WIDTH = 320, HEIGHT = 240, FRAMES = 30 };

static uint16_t distances[HEIGHT][WIDTH];
static const depthopt_frame frame = {WIDTH, HEIGHT, DEPTHOPT_UINT16, distances, 0};

/* In place of a camera: a wall that comes nearer. */
static void capture(int number)
{
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            distances[y][x] = (uint16_t)(2000 + x - 20 * number);
}

static int record(const char *path, depthopt_error *error)
{
    depthopt_writer *writer;
    int failed = depthopt_writer_open(&writer, path, "mm", "0", NULL, error) != DEPTHOPT_OK;
    for (int64_t number = 0; number < FRAMES && !failed; number++) {
        capture((int)number);
        failed = depthopt_writer_write(writer, &frame, number * 33333, error) != DEPTHOPT_OK;
    }
    return depthopt_writer_close(writer, failed ? NULL : error) || failed;
}

static int show(const char *path, int number, depthopt_error *error)
{
    depthopt_reader *reader;
    depthopt_info info;
    int64_t times[FRAMES];
    const int failed = depthopt_reader_open(&reader, path, DEPTHOPT_ONLY_TRACK, &info, error) ||
                       depthopt_reader_times(reader, times, FRAMES, error) ||
                       depthopt_reader_read(reader, number, &frame, error);
    if (!failed)
        printf("at %.3f s, the corner was %.3f m away\n", (double)times[number] / 1e6,
               distances[0][0] / info.unit);
    depthopt_reader_close(reader);
    return failed;
}

int main(int argc, char **argv)
{
    depthopt_error error = {0, "usage: record FILE"};
    if (argc == 2 && !record(argv[1], &error) && !show(argv[1], 17, &error))
        return 0;
    fprintf(stderr, "%s\n", error.message);
    return 1;
}
