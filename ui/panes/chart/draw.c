#include "ui/panes/chart/draw.h"

#include "core/report/glyphs.h"
#include "core/summary/estimate/estimate.h"
#include "ui/panes/chart/text.h"
#include "ui/widgets/axis.h"
#include "ui/widgets/chart.h"

#include <math.h>

enum { GAP = 2, LEAST_FACET = 4, SERIES_PAGE = 10, LONGEST_BAR = 100 };

typedef struct {
    ui_session *ui;
    const ui_figure *figure;
    ui_figure_cursor *cursor;
    size_t row; /* under the cursor */
} painter;

static dy_type type_of(const ui_figure *figure, size_t column) {
    return figure->table->columns[figure->keys + column]->type;
}

static void put_centred(ui_area area, int left, int y, const char *text) {
    ui_put(area, left + ui_max(0, (area.width - left - ui_width(text)) / 2), y, DY_STYLE_DIM, text);
}

static size_t end_of_window(const ui_scroll *items) {
    return dy_min_size(items->first + items->page, items->count);
}

/* Histograms */

static ui_axis count_axis(const painter *p, size_t group) {
    ui_axis axis = {.type = p->figure->plan->weighted ? DY_DOUBLE : DY_INTEGER,
                    .ascii = p->ui->ascii};
    for (size_t row = p->figure->starts[group]; row < p->figure->starts[group + 1]; row++)
        axis.high = fmax(axis.high, ui_figure_sizes(p->figure)[row]);
    return axis;
}

static void draw_bins(const painter *p, size_t group, const ui_axis *x, ui_area plot) {
    const ui_figure *figure = p->figure;
    double tallest = count_axis(p, group).high;
    for (size_t row = figure->starts[group]; row < figure->starts[group + 1]; row++) {
        double to = ui_figure_column(figure, UI_BIN_TO)[row], size = ui_figure_sizes(figure)[row];
        int left = ui_axis_place(x, ui_figure_column(figure, UI_BIN_FROM)[row], plot.width);
        int right = to < x->high ? ui_axis_place(x, to, plot.width) : plot.width;
        int width = ui_max(1, right - left - (right - left > 2));
        int eighths = size > 0 ? ui_max(1, (int)lround(size / tallest * plot.height * 8)) : 0;
        for (int y = 0; y * 8 < eighths; y++)
            for (int i = 0; i < width; i++)
                ui_put(plot, left + i, plot.height - 1 - y,
                       row == p->row ? DY_STYLE_PLAIN : DY_STYLE_ACCENT,
                       dy_glyphs(x->ascii)->heights[ui_min(8, eighths - y * 8)]);
    }
}

/* Groups get a histogram each, above one axis. */
static void draw_histogram(const painter *p, ui_area area) {
    const ui_figure *figure = p->figure;
    ui_scroll *groups = &p->cursor->items;
    int room = area.height - UI_AXIS_LINES - 1;
    int each = ui_min(room, ui_max(LEAST_FACET, (int)((size_t)ui_max(room, 0) / figure->groups)));
    if (each < 2)
        return;
    ui_scroll_fit(groups, figure->groups, room / each);
    int left = 0, y = 0;
    for (size_t group = groups->first; group < end_of_window(groups); group++) {
        ui_axis counts = count_axis(p, group);
        left = ui_max(left, ui_y_axis_width(&counts, each - 1));
    }
    double step = ui_figure_column(figure, UI_BIN_TO)[0] - ui_figure_column(figure, UI_BIN_FROM)[0];
    int bins = (int)fmax(1, fmin(round((figure->high - figure->low) / step), INT16_MAX));
    int width = area.width - left;
    width -= width > bins ? width % bins : 0; /* so that all bins are equally wide */
    ui_axis x = {type_of(figure, UI_BIN_FROM), figure->low, figure->high, p->ui->ascii,
                 figure->plan->log_x};
    for (size_t group = groups->first; group < end_of_window(groups); group++, y += each) {
        ui_axis counts = count_axis(p, group);
        if (figure->keys > 0)
            ui_put(area, left, y, group == groups->cursor ? UI_CURSOR : DY_STYLE_STRONG,
                   ui_figure_group_name(p->ui, figure, figure->starts[group]));
        else
            ui_put(area, 0, y, DY_STYLE_DIM, figure->plan->weighted ? "sum of weights" : "rows");
        ui_draw_y_axis(ui_part(area, 0, y + 1, left, each - 1), &counts);
        draw_bins(p, group, &x, ui_part(area, left, y + 1, width, each - 1));
    }
    ui_draw_x_axis(ui_below(area, y), left, width, &x);
    ui_draw_origin(area, left - 1, y, x.ascii);
    double middle = ui_figure_column(figure, UI_BIN_FROM)[p->row] + step * 0.4;
    ui_put(area, left + ui_axis_place(&x, middle, width), y, DY_STYLE_STRONG, x.ascii ? "^" : "▲");
    put_centred(ui_part(area, 0, 0, left + width, area.height), left, y + UI_AXIS_LINES,
                figure->plan->titles->names[0]);
}

