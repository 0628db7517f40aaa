/* What the files of the topic "panel" share. */
#ifndef DY_LANG_FUNCTIONS_PANELS_PANEL_H
#define DY_LANG_FUNCTIONS_PANELS_PANEL_H

#include "core/lang/arguments/panel.h"

typedef struct {
    const dy_table *variables; /* a lone column is a table of one */
    const dy_index *index;
} dy_panel_data;

/* `x` with its `g` or `by`, `t` and `cols`. The variables are without the identifiers. */
bool dy_arg_panel_data(dy_call *call, dy_panel_data *data);

enum { DY_RUN_ACF, DY_RUN_PACF, DY_RUN_CCF };
const dy_value *dy_run_autocorrelation(dy_call *call);
const dy_value *dy_run_varying(dy_call *call);

#endif
