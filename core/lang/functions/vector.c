/* Making columns and lists, and asking about them. */
#include "core/base/limits.h"
#include "core/lang/functions/picking.h"
#include "core/lang/functions/topics.h"
#include "core/table/builder.h"
#include "core/table/convert.h"
#include "core/table/take.h"

#include <math.h>

static const dy_value *run_list(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value **items = dy_alloc(cx, call->dot_count, sizeof *items);
    const char **names = dy_alloc(cx, call->dot_count, sizeof *names);
    bool named = false;
    for (size_t i = 0; items && names && i < call->dot_count; i++) {
        if (!(items[i] = dy_argument_value(call, &call->dots[i])))
            return NULL;
        names[i] = call->dots[i].name ? call->dots[i].name : "";
        named = named || *names[i];
    }
    return dy_value_of_list(cx, items, call->dot_count,
                            named && names ? dy_column_of_strings(cx, names, call->dot_count)
                                           : NULL);
}

typedef struct {
    dy_buffer *parts; /* of columns; or of values, when the result is a list */
    dy_builder *names;
    bool named;
} flattening;

/* As R does: `a` for one value, `a.b` for a named one, `a1`, `a2` for several. */
static bool add_name(dy_context *cx, flattening *flat, const char *outer, const char *own,
                     size_t position, size_t count) {
    dy_scope scope = dy_scope_open(cx);
    const char *name = !outer       ? (own ? own : "")
                       : own        ? dy_format(cx, "%s.%s", outer, own)
                       : count == 1 ? outer
                                    : dy_format(cx, "%s%zu", outer, position + 1);
    bool ok = name && dy_append_text(cx, flat->names, dy_text_of(name));
    dy_scope_close(cx, scope);
    return ok;
}

static bool has_names(const dy_value *value) {
    bool named = value->names || value->table;
    for (size_t i = 0; !named && i < value->count; i++)
        named = has_names(value->items[i]);
    return named;
}

static bool flatten(dy_context *cx, flattening *flat, const char *name, const dy_value *value) {
    if (!value || value->function || value->formula)
        return value ? dy_fail(cx, "%s cannot be part of a column", dy_value_describe(value))
                     : false;
    for (size_t i = 0; i < (value->table ? value->table->count : value->count); i++) {
        const char *own = value->table ? dy_table_name(value->table, i) : dy_value_name(value, i);
        if (!flatten(cx, flat,
                     name && own ? dy_format(cx, "%s.%s", name, own)
                     : own       ? own
                                 : name,
                     value->table ? dy_value_of_column(cx, value->table->columns[i])
                                  : value->items[i]))
            return false;
    }
    for (size_t i = 0; flat->named && value->column && i < value->column->length; i++)
        if (!add_name(cx, flat, name, dy_value_name(value, i), i, value->column->length))
            return false;
    return !value->column || dy_buffer_append(cx, flat->parts, &value->column, sizeof(dy_column *));
}

static const dy_value *unlisted(dy_context *cx, const dy_value *list, bool keeps_names) {
    flattening flat = {dy_buffer_new(cx), dy_builder_new(cx, DY_TEXT),
                       list && keeps_names && has_names(list)};
    if (dy_failed(cx) || !flatten(cx, &flat, NULL, list))
        return NULL;
    if (flat.parts->size == 0)
        return dy_value_new(cx, DY_VALUE_NULL);
    return dy_value_of_named(cx,
                             dy_column_concat(cx, (const dy_column **)(void *)flat.parts->data,
                                              flat.parts->size / sizeof(dy_column *)),
                             flat.named ? dy_builder_finish(cx, flat.names) : NULL);
}

/* c() of anything but columns is a list, into which lists are spliced. */
static const dy_value *spliced(dy_context *cx, const dy_value *list) {
    flattening flat = {dy_buffer_new(cx), dy_builder_new(cx, DY_TEXT), has_names(list)};
    for (size_t i = 0; i < list->count && !dy_failed(cx); i++) {
        const dy_value *item = list->items[i];
        bool splices = item->kind == DY_VALUE_LIST || item->kind == DY_VALUE_NULL;
        size_t count = splices ? item->count : 1;
        for (size_t j = 0; j < count; j++)
            if (dy_buffer_append(cx, flat.parts, splices ? &item->items[j] : &item, sizeof item))
                add_name(cx, &flat, dy_value_name(list, i), splices ? dy_value_name(item, j) : NULL,
                         j, count);
    }
    if (dy_failed(cx))
        return NULL;
    return dy_value_of_list(cx, (const dy_value **)(void *)flat.parts->data, flat.names->length,
                            flat.named ? dy_builder_finish(cx, flat.names) : NULL);
}

