#include "tests/support/support.h"

#include "core/table/builder.h"
#include "core/table/codebook.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    dy_context cx;
    char notices[1 << 16];
} test_context;

static void record_notice(void *listener, dy_notice kind, const char *text) {
    (void)kind;
    test_context *context = listener;
    size_t used = strlen(context->notices);
    snprintf(context->notices + used, sizeof context->notices - used, "%s\n", text);
}

int open_context(void **state) {
    test_context *context = calloc(1, sizeof *context);
    if (!context)
        return -1;
    context->cx = (dy_context){.threads = 2, .notify = record_notice, .listener = context};
    *state = &context->cx;
    return 0;
}

int close_context(void **state) {
    dy_context_close(*state);
    free(*state);
    return 0;
}

const char *notices(const dy_context *cx) {
    return ((const test_context *)cx->listener)->notices;
}

void fail_with_error(const dy_context *cx, const char *file, int line) {
    print_error("failed: %s\n", cx->error.message);
    _fail(file, line);
    abort();
}

void assert_error(dy_context *cx, const char *text) {
    if (!dy_failed(cx) || !strstr(cx->error.message, text))
        fail_msg("expected an error with \"%s\", got \"%s\"", text, cx->error.message);
    dy_clear_error(cx);
}

void assert_close(double expected, double actual, double tolerance) {
    if (expected == actual || (isnan(expected) && isnan(actual)))
        return;
    if (isinf(expected) || !(fabs(expected - actual) <= tolerance * fmax(1, fabs(expected))))
        fail_msg("expected %.17g, got %.17g", expected, actual);
}

static bool same_value(const dy_column *a, const dy_column *b, size_t row) {
    if (dy_is_missing(a, row) || dy_is_missing(b, row))
        return dy_is_missing(a, row) == dy_is_missing(b, row);
    if (dy_type_is_coded(a->type))
        return dy_text_equal(dy_get_text(a, row, NULL), dy_get_text(b, row, NULL));
    if (dy_type_is_real(a->type))
        return dy_get_double(a, row) == dy_get_double(b, row) &&
               !signbit(dy_get_double(a, row)) == !signbit(dy_get_double(b, row));
    return dy_get_integer(a, row) == dy_get_integer(b, row);
}

static const char *shown(dy_text text) {
    return text.data ? text.data : "(none)";
}

void assert_same_values(const dy_column *expected, const dy_column *actual) {
    assert_string_equal(dy_type_name(expected->type), dy_type_name(actual->type));
    assert_int_equal(expected->length, actual->length);
    char a[DY_NUMBER_SIZE], b[DY_NUMBER_SIZE];
    for (size_t row = 0; row < expected->length; row++)
        if (!same_value(expected, actual, row))
            fail_msg("row %zu: expected %s, got %s", row, shown(dy_get_text(expected, row, a)),
                     shown(dy_get_text(actual, row, b)));
}

static void assert_same_metadata(const dy_column *expected, const dy_column *actual) {
    assert_string_equal(shown(dy_text_of(expected->label)), shown(dy_text_of(actual->label)));
    assert_int_equal(expected->ordered, actual->ordered);
    assert_int_equal(expected->utc, actual->utc);
    assert_true(dy_codebook_equal(expected->codebook, actual->codebook));
    for (size_t row = 0; (expected->reasons || actual->reasons) && row < expected->length; row++)
        assert_string_equal(shown(dy_missing_reason(expected, row)),
                            shown(dy_missing_reason(actual, row)));
    if (expected->type != DY_FACTOR)
        return;
    assert_int_equal(expected->pool->count, actual->pool->count);
    for (size_t code = 0; code < expected->pool->count; code++)
        assert_string_equal(dy_pool_text(expected->pool, code).data,
                            dy_pool_text(actual->pool, code).data);
}

void assert_same_table(const dy_table *expected, const dy_table *actual) {
    assert_int_equal(expected->rows, actual->rows);
    assert_int_equal(expected->count, actual->count);
    for (size_t i = 0; i < expected->count; i++) {
        assert_string_equal(dy_table_name(expected, i), dy_table_name(actual, i));
        assert_same_values(expected->columns[i], actual->columns[i]);
        assert_same_metadata(expected->columns[i], actual->columns[i]);
    }
}

uint64_t random_word(uint64_t *seed) {
    return dy_hash_word(*seed += 0x632BE59BD9B4E019U);
}

size_t random_below(uint64_t *seed, size_t limit) {
    return limit > 0 ? random_word(seed) % limit : 0;
}

double random_unit(uint64_t *seed) {
    return (double)(random_word(seed) >> 11) * 0x1p-53;
}

/* The value that a random word stands for, in any type but text. */
static double number_for(uint64_t word, column_recipe recipe) {
    static const double spreads[] = {[DY_INT8] = 250,
                                     [DY_INT16] = 6e4,
                                     [DY_INT32] = 4e9,
                                     [DY_INT64] = 2e12,
                                     [DY_FLOAT64] = 2e12};
    double centred = (double)(word >> 11) * 0x1p-53 - 0.5;
    switch (recipe.type) {
    case DY_LOGICAL:
        return centred < 0;
    case DY_INTEGER:
        return trunc(centred * spreads[recipe.storage]);
    case DY_DATE:
        return trunc(centred * 4e4);
    case DY_DATETIME:
        return floor(centred * 4e9);
    default:
        return centred * 200;
    }
}

dy_column *random_column(dy_context *cx, uint64_t *seed, column_recipe recipe) {
    dy_builder *builder = dy_builder_new(cx, recipe.type);
    assert_ok(cx, builder);
    if (recipe.type == DY_INTEGER && recipe.storage != DY_FLOAT64)
        builder->storage = recipe.storage;
    uint64_t salt = random_word(seed);
    for (size_t row = 0; row < recipe.length; row++) {
        uint64_t word = recipe.distinct ? dy_hash_word(salt + random_below(seed, recipe.distinct))
                                        : random_word(seed);
        char text[DY_NUMBER_SIZE];
        if (random_unit(seed) < recipe.missing) {
            assert_ok(cx, dy_append_missing(cx, builder));
        } else if (dy_type_is_coded(recipe.type)) {
            snprintf(text, sizeof text, "%s%llx", word % 5 ? "k" : "\xC3\xA9",
                     (unsigned long long)(word >> (word % 48)));
            assert_ok(cx, dy_append_text(cx, builder, dy_text_of(text)));
        } else {
            assert_ok(cx, dy_append_double(cx, builder, number_for(word, recipe)));
        }
    }
    dy_column *column = dy_builder_finish(cx, builder);
    assert_ok(cx, column);
    return column;
}
