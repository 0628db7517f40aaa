/* The form for a new column: an expression with a live preview, or a usual one by a single key. */
#include "core/group/index.h"
#include "core/lang/compose.h"
#include "core/report/glyphs.h"
#include "core/table/codebook.h"
#include "ui/registry.h"
#include "ui/roles/code.h"
#include "ui/rows/rows.h"
#include "ui/widgets/preview.h"
#include "ui/wizards/expression.h"
#include "ui/wizards/recode.h"
#include "ui/wizards/remarks.h"

enum { EXPRESSION, NAME, LABEL };

static const ui_field fields[] = {
    [EXPRESSION] = {"Expression", UI_FIELD_CODE, .empty = "of the columns; Tab completes names"},
    [NAME] = {"Name", UI_FIELD_TEXT, .help = "The name of an existing column replaces it"},
    [LABEL] = {"Label", UI_FIELD_TEXT, .empty = "optional",
               .help = "What the column holds, in words"},
};

typedef struct {
    ui_pane pane;
    const ui_excerpt *preview;
    const char *problem;
    const char *source;   /* the column that was current at the start, for the recipes */
    bool named, labelled; /* by the user, so that no recipe replaces those */
} new_column_pane;

static void destroy(ui_pane *pane) {
    new_column_pane *self = (new_column_pane *)pane;
    dy_release(self->preview);
    dy_release(self->problem);
    dy_release(self->source);
}

static void previewed(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    new_column_pane *self = (new_column_pane *)pane;
    ui_keep(&self->preview, outcome->result);
    ui_keep_text(ui->cx, &self->problem, ui_problem_of(outcome));
}

static const char *step_line(dy_context *cx, const ui_pane *pane, const char *call) {
    const char *label = ui_form_text(pane->form, LABEL), *table = pane->table->code;
    if (!*label)
        return dy_format(cx, "%s <- %s", table, call);
    const char *labelling = dy_compose_column_text(cx, ui_form_text(pane->form, NAME), label);
    return labelling ? dy_format(cx, "%s <- %s |> relabel(%s)", table, call, labelling) : NULL;
}

static ui_expression expression_of(dy_context *cx, const ui_pane *pane) {
    if (!*ui_form_text(pane->form, NAME))
        return (ui_expression){.problem = "the column needs a name"};
    return ui_read_expression(cx, ui_form_text(pane->form, EXPRESSION),
                              "give just the expression here, and its name under Name");
}

/* Sets the pane's line. Returns the call in it that makes the column; NULL when there is no code.
 */
static const char *show_line(ui_session *ui, ui_pane *pane, const char *code) {
    const ui_table *table = pane->table;
    const char *name = ui_form_text(pane->form, NAME);
    const char *call =
        code ? dy_compose_mutation(ui->cx, table->code, table->schema, name, code) : NULL;
    ui_set_line(ui, pane, call ? step_line(ui->cx, pane, call) : NULL);
    return call;
}

static void update(ui_session *ui, ui_pane *pane) {
    ui_expression expression = expression_of(ui->cx, pane);
    const char *call = show_line(ui, pane, expression.code);
    if (!call) {
        ui_cancel(ui, pane, previewed);
        previewed(ui, pane, &(ui_outcome){.error = expression.problem});
        return;
    }
    ui_rows_try_column(ui, pane, call, ui_form_text(pane->form, NAME), expression.code, previewed);
}

static void changed(ui_session *ui, ui_pane *pane, size_t field) {
    new_column_pane *self = (new_column_pane *)pane;
    self->named |= field == NAME;
    self->labelled |= field == LABEL;
    if (field == EXPRESSION && !self->labelled) /* a recipe's label was for the recipe's code */
        ui_form_propose(ui->cx, pane->form, LABEL, "");
    if (field == LABEL) /* the preview does not depend on it */
        show_line(ui, pane, expression_of(ui->cx, pane).code);
    else
        update(ui, pane);
}

