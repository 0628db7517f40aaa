/* Choosing, ordering, naming and labelling columns. */
#include "core/base/pattern.h"
#include "core/lang/functions/picking.h"
#include "core/lang/functions/topics.h"

#define RETURNS                                                                                    \
    "return = c(\"data\", \"names\", \"indices\", \"named_indices\", \"logical\", "                \
    "\"named_logical\")"

enum { DATA, NAMES, INDICES, NAMED_INDICES, LOGICAL, NAMED_LOGICAL };

static const dy_value *give_selection(dy_call *call, const dy_table *table,
                                      const dy_selection *selection, const dy_table *picked) {
    dy_context *cx = call->cx;
    int form = dy_arg_choice(call, "return");
    if (selection && !picked)
        picked = dy_table_select(cx, table, selection);
    if (!selection || dy_failed(cx) || form == DATA)
        return dy_failed(cx) ? NULL : dy_value_of_table(cx, picked);
    const dy_column *names =
        dy_column_of_pool(cx, DY_TEXT, (form >= LOGICAL ? table : picked)->names);
    int64_t *numbers = dy_alloc_zero(cx, table->count, sizeof *numbers);
    if (!names || !numbers || form == NAMES)
        return numbers ? dy_value_of_column(cx, names) : NULL;
    for (size_t i = 0; i < selection->count; i++)
        numbers[form >= LOGICAL ? selection->positions[i] : i] =
            form >= LOGICAL ? 1 : (int64_t)selection->positions[i] + 1;
    return dy_value_of_named(cx,
                             dy_column_of_integers(cx, form >= LOGICAL ? DY_LOGICAL : DY_INTEGER,
                                                   numbers, names->length),
                             form == NAMED_INDICES || form == NAMED_LOGICAL ? names : NULL);
}

static const dy_value *run_select(dy_call *call) {
    const dy_table *table = dy_arg_table(call, ".x");
    const dy_selection *selection = NULL;
    const dy_table *picked = table ? dy_pick_columns(call, table, &selection) : NULL;
    return picked ? give_selection(call, table, selection, picked) : NULL;
}

/* In the table's order, or with `by_pattern` in that of the patterns. */
static const dy_selection *select_matching(dy_call *call, const char *parameter,
                                           const dy_table *table, bool by_pattern) {
    dy_context *cx = call->cx;
    size_t count;
    const char *const *patterns = dy_arg_strings(call, parameter, &count);
    dy_pattern_options options = dy_arg_pattern_options(call);
    bool inverts = dy_arg_flag(call, "invert"),
         *taken = dy_alloc_zero(cx, table->count, sizeof *taken);
    dy_selection *found = dy_selection_new(cx, table->count);
    for (size_t i = 0; i < count && !dy_failed(cx); i++) {
        dy_pattern *pattern = dy_pattern_new(cx, patterns[i], options);
        for (size_t at = 0; pattern && at < table->count; at++)
            if (!taken[at] &&
                (taken[at] = dy_pattern_find(cx, pattern, dy_pool_text(table->names, at), 0)))
                found->positions[found->count++] = at;
    }
    if (dy_failed(cx) || by_pattern)
        return dy_failed(cx) ? NULL : found;
    const dy_selection *others = dy_selection_others(cx, found, table->count);
    return !others || inverts ? others : dy_selection_others(cx, others, table->count);
}

