/* The value labels and declared missing codes of survey columns. */
#include "core/group/factor.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/topics.h"
#include "core/table/codebook.h"
#include "core/table/convert.h"

#include <math.h>

static const dy_column *labels_as_levels(dy_call *call, const dy_column *column, bool in_table) {
    if (column->type == DY_FACTOR || (in_table && !dy_has_value_labels(column)))
        return column;
    return dy_factor_of_labels(call->cx, column);
}

static const dy_column *without_labels(dy_call *call, const dy_column *column, bool in_table) {
    (void)in_table;
    return dy_without_codebook(call->cx, column);
}

static const dy_value *run_as_factor(dy_call *call) {
    return dy_change_columns(call, "x", labels_as_levels);
}

static const dy_value *run_zap_labels(dy_call *call) {
    return dy_change_columns(call, "x", without_labels);
}

static const dy_value *run_missing_code(dy_call *call) {
    const dy_column *column = dy_arg_column(call, "x");
    if (!column)
        return NULL;
    if (column->reasons)
        return dy_result_like(call, "x", column->reasons);
    const dy_column *text = dy_column_of_strings(call->cx, NULL, 0);
    return text ? dy_result_like(call, "x", dy_column_of_missing(call->cx, text, column->length))
                : NULL;
}

static const dy_value *run_labelled(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_column *column = dy_arg_column(call, "x");
    const dy_value *labels = dy_arg(call, "labels");
    const char *label = dy_arg_string(call, "label");
    if (dy_failed(cx))
        return NULL;
    if (!dy_type_is_numeric(column->type) && column->type != DY_TEXT)
        return dy_arg_error(call, "x", "needs numbers or text");
    if (!labels->column || !labels->names ||
        dy_type_is_coded(labels->column->type) != (column->type == DY_TEXT))
        return dy_arg_error(call, "labels",
                            "needs named codes of the column's type, such as c(No = 0, Yes = 1)");
    dy_codebook parts = column->codebook ? *column->codebook : (dy_codebook){0};
    bool whole = column->type == DY_INTEGER;
    for (size_t i = 0; whole && i < labels->column->length; i++)
        whole = dy_get_double(labels->column, i) == floor(dy_get_double(labels->column, i));
    parts.codes = whole ? dy_column_cast(cx, labels->column, DY_INTEGER) : labels->column;
    parts.labels = labels->names;
    dy_column *result = parts.codes ? dy_column_copy(cx, column) : NULL;
    if (!result || (label && !dy_column_set_label(cx, result, label)))
        return NULL;
    dy_column_set_codebook(result, dy_codebook_new(cx, &parts));
    return dy_result_like(call, "x", result);
}

const dy_function dy_labelled_functions[] = {
    {.name = "as_factor",
     .parameters = "x",
     .help = "Value labels in place of codes, as a factor; for a table, in every labelled column.",
     .example = "as_factor(labelled(c(1, 2, 1), c(No = 1, Yes = 2)))",
     .run = run_as_factor,
     .mode = DY_CALL_BY_ROW},
    {.name = "zap_labels",
     .parameters = "x",
     .help = "Removes value labels and the reasons for missing.",
     .example = "zap_labels(labelled(c(1, 2), c(No = 1, Yes = 2)))",
     .run = run_zap_labels,
     .mode = DY_CALL_BY_ROW},
    {.name = "labelled",
     .parameters = "x, labels, label = NULL",
     .help = "Gives codes value labels.",
     .example = "labelled(as.integer(wlddev$OECD), c(other = 0, member = 1))",
     .run = run_labelled,
     .mode = DY_CALL_BY_ROW,
     .searched = "labels"},
    {.name = "missing_code",
     .parameters = "x",
     .help = "The declared code, as text, of each value that is missing for a reason; else NA.",
     .example = "missing_code(wlddev$GINI)",
     .run = run_missing_code,
     .mode = DY_CALL_BY_ROW},
    {0},
};
