/* The findings about a table, with the ways to their rows and their mends. */
#include "ui/panes/cleaning/cleaning.h"

#include "core/lang/compose.h"
#include "ui/panes/cleaning/findings.h"
#include "ui/panes/report_pane.h"
#include "ui/wizards/expression.h"
#include "ui/wizards/remarks.h"

enum { MEND_WIDTH = 15, COUNT_WIDTH = 20, DETAIL_LINES = 3 };

typedef struct {
    ui_report_pane report;
    unsigned unfolded;     /* a bit for each kind whose variables are listed one by one */
    const dy_value *rules; /* as they were when the findings were asked for, or NULL */
} inspect_pane;

static void open_pane(ui_session *ui) {
    ui_push(ui, &ui_inspect_pane, sizeof(inspect_pane));
}

static void destroy(ui_pane *pane) {
    dy_release(((inspect_pane *)pane)->rules);
    ui_report_pane_destroy(pane);
}

/* A table's rules are a value of the workspace, so undo, the journal and scripts have them. */
static const char *rules_name(dy_context *cx, const ui_table *table) {
    return dy_format(cx, "%s_rules", table->name);
}

static const char *rules_code(dy_context *cx, const ui_table *table) {
    const char *name = rules_name(cx, table);
    return name ? dy_quote_name(cx, name) : NULL;
}

static void refresh(ui_session *ui, ui_pane *pane) {
    inspect_pane *self = (inspect_pane *)pane;
    const char *name = rules_name(ui->cx, pane->table), *code = rules_code(ui->cx, pane->table);
    if (!name || !code)
        return;
    const dy_value *rules = dy_workspace_get(ui->workspace, name);
    ui_keep(&self->rules, dy_rules_of(rules) ? rules : NULL);
    ui_keep(&pane->value, NULL);
    self->report.stale = true;
    ui_set_title(ui, pane,
                 dy_format(ui->cx, "Findings in %s, %s", pane->table->name,
                           ui_size_text(ui, pane->table->row_count, pane->table->schema->count)));
    ui_query(ui, pane,
             dy_format(ui->cx, "inspect(%s%s%s)", pane->table->code, self->rules ? ", " : "",
                       self->rules ? code : ""),
             NULL);
}

static bool lay_out(ui_session *ui, ui_pane *pane, dy_report *report) {
    return dy_lay_out_findings(ui->cx, report, dy_inspection_of(pane->value),
                               ((inspect_pane *)pane)->unfolded);
}

/* NULL until the findings have come. */
static const dy_finding_line *lines_of(dy_context *cx, const ui_pane *pane, size_t *count) {
    const dy_inspection *inspection = dy_inspection_of(pane->value);
    *count = 0;
    return inspection
               ? dy_finding_lines(cx, inspection, ((const inspect_pane *)pane)->unfolded, count)
               : NULL;
}

/* False when the cursor is on none. */
static bool under_cursor(dy_context *cx, const ui_pane *pane, ui_findings *at) {
    const inspect_pane *self = (const inspect_pane *)pane;
    size_t count, cursor = self->report.view.cursor.line;
    const dy_finding_line *lines = lines_of(cx, pane, &count);
    if (count == 0)
        return false;
    dy_finding_line line = lines[dy_min_size(cursor, count - 1)];
    const dy_inspection *inspection = dy_inspection_of(pane->value);
    *at = (ui_findings){pane->table, dy_rules_of(self->rules), inspection,
                        inspection->findings + line.first, line.count};
    return true;
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    const inspect_pane *self = (const inspect_pane *)pane;
    size_t count;
    const dy_finding_line *lines = lines_of(ui->cx, pane, &count);
    if (!lines)
        return;
    const dy_inspection *inspection = dy_inspection_of(pane->value);
    int height = area.height > 3 * DETAIL_LINES ? area.height - DETAIL_LINES - 1 : area.height;
    ui_area list = ui_part(area, 0, 0, area.width - MEND_WIDTH, height);
    ui_report_pane_draw(ui, pane, list, lay_out);
    for (int y = 0; y < height && self->report.view.top + (size_t)y < count; y++) {
        size_t line = self->report.view.top + (size_t)y;
        const char *mend = ui_mend_name(inspection->findings[lines[line].first].kind);
        if (mend)
            ui_put(area, ui_put(area, list.width + 1, y, DY_STYLE_ACCENT, "x") + 1, y, DY_STYLE_DIM,
                   mend);
        if (line != self->report.view.cursor.line)
            continue;
        const char *text = dy_finding_line_text(ui->cx, inspection, lines[line]);
        if (ui_width(text) > list.width - COUNT_WIDTH) /* the list may have cut it */
            ui_put_wrapped(ui_below(area, height + 1), 0, DY_STYLE_DIM, text);
    }
}

static void open_rows(ui_session *ui, ui_pane *pane) {
    ui_findings at;
    const char *code = under_cursor(ui->cx, pane, &at) ? ui_finding_rows(ui->cx, &at) : NULL;
    const char *name = dy_format(ui->cx, "%s_rows", pane->table->name);
    if (!code || !name)
        return;
    if (at.findings->columns) /* the new table opens on the current column */
        pane->table->column = at.findings->columns->positions[0];
    ui_open_temporary(ui, name, code);
}

