/* The names and labels of a table's columns, with their classes and counts. */
#ifndef DY_SUMMARY_NAMLAB_NAMLAB_H
#define DY_SUMMARY_NAMLAB_NAMLAB_H

#include "core/table/value.h"

typedef struct {
    bool classes, counts, distinct;
} dy_namlab_options;

/* Of shape DY_SHAPE_NAMLAB, whose detail is the table itself. */
const dy_value *dy_namlab(dy_context *cx, const dy_table *table, dy_namlab_options options);

#endif
