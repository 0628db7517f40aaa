/* The function table. It yields argument matching, defaults, completion, help and the reference. */
#ifndef DY_LANG_EVAL_FUNCTION_H
#define DY_LANG_EVAL_FUNCTION_H

#include "core/table/value.h"

typedef struct dy_call dy_call;

/* How a function behaves inside a grouped verb. */
typedef enum {
    /* It knows nothing of groups: given columns, it is called once for each group. */
    DY_CALL_EACH_GROUP,
    /* It is called once and honours call->frame->groups itself. */
    DY_CALL_WITH_GROUPS,
    /* Each value of its result depends only on the same row of its arguments: it is called once,
     * after values per group are spread over the rows if the two are mixed. */
    DY_CALL_BY_ROW,
    /* Groups mean nothing to it, as to a verb, which evaluates its arguments itself. */
    DY_CALL_ONCE,
} dy_call_mode;

typedef struct dy_function {
    const char *name;
    const char *aliases; /* other names, split by spaces; may be NULL */
    /* The parameters as R writes them: "x, g = NULL, how = c(\"left\", \"right\"), ...".
     * Defaults are taken from here. The default `option` means the setting of the same name. */
    const char *parameters;
    /* Optional: the parameters when the first argument is a table, or a grouped table. */
    const char *table_parameters, *grouped_parameters;
    /* Optional, and preferred to those: when it is an indexed table, or a column of one. */
    const char *indexed_parameters, *series_parameters;
    const char *help;    /* one sentence */
    const char *example; /* a line that runs on the sample data, as a test checks */
    const dy_value *(*run)(dy_call *call);
    int variant; /* tells apart functions that share `run` */
    dy_call_mode mode;
    /* Optional, where the arguments decide: the mode of one call inside a grouped verb. */
    dy_call_mode (*mode_of)(dy_call *call);
    bool silent; /* called for its effect, so its value is not shown */
    bool prints; /* its value is shown even from inside a loop or a block */
    /* At the prompt, the current table is piped into a call that has no first argument or starts
     * with a formula. A verb gets it whatever comes first; a standalone function never does. */
    bool verb, standalone;
    bool two_tables; /* so that one alone is the second, as in join(other) */
    /* In a grouped verb, factor() and its kin run once, with levels from all groups. That shows
     * only to a function that reads levels, such as as.integer(): the two then run for each group.
     */
    bool makes_levels, reads_levels;
    /* These tell a grouped verb where code makes a table out of its rows: see plan.c. */
    bool joins_values;    /* its result is as long as its arguments together, as c()'s is */
    bool gathers_columns; /* into a table or a list, as data.frame() does */
    bool divides_rows;    /* into parts or cells, so that each group has a result of its own */
    bool keeps_table;     /* given a table it gives one, though it is no verb */
    bool keeps_cells;     /* it works on a cross-tab cell by cell, as arithmetic does */
    bool opens_table;     /* it gives the value of code among a table's columns, as with() does */
    bool groups_itself;   /* it divides its first argument by groups of its own, as BY() does */
    bool fixed_options;   /* an option cannot differ by group; `groups` implies this */
    bool draws;           /* at random, so that each group has its own result for any arguments */
    bool gives_list;      /* so that code which uses its result needs the rows of one group */
    bool takes_part;      /* of its first argument, which may have names or items for each group */
    bool on_cells;        /* a cross-tab as its first argument means the cells */
    /* It can look across a table's groups, or a panel's units. The reference says so, and
     * tests/unit/parts_test.c holds every other function to its answers on the parts. */
    bool ignores_groups, ignores_units;

    /* What some parameters are for. Each is optional. */
    /* The verb's groups stand in for this one, so positional arguments pass over it. That makes a
     * statistic's second argument its weights. */
    const char *groups;
    const char *sweep;  /* unless this one is given, the result is one value for each group */
    const char *levels; /* with makes_levels: the second, whose values fix the levels */
    const char *breaks; /* the same, for one that does so only with two values or more */
    /* These three are lists of names, split by spaces. */
    const char *searched; /* their values are looked up, and not paired with rows */
    const char *inert;    /* they are accepted so that R's scripts run, and change no answer */
    const char *refused;  /* R's function has them, and `...` must not take them for data */

    /* Of a derived function: a line of code over its parameters, or the name of the function that
     * it passes its arguments to. */
    const char *definition;
    const struct dy_node *code; /* of a function that the user wrote, which is in no table */
} dy_function;

typedef struct {
    const char *title;
    const dy_function *functions; /* ends with an entry without a name */
} dy_topic;

const dy_topic *dy_topics(size_t *count);
/* By name or alias; NULL when there is none. */
const dy_function *dy_function_find(const char *name);
/* The same, but sets an error that offers the nearest name. */
const dy_function *dy_function_require(dy_context *cx, const char *name);

/* All that choosing a function's parameters needs to know of its first argument. */
typedef struct {
    bool table, grouped;
    bool indexed; /* a table with a panel index, or a column of one */
} dy_description;

dy_description dy_describe_argument(const dy_value *value);
const char *dy_parameters_for(const dy_function *function, dy_description first);

/* Whether a list such as `aliases` or `searched` has the word. Either may be NULL. */
bool dy_has_word(const char *words, const char *word);
/* These walk along a function's `aliases` or `parameters`: each gives the next name and moves *rest
 * past it. At the end, data is NULL. */
dy_text dy_next_alias(const char **rest);
dy_text dy_next_parameter(const char **rest);
/* Whether it is among the function's `parameters`. */
bool dy_function_takes(const dy_function *function, const char *parameter);

#endif
