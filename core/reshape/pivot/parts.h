/* What the kinds of pivot share. */
#ifndef DY_RESHAPE_PIVOT_PARTS_H
#define DY_RESHAPE_PIVOT_PARTS_H

#include "core/reshape/pivot/pivot.h"

/* With a preview, these fill it in and make only its first rows. */
dy_table *dy_pivot_longer(dy_context *cx, const dy_pivot *pivot, dy_pivot_preview *preview);
dy_table *dy_pivot_wider(dy_context *cx, const dy_pivot *pivot, dy_pivot_preview *preview);

dy_pivot_preview *dy_pivot_preview_new(dy_context *cx, size_t ids);
/* Those columns alone, without groups or index. */
dy_table *dy_pivot_columns(dy_context *cx, const dy_table *data, const dy_selection *selection);
/* The bytes that a row of them takes. */
size_t dy_pivot_row_bytes(const dy_table *data, const dy_selection *selection);
/* dy_table_fits, but a preview notes a refusal and goes on. */
bool dy_pivot_fits(dy_context *cx, size_t rows, size_t columns, size_t row_bytes,
                   dy_pivot_preview *preview);
/* A part for each column of values, end to end, with the variable label and the value labels only
 * if they suit them all. Codebooks that differ are remembered. */
dy_column *dy_stack_values(dy_context *cx, const dy_pivot *pivot, const dy_column **parts);
/* Gives a new column of such values the codebook of the old one that had its name, or that a row of
 * `names` names. */
void dy_restore_codebook(dy_column *column, const char *own_name, const dy_table *names,
                         size_t row);
/* Adds the columns of old names and labels: value column v has the rows up to ends[v]. */
bool dy_add_variable_columns(dy_context *cx, const dy_pivot *pivot, const size_t *ends,
                             dy_table *result);

#endif