static void made(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    (void)ui;
    size_t position = dy_table_find(pane->table->schema, ui_form_text(pane->form, NAME));
    if (!outcome->error && position != DY_NO_COLUMN)
        pane->table->column = position;
}

static void submit(ui_session *ui, ui_pane *pane, size_t field) {
    (void)field;
    if (pane->line)
        ui_step(ui, pane, pane->line, made);
    else
        ui_say(ui, "Complete the expression and the name");
}

static void suggest_name(ui_session *ui, ui_pane *pane, const char *wanted) {
    const char *name = wanted;
    for (int number = 2; name && dy_table_column(pane->table->schema, name); number++)
        name = dy_format(ui->cx, "%s_%d", wanted, number);
    if (!((new_column_pane *)pane)->named)
        ui_form_propose(ui->cx, pane->form, NAME, name);
}

/* In the code, @X is the source column and @Y the same times the weight. @G and @W stand for the
 * arguments that pass the roles `by` and weight on, where the table has them. @T is the condition
 * of the panel's first period. */
typedef struct {
    ui_key key; /* one with which no expression starts; or UI_KEY_NONE for those that MORE lists */
    const char *suffix, *title;
    const char *code;
    const char *meaning; /* follows the source's label, which would be untrue as it is */
    bool (*suits)(const dy_table *data, const dy_column *source);
    enum { BY_ROW, WITHIN_GROUPS, WITHIN_GROUPS_OR_UNITS, WITHIN_OWN_GROUPS } scope;
} recipe;

static bool is_number(const dy_table *data, const dy_column *source) {
    (void)data;
    return dy_type_is_numeric(source->type);
}

static bool is_in_panel(const dy_table *data, const dy_column *source) {
    (void)source;
    return data->roles.index && data->roles.index->periods;
}

static bool is_series(const dy_table *data, const dy_column *source) {
    return is_number(data, source) && is_in_panel(data, source);
}

static bool is_category(const dy_table *data, const dy_column *source) {
    (void)data;
    return dy_type_is_coded(source->type) || source->type == DY_INTEGER ||
           dy_has_value_labels(source);
}

enum { MORE = '=' };

static const recipe recipes[] = {
    {'%', "share", "share", "fsum(@Y@G, TRA = \"/\")", "share of the total", is_number,
     WITHIN_GROUPS},
    {'|', "centred", "centre", "fwithin(@X@G@W)", "centred", is_number, WITHIN_GROUPS_OR_UNITS},
    {'/', "scaled", "scale", "fscale(@X@G@W)", "z-score", is_number, WITHIN_GROUPS_OR_UNITS},
    {'#', "bin", "bin", "cut(@X, funique(fquantile(@X@W)), include.lowest = TRUE)",
     "quartile group", is_number, WITHIN_OWN_GROUPS},
    {'^', "log", "log", "log(@X)", "log", is_number},
    {'<', "lag", "lag", "flag(@X)", "lagged", is_series},
    {'>', "growth", "growth", "fgrowth(@X)", "growth in %", is_series},
    {UI_KEY_NONE, "carried", "carry", "na_locf(@X)", "last value carried forward", is_in_panel},
    {UI_KEY_NONE, "filled", "interpolate", "na.approx(@X, na.rm = FALSE)", "interpolated",
     is_series},
    {UI_KEY_NONE, "mean3", "rolling mean", "frollmean(@X, 3)", "mean of three periods", is_series},
    {UI_KEY_NONE, "sum3", "rolling sum", "frollsum(@X, 3)", "sum of three periods", is_series},
    {UI_KEY_NONE, "min3", "rolling minimum", "frollmin(@X, 3)", "least of three periods",
     is_series},
    {UI_KEY_NONE, "max3", "rolling maximum", "frollmax(@X, 3)", "greatest of three periods",
     is_series},
    {UI_KEY_NONE, "index", "index", "index_to(@X, @T)", "index, first period = 100", is_series},
    {UI_KEY_NONE, "wins", "winsorise",
     "pmin(pmax(@X, fnth(@X, 0.01@G@W, TRA = \"fill\")), fnth(@X, 0.99@G@W, TRA = \"fill\"))",
     "winsorised at 1% and 99%", is_number, WITHIN_GROUPS},
    {UI_KEY_NONE, "decile", "ntile", "ntile(@X, 10)", "tenth by rank", is_number,
     WITHIN_OWN_GROUPS},
    {UI_KEY_NONE, "since", "time since", "time_since(@X == 1)", "periods since it was 1",
     is_in_panel},
    {UI_KEY_NONE, "until", "time until", "time_until(@X == 1)", "periods until it is 1",
     is_in_panel},
    {UI_KEY_NONE, "spell", "spell number", "spell_number(@X)", "number of the spell", is_in_panel},
    {UI_KEY_NONE, "length", "spell length", "spell_length(@X)", "length of the spell", is_in_panel},
};

