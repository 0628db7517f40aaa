#include "core/reshape/size_check.h"

#include "core/base/headroom.h"
#include "core/base/limits.h"
#include "core/base/memory.h"

#include <stdio.h>

bool dy_table_fits(dy_context *cx, const char *verb, size_t rows, size_t columns, double bytes) {
    char what[128];
    snprintf(what, sizeof what, "a %s of %zu row%s and %zu column%s", verb, rows,
             rows == 1 ? "" : "s", columns, columns == 1 ? "" : "s");
    if (rows > DY_MAX_ROWS)
        return dy_fail(cx, "%s passes the limit of %zu rows", what, DY_MAX_ROWS);
    if (columns > DY_MAX_COLUMNS)
        return dy_fail(cx, "%s passes the limit of %zu columns", what, DY_MAX_COLUMNS);
    return dy_memory_admits(cx, bytes, what);
}

const char *dy_take_refusal(dy_context *cx) {
    dy_error error = cx->error;
    dy_clear_error(cx);
    return dy_format(cx, "%s", error.message);
}
