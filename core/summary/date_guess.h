/* The format in which some text most likely holds dates. */
#ifndef DY_SUMMARY_DATE_GUESS_H
#define DY_SUMMARY_DATE_GUESS_H

#include "core/table/column.h"

/* The usual format that reads the most of the pool's first strings, such as "%d/%m/%Y". */
const char *dy_guess_date_format(dy_context *cx, const dy_pool *pool);

#endif
