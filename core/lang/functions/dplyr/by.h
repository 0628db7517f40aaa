/* dplyr's `.by`, which groups a table for the length of one verb. */
#ifndef DY_LANG_FUNCTIONS_DPLYR_BY_H
#define DY_LANG_FUNCTIONS_DPLYR_BY_H

#include "core/lang/arguments/call.h"

/* The table `.data`, grouped in order of first appearance if `.by` or `by` selects columns. */
const dy_table *dy_arg_data_by(dy_call *call);
/* The verb's result without those groups. NULL for NULL. */
const dy_table *dy_without_by(dy_call *call, const dy_table *table);

#endif
