/* Small steps of cleaning, which several panes offer. */
#include "ui/panes/cleaning/cleaning.h"

#include "core/lang/compose.h"
#include "core/table/block.h"
#include "core/table/codes.h"
#include "ui/panes/report_pane.h"
#include "ui/results.h"

static void show_line(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    (void)pane;
    if (!outcome->error && !*outcome->notes)
        ui_say(ui, "%s   (u undoes)", outcome->line);
}

void ui_cleaning_line(ui_session *ui, ui_pane *pane, const char *line) {
    ui_step(ui, pane, line, show_line);
}

void ui_cleaning_step(ui_session *ui, ui_pane *pane, const char *function, const char *arguments) {
    const char *table = pane->table->code;
    if (arguments)
        ui_cleaning_line(ui, pane,
                         dy_format(ui->cx, "%s <- %s(%s, %s)", table, function, table, arguments));
}

/* The answers to the question of where: for each, the arguments of the step. */
typedef struct {
    const char *function;
    const ui_names *arguments; /* retained */
} declaration;

static void destroy_declaration(void *object) {
    dy_release(((declaration *)object)->arguments);
}

static void scope_chosen(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    const declaration *self = answer->data;
    ui_cleaning_step(ui, pane, self->function, self->arguments->names[answer->choices[0]]);
}

static const char *in_columns(dy_context *cx, const char *code, const char *const *names,
                              size_t count) {
    const char *columns = dy_quote_strings(cx, names, count);
    return columns ? dy_format(cx, "%s, cols = %s", code, columns) : NULL;
}

static size_t count_with_label(const dy_table *schema, const char *label, bool declared) {
    size_t count = 0;
    for (size_t i = 0; i < schema->count; i++) {
        const dy_codebook *book = schema->columns[i]->codebook;
        const dy_column *labels = !book ? NULL : declared ? book->missing_labels : book->labels;
        bool found = false;
        for (size_t j = 0; labels && !found && j < labels->length; j++)
            found = dy_text_equal(dy_get_text(labels, j, NULL), dy_text_of(label));
        count += found;
    }
    return count;
}

static void ask_scope(ui_session *ui, ui_pane *pane, const char *code, const char *label,
                      bool declared) {
    dy_context *cx = ui->cx;
    const ui_table *table = pane->table;
    const char *name = ui_column_name(table), *arguments[3];
    ui_items *items = ui_items_new(cx);
    size_t count = 0, sharing = label ? count_with_label(table->schema, label, declared) : 0;
    ui_items_add(cx, items, "this variable", name);
    arguments[count++] = in_columns(cx, code, &name, 1);
    if (table->marks->count > 0) {
        ui_items_add(cx, items, "the marked variables", ui_names_join(cx, table->marks, ", "));
        arguments[count++] = in_columns(cx, code, table->marks->names, table->marks->count);
    }
    const char *quoted = sharing > 1 ? dy_quote_string(cx, label) : NULL;
    if (quoted) {
        ui_items_add(cx, items, "all with this label", dy_counted(cx, sharing, "variable"));
        arguments[count++] = dy_format(cx, "labels = %s", quoted);
    }
    declaration *self = dy_object(cx, sizeof *self, destroy_declaration);
    if (dy_failed(cx))
        return;
    self->function = declared ? "undeclare_missing" : "declare_missing";
    self->arguments = dy_retain(ui_names_new(cx, arguments, count));
    const char *prompt =
        dy_format(cx, declared ? "Make %s%s%s a value again in" : "Declare %s%s%s missing in", code,
                  label ? " " : "", label ? label : "");
    if (!dy_failed(cx))
        ui_ask(ui, pane,
               (ui_question){.kind = UI_ASK_ONE,
                             .prompt = prompt,
                             .items = items,
                             .data = self,
                             .done = scope_chosen});
}

void ui_ask_to_declare(ui_session *ui, ui_pane *pane, const dy_column *values, size_t row) {
    dy_text reason = dy_missing_reason(values, row);
    double number;
    if (!dy_takes_codes(values)) {
        ui_say(ui, "Only numbers and text have missing codes: T in the table changes the type");
    } else if (!dy_is_missing(values, row)) {
        const char *code = dy_quote_value(ui->cx, values, row);
        if (code)
            ask_scope(ui, pane, code, dy_value_label(values, row).data, false);
    } else if (reason.data && (values->type == DY_TEXT || dy_parse_double(reason, &number))) {
        const char *code =
            values->type == DY_TEXT ? dy_quote_string(ui->cx, reason.data) : reason.data;
        if (code)
            ask_scope(ui, pane, code, dy_value_label(values, row).data, true);
    } else {
        ui_say(ui, "These rows have no value to go back to");
    }
}

void ui_declare_under_cursor(ui_session *ui, ui_pane *pane) {
    dy_result_place place = {.page = pane->page};
    const dy_section *section = ui_report_pane_cursor(ui, pane, &place.row, &place.column);
    const dy_value *shown = ui_report_pane_value(pane);
    dy_criteria criteria = {0};
    if (section) {
        place.tag = section->tag;
        if (!ui_result_kind_of(shown)->rows_behind(ui->cx, shown, place, &criteria))
            return;
    }
    const dy_criterion *test = criteria.tests;
    if (test && (test->comparison == DY_IS_EQUAL || test->comparison == DY_HAS_REASON) &&
        strcmp(test->name, ui_column_name(pane->table)) == 0)
        ui_ask_to_declare(ui, pane, test->values, test->row);
    else
        ui_say(ui, "Put the cursor on one value, or give the code among the value labels: v, V");
}

static void codebook_made(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    if (!pane->closed)
        ui_show(ui, outcome->line, outcome->value);
}

void ui_show_codebook(ui_session *ui, ui_pane *pane) {
    const ui_names *marks = pane->table->marks;
    const char *columns =
        marks->count > 0 ? dy_quote_strings(ui->cx, marks->names, marks->count) : "";
    const char *line = columns ? dy_format(ui->cx, "codebook(%s%s%s)", pane->table->code,
                                           *columns ? ", " : "", columns)
                               : NULL;
    if (line)
        ui_start(ui, pane, (ui_job){.kind = UI_JOB_TASK, .line = line, .done = codebook_made});
}
