/* The getters of plain arguments. Those that may name columns of a table are in keys.c. */
#include "core/lang/eval/evaluate.h"
#include "core/table/convert.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

bool dy_has_parameter(const dy_call *call, const char *parameter) {
    return dy_find_parameter(call, parameter) != NULL;
}

const dy_node *dy_arg_node(dy_call *call, const char *parameter) {
    const dy_argument *argument = dy_find_argument(call, parameter);
    return argument ? argument->node : NULL;
}

const char *dy_arg_name(dy_call *call, const char *parameter, const char *fallback) {
    const dy_node *node = dy_arg_node(call, parameter);
    if (node && dy_node_is_call(node, "$") && node->count == 2)
        node = node->children[1];
    return node && node->kind == DY_NODE_NAME ? node->name : fallback;
}

void *dy_arg_error(dy_call *call, const char *parameter, const char *format, ...) {
    char reason[DY_MESSAGE_SIZE];
    va_list list;
    va_start(list, format);
    vsnprintf(reason, sizeof reason, format, list);
    va_end(list);
    dy_set_error(call->cx, DY_INVALID, "`%s` of %s(): %s", parameter, call->function->name, reason);
    dy_place_error(call->cx, dy_arg_node(call, parameter));
    return NULL;
}

static void *wrong_kind(dy_call *call, const char *parameter, const dy_value *value,
                        const char *wanted) {
    const dy_node *node = dy_arg_node(call, parameter);
    if (value->kind == DY_VALUE_FUNCTION && node && node->kind == DY_NODE_NAME)
        return dy_unknown_name(call->cx, call->frame, node);
    bool missing = value->column && value->column->length == 1 && dy_is_missing(value->column, 0);
    return dy_arg_error(call, parameter, "needs %s, not %s", wanted,
                        missing ? "NA" : dy_value_describe(value));
}

/* Code that only makes sense among a table's columns cannot be evaluated just to see if it is NULL,
 * so only a NULL, or a name that holds one, counts as not given. */
bool dy_arg_given(dy_call *call, const char *parameter) {
    const dy_argument *argument = dy_find_argument(call, parameter);
    if (!argument)
        return false;
    const dy_value *value = argument->value;
    if (!value && argument->node->kind == DY_NODE_NAME)
        value = dy_workspace_get(call->frame->workspace, argument->node->name);
    return value ? value->kind != DY_VALUE_NULL : argument->node->kind != DY_NODE_NULL;
}

static const dy_value *default_value(dy_call *call, const dy_node *parameter) {
    dy_context *cx = call->cx;
    if (parameter->kind == DY_NODE_NULL)
        return dy_value_new(cx, DY_VALUE_NULL);
    if (parameter->kind == DY_NODE_CONSTANT)
        return dy_value_of_column(cx, parameter->constant);
    if (parameter->kind == DY_NODE_NAME) {
        if (strcmp(parameter->name, "option") == 0)
            return dy_setting(cx, dy_call_settings(call), parameter->tag);
        if (strcmp(parameter->name, parameter->tag) != 0 && dy_has_parameter(call, parameter->name))
            return dy_arg(call, parameter->name);
    }
    /* The user's names must not change what a default means. */
    dy_frame frame = {.workspace = dy_workspace_local(cx, call->frame->workspace)};
    const dy_value *value = dy_evaluate(cx, &frame, parameter);
    if (!value)
        dy_unplace_error(cx);
    return value;
}

const dy_value *dy_arg(dy_call *call, const char *parameter) {
    if (dy_failed(call->cx))
        return NULL;
    dy_argument *argument = dy_find_argument(call, parameter);
    if (argument)
        return dy_argument_value(call, argument);
    const dy_node *declared = dy_find_parameter(call, parameter);
    if (!declared)
        return dy_value_new(call->cx, DY_VALUE_NULL);
    if (!declared->tag)
        return dy_fail_null(call->cx, "%s() needs the argument `%s`", call->function->name,
                            parameter);
    const dy_value *value = default_value(call, declared);
    return dy_call_keep(call, value) ? value : NULL;
}

/* NULL on failure, and for a NULL that the parameter allows. */
static const dy_value *arg_unless_null(dy_call *call, const char *parameter) {
    const dy_value *value = dy_arg(call, parameter);
    if (!value || value->kind != DY_VALUE_NULL)
        return value;
    const dy_node *declared = dy_find_parameter(call, parameter);
    return declared && !declared->tag ? value : NULL;
}

const dy_table *dy_arg_table(dy_call *call, const char *parameter) {
    const dy_value *value = arg_unless_null(call, parameter);
    if (!value)
        return NULL;
    if (value->kind != DY_VALUE_TABLE && value->kind != DY_VALUE_LIST)
        return wrong_kind(call, parameter, value, "a table");
    return dy_value_table_form(call->cx, value);
}

