/* Splitting tables into lists, searching lists, and making tables of them again. */
#include "core/reshape/nested/nested.h"

#include "core/base/limits.h"
#include "core/base/pattern.h"
#include "core/lang/arguments/pattern.h"
#include "core/lang/arguments/select.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/subset.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/nested/items.h"
#include "core/reshape/nested/split.h"
#include "core/reshape/nested/unlist.h"
#include "core/summary/model/items.h"

/* A table counts as the list of its columns. */
static const dy_value *arg_list(dy_call *call) {
    const dy_value *l = dy_arg(call, "l");
    if (l && l->kind != DY_VALUE_LIST && l->kind != DY_VALUE_TABLE)
        return dy_arg_error(call, "l", "must be a list, not %s", dy_value_describe(l));
    const dy_value *parts = dy_model_items(call->cx, l);
    return parts || !l ? parts : dy_as_list(call->cx, l);
}

/* Splitting */

static const dy_value *columns_to_split(dy_call *call, const dy_table *table, const dy_keys *by) {
    dy_context *cx = call->cx;
    bool keep_by = dy_arg_flag(call, "keep.by"), simplify = dy_arg_flag(call, "simplify");
    const dy_selection *chosen = by->left ? by->left : dy_arg_columns(call, "cols", table);
    const dy_selection *first = chosen && keep_by ? by->used : dy_selection_new(cx, 0);
    if (!chosen)
        chosen = dy_selection_others(cx, keep_by ? NULL : by->used, table->count);
    dy_selection *all = chosen && first ? dy_selection_new(cx, first->count + chosen->count) : NULL;
    if (!all || dy_failed(cx))
        return NULL;
    for (size_t i = 0; i < first->count; i++)
        all->positions[all->count++] = first->positions[i];
    for (size_t i = 0; i < chosen->count; i++)
        all->positions[all->count++] = chosen->positions[i];
    const dy_table *data = dy_table_select(cx, table, all);
    return data && simplify && data->count == 1 ? dy_value_of_column(cx, data->columns[0])
                                                : dy_value_of_table(cx, data);
}

static const dy_value *run_split(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *x = dy_arg(call, "x");
    dy_split_options options = {.order = dy_arg_flag(call, "sort") ? DY_GROUPS_SORTED
                                                                   : DY_GROUPS_FIRST_SEEN,
                                .descending = dy_arg_flag(call, "decreasing"),
                                .keep_empty = !dy_arg_flag(call, "drop"),
                                .flatten = dy_arg_flag(call, "flatten"),
                                .unnamed = !dy_arg_flag(call, "use.names")};
    if (!x || dy_failed(cx))
        return NULL;
    if (x->kind != DY_VALUE_TABLE && x->kind != DY_VALUE_COLUMN)
        return dy_arg_error(call, "x", "must be a table or a column, not %s", dy_value_describe(x));
    const char *parameter = x->table ? "by" : "fl";
    const dy_table *table = x->table ? x->table : dy_table_new(cx, x->column->length);
    dy_keys by;
    if (!table || !dy_arg_keys(call, parameter, table, &by))
        return NULL;
    if (!by.keys)
        return dy_arg_error(call, parameter, "must say what to split by");
    const dy_value *data = x->table ? columns_to_split(call, table, &by) : x;
    return data ? dy_split(cx, data, by.keys, options) : NULL;
}

/* Searching */

typedef struct {
    dy_call *call;
    const dy_function *predicate;
    dy_pool *names;
    dy_pattern **patterns;
    size_t pattern_count;
} element_test;

static bool satisfies(dy_context *cx, const element_test *test, const dy_value *item) {
    dy_scope scope = dy_scope_open(cx);
    const dy_value *answer =
        dy_apply(test->call, test->predicate, NULL, &(dy_argument){.value = item}, 1);
    if (!answer)
        return false;
    if (!answer->column || answer->column->type != DY_LOGICAL || answer->column->length != 1)
        return dy_arg_error(test->call, "elem", "must give TRUE or FALSE, not %s",
                            dy_value_describe(answer)) != NULL;
    bool holds = dy_get_integer(answer->column, 0) == 1;
    dy_scope_close(cx, scope);
    return holds;
}

static bool element_matches(dy_context *cx, void *data, const char *name, const dy_value *item) {
    const element_test *test = data;
    if (test->predicate)
        return satisfies(cx, test, item);
    for (size_t i = 0; name && i < test->pattern_count; i++)
        if (dy_pattern_find(cx, test->patterns[i], dy_text_of(name), 0))
            return true;
    return name && dy_pool_find(test->names, dy_text_of(name)) >= 0;
}

