/* The functions that in R change their argument in place. Here they give its name a new value. */
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/programming/positions.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/nested/items.h"

static const char *first_parameter(const dy_call *call) {
    return dy_parameter_name(call->signature->children[0]);
}

static const dy_value *rebinding(dy_call *call, const dy_value *value) {
    return dy_rebind(call, dy_arg_node(call, first_parameter(call)), value) ? value : NULL;
}

/* The function that it is the in-place form of, on the same arguments. */
static const dy_value *apply_plain_form(dy_call *call) {
    return dy_apply(call, dy_function_find(call->function->definition), call->frame->groups,
                    call->arguments, call->count);
}

static const dy_value *run_in_place(dy_call *call) {
    return rebinding(call, apply_plain_form(call));
}

/* collapse's settransform() is a plain assignment too, so inside a function it is a local one. */
static const dy_value *run_assigning(dy_call *call) {
    const dy_node *target = dy_arg_node(call, ".data");
    if (!dy_node_is_name(target))
        return dy_arg_error(call, ".data", "needs the name of a table, which gets the result");
    const dy_value *value = apply_plain_form(call);
    return value && dy_assign(call->cx, call->frame, target, value) ? value : NULL;
}

static const dy_value *apply_named(dy_call *call, const char *name, const dy_value *first,
                                   const dy_value *second) {
    const dy_argument arguments[] = {{.value = first}, {.value = second}};
    return dy_apply(call, dy_function_find(name), NULL, arguments, DY_COUNT(arguments));
}

/* Each column of the table with its own one of the values. */
static const dy_value *operate_by_row(dy_call *call, const char *sign) {
    dy_context *cx = call->cx;
    const dy_table *old = dy_arg_table(call, "X");
    const dy_value *given = dy_arg(call, "V"), *values = given ? dy_as_list(cx, given) : NULL;
    if (!old || !values)
        return NULL;
    if (values->count != old->count)
        return dy_arg_error(call, "V", "has %zu values for %zu columns", values->count, old->count);
    dy_table *table = dy_table_copy(cx, old);
    for (size_t i = 0; table && i < old->count; i++) {
        const dy_value *result =
            apply_named(call, sign, dy_value_of_column(cx, old->columns[i]), values->items[i]);
        if (!dy_table_set(cx, table, dy_table_name(old, i),
                          dy_require_column(cx, call->frame, result, NULL)))
            return NULL;
    }
    return dy_value_of_table(cx, table);
}

static const dy_value *run_operation(dy_call *call) {
    static const char *const signs[] = {"+", "-", "*", "/"};
    const char *sign = signs[dy_arg_choice(call, "op")];
    if (dy_arg_flag(call, "rowwise"))
        return rebinding(call, operate_by_row(call, sign));
    return rebinding(call, apply_named(call, sign, dy_arg(call, "X"), dy_arg(call, "V")));
}

/* As in collapse, one value for `v` is looked for, and several are positions or a condition. */
static const dy_value *places_of(dy_call *call, const dy_value *x) {
    dy_context *cx = call->cx;
    const dy_value *v = dy_arg(call, "v");
    const dy_column *given = dy_arg_column(call, "v");
    bool inverts = dy_arg_flag(call, "invert");
    if (dy_failed(cx))
        return NULL;
    bool looked_for = given->length == 1 && !dy_arg_flag(call, "vind1");
    if (!looked_for && given->type != DY_LOGICAL)
        return inverts ? dy_arg_error(call, "invert", "does not go with positions") : v;
    if (looked_for)
        v = apply_named(call, "%in%", x, v);
    return apply_named(call, "xor", v, dy_value_of_flag(cx, inverts));
}

static const dy_value *with_replaced(dy_call *call, const dy_value *x, const dy_value *values) {
    const dy_value *places = x && values ? places_of(call, x) : NULL;
    if (places && values->column && values->column->length == x->column->length)
        values = apply_named(call, "[", values, places);
    const dy_argument arguments[] = {
        {.value = x}, {.value = places}, {.name = "value", .value = values}};
    return dy_apply(call, dy_function_find("[<-"), NULL, arguments, DY_COUNT(arguments));
}

