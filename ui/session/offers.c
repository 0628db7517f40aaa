#include "ui/session/offers.h"

#include "core/group/groups.h"
#include "core/summary/panel/index_guess.h"
#include "core/table/take.h"

#include <strings.h>

/* Two columns of many values tell rows apart by chance; a panel also fills much of its grid. */
enum { SAMPLED_ROWS = 50000, MOST_CELLS_TO_A_ROW = 10 };

static bool is_weight_name(const char *name) {
    static const char *const parts[] = {"weight", "wgt",   "wght", "gewicht",
                                        "ponder", "wtmec", "wtint"};
    size_t size = strlen(name);
    for (size_t i = 0; i < DY_COUNT(parts); i++)
        if (strcasestr(name, parts[i]))
            return true;
    return size >= 2 && strcasecmp(name + size - 2, "wt") == 0;
}

void ui_guess_weight(ui_session *ui, ui_tab *tab) {
    const dy_table *data = tab->table.data;
    const dy_column *declared =
        data->roles.weight ? dy_table_column(data, data->roles.weight) : NULL;
    const char *weight = declared && dy_type_is_numeric(declared->type) ? data->roles.weight : NULL;
    for (size_t i = 0; i < data->count && !weight; i++)
        if (dy_type_is_numeric(data->columns[i]->type) && is_weight_name(dy_table_name(data, i)))
            weight = dy_table_name(data, i);
    ui_keep_text(ui->cx, &tab->likely_weight, weight);
}

static size_t count_distinct(dy_context *cx, const dy_column *const *columns, size_t count) {
    size_t distinct = 0;
    return !dy_failed(cx) && dy_distinct_rows(cx, columns, count, &distinct) ? distinct : 0;
}

/* Gives the names of the units and the time, or no names. */
static const void *find_panel(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                              const void *input) {
    (void)workspace, (void)value;
    const dy_table *data = input;
    dy_index_guess guess;
    if (!dy_guess_index(cx, data, &guess))
        return NULL;
    if (guess.unit_count == 0 || guess.time == DY_NO_COLUMN)
        return ui_names_new(cx, NULL, 0);
    const char *names[DY_COUNT(guess.units) + 1];
    const dy_column *keys[DY_COUNT(guess.units) + 1];
    size_t rows = dy_min_size(data->rows, SAMPLED_ROWS), count = guess.unit_count + 1;
    for (size_t i = 0; i < count; i++) {
        size_t position = i < guess.unit_count ? guess.units[i] : guess.time;
        names[i] = dy_table_name(data, position);
        keys[i] = dy_column_slice(cx, data->columns[position], 0, rows);
    }
    size_t units = count_distinct(cx, keys, guess.unit_count);
    size_t times = count_distinct(cx, keys + guess.unit_count, 1);
    bool is_panel = units < rows && times < rows && units * times <= MOST_CELLS_TO_A_ROW * rows &&
                    count_distinct(cx, keys, count) == rows;
    return dy_failed(cx) ? NULL : ui_names_new(cx, names, is_panel ? count : 0);
}

static void take_panel(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    (void)ui;
    ui_keep(&ui_tab_of(pane->table)->likely_panel, outcome->result);
}

void ui_guess_panel(ui_session *ui, ui_pane *pane) {
    const ui_table *table = pane->table;
    if (!table->data->roles.index && !table->temporary && !table->loading)
        ui_start(ui, pane,
                 (ui_job){.kind = UI_JOB_BACKGROUND,
                          .work = find_panel,
                          .input = table->data,
                          .done = take_panel});
}
