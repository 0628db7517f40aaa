/* Making tables, and putting them side by side or one below the other. */
#include "core/reshape/bind.h"
#include "core/group/design.h"
#include "core/group/factor.h"
#include "core/group/roles.h"
#include "core/lang/arguments/call.h"
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/topics.h"
#include "core/table/convert.h"
#include "core/table/take.h"

/* The arguments as a list, or the one list of tables that was given. */
static const dy_value *tables_to_bind(dy_call *call) {
    const dy_value *list =
        dy_apply(call, dy_function_find("list"), NULL, call->dots, call->dot_count);
    const dy_value *only = list && list->count == 1 ? list->items[0] : NULL;
    bool holds_tables =
        only && only->kind == DY_VALUE_LIST && (only->count == 0 || !only->items[0]->column);
    return holds_tables ? only : list;
}

/* What the id column holds for each of the tables. */
static const dy_column *source_ids(dy_call *call, const dy_value *list) {
    dy_context *cx = call->cx;
    const char *word = dy_arg_word(call, "id.factor");
    bool ordered = word && strcmp(word, "ordered") == 0;
    bool factor = true;
    if (!ordered)
        factor = dy_arg_is_word(call, "id.factor", "auto") ? list->names != NULL
                                                           : dy_arg_flag(call, "id.factor");
    if (dy_failed(cx))
        return NULL;
    const dy_column *ids = list->names ? list->names : dy_column_counting(cx, list->count);
    if (factor)
        ids = dy_column_cast(cx, ids, DY_FACTOR);
    dy_column *result = ids ? dy_column_copy(cx, ids) : NULL;
    if (result)
        result->ordered = ordered;
    return result;
}

/* NULL is a table without rows or columns. */
static const dy_table **tables_of(dy_context *cx, const dy_value *list) {
    const dy_table **tables = dy_alloc(cx, list->count, sizeof *tables);
    for (size_t i = 0; tables && i < list->count; i++) {
        const dy_value *item = list->items[i];
        if (item->column)
            return dy_fail_null(cx, "only tables can be bound by rows, and item %zu is %s", i + 1,
                                dy_value_describe(item));
        tables[i] =
            item->kind == DY_VALUE_NULL ? dy_table_new(cx, 0) : dy_value_table_form(cx, item);
        if (!tables[i])
            return NULL;
    }
    return tables;
}

/* `ids` has a value for each of the tables that were bound. */
static dy_table *with_ids(dy_context *cx, const dy_table *bound, const dy_table *const *tables,
                          const char *name, const dy_column *ids) {
    dy_table *result = ids ? dy_table_new(cx, bound->rows) : NULL;
    bool ok = result && dy_table_add(cx, result, name, dy_bind_ids(cx, tables, ids)) &&
              dy_table_add_all(cx, result, bound);
    return ok ? result : NULL;
}

/* `tables` are those of the list, or NULL after a failure. */
static void warn_of_designs(dy_context *cx, const dy_table *const *tables, const dy_value *list) {
    size_t at = 0;
    while (tables && at < list->count && !(tables[at] && tables[at]->roles.design))
        at++;
    if (tables && at < list->count)
        dy_warn_of_lost_design(cx, tables[at], "binding rows");
}

static const dy_value *run_rowbind(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *list = tables_to_bind(call);
    bool fill = dy_arg_flag(call, "fill"), by_name = dy_arg_flag(call, "use.names");
    dy_arg_choice(call, "return"); /* there is one kind of table, whichever is asked for */
    if (!list || dy_failed(cx))
        return NULL;
    if (dy_arg_flag(call, "row.names"))
        return dy_arg_error(call, "row.names", "must be FALSE, as tables have no row names");
    const char *id_name = dy_arg_word(call, "idcol");
    if (!id_name && dy_arg_given(call, "idcol") && dy_arg_flag(call, "idcol"))
        id_name = ".id";
    const dy_table **tables = tables_of(cx, list);
    warn_of_designs(cx, tables, list);
    const dy_table *bound =
        tables ? dy_bind_rows(cx, tables, list->count, (dy_bind_options){!by_name && !fill, fill})
               : NULL;
    if (!bound || !id_name)
        return dy_value_of_table(cx, bound);
    return dy_value_of_table(cx, with_ids(cx, bound, tables, id_name, source_ids(call, list)));
}

/* As in dplyr, the tables go by their names if all have one, and else by their numbers as text. */
static const dy_column *source_names(dy_context *cx, const dy_value *list) {
    bool named = list->names != NULL;
    for (size_t i = 0; i < list->count; i++)
        named = named && dy_value_name(list, i);
    const dy_column *ids = named ? list->names : dy_column_counting(cx, list->count);
    return ids ? dy_column_cast(cx, ids, DY_TEXT) : NULL;
}

