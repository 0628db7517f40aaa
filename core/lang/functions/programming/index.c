/* x[i], x[i, j] and x[[i]]. */
#include "core/group/named.h"
#include "core/group/roles.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/programming/positions.h"
#include "core/lang/functions/subset.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/rows.h"
#include "core/table/concat.h"
#include "core/table/convert.h"
#include "core/table/take.h"

static size_t count_absent(const dy_positions *picked) {
    size_t count = 0;
    for (size_t i = 0; i < picked->count; i++)
        count += picked->at[i] < 0;
    return count;
}

static const dy_value *index_column(dy_call *call, const dy_value *x) {
    dy_context *cx = call->cx;
    dy_positions picked;
    if (!dy_find_positions(call, &call->dots[0], dy_members_axis(cx, x), DY_ABSENT_IS_NA, &picked))
        return NULL;
    /* A value that was in no row belongs to no unit. */
    if (x->index && count_absent(&picked) > 0)
        x = dy_value_of_named(cx, x->column, x->names);
    return dy_value_rows(cx, x, picked.at, picked.count);
}

static const dy_value *index_list(dy_call *call, const dy_value *x) {
    dy_positions picked;
    return dy_find_positions(call, &call->dots[0], dy_members_axis(call->cx, x), DY_ABSENT_IS_ERROR,
                             &picked)
               ? dy_list_items(call->cx, x, picked.at, picked.count)
               : NULL;
}

static const dy_table *pick_columns(dy_call *call, const dy_grid *grid, dy_argument *index) {
    dy_positions picked;
    if (!dy_find_positions(call, index, grid->columns, DY_ABSENT_IS_ERROR, &picked))
        return NULL;
    dy_table *result = dy_table_like(call->cx, grid->cells);
    for (size_t i = 0; result && i < picked.count; i++)
        if (!dy_table_add_unique(call->cx, result, dy_table_name(grid->cells, (size_t)picked.at[i]),
                                 grid->cells->columns[picked.at[i]]))
            return NULL;
    return result;
}

/* R makes a row of missing values of each NA, which no group, unit or stratum could hold. */
static bool admit_absent_rows(dy_context *cx, const dy_table *table, size_t count) {
    const char *advice = "which() or fsubset() leaves them out";
    if (count > 0 && (table->roles.groups || table->roles.index || table->roles.design))
        return dy_fail(cx, "%zu of the rows asked for are NA or not there; %s", count, advice);
    if (count > 0 && table->count > 1)
        dy_warn(cx,
                "%zu of the rows asked for are NA or not there, and are all missing, as in R; %s",
                count, advice);
    return true;
}

/* The grid with those rows of `cells`. */
static bool pick_rows(dy_call *call, dy_grid *grid, const dy_table *cells, dy_argument *index) {
    dy_context *cx = call->cx;
    grid->cells = cells;
    if (!cells || dy_index_is_empty(index))
        return cells != NULL;
    const dy_value *asked = dy_argument_value(call, index);
    bool by_name = asked && asked->column && asked->column->type == DY_TEXT;
    dy_positions picked;
    if (!dy_find_positions(call, index, grid->rows, by_name ? DY_ABSENT_IS_ERROR : DY_ABSENT_IS_NA,
                           &picked) ||
        !admit_absent_rows(cx, cells, count_absent(&picked)))
        return false;
    grid->cells = dy_take_rows(cx, cells, picked.at, picked.count);
    grid->rows.names = dy_column_take(cx, grid->rows.names, picked.at, picked.count);
    bool by_condition = index->node && asked->column && asked->column->type == DY_LOGICAL;
    const char *condition = by_condition && grid->cells ? dy_node_text(cx, index->node) : NULL;
    if (condition)
        grid->cells = dy_with_filter(cx, grid->cells, condition);
    return !dy_failed(cx);
}

static bool holds_only_numbers(const dy_table *table) {
    for (size_t i = 0; i < table->count; i++)
        if (!dy_type_is_numeric(table->columns[i]->type))
            return false;
    return table->count > 0;
}

/* Whether a single row, column or level loses its dimension. */
static bool may_drop(dy_call *call) {
    return !dy_arg_given(call, "drop") || dy_arg_flag(call, "drop");
}

