/* What stands on the left of `<-` besides an index: names(x), vlabels(x), add_vars(x) and so on. */
#include "core/group/roles.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/programming/positions.h"
#include "core/lang/functions/topics.h"
#include "core/report/layout.h"
#include "core/table/convert.h"
#include "core/table/take.h"

/* Of the function table, on the call's first argument and one more. */
static const dy_value *apply_to(dy_call *call, const char *function, const dy_value *first,
                                dy_argument second) {
    return dy_apply(call, dy_function_find(function), NULL,
                    (dy_argument[]){{.value = first}, second}, 2);
}

static const dy_column *arg_text(dy_call *call) {
    const dy_column *value = dy_arg_column(call, "value");
    return value ? dy_column_cast(call->cx, value, DY_TEXT) : NULL;
}

static bool is_removal(dy_call *call) {
    const dy_value *value = dy_arg(call, "value");
    return value && value->kind == DY_VALUE_NULL;
}

/* names(x)[2] <- "b" leaves the first name NA where x had none. */
static const dy_value *names_without_gaps(dy_context *cx, const dy_column *names, size_t count) {
    const char **texts = names ? dy_alloc_zero(cx, count, sizeof *texts) : NULL;
    if (!texts)
        return NULL;
    if (names->length > count)
        return dy_fail_null(cx, "%zu names are too many for %zu", names->length, count);
    for (size_t i = 0; i < count; i++)
        texts[i] =
            i < names->length && !dy_is_missing(names, i) ? dy_get_text(names, i, NULL).data : "";
    return dy_value_of_column(cx, dy_column_of_strings(cx, texts, count));
}

static const dy_value *run_set_names(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *x = dy_arg(call, "x"), *names = dy_arg(call, "value");
    if (!x)
        return NULL;
    if (!is_removal(call))
        names = x->table ? dy_value_of_column(cx, arg_text(call))
                         : names_without_gaps(cx, arg_text(call), dy_members_axis(cx, x).count);
    dy_value *named =
        dy_value_copy(cx, apply_to(call, "setNames", x, (dy_argument){.value = names}));
    if (named && x->column && !named->index)
        named->index = dy_retain(x->index);
    if (named && dy_is_matrix(x))
        named->type = &dy_matrix_result;
    return named;
}

static const dy_value *with_column(dy_context *cx, const dy_value *model, const dy_column *column) {
    return column ? dy_value_like(cx, model, column) : NULL;
}

static const dy_column *labelled(dy_context *cx, const dy_column *column, const dy_column *labels,
                                 size_t position) {
    dy_column *copy = dy_column_copy(cx, column);
    const char *label = labels ? dy_get_text(labels, position, NULL).data : NULL;
    return copy && dy_column_set_label(cx, copy, label) ? copy : NULL;
}

static const dy_value *run_set_labels(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *x = dy_arg(call, "X");
    const dy_column *labels = is_removal(call) ? NULL : arg_text(call);
    const dy_table *old = x && !x->column ? dy_arg_table(call, "X") : NULL;
    if (!x || dy_failed(cx))
        return NULL;
    size_t count = old ? old->count : 1;
    if (labels && labels->length != count)
        return dy_fail_null(cx, "%zu labels were given for %zu columns", labels->length, count);
    if (!old)
        return with_column(cx, x, labelled(cx, x->column, labels, 0));
    dy_table *table = dy_table_copy(cx, old);
    for (size_t i = 0; table && i < count; i++)
        if (!dy_table_set(cx, table, dy_table_name(old, i),
                          labelled(cx, old->columns[i], labels, i)))
            return NULL;
    return dy_value_of_table(cx, table);
}

/* Levels that get the same name merge, and one that gets NA becomes missing. */
static const dy_value *run_set_levels(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_column *old = dy_arg_column(call, "x"), *names = arg_text(call);
    if (!old || !names)
        return NULL;
    if (old->type != DY_FACTOR)
        return dy_arg_error(call, "x", "needs a factor; factor() makes one");
    if (names->length < old->pool->count)
        return dy_fail_null(cx, "%zu names are too few for %zu levels", names->length,
                            old->pool->count);
    const dy_column *codes = dy_column_wrap(cx, DY_INTEGER, old->storage, old->length, old->data);
    dy_column *factor =
        codes ? dy_column_lookup(cx, dy_column_cast(cx, names, DY_FACTOR), codes) : NULL;
    if (!factor)
        return NULL;
    dy_column_inherit_label(factor, old);
    dy_column_set_reasons(factor, old->reasons);
    factor->ordered = old->ordered;
    return with_column(cx, dy_arg(call, "x"), factor);
}

