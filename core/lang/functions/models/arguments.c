/* The arguments that models and tests share. */
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/models/formula.h"

/* The first argument without a name after the one that gave `parameter`. */
static dy_argument *next_unnamed(const dy_call *call, const char *parameter) {
    dy_argument *each = dy_find_argument(call, parameter), *end = call->arguments + call->count;
    while (++each < end)
        if (!each->name && each->parameter)
            return each;
    return NULL;
}

/* With a table in front, each argument without a name belongs one place earlier. */
static void move_piped_table(dy_call *call, const char *parameter) {
    dy_argument *table = dy_find_argument(call, parameter);
    const char *free = parameter;
    for (dy_argument *each = table + 1; each < call->arguments + call->count; each++) {
        if (each->name || !each->parameter)
            continue;
        const char *own = each->parameter;
        each->parameter = free;
        free = strcmp(own, "data") == 0 ? NULL : own;
        if (!free)
            break;
    }
    table->parameter = "data";
}

const dy_node *dy_arg_formula(dy_call *call, const char *parameter, const dy_table **data) {
    const dy_value *first = dy_arg(call, parameter);
    const dy_argument *given = dy_find_argument(call, "data");
    if (first && first->table && next_unnamed(call, parameter) && !(given && given->name)) {
        move_piped_table(call, parameter);
        first = dy_arg(call, parameter);
    }
    if (first && !first->formula)
        return dy_arg_error(call, parameter, "needs a formula, such as y ~ x, not %s",
                            dy_value_describe(first));
    *data = dy_arg_table(call, "data");
    if (!*data && call->frame->groups && !call->frame->alone)
        return dy_fail_null(call->cx,
                            "%s() would pool the groups here; ask for a part of the result, "
                            "as in coef(%s(y ~ x))",
                            call->function->name, call->function->name);
    if (*data && (*data)->roles.groups)
        dy_warn(call->cx,
                "%s() pools the table's groups; for a fit in each, use fsummarise(), as in "
                "fsummarise(data, b = coef(lm(y ~ x)))",
                call->function->name);
    if (*data && (*data)->roles.design)
        dy_warn(call->cx, "%s() takes no notice of the survey design; svyglm() and svyttest() do",
                call->function->name);
    return !first || dy_failed(call->cx) ? NULL : first->formula;
}

/* A name stands for itself, unless the workspace holds something under it. */
static const char *word_of(dy_call *call, const dy_node *node) {
    if (dy_node_word(node) && !(dy_node_is_name(node) && dy_frame_knows(call->frame, node->name)))
        return dy_node_word(node);
    const dy_value *value = dy_evaluate(call->cx, call->frame, node);
    const dy_column *column = value ? value->column : NULL;
    return column && column->pool && column->length == 1 ? dy_get_text(column, 0, NULL).data : NULL;
}

bool dy_arg_family(dy_call *call, const char *parameter, dy_family *family) {
    *family = (dy_family){0};
    const dy_node *node = dy_arg_node(call, parameter), *link = NULL;
    if (!node)
        return true;
    bool called = node->kind == DY_NODE_CALL && !dy_function_find(node->name);
    if (called && node->count > 0)
        link = node->children[0];
    const char *name = called ? node->name : word_of(call, node);
    const char *link_name = link ? word_of(call, link) : NULL;
    if (!name ||
        (link && (!link_name || node->count > 1 || (link->tag && strcmp(link->tag, "link") != 0))))
        return dy_arg_error(call, parameter, "needs a family, as binomial(link = \"probit\") is") !=
               NULL;
    bool link_alone = dy_has_word("logit probit", name); /* as fixest allows */
    bool found = dy_family_find(call->cx, link_alone ? "binomial" : name,
                                link_alone ? name : link_name, family);
    dy_place_error(call->cx, node);
    return found;
}

const dy_column *dy_arg_subset(dy_call *call, const dy_table *data, size_t rows) {
    const dy_column *subset = dy_arg_variable(call, "subset", data, rows, NULL);
    if (subset && subset->type != DY_LOGICAL)
        return dy_arg_error(call, "subset", "needs a condition, such as year > 2000");
    return subset;
}

double dy_arg_level(dy_call *call, const char *parameter) {
    double level = dy_arg_number(call, parameter);
    if (!(level > 0 && level < 1))
        dy_arg_error(call, parameter, "must lie between 0 and 1, as 0.95 does");
    return level;
}

const dy_terms *dy_arg_regressors(dy_call *call, const char *parameter, size_t rows) {
    const dy_table *table = dy_arg_values(call, parameter);
    if (table && table->rows != rows)
        return dy_arg_error(call, parameter, "has %zu rows, but the data has %zu", table->rows,
                            rows);
    return table ? dy_terms_of_table(call->cx, table) : NULL;
}
