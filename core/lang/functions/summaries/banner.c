/* Tables to hand over: banner and codebook. */
#include "core/summary/banner/banner.h"

#include "core/lang/arguments/select.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/survey/arguments.h"
#include "core/lang/functions/topics.h"
#include "core/stats/sample.h"
#include "core/summary/codebook/codebook.h"

/* "top2" or "bottom3"; 0 for anything else. */
static int ends_of(const dy_column *column, size_t row) {
    const char *text = column->type == DY_TEXT ? dy_get_text(column, row, NULL).data : NULL;
    bool top = text && strncmp(text, "top", 3) == 0,
         bottom = text && strncmp(text, "bottom", 6) == 0;
    const char *digit = top || bottom ? text + (top ? 3 : 6) : "";
    if (*digit < '1' || *digit > '9' || digit[1])
        return 0;
    return top ? *digit - '0' : '0' - *digit;
}

static const dy_net *nets_argument(dy_call *call, size_t *count) {
    const dy_value *given = dy_arg(call, "net");
    *count = !given ? 0 : given->column ? given->column->length : given->count;
    dy_net *nets = dy_alloc(call->cx, *count, sizeof *nets);
    for (size_t i = 0; nets && i < *count; i++) {
        const dy_column *column = given->column ? given->column : given->items[i]->column;
        int ends = column && (given->column || column->length == 1)
                       ? ends_of(column, given->column ? i : 0)
                       : 0;
        if (!ends && (!column || given->column || column->length == 0))
            return dy_arg_error(call, "net",
                                "must be such as \"top2\", \"bottom3\" or list(Agree = 4:5)");
        nets[i] = (dy_net){dy_value_name(given, i), ends ? NULL : column, ends};
    }
    return nets;
}

static void treat(dy_banner_treatment *treatments, const dy_selection *columns,
                  dy_banner_treatment treatment) {
    for (size_t i = 0; columns && i < columns->count; i++)
        treatments[columns->positions[i]] = treatment;
}

/* Those of `cols`, and then any others that `means` or `multiple` name. */
static bool variables_argument(dy_call *call, const dy_table *data, dy_banner_request *request) {
    dy_context *cx = call->cx;
    const dy_selection *parts[] = {dy_arg_columns(call, "cols", data),
                                   dy_arg_columns(call, "means", data),
                                   dy_arg_columns(call, "multiple", data)};
    dy_banner_treatment *by_position = dy_alloc_zero(cx, 2 * data->count, sizeof *by_position);
    dy_table *variables = dy_table_new(cx, data->rows);
    if (dy_failed(cx))
        return false;
    dy_banner_treatment *treatments = by_position + data->count;
    treat(by_position, parts[1], DY_SHOW_AS_MEAN);
    treat(by_position, parts[2], DY_SHOW_AS_CHOICES);
    for (size_t k = 0; k < DY_COUNT(parts); k++)
        for (size_t i = 0; parts[k] && i < parts[k]->count; i++) {
            size_t position = parts[k]->positions[i];
            const char *name = dy_table_name(data, position);
            if (!dy_table_set(cx, variables, name, data->columns[position]))
                return false;
            treatments[dy_table_find(variables, name)] = by_position[position];
        }
    request->variables = variables;
    request->treatments = treatments;
    return variables->count > 0 || dy_arg_error(call, "cols", "must name the variables to show");
}

static dy_banner_options options_argument(dy_call *call) {
    dy_banner_options options = {.counts = dy_arg_choice(call, "cells") == 1,
                                 .of_answers = dy_arg_choice(call, "base") == 1,
                                 .letters = dy_arg_flag(call, "letters"),
                                 .alpha = dy_arg_number(call, "alpha"),
                                 .adjustment = (dy_p_adjustment)dy_arg_choice(call, "adjust"),
                                 .small = dy_call_settings(call)->few_cases};
    if (!(options.alpha > 0 && options.alpha < 1))
        dy_arg_error(call, "alpha", "must lie between 0 and 1");
    return options;
}

static const dy_value *run_banner(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *data = dy_arg_table(call, "data");
    dy_keys by;
    dy_banner_request request = {.rule = dy_call_lonely_rule(call),
                                 .options = options_argument(call)};
    if (!data || !dy_arg_keys(call, "by", data, &by) || !variables_argument(call, data, &request))
        return NULL;
    if (by.left)
        return dy_arg_error(call, "by", "has no left side here; give those variables as `cols`");
    const dy_groups *groups = data->roles.groups;
    request.by = by.keys || !groups ? by.keys : dy_keys_at(cx, groups, groups->ids);
    request.nets = nets_argument(call, &request.net_count);
    request.separator = dy_arg_string(call, "sep");
    if (request.separator && !*request.separator)
        return dy_arg_error(call, "sep", "cannot be empty");
    request.weights = dy_arg_variable(call, "w", data, data->rows, NULL);
    if (request.weights && data->roles.design)
        return dy_arg_error(call, "w",
                            "cannot be given, as the table's survey design has the weights");
    request.design = data->roles.design && !dy_failed(cx) ? dy_design_of(cx, data) : NULL;
    return dy_failed(cx) || !dy_check_weights(cx, request.weights) ? NULL
                                                                   : dy_make_banner(cx, &request);
}

static const dy_value *run_codebook(dy_call *call) {
    const dy_table *data = dy_arg_table(call, "data");
    const dy_selection *chosen = data ? dy_arg_columns_or_all(call, "cols", data) : NULL;
    const dy_table *table = chosen ? dy_table_select(call->cx, data, chosen) : NULL;
    return table ? dy_document_variables(call->cx, table) : NULL;
}

const dy_function dy_banner_functions[] = {
    {.name = "banner",
     .parameters =
         "data, cols = NULL, by = NULL, w = NULL, cells = c(\"percent\", \"count\"), net = NULL, "
         "means = NULL, multiple = NULL, sep = \";\", base = c(\"respondents\", \"answers\"), "
         "letters = TRUE, alpha = 0.05, adjust = c(\"none\", \"bonferroni\", \"holm\")",
     .help = "Tabulates each of `cols` against each of `by`, side by side, with letters for the "
             "columns that differ.",
     .example = "banner(wlddev, c(\"OECD\", \"LIFEEX\"), by = ~ income)",
     .run = run_banner,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "codebook",
     .parameters = "data, cols = NULL",
     .help = "Lists every variable with its question, type, codes, labels, missing codes and "
             "unweighted frequencies.",
     .example = "codebook(wlddev, c(\"income\", \"GINI\"))",
     .run = run_codebook,
     .mode = DY_CALL_ONCE,
     .ignores_groups = true},
    {0},
};
