/* What R makes of each of descry's functions. A function that has no row here is taken not to run
 * in R, so a new one is safe before anyone has thought of the R script. */
#ifndef UI_SAVED_R_FUNCTIONS_H
#define UI_SAVED_R_FUNCTIONS_H

#include <stdbool.h>
#include <stddef.h>

/* What is known of an argument. docs/differences.md says where each makes R answer otherwise. */
typedef enum {
    /* Of a column that goes into it. */
    UI_R_LABELS = 1 << 0, /* value labels or declared missing codes */
    UI_R_DATES = 1 << 1,
    UI_R_FACTOR = 1 << 2,
    UI_R_TEXT = 1 << 3,
    UI_R_FRACTIONS = 1 << 4,
    UI_R_ODD_NAME = 1 << 5, /* it needs backticks */
    UI_R_UNINDEXED =
        1 << 6, /* it came from an indexed table, through a call that drops the index */
    /* Of a table. These four hold for all the arguments of a verb that is given it. */
    UI_R_GROUPS = 1 << 7,
    UI_R_INDEX = 1 << 8,
    UI_R_CALENDAR = 1 << 9, /* the index steps by dates, or by more than 1 */
    UI_R_ONE_ROW = 1 << 10,
    UI_R_TABLE = 1 << 11, /* any table without groups */
    UI_R_TABLE_LABELS = 1 << 12,
    /* A summary or a model, which in R is an object of its own and not a table. */
    UI_R_RESULT = 1 << 13,
    /* Of the call itself: it has groups but no time, and the groups' rows may be interleaved. */
    UI_R_UNTIMED = 1 << 14,
    /* Of a table: it has a survey design; and R has not got that, or would lose it here. */
    UI_R_DESIGN = 1 << 15,
    UI_R_LOST_DESIGN = 1 << 16,
} ui_r_fact;

enum {
    UI_R_OF_COLUMNS = UI_R_GROUPS - 1,
    UI_R_ROLES = UI_R_GROUPS | UI_R_INDEX | UI_R_CALENDAR | UI_R_ONE_ROW,
};

typedef struct {
    const char *names; /* every spelling that the row is for, split by spaces */
    /* At most one of these three. With none, collapse or R itself has the function. */
    const char *package;
    const char *definition; /* R code that gives the function */
    bool absent;            /* R has none */

    unsigned differs_on; /* the facts with which R fails, or gives another answer */
    const char *lacks;   /* the parameters that R does not honour, split by spaces; optional */
    /* A call's value has the facts of its arguments, without `drops` and with `adds`. */
    unsigned drops, adds;
    bool takes_results;
    bool of_survey; /* its definition calls .survey(), and its columns must be given by formulas */
    /* In a grouped verb, collapse runs an expression once if it has a `fast` function, and else for
     * each group. So a function that `needs_split` is wrong in the company of a fast one. */
    bool fast, needs_split;
} ui_r_function;

/* Whether a table's design, and the row names that lead to it, outlast the function in R. */
bool ui_r_keeps_design(const char *name);
/* NULL when there is no row. */
const ui_r_function *ui_r_function_named(const char *name);
/* Whether the word is in a list such as `names`, which may be NULL. */
bool ui_r_lists(const char *words, const char *word);

#endif
