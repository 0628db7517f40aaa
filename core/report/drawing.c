#include "core/report/drawing.h"

#include "core/table/block.h"
#include "core/table/codebook.h"

#include <math.h>

const char *dy_name_of_row(dy_context *cx, const dy_table *table, size_t first, size_t end,
                           size_t row) {
    const char *name = "";
    for (size_t i = first; name && i < end; i++) {
        char buffer[DY_NUMBER_SIZE];
        dy_text part = dy_value_label(table->columns[i], row);
        part = part.data ? part : dy_get_text(table->columns[i], row, buffer);
        name =
            dy_format(cx, "%s%s%s", name, i > first ? ", " : "", part.data ? part.data : "missing");
    }
    return name;
}

static bool differs_by_row(const dy_column *column) {
    char first[DY_NUMBER_SIZE], other[DY_NUMBER_SIZE];
    for (size_t row = 1; row < column->length; row++)
        if (!dy_text_equal(dy_get_text(column, 0, first), dy_get_text(column, row, other)))
            return true;
    return false;
}

/* Those of its columns that are the same in every row go into *title, and the others are named. */
static const dy_table *telling_columns(dy_context *cx, const dy_table *form, size_t first,
                                       size_t end, const char **title) {
    dy_table *telling = dy_table_new(cx, form->rows);
    for (size_t i = first; telling && i < end && form->rows > 0; i++) {
        const char *name = dy_name_of_row(cx, form, i, i + 1, 0);
        if (differs_by_row(form->columns[i]))
            dy_table_add(cx, telling, dy_table_name(form, i), form->columns[i]);
        else if (name && !dy_is_missing(form->columns[i], 0))
            *title = *title ? dy_format(cx, "%s: %s", *title, name) : name;
    }
    return dy_failed(cx) ? NULL : telling;
}

static bool is_time(const dy_column *column) {
    return dy_type_is_temporal(column->type) ||
           (dy_type_is_numeric(column->type) && !dy_has_value_labels(column));
}

/* Numbers the series by their names, and puts the marks of each together if they make lines. */
static bool name_series(dy_context *cx, dy_drawing *drawing, dy_mark *marks,
                        const char *const *names) {
    dy_pool *pool = dy_pool_new(cx);
    const char **series = dy_alloc(cx, drawing->count, sizeof *series);
    dy_mark *sorted = dy_alloc(cx, drawing->count, sizeof *sorted);
    size_t *starts = dy_alloc_zero(cx, drawing->count + 1, sizeof *starts);
    for (size_t i = 0; i < drawing->count && !dy_failed(cx); i++) {
        int32_t code = dy_pool_add(cx, pool, dy_text_of(names[i]));
        marks[i].series = code < 0 ? 0 : (size_t)code;
        series[marks[i].series] = names[i];
        starts[marks[i].series + 1]++;
    }
    if (dy_failed(cx))
        return false;
    for (size_t i = 1; i < pool->count; i++)
        starts[i] += starts[i - 1];
    for (size_t i = 0; i < drawing->count; i++)
        sorted[starts[marks[i].series]++] = marks[i];
    drawing->marks = drawing->kind == DY_DRAW_LINES ? sorted : marks;
    drawing->series = series;
    drawing->series_count = pool->count > 1 ? pool->count : 0;
    return true;
}

dy_drawing *dy_draw_estimates(dy_context *cx, const dy_table *form, size_t keys) {
    size_t end = dy_table_require(cx, form, "estimate");
    const dy_column *low = dy_table_column(form, "conf.low"),
                    *high = dy_table_column(form, "conf.high");
    dy_drawing *drawing = dy_alloc_zero(cx, 1, sizeof *drawing);
    dy_mark *marks = dy_alloc(cx, form->rows, sizeof *marks);
    const char **names = dy_alloc(cx, form->rows, sizeof *names), *subject = NULL;
    const dy_table *others = dy_failed(cx) ? NULL : telling_columns(cx, form, keys, end, &subject);
    if (!others)
        return NULL;
    const dy_column *time =
        keys > 0 && is_time(form->columns[keys - 1]) ? form->columns[keys - 1] : NULL;
    for (size_t row = 0; row < form->rows; row++) {
        const char *group = dy_name_of_row(cx, form, 0, keys - (time != NULL), row);
        const char *other = dy_name_of_row(cx, others, 0, others->count, row);
        if (!group || !other)
            return NULL;
        double estimate = dy_get_double(form->columns[end], row);
        marks[row] = (dy_mark){.category = keys ? group : other,
                               .x = time ? dy_get_double(time, row) : estimate,
                               .y = time ? estimate : (double)NAN,
                               .from = NAN,
                               .to = NAN,
                               .low = low ? dy_get_double(low, row) : (double)NAN,
                               .high = high ? dy_get_double(high, row) : (double)NAN};
        names[row] = time   ? dy_format(cx, "%s%s%s", group, *group && *other ? ", " : "", other)
                     : keys ? other
                            : "";
    }
    dy_drawing_axis amounts = {
        .title = dy_format(cx, "%s, with confidence interval", subject ? subject : "Estimate"),
        .type = DY_DOUBLE};
    *drawing =
        (dy_drawing){time ? DY_DRAW_LINES : DY_DRAW_DOTS, amounts, amounts, .count = form->rows};
    if (time)
        drawing->x = (dy_drawing_axis){
            .title = time->label ? time->label : dy_table_name(form, keys - 1), .type = time->type};
    return !dy_failed(cx) && name_series(cx, drawing, marks, names) ? drawing : NULL;
}
