#include "formats/media/codec_choice.h"

static CodecChoice planar(const char *encoder, const char *options, Shape shape, int bits,
                          Chroma chroma)
{
    shape.bits = bits;
    shape.chroma = chroma;
    return (CodecChoice){encoder, options, bits, libav_format(shape), false};
}

static CodecChoice for_depth(FileKind kind, Shape shape)
{
    const int bits = shape.bits, whole = bits == 8 ? 8 : 16;
    const CodecChoice png = {"png", "", whole, bits == 8 ? AV_PIX_FMT_GRAY8 : AV_PIX_FMT_GRAY16BE,
                             false};
    if (bits == FLOAT_BITS && kind < KIND_EXR)
        return (CodecChoice){.format = AV_PIX_FMT_NONE};
    switch (kind) {
    case KIND_MP4:
    case KIND_MOV:
        return bits == 8 || bits == 10
                   ? planar("libx264", "qp=0,preset=veryfast", shape, bits, CHROMA_400)
                   : png;
    case KIND_MATROSKA:
        return planar(NULL, "", shape, bits <= 10 || bits == 12 ? bits : 16, CHROMA_400);
    case KIND_WEBM:
        return bits > 12 || bits % 2
                   ? (CodecChoice){.format = AV_PIX_FMT_NONE}
                   : planar("libvpx-vp9", "lossless=1,cpu-used=4", shape, bits, CHROMA_420);
    case KIND_PNG:
        return png;
    case KIND_TIFF:
        return planar("tiff", "compression_algo=deflate", shape, whole, CHROMA_400);
    case KIND_EXR:
        return planar("exr", "compression=zip16", shape, FLOAT_BITS, CHROMA_400);
    case KIND_PFM:
    case KIND_NPY:
        return planar(NULL, "", shape, kind == KIND_PFM || bits == FLOAT_BITS ? FLOAT_BITS : whole,
                      CHROMA_400);
    default:
        return (CodecChoice){.format = AV_PIX_FMT_NONE};
    }
}

/* Phones play only 4:2:0, which needs an even size. Stereo is for watching, and so is padded to
 * that; any other view keeps its size. */
static CodecChoice for_h264(const char *name, Shape shape, int eyes)
{
    static const char *const options[] = {
        [EYES_ONE] = "crf=17,preset=fast",
        [EYES_BESIDE] = "crf=17,preset=fast,x264-params=frame-packing=3",
        [EYES_ABOVE] = "crf=17,preset=fast,x264-params=frame-packing=4"};
    const bool odd = shape.width % 2 || shape.height % 2;
    CodecChoice choice = planar("libx264", options[eyes], shape, shape.bits > 8 ? 10 : 8,
                                odd && !eyes ? CHROMA_444 : CHROMA_420);
    choice.even = eyes;
    if (odd && !eyes)
        warn("%s: the odd size %dx%d needs 4:4:4, which few phones play", name, shape.width,
             shape.height);
    if (eyes && (shape.width > 4096 || shape.height > 2304 || shape.bits > 8))
        warn("%s: few phones play H.264 of over 4096x2304 or 8 bits; " SETTING(
                 "stereo") " half-sbs is smaller",
             name);
    return choice;
}

static CodecChoice for_texture(const char *name, Shape shape, int eyes)
{
    const FileKind kind = kind_by_name(name);
    const bool deep = shape.bits > 8;
    if (kind <= KIND_MATROSKA)
        return for_h264(name, shape, eyes);
    if (kind == KIND_WEBM)
        return planar("libvpx-vp9", "crf=20,b=0,cpu-used=4,row-mt=1", shape, deep ? 10 : 8,
                      CHROMA_420);
    if (kind == KIND_JPEG)
        return (CodecChoice){"mjpeg", "qmin=2,qmax=2", 8, AV_PIX_FMT_YUVJ420P, false};
    if (shape.chroma == CHROMA_400)
        return for_depth(kind, shape);
    if (kind == KIND_PNG || kind == KIND_TIFF)
        return (CodecChoice){kind == KIND_PNG ? "png" : "tiff", "", 8,
                             !deep              ? AV_PIX_FMT_RGB24
                             : kind == KIND_PNG ? AV_PIX_FMT_RGB48BE
                                                : AV_PIX_FMT_RGB48LE,
                             false};
    return (CodecChoice){"exr", "compression=zip16", 8,
                         kind == KIND_EXR ? AV_PIX_FMT_GBRPF32LE : AV_PIX_FMT_NONE, false};
}

bool choose_codec(const char *name, Shape shape, const WriteSettings *request, CodecChoice *choice)
{
    const bool depth = request->depth;
    *choice =
        depth ? for_depth(kind_by_name(name), shape) : for_texture(name, shape, request->eyes);
    if (choice->format != AV_PIX_FMT_NONE)
        return true;
    if (shape.bits == FLOAT_BITS)
        return fail_usage("%s: cannot hold floats; name a .npy, .pfm or .exr file", name);
    return depth ? fail_usage(
                       "%s: cannot hold depth of %d bits without loss; name a .mkv or .png file",
                       name, shape.bits)
                 : fail_usage("%s: cannot hold colour; name a .mp4 or .png file", name);
}
