/* Pairs a call's arguments with its function's parameters. */
#include "core/group/named.h"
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

static bool fail_at(const dy_call *call, const dy_argument *argument) {
    dy_place_error(call->cx, argument->node);
    return false;
}

static bool match_exactly(dy_call *call, dy_argument *argument) {
    const dy_node *parameter = dy_find_parameter(call, argument->name);
    if (argument->node && argument->node->kind != DY_NODE_NULL &&
        dy_has_word(call->function->refused, argument->name))
        return dy_unknown_argument(call, argument) != NULL;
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
    bool given_by_verb = call->frame->groups && dy_has_word(call->function->groups, name);
    return !dy_find_argument(call, name) && !given_by_verb;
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
            const char *list = strchr(signature->source + signature->start, '(');
            dy_set_error(call->cx, DY_INVALID, "too many arguments for %s%.*s",
                         call->function->name, (int)(signature->source + signature->end - list),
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
    call->dot_count = 0;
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

dy_call *dy_call_matched(dy_context *cx, const dy_frame *frame, const dy_function *function,
                         const dy_argument *arguments, size_t count, dy_description first) {
    dy_call *call = allocate_call(cx, frame, function, arguments, count);
    if (!call)
        return NULL;
    for (size_t i = 0; i < count; i++)
        call->arguments[i].parameter = NULL;
    call->signature = function->code ? function->code->children[0]
                                     : dy_parsed_parameters(cx, frame->workspace->parsed,
                                                            dy_parameters_for(function, first));
    if (!call->signature || !match(call))
        return NULL;
    collect_dots(call);
    return call;
}

/* The place of the argument whose kind chooses the function's parameters: the one that names the
 * first parameter, or else the first without a name. `count` if there is nothing to choose. */
static size_t deciding_argument(const dy_function *function, const dy_argument *arguments,
                                size_t count) {
    if (!function->table_parameters && !function->grouped_parameters &&
        !function->indexed_parameters && !function->series_parameters && !function->on_cells)
        return count;
    const char *parameters = function->parameters;
    dy_text first = dy_next_parameter(&parameters);
    size_t unnamed = count;
    for (size_t i = 0; i < count; i++) {
        if (arguments[i].name && dy_text_equal(dy_text_of(arguments[i].name), first))
            return i;
        if (!arguments[i].name && unnamed == count)
            unnamed = i;
    }
    return unnamed;
}

dy_call *dy_call_new(dy_context *cx, const dy_frame *frame, const dy_function *function,
                     const dy_argument *arguments, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!arguments[i].node && !arguments[i].value) /* it came from a call that failed */
            return NULL;
    size_t at = deciding_argument(function, arguments, count);
    if (at == count)
        return dy_call_matched(cx, frame, function, arguments, count, (dy_description){0});
    const dy_value *first =
        arguments[at].value ? arguments[at].value : dy_evaluate(cx, frame, arguments[at].node);
    if (function->on_cells)
        first = dy_cells_value(cx, first);
    dy_call *call =
        first ? dy_call_matched(cx, frame, function, arguments, count, dy_describe_argument(first))
              : NULL;
    if (!call)
        return NULL;
    call->arguments[at].value = first; /* which the scope of the call holds too */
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

/* The values that a function of the user's was given for its `...`, if the node passes them on. */
static const dy_value *passed_on(const dy_frame *frame, const dy_node *node) {
    bool is_dots = dy_node_is_name(node) && strcmp(node->name, "...") == 0;
    return is_dots ? dy_workspace_get(frame->workspace, "...") : NULL;
}

dy_call *dy_call_of_node(dy_context *cx, const dy_frame *frame, const dy_function *function,
                         const dy_node *node) {
    size_t first = node->form == DY_SYNTAX_APPLY, count = 0;
    for (size_t i = first; i < node->count; i++) {
        const dy_value *dots = passed_on(frame, node->children[i]);
        count += dots ? dots->count : 1;
    }
    dy_argument *arguments = dy_alloc(cx, count, sizeof *arguments), *next = arguments;
    for (size_t i = first; arguments && i < node->count; i++) {
        const dy_node *child = node->children[i];
        const dy_value *dots = passed_on(frame, child);
        if (!dots)
            *next++ = (dy_argument){.name = child->tag, .node = child};
        else if (!dy_hold(cx, dots))
            return NULL;
        for (size_t k = 0; dots && k < dots->count; k++)
            *next++ = (dy_argument){.name = dy_value_name(dots, k), .value = dots->items[k]};
    }
    return arguments ? dy_call_new(cx, frame, function, arguments, count) : NULL;
}
