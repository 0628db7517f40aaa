/* OpenDocument spreadsheets, as LibreOffice saves them. */
#ifndef DY_IO_ODS_ODS_H
#define DY_IO_ODS_ODS_H

#include "core/io/format.h"

dy_reader dy_read_ods;
dy_part_lister dy_ods_sheets;

#endif
