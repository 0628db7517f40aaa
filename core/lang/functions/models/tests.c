/* Tests of significance. */
#include "core/lang/functions/topics.h"

const dy_function dy_test_functions[] = {
    {0},
};
