#include "video/file_kinds.h"

#include <string.h>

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

FileKind kind_by_content(const Input *input, bool may_be_raw)
{
    static const struct {
        const char *bytes;
        size_t at, length;
        FileKind kind;
        bool sure;
    } signatures[] = {
        {"\x89PNG\r\n", 0, 6, KIND_PNG, true},
        {"\x93NUMPY", 0, 6, KIND_NPY, true},
        {"\x1a\x45\xdf\xa3", 0, 4, KIND_MATROSKA, true},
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
        {"DKIF", 0, 4, KIND_STREAM, false},
        {"\0\0\0\1", 0, 4, KIND_STREAM, false},
        {"\0\0\1", 0, 3, KIND_STREAM, false},
        {"\x12\0\x0a", 0, 3, KIND_STREAM, false},
    };
    for (int i = 0; i < COUNT(signatures); i++)
        if ((signatures[i].sure || !may_be_raw) &&
            input_buffered(input) >= signatures[i].at + signatures[i].length &&
            !memcmp(input->buffer + input->start + signatures[i].at, signatures[i].bytes,
                    signatures[i].length))
            return signatures[i].kind;
    return KIND_PLAIN;
}
