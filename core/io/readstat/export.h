/* What the Stata and the SPSS writer share: each declares the variables in its own terms, and the
 * rows are then written alike. */
#ifndef DY_IO_READSTAT_EXPORT_H
#define DY_IO_READSTAT_EXPORT_H

#include "core/io/losses.h"
#include "core/io/stream/output.h"
#include "core/table/table.h"

#include <readstat.h>

typedef struct {
    dy_text code, label; /* label.data is NULL without one */
    double number;       /* the code, or NaN when it is no number */
    bool kept;           /* else its rows are plain missing */
    double stored;       /* in a column of numbers: a number, or dy_tagged_missing */
} dy_export_reason;

typedef struct {
    const char *name; /* in the table, for warnings */
    const char *stored_name;
    const dy_column *column;

    /* Numbers are stored as value * scale + offset. Without any, low > high. */
    double scale, offset, low, high;
    /* Text: the bytes of the longest, and each string of the pool as stored, or NULL if unused. */
    size_t width;
    const char **strings;
    readstat_string_ref_t **references;

    dy_export_reason *reasons;
    size_t reason_count;
    int32_t *reason_of_code; /* by the codes of column->reasons */

    readstat_variable_t *variable; /* for the dialect to add, perhaps under a stand-in name */
} dy_export_column;

typedef struct {
    readstat_writer_t *writer;
    dy_output *output;
    dy_context *cx;
    dy_losses *losses;
    const dy_table *table;
    const dy_export_column *columns;
} dy_export;

typedef struct {
    const char *punctuation; /* that a name may hold besides letters, digits and _ */
    size_t name_characters, name_bytes;
    bool ignores_case, leading_underscore;
    bool (*is_reserved)(const char *name);
} dy_naming;

typedef struct {
    dy_naming naming;
    size_t string_bytes, most_levels;
    double largest;     /* number */
    double day, second; /* in the units of a stored date and of a stored time */
    double epoch_days;  /* from the format's first day to 1970 */
    bool (*declare)(dy_export *export, dy_export_column *column);
    readstat_error_t (*begin)(readstat_writer_t *writer, void *user, long rows);
    bool has_periods; /* a format for months and quarters */
} dy_dialect;

bool dy_export_table(dy_context *cx, const dy_table *table, dy_output *output,
                     const dy_dialect *dialect);

/* Valid and distinct names. Those that are valid already keep theirs. */
const char *const *dy_export_names(dy_context *cx, const dy_table *table, const dy_naming *naming,
                                   dy_losses *losses);

/* For a dialect's `declare`. */
bool dy_export_loss(dy_export *export, const dy_export_column *column, const char *what);
/* The text as a string of at most so many bytes and characters, with the warning `what` if it had
 * to be cut; NULL on failure. */
const char *dy_export_fit(dy_export *export, const dy_export_column *column, dy_text text,
                          size_t bytes, size_t characters, const char *what);
/* A column's value labels, or a factor's levels under their codes from 1. */
size_t dy_export_label_count(const dy_export_column *column);
double dy_export_label_code(const dy_export_column *column, size_t position);
dy_text dy_export_label(const dy_export_column *column, size_t position);

#endif
