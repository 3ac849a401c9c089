/* Files of numbered pages, which are read without FFmpeg's decoders since those lack floats, stacks
 * or named channels. */
#pragma once

#include "base/input.h"
#include "formats/media/libav.h"
#include "formats/video/file_kinds.h"
#include "formats/video/request.h"

/* Starts zeroed. If `read` stays NULL, the file is an ordinary picture, and left to FFmpeg. */
typedef struct Pages Pages;
struct Pages {
    void *context;
    /* Pages come in rising order. The frame lasts until the next call. */
    bool (*read)(Pages *pages, int64_t number, AVFrame *frame);
    void (*close)(void *context);
    int64_t count;
    int orientation; /* as EXIF numbers it, or 0 */
    bool whole;      /* its floats were whole numbers in the file */
    bool embedded;   /* the page is the depth map inside a photo */
    Picture picture; /* for `read` to fill */
};

/* The input must be a file, and outlive the pages. Close them even on failure. */
bool array_pages_open(Pages *pages, Input *input, FileKind kind);
bool zip_pages_open(Pages *pages, Input *input, const ReadSettings *reading);
bool tiff_pages_open(Pages *pages, Input *input, const ReadSettings *reading);
bool exr_pages_open(Pages *pages, Input *input, const ReadSettings *reading);

bool heif_pages_open(Pages *pages, Input *input, const ReadSettings *reading);
/* Sets the orientation, and reads the GDepth in the file if that is wanted and there is any. */
bool jpeg_pages_open(Pages *pages, Input *input, const ReadSettings *reading);

/* The build leaves out those whose library it has not found. */
#define LACKING(input, library)                                                                    \
    fail("%s: needs " library ", which dcat was built without", (input)->name)
#ifdef WITHOUT_zip
#define zip_pages_open(pages, input, reading) LACKING(input, "libzip")
#endif
#ifdef WITHOUT_tiff
#define tiff_pages_open(pages, input, reading) LACKING(input, "libtiff")
#endif
#ifdef WITHOUT_heif
#define heif_pages_open(pages, input, reading) LACKING(input, "libheif")
#endif
#ifdef WITHOUT_exr
#define exr_pages_open(pages, input, reading) LACKING(input, "OpenEXR 3.1 or later")
#endif

static inline void pages_close(Pages *pages)
{
    if (pages->close)
        pages->close(pages->context);
    picture_free(&pages->picture);
}