static const dy_value *run_copy_values(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *x = dy_arg(call, "X"), *values = dy_arg(call, "R");
    if (!x || !values || x->column)
        return with_replaced(call, x, values);
    const dy_table *old = dy_arg_table(call, "X");
    const dy_table *own = values->column ? NULL : dy_arg_table(call, "R");
    dy_table *table = dy_failed(cx) ? NULL : dy_table_copy(cx, old);
    if (table && own && own->count != old->count)
        return dy_arg_error(call, "R", "has %zu columns for %zu", own->count, old->count);
    for (size_t i = 0; table && i < old->count; i++) {
        const dy_value *column =
            with_replaced(call, dy_value_of_column(cx, old->columns[i]),
                          own ? dy_value_of_column(cx, own->columns[i]) : values);
        if (!column || !dy_table_set(cx, table, dy_table_name(old, i), column->column))
            return NULL;
    }
    return dy_value_of_table(cx, table);
}

static const dy_value *run_assign_many(dy_call *call) {
    dy_context *cx = call->cx;
    size_t count;
    const char *const *names = dy_arg_strings(call, "nam", &count);
    const dy_value *given = dy_arg(call, "values"), *values = given ? dy_as_list(cx, given) : NULL;
    if (!names || !values)
        return NULL;
    if (values->count != count)
        return dy_arg_error(call, "values", "has %zu values for %zu names", values->count, count);
    for (size_t i = 0; i < count; i++)
        if (!dy_assign_name(cx, call->frame, names[i],
                            given->table ? dy_member_at(cx, given, i) : values->items[i]))
            return NULL;
    return dy_value_new(cx, DY_VALUE_NULL);
}

#define EFFECT .mode = DY_CALL_ONCE, .silent = true, .ignores_groups = true, .ignores_units = true
#define FORM_OF(plain, run_)                                                                       \
    .definition = (plain), .run = (run_), EFFECT,                                                  \
    .help = "As " plain "(), and gives the result to the name of its first argument."
#define OPERATOR(sign)                                                                             \
    {                                                                                              \
        "%" sign "=%", NULL, "X, V", .definition = (sign), .run = run_in_place,                    \
                                     .mode = DY_CALL_WITH_GROUPS, .silent = true,                  \
                                     .help = "X " sign " V, which a name on the left is given.",   \
                                     .example = "x <- wlddev$POP; x %" sign "=% 2"                 \
    }
#define REPLACING "X, v, R, invert = FALSE, vind1 = FALSE"

const dy_function dy_rebinding_functions[] = {
    {"settransform", "settfm", ".data, ...", FORM_OF("ftransform", run_assigning), .verb = true,
     .example = "x <- wlddev; settransform(x, GDP = PCGDP * POP)"},
    {"settransformv", "settfmv", ".data, ...", FORM_OF("ftransformv", run_assigning), .verb = true,
     .example = "x <- wlddev; settransformv(x, PCGDP:GINI, log)"},
    {"setrename", NULL, ".x, ...", FORM_OF("frename", run_in_place), .verb = true,
     .example = "x <- wlddev; setrename(x, POP = people)"},
    {"setrelabel", NULL, ".x, ...", FORM_OF("relabel", run_in_place), .verb = true,
     .example = "x <- wlddev; setrelabel(x, POP = \"People\")"},
    {"setTRA", NULL, "x, ...", FORM_OF("TRA", run_in_place),
     .example = "x <- wlddev$POP; setTRA(x, fsum(x), \"%\")"},
    {"copyv", NULL, REPLACING, .run = run_copy_values, .ignores_groups = true,
     .ignores_units = true,
     .help = "Puts R, or its value in that row, wherever X is v; several v are positions or a "
             "condition.",
     .example = "copyv(wlddev$GINI, NA, 0)"},
    {"setv", NULL, "X, ...", FORM_OF("copyv", run_in_place),
     .example = "x <- wlddev$GINI; setv(x, NA, 0)"},
    {"setop", NULL, "X, op = c(\"+\", \"-\", \"*\", \"/\"), V, rowwise = FALSE",
     .run = run_operation, EFFECT,
     .help = "Arithmetic whose result the name X is given; with rowwise, V has a value for each "
             "column.",
     .example = "x <- wlddev$POP; setop(x, \"/\", 1e6)"},
    OPERATOR("+"),
    OPERATOR("-"),
    OPERATOR("*"),
    OPERATOR("/"),
    {"%=%", "massign", "nam, values", .run = run_assign_many, EFFECT, .standalone = true,
     .help = "Gives each of the names on the left its own item or column of the right.",
     .example = ".c(low, high) %=% frange(wlddev$year)"},
    {0},
};
