/* The bindings of tests and models under a survey design, whose entries are in estimates.c. */
#ifndef DY_LANG_FUNCTIONS_SURVEY_INFERENCE_H
#define DY_LANG_FUNCTIONS_SURVEY_INFERENCE_H

#include "core/lang/arguments/call.h"

const dy_value *dy_run_survey_chi_squared(dy_call *call);
const dy_value *dy_run_survey_t_test(dy_call *call);
const dy_value *dy_run_survey_model(dy_call *call);
const dy_value *dy_run_standard_errors(dy_call *call);

#endif
