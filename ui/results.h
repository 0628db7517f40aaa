/* What the explorer can do with each type of result. Any result can be shown, searched, copied and
 * exported; one that offers more has a row in results.c, and nothing else in ui/ asks for its type.
 */
#ifndef UI_RESULTS_H
#define UI_RESULTS_H

#include "core/summary/behind.h"
#include "core/table/result.h"
#include "ui/pane.h"

/* All but the type are optional. The functions are those of the result's folder in core/. */
typedef struct {
    const dy_result_type *type;
    const ui_pane_type *pane; /* whose `show` is tried before that of the result pane */

    dy_rows_behind rows_behind;              /* for Enter; the type must be DY_RESULT_OF_ROWS */
    bool (*has_rows)(const dy_value *value); /* if only some values of the type lead to rows */
    dy_cell_levels cell_levels;              /* for the line under the pane */

    /* For the export form: a table of what the screen has, where that is not the tidy form. */
    const dy_table *(*as_shown)(dy_context *cx, const dy_value *value, size_t page);
    const char *layouts; /* with it, the two as that form's choices */
    bool for_people; /* a format that can hold its layout gets that first, and not the tidy form */
    bool follows_design; /* always, if its table has a survey design */
} ui_result_kind;

/* Never NULL: any other value, and NULL, get a row that offers nothing. */
const ui_result_kind *ui_result_kind_of(const dy_value *value);

#endif