static bool read_names(dy_call *call, element_test *test) {
    dy_context *cx = call->cx;
    size_t count;
    const char *const *names = dy_arg_strings(call, "elem", &count);
    bool regex = dy_arg_flag(call, "regex");
    dy_pattern_options options = dy_arg_pattern_options(call);
    test->names = dy_pool_new(cx);
    test->patterns = dy_alloc(cx, count, sizeof *test->patterns);
    for (size_t i = 0; i < count && !dy_failed(cx); i++) {
        if (regex)
            test->patterns[test->pattern_count++] = dy_pattern_new(cx, names[i], options);
        else
            dy_pool_add(cx, test->names, dy_text_of(names[i]));
    }
    return !dy_failed(cx);
}

static bool read_search(dy_call *call, element_test *test, dy_list_search *search) {
    const dy_value *elem = dy_arg(call, "elem");
    *test = (element_test){.call = call, .predicate = elem ? elem->function : NULL};
    *search = (dy_list_search){.matches = element_matches,
                               .test = test,
                               .parts = dy_model_items,
                               .top_only = !dy_arg_flag(call, "recursive"),
                               .enter_tables = dy_arg_flag(call, "DF.as.list")};
    return !dy_failed(call->cx) && (test->predicate || read_names(call, test));
}

typedef struct {
    int32_t *rows;
    size_t count;
} positions;

/* Those items of a list, columns of a table or values of a column. */
static const dy_value *pick(dy_context *cx, void *data, const dy_value *value) {
    const positions *wanted = data;
    if (value->kind == DY_VALUE_NULL)
        return value;
    const dy_value *list = value->table ? dy_as_list(cx, value) : value;
    if (!list)
        return NULL;
    size_t length = value->column ? value->column->length : list->count;
    for (size_t i = 0; i < wanted->count; i++)
        if ((size_t)wanted->rows[i] >= length)
            return dy_fail_null(cx, "there is no element %d in %s of %zu", wanted->rows[i] + 1,
                                dy_value_describe(value), length);
    if (value->column)
        return dy_value_rows(cx, value, wanted->rows, wanted->count);
    return wanted->count == 1 ? list->items[wanted->rows[0]]
                              : dy_list_items(cx, list, wanted->rows, wanted->count);
}

static const dy_value *get_by_position(dy_call *call, const dy_value *list) {
    positions wanted;
    const double *numbers = dy_arg_numbers(call, "elem", &wanted.count);
    bool recursive = dy_arg_flag(call, "recursive");
    if (dy_arg_flag(call, "invert"))
        return dy_arg_error(call, "invert", "does not apply to positions");
    wanted.rows = dy_failed(call->cx) ? NULL : dy_alloc(call->cx, wanted.count, sizeof(int32_t));
    if (!wanted.rows)
        return NULL;
    for (size_t i = 0; i < wanted.count; i++) {
        if (!(numbers[i] >= 1 && numbers[i] <= (double)DY_MAX_ROWS))
            return dy_arg_error(call, "elem", "must be positions from 1");
        wanted.rows[i] = (int32_t)numbers[i] - 1;
    }
    return recursive ? dy_list_map(call->cx, list, pick, &wanted) : pick(call->cx, &wanted, list);
}

/* With keep.class, the columns that are taken from a table stay a table. */
static const dy_value *keep_class(dy_call *call, const dy_value *result) {
    const dy_value *l = dy_arg(call, "l");
    bool keep = dy_arg_flag(call, "keep.class");
    if (!result || !l || dy_failed(call->cx))
        return NULL;
    if (!keep || !l->table || result->kind != DY_VALUE_LIST)
        return result;
    return dy_value_of_table(call->cx, dy_value_table_form(call->cx, result));
}

static const dy_value *run_get_elem(dy_call *call) {
    const dy_value *list = arg_list(call), *elem = dy_arg(call, "elem");
    if (!list || !elem)
        return NULL;
    if (elem->column && dy_type_is_numeric(elem->column->type))
        return keep_class(call, get_by_position(call, list));
    element_test test;
    dy_list_search search;
    if (!read_search(call, &test, &search))
        return NULL;
    search.keep_tree = dy_arg_flag(call, "keep.tree");
    search.invert = dy_arg_flag(call, "invert");
    return keep_class(call, dy_list_extract(call->cx, list, &search));
}

static const dy_value *run_has_elem(dy_call *call) {
    const dy_value *list = arg_list(call);
    element_test test;
    dy_list_search search;
    if (!list || !read_search(call, &test, &search))
        return NULL;
    bool found = dy_list_contains(call->cx, list, &search);
    return dy_failed(call->cx) ? NULL : dy_value_of_flag(call->cx, found);
}

