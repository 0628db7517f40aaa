/* The aggregate wizard: composes a collap(), or under a survey design a svyby(), and shows what it
 * would give. */
#include "core/lang/compose.h"
#include "core/table/codebook.h"
#include "ui/registry.h"
#include "ui/roles/code.h"
#include "ui/roles/estimates.h"
#include "ui/rows/rows.h"
#include "ui/widgets/preview.h"
#include "ui/wizards/new_table.h"
#include "ui/wizards/remarks.h"

enum { GROUPS, WEIGHT, COLUMNS, ESTIMATE, NUMBERS, CATEGORIES, NAME };
enum {
    ARITHMETIC_CHOICES = 6, /* the first of NUMBERS, which compute with the values */
};

#define ANY_TYPE                                                                                   \
    "fmode: commonest value|ffirst: first value|flast: last value|fmin: lowest|fmax: highest|"     \
    "fnobs: number of values|fndistinct: number of distinct values"

static const ui_field fields[] = {
    [GROUPS] = {"Group by", UI_FIELD_MANY, .empty = "choose with Space",
                .help = "The result has one row for each combination of their values"},
    [WEIGHT] = {"Weight", UI_FIELD_ONE, .empty = "none", .beside = true,
                .help = "Weights sums, means, medians, spreads and modes; is itself summed"},
    [COLUMNS] = {"Columns", UI_FIELD_MANY, .empty = "all the others",
                 .help = "The columns to aggregate"},
    [ESTIMATE] = {"Estimate", UI_FIELD_ONE, UI_ESTIMATOR_CHOICES},
    [NUMBERS] = {"Numbers", UI_FIELD_MANY,
                 "fmean: mean|fsum: sum|fmedian: median|fsd: standard deviation|fvar: variance|"
                 "fprod: product|" ANY_TYPE,
                 "fmean", "One or more statistics for each column of numbers"},
    [CATEGORIES] = {"Others", UI_FIELD_MANY, ANY_TYPE, "fmode",
                    "One or more statistics for text, factors, dates and logicals", .beside = true},
    [NAME] = {"Name", UI_FIELD_TEXT, .help = "The name of the new table"},
};

typedef struct {
    ui_pane pane;
    const ui_excerpt *preview;
    const char *problem;
} aggregate_pane;

static void destroy(ui_pane *pane) {
    dy_release(((aggregate_pane *)pane)->preview);
    dy_release(((aggregate_pane *)pane)->problem);
}

static void previewed(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    aggregate_pane *self = (aggregate_pane *)pane;
    ui_keep(&self->preview, outcome->result);
    ui_keep_text(ui->cx, &self->problem, ui_problem_of(outcome));
}

/* Nothing when the default stands. */
static void add_functions(dy_context *cx, dy_buffer *out, const ui_form *form, size_t field,
                          const char *parameter) {
    const ui_names *chosen = ui_form_names(form, field);
    const char *names = ui_names_join(cx, chosen, ", ");
    if (names && chosen->count > 0 && strcmp(names, fields[field].empty) != 0)
        dy_buffer_printf(cx, out, chosen->count > 1 ? ", %s = list(%s)" : ", %s = %s", parameter,
                         names);
}

/* collap() would give a key a second time if it were named among the columns. */
static const ui_names *without_keys(dy_context *cx, const ui_names *columns, const ui_names *keys) {
    for (size_t i = 0; columns && columns->count > 1 && i < keys->count; i++)
        if (ui_names_have(columns, keys->names[i]))
            columns = ui_names_toggle(cx, columns, keys->names[i]);
    return columns;
}

/* `a + b ~ g`, or for very many columns `~ g, cols = c("a", "b")`. */
static const char *compose_columns(dy_context *cx, const ui_pane *pane) {
    const ui_form *form = pane->form;
    const ui_names *keys = ui_form_names(form, GROUPS);
    const ui_names *columns = without_keys(cx, ui_form_names(form, COLUMNS), keys);
    if (!columns)
        return NULL;
    const char *right = ui_spell_columns(cx, pane->table, keys, UI_AS_FORMULA);
    if (columns->count > UI_MOST_TERMS) {
        const char *list = dy_quote_strings(cx, columns->names, columns->count);
        return right && list ? dy_format(cx, "%s, cols = %s", right, list) : NULL;
    }
    const char *left = dy_join_names(cx, columns->names, columns->count, " + ");
    return left && right ? dy_format(cx, "%s%s%s", left, *left ? " " : "", right) : NULL;
}

/* The chosen columns, or else those that have no role. */
static const ui_names *columns_of(dy_context *cx, const ui_pane *pane) {
    const ui_names *keys = ui_form_names(pane->form, GROUPS);
    const dy_table *data = pane->table->schema;
    if (ui_form_names(pane->form, COLUMNS)->count > 0)
        return without_keys(cx, ui_form_names(pane->form, COLUMNS), keys);
    const char **names = dy_alloc(cx, data->count, sizeof *names);
    size_t count = 0;
    for (size_t i = 0; names && i < data->count; i++)
        if (!ui_has_role(pane->table, keys, dy_table_name(data, i)))
            names[count++] = dy_table_name(data, i);
    return names ? ui_names_new(cx, names, count) : NULL;
}

