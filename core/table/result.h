/* Results: values that are more than data, such as a summary or a model.
 *
 * A result is an ordinary table, its tidy table form, so every function of tables works on it. Its
 * type says how to show it, and its detail holds what that needs beyond the table. A type is a
 * constant that ends the file of its layout. */
#ifndef DY_TABLE_RESULT_H
#define DY_TABLE_RESULT_H

#include "core/table/value.h"

struct dy_report;  /* core/report/report.h */
struct dy_drawing; /* core/report/drawing.h */

typedef enum {
    DY_RESULT_MATRIX = 1, /* the first column names the rows, and is no part of the data */
    DY_RESULT_CELLS = 2,  /* the last column is the data, and the others say which cell a row is */
    DY_RESULT_PRINTS_WHOLE = 4, /* a terminal gets far more of its rows than it does of data */
    DY_RESULT_OF_ROWS = 8,      /* its parts stand for rows of a table, which it remembers */
} dy_result_flag;

/* What a result with a title was computed from. The evaluator gives it one; a string is NULL where
 * it is not known. */
struct dy_result_source {
    const char *name;           /* of the table */
    const char *facts;          /* its size, filter and weight, in words */
    const char *code;           /* see dy_source_code */
    struct dy_workspace *names; /* those that the code reads, with the values that they had */
};

struct dy_result_type {
    const char *title; /* of its pane; optional */
    unsigned flags;
    size_t (*pages)(const dy_value *value); /* optional: without it there is one */
    /* Adds a page to the report. Without it, the value is data that only carries a detail. */
    bool (*lay_out)(dy_context *cx, struct dy_report *report, const dy_value *value, size_t page);
    /* Optional: what this one is about, such as its question, for a document's title; or NULL. */
    const char *(*subject)(dy_context *cx, const dy_value *value);
    /* Optional: the result as a chart, for a file. */
    struct dy_drawing *(*draw)(dy_context *cx, const dy_value *value);
};

/* For a value that is still being made, or NULL. Retains the detail, which may be NULL. */
static inline dy_value *dy_give_type(dy_value *value, const dy_result_type *type,
                                     const void *detail) {
    if (value) {
        dy_release(value->detail);
        value->type = type;
        value->detail = dy_retain(detail);
    }
    return value;
}

/* A NULL type gives plain data, and a NULL form NULL. */
static inline dy_value *dy_value_of_result(dy_context *cx, const dy_table *form,
                                           const dy_result_type *type, const void *detail) {
    return dy_give_type(dy_value_of_table(cx, form), type, detail);
}

/* The only way to a detail: NULL for a value of another type, and for NULL. */
static inline const void *dy_detail(const dy_value *value, const dy_result_type *type) {
    return value && value->type == type ? value->detail : NULL;
}

static inline bool dy_result_is(const dy_value *value, dy_result_flag flag) {
    return value->type && (value->type->flags & flag) != 0;
}

static inline bool dy_is_matrix(const dy_value *value) {
    return dy_result_is(value, DY_RESULT_MATRIX);
}

/* Whether it is shown by its type, and not as data. */
static inline bool dy_is_result(const dy_value *value) {
    return value->type && value->type->lay_out;
}

#endif
