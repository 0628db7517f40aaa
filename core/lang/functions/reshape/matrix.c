/* Matrices, which are tables whose columns have one type, and arithmetic along their rows and
 * columns. */
#include "core/base/headroom.h"
#include "core/base/limits.h"
#include "core/group/factor.h"
#include "core/lang/arguments/select.h"
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/definition.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/nested/items.h"
#include "core/table/concat.h"
#include "core/table/convert.h"
#include "core/table/take.h"

#include <math.h>
#include <stdlib.h>

/* The names of a matrix's rows or of a column's values, or NULL. */
static const dy_column *row_names(const dy_value *value) {
    if (dy_is_matrix(value))
        return value->table->columns[0];
    return value->column ? value->names : NULL;
}

static const dy_value *matrix_of(dy_context *cx, const dy_column *names, const dy_table *values) {
    if (!values || dy_failed(cx))
        return NULL;
    return names ? dy_matrix_value(cx, "name", names, values)
                 : dy_value_of_result(cx, values, &dy_bare_matrix_result, NULL);
}

enum { QUICK, BASE };

/* qM() takes a factor's codes and a date's number unless there is text; as.matrix() never does. */
static dy_type matrix_type(const dy_table *table, int variant) {
    dy_type type = DY_LOGICAL;
    for (size_t i = 0; i < table->count; i++) {
        dy_type own = table->columns[i]->type;
        if (own == DY_FACTOR || dy_type_is_temporal(own))
            own = variant == BASE ? DY_TEXT : own == DY_FACTOR ? DY_INTEGER : DY_DOUBLE;
        type = dy_common_type(type, own);
    }
    return type;
}

static const dy_column *as_cells(dy_context *cx, const dy_column *column, dy_type type) {
    if (column->type == DY_FACTOR && !dy_type_is_coded(type))
        column = dy_counted_from_one(cx, column);
    column = column ? dy_column_cast(cx, column, type) : NULL;
    dy_column *plain = column ? dy_column_copy(cx, column) : NULL;
    return plain && dy_column_set_label(cx, plain, NULL) ? plain : NULL;
}

static const dy_value *run_as_matrix(dy_call *call) {
    dy_context *cx = call->cx;
    const char *parameter = call->function->variant == QUICK ? "X" : "x";
    const dy_value *x = dy_arg(call, parameter);
    const dy_table *table = dy_arg_values(call, parameter);
    const dy_selection *naming = table ? dy_arg_columns(call, "row.names.col", table) : NULL;
    const char *separator = dy_arg_string(call, "sep");
    if (dy_failed(cx))
        return NULL;
    const dy_column *names = row_names(x);
    if (naming && naming->count > 0 && separator) {
        const dy_table *keys = dy_table_select(cx, table, naming);
        const dy_selection *rest = dy_selection_others(cx, naming, table->count);
        names = keys ? dy_row_names_with(cx, keys, separator) : NULL;
        table = rest ? dy_table_select(cx, table, rest) : NULL;
    }
    dy_table *cells = table ? dy_table_new(cx, table->rows) : NULL;
    dy_type type = cells ? matrix_type(table, call->function->variant) : DY_LOGICAL;
    for (size_t i = 0; cells && i < table->count && !dy_failed(cx); i++)
        dy_table_add(cx, cells, dy_table_name(table, i), as_cells(cx, table->columns[i], type));
    return matrix_of(cx, names, cells);
}

static const dy_value *run_is_matrix(dy_call *call) {
    const dy_value *x = dy_arg(call, "x");
    return x ? dy_value_of_flag(call->cx, dy_is_any_matrix(x)) : NULL;
}

static const dy_value *run_row_names(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *x = dy_arg(call, "x");
    if (!x || !x->table || x->type == &dy_bare_matrix_result)
        return x ? dy_value_new(cx, DY_VALUE_NULL) : NULL;
    const dy_column *names = row_names(x) ? row_names(x) : dy_column_counting(cx, x->table->rows);
    return names ? dy_value_of_column(cx, dy_column_cast(cx, names, DY_TEXT)) : NULL;
}

