/* Writing the plain vectors and attributes from which R's objects are made.
 *
 * These do nothing once the context has an error, so a run of them is checked once, at its end. */
#ifndef DY_IO_RDS_VECTOR_H
#define DY_IO_RDS_VECTOR_H

#include "core/io/losses.h"
#include "core/io/rds/serial.h"
#include "core/io/stream/output.h"
#include "core/table/column.h"

typedef struct {
    dy_context *cx;
    dy_output *output;
    dy_losses *losses;
} dy_rds_writer;

/* What the values of a column become. */
typedef enum {
    DY_RDS_AS_LOGICALS,
    DY_RDS_AS_INTEGERS,
    DY_RDS_AS_LEVELS, /* integers that count from 1 */
    DY_RDS_AS_DOUBLES,
    DY_RDS_AS_INTEGER64, /* doubles whose bits are the integer's, as in the bit64 package */
    DY_RDS_AS_STRINGS,
} dy_rds_form;

void dy_rds_put_number(dy_rds_writer *w, int64_t number);
/* A vector up to its attributes. As doubles or strings, a row that is missing for a declared reason
 * gets its code back. A NULL column, as from a call that failed, writes nothing. */
void dy_rds_put_vector(dy_rds_writer *w, const dy_column *column, dy_rds_form form, unsigned flags);
/* Starts an attribute, whose value comes next. DY_RDS_NULL follows the last one. */
void dy_rds_put_tag(dy_rds_writer *w, const char *name);
/* A whole attribute whose value is a vector without attributes of its own. */
void dy_rds_put_attribute(dy_rds_writer *w, const char *name, const dy_column *column,
                          dy_rds_form form);

/* Whether a declared missing code is a letter, such as Stata's .a, and not a value. */
bool dy_is_letter_code(dy_text code);

#endif
