#include "core/lang/functions/reshape/join_keys.h"

#include "core/table/result.h"

#include <math.h>

/* The value of join_by() is a list with these items, which have a value for each condition. */
enum { X_NAMES, COMPARISONS, Y_NAMES, CLOSEST, TOLERANCES, ITEM_COUNT };
static const dy_result_type join_by_result = {0};

static const char *const comparisons[] = {
    [DY_KEY_EQUAL] = "==",   [DY_KEY_AT_LEAST] = ">=", [DY_KEY_ABOVE] = ">",
    [DY_KEY_AT_MOST] = "<=", [DY_KEY_BELOW] = "<",     [DY_KEY_NEAR] = "nearest"};

/* Each argument gives two conditions at most. */
typedef struct {
    dy_call *call;
    size_t count;
    const char **names[2];
    dy_relation *relations;
} conditions;

static bool refuse(const conditions *self, const dy_node *node, const char *complaint) {
    const char *text = dy_node_text(self->call->cx, node);
    if (text)
        dy_set_error(self->call->cx, DY_INVALID, "in join_by(), `%s` %s", text, complaint);
    dy_place_error(self->call->cx, node);
    return false;
}

/* *side changes where the column is written as x$name or y$name. */
static const char *read_column(const conditions *self, const dy_node *node, dy_side *side) {
    const char *table = dy_node_is_call(node, "$") ? dy_node_word(node->children[0]) : NULL;
    if (table && (strcmp(table, "x") == 0 || strcmp(table, "y") == 0)) {
        *side = *table == 'x' ? DY_LEFT : DY_RIGHT;
        node = node->children[1];
    }
    const char *name = dy_node_word(node);
    if (!name)
        refuse(self, node, "is no column's name: compute it before the join");
    return name;
}

static dy_key_comparison mirrored(dy_key_comparison comparison) {
    static const dy_key_comparison mirror[] = {DY_KEY_EQUAL,    DY_KEY_AT_MOST, DY_KEY_BELOW,
                                               DY_KEY_AT_LEAST, DY_KEY_ABOVE,   DY_KEY_NEAR};
    return mirror[comparison];
}

static bool add(conditions *self, const dy_node *first, dy_relation relation,
                const dy_node *second) {
    dy_side sides[] = {DY_LEFT, DY_RIGHT};
    const char *names[] = {read_column(self, first, &sides[0]),
                           read_column(self, second, &sides[1])};
    if (!names[0] || !names[1])
        return false;
    if (sides[0] == sides[1])
        return refuse(self, second, "is compared with a column of its own table");
    if (sides[0] == DY_RIGHT)
        relation.comparison = mirrored(relation.comparison);
    self->names[sides[0]][self->count] = names[0];
    self->names[sides[1]][self->count] = names[1];
    self->relations[self->count++] = relation;
    return true;
}

static bool is_comparison(const dy_node *node, dy_key_comparison *comparison) {
    for (*comparison = DY_KEY_EQUAL; *comparison < DY_KEY_NEAR; ++*comparison)
        if (dy_node_is_call(node, comparisons[*comparison]))
            return node->count == 2;
    return false;
}

/* Matches a helper's arguments to its parameters, of which all but the last must be given. */
static bool read_arguments(const conditions *self, const dy_node *node,
                           const char *const *parameters, size_t count, const dy_node **arguments) {
    size_t matched = 0, next = 0;
    for (size_t p = 0; p < count; p++) {
        arguments[p] = parameters[p] ? dy_node_argument(node, parameters[p]) : NULL;
        matched += arguments[p] != NULL;
    }
    for (size_t p = 0; p + 1 < count; p++) {
        while (next < node->count && node->children[next]->tag)
            next++;
        if (!arguments[p] && next == node->count)
            return refuse(self, node, "lacks an argument");
        if (!arguments[p]) {
            arguments[p] = node->children[next++];
            matched++;
        }
    }
    return matched == node->count || refuse(self, node, "has an argument that it does not take");
}

static bool read_tolerance(const conditions *self, const dy_node *node, dy_relation *relation) {
    if (!node)
        return true;
    const dy_value *value = dy_evaluate(self->call->cx, self->call->frame, node);
    if (!value)
        return false;
    const dy_column *column = value->column;
    bool number = column && column->length == 1 && dy_type_is_numeric(column->type);
    relation->tolerance = number ? dy_get_double(column, 0) : NAN;
    relation->limited = isfinite(relation->tolerance);
    return relation->tolerance >= 0 || refuse(self, node, "is no distance: give a number from 0");
}

static bool add_closest(conditions *self, const dy_node *node) {
    static const char *const parameters[] = {"expr", "within"};
    const dy_node *given[DY_COUNT(parameters)];
    dy_relation relation = {.closest = true};
    if (!read_arguments(self, node, parameters, DY_COUNT(parameters), given) ||
        !read_tolerance(self, given[1], &relation))
        return false;
    if (!is_comparison(given[0], &relation.comparison) || relation.comparison == DY_KEY_EQUAL)
        return refuse(self, node, "needs one of >=, >, <= and <; nearest(a, b) looks both ways");
    return add(self, given[0]->children[0], relation, given[0]->children[1]);
}

