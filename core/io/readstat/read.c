#include "core/base/parallel.h"
#include "core/group/design.h"
#include "core/io/readstat/calendar.h"
#include "core/io/readstat/dataset.h"
#include "core/io/readstat/dta_narrow.h"
#include "core/io/readstat/dta_roles.h"
#include "core/io/readstat/readstat.h"
#include "core/io/readstat/transport.h"
#include "core/io/stream/unpack.h"
#include "core/table/codebook.h"
#include "core/table/names.h"

enum {
    BYTES_PER_CHILD = 1 << 20,
    VARIABLES_PER_CHILD = 8,
    MOST_CHILDREN = 6, /* as many as one parent keeps up with */
};

static bool is_sas(dy_stat_format format) {
    return format == DY_SAS7BDAT || format == DY_XPT;
}

/* The one that was named, or one beside the data with its name or with SAS's usual name. */
static const dy_source *open_catalogue(dy_context *cx, const dy_source *data,
                                       const dy_read_options *options) {
    if (options->catalog)
        return dy_source_open(cx, options->catalog);
    const dy_source *own = dy_open_companion(cx, data, ".sas7bcat");
    return own || dy_failed(cx) ? own : dy_open_companion(cx, data, "formats.sas7bcat");
}

/* `data` itself when there is none. One that nobody asked for is not worth failing over. */
static const dy_dataset *read_catalogue(dy_context *cx, const dy_dataset *data,
                                        const dy_read_options *options) {
    dy_parse_job job = {
        .source = open_catalogue(cx, data->source, options), .format = DY_SAS7BCAT, .shares = 1};
    if (!job.source && !dy_failed(cx))
        return data;
    const dy_dataset *catalogue =
        job.source ? dy_parse_dataset(cx, job, options->encoding, DY_EVERY_ROW) : NULL;
    if (job.source || options->catalog)
        dy_prefix_error(cx, "its catalogue %s",
                        job.source ? dy_source_own_name(job.source) : options->catalog);
    if (catalogue || options->catalog || cx->error.status != DY_INVALID)
        return catalogue;
    dy_warn(cx, "there are no value labels from %s", cx->error.message);
    dy_clear_error(cx);
    return data;
}

/* The numbers that tell of rows which were left out take part until the type is settled. */
static dy_column *typed_values(dy_context *cx, const dy_dataset *data, dy_variable *variable,
                               dy_losses *notes) {
    size_t rows = variable->values->length;
    for (size_t i = 0; i < DY_TELLING_NUMBERS; i++)
        if (!isnan(variable->telling[i]) &&
            !dy_append_double(cx, variable->values, variable->telling[i]))
            return NULL;
    dy_column *column = dy_builder_finish(cx, variable->values);
    if (column && column->type != DY_TEXT)
        column =
            dy_apply_calendar(cx, column, data->format, variable->format, variable->name, notes);
    if (column)
        column->length = rows;
    return column;
}

static dy_column *finish_variable(dy_context *cx, const dy_dataset *data, const dy_dataset *labels,
                                  dy_variable *variable, dy_losses *notes) {
    dy_column *column = typed_values(cx, data, variable, notes);
    if (!column || !dy_column_set_label(cx, column, variable->label))
        return NULL;
    dy_label_set *set = dy_find_label_set(labels, variable);
    if (!set && data->format == DY_DTA && *variable->label_set)
        dy_note_loss(cx, notes, "the value labels that these variables name are not in the file",
                     "%s", variable->name);
    if (!dy_attach_codebook(cx, column, variable, labels, set))
        return NULL;
    if (dy_type_is_temporal(column->type) && dy_has_value_labels(column)) {
        dy_codebook rest = *column->codebook;
        rest.codes = NULL;
        dy_column_set_codebook(column, dy_codebook_new(cx, &rest));
        dy_note_loss(cx, notes, "value labels on dates were left out", "%s", variable->name);
    }
    return dy_failed(cx) ? NULL : column;
}

