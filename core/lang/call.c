/* The getters of arguments. */
#include "core/lang/evaluate.h"
#include "core/table/convert.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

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

const dy_value *dy_setting(dy_context *cx, const dy_settings *settings, const char *name) {
    if (strcmp(name, "na.rm") == 0)
        return dy_value_of_flag(cx, settings->remove_missing);
    if (strcmp(name, "sort") == 0)
        return dy_value_of_flag(cx, settings->sort);
    if (strcmp(name, "stub") == 0 || strcmp(name, "stubs") == 0)
        return dy_value_of_flag(cx, settings->stub);
    if (strcmp(name, "verbose") == 0)
        return dy_value_of_integer(cx, settings->verbose);
    if (strcmp(name, "digits") == 0)
        return dy_value_of_integer(cx, settings->digits);
    if (strcmp(name, "nthreads") == 0)
        return dy_value_of_integer(cx,
                                   settings->threads ? settings->threads : (int64_t)dy_threads(cx));
    return dy_fail_null(cx,
                        "there is no setting `%s`; there are na.rm, sort, nthreads, digits, "
                        "stub and verbose",
                        name);
}

static const dy_value *default_value(dy_call *call, const dy_node *parameter) {
    dy_context *cx = call->cx;
    if (parameter->kind == DY_NODE_NAME) {
        if (strcmp(parameter->name, "option") == 0)
            return dy_setting(cx, dy_call_settings(call), parameter->tag);
        if (strcmp(parameter->name, parameter->tag) != 0 &&
            dy_find_parameter(call, parameter->name))
            return dy_arg(call, parameter->name);
    }
    /* The user's names must not change what a default means. */
    dy_workspace *empty = parameter->kind == DY_NODE_CONSTANT ? NULL : dy_workspace_new(cx);
    const dy_value *value = dy_evaluate(cx, &(dy_frame){.workspace = empty}, parameter);
    if (!value)
        cx->error.line = cx->error.column = 0;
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
    if (!value || value->kind == DY_VALUE_TABLE)
        return value ? value->table : NULL;
    return value->kind == DY_VALUE_LIST ? dy_value_table_form(call->cx, value)
                                        : wrong_kind(call, parameter, value, "a table");
}

