/* A test of significance as a result. Its table form is one row. */
#ifndef DY_SUMMARY_TEST_TEST_H
#define DY_SUMMARY_TEST_TEST_H

#include "core/model/significance.h"
#include "core/report/layout.h"
#include "core/summary/qtab/qtab.h"

extern const dy_result_type dy_test_result;

/* Copies what it needs, and gives the test's warning, if it has one. */
const dy_value *dy_value_of_test(dy_context *cx, const dy_test *test);
/* "t(432.9) = 1.13, p = 0.257" */
const char *dy_test_text(dy_context *cx, const dy_test *test);
/* To three decimals, and "<0.001" below that. */
dy_cell dy_p_value_cell(dy_context *cx, double p_value, bool ascii);

/* Pearson's test of a cross-tab's cells: for independence if it has two dimensions, and against
 * `shares`, which may be NULL, if it has one. */
bool dy_test_cross_tab(dy_context *cx, const dy_qtab *qtab, bool correct, const double *shares,
                       dy_test *test);

/* The same for the numbers of rows behind the cells, whatever those show. It is quick: false,
 * without an error, for a table that is very large or has no two dimensions to test. */
bool dy_test_row_counts(dy_context *cx, const dy_qtab *qtab, dy_test *test);

#endif
