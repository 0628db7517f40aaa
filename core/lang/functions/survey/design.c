/* Giving a table a survey design, and calibrating its weights. */
#include "core/lang/functions/topics.h"

const dy_function dy_design_functions[] = {
    {0},
};
