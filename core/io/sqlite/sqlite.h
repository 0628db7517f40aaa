/* The tables and views of an SQLite database, which is never changed. */
#ifndef DY_IO_SQLITE_SQLITE_H
#define DY_IO_SQLITE_SQLITE_H

#include "core/io/format.h"

dy_reader dy_read_sqlite;
/* The rows of a view are not counted, since that would run its query. */
dy_part_lister dy_list_sqlite_tables;

#endif
