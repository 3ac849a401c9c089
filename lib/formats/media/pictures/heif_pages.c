/* HEIC: its picture, or the depth map that a phone has put beside that. */
#include <libheif/heif.h>

#include "convert/levels.h"
#include "formats/media/pictures/pages.h"

typedef struct {
    const char *name;
    Buffer bytes;
    struct heif_context *file;
    struct heif_image_handle *photo, *depth;
    struct heif_image *image;
    double planes[2]; /* near and far, if the samples are linear in distance; or else 0 */
} Heif;

static bool check(const Heif *heif, struct heif_error error)
{
    return error.code == heif_error_Ok ||
           fail("%s: is cut off, damaged or cannot be decoded: %s", heif->name, error.message);
}

static bool read_depth(Pages *pages, Heif *heif, AVFrame *frame)
{
    if (!check(heif, heif_decode_image(heif->depth, &heif->image, heif_colorspace_undefined,
                                       heif_chroma_undefined, NULL)))
        return false;
    const enum heif_channel channel =
        heif_image_has_channel(heif->image, heif_channel_Y) ? heif_channel_Y : heif_channel_G;
    const Shape shape = {heif_image_get_width(heif->image, channel),
                         heif_image_get_height(heif->image, channel),
                         heif_image_get_bits_per_pixel_range(heif->image, channel), CHROMA_400};
    int stride;
    const uint8_t *rows = heif_image_get_plane_readonly(heif->image, channel, &stride);
    if (!rows || libav_format(shape) == AV_PIX_FMT_NONE || !check_size(shape))
        return fail("%s: its depth map has a form that cannot be read", heif->name);
    picture_reshape(&pages->picture, shape);
    for (int y = 0; y < shape.height; y++)
        memcpy(picture_row(&pages->picture, 0, y), rows + (ptrdiff_t)y * stride,
               shape.width * sample_bytes(shape));
    if (heif->planes[0] > 0)
        levels_from_ramp(&pages->picture, heif->planes[0], heif->planes[1]);
    libav_wrap(frame, &pages->picture);
    return true;
}

static bool read_heif(Pages *pages, int64_t number, AVFrame *frame)
{
    Heif *heif = pages->context;
    (void)number;
    if (heif->depth)
        return read_depth(pages, heif, frame);
    if (!check(heif, heif_decode_image(heif->photo, &heif->image, heif_colorspace_RGB,
                                       heif_chroma_interleaved_RGB, NULL)))
        return false;
    frame->format = heif_image_get_bits_per_pixel_range(heif->image, heif_channel_interleaved) > 8
                        ? AV_PIX_FMT_NONE
                        : AV_PIX_FMT_RGB24;
    frame->width = heif_image_get_width(heif->image, heif_channel_interleaved);
    frame->height = heif_image_get_height(heif->image, heif_channel_interleaved);
    frame->data[0] =
        heif_image_get_plane(heif->image, heif_channel_interleaved, &frame->linesize[0]);
    return frame->format == AV_PIX_FMT_RGB24 ||
           fail("%s: its picture has a form that cannot be read", heif->name);
}

static void close_heif(void *context)
{
    Heif *heif = context;
    heif_image_release(heif->image);
    heif_image_handle_release(heif->depth);
    heif_image_handle_release(heif->photo);
    heif_context_free(heif->file);
    buffer_free(&heif->bytes);
    free(heif);
}

static bool find_depth(Heif *heif)
{
    heif_item_id id;
    const struct heif_depth_representation_info *info = NULL;
    if (!heif_image_handle_get_list_of_depth_image_IDs(heif->photo, &id, 1))
        return true;
    if (!check(heif, heif_image_handle_get_depth_image_handle(heif->photo, id, &heif->depth)))
        return false;
    if (!heif_image_handle_get_depth_image_representation_info(heif->depth, id, &info))
        return true;
    const bool linear = info->depth_representation_type == heif_depth_representation_type_uniform_Z;
    if (linear && info->has_z_near && info->has_z_far && info->z_near > 0 &&
        info->z_far > info->z_near)
        memcpy(heif->planes, (double[]){info->z_near, info->z_far}, sizeof heif->planes);
    heif_depth_representation_info_free(info);
    return !linear || heif->planes[0] > 0 ||
           fail("%s: its depth map holds distances, but not their range", heif->name);
}

bool heif_pages_open(Pages *pages, Input *input, const ReadSettings *reading)
{
    Heif *heif = allocate(1, sizeof *heif);
    *heif = (Heif){.name = input->name, .file = allocated(heif_context_alloc())};
    *pages = (Pages){.context = heif, .read = read_heif, .close = close_heif, .count = 1};
    const size_t size = (size_t)input->unread + input_buffered(input);
    const bool ok = input_read(input, buffer_room(&heif->bytes, size), size, &heif->bytes.length) &&
                    check(heif, heif_context_read_from_memory_without_copy(
                                    heif->file, heif->bytes.text, heif->bytes.length, NULL)) &&
                    check(heif, heif_context_get_primary_image_handle(heif->file, &heif->photo)) &&
                    (check_size((Shape){.width = heif_image_handle_get_width(heif->photo),
                                        .height = heif_image_handle_get_height(heif->photo)}) ||
                     fail_at("%s", input->name)) &&
                    (!reading->depth || find_depth(heif));
    pages->embedded = heif->depth;
    return ok;
}
