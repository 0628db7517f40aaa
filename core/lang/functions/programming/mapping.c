/* Calling a function for each item, and the few other things that a function of one's own needs. */
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/programming/positions.h"
#include "core/lang/functions/subset.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/nested/items.h"
#include "core/table/take.h"

/* What a function is called for, one at a time. */
typedef struct {
    const dy_value *value;
    dy_axis axis;
} sequence;

static sequence sequence_of(dy_call *call, dy_argument *argument) {
    dy_context *cx = call->cx;
    const dy_value *value = dy_argument_value(call, argument);
    dy_grid grid;
    if (value && (value->function || value->formula))
        dy_require_column(cx, call->frame, value, argument->node);
    else if (value && dy_is_matrix(value) && dy_open_grid(cx, value, &grid))
        value = dy_value_of_table(cx, grid.cells);
    else
        value = dy_cells_value(cx, value);
    return dy_failed(cx) ? (sequence){0} : (sequence){value, dy_members_axis(cx, value)};
}

static sequence arg_sequence(dy_call *call, const char *parameter) {
    return dy_arg(call, parameter) ? sequence_of(call, dy_find_argument(call, parameter))
                                   : (sequence){0};
}

static const dy_value *item_at(dy_context *cx, sequence items, size_t position) {
    const dy_column *column = items.value->column;
    position %= items.axis.count;
    return column ? dy_value_of_column(cx, dy_column_slice(cx, column, position, 1))
                  : dy_member_at(cx, items.value, position);
}

/* Its own, or else the strings themselves if they are to be used. */
static const dy_column *names_of(dy_call *call, sequence items) {
    const dy_column *column = items.value->column;
    bool uses_strings = column && column->type == DY_TEXT && dy_arg_flag(call, "USE.NAMES");
    return !items.axis.names && uses_strings ? column : items.axis.names;
}

/* The first `varying` arguments take their values from the sequences, which are repeated up to the
 * length of the longest. */
static const dy_value *map(dy_call *call, const dy_function *function, const sequence *sequences,
                           size_t varying, dy_argument *arguments, size_t count) {
    dy_context *cx = call->cx;
    size_t length = 0;
    for (size_t k = 0; k < varying; k++)
        length = dy_max_size(length, sequences[k].axis.count);
    for (size_t k = 0; k < varying && length > 0; k++)
        if (sequences[k].axis.count == 0 || length % sequences[k].axis.count != 0)
            return dy_fail_null(cx, "%zu values cannot be paired with %zu", sequences[k].axis.count,
                                length);
    const dy_value **results = dy_alloc(cx, length, sizeof *results);
    for (size_t i = 0; i < length && !dy_failed(cx); i++) {
        dy_scope scope = dy_scope_open(cx);
        for (size_t k = 0; k < varying; k++)
            arguments[k].value = item_at(cx, sequences[k], i);
        results[i] = dy_scope_return(cx, scope, dy_apply(call, function, NULL, arguments, count));
    }
    const dy_column *names =
        varying > 0 && sequences[0].axis.count == length ? names_of(call, sequences[0]) : NULL;
    return dy_failed(cx) ? NULL : dy_value_of_list(cx, results, length, names);
}

/* A column for each result, which is R's matrix. */
static const dy_value *side_by_side(dy_context *cx, const dy_value *list) {
    const dy_table *table = dy_value_table_form(cx, list);
    const dy_column *names = list->items[0]->names;
    return table && names ? dy_matrix_value(cx, "name", names, table)
                          : dy_value_of_table(cx, table);
}

static const dy_value *simplified(dy_call *call, const dy_value *list) {
    if (!list || list->count == 0)
        return list;
    for (size_t i = 0; i < list->count; i++) {
        const dy_column *column = list->items[i]->column;
        if (!column || column->length == 0 || column->length != list->items[0]->column->length)
            return list;
    }
    if (list->items[0]->column->length > 1)
        return side_by_side(call->cx, list);
    return dy_apply(call, dy_function_find("unlist"), NULL, &(dy_argument){.value = list}, 1);
}

