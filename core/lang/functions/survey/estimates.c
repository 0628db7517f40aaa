/* Estimates and tests that follow a survey design. */
#include "core/lang/functions/topics.h"

const dy_function dy_estimate_functions[] = {
    {0},
};
