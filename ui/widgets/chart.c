#include "ui/widgets/chart.h"

#include "core/report/cell.h"
#include "ui/widgets/axis.h"

#include <math.h>
#include <stdlib.h>

/* A braille cell has two dots by four. ASCII uses the same dots, and one mark for all of them. */
enum { ACROSS = 2, DOWN = 4, BRAILLE = 0x2800, LONGEST_NAME = 24, LEGEND_LINES = 2 };

typedef struct {
    uint8_t dots;
    const ui_chart_series *series; /* that was drawn here last */
} canvas_cell;

typedef struct {
    const ui_chart *chart;
    ui_axis x, y;
    ui_area area;
    canvas_cell *cells;
} canvas;

static bool is_point(const ui_chart_series *series, size_t i) {
    return isfinite(series->x[i]) && isfinite(series->y[i]);
}

static bool has_interval(const ui_chart_series *series, size_t i) {
    return series->low && isfinite(series->low[i]) && isfinite(series->high[i]);
}

static void include(ui_axis *axis, double value) {
    axis->low = value < axis->low ? value : axis->low;
    axis->high = value > axis->high ? value : axis->high;
}

static void find_axes(canvas *plot) {
    const ui_chart *chart = plot->chart;
    plot->x = (ui_axis){chart->x.type, INFINITY, -INFINITY, chart->ascii, chart->x.logarithmic};
    plot->y = (ui_axis){chart->y.type, INFINITY, -INFINITY, chart->ascii, chart->y.logarithmic};
    for (const ui_chart_series *one = chart->series; one < chart->series + chart->count; one++) {
        for (size_t i = 0; i < one->count; i++) {
            if (is_point(one, i)) {
                include(&plot->x, one->x[i]);
                include(&plot->y, one->y[i]);
            }
            if (has_interval(one, i)) {
                include(&plot->y, one->low[i]);
                include(&plot->y, one->high[i]);
            }
        }
    }
}

/* Past the number of colours, colour cannot tell series apart, so only the current one has any. */
static bool is_crowded(const ui_chart *chart) {
    return chart->count > UI_SERIES_COUNT && chart->current;
}

static void set_dot(const canvas *plot, const ui_chart_series *series, int x, int y) {
    static const uint8_t bits[DOWN][ACROSS] = {{1, 8}, {2, 16}, {4, 32}, {64, 128}};
    y = plot->area.height * DOWN - 1 - y;
    canvas_cell *cell = &plot->cells[y / DOWN * plot->area.width + x / ACROSS];
    /* A cell has one colour, so the dots of another series would pass for those of this one. */
    bool shares = plot->chart->lines || is_crowded(plot->chart);
    if (cell->series != series && (!shares || series == plot->chart->current))
        cell->dots = 0;
    cell->dots |= bits[y % DOWN][x % ACROSS];
    cell->series = series;
}

/* A dotted upright, which the line stands out from. */
static void plot_interval(const canvas *plot, const ui_chart_series *series, size_t i, int x) {
    int dots = plot->area.height * DOWN, top = ui_axis_place(&plot->y, series->high[i], dots);
    for (int y = ui_axis_place(&plot->y, series->low[i], dots); y < top; y += 2)
        set_dot(plot, series, x, y);
    set_dot(plot, series, x, top);
}

static void plot_series(const canvas *plot, const ui_chart_series *series) {
    int last_x = 0, last_y = 0;
    for (size_t i = 0; i < series->count; i++) {
        if (!is_point(series, i))
            continue;
        int x = ui_axis_place(&plot->x, series->x[i], plot->area.width * ACROSS);
        int y = ui_axis_place(&plot->y, series->y[i], plot->area.height * DOWN);
        bool joined = plot->chart->lines && i > 0 && is_point(series, i - 1);
        int steps = joined ? ui_max(abs(x - last_x), abs(y - last_y)) : 0;
        for (int step = 1; step < steps; step++)
            set_dot(plot, series, last_x + (int)lround((double)(x - last_x) * step / steps),
                    last_y + (int)lround((double)(y - last_y) * step / steps));
        set_dot(plot, series, x, y);
        if (has_interval(series, i))
            plot_interval(plot, series, i, x);
        last_x = x;
        last_y = y;
    }
}

static ui_style style_of(const ui_chart *chart, const ui_chart_series *series) {
    ui_style weight = series == chart->current && chart->count > 1 ? UI_BOLD : 0;
    if (is_crowded(chart))
        return weight ? ui_series(0) | weight : DY_STYLE_DIM;
    return ui_series((size_t)(series - chart->series)) | weight;
}

