#include "formats/video/file_kinds.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"

FileKind kind_by_name(const char *path)
{
    static const struct {
        const char *extension;
        FileKind kind;
    } names[] = {{".hevc", KIND_STREAM}, {".h265", KIND_STREAM},  {".265", KIND_STREAM},
                 {".h264", KIND_STREAM}, {".264", KIND_STREAM},   {".obu", KIND_STREAM},
                 {".ivf", KIND_STREAM},  {".mp4", KIND_MP4},      {".m4v", KIND_MP4},
                 {".mov", KIND_MOV},     {".mkv", KIND_MATROSKA}, {".webm", KIND_WEBM},
                 {".png", KIND_PNG},     {".jpg", KIND_JPEG},     {".jpeg", KIND_JPEG},
                 {".tif", KIND_TIFF},    {".tiff", KIND_TIFF},    {".exr", KIND_EXR},
                 {".pfm", KIND_PFM},     {".npy", KIND_NPY}};
    const char *dot = strrchr(path, '.');
    for (int i = 0; dot && i < COUNT(names); i++)
        if (!strcasecmp(dot, names[i].extension))
            return names[i].kind;
    return KIND_PLAIN;
}

FileKind input_kind_by_name(const char *path)
{
    static const struct {
        const char *extension;
        FileKind kind;
    } names[] = {{".ts", KIND_TS},   {".m2ts", KIND_TS},   {".mts", KIND_TS},
                 {".npz", KIND_NPZ}, {".pgm", KIND_PGM},   {".pnm", KIND_PGM},
                 {".ppm", KIND_PPM}, {".heic", KIND_HEIF}, {".heif", KIND_HEIF}};
    const char *dot = strrchr(path, '.');
    for (int i = 0; dot && i < COUNT(names); i++)
        if (!strcasecmp(dot, names[i].extension))
            return names[i].kind;
    return kind_by_name(path);
}

/* Flat raw video has the sync byte everywhere, and a packet has not. */
static bool has_packets(const Input *input, size_t lead)
{
    for (size_t i = 0; i < 3; i++)
        if (!input_holds(input, lead + i * (188 + lead), "G", 1))
            return false;
    return !input_holds(input, lead, "GGG", 3);
}

/* WIDTH&HEIGHT&CHANNELS& */
static bool has_colmap_header(const Input *input)
{
    size_t at = 0;
    for (int i = 0; i < 3; i++) {
        const size_t first = at;
        while (at < input_buffered(input) && at - first < 9 &&
               isdigit(input->buffer[input->start + at]))
            at++;
        if (at == first || !input_holds(input, at++, "&", 1))
            return false;
    }
    return true;
}

const char *foreign_format(const Input *input, bool may_be_raw)
{
    static const struct {
        const char *bytes;
        size_t at;
        const char *name;
    } signatures[] = {
        {"GIF87a", 0, "a GIF picture"},
        {"GIF89a", 0, "a GIF picture"},
        {"WEBPVP8", 8, "a WebP picture"},
        {"\x89HDF\r\n", 0, "an HDF5 file"},
        {"#ROSBAG", 0, "a ROS bag"},
        {"\x89MCAP0", 0, "an MCAP recording"},
        {"SQLite format", 0, "an SQLite database, such as a ROS 2 bag"},
        {"MATLAB ", 0, "a MATLAB file"},
        {"\x0cJXL \r\n", 3, "a JPEG XL picture"},
        {"\xff\x0a", 0, "a JPEG XL picture"},
        {"\x0cjP  \r\n", 3, "a JPEG 2000 picture"},
        {"\xff\x4f\xff\x51", 0, "a JPEG 2000 picture"},
        {"#?RADIANCE", 0, "a Radiance HDR picture"},
        {"SDPX", 0, "a DPX picture"},
        {"XPDS", 0, "a DPX picture"},
        {"8BPS", 0, "a Photoshop file"},
        {"qoif", 0, "a QOI picture"},
        {"BM", 0, "a BMP picture"},
        {"P7\n", 0, "a Netpbm PAM picture"},
        {"P2\n", 0, "a PGM picture in text form"},
        {"P3\n", 0, "a PPM picture in text form"},
        {"P4\n", 0, "a Netpbm bitmap"},
        {"SIMPLE  =", 0, "a FITS file"},
        {"DICM", 128, "a DICOM file"},
        {"ply\n", 0, "a PLY mesh or point cloud"},
        {"# .PCD", 0, "a PCD point cloud"},
        {"FLV\1", 0, "a Flash video (FLV)"},
        {"OggS", 0, "an Ogg file"},
        {"\x06\x0e\x2b\x34\x02\x05", 0, "an MXF video"},
        {"\x30\x26\xb2\x75\x8e\x66", 0, "a Windows Media video (ASF, WMV)"},
        {"nut/multi", 0, "a NUT video"},
        {"WAVEfmt", 8, "a WAV sound"},
        {"%PDF-", 0, "a PDF document"},
        {"\x1f\x8b\x08", 0, "a gzip archive"},
        {"\x28\xb5\x2f\xfd", 0, "a Zstandard archive"},
        {"\3757zXZ", 0, "an xz archive"},
        {"ustar", 257, "a tar archive"},
    };
    for (int i = 0; i < COUNT(signatures); i++) {
        const size_t length = strlen(signatures[i].bytes);
        if ((length >= 6 || !may_be_raw) &&
            input_holds(input, signatures[i].at, signatures[i].bytes, length))
            return signatures[i].name;
    }
    return !may_be_raw && input_holds(input, 0, "\0\0\1\xba", 4) ? "an MPEG program stream" : NULL;
}

