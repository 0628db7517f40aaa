/* A drawing as SVG, in the proportions of a slide. Text is measured by its characters alone, so the
 * margins leave room for any usual font. */
#include "core/io/document/document.h"

#include "core/report/drawing.h"
#include "core/report/printable.h"
#include "core/report/ticks.h"

#include <math.h>

enum {
    WIDTH = 960,
    HEIGHT = 540,
    MARGIN = 28,
    LETTER = 8,
    LINE = 22,
    LONGEST_NAME = 32,
    MOST_IN_LEGEND = 16,
    MOST_LISTED = 2000
};

/* Colours from Okabe and Ito and from Paul Tol, which colour-blind readers can tell apart. */
static const char *const colours[] = {"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                      "#E69F00", "#56B4E9", "#332288", "#999933"};

typedef struct {
    dy_scale scale;
    double start, end; /* on the page */
} axis;

typedef struct {
    const dy_printer *to;
    const dy_drawing *drawing;
    axis x, y;
    double step; /* from one listed mark to the next */
} canvas;

static bool is_listed(const dy_drawing *drawing) {
    return drawing->kind <= DY_DRAW_DOTS;
}

static double place(const axis *on, double value) {
    /* Halves keep the differences finite. */
    return on->start + (value / 2 - on->scale.low / 2) / (on->scale.high / 2 - on->scale.low / 2) *
                           (on->end - on->start);
}

static void cover(dy_scale *scale, double value) {
    scale->low = isfinite(value) ? fmin(scale->low, value) : scale->low;
    scale->high = isfinite(value) ? fmax(scale->high, value) : scale->high;
}

/* Leaves some room beyond the values, but none beyond a 0 that they start from. */
static void pad(dy_scale *scale) {
    if (isnan(scale->low))
        scale->low = scale->high = 0;
    double room = scale->high > scale->low ? scale->high * 0.03 - scale->low * 0.03
                                           : fmax(fabs(scale->high) / 100, 1);
    cover(scale, scale->high + room);
    cover(scale, scale->low == 0 ? 0 : scale->low - room);
}

static void find_scales(canvas *c) {
    const dy_drawing *drawing = c->drawing;
    dy_scale *x = &c->x.scale, *y = &c->y.scale;
    *x = (dy_scale){drawing->x.type, drawing->kind == DY_DRAW_BARS || drawing->from_zero ? 0 : NAN,
                    NAN, drawing->x.logarithmic};
    *y = (dy_scale){drawing->y.type, drawing->kind == DY_DRAW_BINS ? 0 : NAN, NAN,
                    drawing->y.logarithmic};
    x->high = x->low;
    y->high = y->low;
    for (size_t i = 0; i < drawing->count; i++) {
        const dy_mark *mark = &drawing->marks[i];
        cover(x, mark->x);
        cover(x, mark->from);
        cover(x, mark->to);
        cover(y, mark->y);
        cover(is_listed(drawing) ? x : y, mark->low);
        cover(is_listed(drawing) ? x : y, mark->high);
    }
    pad(x);
    pad(y);
}

static void put_text(const canvas *c, double x, double y, const char *attributes, const char *text,
                     size_t most) {
    const char *clipped = text ? dy_clip(c->to->cx, dy_text_of(text), most, false) : NULL;
    if (clipped && dy_put_markup(c->to, "<text x=\"%.1f\" y=\"%.1f\"%s>", x, y, attributes) &&
        dy_put_xml_text(c->to, clipped))
        dy_put_markup(c->to, "</text>\n");
}

static void put_line(const canvas *c, double x1, double y1, double x2, double y2,
                     const char *colour, double width) {
    if (isfinite(x1 + y1 + x2 + y2))
        dy_put_markup(c->to,
                      "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\" stroke-width=\"%g\"/>\n", x1,
                      y1, x2, y2, colour, width);
}

static void put_box(const canvas *c, double x1, double y1, double x2, double y2, const char *colour,
                    double opacity) {
    if (isfinite(x1 + y1 + x2 + y2))
        dy_put_markup(c->to,
                      "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"%s\" "
                      "fill-opacity=\"%g\"/>\n",
                      fmin(x1, x2), fmin(y1, y2), fabs(x2 - x1), fabs(y2 - y1), colour, opacity);
}

static void put_dot(const canvas *c, double x, double y, double radius, const char *colour,
                    double opacity) {
    if (isfinite(x + y))
        dy_put_markup(
            c->to, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%g\" fill=\"%s\" fill-opacity=\"%g\"/>\n",
            x, y, radius, colour, opacity);
}

static dy_ticks ticks_of(const axis *on, bool shares) {
    dy_scale scale = on->scale;
    scale.low *= shares ? 100 : 1;
    scale.high *= shares ? 100 : 1;
    dy_ticks ticks = dy_find_ticks(&scale, 9);
    for (size_t i = 0; shares && i < ticks.count; i++) {
        ticks.values[i] /= 100;
        size_t size = dy_min_size(strlen(ticks.labels[i]), DY_NUMBER_SIZE - 2);
        memcpy(ticks.labels[i] + size, "%", 2);
    }
    return ticks;
}

static void put_axes(const canvas *c) {
    static const char rule[] = "#dde2e7", middle[] = " text-anchor=\"middle\"";
    const dy_drawing *drawing = c->drawing;
    dy_ticks ticks = ticks_of(&c->x, drawing->x.shares);
    for (size_t i = 0; i < ticks.count; i++) {
        double x = place(&c->x, ticks.values[i]);
        put_line(c, x, c->y.start, x, c->y.end,
                 ticks.values[i] == 0 && is_listed(drawing) ? "#66707a" : rule, 1);
        put_text(c, x, c->y.start + LINE, middle, ticks.labels[i], LONGEST_NAME);
    }
    put_text(c, (c->x.start + c->x.end) / 2, c->y.start + 2.2 * LINE, middle, drawing->x.title,
             (size_t)(c->x.end - c->x.start) / LETTER + 10);
    if (is_listed(drawing))
        return;
    ticks = ticks_of(&c->y, drawing->y.shares);
    for (size_t i = 0; i < ticks.count; i++) {
        double y = place(&c->y, ticks.values[i]);
        put_line(c, c->x.start, y, c->x.end, y, rule, 1);
        put_text(c, c->x.start - LETTER, y + 5, " text-anchor=\"end\"", ticks.labels[i],
                 LONGEST_NAME);
    }
    put_text(c, -(c->y.start + c->y.end) / 2, MARGIN + LETTER,
             " text-anchor=\"middle\" transform=\"rotate(-90)\"", drawing->y.title,
             (size_t)(c->y.start - c->y.end) / (LETTER - 1));
}

static const char *colour_of(const dy_drawing *drawing, size_t series) {
    return colours[drawing->series_count > MOST_IN_LEGEND ? 0 : series % DY_COUNT(colours)];
}

static bool starts_category(const dy_drawing *drawing, size_t i) {
    return i == 0 || strcmp(drawing->marks[i].category, drawing->marks[i - 1].category) != 0;
}

static void put_listed_marks(const canvas *c) {
    const dy_drawing *drawing = c->drawing;
    double y = c->y.end - c->step / 2, half = fmin(c->step * 0.45, 22), first = y;
    for (size_t i = 0; i < drawing->count; i++) {
        const dy_mark *mark = &drawing->marks[i];
        const char *colour = colour_of(drawing, mark->series);
        double x = place(&c->x, mark->x);
        y += starts_category(drawing, i) && i > 0 ? 1.5 * c->step : c->step;
        first = starts_category(drawing, i) ? y : first;
        if (i + 1 == drawing->count || starts_category(drawing, i + 1))
            put_text(c, c->x.start - LETTER, (first + y) / 2 + 5, " text-anchor=\"end\"",
                     mark->category, LONGEST_NAME);
        put_line(c, place(&c->x, mark->low), y, place(&c->x, mark->high), y, colour, 2);
        if (drawing->kind == DY_DRAW_BARS)
            put_box(c, place(&c->x, 0), y - half, x, y + half, colour, 1);
        else if (drawing->kind == DY_DRAW_DOTS)
            put_dot(c, x, y, 5, colour, 1);
        else
            put_box(c, place(&c->x, mark->from), y - half, place(&c->x, mark->to), y + half,
                    "#a9cde6", 1);
        if (drawing->kind == DY_DRAW_BOXES)
            put_line(c, x, y - half, x, y + half, colour, 3);
    }
}

static bool is_present(const dy_mark *mark) {
    return isfinite(mark->x) && isfinite(mark->y);
}

/* The marks from `start` on that one stroke joins. Gives their end. */
static size_t put_stroke(const canvas *c, size_t start) {
    const dy_drawing *drawing = c->drawing;
    const dy_mark *marks = drawing->marks;
    const char *colour = colour_of(drawing, marks[start].series);
    size_t end = start + 1;
    while (is_present(&marks[start]) && end < drawing->count && is_present(&marks[end]) &&
           marks[end].series == marks[start].series)
        end++;
    for (size_t i = start; i < end; i++) {
        double x = place(&c->x, marks[i].x);
        put_line(c, x, place(&c->y, marks[i].low), x, place(&c->y, marks[i].high), colour, 1);
        if (end == start + 1 || isfinite(marks[i].low))
            put_dot(c, x, place(&c->y, marks[i].y), 3, colour, 1);
    }
    if (end == start + 1)
        return end;
    dy_put_markup(
        c->to, "<path fill=\"none\" stroke=\"%s\" stroke-linejoin=\"round\" %s%s d=\"", colour,
        drawing->series_count > MOST_IN_LEGEND ? "stroke-opacity=\"0.35\"" : "stroke-width=\"2.2\"",
        drawing->series_count <= MOST_IN_LEGEND && marks[start].series >= DY_COUNT(colours)
            ? " stroke-dasharray=\"6 4\""
            : "");
    for (size_t i = start; i < end; i++)
        dy_put_markup(c->to, "%c%.1f %.1f", i == start ? 'M' : 'L', place(&c->x, marks[i].x),
                      place(&c->y, marks[i].y));
    dy_put_markup(c->to, "\"/>\n");
    return end;
}

static void put_plotted_marks(const canvas *c) {
    const dy_drawing *drawing = c->drawing;
    for (size_t i = 0; i < drawing->count && !dy_failed(c->to->cx) && dy_proceed(c->to->cx);) {
        const dy_mark *mark = &drawing->marks[i];
        const char *colour = colour_of(drawing, mark->series);
        dy_scope scope = dy_scope_open(c->to->cx);
        if (drawing->kind == DY_DRAW_BINS)
            put_box(c, place(&c->x, mark->from) + 0.5, c->y.start, place(&c->x, mark->to) - 0.5,
                    place(&c->y, mark->y), colour, drawing->series_count ? 0.45 : 1);
        else if (drawing->kind == DY_DRAW_POINTS)
            put_dot(c, place(&c->x, mark->x), place(&c->y, mark->y), drawing->count > 500 ? 2 : 4,
                    colour, 0.6);
        i = drawing->kind == DY_DRAW_LINES ? put_stroke(c, i) : i + 1;
        dy_scope_close(c->to->cx, scope);
    }
}

static double room_for(const char *text, double so_far) {
    return text
               ? fmax(so_far, (double)(dy_text_width_within(dy_text_of(text), LONGEST_NAME, false) *
                                       LETTER))
               : so_far;
}

/* On the right, which it takes from the horizontal axis. */
static void put_legend(canvas *c) {
    const dy_drawing *drawing = c->drawing;
    double room = room_for(drawing->legend, 0) - LINE, y = c->y.end + LINE / 2.0;
    if (drawing->series_count == 0 || drawing->series_count > MOST_IN_LEGEND)
        return;
    for (size_t i = 0; i < drawing->series_count; i++)
        room = room_for(drawing->series[i], room);
    double x = c->x.end - room - LINE;
    c->x.end = x - LINE;
    put_text(c, x, y, " font-weight=\"600\"", drawing->legend, LONGEST_NAME);
    for (size_t i = 0; i < drawing->series_count; i++) {
        y += i > 0 || drawing->legend ? LINE : 0;
        put_box(c, x, y - 12, x + 14, y + 2, colour_of(drawing, i), 1);
        if (i >= DY_COUNT(colours))
            put_line(c, x + 7, y - 12, x + 7, y + 2, "#fff", 4);
        put_text(c, x + LINE, y, "", drawing->series[i], LONGEST_NAME);
    }
}

bool dy_put_svg(const dy_printer *to, const dy_drawing *drawing, const char *title,
                const char *facts) {
    if (is_listed(drawing) && drawing->count > MOST_LISTED)
        return dy_fail(to->cx, "the chart has %zu rows, and at most %d can be drawn",
                       drawing->count, MOST_LISTED);
    canvas c = {.to = to, .drawing = drawing};
    find_scales(&c);
    double top = MARGIN + (title ? 2.6 * LINE : 0), below = MARGIN + 2 * LINE, names = 0, steps = 0;
    for (size_t i = 0; is_listed(drawing) && i < drawing->count; i++) {
        names = room_for(drawing->marks[i].category, names);
        steps += starts_category(drawing, i) && i > 0 ? 1.5 : 1;
    }
    c.step = fmax((HEIGHT - top - below) / fmax(steps, 1), 12);
    double height = fmax(HEIGHT, top + steps * c.step + below);
    c.x.start =
        MARGIN + LETTER +
        (is_listed(drawing) ? names
                            : (ticks_of(&c.y, drawing->y.shares).widest + 1) * LETTER + LINE);
    c.x.end = WIDTH - MARGIN;
    c.y.start = height - below;
    c.y.end = top;
    dy_put_markup(to,
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%.0f\" "
                  "viewBox=\"0 0 %d %.0f\" "
                  "font-family=\"Helvetica,Arial,sans-serif\" font-size=\"14\" fill=\"#1c2126\">\n",
                  WIDTH, height, WIDTH, height);
    put_box(&c, 0, 0, WIDTH, height, "#fff", 1);
    put_text(&c, MARGIN, MARGIN + 12, " font-size=\"20\" font-weight=\"600\"", title, 85);
    put_text(&c, MARGIN, MARGIN + 12 + LINE, " fill=\"#66707a\"", title ? facts : NULL, 130);
    put_legend(&c);
    put_axes(&c);
    (is_listed(drawing) ? put_listed_marks : put_plotted_marks)(&c);
    return dy_put_markup(to, "</svg>\n");
}

bool dy_write_svg(dy_context *cx, const dy_document *document, dy_output *output) {
    const dy_chapter *chapter = &document->chapters[0];
    const dy_result_type *type = chapter->value->type;
    if (document->count > 1 || !type || !type->draw)
        return dy_fail(cx, "SVG holds one chart, estimate or model; write %s as .html",
                       document->count > 1 ? "a report" : "a table");
    const dy_drawing *drawing = type->draw(cx, chapter->value);
    return drawing &&
           dy_put_svg(&(dy_printer){cx, output}, drawing, chapter->title, chapter->facts);
}
