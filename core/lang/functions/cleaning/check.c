/* Finding what is wrong with a delivery, and what has changed since the last. */
#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/topics.h"
#include "core/lang/rules.h"
#include "core/report/display.h"
#include "core/summary/compare/compare.h"
#include "core/summary/inspect/inspect.h"

/* NULL, without an error, when there are none. */
static const dy_rules *arg_rules(dy_call *call, const char *parameter) {
    if (!dy_arg_given(call, parameter))
        return NULL;
    const dy_rules *rules = dy_rules_of(dy_arg(call, parameter));
    return rules ? rules : dy_arg_error(call, parameter, "needs what check_rules() gives");
}

/* A row for which the condition is missing does not break it. */
static bool check_rule(dy_call *call, const dy_table *table, const dy_node *condition,
                       dy_rule_outcome *outcome) {
    dy_context *cx = call->cx;
    *outcome = (dy_rule_outcome){.text = dy_node_text(cx, condition)};
    dy_scope scope = dy_scope_open(cx);
    const dy_value *value = outcome->text ? dy_evaluate_in(call, table, condition) : NULL;
    if (!value)
        return false;
    const dy_column *holds = value->column;
    if (!holds || holds->type != DY_LOGICAL || (holds->length != table->rows && holds->length != 1))
        return dy_fail(cx, "the rule %s must be TRUE or FALSE for each row", outcome->text);
    for (size_t start = 0; start < holds->length; start += DY_BLOCK) {
        int32_t buffer[DY_BLOCK];
        size_t size = dy_block_size(start, holds->length);
        const int32_t *flags = dy_read_codes(holds, start, size, buffer);
        for (size_t i = 0; i < size; i++)
            outcome->broken += flags[i] == 0;
    }
    outcome->broken *= holds->length == table->rows ? 1 : table->rows;
    dy_scope_close(cx, scope);
    return true;
}

static const dy_node **all_conditions(dy_call *call, size_t *count) {
    const dy_rules *earlier = arg_rules(call, "rules");
    size_t known = earlier ? earlier->count : 0;
    *count = known + call->dot_count;
    const dy_node **conditions = dy_alloc(call->cx, *count, sizeof *conditions);
    if (dy_failed(call->cx) || !dy_refuse_named_dots(call))
        return NULL;
    for (size_t i = 0; i < *count; i++) {
        conditions[i] = i < known ? earlier->conditions[i] : call->dots[i - known].node;
        if (!conditions[i])
            return dy_fail_null(call->cx, "check_rules() needs its conditions written out");
    }
    return conditions;
}

static const dy_value *run_check_rules(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_table(call, "data");
    bool stops = dy_arg_flag(call, "stop");
    size_t count = 0, broken = 0;
    const dy_node **conditions = table ? all_conditions(call, &count) : NULL;
    for (size_t i = 0; conditions && i < count; i++) {
        dy_rule_outcome outcome;
        if (!check_rule(call, table, conditions[i], &outcome)) {
            if (i + call->dot_count < count) /* its place is in the line that made the rules */
                dy_unplace_error(cx);
            return NULL;
        }
        if (outcome.broken > 0)
            dy_warn(cx, "%s %s the rule %s", dy_counted(cx, outcome.broken, "row"),
                    outcome.broken == 1 ? "breaks" : "break", outcome.text);
        broken += outcome.broken > 0;
    }
    if (stops && broken > 0)
        return dy_fail_null(cx, "%s %s broken", dy_counted(cx, broken, "rule"),
                            broken == 1 ? "is" : "are");
    return dy_failed(cx) ? NULL : dy_value_of_rules(cx, conditions, count);
}

/* A rule whose column has gone is a finding, so that the others can still be seen. */
static const dy_rule_outcome *try_rules(dy_call *call, const dy_table *table,
                                        const dy_rules *rules) {
    dy_context *cx = call->cx;
    dy_rule_outcome *outcomes = dy_alloc(cx, rules->count, sizeof *outcomes);
    for (size_t i = 0; outcomes && i < rules->count; i++) {
        if (check_rule(call, table, rules->conditions[i], &outcomes[i]))
            continue;
        dy_error error = cx->error;
        if (error.status != DY_INVALID)
            return NULL;
        dy_clear_error(cx);
        outcomes[i].problem = dy_format(cx, "%s", error.message);
    }
    return dy_failed(cx) ? NULL : outcomes;
}

