/* What the summaries share that become estimates under a survey design. */
#ifndef UI_PANES_SUMMARY_ESTIMATES_H
#define UI_PANES_SUMMARY_ESTIMATES_H

#include "ui/panes/report_pane.h"
#include "ui/roles/estimates.h"

/* The first member of such a pane's struct. */
typedef struct {
    ui_report_pane report;
    ui_estimator estimator;
} ui_estimate_pane;

/* Whether the table has a design, and the user has not asked for mere weighted figures. */
bool ui_wants_estimates(const ui_pane *pane);

void ui_ask_estimator(ui_session *ui, ui_pane *pane);
bool ui_pane_has_design(const ui_session *ui, const ui_pane *pane);

#define UI_ESTIMATOR_ACTION                                                                        \
    {                                                                                              \
        '#', "estimator", "estimate", "With a survey design, choose what is estimated",            \
            ui_ask_estimator, ui_pane_has_design                                                   \
    }

#endif