enum { ATOMIC, LISTS };

static bool is_of_kind(const dy_value *item, int kind) {
    return kind == ATOMIC ? item->kind == DY_VALUE_COLUMN || item->kind == DY_VALUE_NULL
                          : item->kind == DY_VALUE_LIST || item->kind == DY_VALUE_TABLE;
}

static const dy_value *run_top_elements(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *list = arg_list(call);
    int choice = dy_arg_choice(call, "return");
    if (!list || dy_failed(cx))
        return NULL;
    dy_selection *chosen = dy_selection_new(cx, list->count);
    dy_list_builder builder;
    if (!chosen || !dy_list_start(cx, &builder, list->names != NULL))
        return NULL;
    for (size_t i = 0; i < list->count; i++) {
        if (!is_of_kind(list->items[i], call->function->variant))
            continue;
        chosen->positions[chosen->count++] = i;
        if (!dy_list_append(cx, &builder, dy_value_name(list, i), list->items[i]))
            return NULL;
    }
    const dy_value *sublist = dy_list_finish(cx, &builder);
    if (!sublist || choice == 0)
        return keep_class(call, sublist);
    return dy_describe_selection(cx, (dy_selection_form)(choice - 1), chosen, list->count,
                                 sublist->names, list->names);
}

/* Reshaping */

/* An argument that is a flag or names: TRUE stands for *usual. */
static const char *const *arg_flag_or_names(dy_call *call, const char *parameter,
                                            const char *const *usual, size_t *count) {
    const dy_value *value = dy_arg(call, parameter);
    if (!value || !value->column || value->column->type != DY_LOGICAL)
        return dy_arg_strings(call, parameter, count);
    *count = dy_arg_flag(call, parameter);
    return usual;
}

static const dy_value *run_unlist(dy_call *call) {
    static const char *const id = ".id", *const row_names = "row.names", *const plain = "";
    const dy_value *l = dy_arg(call, "l");
    dy_unlist_options options = {0};
    size_t named_rows = 0, factors = 0;
    options.id_names = arg_flag_or_names(call, "idcols", &id, &options.id_count);
    const char *const *rows = arg_flag_or_names(call, "row.names", &row_names, &named_rows);
    const char *const *factor = arg_flag_or_names(call, "id.factor", &plain, &factors);
    bool recursive = dy_arg_flag(call, "recursive");
    dy_arg_flag(call, "DT"); /* there is one kind of table, whichever is asked for */
    if (!l || dy_failed(call->cx))
        return NULL;
    options.row_names = named_rows ? rows[0] : NULL;
    if (factors && factor != &plain && strcmp(factor[0], "ordered") != 0)
        return dy_arg_error(call, "id.factor", "must be TRUE, FALSE or \"ordered\"");
    if (factors)
        options.ids = factor == &plain ? DY_IDS_FACTOR : DY_IDS_ORDERED;
    if (l->kind != DY_VALUE_LIST || !recursive)
        return dy_unlist_lowest(call->cx, l, &options);
    return dy_value_of_table(call->cx, dy_unlist(call->cx, l, &options));
}

static const dy_value *run_transpose(dy_call *call) {
    const dy_value *list = arg_list(call);
    return list ? dy_list_transpose(call->cx, list) : NULL;
}

typedef struct {
    dy_call *call;
    const dy_function *function;
    dy_argument *arguments; /* the leaf, then those from `...` */
} application;

static const dy_value *apply_to_leaf(dy_context *cx, void *data, const dy_value *leaf) {
    (void)cx;
    application *job = data;
    job->arguments[0] = (dy_argument){.value = leaf};
    return dy_apply(job->call, job->function, NULL, job->arguments, job->call->dot_count + 1);
}

static const dy_value *run_apply(dy_call *call) {
    const dy_value *l = dy_arg(call, "l");
    application job = {call, dy_arg_function(call, "FUN"), dy_arg_forwarded(call, NULL)};
    const char *classes = dy_arg_string(call, "classes");
    if (!l || !job.arguments || dy_failed(call->cx))
        return NULL;
    if (!classes || strcmp(classes, "data.frame") != 0)
        return dy_arg_error(call, "classes", "can only be \"data.frame\"");
    return dy_list_map(call->cx, l, apply_to_leaf, &job);
}

static const dy_value *run_depth(dy_call *call) {
    const dy_value *l = dy_arg(call, "l");
    bool enter_tables = dy_arg_flag(call, "DF.as.list");
    if (!l || dy_failed(call->cx))
        return NULL;
    return dy_value_of_integer(call->cx, (int64_t)dy_list_depth(l, enter_tables || l->table));
}

