/* Every type of pane. registry.c has the keys that open them. */
#ifndef UI_REGISTRY_H
#define UI_REGISTRY_H

#include "ui/pane.h"

/* The explorer opens this at the bottom of every table's stack; for a list, it opens the tree. */
extern const ui_pane_type ui_table_pane __attribute__((weak));
extern const ui_pane_type ui_record_pane __attribute__((weak));
extern const ui_pane_type ui_chart_pane __attribute__((weak));
/* Also opened when there is no table, so its pane->table may be NULL. */
extern const ui_pane_type ui_browser_pane __attribute__((weak));
extern const ui_pane_type ui_namlab_pane __attribute__((weak));
extern const ui_pane_type ui_descr_pane __attribute__((weak));
extern const ui_pane_type ui_qsu_pane __attribute__((weak));
extern const ui_pane_type ui_qtab_pane __attribute__((weak));
extern const ui_pane_type ui_result_pane __attribute__((weak));
extern const ui_pane_type ui_correlation_pane __attribute__((weak));
extern const ui_pane_type ui_overview_pane __attribute__((weak));
extern const ui_pane_type ui_psmat_pane __attribute__((weak));
extern const ui_pane_type ui_autocorrelation_pane __attribute__((weak));
extern const ui_pane_type ui_tree_pane __attribute__((weak));
extern const ui_pane_type ui_help_pane, ui_history_pane, ui_messages_pane;

extern const ui_pane_type ui_filter_wizard __attribute__((weak));
extern const ui_pane_type ui_new_column_wizard __attribute__((weak));
extern const ui_pane_type ui_export_wizard __attribute__((weak));
extern const ui_pane_type ui_reopen_wizard __attribute__((weak));
extern const ui_pane_type ui_aggregate_wizard __attribute__((weak));
extern const ui_pane_type ui_join_wizard __attribute__((weak));
extern const ui_pane_type ui_pivot_wizard __attribute__((weak));
extern const ui_pane_type ui_index_wizard __attribute__((weak));

/* Every type above; NULL past the last. */
const ui_pane_type *ui_pane_type_at(size_t position);
/* The actions that open panes. They work in every pane that is not a form. */
const ui_action *ui_opening_actions(void);

#endif
