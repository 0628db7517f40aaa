#include "ui/panes/chart/text.h"

#include "core/report/glyphs.h"
#include "core/summary/estimate/estimate.h"
#include "core/summary/levels.h"

#include <math.h>

enum { GAP = 2 };

static const char *amount(ui_session *ui, double value) {
    dy_display_options options = ui_display_options(ui);
    options.compact = true;
    return dy_amount_cell(ui->cx, value, &options).text.data;
}

static const char *statistic(ui_session *ui, double value) {
    dy_display_options options = ui_display_options(ui);
    options.compact = true;
    return dy_statistic_cell(ui->cx, value, &options).text.data;
}

/* A figure along an axis, in the variable's own units. */
static const char *axis_statistic(ui_session *ui, double value, bool logarithmic) {
    return statistic(ui, logarithmic ? pow(10, value) : value);
}

/* The values of the table's columns from `first` to `end`, in one text. */
static const char *levels_text(ui_session *ui, const ui_figure *figure, size_t row, size_t first,
                               size_t end) {
    dy_display_options options = ui_display_options(ui);
    dy_buffer *out = dy_buffer_new(ui->cx);
    for (size_t i = first; out && i < end; i++) {
        dy_display display = dy_level_display(figure->table->columns[i], &options);
        dy_text text = dy_level_cell(ui->cx, &display, row).text;
        if (i > first)
            dy_buffer_printf(ui->cx, out, " %s ", dy_glyphs(ui->ascii)->separator);
        dy_buffer_append(ui->cx, out, text.data, dy_utf8_prefix(text, DY_MESSAGE_SIZE));
    }
    return out ? dy_buffer_text(out) : "";
}

/* Boxes are named by their variable only when there are several, or no groups. */
const char *ui_figure_group_name(ui_session *ui, const ui_figure *figure, size_t row) {
    const ui_chart_plan *plan = figure->plan;
    bool skips = plan->kind == UI_BOXES && plan->variables->count == 1 && plan->keys->count > 0;
    return levels_text(ui, figure, row, skips ? 1 : 0, figure->keys);
}

const char *ui_figure_level(ui_session *ui, const ui_figure *figure, size_t row, size_t column) {
    return levels_text(ui, figure, row, figure->keys + column, figure->keys + column + 1);
}

static const char *estimate_text(ui_session *ui, const ui_figure *figure, size_t estimate,
                                 dy_estimate_field field) {
    double value = dy_get_double(dy_estimate_column(figure->estimates, field), estimate);
    if (!ui_figure_shows_means(figure))
        return dy_percent_cell(ui->cx, value, ui->ascii).text.data;
    return axis_statistic(ui, value, figure->plan->log_y);
}

/* An error of logarithms has no place among figures in the variable's own units. */
static const char *estimate_description(ui_session *ui, const ui_figure *figure, size_t item,
                                        size_t row) {
    size_t at = ui_figure_estimate(figure, item, row);
    const char *mark = dy_estimate_mark(figure->estimates, at);
    double cases = dy_get_double(dy_estimate_column(figure->estimates, DY_ESTIMATE_CASES), at);
    bool logged = figure->plan->log_y;
    return dy_format(ui->cx, "%s: %s (%s to %s)%s%s, n %s%s%s", ui_figure_level(ui, figure, row, 0),
                     estimate_text(ui, figure, at, DY_ESTIMATE_VALUE),
                     estimate_text(ui, figure, at, DY_ESTIMATE_LOW),
                     estimate_text(ui, figure, at, DY_ESTIMATE_HIGH), logged ? "" : ", SE ",
                     logged ? "" : estimate_text(ui, figure, at, DY_ESTIMATE_ERROR),
                     dy_count_text(ui->cx, (size_t)cases), strchr(mark, '*') ? "  * few cases" : "",
                     strchr(mark, '!') ? "  ! large error" : "");
}

const char *ui_figure_error_text(ui_session *ui, const ui_figure *figure, size_t row) {
    const char *error = estimate_text(ui, figure, row, DY_ESTIMATE_ERROR);
    const char *mark = dy_estimate_mark(figure->estimates, row);
    return error ? dy_format(ui->cx, "%s%s%s", mark, *mark ? " " : "", error) : NULL;
}

