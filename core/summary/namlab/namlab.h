/* The names and labels of a table's columns, with their classes and counts. */
#ifndef DY_SUMMARY_NAMLAB_NAMLAB_H
#define DY_SUMMARY_NAMLAB_NAMLAB_H

#include "core/report/layout.h"

typedef struct {
    bool classes, counts, distinct;
} dy_namlab_options;

const dy_value *dy_namlab(dy_context *cx, const dy_table *table, dy_namlab_options options);

/* Its detail is the table that it lists, and its layout one section with a row for each variable.
 */
extern const dy_result_type dy_namlab_result;

static inline const dy_table *dy_namlab_of(const dy_value *value) {
    return dy_detail(value, &dy_namlab_result);
}

#endif
