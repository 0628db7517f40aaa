#include "core/io/readstat/export.h"

#include "core/base/date.h"
#include "core/io/readstat/message.h"
#include "core/io/text/cells.h"
#include "core/table/block.h"
#include "core/table/codebook.h"
#include "core/table/convert.h"
#include "core/table/period.h"

static bool check(dy_export *export, const dy_export_column *column, readstat_error_t error) {
    if (error == READSTAT_OK)
        return !dy_failed(export->cx);
    return column ? dy_fail(export->cx, "`%s`: %s", column->name, readstat_error_message(error))
                  : dy_fail(export->cx, "%s", readstat_error_message(error));
}

bool dy_export_loss(dy_export *export, const dy_export_column *column, const char *what) {
    return dy_note_loss(export->cx, export->losses, what, "%s", column->name);
}

const char *dy_export_fit(dy_export *export, const dy_export_column *column, dy_text text,
                          size_t bytes, size_t characters, const char *what) {
    dy_text within = {text.data, dy_utf8_prefix(text, bytes)};
    size_t size = within.size <= characters ? within.size : 0;
    for (size_t count = 0; size < within.size && count < characters; count++)
        dy_utf8_next(within, &size);
    if (size == text.size)
        return text.data;
    return dy_export_loss(export, column, what) ? dy_copy_text(export->cx, text.data, size) : NULL;
}

size_t dy_export_label_count(const dy_export_column *c) {
    if (c->column->type == DY_FACTOR)
        return c->column->pool->count;
    if (!dy_has_value_labels(c->column))
        return 0;
    const dy_column *codes = c->column->codebook->codes;
    return dy_type_is_coded(codes->type) == (c->column->type == DY_TEXT) ? codes->length : 0;
}

double dy_export_label_code(const dy_export_column *c, size_t position) {
    return c->column->type == DY_FACTOR ? (double)position + 1
                                        : dy_get_double(c->column->codebook->codes, position);
}

dy_text dy_export_label(const dy_export_column *c, size_t position) {
    return c->column->type == DY_FACTOR ? dy_pool_text(c->column->pool, position)
                                        : dy_get_text(c->column->codebook->labels, position, NULL);
}

static bool choose_type(dy_export *export, const dy_dialect *dialect, dy_export_column *c) {
    if (dialect->has_periods && c->column->ordered && dy_periods_a_year(c->column))
        return (c->column = dy_count_periods(export->cx, c->column, 0)) != NULL;
    const dy_column *column = c->column;
    const char *as_text = NULL;
    dy_integer_range range = {0};
    if (column->storage == DY_INT64 && !dy_find_integer_range(export->cx, column, &range))
        return false;
    if (range.low <= range.high &&
        (range.low < -DY_EXACT_IN_DOUBLE || range.high > DY_EXACT_IN_DOUBLE))
        as_text = "whole numbers past 2^53 were written as text, to keep them exact";
    if (column->type == DY_FACTOR && column->pool->count > dialect->most_levels)
        as_text = "factors with more levels than the format can label were written as text";
    if (as_text) {
        if (dy_has_value_labels(column))
            dy_export_loss(export, c, "numbers that became text lost their value labels");
        c->column = dy_column_cast(export->cx, column, DY_TEXT);
        return c->column && dy_export_loss(export, c, as_text);
    }
    if (column->type == DY_FACTOR) {
        c->offset = 1;
        return dy_export_loss(export, c, "factors were written as codes from 1 with value labels");
    }
    if (dy_type_is_temporal(column->type)) {
        c->scale = column->type == DY_DATE ? dialect->day : dialect->second;
        c->offset = dialect->epoch_days * c->scale * (column->type == DY_DATE ? 1 : DY_DAY_SECONDS);
    }
    if (column->type == DY_DATETIME && column->utc)
        return dy_export_loss(export, c, "times were written in UTC, without a zone");
    return column->type != DY_LOGICAL ||
           dy_export_loss(export, c, "logicals were written as 0 and 1");
}

