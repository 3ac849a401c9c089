#include "denc/report.h"

#include "base/json.h"

bool encode_report_frame(EncodeReport *report, int number, const CodedFrame *frame)
{
    static const char *const types[] = {[SLICE_I] = "I", [SLICE_P] = "P", [SLICE_B] = "B"};
    Buffer text = {0};
    buffer_printf(&text, "%s{\"frame\":%d", report->frames++ ? "," : "{\"per_frame\":[", number);
    json_add_text(&text, "type", types[frame->type]);
    json_add_real(&text, "qp", frame->qp);
    json_add_real(&text, "slice_qp", frame->slice_qp);
    json_add_real(&text, "bytes", (double)frame->bytes);
    if (report->has_views)
        json_add_real(&text, "view_error", frame->figures.view_error);
    buffer_add_char(&text, '}');
    report->bytes += (double)frame->bytes;
    report->view_error += frame->figures.view_error;
    report->joint_changes += frame->figures.joint_changes;
    return output_and_free(report->output, &text);
}

bool encode_report_close(EncodeReport *report, const EncoderSettings *settings, Level level)
{
    Buffer text = {0};
    buffer_printf(&text, "],\"frames\":%d", report->frames);
    json_add_real(&text, "bytes", report->bytes);
    json_add_real(&text, "kbits_a_second", kbits_a_second(report->bytes, report->frames, settings));
    if (report->has_views)
        json_add_real(&text, "view_error", report->view_error / report->frames);
    json_add_real(&text, "joint_changes", report->joint_changes);
    json_add_real(&text, "level", level.idc / 30.0);
    json_add_text(&text, "tier", level.high_tier ? "High" : "Main");
    buffer_printf(&text, "}\n");
    return output_and_free(report->output, &text);
}