static const dy_value *index_grid(dy_call *call, dy_grid *grid) {
    dy_context *cx = call->cx;
    bool drops = may_drop(call);
    if (!pick_rows(call, grid, pick_columns(call, grid, &call->dots[1]), &call->dots[0]))
        return NULL;
    const dy_table *cells = grid->cells;
    if (drops && cells->count == 1 && grid->title && cells->rows != 1)
        return dy_value_of_named(cx, cells->columns[0], grid->rows.names);
    if (drops && cells->count == 1 && (!dy_index_is_empty(&call->dots[1]) || !cells->roles.design))
        return dy_column_value(cx, cells, 0);
    if (drops && grid->title && cells->rows == 1 && holds_only_numbers(cells))
        return dy_row_value(cx, cells);
    return dy_close_grid(cx, grid, cells, grid->rows.names);
}

/* As in x[is.na(x)]: the cells that a table of conditions marks, column after column. */
static const dy_value *marked_cells(dy_call *call, const dy_grid *grid, const dy_value *marks) {
    dy_context *cx = call->cx;
    const dy_table *cells = grid->cells, *conditions = dy_conditions_for(cx, grid, marks);
    const dy_column **parts = conditions ? dy_alloc(cx, cells->count, sizeof *parts) : NULL;
    for (size_t i = 0; parts && i < cells->count; i++) {
        dy_argument index = {.value = dy_value_of_column(cx, conditions->columns[i])};
        dy_positions picked;
        if (!index.value || !dy_find_positions(call, &index, grid->rows, DY_ABSENT_IS_NA, &picked))
            return NULL;
        parts[i] = dy_column_take(cx, cells->columns[i], picked.at, picked.count);
    }
    return dy_failed(cx) ? NULL : dy_value_of_column(cx, dy_column_concat(cx, parts, cells->count));
}

static const dy_value *index_table(dy_call *call, const dy_value *x) {
    dy_context *cx = call->cx;
    dy_grid grid;
    if (!dy_open_grid(cx, x, &grid))
        return NULL;
    if (call->dot_count == 2)
        return index_grid(call, &grid);
    const dy_value *index = dy_argument_value(call, &call->dots[0]);
    if (index && dy_is_result(x) && !dy_is_matrix(x) && grid.title && grid.rows.count == 1 &&
        holds_only_numbers(grid.cells)) {
        /* In R the summary of one column is named values. */
        const dy_value *values = dy_row_value(cx, grid.cells);
        return values ? index_column(call, values) : NULL;
    }
    if (index && index->table)
        return marked_cells(call, &grid, index);
    return index && dy_index_means_columns(cx, &grid, index)
               ? dy_close_grid(cx, &grid, pick_columns(call, &grid, &call->dots[0]),
                               grid.rows.names)
               : NULL;
}

/* One dimension of a cross-tab: narrows `rows`, the cells picked so far, to those of its levels. */
static bool pick_levels(dy_call *call, const dy_column *levels, dy_argument *index,
                        dy_positions *rows, bool *single) {
    dy_context *cx = call->cx;
    const dy_groups *groups = dy_group_column(cx, levels, DY_GROUPS_FIRST_SEEN);
    const dy_column *names = groups ? dy_column_cast(cx, groups->keys->columns[0], DY_TEXT) : NULL;
    dy_positions picked;
    dy_buffer *kept = dy_buffer_new(cx);
    if (!names || !kept ||
        !dy_find_positions(call, index, (dy_axis){groups->count, names, "level"},
                           DY_ABSENT_IS_ERROR, &picked))
        return false;
    for (size_t k = 0; k < picked.count && dy_proceed(cx); k++)
        for (size_t i = 0; i < rows->count; i++)
            if (dy_get_integer(groups->ids, (size_t)rows->at[i]) == picked.at[k])
                dy_buffer_append(cx, kept, &rows->at[i], sizeof *rows->at);
    *rows = (dy_positions){(int32_t *)(void *)kept->data, .count = kept->size / sizeof *rows->at};
    *single = picked.count == 1;
    return !dy_failed(cx);
}

