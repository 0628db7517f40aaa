/* The parts of the function table, each defined by a file in the folder of its topic. topics.c
 * lists them in the order of the reference. */
#ifndef DY_LANG_FUNCTIONS_TOPICS_H
#define DY_LANG_FUNCTIONS_TOPICS_H

#include "core/lang/eval/function.h"

extern const dy_function dy_file_functions[];
extern const dy_function dy_summary_functions[];
extern const dy_function dy_crosstab_functions[];
extern const dy_function dy_banner_functions[];
extern const dy_function dy_chart_functions[];
extern const dy_function dy_report_functions[];
extern const dy_function dy_statistic_functions[];
extern const dy_function dy_quantile_functions[];
extern const dy_function dy_transform_functions[];
extern const dy_function dy_regression_functions[];
extern const dy_function dy_model_functions[];
extern const dy_function dy_test_functions[];
extern const dy_function dy_design_functions[];
extern const dy_function dy_estimate_functions[];
extern const dy_function dy_correlation_functions[];
extern const dy_function dy_apply_functions[];
extern const dy_function dy_collap_functions[];
extern const dy_function dy_column_verb_functions[];
extern const dy_function dy_selection_helper_functions[];
extern const dy_function dy_naming_functions[];
extern const dy_function dy_row_verb_functions[];
extern const dy_function dy_ordering_functions[];
extern const dy_function dy_compute_verb_functions[];
extern const dy_function dy_grouping_functions[];
extern const dy_function dy_grouping_object_functions[];
extern const dy_function dy_distinct_functions[];
extern const dy_function dy_dplyr_verb_functions[];
extern const dy_function dy_dplyr_value_functions[];
extern const dy_function dy_bind_functions[];
extern const dy_function dy_matrix_functions[];
extern const dy_function dy_grid_functions[];
extern const dy_function dy_join_functions[];
extern const dy_function dy_join_verb_functions[];
extern const dy_function dy_pivot_functions[];
extern const dy_function dy_pivot_verb_functions[];
extern const dy_function dy_index_functions[];
extern const dy_function dy_lag_functions[];
extern const dy_function dy_along_functions[];
extern const dy_function dy_complete_functions[];
extern const dy_function dy_panel_functions[];
extern const dy_function dy_nested_functions[];
extern const dy_function dy_recode_functions[];
extern const dy_function dy_replace_functions[];
extern const dy_function dy_factor_functions[];
extern const dy_function dy_labelled_functions[];
extern const dy_function dy_declaring_functions[];
extern const dy_function dy_checking_functions[];
extern const dy_function dy_mending_functions[];
extern const dy_function dy_appending_functions[];
extern const dy_function dy_interval_functions[];
extern const dy_function dy_math_functions[];
extern const dy_function dy_probability_functions[];
extern const dy_function dy_vector_functions[];
extern const dy_function dy_sequence_functions[];
extern const dy_function dy_random_functions[];
extern const dy_function dy_condition_functions[];
extern const dy_function dy_sameness_functions[];
extern const dy_function dy_running_functions[];
extern const dy_function dy_rowwise_functions[];
extern const dy_function dy_type_functions[];
extern const dy_function dy_text_functions[];
extern const dy_function dy_paste_functions[];
extern const dy_function dy_split_text_functions[];
extern const dy_function dy_date_functions[];
extern const dy_function dy_derived_functions[];
extern const dy_function dy_part_functions[];
extern const dy_function dy_part_replacing_functions[];
extern const dy_function dy_setter_functions[];
extern const dy_function dy_rebinding_functions[];
extern const dy_function dy_mapping_functions[];
extern const dy_function dy_setting_functions[];
extern const dy_function dy_show_functions[];

#endif
