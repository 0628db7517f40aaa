#include "core/lang/arguments/select.h"

#include "core/group/roles.h"
#include "core/lang/arguments/helpers.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/syntax/walk.h"

#include <math.h>

typedef enum { UNSEEN, CHOSEN, REMOVED } column_state;

typedef struct {
    dy_call *call;
    const dy_table *table;
    dy_selection *order; /* every column that was ever chosen, once */
    column_state *states;
    bool started;
} selector;

/* A selection that begins by leaving columns out starts from all of them. */
static void begin(selector *s, bool remove) {
    if (remove && !s->started)
        for (size_t i = 0; i < s->table->count; i++) {
            s->order->positions[s->order->count++] = i;
            s->states[i] = CHOSEN;
        }
    s->started = true;
}

static void mark(selector *s, size_t position, bool remove) {
    begin(s, remove);
    if (s->states[position] == UNSEEN)
        s->order->positions[s->order->count++] = position;
    s->states[position] = remove ? REMOVED : CHOSEN;
}

static bool select_by_predicate(selector *s, const dy_function *predicate, bool remove) {
    dy_context *cx = s->call->cx;
    begin(s, remove);
    for (size_t i = 0; i < s->table->count; i++) {
        dy_scope scope = dy_scope_open(cx);
        dy_argument column = {.value = dy_value_of_column(cx, s->table->columns[i])};
        const dy_value *answer = dy_apply(s->call, predicate, NULL, &column, 1);
        if (!answer)
            return false;
        if (!answer->column || answer->column->type != DY_LOGICAL || answer->column->length != 1)
            return dy_fail(cx, "%s() does not say TRUE or FALSE of a column, so it cannot select",
                           predicate->name);
        if (dy_get_integer(answer->column, 0) == 1)
            mark(s, i, remove);
        dy_scope_close(cx, scope);
    }
    return true;
}

static bool select_by_column(selector *s, const dy_column *column, bool remove) {
    dy_context *cx = s->call->cx;
    size_t count = s->table->count;
    if (column->type == DY_LOGICAL && column->length != count)
        return dy_fail(cx, "%zu logical values cannot select among %zu columns", column->length,
                       count);
    if (!dy_type_is_numeric(column->type) || column->length == 0)
        begin(s, remove);
    for (size_t i = 0; i < column->length; i++) {
        double number = dy_get_double(column, i);
        if (isnan(number))
            return dy_fail(cx, "NA cannot select a column");
        if (dy_type_is_coded(column->type)) {
            size_t position = dy_table_require(cx, s->table, dy_get_text(column, i, NULL).data);
            if (position == DY_NO_COLUMN)
                return false;
            mark(s, position, remove);
        } else if (column->type == DY_LOGICAL) {
            if (number != 0)
                mark(s, i, remove);
        } else if (number == floor(number) && fabs(number) >= 1 && fabs(number) <= (double)count) {
            mark(s, (size_t)fabs(number) - 1, remove != (number < 0));
        } else {
            return dy_fail(cx, "there is no column %g: the table has %zu", number, count);
        }
    }
    return true;
}

static bool select_by_node(selector *s, const dy_node *node, bool remove);

static bool select_by_value(selector *s, const dy_value *value, bool remove) {
    if (!value || value->kind == DY_VALUE_NULL)
        return value != NULL;
    if (value->kind == DY_VALUE_FUNCTION)
        return select_by_predicate(s, value->function, remove);
    if (value->kind == DY_VALUE_COLUMN)
        return select_by_column(s, value->column, remove);
    if (value->formula && value->formula->count == 1)
        return select_by_node(s, value->formula->children[0], remove);
    return dy_fail(s->call->cx, "%s cannot select columns", dy_value_describe(value));
}

static bool is_predicate(const char *name) {
    return (strncmp(name, "is.", 3) == 0 || strncmp(name, "is_", 3) == 0 ||
            strcmp(name, "anyNA") == 0 || strcmp(name, "allNA") == 0) &&
           dy_function_find(name);
}

static bool select_by_name(selector *s, const dy_node *node, bool remove) {
    const dy_frame *frame = s->call->frame;
    const dy_value *held = dy_workspace_get(frame->workspace, node->name);
    size_t position = dy_table_find(s->table, node->name);
    if (position == DY_NO_COLUMN && held && !held->table && !held->formula)
        return select_by_value(s, held, remove);
    if (position == DY_NO_COLUMN && is_predicate(node->name))
        return select_by_predicate(s, dy_function_find(node->name), remove);
    if (dy_table_require(s->call->cx, s->table, node->name) == DY_NO_COLUMN)
        return false;
    mark(s, position, remove);
    return true;
}

