/* What a filter, a new column, an aggregate or an export would make, for its form to show. */
#include "ui/rows/rows.h"

#include "core/lang/syntax/tree.h"
#include "core/report/document.h"
#include "core/reshape/rows.h"
#include "core/table/block.h"
#include "ui/pane.h"

static void destroy_excerpt(void *object) {
    dy_release(((ui_excerpt *)object)->head);
}

/* NULL if the model's head is. */
static const ui_excerpt *new_excerpt(dy_context *cx, ui_excerpt model) {
    ui_excerpt *excerpt = model.head ? dy_object(cx, sizeof *excerpt, destroy_excerpt) : NULL;
    if (excerpt) {
        *excerpt = model;
        dy_retain(excerpt->head);
    }
    return excerpt;
}

static bool add_named(dy_context *cx, dy_table *named, const dy_table *data, const dy_node *node) {
    const dy_column *column = node->kind == DY_NODE_NAME ? dy_table_column(data, node->name) : NULL;
    if (column)
        return dy_table_set(cx, named, node->name, column);
    for (size_t i = 0; i < node->count; i++)
        if (!add_named(cx, named, data, node->children[i]))
            return false;
    return true;
}

/* The columns that the code names, each once, in that order. */
static dy_table *named_columns(dy_context *cx, const dy_table *data, const char *code) {
    const dy_node *program = dy_parse(cx, code);
    dy_table *named = program ? dy_table_new(cx, data->rows) : NULL;
    return named && add_named(cx, named, data, program) ? named : NULL;
}

/* The input of these jobs is ui_names. */
enum { INPUT_TABLE, INPUT_CODE, INPUT_NAME };

static const dy_table *source_of(dy_context *cx, const dy_workspace *workspace,
                                 const ui_names *input) {
    return dy_value_table_form(cx, dy_workspace_get(workspace, input->names[INPUT_TABLE]));
}

/* The columns that the condition names come first, so that its effect is in view. */
static const dy_table *in_preview_order(dy_context *cx, const dy_table *data,
                                        const char *condition) {
    dy_table *ordered = named_columns(cx, data, condition);
    for (size_t i = 0; ordered && i < data->count; i++)
        if (!dy_table_set(cx, ordered, dy_table_name(data, i), data->columns[i]))
            return NULL;
    return ordered;
}

/* fsubset() would take numbers for the positions of rows, which is not what a filter means. */
static bool check_condition(dy_context *cx, const dy_value *value, size_t rows) {
    if (value->kind != DY_VALUE_COLUMN || value->column->type != DY_LOGICAL)
        return dy_fail(cx, "this is %s, not a condition: compare it, as in x == 1",
                       dy_value_describe(value));
    if (value->column->length != rows)
        return dy_fail(cx, "this gives %s, not one for each row",
                       dy_counted(cx, value->column->length, "value"));
    return true;
}

/* The value is that of the condition. */
static const void *try_filter(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                              const void *input) {
    const dy_table *data = source_of(cx, workspace, input);
    data = data ? in_preview_order(cx, data, ((const ui_names *)input)->names[INPUT_CODE]) : NULL;
    if (!data || !check_condition(cx, value, data->rows))
        return NULL;
    ui_excerpt excerpt = {.source_rows = data->rows};
    const int32_t *rows = dy_true_rows(cx, value->column, &excerpt.rows);
    if (rows)
        excerpt.head = dy_table_take(cx, data, rows, dy_min_size(excerpt.rows, UI_PREVIEW_ROWS));
    return new_excerpt(cx, excerpt);
}

void ui_rows_try_filter(ui_session *ui, ui_pane *pane, const char *condition, ui_job job) {
    const ui_table *table = pane->table;
    const char *texts[] = {[INPUT_TABLE] = table->name, [INPUT_CODE] = condition};
    /* It is evaluated as fsubset() will do it, which in a grouped table is by group. */
    job.line = table->schema->roles.groups
                   ? dy_format(ui->cx, "fmutate(%s, kept = %s)$kept", table->code, condition)
                   : dy_format(ui->cx, "with(%s, %s)", table->code, condition);
    job.work = try_filter;
    job.input = ui_names_new(ui->cx, texts, DY_COUNT(texts));
    job.doing = "Counting";
    ui_start(ui, pane, job);
}

