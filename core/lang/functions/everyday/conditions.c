/* Asking whether a condition holds, and where. */
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/statistics/statistic.h"
#include "core/lang/functions/subset.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/rows.h"
#include "core/stats/logic.h"
#include "core/table/take.h"

#include <math.h>

static const dy_value *run_any(dy_call *call) {
    dy_context *cx = call->cx;
    dy_quantifier variant = (dy_quantifier)call->function->variant;
    if (!dy_refuse_named_dots(call))
        return NULL;
    if (call->dot_count > 0)
        return dy_fail_null(cx, "%s() takes one condition; join several with %s",
                            call->function->name, variant == DY_ANY_TRUE ? "|" : "&");
    const dy_value *value = dy_arg(call, "x");
    if (variant < DY_ANY_MISSING && value && value->column && !dy_arg_number_column(call, "x"))
        return NULL;
    const dy_table *table = dy_arg_rows(call, "x");
    bool skips = dy_arg_flag(call, "na.rm");
    if (!table)
        return NULL;
    const dy_groups *groups = dy_verb_groups(call, table->rows);
    dy_value *result = dy_value_of_column(cx, dy_quantify(cx, table, groups, variant, skips));
    if (result)
        result->per_group = groups != NULL;
    return result;
}

/* As numbers from 1, under the names that `x` has there. */
static const dy_value *named_positions(dy_call *call, int32_t *rows, size_t count) {
    const dy_value *x = rows ? dy_arg(call, "x") : NULL;
    const dy_column *names = x ? dy_column_take(call->cx, x->names, rows, count) : NULL;
    const dy_value *numbers = x ? dy_row_numbers(call->cx, rows, count) : NULL;
    return numbers && names ? dy_value_of_named(call->cx, numbers->column, names) : numbers;
}

static const dy_value *run_which(dy_call *call) {
    const dy_column *column = dy_arg_column(call, "x");
    if (column && column->type != DY_LOGICAL)
        return dy_arg_error(call, "x", "needs TRUE or FALSE, not %s values",
                            dy_type_name(column->type));
    size_t count = 0;
    int32_t *rows = column ? dy_true_rows(call->cx, column, &count) : NULL;
    return named_positions(call, rows, count);
}

/* As a variant, the sign that makes the wanted value the greatest. */
enum { LEAST = -1, GREATEST = 1 };

static const dy_value *run_which_extreme(dy_call *call) {
    const dy_column *column = dy_arg_number_column(call, "x");
    int32_t *found = column ? dy_alloc(call->cx, 1, sizeof *found) : NULL;
    double best = NAN;
    for (size_t row = 0; found && row < column->length; row++) {
        double value = call->function->variant * dy_get_double(column, row);
        if (!isnan(value) && !(value <= best)) {
            best = value;
            *found = (int32_t)row;
        }
    }
    return named_positions(call, found, isnan(best) ? 0U : 1U);
}

const dy_function dy_condition_functions[] = {
    {.name = "any",
     .parameters = "x, ..., na.rm = FALSE",
     .help = "Whether any value is TRUE.",
     .example = "any(wlddev$OECD)",
     .run = run_any,
     .variant = DY_ANY_TRUE,
     DY_STATISTIC_MODE},
    {.name = "all",
     .parameters = "x, ..., na.rm = FALSE",
     .help = "Whether every value is TRUE.",
     .example = "all(wlddev$POP > 0, na.rm = TRUE)",
     .run = run_any,
     .variant = DY_ALL_TRUE,
     DY_STATISTIC_MODE},
    {.name = "anyNA",
     .parameters = "x",
     .help = "Whether any value is missing.",
     .example = "get_vars(wlddev, anyNA)",
     .run = run_any,
     .variant = DY_ANY_MISSING,
     DY_STATISTIC_MODE},
    {.name = "allNA",
     .parameters = "x",
     .help = "Whether every value is missing.",
     .example = "allNA(wlddev$GINI)",
     .run = run_any,
     .variant = DY_ALL_MISSING,
     DY_STATISTIC_MODE},
    {.name = "which",
     .parameters = "x",
     .on_cells = true,
     .help = "The positions of the TRUE values.",
     .example = "which(wlddev$LIFEEX < 20)",
     .run = run_which},
    {.name = "which.min",
     .parameters = "x",
     .on_cells = true,
     .help = "The position of the least value.",
     .example = "which.min(wlddev$LIFEEX)",
     .run = run_which_extreme,
     .variant = LEAST},
    {.name = "which.max",
     .parameters = "x",
     .on_cells = true,
     .help = "The position of the greatest value.",
     .example = "which.max(wlddev$POP)",
     .run = run_which_extreme,
     .variant = GREATEST},
    {0},
};