/* dplyr groups the result as the first table was. */
static bool group_like(dy_context *cx, dy_table *bound, const dy_groups *groups) {
    dy_table *keys = dy_table_new(cx, bound->rows);
    for (size_t i = 0; keys && i < groups->keys->count; i++) {
        const char *name = dy_table_name(groups->keys, i);
        if (!dy_table_column(bound, name))
            return dy_fail(cx,
                           "the first table is grouped by `%s`, which is no column of it; see "
                           "ungroup()",
                           name);
        dy_table_add(cx, keys, name, dy_table_column(bound, name));
    }
    if (!dy_failed(cx))
        dy_table_set_groups(bound, dy_group(cx, keys, groups->order));
    return !dy_failed(cx);
}

static const dy_value *run_bind_rows(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *list = tables_to_bind(call);
    const char *id_name = dy_arg_string(call, ".id");
    const dy_table **tables = dy_failed(cx) ? NULL : tables_of(cx, list);
    warn_of_designs(cx, tables, list);
    dy_table *bound =
        tables ? dy_bind_rows(cx, tables, list->count, (dy_bind_options){.fill = true}) : NULL;
    if (bound && id_name)
        bound = with_ids(cx, bound, tables, id_name, source_names(cx, list));
    const dy_groups *groups = bound && list->count > 0 ? tables[0]->roles.groups : NULL;
    return !groups || group_like(cx, bound, groups) ? dy_value_of_table(cx, bound) : NULL;
}

static bool add_argument(dy_call *call, dy_table *table, dy_argument *argument) {
    dy_context *cx = call->cx;
    const dy_value *value = dy_argument_value(call, argument);
    if (!value || value->kind == DY_VALUE_NULL)
        return value != NULL;
    if (value->table || value->kind == DY_VALUE_LIST) {
        const dy_table *columns = dy_value_table_form(cx, value);
        return columns && dy_table_add_all(cx, table, columns);
    }
    const dy_column *column = dy_argument_column(call, argument);
    const char *name = argument->name ? argument->name : dy_node_name(cx, argument->node, "value");
    if (column && column->length == 1)
        column = dy_column_repeat(cx, column, table->rows, 1);
    return name && dy_table_add_unique(cx, table, name, column);
}

static dy_table *table_of_dots(dy_call *call, size_t rows) {
    dy_table *table = dy_table_new(call->cx, rows);
    for (size_t i = 0; table && i < call->dot_count; i++)
        if (!add_argument(call, table, &call->dots[i])) {
            dy_place_error(call->cx, call->dots[i].node);
            return NULL;
        }
    return table;
}

/* That of the last argument that has not just one row. */
static size_t common_rows(dy_call *call) {
    size_t rows = call->dot_count > 0 ? 1 : 0;
    for (size_t i = 0; i < call->dot_count; i++) {
        const dy_value *value = dy_argument_value(call, &call->dots[i]);
        if (!value || (!value->column && !value->table && value->count == 0))
            continue;
        const dy_table *form = dy_value_table_form(call->cx, value);
        if (form && form->rows != 1)
            rows = form->rows;
    }
    return rows;
}

static const dy_value *run_data_frame(dy_call *call) {
    dy_context *cx = call->cx;
    if (dy_arg_flag(call, "check.names"))
        return dy_arg_error(call, "check.names", "must be FALSE, as any text can be a name");
    dy_table *table = table_of_dots(call, common_rows(call));
    for (size_t i = 0; table && i < call->dot_count; i++) {
        const dy_value *value = dy_argument_value(call, &call->dots[i]);
        dy_warn_of_lost_design(cx, value ? value->table : NULL, "data.frame(), unlike add_vars(),");
    }
    if (!table || !dy_arg_flag(call, "stringsAsFactors"))
        return dy_value_of_table(cx, table);
    for (size_t i = 0; i < table->count; i++) {
        if (table->columns[i]->type != DY_TEXT)
            continue;
        const dy_column *factor = dy_factor_of_values(cx, table->columns[i], DY_GROUPS_SORTED);
        if (!dy_table_set(cx, table, dy_table_name(table, i), factor))
            return NULL;
    }
    return dy_value_of_table(cx, table);
}

/* For each place in the result, the added column that goes there, or DY_NO_COLUMN. */
static const size_t *places_of_added(dy_call *call, size_t old, size_t added) {
    enum { END, FRONT };
    const dy_value *position = dy_arg(call, "pos");
    size_t count = added;
    size_t *places = dy_alloc(call->cx, old + added, sizeof *places);
    bool numbered = position && position->column && position->column->type != DY_TEXT;
    const double *numbers = numbered ? dy_arg_numbers(call, "pos", &count) : NULL;
    size_t first = !numbered && dy_arg_choice(call, "pos") == END ? old : 0;
    if (dy_failed(call->cx))
        return NULL;
    if (count != added)
        return dy_arg_error(call, "pos", "needs a position for each of the %zu columns", added);
    for (size_t i = 0; i < old + added; i++)
        places[i] = DY_NO_COLUMN;
    for (size_t i = 0; i < added; i++) {
        double place = numbers ? numbers[i] - 1 : (double)(first + i);
        if (!(place >= 0 && place < (double)(old + added)) || places[(size_t)place] != DY_NO_COLUMN)
            return dy_arg_error(call, "pos", "needs distinct positions from 1 to %zu", old + added);
        places[(size_t)place] = i;
    }
    return places;
}