static bool add_nearest(conditions *self, const dy_node *node) {
    static const char *const parameters[] = {"x", "y", "within"};
    const dy_node *given[DY_COUNT(parameters)];
    dy_relation relation = {.comparison = DY_KEY_NEAR, .closest = true};
    return read_arguments(self, node, parameters, DY_COUNT(parameters), given) &&
           read_tolerance(self, given[2], &relation) && add(self, given[0], relation, given[1]);
}

/* Whether a range leaves out its lower end, and its upper end. */
static bool read_bounds(const conditions *self, const dy_node *node, bool open[2]) {
    const char *bounds = node ? dy_node_word(node) : "[]";
    if (!bounds || strlen(bounds) != 2 || !strchr("[(", bounds[0]) || !strchr("])", bounds[1]))
        return refuse(self, node, "is none of \"[]\", \"[)\", \"(]\" and \"()\"");
    open[0] = bounds[0] == '(';
    open[1] = bounds[1] == ')';
    return true;
}

static dy_relation over(bool strictly) {
    return (dy_relation){.comparison = strictly ? DY_KEY_ABOVE : DY_KEY_AT_LEAST};
}

static dy_relation under(bool strictly) {
    return (dy_relation){.comparison = strictly ? DY_KEY_BELOW : DY_KEY_AT_MOST};
}

static bool add_between(conditions *self, const dy_node *node) {
    static const char *const parameters[] = {"x", "y_lower", "y_upper", "bounds"};
    const dy_node *given[DY_COUNT(parameters)];
    bool open[2];
    return read_arguments(self, node, parameters, DY_COUNT(parameters), given) &&
           read_bounds(self, given[3], open) && add(self, given[0], over(open[0]), given[1]) &&
           add(self, given[0], under(open[1]), given[2]);
}

/* within() and overlaps(), which compare a range of each table. */
static bool add_ranges(conditions *self, const dy_node *node, bool overlaps) {
    const char *const parameters[] = {"x_lower", "x_upper", "y_lower", "y_upper",
                                      overlaps ? "bounds" : NULL};
    const dy_node *given[DY_COUNT(parameters)];
    bool open[2];
    if (!read_arguments(self, node, parameters, DY_COUNT(parameters), given) ||
        !read_bounds(self, given[4], open))
        return false;
    if (!overlaps)
        return add(self, given[0], over(false), given[2]) &&
               add(self, given[1], under(false), given[3]);
    return add(self, given[0], under(open[0] || open[1]), given[3]) &&
           add(self, given[1], over(open[0] || open[1]), given[2]);
}

static bool add_argument(conditions *self, const dy_node *node) {
    dy_relation relation = {0};
    if (node->tag)
        return refuse(self, node, "has a name: write == in place of =");
    if (dy_node_word(node))
        return add(self, node, relation, node);
    if (is_comparison(node, &relation.comparison))
        return add(self, node->children[0], relation, node->children[1]);
    if (dy_node_is_call(node, "closest"))
        return add_closest(self, node);
    if (dy_node_is_call(node, "nearest"))
        return add_nearest(self, node);
    if (dy_node_is_call(node, "between"))
        return add_between(self, node);
    if (dy_node_is_call(node, "within") || dy_node_is_call(node, "overlaps"))
        return add_ranges(self, node, dy_node_is_call(node, "overlaps"));
    return refuse(self, node,
                  "is no condition: use a name, ==, >=, >, <=, <, closest(), nearest(), between(), "
                  "within() or overlaps()");
}

static const dy_value *describe(dy_context *cx, const conditions *self) {
    static const char *const names[ITEM_COUNT] = {"x", "condition", "y", "closest", "within"};
    const char **signs = dy_alloc(cx, self->count, sizeof *signs);
    int64_t *closest = dy_alloc(cx, self->count, sizeof *closest);
    double *tolerances = dy_alloc(cx, self->count, sizeof *tolerances);
    if (!signs || !closest || !tolerances)
        return NULL;
    for (size_t k = 0; k < self->count; k++) {
        signs[k] = comparisons[self->relations[k].comparison];
        closest[k] = self->relations[k].closest;
        tolerances[k] = self->relations[k].limited ? self->relations[k].tolerance : NAN;
    }
    const dy_column *columns[ITEM_COUNT] = {
        [X_NAMES] = dy_column_of_strings(cx, self->names[DY_LEFT], self->count),
        [COMPARISONS] = dy_column_of_strings(cx, signs, self->count),
        [Y_NAMES] = dy_column_of_strings(cx, self->names[DY_RIGHT], self->count),
        [CLOSEST] = dy_column_of_integers(cx, DY_LOGICAL, closest, self->count),
        [TOLERANCES] = dy_column_of_doubles(cx, tolerances, self->count)};
    const dy_value *items[ITEM_COUNT];
    for (size_t i = 0; i < ITEM_COUNT; i++)
        items[i] = dy_value_of_column(cx, columns[i]);
    const dy_column *labels = dy_column_of_strings(cx, names, ITEM_COUNT);
    dy_value *list = dy_failed(cx) ? NULL : dy_value_of_list(cx, items, ITEM_COUNT, labels);
    if (list)
        list->type = &join_by_result;
    return list;
}

