/* What the worker finds out about a table's rows. */
#include "ui/rows/rows.h"

#include "core/io/text/infer.h"
#include "core/lang/compose.h"
#include "core/summary/panel/index_guess.h"
#include "core/table/block.h"
#include "ui/pane.h"

enum { MOST_LISTED_VALUES = 20000 };

static void destroy_profiles(void *object) {
    ui_profiles *profiles = object;
    dy_release(profiles->table);
    dy_release(profiles->columns);
}

static ui_profiles *new_profiles(dy_context *cx, const dy_value *table,
                                 const dy_selection *columns) {
    ui_profiles *profiles = dy_object(
        cx, sizeof *profiles + columns->count * sizeof(ui_column_facts), destroy_profiles);
    if (profiles) {
        profiles->table = dy_retain(table);
        profiles->columns = dy_retain(columns);
    }
    return profiles;
}

static const void *profile_columns(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                                   const void *input) {
    (void)workspace, (void)value;
    const ui_profiles *blank = input;
    ui_profiles *profiles = new_profiles(cx, blank->table, blank->columns);
    for (size_t i = 0; profiles && i < blank->columns->count; i++) {
        const dy_column *column = blank->table->table->columns[blank->columns->positions[i]];
        const dy_column *strays = dy_find_strays(cx, column);
        ui_column_facts *facts = &profiles->facts[i];
        if (!strays || !dy_profile_column(cx, column, &facts->profile))
            return NULL;
        facts->strays = strays->length;
        facts->known = true;
    }
    return profiles;
}

void ui_rows_profile(ui_session *ui, ui_pane *pane, const dy_selection *columns, ui_done done) {
    ui_start(ui, pane,
             (ui_job){.kind = UI_JOB_BACKGROUND,
                      .work = profile_columns,
                      .input = new_profiles(ui->cx, pane->table->value, columns),
                      .done = done});
}

static const void *run_search(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                              const void *input) {
    dy_search search = *(const dy_search *)input;
    dy_display_options shown = {.digits = workspace->settings.digits};
    int *decimals = dy_alloc(cx, search.columns->count, sizeof *decimals);
    for (size_t i = 0; decimals && i < search.columns->count; i++) {
        size_t position = search.columns->positions[i];
        /* A step that was asked for earlier may have run in between. */
        if (!value->table || position >= value->table->count)
            return dy_fail_null(cx, "the table has changed: search again");
        decimals[i] = dy_display_for(value->table->columns[position], &shown).decimals;
    }
    search.decimals = decimals;
    dy_search_result *result = decimals ? dy_alloc(cx, 1, sizeof *result) : NULL;
    return result && dy_search_table(cx, value->table, &search, result) ? result : NULL;
}

void ui_rows_search(ui_session *ui, ui_pane *pane, const dy_search *request, ui_done done) {
    ui_start(ui, pane,
             (ui_job){.kind = UI_JOB_TASK,
                      .line = pane->table->code,
                      .work = run_search,
                      .input = request,
                      .done = done,
                      .doing = "Searching"});
}

static const char *column_code(ui_session *ui, const ui_pane *pane, const char *column) {
    const char *name = dy_quote_name(ui->cx, column);
    return name ? dy_format(ui->cx, "%s$%s", pane->table->code, name) : NULL;
}

static const void *count_values(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                                const void *input) {
    (void)workspace, (void)input;
    if (value->kind != DY_VALUE_COLUMN)
        return dy_fail_null(cx, "that column is gone");
    return dy_count_values(cx, value->column, MOST_LISTED_VALUES);
}

void ui_rows_count_values(ui_session *ui, ui_pane *pane, const char *column, ui_job job) {
    job.line = column_code(ui, pane, column);
    job.work = count_values;
    ui_start(ui, pane, job);
}

typedef struct {
    ui_items *items;
    dy_pool *seen; /* their names */
} stray_list;

static bool add_once(dy_context *cx, stray_list list, dy_text text, const char *label) {
    if (dy_pool_find(list.seen, text) >= 0)
        return true;
    return dy_pool_add(cx, list.seen, text) >= 0 && ui_items_add(cx, list.items, text.data, label);
}

static bool add_strays(dy_context *cx, stray_list list, const dy_table *table, size_t position) {
    const dy_column *strays = dy_find_strays(cx, table->columns[position]);
    for (size_t row = 0; strays && row < strays->length; row++)
        if (!add_once(cx, list, dy_get_text(strays, row, NULL), dy_table_name(table, position)))
            return false;
    return strays && dy_proceed(cx);
}

