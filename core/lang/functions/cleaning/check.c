/* Finding what is wrong with a delivery. */
#include "core/lang/functions/topics.h"

const dy_function dy_checking_functions[] = {
    {0},
};
