/* The workbooks of Excel 5 to 2003. */
#ifndef DY_IO_XLS_XLS_H
#define DY_IO_XLS_XLS_H

#include "core/io/format.h"

dy_reader dy_read_xls;
dy_part_lister dy_xls_sheets;

#endif
