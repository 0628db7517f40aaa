#include "core/api/descry.h"

#include "core/base/pages.h"
#include "core/base/system.h"
#include "core/io/io.h"
#include "core/lang/eval/workspace.h"
#include "core/table/block.h"
#include "core/table/codebook.h"

#include <locale.h>
#include <math.h>

struct descry_workspace {
    dy_workspace *values;
    dy_buffer *messages;
    dy_error error;
    int cores;
    /* Work runs in the C locale: in the program's own, a decimal comma would misread numbers. */
    locale_t plain_locale, outer_locale;
};

struct descry_result {
    const dy_table *table;
    char text[DY_NUMBER_SIZE];
};

const char *descry_version(void) {
    return DESCRY_VERSION;
}

static void destroy_workspace(void *object) {
    descry_workspace *workspace = object;
    dy_release(workspace->values);
    dy_release(workspace->messages);
    if (workspace->plain_locale)
        freelocale(workspace->plain_locale);
}

descry_workspace *descry_open(void) {
    dy_context cx = {0};
    descry_workspace *workspace = dy_object(&cx, sizeof *workspace, destroy_workspace);
    if (workspace)
        *workspace = (descry_workspace){.values = dy_retain(dy_workspace_new(&cx)),
                                        .messages = dy_retain(dy_buffer_new(&cx)),
                                        .cores = dy_usable_cores(),
                                        .plain_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0)};
    bool ok = workspace && workspace->plain_locale && !dy_failed(&cx);
    descry_workspace *kept = ok ? dy_retain(workspace) : NULL;
    dy_context_close(&cx);
    return kept;
}

void descry_close(descry_workspace *workspace) {
    dy_release(workspace);
    dy_trim_spare(0);
}

static void record_message(void *listener, dy_notice kind, const char *text) {
    dy_context cx = {0};
    dy_buffer_printf(&cx, listener, "%s%s\n", kind == DY_WARNING ? "warning: " : "", text);
    dy_context_close(&cx);
}

static dy_context begin(descry_workspace *workspace) {
    workspace->outer_locale = uselocale(workspace->plain_locale);
    workspace->messages->size = 0;
    int threads = workspace->values->settings.threads;
    return (dy_context){.threads = threads > 0 ? threads : workspace->cores,
                        .notify = record_message,
                        .listener = workspace->messages};
}

static bool end(descry_workspace *workspace, dy_context *cx) {
    if (cx->error.line > 0)
        dy_prefix_error(cx, "line %d, column %d", cx->error.line, cx->error.column);
    workspace->error = cx->error;
    dy_context_close(cx);
    dy_trim_spare(DY_IDLE_SPARE_BYTES);
    uselocale(workspace->outer_locale);
    return workspace->error.status == DY_OK;
}

bool descry_read(descry_workspace *workspace, const char *name, const char *path) {
    dy_context cx = begin(workspace);
    if (!name)
        name = dy_table_name_for(&cx, path);
    const dy_value *value = name ? dy_read(&cx, path, &(dy_read_options){0}) : NULL;
    if (value)
        dy_workspace_set(&cx, workspace->values, name, value);
    return end(workspace, &cx);
}

static void destroy_result(void *object) {
    dy_release(((descry_result *)object)->table);
}

static descry_result *new_result(dy_context *cx, const dy_value *value) {
    const dy_table *table =
        value->kind == DY_VALUE_NULL ? dy_table_new(cx, 0) : dy_value_table_form(cx, value);
    descry_result *result = table ? dy_object(cx, sizeof *result, destroy_result) : NULL;
    if (result)
        result->table = dy_retain(table);
    return dy_retain(result);
}

bool descry_run(descry_workspace *workspace, const char *code, descry_result **result) {
    dy_context cx = begin(workspace);
    dy_workspace *next = dy_workspace_copy(&cx, workspace->values);
    const dy_value *value = next ? dy_run(&cx, next, code) : NULL;
    if (result)
        *result = value ? new_result(&cx, value) : NULL;
    if (!dy_failed(&cx))
        workspace->values = dy_exchange(workspace->values, next);
    return end(workspace, &cx);
}

const char *descry_error(const descry_workspace *workspace) {
    return workspace->error.message;
}

const char *descry_messages(const descry_workspace *workspace) {
    return dy_buffer_text(workspace->messages);
}

void descry_free(descry_result *result) {
    dy_release(result);
    dy_trim_spare(DY_IDLE_SPARE_BYTES);
}

size_t descry_rows(const descry_result *result) {
    return result->table->rows;
}

size_t descry_columns(const descry_result *result) {
    return result->table->count;
}

const char *descry_column_name(const descry_result *result, size_t column) {
    return column < result->table->count ? dy_table_name(result->table, column) : NULL;
}

const char *descry_column_label(const descry_result *result, size_t column) {
    return column < result->table->count ? result->table->columns[column]->label : NULL;
}

/* Spelt out, so that the public numbers stay whatever becomes of the private ones. */
descry_type descry_column_type(const descry_result *result, size_t column) {
    static const descry_type types[] = {
        [DY_LOGICAL] = DESCRY_LOGICAL,  [DY_INTEGER] = DESCRY_INTEGER, [DY_DOUBLE] = DESCRY_DOUBLE,
        [DY_TEXT] = DESCRY_TEXT,        [DY_FACTOR] = DESCRY_FACTOR,   [DY_DATE] = DESCRY_DATE,
        [DY_DATETIME] = DESCRY_DATETIME};
    return types[column < result->table->count ? result->table->columns[column]->type : DY_LOGICAL];
}

static const dy_column *column_at(const descry_result *result, size_t column, size_t row) {
    return column < result->table->count && row < result->table->rows
               ? result->table->columns[column]
               : NULL;
}

bool descry_is_missing(const descry_result *result, size_t column, size_t row) {
    const dy_column *values = column_at(result, column, row);
    return !values || dy_is_missing(values, row);
}

double descry_double(const descry_result *result, size_t column, size_t row) {
    const dy_column *values = column_at(result, column, row);
    return values && !dy_type_is_coded(values->type) ? dy_get_double(values, row) : NAN;
}

int64_t descry_integer(const descry_result *result, size_t column, size_t row) {
    const dy_column *values = column_at(result, column, row);
    bool whole = values && !dy_type_is_coded(values->type) && !dy_type_is_real(values->type);
    return whole ? dy_get_integer(values, row) : INT64_MIN;
}

const char *descry_text(descry_result *result, size_t column, size_t row) {
    const dy_column *values = column_at(result, column, row);
    return values ? dy_get_text(values, row, result->text).data : NULL;
}

const char *descry_value_label(const descry_result *result, size_t column, size_t row) {
    const dy_column *values = column_at(result, column, row);
    return values ? dy_value_label(values, row).data : NULL;
}