const dy_value *dy_run_join_by(dy_call *call) {
    dy_context *cx = call->cx;
    size_t most = 2 * call->dot_count;
    conditions self = {
        .call = call,
        .names = {dy_alloc(cx, most, sizeof(char *)), dy_alloc(cx, most, sizeof(char *))},
        .relations = dy_alloc(cx, most, sizeof *self.relations)};
    if (!self.names[DY_LEFT] || !self.names[DY_RIGHT] || !self.relations)
        return NULL;
    for (size_t i = 0; i < call->dot_count; i++) {
        if (!call->dots[i].node)
            return dy_fail_null(cx, "join_by() needs its conditions written out");
        if (!add_argument(&self, call->dots[i].node))
            return NULL;
    }
    if (self.count == 0)
        return dy_fail_null(cx, "join_by() needs a condition; cross_join() pairs all rows");
    return describe(cx, &self);
}

bool dy_arg_is_join_by(dy_call *call, const char *parameter) {
    const dy_value *value = dy_arg(call, parameter);
    return value && value->type == &join_by_result;
}

bool dy_read_join_tables(dy_call *call, dy_join *join) {
    static const char *const parameters[] = {"x", "y"};
    *join = (dy_join){0};
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++) {
        join->sides[side].table = dy_arg_table(call, parameters[side]);
        join->sides[side].name = dy_arg_name(call, parameters[side], parameters[side]);
        if (!join->sides[side].table)
            return false;
    }
    return true;
}

static bool find_key(dy_call *call, const char *parameter, const dy_join_input *input,
                     const char *name, size_t *position) {
    *position = dy_table_require(call->cx, input->table, name);
    if (*position != DY_NO_COLUMN)
        return true;
    dy_prefix_error(call->cx, "in %s", input->name);
    dy_place_error(call->cx, dy_arg_node(call, parameter));
    return false;
}

static dy_relation relation_at(const dy_value *by, size_t k) {
    double tolerance = dy_get_double(by->items[TOLERANCES]->column, k);
    const char *sign = dy_get_text(by->items[COMPARISONS]->column, k, NULL).data;
    dy_relation relation = {.closest = dy_get_integer(by->items[CLOSEST]->column, k) == 1,
                            .limited = !isnan(tolerance),
                            .tolerance = tolerance};
    while (relation.comparison < DY_KEY_NEAR && strcmp(comparisons[relation.comparison], sign) != 0)
        relation.comparison++;
    return relation;
}

static bool read_conditions(dy_call *call, const char *parameter, const dy_value *by,
                            dy_join *join) {
    join->key_count = by->items[X_NAMES]->column->length;
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++) {
        const dy_column *names = by->items[side == DY_LEFT ? X_NAMES : Y_NAMES]->column;
        size_t *keys = dy_alloc(call->cx, join->key_count, sizeof *keys);
        if (!keys)
            return false;
        for (size_t k = 0; k < join->key_count; k++)
            if (!find_key(call, parameter, &join->sides[side], dy_get_text(names, k, NULL).data,
                          &keys[k]))
                return false;
        join->sides[side].keys = keys;
    }
    dy_relation *relations = dy_alloc(call->cx, join->key_count, sizeof *relations);
    for (size_t k = 0; relations && k < join->key_count; k++) {
        relations[k] = relation_at(by, k);
        if (relations[k].comparison != DY_KEY_EQUAL)
            join->relations = relations;
    }
    return relations != NULL;
}

bool dy_read_join_keys(dy_call *call, const char *parameter, dy_join *join) {
    const dy_value *value = dy_arg(call, parameter);
    if (dy_arg_is_join_by(call, parameter))
        return read_conditions(call, parameter, value, join);
    dy_join_input *x = &join->sides[DY_LEFT], *y = &join->sides[DY_RIGHT];
    size_t count = 0;
    const char *const *on = dy_arg_strings(call, parameter, &count);
    size_t most = on ? count : x->table->count;
    size_t *left = dy_failed(call->cx) ? NULL : dy_alloc(call->cx, 2 * most, sizeof *left);
    if (!left)
        return false;
    size_t *right = left + most;
    for (size_t k = 0; on && k < count; k++) {
        const char *own = dy_value_name(value, k);
        if (!find_key(call, parameter, x, own && *own ? own : on[k], &left[k]) ||
            !find_key(call, parameter, y, on[k], &right[k]))
            return false;
    }
    for (size_t position = 0; !on && position < most; position++) {
        left[count] = position;
        right[count] = dy_table_find(y->table, dy_table_name(x->table, position));
        count += right[count] != DY_NO_COLUMN;
    }
    x->keys = left;
    y->keys = right;
    join->key_count = count;
    if (count == 0 && on)
        return dy_arg_error(call, parameter, "names no column") != NULL;
    return count > 0 ||
           dy_fail(call->cx, "%s and %s have no column name in common: give the keys as `%s`",
                   x->name, y->name, parameter);
}
