/* TIFF: stacks, and samples of any type. */
#include <tiffio.h>
#include <unistd.h>

#include "base/number.h"
#include "formats/media/pictures/pages.h"
#include "formats/video/array.h"

typedef struct {
    TIFF *file;
    const char *name;
    int64_t page;  /* the current one */
    int data_bits; /* from this depth on, samples are data, which no tag inverts */
    uint32_t *colours;
} Tiff;

/* libtiff's first complaint. Before version 4.5, its handler serves all files. */
static char complaint[200];

__attribute__((format(printf, 2, 0))) static void take_error(const char *module, const char *format,
                                                             va_list arguments)
{
    (void)module;
    if (!*complaint)
        vsnprintf(complaint, sizeof complaint, format, arguments);
}

static bool damaged(const Tiff *tiff)
{
    return fail("%s: is cut off or damaged: %s", tiff->name, complaint);
}

static int field(const Tiff *tiff, uint32_t tag)
{
    uint16_t value = 0;
    TIFFGetFieldDefaulted(tiff->file, tag, &value);
    return value;
}

static int long_field(const Tiff *tiff, uint32_t tag)
{
    uint32_t value = 0;
    TIFFGetFieldDefaulted(tiff->file, tag, &value);
    return value > INT32_MAX ? INT32_MAX : (int)value;
}

static bool is_preview(const Tiff *tiff)
{
    return long_field(tiff, TIFFTAG_SUBFILETYPE) & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK);
}

static bool next_page(Tiff *tiff)
{
    while (TIFFReadDirectory(tiff->file))
        if (!is_preview(tiff))
            return true;
    return false;
}

/* A preview is a page only if the file has nothing else. */
static bool first_page(Tiff *tiff)
{
    return TIFFSetDirectory(tiff->file, 0) &&
           (!is_preview(tiff) || next_page(tiff) || TIFFSetDirectory(tiff->file, 0));
}

/* Whether the page is plain numbers: grey, or deep RGB in a stack, which may be grey too. */
static bool holds_numbers(const Tiff *tiff, bool stack)
{
    const int bits = field(tiff, TIFFTAG_BITSPERSAMPLE),
              samples = field(tiff, TIFFTAG_SAMPLESPERPIXEL);
    if (bits != 8 && bits != 16 && bits != 32 && bits != 64)
        return false;
    const int photometric = field(tiff, TIFFTAG_PHOTOMETRIC);
    const bool as_stored = photometric == PHOTOMETRIC_MINISBLACK ||
                           (photometric == PHOTOMETRIC_MINISWHITE && bits >= tiff->data_bits);
    return samples == 1 ? as_stored || bits > 16
                        : samples == 3 && (bits > 16 || (stack && bits > 8));
}

