/* dcat: copies video, in another form if asked, with every luma sample kept. */
#include "cli/clip.h"
#include "cli/command.h"

static bool texture;
static const char *report_path;

static const Option options[] = {
    {"--texture", NULL, "the video is texture, not depth", .flag = &texture},
    {"--report", "FILE", "also write what was read as JSON", .text = &report_path},
    {0},
};

static bool write_report(Output *report, const VideoReader *video)
{
    const Shape shape = video->format.shape;
    Buffer text = {0};
    buffer_printf(&text,
                  "{\"container\":\"%s\",\"width\":%d,\"height\":%d,\"bits\":%d,\"chroma\":%d,"
                  "\"frames\":%d}\n",
                  video->format.y4m ? "y4m" : "raw", shape.width, shape.height, shape.bits,
                  (int)shape.chroma, video->frames);
    return output_and_free(report, &text);
}

static bool run(char **operands, int count)
{
    const char *path = count ? operands[0] : "-";
    const Role role = texture ? ROLE_TEXTURE : ROLE_DEPTH;
    Clip clip = {0};
    VideoReader *video;
    VideoWriter *writer = NULL;
    Output *report = NULL;
    Next next = NEXT_ERROR;
    bool ok = clip_add(&clip, path, role, &video) &&
              (writer = create_like(output_path, path, video, role)) &&
              (!report_path || (report = output_open(report_path, NULL)));
    while (ok && (next = clip_next(&clip)) == NEXT_OK)
        ok = video_write(writer, &video->frame);
    ok = ok && next == NEXT_END && (!report || write_report(report, video));
    video_writer_free(writer);
    clip_close(&clip);
    return ok;
}

int main(int argc, char **argv)
{
    (void)argc;
    static const Option *const tables[] = {options,           video_options,  video_role_options,
                                           container_options, chroma_options, NULL};
    static const Command command = {
        .name = "dcat",
        .usage = "[OPTION]... [VIDEO]",
        .summary = "Copy video between raw and Y4M, 4:0:0 and 4:2:0, without rescaling.",
        .options = tables,
        .most_operands = 1,
        .run = run,
    };
    return command_main(&command, argv);
}