static const dy_value *run_add_vars(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_table(call, "x");
    const dy_table *added = table ? table_of_dots(call, table->rows) : NULL;
    const size_t *places = added ? places_of_added(call, table->count, added->count) : NULL;
    dy_table *all = places ? dy_table_copy(cx, table) : NULL;
    if (!all || !dy_table_add_all(cx, all, added))
        return NULL;
    dy_selection *order = dy_selection_new(cx, all->count);
    if (!order)
        return NULL;
    size_t next_old = 0;
    for (size_t i = 0; i < all->count; i++)
        order->positions[order->count++] =
            places[i] == DY_NO_COLUMN ? next_old++ : table->count + places[i];
    return dy_value_of_table(cx, dy_table_select(cx, all, order));
}

/* `row.names.col` is TRUE, or the name for the names and perhaps that for a column's values. */
static const dy_table *with_row_title(dy_call *call, const dy_value *value, const dy_table *form) {
    const dy_value *given = dy_arg(call, "row.names.col");
    size_t count = 1;
    const char *const *titles = (const char *[]){"row.names"};
    if (given && given->column && dy_type_is_coded(given->column->type))
        titles = dy_arg_strings(call, "row.names.col", &count);
    else if (!dy_arg_flag(call, "row.names.col"))
        return form;
    if (count < 1 || count > (value->column ? 2 : 1))
        return dy_arg_error(call, "row.names.col", "needs one name, or for named values two");
    bool headed =
        dy_is_result(value) && form->count > 0 && dy_type_is_coded(form->columns[0]->type);
    if (!headed && !dy_is_matrix(value) && !(value->column && value->names)) {
        dy_warn(call->cx, "`row.names.col` is not used, as these rows have no names");
        return form;
    }
    const char **names = dy_alloc_zero(call->cx, form->count, sizeof *names);
    if (!names)
        return NULL;
    names[0] = titles[0];
    if (value->column)
        names[1] = count > 1 ? titles[1] : dy_node_name(call->cx, dy_arg_node(call, "X"), NULL);
    return dy_renamed(call->cx, form, names);
}

static const dy_value *run_as_table(dy_call *call) {
    const dy_value *value = dy_arg(call, dy_has_parameter(call, "X") ? "X" : "x");
    const dy_table *form = value ? dy_value_table_form(call->cx, value) : NULL;
    form = form ? with_row_title(call, value, form) : NULL;
    dy_warn_of_lost_design(call->cx, form, "a plain data frame");
    dy_table *plain = form ? dy_table_copy(call->cx, form) : NULL;
    return dy_value_of_table(call->cx, dy_table_drop_row_roles(plain));
}

const dy_function dy_bind_functions[] = {
    {.name = "rowbind",
     .aliases = "rbind",
     .parameters = "..., idcol = NULL, row.names = FALSE, use.names = TRUE, fill = FALSE, "
                   "id.factor = \"auto\", "
                   "return = c(\"as.first\", \"data.frame\", \"data.table\", \"tibble\", \"list\")",
     .inert = "return",
     .help = "Puts tables, or a list of them, one below the other.",
     .example = "rowbind(early = head(wlddev), late = tail(wlddev), idcol = \"part\")",
     .run = run_rowbind,
     .mode = DY_CALL_ONCE,
     .standalone = true},
    {.name = "bind_rows",
     .parameters = "..., .id = NULL",
     .help = "As rowbind(), but a column that a table lacks is missing in its rows.",
     .example = "bind_rows(early = head(wlddev), late = tail(wlddev), .id = \"part\")",
     .run = run_bind_rows,
     .mode = DY_CALL_ONCE,
     .standalone = true},
    {.name = "add_vars",
     .aliases = "av",
     .parameters = "x, ..., pos = c(\"end\", \"front\")",
     .help =
         "Adds columns or whole tables beside a table, at its end, its front or given positions.",
     .example = "add_vars(fselect(wlddev, country, year), millions = wlddev$POP / 1e6)",
     .run = run_add_vars,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "data.frame",
     .aliases = "cbind bind_cols",
     .parameters = "..., check.names = FALSE, stringsAsFactors = FALSE",
     .refused = "row.names check.rows fix.empty.names deparse.level",
     .help = "A table of the given columns.",
     .example = "data.frame(id = 1:3, answer = c(\"yes\", \"no\", NA))",
     .run = run_data_frame,
     .mode = DY_CALL_BY_ROW,
     .gathers_columns = true,
     .standalone = true},
    {.name = "as.data.frame",
     .parameters = "x",
     .help = "Any result in its tidy table form, without groups or index.",
     .example = "as.data.frame(qsu(wlddev))",
     .run = run_as_table,
     .mode = DY_CALL_ONCE},
    {.name = "qDF",
     .aliases = "qDT qTBL",
     .parameters = "X, row.names.col = FALSE",
     .help = "As as.data.frame(); row.names.col names the column that holds the names of the rows.",
     .example = "qDF(fmean(wlddev$POP, wlddev$income), \"income\")",
     .run = run_as_table,
     .mode = DY_CALL_ONCE},
    {0},
};