/* These have forms of their own, which take all the marked columns. */
typedef struct {
    ui_key key;
    const char *title, *meaning;
    void (*open)(ui_session *ui);
    bool (*suits)(const dy_table *data, const dy_column *source);
} other_form;

static bool is_scale(const dy_table *data, const dy_column *source) {
    return is_number(data, source) || source->type == DY_FACTOR;
}

static void open_recode(ui_session *ui) {
    ui_open(ui, &ui_recode_wizard);
}

static void open_score(ui_session *ui) {
    ui_open(ui, &ui_score_wizard);
}

static const other_form other_forms[] = {
    {'*', "recode", "merge or rename categories", open_recode, is_category},
    {'~', "reverse", "turn a scale round, with its labels", ui_open_reversing, is_scale},
    {'&', "score", "the mean or sum of several items, with Cronbach's alpha", open_score,
     is_number},
};

static const char *part_code(dy_context *cx, const ui_pane *pane, char part) {
    const ui_table *table = pane->table;
    if (part == 'G') /* a table's own groups need no argument */
        return ui_columns_argument(cx, table, UI_ROLE_BY, table->roles.of[UI_ROLE_BY], UI_AS_NAMES);
    if (part == 'T') {
        const dy_timeline *timeline = table->schema->roles.index->timeline;
        const dy_column *first = dy_timeline_times(cx, timeline, &timeline->first, 1);
        return first ? dy_compose_equals(cx, timeline->name, first, 0) : NULL;
    }
    if (part == 'W')
        return ui_role_argument(cx, table, UI_ROLE_WEIGHT, UI_AS_NAMES);
    const char *column = dy_quote_name(cx, ((const new_column_pane *)pane)->source);
    const char *weight = ui_weight_code(cx, table, UI_AS_NAMES);
    if (!column || !weight)
        return NULL;
    /* The weight's own share is not weighted again. */
    bool weighted = part == 'Y' && *weight && strcmp(weight, column) != 0;
    return weighted ? dy_format(cx, "%s * %s", column, weight) : column;
}

static const char *expand(dy_context *cx, const ui_pane *pane, const char *code) {
    dy_buffer *out = dy_buffer_new(cx);
    for (; out && *code; code++) {
        dy_text text = *code == '@' ? dy_text_of(part_code(cx, pane, *++code)) : (dy_text){code, 1};
        if (!text.data || !dy_buffer_append(cx, out, text.data, text.size))
            return NULL;
    }
    return out ? dy_buffer_text(out) : NULL;
}

/* NULL once a step has dropped it. */
static const dy_column *source_column(const ui_pane *pane) {
    const char *name = ((const new_column_pane *)pane)->source;
    return name ? dy_table_column(pane->table->schema, name) : NULL;
}

static bool offers(const ui_pane *pane, bool (*suits)(const dy_table *, const dy_column *)) {
    const dy_column *source = source_column(pane);
    return !*ui_form_text(pane->form, EXPRESSION) && source && suits(pane->table->schema, source);
}

/* With marks, the other forms are about those and not about the source. */
static bool offers_form(const ui_pane *pane, const other_form *form) {
    return pane->table->marks->count > 0 ? !*ui_form_text(pane->form, EXPRESSION)
                                         : offers(pane, form->suits);
}

