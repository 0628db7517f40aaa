/* The columns that most likely index a table as a panel, from their names and its first rows. */
#ifndef DY_SUMMARY_PANEL_INDEX_GUESS_H
#define DY_SUMMARY_PANEL_INDEX_GUESS_H

#include "core/table/table.h"

typedef struct {
    size_t units[2], unit_count;
    size_t time; /* DY_NO_COLUMN when none looks like one */
} dy_index_guess;

/* Columns that tell those rows apart win over others that merely have the better names. */
bool dy_guess_index(dy_context *cx, const dy_table *table, dy_index_guess *guess);

/* Whether the guess is sure enough to offer unasked: it has units and a time, which identify the
 * first rows and fill much of their grid. False on failure too. */
bool dy_guess_is_panel(dy_context *cx, const dy_table *table, const dy_index_guess *guess);
/* Whether it is one of the usual names, such as year or wave, in any letter case. */
bool dy_is_name_of_time(const char *name);

#endif
