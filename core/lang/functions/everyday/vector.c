/* Making columns and lists, and asking about them. */
#include "core/group/grouping.h"
#include "core/group/roles.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/subset.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/nested/items.h"
#include "core/table/builder.h"
#include "core/table/concat.h"
#include "core/table/result.h"

static const dy_value *run_list(dy_call *call) {
    dy_context *cx = call->cx;
    bool named = false;
    for (size_t i = 0; i < call->dot_count; i++)
        named = named || (call->dots[i].name && *call->dots[i].name);
    dy_list_builder list;
    if (!dy_list_start(cx, &list, named))
        return NULL;
    for (size_t i = 0; i < call->dot_count; i++)
        if (!dy_list_append(cx, &list, call->dots[i].name, dy_argument_value(call, &call->dots[i])))
            return NULL;
    return dy_list_finish(cx, &list);
}

typedef struct {
    dy_buffer *parts;  /* of columns */
    dy_builder *names; /* NULL when none are wanted */
} flattening;

/* As R does: `a` for one value, `a.b` for a named one, `a1`, `a2` for several. Either name may be
 * NULL. */
static const char *inner_name(dy_context *cx, const char *outer, const char *own, size_t position,
                              size_t count) {
    if (!outer)
        return own;
    if (own)
        return dy_format(cx, "%s.%s", outer, own);
    return count == 1 ? outer : dy_format(cx, "%s%zu", outer, position + 1);
}

static bool has_names(const dy_value *value) {
    bool named = value->names || value->table;
    for (size_t i = 0; !named && i < value->count; i++)
        named = has_names(value->items[i]);
    return named;
}

/* The values under the nearest item that has a name, which are numbered together. */
typedef struct {
    const char *name;
    size_t next, count;
} family;

/* Without those of items that have a name of their own. */
static size_t count_values(const dy_value *value) {
    size_t count = value->column ? value->column->length : 0;
    for (size_t i = 0; i < value->count; i++)
        if (!dy_value_name(value, i))
            count += count_values(value->items[i]);
    return count;
}

static bool add_column(dy_context *cx, flattening *flat, family *outer, const dy_value *value) {
    for (size_t i = 0; flat->names && i < value->column->length; i++) {
        dy_scope scope = dy_scope_open(cx);
        const char *name =
            inner_name(cx, outer->name, dy_value_name(value, i), outer->next++, outer->count);
        if (!dy_append_text(cx, flat->names, dy_text_of(name ? name : "")))
            return false;
        if (i % DY_BLOCK == 0 && !dy_proceed(cx))
            return false;
        dy_scope_close(cx, scope);
    }
    return dy_buffer_append(cx, flat->parts, &value->column, sizeof(dy_column *));
}

static bool flatten(dy_context *cx, flattening *flat, family *outer, const dy_value *value) {
    if (value->function || value->formula)
        return dy_fail(cx, "%s cannot be part of a column", dy_value_describe(value));
    if (value->column)
        return add_column(cx, flat, outer, value);
    const dy_value *list = value->table ? dy_as_list(cx, value) : value;
    for (size_t i = 0; list && i < list->count; i++) {
        const char *name = dy_value_name(list, i);
        family own = {0};
        if (name)
            own = (family){inner_name(cx, outer->name, name, 0, 1),
                           .count = count_values(list->items[i])};
        if (!flatten(cx, flat, name ? &own : outer, list->items[i]))
            return false;
        outer->next += own.next;
    }
    return list != NULL;
}

static const dy_value *unlisted(dy_context *cx, const dy_value *list, bool keeps_names) {
    if (!list)
        return NULL;
    flattening flat = {.parts = dy_buffer_new(cx)};
    if (keeps_names && has_names(list))
        flat.names = dy_builder_new(cx, DY_TEXT);
    if (dy_failed(cx) || !flatten(cx, &flat, &(family){0}, list))
        return NULL;
    size_t count = flat.parts->size / sizeof(dy_column *);
    if (count == 0)
        return dy_value_new(cx, DY_VALUE_NULL);
    const dy_column *all =
        dy_column_concat(cx, (const dy_column **)(void *)flat.parts->data, count);
    return dy_value_of_named(cx, all, flat.names ? dy_builder_finish(cx, flat.names) : NULL);
}