const dy_column *dy_arg_column(dy_call *call, const char *parameter) {
    const dy_value *value = arg_unless_null(call, parameter);
    if (!value)
        return NULL;
    return value->kind == DY_VALUE_COLUMN ? dy_spread(call->cx, call->frame, value)
                                          : wrong_kind(call, parameter, value, "a column");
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

const dy_function *dy_argument_function(dy_call *call, dy_argument *argument) {
    const dy_node *node = argument->node;
    if (node && node->kind == DY_NODE_NAME &&
        (dy_function_find(node->name) || !dy_frame_knows(call->frame, node->name))) {
        const dy_function *function = dy_function_require(call->cx, node->name);
        dy_place_error(call->cx, node);
        return function;
    }
    const dy_value *value = dy_argument_value(call, argument);
    if (!value || value->kind == DY_VALUE_FUNCTION)
        return value ? value->function : NULL;
    const dy_function *function =
        is_single(value) && value->column->type == DY_TEXT
            ? dy_function_require(call->cx, dy_get_text(value->column, 0, NULL).data)
            : dy_fail_null(call->cx, "%s() needs a function here, not %s", call->function->name,
                           dy_value_describe(value));
    dy_place_error(call->cx, node);
    return function;
}

const dy_function *dy_arg_function(dy_call *call, const char *parameter) {
    if (dy_arg_given(call, parameter))
        return dy_argument_function(call, dy_find_argument(call, parameter));
    const dy_value *value = arg_unless_null(call, parameter);
    return value ? dy_argument_function(call, &(dy_argument){.value = value}) : NULL;
}

/* Zero for a parameter that the signature lacks or that is left at NULL. */
static double arg_scalar(dy_call *call, const char *parameter, const char *wanted) {
    const dy_value *value = dy_arg(call, parameter);
    if (!value || (value->kind == DY_VALUE_NULL && !dy_find_argument(call, parameter)))
        return 0;
    if (is_single(value) && value->column->type <= DY_DOUBLE)
        return dy_get_double(value->column, 0);
    wrong_kind(call, parameter, value, wanted);
    return 0;
}

bool dy_arg_flag(dy_call *call, const char *parameter) {
    return arg_scalar(call, parameter, "TRUE or FALSE") != 0;
}

bool dy_refuse_set(dy_call *call) {
    if (dy_arg_flag(call, "set"))
        dy_arg_error(call, "set", "data is never changed in place; assign the result");
    return !dy_failed(call->cx);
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

int dy_arg_choice(dy_call *call, const char *parameter) {
    const dy_value *value = dy_arg_given(call, parameter) ? dy_arg(call, parameter) : NULL;
    const dy_node *choices = dy_find_parameter(call, parameter);
    if (!value)
        return 0;
    /* collapse takes most choices by number too. */
    if (is_single(value) && dy_type_is_numeric(value->column->type)) {
        int64_t number = dy_arg_integer(call, parameter, 1, (int64_t)choices->count);
        return number > 0 ? (int)number - 1 : 0;
    }
    const char *given = dy_arg_string(call, parameter);
    dy_buffer *listed = given ? dy_buffer_new(call->cx) : NULL;
    int started = 0, position = 0;
    for (size_t i = 0; listed && i < choices->count; i++) {
        const char *choice = dy_get_text(choices->children[i]->constant, 0, NULL).data;
        if (strcmp(choice, given) == 0)
            return (int)i;
        if (*given && strncmp(choice, given, strlen(given)) == 0 && started++ == 0)
            position = (int)i;
        dy_buffer_printf(call->cx, listed, "%s\"%s\"", i > 0 ? ", " : "", choice);
    }
    if (listed && started != 1)
        dy_arg_error(call, parameter, "\"%s\" is not one of %s", given, dy_buffer_text(listed));
    return dy_failed(call->cx) ? 0 : position;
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
    for (size_t i = 0; strings && i < value->column->length; i++)
        if (!(strings[i] = dy_get_text(value->column, i, NULL).data))
            return dy_arg_error(call, parameter, "needs strings, and value %zu is NA", i + 1);
    *count = strings ? value->column->length : 0;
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

/* The column that an argument names, by a bare name, a string or a formula of one name. */
static size_t named_column(const dy_table *data, const dy_node *node, const dy_value *value) {
    if (node && node->kind == DY_NODE_NAME && dy_table_column(data, node->name))
        return dy_table_find(data, node->name);
    if (value->formula && value->formula->children[0]->kind == DY_NODE_NAME)
        return dy_table_find(data, value->formula->children[0]->name);
    if (is_single(value) && value->column->type == DY_TEXT)
        return dy_table_find(data, dy_get_text(value->column, 0, NULL).data);
    return DY_NO_COLUMN;
}

const dy_column *dy_arg_variable(dy_call *call, const char *parameter, const dy_table *data,
                                 size_t rows, size_t *position) {
    dy_context *cx = call->cx;
    const dy_argument *argument = dy_find_argument(call, parameter);
    const dy_node *node = argument ? argument->node : NULL;
    const dy_value *value = data && node && !argument->value ? dy_evaluate_in(call, data, node)
                                                             : arg_unless_null(call, parameter);
    if (value && value->formula && value->formula->count != 1)
        value = dy_arg_error(call, parameter, "needs a formula with nothing on its left");
    size_t found = value && data ? named_column(data, node, value) : DY_NO_COLUMN;
    if (position)
        *position = found;
    if (found != DY_NO_COLUMN)
        return data->columns[found];
    if (value && value->formula) {
        node = value->formula->children[0];
        value = dy_evaluate_in(call, data, node);
    }
    if (!value || value->kind == DY_VALUE_NULL)
        return NULL;
    if (data && is_single(value) && value->column->type == DY_TEXT)
        dy_table_require(cx, data, dy_get_text(value->column, 0, NULL).data);
    dy_frame inside = {call->frame->workspace, .data = data, .parent = call->frame};
    const dy_column *column = dy_failed(cx) ? NULL : dy_require_column(cx, &inside, value, node);
    if (column && (column = dy_spread(cx, call->frame, value)) && column->length != rows)
        return dy_arg_error(call, parameter, "has %zu values, but the data has %zu", column->length,
                            rows);
    return column;
}

const dy_value *dy_result_like(dy_call *call, const char *parameter, const dy_column *column) {
    const dy_value *model = column ? dy_arg(call, parameter) : NULL;
    if (model && model->column && model->column->length == column->length && !model->per_group)
        return dy_value_like(call->cx, model, column);
    return dy_value_of_column(call->cx, column);
}