static const dy_selection *finish(selector *s) {
    size_t kept = 0;
    for (size_t i = 0; i < s->order->count; i++)
        if (s->states[s->order->positions[i]] == CHOSEN)
            s->order->positions[kept++] = s->order->positions[i];
    s->order->count = kept;
    return s->order;
}

static bool start(selector *s, dy_call *call, const dy_table *table) {
    *s = (selector){.call = call,
                    .table = table,
                    .order = dy_selection_new(call->cx, table->count),
                    .states = dy_alloc_zero(call->cx, table->count, sizeof *s->states)};
    return s->order && s->states;
}

/* What one part of a selection chooses by itself. */
static const dy_selection *select_alone(const selector *s, const dy_node *node) {
    selector part;
    return start(&part, s->call, s->table) && select_by_node(&part, node, false) ? finish(&part)
                                                                                 : NULL;
}

static bool mark_all(selector *s, const dy_selection *selection, bool remove) {
    begin(s, remove);
    for (size_t i = 0; selection && i < selection->count; i++)
        mark(s, selection->positions[i], remove);
    return selection != NULL;
}

static size_t range_end(selector *s, const dy_node *node) {
    const dy_selection *end = select_alone(s, node);
    if (!end)
        return DY_NO_COLUMN;
    if (end->count == 1)
        return end->positions[0];
    dy_set_error(s->call->cx, DY_INVALID, "each end of a range must be one column");
    return DY_NO_COLUMN;
}

static bool select_by_range(selector *s, const dy_node *from, const dy_node *to, bool remove) {
    /* -a:-b is how R leaves a range out. */
    if (dy_node_is_negation(from) && dy_node_is_negation(to))
        return select_by_range(s, from->children[0], to->children[0], !remove);
    size_t first = range_end(s, from);
    size_t last = range_end(s, to);
    if (first == DY_NO_COLUMN || last == DY_NO_COLUMN)
        return false;
    for (size_t at = first; at != last; at = first < last ? at + 1 : at - 1)
        mark(s, at, remove);
    mark(s, last, remove);
    return true;
}

/* c(TRUE, FALSE) is one selection, where c(a, b) is two. */
static bool lists_parts(const dy_node *node) {
    const dy_column *first = node->count > 0 ? node->children[0]->constant : NULL;
    return (dy_node_is_call(node, "c") && !(first && first->type == DY_LOGICAL)) ||
           dy_node_is_call(node, "(") || dy_node_is_call(node, "+");
}

static bool select_by_helper(selector *s, const dy_node *node, bool remove) {
    /* Inside a verb too, a helper's arguments are values and not the columns of that name. */
    const dy_frame *frame = s->call->frame;
    while (frame->data && frame->parent)
        frame = frame->parent;
    dy_call *helper = dy_call_of_node(s->call->cx, frame, dy_function_called(node), node);
    if (!helper)
        return false;
    if (helper->function->variant == DY_HELPER_ALL_OF) {
        begin(s, remove);
        return select_by_value(s, dy_arg(helper, "x"), remove);
    }
    if (helper->function->variant != DY_HELPER_WHERE)
        return mark_all(s, dy_helper_columns(helper, s->table), remove);
    const dy_function *predicate = dy_arg_function(helper, "fn");
    return predicate && select_by_predicate(s, predicate, remove);
}

static bool is_set_operation(const dy_node *node) {
    return (dy_node_is_call(node, "!") && node->count == 1) ||
           ((dy_node_is_call(node, "&") || dy_node_is_call(node, "|")) && node->count == 2);
}

/* Whether `!`, `&` and `|` work on sets of columns here, and not on logical values. */
static bool speaks_of_columns(const dy_table *table, const dy_node *node) {
    if (is_set_operation(node) || dy_node_is_call(node, "("))
        return node->count > 0 && (speaks_of_columns(table, node->children[0]) ||
                                   speaks_of_columns(table, node->children[node->count - 1]));
    return dy_is_helper(node) || dy_names_column(node, table) || dy_node_is_call(node, ":") ||
           (dy_node_is_call(node, "c") && lists_parts(node)) ||
           (node->constant && node->constant->type != DY_LOGICAL);
}