/* c() of anything but columns is a list, into which lists are spliced. */
static const dy_value *spliced(dy_context *cx, const dy_value *list) {
    dy_list_builder result;
    if (!dy_list_start(cx, &result, has_names(list)))
        return NULL;
    for (size_t i = 0; i < list->count && !dy_failed(cx); i++) {
        const dy_value *item = list->items[i];
        const char *name = dy_value_name(list, i);
        if (item->kind != DY_VALUE_LIST && item->kind != DY_VALUE_NULL)
            dy_list_append(cx, &result, name, item);
        for (size_t j = 0; j < item->count; j++)
            dy_list_append(cx, &result,
                           inner_name(cx, name, dy_value_name(item, j), j, item->count),
                           item->items[j]);
    }
    return dy_failed(cx) ? NULL : dy_list_finish(cx, &result);
}

static const dy_value *run_combine(dy_call *call) {
    const dy_value *list = run_list(call);
    for (size_t i = 0; list && i < list->count; i++) {
        const dy_node *node = call->dots[i].node;
        if (list->items[i]->function && dy_node_is_name(node) && call->frame->data)
            return dy_unknown_name(call->cx, call->frame, node);
        if (!list->items[i]->column && list->items[i]->kind != DY_VALUE_NULL)
            return spliced(call->cx, list);
    }
    return unlisted(call->cx, list, true);
}

static const dy_value *run_quote_names(dy_call *call) {
    const char **names = dy_alloc(call->cx, call->dot_count, sizeof *names);
    if (!names || !dy_refuse_named_dots(call))
        return NULL;
    for (size_t i = 0; i < call->dot_count; i++) {
        names[i] = dy_node_word(call->dots[i].node);
        if (!names[i])
            return dy_fail_null(call->cx, ".c() needs names");
    }
    return dy_value_of_column(call->cx, dy_column_of_strings(call->cx, names, call->dot_count));
}

static const dy_value *run_unlist(dy_call *call) {
    if (!dy_arg_flag(call, "recursive"))
        return dy_arg_error(call, "recursive", "must be TRUE; c() joins lists by one level");
    return unlisted(call->cx, dy_arg(call, "x"), dy_arg_flag(call, "use.names"));
}

static size_t length_of(const dy_value *value) {
    switch (value->kind) {
    case DY_VALUE_NULL:
        return 0;
    case DY_VALUE_COLUMN:
        return value->column->length;
    case DY_VALUE_TABLE:
        return value->table->count;
    case DY_VALUE_LIST:
        return value->count;
    default:
        return 1;
    }
}

static size_t arg_length(dy_call *call) {
    const dy_value *value = dy_arg(call, "x");
    if (value && value->function) /* a misspelt column, which the getter reports */
        dy_arg_column(call, "x");
    if (value && dy_result_is(value, DY_RESULT_CELLS))
        return value->table->rows;
    if (dy_grouping_of(value))
        return dy_grouping_of(value)->groups->rows;
    if (value && value->type == &dy_bare_matrix_result)
        return value->table->rows * value->table->count;
    return value ? length_of(value) : 0;
}

static const dy_value *run_length(dy_call *call) {
    return dy_value_of_integer(call->cx, (int64_t)arg_length(call));
}

static const dy_value *run_along(dy_call *call) {
    return dy_value_of_column(call->cx, dy_column_counting(call->cx, arg_length(call)));
}

enum { ROWS, COLUMNS, DIMENSIONS };

static const dy_value *run_size(dy_call *call) {
    const dy_table *table = dy_arg_rows(call, "x");
    if (!table)
        return NULL;
    const int64_t sizes[] = {[ROWS] = (int64_t)table->rows, [COLUMNS] = (int64_t)table->count};
    if (call->function->variant != DIMENSIONS)
        return dy_value_of_integer(call->cx, sizes[call->function->variant]);
    return dy_value_of_column(call->cx,
                              dy_column_of_integers(call->cx, DY_INTEGER, sizes, DY_COUNT(sizes)));
}

static const dy_value *run_names(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *value = dy_arg(call, "x");
    if (!value)
        return NULL;
    if (value->table)
        return dy_value_of_column(cx, dy_column_of_pool(cx, DY_TEXT, value->table->names));
    return value->names ? dy_value_of_column(cx, value->names) : dy_value_new(cx, DY_VALUE_NULL);
}