/* A table of the cells, of which column c has those at r * down + c * across, going round. */
static const dy_table *arranged(dy_context *cx, const dy_column *cells, size_t rows, size_t columns,
                                size_t down, size_t across, const dy_column *names) {
    dy_table *table = cells ? dy_table_new(cx, rows) : NULL;
    int32_t *places = dy_alloc(cx, rows, sizeof *places);
    for (size_t c = 0; table && places && c < columns && dy_proceed(cx); c++) {
        dy_scope scope = dy_scope_open(cx);
        for (size_t r = 0; r < rows; r++)
            places[r] = cells->length ? (int32_t)((r * down + c * across) % cells->length) : -1;
        char buffer[DY_NUMBER_SIZE];
        const char *name = names ? dy_get_text(names, c, buffer).data : NULL;
        name = name ? name : dy_format(cx, "V%zu", c + 1);
        if (!name || !dy_table_add_unique(cx, table, name, dy_column_take(cx, cells, places, rows)))
            return NULL;
        dy_scope_close(cx, scope);
    }
    return dy_failed(cx) ? NULL : table;
}

static bool fits_table(dy_call *call, size_t columns) {
    enum { BYTES_A_COLUMN = 512 };
    return dy_memory_admits(call->cx, (double)columns * BYTES_A_COLUMN, "the matrix");
}

static const dy_value *run_matrix(dy_call *call) {
    const dy_column *data = dy_arg_column(call, "data");
    size_t rows =
        dy_arg_given(call, "nrow") ? (size_t)dy_arg_integer(call, "nrow", 1, DY_MAX_ROWS) : 0;
    size_t columns =
        dy_arg_given(call, "ncol") ? (size_t)dy_arg_integer(call, "ncol", 1, DY_MAX_ROWS) : 0;
    bool by_row = dy_arg_flag(call, "byrow");
    if (!data || dy_failed(call->cx))
        return NULL;
    if (columns == 0)
        columns = rows == 0 ? 1 : dy_piece_count(data->length, rows);
    if (rows == 0)
        rows = dy_piece_count(data->length, columns);
    if (data->length > 1 && data->length != rows * columns)
        return dy_arg_error(call, "data", "has %zu values for %zu rows and %zu columns",
                            data->length, rows, columns);
    if (!fits_table(call, columns))
        return NULL;
    return matrix_of(
        call->cx, NULL,
        arranged(call->cx, data, rows, columns, by_row ? columns : 1, by_row ? 1 : rows, NULL));
}

static const dy_value *run_transpose(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *x = dy_arg(call, "x");
    const dy_table *table = dy_arg_values(call, "x");
    if (!table || table->count == 0)
        return table ? dy_arg_error(call, "x", "has no columns") : NULL;
    const dy_column *cells =
        fits_table(call, table->rows) ? dy_column_concat(cx, table->columns, table->count) : NULL;
    cells = cells ? as_cells(cx, cells, cells->type) : NULL;
    return matrix_of(cx, x->column ? NULL : dy_column_of_pool(cx, DY_TEXT, table->names),
                     arranged(cx, cells, table->count, table->rows, table->rows, 1, row_names(x)));
}

enum { OF_COLUMNS, OF_ROWS };

static const dy_value *run_matrix_to_list(dy_call *call) {
    dy_context *cx = call->cx;
    dy_argument x = {.value = dy_arg(call, "X")};
    bool named = dy_arg_flag(call, "names"), as_list = dy_arg_choice(call, "return") == 0;
    if (call->function->variant == OF_ROWS)
        x.value = dy_apply(call, dy_function_find("t"), NULL, &x, 1);
    const dy_table *table = dy_failed(cx) ? NULL : dy_cells_of(cx, x.value);
    const dy_value *plain = dy_value_of_table(cx, table);
    const dy_value *list = plain && as_list ? dy_as_list(cx, plain) : plain;
    if (!table || !list || named)
        return list;
    if (as_list)
        return dy_value_of_list(cx, list->items, list->count, NULL);
    dy_table *numbered = dy_table_new(cx, table->rows);
    for (size_t i = 0; numbered && i < table->count; i++) {
        const char *name = dy_format(cx, "V%zu", i + 1);
        if (!name || !dy_table_add(cx, numbered, name, table->columns[i]))
            return NULL;
    }
    return dy_value_of_table(cx, numbered);
}

static const dy_value *run_stack(dy_call *call) {
    const dy_table *table = dy_arg_values(call, "X");
    if (!table || table->count == 0)
        return table ? dy_value_new(call->cx, DY_VALUE_NULL) : NULL;
    const dy_column *cells = dy_column_concat(call->cx, table->columns, table->count);
    return cells ? dy_value_of_column(call->cx, as_cells(call->cx, cells, cells->type)) : NULL;
}

