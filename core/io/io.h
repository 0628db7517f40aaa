/* Reading and writing files, in every format that the format table lists. */
#ifndef DY_IO_IO_H
#define DY_IO_IO_H

#include "core/table/result.h"

typedef struct dy_part dy_part; /* core/io/part/wanted.h */

/* Arguments that only read() takes, as code. Each may be NULL. */
typedef struct {
    const char *cols, *where, *sample, *seed, *idcol, *fill;
} dy_read_code;

static inline bool dy_has_read_code(dy_read_code code) {
    return code.cols || code.where || code.sample || code.seed || code.idcol || code.fill;
}

/* Whatever is zero or NULL is detected. */
typedef struct {
    const char *format, *encoding;
    /* One of the tables that dy_list_tables gives: by name, or position from 1. */
    const char *sheet;
    const char *catalog; /* a .sas7bcat with the value labels */
    char separator, decimal;
    bool has_skip;
    size_t skip; /* lines above the header */
    enum { DY_HEADER_DETECT, DY_HEADER_PRESENT, DY_HEADER_ABSENT } header;
    const char *const *missing; /* more spellings of missing */
    size_t missing_count;
    size_t row_limit;        /* read just the start of the file, quickly, for a first look */
    bool as_list;            /* JSON: the document as nested lists, even if it holds a table */
    const char *const *text; /* the names of columns to keep as they are typed */
    size_t text_count;
    dy_read_code code; /* for whoever composes a call of read(); dy_read has no use for it */
    dy_part *part;     /* gets the rows that are wanted, and the result then has none; or NULL */
} dy_read_options;

static inline bool dy_keeps_as_text(const dy_read_options *options, const char *name) {
    for (size_t i = 0; i < options->text_count; i++)
        if (strcmp(options->text[i], name) == 0)
            return true;
    return false;
}

typedef struct {
    const char *format; /* NULL: by the extension */
    bool labels;        /* value labels in place of codes */
    const int
        *digits; /* that setting, for a value that is written as laid out; NULL for the usual */
} dy_write_options;

/* How delimited text turned out to be written. */
typedef struct {
    char separator, decimal; /* the separator is NUL for one column */
    char encoding[32];
    size_t lines_above; /* the first row of data */
    size_t header_rows, rows;
    bool ragged, has_footnotes;
    /* Where spaces line the columns up: the start and the end of each, in characters; else NULL. */
    const size_t *edges;
    size_t edge_count;
    bool has_phrases; /* such a column has values with spaces in them */
} dy_detected;

extern const dy_result_type dy_delimited_result;

/* Of a value that dy_read gave; NULL unless the file was delimited text. */
static inline const dy_detected *dy_detected_of(const dy_value *value) {
    return dy_detail(value, &dy_delimited_result);
}

/* Ends the error of a read that lacked memory. */
#define DY_READ_LESS "read less of it with --cols, --where or --sample, or the same in read()"

/* A table, or a list for nested data that holds none. "-" is standard input. */
const dy_value *dy_read(dy_context *cx, const char *path, const dy_read_options *options);
/* "-" is standard output. A regular file is replaced only once the new one is whole. */
bool dy_write(dy_context *cx, const dy_value *value, const char *path,
              const dy_write_options *options);
/* Whether a writer goes by this name. If not, the error lists those there are. */
bool dy_check_write_format(dy_context *cx, const char *format);

typedef struct {
    const char *name;      /* as `format` takes it */
    const char *title;     /* for menus */
    const char *extension; /* without the dot */
    bool keeps_codes;      /* it stores value labels beside their codes */
} dy_format_info;

/* The formats that can be written, in the order of a menu; NULL past the last. */
const dy_format_info *dy_writer_at(size_t position);
/* Whether a writer takes plain tables, and whether it takes values as they are laid out. */
bool dy_writes_tables(const dy_format_info *writer);
bool dy_writes_layouts(const dy_format_info *writer);
/* The one that a path's extension asks for, or NULL. */
const dy_format_info *dy_writer_for(const char *path);
/* Whether the extension, under any compression's, is that of a format that can be read. */
bool dy_path_looks_readable(const char *path);
/* False for standard input and pipes, which a first look with row_limit would use up. */
bool dy_can_read_twice(const char *path);
/* What `sheet` chooses among: the sheets of a workbook, the tables of a database, the objects of an
 * .RData, the data sets of an .xpt or the files in a zip. It has the columns `name`, `rows` and
 * `columns`, and no rows for any other file. A size that would take long to find is missing. */
const dy_table *dy_list_tables(dy_context *cx, const char *path);
/* The name of a file's table: "wlddev" for "data/wlddev.csv.gz", "stdin" for "-". */
const char *dy_table_name_for(dy_context *cx, const char *path);

#endif
