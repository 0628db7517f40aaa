#include "core/group/design.h"
#include "core/group/factor.h"
#include "core/io/format.h"
#include "core/io/losses.h"
#include "core/io/notices.h"
#include "core/report/document.h"
#include "core/table/codebook.h"

const dy_file_format *dy_choose_writer(dy_context *cx, const char *path, const char *asked) {
    if (asked)
        return dy_writer_named(cx, asked);
    dy_text extension = dy_path_extension(path);
    /* Standard output, a device, a pipe or "table.zip" says nothing against the usual format. */
    if (extension.size == 0 || dy_path_has_extension(path, "txt"))
        return dy_writer_named(cx, "csv");
    const char *name = dy_copy_text(cx, extension.data, extension.size);
    return name ? dy_writer_named(cx, name) : NULL;
}

static const dy_column *column_with_labels(dy_context *cx, const dy_column *column) {
    return dy_has_value_labels(column) ? dy_factor_of_labels(cx, column) : column;
}

static const dy_table *table_with_labels(dy_context *cx, const dy_table *table) {
    dy_table *labelled = dy_table_like(cx, table);
    for (size_t i = 0; labelled && i < table->count; i++)
        if (!dy_table_add(cx, labelled, dy_table_name(table, i),
                          column_with_labels(cx, table->columns[i])))
            return NULL;
    return labelled;
}

/* Value labels in place of codes, at any depth. */
static const dy_value *with_labels(dy_context *cx, const dy_value *value) {
    if (value->kind == DY_VALUE_TABLE)
        return dy_value_of_table(cx, table_with_labels(cx, value->table));
    if (value->kind == DY_VALUE_COLUMN)
        return dy_value_like(cx, value, column_with_labels(cx, value->column));
    if (value->kind != DY_VALUE_LIST)
        return value;
    const dy_value **items = dy_alloc(cx, value->count, sizeof *items);
    if (!items)
        return NULL;
    for (size_t i = 0; i < value->count; i++) {
        items[i] = with_labels(cx, value->items[i]);
        if (!items[i])
            return NULL;
    }
    return dy_value_of_list(cx, items, value->count, value->names);
}

static void note_column_losses(dy_context *cx, dy_losses *losses, const dy_column *column,
                               const char *name) {
    if (column->label)
        dy_note_loss(cx, losses, "the format has no variable labels; they were left out", "%s",
                     name);
    if (dy_has_value_labels(column))
        dy_note_loss(cx, losses, "codes were written without their value labels", "%s", name);
    if (column->reasons)
        dy_note_loss(cx, losses, "declared missing codes became plain missing", "%s", name);
}

/* `name` is the value's in its list, or NULL. */
static void note_lost_labels(dy_context *cx, dy_losses *losses, const dy_value *value,
                             const char *name) {
    if (value->kind == DY_VALUE_COLUMN)
        note_column_losses(cx, losses, value->column, name ? name : "an unnamed column");
    for (size_t i = 0; value->kind == DY_VALUE_TABLE && i < value->table->count; i++)
        note_column_losses(cx, losses, value->table->columns[i], dy_table_name(value->table, i));
    for (size_t i = 0; value->kind == DY_VALUE_LIST && i < value->count; i++)
        note_lost_labels(cx, losses, value->items[i], dy_value_name(value, i));
}

static bool warn_of_lost_labels(dy_context *cx, const dy_value *value) {
    dy_losses *losses = dy_losses_new(cx);
    if (!losses)
        return false;
    note_lost_labels(cx, losses, value, NULL);
    dy_report_losses(cx, losses);
    return !dy_failed(cx);
}

static bool write_document(dy_context *cx, const dy_value *value, const char *path,
                           const dy_file_format *format, int digits) {
    if (!format->write_document)
        return dy_fail(cx,
                       "a report cannot be written as %s; write it as .html, .xlsx, .tex or .md",
                       format->info.title);
    const dy_document *document = dy_document_of(cx, value, digits);
    dy_output *output = document ? dy_output_open(cx, path) : NULL;
    return output && format->write_document(cx, document, output) && dy_output_commit(cx, output);
}

static bool write_value(dy_context *cx, const dy_value *value, const char *path,
                        const dy_write_options *options) {
    const dy_file_format *format = dy_choose_writer(cx, path, options->format);
    if (!format)
        return false;
    if (dy_is_document(value) || !format->write)
        return write_document(cx, value, path, format,
                              options->digits ? *options->digits : DY_USUAL_DIGITS);
    bool as_list = value->kind == DY_VALUE_LIST && format->write_list;
    if (!as_list)
        value = dy_value_of_table(cx, dy_value_table_form(cx, value));
    if (value && options->labels)
        value = with_labels(cx, value);
    dy_output *output = value ? dy_output_open(cx, path) : NULL;
    if (!output)
        return false;
    if (as_list ? !format->write_list(cx, value, output) : !format->write(cx, value->table, output))
        return false;
    if (format->values_only && dy_output_path(output) && !warn_of_lost_labels(cx, value))
        return false;
    if (!format->keeps_design && dy_output_path(output))
        dy_warn_of_lost_design(cx, value->table, "a format other than CSV, TSV or Parquet");
    return dy_output_commit(cx, output);
}

bool dy_write(dy_context *cx, const dy_value *value, const char *path,
              const dy_write_options *options) {
    if (!*path)
        return dy_fail(cx, "the path to write to is empty");
    dy_file_notices notices;
    dy_notices_hold(cx, &notices);
    dy_scope scope = dy_scope_open(cx);
    if (!write_value(cx, value, path, options ? options : &(dy_write_options){0}))
        dy_notices_discard(&notices);
    dy_scope_close(cx, scope);
    return dy_notices_release(cx, &notices, strcmp(path, "-") == 0 ? "stdout" : path);
}
