#include "common/pack_report.h"

#include <inttypes.h>

#include "base/json.h"
#include "common/command.h"

static double ratio_of(const PackFigures *figures)
{
    return (double)plane_bytes(figures->shape, 0) * figures->frames / (double)figures->bytes;
}

bool pack_report_write(Output *report, const PackFigures *figures)
{
    Buffer text = {0};
    buffer_printf(&text,
                  "{\"width\":%d,\"height\":%d,\"frames\":%d,\"bytes\":%" PRId64 ",\"codes\":%zu",
                  figures->shape.width, figures->shape.height, figures->frames, figures->bytes,
                  figures->codes);
    json_add_real(&text, "ratio", ratio_of(figures));
    json_add_real(&text, "max_error_mm", figures->error_mm);
    json_add_real(&text, "max_error_percent", 100 * figures->error_share);
    buffer_printf(&text, "}\n");
    return output_and_free(report, &text);
}

void pack_report_note(const PackFigures *figures)
{
    command_note("%d frame%s in %" PRId64
                 " bytes, ratio %.1f to 1, largest error %.4g mm and %.3g%%",
                 figures->frames, figures->frames == 1 ? "" : "s", figures->bytes,
                 ratio_of(figures), figures->error_mm, 100 * figures->error_share);
}
