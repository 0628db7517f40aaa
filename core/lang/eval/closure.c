/* The functions that users write.
 *
 * A function never holds a workspace, so it cannot come to hold itself. It looks names up where it
 * was written for as long as that code is running, and has copies of their values for later. The
 * user's own workspace is always there, which is how a function finds itself to recurse. */
#include "core/base/limits.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/syntax/walk.h"
#include "core/reshape/nested/items.h"
#include "core/table/result.h"

/* Threads have 8 MB of stack or more, and one body may be nested as deeply as any code. */
enum { MOST_CALLS = 500, MOST_STACK_BYTES = 4 << 20 };

typedef struct {
    dy_function entry;       /* comes first, so that a call's function leads back here */
    const dy_pool *home;     /* the names of the workspace it was written in, to know that by */
    dy_workspace *locals;    /* the values that it uses of enclosing functions */
    dy_workspace *columns;   /* and those that it uses of enclosing verbs */
    const dy_groups *groups; /* of the verb it was written in, or NULL */
    bool knows_itself;       /* another function gave it its name, by which it may recurse */
    int depth;               /* of the values that it holds, as that of a list */
} closure;

static void destroy_closure(void *object) {
    closure *self = object;
    const void *fields[] = {self->entry.name, self->entry.code, self->home,
                            self->locals,     self->columns,    self->groups};
    for (size_t i = 0; i < DY_COUNT(fields); i++)
        dy_release(fields[i]);
}

static bool copy_values(dy_context *cx, const dy_workspace *from, dy_workspace *to) {
    for (size_t i = 0; i < from->count; i++)
        if (!dy_workspace_set(cx, to, dy_workspace_name(from, i), from->values[i]))
            return false;
    return true;
}

static const dy_value *value_of(dy_context *cx, const closure *self) {
    dy_value *value = dy_value_new(cx, DY_VALUE_FUNCTION);
    if (value) {
        value->function = &self->entry;
        value->depth = self->depth + 1;
    }
    return dy_give_type(value, NULL, self); /* which keeps the entry alive */
}

static bool has_room(dy_context *cx, dy_workspace *own) {
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    if (own->depth++ == 0)
        own->stack = here;
    if (own->depth > MOST_CALLS)
        return dy_fail(cx, "functions call each other deeper than the limit of %d", MOST_CALLS);
    return (own->stack > here ? own->stack - here : here - own->stack) < MOST_STACK_BYTES ||
           dy_fail(cx, "functions call each other too deeply: %d calls have filled the stack",
                   own->depth);
}

/* The workspace of one call, with all that comes from outside it but the arguments. */
static dy_workspace *open_workspace(const dy_call *call, const closure *self) {
    dy_workspace *own = dy_workspace_local(call->cx, call->frame->workspace);
    if (!own || !has_room(call->cx, own))
        return NULL;
    own->outer = own->caller;
    while (own->outer->names != self->home && own->outer->caller)
        own->outer = own->outer->caller;
    if (own->outer->names == self->home)
        return own;
    bool found_itself = !self->knows_itself ||
                        dy_workspace_set(call->cx, own, self->entry.name, value_of(call->cx, self));
    return found_itself && copy_values(call->cx, self->locals, own) ? own : NULL;
}

static const dy_value *list_of_dots(dy_call *call) {
    dy_list_builder list;
    if (!dy_list_start(call->cx, &list, true))
        return NULL;
    for (size_t i = 0; i < call->dot_count; i++)
        if (!dy_list_append(call->cx, &list, call->dots[i].name, call->dots[i].value))
            return NULL;
    return dy_list_finish(call->cx, &list);
}

/* A call that is under way. */
typedef struct {
    dy_call *call;
    dy_frame frame;
    bool *settled; /* by parameter: it was given, or its default has been begun on */
} activation;

static bool activate(dy_call *call, const closure *self, activation *active) {
    *active = (activation){call,
                           {.workspace = open_workspace(call, self), .has_locals = true},
                           dy_alloc(call->cx, call->signature->count, sizeof(bool))};
    for (size_t i = 0; active->settled && i < call->signature->count; i++)
        active->settled[i] =
            dy_find_argument(call, dy_parameter_name(call->signature->children[i]));
    return active->frame.workspace && active->settled;
}