static const dy_value *run_combine(dy_call *call) {
    const dy_value *list = run_list(call);
    for (size_t i = 0; list && i < list->count; i++) {
        const dy_node *node = call->dots[i].node;
        if (list->items[i]->function && node && node->kind == DY_NODE_NAME && call->frame->data)
            return dy_unknown_name(call->cx, call->frame, node);
        if (!list->items[i]->column && list->items[i]->kind != DY_VALUE_NULL)
            return spliced(call->cx, list);
    }
    return unlisted(call->cx, list, true);
}

static const dy_value *run_unlist(dy_call *call) {
    return unlisted(call->cx, dy_arg(call, "x"), dy_arg_flag(call, "use.names"));
}

static const dy_value *sequence(dy_context *cx, double from, double step, double length,
                                dy_type type) {
    if (dy_failed(cx) || !(length >= 0 && length <= (double)DY_MAX_ROWS))
        return dy_fail_null(cx, "a sequence cannot have %.0f values; the limit is %zu", length,
                            DY_MAX_ROWS);
    double last = from + step * fmax(0, length - 1);
    bool whole = type != DY_DOUBLE && from == floor(from) && step == floor(step) &&
                 fabs(from) + fabs(last) < 0x1p53;
    dy_storage storage =
        whole ? dy_storage_for((int64_t)fmin(from, last), (int64_t)fmax(from, last)) : DY_FLOAT64;
    dy_column *column = dy_column_new(cx, whole ? type : DY_DOUBLE, storage, (size_t)length);
    int64_t block[DY_BLOCK];
    for (size_t start = 0; column && start < column->length; start += DY_BLOCK) {
        size_t count = dy_block_size(start, column->length);
        for (size_t i = 0; i < count && whole; i++)
            block[i] = (int64_t)from + (int64_t)step * (int64_t)(start + i);
        for (size_t i = 0; i < count && !whole; i++)
            ((double *)column->data)[start + i] = from + step * (double)(start + i);
        if (whole)
            dy_write_integers(column, start, count, block);
    }
    return dy_value_of_column(cx, column);
}

static const dy_value *run_seq(dy_call *call) {
    double from = dy_arg_number(call, "from"), to = dy_arg_number(call, "to"),
           step = dy_arg_number(call, "by");
    bool has_to = dy_arg_given(call, "to"), has_step = dy_arg_given(call, "by");
    if (dy_arg_given(call, "length.out")) {
        double length = ceil(dy_arg_number(call, "length.out"));
        step = has_step ? step : has_to && length > 1 ? (to - from) / (length - 1) : 1;
        return sequence(call->cx,
                        has_to && !dy_arg_given(call, "from") ? to - step * (length - 1) : from,
                        step, length, has_to || has_step ? DY_DOUBLE : DY_INTEGER);
    }
    if (!has_to) {
        to = from;
        from = 1;
    }
    step = has_step ? step : to < from ? -1 : 1;
    if ((to - from) * step < 0 || (step == 0 && to != from))
        return dy_arg_error(call, "by", "does not lead from %g to %g", from, to);
    /* The slack keeps the last value of seq(0, 0.3, 0.1). */
    return sequence(call->cx, from, step, to == from ? 1 : floor((to - from) / step + 1e-10) + 1,
                    has_step ? DY_DOUBLE : DY_INTEGER);
}

static size_t length_of(const dy_value *value) {
    return value->column                  ? value->column->length
           : value->table                 ? value->table->count
           : value->kind == DY_VALUE_LIST ? value->count
                                          : value->kind != DY_VALUE_NULL;
}

enum { LENGTH, ROWS, COLUMNS, DIMENSIONS, ALONG, UP_TO };

static const dy_value *run_size(dy_call *call) {
    dy_context *cx = call->cx;
    int variant = call->function->variant;
    if (variant == UP_TO)
        return sequence(cx, 1, 1, (double)dy_arg_integer(call, "length.out", 0, DY_MAX_ROWS),
                        DY_INTEGER);
    const dy_value *value = dy_arg(call, "x");
    if (value && value->function)
        dy_arg_column(call, "x");
    if (!value || dy_failed(cx))
        return NULL;
    if (variant == LENGTH)
        return dy_value_of_integer(cx, (int64_t)length_of(value));
    if (variant == ALONG)
        return dy_value_of_column(cx, dy_column_counting(cx, length_of(value)));
    const dy_table *table = dy_arg_rows(call, "x");
    if (!table)
        return NULL;
    int64_t sizes[] = {(int64_t)table->rows, (int64_t)table->count};
    return dy_value_of_column(cx,
                              dy_column_of_integers(cx, DY_INTEGER, sizes + (variant == COLUMNS),
                                                    variant == DIMENSIONS ? 2 : 1));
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
    if (dy_failed(cx) || (names ? count != length_of(value) : value->table != NULL))
        return dy_arg_error(call, "nm", "needs one name for each column, item or value");
    if (value->table)
        return dy_value_of_table(cx, dy_renamed(cx, value->table, names));
    const dy_column *texts = names ? dy_column_of_strings(cx, names, count) : NULL;
    if (value->kind == DY_VALUE_LIST)
        return dy_value_of_list(cx, value->items, value->count, texts);
    return dy_value_of_named(cx, dy_arg_column(call, "object"), texts);
}

