/* What a function's binding sees: its matched arguments, evaluated when first asked for.
 *
 * A getter that fails sets an error that names the argument and its place, and returns zero or
 * NULL. As the first error stays, a binding fetches all its options and then checks dy_failed once.
 * A parameter that was not given, or that the signature in use lacks, has its default or NULL. */
#ifndef DY_LANG_ARGUMENTS_CALL_H
#define DY_LANG_ARGUMENTS_CALL_H

#include "core/group/groups.h"
#include "core/lang/eval/function.h"
#include "core/lang/eval/workspace.h"

/* Where names are looked up: in `data`, then in the enclosing frames, then in the workspace. */
typedef struct dy_frame {
    dy_workspace *workspace;
    const dy_table *data;    /* NULL outside a verb */
    const dy_node *code;     /* that gave `data`, where it means the same at the prompt; or NULL */
    const dy_groups *groups; /* inside a grouped verb; else NULL */
    const struct dy_frame *parent;
    /* It is a function's or a block's, whose workspace's own names hide those of columns. */
    bool has_locals;
    bool in_function; /* its groups are no verb's, but those that a user's function is applied to */
    bool alone;   /* `data` is the rows of one group, which are evaluated apart from the others */
    size_t group; /* which one that is, from 0 */
} dy_frame;

typedef struct {
    const char *name;      /* as the caller wrote it, or NULL */
    const char *parameter; /* that it was matched to; NULL when it went to `...` */
    const dy_node *node;   /* NULL when a value was passed by dy_apply */
    const dy_value *value; /* NULL until evaluated */
} dy_argument;

struct dy_call {
    dy_context *cx;
    const dy_function *function;
    const dy_frame *frame;
    const dy_node *signature;
    dy_argument *arguments; /* all that were given, in order */
    size_t count;
    dy_argument *dots; /* those that went to `...`, in order */
    size_t dot_count;
    /* References that keep arguments alive, whatever scopes a binding opens. */
    dy_buffer *evaluated;
};

const dy_value *dy_evaluate(dy_context *cx, const dy_frame *frame, const dy_node *node);
/* With the table's columns in reach, and without groups. */
const dy_value *dy_evaluate_in(const dy_call *call, const dy_table *data, const dy_node *node);
/* An argument's value, such as that of call->dots[i]. */
const dy_value *dy_argument_value(dy_call *call, dy_argument *argument);

/* Calls a function with arguments that have a `value` and perhaps a `name`. With `groups`, it runs
 * as inside a grouped verb, so a statistic gives a value that is per_group. */
const dy_value *dy_apply(const dy_call *call, const dy_function *function, const dy_groups *groups,
                         const dy_argument *arguments, size_t count);
/* function(column, extra...), which must give one value for each group; one in all for NULL. */
const dy_column *dy_apply_by_group(const dy_call *call, const dy_function *function,
                                   const dy_column *column, const dy_groups *groups,
                                   const dy_argument *extra, size_t extra_count);

/* The column that an argument, such as call->dots[i], gives; anything else is an error. */
const dy_column *dy_argument_column(dy_call *call, dy_argument *argument);

/* For a function whose `...` gives names no meaning: false, with an error, if one has a name. */
bool dy_refuse_named_dots(const dy_call *call);
/* After a call with set = TRUE has given its value: gives that to the name of its first argument.
 */
bool dy_set_if_asked(dy_call *call, const dy_value *value);

/* Whether the signature in use has it. */
bool dy_has_parameter(const dy_call *call, const char *parameter);
/* Whether the caller gave it, and not as NULL. */
bool dy_arg_given(dy_call *call, const char *parameter);
/* Unevaluated; NULL when it was not given as code. */
const dy_node *dy_arg_node(dy_call *call, const char *parameter);
/* A name for it in results and reports: the name that was typed, or else `fallback`. */
const char *dy_arg_name(dy_call *call, const char *parameter, const char *fallback);
/* The weights as they were typed, without quotes or tilde; NULL when the call has none. */
const char *dy_arg_weight_text(dy_call *call);
/* Sets "`parameter` of function(): ..." at the argument's place. Returns NULL. */
void *dy_arg_error(dy_call *call, const char *parameter, const char *format, ...) DY_PRINTF(3, 4);

