#include "ui/wizards/recode.h"

#include "core/lang/compose.h"
#include "core/table/codebook.h"
#include "ui/rows/rows.h"
#include "ui/wizards/values.h"

/* Retains all that it points to. The questions hand it on, and fill it in. */
typedef struct {
    const char *column;
    ui_recoded take;
    const ui_values *values;
    dy_buffer *cases;      /* the arguments of fcase() so far, each pair with a comma after it */
    bool *taken;           /* of each value, whether those have it */
    const char *condition; /* of the category that is waiting for its name */
} recoding;

static void destroy(void *object) {
    recoding *self = object;
    dy_release(self->column);
    dy_release(self->values);
    dy_release(self->cases);
    dy_release(self->taken);
    dy_release(self->condition);
}

static const char *compose(dy_context *cx, const recoding *self) {
    const dy_column *values = self->values->values;
    const char *rest = dy_quote_name(cx, self->column);
    if (rest && dy_has_value_labels(values))
        rest = dy_format(cx, "as_factor(%s)", rest);
    if (rest && (values->type != DY_TEXT || dy_has_value_labels(values)))
        rest = dy_format(cx, "as.character(%s)", rest);
    return rest ? dy_format(cx, "fcase(%sdefault = %s)", dy_buffer_text(self->cases), rest) : NULL;
}

static void ask_values(ui_session *ui, ui_pane *pane, const recoding *self);

static void name_given(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    const recoding *self = answer->data;
    const char *name = *answer->text ? dy_quote_string(ui->cx, answer->text) : "NA_character_";
    if (!name || !dy_buffer_printf(ui->cx, self->cases, "%s, %s, ", self->condition, name))
        return;
    self->take(ui, pane, compose(ui->cx, self));
    ask_values(ui, pane, self);
}

/* The position among all the values of one among those that are left. */
static size_t position_of(const recoding *self, size_t choice) {
    size_t position = 0;
    for (size_t left = 0; self->taken[position] || left < choice; position++)
        left += !self->taken[position];
    return position;
}

static void values_ticked(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    recoding *self = (recoding *)answer->data;
    size_t count = answer->names->count;
    size_t *positions = count > 0 ? dy_alloc(ui->cx, count, sizeof *positions) : NULL;
    if (!positions)
        return;
    for (size_t i = 0; i < count; i++)
        positions[i] = position_of(self, answer->choices[i]);
    for (size_t i = 0; i < count; i++)
        self->taken[positions[i]] = true;
    ui_keep_text(ui->cx, &self->condition,
                 ui_values_condition(ui->cx, self->values, self->column, positions, count));
    ui_ask(ui, pane,
           (ui_question){.kind = UI_ASK_TEXT,
                         .prompt = "Call them (nothing for missing)",
                         .data = self,
                         .done = name_given});
}

static void ask_values(ui_session *ui, ui_pane *pane, const recoding *self) {
    const ui_items *all = self->values->items;
    ui_items *left = ui_items_new(ui->cx);
    for (size_t i = 0; left && i < ui_items_count(all); i++)
        if (!self->taken[i] &&
            !ui_items_add(ui->cx, left, ui_item_name(all, i), ui_item_label(all, i)))
            return;
    if (left && ui_items_count(left) > 0)
        ui_ask(ui, pane,
               (ui_question){.kind = UI_ASK_MANY,
                             .prompt = self->cases->size > 0
                                           ? "The next category, or Esc to keep these"
                                           : "The values of one new category",
                             .items = left,
                             .data = self,
                             .done = values_ticked});
}

static void values_listed(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    recoding *self = (recoding *)outcome->input;
    ui_keep(&self->values, pane->closed ? NULL : ui_list_values(ui->cx, outcome->result));
    if (!self->values)
        return;
    self->taken =
        dy_retain(dy_alloc_zero(ui->cx, ui_items_count(self->values->items), sizeof *self->taken));
    if (self->taken)
        ask_values(ui, pane, self);
}

void ui_ask_recoding(ui_session *ui, ui_pane *pane, const char *column, ui_recoded take) {
    recoding *self = dy_object(ui->cx, sizeof *self, destroy);
    if (!self || !ui_keep_text(ui->cx, &self->column, column))
        return;
    self->take = take;
    self->cases = dy_retain(dy_buffer_new(ui->cx));
    ui_rows_count_values(ui, pane, column,
                         (ui_job){.kind = UI_JOB_TASK, .input = self, .done = values_listed});
}
