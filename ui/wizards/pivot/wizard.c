/* The pivot wizard. It composes the arguments of pivot(), and shows what pivot_preview() says of
 * those same arguments. */
#include "ui/registry.h"
#include "ui/wizards/new_table.h"
#include "ui/wizards/pivot/form.h"
#include "ui/wizards/pivot/outcome.h"
#include "ui/wizards/pivot/proposal.h"
#include "ui/wizards/pivot/stubs.h"

enum { LARGE_TABLE = 500000 }; /* rows, from which old figures are not left on show */

typedef struct {
    ui_pane pane;
    const dy_pivot_preview *preview;
    const char *error, *notes;
} pivot_wizard;

static void destroy(ui_pane *pane) {
    pivot_wizard *self = (pivot_wizard *)pane;
    dy_release(self->preview);
    dy_release(self->error);
    dy_release(self->notes);
}

static size_t chosen(const ui_pane *pane, size_t field) {
    return ui_form_names(pane->form, field)->count;
}

/* What the form still lacks, or NULL. */
static const char *next_step(dy_context *cx, const ui_pane *pane) {
    if (ui_pivot_is_by_stubs(pane))
        return ui_stub_problem(cx, pane);
    if (ui_pivot_kind(pane) != DY_PIVOT_LONGER && !chosen(pane, NAMES_FROM))
        return "Under Names from, choose the column whose values become the new columns";
    if (ui_pivot_kind(pane) == DY_PIVOT_WIDER && !chosen(pane, IDS) && !chosen(pane, VALUES))
        return "Choose the ids or the values: the other columns take the other part";
    return NULL;
}

static void previewed(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    pivot_wizard *self = (pivot_wizard *)pane;
    ui_keep(&self->preview, dy_detail(outcome->value, &dy_pivot_preview_result));
    ui_keep_text(ui->cx, &self->error, outcome->error);
    ui_keep_text(ui->cx, &self->notes, outcome->value ? outcome->notes : NULL);
}

static void show_fields(dy_context *cx, ui_pane *pane) {
    dy_pivot_kind kind = ui_pivot_kind(pane);
    bool stubs = ui_pivot_is_by_stubs(pane), spreads = kind != DY_PIVOT_LONGER && !stubs;
    static const size_t spreading[] = {LABELS_FROM, SEVERAL, SORT, UNUSED};
    for (size_t i = 0; i < DY_COUNT(spreading); i++)
        ui_form_show(pane->form, spreading[i], spreads);
    ui_form_show(pane->form, IDS, !stubs);
    ui_form_show(pane->form, NAMES_FROM, kind != DY_PIVOT_LONGER);
    ui_form_show(pane->form, BETWEEN, stubs && kind == DY_PIVOT_WIDER);
    ui_form_show(pane->form, MISSING, !stubs || kind == DY_PIVOT_LONGER);
    ui_form_show(pane->form, FILL, spreads && ui_pivot_takes_fill(pane));
    ui_form_show(pane->form, ORDER, kind == DY_PIVOT_WIDER);
    ui_form_show(pane->form, NAMES_TO, kind != DY_PIVOT_WIDER);
    ui_form_show(pane->form, NAMES_AS, ui_pivot_stacks_numbers(cx, pane));
    ui_form_show(pane->form, LABELS_TO, kind != DY_PIVOT_WIDER && !stubs);
    ui_form_show(pane->form, VALUES_TO, kind == DY_PIVOT_LONGER && !stubs);
}

static void update(ui_session *ui, ui_pane *pane, bool recount) {
    dy_context *cx = ui->cx;
    bool stubs = ui_pivot_is_by_stubs(pane);
    const char *function = stubs ? ui_stub_function(pane) : "pivot", *arguments = NULL;
    if (!next_step(cx, pane))
        arguments = (stubs ? ui_compose_stub_arguments : ui_compose_pivot_arguments)(ui, pane);
    show_fields(cx, pane);
    ui_show_assignment(ui, pane, NAME,
                       arguments ? ui_compose_pivot(cx, pane, function, arguments) : NULL);
    if (!recount)
        return;
    ui_cancel(ui, pane, previewed);
    if (!arguments || pane->table->row_count > LARGE_TABLE)
        previewed(ui, pane, &(ui_outcome){0});
    if (arguments)
        ui_start(ui, pane,
                 (ui_job){.kind = UI_JOB_PREVIEW,
                          .line = dy_format(cx, "%s_preview(%s)", function, arguments),
                          .done = previewed,
                          .doing = "Counting"});
}

