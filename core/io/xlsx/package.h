/* The parts of an .xlsx file that its sheets refer to. */
#ifndef DY_IO_XLSX_PACKAGE_H
#define DY_IO_XLSX_PACKAGE_H

#include "core/io/sheets/values.h"
#include "core/io/sheets/workbook.h"
#include "core/io/stream/source.h"

typedef struct {
    const dy_source *zip;
    dy_workbook *book;
    bool from_1904;
    dy_buffer *parts; /* the name in the zip of each sheet */
    const char *strings_part, *styles_part;
    dy_buffer *shared; /* the int32_t code of each shared string */
    dy_buffer *styles; /* a dy_cell_format for each style */
} dy_package;

/* Its state is a dy_package. */
dy_sheet_reader dy_read_xlsx_sheet;

#endif
