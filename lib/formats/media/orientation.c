#include "formats/media/orientation.h"

#include <libavutil/display.h>
#include <libavutil/intreadwrite.h>
#include <unistd.h>
#ifndef WITHOUT_exif
#include <libexif/exif-data.h>
#endif

#include "base/number.h"
#include "formats/media/stream_facts.h"

Turning turning_of_orientation(int orientation)
{
    const int n = orientation >= 1 && orientation <= 8 ? orientation - 1 : 0;
    return (Turning){n >= 4, n % 4 == 1 || n % 4 == 2, n % 4 >= 2};
}

int exif_orientation(int descriptor, off_t at, size_t length)
{
#ifdef WITHOUT_exif
    (void)descriptor, (void)at, (void)length;
    warn("EXIF orientation needs libexif, which dcat was built without");
    return 0;
#else
    uint8_t bytes[UINT16_MAX] = "Exif"; /* libexif wants the six bytes that JPEG has in front */
    const ssize_t got =
        pread(descriptor, bytes + 6, length < sizeof bytes - 6 ? length : sizeof bytes - 6, at);
    ExifData *data = allocated(exif_data_new());
    exif_data_load_data(data, bytes, got > 0 ? (unsigned)got + 6 : 0);
    const ExifEntry *entry = exif_content_get_entry(data->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION);
    const int orientation = entry && entry->format == EXIF_FORMAT_SHORT && entry->size >= 2
                                ? exif_get_short(entry->data, exif_data_get_byte_order(data))
                                : 0;
    exif_data_unref(data);
    return orientation;
#endif
}

int png_orientation(int descriptor)
{
    uint8_t head[8]; /* a chunk's length and name; four bytes of checksum follow its data */
    for (off_t at = 8; pread(descriptor, head, sizeof head, at) == sizeof head &&
                       memcmp(head + 4, "IEND", 4) != 0;
         at += 12 + (off_t)AV_RB32(head))
        if (!memcmp(head + 4, "eXIf", 4))
            return exif_orientation(descriptor, at + 8, AV_RB32(head));
    return 0;
}

static bool matrix_of_tag(const char *tag, int32_t matrix[9])
{
    double degrees;
    if (!tag || !parse_real(tag, &degrees))
        return false;
    av_display_rotation_set(matrix, degrees);
    return true;
}

bool stream_matrix(const AVStream *stream, int32_t matrix[9])
{
    size_t size;
    const void *found = side_data_find(stream, AV_PKT_DATA_DISPLAYMATRIX, &size);
    if (!found || size < 9 * sizeof *matrix)
        return matrix_of_tag(tag_value(stream->metadata, ROTATE_KEY), matrix);
    memcpy(matrix, found, 9 * sizeof *matrix);
    return true;
}

static Turning turning_of_matrix(const int32_t matrix[9], const char *name)
{
    if (fabs(remainder(av_display_rotation_get(matrix), 90)) > 1)
        warn("%s: its rotation of %.0f degrees is rounded to a right angle", name,
             av_display_rotation_get(matrix));
    const bool transposed = llabs(matrix[1]) > llabs(matrix[0]);
    return (Turning){transposed, matrix[transposed ? 3 : 0] < 0, matrix[transposed ? 1 : 4] < 0};
}

Turning turning_of_video(const AVStream *stream, const AVFrame *frame, const char *name)
{
    const AVFrameSideData *data =
        frame ? av_frame_get_side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX) : NULL;
    int32_t matrix[9];
    if (data)
        return turning_of_matrix((const void *)data->data, name);
    return stream_matrix(stream, matrix) ? turning_of_matrix(matrix, name) : (Turning){0};
}

/* The roll is anticlockwise, and a yaw of half a turn mirrors. */
Turning turning_of_pose(double roll, double yaw, const char *tag, const char *name)
{
    const bool mirrored = fabs(yaw) == 180;
    int32_t matrix[9];
    if (!(fabs(roll) > 0 && fabs(roll) <= 180) && !mirrored)
        return matrix_of_tag(tag, matrix) ? turning_of_matrix(matrix, name) : (Turning){0};
    av_display_rotation_set(matrix, fabs(roll) <= 180 ? (mirrored ? roll : -roll) : 0);
    av_display_matrix_flip(matrix, mirrored, 0);
    return turning_of_matrix(matrix, name);
}