/* Bars and boxes: a line for each, with its name and its number before it */

/* Returns the lines that each item takes: two, where there is room to set them apart. */
static int fit_lines(ui_scroll *items, size_t count, int room) {
    int spacing = count * 2 <= (size_t)ui_max(room, 0) ? 2 : 1;
    ui_scroll_fit(items, count, room / spacing);
    return spacing;
}

enum { GROUP, NAME, CASES, NUMBER, SHARE, ERROR, PARTS };

static const char *part_text(const painter *p, size_t row, int part) {
    const ui_figure *figure = p->figure;
    bool boxes = figure->plan->kind == UI_BOXES;
    size_t group_start = figure->starts[ui_figure_group_of(figure, row)];
    switch (part) {
    case GROUP: /* named once, and again at the top of the window */
        return row == group_start || row == p->cursor->items.first
                   ? ui_figure_group_name(p->ui, figure, row)
                   : NULL;
    case NAME:
        return boxes ? ui_figure_group_name(p->ui, figure, row)
                     : ui_figure_level(p->ui, figure, row, UI_BAR_VALUE);
    case CASES:
        return dy_count_text(p->ui->cx, (size_t)ui_figure_column(figure, UI_BAR_N)[row]);
    case ERROR:
        return ui_figure_error_text(p->ui, figure, row);
    case NUMBER:
        return boxes ? ui_figure_box_text(p->ui, figure, row, UI_BOX_MEDIAN)
                     : ui_figure_bar_text(p->ui, figure, row);
    default:
        return ui_figure_share_text(p->ui, figure, row);
    }
}

static ui_style part_style(const painter *p, size_t row, int part) {
    if (part == NAME && row == p->row)
        return UI_CURSOR;
    return part >= SHARE ? DY_STYLE_DIM : DY_STYLE_PLAIN;
}

/* Draws the parts that have a heading, for the lines in view, and returns the x after them. */
static int draw_texts(const painter *p, ui_area area, const char *const *headings, int spacing) {
    const ui_scroll *items = &p->cursor->items;
    int x = 0;
    for (int part = 0; part < PARTS; part++) {
        int width = headings[part] ? ui_width(headings[part]) : 0;
        for (size_t row = items->first; width > 0 && row < end_of_window(items); row++)
            width = ui_max(width, ui_width(part_text(p, row, part)));
        if (width == 0)
            continue;
        width = ui_min(width, area.width / (headings[GROUP] && *headings[GROUP] ? 4 : 3));
        int (*put)(ui_area, int, int, int, ui_style, const char *) =
            part >= CASES ? ui_put_right : ui_put_left;
        put(area, x, 0, width, DY_STYLE_HEADING, headings[part]);
        for (size_t row = items->first; row < end_of_window(items); row++)
            put(area, x, 1 + (int)(row - items->first) * spacing, width, part_style(p, row, part),
                part_text(p, row, part));
        x += width + GAP;
    }
    return x;
}

/* Over a bar, in a line that spans the figure's range. */
static void draw_interval(const painter *p, size_t row, ui_area line) {
    const ui_figure *figure = p->figure;
    const double ends[] = {figure->lows[row], figure->highs[row], ui_figure_sizes(figure)[row]};
    ui_axis axis = {DY_DOUBLE, figure->low, figure->high, p->ui->ascii, false};
    if (!isfinite(ends[0]) || !isfinite(ends[1]))
        return;
    int from = ui_axis_place(&axis, ends[0], line.width),
        to = ui_axis_place(&axis, ends[1], line.width);
    const char *const *glyph = dy_interval_glyphs(p->ui->ascii);
    for (int x = from; x <= to; x++)
        ui_put(line, x, 0, DY_STYLE_PLAIN,
               glyph[x == from ? DY_GLYPH_LOW
                     : x == to ? DY_GLYPH_HIGH
                               : DY_GLYPH_SPAN]);
    ui_put(line, ui_axis_place(&axis, ends[2], line.width), 0, DY_STYLE_PLAIN,
           glyph[DY_GLYPH_POINT]);
}

