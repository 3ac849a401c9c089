/* dbd: the Bjontegaard difference between rate-distortion curves. */
#include <math.h>

#include "base/json.h"
#include "base/output.h"
#include "common/command.h"
#include "formats/curve/plot.h"
#include "formats/curve/table.h"

static const char *const fit_names[] = {"pchip", "cubic"};
static const double small_overlap = 0.5;

static int fit = FIT_PCHIP;
static ColumnNames columns;
static const char *svg_path, *title = "", *rate_label = "rate";

static const Option options[] = {
    {"--method", "pchip|cubic", "how the curves are fitted (pchip)", .choice = &fit},
    {"--rate-column", "NAME", "the column with the rate (the likeliest)", .text = &columns.rate},
    {"--psnr-column", "NAME", "the column with the PSNR (luma's)", .text = &columns.psnr},
    {"--svg", "FILE", "also plot the curves", .text = &svg_path},
    {"--title", "TEXT", "the plot's title", .text = &title},
    {"--rate-label", "TEXT", "what its rate axis says (rate)", .text = &rate_label},
    {0},
};

/* A cubic through points that bend sharply can swing far from them. */
static void check_cubic(const Curve *anchor, const Curve *test, double rate)
{
    Delta other;
    if (bjontegaard(anchor, test, FIT_PCHIP, &other) &&
        (other.rate * rate < 0 || fabs(other.rate - rate) > 5))
        warn("%s: the cubic fit gives %+.1f%%, but pchip, which follows the points, gives %+.1f%%",
             test->name, rate, other.rate);
}

static bool compare(const Curve *anchor, const Curve *test, Buffer *json, Buffer *label)
{
    Delta delta;
    if (!bjontegaard(anchor, test, (Fit)fit, &delta))
        return false;
    if (fit == FIT_CUBIC)
        check_cubic(anchor, test, delta.rate);
    if (delta.overlap < small_overlap)
        warn("%s and %s overlap in only %.0f%% of their PSNR span, from %g to %g dB", anchor->name,
             test->name, 100 * delta.overlap, delta.psnr_low, delta.psnr_high);
    buffer_add_char(json, '{');
    json_add_real(json, "bd_rate", delta.rate);
    if (isfinite(delta.psnr)) {
        json_add_real(json, "bd_psnr", delta.psnr);
    } else {
        buffer_printf(json, ",\"bd_psnr\":null");
        warn("%s and %s have no overlap in rate, so there is no bd_psnr", anchor->name, test->name);
    }
    json_add_real(json, "overlap", delta.overlap);
    json_add_real(json, "psnr_low", delta.psnr_low);
    json_add_real(json, "psnr_high", delta.psnr_high);
    json_add_text(json, "method", fit_names[fit]);
    json_add_text(json, "anchor", anchor->name);
    json_add_text(json, "test", test->name);
    buffer_printf(json, "}\n");
    buffer_printf(label, "%s: BD-rate %+.1f%%", test->name, delta.rate);
    return true;
}

static bool run(const CommandLine *line)
{
    const int count = line->count;
    Curve curves[MAX_CURVES] = {{0}};
    Buffer labels[MAX_CURVES] = {{0}}, json = {0}, svg = {0};
    const char *texts[MAX_CURVES];
    bool ok = true;
    options_warn_unused(svg_path ? "" : "--title --rate-label", "without --svg");
    for (int i = 0; ok && i < count; i++) {
        ok = table_read(line->operands[i], columns, &curves[i]) &&
             curve_finish(&curves[i], (Fit)fit) &&
             (i == 0 || compare(&curves[0], &curves[i], &json, &labels[i]));
        texts[i] = i ? labels[i].text : curves[i].name;
    }
    if (ok && svg_path) {
        plot_add_svg(&svg, &(Plot){title, rate_label, curves, texts, count, (Fit)fit});
        ok = output_whole(svg_path, svg.text, svg.length);
    }
    ok = ok && output_whole(line->output, json.text, json.length);
    for (int i = 0; i < count; i++) {
        curve_free(&curves[i]);
        buffer_free(&labels[i]);
    }
    buffer_free(&json);
    buffer_free(&svg);
    return ok;
}

const Command command = {.name = "dbd",
                         .usage = "[OPTION]... ANCHOR TEST...",
                         .summary =
                             "Print the BD-rate and BD-PSNR of tables of rate and PSNR, as JSON.",
                         .options = {options},
                         .least_operands = 2,
                         .most_operands = MAX_CURVES,
                         .run = run};
