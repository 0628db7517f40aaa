#include "core/io/parts.h"

#include "core/table/block.h"

dy_parts *dy_parts_new(dy_context *cx) {
    dy_parts *parts = dy_alloc(cx, 1, sizeof *parts);
    if (parts)
        *parts = (dy_parts){dy_pool_new(cx), dy_builder_new(cx, DY_INTEGER),
                            dy_builder_new(cx, DY_INTEGER)};
    return dy_failed(cx) ? NULL : parts;
}

bool dy_add_part(dy_context *cx, dy_parts *parts, dy_text name, int64_t rows, int64_t columns) {
    if (dy_pool_find(parts->names, name) >= 0)
        return dy_fail(cx, "it is damaged: two tables are called \"%.*s\"", (int)name.size,
                       name.data);
    return dy_pool_add(cx, parts->names, name) >= 0 && dy_append_integer(cx, parts->rows, rows) &&
           dy_append_integer(cx, parts->columns, columns);
}

const dy_table *dy_parts_finish(dy_context *cx, dy_parts *parts) {
    dy_table *table = dy_table_of(cx, "name", dy_column_of_pool(cx, DY_TEXT, parts->names));
    bool ok = table && dy_table_add(cx, table, "rows", dy_builder_finish(cx, parts->rows)) &&
              dy_table_add(cx, table, "columns", dy_builder_finish(cx, parts->columns));
    return ok ? table : NULL;
}

const dy_table *dy_parts_named(dy_context *cx, const dy_pool *names) {
    dy_parts *parts = dy_parts_new(cx);
    for (size_t i = 0; parts && names && i < names->count; i++)
        if (!dy_add_part(cx, parts, dy_pool_text(names, i), DY_MISSING, DY_MISSING))
            return NULL;
    return parts ? dy_parts_finish(cx, parts) : NULL;
}

int32_t dy_largest_part(const dy_table *parts) {
    int32_t largest = -1;
    double most = -1;
    for (size_t i = 0; i < parts->rows; i++) {
        double cells = dy_get_double(dy_table_column(parts, "rows"), i) *
                       dy_get_double(dy_table_column(parts, "columns"), i);
        if (cells > most) {
            most = cells;
            largest = (int32_t)i;
        }
    }
    return largest;
}
