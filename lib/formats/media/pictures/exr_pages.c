/* The channel of an EXR file that is depth. */
#include <openexr.h>
#include <unistd.h>

#include "formats/media/pictures/pages.h"

typedef struct {
    exr_context_t file;
    Input *input;
    const char *wanted;
    int parts;
} Exr;

typedef struct {
    int part, index;
    const char *name;
} Channel;

static int64_t read_bytes(exr_const_context_t file, void *context, void *to, uint64_t size,
                          uint64_t at, exr_stream_error_func_ptr_t report)
{
    (void)file, (void)report;
    return pread(((Exr *)context)->input->fd, to, size, (off_t)at);
}

static int64_t file_size(exr_const_context_t file, void *context)
{
    (void)file;
    struct stat status;
    return fstat(((Exr *)context)->input->fd, &status) == 0 ? status.st_size : -1;
}

/* The result tells the same. */
static void keep_quiet(exr_const_context_t file, exr_result_t code, const char *text)
{
    (void)file, (void)code, (void)text;
}

static bool check(const Exr *exr, exr_result_t result)
{
    if (result == EXR_ERR_FEATURE_NOT_IMPLEMENTED)
        return fail("%s: its kind of EXR compression cannot be read; save it with ZIP or PIZ",
                    exr->input->name);
    return !result || fail("%s: is cut off or damaged: %s", exr->input->name,
                           exr_get_default_error_message(result));
}

/* Counts through the channels of all parts. After the last, the name is NULL. */
static Channel channel_at(const Exr *exr, int number)
{
    const exr_attr_chlist_t *list;
    for (int part = 0; part < exr->parts && !exr_get_channels(exr->file, part, &list); part++) {
        if (number < list->num_channels)
            return (Channel){part, number, list->entries[number].name.str};
        number -= list->num_channels;
    }
    return (Channel){0};
}

/* How surely a name stands for depth. 0 is never. */
static int rank(const Exr *exr, const char *name)
{
    const char *dot = strrchr(name, '.'), *last = dot ? dot + 1 : name;
    if (exr->wanted)
        return !strcmp(name, exr->wanted);
    return !strcasecmp(last, "A")      ? 1
           : !strcasecmp(name, "Z")    ? 5
           : strcasestr(name, "depth") ? 4
           : dot                       ? 2
                                       : 3;
}

static exr_result_t decode_chunk(const Exr *exr, Channel channel, const exr_chunk_info_t *chunk,
                                 uint8_t *to, int stride)
{
    exr_decode_pipeline_t pipeline = {0};
    exr_result_t result = exr_decoding_initialize(exr->file, channel.part, chunk, &pipeline);
    /* Every channel gets room, since OpenEXR 3.1 does not always leave out those without. */
    const size_t row = (size_t)chunk->width * sizeof(float), plane = row * chunk->height;
    uint8_t *planes = allocate(pipeline.channel_count + 1, plane);
    for (int c = 0; !result && c < pipeline.channel_count; c++) {
        exr_coding_channel_info_t *info = &pipeline.channels[c];
        info->decode_to_ptr = planes + c * plane;
        info->user_data_type = EXR_PIXEL_FLOAT;
        info->user_pixel_stride = info->user_bytes_per_element = sizeof(float);
        info->user_line_stride = (int32_t)row;
    }
    if (!result &&
        !(result = exr_decoding_choose_default_routines(exr->file, channel.part, &pipeline)))
        result = exr_decoding_run(exr->file, channel.part, &pipeline);
    for (int y = 0; !result && y < chunk->height; y++)
        memcpy(to + (size_t)y * stride, planes + channel.index * plane + y * row, row);
    exr_decoding_destroy(exr->file, &pipeline);
    free(planes);
    return result;
}

static bool shape_of(const Exr *exr, exr_attr_box2i_t box, Shape *shape)
{
    *shape =
        (Shape){(int)FFMIN((int64_t)box.max.x - box.min.x + 1, INT32_MAX),
                (int)FFMIN((int64_t)box.max.y - box.min.y + 1, INT32_MAX), FLOAT_BITS, CHROMA_400};
    return check_size(*shape) || fail_at("%s", exr->input->name);
}

static bool read_data_window(const Exr *exr, Channel channel, Picture *picture)
{
    exr_attr_box2i_t box = {0};
    exr_storage_t storage = EXR_STORAGE_SCANLINE;
    exr_get_data_window(exr->file, channel.part, &box);
    exr_get_storage(exr->file, channel.part, &storage);
    if (storage != EXR_STORAGE_SCANLINE && storage != EXR_STORAGE_TILED)
        return fail("%s: is a deep EXR, with many samples a pixel; flatten it first",
                    exr->input->name);
    Shape shape;
    if (!shape_of(exr, box, &shape))
        return false;
    picture_reshape(picture, shape);
    exr_chunk_info_t chunk = {0};
    exr_result_t result = EXR_ERR_SUCCESS;
    for (int y = 0, row = 0; !result && y < shape.height; y += chunk.height, row++)
        for (int x = 0, column = 0; !result && x < shape.width; x += chunk.width, column++) {
            result =
                storage == EXR_STORAGE_TILED
                    ? exr_read_tile_chunk_info(exr->file, channel.part, column, row, 0, 0, &chunk)
                    : exr_read_scanline_chunk_info(exr->file, channel.part, box.min.y + y, &chunk);
            if (!result && (chunk.width < 1 || chunk.height < 1 || chunk.width > shape.width - x ||
                            chunk.height > shape.height - y))
                result = EXR_ERR_BAD_CHUNK_LEADER;
            if (!result)
                result = decode_chunk(exr, channel, &chunk,
                                      picture_row(picture, 0, y) + x * sizeof(float),
                                      shape.width * (int)sizeof(float));
        }
    return check(exr, result);
}

