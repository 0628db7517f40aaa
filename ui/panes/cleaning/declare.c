/* The form that declares non-answers missing, after showing which variables and codes they are. */
#include "core/lang/compose.h"
#include "core/table/block.h"
#include "core/table/nonanswers.h"
#include "ui/registry.h"

enum { LABELS, VARIABLES };
enum { NAME_WIDTH = 16 };

static const ui_field fields[] = {
    [LABELS] = {"Labels", UI_FIELD_MANY, .empty = "none",
                .help = "Every code with one of these labels becomes missing, and keeps its label"},
    [VARIABLES] = {"Variables", UI_FIELD_MANY, .empty = "all"},
};

static const dy_column *labels_of(const dy_column *column) {
    return dy_has_value_labels(column) ? column->codebook->labels : NULL;
}

/* The labels of non-answers, or else all the others, each once. */
static bool collect_labels(dy_context *cx, const dy_table *schema, bool nonanswers, dy_pool *pool) {
    for (size_t i = 0; i < schema->count; i++) {
        const dy_column *labels = labels_of(schema->columns[i]);
        for (size_t j = 0; labels && j < labels->length; j++) {
            dy_text label = dy_get_text(labels, j, NULL);
            if (label.size > 0 && dy_is_nonanswer(label.data) == nonanswers &&
                dy_pool_add(cx, pool, label) < 0)
                return false;
        }
    }
    return true;
}

static void open_form(ui_session *ui) {
    dy_context *cx = ui->cx;
    const dy_table *schema = ui_current_table(ui)->schema;
    dy_pool *pool = dy_pool_new(cx);
    ui_items *items = ui_items_new(cx);
    if (!pool || !collect_labels(cx, schema, true, pool))
        return;
    size_t proposed = pool->count;
    const char **ticked = dy_alloc(cx, proposed, sizeof *ticked);
    if (!ticked || !collect_labels(cx, schema, false, pool))
        return;
    for (size_t i = 0; i < pool->count; i++) {
        if (!ui_items_add(cx, items, dy_pool_text(pool, i).data, NULL))
            return;
        if (i < proposed)
            ticked[i] = dy_pool_text(pool, i).data;
    }
    ui_pane *pane = ui_push_form(ui, &ui_declare_wizard, sizeof *pane, fields, DY_COUNT(fields));
    if (!pane)
        return;
    ui_form_set_items(cx, pane->form, LABELS, items);
    ui_form_set_names(cx, pane->form, LABELS, ui_names_new(cx, ticked, proposed));
    ui_form_set_items(cx, pane->form, VARIABLES, ui_items_of_columns(cx, schema, NULL));
}

static void update(ui_session *ui, ui_pane *pane) {
    const ui_names *labels = ui_form_names(pane->form, LABELS);
    const ui_names *columns = ui_form_names(pane->form, VARIABLES);
    const char *table = pane->table->code, *cols = "";
    const char *quoted = dy_quote_strings(ui->cx, labels->names, labels->count);
    if (columns->count > 0)
        cols = dy_quote_strings(ui->cx, columns->names, columns->count);
    ui_set_line(ui, pane,
                quoted && cols && labels->count > 0
                    ? dy_format(ui->cx, "%s <- declare_missing(%s, labels = %s%s%s)", table, table,
                                quoted, *cols ? ", cols = " : "", cols)
                    : NULL);
}

static void changed(ui_session *ui, ui_pane *pane, size_t field) {
    (void)field;
    update(ui, pane);
}

static void submit(ui_session *ui, ui_pane *pane, size_t field) {
    (void)field;
    if (pane->line)
        ui_step(ui, pane, pane->line, NULL);
    else
        ui_say(ui, "Tick a label: Space opens the list");
}

/* Draws the column's codes that would be declared, and says whether it has any. */
static bool draw_codes(const ui_pane *pane, size_t position, ui_area line) {
    const dy_column *column = pane->table->schema->columns[position], *labels = labels_of(column);
    const char *name = dy_table_name(pane->table->schema, position);
    const ui_names *chosen = ui_form_names(pane->form, VARIABLES);
    if (!labels || (chosen->count > 0 && !ui_names_have(chosen, name)))
        return false;
    int x = 0;
    for (size_t i = 0; i < labels->length; i++) {
        char buffer[DY_NUMBER_SIZE];
        const char *label = dy_get_text(labels, i, NULL).data;
        if (!ui_names_have(ui_form_names(pane->form, LABELS), label))
            continue;
        if (line.height == 0)
            return true;
        if (x == 0)
            x = ui_put_left(line, 0, 0, NAME_WIDTH, DY_STYLE_PLAIN, name) + 1;
        x = ui_put(line, x, 0, DY_STYLE_ACCENT,
                   dy_get_text(column->codebook->codes, i, buffer).data);
        x = ui_put(line, x + 1, 0, DY_STYLE_DIM, label) + 3;
    }
    return x > 0;
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    ui_area list = ui_part(area, 0, 1, area.width, area.height - 2);
    size_t count = 0;
    for (size_t i = 0; i < pane->table->schema->count; i++)
        count += draw_codes(pane, i, ui_below(list, (int)dy_min_size(count, (size_t)list.height)));
    ui_printf(area, 0, 0, DY_STYLE_STRONG, "Codes become missing in %s",
              dy_counted(ui->cx, count, "variable"));
    if (count > (size_t)list.height)
        ui_printf(area, 0, area.height - 1, DY_STYLE_DIM, "and %s more",
                  dy_count_text(ui->cx, count - (size_t)list.height));
}

const ui_pane_type ui_declare_wizard = {
    .title = "Declare missing codes",
    .open = open_form,
    .refresh = update,
    .draw = draw,
    .changed = changed,
    .submit = submit,
    .submit_hint = "declare",
};