/* As vapply() promises: each result is like `FUN.VALUE`, or of a type that fits into its own. */
static bool check_results(dy_call *call, const dy_value *list) {
    const dy_column *model = dy_arg_column(call, "FUN.VALUE");
    for (size_t i = 0; model && i < list->count; i++) {
        const dy_column *column = list->items[i]->column;
        bool fits = column && (column->type == model->type ||
                               (model->type <= DY_DOUBLE && column->type < model->type));
        if (!fits || column->length != model->length)
            return dy_fail(call->cx, "result %zu of vapply() is %s, and so unlike `FUN.VALUE`",
                           i + 1, dy_value_describe(list->items[i]));
    }
    return model != NULL;
}

enum { AS_LIST, SIMPLIFIED, CHECKED };

static const dy_value *run_apply(dy_call *call) {
    sequence items = arg_sequence(call, "X");
    const dy_function *function = items.value ? dy_arg_function(call, "FUN") : NULL;
    dy_argument *arguments = function ? dy_arg_forwarded(call, NULL) : NULL;
    if (call->function->variant == CHECKED && !dy_arg_flag(call, "USE.NAMES"))
        items.axis.names = NULL;
    const dy_value *list =
        arguments ? map(call, function, &items, 1, arguments, call->dot_count + 1) : NULL;
    if (list && call->function->variant == CHECKED)
        return check_results(call, list) ? simplified(call, list) : NULL;
    return dy_arg_flag(call, "simplify") ? simplified(call, list) : list;
}

static const dy_value *run_map(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_function *function =
        dy_arg_function(call, dy_parameter_name(call->signature->children[0]));
    size_t varying = call->dot_count, fixed = 0;
    const dy_argument *more =
        dy_arg_given(call, "MoreArgs") ? dy_arg_list(call, "MoreArgs", &fixed) : NULL;
    sequence *sequences = dy_alloc(cx, varying, sizeof *sequences);
    dy_argument *arguments = dy_alloc(cx, varying + fixed, sizeof *arguments);
    if (!function || !sequences || !arguments || (fixed > 0 && !more))
        return NULL;
    for (size_t k = 0; k < varying + fixed; k++) {
        arguments[k] = k < varying ? (dy_argument){.name = call->dots[k].name} : more[k - varying];
        if (k >= varying)
            continue;
        sequences[k] = sequence_of(call, &call->dots[k]);
        if (!sequences[k].value)
            return NULL;
    }
    if (dy_failed(cx))
        return NULL;
    /* Map() always names its results, and mapply() unless it is told not to. */
    if (varying > 0 && !dy_has_parameter(call, "USE.NAMES") && !sequences[0].axis.names &&
        sequences[0].value->column && sequences[0].value->column->type == DY_TEXT)
        sequences[0].axis.names = sequences[0].value->column;
    if (varying > 0 && dy_has_parameter(call, "USE.NAMES") && !dy_arg_flag(call, "USE.NAMES"))
        sequences[0].axis.names = NULL;
    const dy_value *list = map(call, function, sequences, varying, arguments, varying + fixed);
    return dy_arg_flag(call, "SIMPLIFY") ? simplified(call, list) : list;
}

static const dy_value *run_filter(dy_call *call) {
    const dy_function *function = dy_arg_function(call, "f");
    sequence items = arg_sequence(call, "x");
    if (!function || !items.value || items.axis.count == 0)
        return dy_failed(call->cx) ? NULL : items.value;
    const dy_value *marks = simplified(call, map(call, function, &items, 1, &(dy_argument){0}, 1));
    if (marks && (!marks->column || marks->column->type != DY_LOGICAL))
        return dy_arg_error(call, "f", "must give one TRUE or FALSE for each item");
    const dy_value *kept =
        dy_apply(call, dy_function_find("which"), NULL, &(dy_argument){.value = marks}, 1);
    return dy_apply(call, dy_function_find("["), NULL,
                    (dy_argument[]){{.value = items.value}, {.value = kept}}, 2);
}

