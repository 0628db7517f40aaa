/* Data frames, matrices and arrays as tables. */
#include "core/base/limits.h"
#include "core/io/rds/meaning.h"
#include "core/table/block.h"
#include "core/table/names.h"
#include "core/table/take.h"

#include <math.h>

typedef struct {
    dy_context *cx;
    dy_losses *losses;
    size_t rows;
    dy_buffer *names;   /* dy_text */
    dy_buffer *columns; /* pointers */
} gathering;

bool dy_rds_is_frame(const dy_rds_item *item) {
    return item->kind == DY_ITEM_LIST &&
           (dy_rds_inherits(item, "data.frame") || dy_rds_attribute(item, "row.names"));
}

/* NULL unless the vector has dimensions, and they fit its length. */
static const dy_column *dimensions_of(const dy_rds_item *item) {
    const dy_column *sizes = dy_rds_numbers(dy_rds_attribute(item, "dim"));
    double cells = 1;
    for (size_t i = 0; sizes && i < sizes->length; i++) {
        double size = dy_get_double(sizes, i);
        cells *= size >= 0 && size <= (double)DY_MAX_ROWS && size == floor(size) ? size : NAN;
    }
    return item->values && sizes && sizes->length > 0 && cells == (double)item->length ? sizes
                                                                                       : NULL;
}

static size_t size_at(const dy_column *sizes, size_t position) {
    return (size_t)dy_get_double(sizes, position);
}

/* The names along one dimension, or NULL. */
static const dy_column *names_along(const dy_rds_item *item, size_t position, size_t size) {
    const dy_rds_item *all = dy_rds_attribute(item, "dimnames");
    bool has = all && all->kind == DY_ITEM_LIST && position < all->length;
    const dy_column *names = has ? dy_rds_strings(all->entries[position].item) : NULL;
    return names && names->length == size ? names : NULL;
}

static bool is_matrix(const dy_rds_item *item) {
    const dy_column *sizes = dimensions_of(item);
    return sizes && sizes->length == 2 && size_at(sizes, 1) <= DY_MAX_COLUMNS &&
           !dy_rds_inherits(item, "table");
}

/* R abbreviates the row names 1 to n as NA and n or -n. */
static size_t rows_of_frame(const dy_rds_item *frame) {
    const dy_rds_item *names = dy_rds_attribute(frame, "row.names");
    const dy_column *numbers = dy_rds_numbers(names);
    if (numbers && numbers->length == 2 && dy_is_missing(numbers, 0))
        return (size_t)fmin(fabs(dy_get_double(numbers, 1)), (double)DY_MAX_ROWS);
    if (names)
        return names->length;
    return frame->length > 0 ? frame->entries[0].item->length : 0;
}

bool dy_rds_measure(const dy_rds_item *item, int64_t *rows, int64_t *columns) {
    const dy_column *sizes = dimensions_of(item);
    bool is_frame = dy_rds_is_frame(item);
    *rows = (int64_t)(is_frame ? rows_of_frame(item) : item->length);
    *columns = (int64_t)(is_frame ? item->length : 1 + (sizes ? sizes->length : 0));
    if (is_matrix(item)) {
        *rows = (int64_t)size_at(sizes, 0);
        *columns = (int64_t)size_at(sizes, 1);
    }
    return is_frame || item->kind == DY_ITEM_VECTOR;
}

static bool add(gathering *g, const char *name, const dy_column *column) {
    if (!name || !column)
        return false;
    if (column->length != g->rows)
        return dy_fail(g->cx, "it is damaged: `%s` has %zu values for %zu rows", name,
                       column->length, g->rows);
    dy_text text = dy_text_of(name);
    return dy_buffer_append(g->cx, g->names, &text, sizeof text) &&
           dy_buffer_append(g->cx, g->columns, (const void *)&column, sizeof(void *));
}

/* Row names are kept where they say more than the rows' positions. */
static bool add_row_names(gathering *g, const dy_column *names) {
    for (size_t row = 0; names && row < names->length; row++) {
        char number[DY_NUMBER_SIZE];
        dy_text position = {number, dy_format_integer((int64_t)row + 1, number)};
        if (!dy_text_equal(dy_get_text(names, row, NULL), position))
            return add(g, "rowname", names);
    }
    return true;
}

/* Of a column within another, as in JSON. `outer` is NULL at the top. */
static const char *inner_name(dy_context *cx, const char *outer, const char *inner,
                              size_t position) {
    if (!outer)
        return inner ? inner : "";
    return inner ? dy_format(cx, "%s.%s", outer, inner)
                 : dy_format(cx, "%s.%zu", outer, position + 1);
}

/* A column that is a matrix of one column, as scale() makes, keeps its own name. */
static bool add_matrix(gathering *g, const dy_rds_item *matrix, const char *name) {
    const dy_column *sizes = dimensions_of(matrix);
    size_t rows = size_at(sizes, 0), width = size_at(sizes, 1);
    const dy_column *names = names_along(matrix, 1, width);
    const dy_column *all = dy_rds_column(g->cx, g->losses, matrix, name ? name : "the matrix");
    for (size_t i = 0; all && i < width; i++) {
        const char *own = names ? dy_get_text(names, i, NULL).data : NULL;
        if (!add(g, name && width == 1 ? name : inner_name(g->cx, name, own, i),
                 dy_column_slice(g->cx, all, i * rows, rows)))
            return false;
    }
    return all != NULL;
}