static bool select_by_set_operation(selector *s, const dy_node *node, bool remove) {
    const dy_selection *left = select_alone(s, node->children[0]);
    if (!left || node->count == 1)
        return left && mark_all(s, dy_selection_others(s->call->cx, left, s->table->count), remove);
    const dy_selection *right = select_alone(s, node->children[1]);
    if (!right || dy_node_is_call(node, "|"))
        return right && mark_all(s, left, remove) && mark_all(s, right, remove);
    bool *on_right = dy_alloc_zero(s->call->cx, s->table->count, sizeof *on_right);
    if (!on_right)
        return false;
    for (size_t i = 0; i < right->count; i++)
        on_right[right->positions[i]] = true;
    begin(s, remove);
    for (size_t i = 0; i < left->count; i++)
        if (on_right[left->positions[i]])
            mark(s, left->positions[i], remove);
    return true;
}

bool dy_picks_columns(const dy_node *node) {
    return dy_node_is_call(node, "pick") || (dy_node_is_call(node, "across") && node->count == 1);
}

static bool select_by_call(selector *s, const dy_node *node, bool remove) {
    bool negates = dy_node_is_call(node, "-");
    if (dy_is_helper(node))
        return select_by_helper(s, node, remove);
    if (is_set_operation(node) && speaks_of_columns(s->table, node))
        return select_by_set_operation(s, node, remove);
    if (dy_node_is_call(node, ":") && node->count == 2)
        return select_by_range(s, node->children[0], node->children[1], remove);
    if (!negates && !lists_parts(node) && !dy_picks_columns(node))
        return select_by_value(s, dy_evaluate(s->call->cx, s->call->frame, node), remove);
    for (size_t i = 0; i < node->count; i++) {
        bool after_minus = negates && i + 1 == node->count; /* the b of `a - b` and of `-b` */
        if (!select_by_node(s, node->children[i], remove != after_minus))
            return false;
    }
    return true;
}

static bool select_by_node(selector *s, const dy_node *node, bool remove) {
    bool ok = true;
    if (node->kind == DY_NODE_CALL || node->kind == DY_NODE_ASSIGN)
        ok = select_by_call(s, node, remove);
    else if (node->kind == DY_NODE_NAME)
        ok = select_by_name(s, node, remove);
    else if (node->kind == DY_NODE_CONSTANT)
        ok = select_by_column(s, node->constant, remove);
    dy_place_error(s->call->cx, node);
    return ok;
}

static bool select_by_argument(selector *s, const dy_argument *argument) {
    if (argument->value && !dy_names_column(argument->node, s->table))
        return select_by_value(s, argument->value, false);
    return argument->node && select_by_node(s, argument->node, false);
}

const dy_selection *dy_select(dy_call *call, const dy_table *table, const dy_argument *arguments,
                              size_t count) {
    selector s;
    if (dy_failed(call->cx) || !start(&s, call, table))
        return NULL;
    for (size_t i = 0; i < count; i++)
        if (!select_by_argument(&s, &arguments[i]))
            return NULL;
    return finish(&s);
}

const dy_value *dy_arg_held_names(dy_call *call, const char *parameter) {
    const dy_node *node = dy_arg_node(call, parameter);
    const dy_value *held =
        dy_node_is_name(node) ? dy_workspace_get(call->frame->workspace, node->name) : NULL;
    return held && held->column && held->column->type == DY_TEXT ? held : NULL;
}

const dy_selection *dy_arg_columns(dy_call *call, const char *parameter, const dy_table *table) {
    const dy_value *value = dy_arg_held_names(call, parameter);
    if (!value && dy_arg_given(call, parameter))
        return dy_select(call, table, dy_find_argument(call, parameter), 1);
    if (!value)
        value = dy_arg(call, parameter);
    if (!value || value->kind == DY_VALUE_NULL)
        return NULL;
    return dy_select(call, table, &(dy_argument){.value = value}, 1);
}

const dy_selection *dy_arg_columns_or_all(dy_call *call, const char *parameter,
                                          const dy_table *table) {
    const dy_selection *selection = dy_arg_columns(call, parameter, table);
    return selection || dy_failed(call->cx) ? selection
                                            : dy_selection_others(call->cx, NULL, table->count);
}

typedef struct {
    const dy_table *data;
    bool *seen;
    dy_selection *named;
} column_search;

static dy_walk_step collect_named(const dy_visit *at, void *job) {
    const column_search *search = job;
    size_t position = dy_use_of_name(at) == DY_NAME_FREE
                          ? dy_table_find(search->data, at->node->name)
                          : DY_NO_COLUMN;
    if (position != DY_NO_COLUMN && !search->seen[position]) {
        search->seen[position] = true;
        search->named->positions[search->named->count++] = position;
    }
    return DY_WALK_INTO;
}

