/* The form that merges categories or reverses scales, with a live table of old against new. */
#include "ui/wizards/recode.h"

#include "core/base/number.h"
#include "core/lang/compose.h"
#include "ui/widgets/preview.h"
#include "ui/wizards/merging.h"
#include "ui/wizards/remarks.h"

enum { VARIABLES, CATEGORIES, SCALE, NAME, SUFFIX };

static const ui_field fields[] = {
    [VARIABLES] = {"Variables", UI_FIELD_MANY, .empty = "none"},
    [CATEGORIES] = {"Categories", UI_FIELD_LINK, .empty = "none yet", .enter = "choose",
                    .help = "Enter starts again, with the values of the first variable"},
    [SCALE] = {"Scale", UI_FIELD_TEXT, .empty = "as labelled",
               .help = "Its two ends, as in 1 to 5, whether or not anybody chose them"},
    [NAME] = {"Name", UI_FIELD_TEXT, .empty = "the same, replacing it"},
    [SUFFIX] = {"Suffix", UI_FIELD_TEXT, .empty = "none: replace the variables",
                .help = "The new variables have the old names, with this after them"},
};

typedef struct {
    ui_pane pane;
    bool reverses, named;
    const char *categories; /* as ui_merged has them, or NULL */
    const dy_value *moves;  /* the rows by old and new value */
    const char *problem;
} recode_pane;

static void destroy(ui_pane *pane) {
    recode_pane *self = (recode_pane *)pane;
    dy_release(self->categories);
    dy_release(self->moves);
    dy_release(self->problem);
}

static void previewed(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    recode_pane *self = (recode_pane *)pane;
    ui_keep(&self->moves, outcome->value);
    ui_keep_text(ui->cx, &self->problem, ui_problem_of(outcome));
}

/* The argument for text such as "1 to 5"; NULL if it is not that. */
static const char *range_argument(dy_context *cx, const char *text) {
    const char *to = strstr(text, "to");
    dy_text ends[] = {dy_text_trim((dy_text){text, to ? (size_t)(to - text) : 0}),
                      dy_text_trim(dy_text_of(to ? to + 2 : ""))};
    double number;
    if (!*text)
        return "";
    if (!dy_parse_double(ends[0], &number) || !dy_parse_double(ends[1], &number))
        return NULL;
    return dy_format(cx, ", range = c(%.*s, %.*s)", (int)ends[0].size, ends[0].data,
                     (int)ends[1].size, ends[1].data);
}

static const char *new_name(dy_context *cx, const ui_pane *pane, size_t i) {
    const ui_names *names = ui_form_names(pane->form, VARIABLES);
    const char *name = ui_form_text(pane->form, NAME);
    if (names->count > 1)
        return dy_format(cx, "%s%s", names->names[i], ui_form_text(pane->form, SUFFIX));
    return *name ? name : names->names[0];
}

static const char *compose_many(dy_context *cx, const ui_pane *pane, const char *function,
                                const char *arguments) {
    const ui_names *names = ui_form_names(pane->form, VARIABLES);
    const char **news = dy_alloc(cx, names->count, sizeof *news);
    for (size_t i = 0; news && i < names->count; i++)
        news[i] = new_name(cx, pane, i);
    bool renames = *ui_form_text(pane->form, SUFFIX);
    const char *olds = dy_quote_strings(cx, names->names, names->count);
    const char *naming = renames && !dy_failed(cx) ? dy_quote_strings(cx, news, names->count) : "";
    return dy_failed(cx)
               ? NULL
               : dy_format(cx, "fmutate(%s, across(%s, %s%s%s%s))", pane->table->code, olds,
                           function, arguments, renames ? ", .names = " : "", naming);
}

static void update(ui_session *ui, ui_pane *pane) {
    dy_context *cx = ui->cx;
    const recode_pane *self = (const recode_pane *)pane;
    const ui_names *names = ui_form_names(pane->form, VARIABLES);
    ui_form_show(pane->form, NAME, names->count <= 1);
    ui_form_show(pane->form, SUFFIX, names->count > 1);
    const char *function = self->reverses ? "reverse_scale" : "merge_categories",
               *table = pane->table->code;
    const char *arguments =
        self->reverses ? range_argument(cx, ui_form_text(pane->form, SCALE)) : self->categories;
    const char *first = names->count > 0 ? dy_quote_name(cx, names->names[0]) : NULL;
    if (!first || !arguments) {
        ui_set_line(ui, pane, NULL);
        ui_cancel(ui, pane, previewed);
        previewed(
            ui, pane,
            &(ui_outcome){.error = first && self->reverses ? "give the scale as in 1 to 5" : ""});
        return;
    }
    const char *one = dy_format(cx, "%s(%s%s)", function, first, arguments), *call = NULL;
    if (one)
        call = names->count > 1 ? compose_many(cx, pane, function, arguments)
                                : dy_compose_mutation(cx, table, pane->table->schema,
                                                      new_name(cx, pane, 0), one);
    ui_set_line(ui, pane, call ? dy_format(cx, "%s <- %s", table, call) : NULL);
    const char *line = dy_format(
        cx, "fcount(data.frame(old = %s$%s, new = %s(%s$%s%s)), name = \"rows\", sort = TRUE)",
        table, first, function, table, first, arguments);
    if (line)
        ui_start(ui, pane, (ui_job){.kind = UI_JOB_PREVIEW, .line = line, .done = previewed});
}

