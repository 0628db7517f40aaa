#include "ui/wizards/design/targets.h"

#include "core/base/number.h"
#include "core/lang/compose.h"
#include "core/report/display.h"
#include "core/table/block.h"
#include "core/table/codebook.h"

#include <math.h>

enum { VARIABLE, CATEGORY, TARGET, FILE_COLUMNS };

#define ROUNDING 0.02 /* by which published shares may miss their whole */

const ui_targets *ui_read_targets(dy_context *cx, const char *text) {
    size_t most = strlen(text) / 2 + 1;
    ui_targets *targets = dy_alloc_zero(cx, 1, sizeof *targets + most * sizeof(double));
    while (targets && *(text += strspn(text, " %"))) {
        dy_text word = {text, strcspn(text, " %")};
        double *number = &targets->numbers[targets->count++];
        if (!dy_parse_double(word, number) || !(*number >= 0 && isfinite(*number)))
            return dy_fail_null(cx, "\"%.*s\" is no target: type numbers, with spaces between them",
                                (int)word.size, word.data);
        targets->sum += *number;
        text += word.size;
    }
    if (targets)
        targets->shares =
            fabs(targets->sum - 1) <= ROUNDING || fabs(targets->sum / 100 - 1) <= ROUNDING;
    return targets;
}

double ui_margin_total(const dy_table *margin, size_t column) {
    double total = 0;
    for (size_t row = 0; row < margin->rows; row++)
        total += dy_get_double(margin->columns[column], row);
    return total;
}

bool ui_check_targets(dy_context *cx, const dy_table *margin, const ui_targets *targets) {
    const char *name = dy_table_name(margin, UI_MARGIN_VALUE);
    for (size_t row = 0; row < margin->rows; row++)
        if (dy_is_missing(margin->columns[UI_MARGIN_VALUE], row))
            return dy_fail(cx, "%s has missing values: recode them, or filter those rows out",
                           name);
    if (targets->count != margin->rows)
        return dy_fail(cx, "%s needs %s, and has %zu", name, dy_counted(cx, margin->rows, "target"),
                       targets->count);
    if (!targets->shares && targets->sum < fmax(ui_margin_total(margin, UI_MARGIN_ROWS), 200))
        return dy_fail(cx,
                       "The targets of %s add up to %g, which is neither 100%% nor a population",
                       name, targets->sum);
    return true;
}

const char *ui_targets_code(dy_context *cx, const dy_table *margin, const ui_targets *targets,
                            double population) {
    const char *name = dy_quote_name(cx, dy_table_name(margin, UI_MARGIN_VALUE));
    dy_buffer *values = dy_buffer_new(cx), *numbers = dy_buffer_new(cx);
    for (size_t row = 0; row < margin->rows && !dy_failed(cx); row++) {
        const char *value = dy_quote_value(cx, margin->columns[UI_MARGIN_VALUE], row);
        dy_buffer_printf(cx, values, "%s%s", row ? ", " : "", value ? value : "");
        dy_buffer_printf(cx, numbers, "%s%.15g", row ? ", " : "", targets->numbers[row]);
    }
    const char *scaling = targets->sum == population
                              ? ""
                              : dy_format(cx, " / %.12g * %.12g", targets->sum, population);
    return dy_failed(cx) ? NULL
                         : dy_format(cx, "data.frame(%s = c(%s), Freq = c(%s)%s)", name,
                                     dy_buffer_text(values), dy_buffer_text(numbers), scaling);
}

const ui_names *ui_loaded_margins(dy_context *cx, const dy_table *file, const dy_table *schema) {
    if (!file || file->count != FILE_COLUMNS || !dy_type_is_coded(file->columns[VARIABLE]->type) ||
        !dy_type_is_numeric(file->columns[TARGET]->type))
        return dy_fail_null(cx, "A file of targets has three columns: variable, category, target");
    const ui_names *names = ui_names_new(cx, NULL, 0);
    for (size_t row = 0; names && row < file->rows; row++) {
        const char *name = dy_get_text(file->columns[VARIABLE], row, NULL).data;
        if (dy_table_require(cx, schema, name ? name : "") == DY_NO_COLUMN)
            return NULL;
        names = ui_names_have(names, name) ? names : ui_names_toggle(cx, names, name);
    }
    return names;
}

static bool names_category(dy_text given, const dy_column *values, size_t category) {
    char buffer[DY_NUMBER_SIZE];
    dy_text code = dy_get_text(values, category, buffer), label = dy_value_label(values, category);
    return given.data && ((code.data && dy_text_equal(given, code)) ||
                          (label.data && dy_text_equal(given, label)));
}

/* Puts the target in a row of the file at its category, unless the row is for another margin. */
static bool place_target(dy_context *cx, const dy_table *file, size_t row, const dy_table *margin,
                         double *numbers) {
    const char *name = dy_table_name(margin, UI_MARGIN_VALUE);
    if (strcmp(dy_get_text(file->columns[VARIABLE], row, NULL).data, name) != 0)
        return true;
    char buffer[DY_NUMBER_SIZE];
    dy_text given = dy_get_text(file->columns[CATEGORY], row, buffer);
    size_t at = 0;
    while (at < margin->rows && !names_category(given, margin->columns[UI_MARGIN_VALUE], at))
        at++;
    if (at == margin->rows || !isnan(numbers[at]))
        return dy_fail(cx, "%s %s = %s",
                       at == margin->rows ? "The sample has no rows with"
                                          : "The file has two targets for",
                       name, given.data ? given.data : "NA");
    numbers[at] = dy_get_double(file->columns[TARGET], row);
    return true;
}

const char *ui_loaded_targets(dy_context *cx, const dy_table *file, const dy_table *margin) {
    double *numbers = dy_alloc(cx, margin->rows, sizeof *numbers);
    dy_buffer *text = dy_buffer_new(cx);
    if (!numbers || !text)
        return NULL;
    for (size_t at = 0; at < margin->rows; at++)
        numbers[at] = NAN;
    for (size_t row = 0; row < file->rows && !dy_failed(cx); row++)
        place_target(cx, file, row, margin, numbers);
    for (size_t at = 0; at < margin->rows && !dy_failed(cx); at++) {
        if (isnan(numbers[at]))
            return dy_fail_null(cx, "The file has no target for %s",
                                dy_compose_equals(cx, dy_table_name(margin, UI_MARGIN_VALUE),
                                                  margin->columns[UI_MARGIN_VALUE], at));
        dy_buffer_printf(cx, text, "%s%.15g", at ? " " : "", numbers[at]);
    }
    return dy_failed(cx) ? NULL : dy_buffer_text(text);
}
