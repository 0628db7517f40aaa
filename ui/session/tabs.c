#include "ui/session/tabs.h"

#include "core/lang/compose.h"
#include "core/report/document.h"
#include "core/report/glyphs.h"
#include "ui/rows/rows.h"
#include "ui/session/offers.h"
#include "ui/session/roles.h"

static void destroy_tab(ui_tab *tab) {
    const void *blocks[] = {
        tab->table.name,   tab->table.code, tab->table.value, tab->table.schema, tab->table.marks,
        tab->table.path,   tab->table.read, tab->original,    tab->exported,     tab->likely_weight,
        tab->likely_panel, tab->redoable,   tab->top};
    for (size_t i = 0; i < DY_COUNT(blocks); i++)
        dy_release(blocks[i]);
    ui_copy_roles(&tab->table.roles, NULL, NULL);
    dy_release(tab);
}

static void destroy_tabs(void *object) {
    ui_tabs *tabs = object;
    dy_release(tabs->home);
    dy_release(tabs->saved_report);
    dy_release(tabs->no_names);
    dy_release(tabs->no_columns);
    for (ui_tab *tab = tabs->first, *next; tab; tab = next) {
        next = tab->next;
        destroy_tab(tab);
    }
}

ui_tabs *ui_tabs_new(dy_context *cx) {
    ui_tabs *tabs = dy_object(cx, sizeof *tabs, destroy_tabs);
    if (!tabs)
        return NULL;
    tabs->no_names = dy_retain(ui_names_new(cx, NULL, 0));
    tabs->no_columns = dy_retain(dy_table_new(cx, 0));
    return tabs->no_names && tabs->no_columns ? tabs : NULL;
}

ui_tab *ui_tab_named(ui_session *ui, const char *name) {
    ui_tab **end = &ui->tabs->first;
    for (; *end; end = &(*end)->next)
        if (strcmp((*end)->table.name, name) == 0)
            return *end;
    dy_context *cx = ui->cx;
    ui_tab *tab = dy_object(cx, sizeof *tab, NULL);
    const char *copy = dy_format(cx, "%s", name), *code = dy_quote_name(cx, name);
    if (!tab || !copy || !code)
        return NULL;
    tab->table = (ui_table){.name = dy_retain(copy),
                            .code = dy_retain(code),
                            .schema = dy_retain(ui->tabs->no_columns),

                            .marks = dy_retain(ui->tabs->no_names)};
    ui_copy_roles(&tab->table.roles, NULL, ui->tabs->no_names);
    *end = dy_retain(tab);
    return tab;
}

static void set_value(ui_session *ui, ui_tab *tab, const dy_value *value) {
    ui_table *table = &tab->table;
    if (tab->open && table->value == value)
        return;
    const dy_table *schema =
        value->kind == DY_VALUE_TABLE ? ui_rows_schema(ui->cx, value) : ui->tabs->no_columns;
    if (table->value && table->value->kind != value->kind)
        ui_close_stack(ui, &tab->top);
    ui_carry_roles(ui, table, schema);
    ui_keep(&table->value, value);
    ui_keep(&table->schema, schema);
    table->row_count = ui_rows_count(value);
    ui_guess_weight(ui, tab);
    tab->open = true;
}

static bool deserves_tab(const dy_value *value) {
    return value && (value->kind == DY_VALUE_TABLE || value->kind == DY_VALUE_LIST) &&
           !dy_is_document(value);
}

static void empty_tab(ui_session *ui, ui_tab *tab) {
    ui_keep(&tab->table.value, NULL);
    ui_keep(&tab->original, NULL);
    ui_keep(&tab->table.schema, ui->tabs->no_columns);
    tab->table.row_count = 0;
}

static void close_tab(ui_session *ui, ui_tab *tab) {
    ui_close_stack(ui, &tab->top);
    if (ui->tabs->current == tab && tab->origin && tab->origin->open)
        ui->tabs->current = tab->origin;
    else if (ui->tabs->current == tab)
        ui_tabs_cycle(ui, -1);
    if (ui->tabs->current == tab)
        ui->tabs->current = NULL;
    tab->open = false;
    if (tab->table.temporary) /* its rows are not worth their memory */
        empty_tab(ui, tab);
}

void ui_tabs_forget(ui_session *ui, const dy_workspace *gone, const dy_workspace *next) {
    for (ui_tab *tab = ui->tabs->first; tab; tab = tab->next) {
        const dy_value *value = dy_workspace_get(gone, tab->table.name);
        if (!value || value == dy_workspace_get(next, tab->table.name))
            continue;
        if (tab->original == value)
            ui_keep(&tab->original, NULL);
        if (tab->exported == value)
            ui_keep(&tab->exported, NULL);
        if (!tab->open && tab->table.value == value)
            empty_tab(ui, tab);
    }
}