static const dy_value *run_reduce(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_function *function = dy_arg_function(call, "f");
    sequence items = arg_sequence(call, "x");
    const dy_value *value = dy_arg(call, "init");
    bool starts = dy_find_argument(call, "init") != NULL;
    if (!function || dy_failed(cx))
        return NULL;
    dy_scope scope = dy_scope_open(cx);
    for (size_t i = 0; value && i < items.axis.count; i++) {
        const dy_argument pair[] = {{.value = value}, {.value = item_at(cx, items, i)}};
        value = dy_scope_return(
            cx, scope, i > 0 || starts ? dy_apply(call, function, NULL, pair, 2) : pair[1].value);
    }
    return value;
}

static const dy_value *run_do_call(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_function *function = dy_arg_function(call, "what");
    const dy_value *given = dy_arg(call, "args");
    if (given && given->column)
        return dy_arg_error(call, "args", "needs a list");
    const dy_value *list = function && given ? dy_as_list(cx, given) : NULL;
    dy_argument *arguments = list ? dy_alloc(cx, list->count, sizeof *arguments) : NULL;
    for (size_t i = 0; arguments && i < list->count; i++)
        arguments[i] = (dy_argument){.name = dy_value_name(list, i), .value = list->items[i]};
    return arguments ? dy_apply(call, function, NULL, arguments, list->count) : NULL;
}

/* Only the alternative that is chosen is evaluated. */
static const dy_value *run_switch(dy_call *call) {
    const dy_column *key = dy_arg_column(call, "EXPR");
    if (key && key->length != 1)
        return dy_arg_error(call, "EXPR", "needs one value, not %zu; fcase() chooses row by row",
                            key->length);
    const char *word = key && key->pool ? dy_get_text(key, 0, NULL).data : NULL;
    for (size_t i = 0; key && i < call->dot_count; i++) {
        const char *name = call->dots[i].name;
        bool chosen = key->pool
                          ? (name ? word && strcmp(name, word) == 0 : i + 1 == call->dot_count)
                          : dy_get_double(key, 0) == (double)(i + 1);
        while (chosen && i + 1 < call->dot_count && dy_index_is_empty(&call->dots[i]))
            i++;
        if (chosen)
            return dy_argument_value(call, &call->dots[i]);
    }
    return key ? dy_value_new(call->cx, DY_VALUE_NULL) : NULL;
}

enum { STOP, WARN, TELL };

static const dy_value *run_say(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *words =
        dy_apply(call, dy_function_find("paste0"), NULL, call->dots, call->dot_count);
    dy_buffer *text = words ? dy_buffer_new(cx) : NULL;
    for (size_t i = 0; text && i < words->column->length && text->size < DY_MESSAGE_SIZE; i++)
        dy_buffer_printf(cx, text, "%s", dy_get_text(words->column, i, NULL).data);
    if (!text || dy_failed(cx))
        return NULL;
    if (call->function->variant == STOP)
        return dy_fail_null(cx, "%s", text->size > 0 ? dy_buffer_text(text) : "stop() was called");
    dy_notify(cx, call->function->variant == WARN ? DY_WARNING : DY_NOTE, "%s",
              dy_buffer_text(text));
    return dy_value_new(cx, DY_VALUE_NULL);
}

static const dy_value *run_insist(dy_call *call) {
    dy_context *cx = call->cx;
    for (size_t i = 0; i < call->dot_count; i++) {
        dy_argument *test = &call->dots[i];
        const dy_column *column = dy_argument_column(call, test);
        bool holds = column && column->type == DY_LOGICAL;
        for (size_t row = 0; holds && row < column->length; row++)
            holds = dy_get_integer(column, row) == 1;
        if (holds)
            continue;
        const char *code = dy_node_name(cx, test->node, "a condition");
        if (test->name || !code)
            return dy_fail_null(cx, "%s", test->name ? test->name : "");
        return dy_fail_null(cx, "`%s` is not all TRUE", code);
    }
    return dy_value_new(cx, DY_VALUE_NULL);
}

static const dy_value *run_invisible(dy_call *call) {
    return dy_arg(call, "x");
}

static const dy_value *run_is_function(dy_call *call) {
    const dy_value *x = dy_arg(call, "x");
    return x ? dy_value_of_flag(call->cx, x->function != NULL) : NULL;
}

