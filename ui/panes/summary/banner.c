/* A banner of the chosen columns, against the grouping columns. */
#include "ui/panes/summary/banner.h"

#include "core/lang/compose.h"
#include "core/summary/categories.h"
#include "ui/panes/report_pane.h"
#include "ui/panes/summary/behind.h"
#include "ui/panes/variables.h"
#include "ui/registry.h"
#include "ui/roles/code.h"

/* Lists of names, each of which is an argument of banner(). */
enum { COLUMNS, MEANS, SETS, NETS, LISTS };

static const struct {
    const char *name, *label, *arguments;
} tests[] = {
    {"5%", "letters at p < 0.05", ""},
    {"1%", "letters at p < 0.01", ", alpha = 0.01"},
    {"10%", "letters at p < 0.1", ", alpha = 0.1"},
    {"holm", "at 5%, corrected for the tests under each heading", ", adjust = \"holm\""},
    {"bonferroni", "the same, more strictly", ", adjust = \"bonferroni\""},
    {"none", "no letters", ", letters = FALSE"},
};

typedef enum { PERCENTAGES, COUNTS, OF_ANSWERS } cell_kind;

typedef struct {
    ui_report_pane report;
    const ui_names *lists[LISTS]; /* retained; NULL for none */
    size_t test;
    cell_kind cells;
} banner_pane;

static void open_pane(ui_session *ui) {
    const ui_names *chosen = ui_chosen_columns(ui, ui_current_table(ui));
    banner_pane *self = chosen ? ui_push(ui, &ui_banner_pane, sizeof *self) : NULL;
    if (self)
        ui_keep(&self->lists[COLUMNS], chosen);
}

bool ui_open_battery(ui_session *ui) {
    const ui_table *table = ui_current_table(ui);
    const ui_names *marks = table->marks;
    for (size_t i = 1; i < marks->count; i++)
        if (!dy_share_answers(dy_table_column(table->schema, marks->names[0]),
                              dy_table_column(table->schema, marks->names[i])))
            return false;
    if (marks->count >= 3)
        open_pane(ui);
    return marks->count >= 3;
}

static void destroy(ui_pane *pane) {
    for (size_t i = 0; i < LISTS; i++)
        dy_release(((banner_pane *)pane)->lists[i]);
    ui_report_pane_destroy(pane);
}

static bool has_any(const banner_pane *self, size_t list) {
    return self->lists[list] && self->lists[list]->count > 0;
}

static void refresh(ui_session *ui, ui_pane *pane) {
    static const char *const parameters[] = {"", "means = ", "multiple = ", "net = "};
    static const char *const cells[] = {"", ", cells = \"count\"", ", base = \"answers\""};
    dy_context *cx = ui->cx;
    const banner_pane *self = (banner_pane *)pane;
    const char *data = ui_without_offered_design(cx, pane->table, pane->table->code);
    const char *line = data ? dy_format(cx, "banner(%s", data) : NULL;
    for (size_t i = 0; line && i < LISTS; i++) {
        const char *names = has_any(self, i)
                                ? dy_quote_strings(cx, self->lists[i]->names, self->lists[i]->count)
                                : NULL;
        line = names ? dy_format(cx, "%s, %s%s", line, parameters[i], names) : line;
    }
    const char *by = ui_role_argument(cx, pane->table, UI_ROLE_BY, UI_AS_FORMULA);
    /* A design brings its own weights. */
    const char *weight = ui_has_design(pane->table)
                             ? ""
                             : ui_role_argument(cx, pane->table, UI_ROLE_WEIGHT, UI_AS_FORMULA);
    if (!dy_failed(cx))
        ui_query(ui, pane,
                 dy_format(cx, "%s%s%s%s%s)", line, by, weight, cells[self->cells],
                           tests[self->test].arguments),
                 NULL);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    ui_report_pane_draw(ui, pane, area, NULL);
}

static void draw_context(ui_session *ui, ui_pane *pane, ui_area line) {
    ui_draw_cut_name(ui, pane, line);
}

static void use_list(ui_session *ui, ui_pane *pane, size_t list, const ui_answer *answer) {
    banner_pane *self = (banner_pane *)pane;
    ui_keep(&self->lists[list], answer->names);
    self->cells = self->cells == OF_ANSWERS && !has_any(self, SETS) ? PERCENTAGES : self->cells;
    refresh(ui, pane);
}

static void variables_chosen(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    banner_pane *self = (banner_pane *)pane;
    if (answer->names->count == 0) {
        ui_say(ui, "A banner needs at least one variable");
        return;
    }
    for (size_t list = MEANS; list <= SETS; list++)
        for (size_t i = has_any(self, list) ? self->lists[list]->count : 0; i-- > 0;)
            if (self->lists[list] && !ui_names_have(answer->names, self->lists[list]->names[i]))
                ui_keep(&self->lists[list],
                        ui_names_toggle(ui->cx, self->lists[list], self->lists[list]->names[i]));
    use_list(ui, pane, COLUMNS, answer);
}