static bool survey_numbers(dy_export *export, const dy_dialect *dialect, dy_export_column *c) {
    bool too_large = false;
    for (size_t start = 0; start < c->column->length; start += DY_BLOCK) {
        size_t count = dy_block_size(start, c->column->length);
        double buffer[DY_BLOCK];
        const double *values = dy_read_doubles(c->column, start, count, buffer);
        for (size_t i = 0; i < count; i++) {
            double stored = values[i] * c->scale + c->offset;
            if (fabs(stored) > dialect->largest) {
                too_large = true;
                continue;
            }
            c->low = stored < c->low ? stored : c->low;
            c->high = stored > c->high ? stored : c->high;
        }
    }
    return !too_large ||
           dy_export_loss(export, c,
                          "infinities and numbers past the format's largest became missing");
}

static bool survey_strings(dy_export *export, const dy_dialect *dialect, dy_export_column *c) {
    const dy_column *column = c->column;
    c->strings = dy_alloc_zero(export->cx, column->pool->count, sizeof *c->strings);
    c->width = 1;
    for (size_t row = 0; c->strings && row < column->length; row++) {
        int64_t code = dy_get_integer(column, row);
        if (code < 0 || c->strings[code])
            continue;
        dy_text text = dy_pool_text(column->pool, (size_t)code);
        c->strings[code] = dy_export_fit(export, c, text, dialect->string_bytes, SIZE_MAX,
                                         "strings were cut to the format's longest");
        if (!c->strings[code])
            return false;
        c->width = dy_max_size(c->width, strlen(c->strings[code]));
        if (text.size == 0)
            dy_export_loss(export, c, "empty strings will read back as missing");
        else if (text.data[text.size - 1] == ' ')
            dy_export_loss(export, c, "spaces that end a string will not read back");
    }
    return !dy_failed(export->cx);
}

static int32_t add_reason(dy_context *cx, dy_export_column *c, dy_pool *seen, dy_text code,
                          dy_text label) {
    int32_t position = dy_pool_add(cx, seen, code);
    if (position >= 0 && (size_t)position == c->reason_count) {
        dy_export_reason *reason = &c->reasons[c->reason_count++];
        *reason = (dy_export_reason){.code = code, .label = label, .stored = NAN};
        if (!dy_parse_double(code, &reason->number))
            reason->number = NAN;
    }
    return position;
}

/* Those that the codebook declares, then any others that rows have. */
static bool survey_reasons(dy_context *cx, dy_export_column *c) {
    const dy_codebook *codebook = c->column->codebook;
    const dy_column *reasons = c->column->reasons;
    size_t declared = codebook ? codebook->missing_codes->length : 0;
    size_t pooled = reasons ? reasons->pool->count : 0;
    if (declared + pooled == 0)
        return true;
    dy_pool *seen = dy_pool_new(cx);
    c->reasons = dy_alloc(cx, declared + pooled, sizeof *c->reasons);
    c->reason_of_code = dy_alloc(cx, pooled, sizeof *c->reason_of_code);
    if (!seen || !c->reasons || !c->reason_of_code)
        return false;
    for (size_t i = 0; i < declared; i++)
        add_reason(cx, c, seen, dy_get_text(codebook->missing_codes, i, NULL),
                   dy_get_text(codebook->missing_labels, i, NULL));
    for (size_t code = 0; code < pooled; code++)
        c->reason_of_code[code] =
            add_reason(cx, c, seen, dy_pool_text(reasons->pool, code), (dy_text){0});
    return !dy_failed(cx);
}

static bool prepare(dy_export *export, const dy_dialect *dialect, dy_export_column *c) {
    if (!choose_type(export, dialect, c) || !survey_reasons(export->cx, c))
        return false;
    if (c->column->type == DY_TEXT ? !survey_strings(export, dialect, c)
                                   : !survey_numbers(export, dialect, c))
        return false;
    return dialect->declare(export, c) &&
           check(export, c, readstat_validate_variable(export->writer, c->variable));
}

static const dy_export_reason *reason_at(const dy_export_column *c, size_t row) {
    int64_t code = c->column->reasons ? dy_get_integer(c->column->reasons, row) : -1;
    const dy_export_reason *reason = code >= 0 ? &c->reasons[c->reason_of_code[code]] : NULL;
    return reason && reason->kept ? reason : NULL;
}

static readstat_error_t insert_text(readstat_writer_t *writer, const dy_export_column *c,
                                    size_t row) {
    int64_t code = dy_get_integer(c->column, row);
    if (c->references) /* a row starts as zeros, which is the empty strL */
        return code < 0 ? READSTAT_OK
                        : readstat_insert_string_ref(writer, c->variable, c->references[code]);
    if (code >= 0)
        return readstat_insert_string_value(writer, c->variable, c->strings[code]);
    const dy_export_reason *reason = reason_at(c, row);
    return readstat_insert_string_value(writer, c->variable, reason ? reason->code.data : "");
}

