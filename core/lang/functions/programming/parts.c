/* x[i] <- value, x[i, j] <- value, x[[i]] <- value and x$name <- value. Each gives a new x. */
#include "core/group/named.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/programming/positions.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/nested/items.h"
#include "core/table/concat.h"
#include "core/table/take.h"

/* As many values as there are places. R would also repeat some that do not fit evenly. */
static const dy_column *recycled(dy_context *cx, const dy_column *values, size_t places) {
    if (!values || values->length == places)
        return values;
    if (values->length == 0 || places % values->length != 0 || (places == 0 && values->length > 1))
        return dy_fail_null(cx, "%zu values cannot fill %zu places", values->length, places);
    return dy_column_repeat(cx, values, 1, places / values->length);
}

static const dy_column *lengthened(dy_context *cx, const dy_column *column, size_t length) {
    if (!column || column->length == length)
        return column;
    const dy_column *parts[] = {column, dy_column_of_missing(cx, column, length - column->length)};
    return parts[1] ? dy_column_concat(cx, parts, 2) : NULL;
}

/* replace() does the work, as it knows what becomes of labels, levels and missing codes. A NULL
 * column stands for a new one. */
static const dy_column *with_values(dy_call *call, const dy_column *column,
                                    const dy_positions *places, const dy_column *values) {
    dy_context *cx = call->cx;
    int32_t *rows = values ? dy_alloc(cx, places->count, sizeof *rows) : NULL;
    size_t count = 0;
    for (size_t i = 0; rows && i < places->count; i++)
        if (places->at[i] >= 0)
            rows[count++] = places->at[i];
    if (!rows)
        return NULL;
    if (count < places->count && values->length != 1)
        return dy_fail_null(cx,
                            "an index with NA takes only a single value; which() leaves NA out");
    if (!column || dy_column_is_untyped(column))
        column = dy_column_of_missing(cx, values, places->axis.count);
    const dy_argument arguments[] = {
        {.value = dy_value_of_column(cx, lengthened(cx, column, places->axis.count))},
        {.value = dy_row_numbers(cx, rows, count)},
        {.value =
             dy_value_of_column(cx, values->length == 1 ? values : recycled(cx, values, count))}};
    if (count == 0 && !dy_failed(cx))
        return arguments[0].value->column;
    const dy_value *result =
        dy_apply(call, dy_function_find("replace"), NULL, arguments, DY_COUNT(arguments));
    return result ? result->column : NULL;
}

static const dy_column *values_of(dy_call *call, const dy_value *value) {
    return dy_require_column(call->cx, call->frame, dy_cells_value(call->cx, value), NULL);
}

static const dy_value *set_values(dy_call *call, const dy_value *x, const dy_positions *places,
                                  const dy_value *value) {
    const dy_column *column = with_values(call, x->column, places, values_of(call, value));
    dy_value *result = dy_value_of_named(call->cx, column, places->axis.names);
    if (result && x->column && x->column->length == column->length)
        result->index = dy_retain(x->index);
    return result;
}

/* `news` are dealt out to the places in turn. Without any, the places are removed. */
static const dy_value *set_items(dy_context *cx, const dy_value *x, const dy_positions *places,
                                 const dy_value *const *news, size_t count) {
    size_t total = places->axis.count, kept = 0;
    const dy_value **items = dy_alloc(cx, total, sizeof *items),
                   *null = dy_value_new(cx, DY_VALUE_NULL);
    int32_t *origins = dy_alloc(cx, total, sizeof *origins);
    if (dy_failed(cx))
        return NULL;
    if (count > 1 && places->count % count != 0)
        return dy_fail_null(cx, "%zu items cannot fill %zu places", count, places->count);
    for (size_t i = 0; i < total; i++)
        items[i] = i < x->count ? x->items[i] : null;
    for (size_t i = 0; i < places->count; i++)
        if (places->at[i] >= 0)
            items[places->at[i]] = count > 0 ? news[i % count] : NULL;
    for (size_t i = 0; i < total; i++)
        if (items[i]) {
            origins[kept] = (int32_t)i;
            items[kept++] = items[i];
        }
    return dy_value_of_list(cx, items, kept, dy_column_take(cx, places->axis.names, origins, kept));
}

