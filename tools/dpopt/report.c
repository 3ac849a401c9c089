#include "dpopt/report.h"

#include "base/json.h"

bool report_open(Report *report, Output *output, const char *method, Shape shape)
{
    report->output = output;
    report->pixels = (double)shape.width * shape.height;
    Buffer text = {0};
    buffer_printf(&text, "{\"method\":\"%s\",\"per_frame\":[", method);
    return output_and_free(report->output, &text);
}

static void add_figures(Buffer *text, FrameFigures figures, double cost, double pixels)
{
    json_add_real(text, "lambda", figures.lambda);
    json_add_real(text, "sigma", figures.sigma);
    json_add_real(text, "pixels", pixels);
    json_add_real(text, "changed", figures.totals.changed);
    json_add_real(text, "initial_rate", figures.totals.initial_rate / pixels);
    json_add_real(text, "rate", figures.totals.rate / pixels);
    json_add_real(text, "distortion", figures.totals.distortion / pixels);
    json_add_real(text, "cost", cost / pixels);
}

bool report_frame(Report *report, int frame, FrameFigures figures)
{
    const double cost = figures.totals.distortion + figures.lambda * figures.totals.rate;
    Buffer text = {0};
    buffer_printf(&text, "%s{\"frame\":%d", report->frames++ ? "," : "", frame);
    add_figures(&text, figures, cost, report->pixels);
    buffer_add_char(&text, '}');
    totals_add(&report->totals, figures.totals);
    report->lambda += (figures.lambda - report->lambda) / report->frames;
    report->sigma += (figures.sigma - report->sigma) / report->frames;
    report->cost += cost;
    return output_and_free(report->output, &text);
}

bool report_close(Report *report)
{
    Buffer text = {0};
    buffer_printf(&text, "],\"frames\":%d", report->frames);
    add_figures(&text, (FrameFigures){report->lambda, report->sigma, report->totals, false},
                report->cost, report->pixels * report->frames);
    buffer_printf(&text, "}\n");
    return output_and_free(report->output, &text);
}
