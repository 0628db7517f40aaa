/* A survey column's value labels and declared missing codes. */
#ifndef DY_TABLE_CODEBOOK_H
#define DY_TABLE_CODEBOOK_H

#include "core/table/column.h"

struct dy_codebook {
    /* Labelled values that are not missing, ascending and distinct: numbers or text. */
    const dy_column *codes, *labels;
    /* Declared missing codes as text ("-9", ".a"), in declared order, each with a label or none.
     * Both pairs are always there, perhaps of length 0. */
    const dy_column *missing_codes, *missing_labels;
    bool has_range; /* SPSS: every value from range_low to range_high is declared missing */
    double range_low, range_high;
    /* NULL, unless a pivot stacked columns whose codebooks differ: then those columns, without
     * rows, so that the reverse pivot can give each its own again. */
    const struct dy_table *stacked;
};

/* A copy of `parts`, whose columns may be NULL and whose codes may be in any order. Of a repeated
 * code the first label is kept. */
dy_codebook *dy_codebook_new(dy_context *cx, const dy_codebook *parts);
bool dy_codebook_equal(const dy_codebook *a, const dy_codebook *b);

static inline bool dy_has_value_labels(const dy_column *column) {
    return column->codebook && column->codebook->codes->length > 0;
}

/* The label of the row's value, or of its reason when it is missing; data is NULL without one. */
dy_text dy_value_label(const dy_column *column, size_t row);
/* The label that any codebook has for a value that is present. */
dy_text dy_code_label(const dy_codebook *codebook, const dy_column *column, size_t row);
/* Whether two columns, both of text or both of numbers, have a value in that row, and the same. */
bool dy_same_value(const dy_column *a, const dy_column *b, size_t row);
/* Without value labels and reasons for missing; NULL for NULL. */
dy_column *dy_without_codebook(dy_context *cx, const dy_column *column);
/* Without its variable label, for values that it no longer describes; NULL for NULL. */
dy_column *dy_without_label(dy_context *cx, const dy_column *column);
/* The declared code of a missing row; data is NULL without one. */
dy_text dy_missing_reason(const dy_column *column, size_t row);

#endif