typedef struct {
    const ui_names *known; /* retained */
    size_t column;         /* to start with */
} stray_search;

static void destroy_stray_search(void *object) {
    dy_release(((stray_search *)object)->known);
}

static const void *find_strays(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                               const void *input) {
    (void)workspace;
    const stray_search *search = input;
    const dy_table *table = value->table;
    stray_list list = {ui_items_new(cx), dy_pool_new(cx)};
    bool ok = list.items && list.seen;
    for (size_t i = 0; ok && i < search->known->count; i++)
        ok = add_once(cx, list, dy_text_of(search->known->names[i]), NULL);
    for (size_t i = 0; ok && table && i < table->count; i++)
        ok = add_strays(cx, list, table, (search->column + i) % table->count);
    return ok ? list.items : NULL;
}

void ui_rows_find_strays(ui_session *ui, ui_pane *pane, const ui_names *known, ui_done done) {
    stray_search *search = dy_object(ui->cx, sizeof *search, destroy_stray_search);
    if (!search)
        return;
    *search = (stray_search){dy_retain(known), pane->table->column};
    ui_start(ui, pane,
             (ui_job){.kind = UI_JOB_PREVIEW,
                      .line = pane->table->code,
                      .work = find_strays,
                      .input = search,
                      .done = done});
}

static const ui_names *names_of_guess(dy_context *cx, const dy_table *table,
                                      const dy_index_guess *guess) {
    const char *names[DY_COUNT(guess->units) + 1];
    for (size_t i = 0; i < guess->unit_count; i++)
        names[i] = dy_table_name(table, guess->units[i]);
    names[guess->unit_count] = guess->time == DY_NO_COLUMN ? "" : dy_table_name(table, guess->time);
    return ui_names_new(cx, names, guess->unit_count + 1);
}

/* The unit and the time that the table's file declared, as Stata's xtset does; else NULL. */
static const ui_names *declared_index(dy_context *cx, const dy_table *table) {
    const char *names[] = {table->roles.unit, table->roles.time ? table->roles.time : ""};
    bool present = names[0] && dy_table_column(table, names[0]) &&
                   (!*names[1] || dy_table_column(table, names[1]));
    return present ? ui_names_new(cx, names, DY_COUNT(names)) : NULL;
}

static const void *guess_index(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                               const void *input) {
    (void)workspace, (void)input;
    dy_index_guess guess;
    const ui_names *declared = value->table ? declared_index(cx, value->table) : NULL;
    if (declared)
        return declared;
    if (!value->table || !dy_guess_index(cx, value->table, &guess))
        return dy_fail_null(cx, "Only a table can have an index");
    return names_of_guess(cx, value->table, &guess);
}

void ui_rows_guess_index(ui_session *ui, ui_pane *pane, ui_done done) {
    ui_start(
        ui, pane,
        (ui_job){
            .kind = UI_JOB_PREVIEW, .line = pane->table->code, .work = guess_index, .done = done});
}

static const void *find_panel(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                              const void *input) {
    (void)workspace, (void)value;
    const dy_table *table = input;
    dy_index_guess guess;
    const ui_names *declared = declared_index(cx, table);
    if (declared)
        return declared;
    if (dy_guess_index(cx, table, &guess) && dy_guess_is_panel(cx, table, &guess))
        return names_of_guess(cx, table, &guess);
    return dy_failed(cx) ? NULL : ui_names_new(cx, NULL, 0);
}

void ui_rows_find_panel(ui_session *ui, ui_pane *pane, ui_done done) {
    ui_start(ui, pane,
             (ui_job){.kind = UI_JOB_BACKGROUND,
                      .work = find_panel,
                      .input = pane->table->value->table,
                      .done = done});
}

static const void *find_step(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                             const void *input) {
    (void)workspace, (void)input;
    const dy_table *times = value->column ? dy_table_of(cx, "time", value->column)
                                          : dy_fail_null(cx, "that column is gone");
    const dy_column *periods;
    return times ? dy_timeline_new(cx, times, DY_NUMBERS_STEP_BY_DIVISOR, &periods) : NULL;
}

void ui_rows_find_step(ui_session *ui, ui_pane *pane, const char *column, ui_done done) {
    const char *line = column_code(ui, pane, column);
    if (line)
        ui_start(ui, pane,
                 (ui_job){.kind = UI_JOB_PREVIEW, .line = line, .work = find_step, .done = done});
}