/* The picture is the display window, as it is for colour. Outside the data window it has 0. */
static bool read_channel(const Exr *exr, Channel channel, Picture *picture)
{
    exr_attr_box2i_t data = {0}, shown = {0};
    exr_get_data_window(exr->file, channel.part, &data);
    exr_get_display_window(exr->file, channel.part, &shown);
    if (!memcmp(&data, &shown, sizeof data))
        return read_data_window(exr, channel, picture);
    Picture window = {0};
    Shape shape;
    const bool ok = shape_of(exr, shown, &shape) && read_data_window(exr, channel, &window);
    if (ok)
        picture_reshape(picture, shape);
    const int left = FFMAX(data.min.x, shown.min.x), right = FFMIN(data.max.x, shown.max.x);
    for (int y = FFMAX(data.min.y, shown.min.y);
         ok && left <= right && y <= FFMIN(data.max.y, shown.max.y); y++)
        memcpy(picture_row(picture, 0, y - shown.min.y) + (left - shown.min.x) * sizeof(float),
               picture_row(&window, 0, y - data.min.y) + (left - data.min.x) * sizeof(float),
               (right - left + 1) * sizeof(float));
    picture_free(&window);
    return ok;
}

static bool is_empty(const Picture *picture)
{
    return !*picture->data &&
           !memcmp(picture->data, picture->data + 1, frame_bytes(picture->shape) - 1);
}

static bool no_choice(const Exr *exr)
{
    Buffer names = {0};
    Channel channel;
    for (int i = 0; (channel = channel_at(exr, i)).name; i++)
        buffer_printf(&names, "%s%s", i ? ", " : "", channel.name);
    error_set(
        ERROR_INPUT,
        "%s: has the channels %.300s; name the one that is depth with " SETTING("channel") "%s",
        exr->input->name, names.text ? names.text : "",
        exr->wanted ? "" : ", or give " SETTING("texture") " for colour");
    buffer_free(&names);
    return false;
}

static int best_rank(const Exr *exr)
{
    int best = 0;
    Channel channel;
    for (int i = 0; (channel = channel_at(exr, i)).name; i++)
        best = rank(exr, channel.name) > best ? rank(exr, channel.name) : best;
    return best;
}

/* Channels of the same rank must be equal or empty, as those of grey in RGB are. */
static bool read_depth(Pages *pages, int64_t number, AVFrame *frame)
{
    (void)number;
    const Exr *exr = pages->context;
    const int best = best_rank(exr);
    Picture *found = &pages->picture, other = {0};
    bool ok = best || no_choice(exr);
    Channel channel;
    for (int i = 0; ok && (channel = channel_at(exr, i)).name; i++) {
        if (rank(exr, channel.name) != best)
            continue;
        if (!found->data || is_empty(found))
            ok = read_channel(exr, channel, found);
        else if ((ok = read_channel(exr, channel, &other)) && !is_empty(&other))
            ok = (frame_bytes(other.shape) == frame_bytes(found->shape) &&
                  !memcmp(other.data, found->data, frame_bytes(other.shape))) ||
                 no_choice(exr);
    }
    picture_free(&other);
    if (ok)
        libav_wrap(frame, found);
    return ok;
}

static void close_exr(void *context)
{
    Exr *exr = context;
    exr_finish(&exr->file);
    free(exr);
}

/* OpenEXR 3.1 has no DWA in its C library. FFmpeg has, but only for Y and RGB. */
static bool needs_ffmpeg(const Exr *exr)
{
    exr_compression_t compression = EXR_COMPRESSION_NONE;
    exr_get_compression(exr->file, 0, &compression);
    return (compression == EXR_COMPRESSION_DWAA || compression == EXR_COMPRESSION_DWAB) &&
           best_rank(exr) == 3;
}

bool exr_pages_open(Pages *pages, Input *input, const ReadSettings *reading)
{
    if (!reading->depth)
        return true;
    Exr *exr = allocate(1, sizeof *exr);
    *exr = (Exr){.input = input, .wanted = reading->channel};
    *pages = (Pages){.context = exr, .close = close_exr, .count = 1};
    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.user_data = exr;
    setup.read_fn = read_bytes;
    setup.size_fn = file_size;
    setup.error_handler_fn = keep_quiet;
    if (!check(exr, exr_start_read(&exr->file, "EXR", &setup)) ||
        !check(exr, exr_get_count(exr->file, &exr->parts)))
        return false;
    pages->read = needs_ffmpeg(exr) ? NULL : read_depth;
    return true;
}
