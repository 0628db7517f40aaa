/* What Stata's svyset and xtset have declared in a .dta. */
#ifndef DY_IO_READSTAT_DTA_ROLES_H
#define DY_IO_READSTAT_DTA_ROLES_H

#include "core/io/stream/source.h"
#include "core/table/table.h"

/* Gives the file's table its weight and the names of its panel's unit and time, and if it has the
 * `whole` sample, the design. */
bool dy_apply_dta_roles(dy_context *cx, const dy_source *source, bool whole, dy_table *table);

#endif
