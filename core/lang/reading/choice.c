#include "core/lang/reading/choice.h"

#include "core/base/limits.h"
#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/reading/condition.h"
#include "core/lang/syntax/walk.h"
#include "core/table/take.h"

#include <math.h>
#include <stdio.h>

typedef struct {
    const dy_workspace *workspace;
    const dy_table *schema; /* NULL while it is not known */
    const dy_function *found;
} predicate_search;

/* As is.numeric and anyNA are, when they are named without being called. */
static dy_walk_step find_predicate(const dy_visit *at, void *job) {
    predicate_search *search = job;
    if (at->node->form == DY_SYNTAX_FUNCTION) {
        search->found = NULL;
        return DY_WALK_STOP;
    }
    const char *name = dy_use_of_name(at) == DY_NAME_FREE ? at->node->name : NULL;
    if (!name || (search->schema && dy_table_column(search->schema, name)))
        return DY_WALK_INTO;
    const dy_value *held = dy_workspace_get(search->workspace, name);
    bool asks = strncmp(name, "is", 2) == 0 || strstr(name, "NA");
    const dy_function *function = held ? held->function : asks ? dy_function_find(name) : NULL;
    search->found = function ? function : search->found;
    return function && function->mode != DY_CALL_ONCE ? DY_WALK_STOP : DY_WALK_INTO;
}

static const dy_selection *select_columns(dy_call *call, const dy_table *schema) {
    predicate_search search = {call->frame->workspace, schema, NULL};
    if (dy_walk(dy_arg_node(call, "cols"), find_predicate, &search))
        return dy_arg_error(call, "cols",
                            "%s() needs a column's values, which are not yet read; select by it "
                            "afterwards",
                            search.found ? search.found->name : "function");
    const dy_selection *kept = dy_arg_columns_or_all(call, "cols", schema);
    return kept && kept->count == 0 && schema->count > 0
               ? dy_arg_error(call, "cols", "selects no column")
               : kept;
}

/* Positions and ranges then mean the same columns in every file. */
static const dy_selection *select_among_all(const dy_choice *choice, const dy_table *schema) {
    dy_context *cx = choice->call->cx;
    const dy_selection *among = select_columns(choice->call, choice->all_columns);
    dy_selection *kept = among ? dy_selection_new(cx, among->count) : NULL;
    for (size_t i = 0; kept && i < among->count; i++) {
        const char *name = dy_table_name(choice->all_columns, among->positions[i]);
        if ((kept->positions[kept->count++] = dy_table_require(cx, schema, name)) == DY_NO_COLUMN)
            return NULL;
    }
    return kept;
}

static bool choose(dy_context *cx, void *asker, const dy_table *schema, dy_column_choice *chosen) {
    const dy_choice *choice = asker;
    chosen->kept = choice->all_columns && dy_arg_given(choice->call, "cols")
                       ? select_among_all(choice, schema)
                       : select_columns(choice->call, schema);
    chosen->tested = dy_columns_named_in(cx, schema, choice->where);
    return chosen->kept && chosen->tested &&
           (!choice->where || dy_check_row_condition(choice->call, schema, choice->where));
}

typedef struct {
    void (*notify)(void *listener, dy_notice kind, const char *text);
    void *listener;
    bool heard;
} relay;

/* It runs inside dy_notify, which must not be entered again. */
static void relay_notice(void *listener, dy_notice kind, const char *text) {
    relay *to = listener;
    char placed[DY_MESSAGE_SIZE];
    snprintf(placed, sizeof placed, "`where`, on a batch of rows: %s", text);
    to->heard = true;
    to->notify(to->listener, kind, placed);
}

/* Every batch would repeat a warning, so only the first to have any is heard. */
static const dy_value *evaluate_batch(dy_context *cx, dy_choice *choice, const dy_table *rows) {
    relay to = {cx->notify, cx->listener, false};
    cx->notify = to.notify && !choice->has_warned ? relay_notice : NULL;
    cx->listener = &to;
    const dy_value *value = dy_evaluate_in(choice->call, rows, choice->where);
    cx->notify = to.notify;
    cx->listener = to.listener;
    choice->has_warned |= to.heard;
    return value;
}

static const dy_column *test(dy_context *cx, void *asker, const dy_table *rows) {
    dy_choice *choice = asker;
    const dy_value *value = evaluate_batch(cx, choice, rows);
    if (!value)
        return NULL;
    const dy_column *passes = value->column;
    if (!passes || passes->type != DY_LOGICAL ||
        (passes->length != rows->rows && passes->length != 1))
        return dy_arg_error(choice->call, "where",
                            "must be TRUE or FALSE for each row, as age >= 18 is, and is %s",
                            dy_value_describe(value));
    return passes->length == rows->rows ? passes : dy_column_repeat(cx, passes, rows->rows, 1);
}

static bool may_match(dy_context *cx, void *asker, const dy_table *schema, const dy_table *lows,
                      const dy_table *highs) {
    (void)cx;
    const dy_choice *choice = asker;
    return dy_condition_may_hold(choice->call, choice->where, schema, lows, highs);
}

static bool arg_sample(dy_call *call, dy_wanted *wanted) {
    if (!dy_arg_given(call, "sample"))
        return !dy_arg_given(call, "seed") || dy_arg_error(call, "seed", "needs `sample`");
    double sample = dy_arg_number(call, "sample");
    if (!(sample > 0 && sample <= (double)DY_MAX_ROWS) || (sample > 1 && sample != floor(sample)))
        return dy_arg_error(call, "sample",
                            "must be a share below 1, such as 0.01, or a number of rows") != NULL;
    wanted->sample = sample;
    wanted->seed = dy_arg_given(call, "seed")
                       ? (uint64_t)dy_arg_integer(call, "seed", -INT32_MAX, INT32_MAX)
                       : 1;
    return !dy_failed(call->cx);
}

bool dy_arg_choice_of_part(dy_call *call, dy_choice *choice, dy_wanted *wanted) {
    *choice = (dy_choice){.call = call};
    *wanted = (dy_wanted){.asker = choice, .choose = choose};
    predicate_search search = {.workspace = call->frame->workspace};
    dy_walk(dy_arg_node(call, "cols"), find_predicate, &search);
    wanted->by_type = search.found != NULL;
    if (dy_arg_given(call, "where")) {
        if (!(choice->where = dy_arg_node(call, "where")))
            return dy_arg_error(call, "where", "must be written in the call itself") != NULL;
        wanted->test = test;
        wanted->may_match = may_match;
    }
    return arg_sample(call, wanted);
}
