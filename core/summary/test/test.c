#include "core/summary/test/test.h"

#include "core/summary/form.h"

#include <math.h>

bool dy_test_cross_tab(dy_context *cx, const dy_qtab *qtab, bool correct, const double *shares,
                       dy_test *test) {
    if (qtab->dimensions > 2 || !qtab->additive || qtab->shares)
        return dy_fail(cx,
                       "a chi-squared test needs a cross-tab of counts, with one or two variables");
    size_t columns = qtab->dimensions == 1 ? 1 : qtab->columns;
    double *counts = dy_alloc(cx, qtab->rows * columns, sizeof *counts);
    bool weighted = false;
    for (size_t i = 0; counts && i < qtab->rows * columns; i++) {
        size_t position = dy_qtab_position(qtab, i / columns, i % columns, 0);
        counts[i] = qtab->counts[position] > 0 ? dy_get_double(qtab->cells, position) : 0;
        weighted = weighted || counts[i] != qtab->counts[position];
    }
    if (!counts || !(columns == 1 || qtab->rows == 1
                         ? dy_shares_test(cx, counts, shares, qtab->rows * columns, test)
                         : dy_independence_test(cx, counts, qtab->rows, columns, correct, test)))
        return false;
    if (weighted)
        test->warning =
            "the weights are taken for counts of cases; for survey weights use svychisq()";
    return true;
}

bool dy_test_row_counts(dy_context *cx, const dy_qtab *qtab, dy_test *test) {
    enum { MOST_CELLS = 100000 };
    if (qtab->dimensions != 2 || qtab->cells->length > MOST_CELLS)
        return false;
    size_t rows = 0, columns = 0;
    for (size_t row = 0; row < qtab->rows; row++)
        rows += qtab->counts[dy_qtab_position(qtab, row, qtab->columns, 0)] > 0;
    for (size_t column = 0; column < qtab->columns; column++)
        columns += qtab->counts[dy_qtab_position(qtab, qtab->rows, column, 0)] > 0;
    dy_qtab counted = *qtab;
    counted.cells = rows > 1 && columns > 1
                        ? dy_column_of_doubles(cx, qtab->counts, qtab->cells->length)
                        : NULL;
    counted.additive = true;
    counted.shares = NULL;
    return counted.cells && dy_test_cross_tab(cx, &counted, true, NULL, test);
}

dy_cell dy_p_value_cell(dy_context *cx, double p_value, bool ascii) {
    dy_cell cell = dy_fixed_cell(cx, p_value < 0.001 ? 0.001 : p_value, 3, ascii);
    if (p_value < 0.001) {
        cell.text = dy_text_of("<0.001");
        cell.number = (dy_cell_number){DY_SCIENTIFIC_NUMBER, 1, p_value};
    }
    return cell;
}

/* Never NULL. */
static const char *number_text(dy_context *cx, double value, int decimals) {
    const char *text = dy_fixed_cell(cx, value, decimals, true).text.data;
    return text ? text : "";
}

static const char *freedom_text(dy_context *cx, double freedom) {
    return number_text(cx, freedom, freedom == floor(freedom) ? 0 : 1);
}

const char *dy_test_text(dy_context *cx, const dy_test *test) {
    bool two = !isnan(test->denominator_freedom), tiny = test->p_value < 0.001;
    return dy_format(cx, "%s(%s%s%s) = %s, p %s %s", test->symbol, freedom_text(cx, test->freedom),
                     two ? ", " : "", two ? freedom_text(cx, test->denominator_freedom) : "",
                     number_text(cx, test->statistic, 2), tiny ? "<" : "=",
                     number_text(cx, tiny ? 0.001 : test->p_value, 3));
}

static const char *estimate_text(dy_context *cx, const dy_test *test) {
    double reach = fmin(test->high - test->estimate, test->estimate - test->low);
    int decimals =
        reach > 0 && isfinite(reach) ? (int)fmin(fmax(2 - floor(log10(reach)), 0), 12) : 3;
    return dy_format(cx, "The %s is %s, with a %s%% interval from %s to %s", test->estimated,
                     number_text(cx, test->estimate, decimals),
                     freedom_text(cx, round(1000 * test->level) / 10),
                     number_text(cx, test->low, decimals), number_text(cx, test->high, decimals));
}

enum { METHOD, SUBJECT, OUTCOME, ESTIMATE, NOTE, WARNING, LINES };

static bool add_number(dy_context *cx, dy_table *form, const char *name, double value) {
    return dy_form_add_numbers(cx, form, name, DY_DOUBLE, &value, 1);
}

/* Its detail is the lines to show, as a column of text. */
const dy_value *dy_value_of_test(dy_context *cx, const dy_test *test) {
    const char *lines[LINES] = {test->method,
                                test->subject,
                                dy_test_text(cx, test),
                                test->estimated ? estimate_text(cx, test) : NULL,
                                test->note,
                                test->warning ? dy_format(cx, "Warning: %s", test->warning) : NULL};
    const dy_column *detail = dy_column_of_strings(cx, lines, LINES);
    dy_table *form = dy_table_new(cx, 1);
    bool ok = !dy_failed(cx) && add_number(cx, form, "statistic", test->statistic) &&
              add_number(cx, form, "df", test->freedom) &&
              (isnan(test->denominator_freedom) ||
               add_number(cx, form, "df.denominator", test->denominator_freedom)) &&
              add_number(cx, form, "p.value", test->p_value) &&
              (!test->estimated || (add_number(cx, form, "estimate", test->estimate) &&
                                    add_number(cx, form, "conf.low", test->low) &&
                                    add_number(cx, form, "conf.high", test->high))) &&
              dy_table_add(cx, form, "method", dy_column_of_strings(cx, &test->method, 1));
    if (ok && test->warning)
        dy_warn(cx, "%s", test->warning);
    return ok ? dy_value_of_result(cx, form, &dy_test_result, detail) : NULL;
}

static bool lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    (void)page;
    const dy_column *lines = dy_detail(value, &dy_test_result);
    bool ok = dy_report_add_line(cx, report, DY_STYLE_STRONG, dy_get_text(lines, METHOD, NULL).data,
                                 dy_get_text(lines, SUBJECT, NULL).data);
    for (size_t line = OUTCOME; ok && line < LINES; line++)
        ok =
            dy_is_missing(lines, line) ||
            dy_report_add_paragraph(cx, report, line == WARNING ? DY_STYLE_WARNING : DY_STYLE_PLAIN,
                                    dy_get_text(lines, line, NULL).data);
    return ok;
}

const dy_result_type dy_test_result = {.title = "Test", .lay_out = lay_out};