#define ACROSS_ROWS .ignores_groups = true, .ignores_units = true
#define SAYING(name, variant_, help_, example_)                                                    \
    {                                                                                              \
        name, NULL, "..., call. = TRUE", .inert = "call.", .run = run_say, .variant = (variant_),  \
                                         .silent = true, .standalone = true, .help = (help_),      \
                                         .example = (example_)                                     \
    }

const dy_function dy_mapping_functions[] = {
    {"lapply", NULL, "X, FUN, ...", .run = run_apply, .variant = AS_LIST, .gives_list = true,
     .keeps_table = true, ACROSS_ROWS,
     .help = "A list of what a function gives for each column, item or value.",
     .example = "lapply(num_vars(wlddev), \\(x) fmax(x) - fmin(x))"},
    {"sapply", NULL, "X, FUN, ..., simplify = TRUE, USE.NAMES = TRUE", .run = run_apply,
     .variant = SIMPLIFIED, ACROSS_ROWS,
     .help = "The same as one column if each result is one value, and as a table if all have one "
             "length.",
     .example = "sapply(num_vars(wlddev), \\(x) fsd(x) / fmean(x))"},
    {"vapply", NULL, "X, FUN, FUN.VALUE, ..., USE.NAMES = TRUE", .run = run_apply,
     .variant = CHECKED, ACROSS_ROWS,
     .help = "As sapply(), but each result must have the type and length of FUN.VALUE.",
     .example = "vapply(wlddev, is.numeric, TRUE)"},
    {"Map", NULL, "f, ...", .run = run_map, .gives_list = true, .standalone = true, ACROSS_ROWS,
     .help = "As lapply(), for several lists side by side.",
     .example = "Map(\\(x, n) head(x, n), gv(wlddev, 1:2), 2:3)"},
    {"mapply", NULL, "FUN, ..., MoreArgs = NULL, SIMPLIFY = TRUE, USE.NAMES = TRUE", .run = run_map,
     .standalone = true, ACROSS_ROWS, .help = "As sapply(), for several lists side by side.",
     .example = "mapply(\\(low, high) high - low, 1:3, 4:6)"},
    {"Filter", NULL, "f, x", .run = run_filter, .standalone = true,
     .help = "The columns, items or values for which a function gives TRUE.",
     .example = "Filter(\\(x) anyNA(x), wlddev)"},
    {"Reduce", NULL, "f, x, init = NULL", .run = run_reduce, .standalone = true, ACROSS_ROWS,
     .help = "Combines the items two at a time, from the left.",
     .example = "Reduce(`+`, gv(wlddev, c(\"ODA\", \"POP\")))"},
    {"do.call", NULL, "what, args", .run = run_do_call, .standalone = true, ACROSS_ROWS,
     .help = "Calls a function with the items of a list as its arguments.",
     .example = "do.call(rbind, rsplit(wlddev, wlddev$OECD))"},
    {"switch", NULL, "EXPR, ...", .run = run_switch, .standalone = true,
     .help = "The alternative of that name or number; a last one without a name stands for any "
             "other string.",
     .example = "switch(\"mean\", mean = fmean(wlddev$POP), NA)"},
    SAYING("stop", STOP, "Ends the line with an error.",
           "if (nrow(wlddev) == 0) stop(\"no rows\")"),
    SAYING("warning", WARN, "Gives a warning.", "if (anyNA(wlddev$POP)) warning(\"POP has gaps\")"),
    SAYING("message", TELL, "Shows a note.", "message(\"There are \", nrow(wlddev), \" rows\")"),
    {"stopifnot", NULL, "...", .run = run_insist, .mode = DY_CALL_ONCE, .silent = true,
     .standalone = true, .help = "Ends the line with an error unless every condition is all TRUE.",
     .example = "stopifnot(wlddev$year >= 1960)"},
    {"is.function", NULL, "x", .run = run_is_function, .mode = DY_CALL_ONCE,
     .help = "Whether it is a function.", .example = "is.function(fmean)"},
    {"invisible", NULL, "x = NULL", .run = run_invisible, .mode = DY_CALL_ONCE, .silent = true,
     .standalone = true, .help = "Its argument, which is not shown.",
     .example = "invisible(qsu(wlddev))"},
    {0},
};