/* A column has one part, so choosing it here takes it from the others. Labels may be any. */
static void claim_columns(ui_session *ui, ui_pane *pane, size_t field) {
    bool *claimed = dy_alloc_zero(ui->cx, pane->table->schema->count, sizeof *claimed);
    for (size_t i = 0; claimed && i < chosen(pane, field); i++)
        claimed[ui_form_choices(pane->form, field)[i]] = true;
    for (size_t other = IDS; claimed && other <= NAMES_FROM; other++) {
        const ui_names *names = ui_form_names(pane->form, other);
        const char **kept = dy_alloc(ui->cx, names->count, sizeof *kept);
        size_t count = 0;
        for (size_t i = 0; kept && i < names->count; i++)
            if (other == field || !claimed[ui_form_choices(pane->form, other)[i]])
                kept[count++] = names->names[i];
        if (kept && count < names->count)
            ui_form_set_names(ui->cx, pane->form, other, ui_names_new(ui->cx, kept, count));
    }
}

static void changed(ui_session *ui, ui_pane *pane, size_t field) {
    if (field >= IDS && field <= NAMES_FROM)
        claim_columns(ui, pane, field);
    update(ui, pane, field != NAME && field != NAMES_AS);
}

static void offer_columns(ui_session *ui, ui_pane *pane) {
    const ui_items *columns = ui_items_of_columns(ui->cx, pane->table->schema, NULL);
    for (size_t field = IDS; field <= LABELS_FROM; field++)
        ui_form_set_items(ui->cx, pane->form, field, columns);
}

static void refresh(ui_session *ui, ui_pane *pane) {
    offer_columns(ui, pane);
    update(ui, pane, true);
}

static void submit(ui_session *ui, ui_pane *pane, size_t field) {
    (void)field;
    if (next_step(ui->cx, pane))
        ui_form_focus(pane->form, chosen(pane, NAMES_FROM) || ui_pivot_kind(pane) == DY_PIVOT_LONGER
                                      ? VALUES
                                      : NAMES_FROM);
    else
        ui_submit_assignment(ui, pane, NAME);
}

static const char *empty_cell_text(ui_session *ui, const ui_pane *pane) {
    size_t rule = ui_form_choice(pane->form, SEVERAL);
    const char *fill = ui_pivot_fill_code(ui->cx, pane);
    if (ui_pivot_kind(pane) == DY_PIVOT_LONGER)
        return "missing";
    if (ui_pivot_is_by_stubs(pane))
        return "empty";
    if (rule == DY_CELL_COUNT || rule == DY_CELL_SUM)
        return "empty, set to 0";
    return fill ? dy_format(ui->cx, "empty, set to %s", fill) : "empty";
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    const pivot_wizard *self = (const pivot_wizard *)pane;
    const ui_items *rules = ui_items_of(ui->cx, ui_pivot_fields[SEVERAL].choices);
    size_t rule = ui_form_choice(pane->form, SEVERAL);
    if (next_step(ui->cx, pane) || !rules) {
        ui_put(area, 0, 0, DY_STYLE_DIM, next_step(ui->cx, pane));
        return;
    }
    ui_pivot_outcome outcome = {.preview = self->preview,
                                .error = self->error,
                                .notes = self->notes,
                                .table = pane->table,
                                .stubs = ui_pivot_is_by_stubs(pane),
                                .kind = ui_pivot_kind(pane),
                                .empty = empty_cell_text(ui, pane),
                                .rule = ui_item_name(rules, rule),
                                .effect = ui_item_label(rules, rule),
                                .drops = rule <= DY_CELL_FIRST};
    area = ui_draw_replacing(ui, pane, NAME, area);
    ui_draw_pivot_outcome(ui, ui_pivot_is_by_stubs(pane) ? ui_draw_stubs(ui, pane, area) : area,
                          &outcome);
}

static void open_wizard(ui_session *ui) {
    ui_pane *pane =
        ui_push_form(ui, &ui_pivot_wizard, sizeof(pivot_wizard), ui_pivot_fields, FIELD_COUNT);
    if (!pane)
        return;
    offer_columns(ui, pane);
    ui_form_propose(ui->cx, pane->form, NAME, ui_fresh_name(ui, "pivoted"));
    ui_propose_pivot(ui, pane);
}

const ui_pane_type ui_pivot_wizard = {
    .title = "Pivot",
    .open = open_wizard,
    .destroy = destroy,
    .refresh = refresh,
    .draw = draw,
    .changed = changed,
    .submit = submit,
    .submit_hint = "pivot",
};
