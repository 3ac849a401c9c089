/* The public calls refuse wrong arguments, and a file gives its frames and times in any order. */
#include <errno.h>
#include <unistd.h>

#include "api/depthopt.h"
#include "check.h"

enum { WIDTH = 40, HEIGHT = 24, FRAMES = 9 };

static depthopt_error error;
static uint16_t words[HEIGHT][WIDTH];
static const depthopt_frame frame = {WIDTH, HEIGHT, DEPTHOPT_UINT16, words, 0};

#define REFUSED(call, text) CHECK((call) == DEPTHOPT_BAD_ARGUMENT && strstr(error.message, text))

static uint16_t distance(int64_t number, int x, int y)
{
    return (uint16_t)(number == 4 || x == y ? 0 : 900 + 31 * number + 5 * x + x * y % 7);
}

static int64_t time_of(int64_t number)
{
    return 1700000000000000 + number * number * 10001;
}

static void check_frame_arguments(void)
{
    static uint8_t bytes[2 * sizeof words];
    const size_t room = sizeof bytes;
    size_t size;
    depthopt_frame wrong = frame;
    REFUSED(depthopt_encode(NULL, "mm", "0", bytes, room, &size, &error), "frame is NULL");
    REFUSED(depthopt_encode(&frame, "mm", "0", NULL, room, &size, &error), "bytes is NULL");
    REFUSED(depthopt_encode(&frame, "mm", "0", bytes, room, NULL, &error), "size is NULL");
    REFUSED(depthopt_encode(&frame, "mm", "0", bytes, 100, &size, &error), "capacity is 100");
    REFUSED(depthopt_encode(&frame, "feet", "0", bytes, room, &size, &error), "\"feet\"");
    REFUSED(depthopt_encode(&frame, "mm", "10", bytes, room, &size, &error), "tolerance is");
    REFUSED(depthopt_encode(&frame, NULL, "1mm", bytes, room, &size, &error), "needs the unit");
    wrong.stride = WIDTH;
    REFUSED(depthopt_encode(&wrong, "mm", "0", bytes, room, &size, &error), "stride is 40");
    wrong = (depthopt_frame){-1, HEIGHT, DEPTHOPT_UINT16, words, 0};
    REFUSED(depthopt_encode(&wrong, "mm", "0", bytes, room, &size, &error), "-1x24");
    CHECK(!depthopt_encode_bound(&wrong) && !depthopt_encode_bound(NULL));
    CHECK(!depthopt_encode(&frame, NULL, "1%", bytes, room, &size, &error) && !*error.message);
    wrong.width = WIDTH / 2;
    REFUSED(depthopt_decode(bytes, size, &wrong, &error), "expected 40x24 of uint16");
    REFUSED(depthopt_inspect(bytes, size, NULL, &error), "info is NULL");
}

static void write_file(int keyint)
{
    depthopt_writer *writer;
    const depthopt_writer_options options = {keyint, (depthopt_preset)(keyint % 3), 0};
    CHECK(!depthopt_writer_open(&writer, "a.mkv", "mm", NULL, &options, &error));
    for (int number = 0; number < FRAMES; number++) {
        for (int i = 0; i < WIDTH * HEIGHT; i++)
            words[i / WIDTH][i % WIDTH] = distance(number, i % WIDTH, i / WIDTH);
        CHECK(!depthopt_writer_write(writer, &frame, time_of(number), &error));
        REFUSED(depthopt_writer_write(writer, &frame, time_of(number) - 1, &error), "before");
        REFUSED(depthopt_writer_write(writer, &(depthopt_frame){8, 8, DEPTHOPT_UINT16, words, 0},
                                      time_of(number), &error),
                "expected 40x24");
    }
    CHECK(!depthopt_writer_close(writer, &error));
}

static void read_file(void)
{
    depthopt_reader *reader;
    depthopt_info info;
    int64_t times[FRAMES];
    CHECK(!depthopt_reader_open(&reader, "a.mkv", DEPTHOPT_ONLY_TRACK, &info, &error));
    CHECK(info.frames == FRAMES && info.unit == 1000 && info.tolerance_mm == 0);
    for (int turn = 0; turn < 40; turn++) {
        const int number = pick(-1, FRAMES);
        if (number < 0 || number == FRAMES) {
            REFUSED(depthopt_reader_read(reader, number, &frame, &error), "has 9 frames");
            continue;
        }
        CHECK(!depthopt_reader_read(reader, number, &frame, &error));
        for (int i = 0; i < WIDTH * HEIGHT; i++)
            CHECK(words[i / WIDTH][i % WIDTH] == distance(number, i % WIDTH, i / WIDTH));
        CHECK(!depthopt_reader_times(reader, times, FRAMES, &error));
        CHECK(times[number] == time_of(number));
    }
    REFUSED(depthopt_reader_times(reader, times, 3, &error), "room for 3");
    depthopt_reader_close(reader);
}

static void check_file_arguments(void)
{
    depthopt_writer *writer;
    depthopt_reader *reader;
    depthopt_info info;
    REFUSED(depthopt_writer_open(&writer, "b.mkv", NULL, NULL, NULL, &error), "unit is NULL");
    REFUSED(depthopt_writer_write(NULL, &frame, 0, &error), "writer is NULL");
    REFUSED(depthopt_reader_read(NULL, 0, &frame, &error), "reader is NULL");
    REFUSED(depthopt_reader_open(&reader, "a.mkv", 1, &info, &error), "track is 1");
    CHECK(depthopt_writer_open(&writer, "no/b.mkv", "m", NULL, NULL, &error) ==
          DEPTHOPT_FILE_ERROR);
    CHECK(!writer && error.system_error == ENOENT);
    CHECK(depthopt_reader_open(&reader, "b.mkv", 0, &info, &error) == DEPTHOPT_FILE_ERROR);
    CHECK(!reader && error.system_error == ENOENT);
    CHECK(!depthopt_writer_open(&writer, "b.mkv", "m", NULL, NULL, &error));
    REFUSED(depthopt_writer_write(writer, &(depthopt_frame){8, 8, DEPTHOPT_FLOAT32, words, 0}, 0,
                                  &error),
            "tolerance");
    REFUSED(depthopt_writer_close(writer, &error), "no frame was given");
    CHECK(access("b.mkv", F_OK) != 0 && !depthopt_writer_close(NULL, &error));
}

int main(void)
{
    check_frame_arguments();
    while (next_seed(5)) {
        write_file(seed - 1);
        read_file();
    }
    check_file_arguments();
    return 0;
}
