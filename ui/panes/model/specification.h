/* What the model pane's form asks for, and the line of the language that fits it. */
#ifndef UI_PANES_MODEL_SPECIFICATION_H
#define UI_PANES_MODEL_SPECIFICATION_H

#include "ui/pane.h"

enum {
    UI_MODEL_OUTCOME,
    UI_MODEL_KIND,
    UI_MODEL_ERRORS,
    UI_MODEL_REGRESSORS,
    UI_MODEL_MORE,
    UI_MODEL_CATEGORIES,
    UI_MODEL_REFERENCE,
    UI_MODEL_EFFECTS,
    UI_MODEL_CLUSTERS,
    UI_MODEL_FIELDS,
};

/* What the form does not hold. Both are retained. */
typedef struct {
    /* The chosen references: a table of one row, with the value for each column that has one. */
    const dy_table *references;
    const dy_column *outcomes; /* the two values of an outcome that has only two; or NULL */
} ui_model_choices;

/* Whether that regressor enters as a category. */
bool ui_model_is_category(const ui_pane *pane, const char *name);
/* A value as its category is called: by its label, if it has one. */
const char *ui_model_level(dy_context *cx, const dy_column *column, size_t row);
/* A call of feols() or feglm(), or of svyglm() on a table with a survey design. */
const char *ui_model_code(dy_context *cx, const ui_pane *pane, const ui_model_choices *choices);

#endif
