/* One cell of an OpenDocument table: OpenDocument 1.3, part 3, 9.1.4 and 19.389. */
#ifndef DY_IO_ODS_CELL_H
#define DY_IO_ODS_CELL_H

#include "core/io/sheets/sheet.h"

typedef struct {
    enum {
        DY_ODS_UNTYPED,
        DY_ODS_STRING,
        DY_ODS_NUMBER,
        DY_ODS_DATE,
        DY_ODS_TIME,
        DY_ODS_FLAG,
        DY_ODS_ERROR,
    } kind;
    dy_buffer *stored; /* the attribute that holds its value */
    bool has_formula;
    size_t paragraphs; /* for its reader to count */
} dy_ods_cell;

/* Takes what it needs of the element's attributes. `stored` must be set. */
bool dy_ods_cell_open(dy_context *cx, dy_ods_cell *cell, const char **attributes);
/* `shown` is the text of its paragraphs, and `buffer` has DY_NUMBER_SIZE bytes. The sheet's counts
 * for warnings grow by `times`. */
dy_typed_cell dy_ods_cell_value(const dy_ods_cell *cell, dy_text shown, dy_sheet *sheet,
                                size_t times, char *buffer);

#endif