/* What the k-th of `count` columns gets, for `rows` rows. Plain values fill one after another. */
static const dy_value *share_of(dy_context *cx, const dy_value *value, size_t k, size_t count,
                                size_t rows) {
    if (value->kind == DY_VALUE_NULL ||
        (value->column && (count == 1 || value->column->length <= rows)))
        return value;
    if (value->column)
        return dy_value_of_column(
            cx, dy_column_slice(cx, recycled(cx, value->column, rows * count), k * rows, rows));
    const dy_value *list = dy_as_list(cx, value);
    if (list && (list->count == 0 || count % list->count != 0))
        return dy_fail_null(cx, "%zu columns cannot take the place of %zu", list->count, count);
    return list ? list->items[k % list->count] : NULL;
}

/* Where a table's new cells go. Without rows, whole columns are replaced, or removed by NULL. */
typedef struct {
    dy_grid grid;
    const dy_positions *rows;
    dy_positions columns;
} region;

static const char *column_name(dy_context *cx, const region *place, size_t position) {
    dy_text name = dy_get_text(place->columns.axis.names, position, NULL);
    return name.size > 0 ? name.data : dy_format(cx, "V%zu", position + 1);
}

/* NULL, without an error, for a column that is removed. */
static const dy_column *new_column(dy_call *call, const region *place, const dy_column *old,
                                   const dy_value *share) {
    if (!share || (share->kind == DY_VALUE_NULL && !place->rows))
        return NULL;
    const dy_column *values = values_of(call, share);
    return place->rows ? with_values(call, old, place->rows, values)
                       : recycled(call->cx, values, place->grid.rows.count);
}

static dy_table *start_table(dy_context *cx, const dy_table *old, size_t rows) {
    if (rows == old->rows)
        return dy_table_like(cx, old);
    if (old->roles.groups || old->roles.index || old->roles.design)
        return dy_fail_null(
            cx, "a new row would be in none of the table's groups, units or strata; use rowbind()");
    return dy_table_new(cx, rows);
}

static const dy_value *set_region(dy_call *call, const region *place, const dy_value *value) {
    dy_context *cx = call->cx;
    const dy_table *old = place->grid.cells;
    const dy_positions *picked = &place->columns;
    dy_axis rows = place->rows ? place->rows->axis : place->grid.rows;
    if (picked->axis.count > old->count + picked->count)
        return dy_fail_null(cx, "column %zu would leave a gap after the table's %zu",
                            picked->axis.count, old->count);
    const dy_column **columns = dy_alloc_zero(cx, picked->axis.count, sizeof *columns);
    dy_table *table = columns ? start_table(cx, old, rows.count) : NULL;
    if (!table)
        return NULL;
    for (size_t i = 0; i < old->count; i++)
        columns[i] = lengthened(cx, old->columns[i], rows.count);
    for (size_t k = 0; k < picked->count && !dy_failed(cx); k++) {
        if (picked->at[k] < 0)
            return dy_fail_null(cx, "NA is no column");
        size_t position = (size_t)picked->at[k],
               height = place->rows ? place->rows->count : rows.count;
        columns[position] = new_column(call, place, columns[position],
                                       share_of(cx, value, k, picked->count, height));
        if (cx->error.status == DY_INVALID)
            dy_prefix_error(cx, "column `%s`",
                            dy_get_text(picked->axis.names, position, NULL).data);
    }
    for (size_t i = 0; i < picked->axis.count && !dy_failed(cx); i++) {
        const char *name = columns[i] ? column_name(cx, place, i) : NULL;
        if (name)
            dy_table_add(cx, table, name, columns[i]);
    }
    return dy_close_grid(cx, &place->grid, table, rows.names);
}