/* NULL only on failure; R's NULL is a value of kind DY_VALUE_NULL. */
const dy_value *dy_arg(dy_call *call, const char *parameter);
/* The getters of pointers give NULL, without an error, for a NULL whose parameter has a default. */
const dy_table *dy_arg_table(dy_call *call, const char *parameter);
/* Inside a grouped verb, a value per group is spread over the rows. */
const dy_column *dy_arg_column(dy_call *call, const char *parameter);
const char *dy_arg_string(dy_call *call, const char *parameter);
/* For a parameter that takes a word or something else: the string, or NULL if it is not text. */
const char *dy_arg_word(dy_call *call, const char *parameter);
/* Whether it is given as `word`; any other string is an error. */
bool dy_arg_is_word(dy_call *call, const char *parameter, const char *word);
/* A function, or its name as a string. */
const dy_function *dy_arg_function(dy_call *call, const char *parameter);
bool dy_arg_flag(dy_call *call, const char *parameter);
double dy_arg_number(dy_call *call, const char *parameter);
int64_t dy_arg_integer(dy_call *call, const char *parameter, int64_t low, int64_t high);
/* The position of a string among those of the default c(...); 0 when not given. */
int dy_arg_choice(dy_call *call, const char *parameter);
/* Any number of them; count is 0 for NULL. */
const double *dy_arg_numbers(dy_call *call, const char *parameter, size_t *count);
const char *const *dy_arg_strings(dy_call *call, const char *parameter, size_t *count);
/* The items of list(...), such as FUN.args, as arguments for dy_apply. */
const dy_argument *dy_arg_list(dy_call *call, const char *parameter, size_t *count);

/* The evaluated `...` for dy_apply, from position 1 on: the first place is for the data, and one
 * more at the end is free. They may use the columns of `data`, which is optional. */
dy_argument *dy_arg_forwarded(dy_call *call, const dy_table *data);

/* A column of `rows` values, such as weights or times, or NULL. With `data`, which is optional, it
 * may also be a column's bare or quoted name, an expression of columns, or a formula (~ POP / 1e6).
 * *position, if asked for, is that of the column in `data`, or DY_NO_COLUMN. */
const dy_column *dy_arg_variable(dy_call *call, const char *parameter, const dy_table *data,
                                 size_t rows, size_t *position);
/* The groups of `rows` rows: from a column, a list of columns or a table; when the argument is not
 * given, those of the enclosing grouped verb (call->frame->groups itself), or NULL. */
const dy_groups *dy_arg_groups(dy_call *call, const char *parameter, size_t rows);
/* The same in another order than the `sort` setting's. */
const dy_groups *dy_arg_ordered_groups(dy_call *call, const char *parameter, size_t rows,
                                       dy_group_order order);

/* A result with a value for each of the argument's, whose names and panel index it keeps. */
const dy_value *dy_result_like(dy_call *call, const char *parameter, const dy_column *column);
/* A result with a value for each row. It keeps the panel index of an argument or of the enclosing
 * verb, so that its lags stay within units. The evaluator does this for all but DY_CALL_ONCE. */
const dy_value *dy_result_by_row(dy_call *call, const dy_column *column);

static inline const dy_settings *dy_call_settings(const dy_call *call) {
    return &call->frame->workspace->settings;
}

/* The enclosing verb's groups, unless so many values come from elsewhere, as constants do. */
static inline const dy_groups *dy_verb_groups(const dy_call *call, size_t rows) {
    const dy_groups *groups = call->frame->groups;
    return groups && groups->rows == rows ? groups : NULL;
}

static inline dy_group_order dy_call_group_order(const dy_call *call) {
    return dy_call_settings(call)->sort ? DY_GROUPS_SORTED : DY_GROUPS_FIRST_SEEN;
}

#endif
