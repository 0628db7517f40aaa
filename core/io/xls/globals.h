/* The first part of a workbook's stream, which holds what its sheets refer to. */
#ifndef DY_IO_XLS_GLOBALS_H
#define DY_IO_XLS_GLOBALS_H

#include "core/io/sheets/values.h"
#include "core/io/sheets/workbook.h"
#include "core/io/xls/records.h"

typedef struct {
    dy_records records;
    dy_workbook *book;
    bool from_1904;
    dy_buffer *starts; /* the uint32_t offset of each sheet in the stream */
    dy_buffer *shared; /* the int32_t code of each shared string */
    dy_buffer *styles; /* a dy_cell_format for each style */
} dy_xls_globals;

/* Its state is a dy_xls_globals. A sheet has 65,536 rows at most, so all of it is read. */
dy_sheet_reader dy_read_xls_sheet;

#endif