/* With one index it counts the cells as R does, the first dimension fastest. */
static const dy_value *index_cells(dy_call *call, const dy_value *x) {
    dy_context *cx = call->cx;
    const dy_table *table = x->table;
    size_t dimensions = table->count - 1;
    if (call->dot_count != 1 && call->dot_count != dimensions)
        return dy_fail_null(cx, "this cross-tab takes %zu indexes, not %zu", dimensions,
                            call->dot_count);
    dy_argument all = {.value = dy_value_of_flag(cx, true)};
    dy_selection *shown = dy_selection_new(cx, table->count);
    dy_positions rows;
    if (dy_failed(cx) ||
        !dy_find_positions(call, &all, (dy_axis){.count = table->rows}, DY_ABSENT_IS_NA, &rows))
        return NULL;
    bool flat = call->dot_count == 1, drops = may_drop(call) && !flat, single;
    for (size_t i = 0; i < dimensions; i++) {
        if (!pick_levels(call, table->columns[i], flat ? &all : &call->dots[i], &rows, &single))
            return NULL;
        if (!single || !drops)
            shown->positions[shown->count++] = i;
    }
    shown->positions[shown->count++] = dimensions;
    const dy_table *kept = dy_table_select(cx, table, shown);
    kept = kept ? dy_table_take(cx, kept, rows.at, rows.count) : NULL;
    const dy_value *cells = dy_value_of_result(cx, kept, &dy_cells_result, NULL);
    if (!kept || !cells || (!flat && kept->count > 2))
        return cells;
    cells = kept->count == 2 ? dy_cells_value(cx, cells)
                             : dy_value_of_column(cx, kept->columns[kept->count - 1]);
    return cells && flat ? index_column(call, cells) : cells;
}

static const dy_value *run_index(dy_call *call) {
    const dy_value *x = dy_arg_indexed(call);
    if (!x || x->kind == DY_VALUE_NULL)
        return x;
    if (dy_result_is(x, DY_RESULT_CELLS))
        return index_cells(call, x);
    if (x->table)
        return index_table(call, x);
    return x->column ? index_column(call, x) : index_list(call, x);
}

static const dy_value *run_item(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *x = dy_arg_indexed(call);
    if (!x || x->kind == DY_VALUE_NULL)
        return x;
    if (call->dot_count > 1 || dy_result_is(x, DY_RESULT_CELLS)) {
        const dy_value *cell = run_index(call);
        if (cell && (!cell->column || cell->column->length != 1))
            return dy_fail_null(cx, "`[[` must pick one cell; `[` picks several");
        return cell ? dy_value_of_column(cx, cell->column) : NULL;
    }
    const dy_column *index = dy_argument_column(call, &call->dots[0]);
    bool by_name =
        index && index->type == DY_TEXT && index->length == 1 && !dy_is_missing(index, 0);
    if (by_name && x->table)
        return dy_member(cx, x, dy_get_text(index, 0, NULL).data);
    dy_grid grid;
    if (!index || (x->table && !(dy_open_grid(cx, x, &grid) &&
                                 dy_index_means_columns(cx, &grid, call->dots[0].value))))
        return NULL;
    dy_positions picked;
    if (!dy_find_position(call, &call->dots[0], dy_members_axis(cx, x),
                          x->column ? DY_ABSENT_IS_ERROR : DY_ABSENT_IS_NA, &picked))
        return NULL;
    if (x->column)
        return dy_value_of_column(cx, dy_column_take(cx, x->column, picked.at, 1));
    return picked.at[0] < 0 ? dy_value_new(cx, DY_VALUE_NULL)
                            : dy_member_at(cx, x, (size_t)picked.at[0]);
}

const dy_function dy_part_functions[] = {
    {.name = "[",
     .parameters = "x, ..., drop = TRUE",
     .help = "Some values, items, columns or, with x[i, j], rows and columns: by position, by name "
             "or by a "
             "condition. Negative positions leave out.",
     .example = "wlddev[wlddev$year == 2020, c(\"country\", \"POP\")]",
     .run = run_index,
     .takes_part = true,
     .keeps_table = true,
     .ignores_groups = true,
     .ignores_units = true},
    {.name = "[[",
     .parameters = "x, ...",
     .help = "One column, item or value, by its position or its name.",
     .example = "wlddev[[\"POP\"]]",
     .run = run_item,
     .takes_part = true,
     .ignores_groups = true,
     .ignores_units = true},
    {0},
};