const char *ui_figure_bar_text(ui_session *ui, const ui_figure *figure, size_t row) {
    if (figure->estimates)
        return estimate_text(ui, figure, row, DY_ESTIMATE_VALUE);
    double size = ui_figure_sizes(figure)[row];
    return ui_figure_shows_means(figure) ? statistic(ui, size) : amount(ui, size);
}

const char *ui_figure_share_text(ui_session *ui, const ui_figure *figure, size_t row) {
    const char *share = dy_percent_cell(ui->cx, ui_figure_share(figure, row), ui->ascii).text.data;
    return share && ui_figure_is_missing_bar(figure, row) ? dy_format(ui->cx, "%s of all", share)
                                                          : share;
}

const char *ui_figure_box_text(ui_session *ui, const ui_figure *figure, size_t row, size_t column) {
    return axis_statistic(ui, ui_figure_column(figure, column)[row], figure->plan->log_x);
}

static const char *edge_text(ui_session *ui, const ui_figure *figure, size_t row, size_t column) {
    if (figure->plan->log_x)
        return amount(ui, pow(10, ui_figure_column(figure, column)[row]));
    return ui_figure_level(ui, figure, row, column);
}

/* N, which is in that column after the keys, and the weight that follows it. Never NULL. */
static const char *count_text(ui_session *ui, const ui_figure *figure, size_t row, size_t column) {
    const char *rows = dy_counted(ui->cx, (size_t)ui_figure_column(figure, column)[row], "row");
    if (!figure->plan->weighted)
        return rows;
    const char *both = dy_format(ui->cx, "%s, weight %s", rows,
                                 amount(ui, ui_figure_column(figure, column + 1)[row]));
    return both ? both : "";
}

static const char *description(ui_session *ui, const ui_figure *figure, size_t item, size_t row) {
    size_t y = 1 + item % ui_figure_series_each(figure);
    if (figure->estimates)
        return estimate_description(ui, figure, item, row);
    switch (figure->plan->kind) {
    case UI_HISTOGRAM:
        return dy_format(ui->cx, "%s to under %s: %s, %s", edge_text(ui, figure, row, UI_BIN_FROM),
                         edge_text(ui, figure, row, UI_BIN_TO),
                         count_text(ui, figure, row, UI_BIN_N),
                         ui_figure_share_text(ui, figure, row));
    case UI_BARS:
        return dy_format(ui->cx, "%s: %s", edge_text(ui, figure, row, 0),
                         count_text(ui, figure, row, UI_BAR_N));
    case UI_BOXES:
        return dy_format(ui->cx, "N %s  min %s  quartiles %s, %s  max %s",
                         dy_count_text(ui->cx, (size_t)ui_figure_column(figure, UI_BOX_N)[row]),
                         ui_figure_box_text(ui, figure, row, UI_BOX_MIN),
                         ui_figure_box_text(ui, figure, row, UI_BOX_Q1),
                         ui_figure_box_text(ui, figure, row, UI_BOX_Q3),
                         ui_figure_box_text(ui, figure, row, UI_BOX_MAX));
    case UI_POINTS:
        return dy_counted(ui->cx, (size_t)figure->totals[item], "point");
    default:
        return dy_format(ui->cx, "%s: %s %s", edge_text(ui, figure, row, 0),
                         figure->plan->names->names[y],
                         axis_statistic(ui, ui_figure_column(figure, y)[row], figure->plan->log_y));
    }
}

void ui_figure_describe(ui_session *ui, const ui_figure *figure, const ui_figure_cursor *cursor,
                        ui_area line) {
    size_t row = ui_figure_row(figure, cursor);
    size_t item = dy_min_size(cursor->items.cursor, ui_figure_item_count(figure) - 1);
    int x = ui_put(ui_part(line, 0, 0, line.width / 3, 1), 0, 0, DY_STYLE_STRONG,
                   ui_figure_group_name(ui, figure, row));
    x = ui_put(line, x > 0 ? x + GAP : 0, 0, DY_STYLE_PLAIN, description(ui, figure, item, row));
    const char *place = cursor->items.count > cursor->items.page
                            ? dy_place_text(ui->cx, item, cursor->items.count)
                            : NULL;
    if (x + GAP + ui_width(place) <= line.width)
        ui_put(line, line.width - ui_width(place), 0, DY_STYLE_DIM, place);
}