/* There must be `expected` rows at least. */
static bool count_rows(dy_context *cx, const dy_dataset *data, size_t expected, size_t *rows) {
    size_t count = dy_variable_count(data);
    if (count == 0)
        return data->format == DY_DTA || dy_fail(cx, "it is damaged: it has no variables");
    *rows = SIZE_MAX;
    for (size_t i = 0; i < count; i++) {
        const dy_variable *variable = dy_variable_at(data, i);
        if (variable->rules.is_wanted && *rows != SIZE_MAX && variable->seen != *rows)
            return dy_fail(cx, "it is cut short, in the middle of a row");
        *rows = variable->rules.is_wanted ? variable->seen : *rows;
    }
    if (*rows == SIZE_MAX)
        return dy_fail(cx, "the file changed while it was being read");
    if (*rows < expected)
        return dy_fail(cx, "it is cut short after %zu of its %zu rows", *rows, expected);
    return true;
}

static const dy_pool *column_names(dy_context *cx, const dy_dataset *data) {
    size_t count = dy_variable_count(data);
    dy_text *wanted = dy_alloc(cx, count, sizeof *wanted);
    for (size_t i = 0; wanted && i < count; i++)
        wanted[i] = dy_text_of(dy_variable_at(data, i)->name);
    return wanted ? dy_distinct_names(cx, wanted, count) : NULL;
}

static void note_binary_values(dy_context *cx, const dy_dataset *data, dy_losses *notes) {
    const dy_buffer *list = data->mends.binary_variables;
    size_t count = dy_variable_count(data);
    bool *noted = list ? dy_alloc_zero(cx, count, sizeof *noted) : NULL;
    for (size_t i = 0; noted && i < dy_position_count(list); i++) {
        size_t position = dy_position_at(list, i);
        if (position >= count || noted[position] ||
            !dy_variable_at(data, position)->rules.is_wanted)
            continue;
        noted[position] = true;
        dy_note_loss(cx, notes, "binary values (strLs) were read as missing", "%s",
                     dy_variable_at(data, position)->name);
    }
}

static dy_table *make_table(dy_context *cx, const dy_dataset *data, const dy_dataset *labels,
                            size_t rows) {
    dy_table *table = dy_table_new(cx, rows);
    dy_losses *notes = dy_losses_new(cx);
    const dy_pool *names = column_names(cx, data);
    if (!table || !notes || !names)
        return NULL;
    for (size_t i = 0; i < dy_variable_count(data); i++) {
        dy_variable *variable = dy_variable_at(data, i);
        if (!variable->rules.is_wanted)
            continue;
        if (!dy_proceed(cx) || !dy_table_add(cx, table, dy_pool_text(names, i).data,
                                             finish_variable(cx, data, labels, variable, notes)))
            return NULL;
    }
    if (data->weight < names->count && dy_variable_at(data, data->weight)->rules.is_wanted &&
        !dy_table_set_weight(cx, table, dy_pool_text(names, data->weight).data))
        return NULL;
    dy_decoder_report(cx, data->decoder);
    if (labels != data)
        dy_decoder_report(cx, labels->decoder);
    note_binary_values(cx, data, notes);
    dy_report_losses(cx, notes);
    return dy_failed(cx) ? NULL : table;
}

/* How many rows ReadStat is to read, the deleted ones among them; 0 for all. */
static size_t stored_row_limit(dy_stat_format format, const dy_mends *mends, size_t limit) {
    /* Without a number of rows or a limit, ReadStat reads no row of an uncompressed .sav. */
    if (format == DY_SAV && mends->least_rows > 0 && (limit == 0 || limit > mends->least_rows))
        return mends->least_rows;
    for (size_t i = 0; i < dy_position_count(mends->deleted_rows); i++)
        limit += dy_position_at(mends->deleted_rows, i) < limit;
    return limit;
}

