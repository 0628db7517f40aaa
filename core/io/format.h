/* The shape of a reader and of a writer, and the table of formats.
 *
 * dy_read and dy_write put the file's name before any error, so a format's messages start at the
 * line or column. Its warnings get the name in the same way. */
#ifndef DY_IO_FORMAT_H
#define DY_IO_FORMAT_H

#include "core/io/batches.h"
#include "core/io/io.h"
#include "core/io/parts.h"
#include "core/io/stream/output.h"
#include "core/io/stream/path.h"
#include "core/io/stream/source.h"

struct dy_document; /* core/report/document.h */

/* options is never NULL. With a row_limit, a reader gives at most that many rows. */
typedef const dy_value *dy_reader(dy_context *cx, const dy_source *source,
                                  const dy_read_options *options);
/* Value labels have already replaced codes where that was asked for. The caller commits. */
typedef bool dy_writer(dy_context *cx, const dy_table *table, dy_output *output);
/* For a format that can hold more than a table. */
typedef bool dy_list_writer(dy_context *cx, const dy_value *list, dy_output *output);
/* For a format that can hold a value as it is laid out. */
typedef bool dy_document_writer(dy_context *cx, const struct dy_document *document,
                                dy_output *output);
/* Those among which the option `sheet` chooses, as dy_parts_finish gives them. */
typedef const dy_table *dy_part_lister(dy_context *cx, const dy_source *source);

typedef struct {
    dy_format_info info;
    const char *extensions;     /* all that mean this format, split by spaces */
    const char *also_reads;     /* those of its kin that the writer does not make, or NULL */
    dy_reader *read;            /* NULL when it is only written */
    dy_writer *write;           /* NULL when it holds no plain table */
    dy_list_writer *write_list; /* optional */
    /* Optional. It is given reports; and without `write`, every value. */
    dy_document_writer *write_document;
    dy_part_lister *list_parts;           /* optional */
    const dy_batch_writer *write_batches; /* optional */
    const char *options; /* the fields of dy_read_options that it honours, as read() names them */
    bool reads_start;    /* with a row_limit, the start of the file is enough */
    bool values_only;    /* it has no place for labels */
    bool keeps_design;   /* it stores a survey design, or itself says why not */
} dy_file_format;

/* By a name or an extension. These set an error that lists the formats there are. */
const dy_file_format *dy_reader_named(dy_context *cx, const char *name);
const dy_file_format *dy_writer_named(dy_context *cx, const char *name);
/* The one that was asked for, or for NULL the one that the path calls for. */
const dy_file_format *dy_choose_writer(dy_context *cx, const char *path, const char *asked);
/* What the extension says that a file holds, readable or not; NULL when it is not known. */
const dy_file_format *dy_format_for(const char *path);

/* dy_read, from a source that may still be compressed. */
const dy_value *dy_read_source(dy_context *cx, const dy_source *source,
                               const dy_read_options *options);

#endif
