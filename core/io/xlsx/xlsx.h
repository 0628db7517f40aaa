/* Excel workbooks: read with libarchive and expat, written with libxlsxwriter. */
#ifndef DY_IO_XLSX_XLSX_H
#define DY_IO_XLSX_XLSX_H

#include "core/io/format.h"
#include "core/io/sheets/values.h"

enum { DY_SHEET_ROWS = 1048576 };

dy_reader dy_read_xlsx;
dy_writer dy_write_xlsx;
dy_document_writer dy_write_xlsx_document;
dy_part_lister dy_xlsx_sheets;

#endif