/* As in x[is.na(x)] <- 0. */
static const dy_value *set_marked(dy_call *call, const dy_grid *grid, const dy_value *marks,
                                  const dy_value *value) {
    dy_context *cx = call->cx;
    const dy_table *conditions = dy_conditions_for(cx, grid, marks);
    const dy_column *values = conditions ? values_of(call, value) : NULL;
    if (values && values->length != 1)
        return dy_fail_null(cx, "the cells that a table of conditions marks take a single value");
    dy_table *table = values ? dy_table_copy(cx, grid->cells) : NULL;
    for (size_t i = 0; table && i < table->count; i++) {
        dy_argument index = {.value = dy_value_of_column(cx, conditions->columns[i])};
        dy_positions rows;
        if (!index.value || !dy_find_positions(call, &index, grid->rows, DY_ABSENT_IS_NA, &rows) ||
            !dy_table_set(cx, table, dy_table_name(table, i),
                          with_values(call, table->columns[i], &rows, values)))
            return NULL;
    }
    return dy_close_grid(cx, grid, table, grid->rows.names);
}

enum { SEVERAL, ONE, MEMBER };

static bool find_places(dy_call *call, size_t index, dy_axis axis, dy_positions *places) {
    return (call->function->variant == SEVERAL ? dy_find_positions : dy_find_position)(
        call, &call->dots[index], axis, DY_ABSENT_IS_ADDED, places);
}

static const dy_value *set_in_table(dy_call *call, const dy_value *x, const dy_value *value) {
    dy_context *cx = call->cx;
    region place = {0};
    dy_grid given;
    dy_positions rows;
    const dy_value *first = dy_argument_value(call, &call->dots[0]);
    if (!first || !dy_open_grid(cx, x, &place.grid))
        return NULL;
    if (dy_result_is(x, DY_RESULT_CELLS) && call->function->variant != MEMBER)
        return dy_fail_null(
            cx, "a cross-tab's cells cannot be replaced; as.data.frame() makes data of it");
    if (call->dot_count == 1 && first->table)
        return set_marked(call, &place.grid, first, value);
    if (call->dot_count == 1 && !dy_index_means_columns(cx, &place.grid, first))
        return NULL;
    if (call->dot_count == 2 && !dy_index_is_empty(&call->dots[0])) {
        place.rows = &rows;
        find_places(call, 0, place.grid.rows, &rows);
    }
    if (value->table && dy_open_grid(cx, value, &given))
        value = dy_result_is(value, DY_RESULT_CELLS) ? dy_cells_value(cx, value)
                                                     : dy_value_of_table(cx, given.cells);
    if (dy_failed(cx) ||
        !find_places(call, call->dot_count - 1, place.grid.columns, &place.columns))
        return NULL;
    return set_region(call, &place, value);
}

/* As in R, NULL becomes a column under `[<-` with values, and otherwise a list. */
static const dy_value *run_set_part(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *x = dy_arg_indexed(call), *value = dy_arg(call, "value");
    int variant = call->function->variant;
    if (!x || !value)
        return NULL;
    if (x->table)
        return set_in_table(call, x, value);
    if (x->column && variant == MEMBER)
        return dy_fail_null(cx, "`$` needs a table or a list, not %s", dy_value_describe(x));
    dy_positions places;
    if (!find_places(call, 0, dy_members_axis(cx, x), &places))
        return NULL;
    if (x->column || (x->kind == DY_VALUE_NULL && variant == SEVERAL && value->column))
        return set_values(call, x, &places, value);
    if (variant != SEVERAL || value->kind == DY_VALUE_NULL)
        return set_items(cx, x, &places, &value, value->kind != DY_VALUE_NULL);
    const dy_value *list = dy_as_list(cx, value);
    return list ? set_items(cx, x, &places, list->items, list->count) : NULL;
}

#define SETTER(name_, variant_, help_, example_)                                                   \
    {                                                                                              \
        .name = (name_), .parameters = "x, ..., value", .help = (help_), .example = (example_),    \
        .run = run_set_part, .variant = (variant_), .ignores_groups = true, .ignores_units = true  \
    }

const dy_function dy_part_replacing_functions[] = {
    SETTER("[<-", SEVERAL, "Replaces what `[` picks, and adds what is not there yet.",
           "x <- wlddev; x[x$year < 1970, \"GINI\"] <- NA"),
    SETTER("[[<-", ONE,
           "Replaces or adds one column, item or value; NULL removes a column or an item.",
           "x <- list(); x[[\"mean\"]] <- fmean(wlddev$POP)"),
    SETTER("$<-", MEMBER, "The same, by a name without quotes.",
           "x <- wlddev; x$GDP <- x$PCGDP * x$POP"),
    {0},
};
