#include "formats/video/output_names.h"

#include <stdio.h>
#include <string.h>

#include "base/error.h"

bool has_extension(const char *path, const char *extensions)
{
    const char *dot = strrchr(path, '.');
    char word[16];
    return dot && snprintf(word, sizeof word, " %s ", dot) < (int)sizeof word &&
           strcasestr(extensions, word);
}

bool check_writable_name(const char *path)
{
    static const char others[] = " .264 .3gp .apng .av1 .avi .avif .bmp .dpx .flv .gif .h264 .h5 "
                                 ".hdf5 .hdr .heic .heif .ivf .jp2 .jxl .m2ts "
                                 ".mpeg .mpg .mts .mxf .npz .nut .obu .ogg .ogv .pam .pbm .pgm "
                                 ".ply .pnm .ppm .qoi .tga .ts .vvc .webp .wmv "
                                 ".7z .bag .bz2 .db3 .dcm .dng .e57 .fits .glb .gz .las .mat .mcap "
                                 ".obj .oni .pcd .pkl .pt .r3d .rrd "
                                 ".svo .svo2 .tar .vrs .xz .zarr .zip .zst ";
    return !has_extension(path, others) ||
           fail_usage("%s: that format is not written; name a .mp4, .mkv, .png or .y4m file, and "
                      "convert it with ffmpeg",
                      path);
}
