#include "core/lang/functions/reshape/pivot_preview.h"

const dy_value *dy_value_of_pivot_preview(dy_context *cx, const dy_pivot_preview *preview) {
    static const char *const names[] = {"rows", "columns", "cells", "empty", "several", "most"};
    dy_table *form = preview ? dy_table_new(cx, 1) : NULL;
    if (!form)
        return NULL;
    const size_t counts[] = {preview->rows,  preview->columns, preview->cells,
                             preview->empty, preview->crowded, preview->most};
    for (size_t i = 0; i < DY_COUNT(counts); i++)
        if (!dy_table_add(cx, form, names[i],
                          dy_column_of_integers(cx, DY_INTEGER, &(int64_t){(int64_t)counts[i]}, 1)))
            return NULL;
    return dy_value_of_result(cx, form, &dy_pivot_preview_result, preview);
}