/* The function that a setter is named after, on all its arguments but `value`, and then `last`. */
static const dy_value *apply_getter(dy_call *call, dy_argument last) {
    dy_context *cx = call->cx;
    const char *name =
        dy_copy_text(cx, call->function->name, strlen(call->function->name) - strlen("<-"));
    dy_argument *arguments = dy_alloc(cx, call->count + 1, sizeof *arguments);
    if (dy_failed(cx))
        return NULL;
    size_t count = 0;
    for (size_t i = 0; i < call->count; i++)
        if (&call->arguments[i] != dy_find_argument(call, "value"))
            arguments[count++] = call->arguments[i];
    for (size_t i = 1; i < count; i++)
        if (arguments[i].parameter) /* it may stand after `...` there */
            arguments[i].name = arguments[i].parameter;
    arguments[count] = last;
    return dy_apply(call, dy_function_find(name), NULL, arguments, count + 1);
}

/* As add_vars(x) <- y is add_vars(x, y). A plain column goes by the code that gave it. */
static const dy_value *run_add(dy_call *call) {
    const dy_value *value = dy_arg(call, "value");
    return value ? apply_getter(call,
                                (dy_argument){.node = dy_arg_node(call, "value"), .value = value})
                 : NULL;
}

/* As in collapse, the columns take the names of those that replace them. */
static const dy_value *named_after(dy_call *call, const dy_value *result, const dy_column *places,
                                   const dy_value *value) {
    dy_context *cx = call->cx;
    const dy_column *given = result && !value->column ? dy_members_axis(cx, value).names : NULL;
    if (!given || given->length != places->length)
        return dy_failed(cx) ? NULL : result;
    const char **names = dy_alloc_zero(cx, result->table->count, sizeof *names);
    for (size_t i = 0; names && i < places->length; i++) {
        dy_text name = dy_get_text(given, i, NULL);
        size_t position = (size_t)dy_get_integer(places, i) - 1;
        if (name.size > 0 && position < result->table->count)
            names[position] = name.data;
    }
    return names ? dy_value_of_table(cx, dy_renamed(cx, result->table, names)) : NULL;
}

static const dy_value *run_set_columns(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *x = dy_value_of_table(cx, dy_arg_table(call, "x")),
                   *value = dy_arg(call, "value");
    const dy_value *places = apply_getter(
        call, (dy_argument){.name = "return", .value = dy_value_of_string(cx, "indices")});
    const dy_argument arguments[] = {
        {.value = x}, {.value = places}, {.name = "value", .value = value}};
    const dy_value *result =
        dy_apply(call, dy_function_find("[<-"), NULL, arguments, DY_COUNT(arguments));
    return result ? named_after(call, result, places->column, value) : NULL;
}

#define SETTER(name_, aliases_, parameters_, run_, help_, example_)                                \
    {                                                                                              \
        .name = name_ "<-", .aliases = (aliases_), .parameters = parameters_ ", value",            \
        .help = (help_), .example = "x <- wlddev; " example_, .run = (run_), .mode = DY_CALL_ONCE, \
        .ignores_groups = true, .ignores_units = true                                              \
    }
#define OF_TYPE(name, aliases)                                                                     \
    SETTER(name, aliases, "x", run_set_columns, "The same for the columns of " name "().",         \
           name "(x) <- NULL")

const dy_function dy_setter_functions[] = {
    SETTER("names", "colnames<-", "x", run_set_names,
           "Gives new names to columns, items or values.", "names(x)[1] <- \"name\""),
    SETTER("vlabels", NULL, "X", run_set_labels, "Gives new variable labels; NULL removes them.",
           "vlabels(x)[1] <- \"Name\""),
    {"setLabels", NULL, "X, value = NULL", .run = run_set_labels, .mode = DY_CALL_ONCE,
     .help = "X with those labels.",
     .example = "setLabels(gv(wlddev, 1:2), c(\"Name\", \"Code\"))"},
    SETTER("levels", NULL, "x", run_set_levels,
           "Renames a factor's levels, and merges those that get one name.",
           "levels(x$income)[1] <- \"Rich\""),
    SETTER("add_vars", "av<-", "x, pos = \"end\"", run_add,
           "Adds the columns of a table, where `pos` says.",
           "add_vars(x) <- add_stub(fwithin(gv(x, \"POP\"), x$iso3c), \"W.\")"),
    SETTER("ftransform", "tfm<-", ".data", run_add,
           "Adds or replaces the columns of a table or a list, by name.",
           "ftransform(x) <- list(POP = x$POP / 1e6)"),
    SETTER("fselect", "slt<-", "x, ...", run_set_columns,
           "Replaces the selected columns and their names; NULL removes them.",
           "fselect(x, PCGDP:GINI) <- NULL"),
    SETTER("get_vars", "gv<-", "x, ...", run_set_columns, "The same for the columns of get_vars().",
           "get_vars(x, \"POP\") <- log(x$POP)"),
    SETTER("gvr", NULL, "x, ...", run_set_columns, "The same for the columns of gvr().",
           "gvr(x, \"^P\") <- NULL"),
    OF_TYPE("num_vars", "nv<-"),
    OF_TYPE("cat_vars", NULL),
    OF_TYPE("char_vars", NULL),
    OF_TYPE("fact_vars", NULL),
    OF_TYPE("logi_vars", NULL),
    OF_TYPE("date_vars", NULL),
    {0},
};