void ui_tabs_follow(ui_session *ui) {
    const dy_workspace *workspace = ui->workspace;
    for (size_t i = 0; i < workspace->count; i++) {
        if (!deserves_tab(workspace->values[i]))
            continue;
        ui_tab *tab = ui_tab_named(ui, dy_workspace_name(workspace, i));
        if (tab)
            set_value(ui, tab, workspace->values[i]);
    }
    for (ui_tab *tab = ui->tabs->first; tab; tab = tab->next)
        if (tab->open && !tab->table.loading &&
            !deserves_tab(dy_workspace_get(workspace, tab->table.name)))
            close_tab(ui, tab);
    for (ui_tab *tab = ui->tabs->first; tab && !ui->tabs->current; tab = tab->next)
        ui_tab_select(ui, tab);
}

void ui_tab_preview(ui_session *ui, ui_tab *tab, const dy_value *value) {
    set_value(ui, tab, value);
    tab->table.loading = tab->open;
    ui_tab_select(ui, tab);
}

void ui_tab_select(ui_session *ui, ui_tab *tab) {
    if (!tab || !tab->open)
        return;
    ui_close_stack(ui, &ui->tabs->home);
    ui->tabs->current = tab;
}

static ui_tab *after(const ui_tabs *tabs, const ui_tab *tab) {
    return tab->next ? tab->next : tabs->first;
}

void ui_tabs_cycle(ui_session *ui, int step) {
    ui_tab *current = ui->tabs->current, *chosen = NULL;
    if (!current)
        return;
    /* Round the ring from the current tab: the first that is open, or the last. */
    for (ui_tab *tab = after(ui->tabs, current); tab != current; tab = after(ui->tabs, tab))
        if (tab->open && (step < 0 || !chosen))
            chosen = tab;
    ui_tab_select(ui, chosen);
}

ui_table *ui_current_table(const ui_session *ui) {
    return ui->tabs->current ? &ui->tabs->current->table : NULL;
}

ui_table *ui_find_table(const ui_session *ui, const char *name) {
    for (ui_tab *tab = ui->tabs->first; tab && name; tab = tab->next)
        if (tab->open && strcmp(tab->table.name, name) == 0)
            return &tab->table;
    return NULL;
}

ui_items *ui_table_items(ui_session *ui) {
    ui_items *items = ui_items_new(ui->cx);
    for (ui_tab *tab = ui->tabs->first; tab; tab = tab->next) {
        if (!tab->open || tab->table.value->kind != DY_VALUE_TABLE)
            continue;

        const char *size =
            dy_format(ui->cx, "%s %s %s", dy_count_text(ui->cx, tab->table.row_count),
                      dy_glyphs(ui->ascii)->times, dy_count_text(ui->cx, tab->table.schema->count));
        if (!ui_items_add(ui->cx, items, tab->table.name, size))
            return NULL;
    }
    return items;
}

const char *ui_fresh_name(ui_session *ui, const char *wanted) {
    const char *name = wanted ? dy_format(ui->cx, "%s", wanted) : NULL;
    for (int number = 2; name && (dy_workspace_get(ui->workspace, name) || ui_find_table(ui, name));
         number++)
        name = dy_format(ui->cx, "%s_%d", wanted, number);
    return name;
}

const char *ui_report_name(const ui_session *ui) {
    for (size_t i = 0; i < ui->workspace->count; i++)
        if (dy_is_document(ui->workspace->values[i]))
            return dy_workspace_name(ui->workspace, i);
    return NULL;
}

void ui_note_exported(ui_session *ui, const dy_value *value) {
    for (ui_tab *tab = ui->tabs->first; tab && value; tab = tab->next)
        if (tab->open && ui_rows_same_table(tab->table.value, value))
            ui_keep(&tab->exported, tab->table.value);
}

const ui_names *ui_unsaved_tables(ui_session *ui) {
    const ui_names *names = ui_names_new(ui->cx, NULL, 0);
    for (ui_tab *tab = ui->tabs->first; tab && names; tab = tab->next) {
        const ui_table *table = &tab->table;
        if (tab->open && !table->loading && table->value != tab->original &&
            table->value != tab->exported &&
            table->value != dy_workspace_get(ui->options->workspace, table->name))
            names = ui_names_toggle(ui->cx, names, table->name);
    }
    return names;
}

static const dy_value *report_in(const ui_session *ui, const dy_workspace *workspace) {
    return ui_report_name(ui) ? dy_workspace_get(workspace, ui_report_name(ui)) : NULL;
}

bool ui_has_unsaved_report(const ui_session *ui) {
    const dy_value *report = report_in(ui, ui->workspace);
    return report && report != ui->tabs->saved_report;
}

void ui_note_script_saved(ui_session *ui, const dy_workspace *workspace) {
    for (size_t i = 0; i < workspace->count; i++)
        ui_note_exported(ui, workspace->values[i]);
    ui_keep(&ui->tabs->saved_report, report_in(ui, workspace));
}
