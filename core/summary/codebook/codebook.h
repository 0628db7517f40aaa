/* A table's documentation: every variable with its question, its codes and their frequencies. */
#ifndef DY_SUMMARY_CODEBOOK_CODEBOOK_H
#define DY_SUMMARY_CODEBOOK_CODEBOOK_H

#include "core/report/layout.h"

/* The columns of the table form. A variable has a row for each of its codes; one without a code for
 * all its other values, if it has any; and then one for each way of being missing. */
enum {
    DY_ENTRY_VARIABLE,
    DY_ENTRY_QUESTION,
    DY_ENTRY_TYPE,
    DY_ENTRY_CODE,
    DY_ENTRY_LABEL,
    DY_ENTRY_MISSING,
    DY_ENTRY_COUNT,
    DY_ENTRY_DISTINCT,
    DY_ENTRY_MEAN,
    DY_ENTRY_SD,
    DY_ENTRY_MIN,
    DY_ENTRY_MAX,
    DY_ENTRY_FIELDS,
};

const dy_value *dy_document_variables(dy_context *cx, const dy_table *table);

/* Its detail is the table that it documents. */
extern const dy_result_type dy_codebook_result;

#endif
