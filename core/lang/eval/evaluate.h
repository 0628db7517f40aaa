/* The evaluator's parts, for each other and for the few bindings that look inside expressions. */
#ifndef DY_LANG_EVAL_EVALUATE_H
#define DY_LANG_EVAL_EVALUATE_H

#include "core/lang/arguments/call.h"

/* Matching: matching.c */

/* A call whose arguments are matched to the function's parameters as R does it: by name, by the
 * start of a name, then by position. It evaluates nothing. The scope holds it. */
dy_call *dy_call_matched(dy_context *cx, const dy_frame *frame, const dy_function *function,
                         const dy_argument *arguments, size_t count, dy_description first);
/* The same, after evaluating the first argument if the function's parameters depend on it. */
dy_call *dy_call_new(dy_context *cx, const dy_frame *frame, const dy_function *function,
                     const dy_argument *arguments, size_t count);
dy_call *dy_call_of_node(dy_context *cx, const dy_frame *frame, const dy_function *function,
                         const dy_node *node);
/* The same call in another frame, with these values for its arguments. */
dy_call *dy_call_with_values(const dy_call *call, const dy_frame *frame,
                             const dy_value *const *values);
/* NULL when there is no such argument. */
dy_argument *dy_find_argument(const dy_call *call, const char *parameter);
/* The parameter's entry in the signature: tagged if it has a default. */
const dy_node *dy_find_parameter(const dy_call *call, const char *parameter);
/* Sets the error for a named argument, and offers the nearest parameter. Returns NULL. */
void *dy_unknown_argument(const dy_call *call, const dy_argument *argument);
/* After a failure at a named argument that went to `...`: says so if it looks like a parameter. */
void dy_blame_misspelling(const dy_call *call);
/* Makes the block live as long as the call. NULL, from a failure, gives false. */
bool dy_call_keep(const dy_call *call, const void *block);
/* The children of a call, as arguments that are not yet evaluated. */
dy_argument *dy_node_arguments(dy_context *cx, const dy_node *node);

/* Names: names.c */

/* The innermost table in reach that has this column, or NULL. */
const dy_table *dy_frame_table_with(const dy_frame *frame, const char *name);
/* Whether a column or a value of the workspace goes by this name. */
bool dy_frame_knows(const dy_frame *frame, const char *name);
/* A column of a panel. The index may be NULL, and a NULL column gives NULL. */
const dy_value *dy_indexed_value(dy_context *cx, const dy_column *column, const dy_index *index);
/* A table's column as its name gives it: with the table's panel index. */
const dy_value *dy_column_value(dy_context *cx, const dy_table *table, size_t position);
/* Sets the error for a name that stands for no data, and offers the nearest. Returns NULL. */
void *dy_unknown_name(dy_context *cx, const dy_frame *frame, const dy_node *name);
/* The column that a value is, or an error that names the code that gave it. */
const dy_column *dy_require_column(dy_context *cx, const dy_frame *frame, const dy_value *value,
                                   const dy_node *node);
const dy_value *dy_evaluate_name(dy_context *cx, const dy_frame *frame, const dy_node *node);
/* The function that a call or a name means: the user's own, or else the table's. NULL for none. */
const dy_function *dy_function_in_reach(const dy_frame *frame, const dy_node *node);
/* The same, but none is an error, and the scope holds the function. */
const dy_function *dy_require_function(dy_context *cx, const dy_frame *frame, const dy_node *node);
const dy_function *dy_function_named(dy_context *cx, const dy_frame *frame, const char *name);
/* The function that a name, a string or a value stands for. */
const dy_function *dy_argument_function(dy_call *call, dy_argument *argument);

/* The parts of tables and lists: members.c */

/* A column of a table or an item of a list, by its position. */
const dy_value *dy_member_at(dy_context *cx, const dy_value *owner, size_t position);
/* DY_NO_COLUMN when it has none of that name. */
size_t dy_member_position(const dy_value *owner, const char *name);
/* What owner$name gives. If there is none, the error offers the nearest name. */
const dy_value *dy_member(dy_context *cx, const dy_value *owner, const char *name);
const dy_value *dy_evaluate_member(dy_context *cx, const dy_frame *frame, const dy_node *node);

/* Assignment: assign.c */

/* Gives the value on its right. */
const dy_value *dy_evaluate_assignment(dy_context *cx, const dy_frame *frame, const dy_node *node);
/* Gives a name its value, as `<-` does. */
bool dy_assign_name(dy_context *cx, const dy_frame *frame, const char *name, const dy_value *value);
/* The same for a name, or for a part of one, such as x$a. */
bool dy_assign(dy_context *cx, const dy_frame *frame, const dy_node *target, const dy_value *value);
/* For a function that in R changes its argument in place: gives the value to the name in that
 * argument, in whichever workspace has it. Code that is no name, and NULL, have nothing to change.
 */
bool dy_rebind(dy_call *call, const dy_node *target, const dy_value *value);

