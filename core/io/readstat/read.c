#include "core/base/parallel.h"
#include "core/io/readstat/calendar.h"
#include "core/io/readstat/dataset.h"
#include "core/io/readstat/dta_roles.h"
#include "core/io/readstat/readstat.h"
#include "core/io/readstat/transport.h"
#include "core/io/stream/unpack.h"
#include "core/table/codebook.h"
#include "core/table/names.h"

enum {
    BYTES_PER_CHILD = 1 << 20,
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
    const dy_dataset *catalogue = job.source ? dy_parse_dataset(cx, job, options->encoding) : NULL;
    if (job.source || options->catalog)
        dy_prefix_error(cx, "its catalogue %s",
                        job.source ? dy_source_own_name(job.source) : options->catalog);
    if (catalogue || options->catalog || cx->error.status != DY_INVALID)
        return catalogue;
    dy_warn(cx, "there are no value labels from %s", cx->error.message);
    dy_clear_error(cx);
    return data;
}

static dy_column *finish_variable(dy_context *cx, const dy_dataset *data, const dy_dataset *labels,
                                  dy_variable *variable, dy_losses *notes) {
    dy_column *column = dy_builder_finish(cx, variable->values);
    if (column && column->type != DY_TEXT)
        column =
            dy_apply_calendar(cx, column, data->format, variable->format, variable->name, notes);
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
    *rows = dy_variable_at(data, 0)->values->length;
    for (size_t i = 1; i < count; i++)
        if (dy_variable_at(data, i)->values->length != *rows)
            return dy_fail(cx, "it is cut short, in the middle of a row");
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
        if (position >= count || noted[position])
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
        if (!dy_proceed(cx) || !dy_table_add(cx, table, dy_pool_text(names, i).data,
                                             finish_variable(cx, data, labels, variable, notes)))
            return NULL;
    }
    if (data->weight < table->count &&
        !dy_table_set_weight(cx, table, dy_table_name(table, data->weight)))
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
    for (size_t i = 0; i < dy_variable_count(data); i++)
        if (!dy_pad_with_missing(cx, dy_variable_at(data, i)->values, rows))
            return false;
    return true;
}

static const dy_value *read_file(dy_context *cx, const dy_source *source, dy_stat_format format,
                                 const dy_read_options *options, dy_mends mends) {
    dy_sort_patches(&mends);
    dy_parse_job job = {.source = source,
                        .format = format,
                        .mends = mends,
                        .row_limit = stored_row_limit(format, &mends, options->row_limit)};
    job.shares =
        dy_min_size(dy_min_size(dy_threads(cx), MOST_CHILDREN), 1 + source->size / BYTES_PER_CHILD);
    const dy_dataset *data = dy_parse_dataset(cx, job, options->encoding);
    if (!data)
        return NULL;
    size_t expected = dy_max_size(mends.least_rows, data->rows > 0 ? (size_t)data->rows : 0),
           rows = 0;
    if (options->row_limit > 0)
        expected = dy_min_size(expected, options->row_limit);
    if ((format == DY_XPT && !restore_blank_rows(cx, data, expected)) ||
        !count_rows(cx, data, expected, &rows))
        return NULL;
    const dy_dataset *labels = is_sas(format) ? read_catalogue(cx, data, options) : data;
    dy_table *table = labels ? make_table(cx, data, labels, rows) : NULL;
    bool whole = options->row_limit == 0 || rows < options->row_limit;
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