static const dy_value *run_is_unlistable(dy_call *call) {
    const dy_value *l = dy_arg(call, "l");
    dy_arg_flag(call, "DF.as.list"); /* a table holds nothing but data either way */
    return l && !dy_failed(call->cx) ? dy_value_of_flag(call->cx, dy_list_is_data(l)) : NULL;
}

#define SPLIT_ORDER "use.names = TRUE, sort = option, decreasing = FALSE"
#define PATTERN "ignore.case = FALSE, fixed = FALSE"
#define TOP_ELEMENTS "l, return = c(\"sublist\", " DY_SELECTION_FORMS "), keep.class = FALSE"
#define PARTS "rsplit(GGDC10S, AGR + MAN ~ Country + Variable)"

const dy_function dy_nested_functions[] = {
    {.name = "rsplit",
     .parameters = "x, fl, drop = TRUE, flatten = FALSE, " SPLIT_ORDER,
     .table_parameters = "x, by, drop = TRUE, flatten = FALSE, cols = NULL, keep.by = FALSE, "
                         "simplify = TRUE, " SPLIT_ORDER,
     .help = "Splits a table or a column into a nested list, with a level for each key.",
     .example = PARTS "$ARG$EMP",
     .run = run_split,
     .mode = DY_CALL_ONCE,
     .divides_rows = true},
    {.name = "unlist2d",
     .parameters = "l, idcols = \".id\", row.names = FALSE, recursive = TRUE, id.factor = FALSE, "
                   "DT = FALSE",
     .inert = "DT",
     .help = "Binds the leaves of a nested list into one table, with an id column for each level.",
     .example = PARTS " |> unlist2d(c(\"Country\", \"Variable\"))",
     .run = run_unlist,
     .mode = DY_CALL_ONCE},
    {.name = "rapply2d",
     .parameters = "l, FUN, ..., classes = \"data.frame\"",
     .help = "Applies a function to every table or column in a nested list.",
     .example = PARTS " |> rapply2d(fmean) |> unlist2d()",
     .run = run_apply,
     .mode = DY_CALL_ONCE},
    {.name = "get_elem",
     .parameters = "l, elem, recursive = TRUE, DF.as.list = FALSE, keep.tree = FALSE, "
                   "keep.class = FALSE, regex = FALSE, invert = FALSE, " PATTERN,
     .help = "The elements of a nested list that have these names or satisfy a function.",
     .example = PARTS " |> get_elem(\"EMP\") |> unlist2d(\"Country\")",
     .run = run_get_elem,
     .mode = DY_CALL_ONCE},
    {.name = "has_elem",
     .parameters = "l, elem, recursive = TRUE, DF.as.list = FALSE, regex = FALSE, " PATTERN,
     .help = "Whether a nested list has an element of that name, or one that satisfies a function.",
     .example = PARTS " |> has_elem(\"VA\")",
     .run = run_has_elem,
     .mode = DY_CALL_ONCE},
    {.name = "atomic_elem",
     .parameters = TOP_ELEMENTS,
     .help = "The items of a list that are columns or single values.",
     .example = "atomic_elem(list(rows = fnrow(wlddev), data = wlddev))",
     .run = run_top_elements,
     .variant = ATOMIC,
     .mode = DY_CALL_ONCE},
    {.name = "list_elem",
     .parameters = TOP_ELEMENTS,
     .help = "The items of a list that are lists or tables.",
     .example = "list_elem(list(rows = fnrow(wlddev), data = wlddev), \"names\")",
     .run = run_top_elements,
     .variant = LISTS,
     .mode = DY_CALL_ONCE},
    {.name = "t_list",
     .parameters = "l",
     .help = "Turns a list of lists inside out, so that the second level becomes the first.",
     .example = "t_list(" PARTS ")$EMP$ARG",
     .run = run_transpose,
     .mode = DY_CALL_ONCE},
    {.name = "ldepth",
     .parameters = "l, DF.as.list = FALSE",
     .help = "How deeply a list is nested.",
     .example = "ldepth(" PARTS ")",
     .run = run_depth,
     .mode = DY_CALL_ONCE},
    {.name = "is_unlistable",
     .parameters = "l, DF.as.list = FALSE",
     .inert = "DF.as.list",
     .help = "Whether every leaf of a list is data, so that unlist2d() can bind it.",
     .example = "is_unlistable(" PARTS ")",
     .run = run_is_unlistable,
     .mode = DY_CALL_ONCE},
    {0},
};