/* Blocks, conditions and loops: control.c */

const dy_value *dy_evaluate_form(dy_context *cx, const dy_frame *frame, const dy_node *node);

/* What a function does before each statement or condition of its body. False is a failure. */
typedef struct {
    bool (*prepare)(void *job, const dy_node *code);
    void *job;
} dy_preparation;

/* The same for a function's body, in which return() has a meaning. */
const dy_value *dy_evaluate_body(dy_context *cx, const dy_frame *frame, const dy_node *body,
                                 dy_preparation before);

/* The user's functions: closure.c */

/* The value of `function(...) ...`. The name, which it is being assigned to, may be NULL. */
const dy_value *dy_make_function(dy_context *cx, const dy_frame *frame, const dy_node *code,
                                 const char *name);

/* Statements for all groups at once: straight.c */

/* Runs a block or a function's body in a frame that has groups and locals. NULL, without an error,
 * when that cannot be done, so that each group must run it alone. */
const dy_value *dy_evaluate_straight(dy_context *cx, const dy_frame *frame, const dy_node *code);

/* What code inside a grouped verb depends on: dependence.c */

/* Whether code depends on the verb's rows. If not, as nrow(households) does not, groups mean
 * nothing to it. */
bool dy_reads_rows(const dy_frame *frame, const dy_node *node);
/* Whether it names a column or a value, which tells data from a constant that is as long. */
bool dy_names_data(const dy_frame *frame, const dy_node *node);
/* Whether any part of it is a call such as factor(x), whose levels come from the rows. */
bool dy_makes_levels(const dy_frame *frame, const dy_node *node);
/* NULL for a node that is no call of a function in the table, and for NULL. */
const dy_function *dy_function_called(const dy_node *node);
/* The same, but a function of the user's comes before the table's. */
const dy_function *dy_function_at(const dy_frame *frame, const dy_node *node);

/* All groups at once, or one by one: plan.c */

/* Whether the frame has groups that code could be evaluated on one by one. */
bool dy_can_part(const dy_frame *frame);
/* Whether a call, with all the code inside it, must be evaluated on each group's rows alone. The
 * first asks before its arguments are matched, and the second after. */
bool dy_needs_own_rows(const dy_frame *frame, const dy_node *node);
bool dy_has_varying_option(const dy_call *call);
/* How any other call runs. It may evaluate arguments, and leaves a failure in the context. */
dy_call_mode dy_plan_call(dy_call *call);

/* An operand of nested arithmetic, which is planned before it has values. */
typedef struct {
    const dy_value *model; /* a table, or a value that is by row or by group as the operand is */
    size_t length;
} dy_operand_outline;

/* Whether such operands can meet only group by group. */
bool dy_pairs_by_group(const dy_groups *groups, const dy_operand_outline *operands, size_t count);

/* Inside a grouped verb: grouped.c */

/* Evaluates a call on each group's rows alone. */
const dy_value *dy_evaluate_each_group(dy_context *cx, const dy_frame *frame, const dy_node *node);
/* Runs a call as dy_plan_call says. */
const dy_value *dy_run_grouped(dy_call *call);
/* Runs it once for each group, on that group's part of every argument that has one. */
const dy_value *dy_run_each_group(dy_call *call);
/* The same for a function that pairs its arguments row by row, after dy_pad_picked. */
const dy_value *dy_pair_each_group(dy_call *call);
/* Whether an evaluated argument differs from group to group. */
bool dy_argument_varies(const dy_call *call, const dy_argument *argument);
/* One group's share of a value; all of it if it has no values by row or by group. */
const dy_value *dy_group_part(dy_context *cx, const dy_value *value, const dy_groups *groups,
                              const dy_group_members *members, size_t group);
/* A column by row as a value with several for each group, one group after another. */
const dy_value *dy_group_by_group(dy_context *cx, const dy_column *column, const dy_groups *groups);
/* Several values from code that reads no rows, as c(0.1, 0.9) gives, are those of every group. Any
 * other value stays as it is. */
const dy_value *dy_share_with_groups(dy_context *cx, const dy_frame *frame, const dy_node *node,
                                     const dy_value *value);
/* A column value by row: one that is per group is spread over the frame's rows. */
const dy_column *dy_spread(dy_context *cx, const dy_frame *frame, const dy_value *value);

/* Values picked from the rows, such as a base period's: picked.c */

/* If code picked at most one value from each group, as fsubset(x, year == 2000) may: one for every
 * group, missing where there was none. Any other value as it is. */
const dy_value *dy_pad_picked(dy_context *cx, const dy_frame *frame, const dy_value *value);
/* Likewise in a panel without groups: whether it holds one value each for several of the units. */
bool dy_is_picked_by_unit(const dy_frame *frame, const dy_value *value);
/* Such a value with each unit's in all of that unit's rows. */
const dy_value *dy_spread_by_unit(dy_context *cx, const dy_frame *frame, const dy_value *value);

#endif
