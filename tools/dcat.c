/* dcat: copies video, in another form if asked, with every luma sample kept. */
#include "cli/clip.h"
#include "cli/command.h"

static bool texture;

static const Option options[] = {
    {"--texture", NULL, "the video is texture, not depth", .flag = &texture},
    {0},
};

static bool run(char **operands, int count)
{
    const char *path = count ? operands[0] : "-";
    const Role role = texture ? ROLE_TEXTURE : ROLE_DEPTH;
    Clip clip = {0};
    VideoReader *video;
    VideoWriter *writer = NULL;
    Next next = NEXT_ERROR;
    bool ok = clip_add(&clip, path, role, &video) &&
              (writer = create_like(output_path, path, video, role));
    while (ok && (next = clip_next(&clip)) == NEXT_OK)
        ok = video_write(writer, &video->frame);
    video_writer_free(writer);
    clip_close(&clip);
    return ok && next == NEXT_END;
}

int main(int argc, char **argv)
{
    (void)argc;
    static const Option *const tables[] = {options, video_options, video_role_options,
                                           video_output_options, NULL};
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
