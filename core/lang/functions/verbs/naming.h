/* Renaming columns. */
#ifndef DY_LANG_FUNCTIONS_VERBS_NAMING_H
#define DY_LANG_FUNCTIONS_VERBS_NAMING_H

#include "core/table/table.h"

/* The table with other names, which its groups, index and weight follow. NULL keeps a name. */
dy_table *dy_renamed(dy_context *cx, const dy_table *table, const char *const *names);

#endif