/* The variant of a sweep is the character of its operator, and negative along columns. */
static const dy_column *sweep_column(dy_call *call, const dy_column *column, const dy_column *by) {
    dy_context *cx = call->cx;
    const char operator[] = {(char)abs(call->function->variant), '\0'};
    if (!by || *operator== 'r')
        return by && by->length == 1 ? dy_column_repeat(cx, by, column->length, 1) : by;
    dy_argument operands[] = {{.value = dy_value_of_column(cx, column)},
                              {.value = dy_value_of_column(cx, by)}};
    const dy_value *swept = dy_apply(call, dy_function_find(operator), NULL, operands, 2);
    return swept ? swept->column : NULL;
}

/* What meets the column at that position: one of the values along a row, or a whole column. */
static const dy_column *sweeper(dy_call *call, const dy_table *table, size_t position) {
    bool along_rows = call->function->variant > 0;
    const char *parameter = along_rows ? "v" : "V";
    const dy_value *given = dy_arg(call, parameter);
    const dy_table *values = dy_arg_values(call, parameter);
    if (!values)
        return NULL;
    bool one_row = along_rows && given->column;
    size_t count = one_row ? values->rows : values->count;
    if (count != table->count && (along_rows || !given->column))
        return dy_arg_error(call, parameter, "has values for %zu columns, but the data has %zu",
                            count, table->count);
    if (one_row)
        return dy_column_slice(call->cx, values->columns[0], position, 1);
    if (values->rows != 1 && (along_rows || values->rows != table->rows))
        return dy_arg_error(call, parameter, "has %zu rows, where %zu are needed", values->rows,
                            along_rows ? 1 : table->rows);
    return values->columns[given->column ? 0 : position];
}

static const dy_value *run_sweep(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *x = dy_arg(call, "X");
    const dy_table *table = dy_arg_values(call, "X");
    dy_table *swept = table ? dy_table_like(cx, table) : NULL;
    for (size_t i = 0; swept && i < table->count; i++) {
        dy_scope scope = dy_scope_open(cx);
        if (!dy_table_add(cx, swept, dy_table_name(table, i),
                          sweep_column(call, table->columns[i], sweeper(call, table, i))))
            return NULL;
        dy_scope_close(cx, scope);
    }
    if (swept && x->column)
        return dy_result_like(call, "X", swept->columns[0]);
    return dy_shaped_like(cx, x, swept);
}

/* Adds the squared differences of `count` of the column's values, from `start`, from one number. */
static void add_squares(const dy_column *column, size_t start, size_t count, double from,
                        double *sums) {
    double buffer[DY_BLOCK];
    for (size_t done = 0; done < count; done += DY_BLOCK) {
        size_t size = dy_block_size(done, count);
        const double *values = dy_read_doubles(column, start + done, size, buffer);
        for (size_t i = 0; i < size; i++)
            sums[done + i] += (values[i] - from) * (values[i] - from);
    }
}

/* From every row to the point, or without one from each row to those after it. */
static dy_column *squared_distances(dy_context *cx, const dy_table *table, const double *point) {
    size_t rows = table->rows;
    dy_column *result =
        dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, point ? rows : rows * (rows - 1) / 2);
    if (!result)
        return NULL;
    memset(result->data, 0, result->length * sizeof(double));
    for (size_t c = 0; c < table->count && dy_proceed(cx); c++) {
        const dy_column *column = table->columns[c];
        double *sums = result->data;
        if (point)
            add_squares(column, 0, rows, point[c], sums);
        for (size_t row = 1; !point && row < rows && dy_proceed(cx); sums += rows - row++)
            add_squares(column, row, rows - row, dy_get_double(column, row - 1), sums);
    }
    return dy_failed(cx) ? NULL : result;
}

static const dy_value *run_distances(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *x = dy_arg(call, "x");
    const dy_table *table = dy_arg_values(call, "x");
    size_t count = 0;
    const double *point = dy_arg_given(call, "v") ? dy_arg_numbers(call, "v", &count) : NULL;
    bool squared = dy_arg_choice(call, "method") == 1;
    if (!table || dy_failed(cx))
        return NULL;
    for (size_t i = 0; i < table->count; i++)
        if (table->columns[i]->pool)
            return dy_arg_error(call, "x", "needs numbers, and `%s` has none",
                                dy_table_name(table, i));
    /* Two columns are two points. */
    if (point && x->column && count == table->rows && count > 1)
        return dy_run_definition(call);
    if (point && count != table->count)
        return dy_arg_error(call, "v", "has %zu values for %zu columns", count, table->count);
    dy_column *distances = squared_distances(cx, table, point);
    for (size_t i = 0; distances && !squared && i < distances->length; i++)
        ((double *)distances->data)[i] = sqrt(((double *)distances->data)[i]);
    return dy_value_of_column(cx, distances);
}

