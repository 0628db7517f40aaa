/* Excel workbooks: read with libarchive and expat, written with libxlsxwriter. */
#ifndef DY_IO_XLSX_XLSX_H
#define DY_IO_XLSX_XLSX_H

#include "core/io/format.h"

enum { DY_SHEET_ROWS = 1048576, DY_SHEET_COLUMNS = 16384 };
#define DY_EXCEL_EPOCH_DAYS 25569 /* from 1899-12-30 to 1970 */
#define DY_FIRST_SOUND_SERIAL 61  /* 1900-03-01: Excel counts a 29 February before it */
#define DY_SERIAL_OF_YEAR_10000 2958466

dy_reader dy_read_xlsx;
dy_writer dy_write_xlsx;
dy_document_writer dy_write_xlsx_document;
dy_part_lister dy_xlsx_sheets;

#endif
