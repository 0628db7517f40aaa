/* Joining several columns into text. */
#include "core/expr/paste.h"
#include "core/lang/arguments/call.h"
#include "core/lang/functions/topics.h"

static bool gather_parts(dy_call *call, dy_text_parts *all) {
    *all = (dy_text_parts){.columns = dy_alloc(call->cx, call->dot_count, sizeof *all->columns),
                           .length = 1};
    for (size_t i = 0; all->columns && i < call->dot_count; i++) {
        const dy_value *value = dy_argument_value(call, &call->dots[i]);
        if (value && value->kind == DY_VALUE_NULL)
            continue;
        const dy_column *column = dy_argument_column(call, &call->dots[i]);
        if (!column)
            return false;
        if (column->length != 1 && all->length != 1 && column->length != all->length)
            return dy_fail(call->cx, "%zu values cannot be paired with %zu", all->length,
                           column->length);
        if (column->length != 1)
            all->length = column->length;
        all->columns[all->count++] = column;
    }
    return all->columns != NULL;
}

static dy_call_mode mode_of_paste(dy_call *call) {
    return dy_arg_given(call, "collapse") ? DY_CALL_EACH_GROUP : DY_CALL_BY_ROW;
}

static const dy_value *run_paste(dy_call *call) {
    dy_text separator = dy_text_of(dy_arg_string(call, "sep"));
    dy_text between_rows = dy_text_of(dy_arg_string(call, "collapse"));
    dy_text_parts all;
    if (dy_failed(call->cx) || !dy_refuse_named_dots(call) || !gather_parts(call, &all))
        return NULL;
    return dy_value_of_column(call->cx, dy_paste(call->cx, &all, separator, between_rows));
}

static const dy_value *run_sprintf(dy_call *call) {
    const char *pattern = dy_arg_string(call, "fmt");
    dy_text_parts all;
    if (dy_failed(call->cx) || !gather_parts(call, &all))
        return NULL;
    return dy_value_of_column(call->cx, dy_fill_pattern(call->cx, pattern, &all));
}

const dy_function dy_paste_functions[] = {
    {.name = "paste",
     .parameters = "..., sep = \" \", collapse = NULL",
     .help = "Joins values into strings, row by row, and with collapse all of those into one.",
     .example = "with(wlddev, paste(iso3c, year, sep = \"-\"))",
     .run = run_paste,
     .mode = DY_CALL_BY_ROW,
     .mode_of = mode_of_paste,
     .standalone = true},
    {.name = "paste0",
     .parameters = "..., collapse = NULL",
     .help = "As paste(), with nothing between.",
     .example = "paste0(\"y\", wlddev$year)",
     .run = run_paste,
     .mode = DY_CALL_BY_ROW,
     .mode_of = mode_of_paste,
     .standalone = true},
    {.name = "sprintf",
     .parameters = "fmt, ...",
     .help = "Fills a pattern's %s, %d, %f, %e and %g, with flags, width and precision.",
     .example = "sprintf(\"%05d: %.1f\", wlddev$year, wlddev$LIFEEX)",
     .run = run_sprintf,
     .mode = DY_CALL_BY_ROW,
     .standalone = true},
    {0},
};
