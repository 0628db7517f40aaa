#include "ui/roles.h"

#include <strings.h>

const char *ui_column_name(const ui_table *table) {
    return table->column < table->data->count ? dy_table_name(table->data, table->column) : NULL;
}

const ui_names *ui_chosen_columns(ui_session *ui, const ui_table *table) {
    const char *name = ui_column_name(table);
    return table->marks->count > 0 ? table->marks : ui_names_new(ui->cx, &name, name != NULL);
}

void ui_set_marks(ui_table *table, const ui_names *marks) {
    if (marks)
        ui_keep(&table->marks, marks);
}

void ui_set_weight(ui_session *ui, ui_table *table, const char *name) {
    ui_keep_text(ui->cx, &table->weight, name);
    ui->changes++;
}

void ui_set_by(ui_session *ui, ui_table *table, const ui_names *by) {
    if (by)
        ui_keep(&table->by, by);
    ui->changes++;
}

/* A renamed column is known by its place and its data, under a name that is new. */
static size_t follow(const dy_table *before, const dy_table *after, const char *name) {
    size_t position = name ? dy_table_find(after, name) : DY_NO_COLUMN;
    if (!name || position != DY_NO_COLUMN)
        return position;
    position = dy_table_find(before, name);
    bool renamed = position < after->count &&
                   after->columns[position]->data == before->columns[position]->data &&
                   !dy_table_column(before, dy_table_name(after, position));
    return renamed ? position : DY_NO_COLUMN;
}

static void carry_names(dy_context *cx, const ui_names **names, const dy_table *before,
                        const dy_table *after) {
    const char **kept = dy_alloc(cx, (*names)->count, sizeof *kept);
    size_t count = 0;
    for (size_t i = 0; kept && i < (*names)->count; i++) {
        size_t position = follow(before, after, (*names)->names[i]);
        if (position != DY_NO_COLUMN)
            kept[count++] = dy_table_name(after, position);
    }
    const ui_names *carried = ui_names_new(cx, kept, count);
    if (carried)
        ui_keep(names, carried);
}

void ui_carry_roles(ui_session *ui, ui_table *table, const dy_table *data) {
    size_t weight = follow(table->data, data, table->weight);
    if (weight != DY_NO_COLUMN && !dy_type_is_numeric(data->columns[weight]->type))
        weight = DY_NO_COLUMN;
    if (table->weight && weight == DY_NO_COLUMN && !table->temporary)
        ui_say(ui, "%s is no longer the weight", table->weight);
    ui_keep_text(ui->cx, &table->weight,
                 weight == DY_NO_COLUMN ? NULL : dy_table_name(data, weight));
    carry_names(ui->cx, &table->by, table->data, data);
    carry_names(ui->cx, &table->marks, table->data, data);
    size_t column = follow(table->data, data, ui_column_name(table));
    table->column = column != DY_NO_COLUMN
                        ? column
                        : dy_min_size(table->column, data->count ? data->count - 1 : 0);
}

static bool is_weight_name(const char *name) {
    static const char *const parts[] = {"weight", "wgt",   "wght", "gewicht",
                                        "ponder", "wtmec", "wtint"};
    size_t size = strlen(name);
    for (size_t i = 0; i < DY_COUNT(parts); i++)
        if (strcasestr(name, parts[i]))
            return true;
    return size >= 2 && strcasecmp(name + size - 2, "wt") == 0;
}

static bool is_time(const dy_column *column) {
    return column->type == DY_INTEGER || column->type == DY_DOUBLE ||
           dy_type_is_temporal(column->type);
}

/* The column that has the earliest of these names, in any letter case. */
static const char *first_named(const dy_table *data, const char *const *names, size_t count,
                               bool (*accept)(const dy_column *column)) {
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < data->count; j++)
            if (strcasecmp(dy_table_name(data, j), names[i]) == 0 &&
                (!accept || accept(data->columns[j])))
                return dy_table_name(data, j);
    return NULL;
}

void ui_guess_roles(ui_session *ui, ui_tab *tab) {
    static const char *const units[] = {"id",    "pid",  "pidp",    "idcode", "hhid",  "unit",
                                        "iso3c", "iso3", "country", "firm",   "state", "subject"};
    static const char *const times[] = {"year", "wave", "period", "round", "time", "date"};
    const dy_table *data = tab->table.data;
    const dy_column *declared = data->weight ? dy_table_column(data, data->weight) : NULL;
    const char *weight = declared && dy_type_is_numeric(declared->type) ? data->weight : NULL;
    for (size_t i = 0; i < data->count && !weight; i++)
        if (dy_type_is_numeric(data->columns[i]->type) && is_weight_name(dy_table_name(data, i)))
            weight = dy_table_name(data, i);
    ui_keep_text(ui->cx, &tab->likely_weight, weight);
    ui_keep_text(ui->cx, &tab->likely_unit, first_named(data, units, DY_COUNT(units), NULL));
    ui_keep_text(ui->cx, &tab->likely_time, first_named(data, times, DY_COUNT(times), is_time));
}

static void take_weight(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    const dy_column *column = dy_table_column(pane->table->data, answer->text);
    bool none = answer->choices[0] == 0 || !column || !dy_type_is_numeric(column->type);
    ui_set_weight(ui, pane->table, none ? NULL : answer->text);
}

void ui_ask_weight(ui_session *ui, ui_pane *pane) {
    const ui_table *table = pane->table;
    ui_items *items = ui_items_new(ui->cx);
    bool ok = ui_items_add(ui->cx, items, "(none)", "Every row counts once");
    for (size_t i = 0; ok && i < table->data->count; i++)
        if (dy_type_is_numeric(table->data->columns[i]->type))
            ok = ui_items_add(ui->cx, items, dy_table_name(table->data, i),
                              table->data->columns[i]->label);
    const char *likely = ui_tab_of(table)->likely_weight;
    const char *proposal = likely ? likely : ui_column_name(table);
    ui_ask(ui, pane,
           (ui_question){.kind = UI_ASK_ONE,
                         .prompt = "Weight",
                         .items = items,
                         .initial = table->weight ? NULL : proposal,
                         .done = take_weight});
}

static void take_by(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    const ui_names *by = dy_retain(answer->names);
    carry_names(ui->cx, &by, pane->table->data,
                pane->table->data); /* a step may have ended since */
    ui_set_by(ui, pane->table, by);
    dy_release(by);
}

void ui_ask_by(ui_session *ui, ui_pane *pane) {
    const ui_table *table = pane->table;
    bool grouped = table->by->count > 0;
    ui_ask(ui, pane,
           (ui_question){.kind = UI_ASK_MANY,
                         .prompt = "Group by",
                         .items = ui_items_of_columns(ui->cx, table->data, NULL),
                         .initial = grouped ? NULL : ui_column_name(table),
                         .ticked = table->by,
                         .done = take_by});
}
