/* A survey design in a sidecar, as the property descry:design. */
#ifndef DY_IO_DELIMITED_SIDECAR_DESIGN_H
#define DY_IO_DELIMITED_SIDECAR_DESIGN_H

#include "core/io/delimited/sidecar/sidecar.h"

/* The column that holds the table's weight, which outlasts a design that cannot be saved; or NULL.
 */
const char *dy_sidecar_weight(const dy_table *table);
/* Adds the table's design, if it has one. Where the columns alone would not give the same design
 * again, it adds none and warns. */
void dy_sidecar_add_design(dy_context *cx, cJSON *root, const dy_table *table);
/* Gives the table the design that its sidecar declares, if the rows are still those of the whole
 * sample. Otherwise it warns. */
bool dy_sidecar_apply_design(dy_context *cx, const dy_sidecar *sidecar, dy_table *table);

#endif