static void draw_bars(const painter *p, ui_area area) {
    const ui_figure *figure = p->figure;
    const ui_chart_plan *plan = figure->plan;
    ui_scroll *items = &p->cursor->items;
    const char *remark = figure->estimates ? dy_estimate_of(figure->estimates)->remark : NULL;
    int spacing = fit_lines(items, figure->table->rows, area.height - 1 - (remark != NULL));
    bool means = ui_figure_shows_means(figure);
    const char *counted = figure->estimates ? "Share" : plan->weighted ? "Weight" : "N";
    const char *headings[PARTS] = {[GROUP] = ui_names_join(p->ui->cx, plan->keys, ", "),
                                   [NAME] = dy_table_name(figure->table, figure->keys),
                                   [CASES] = plan->weighted ? "n" : NULL,
                                   [NUMBER] = means ? "Mean" : counted,
                                   [SHARE] = means || figure->estimates ? NULL : "Share",
                                   [ERROR] = figure->estimates ? "SE" : NULL};
    ui_put(area, 0, 1 + (int)(end_of_window(items) - items->first) * spacing, DY_STYLE_PLAIN,
           remark);
    int left = draw_texts(p, area, headings, spacing);
    int width = ui_min(area.width - left, LONGEST_BAR);
    if (width < 1 || !(figure->high > figure->low))
        return;
    if (ui_figure_shows_means(figure))
        ui_put(area, left, 0, DY_STYLE_DIM, plan->titles->names[1]);
    double range = figure->high - figure->low;
    int zero = (int)lround(-figure->low / range * width);
    for (size_t row = items->first; row < end_of_window(items); row++) {
        double share = ui_figure_sizes(figure)[row] / range;
        int y = 1 + (int)(row - items->first) * spacing;
        int back = share < 0 ? ui_max(1, (int)lround(fmin(-share, 1) * width)) : 0;
        for (int i = ui_min(back, zero); i > 0; i--)
            ui_put(area, left + zero - i, y, ui_series(1), dy_glyphs(p->ui->ascii)->full);
        ui_put(area, left + zero, y, DY_STYLE_ACCENT,
               dy_bar(p->ui->cx, fmin(share, (double)(width - zero) / width), (size_t)width,
                      p->ui->ascii));
        if (figure->estimates)
            draw_interval(p, row, ui_part(area, left, y, width, 1));
    }
}

static void draw_box(const painter *p, size_t row, const ui_axis *axis, ui_area line) {
    static const char *const glyphs[][6] = {{"•", "─", "├", "┤", "█", "┃"},
                                            {"o", "-", "|", "|", "=", "|"}};
    enum { OUTLIER, WHISKER, LOW_END, HIGH_END, BOX, MEDIAN };
    const char *const *glyph = glyphs[axis->ascii];
    if (ui_figure_column(p->figure, UI_BOX_N)[row] == 0)
        return;
    int at[UI_BOX_MAX + 1];
    for (size_t part = UI_BOX_MIN; part <= UI_BOX_MAX; part++) {
        double value = ui_figure_column(p->figure, part)[row];
        at[part] = ui_axis_place(axis, isnan(value) ? axis->low : value, line.width);
    }
    ui_put(line, at[UI_BOX_MIN], 0, DY_STYLE_DIM, glyph[OUTLIER]);
    ui_put(line, at[UI_BOX_MAX], 0, DY_STYLE_DIM, glyph[OUTLIER]);
    for (int x = at[UI_BOX_LOW]; x <= at[UI_BOX_HIGH]; x++)
        ui_put(line, x, 0, DY_STYLE_PLAIN, glyph[WHISKER]);
    ui_put(line, at[UI_BOX_HIGH], 0, DY_STYLE_PLAIN, glyph[HIGH_END]);
    ui_put(line, at[UI_BOX_LOW], 0, DY_STYLE_PLAIN, glyph[LOW_END]);
    for (int x = at[UI_BOX_Q1]; x <= at[UI_BOX_Q3]; x++)
        ui_put(line, x, 0, DY_STYLE_ACCENT, glyph[BOX]);
    ui_put(line, at[UI_BOX_MEDIAN], 0, axis->ascii ? UI_BOLD : DY_STYLE_ACCENT | UI_CURSOR,
           glyph[MEDIAN]);
}