/* The value is the table with its new column. The rows start just before its first value. */
static const void *try_column(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                              const void *input) {
    const char *const *texts = ((const ui_names *)input)->names, *name = texts[INPUT_NAME];
    const dy_table *before = source_of(cx, workspace, input);
    const dy_column *made = value->table ? dy_table_column(value->table, name) : NULL;
    if (!before || !made || made->length != before->rows)
        return dy_fail_null(cx, "this makes no column");

    ui_excerpt excerpt = {.rows = before->rows};
    dy_table *shown = named_columns(cx, before, texts[INPUT_CODE]);
    if (shown && dy_table_column(shown, name))
        name = dy_format(cx, "new %s", name);
    if (!shown || !name || !dy_table_add_unique(cx, shown, name, made) ||
        !dy_profile_column(cx, made, &excerpt.profile))
        return NULL;

    size_t start = 0, count = 0;
    while (excerpt.profile.bounds.present > 0 && dy_is_missing(made, start))
        start++;
    int32_t rows[UI_PREVIEW_ROWS];
    for (size_t row = start > 0 ? start - 1 : 0; row < before->rows && count < UI_PREVIEW_ROWS;
         row++)
        rows[count++] = (int32_t)row;
    excerpt.head = dy_table_take(cx, shown, rows, count);
    return new_excerpt(cx, excerpt);
}

void ui_rows_try_column(ui_session *ui, ui_pane *pane, const char *call, const char *name,
                        const char *expression, ui_done done) {
    const char *texts[] = {
        [INPUT_TABLE] = pane->table->name, [INPUT_CODE] = expression, [INPUT_NAME] = name};
    ui_start(ui, pane,
             (ui_job){.kind = UI_JOB_PREVIEW,
                      .line = call,
                      .work = try_column,
                      .input = ui_names_new(ui->cx, texts, DY_COUNT(texts)),
                      .done = done,
                      .doing = "Computing"});
}

/* After the table's name, the input has those of the keys. */
static const void *try_aggregate(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                                 const void *input) {
    const ui_names *names = input;
    const dy_table *data = source_of(cx, workspace, names);
    dy_table *keys = data ? dy_table_new(cx, data->rows) : NULL;
    for (size_t i = INPUT_TABLE + 1; keys && i < names->count; i++)
        if (dy_table_require(cx, data, names->names[i]) != DY_NO_COLUMN)
            dy_table_add(cx, keys, names->names[i], dy_table_column(data, names->names[i]));
    ui_excerpt excerpt = {.head = value->table, .rows = value->table->rows};
    return !dy_failed(cx) && dy_measure_groups(cx, keys, &excerpt.groups) ? new_excerpt(cx, excerpt)
                                                                          : NULL;
}

void ui_rows_try_aggregate(ui_session *ui, ui_pane *pane, const char *call, const ui_names *keys,
                           ui_done done) {
    const char **names = dy_alloc(ui->cx, keys->count + 1, sizeof *names);
    if (!names)
        return;
    names[INPUT_TABLE] = pane->table->name;
    memcpy(names + 1, keys->names, keys->count * sizeof *names);
    ui_start(ui, pane,
             (ui_job){.kind = UI_JOB_PREVIEW,
                      .line = call,
                      .work = try_aggregate,
                      .input = ui_names_new(ui->cx, names, keys->count + 1),
                      .done = done,
                      .doing = "Aggregating"});
}

static const dy_value *value_to_write(dy_context *cx, const dy_value *value,
                                      const ui_export *request) {
    value = request->value ? request->value : value;
    return request->arrange ? dy_value_of_table(cx, request->arrange(cx, value, request->page))
                            : value;
}

static const void *try_export(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                              const void *input) {
    (void)workspace;
    value = value_to_write(cx, value, input);
    const dy_table *table = value ? dy_value_table_form(cx, value) : NULL;
    return table ? new_excerpt(cx, (ui_excerpt){.head = table, .rows = table->rows}) : NULL;
}

void ui_rows_try_export(ui_session *ui, ui_pane *pane, const ui_export *request, ui_done done) {
    ui_start(ui, pane,
             (ui_job){.kind = UI_JOB_PREVIEW,
                      .line = request->value ? NULL : request->code,
                      .work = try_export,
                      .input = request,
                      .done = done});
}

static const void *write_file(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                              const void *input) {
    const ui_export *request = input;
    dy_write_options options = request->options;
    options.digits = &workspace->settings.digits;
    value = value_to_write(cx, value, request);
    if (value && request->title)
        value =
            dy_value_of_document(cx, &value, dy_column_of_strings(cx, &request->title, 1), NULL);
    return value && dy_write(cx, value, request->path, &options) ? dy_hold(cx, value) : NULL;
}

void ui_rows_export(ui_session *ui, ui_pane *pane, const ui_export *request, ui_done done) {
    ui_start(ui, pane,
             (ui_job){.kind = UI_JOB_TASK,
                      .line = request->value ? NULL : request->code,
                      .work = write_file,
                      .input = request,
                      .done = done,
                      .doing = "Writing",
                      .shows_notes = true});
}