static void run_mend(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    ui_cleaning_line(ui, pane,
                     dy_format(ui->cx, "%s <- %s", pane->table->code, (const char *)answer->data));
}

static void mend(ui_session *ui, ui_pane *pane) {
    ui_findings at;
    if (!under_cursor(ui->cx, pane, &at))
        return;
    dy_finding_kind kind = at.findings->kind;
    if (!ui_mend_name(kind)) {
        ui_say(ui, "This needs your judgement: Enter shows the rows, and E there edits a cell");
        return;
    }
    /* A line for all the variables is short, and declares those of the next delivery too. */
    if (kind == DY_FOUND_NONANSWERS &&
        (at.count > 1 || !(((inspect_pane *)pane)->unfolded >> kind & 1))) {
        ui_open(ui, &ui_declare_wizard);
        return;
    }
    const char *code = ui_finding_mend(ui->cx, &at);
    if (code && kind == DY_FOUND_REPEATED_KEYS)
        ui_ask(ui, pane,
               (ui_question){.kind = UI_ASK_CONFIRM,
                             .prompt = "These rows differ. Keep only the first of each?",
                             .data = code,
                             .done = run_mend});
    else if (code)
        run_mend(ui, pane, &(ui_answer){.data = code});
}

static void unfold(ui_session *ui, ui_pane *pane) {
    inspect_pane *self = (inspect_pane *)pane;
    ui_findings at;
    if (!under_cursor(ui->cx, pane, &at))
        return;
    size_t count, line = 0;
    const dy_finding_line *lines = lines_of(ui->cx, pane, &count);
    while (line < count && at.inspection->findings[lines[line].first].kind != at.findings->kind)
        line++;
    if (line == count || lines[line].count == 1)
        return;
    self->unfolded ^= 1U << at.findings->kind;
    self->report.view.cursor.line = line;
    self->report.stale = true;
}

static void rule_given(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    dy_context *cx = ui->cx;
    ui_expression rule =
        ui_read_expression(cx, answer->text, "a rule is a condition: write == for equals");
    const char *name = rules_name(cx, pane->table), *code = rules_code(cx, pane->table);
    const dy_value *earlier = name ? dy_workspace_get(ui->workspace, name) : NULL;
    if (rule.problem)
        dy_set_error(cx, DY_INVALID, "%s", rule.problem);
    else if (earlier && !dy_rules_of(earlier))
        dy_set_error(cx, DY_INVALID, "the rules are kept as %s, and that name is taken", name);
    else if (rule.code && code)
        ui_cleaning_line(ui, pane,
                         dy_format(cx, "%s <- check_rules(%s, %s%s%s)", code, pane->table->code,
                                   rule.code, earlier ? ", rules = " : "", earlier ? code : ""));
}

static void add_rule(ui_session *ui, ui_pane *pane) {
    ui_ask(ui, pane,
           (ui_question){.kind = UI_ASK_CODE, .prompt = "Every row must have", .done = rule_given});
}

static bool is_on_rule(const ui_session *ui, const ui_pane *pane) {
    ui_findings at;
    return under_cursor(ui->cx, pane, &at) &&
           (at.findings->kind == DY_FOUND_BROKEN_RULE || at.findings->kind == DY_FOUND_KEPT_RULE);
}

static void remove_rule(ui_session *ui, ui_pane *pane) {
    dy_context *cx = ui->cx;
    ui_findings at;
    const char *code = rules_code(cx, pane->table), *others = "";
    if (!code || !under_cursor(cx, pane, &at))
        return;
    for (size_t i = 0; others && i < at.rules->count; i++) {
        const char *text = dy_node_text(cx, at.rules->conditions[i]);
        if (i != at.findings->number)
            others = text ? dy_format(cx, "%s, %s", others, text) : NULL;
    }
    if (others)
        ui_cleaning_line(ui, pane,
                         dy_format(cx, "%s <- check_rules(%s%s)", code, pane->table->code, others));
}

static bool can_unfold(const ui_session *ui, const ui_pane *pane) {
    ui_findings at;
    return under_cursor(ui->cx, pane, &at) &&
           (at.count > 1 || ((const inspect_pane *)pane)->unfolded >> at.findings->kind & 1);
}

static const ui_action actions[] = {
    {UI_KEY_ENTER, "open-finding", "rows", "Open the rows of this finding", open_rows},
    {'x', "mend", "mend", "Mend it, where the mend is plain", mend},
    {' ', "unfold-finding", "each", "List its variables one by one, or fold them again", unfold,
     can_unfold},
    {'+', "add-rule", "rule", "Add a condition that every row must meet", add_rule},
    {'-', "remove-rule", "remove", "Remove this rule", remove_rule, is_on_rule},
    {'V', "compare-versions", "compare", "Compare with another version of the table, cell by cell",
     .opens = &ui_compare_wizard},
    {.key = 'e', .name = "export", .hint = "export"},
    {0},
};

const ui_pane_type ui_inspect_pane = {
    .title = "Findings",
    .actions = actions,
    .open = open_pane,
    .destroy = destroy,
    .refresh = refresh,
    .draw = draw,
    .move = ui_report_pane_move,
    .click = ui_report_pane_click,
    .search = ui_report_pane_search,
    .copy = ui_report_pane_copy,
};
