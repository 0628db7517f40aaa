#include "ui/roles/estimates.h"

#include "core/lang/compose.h"
#include "core/summary/chart/scale.h"
#include "core/table/block.h"
#include "core/table/codebook.h"
#include "ui/roles/code.h"
#include "ui/rows/rows.h"

#include <strings.h>

enum { MOST_LEVELS = 200, MOST_NUMBERS = 60 /* among those of a sample */ };

/* NULL also when the column is gone. */
static const dy_column *sample_of(dy_context *cx, const ui_table *table, const char *name) {
    size_t position = dy_table_find(table->schema, name);
    return position == DY_NO_COLUMN ? NULL : ui_rows_sample(cx, table, position, DY_SCALE_SAMPLING);
}

bool ui_has_few_levels(dy_context *cx, const ui_table *table, const char *name) {
    const dy_column *sample = sample_of(cx, table, name);
    if (!sample || dy_type_is_temporal(sample->type))
        return false;
    if (sample->pool)
        return sample->pool->count > 0 && sample->pool->count <= MOST_LEVELS;
    double seen[MOST_NUMBERS + 1];
    size_t count = 0;
    for (size_t row = 0; row < sample->length && count <= MOST_NUMBERS; row++) {
        size_t at = 0;
        seen[count] = dy_get_double(sample, row);
        while (at < count && seen[at] != seen[count])
            at++;
        count += at == count && !dy_is_missing(sample, row);
    }
    return count <= MOST_NUMBERS;
}

bool ui_can_estimate(dy_context *cx, const ui_table *table, const char *name) {
    const dy_column *column = dy_table_column(table->schema, name);
    return column && (dy_type_is_numeric(column->type) || ui_has_few_levels(cx, table, name));
}

static const char *call_on(dy_context *cx, const char *function, const char *name) {
    const char *code = dy_quote_name(cx, name);
    return code && function ? dy_format(cx, "%s(%s)", function, code) : code;
}

const char *ui_category_term(dy_context *cx, const ui_table *table, const char *name) {
    const dy_column *column = dy_table_column(table->schema, name);
    if (column && dy_has_value_labels(column))
        return call_on(cx, "as_factor", name);
    return call_on(cx, column && dy_type_is_numeric(column->type) ? "factor" : NULL, name);
}

const char *ui_number_term(dy_context *cx, const ui_table *table, const char *name) {
    const dy_column *column = dy_table_column(table->schema, name);
    return call_on(cx, column && dy_has_value_labels(column) ? "zap_labels" : NULL, name);
}

const ui_names *ui_terms_for(dy_context *cx, const ui_table *table, const ui_names *columns,
                             ui_estimator estimator) {
    const char *terms[UI_MOST_TERMS];
    size_t count = 0;
    for (size_t i = 0; columns && i < columns->count && !dy_failed(cx); i++) {
        const char *name = columns->names[i];
        const dy_column *sample = sample_of(cx, table, name);
        if (!sample || !ui_can_estimate(cx, table, name))
            continue;
        bool categories = estimator <= UI_TOTALS && dy_is_category(sample);
        if (!categories && sample->pool)
            continue;
        if (count == UI_MOST_TERMS)
            return dy_fail_null(cx, "Choose at most %d variables to estimate", UI_MOST_TERMS);
        terms[count++] = (categories ? ui_category_term : ui_number_term)(cx, table, name);
    }
    return dy_failed(cx) ? NULL : ui_names_new(cx, terms, count);
}

/* `others` are the arguments after the design, or after the function that svyby() is given. */
static const char *compose(dy_context *cx, const ui_table *table, const ui_estimation *estimation,
                           const char *function, const char *others) {
    const char *terms = estimation->terms ? ui_names_join(cx, estimation->terms, " + ") : NULL;
    const char *by =
        estimation->by ? ui_spell_columns(cx, table, estimation->by, UI_AS_FORMULA) : "";
    const char *data = ui_without_role(cx, table, table->code, UI_ROLE_GROUPED);
    if (data && estimation->condition)
        data = dy_format(cx, "subset(%s, %s)", data, estimation->condition);
    if (!terms || !by || !data || !others)
        return NULL;
    if (!*by)
        return dy_format(cx, "%s(~ %s, %s%s)", function, terms, data, others);
    bool tests =
        estimation->tests && estimation->estimator == UI_MEANS && estimation->terms->count == 1;
    return dy_format(cx, "svyby(~ %s, %s, %s, %s%s%s)", terms, by, data, function, others,
                     tests ? ", test = TRUE" : "");
}

const char *ui_estimate_code(dy_context *cx, const ui_table *table, ui_estimation estimation) {
    static const struct {
        const char *function, *arguments;
    } estimators[] = {[UI_MEANS] = {"svymean", ""},
                      [UI_TOTALS] = {"svytotal", ""},
                      [UI_MEDIANS] = {"svyquantile", ", quantiles = 0.5"},
                      [UI_QUARTILES] = {"svyquantile", ", quantiles = c(0.25, 0.5, 0.75)"},
                      [UI_VARIANCES] = {"svyvar", ""}};
    bool several = estimation.terms && estimation.terms->count > 1;
    return compose(cx, table, &estimation, estimators[estimation.estimator].function,
                   dy_format(cx, "%s, na.rm = TRUE%s", estimators[estimation.estimator].arguments,
                             several ? ", listwise = FALSE" : ""));
}

/* Of two labelled codes, the one that is called yes, or else 1 beside 0. NULL if there is none. */
static const char *code_for_yes(dy_context *cx, const dy_column *column) {
    const dy_codebook *book = column->codebook;
    if (!book || book->codes->length != 2 || !dy_type_is_numeric(column->type))
        return NULL;
    for (size_t i = 0; i < 2; i++) {
        const char *label = dy_get_text(book->labels, i, NULL).data;
        if (label && strcasecmp(label, "yes") == 0)
            return dy_quote_value(cx, book->codes, i);
    }
    return dy_get_double(book->codes, 0) == 0 && dy_get_double(book->codes, 1) == 1 ? "1" : NULL;
}

const char *ui_comparison_code(dy_context *cx, const ui_table *table, const char *name,
                               const char *term, const ui_names *by, ui_estimator estimator) {
    const dy_column *sample =
        by->count > 0 && estimator == UI_MEANS ? sample_of(cx, table, name) : NULL;
    const char *yes = sample && dy_is_category(sample) ? code_for_yes(cx, sample) : NULL;
    bool binary = yes || (sample && sample->type == DY_LOGICAL);
    const char *quoted = dy_quote_name(cx, name);
    if (yes && quoted)
        term = dy_format(cx, "I(%s == %s)", quoted, yes);
    ui_estimation estimation = {estimator, term ? ui_names_new(cx, &term, 1) : NULL, by,
                                .tests = true};
    return binary ? compose(cx, table, &estimation, "svyciprop", "")
                  : ui_estimate_code(cx, table, estimation);
}