static dy_walk_step find_use(const dy_visit *at, void *name) {
    bool uses = dy_is_outer_name(at) || at->node->kind == DY_NODE_CALL;
    return uses && strcmp(at->node->name, *(const char **)name) == 0 ? DY_WALK_STOP : DY_WALK_INTO;
}

/* As in R, a default is evaluated when it is first needed, and so sees what the body has assigned
 * by then. */
static bool bind_defaults(void *job, const dy_node *code) {
    activation *active = job;
    dy_call *call = active->call;
    dy_workspace *own = active->frame.workspace;
    for (size_t i = 0; i < call->signature->count && !dy_failed(call->cx); i++) {
        const dy_node *parameter = call->signature->children[i];
        const char *name = dy_parameter_name(parameter);
        if (active->settled[i] || dy_workspace_own(own, name) || !dy_walk(code, find_use, &name))
            continue;
        active->settled[i] = true;
        if (strcmp(name, "...") == 0)
            dy_workspace_set(call->cx, own, name, list_of_dots(call));
        else if (!parameter->tag)
            dy_set_error(call->cx, DY_INVALID, "%s() needs the argument `%s`", call->function->name,
                         name);
        else if (bind_defaults(job, parameter))
            dy_workspace_set(call->cx, own, name, dy_evaluate(call->cx, &active->frame, parameter));
    }
    return !dy_failed(call->cx);
}

static const dy_value *run_plainly(dy_call *call, const closure *self) {
    dy_context *cx = call->cx;
    activation active;
    if (!activate(call, self, &active) || !copy_values(cx, self->columns, active.frame.workspace))
        return NULL;
    dy_workspace *own = active.frame.workspace;
    for (const dy_argument *each = call->arguments; each < call->arguments + call->count; each++)
        if (each->parameter && !dy_workspace_set(cx, own, each->parameter, each->value))
            return NULL;
    const dy_value *value = dy_evaluate_body(cx, &active.frame, self->entry.code->children[1],
                                             (dy_preparation){bind_defaults, &active});
    own->caller->settings = own->settings;
    own->caller->showing = own->showing;
    return value;
}

/* The arguments that have a value for each row become columns of `data`. False, without an error,
 * if one differs by group in another way. */
static bool bind_for_all_groups(dy_call *call, dy_workspace *own, dy_table *data) {
    for (size_t i = 0; i < call->count; i++) {
        const char *name = call->arguments[i].parameter;
        const dy_value *value = call->arguments[i].value;
        bool varies = dy_argument_varies(call, &call->arguments[i]);
        if (!name || (varies && (!value->column || value->owners || value->names)))
            return false;
        if (!varies || value->per_group) {
            dy_workspace_set(call->cx, own, name, value);
            continue;
        }
        if (data->count == 0)
            dy_table_set_index(data, value->index);
        if (value->index != data->roles.index || !dy_table_set(call->cx, data, name, value->column))
            return false;
    }
    return !dy_failed(call->cx);
}

static dy_walk_step find_name(const dy_visit *at, void *job) {
    (void)job;
    return dy_is_outer_name(at) ? DY_WALK_STOP : DY_WALK_INTO;
}

/* Whether every parameter that is left out has a default that is the same whenever it is needed. */
static bool has_fixed_defaults(const activation *active) {
    const dy_node *signature = active->call->signature;
    for (size_t i = 0; i < signature->count; i++)
        if (!active->settled[i] && dy_walk(signature->children[i], find_name, NULL))
            return false;
    return true;
}

/* NULL, without an error, when each group must run it alone. */
static const dy_value *run_for_all_groups(dy_call *call, const closure *self) {
    const dy_node *body = self->entry.code->children[1];
    dy_table *data = dy_table_new(call->cx, call->frame->groups->rows);
    activation active;
    if (!data || !activate(call, self, &active) || !has_fixed_defaults(&active) ||
        !bind_for_all_groups(call, active.frame.workspace, data) || !bind_defaults(&active, body))
        return NULL;
    active.frame.data = data;
    active.frame.groups = call->frame->groups;
    active.frame.in_function = true;
    return dy_evaluate_straight(call->cx, &active.frame, body);
}