enum { ROS_LEAD = 12 };

int png_lead(const Input *input)
{
    return input_holds(input, ROS_LEAD, "\x89PNG\r\n", 6) ? ROS_LEAD : 0;
}

/* Before floats stand the two terms of their quantisation, which follow from a distance in metres.
 * Before millimetres, those bytes are left as they happened to be. */
bool check_png_lead(const Input *input)
{
    float terms[2] = {0};
    if (png_lead(input))
        memcpy(terms, input->buffer + input->start + 4, sizeof terms);
    const float farthest = terms[0] / (1 - terms[1]);
    return !(terms[0] >= 2 && terms[1] <= 0 && farthest > 0.01F && farthest < 1e5F) ||
           fail("%s: is ROS's compressedDepth of floats, in which a sample v stands for %g / (v + "
                "%g) metres; decode it with ROS, or by that formula",
                input->name, terms[0], -terms[1]);
}

FileKind kind_by_content(const Input *input, bool may_be_raw)
{
    static const struct {
        const char *bytes;
        size_t at, length;
        FileKind kind;
        bool sure;
    } signatures[] = {
        {"\x89PNG\r\n", 0, 6, KIND_PNG, true},
        {"\x89PNG\r\n", ROS_LEAD, 6, KIND_PNG, false},
        {"\x93NUMPY", 0, 6, KIND_NPY, true},
        {"\x1a\x45\xdf\xa3", 0, 4, KIND_MATROSKA, true},
        {"ftyphei", 4, 7, KIND_HEIF, true},
        {"ftypmif1", 4, 8, KIND_HEIF, true},
        {"ftyp", 4, 4, KIND_MP4, true},
        {"moov", 4, 4, KIND_MOV, false},
        {"mdat", 4, 4, KIND_MOV, false},
        {"wide", 4, 4, KIND_MOV, false},
        {"AVI ", 8, 4, KIND_AVI, false},
        {"\xff\xd8\xff", 0, 3, KIND_JPEG, false},
        {"II*\0", 0, 4, KIND_TIFF, false},
        {"MM\0*", 0, 4, KIND_TIFF, false},
        {"\x76\x2f\x31\x01", 0, 4, KIND_EXR, false},
        {"Pf", 0, 2, KIND_PFM, false},
        {"PF", 0, 2, KIND_PFM, false},
        {"II+\0", 0, 4, KIND_TIFF, false},
        {"MM\0+", 0, 4, KIND_TIFF, false},
        {"PK\3\4", 0, 4, KIND_NPZ, false},
        {"P5", 0, 2, KIND_PGM, false},
        {"P6", 0, 2, KIND_PPM, false},
        {"DKIF", 0, 4, KIND_STREAM, false},
        {"\0\0\0\1", 0, 4, KIND_STREAM, false},
        {"\0\0\1", 0, 3, KIND_STREAM, false},
        {"\x12\0\x0a", 0, 3, KIND_STREAM, false},
    };
    if (!may_be_raw && (has_packets(input, 0) || has_packets(input, 4)))
        return KIND_TS;
    if (!may_be_raw && has_colmap_header(input))
        return KIND_COLMAP;
    for (int i = 0; i < COUNT(signatures); i++)
        if ((signatures[i].sure || !may_be_raw) &&
            input_holds(input, signatures[i].at, signatures[i].bytes, signatures[i].length))
            return signatures[i].kind;
    return KIND_PLAIN;
}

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
