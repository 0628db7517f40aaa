/* The names and variable labels of columns. */
#include "core/group/roles.h"
#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/topics.h"

static const dy_table *relabelled(dy_context *cx, const dy_table *table,
                                  const char *const *labels) {
    dy_table *result = dy_table_copy(cx, table);
    for (size_t i = 0; result && i < table->count; i++) {
        if (!labels[i])
            continue;
        dy_column *column = dy_column_copy(cx, table->columns[i]);
        if (!column || !dy_column_set_label(cx, column, labels[i]) ||
            !dy_table_set(cx, result, dy_table_name(table, i), column))
            return NULL;
    }
    return result;
}

enum { NAMES, LABELS };

/* New names or labels, as they are gathered. */
typedef struct {
    dy_call *call;
    bool labels;
    const dy_table *table;
    const dy_selection *selection; /* from `cols` */
    const char **texts;            /* by position; NULL keeps the old one */
} renaming;

static bool start(dy_call *call, const char *parameter, renaming *job) {
    *job = (renaming){.call = call,
                      .labels = call->function->variant == LABELS,
                      .table = dy_arg_table(call, parameter)};
    if (!job->table)
        return false;
    job->selection = dy_arg_columns_or_all(call, "cols", job->table);
    job->texts = dy_alloc_zero(call->cx, job->table->count, sizeof *job->texts);
    return job->selection && job->texts;
}

static const dy_value *finish(const renaming *job) {
    dy_context *cx = job->call->cx;
    if (dy_failed(cx))
        return NULL;
    return dy_value_of_table(cx, job->labels ? relabelled(cx, job->table, job->texts)
                                             : dy_renamed(cx, job->table, job->texts));
}

/* Of the selected columns. */
static const dy_value *old_texts(const renaming *job) {
    dy_context *cx = job->call->cx;
    const char **old = dy_alloc(cx, job->selection->count, sizeof *old);
    if (!old)
        return NULL;
    for (size_t i = 0; i < job->selection->count; i++) {
        size_t position = job->selection->positions[i];
        old[i] = job->labels ? job->table->columns[position]->label
                             : dy_table_name(job->table, position);
    }
    return dy_value_of_column(cx, dy_column_of_strings(cx, old, job->selection->count));
}

/* Of `old = new`; a renaming may also be written `new = old`. */
static bool set_pair(const renaming *job, const char *left, const char *right) {
    bool reversed =
        !job->labels && !dy_table_column(job->table, left) && dy_table_column(job->table, right);
    size_t position = dy_table_require(job->call->cx, job->table, reversed ? right : left);
    if (position == DY_NO_COLUMN)
        return false;
    job->texts[position] = reversed ? left : right;
    return true;
}

/* From strings that are named, or that stand in the order of the selected columns. */
static bool set_strings(const renaming *job, const dy_value *value) {
    dy_context *cx = job->call->cx;
    if (!value)
        return false;
    const dy_column *strings = value->column;
    if (!strings || !dy_type_is_coded(strings->type))
        return dy_fail(cx, "%s() needs strings", job->call->function->name);
    if (!value->names && strings->length != job->selection->count)
        return dy_fail(cx, "%zu strings were given for %zu columns", strings->length,
                       job->selection->count);
    for (size_t i = 0; i < strings->length; i++) {
        const char *text = dy_is_missing(strings, i) ? "" : dy_get_text(strings, i, NULL).data;
        const char *name = dy_value_name(value, i);
        if (!value->names)
            job->texts[job->selection->positions[i]] = text;
        else if (!set_pair(job, name ? name : "", text))
            return false;
    }
    return true;
}

/* What the first of `...` gives: strings, or a function of the old ones and of the rest. */
static const dy_value *strings_from_first(const renaming *job) {
    dy_call *call = job->call;
    dy_argument *first = &call->dots[0];
    bool is_bare = dy_node_is_name(first->node) && !dy_frame_knows(call->frame, first->node->name);
    const dy_value *value = is_bare ? NULL : dy_argument_value(call, first);
    if (!is_bare && !(value && value->function))
        return value;
    const dy_function *function = dy_argument_function(call, first);
    if (!function)
        return NULL;
    *first = (dy_argument){.value = old_texts(job)};
    return dy_apply(call, function, NULL, call->dots, call->dot_count);
}

