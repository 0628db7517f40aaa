/* The bindings of postStratify(), rake() and trimWeights(), whose entries are in design.c. */
#ifndef DY_LANG_FUNCTIONS_SURVEY_CALIBRATE_H
#define DY_LANG_FUNCTIONS_SURVEY_CALIBRATE_H

#include "core/lang/arguments/call.h"

const dy_value *dy_run_post_stratify(dy_call *call);
const dy_value *dy_run_rake(dy_call *call);
const dy_value *dy_run_trim_weights(dy_call *call);

#endif