/* A row for each cell, with a column for each dimension, as R's as.data.frame() gives a table. */
static bool add_array(gathering *g, const dy_rds_item *array) {
    const dy_column *sizes = dimensions_of(array);
    const dy_rds_item *titles = dy_rds_attribute(array, "dimnames");
    for (size_t i = 0, each = 1; i < sizes->length; i++) {
        size_t size = g->rows > 0 ? size_at(sizes, i) : 0;
        const dy_column *names = names_along(array, i, size);
        const dy_column *places = names ? names : dy_column_counting(g->cx, size);
        const char *title = names ? dy_rds_name_at(titles, i) : NULL;
        size_t times = size > 0 ? g->rows / (each * size) : 0;
        if (!add(g, title ? title : dy_format(g->cx, "Var%zu", i + 1),
                 dy_column_repeat(g->cx, places, each, times)))
            return false;
        each *= size;
    }
    const char *name = dy_rds_inherits(array, "table") ? "Freq" : "value";
    return add(g, name, dy_rds_column(g->cx, g->losses, array, name));
}

/* The foreign package keeps variable labels with the data frame. */
static const dy_column *with_label_from(dy_context *cx, const dy_column *column,
                                        const dy_rds_item *frame, size_t position) {
    const dy_column *labels = dy_rds_strings(dy_rds_attribute(frame, "variable.labels"));
    labels = labels ? labels : dy_rds_strings(dy_rds_attribute(frame, "var.labels"));
    if (!column || column->label || !labels || labels->length != frame->length)
        return column;
    dy_column *copy = dy_column_copy(cx, column);
    return copy && dy_column_set_label(cx, copy, dy_get_text(labels, position, NULL).data) ? copy
                                                                                           : NULL;
}

static bool add_frame(gathering *g, const dy_rds_item *frame, const char *outer) {
    dy_context *cx = g->cx;
    for (size_t i = 0; i < frame->length && dy_proceed(cx); i++) {
        const dy_rds_item *item = frame->entries[i].item;
        const char *name = inner_name(cx, outer, dy_rds_name_at(frame, i), i);
        if (!name)
            return false;
        /* A record of the vctrs package has fields that are columns, as a data frame has. */
        bool is_record = item->kind == DY_ITEM_LIST && dy_rds_inherits(item, "vctrs_rcrd");
        if (dy_rds_is_frame(item) || is_record)
            add_frame(g, item, name);
        else if (is_matrix(item))
            add_matrix(g, item, name);
        else if (dy_rds_is_column(item))
            add(g, name, with_label_from(cx, dy_rds_column(cx, g->losses, item, name), frame, i));
        else if (item->kind == DY_ITEM_LIST)
            add(g, name, dy_rds_list_column(cx, g->losses, item, name));
        else
            dy_note_loss(cx, g->losses, "columns that hold no data were left out", "%s", name);
        if (dy_failed(cx))
            return false;
    }
    return !dy_failed(cx);
}

static bool add_all(gathering *g, const dy_rds_item *item) {
    if (dy_rds_is_frame(item))
        return add_row_names(g, dy_rds_strings(dy_rds_attribute(item, "row.names"))) &&
               add_frame(g, item, NULL);
    if (is_matrix(item))
        return add_row_names(g, names_along(item, 0, g->rows)) && add_matrix(g, item, NULL);
    if (dimensions_of(item))
        return add_array(g, item);
    const dy_column *names = dy_rds_strings(dy_rds_attribute(item, "names"));
    return (!names || add(g, "name", names)) &&
           add(g, "value", dy_rds_column(g->cx, g->losses, item, "value"));
}

static const dy_table *make_table(dy_context *cx, dy_losses *losses, const dy_rds_item *item) {
    int64_t rows, width;
    dy_rds_measure(item, &rows, &width);
    gathering g = {cx, losses, (size_t)rows, dy_buffer_new(cx), dy_buffer_new(cx)};
    if (dy_failed(cx) || !add_all(&g, item))
        return NULL;
    size_t count = g.names->size / sizeof(dy_text);
    const dy_pool *names = dy_distinct_names(cx, (const dy_text *)(void *)g.names->data, count);
    dy_table *table = names ? dy_table_new(cx, g.rows) : NULL;
    for (size_t i = 0; table && i < count; i++) {
        const char *wanted = ((const dy_text *)(void *)g.names->data)[i].data;
        const char *name = dy_pool_text(names, i).data;
        if (*wanted && strcmp(name, wanted) != 0)
            dy_note_loss(cx, losses, "repeated names were made distinct", "%s", name);
        if (!dy_table_add(cx, table, name, ((const dy_column **)(void *)g.columns->data)[i]))
            return NULL;
    }
    return dy_failed(cx) ? NULL : table;
}

const dy_table *dy_rds_table(dy_context *cx, dy_losses *losses, const dy_rds_item *item) {
    dy_scope scope = dy_scope_open(cx);
    return dy_scope_return(cx, scope, make_table(cx, losses, item));
}