static void ask_variables(ui_session *ui, ui_pane *pane) {
    ui_ask_variables(ui, pane, "Down the side", ((banner_pane *)pane)->lists[COLUMNS], NULL,
                     variables_chosen);
}

static void ask_among_own(ui_session *ui, ui_pane *pane, size_t list, const char *prompt,
                          ui_answered done) {
    const banner_pane *self = (banner_pane *)pane;
    ui_items *items = ui_items_new(ui->cx);
    for (size_t i = 0; i < self->lists[COLUMNS]->count; i++) {
        const char *name = self->lists[COLUMNS]->names[i];
        const dy_column *column = dy_table_column(pane->table->schema, name);
        ui_items_add(ui->cx, items, name, column ? column->label : NULL);
    }
    /* Whoever asks for the first time most often means them all. */
    const ui_names *ticked = self->lists[list] ? self->lists[list] : self->lists[COLUMNS];
    if (!dy_failed(ui->cx))
        ui_ask(ui, pane,
               (ui_question){UI_ASK_MANY, prompt, .items = items, .ticked = ticked, .done = done});
}

static void means_chosen(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    use_list(ui, pane, MEANS, answer);
}

static void ask_means(ui_session *ui, ui_pane *pane) {
    ask_among_own(ui, pane, MEANS, "Show the mean of", means_chosen);
}

static void sets_chosen(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    use_list(ui, pane, SETS, answer);
}

static void ask_sets(ui_session *ui, ui_pane *pane) {
    ask_among_own(ui, pane, SETS, "Select-all-that-apply: 0/1 columns, or lists split at ;",
                  sets_chosen);
}

static void nets_chosen(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    use_list(ui, pane, NETS, answer);
}

static void ask_nets(ui_session *ui, ui_pane *pane) {
    const ui_items *items = ui_items_of(
        ui->cx, "top2: the two highest codes|top1: the highest code|top3: the three highest|"
                "bottom2: the two lowest codes|bottom1: the lowest code|bottom3: the three lowest");
    if (items)
        ui_ask(ui, pane,
               (ui_question){UI_ASK_MANY, "Nets", .items = items,
                             .ticked = ((banner_pane *)pane)->lists[NETS], .done = nets_chosen});
}

static void test_chosen(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    if (answer->names->count > 0)
        ((banner_pane *)pane)->test = answer->choices[0];
    refresh(ui, pane);
}

static void ask_test(ui_session *ui, ui_pane *pane) {
    ui_items *items = ui_items_new(ui->cx);
    for (size_t i = 0; i < DY_COUNT(tests); i++)
        if (!ui_items_add(ui->cx, items, tests[i].name, tests[i].label))
            return;
    ui_ask(ui, pane,
           (ui_question){UI_ASK_ONE, "Test the columns", tests[((banner_pane *)pane)->test].name,
                         items, .done = test_chosen});
}

static void next_cells(ui_session *ui, ui_pane *pane) {
    banner_pane *self = (banner_pane *)pane;
    self->cells =
        self->cells >= (has_any(self, SETS) ? OF_ANSWERS : COUNTS) ? PERCENTAGES : self->cells + 1;
    refresh(ui, pane);
}

static const ui_action actions[] = {
    {.key = 'b', .name = "by", .hint = "across"},
    {'V', "banner-variables", "variables", "Choose the variables down the side", ask_variables},
    {'T', "nets", "nets", "Add nets, such as the top two codes", ask_nets},
    {'%', "percentages-or-counts", "counts",
     "Show percentages, counts, or a set's percent of answers", next_cells},
    {.key = '@', .name = "add-to-report", .hint = "report"},
    {.key = 'e', .name = "export", .hint = "export"},
    {UI_KEY_ENTER, "open-cell", "rows", "Open the rows of this cell", ui_open_own_rows},
    {'M', "multiple-response", "select-all", "Treat variables as select-all-that-apply sets",
     ask_sets},
    {'x', "banner-means", "means", "Show the means of variables in place of their categories",
     ask_means},
    {'*', "significance-letters", "letters", "Choose the test behind the letters", ask_test},
    {.key = 'w', .name = "weight", .hint = "weight"},
    {0},
};

const ui_pane_type ui_banner_pane = {
    .title = "Banner",
    .actions = actions,
    .open = open_pane,
    .destroy = destroy,
    .refresh = refresh,
    .draw = draw,
    .draw_context = draw_context,
    .move = ui_report_pane_move,
    .click = ui_report_pane_click,
    .search = ui_report_pane_search,
    .copy = ui_report_pane_copy,
};