/* The columns within whose groups the recipe computes; perhaps none. */
static const ui_names *scope_of(dy_context *cx, const ui_table *table, const recipe *which) {
    if (which->scope == BY_ROW)
        return ui_names_new(cx, NULL, 0);
    if (which->scope == WITHIN_OWN_GROUPS)
        return table->roles.of[UI_ROLE_GROUPED];
    const ui_names *groups = ui_role_in_force(cx, table, UI_ROLE_BY);
    bool by_unit = groups && groups->count == 0 && which->scope == WITHIN_GROUPS_OR_UNITS;
    return by_unit ? ui_panel_units(cx, table) : groups;
}

/* As in "Income, z-score within region, weighted". */
static const char *label_for(dy_context *cx, const ui_pane *pane, const recipe *which) {
    const char *label = source_column(pane)->label, *weight = ui_weight(pane->table);
    if (!label)
        return "";
    const ui_names *scope = scope_of(cx, pane->table, which);
    const char *groups = scope ? ui_names_join(cx, scope, " and ") : NULL;
    bool is_weight = weight && strcmp(weight, ((const new_column_pane *)pane)->source) == 0;
    bool weighted = ui_is_weighted(pane->table) &&
                    (strstr(which->code, "@W") || (strstr(which->code, "@Y") && !is_weight));
    return groups ? dy_format(cx, "%s, %s%s%s%s", label, which->meaning, *groups ? " within " : "",
                              groups, weighted ? ", weighted" : "")
                  : NULL;
}

static void follow_recipe(ui_session *ui, ui_pane *pane, const recipe *which) {
    const new_column_pane *self = (const new_column_pane *)pane;
    suggest_name(ui, pane, dy_format(ui->cx, "%s_%s", self->source, which->suffix));
    if (!self->labelled)
        ui_form_propose(ui->cx, pane->form, LABEL, label_for(ui->cx, pane, which));
    ui_form_set(ui->cx, pane->form, EXPRESSION, expand(ui->cx, pane, which->code));
    update(ui, pane);
}

static bool is_listed(const ui_pane *pane, const recipe *which) {
    return which->key == UI_KEY_NONE && offers(pane, which->suits);
}

static void recipe_chosen(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    for (const recipe *which = recipes; which < recipes + DY_COUNT(recipes); which++)
        if (is_listed(pane, which) && strcmp(which->title, answer->text) == 0)
            follow_recipe(ui, pane, which);
}

static bool has_more(const ui_pane *pane) {
    return offers(pane, is_number) || offers(pane, is_in_panel);
}

static void ask_recipe(ui_session *ui, ui_pane *pane) {
    ui_items *items = ui_items_new(ui->cx);
    for (const recipe *which = recipes; which < recipes + DY_COUNT(recipes); which++)
        if (is_listed(pane, which))
            ui_items_add(ui->cx, items, which->title, expand(ui->cx, pane, which->code));
    if (!dy_failed(ui->cx))
        ui_ask(ui, pane,
               (ui_question){UI_ASK_ONE, "Derive", .items = items, .done = recipe_chosen});
}

static bool take_recipe(ui_session *ui, ui_pane *pane, ui_key key) {
    if (ui_form_focused(pane->form) != EXPRESSION)
        return false;
    if (key == MORE && has_more(pane)) {
        ask_recipe(ui, pane);
        return true;
    }
    for (const other_form *form = other_forms; form < other_forms + DY_COUNT(other_forms); form++) {
        if (form->key == key && offers_form(pane, form)) {
            ui_close(ui, pane);
            form->open(ui);
            return true;
        }
    }
    for (const recipe *which = recipes; which < recipes + DY_COUNT(recipes); which++) {
        if (which->key == key && offers(pane, which->suits)) {
            follow_recipe(ui, pane, which);
            return true;
        }
    }
    return false;
}

