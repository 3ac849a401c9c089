/* dpsnr: PSNR and SSIM of two videos. */
#include <math.h>

#include "base/json.h"
#include "common/clip.h"
#include "common/command.h"
#include "formats/video/file_kinds.h"
#include "formats/video/series.h"
#include "measure/iv_psnr.h"
#include "measure/quality.h"

static const char *const psnr_keys[] = {"psnr_y", "psnr_u", "psnr_v"};
static const char *const pooled_keys[] = {"pooled_y", "pooled_u", "pooled_v"};

static bool per_frame, luma_only, with_iv;
static const char *map_path;

static const Option options[] = {
    {"--per-frame", NULL, "also list every frame's figures", .flag = &per_frame},
    {"--luma", NULL, "compare luma alone, whatever the chroma formats", .flag = &luma_only},
    {"--iv", NULL, "also measure IV-PSNR, which forgives small shifts", .flag = &with_iv},
    {"--map", "FILE", "also write where the videos differ, as a video or one picture",
     .text = &map_path},
    {0},
};

typedef struct {
    double psnr[3], mse[3], ssim, iv_psnr;
    int frames, identical;
} Sums;

static void add_quality(Sums *sums, Quality quality, double iv_psnr, Shape shape)
{
    for (int plane = 0; plane < plane_count(shape); plane++) {
        sums->psnr[plane] += psnr_of(quality.mse[plane], shape.bits);
        sums->mse[plane] += quality.mse[plane];
    }
    sums->ssim += quality.ssim;
    sums->iv_psnr += iv_psnr;
    sums->identical += quality.mse[0] + quality.mse[1] + quality.mse[2] == 0;
    sums->frames++;
}

static void add_means(Buffer *json, const Sums *sums, Shape shape)
{
    for (int plane = 0; plane < plane_count(shape); plane++)
        json_add_real(json, psnr_keys[plane], sums->psnr[plane] / sums->frames);
    if (with_iv)
        json_add_real(json, "iv_psnr", sums->iv_psnr / sums->frames);
    if (isnan(sums->ssim))
        buffer_printf(json, ",\"ssim\":null");
    else
        json_add_real(json, "ssim", sums->ssim / sums->frames);
    buffer_printf(json, ",\"identical\":%s", sums->identical == sums->frames ? "true" : "false");
}

static void add_pooled(Buffer *json, const Sums *sums, Shape shape)
{
    double all = 0;
    for (int plane = 0; plane < plane_count(shape); plane++) {
        const double mse = sums->mse[plane] / sums->frames;
        json_add_real(json, pooled_keys[plane], psnr_of(mse, shape.bits));
        all += mse * (double)plane_bytes(shape, plane) / (double)frame_bytes(shape);
    }
    json_add_real(json, "pooled", psnr_of(all, shape.bits));
}

typedef struct {
    VideoWriter *writer;
    bool single; /* one picture stands for all frames */
    float *squares;
    Picture picture;
} Map;

static bool open_map(Map *map, Clip *clip, Shape shape)
{
    map->single = is_picture_kind(kind_by_name(map_path)) && !is_pattern(map_path);
    map->squares = allocate((size_t)shape.width * shape.height, sizeof *map->squares);
    map->picture = picture_new((Shape){shape.width, shape.height, 8, CHROMA_400});
    map->writer = clip_create_map(clip, map_path, clip->videos[0], map->picture.shape);
    return map->writer;
}

static bool write_map(Map *map, int frames)
{
    difference_draw(&map->picture, map->squares, frames);
    return video_write(map->writer, &map->picture);
}

/* Depth in 4:2:0 has blank chroma, and is then the same video as in 4:0:0. */
static bool check_blank_chroma(const Clip *clip)
{
    for (int i = 0; i < 2; i++) {
        const Picture *frame = &clip->videos[i]->frame;
        const size_t luma = plane_bytes(frame->shape, 0), size = sample_bytes(frame->shape),
                     chroma = frame_bytes(frame->shape) - luma;
        if (chroma && (sample_value(frame, luma / size) != 1 << (frame->shape.bits - 1) ||
                       memcmp(frame->data + luma, frame->data + luma + size, chroma - size) != 0))
            return clip_same_format(clip->videos[0], clip->videos[1], true);
    }
    return true;
}

static bool one_is_grey(const Clip *clip)
{
    return (clip->videos[0]->format.shape.chroma == CHROMA_400) !=
           (clip->videos[1]->format.shape.chroma == CHROMA_400);
}

static bool measure(Clip *clip, Shape shape, Map *map, Buffer *json)
{
    Sums sums = {0};
    Next next;
    buffer_printf(json, per_frame ? "{\"per_frame\":[" : "{");
    while ((next = clip_next(clip)) == NEXT_OK) {
        if (!luma_only && one_is_grey(clip) && !check_blank_chroma(clip))
            return false;
        const Picture a = {shape, clip->videos[0]->frame.data};
        const Picture b = {shape, clip->videos[1]->frame.data};
        const Quality quality = quality_of(clip_pool(clip), &a, &b);
        const double iv_psnr = with_iv ? iv_psnr_of(clip_pool(clip), &a, &b) : 0;
        add_quality(&sums, quality, iv_psnr, shape);
        if (map_path)
            difference_add(map->squares, &a, &b);
        if (map_path && !map->single && !write_map(map, 1))
            return false;
        if (!per_frame)
            continue;
        Sums alone = {0};
        add_quality(&alone, quality, iv_psnr, shape);
        json_add_comma(json);
        buffer_printf(json, "{\"frame\":%d", clip->frame);
        add_means(json, &alone, shape);
        buffer_add_char(json, '}');
    }
    if (next == NEXT_ERROR || (map->single && !write_map(map, sums.frames)))
        return false;
    buffer_printf(json, "%s\"frames\":%d", per_frame ? "]," : "", sums.frames);
    add_means(json, &sums, shape);
    add_pooled(json, &sums, shape);
    buffer_printf(json, ",\"identical_frames\":%d}\n", sums.identical);
    return true;
}

static bool run(const CommandLine *line)
{
    Clip clip = {.settings = video_flags()};
    Buffer json = {0};
    Map map = {0};
    options_warn_unused(map_path ? "" : "--fps", "without --map");
    if (clip.settings.range >= 0)
        return fail_usage("samples are compared as they are stored, so --range does not apply; "
                          "convert them with dcat");
    VideoReader *a, *b;
    Output *output = NULL;
    const bool ok =
        clip_add(&clip, line->operands[0], ROLE_TEXTURE, &a) &&
        clip_add(&clip, line->operands[1], ROLE_TEXTURE, &b) &&
        clip_same_format(a, b, !luma_only && !one_is_grey(&clip)) &&
        (output = output_open(line->output, NULL)) &&
        (!map_path || open_map(&map, &clip, a->format.shape)) &&
        measure(&clip,
                luma_only || one_is_grey(&clip) ? luma_shape(a->format.shape) : a->format.shape,
                &map, &json) &&
        clip_finish(&clip) && output_buffer(output, &json);
    buffer_free(&json);
    clip_close(&clip);
    free(map.squares);
    picture_free(&map.picture);
    return ok;
}

const Command command = {.name = "dpsnr",
                         .usage = "[OPTION]... A B",
                         .summary = "Print the PSNR and SSIM of two videos, as JSON.",
                         .options = {options, video_options},
                         .least_operands = 2,
                         .most_operands = 2,
                         .run = run};
