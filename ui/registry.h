/* Every type of pane. registry.c has the keys that open them. */
#ifndef UI_REGISTRY_H
#define UI_REGISTRY_H

#include "ui/pane.h"

/* At the bottom of a stack is the table pane; for a list, the tree; with no table, the browser. */
extern const ui_pane_type ui_table_pane, ui_tree_pane, ui_browser_pane;
extern const ui_pane_type ui_record_pane, ui_chart_pane;
extern const ui_pane_type ui_namlab_pane, ui_descr_pane, ui_qsu_pane, ui_qtab_pane;
extern const ui_pane_type ui_correlation_pane, ui_model_pane, ui_result_pane;
extern const ui_pane_type ui_overview_pane, ui_psmat_pane, ui_autocorrelation_pane;
extern const ui_pane_type ui_banner_pane, ui_contents_pane, ui_transitions_pane;
extern const ui_pane_type ui_labels_pane, ui_inspect_pane;
extern const ui_pane_type ui_help_pane, ui_history_pane, ui_messages_pane;

extern const ui_pane_type ui_filter_wizard, ui_new_column_wizard, ui_aggregate_wizard;
extern const ui_pane_type ui_join_wizard, ui_pivot_wizard, ui_index_wizard;
extern const ui_pane_type ui_design_wizard, ui_raking_wizard;
extern const ui_pane_type ui_declare_wizard, ui_recode_wizard, ui_score_wizard;
extern const ui_pane_type ui_append_wizard, ui_compare_wizard;
extern const ui_pane_type ui_export_wizard, ui_reopen_wizard, ui_part_wizard;

/* Asks for a title, and adds what the pane shows to the report. */
void ui_add_to_report(ui_session *ui, ui_pane *pane);

/* Asks where to save the steps as a script, and quits once that has worked. */
void ui_save_and_quit(ui_session *ui, ui_pane *pane, const ui_answer *answer);

/* Opens the form for reading part of a file that did not fit, unless `asker` is that form. */
void ui_offer_part(ui_session *ui, ui_pane *asker, ui_load load);
/* If the file that has just been opened holds other tables, asks whether one of those is meant. */
void ui_offer_tables(ui_session *ui, ui_load load);

/* Every type above; NULL past the last. */
const ui_pane_type *ui_pane_type_at(size_t position);
/* The actions that open panes. They work in every pane that is not a form. */
const ui_action *ui_opening_actions(void);

#endif
