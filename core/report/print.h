/* A value as plain text, laid out as in the panes. */
#ifndef DY_REPORT_PRINT_H
#define DY_REPORT_PRINT_H

#include "core/table/value.h"

typedef struct {
    size_t width; /* of the terminal; 0 when the output is not one */
    int digits;   /* the setting of that name */
    bool ascii;
} dy_print_options;

/* Appends whole lines, in which users' text has been made printable. */
bool dy_print(dy_context *cx, const dy_value *value, const dy_print_options *options,
              dy_buffer *out);

#endif