/* ReadStat takes the blank rows at the end of an .xpt for padding. Only text can be blank. */
static bool restore_blank_rows(dy_context *cx, const dy_dataset *data, size_t rows) {
    for (size_t i = 0; i < dy_variable_count(data); i++)
        if (!dy_variable_at(data, i)->rules.is_text)
            return true;
    for (size_t i = 0; i < dy_variable_count(data); i++) {
        dy_variable *variable = dy_variable_at(data, i);
        variable->seen = dy_max_size(variable->seen, rows);
        if (!dy_pad_with_missing(cx, variable->values,
                                 data->listed.rows ? data->listed.count : rows))
            return false;
    }
    return true;
}

typedef struct {
    const dy_source *source;
    dy_stat_format format;
    dy_read_options options;
    dy_mends mends;
    const dy_table *schema; /* once it has been read for a part */
    size_t declared_rows;   /* or 0 */
} stat_file;

static dy_table *read_variables(dy_context *cx, stat_file *file, const dy_selection *wanted,
                                dy_row_list listed) {
    const dy_read_options *options = &file->options;
    dy_parse_job job = {.source = file->source,
                        .format = file->format,
                        .mends = file->mends,
                        .row_limit =
                            stored_row_limit(file->format, &file->mends, options->row_limit),
                        .wanted = wanted};
    /* Every child goes through every row, so a few variables are not worth sharing out. */
    size_t most = wanted ? 1 + wanted->count / VARIABLES_PER_CHILD : MOST_CHILDREN;
    job.shares =
        dy_min_size(dy_min_size(dy_threads(cx), dy_min_size(most, MOST_CHILDREN)),
                    options->row_limit == 1 ? 1 : 1 + file->source->size / BYTES_PER_CHILD);
    const dy_dataset *data = dy_parse_dataset(cx, job, options->encoding, listed);
    if (!data)
        return NULL;
    size_t expected = dy_max_size(file->mends.least_rows, data->rows > 0 ? (size_t)data->rows : 0),
           rows = 0;
    file->declared_rows = expected;
    if (options->row_limit > 0)
        expected = dy_min_size(expected, options->row_limit);
    if ((file->format == DY_XPT && !restore_blank_rows(cx, data, expected)) ||
        !count_rows(cx, data, expected, &rows))
        return NULL;
    const dy_dataset *labels = is_sas(file->format) ? read_catalogue(cx, data, options) : data;
    return labels ? make_table(cx, data, labels, listed.rows ? listed.count : rows) : NULL;
}

static bool is_in_design(const dy_design *design, const char *name) {
    for (size_t part = 0; design && part < DY_DESIGN_PARTS; part++)
        if (design->parts[part] && dy_table_column(design->parts[part], name))
            return true;
    return false;
}

/* The columns and those of the design. Where that is none, the first one counts the rows. */
static const dy_selection *variables_for(dy_context *cx, const dy_table *schema,
                                         const dy_selection *columns, const dy_design *design) {
    dy_selection *wanted = dy_selection_new(cx, schema->count);
    for (size_t i = 0, next = 0; wanted && i < schema->count; i++) {
        bool listed = next < columns->count && columns->positions[next] == i;
        next += listed;
        if (listed || is_in_design(design, dy_table_name(schema, i)))
            wanted->positions[wanted->count++] = i;
    }
    if (wanted && wanted->count == 0 && schema->count > 0)
        wanted->positions[wanted->count++] = 0;
    return wanted;
}

static dy_table *read_wanted(dy_context *cx, stat_file *file, const dy_selection *wanted,
                             dy_row_list rows) {
    bool may_narrow = wanted && file->format == DY_DTA && file->options.row_limit == 0;
    const dy_source *narrow = may_narrow ? dy_narrow_dta(cx, file->source, wanted) : NULL;
    if (!narrow)
        return dy_failed(cx) ? NULL : read_variables(cx, file, wanted, rows);
    const dy_table *table = read_variables(
        cx, &(stat_file){.source = narrow, .format = DY_DTA, .options = file->options}, NULL, rows);
    /* Names that the file repeats were numbered among all of its variables. */
    dy_table *named = table ? dy_table_new(cx, table->rows) : NULL;
    for (size_t i = 0; named && i < dy_min_size(wanted->count, table->count); i++)
        if (!dy_table_add(cx, named, dy_table_name(file->schema, wanted->positions[i]),
                          table->columns[i]))
            return NULL;
    return named;
}