const dy_selection *dy_columns_named_in(dy_context *cx, const dy_table *data, const dy_node *node) {
    bool *seen = dy_alloc_zero(cx, data->count, sizeof *seen);
    dy_selection *named = seen ? dy_selection_new(cx, data->count) : NULL;
    if (named)
        dy_walk(node, collect_named, &(column_search){data, seen, named});
    return named;
}

const dy_selection *dy_key_columns(dy_context *cx, const dy_table *table, const dy_table *keys) {
    dy_selection *found = dy_selection_new(cx, keys->count);
    for (size_t i = 0; found && i < table->count; i++)
        if (dy_table_column(keys, dy_table_name(table, i)))
            found->positions[found->count++] = i;
    return found;
}

/* Notes in `names`, by position, each `new = old` among the arguments and within their c(). */
static bool find_new_names(dy_call *call, const dy_table *table, const dy_argument *arguments,
                           size_t count, const char **names) {
    dy_context *cx = call->cx;
    for (size_t i = 0; i < count; i++) {
        const dy_argument *argument = &arguments[i];
        dy_scope scope = dy_scope_open(cx);
        if (argument->name) {
            const dy_selection *one = dy_select(call, table, argument, 1);
            if (!one)
                return false;
            if (one->count != 1)
                return dy_fail(cx, "`%s` can name only one column", argument->name);
            size_t position = one->positions[0];
            if (names[position])
                return dy_fail(
                    cx, "`%s` cannot be called both `%s` and `%s`; fmutate() copies a column",
                    dy_table_name(table, position), names[position], argument->name);
            names[position] = argument->name;
        } else if (dy_node_is_call(argument->node, "c")) {
            const dy_argument *inner = dy_node_arguments(cx, argument->node);
            if (!inner || !find_new_names(call, table, inner, argument->node->count, names))
                return false;
        }
        dy_scope_close(cx, scope);
    }
    return true;
}

dy_table *dy_pick_columns(dy_call *call, const dy_table *table, const dy_selection **selection) {
    dy_context *cx = call->cx;
    /* An option that the function lacks would be taken for a new name and a selection. */
    for (size_t i = 0; i < call->dot_count; i++) {
        const dy_node *node = call->dots[i].node;
        if (call->dots[i].name && node && node->constant && node->constant->type == DY_LOGICAL)
            return dy_unknown_argument(call, &call->dots[i]);
    }
    const dy_selection *chosen = dy_select(call, table, call->dots, call->dot_count);
    if (selection)
        *selection = chosen;
    if (!chosen)
        return NULL;
    dy_table *picked = dy_table_select(cx, table, chosen);
    const char **by_position = dy_alloc_zero(cx, table->count, sizeof *by_position);
    const char **names = dy_alloc(cx, chosen->count, sizeof *names);
    if (!picked || !by_position || !names ||
        !find_new_names(call, table, call->dots, call->dot_count, by_position))
        return NULL;
    bool renames = false;
    for (size_t i = 0; i < chosen->count; i++) {
        names[i] = by_position[chosen->positions[i]];
        renames = renames || names[i];
    }
    return renames ? dy_renamed(cx, picked, names) : picked;
}

const dy_table *dy_rename_picked(dy_call *call, const dy_table *table,
                                 const dy_selection **selection) {
    const dy_table *picked = dy_pick_columns(call, table, selection);
    const char **names = picked ? dy_alloc_zero(call->cx, table->count, sizeof *names) : NULL;
    if (!names)
        return NULL;
    for (size_t i = 0; i < picked->count; i++)
        names[(*selection)->positions[i]] = dy_table_name(picked, i);
    return dy_renamed(call->cx, table, names);
}

bool dy_is_selector(const dy_node *node) {
    return !node || node->kind != DY_NODE_CALL || dy_node_is_call(node, ":") ||
           dy_node_is_call(node, "c") || dy_node_is_negation(node) || dy_is_helper(node) ||
           dy_picks_columns(node);
}

const char *dy_computed_key_name(dy_context *cx, const dy_table *table,
                                 const dy_argument *argument) {
    if (argument->name)
        return argument->name;
    const dy_selection *named = dy_columns_named_in(cx, table, argument->node);
    if (!named)
        return NULL;
    return named->count > 0 ? dy_table_name(table, named->positions[0])
                            : dy_node_text(cx, argument->node);
}
