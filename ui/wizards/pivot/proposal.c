#include "ui/wizards/pivot/proposal.h"

#include "core/lang/syntax/tree.h"
#include "core/reshape/pivot/guess.h"
#include "ui/rows/rows.h"
#include "ui/session/history.h"
#include "ui/wizards/pivot/form.h"

/* The call of pivot() or pivot_longer() in a step that is `table <- pivot(...)`, perhaps within the
 * fmutate() that makes numbers of its names; else NULL. */
static const dy_node *pivot_of(dy_context *cx, const ui_record *step) {
    const dy_node *program = dy_parse(cx, step->line);
    if (!program || program->count != 1 || program->children[0]->kind != DY_NODE_ASSIGN)
        return NULL;
    const dy_node *call = program->children[0]->children[0];
    if (dy_node_is_call(call, "fmutate") && call->count == 2)
        call = call->children[0];
    return (dy_node_is_call(call, "pivot") || dy_node_is_call(call, "pivot_longer")) &&
                   call->count > 0
               ? call
               : NULL;
}

static const dy_table *schema_in(dy_context *cx, const ui_record *step, const char *name) {
    const dy_value *value =
        step->workspace && name ? dy_workspace_get(step->workspace, name) : NULL;
    return value && value->kind == DY_VALUE_TABLE ? ui_rows_schema(cx, value) : NULL;
}

/* The columns of `table` that `other` lacks and `now` has; NULL for none, and for a NULL table. */
static const ui_names *names_only_in(dy_context *cx, const dy_table *table, const dy_table *other,
                                     const dy_table *now) {
    const char **names = table && other ? dy_alloc(cx, table->count, sizeof *names) : NULL;
    size_t count = 0;
    for (size_t i = 0; names && i < table->count; i++) {
        const char *name = dy_table_name(table, i);
        if (!dy_table_column(other, name) && dy_table_column(now, name))
            names[count++] = name;
    }
    return count > 0 ? ui_names_new(cx, names, count) : NULL;
}

/* The columns that the step's pivot made, of those that the table still has. */
static const ui_names *made_by(dy_context *cx, const ui_record *step, const dy_node *call,
                               const dy_table *now) {
    const dy_table *before = schema_in(cx, step->previous, dy_node_word(call->children[0]));
    return names_only_in(cx, schema_in(cx, step, step->table), before, now);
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

static void propose_from_stubs(dy_context *cx, ui_pane *pane, const ui_names *values) {
    const dy_stubs *stubs = dy_find_stubs(cx, values->names, values->count);
    const char *name = stubs && stubs->years ? "year" : "wave";
    ui_form_set(cx, pane->form, HOW, "from stubs");
    ui_form_set_names(cx, pane->form, VALUES, values);
    ui_form_propose(cx, pane->form, NAMES_TO,
                    dy_table_column(pane->table->schema, name) ? "period" : name);
}

/* A download from the World Bank has a row for each country and indicator, and years as columns. */
static bool propose_country_years(dy_context *cx, ui_pane *pane, const ui_names *values) {
    const char *label = dy_guess_indicator(pane->table->schema, "Name");
    const char *code = dy_guess_indicator(pane->table->schema, "Code");
    if ((!label && !code) || values->count == 0 ||
        dy_kind_of_name(values->names[0]) == DY_NAME_IS_TEXT)
        return false;
    ui_form_set(cx, pane->form, HOW, "recast");
    ui_form_set_names(cx, pane->form, VALUES, values);
    ui_form_set(cx, pane->form, NAMES_FROM, code ? code : label);
    ui_form_set(cx, pane->form, LABELS_FROM, label ? label : "");
    ui_form_propose(cx, pane->form, NAMES_TO, "year");
    return true;
}

static void propose_longer(dy_context *cx, ui_pane *pane, const ui_names *values) {
    ui_form_set_names(cx, pane->form, VALUES, values);
    for (size_t i = 0; values && i < values->count; i++)
        if (dy_table_column(pane->table->schema, values->names[i])->label)
            ui_form_propose(cx, pane->form, LABELS_TO, "label");
}

/* `made` are the number and then the stubs. The old names say how the two were joined. */
static bool propose_to_stubs(dy_context *cx, ui_pane *pane, const ui_record *step,
                             const dy_node *call, const ui_names *made) {
    const dy_table *before = schema_in(cx, step->previous, dy_node_word(call->children[0]));
    const dy_table *after = schema_in(cx, step, step->table);
    const ui_names *stacked = names_only_in(cx, before, after, before);
    const dy_stubs *stubs = stacked ? dy_find_stubs(cx, stacked->names, stacked->count) : NULL;
    if (!stubs || stubs->stray || made->count < 2 ||
        dy_pool_find(stubs->stubs, dy_text_of(made->names[1])) < 0)
        return false;
    ui_form_set(cx, pane->form, HOW, "to stubs");
    ui_form_set(cx, pane->form, NAMES_FROM, made->names[0]);
    ui_form_set_names(cx, pane->form, VALUES, ui_names_new(cx, made->names + 1, made->count - 1));
    ui_form_propose(cx, pane->form, BETWEEN, stubs->between);
    ui_form_set(cx, pane->form, ORDER, stubs->by_number ? "by name" : "by value");
    return true;
}

static bool reverse(dy_context *cx, ui_pane *pane, const ui_record *step, const dy_node *call) {
    const ui_names *made = made_by(cx, step, call, pane->table->schema);
    const char *how = dy_node_word(dy_node_argument(call, "how"));
    if (!made)
        return false;
    if (dy_node_is_call(call, "pivot_longer"))
        return propose_to_stubs(cx, pane, step, call, made) ||
               (made->count == 2 && propose_wider(cx, pane, made->names[0], made->names[1], ""));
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

static const ui_names *names_of(dy_context *cx, const dy_table *schema,
                                const dy_selection *chosen) {
    const char **names = chosen ? dy_alloc(cx, chosen->count, sizeof *names) : NULL;
    for (size_t i = 0; names && i < chosen->count; i++)
        names[i] = dy_table_name(schema, chosen->positions[i]);
    return names ? ui_names_new(cx, names, chosen->count) : NULL;
}

static const ui_names *guess_values(dy_context *cx, const ui_table *table) {
    const dy_table *schema = table->schema;
    dy_table *sample = dy_table_new(cx, dy_min_size(table->row_count, DY_DISPLAY_SAMPLE));
    for (size_t i = 0; sample && i < schema->count; i++)
        if (!dy_table_add(cx, sample, dy_table_name(schema, i),
                          ui_rows_sample(cx, table, i, DY_DISPLAY_SAMPLING)))
            return NULL;
    return sample ? names_of(cx, schema, dy_guess_stacked(cx, sample, schema->roles.index)) : NULL;
}

static void propose_from_names(dy_context *cx, ui_pane *pane) {
    const dy_table *schema = pane->table->schema;
    const ui_names *values = guess_values(cx, pane->table);
    const ui_names *stubbed = names_of(cx, schema, dy_guess_stubbed(cx, schema));
    if (!values || !stubbed || propose_country_years(cx, pane, values))
        return;
    if (stubbed->count > 0)
        propose_from_stubs(cx, pane, stubbed);
    else
        propose_longer(cx, pane, values);
}

void ui_propose_pivot(ui_session *ui, ui_pane *pane) {
    const ui_table *table = pane->table;
    if (table->marks->count > 0)
        propose_longer(ui->cx, pane, table->marks);
    else if (!propose_way_back(ui, pane))
        propose_from_names(ui->cx, pane);
}
