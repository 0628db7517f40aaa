/* Choosing and ordering columns. */
#include "core/group/roles.h"
#include "core/lang/arguments/helpers.h"
#include "core/lang/arguments/pattern.h"
#include "core/lang/arguments/select.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/topics.h"
#include "core/lang/functions/verbs/places.h"

#define RETURNS "return = c(\"data\", " DY_SELECTION_FORMS ")"

/* `picked` is the selected columns, perhaps renamed; NULL when they are yet to be taken. */
static const dy_value *give_selection(dy_call *call, const dy_table *table,
                                      const dy_selection *selection, const dy_table *picked) {
    dy_context *cx = call->cx;
    int choice = dy_arg_choice(call, "return");
    if (!selection || dy_failed(cx))
        return NULL;
    if (!picked)
        picked = dy_table_select(cx, table, selection);
    if (!picked || choice == 0)
        return dy_value_of_table(cx, picked);
    return dy_describe_selection(cx, (dy_selection_form)(choice - 1), selection, table->count,
                                 dy_column_of_pool(cx, DY_TEXT, picked->names),
                                 dy_column_of_pool(cx, DY_TEXT, table->names));
}

static const dy_value *run_select(dy_call *call) {
    const dy_table *table = dy_arg_table(call, ".x");
    const dy_selection *selection = NULL;
    const dy_table *picked = table ? dy_pick_columns(call, table, &selection) : NULL;
    return picked ? give_selection(call, table, selection, picked) : NULL;
}

/* The columns whose names match, in the order of the patterns. */
static const dy_selection *select_matching(dy_call *call, const char *parameter,
                                           const dy_table *table) {
    size_t count = 0;
    const char *const *patterns = dy_arg_strings(call, parameter, &count);
    return dy_columns_matching(call->cx, table, patterns, count, dy_arg_pattern_options(call));
}

/* In the table's order. */
static const dy_selection *select_vars_by_pattern(dy_call *call, const dy_table *table) {
    const dy_selection *found = select_matching(call, "vars", table);
    const dy_selection *others = found ? dy_selection_others(call->cx, found, table->count) : NULL;
    if (!others || dy_arg_flag(call, "invert"))
        return others;
    return dy_selection_others(call->cx, others, table->count);
}

static const dy_selection *select_vars(dy_call *call, const dy_table *table) {
    if (!dy_has_parameter(call, "regex") || dy_arg_flag(call, "regex"))
        return select_vars_by_pattern(call, table);
    dy_arg_pattern_options(call); /* refuses those that need a pattern */
    if (dy_arg_flag(call, "invert"))
        return dy_arg_error(call, "invert", "needs regex = TRUE; a minus leaves columns out");
    const dy_selection *selection = dy_arg_columns(call, "vars", table);
    return selection ? selection : dy_selection_new(call->cx, 0);
}

static const dy_value *run_get_vars(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_table(call, "x");
    const dy_selection *selection = table ? select_vars(call, table) : NULL;
    if (!selection || !dy_arg_flag(call, "rename"))
        return give_selection(call, table, selection, NULL);
    const dy_value *vars = dy_arg(call, "vars");
    const dy_table *picked = dy_table_select(cx, table, selection);
    const char **names = dy_alloc_zero(cx, selection->count, sizeof *names);
    if (!vars || !picked || !names)
        return NULL;
    if (vars->names && vars->names->length == selection->count)
        for (size_t i = 0; i < selection->count; i++)
            names[i] = dy_value_name(vars, i);
    return give_selection(call, table, selection, dy_renamed(cx, picked, names));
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

static const dy_value *with_columns_moved(dy_call *call, const dy_table *table,
                                          const dy_selection *moved) {
    int place = dy_arg_choice(call, "pos");
    if (!table || !moved || dy_failed(call->cx))
        return NULL;
    const dy_selection *order = dy_arrange(call->cx, moved, table->count, place);
    return order ? dy_value_of_table(call->cx, dy_table_select(call->cx, table, order)) : NULL;
}

static const dy_value *run_colorder(dy_call *call) {
    const dy_table *table = dy_arg_table(call, ".X");
    const dy_selection *moved = NULL;
    const dy_table *renamed = table ? dy_rename_picked(call, table, &moved) : NULL;
    return with_columns_moved(call, renamed, moved);
}

static const dy_value *run_colorderv(dy_call *call) {
    const dy_table *table = dy_arg_table(call, "X");
    if (!table)
        return NULL;
    const dy_selection *moved = dy_arg_flag(call, "regex")
                                    ? select_matching(call, "neworder", table)
                                    : dy_arg_columns(call, "neworder", table);
    if (!moved)
        return dy_arg_error(call, "neworder", "must say which columns to move");
    return with_columns_moved(call, table, moved);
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
     .run = run_colorderv,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {0},
};
