/* The type that a column of text spells. These are the reading rules in full: the reader's direct
 * paths for plain numbers and times are tested against them. */
#ifndef DY_IO_TEXT_INFER_H
#define DY_IO_TEXT_INFER_H

#include "core/table/column.h"

/* What is known of a file's decimal mark. It settles a column that reads either way, as 1,250
 * does. */
typedef struct {
    char mark; /* '.' or ','; 0 when nothing is known */
    enum {
        DY_MARK_LIKELY, /* from the separator alone */
        DY_MARK_SEEN,   /* in other columns */
        DY_MARK_GIVEN,  /* by the user, so that the other mark is never read as one */
        DY_MARK_FIXED,  /* by the format: the same, but it does not say that codes are numbers */
    } basis;
} dy_decimal;

typedef struct {
    const char *name; /* of the column, for warnings; NULL for none */
    dy_decimal decimal;
    bool only_times; /* leave numbers and logicals as text, for formats that have their own */
    /* Optional, for a column that stands for a longer one: the rows that hold each string of its
     * pool, and those whose strings it lacks. */
    const size_t *rows_by_string;
    size_t other_rows;
} dy_inference;

/* The column as numbers, logicals, dates or date-times, with its label, if that is what every
 * string of its pool spells; otherwise the column itself. */
const dy_column *dy_infer_type(dy_context *cx, const dy_column *text, const dy_inference *how);

/* The readings that the values so far have left open. */
typedef struct {
    bool dot, comma; /* numbers with that decimal mark */
    uint32_t date_styles;
} dy_candidates;

dy_candidates dy_all_candidates(void);
/* Equal for values that the rules cannot tell apart, so a new rule needs a flag in it. The value is
 * trimmed and not missing, and narrows the candidates. */
uint64_t dy_kind_of_value(dy_text value, dy_candidates *left);

/* Gives each row of the text its string's entry in `values`, which has one for each in the pool. */
const dy_column *dy_spread_values(dy_context *cx, const dy_column *values, const dy_column *text);

/* The few values that keep a column of text from being numbers or dates, as text; of length 0 for
 * any other column. Read as missing, they would let it be. */
const dy_column *dy_find_strays(dy_context *cx, const dy_column *column);

#endif
