#include "ui/wizards/join/pairs.h"

#include "core/lang/compose.h"
#include "ui/wizards/join/relations.h"
#include "ui/wizards/remarks.h"

enum { MOST_OFFERED = 1000, MOST_LISTED = 4 };

static const char accepted[] = "spellings";

bool ui_holds_pairs(const ui_table *table) {
    return table && table->schema->count == 2 && dy_table_column(table->schema, "from") &&
           dy_table_column(table->schema, "to");
}

static const char *cell(const dy_table *proposed, const char *column, size_t row) {
    return dy_get_text(dy_table_column(proposed, column), row, NULL).data;
}

static const char *pair_text(dy_context *cx, const dy_table *proposed, size_t row) {
    return dy_format(cx, "%s = %s", cell(proposed, "x", row), cell(proposed, "y", row));
}

/* The right table's equal keys that are text. */
static const ui_names *text_keys(ui_session *ui, const ui_pane *pane) {
    const ui_table *right = ui_join_table(ui, pane, DY_RIGHT);
    const ui_names *keys = ui_join_keys(pane, DY_LEFT), *partners = ui_join_keys(pane, DY_RIGHT);
    const ui_names *found = ui_names_new(ui->cx, NULL, 0);
    for (size_t k = 0; right && found && k < dy_min_size(keys->count, partners->count); k++) {
        const dy_column *column = dy_table_column(right->schema, partners->names[k]);
        if (column && dy_type_is_coded(column->type) && ui_key_is_equal(pane, keys->names[k]))
            found = ui_names_toggle(ui->cx, found, partners->names[k]);
    }
    return found;
}

static void offer_tables(ui_session *ui, ui_pane *pane, bool wanted) {
    const ui_items *tables = ui_table_items(ui);
    ui_items *items = tables ? ui_items_new(ui->cx) : NULL;
    const ui_names *keys = text_keys(ui, pane);
    if (!items || !keys)
        return;
    for (size_t i = 0; i < ui_items_count(tables); i++)
        if (ui_holds_pairs(ui_find_table(ui, ui_item_name(tables, i))))
            ui_items_add(ui->cx, items, ui_item_name(tables, i), NULL);
    ui_form_set_items(ui->cx, pane->form, REUSE, items);
    ui_form_set(ui->cx, pane->form, REUSE, "");
    ui_form_show(pane->form, REUSE, wanted && keys->count > 0 && ui_items_count(items) > 0);
}

void ui_offer_pairs(ui_session *ui, ui_pane *pane, const dy_table *proposed) {
    dy_context *cx = ui->cx;
    size_t count = proposed ? dy_min_size(proposed->rows, MOST_OFFERED) : 0;
    ui_items *items = ui_items_new(cx);
    for (size_t row = 0; row < count; row++) {
        const char *text = pair_text(cx, proposed, row);
        double score = dy_get_double(dy_table_column(proposed, "score"), row);
        if (!text || !ui_items_add(cx, items, text, dy_format(cx, "%.0f%% alike", 100 * score)))
            return;
    }
    ui_keep(&((ui_join_pane *)pane)->proposed, proposed);
    ui_form_set(cx, pane->form, PAIRS, "");
    ui_form_set_items(cx, pane->form, PAIRS, items);
    ui_form_set_empty(cx, pane->form, PAIRS,
                      count ? dy_format(cx, "%s proposed, such as %s",
                                        dy_count_text(cx, proposed->rows), ui_item_name(items, 0))
                            : NULL);
    ui_form_show(pane->form, PAIRS, count > 0);
    offer_tables(ui, pane, proposed != NULL);
}

bool ui_pairs_are_chosen(const ui_pane *pane) {
    return ui_form_names(pane->form, PAIRS)->count > 0 || *ui_form_text(pane->form, REUSE);
}

static const char *compose_column(dy_context *cx, const ui_pane *pane, const char *column) {
    size_t count = ui_form_names(pane->form, PAIRS)->count;
    const char **texts = dy_alloc(cx, count, sizeof *texts);
    for (size_t i = 0; texts && i < count; i++)
        texts[i] = cell(((const ui_join_pane *)pane)->proposed, column,
                        ui_form_choices(pane->form, PAIRS)[i]);
    return texts ? dy_quote_strings(cx, texts, count) : NULL;
}

/* The keys that the ticked pairs are of. */
static const ui_names *ticked_keys(dy_context *cx, const ui_pane *pane) {
    const ui_names *keys = ui_names_new(cx, NULL, 0);
    for (size_t i = 0; keys && i < ui_form_names(pane->form, PAIRS)->count; i++) {
        const char *key = cell(((const ui_join_pane *)pane)->proposed, "key",
                               ui_form_choices(pane->form, PAIRS)[i]);
        keys = ui_names_have(keys, key) ? keys : ui_names_toggle(cx, keys, key);
    }
    return keys;
}

static const char *compose_assignment(dy_context *cx, const ui_table *table, const ui_names *keys,
                                      const char *pairs) {
    const char *call = keys ? table->code : NULL;
    for (size_t k = 0; call && k < keys->count; k++) {
        const char *key = dy_quote_name(cx, keys->names[k]);
        const char *code = key ? dy_format(cx, "respell(%s, %s)", key, pairs) : NULL;
        call = code ? dy_compose_mutation(cx, call, table->schema, keys->names[k], code) : NULL;
    }
    return call ? dy_format(cx, "%s <- %s", table->code, call) : NULL;
}

/* Ticked pairs are added to the table that is used again, or else to that of earlier ones. */
const char *ui_compose_respelling(ui_session *ui, const ui_pane *pane) {
    dy_context *cx = ui->cx;
    const ui_table *right = ui_join_table(ui, pane, DY_RIGHT);
    const char *reused = ui_form_text(pane->form, REUSE), *name = *reused ? reused : accepted;
    bool adds = ui_holds_pairs(ui_find_table(ui, name));
    name = adds ? name : ui_fresh_name(ui, name);
    name = name ? dy_quote_name(cx, name) : NULL;
    const char *respelling =
        name ? compose_assignment(cx, right, *reused ? text_keys(ui, pane) : ticked_keys(cx, pane),
                                  name)
             : NULL;
    if (!respelling || ui_form_names(pane->form, PAIRS)->count == 0)
        return respelling;
    const char *from = compose_column(cx, pane, "y"), *to = compose_column(cx, pane, "x");
    const char *pairs =
        from && to ? dy_format(cx, "data.frame(from = %s, to = %s)", from, to) : NULL;
    if (pairs && adds)
        pairs = dy_format(cx, "rowbind(%s, %s)", name, pairs);
    return pairs ? dy_format(cx, "%s <- %s; %s", name, pairs, respelling) : NULL;
}

ui_area ui_draw_pairs(ui_session *ui, const ui_pane *pane, ui_area area) {
    const dy_table *proposed = ((const ui_join_pane *)pane)->proposed;
    if (ui_pairs_are_chosen(pane))
        return ui_draw_alarm(area, DY_STYLE_WARNING,
                             dy_format(ui->cx,
                                       "Enter respells the keys of %s by the chosen pairs, "
                                       "and counts again",
                                       ui_join_table(ui, pane, DY_RIGHT)->name));
    if (ui_form_focused(pane->form) != PAIRS || !proposed)
        return area;
    size_t count = dy_min_size(proposed->rows, MOST_LISTED);
    for (size_t row = 0; row < count; row++)
        ui_put(area, 0, (int)row, DY_STYLE_ACCENT, pair_text(ui->cx, proposed, row));
    return ui_below(area, (int)count + 1);
}