/* Strips are tiles as wide as the page. Planes that are stored apart are woven together. */
static bool read_tiles(const Tiff *tiff, const ArrayLayout *layout, uint8_t *stored)
{
    TIFF *file = tiff->file;
    const bool tiled = TIFFIsTiled(file),
               apart = field(tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
    const int width = layout->shape.width, height = layout->shape.height;
    const int across = tiled ? long_field(tiff, TIFFTAG_TILEWIDTH) : width,
              down = tiled ? long_field(tiff, TIFFTAG_TILELENGTH)
                           : min_int(height, long_field(tiff, TIFFTAG_ROWSPERSTRIP));
    if (!check_size((Shape){.width = across, .height = down}))
        return fail_at("%s: tiles", tiff->name);
    const size_t pixel = (size_t)layout->size * layout->channels,
                 step = apart ? (size_t)layout->size : pixel;
    const tmsize_t room = (tmsize_t)(step * across * down);
    uint8_t *tile = allocate(room, 1);
    bool ok = true;
    uint32_t index = 0;
    for (size_t offset = 0; offset < pixel; offset += step)
        for (int top = 0; ok && top < height; top += down)
            for (int left = 0; ok && left < width; left += across) {
                ok = (tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(file, index++, tile,
                                                                          room) > 0;
                for (size_t y = 0; y < (size_t)min_int(down, height - top); y++)
                    for (size_t x = 0; x < (size_t)min_int(across, width - left); x++)
                        memcpy(stored + ((top + y) * width + left + x) * pixel + offset,
                               tile + (y * across + x) * step, step);
            }
    free(tile);
    return ok || damaged(tiff);
}

static bool read_numbers(Pages *pages, Shape size, AVFrame *frame)
{
    const Tiff *tiff = pages->context;
    const int type = field(tiff, TIFFTAG_SAMPLEFORMAT);
    ArrayLayout layout = {.type = (char)(type == SAMPLEFORMAT_IEEEFP ? 'f'
                                         : type == SAMPLEFORMAT_INT  ? 'i'
                                                                     : 'u'),
                          .size = field(tiff, TIFFTAG_BITSPERSAMPLE) / 8,
                          .channels = field(tiff, TIFFTAG_SAMPLESPERPIXEL)};
    if (type > SAMPLEFORMAT_VOID || (layout.type == 'f' && layout.size == 1))
        return fail("%s: holds TIFF's sample format %d, expected whole numbers or floats",
                    tiff->name, type);
    layout.shape = array_shape(&layout, size.width, size.height);
    pages->whole = layout.shape.bits == FLOAT_BITS && layout.type != 'f';
    picture_reshape(&pages->picture, layout.shape);
    libav_wrap(frame, &pages->picture);
    uint8_t *stored = allocate(array_bytes(&layout), 1);
    const bool ok = read_tiles(tiff, &layout, stored) &&
                    (array_convert(&layout, stored, &pages->picture) || fail_at("%s", tiff->name));
    free(stored);
    return ok;
}

static bool read_colours(Tiff *tiff, Shape size, AVFrame *frame)
{
    const int bits = field(tiff, TIFFTAG_BITSPERSAMPLE);
    if (bits > 8)
        return fail("%s: is a TIFF of %d samples of %d bits that cannot be read; save it as grey",
                    tiff->name, field(tiff, TIFFTAG_SAMPLESPERPIXEL), bits);
    free(tiff->colours);
    /* swscale reads a little beyond a row. */
    tiff->colours = allocate((size_t)size.width * size.height + 16, sizeof *tiff->colours);
    frame->width = size.width;
    frame->height = size.height;
    frame->format = AV_PIX_FMT_BGR32;
    frame->data[0] = (uint8_t *)tiff->colours;
    frame->linesize[0] = size.width * (int)sizeof *tiff->colours;
    return TIFFReadRGBAImageOriented(tiff->file, size.width, size.height, tiff->colours,
                                     field(tiff, TIFFTAG_ORIENTATION), 1) ||
           damaged(tiff);
}

static bool read_page(Pages *pages, int64_t number, AVFrame *frame)
{
    Tiff *tiff = pages->context;
    for (; tiff->page < number; tiff->page++)
        if (!next_page(tiff))
            return damaged(tiff);
    const Shape size = {.width = long_field(tiff, TIFFTAG_IMAGEWIDTH),
                        .height = long_field(tiff, TIFFTAG_IMAGELENGTH)};
    pages->orientation = field(tiff, TIFFTAG_ORIENTATION);
    if (!check_size(size))
        return fail_at("%s", tiff->name);
    return holds_numbers(tiff, true) ? read_numbers(pages, size, frame)
                                     : read_colours(tiff, size, frame);
}

static void close_tiff(void *context)
{
    Tiff *tiff = context;
    if (tiff->file)
        TIFFCleanup(tiff->file); /* leaves the descriptor open */
    free(tiff->colours);
    free(tiff);
}

bool tiff_pages_open(Pages *pages, Input *input, const ReadSettings *reading)
{
    Tiff *tiff = allocate(1, sizeof *tiff);
    tiff->name = input->name;
    tiff->data_bits = reading->distances ? 8 : reading->depth ? 16 : 32;
    *pages = (Pages){.context = tiff, .close = close_tiff, .count = 1};
    *complaint = '\0';
    TIFFSetErrorHandler(take_error);
    TIFFSetWarningHandler(NULL);
    lseek(input->fd, 0, SEEK_SET);
    tiff->file = TIFFFdOpen(input->fd, "TIFF", "rm");
    if (!tiff->file || !first_page(tiff))
        return damaged(tiff);
    bool more;
    while ((more = !TIFFLastDirectory(tiff->file)) && next_page(tiff))
        pages->count++;
    if ((more && *complaint) || !first_page(tiff))
        return damaged(tiff);
    pages->orientation = field(tiff, TIFFTAG_ORIENTATION);
    if (pages->count > 1 || TIFFCurrentDirectory(tiff->file) || holds_numbers(tiff, false) ||
        TIFFIsBigTIFF(tiff->file) ||
        ((TIFFIsTiled(tiff->file) || field(tiff, TIFFTAG_COMPRESSION) == COMPRESSION_JPEG)))
        pages->read = read_page;
    return true;
}
