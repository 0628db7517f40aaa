/* What unit tests share: a context for each test, seeded random data, and comparisons. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include "core/lang/eval/workspace.h"
#include "core/table/block.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

/* A test whose *state is a fresh dy_context with two threads, closed afterwards. */
#define context_test(test) cmocka_unit_test_setup_teardown(test, open_context, close_context)
int open_context(void **state);
int close_context(void **state);
/* Every note and warning of that context so far, a line each. */
const char *notices(const dy_context *cx);

/* Fails the test, with the context's message, unless `result` is true or a pointer. */
#define assert_ok(cx, result) ((result) ? (void)0 : fail_with_error(cx, __FILE__, __LINE__))
_Noreturn void fail_with_error(const dy_context *cx, const char *file, int line);
/* The context must hold an error with this text in it, which is then cleared. */
void assert_error(dy_context *cx, const char *text);
/* Equal within a relative or absolute tolerance; NaN equals NaN. */
void assert_close(double expected, double actual, double tolerance);
/* The same type and values, bit for bit. */
void assert_same_values(const dy_column *expected, const dy_column *actual);
/* The same names, values, levels, labels, codebooks and reasons. */
void assert_same_table(const dy_table *expected, const dy_table *actual);

/* The seed is the generator's state. */
uint64_t random_word(uint64_t *seed);
size_t random_below(uint64_t *seed, size_t limit);
double random_unit(uint64_t *seed);

typedef struct {
    dy_type type;
    dy_storage storage; /* of integers, whose values then spread over much of that width */
    size_t length;
    size_t distinct; /* at most so many values; 0 for no limit */
    double missing;  /* the share of them */
} column_recipe;

dy_column *random_column(dy_context *cx, uint64_t *seed, column_recipe recipe);

/* A generated page of docs/ must hold this text; with DESCRY_UPDATE_DOCS set, it is made to. */
void assert_page(dy_context *cx, const char *path, const dy_buffer *text);

/* Runs code, which must succeed. */
const dy_value *run_code(dy_context *cx, dy_workspace *workspace, const char *code);
/* Code that gives a table gives that table or an error, whichever allocation fails. */
void assert_each_allocation_may_fail(dy_context *cx, dy_workspace *workspace, const char *code);

#endif
