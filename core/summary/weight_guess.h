/* The column that most likely is a table's weight, from its names and types alone. */
#ifndef DY_SUMMARY_WEIGHT_GUESS_H
#define DY_SUMMARY_WEIGHT_GUESS_H

#include "core/table/table.h"

/* The one that its file declared, or else a number that is named like one; or NULL. */
const char *dy_guess_weight(const dy_table *table);

#endif
