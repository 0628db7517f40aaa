#include "ui/wizards/merging.h"

#include "core/lang/compose.h"
#include "core/summary/categories.h"
#include "core/table/block.h"
#include "ui/rows/rows.h"
#include "ui/wizards/values.h"

/* Retains all that it points to. The questions hand it on, and fill it in. */
typedef struct {
    ui_merged take;
    const ui_values *values;
    const ui_names *labels; /* of the categories so far; "" makes values missing */
    size_t *owners;         /* of each value: the position among those, or UI_NO_CHOICE */
} merging;

static void destroy(void *object) {
    merging *self = object;
    dy_release(self->values);
    dy_release(self->labels);
    dy_release(self->owners);
}

static size_t value_count(const merging *self) {
    return self->values->values->length;
}

/* Appends `, label = values`: those of the category, or with UI_NO_CHOICE just the first. */
static bool add_category(dy_context *cx, const merging *self, const char *label, size_t category,
                         size_t first, dy_buffer *out) {
    const dy_column *values = self->values->values;
    dy_buffer *list = dy_buffer_new(cx);
    size_t count = 0, end = category == UI_NO_CHOICE ? first + 1 : value_count(self);
    for (size_t i = first; list && i < end; i++) {
        const char *value = self->owners[i] == category ? dy_quote_value(cx, values, i) : NULL;
        if (value)
            dy_buffer_printf(cx, list, "%s%s", count++ > 0 ? ", " : "", value);
    }
    const char *name = !label ? NULL : *label ? dy_quote_name(cx, label) : ".missing";
    return name && !dy_failed(cx) &&
           dy_buffer_printf(cx, out, count > 1 ? ", %s = c(%s)" : ", %s = %s", name,
                            dy_buffer_text(list));
}

static size_t first_value(const merging *self, size_t category) {
    size_t first = 0;
    while (self->owners[first] != category)
        first++;
    return first;
}

/* Named categories come in the order of their naming. A value that is left over goes before the
 * first of them that starts above it, as "Neither" does between "Disagree" and "Agree". */
static const char *compose(dy_context *cx, const merging *self) {
    dy_buffer *out = dy_buffer_new(cx);
    size_t next = 0;
    for (size_t category = 0; out && category <= self->labels->count; category++) {
        bool named = category < self->labels->count;
        size_t first = named ? first_value(self, category) : value_count(self);
        for (; next < first; next++)
            if (self->owners[next] == UI_NO_CHOICE &&
                !add_category(cx, self, dy_category_name(cx, self->values->values, next),
                              UI_NO_CHOICE, next, out))
                return NULL;
        if (named && !add_category(cx, self, self->labels->names[category], category, first, out))
            return NULL;
    }
    return out ? dy_buffer_text(out) : NULL;
}

static void ask_values(ui_session *ui, ui_pane *pane, const merging *self);

/* The ticked values wait for their name under the next category's number. A name that was given
 * before adds them to that category. */
static void name_given(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    merging *self = (merging *)answer->data;
    size_t waiting = self->labels->count, category = 0;
    while (category < waiting && strcmp(self->labels->names[category], answer->text) != 0)
        category++;
    const ui_names *labels =
        category < waiting ? self->labels : ui_names_toggle(ui->cx, self->labels, answer->text);
    if (!labels)
        return;
    ui_keep(&self->labels, labels);
    for (size_t i = 0; i < value_count(self); i++)
        self->owners[i] = self->owners[i] == waiting ? category : self->owners[i];
    const char *arguments = compose(ui->cx, self);
    if (!arguments)
        return;
    self->take(ui, pane, arguments);
    ask_values(ui, pane, self);
}

static void values_ticked(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    merging *self = (merging *)answer->data;
    if (answer->names->count == 0)
        return;
    for (size_t i = 0, place = 0; i < value_count(self); i++) {
        if (self->owners[i] != UI_NO_CHOICE)
            continue;
        for (size_t j = 0; j < answer->names->count; j++)
            self->owners[i] = answer->choices[j] == place ? self->labels->count : self->owners[i];
        place++;
    }
    ui_ask(ui, pane,
           (ui_question){.kind = UI_ASK_TEXT,
                         .prompt = "Call them (nothing for missing)",
                         .data = self,
                         .done = name_given});
}

static void ask_values(ui_session *ui, ui_pane *pane, const merging *self) {
    const ui_items *all = self->values->items;
    ui_items *left = ui_items_new(ui->cx);
    for (size_t i = 0; left && i < ui_items_count(all); i++)
        if (self->owners[i] == UI_NO_CHOICE &&
            !ui_items_add(ui->cx, left, ui_item_name(all, i), ui_item_label(all, i)))
            return;
    if (left && ui_items_count(left) > 0)
        ui_ask(ui, pane,
               (ui_question){.kind = UI_ASK_MANY,
                             .prompt = self->labels->count > 0
                                           ? "The next category, or Esc to keep these"
                                           : "The values of one new category",
                             .items = left,
                             .data = self,
                             .done = values_ticked});
}

/* The counts without the missing values, and with the labelled codes that nobody has used: another
 * item of the battery, or the next delivery, may have them. */
static const dy_table *count_categories(dy_context *cx, const dy_table *counts) {
    dy_categories categories;
    if (!counts || !dy_find_categories(cx, counts->columns[0], &categories))
        return NULL;
    int64_t *rows = dy_alloc_zero(cx, categories.values->length, sizeof *rows);
    for (size_t i = 0; rows && i < counts->rows; i++)
        if (categories.places[i] >= 0)
            rows[categories.places[i]] = dy_get_integer(counts->columns[1], i);
    dy_table *table = rows ? dy_table_of(cx, "value", categories.values) : NULL;
    return table && dy_table_add(cx, table, "rows",
                                 dy_column_of_integers(cx, DY_INTEGER, rows, table->rows))
               ? table
               : NULL;
}

static void values_listed(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    merging *self = (merging *)outcome->input;
    const dy_table *counts = pane->closed ? NULL : count_categories(ui->cx, outcome->result);
    ui_keep(&self->values, ui_list_values(ui->cx, counts));
    if (!self->values)
        return;
    self->owners = dy_retain(dy_alloc(ui->cx, value_count(self), sizeof *self->owners));
    for (size_t i = 0; self->owners && i < value_count(self); i++)
        self->owners[i] = UI_NO_CHOICE;
    if (self->owners)
        ask_values(ui, pane, self);
}

void ui_ask_merging(ui_session *ui, ui_pane *pane, const char *column, ui_merged take) {
    merging *self = dy_object(ui->cx, sizeof *self, destroy);
    if (!self)
        return;
    self->take = take;
    self->labels = dy_retain(ui_names_new(ui->cx, NULL, 0));
    if (self->labels)
        ui_rows_count_values(ui, pane, column,
                             (ui_job){.kind = UI_JOB_TASK, .input = self, .done = values_listed});
}