static bool estimates(const ui_pane *pane) {
    return ui_has_design(pane->table) && ui_form_choice(pane->form, ESTIMATE) != UI_NO_ESTIMATES;
}

static const char *compose_estimates(dy_context *cx, const ui_pane *pane) {
    ui_estimator estimator = (ui_estimator)ui_form_choice(pane->form, ESTIMATE);
    const ui_names *terms = ui_terms_for(cx, pane->table, columns_of(cx, pane), estimator);
    if (terms && terms->count == 0)
        return dy_fail_null(cx, "None of these columns has such estimates");
    const char *call = ui_estimate_code(
        cx, pane->table, (ui_estimation){estimator, terms, ui_form_names(pane->form, GROUPS)});
    return call ? dy_format(cx, "as.data.frame(%s)", call) : NULL;
}

static const char *compose(dy_context *cx, const ui_pane *pane) {
    if (estimates(pane))
        return compose_estimates(cx, pane);
    const char *columns = compose_columns(cx, pane);
    const char *weight =
        ui_has_design(pane->table)
            ? ui_role_argument(cx, pane->table, UI_ROLE_WEIGHT, UI_AS_FORMULA)
            : ui_columns_argument(cx, pane->table, UI_ROLE_WEIGHT,
                                  ui_form_names(pane->form, WEIGHT), UI_AS_FORMULA);
    dy_buffer *out = dy_buffer_new(cx);
    if (!columns || !weight || !out)
        return NULL;
    dy_buffer_printf(cx, out, "collap(%s, %s", pane->table->code, columns);
    add_functions(cx, out, pane->form, NUMBERS, "FUN");
    add_functions(cx, out, pane->form, CATEGORIES, "catFUN");
    dy_buffer_printf(cx, out, "%s, keep.col.order = FALSE)", weight);
    return dy_failed(cx) ? NULL : dy_buffer_text(out);
}

static void show_fields(ui_pane *pane) {
    pane->design_use = estimates(pane) ? UI_DESIGN_FOLLOWED : UI_DESIGN_WEIGHTS_ONLY;
    ui_form_show(pane->form, WEIGHT, !ui_has_design(pane->table));
    ui_form_show(pane->form, ESTIMATE, ui_has_design(pane->table));
    ui_form_show(pane->form, NUMBERS, !estimates(pane));
    ui_form_show(pane->form, CATEGORIES, !estimates(pane));
}

static void changed(ui_session *ui, ui_pane *pane, size_t field) {
    show_fields(pane);
    const char *call = ui_form_names(pane->form, GROUPS)->count > 0 ? compose(ui->cx, pane) : NULL;
    ui_show_assignment(ui, pane, NAME, call);
    if (!call) {
        ui_cancel(ui, pane, previewed);
        previewed(ui, pane, &(ui_outcome){0});
    } else if (field != NAME) {
        ui_rows_try_aggregate(ui, pane, call, ui_form_names(pane->form, GROUPS), previewed);
    }
}

static void offer_columns(ui_session *ui, ui_pane *pane) {
    const dy_table *data = pane->table->schema;
    const ui_items *all = ui_items_of_columns(ui->cx, data, NULL);
    ui_form_set_items(ui->cx, pane->form, GROUPS, all);
    ui_form_set_items(ui->cx, pane->form, COLUMNS, all);
    ui_form_set_items(ui->cx, pane->form, WEIGHT,
                      ui_items_of_columns(ui->cx, data, dy_type_is_numeric));
}

static void refresh(ui_session *ui, ui_pane *pane) {
    offer_columns(ui, pane);
    changed(ui, pane, GROUPS);
}

static void submit(ui_session *ui, ui_pane *pane, size_t field) {
    (void)field;
    if (ui_form_names(pane->form, GROUPS)->count == 0)
        ui_say(ui, "Choose the columns to group by");
    else if (compose(ui->cx, pane))
        ui_submit_assignment(ui, pane, NAME);
}

static ui_area draw_sizes(ui_session *ui, const ui_excerpt *preview, bool estimated, ui_area area) {
    dy_context *cx = ui->cx;
    const dy_size_range *sizes = &preview->groups;
    int x = ui_printf(area, 0, 0, DY_STYLE_STRONG, "Result  %s",
                      ui_size_text(ui, preview->rows, preview->head->count));
    bool even = sizes->smallest == sizes->largest;
    x = ui_printf(area, x + 2, 0, DY_STYLE_PLAIN, "from %s, %s%s%s in each group",
                  dy_counted(cx, sizes->rows, "row"), dy_count_text(cx, sizes->smallest),
                  even ? "" : " to ", even ? "" : dy_count_text(cx, sizes->largest));
    if (sizes->singles > 0 && !even)
        ui_printf(area, x + 2, 0, DY_STYLE_DIM, "%s of one row",
                  dy_counted(cx, sizes->singles, "group"));
    const char *fate = estimated ? "Rows with a missing key are left out"
                                 : "Rows with a missing key form groups of their own";
    return ui_draw_alarm(ui_below(area, 1), DY_STYLE_WARNING, sizes->missing_keys ? fate : NULL);
}

