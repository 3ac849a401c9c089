/* read-json: lets the shell commands read JSON through the same guards as the others. */
#include "base/json.h"
#include "base/output.h"
#include "common/command.h"

static bool run(char **operands, int count)
{
    (void)count;
    JsonDocument document = {0};
    Text *text = text_open(operands[0]);
    bool ok = text && json_read_only(text, &document);
    buffer_add_char(&document.compact, '\n');
    ok = ok && output_whole(output_path, document.compact.text, document.compact.length);
    json_free(&document);
    text_close(text);
    return ok;
}

int main(int argc, char **argv)
{
    (void)argc;
    static const Option *const tables[] = {NULL};
    static const Command command = {
        .name = "read-json",
        .usage = "FILE",
        .summary = "Print a checked JSON object on one line, in UTF-8 and without comments.",
        .options = tables,
        .least_operands = 1,
        .most_operands = 1,
        .run = run,
    };
    return command_main(&command, argv);
}