static readstat_error_t insert_number(readstat_writer_t *writer, const dy_export_column *c,
                                      size_t row) {
    double number = dy_get_double(c->column, row) * c->scale + c->offset;
    if (!(number >= c->low && number <= c->high)) {
        const dy_export_reason *reason = reason_at(c, row);
        number = reason ? reason->stored : NAN;
    }
    if (dy_missing_tag(number))
        return readstat_insert_tagged_missing_value(writer, c->variable, dy_missing_tag(number));
    if (isnan(number))
        return readstat_insert_missing_value(writer, c->variable);
    switch (c->variable->type) {
    case READSTAT_TYPE_INT8:
        return readstat_insert_int8_value(writer, c->variable, (int8_t)number);
    case READSTAT_TYPE_INT16:
        return readstat_insert_int16_value(writer, c->variable, (int16_t)number);
    case READSTAT_TYPE_INT32:
        return readstat_insert_int32_value(writer, c->variable, (int32_t)number);
    default:
        return readstat_insert_double_value(writer, c->variable, number);
    }
}

static bool write_rows(dy_export *export) {
    const dy_table *table = export->table;
    const dy_export_column *columns = export->columns;
    size_t run_rows = dy_run_rows(table->count);
    for (size_t row = 0; row < table->rows; row++) {
        dy_progress(export->cx, row, table->rows);
        if (row % run_rows == 0 && !dy_proceed(export->cx))
            return false;
        if (!check(export, NULL, readstat_begin_row(export->writer)))
            return false;
        for (const dy_export_column *c = columns; c < columns + table->count; c++) {
            readstat_error_t error = c->strings ? insert_text(export->writer, c, row)
                                                : insert_number(export->writer, c, row);
            if (error != READSTAT_OK)
                return check(export, c, error);
        }
        if (!check(export, NULL, readstat_end_row(export->writer)))
            return false;
    }
    return check(export, NULL, readstat_end_writing(export->writer));
}

/* By its first write, ReadStat has made what it wanted of any stand-ins. */
static void restore_names(const dy_export *export) {
    for (size_t i = 0; i < export->table->count; i++) {
        const dy_export_column *c = &export->columns[i];
        snprintf(c->variable->name, sizeof c->variable->name, "%s", c->stored_name);
    }
}

static ssize_t write_bytes(const void *bytes, size_t size, void *user) {
    dy_export *export = user;
    if (export->writer->bytes_written == 0)
        restore_names(export);
    return dy_output_write(export->cx, export->output, bytes, size) ? (ssize_t)size : -1;
}

static void destroy_export(void *object) {
    readstat_writer_free(((dy_export *)object)->writer);
}

bool dy_export_table(dy_context *cx, const dy_table *table, dy_output *output,
                     const dy_dialect *dialect) {
    if (table->count == 0)
        return dy_fail(cx, "the format cannot hold a table without columns");
    dy_export *export = dy_object(cx, sizeof *export, destroy_export);
    dy_export_column *columns = dy_alloc(cx, table->count, sizeof *columns);
    dy_losses *losses = dy_losses_new(cx);
    if (!export || !columns || !losses)
        return false;
    *export = (dy_export){readstat_writer_init(), output, cx, losses, table, columns};
    if (!export->writer)
        dy_set_error(cx, DY_NO_MEMORY, "out of memory");
    const char *const *names = dy_export_names(cx, table, &dialect->naming, losses);
    if (!names || !export->writer)
        return false;
    readstat_set_data_writer(export->writer, write_bytes);
    if (!check(export, NULL, dialect->begin(export->writer, export, (long)table->rows)))
        return false;
    for (size_t i = 0; i < table->count; i++) {
        columns[i] = (dy_export_column){.name = dy_table_name(table, i),
                                        .stored_name = names[i],
                                        .column = table->columns[i],
                                        .scale = 1,
                                        .low = INFINITY,
                                        .high = -INFINITY};
        if (!dy_proceed(cx) || !prepare(export, dialect, &columns[i]))
            return false;
    }
    if (!write_rows(export))
        return false;
    dy_report_losses(cx, losses);
    return true;
}