/* NULL if it is no text. A name needs no quotes, and NULL or NA removes a label. */
static const char *right_side(const renaming *job, dy_argument *pair) {
    if (!job->labels && dy_node_is_name(pair->node) && dy_arg_flag(job->call, ".nse"))
        return pair->node->name;
    const dy_value *value = dy_argument_value(job->call, pair);
    if (!value)
        return NULL;
    const dy_column *column = value->column;
    if (value->kind == DY_VALUE_NULL || (column && column->length == 1 && dy_is_missing(column, 0)))
        return job->labels ? "" : NULL;
    return column && column->length == 1 && dy_type_is_coded(column->type)
               ? dy_get_text(column, 0, NULL).data
               : NULL;
}

static const dy_value *run_rename(dy_call *call) {
    renaming job;
    if (!start(call, ".x", &job))
        return NULL;
    if (call->dot_count > 0 && !call->dots[0].name)
        return set_strings(&job, strings_from_first(&job)) ? finish(&job) : NULL;
    for (size_t i = 0; i < call->dot_count && !dy_failed(call->cx); i++) {
        dy_argument *pair = &call->dots[i];
        const char *right = right_side(&job, pair);
        if (pair->name && right)
            set_pair(&job, pair->name, right);
        else
            dy_set_error(call->cx, DY_INVALID, "%s() needs pairs such as old = \"new\"",
                         call->function->name);
        dy_place_error(call->cx, pair->node);
    }
    return finish(&job);
}

static const dy_value *run_add_stub(dy_call *call) {
    const char *stub = dy_arg_string(call, "stub");
    bool before = dy_arg_flag(call, "pre");
    renaming job;
    if (!start(call, "X", &job))
        return NULL;
    for (size_t i = 0; i < job.selection->count; i++) {
        size_t position = job.selection->positions[i];
        const char *name = dy_table_name(job.table, position);
        job.texts[position] =
            dy_format(call->cx, "%s%s", before ? stub : name, before ? name : stub);
    }
    return finish(&job);
}

/* NULL when the name lacks it. */
static const char *without_stub(dy_context *cx, dy_text name, dy_text stub, bool before) {
    if (name.size < stub.size)
        return NULL;
    size_t rest = name.size - stub.size;
    if (!dy_text_equal((dy_text){name.data + (before ? 0 : rest), stub.size}, stub))
        return NULL;
    return dy_copy_text(cx, name.data + (before ? stub.size : 0), rest);
}

static const dy_value *run_remove_stub(dy_call *call) {
    dy_context *cx = call->cx;
    dy_text stub = dy_text_of(dy_arg_string(call, "stub"));
    bool before = dy_arg_flag(call, "pre");
    renaming job;
    if (!start(call, "X", &job))
        return NULL;
    if (dy_arg_flag(call, "regex")) {
        dy_argument arguments[] = {{.value = dy_arg(call, "stub")},
                                   {.value = dy_value_of_string(cx, "")},
                                   {.value = old_texts(&job)}};
        set_strings(&job,
                    dy_apply(call, dy_function_find("gsub"), NULL, arguments, DY_COUNT(arguments)));
        return finish(&job);
    }
    for (size_t i = 0; i < job.selection->count; i++) {
        size_t position = job.selection->positions[i];
        job.texts[position] =
            without_stub(cx, dy_pool_text(job.table->names, position), stub, before);
    }
    return finish(&job);
}

const dy_function dy_naming_functions[] = {
    {.name = "frename",
     .aliases = "rename rnm",
     .parameters = ".x, ..., cols = NULL, .nse = TRUE",
     .help = "Renames columns, by old = new, by strings or by a function.",
     .example = "frename(wlddev, LIFEEX = life)",
     .run = run_rename,
     .variant = NAMES,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "relabel",
     .parameters = ".x, ..., cols = NULL",
     .help = "Sets variable labels, by name = \"label\", by strings or by a function.",
     .example = "relabel(wlddev, POP = \"People\")",
     .run = run_rename,
     .variant = LABELS,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "add_stub",
     .parameters = "X, stub, pre = TRUE, cols = NULL",
     .help = "Puts text before or after column names.",
     .example = "add_stub(wlddev, \"wb_\", cols = is.numeric)",
     .run = run_add_stub,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "rm_stub",
     .parameters = "X, stub, pre = TRUE, regex = FALSE, cols = NULL",
     .help =
         "Takes text from the start or end of column names, or a pattern from anywhere in them.",
     .example = "rm_stub(wlddev, \"PC\")",
     .run = run_remove_stub,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {0},
};