/* The verb's columns that the body names are divided among the groups as arguments are. */
static const dy_value *run_with_groups(dy_call *call, const closure *self) {
    size_t extra = self->groups == call->frame->groups ? self->columns->count : 0;
    dy_call wider = *call;
    wider.arguments = dy_alloc(call->cx, call->count + extra, sizeof *wider.arguments);
    if (!wider.arguments)
        return NULL;
    memcpy(wider.arguments, call->arguments, call->count * sizeof *wider.arguments);
    for (size_t i = 0; i < extra; i++)
        wider.arguments[wider.count++] = (dy_argument){
            .parameter = dy_workspace_name(self->columns, i), .value = self->columns->values[i]};
    bool at_once = extra == self->columns->count && !call->frame->alone;
    const dy_value *value = at_once ? run_for_all_groups(&wider, self) : NULL;
    return value || dy_failed(call->cx) ? value : dy_run_each_group(&wider);
}

/* A function that was written in other code fails at a place that means nothing in this, so the
 * error names the function and points at the call. */
static void place_failure(const dy_call *call, const closure *self) {
    const dy_workspace *workspace = call->frame->workspace;
    if (workspace->depth > 0 || workspace->source == self->entry.code->source)
        return;
    if (call->cx->error.status == DY_INVALID && call->cx->error.line > 0)
        dy_prefix_error(call->cx, "in %s()", self->entry.name);
    dy_unplace_error(call->cx);
}

static const dy_value *run_closure(dy_call *call) {
    const closure *self = (const closure *)call->function;
    for (size_t i = 0, dot = 0; i < call->count; i++) {
        if (!dy_argument_value(call, &call->arguments[i]))
            return NULL;
        if (!call->arguments[i].parameter)
            call->dots[dot++].value = call->arguments[i].value;
    }
    const dy_value *value =
        call->frame->groups ? run_with_groups(call, self) : run_plainly(call, self);
    if (!value)
        place_failure(call, self);
    return value;
}

/* It divides its arguments among the groups by itself, whatever they hold. */
static dy_call_mode mode_of_closure(dy_call *call) {
    (void)call;
    return DY_CALL_ONCE;
}

typedef struct {
    dy_context *cx;
    const dy_frame *frame;
    closure *made;
} capture;

/* Stops on a failure. */
static dy_walk_step take_name(const dy_visit *at, void *job) {
    capture *taking = job;
    const char *name = at->node->name;
    if (!dy_is_outer_name(at) &&
        !(at->node->kind == DY_NODE_CALL && at->node->form == DY_SYNTAX_NONE))
        return DY_WALK_INTO;
    const dy_table *table =
        dy_use_of_name(at) == DY_NAME_FREE ? dy_frame_table_with(taking->frame, name) : NULL;
    const dy_value *value =
        table ? dy_column_value(taking->cx, table, dy_table_find(table, name)) : NULL;
    for (const dy_workspace *each = taking->frame->workspace; each && each->caller && !value;
         each = each->outer)
        value = dy_workspace_own(each, name);
    if (value) {
        dy_workspace_set(taking->cx, table ? taking->made->columns : taking->made->locals, name,
                         value);
        if (value->depth > taking->made->depth)
            taking->made->depth = value->depth;
    }
    return dy_failed(taking->cx) ? DY_WALK_STOP : DY_WALK_INTO;
}

const dy_value *dy_make_function(dy_context *cx, const dy_frame *frame, const dy_node *code,
                                 const char *name) {
    closure *self = dy_object(cx, sizeof *self, destroy_closure);
    if (!self)
        return NULL;
    *self = (closure){.entry = {.name = dy_retain(dy_format(cx, "%s", name ? name : "function")),
                                .parameters = "...",
                                .run = run_closure,
                                .mode = DY_CALL_WITH_GROUPS,
                                .mode_of = mode_of_closure,
                                .code = dy_retain(code)},
                      .home = dy_retain(frame->workspace->names),
                      .locals = dy_retain(dy_workspace_new(cx)),
                      .columns = dy_retain(dy_workspace_new(cx)),
                      .groups = dy_retain(frame->groups),
                      .knows_itself = name && frame->workspace->caller};
    capture taking = {cx, frame, .made = self};
    if (dy_failed(cx) || dy_walk(code, take_name, &taking))
        return NULL;
    if (self->depth >= DY_MAX_NESTING)
        return dy_fail_null(cx, "functions hold each other deeper than the limit of %d",
                            DY_MAX_NESTING);
    return value_of(cx, self);
}
