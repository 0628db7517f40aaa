/* Fitting models, and asking about them. */
#include "core/lang/functions/topics.h"

const dy_function dy_model_functions[] = {
    {0},
};