static void draw_boxes(const painter *p, ui_area area) {
    const ui_figure *figure = p->figure;
    const ui_chart_plan *plan = figure->plan;
    ui_scroll *items = &p->cursor->items;
    int spacing = fit_lines(items, figure->groups, area.height - UI_AXIS_LINES - 2);
    const char *keys = ui_names_join(p->ui->cx, plan->keys, ", ");
    const char *headings[PARTS] = {[NAME] = keys && *keys ? keys : "Variable", [NUMBER] = "Median"};
    int left = draw_texts(p, area, headings, spacing), y = 1;
    ui_axis axis = {DY_DOUBLE, figure->low, figure->high, p->ui->ascii, figure->plan->log_x};
    for (size_t row = items->first; row < end_of_window(items); row++, y += spacing)
        draw_box(p, row, &axis, ui_part(area, left, y, area.width - left, 1));
    ui_draw_x_axis(ui_below(area, y), left, area.width - left, &axis);
    if (plan->variables->count == 1)
        put_centred(area, left, y + UI_AXIS_LINES, plan->titles->names[0]);
}

/* Points and lines */

static const char *series_name(ui_session *ui, const ui_figure *figure, size_t series) {
    size_t each = ui_figure_series_each(figure);
    const char *y = figure->plan->names->names[1 + series % each];
    if (figure->keys == 0)
        return each > 1 ? y : NULL;
    const char *group = ui_figure_group_name(ui, figure, figure->starts[series / each]);
    return each > 1 ? dy_format(ui->cx, "%s %s %s", group, dy_glyphs(ui->ascii)->separator, y)
                    : group;
}

static const char *y_title(dy_context *cx, const ui_figure *figure) {
    const ui_chart_plan *plan = figure->plan;
    if (plan->kind == UI_POINTS)
        return plan->titles->names[1];
    const char *mean = plan->log_y ? "geometric mean" : "mean";
    if (figure->estimates)
        mean = plan->log_y ? "geometric mean and 95% interval" : "mean and 95% interval";
    if (ui_figure_series_each(figure) > 1)
        return mean;
    return dy_format(cx, "%s of %s", mean, plan->titles->names[1]);
}

static void draw_series(const painter *p, ui_area area) {
    const ui_figure *figure = p->figure;
    const ui_chart_plan *plan = figure->plan;
    size_t count = ui_figure_item_count(figure), each = ui_figure_series_each(figure);
    ui_scroll_fit(&p->cursor->items, count, SERIES_PAGE);
    ui_chart_series *series = dy_alloc(p->ui->cx, count, sizeof *series);
    if (!series)
        return;
    for (size_t i = 0; i < count; i++) {
        size_t start = figure->starts[i / each];
        bool in_legend = count <= UI_SERIES_COUNT || i == p->cursor->items.cursor;
        series[i] = (ui_chart_series){.name = in_legend ? series_name(p->ui, figure, i) : NULL,
                                      .x = ui_figure_column(figure, 0) + start,
                                      .y = ui_figure_column(figure, 1 + i % each) + start,
                                      .count = figure->starts[i / each + 1] - start};
        /* The intervals of many series would hide the lines. */
        if (figure->estimates && (count <= UI_SERIES_COUNT || i == p->cursor->items.cursor)) {
            series[i].low = figure->lows + i % each * figure->table->rows + start;
            series[i].high = figure->highs + i % each * figure->table->rows + start;
        }
    }
    bool lines = plan->kind == UI_LINES;
    ui_chart chart = {.lines = lines,
                      .ascii = p->ui->ascii,
                      .x = {plan->titles->names[0], type_of(figure, 0), plan->log_x},
                      .y = {y_title(p->ui->cx, figure), type_of(figure, 1), plan->log_y},
                      .series = series,
                      .count = count,
                      .current = &series[p->cursor->items.cursor],
                      .cursor = lines ? &ui_figure_column(figure, 0)[p->row] : NULL};
    ui_chart_draw(p->ui->cx, &chart, area);
}

void ui_figure_draw(ui_session *ui, const ui_figure *figure, ui_figure_cursor *cursor,
                    ui_area area) {
    static void (*const draw[UI_CHART_KINDS])(const painter *, ui_area) = {
        draw_histogram, draw_bars, draw_boxes, draw_series, draw_series};
    draw[figure->plan->kind](&(painter){ui, figure, cursor, ui_figure_row(figure, cursor)}, area);
}