static void draw_offer(ui_area line, ui_key key, const char *title, const char *meaning) {
    ui_printf(line, 2, 0, DY_STYLE_ACCENT | UI_BOLD, "%c", (char)key);
    ui_put(line, 4, 0, DY_STYLE_PLAIN, title);
    ui_put(line, 13, 0, DY_STYLE_DIM, meaning);
}

static void draw_recipes(ui_session *ui, const ui_pane *pane, ui_area area) {
    int y = 1;
    const char *marked = pane->table->marks->count > 0 ? "of the marked: " : "";
    for (const other_form *form = other_forms; form < other_forms + DY_COUNT(other_forms); form++)
        if (offers_form(pane, form))
            draw_offer(ui_below(area, y++), form->key, form->title,
                       dy_format(ui->cx, "%s%s", marked, form->meaning));
    for (const recipe *which = recipes; which < recipes + DY_COUNT(recipes); which++)
        if (which->key != UI_KEY_NONE && offers(pane, which->suits))
            draw_offer(ui_below(area, y++), which->key, which->title,
                       expand(ui->cx, pane, which->code));
    if (has_more(pane))
        draw_offer(ui_below(area, y++), MORE, "more",
                   offers(pane, is_in_panel)
                       ? "carry forward, interpolate, roll, index, spells, events"
                       : "winsorise, or divide into tenths");
    if (y > 1)
        ui_put(area, 0, 0, DY_STYLE_DIM,
               dy_format(ui->cx,
                         "Or press one key, for %s:", ((const new_column_pane *)pane)->source));
}

static void draw_profile(ui_session *ui, const ui_excerpt *preview, ui_area line) {
    const dy_profile *profile = &preview->profile;
    const dy_column *column = preview->head->columns[preview->head->count - 1];
    dy_display_options options = ui_display_options(ui);
    int x = ui_put(line, 0, 0, DY_STYLE_STRONG, ui_type_word(column));
    x = ui_printf(line, x + 2, 0, DY_STYLE_PLAIN, "%s obs, %s missing",
                  dy_count_text(ui->cx, profile->bounds.present),
                  dy_count_text(ui->cx, preview->rows - profile->bounds.present));
    if (profile->bins > 0)
        x = ui_put(line, x + 2, 0, DY_STYLE_ACCENT,
                   dy_spark_counts(ui->cx, profile->counts, profile->bins, ui->ascii));
    if (profile->bins > 0 && dy_type_is_numeric(column->type))
        ui_printf(line, x + 2, 0, DY_STYLE_PLAIN, "from %s to %s",
                  dy_amount_cell(ui->cx, profile->bounds.low, &options).text.data,
                  dy_amount_cell(ui->cx, profile->bounds.high, &options).text.data);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    const new_column_pane *self = (new_column_pane *)pane;
    const char *name = ui_form_text(pane->form, NAME);
    if (self->problem)
        area = ui_below(area, ui_put_wrapped(area, 0, DY_STYLE_WARNING, self->problem));
    if (!self->preview) {
        draw_recipes(ui, pane, area);
        return;
    }
    if (dy_table_column(pane->table->schema, name)) {
        ui_printf(area, 0, 0, DY_STYLE_WARNING, "This replaces the column %s", name);
        area = ui_below(area, 1);
    }
    draw_profile(ui, self->preview, area);
    ui_draw_preview(ui->cx, ui_below(area, 2), self->preview->head,
                    (ui_preview){.display = ui_display_options(ui),
                                 .first_new = self->preview->head->count - 1});
}

static void open_form(ui_session *ui) {
    ui_pane *pane =
        ui_push_form(ui, &ui_new_column_wizard, sizeof(new_column_pane), fields, DY_COUNT(fields));
    if (!pane)
        return;
    ui_keep_text(ui->cx, &((new_column_pane *)pane)->source, ui_column_name(pane->table));
    suggest_name(ui, pane, "new");
}

const ui_pane_type ui_new_column_wizard = {
    .title = "New column",
    .open = open_form,
    .destroy = destroy,
    .refresh = update,
    .draw = draw,
    .key = take_recipe,
    .changed = changed,
    .submit = submit,
    .submit_hint = "add",
};
