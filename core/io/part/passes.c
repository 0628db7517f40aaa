#include "core/io/part/passes.h"

const dy_table *dy_quiet_pass(dy_context *cx, dy_pass *pass, void *job, const dy_selection *columns,
                              dy_row_list rows) {
    void (*notify)(void *, dy_notice, const char *) = cx->notify;
    cx->notify = NULL;
    dy_scope scope = dy_scope_open(cx);
    const dy_table *table = dy_scope_return(cx, scope, pass(cx, job, columns, rows));
    cx->notify = notify;
    return table;
}

bool dy_part_read_in_passes(dy_context *cx, dy_part *part, const dy_table *schema, size_t rows,
                            dy_pass *pass, void *job) {
    const dy_selection *needed = dy_part_begin(cx, part, schema, rows);
    if (!needed)
        return false;
    if (dy_part_holds_all_rows(part))
        return dy_part_take(cx, part, pass(cx, job, needed, DY_EVERY_ROW));
    dy_scope scope = dy_scope_open(cx);
    const dy_table *tested = dy_quiet_pass(cx, pass, job, dy_part_tested(part), DY_EVERY_ROW);
    dy_row_list wanted = {0};
    wanted.rows =
        dy_scope_return(cx, scope, tested ? dy_part_sift(cx, part, tested, &wanted.count) : NULL);
    const dy_table *sifted = wanted.rows ? pass(cx, job, needed, wanted) : NULL;
    if (sifted && sifted->rows != wanted.count)
        return dy_fail(cx, "the file changed while it was being read");
    return dy_part_keep(cx, part, sifted);
}
