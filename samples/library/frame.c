/* Stores one frame of millimetres in memory, each within 5 mm, and reads it back.
 *
 *     cc frame.c $(pkg-config --cflags --libs depthopt) */
#include <depthopt.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 640, HEIGHT = 480 };

static uint16_t distances[HEIGHT][WIDTH], back[HEIGHT][WIDTH];

int main(void)
{
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            distances[y][x] = (uint16_t)(3000 - 4 * y + x / 8);

    const depthopt_frame frame = {WIDTH, HEIGHT, DEPTHOPT_UINT16, distances, 0};
    const depthopt_frame copy = {WIDTH, HEIGHT, DEPTHOPT_UINT16, back, 0};
    const size_t capacity = depthopt_encode_bound(&frame);
    void *bytes = malloc(capacity);
    size_t size;
    depthopt_error error;
    const int failed = depthopt_encode(&frame, "mm", "5mm", bytes, capacity, &size, &error) ||
                       depthopt_decode(bytes, size, &copy, &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    else
        printf("%zu bytes; %d mm came back as %d mm\n", size, distances[240][320], back[240][320]);
    free(bytes);
    return failed;
}
