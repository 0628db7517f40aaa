/* dplyr's `.before` and `.after`, which say where columns go. */
#ifndef DY_LANG_FUNCTIONS_DPLYR_RELOCATE_H
#define DY_LANG_FUNCTIONS_DPLYR_RELOCATE_H

#include "core/lang/arguments/call.h"

/* The order of all the table's columns with those moved there; without either, to the front. */
const dy_selection *dy_relocation(dy_call *call, const dy_table *table, const dy_selection *moved);

#endif
