#include "ui/registry.h"

#include "ui/actions.h"

static const ui_pane_type *const types[] = {
    &ui_table_pane,        &ui_record_pane,      &ui_namlab_pane,      &ui_descr_pane,
    &ui_qsu_pane,          &ui_qtab_pane,        &ui_banner_pane,      &ui_correlation_pane,
    &ui_chart_pane,        &ui_overview_pane,    &ui_psmat_pane,       &ui_autocorrelation_pane,
    &ui_tree_pane,         &ui_model_pane,       &ui_result_pane,      &ui_filter_wizard,
    &ui_new_column_wizard, &ui_aggregate_wizard, &ui_join_wizard,      &ui_pivot_wizard,
    &ui_index_wizard,      &ui_export_wizard,    &ui_reopen_wizard,    &ui_browser_pane,
    &ui_contents_pane,     &ui_history_pane,     &ui_messages_pane,    &ui_help_pane,
    &ui_labels_pane,       &ui_inspect_pane,     &ui_declare_wizard,   &ui_recode_wizard,
    &ui_score_wizard,      &ui_append_wizard,    &ui_compare_wizard,   &ui_design_wizard,
    &ui_raking_wizard,     &ui_part_wizard,      &ui_transitions_pane,
};

const ui_pane_type *ui_pane_type_at(size_t position) {
    return position < DY_COUNT(types) ? types[position] : NULL;
}

#define ON_COLUMNS(type) .opens = &(type), .available = ui_has_columns

static const ui_action opening_actions[] = {
    {'v', "variables", "variables", "List the variables with their labels (namlab)",
     ON_COLUMNS(ui_namlab_pane)},
    {'d', "describe", "describe", "Describe one variable at a time (descr)",
     ON_COLUMNS(ui_descr_pane)},
    {'s', "summary", "summary", "Summarise, by group or between and within units (qsu)",
     ON_COLUMNS(ui_qsu_pane)},
    {'t', "cross-tab", "table", "Count rows by one or more variables (qtab)",
     ON_COLUMNS(ui_qtab_pane)},
    {'m', "panel-matrix", "panel", "Lay a variable out as units by periods (psmat)",
     ON_COLUMNS(ui_psmat_pane)},
    {'p', "pivot", "pivot", "Reshape to longer or wider", ON_COLUMNS(ui_pivot_wizard)},
    {'J', "join", "join", "Join another table, seeing the matches first",
     ON_COLUMNS(ui_join_wizard)},
    {'I', "inspect", "inspect",
     "Find what is wrong: duplicates, stray codes, outliers, broken rules",
     ON_COLUMNS(ui_inspect_pane)},
    {'&', "append", "append", "Append tables or files, seeing what differs first",
     ON_COLUMNS(ui_append_wizard)},
    {'f', "filter", "filter", "Keep the rows that meet a condition", ON_COLUMNS(ui_filter_wizard)},
    {'c', "chart", "chart", "Chart the current or the marked columns", ON_COLUMNS(ui_chart_pane)},
    {'a', "aggregate", "aggregate", "Aggregate by groups (collap)",
     ON_COLUMNS(ui_aggregate_wizard)},
    {'=', "new-column", "new column", "Compute a new column", ON_COLUMNS(ui_new_column_wizard)},
    {'B', "banner", "banner", "Set the marked questions against the groups, in percent, with tests",
     ON_COLUMNS(ui_banner_pane)},
    {'C', "correlations", "correlations", "Correlate the numeric columns (pwcor)",
     ON_COLUMNS(ui_correlation_pane)},
    {'~', "model", "model", "Regress the current column on the marked ones (feols, feglm)",
     ON_COLUMNS(ui_model_pane)},
    {'D', "survey-design", "design",
     "Set the survey's weight, strata and clusters, for standard errors (svydesign, svyset)",
     ON_COLUMNS(ui_design_wizard)},
    {UI_KEY_NONE, "rake", NULL, "Make a weight that fits known totals, or post-stratify (rake)",
     ON_COLUMNS(ui_raking_wizard)},
    {'i', "panel-index", "panel index", "Set the panel's unit and time",
     ON_COLUMNS(ui_index_wizard)},
    {'P', "panel-overview", "overview", "Show which units are there in which periods",
     ON_COLUMNS(ui_overview_pane)},
    {'S', "transitions", "transitions", "Show how units move between categories, and their spells",
     ON_COLUMNS(ui_transitions_pane)},
    {'A', "autocorrelation", "autocorrelation", "Show auto- and cross-correlations (psacf)",
     ON_COLUMNS(ui_autocorrelation_pane)},
    {0},
};

const ui_action *ui_opening_actions(void) {
    return opening_actions;
}
