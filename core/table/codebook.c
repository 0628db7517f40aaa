#include "core/table/codebook.h"

#include "core/table/block.h"
#include "core/table/table.h"
#include "core/table/take.h"

#include <stdlib.h>

static void destroy_codebook(void *object) {
    dy_codebook *codebook = object;
    dy_release(codebook->codes);
    dy_release(codebook->labels);
    dy_release(codebook->missing_codes);
    dy_release(codebook->missing_labels);
    dy_release(codebook->stacked);
}

/* Of two present values, both text or both numbers. */
static int compare_values(const dy_column *a, size_t row_a, const dy_column *b, size_t row_b) {
    if (dy_type_is_coded(a->type))
        return dy_text_compare(dy_get_text(a, row_a, NULL), dy_get_text(b, row_b, NULL));
    if (a->storage != DY_FLOAT64 && b->storage != DY_FLOAT64) {
        int64_t x = dy_get_integer(a, row_a), y = dy_get_integer(b, row_b);
        return (x > y) - (x < y);
    }
    double x = dy_get_double(a, row_a), y = dy_get_double(b, row_b);
    return (x > y) - (x < y);
}

typedef struct {
    const dy_column *codes;
    size_t row;
} entry;

static int compare_entries(const void *left, const void *right) {
    const entry *a = left, *b = right;
    int order = compare_values(a->codes, a->row, b->codes, b->row);
    return order != 0 ? order : (a->row > b->row) - (a->row < b->row);
}

static bool set_sorted_labels(dy_context *cx, dy_codebook *codebook, const dy_column *codes,
                              const dy_column *labels) {
    entry *entries = dy_alloc(cx, codes->length, sizeof *entries);
    int32_t *rows = dy_alloc(cx, codes->length, sizeof *rows);
    if (!entries || !rows)
        return false;
    size_t present = 0, count = 0;
    for (size_t row = 0; row < codes->length; row++)
        if (!dy_is_missing(codes, row) && !dy_is_missing(labels, row))
            entries[present++] = (entry){codes, row};
    qsort(entries, present, sizeof *entries, compare_entries);
    for (size_t i = 0; i < present; i++)
        if (i == 0 || compare_values(codes, entries[i - 1].row, codes, entries[i].row) != 0)
            rows[count++] = (int32_t)entries[i].row;
    codebook->codes = dy_retain(dy_column_take(cx, codes, rows, count));
    codebook->labels = dy_retain(dy_column_take(cx, labels, rows, count));
    return codebook->codes && codebook->labels;
}

static dy_codebook *new_codebook(dy_context *cx, const dy_codebook *parts) {
    dy_codebook *codebook = dy_object(cx, sizeof *codebook, destroy_codebook);
    const dy_column *none = dy_column_of_strings(cx, NULL, 0);
    if (!codebook || !none)
        return NULL;
    bool labelled = parts->codes && parts->labels;
    if (!set_sorted_labels(cx, codebook, labelled ? parts->codes : none,
                           labelled ? parts->labels : none))
        return NULL;
    const dy_column *missing = parts->missing_codes ? parts->missing_codes : none;
    codebook->missing_codes = dy_retain(missing);
    codebook->missing_labels = dy_retain(parts->missing_codes && parts->missing_labels
                                             ? parts->missing_labels
                                             : dy_column_of_missing(cx, none, missing->length));
    codebook->stacked = dy_retain(parts->stacked);
    if (parts->has_range) {
        codebook->has_range = true;
        codebook->range_low = parts->range_low;
        codebook->range_high = parts->range_high;
    }
    return codebook->missing_labels ? codebook : NULL;
}

dy_codebook *dy_codebook_new(dy_context *cx, const dy_codebook *parts) {
    dy_scope scope = dy_scope_open(cx);
    return dy_scope_return(cx, scope, new_codebook(cx, parts));
}

static bool same_values(const dy_column *a, const dy_column *b) {
    if (a->length != b->length)
        return false;
    for (size_t row = 0; row < a->length; row++) {
        bool missing = dy_is_missing(a, row);
        if (dy_type_is_coded(a->type) != dy_type_is_coded(b->type) ||
            missing != dy_is_missing(b, row) || (!missing && compare_values(a, row, b, row) != 0))
            return false;
    }
    return true;
}

static bool same_stack(const dy_table *a, const dy_table *b) {
    if (a == b || !a || !b)
        return a == b;
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++) {
        const dy_column *other = dy_table_column(b, dy_table_name(a, i));
        same = other && dy_codebook_equal(a->columns[i]->codebook, other->codebook);
    }
    return same;
}

bool dy_codebook_equal(const dy_codebook *a, const dy_codebook *b) {
    if (a == b || !a || !b)
        return a == b;
    return same_values(a->codes, b->codes) && same_values(a->labels, b->labels) &&
           same_values(a->missing_codes, b->missing_codes) &&
           same_values(a->missing_labels, b->missing_labels) && a->has_range == b->has_range &&
           a->range_low == b->range_low && a->range_high == b->range_high &&
           same_stack(a->stacked, b->stacked);
}

bool dy_same_value(const dy_column *a, const dy_column *b, size_t row) {
    return !dy_is_missing(a, row) && !dy_is_missing(b, row) && compare_values(a, row, b, row) == 0;
}

dy_column *dy_without_codebook(dy_context *cx, const dy_column *column) {
    dy_column *plain = column ? dy_column_copy(cx, column) : NULL;
    if (plain) {
        dy_column_set_codebook(plain, NULL);
        dy_column_set_reasons(plain, NULL);
    }
    return plain;
}

dy_column *dy_without_label(dy_context *cx, const dy_column *column) {
    dy_column *plain = column ? dy_column_copy(cx, column) : NULL;
    return plain && dy_column_set_label(cx, plain, NULL) ? plain : NULL;
}

dy_text dy_missing_reason(const dy_column *column, size_t row) {
    return column->reasons ? dy_get_text(column->reasons, row, NULL) : (dy_text){NULL, 0};
}

dy_text dy_code_label(const dy_codebook *codebook, const dy_column *column, size_t row) {
    size_t low = 0, high = codebook->codes->length;
    if (dy_type_is_coded(codebook->codes->type) != dy_type_is_coded(column->type))
        high = 0;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        int order = compare_values(codebook->codes, middle, column, row);
        if (order == 0)
            return dy_get_text(codebook->labels, middle, NULL);
        if (order < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return (dy_text){NULL, 0};
}

dy_text dy_value_label(const dy_column *column, size_t row) {
    const dy_codebook *codebook = column->codebook;
    if (codebook && !dy_is_missing(column, row))
        return dy_code_label(codebook, column, row);
    dy_text reason = dy_missing_reason(column, row);
    for (size_t i = 0; codebook && reason.data && i < codebook->missing_codes->length; i++)
        if (dy_text_equal(reason, dy_get_text(codebook->missing_codes, i, NULL)))
            return dy_get_text(codebook->missing_labels, i, NULL);
    return (dy_text){NULL, 0};
}
