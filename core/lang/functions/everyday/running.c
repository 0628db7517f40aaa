/* Running products and extremes, and ranks. */
#include "core/lang/arguments/panel.h"
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/statistics/statistic.h"
#include "core/lang/functions/topics.h"
#include "core/stats/rank.h"

enum { LEAST, GREATEST, PRODUCT };

static const dy_value *run_running(dy_call *call) {
    dy_context *cx = call->cx;
    int variant = call->function->variant;
    const dy_column *column = dy_arg_number_column(call, "x");
    dy_cumulation how;
    if (!column || !dy_arg_course(call, "x", column->length, &how))
        return NULL;
    return dy_result_like(call, "x",
                          variant == PRODUCT
                              ? dy_running_product(cx, column, how)
                              : dy_running_extreme(cx, column, how, variant == GREATEST));
}

static const dy_value *run_rank(dy_call *call) {
    const dy_column *column = dy_arg_column(call, "x");
    dy_ranking how = {.ties = (dy_tie_rule)dy_arg_choice(call, "ties.method")};
    how.keep_missing = dy_arg_is_word(call, "na.last", "keep");
    how.missing_first = !how.keep_missing && !dy_arg_flag(call, "na.last");
    return dy_failed(call->cx) ? NULL : dy_result_like(call, "x", dy_rank(call->cx, column, how));
}

const dy_function dy_running_functions[] = {
    {.name = "cummin",
     .parameters = "x",
     DY_STATISTIC_MODE,
     .help = "The least value so far; missing from the first missing value on.",
     .example = "cummin(c(3, 1, 2))",
     .run = run_running,
     .variant = LEAST},
    {.name = "cummax",
     .parameters = "x",
     DY_STATISTIC_MODE,
     .help = "The greatest value so far.",
     .example = "cummax(c(1, 3, 2))",
     .run = run_running,
     .variant = GREATEST},
    {.name = "cumprod",
     .parameters = "x",
     DY_STATISTIC_MODE,
     .help = "The product so far.",
     .example = "cumprod(1:5)",
     .run = run_running,
     .variant = PRODUCT},
    {.name = "rank",
     .parameters =
         "x, na.last = TRUE, ties.method = c(\"average\", \"first\", \"last\", \"max\", \"min\")",
     .on_cells = true,
     .ignores_units = true,
     .help =
         "Each value's place in sorted order; na.last = \"keep\" leaves missing values unranked.",
     .example = "rank(-wlddev$POP, na.last = \"keep\")",
     .run = run_rank},
    {0},
};