static const dy_value *run_get_vars(dy_call *call) {
    const dy_table *table = dy_arg_table(call, "x");
    if (!table || !(dy_arg_given(call, "vars") || dy_arg(call, "vars")))
        return NULL;
    bool matches = call->function->variant || dy_arg_flag(call, "regex");
    dy_arg_pattern_options(call);
    if (!matches && dy_arg_flag(call, "invert"))
        return dy_arg_error(call, "invert", "needs regex = TRUE; a minus leaves columns out");
    const dy_selection *selection = matches
                                        ? select_matching(call, "vars", table, false)
                                        : dy_select(call, table, dy_find_argument(call, "vars"), 1);
    if (!selection || !dy_arg_flag(call, "rename"))
        return give_selection(call, table, selection, NULL);
    const dy_value *vars = dy_arg(call, "vars");
    const dy_table *picked = dy_table_select(call->cx, table, selection);
    const char **names = dy_alloc_zero(call->cx, selection->count, sizeof *names);
    if (dy_failed(call->cx))
        return NULL;
    for (size_t i = 0;
         vars->names && vars->names->length == selection->count && i < selection->count; i++)
        names[i] = dy_value_name(vars, i);
    return give_selection(call, table, selection, dy_renamed(call->cx, picked, names));
}

/* The variant is a set of types. */
static const dy_value *run_typed_vars(dy_call *call) {
    const dy_table *table = dy_arg_table(call, "x");
    dy_selection *selection = table ? dy_selection_new(call->cx, table->count) : NULL;
    for (size_t i = 0; selection && i < table->count; i++)
        if (call->function->variant & 1 << table->columns[i]->type)
            selection->positions[selection->count++] = i;
    return give_selection(call, table, selection, NULL);
}

static const dy_value *run_colorder(dy_call *call) {
    dy_context *cx = call->cx;
    bool by_value = call->function->variant;
    const dy_table *table = dy_arg_table(call, by_value ? "X" : ".X"), *picked = NULL;
    int place = dy_arg_choice(call, "pos");
    const dy_selection *moved = NULL;
    if (table && by_value)
        moved = dy_arg_flag(call, "regex") ? select_matching(call, "neworder", table, true)
                                           : dy_arg_columns(call, "neworder", table);
    else if (table)
        picked = dy_pick_columns(call, table, &moved);
    const char **names = moved ? dy_alloc_zero(cx, table->count, sizeof *names) : NULL;
    if (!names || dy_failed(cx))
        return NULL;
    for (size_t i = 0; picked && i < moved->count; i++)
        names[moved->positions[i]] = dy_table_name(picked, i);
    const dy_selection *order = dy_arrange(cx, moved, table->count, place);
    table = order ? dy_renamed(cx, table, names) : NULL;
    return table ? dy_value_of_table(cx, dy_table_select(cx, table, order)) : NULL;
}

/* The new names or labels that the first of `...` gives: as strings, or as a function of the old.
 */
static const dy_value *texts_from_first(dy_call *call, const dy_table *table,
                                        const dy_selection *selection, bool labels) {
    dy_context *cx = call->cx;
    const dy_node *node = call->dots[0].node;
    bool is_function =
        node && node->kind == DY_NODE_NAME && !dy_frame_knows(call->frame, node->name);
    if (!is_function)
        return dy_argument_value(call, &call->dots[0]);
    const dy_function *function = dy_argument_function(call, &call->dots[0]);
    const char **old = dy_alloc(cx, selection->count, sizeof *old);
    if (!function || !old)
        return NULL;
    for (size_t i = 0; i < selection->count; i++)
        old[i] = labels ? table->columns[selection->positions[i]]->label
                        : dy_table_name(table, selection->positions[i]);
    call->dots[0] = (dy_argument){
        .value = dy_value_of_column(cx, dy_column_of_strings(cx, old, selection->count))};
    return dy_apply(call, function, NULL, call->dots, call->dot_count);
}

static bool texts_from_value(dy_call *call, const dy_table *table, const dy_selection *selection,
                             const dy_value *value, const char **texts) {
    if (!value || !value->column || !dy_type_is_coded(value->column->type))
        return dy_fail(call->cx, "%s() needs strings", call->function->name);
    if (!value->names && value->column->length != selection->count)
        return dy_fail(call->cx, "%zu strings were given for %zu columns", value->column->length,
                       selection->count);
    for (size_t i = 0; i < value->column->length; i++) {
        const char *name = dy_value_name(value, i),
                   *text = dy_get_text(value->column, i, NULL).data;
        size_t position = value->names ? dy_table_require(call->cx, table, name ? name : "")
                                       : selection->positions[i];
        if (position == DY_NO_COLUMN)
            return false;
        texts[position] = text ? text : "";
    }
    return true;
}

