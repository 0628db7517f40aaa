#include "core/lang/reading/condition.h"

#include "core/lang/eval/evaluate.h"
#include "core/table/block.h"

typedef struct {
    const dy_call *call;
    dy_frame frame; /* with the schema as its data */
} checker;

static bool refuse(const checker *c, const dy_node *node, const char *why) {
    dy_context *cx = c->call->cx;
    const char *text = dy_node_text(cx, node);
    if (text)
        dy_set_error(cx, DY_INVALID,
                     "`where` sees one row at a time, and `%s` %s; read the rows first and use "
                     "fsubset(), or write in the value",
                     text, why);
    dy_place_error(cx, node);
    return false;
}

/* Arithmetic, comparisons and their kin share one `run`. They are by row, and have another mode
 * only because they take values by group as they are. */
static bool works_by_row(dy_call *call) {
    const dy_function *function = call->function;
    if (function->run == dy_function_find("+")->run)
        return true;
    /* A `mode_of` evaluates the arguments that decide, which the schema's columns may be among. */
    return (function->mode_of ? function->mode_of(call) : function->mode) == DY_CALL_BY_ROW;
}

/* The values that no label names become levels too, so their numbers depend on the rows. */
static bool numbers_own_levels(const dy_function *function, const dy_node *node) {
    return function->reads_levels && node->count > 0 &&
           dy_function_called(node->children[0]) == dy_function_find("as_factor");
}

static bool check_constant(const checker *c, const dy_node *node) {
    const dy_value *value = dy_evaluate(c->call->cx, &c->frame, node);
    if (value && value->column && value->column->length != 1)
        return refuse(c, node, "has several values to pair with rows, where %in% may be meant");
    return value != NULL;
}

static bool check_node(const checker *c, const dy_node *node) {
    dy_context *cx = c->call->cx;
    if (!dy_reads_rows(&c->frame, node))
        return check_constant(c, node);
    if (node->kind != DY_NODE_CALL)
        return true;
    if (dy_node_is_call(node, "("))
        return check_node(c, node->children[0]);
    const dy_function *function = dy_function_at(&c->frame, node);
    if (!function)
        return dy_evaluate(cx, &c->frame, node) && refuse(c, node, "needs other rows");
    dy_call *call = dy_call_of_node(cx, &c->frame, function, node);
    if (!call)
        return false;
    if (!works_by_row(call) || (function->makes_levels && dy_makes_levels(&c->frame, node)) ||
        numbers_own_levels(function, node))
        return refuse(c, node, "needs other rows");
    for (const dy_argument *each = call->arguments; each < call->arguments + call->count; each++) {
        bool searched = dy_has_word(function->searched, each->parameter);
        if (searched && dy_reads_rows(&c->frame, each->node))
            return refuse(c, node, "needs other rows");
        if (!searched && !check_node(c, each->node))
            return false;
    }
    return !dy_failed(cx);
}

bool dy_check_row_condition(const dy_call *call, const dy_table *schema, const dy_node *condition) {
    checker c = {call, {.workspace = call->frame->workspace, .data = schema}};
    dy_scope scope = dy_scope_open(call->cx);
    bool ok = check_node(&c, condition);
    dy_scope_close(call->cx, scope);
    return ok;
}

typedef struct {
    const dy_call *call;
    const dy_table *schema, *lows, *highs;
} bounds;

static const dy_value *apply(const bounds *b, const char *sign, const dy_value *left,
                             const dy_value *right) {
    dy_argument pair[] = {{.value = left}, {.value = right}};
    return left && right ? dy_apply(b->call, dy_function_find(sign), NULL, pair, 2) : NULL;
}

static bool has_true(const dy_value *flags) {
    for (size_t i = 0; flags && i < flags->column->length; i++)
        if (dy_get_integer(flags->column, i) == 1)
            return true;
    return false;
}

/* Text is compared with a column's labels or levels, or converted, where bounds say nothing. */
static bool are_comparable(const dy_column *bound, const dy_column *constants) {
    if (bound->type == DY_TEXT)
        return constants->type == DY_TEXT;
    return bound->type == constants->type
               ? bound->type != DY_FACTOR
               : dy_type_is_numeric(bound->type) && dy_type_is_numeric(constants->type);
}

/* `below` and `above` are the signs with which the low and the high bound must then compare with
 * one of the constants; NULL where any will do. */
static bool may_compare(const bounds *b, const dy_node *name, const dy_node *other,
                        const char *below, const char *above) {
    dy_context *cx = b->call->cx;
    dy_frame frame = {.workspace = b->call->frame->workspace, .data = b->schema};
    const dy_column *low = dy_node_is_name(name) ? dy_table_column(b->lows, name->name) : NULL;
    const dy_column *high = low ? dy_table_column(b->highs, name->name) : NULL;
    if (!high || dy_is_missing(low, 0) || dy_is_missing(high, 0) || dy_reads_rows(&frame, other))
        return true;
    const dy_value *constants = dy_evaluate(cx, b->call->frame, other);
    if (!constants || !constants->column || !are_comparable(low, constants->column) ||
        (low->type == DY_TEXT && dy_table_column(b->schema, name->name)->codebook))
        return true;
    for (size_t i = 0; i < constants->column->length; i++)
        if (dy_is_missing(constants->column, i)) /* which %in% finds */
            return true;
    const dy_value *from = below ? apply(b, below, dy_value_of_column(cx, low), constants) : NULL;
    const dy_value *to = above ? apply(b, above, dy_value_of_column(cx, high), constants) : NULL;
    return has_true(below && above ? apply(b, "&", from, to) : below ? from : to);
}

static bool may_hold(const bounds *b, const dy_node *node) {
    static const struct {
        const char *sign, *mirrored, *below, *above;
    } comparisons[] = {{"==", "==", "<=", ">="}, {"%in%", "", "<=", ">="},
                       {"<", ">", "<", NULL},    {"<=", ">=", "<=", NULL},
                       {">", "<", NULL, ">"},    {">=", "<=", NULL, ">="}};
    if (dy_node_is_call(node, "("))
        return may_hold(b, node->children[0]);
    if (node->kind != DY_NODE_CALL || node->count != 2 || node->children[0]->tag ||
        node->children[1]->tag)
        return true;
    const dy_node *left = node->children[0], *right = node->children[1];
    if (dy_node_is_call(node, "&"))
        return may_hold(b, left) && may_hold(b, right);
    if (dy_node_is_call(node, "|"))
        return may_hold(b, left) || may_hold(b, right);
    for (size_t i = 0; i < DY_COUNT(comparisons); i++) {
        const char *below = comparisons[i].below, *above = comparisons[i].above;
        if ((dy_node_is_call(node, comparisons[i].sign) &&
             !may_compare(b, left, right, below, above)) ||
            (dy_node_is_call(node, comparisons[i].mirrored) &&
             !may_compare(b, right, left, below, above)))
            return false;
    }
    return true;
}

bool dy_condition_may_hold(const dy_call *call, const dy_node *condition, const dy_table *schema,
                           const dy_table *lows, const dy_table *highs) {
    return may_hold(&(bounds){call, schema, lows, highs}, condition);
}
