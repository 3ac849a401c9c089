#include "formats/curve/plot.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/utf8.h"

enum { WIDTH = 720, LEFT = 70, RIGHT = 696, TOP = 44, BOTTOM = 404, LEGEND = 468, LINE = 20 };
enum { TRACE = 80 };

/* Okabe and Ito's colours stay apart for colour-blind readers. The dashes and the open marks do so
 * in grey, and where curves lie on one another. */
static const struct {
    const char *colour, *dashes, *mark;
} styles[MAX_CURVES] = {
    {"#000000", "none", "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0"},
    {"#0072b2", "9 4", "m-4.5-4.5h9v9h-9z"},
    {"#d55e00", "2 3", "m0-7l6 11h-12z"},
    {"#009e73", "11 3 2 3", "m0-7l7 7-7 7-7-7z"},
    {"#cc79a7", "5 5", "m0 7l6-11h-12z"},
    {"#a66f00", "16 5", "m-5-5l10 10m0-10l-10 10"},
    {"#2a8fc7", "2 7", "m-7 0h14m-7-7v14"},
    {"#777777", "9 3 2 3 2 3", "m-7 0l11-6v12z"},
};

typedef struct {
    double low, high, step;
} Axis;

/* About six steps of 1, 2 or 5 times a power of ten. */
static Axis axis_over(double low, double high)
{
    const double rough = fmax((high - low) / 6, 1e-9 * fmax(fabs(high), 1e-200));
    const double power = pow(10, floor(log10(rough))), times = rough / power;
    const double step = power * (times > 5 ? 10 : times > 2 ? 5 : times > 1 ? 2 : 1);
    return (Axis){floor(low / step) * step, (floor(high / step) + 1) * step, step};
}

static double place(Axis axis, double value, double from, double to)
{
    return from + (to - from) * fmin(fmax((value - axis.low) / (axis.high - axis.low), -0.1), 1.1);
}

static void add_text(Buffer *svg, double x, double y, const char *attributes, const char *text)
{
    buffer_printf(svg, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
    char *valid = as_utf8(text);
    for (const char *c = valid; *c; c++)
        if (strchr("<>&\"'", *c))
            buffer_printf(svg, "&#%d;", *c);
        else
            buffer_add_char(svg, (unsigned char)*c < ' ' ? ' ' : *c);
    free(valid);
    buffer_printf(svg, "</text>\n");
}

static void add_grid(Buffer *svg, Axis axis, bool upright)
{
    const int steps = (int)fmin(round((axis.high - axis.low) / axis.step), 12);
    for (int i = 0; i <= steps; i++) {
        char label[32];
        const double value = axis.low + i * axis.step;
        snprintf(label, sizeof label, "%.8g", value);
        if (upright) {
            const double x = place(axis, value, LEFT, RIGHT);
            buffer_printf(svg, "<path d=\"M%.1f %dV%d\" stroke=\"#ddd\"/>\n", x, TOP, BOTTOM);
            add_text(svg, x, BOTTOM + 18, "text-anchor=\"middle\"", label);
        } else {
            const double y = place(axis, value, BOTTOM, TOP);
            buffer_printf(svg, "<path d=\"M%d %.1fH%d\" stroke=\"#ddd\"/>\n", LEFT, y, RIGHT);
            add_text(svg, LEFT - 8, y + 4, "text-anchor=\"end\"", label);
        }
    }
}

static void add_mark(Buffer *svg, int index, double x, double y)
{
    buffer_printf(svg,
                  "<path fill=\"none\" stroke-width=\"1.5\" stroke=\"%s\" d=\"M%.1f %.1f%s\"/>\n",
                  styles[index].colour, x, y, styles[index].mark);
}

static void add_curve(Buffer *svg, const Plot *plot, int index, Axis rate, Axis psnr)
{
    const Curve *curve = &plot->curves[index];
    Point trace[TRACE];
    curve_trace(curve, plot->fit, TRACE, trace);
    buffer_printf(svg,
                  "<path fill=\"none\" stroke-width=\"2\" stroke=\"%s\" stroke-dasharray=\"%s\" "
                  "d=\"M%d %dh56",
                  styles[index].colour, styles[index].dashes, LEFT, LEGEND + index * LINE - 4);
    for (int i = 0; i < TRACE; i++)
        buffer_printf(svg, "%c%.1f %.1f", i ? 'L' : 'M', place(rate, trace[i].rate, LEFT, RIGHT),
                      place(psnr, trace[i].psnr, BOTTOM, TOP));
    buffer_printf(svg, "\"/>\n");
    char attributes[80];
    snprintf(attributes, sizeof attributes, "font-size=\"10\" fill=\"%s\" text-anchor=\"%s\"",
             styles[index].colour, index % 2 ? "end" : "start");
    for (const Point *p = curve->points; p < curve->points + curve->count; p++) {
        const double x = place(rate, p->rate, LEFT, RIGHT), y = place(psnr, p->psnr, BOTTOM, TOP);
        add_mark(svg, index, x, y);
        if (*p->qp)
            add_text(svg, x + (index % 2 ? -7 : 7), y + (index % 2 ? -7 : 14), attributes, p->qp);
    }
    add_mark(svg, index, LEFT + 28, LEGEND + index * LINE - 4);
    add_text(svg, LEFT + 66, LEGEND + index * LINE, "", plot->labels[index]);
}

void plot_add_svg(Buffer *svg, const Plot *plot)
{
    Point low = {INFINITY, INFINITY, 0, ""}, high = {-INFINITY, -INFINITY, 0, ""};
    for (const Curve *curve = plot->curves; curve < plot->curves + plot->count; curve++) {
        const Point first = curve->points[0], last = curve->points[curve->count - 1];
        low = (Point){fmin(low.rate, first.rate), fmin(low.psnr, first.psnr), 0, ""};
        high = (Point){fmax(high.rate, last.rate), fmax(high.psnr, last.psnr), 0, ""};
    }
    const Axis rate = axis_over(low.rate, high.rate), psnr = axis_over(low.psnr, high.psnr);
    const int height = LEGEND + plot->count * LINE;
    buffer_printf(svg,
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
                  "viewBox=\"0 0 %d %d\" font-family=\"sans-serif\" font-size=\"13\">\n"
                  "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
                  WIDTH, height, WIDTH, height);
    add_grid(svg, rate, true);
    add_grid(svg, psnr, false);
    add_text(svg, LEFT, TOP - 16, "font-size=\"16\"", plot->title);
    add_text(svg, (LEFT + RIGHT) / 2.0, BOTTOM + 40, "text-anchor=\"middle\"", plot->rate_label);
    add_text(svg, -(TOP + BOTTOM) / 2.0, 20, "text-anchor=\"middle\" transform=\"rotate(-90)\"",
             "PSNR (dB)");
    if (*plot->curves->points->qp)
        add_text(svg, RIGHT, BOTTOM + 40, "text-anchor=\"end\" font-size=\"10\"",
                 "The points are labelled with their QP.");
    for (int i = 0; i < plot->count; i++)
        add_curve(svg, plot, i, rate, psnr);
    buffer_printf(svg, "</svg>\n");
}
