/* The shape of a reader and of a writer, for the table of formats in io.c.
 *
 * dy_read and dy_write put the file's name before any error, so a format's messages start at the
 * line or column. Its warnings get the name in the same way. */
#ifndef DY_IO_FORMAT_H
#define DY_IO_FORMAT_H

#include "core/io/io.h"
#include "core/io/output.h"
#include "core/io/path.h"
#include "core/io/source.h"

/* options is never NULL. With a row_limit, a reader gives at most that many rows. */
typedef const dy_value *dy_reader(dy_context *cx, const dy_source *source,
                                  const dy_read_options *options);
/* Value labels have already replaced codes where that was asked for. The caller commits. */
typedef bool dy_writer(dy_context *cx, const dy_table *table, dy_output *output);

#endif
