/* read-json: lets the shell commands read JSON through the same guards as the others. */
#include "base/output.h"
#include "common/command.h"
#include "formats/text/json_file.h"

static bool run(const CommandLine *line)
{
    JsonDocument document = {0};
    Text *text = text_open(line->operands[0]);
    bool ok = text && json_read_only(text, &document);
    buffer_add_char(&document.compact, '\n');
    ok = ok && output_whole(line->output, document.compact.text, document.compact.length);
    json_free(&document);
    text_close(text);
    return ok;
}

const Command command = {
    .name = "read-json",
    .usage = "FILE",
    .summary = "Print a checked JSON object on one line, in UTF-8 and without comments.",
    .least_operands = 1,
    .most_operands = 1,
    .run = run};
