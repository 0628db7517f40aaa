/* A database that is open for reading, and trusts nothing in its file. */
#ifndef DY_IO_SQLITE_DATABASE_H
#define DY_IO_SQLITE_DATABASE_H

#include "core/io/stream/libraries.h"
#include "core/io/stream/source.h"

/* It runs one query at a time. */
typedef struct {
    dy_context *cx;
    sqlite3 *handle;
    sqlite3_stmt *query;
    void *bytes; /* the whole file, where SQLite cannot open it by name */
} dy_database;

dy_database *dy_database_open(dy_context *cx, const dy_source *source);
/* Ends the last query and starts this one. NULL, as from a call that failed, just gives false. */
bool dy_database_query(dy_database *base, const char *sql);
/* The same for a SELECT of `what` from all of a table or a view. */
bool dy_database_select(dy_database *base, const char *what, const char *name);
/* Moves to the query's next row. False at its end, and on failure. */
bool dy_database_next(dy_database *base);

#endif
