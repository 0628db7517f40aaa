/* Pairs a call's arguments with its function's parameters. */
#include "core/lang/eval/evaluate.h"

static bool is_dots(const dy_node *parameter) {
    return strcmp(dy_parameter_name(parameter), "...") == 0;
}

const dy_node *dy_find_parameter(const dy_call *call, const char *parameter) {
    for (size_t i = 0; i < call->signature->count; i++)
        if (strcmp(dy_parameter_name(call->signature->children[i]), parameter) == 0)
            return call->signature->children[i];
    return NULL;
}

dy_argument *dy_find_argument(const dy_call *call, const char *parameter) {
    for (size_t i = 0; i < call->count; i++)
        if (call->arguments[i].parameter && strcmp(call->arguments[i].parameter, parameter) == 0)
            return &call->arguments[i];
    return NULL;
}

bool dy_call_keep(const dy_call *call, const void *block) {
    if (!block || !dy_buffer_append(call->cx, call->evaluated, &block, sizeof block))
        return false;
    dy_retain(block);
    return true;
}

static void destroy_call(void *object) {
    dy_call *call = object;
    for (size_t at = 0; call->evaluated && at < call->evaluated->size; at += sizeof(void *)) {
        const void *block;
        memcpy(&block, call->evaluated->data + at, sizeof block);
        dy_release(block);
    }
    dy_release(call->evaluated);
}

static bool use_signature(dy_call *call, const char *parameters) {
    call->signature = dy_parsed_parameters(call->cx, call->frame->workspace->parsed,
                                           parameters ? parameters : "");
    return call->signature != NULL;
}

static const char *parameters_for(const dy_function *function, const dy_value *first) {
    const dy_table *table = first->table;
    if (!table)
        return first->index ? function->series_parameters : NULL;
    if (table->roles.index && function->indexed_parameters)
        return function->indexed_parameters;
    return table->roles.groups && function->grouped_parameters ? function->grouped_parameters
                                                               : function->table_parameters;
}

/* The one that names the first parameter, or else the first without a name; NULL if none does. */
static dy_argument *first_argument(const dy_call *call) {
    const char *parameter = dy_parameter_name(call->signature->children[0]);
    dy_argument *unnamed = NULL;
    for (size_t i = 0; i < call->count; i++) {
        dy_argument *argument = &call->arguments[i];
        if (argument->name && strcmp(argument->name, parameter) == 0)
            return argument;
        if (!argument->name && !unnamed)
            unnamed = argument;
    }
    return unnamed;
}

/* Some functions take other parameters for a table, so their first argument is evaluated first. */
static bool choose_signature(dy_call *call) {
    const dy_function *function = call->function;
    if (!use_signature(call, function->parameters))
        return false;
    bool has_others = function->table_parameters || function->grouped_parameters ||
                      function->indexed_parameters || function->series_parameters;
    dy_argument *first = has_others ? first_argument(call) : NULL;
    if (!first)
        return true;
    const dy_value *value = dy_argument_value(call, first);
    if (!value)
        return false;
    const char *parameters = parameters_for(function, value);
    return !parameters || use_signature(call, parameters);
}

static bool fail_at(const dy_call *call, const dy_argument *argument) {
    dy_place_error(call->cx, argument->node);
    return false;
}

static bool match_exactly(dy_call *call, dy_argument *argument) {
    const dy_node *parameter = dy_find_parameter(call, argument->name);
    if (!parameter || is_dots(parameter))
        return true;
    if (dy_find_argument(call, argument->name)) {
        dy_set_error(call->cx, DY_INVALID, "%s() is given `%s` twice", call->function->name,
                     argument->name);
        return fail_at(call, argument);
    }
    argument->parameter = dy_parameter_name(parameter);
    return true;
}

static dy_nearest nearest_parameter(const dy_call *call, const char *name) {
    dy_nearest nearest = {.wanted = name};
    for (size_t i = 0; i < call->signature->count; i++)
        dy_nearest_offer(&nearest, dy_parameter_name(call->signature->children[i]));
    return nearest;
}

void dy_blame_misspelling(const dy_call *call) {
    enum { SHORTEST = 4 }; /* shorter names are near to anything */
    const dy_error *error = &call->cx->error;
    for (size_t i = 0; error->status == DY_INVALID && i < call->dot_count; i++) {
        const dy_argument *dot = &call->dots[i];
        if (!dot->name || strlen(dot->name) < SHORTEST || !dot->node ||
            dot->node->line != error->line || dot->node->column != error->column)
            continue;
        const char *meant = nearest_parameter(call, dot->name).best;
        if (meant && !strstr(error->message, "has no argument"))
            dy_prefix_error(call->cx, "%s() has no argument `%s` (did you mean `%s`?)",
                            call->function->name, dot->name, meant);
    }
}

void *dy_unknown_argument(const dy_call *call, const dy_argument *argument) {
    dy_nearest nearest = nearest_parameter(call, argument->name);
    dy_set_error(call->cx, DY_INVALID, "%s() has no argument `%s`%s", call->function->name,
                 argument->name, dy_nearest_hint(call->cx, &nearest));
    dy_place_error(call->cx, argument->node);
    return NULL;
}

