/* A design at a glance, and the design that a table's columns suggest. */
#ifndef DY_SURVEY_OVERVIEW_H
#define DY_SURVEY_OVERVIEW_H

#include "core/survey/sample.h"

/* One row about the rows that the table has; docs/surveys.md lists the columns. */
const dy_table *dy_describe_design(dy_context *cx, const dy_design *design);

/* A row for each column that may play a part, by its name or its label, with the likeliest first:
 * `role` (weights, strata, ids, fpc or repweights), `column` and `count`. For repweights, `column`
 * is a regular expression that matches `count` columns, and `type` names their method if it is
 * known. */
const dy_table *dy_guess_design(dy_context *cx, const dy_table *table);
/* The row of such a table that has the likeliest column for a role; past the last if none has. */
size_t dy_guessed_row(const dy_table *found, const char *role);

#endif