static const char *suffix_of(const recode_pane *self) {
    return self->reverses ? "_rev" : "_recoded";
}

static void propose_name(ui_session *ui, ui_pane *pane) {
    const recode_pane *self = (const recode_pane *)pane;
    if (!self->named)
        ui_form_propose(
            ui->cx, pane->form, NAME,
            dy_format(ui->cx, "%s%s", ui_form_text(pane->form, VARIABLES), suffix_of(self)));
}

static void changed(ui_session *ui, ui_pane *pane, size_t field) {
    ((recode_pane *)pane)->named |= field == NAME;
    if (field == VARIABLES)
        propose_name(ui, pane);
    update(ui, pane);
}

static void take_categories(ui_session *ui, ui_pane *pane, const char *arguments) {
    ui_keep_text(ui->cx, &((recode_pane *)pane)->categories, arguments);
    ui_form_set(ui->cx, pane->form, CATEGORIES, arguments + strlen(", "));
    ui_form_focus(pane->form, ui_form_names(pane->form, VARIABLES)->count > 1 ? SUFFIX : NAME);
    update(ui, pane);
}

static void made(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    const char *name = outcome->error ? NULL : new_name(ui->cx, pane, 0);
    size_t position = name ? dy_table_find(pane->table->schema, name) : DY_NO_COLUMN;
    if (position != DY_NO_COLUMN)
        pane->table->column = position;
}

static void submit(ui_session *ui, ui_pane *pane, size_t field) {
    const recode_pane *self = (const recode_pane *)pane;
    if (ui_form_names(pane->form, VARIABLES)->count == 0)
        ui_say(ui, "Tick a variable: Space opens the list");
    else if (!self->reverses && (field == CATEGORIES || !self->categories))
        ui_ask_merging(ui, pane, ui_form_text(pane->form, VARIABLES), take_categories);
    else
        ui_step(ui, pane, pane->line, made);
}

static const char *first_replaced(dy_context *cx, const ui_pane *pane) {
    for (size_t i = 0; i < ui_form_names(pane->form, VARIABLES)->count; i++) {
        const char *name = new_name(cx, pane, i);
        if (name && dy_table_column(pane->table->schema, name))
            return name;
    }
    return NULL;
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    const recode_pane *self = (const recode_pane *)pane;
    const char *replaced = first_replaced(ui->cx, pane);
    bool several = ui_form_names(pane->form, VARIABLES)->count > 1;
    area = ui_draw_alarm(area, DY_STYLE_WARNING, self->problem);
    if (replaced)
        area = ui_draw_alarm(
            area, DY_STYLE_WARNING,
            dy_format(ui->cx, "This replaces %s%s", replaced, several ? " and its like" : ""));
    if (!self->moves)
        return;
    if (several) {
        ui_printf(area, 0, 0, DY_STYLE_DIM, "In %s:", ui_form_text(pane->form, VARIABLES));
        area = ui_below(area, 1);
    }
    dy_display_options display = ui_display_options(ui);
    display.labels = DY_SHOW_BOTH;
    ui_draw_preview(ui->cx, area, self->moves->table, (ui_preview){.display = display});
}

static ui_pane *open_form(ui_session *ui, bool reverses) {
    dy_context *cx = ui->cx;
    ui_pane *pane =
        ui_push_form(ui, &ui_recode_wizard, sizeof(recode_pane), fields, DY_COUNT(fields));
    if (!pane)
        return NULL;
    ((recode_pane *)pane)->reverses = reverses;
    ui_set_title(ui, pane,
                 dy_format(cx, "%s: %s", reverses ? "Reverse scales" : "Merge categories",
                           pane->table->name));
    ui_form_set_items(cx, pane->form, VARIABLES,
                      ui_items_of_columns(cx, pane->table->schema, NULL));
    ui_form_set_names(cx, pane->form, VARIABLES, ui_chosen_columns(ui, pane->table));
    ui_form_show(pane->form, reverses ? CATEGORIES : SCALE, false);
    ui_form_focus(pane->form, reverses ? SCALE : CATEGORIES);
    ui_form_propose(cx, pane->form, SUFFIX, suffix_of((recode_pane *)pane));
    propose_name(ui, pane);
    return dy_failed(cx) ? NULL : pane;
}

static void open_merging(ui_session *ui) {
    ui_pane *pane = open_form(ui, false);
    if (pane)
        submit(ui, pane, CATEGORIES);
}

void ui_open_reversing(ui_session *ui) {
    open_form(ui, true);
}

const ui_pane_type ui_recode_wizard = {
    .title = "Recode",
    .open = open_merging,
    .destroy = destroy,
    .refresh = update,
    .draw = draw,
    .changed = changed,
    .submit = submit,
    .submit_hint = "recode",
};
