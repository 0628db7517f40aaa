#include "core/group/factor.h"
#include "core/io/format.h"
#include "core/io/losses.h"
#include "core/io/notices.h"
#include "core/table/codebook.h"

static const dy_file_format *choose_writer(dy_context *cx, const char *path, const char *asked) {
    if (asked)
        return dy_writer_named(cx, asked);
    const dy_file_format *format = dy_format_for(path);
    if (format)
        return dy_writer_named(cx, format->info.name);
    /* Standard output, a device, a pipe or "table.zip" says nothing against the usual format. */
    dy_text name = dy_path_unpacked(dy_path_file_name(path));
    const char *dot = name.size > 1 ? memrchr(name.data + 1, '.', name.size - 1) : NULL;
    if (!dot || dy_path_has_extension(path, "txt"))
        return dy_writer_named(cx, "csv");
    const char *extension = dy_copy_text(cx, dot + 1, (size_t)(name.data + name.size - dot - 1));
    return extension ? dy_writer_named(cx, extension) : NULL;
}

static const dy_table *with_labels_for_codes(dy_context *cx, const dy_table *table) {
    dy_table *labelled = dy_table_like(cx, table);
    for (size_t i = 0; labelled && i < table->count; i++) {
        const dy_column *column = table->columns[i];
        if (!dy_table_add(cx, labelled, dy_table_name(table, i),
                          dy_has_value_labels(column) ? dy_factor_of_labels(cx, column) : column))
            return NULL;
    }
    return labelled;
}

static bool warn_of_lost_labels(dy_context *cx, const dy_table *table) {
    dy_losses *losses = dy_losses_new(cx);
    for (size_t i = 0; losses && i < table->count; i++) {
        const dy_column *column = table->columns[i];
        const char *name = dy_table_name(table, i);
        if (column->label)
            dy_note_loss(cx, losses, "the format has no variable labels; they were left out", "%s",
                         name);
        if (dy_has_value_labels(column))
            dy_note_loss(cx, losses, "codes were written without their value labels", "%s", name);
        if (column->reasons)
            dy_note_loss(cx, losses, "declared missing codes became plain missing", "%s", name);
    }
    if (!losses || dy_failed(cx))
        return false;
    dy_report_losses(cx, losses);
    return true;
}

static bool write_value(dy_context *cx, const dy_value *value, const char *path,
                        const dy_write_options *options) {
    const dy_file_format *format = choose_writer(cx, path, options->format);
    if (!format)
        return false;
    if (value->kind == DY_VALUE_LIST && format->write_list) {
        dy_output *output = dy_output_open(cx, path);
        return output && format->write_list(cx, value, output) && dy_output_commit(cx, output);
    }
    const dy_table *table = dy_value_table_form(cx, value);
    if (table && options->labels)
        table = with_labels_for_codes(cx, table);
    dy_output *output = table ? dy_output_open(cx, path) : NULL;
    if (!output || !format->write(cx, table, output))
        return false;
    if (format->values_only && dy_output_path(output) && !warn_of_lost_labels(cx, table))
        return false;
    return dy_output_commit(cx, output);
}

bool dy_write(dy_context *cx, const dy_value *value, const char *path,
              const dy_write_options *options) {
    dy_file_notices notices;
    dy_notices_hold(cx, &notices);
    dy_scope scope = dy_scope_open(cx);
    if (!write_value(cx, value, path, options ? options : &(dy_write_options){0}))
        dy_notices_discard(&notices);
    dy_scope_close(cx, scope);
    return dy_notices_release(cx, &notices, strcmp(path, "-") == 0 ? "stdout" : path);
}