/* Of `old = new`, in which a new name needs no quotes; frename() also takes `new = old`. */
static bool text_from_pair(dy_call *call, const dy_table *table, dy_argument *pair, bool labels,
                           const char **texts) {
    const char *left = pair->name, *right = NULL;
    if (!labels && pair->node && pair->node->kind == DY_NODE_NAME && dy_arg_flag(call, ".nse")) {
        right = pair->node->name;
    } else if (dy_argument_value(call, pair)) {
        const dy_column *column = pair->value->column;
        if (!column || (column->length == 1 && dy_is_missing(column, 0)))
            right = labels ? "" : NULL;
        else if (column->length == 1 && dy_type_is_coded(column->type))
            right = dy_get_text(column, 0, NULL).data;
    }
    if (!left || !right)
        return dy_fail(call->cx, "%s() needs pairs such as old = \"new\"", call->function->name);
    bool reversed = !labels && !dy_table_column(table, left) && dy_table_column(table, right);
    size_t position = dy_table_require(call->cx, table, reversed ? right : left);
    if (position != DY_NO_COLUMN)
        texts[position] = reversed ? left : right;
    return position != DY_NO_COLUMN;
}

static const dy_table *relabelled(dy_context *cx, const dy_table *table,
                                  const char *const *labels) {
    dy_table *result = dy_table_copy(cx, table);
    for (size_t i = 0; result && i < table->count; i++) {
        dy_column *column = labels[i] ? dy_column_copy(cx, table->columns[i]) : NULL;
        if (labels[i] && !(column && dy_column_set_label(cx, column, labels[i]) &&
                           dy_table_set(cx, result, dy_table_name(table, i), column)))
            return NULL;
    }
    return result;
}

static const dy_value *run_rename(dy_call *call) {
    dy_context *cx = call->cx;
    bool labels = call->function->variant;
    const dy_table *table = dy_arg_table(call, ".x");
    const dy_selection *selection = table ? dy_arg_columns_or_all(call, "cols", table) : NULL;
    const char **texts = selection ? dy_alloc_zero(cx, table->count, sizeof *texts) : NULL;
    if (!texts)
        return NULL;
    if (call->dot_count > 0 && !call->dots[0].name)
        texts_from_value(call, table, selection, texts_from_first(call, table, selection, labels),
                         texts);
    else
        for (size_t i = 0; i < call->dot_count; i++)
            if (!text_from_pair(call, table, &call->dots[i], labels, texts))
                dy_place_error(cx, call->dots[i].node);
    if (dy_failed(cx))
        return NULL;
    return dy_value_of_table(cx,
                             labels ? relabelled(cx, table, texts) : dy_renamed(cx, table, texts));
}

static const char *without_stub(dy_context *cx, dy_text name, dy_text stub, bool before) {
    if (name.size < stub.size ||
        memcmp(name.data + (before ? 0 : name.size - stub.size), stub.data, stub.size) != 0)
        return NULL;
    return dy_copy_text(cx, name.data + (before ? stub.size : 0), name.size - stub.size);
}

static const dy_value *run_stub(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_table(call, "X");
    const char *stub = dy_arg_string(call, "stub");
    bool before = dy_arg_flag(call, "pre");
    const dy_selection *selection =
        table && stub ? dy_arg_columns_or_all(call, "cols", table) : NULL;
    const char **names = selection ? dy_alloc_zero(cx, table->count, sizeof *names) : NULL;
    for (size_t i = 0; names && i < selection->count; i++) {
        dy_text name = dy_pool_text(table->names, selection->positions[i]);
        names[selection->positions[i]] =
            call->function->variant
                ? without_stub(cx, name, dy_text_of(stub), before)
                : dy_format(cx, "%s%s", before ? stub : name.data, before ? name.data : stub);
    }
    return !names || dy_failed(cx) ? NULL : dy_value_of_table(cx, dy_renamed(cx, table, names));
}

