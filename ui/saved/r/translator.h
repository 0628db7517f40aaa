/* What the two files that translate a step share. */
#ifndef UI_SAVED_R_TRANSLATOR_H
#define UI_SAVED_R_TRANSLATOR_H

#include "ui/saved/r/functions.h"
#include "ui/saved/r/translate.h"

/* What is known of the values that a function of the user's is given. */
typedef struct {
    unsigned facts;
    bool hides_columns; /* in R it does not see those of the verb that it is written in */
} giving;

/* A function whose body is being translated. */
typedef struct enclosure {
    const dy_node *code;
    unsigned facts; /* of each parameter */
    bool hides_columns;
    const struct enclosure *outer;
} enclosure;

typedef struct {
    dy_context *cx;
    const ui_r_step *step;
    const char *prefix;
    ui_r_translation *result;
    dy_buffer *tables; /* of const dy_table *: those whose columns a name may stand for */
    unsigned earlier;  /* the roles that earlier statements of the step gave to tables */
    bool has_fast;     /* in the statement, under groups */
    const char *needs_split;
    bool loses_design;       /* in some statement so far */
    giving beside;           /* from the arguments before the one that is being translated */
    const enclosure *within; /* or NULL */
    size_t followed;         /* how many bodies of functions have been checked for a call */
} translator;

typedef struct {
    const char *code; /* NULL only if the translation has stopped */
    unsigned facts;
} piece;

static inline void object(translator *self, const char *obstacle) {
    if (!self->result->obstacle)
        self->result->obstacle = obstacle;
}

static inline bool has_stopped(const translator *self) {
    return self->result->obstacle || dy_failed(self->cx);
}

/* Names and calls: translate.c. `roles` are those of the table inside whose verb the code stands.
 */

piece ui_r_translate(translator *self, const dy_node *node, unsigned roles);
/* NULL after an objection. */
const ui_r_function *ui_r_use_function(translator *self, const char *name, unsigned facts);
/* Adds those of the step's columns of that name, and says whether there is one. */
bool ui_r_add_column_facts(translator *self, const char *name, unsigned *facts);
/* For a column that the code does not name: UI_R_LABELS if any of the step's has labels. */
unsigned ui_r_hidden_labels(const translator *self);

/* Assignments, indexes, pipes, loops and the user's functions: syntax.c */

/* The node's text round the code of its children. */
const char *ui_r_splice(translator *self, const dy_node *node, const piece *children);
piece ui_r_translate_assignment(translator *self, const dy_node *node, unsigned roles);
piece ui_r_translate_form(translator *self, const dy_node *node, unsigned roles);
bool ui_r_is_parameter(const translator *self, const char *name);
bool ui_r_is_own_call(const translator *self, const dy_node *call);
piece ui_r_translate_own_call(translator *self, const dy_node *call, const piece *arguments,
                              unsigned given, unsigned roles);
/* Checks the body of the function of that name for such arguments, and gives its result's facts. */
unsigned ui_r_follow_function(translator *self, const char *name, giving given, unsigned roles);
/* Objects where R reads a call otherwise. Gives the facts of the columns that an index picks. */
unsigned ui_r_check_call_syntax(translator *self, const dy_node *call, const piece *arguments);
void ui_r_check_package(translator *self, const dy_node *node);
/* For what the tree does not show: which pipes were typed, and where lines end. */
void ui_r_check_tokens(translator *self, const dy_node *statement);

#endif