#define ONCE(run_) .run = (run_), .mode = DY_CALL_ONCE
#define TO_LIST "X, names = FALSE, return = c(\"list\", \"data.frame\", \"data.table\")"
#define NUMBERS "fselect(wlddev, PCGDP, LIFEEX)"
#define ALONG_ROWS(name, operator, help_)                                                          \
    {                                                                                              \
        name, NULL, "X, v", .run = run_sweep, .variant = (operator), .keeps_table = true,          \
                            .help = (help_), .example = NUMBERS " " name " c(1000, 50)"            \
    }
#define ALONG_COLUMNS(name, operator, help_)                                                       \
    {                                                                                              \
        name, NULL, "X, V", .run = run_sweep, .variant = -(operator), .keeps_table = true,         \
                            .help = (help_), .example = NUMBERS " " name " wlddev$POP"             \
    }

const dy_function dy_matrix_functions[] = {
    {"qM", NULL, "X, row.names.col = NULL, sep = \".\"", ONCE(run_as_matrix), .variant = QUICK,
     .help =
         "A table whose columns have one type, and whose rows the columns in row.names.col name.",
     .example = "qM(head(fselect(wlddev, year, PCGDP:POP)), \"year\")"},
    {"as.matrix", NULL, "x", ONCE(run_as_matrix), .variant = BASE,
     .help = "As qM(), but factors and dates make all columns text.",
     .example = "as.matrix(num_vars(wlddev))"},
    {"matrix", NULL, "data = NA, nrow = NULL, ncol = NULL, byrow = FALSE", .run = run_matrix,
     .standalone = true, .ignores_units = true,
     .help = "Lays values out in columns, or with byrow in rows.",
     .example = "matrix(1:6, ncol = 2)"},
    {"is.matrix", NULL, "x", ONCE(run_is_matrix), .help = "Whether it is a matrix.",
     .example = "is.matrix(pwcor(" NUMBERS "))"},
    {"rownames", "row.names", "x", ONCE(run_row_names),
     .help = "The names of a matrix's rows, or the numbers of a table's as text.",
     .example = "rownames(fmean(" NUMBERS ", wlddev$income))"},
    {"t", NULL, "x", ONCE(run_transpose), .ignores_groups = true, .ignores_units = true,
     .help = "Turns a matrix's rows into columns.",
     .example = "t(fmean(" NUMBERS ", wlddev$income))"},
    {"mctl", NULL, TO_LIST, ONCE(run_matrix_to_list), .variant = OF_COLUMNS,
     .help = "A matrix's columns as a list or a table.",
     .example = "mctl(pwcor(" NUMBERS "), TRUE)"},
    {"mrtl", NULL, TO_LIST, ONCE(run_matrix_to_list), .variant = OF_ROWS, .ignores_groups = true,
     .ignores_units = true, .help = "Its rows as the items or columns.",
     .example = "mrtl(pwcor(" NUMBERS "), TRUE)"},
    {"vec", NULL, "X", .run = run_stack, .ignores_groups = true, .ignores_units = true,
     .help = "All columns end to end.", .example = "vec(" NUMBERS ")"},
    ALONG_ROWS("%r+%", '+', "Adds a value for each column to every row."),
    ALONG_ROWS("%r-%", '-', "Subtracts them from every row."),
    ALONG_ROWS("%r*%", '*', "Multiplies every row by them."),
    ALONG_ROWS("%r/%", '/', "Divides every row by them."),
    ALONG_ROWS("%rr%", 'r', "Replaces every row by them."),
    ALONG_COLUMNS("%c+%", '+', "Adds a column to every column, or a table's column by column."),
    ALONG_COLUMNS("%c-%", '-', "Subtracts it from every column."),
    ALONG_COLUMNS("%c*%", '*', "Multiplies every column by it."),
    ALONG_COLUMNS("%c/%", '/', "Divides every column by it."),
    ALONG_COLUMNS("%cr%", 'r', "Replaces every column by it."),
    {"fdist", NULL,
     "x, v = NULL, method = c(\"euclidean\", \"euclidean_squared\"), nthreads = option",
     .run = run_distances, .inert = "nthreads", .ignores_units = true, .ignores_groups = true,
     .definition = "fsum((x - v)^2, na.rm = FALSE)^ifelse(method[1] == \"euclidean\", 0.5, 1)",
     .help = "The distance of each row from the point v, or without it from each later row.",
     .example = "fdist(" NUMBERS ", c(1000, 50))"},
    {0},
};
