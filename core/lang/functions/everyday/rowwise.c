/* Functions across the columns of each row. */
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/topics.h"
#include "core/stats/row_sums.h"

enum { SUMS, MEANS };

static const dy_value *run_row_sums(dy_call *call) {
    const dy_table *table = dy_arg_values(call, "x");
    bool skips = dy_arg_flag(call, "na.rm"), means = call->function->variant == MEANS;
    if (!table || dy_failed(call->cx))
        return NULL;
    for (size_t i = 0; i < table->count; i++)
        if (table->columns[i]->type != DY_LOGICAL && !dy_type_is_numeric(table->columns[i]->type))
            return dy_arg_error(call, "x", "its column `%s` is not numeric",
                                dy_table_name(table, i));
    return dy_value_of_column(call->cx, dy_row_sums(call->cx, table, skips, means));
}

const dy_function dy_rowwise_functions[] = {
    {.name = "rowSums",
     .parameters = "x, na.rm = FALSE",
     .help = "The sum of each row.",
     .example = "rowSums(fselect(GGDC10S, AGR:MAN), na.rm = TRUE)",
     .run = run_row_sums,
     .variant = SUMS,
     .mode = DY_CALL_BY_ROW},
    {.name = "rowMeans",
     .parameters = "x, na.rm = FALSE",
     .help = "The mean of each row, as for a scale made of several questions.",
     .example = "fmutate(GGDC10S, mean = rowMeans(cbind(AGR, MIN, MAN)))",
     .run = run_row_sums,
     .variant = MEANS,
     .mode = DY_CALL_BY_ROW},
    {0},
};