bool dy_refuse_named_dots(const dy_call *call) {
    for (size_t i = 0; i < call->dot_count; i++)
        if (call->dots[i].name)
            return dy_unknown_argument(call, &call->dots[i]) != NULL;
    return true;
}

/* Only parameters before `...` can be shortened, and only where that leaves no doubt. */
static bool match_partly(dy_call *call, dy_argument *argument) {
    size_t matches = 0;
    const char *found = NULL;
    for (size_t i = 0; i < call->signature->count && !is_dots(call->signature->children[i]); i++) {
        const char *name = dy_parameter_name(call->signature->children[i]);
        if (strncmp(name, argument->name, strlen(argument->name)) == 0 &&
            !dy_find_argument(call, name)) {
            found = name;
            matches++;
        }
    }
    argument->parameter = matches == 1 ? found : NULL;
    return argument->parameter || dy_find_parameter(call, "...") ||
           dy_unknown_argument(call, argument);
}

static bool takes_position(const dy_call *call, const dy_node *parameter) {
    const char *name = dy_parameter_name(parameter);
    bool groups_given = call->frame->groups && call->function->mode == DY_CALL_WITH_GROUPS;
    return !dy_find_argument(call, name) && !(groups_given && strcmp(name, "g") == 0);
}

static bool match_by_position(dy_call *call) {
    const dy_node *signature = call->signature;
    size_t next = 0;
    for (dy_argument *argument = call->arguments; argument < call->arguments + call->count;
         argument++) {
        if (argument->name)
            continue;
        while (next < signature->count && !is_dots(signature->children[next]) &&
               !takes_position(call, signature->children[next]))
            next++;
        if (next == signature->count) {
            const char *list = strchr(signature->source, '(');
            dy_set_error(call->cx, DY_INVALID, "too many arguments for %s%s", call->function->name,
                         list);
            return fail_at(call, argument);
        }
        if (is_dots(signature->children[next]))
            return true;
        argument->parameter = dy_parameter_name(signature->children[next]);
    }
    return true;
}

static bool match(dy_call *call) {
    dy_argument *end = call->arguments + call->count;
    for (dy_argument *argument = call->arguments; argument < end; argument++)
        if (argument->name && !match_exactly(call, argument))
            return false;
    for (dy_argument *argument = call->arguments; argument < end; argument++)
        if (argument->name && !argument->parameter && !match_partly(call, argument))
            return false;
    return match_by_position(call);
}

static void collect_dots(dy_call *call) {
    for (size_t i = 0; i < call->count; i++)
        if (!call->arguments[i].parameter)
            call->dots[call->dot_count++] = call->arguments[i];
}

/* With copies of the arguments, and room for as many in `...`. */
static dy_call *allocate_call(dy_context *cx, const dy_frame *frame, const dy_function *function,
                              const dy_argument *arguments, size_t count) {
    dy_call *call = dy_object(cx, sizeof *call, destroy_call);
    dy_argument *copies = dy_alloc(cx, 2 * count, sizeof *copies);
    dy_buffer *evaluated = dy_buffer_new(cx);
    if (!call || !copies || !evaluated)
        return NULL;
    for (size_t i = 0; i < count; i++)
        copies[i] = arguments[i];
    *call = (dy_call){.cx = cx,
                      .function = function,
                      .frame = frame,
                      .arguments = copies,
                      .count = count,
                      .dots = copies + count,
                      .evaluated = dy_retain(evaluated)};
    return call;
}

dy_call *dy_call_new(dy_context *cx, const dy_frame *frame, const dy_function *function,
                     const dy_argument *arguments, size_t count) {
    dy_call *call = allocate_call(cx, frame, function, arguments, count);
    if (!call)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        if (!arguments[i].node && !arguments[i].value) /* it came from a call that failed */
            return NULL;
        call->arguments[i].parameter = NULL;
    }
    if (!choose_signature(call) || !match(call))
        return NULL;
    collect_dots(call);
    return call;
}

dy_call *dy_call_with_values(const dy_call *call, const dy_frame *frame,
                             const dy_value *const *values) {
    dy_call *copy = allocate_call(call->cx, frame, call->function, call->arguments, call->count);
    if (!copy)
        return NULL;
    copy->signature = call->signature;
    for (size_t i = 0; i < call->count; i++)
        copy->arguments[i].value = values[i];
    collect_dots(copy);
    return copy;
}

dy_argument *dy_node_arguments(dy_context *cx, const dy_node *node) {
    dy_argument *arguments = dy_alloc(cx, node->count, sizeof *arguments);
    for (size_t i = 0; arguments && i < node->count; i++)
        arguments[i] = (dy_argument){.name = node->children[i]->tag, .node = node->children[i]};
    return arguments;
}

dy_call *dy_call_of_node(dy_context *cx, const dy_frame *frame, const dy_function *function,
                         const dy_node *node) {
    const dy_argument *arguments = dy_node_arguments(cx, node);
    return arguments ? dy_call_new(cx, frame, function, arguments, node->count) : NULL;
}