static const dy_value *run_set_names(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *value = dy_arg(call, "object");
    size_t count;
    const char *const *names = dy_arg_strings(call, "nm", &count);
    if (dy_failed(cx))
        return NULL;
    if (value->kind == DY_VALUE_COLUMN && value->per_group) /* what a group gives has no names */
        return value;
    if (names ? count != length_of(value) : value->table != NULL)
        return dy_arg_error(call, "nm", "needs one name for each column, item or value");
    if (value->table)
        return dy_value_of_table(cx, dy_renamed(cx, value->table, names));
    const dy_column *texts = names ? dy_column_of_strings(cx, names, count) : NULL;
    if (value->kind == DY_VALUE_LIST)
        return dy_value_of_list(cx, value->items, value->count, texts);
    return dy_value_of_named(cx, dy_arg_column(call, "object"), texts);
}

static const dy_value *run_reverse(dy_call *call) {
    const dy_value *x = dy_arg(call, "x");
    if (!x || (x->kind != DY_VALUE_LIST && !dy_arg_column(call, "x")))
        return NULL;
    size_t count = length_of(x);
    int32_t *rows = dy_alloc(call->cx, count, sizeof *rows);
    if (!rows)
        return NULL;
    for (size_t i = 0; i < count; i++)
        rows[i] = (int32_t)(count - 1 - i);
    return x->column ? dy_value_rows(call->cx, x, rows, count)
                     : dy_list_items(call->cx, x, rows, count);
}

static const dy_value *run_identity(dy_call *call) {
    return dy_arg(call, "x");
}

const dy_function dy_vector_functions[] = {
    {.name = "c",
     .parameters = "...",
     .joins_values = true,
     .refused = "recursive use.names",
     .help = "Joins values into one column, in the type that holds them all.",
     .example = "c(low = 1, high = 5)",
     .run = run_combine,
     .standalone = true},
    {.name = ".c",
     .parameters = "...",
     .help = "Bare names as strings.",
     .example = "get_vars(wlddev, .c(country, year))",
     .run = run_quote_names,
     .mode = DY_CALL_ONCE,
     .standalone = true},
    {.name = "list",
     .parameters = "...",
     .help = "A list of any values.",
     .example = "list(a = 1, b = wlddev)",
     .run = run_list,
     .mode = DY_CALL_ONCE,
     .gathers_columns = true,
     .standalone = true},
    {.name = "unlist",
     .parameters = "x, recursive = TRUE, use.names = TRUE",
     .help = "All the values in a list as one column.",
     .example = "unlist(list(a = 1, b = list(c = 2)))",
     .run = run_unlist},
    {.name = "seq_along",
     .parameters = "x",
     .ignores_units = true,
     .help = "The numbers from 1 to a column's length: within each group in a grouped verb.",
     .example = "wlddev |> fgroup_by(iso3c) |> fmutate(wave = seq_along(year))",
     .run = run_along},
    {.name = "rev",
     .parameters = "x",
     .on_cells = true,
     .ignores_units = true,
     .help = "The values from last to first.",
     .example = "rev(1:3)",
     .run = run_reverse},
    {.name = "length",
     .parameters = "x",
     .help = "The number of a column's values, a list's items, a table's columns or a cross-tab's "
             "cells.",
     .example = "length(wlddev$POP)",
     .run = run_length},
    {.name = "nrow",
     .aliases = "fnrow NROW",
     .parameters = "x",
     .help = "The number of rows.",
     .example = "nrow(wlddev)",
     .run = run_size,
     .variant = ROWS},
    {.name = "ncol",
     .aliases = "fncol NCOL",
     .parameters = "x",
     .help = "The number of columns.",
     .example = "ncol(wlddev)",
     .run = run_size,
     .variant = COLUMNS},
    {.name = "dim",
     .aliases = "fdim",
     .parameters = "x",
     .help = "The numbers of rows and of columns.",
     .example = "dim(wlddev)",
     .run = run_size,
     .variant = DIMENSIONS},
    {.name = "names",
     .aliases = "colnames",
     .parameters = "x",
     .help = "The names of a table's columns, a list's items or a column's values.",
     .example = "names(wlddev)",
     .run = run_names,
     .mode = DY_CALL_ONCE},
    {.name = "setNames",
     .aliases = "setColnames unname",
     .parameters = "object, nm = NULL",
     .help = "Gives those names, or takes them from a list or a column.",
     .example = "setNames(frange(wlddev$POP), c(\"least\", \"most\"))",
     .run = run_set_names,
     .mode = DY_CALL_ONCE},
    {.name = "identity",
     .parameters = "x",
     .help = "Its argument, as it is.",
     .example = "identity(1)",
     .run = run_identity,
     .mode = DY_CALL_ONCE},
    {0},
};
