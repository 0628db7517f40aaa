/* Declaring missing codes and value labels. */
#include "core/lang/functions/topics.h"

const dy_function dy_declaring_functions[] = {
    {0},
};