#define TYPED(name_, aliases_, types, help_)                                                       \
    {                                                                                              \
        .name = #name_, .aliases = (aliases_), .parameters = "x, " RETURNS, .help = (help_),       \
        .example = #name_ "(wlddev)", .run = run_typed_vars, .variant = (types),                   \
        .mode = DY_CALL_ONCE                                                                       \
    }
#define NUMBERS (1 << DY_INTEGER | 1 << DY_DOUBLE)

const dy_function dy_column_verb_functions[] = {
    {.name = "fselect",
     .aliases = "select slt",
     .parameters = ".x, ..., " RETURNS,
     .help = "Keeps some columns, and renames those given as new = old.",
     .example = "fselect(wlddev, code = iso3c, year, PCGDP:POP)",
     .run = run_select,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "get_vars",
     .aliases = "gv",
     .parameters =
         "x, vars, " RETURNS
         ", regex = FALSE, rename = FALSE, ignore.case = FALSE, fixed = FALSE, invert = FALSE",
     .help = "Keeps the columns that names, positions, a predicate or patterns select.",
     .example = "get_vars(wlddev, c(\"country\", \"POP\"))",
     .run = run_get_vars,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "gvr",
     .parameters = "x, vars, " RETURNS ", ignore.case = FALSE, fixed = FALSE, invert = FALSE",
     .help = "Keeps the columns whose names match patterns.",
     .example = "gvr(wlddev, \"^P\")",
     .run = run_get_vars,
     .variant = true,
     .mode = DY_CALL_ONCE,
     .verb = true},
    TYPED(num_vars, "nv", NUMBERS, "The numeric columns."),
    TYPED(cat_vars, NULL, ~NUMBERS, "The columns that are not numeric."),
    TYPED(char_vars, NULL, 1 << DY_TEXT, "The text columns."),
    TYPED(fact_vars, NULL, 1 << DY_FACTOR, "The factors."),
    TYPED(logi_vars, NULL, 1 << DY_LOGICAL, "The logical columns."),
    TYPED(date_vars, NULL, 1 << DY_DATE | 1 << DY_DATETIME, "The dates and date-times."),
    {.name = "colorder",
     .parameters = ".X, ..., " DY_PLACES,
     .help = "Moves columns.",
     .example = "colorder(wlddev, year, POP, pos = \"after\")",
     .run = run_colorder,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "colorderv",
     .parameters = "X, neworder, " DY_PLACES ", regex = FALSE",
     .help = "Moves the columns that names, positions or patterns select.",
     .example = "colorderv(wlddev, c(\"year\", \"POP\"))",
     .run = run_colorder,
     .variant = true,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "frename",
     .aliases = "rename rnm",
     .parameters = ".x, ..., cols = NULL, .nse = TRUE",
     .help = "Renames columns, by old = new, by strings or by a function.",
     .example = "frename(wlddev, LIFEEX = life)",
     .run = run_rename,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "relabel",
     .parameters = ".x, ..., cols = NULL",
     .help = "Sets variable labels, by name = \"label\", by strings or by a function.",
     .example = "relabel(wlddev, POP = \"People\")",
     .run = run_rename,
     .variant = true,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "add_stub",
     .parameters = "X, stub, pre = TRUE, cols = NULL",
     .help = "Puts text before or after column names.",
     .example = "add_stub(wlddev, \"wb_\", cols = is.numeric)",
     .run = run_stub,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "rm_stub",
     .parameters = "X, stub, pre = TRUE, cols = NULL",
     .help = "Takes text from the start or end of column names.",
     .example = "rm_stub(wlddev, \"PC\")",
     .run = run_stub,
     .variant = true,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {0},
};
