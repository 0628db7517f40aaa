/* The functions that ask about a fitted model. Their entries are in models.c. */
#ifndef DY_LANG_FUNCTIONS_MODELS_ANSWERS_H
#define DY_LANG_FUNCTIONS_MODELS_ANSWERS_H

#include "core/lang/arguments/call.h"

enum { DY_ASK_AIC, DY_ASK_BIC, DY_ASK_LOGLIK, DY_ASK_DEVIANCE };
enum { DY_ASK_FITTED, DY_ASK_PREDICTED };

const dy_value *dy_run_summary(dy_call *call);
const dy_value *dy_run_coef(dy_call *call);
const dy_value *dy_run_vcov(dy_call *call);
const dy_value *dy_run_confint(dy_call *call);
const dy_value *dy_run_measure(dy_call *call);
const dy_value *dy_run_glance(dy_call *call);
const dy_value *dy_run_tidy(dy_call *call);
const dy_value *dy_run_predict(dy_call *call);
const dy_value *dy_run_residuals(dy_call *call);
const dy_value *dy_run_etable(dy_call *call);

#endif
