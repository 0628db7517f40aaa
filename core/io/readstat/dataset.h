/* A file's variables and value labels, as they build up from the children's messages. */
#ifndef DY_IO_READSTAT_DATASET_H
#define DY_IO_READSTAT_DATASET_H

#include "core/io/part/passes.h"
#include "core/io/readstat/message.h"
#include "core/io/text/decoder.h"
#include "core/table/builder.h"

/* Of the numbers in rows that are not wanted: those that may change their column's type. Each is
 * NaN until there is one. */
typedef enum {
    DY_LOWEST,
    DY_HIGHEST,
    DY_FRACTION,
    DY_PART_OF_A_DAY,
    DY_TELLING_NUMBERS
} dy_telling;

typedef struct {
    const char *name, *label, *format, *label_set; /* name is NULL until it has been described */
    dy_builder *values;
    /* Its pool starts with the declared codes. It stops at the last row that has a reason. */
    dy_builder *reasons;
    size_t declared_count; /* of those codes */
    dy_variable_message rules;
    size_t seen, next_listed; /* rows of the file, and of the dataset's list */
    double telling[DY_TELLING_NUMBERS];
} dy_variable;

typedef struct {
    double number;
    bool is_text;
    size_t code, label; /* in `label_bytes` */
    size_t next;        /* the next label of the set, or SIZE_MAX */
} dy_code_entry;

typedef struct {
    size_t first, last;
    const dy_codebook *plain; /* shared by its variables that have no missing codes of their own */
} dy_label_set;

typedef struct {
    const dy_source *source;
    dy_stat_format format;
    const char *encoding; /* the user's, or NULL */
    dy_mends mends;
    dy_decoder *decoder;
    int64_t rows;       /* as declared; -1 when unknown */
    dy_row_list listed; /* the rows to keep */
    size_t row_limit;
    bool fits; /* the table is known to, so that room for it may be reserved */
    size_t weight;
    dy_buffer *variables;
    /* Labels may come before the encoding is known, so they are kept undecoded. */
    dy_pool *set_names;
    dy_buffer *sets, *entries, *label_bytes;
} dy_dataset;

dy_dataset *dy_parse_dataset(dy_context *cx, dy_parse_job job, const char *encoding,
                             dy_row_list rows);

static inline size_t dy_variable_count(const dy_dataset *dataset) {
    return dataset->variables->size / sizeof(dy_variable);
}

static inline dy_variable *dy_variable_at(const dy_dataset *dataset, size_t position) {
    return (dy_variable *)(void *)dataset->variables->data + position;
}

/* The text of the declared code that a number is, such as "-9" or ".a", in out[DY_NUMBER_SIZE];
 * data is NULL for a valid number and for a plain missing one. */
dy_text dy_reason_for(const dy_variable *variable, double number, char *out);

/* The variable's labels in `labels`, which is its own dataset or a catalogue; NULL for none. */
dy_label_set *dy_find_label_set(const dy_dataset *labels, const dy_variable *variable);
/* Sets the column's codebook and reasons. `set` may be NULL. */
bool dy_attach_codebook(dy_context *cx, dy_column *column, dy_variable *variable,
                        const dy_dataset *labels, dy_label_set *set);

#endif
