#include "ui/wizards/pivot/proposal.h"

#include "core/lang/syntax/tree.h"
#include "core/reshape/pivot/guess.h"
#include "ui/rows/rows.h"
#include "ui/session/history.h"
#include "ui/wizards/pivot/form.h"

/* The call of pivot() in a step that is `table <- pivot(...)`, perhaps within the fmutate() that
 * makes numbers of its names; else NULL. */
static const dy_node *pivot_of(dy_context *cx, const ui_record *step) {
    const dy_node *program = dy_parse(cx, step->line);
    if (!program || program->count != 1 || program->children[0]->kind != DY_NODE_ASSIGN)
        return NULL;
    const dy_node *call = program->children[0]->children[0];
    if (dy_node_is_call(call, "fmutate") && call->count == 2)
        call = call->children[0];
    return dy_node_is_call(call, "pivot") && call->count > 0 ? call : NULL;
}

static const dy_table *schema_in(dy_context *cx, const ui_record *step, const char *name) {
    const dy_value *value =
        step->workspace && name ? dy_workspace_get(step->workspace, name) : NULL;
    return value && value->kind == DY_VALUE_TABLE ? ui_rows_schema(cx, value) : NULL;
}

/* The columns that the step's pivot made, of those that the table still has. */
static const ui_names *made_by(dy_context *cx, const ui_record *step, const dy_node *call,
                               const dy_table *now) {
    const dy_table *before = schema_in(cx, step->previous, dy_node_word(call->children[0]));
    const dy_table *after = schema_in(cx, step, step->table);
    const char **names = before && after ? dy_alloc(cx, after->count, sizeof *names) : NULL;
    size_t count = 0;
    for (size_t i = 0; names && i < after->count; i++) {
        const char *name = dy_table_name(after, i);
        if (!dy_table_column(before, name) && dy_table_column(now, name))
            names[count++] = name;
    }
    return count > 0 ? ui_names_new(cx, names, count) : NULL;
}

static bool propose_wider(dy_context *cx, ui_pane *pane, const char *names, const char *values,
                          const char *labels) {
    if (!dy_table_column(pane->table->schema, names) ||
        !dy_table_column(pane->table->schema, values))
        return false;
    ui_form_set(cx, pane->form, HOW, "wider");
    ui_form_set(cx, pane->form, VALUES, values);
    ui_form_set(cx, pane->form, NAMES_FROM, names);
    ui_form_set(cx, pane->form, LABELS_FROM, labels);
    return true;
}

static void propose_longer(dy_context *cx, ui_pane *pane, const ui_names *values) {
    ui_form_set_names(cx, pane->form, VALUES, values);
    for (size_t i = 0; values && i < values->count; i++)
        if (dy_table_column(pane->table->schema, values->names[i])->label)
            ui_form_propose(cx, pane->form, LABELS_TO, "label");
}

static bool reverse(dy_context *cx, ui_pane *pane, const ui_record *step, const dy_node *call) {
    const ui_names *made = made_by(cx, step, call, pane->table->schema);
    const char *how = dy_node_word(dy_node_argument(call, "how"));
    if (!made)
        return false;
    /* A longer pivot makes the names, perhaps the labels, and the values, in that order. */
    if (!how || how[0] == 'l')
        return made->count >= 2 && made->count <= 3 &&
               propose_wider(cx, pane, made->names[0], made->names[made->count - 1],
                             made->count > 2 ? made->names[1] : "");
    if (how[0] != 'w')
        return false;
    ui_form_set_names(cx, pane->form, VALUES, made);
    ui_form_propose(cx, pane->form, NAMES_TO, dy_node_word(dy_node_argument(call, "names")));
    ui_form_propose(cx, pane->form, VALUES_TO, dy_node_word(dy_node_argument(call, "values")));
    ui_form_propose(cx, pane->form, LABELS_TO, dy_node_word(dy_node_argument(call, "labels")));
    return true;
}

static bool propose_way_back(ui_session *ui, ui_pane *pane) {
    for (const ui_record *step = ui->history->last; step->previous; step = step->previous) {
        if (!step->table || strcmp(step->table, pane->table->name) != 0)
            continue;
        const dy_node *call = pivot_of(ui->cx, step);
        if (call && reverse(ui->cx, pane, step, call))
            return true;
        if (call || step->file)
            break;
    }
    return propose_wider(ui->cx, pane, "variable", "value", "label");
}

static const ui_names *guess_values(dy_context *cx, const ui_table *table) {
    const dy_table *schema = table->schema;
    dy_table *sample = dy_table_new(cx, dy_min_size(table->row_count, DY_DISPLAY_SAMPLE));
    for (size_t i = 0; sample && i < schema->count; i++)
        if (!dy_table_add(cx, sample, dy_table_name(schema, i),
                          ui_rows_sample(cx, table, i, DY_DISPLAY_SAMPLING)))
            return NULL;
    const dy_selection *chosen =
        sample ? dy_guess_stacked(cx, sample, table->schema->roles.index) : NULL;
    const char **names = chosen ? dy_alloc(cx, chosen->count, sizeof *names) : NULL;
    for (size_t i = 0; names && i < chosen->count; i++)
        names[i] = dy_table_name(schema, chosen->positions[i]);
    return names ? ui_names_new(cx, names, chosen->count) : NULL;
}

void ui_propose_pivot(ui_session *ui, ui_pane *pane) {
    const ui_table *table = pane->table;
    if (table->marks->count > 0)
        propose_longer(ui->cx, pane, table->marks);
    else if (!propose_way_back(ui, pane))
        propose_longer(ui->cx, pane, guess_values(ui->cx, table));
}