static const dy_selection *arg_key(dy_call *call, const char *parameter, const dy_table *table) {
    const dy_selection *key = table ? dy_arg_columns(call, parameter, table) : NULL;
    return key || dy_failed(call->cx) ? key : dy_guess_key(call->cx, table);
}

static const dy_value *run_inspect(dy_call *call) {
    const dy_table *table = dy_arg_table(call, "data");
    const dy_selection *key = arg_key(call, "id", table);
    const dy_rules *rules = key ? arg_rules(call, "rules") : NULL;
    const dy_rule_outcome *outcomes = rules ? try_rules(call, table, rules) : NULL;
    return dy_failed(call->cx)
               ? NULL
               : dy_inspect(call->cx, table, key, outcomes, rules ? rules->count : 0);
}

static const dy_value *run_guess_key(dy_call *call) {
    const dy_table *table = dy_arg_table(call, "data");
    const dy_selection *key = table ? dy_guess_key(call->cx, table) : NULL;
    const dy_table *keys = key ? dy_table_select(call->cx, table, key) : NULL;
    return keys ? dy_value_of_column(call->cx, dy_column_of_pool(call->cx, DY_TEXT, keys->names))
                : NULL;
}

static const dy_value *run_missing_pattern(dy_call *call) {
    const dy_table *table = dy_arg_table(call, "data");
    return table ? dy_value_of_column(call->cx, dy_missing_patterns(call->cx, table)) : NULL;
}

static const dy_value *run_compare(dy_call *call) {
    const dy_table *old = dy_arg_table(call, "old"), *new = dy_arg_table(call, "new");
    double tolerance = dy_arg_number(call, "tolerance");
    const dy_selection *key = arg_key(call, "by", old);
    if (dy_failed(call->cx))
        return NULL;
    if (!(tolerance >= 0))
        return dy_arg_error(call, "tolerance", "must be 0 or more");
    return dy_compare(call->cx, old, new, key, tolerance);
}

const dy_function dy_checking_functions[] = {
    {.name = "inspect",
     .parameters = "data, rules = NULL, id = NULL",
     .help = "Lists what looks wrong: repeats, undeclared and unlabelled codes, outliers, broken "
             "rules and more.",
     .example = "inspect(persons)",
     .run = run_inspect,
     .mode = DY_CALL_ONCE,
     .ignores_groups = true},
    {.name = "check_rules",
     .parameters = "data, ..., rules = NULL, stop = FALSE",
     .help = "Warns of each condition that a row breaks, or with stop fails; gives the rules, to "
             "check again.",
     .example = "check_rules(persons, age >= 0, age >= 15 | is.na(employed))",
     .run = run_check_rules,
     .mode = DY_CALL_ONCE,
     .verb = true,
     .silent = true,
     .ignores_groups = true},
    {.name = "guess_key",
     .parameters = "data",
     .help = "The names of the columns that seem meant to identify a row; perhaps none.",
     .example = "guess_key(persons)",
     .run = run_guess_key,
     .mode = DY_CALL_ONCE},
    {.name = "missing_pattern",
     .parameters = "data",
     .help = "Numbers each row's set of missing columns, from 1 for the commonest; 0 where none "
             "is missing without a reason.",
     .example = "qtab(missing_pattern(wlddev))",
     .run = run_missing_pattern,
     .mode = DY_CALL_ONCE,
     .ignores_groups = true},
    {.name = "compare_tables",
     .parameters = "old, new, by = NULL, tolerance = 0",
     .help = "Lists the rows, columns, types, labels and cells that differ, pairing rows by a key.",
     .example = "compare_tables(persons, fmutate(persons, age = pmin(age, 60)))",
     .run = run_compare,
     .mode = DY_CALL_ONCE,
     .two_tables = true,
     .ignores_groups = true},
    {0},
};