static char mark_of(const ui_chart *chart, const ui_chart_series *series) {
    if (is_crowded(chart))
        return series == chart->current ? '*' : '.';
    return "*o+x#@"[(series - chart->series) % UI_SERIES_COUNT];
}

static void draw_cells(const canvas *plot) {
    const ui_chart *chart = plot->chart;
    int width = plot->area.width;
    bool has_rule =
        chart->cursor && *chart->cursor >= plot->x.low && *chart->cursor <= plot->x.high;
    int rule = has_rule ? ui_axis_place(&plot->x, *chart->cursor, width) : -1;
    for (int i = 0; i < width * plot->area.height; i++) {
        canvas_cell cell = plot->cells[i];
        char glyph[8] = {0};
        if (cell.series && chart->ascii)
            glyph[0] = mark_of(chart, cell.series);
        else if (cell.series)
            dy_utf8_encode(BRAILLE + cell.dots, glyph);
        if (cell.series)
            ui_put(plot->area, i % width, i / width, style_of(chart, cell.series), glyph);
        else if (i % width == rule)
            ui_put(plot->area, rule, i / width, DY_STYLE_DIM, chart->ascii ? ":" : "┊");
    }
}

/* Draws the names from `first` on that fit, and returns the position after the last. */
static size_t draw_names(const ui_chart *chart, ui_area area, size_t first, int *lines) {
    int x = 0, y = 0;
    for (; first < chart->count; first++) {
        const ui_chart_series *series = &chart->series[first];
        int width = ui_min(ui_width(series->name), LONGEST_NAME);
        if (x > 0 && x + 2 + width > area.width) {
            if (y + 1 == LEGEND_LINES)
                break;
            x = 0;
            y++;
        }
        const char mark[] = {mark_of(chart, series), '\0'};
        x = ui_put(area, x, y, style_of(chart, series), chart->ascii ? mark : "●") + 1;
        bool current = series == chart->current && chart->count > 1;
        x = ui_put_left(area, x, y, width, current ? UI_BOLD | UI_UNDERLINE : 0, series->name) + 2;
    }
    *lines = y + 1;
    return first;
}

/* Returns the lines that it took. */
static int draw_legend(const ui_chart *chart, ui_area area) {
    if (chart->count == 1 && !chart->series->name)
        return 0;
    if (is_crowded(chart)) {
        int x = ui_put(area, 0, 0, style_of(chart, chart->current), chart->ascii ? "*" : "●");
        x = ui_put(area, x + 1, 0, UI_BOLD, chart->current->name);
        ui_printf(area, x + 2, 0, DY_STYLE_DIM, "%zu of %zu",
                  (size_t)(chart->current - chart->series) + 1, chart->count);
        return 1;
    }
    int lines;
    size_t first = 0, current = chart->current ? (size_t)(chart->current - chart->series) : 0;
    while (draw_names(chart, ui_part(area, 0, 0, area.width, 0), first, &lines) <= current)
        first++;
    draw_names(chart, area, first, &lines);
    return lines;
}

void ui_chart_draw(dy_context *cx, const ui_chart *chart, ui_area area) {
    canvas plot = {.chart = chart};
    find_axes(&plot);
    if (plot.x.low > plot.x.high) {
        ui_put(area, 0, 0, DY_STYLE_DIM, "There are no values to draw");
        return;
    }
    area = ui_below(area, draw_legend(chart, area));
    if (chart->y.title) {
        ui_put(area, 0, 0, DY_STYLE_DIM, chart->y.title);
        area = ui_below(area, 1);
    }
    int height = area.height - UI_AXIS_LINES - (chart->x.title != NULL);
    int left = ui_y_axis_width(&plot.y, height);
    plot.area = ui_part(area, left, 0, area.width - left, height);
    if (height < 1 || plot.area.width < 1)
        return;
    plot.cells = dy_alloc_zero(cx, (size_t)plot.area.width * (size_t)height, sizeof *plot.cells);
    if (!plot.cells)
        return;

    for (const ui_chart_series *one = chart->series; one < chart->series + chart->count; one++)
        if (one != chart->current)
            plot_series(&plot, one);
    if (chart->current)
        plot_series(&plot, chart->current);
    draw_cells(&plot);
    ui_draw_y_axis(ui_part(area, 0, 0, left, height), &plot.y);
    ui_draw_x_axis(ui_below(area, height), left, plot.area.width, &plot.x);
    ui_draw_origin(area, left - 1, height, chart->ascii);
    ui_put(area, left + ui_max(0, (plot.area.width - ui_width(chart->x.title)) / 2),
           height + UI_AXIS_LINES, DY_STYLE_DIM, chart->x.title);
}