const dy_column *dy_arg_column(dy_call *call, const char *parameter) {
    const dy_value *value = arg_unless_null(call, parameter);
    if (!value)
        return NULL;
    return value->kind == DY_VALUE_COLUMN ? dy_spread(call->cx, call->frame, value)
                                          : wrong_kind(call, parameter, value, "a column");
}

const dy_column *dy_argument_column(dy_call *call, dy_argument *argument) {
    return dy_require_column(call->cx, call->frame, dy_argument_value(call, argument),
                             argument->node);
}

static bool is_single(const dy_value *value) {
    return value->column && value->column->length == 1 && !dy_is_missing(value->column, 0);
}

const char *dy_arg_string(dy_call *call, const char *parameter) {
    const dy_value *value = arg_unless_null(call, parameter);
    if (!value)
        return NULL;
    bool first_choice = value->column && !dy_find_argument(call, parameter);
    if (!(is_single(value) || first_choice) || !dy_type_is_coded(value->column->type))
        return wrong_kind(call, parameter, value, "one string");
    return dy_get_text(value->column, 0, NULL).data;
}

const char *dy_arg_word(dy_call *call, const char *parameter) {
    const dy_value *value = dy_arg(call, parameter);
    bool text = value && value->column && dy_type_is_coded(value->column->type);
    return text ? dy_arg_string(call, parameter) : NULL;
}

bool dy_arg_is_word(dy_call *call, const char *parameter, const char *word) {
    const char *given = dy_arg_word(call, parameter);
    if (given && strcmp(given, word) != 0)
        dy_arg_error(call, parameter, "the only word that it takes is \"%s\", not \"%s\"", word,
                     given);
    return given != NULL;
}

static const dy_function *function_of_value(dy_call *call, const dy_value *value) {
    if (!value)
        return NULL;
    if (value->kind == DY_VALUE_FUNCTION)
        return value->function;
    if (is_single(value) && value->column->type == DY_TEXT)
        return dy_function_named(call->cx, call->frame, dy_get_text(value->column, 0, NULL).data);
    return dy_fail_null(call->cx, "%s() needs a function here, not %s", call->function->name,
                        dy_value_describe(value));
}

const dy_function *dy_argument_function(dy_call *call, dy_argument *argument) {
    const dy_node *node = argument->node;
    /* Where a function is wanted, a column called `mean` does not hide mean(). */
    bool by_name =
        node && node->kind == DY_NODE_NAME &&
        (dy_function_in_reach(call->frame, node) || !dy_frame_knows(call->frame, node->name));
    const dy_function *function = by_name
                                      ? dy_require_function(call->cx, call->frame, node)
                                      : function_of_value(call, dy_argument_value(call, argument));
    dy_place_error(call->cx, node);
    return function;
}

const dy_function *dy_arg_function(dy_call *call, const char *parameter) {
    if (dy_arg_given(call, parameter))
        return dy_argument_function(call, dy_find_argument(call, parameter));
    return function_of_value(call, arg_unless_null(call, parameter));
}

/* Zero for a parameter that the signature lacks or that is left at NULL. */
static double arg_scalar(dy_call *call, const char *parameter, const char *wanted) {
    const dy_value *value = dy_arg(call, parameter);
    if (!value || (value->kind == DY_VALUE_NULL && !dy_find_argument(call, parameter)))
        return 0;
    if (is_single(value) &&
        (value->column->type == DY_LOGICAL || dy_type_is_numeric(value->column->type)))
        return dy_get_double(value->column, 0);
    wrong_kind(call, parameter, value, wanted);
    return 0;
}

bool dy_arg_flag(dy_call *call, const char *parameter) {
    return arg_scalar(call, parameter, "TRUE or FALSE") != 0;
}

bool dy_set_if_asked(dy_call *call, const dy_value *value) {
    if (call->function->code || !dy_find_argument(call, "set") || !dy_arg_flag(call, "set"))
        return !dy_failed(call->cx);
    const char *sweep = call->function->sweep;
    if (sweep && !dy_arg_given(call, sweep))
        return dy_arg_error(call, "set", "needs `%s`, without which there is no value for each row",
                            sweep) != NULL;
    const dy_node *target = dy_arg_node(call, dy_parameter_name(call->signature->children[0]));
    bool rebound = dy_rebind(call, target, value);
    call->frame->workspace->showing = DY_NOT_SHOWN;
    return rebound;
}

double dy_arg_number(dy_call *call, const char *parameter) {
    return arg_scalar(call, parameter, "one number");
}

int64_t dy_arg_integer(dy_call *call, const char *parameter, int64_t low, int64_t high) {
    double number = arg_scalar(call, parameter, "one whole number");
    bool fits = number == floor(number) && fabs(number) <= 0x1p53 && number >= (double)low &&
                number <= (double)high;
    if (fits && !dy_failed(call->cx))
        return (int64_t)number;
    if (dy_find_argument(call, parameter))
        dy_arg_error(call, parameter, "needs a whole number from %lld to %lld, not %g",
                     (long long)low, (long long)high, number);
    return 0;
}