/* The first chosen statistic that computes with numbers; NULL if all just pick or count them. */
static const char *arithmetic_function(const ui_form *form) {
    const ui_names *chosen = ui_form_names(form, NUMBERS);
    for (size_t i = 0; i < chosen->count; i++)
        if (ui_form_choices(form, NUMBERS)[i] < ARITHMETIC_CHOICES)
            return chosen->names[i];
    return chosen->count == 0 ? fields[NUMBERS].empty : NULL;
}

/* Labelled codes look like categories on the screen, but they are aggregated as numbers. */
static const char *codes_warning(dy_context *cx, const ui_pane *pane) {
    const dy_table *data = pane->table->schema;
    const char *function = arithmetic_function(pane->form), *first = NULL;
    size_t chosen = ui_form_names(pane->form, COLUMNS)->count, count = 0;
    for (size_t i = 0; function && i < (chosen > 0 ? chosen : data->count); i++) {
        size_t position = chosen > 0 ? ui_form_choices(pane->form, COLUMNS)[i] : i;
        const dy_column *column = data->columns[position];
        const char *name = dy_table_name(data, position);
        if (!dy_type_is_numeric(column->type) || !dy_has_value_labels(column) ||
            ui_names_have(ui_form_names(pane->form, GROUPS), name))
            continue;
        first = first ? first : name;
        count++;
    }
    if (count > 1)
        return dy_format(cx, "%s and %s more have value labels: %s is of their codes", first,
                         dy_count_text(cx, count - 1), function);
    return first ? dy_format(cx, "%s has value labels: %s is of its codes", first, function) : NULL;
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    const aggregate_pane *self = (aggregate_pane *)pane;
    size_t keys = ui_form_names(pane->form, GROUPS)->count;
    if (keys == 0)
        ui_put(area, 0, 0, DY_STYLE_DIM, "Type part of a column's name or label to group by it");
    area = ui_draw_alarm(area, self->preview ? DY_STYLE_WARNING : DY_STYLE_ERROR, self->problem);
    if (!self->preview)
        return;
    area = ui_draw_replacing(ui, pane, NAME, area);
    area = draw_sizes(ui, self->preview, estimates(pane), area);
    if (!estimates(pane))
        area = ui_draw_alarm(area, DY_STYLE_WARNING, codes_warning(ui->cx, pane));
    if (!estimates(pane) && ui_has_design(pane->table))
        area = ui_draw_alarm(
            area, DY_STYLE_WARNING,
            "No standard errors here, and spreads take the weights for counts of rows");
    ui_draw_preview(ui->cx, ui_below(area, 1), self->preview->head,
                    (ui_preview){.display = ui_display_options(ui), .frozen = keys});
}

/* The roles fill the form; without groups, the current column does if it is no measurement. */
static void open_form(ui_session *ui) {
    ui_pane *pane =
        ui_push_form(ui, &ui_aggregate_wizard, sizeof(aggregate_pane), fields, DY_COUNT(fields));
    const ui_names *keys = pane ? ui_role_in_force(ui->cx, pane->table, UI_ROLE_BY) : NULL;
    if (!keys)
        return;
    const ui_table *table = pane->table;
    const char *current = ui_column_name(table);
    if (keys->count == 0 && current && !ui_names_have(table->marks, current) &&
        table->schema->columns[table->column]->storage != DY_FLOAT64)
        keys = ui_names_new(ui->cx, &current, 1);
    offer_columns(ui, pane);
    ui_form_set_names(ui->cx, pane->form, GROUPS, keys);
    ui_form_set_names(ui->cx, pane->form, COLUMNS, table->marks);
    ui_form_set(ui->cx, pane->form, WEIGHT, ui_weight(table) ? ui_weight(table) : "");
    ui_form_set(ui->cx, pane->form, NUMBERS, fields[NUMBERS].empty);
    ui_form_set(ui->cx, pane->form, CATEGORIES, fields[CATEGORIES].empty);
    const char *name = dy_format(ui->cx, "%s_agg", table->name);
    ui_form_propose(ui->cx, pane->form, NAME, name ? ui_fresh_name(ui, name) : NULL);
}

const ui_pane_type ui_aggregate_wizard = {
    .title = "Aggregate",
    .open = open_form,
    .destroy = destroy,
    .refresh = refresh,
    .draw = draw,
    .changed = changed,
    .submit = submit,
    .submit_hint = "aggregate",
};