static const dy_column *repeated_by_counts(dy_call *call, const dy_column *column,
                                           const double *times) {
    double total = 0;
    for (size_t i = 0; i < column->length; i++)
        total += times[i] >= 0 ? floor(times[i]) : INFINITY;
    if (total > (double)DY_MAX_ROWS)
        return dy_arg_error(call, "times", "needs counts that add up to at most %zu", DY_MAX_ROWS);
    int32_t *rows = dy_alloc(call->cx, (size_t)total, sizeof *rows);
    for (size_t i = 0, at = 0; rows && i < column->length; i++)
        for (size_t end = at + (size_t)times[i]; at < end; at++)
            rows[at] = (int32_t)i;
    return rows ? dy_column_take(call->cx, column, rows, (size_t)total) : NULL;
}

static const dy_value *run_rep(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_column *column = dy_arg_column(call, "x");
    size_t each = (size_t)dy_arg_integer(call, "each", 0, DY_MAX_ROWS), count;
    const double *times = dy_arg_numbers(call, "times", &count);
    if (dy_failed(cx))
        return NULL;
    if (dy_arg_given(call, "length.out") && column->length * each > 0) {
        size_t length = (size_t)dy_arg_integer(call, "length.out", 0, DY_MAX_ROWS);
        column = dy_column_repeat(cx, column, each, dy_piece_count(length, column->length * each));
        return column ? dy_value_of_column(cx, dy_column_slice(cx, column, 0, length)) : NULL;
    }
    if (count != 1 && count == column->length && each == 1)
        return dy_value_of_column(cx, repeated_by_counts(call, column, times));
    return dy_value_of_column(
        cx,
        dy_column_repeat(cx, column, each, (size_t)dy_arg_integer(call, "times", 0, DY_MAX_ROWS)));
}

static const dy_value *run_reverse(dy_call *call) {
    const dy_column *column = dy_arg_column(call, "x");
    int32_t *rows = column ? dy_alloc(call->cx, column->length, sizeof *rows) : NULL;
    for (size_t i = 0; rows && i < column->length; i++)
        rows[i] = (int32_t)(column->length - 1 - i);
    return rows ? dy_value_rows(call->cx, dy_arg(call, "x"), rows, column->length) : NULL;
}

static const dy_value *run_identity(dy_call *call) {
    return dy_arg(call, "x");
}

const dy_function dy_vector_functions[] = {
    {.name = "c",
     .parameters = "...",
     .help = "Joins values into one column, in the type that holds them all.",
     .example = "c(low = 1, high = 5)",
     .run = run_combine,
     .standalone = true},
    {.name = "list",
     .parameters = "...",
     .help = "A list of any values.",
     .example = "list(a = 1, b = wlddev)",
     .run = run_list,
     .mode = DY_CALL_ONCE,
     .standalone = true},
    {.name = "unlist",
     .parameters = "x, use.names = TRUE",
     .help = "All the values in a list as one column.",
     .example = "unlist(list(a = 1, b = list(c = 2)))",
     .run = run_unlist},
    {.name = ":",
     .parameters = "from, to",
     .help = "Numbers from one to another, in steps of one.",
     .example = "1:5",
     .run = run_seq},
    {.name = "seq",
     .parameters = "from = 1, to = NULL, by = NULL, length.out = NULL",
     .help = "Evenly spaced numbers.",
     .example = "seq(0, 1, 0.25)",
     .run = run_seq,
     .standalone = true},
    {.name = "seq_len",
     .parameters = "length.out",
     .help = "The numbers from 1 to a count.",
     .example = "seq_len(3)",
     .run = run_size,
     .variant = UP_TO,
     .standalone = true},
    {.name = "seq_along",
     .parameters = "x",
     .help = "The numbers from 1 to a column's length: within each group in a grouped verb.",
     .example = "wlddev |> fgroup_by(iso3c) |> fmutate(wave = seq_along(year))",
     .run = run_size,
     .variant = ALONG},
    {.name = "rep",
     .parameters = "x, times = 1, each = 1, length.out = NULL",
     .help = "Repeats values.",
     .example = "rep(1:2, each = 3)",
     .run = run_rep,
     .standalone = true},
    {.name = "rev",
     .parameters = "x",
     .help = "The values from last to first.",
     .example = "rev(1:3)",
     .run = run_reverse},
    {.name = "length",
     .parameters = "x",
     .help = "The number of a column's values, a list's items or a table's columns.",
     .example = "length(wlddev$POP)",
     .run = run_size,
     .variant = LENGTH},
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
     .aliases = "print",
     .parameters = "x",
     .help = "Its argument, as it is.",
     .example = "identity(1)",
     .run = run_identity,
     .mode = DY_CALL_ONCE},
    {0},
};