static const dy_table *read_pass(dy_context *cx, void *job, const dy_selection *columns,
                                 dy_row_list rows) {
    stat_file *file = job;
    const dy_design *design = columns && !rows.rows ? file->schema->roles.design : NULL;
    const dy_selection *wanted = columns ? variables_for(cx, file->schema, columns, design) : NULL;
    dy_table *table = dy_failed(cx) ? NULL : read_wanted(cx, file, wanted, rows);
    return table && (!design || dy_apply_dta_roles(cx, file->source, true, table)) ? table : NULL;
}

/* Names and labels are in the header, but whether numbers are whole shows only in all the rows. */
static const dy_table *read_schema(dy_context *cx, stat_file *file) {
    stat_file start = *file;
    if (!dy_part_needs_types(file->options.part))
        start.options.row_limit = 1;
    const dy_table *read = dy_quiet_pass(cx, read_pass, &start, NULL, DY_NO_ROW);
    dy_table *schema = read ? dy_table_copy(cx, read) : NULL;
    file->declared_rows = start.declared_rows;
    if (schema && file->format == DY_DTA &&
        !dy_apply_dta_roles(cx, file->source, file->options.row_limit == 0, schema))
        return NULL;
    return schema;
}

static const dy_value *read_file(dy_context *cx, const dy_source *source, dy_stat_format format,
                                 const dy_read_options *options, dy_mends mends) {
    dy_sort_patches(&mends);
    stat_file file = {source, format, *options, mends, NULL, 0};
    if (options->part) {
        file.schema = read_schema(cx, &file);
        bool ok = file.schema && dy_part_read_in_passes(cx, options->part, file.schema,
                                                        file.declared_rows, read_pass, &file);
        return ok ? dy_value_of_table(cx, file.schema) : NULL;
    }
    dy_table *table = read_variables(cx, &file, NULL, DY_EVERY_ROW);
    bool whole = table && (options->row_limit == 0 || table->rows < options->row_limit);
    if (table && format == DY_DTA && !dy_apply_dta_roles(cx, source, whole, table))
        return NULL;
    return dy_value_of_table(cx, table);
}

const dy_value *dy_read_dta(dy_context *cx, const dy_source *source,
                            const dy_read_options *options) {
    dy_mends mends = {0};
    return dy_mend_dta(cx, source, &mends) ? read_file(cx, source, DY_DTA, options, mends) : NULL;
}

const dy_value *dy_read_sav(dy_context *cx, const dy_source *source,
                            const dy_read_options *options) {
    dy_mends mends = {0};
    if (!dy_mend_sav(cx, source, options->row_limit, &mends))
        return NULL;
    return read_file(cx, source, DY_SAV, options, mends);
}

const dy_value *dy_read_por(dy_context *cx, const dy_source *source,
                            const dy_read_options *options) {
    return read_file(cx, source, DY_POR, options, (dy_mends){0});
}

const dy_value *dy_read_sas7bdat(dy_context *cx, const dy_source *source,
                                 const dy_read_options *options) {
    dy_mends mends = {0};
    return dy_mend_sas7bdat(cx, source, &mends) ? read_file(cx, source, DY_SAS7BDAT, options, mends)
                                                : NULL;
}

const dy_value *dy_read_xpt(dy_context *cx, const dy_source *source,
                            const dy_read_options *options) {
    dy_mends mends = {0};
    const dy_source *data_set =
        dy_xpt_data_set(cx, source, options->sheet, options->row_limit, &mends.least_rows);
    return data_set ? read_file(cx, data_set, DY_XPT, options, mends) : NULL;
}