static const char *choice_at(const dy_node *choices, size_t position) {
    return dy_get_text(choices->children[position]->constant, 0, NULL).data;
}

/* The choice that is `word`, or else the only one that starts with it; -1 when there is none. */
static int find_choice(const dy_node *choices, const char *word) {
    int found = -1, starts = 0;
    for (size_t i = 0; i < choices->count; i++) {
        if (strcmp(choice_at(choices, i), word) == 0)
            return (int)i;
        if (*word && strncmp(choice_at(choices, i), word, strlen(word)) == 0) {
            found = (int)i;
            starts++;
        }
    }
    return starts == 1 ? found : -1;
}

int dy_arg_choice(dy_call *call, const char *parameter) {
    const dy_value *value = dy_arg_given(call, parameter) ? dy_arg(call, parameter) : NULL;
    if (!value)
        return 0;
    const dy_node *choices = dy_find_parameter(call, parameter);
    /* collapse takes most choices by number too. */
    if (is_single(value) && dy_type_is_numeric(value->column->type)) {
        int64_t number = dy_arg_integer(call, parameter, 1, (int64_t)choices->count);
        return number > 0 ? (int)number - 1 : 0;
    }
    const char *word = dy_arg_string(call, parameter);
    if (!word)
        return 0;
    int position = find_choice(choices, word);
    if (position >= 0)
        return position;
    dy_buffer *listed = dy_buffer_new(call->cx);
    if (!listed)
        return 0;
    for (size_t i = 0; i < choices->count; i++)
        dy_buffer_printf(call->cx, listed, "%s\"%s\"", i > 0 ? ", " : "", choice_at(choices, i));
    dy_arg_error(call, parameter, "\"%s\" is not one of %s", word, dy_buffer_text(listed));
    return 0;
}

const double *dy_arg_numbers(dy_call *call, const char *parameter, size_t *count) {
    const dy_value *value = arg_unless_null(call, parameter);
    *count = 0;
    if (!value)
        return NULL;
    if (!value->column || dy_type_is_coded(value->column->type))
        return wrong_kind(call, parameter, value, "numbers");
    const dy_column *numbers = dy_column_cast(call->cx, value->column, DY_DOUBLE);
    *count = numbers ? numbers->length : 0;
    return numbers ? numbers->data : NULL;
}

const char *const *dy_arg_strings(dy_call *call, const char *parameter, size_t *count) {
    const dy_value *value = arg_unless_null(call, parameter);
    *count = 0;
    if (!value)
        return NULL;
    if (!value->column || !dy_type_is_coded(value->column->type))
        return wrong_kind(call, parameter, value, "strings");
    const char **strings = dy_alloc(call->cx, value->column->length, sizeof *strings);
    if (!strings)
        return NULL;
    for (size_t i = 0; i < value->column->length; i++) {
        strings[i] = dy_get_text(value->column, i, NULL).data;
        if (!strings[i])
            return dy_arg_error(call, parameter, "needs strings, and value %zu is NA", i + 1);
    }
    *count = value->column->length;
    return strings;
}

const dy_argument *dy_arg_list(dy_call *call, const char *parameter, size_t *count) {
    const dy_value *value = arg_unless_null(call, parameter);
    *count = 0;
    if (!value)
        return NULL;
    if (value->kind != DY_VALUE_LIST)
        return wrong_kind(call, parameter, value, "a list");
    dy_argument *arguments = dy_alloc(call->cx, value->count, sizeof *arguments);
    for (size_t i = 0; arguments && i < value->count; i++)
        arguments[(*count)++] =
            (dy_argument){.name = dy_value_name(value, i), .value = value->items[i]};
    return arguments;
}

dy_argument *dy_arg_forwarded(dy_call *call, const dy_table *data) {
    dy_argument *arguments = dy_alloc_zero(call->cx, call->dot_count + 2, sizeof *arguments);
    for (size_t i = 0; arguments && i < call->dot_count; i++) {
        dy_argument *dot = &call->dots[i];
        if (data && !dot->value)
            arguments[i + 1] =
                (dy_argument){.name = dot->name, .value = dy_evaluate_in(call, data, dot->node)};
        else if (dy_argument_value(call, dot))
            arguments[i + 1] = *dot;
    }
    return dy_failed(call->cx) ? NULL : arguments;
}

const dy_value *dy_result_like(dy_call *call, const char *parameter, const dy_column *column) {
    const dy_value *model = column ? dy_arg(call, parameter) : NULL;
    if (model && model->column && model->column->length == column->length && !model->per_group)
        return dy_value_like(call->cx, model, column);
    return dy_value_of_column(call->cx, column);
}
