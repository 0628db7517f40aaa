#include "ui/panes/chart/plan.h"

#include "core/group/index.h"
#include "core/lang/compose.h"
#include "core/summary/chart/scale.h"
#include "core/summary/panel/index_guess.h"
#include "ui/roles/code.h"
#include "ui/roles/estimates.h"
#include "ui/rows/rows.h"

#include <strings.h>

/* The chosen columns by their part in a chart, in the order in which they were chosen. */
typedef struct {
    const char **categories, **measures;
    size_t category_count, measure_count;
    bool has_dates;    /* among the measures */
    const char *time;  /* the measure that looks like a time, or else the panel's; or NULL */
    size_t others;     /* measures that are not that time */
    bool discrete;     /* the only measure has a few whole values */
    const char *group; /* the last of the role `by`, unless it was chosen too; or NULL */
} chart_columns;

static const char *panel_time(const dy_table *data) {
    const dy_table *keys =
        data->roles.index && data->roles.index->periods ? data->roles.index->keys : NULL;
    const char *name = keys ? dy_table_name(keys, keys->count - 1) : NULL;
    const dy_column *column = name ? dy_table_column(data, name) : NULL;
    return column && !dy_type_is_coded(column->type) ? name : NULL;
}

static bool looks_like_time(const dy_table *data, const char *name) {
    const char *indexed = panel_time(data);
    return dy_is_name_of_time(name) || dy_type_is_temporal(dy_table_column(data, name)->type) ||
           (indexed && strcmp(name, indexed) == 0);
}

/* Columns that are gone are left out. It is empty on failure. */
static chart_columns classify_columns(dy_context *cx, const ui_table *table,
                                      const ui_names *columns) {
    const dy_table *data = table->schema;
    chart_columns parts = {.categories = dy_alloc(cx, columns->count, sizeof(char *)),
                           .measures = dy_alloc(cx, columns->count, sizeof(char *))};
    for (size_t i = 0; parts.categories && parts.measures && i < columns->count; i++) {
        const char *name = columns->names[i];
        size_t position = dy_table_find(data, name);
        const dy_column *column = position == DY_NO_COLUMN
                                      ? NULL
                                      : ui_rows_sample(cx, table, position, DY_SCALE_SAMPLING);
        if (column && dy_is_category(column)) {
            parts.categories[parts.category_count++] = name;
        } else if (column) {
            parts.measures[parts.measure_count++] = name;
            parts.discrete = parts.measure_count == 1 && dy_has_few_values(column);
            parts.has_dates |= dy_type_is_temporal(column->type);
            if (!parts.time && looks_like_time(data, name))
                parts.time = name;
        }
    }
    parts.others = parts.measure_count - (parts.time ? 1 : 0);
    parts.time = parts.time ? parts.time : panel_time(data);

    const ui_names *by = table->roles.of[UI_ROLE_BY];
    if (by->count > 0 && !ui_names_have(columns, by->names[by->count - 1]))
        parts.group = by->names[by->count - 1];
    return parts;
}

static bool suits(const chart_columns *parts, ui_chart_kind kind) {
    size_t measures = parts->measure_count;
    switch (kind) {
    case UI_HISTOGRAM:
        return measures == 1;
    case UI_BARS:
        return measures <= 1 &&
               (parts->category_count > 0 || parts->discrete || (measures == 1 && parts->group));
    case UI_BOXES:
        return measures > 0 && !parts->has_dates;
    case UI_POINTS:
        return measures == 2;
    default:
        return measures >= 2 || (parts->time && parts->others > 0);
    }
}

bool ui_chart_suits(dy_context *cx, const ui_table *table, const ui_names *columns,
                    ui_chart_kind kind) {
    chart_columns parts = classify_columns(cx, table, columns);
    return suits(&parts, kind);
}

static ui_chart_kind best_kind(const ui_table *table, const chart_columns *parts) {
    size_t measures = parts->measure_count;
    if (measures == 0)
        return UI_BARS;
    if (measures > 1 && parts->others < measures)
        return UI_LINES;
    if (measures > 1)
        return measures == 2 ? UI_POINTS : UI_BOXES;
    if (parts->has_dates)
        return UI_HISTOGRAM;
    if (parts->category_count == 0 && parts->discrete)
        return UI_BARS;
    return parts->category_count + table->roles.of[UI_ROLE_BY]->count > 0 ? UI_BOXES : UI_HISTOGRAM;
}

void ui_choose_chart(dy_context *cx, const ui_table *table, ui_chart_wish *wish) {
    chart_columns parts = classify_columns(cx, table, wish->columns);
    size_t categories = parts.category_count;
    wish->by_size =
        categories > 0 &&
        dy_table_column(table->schema, parts.categories[categories - 1])->type == DY_TEXT;
    wish->kind = best_kind(table, &parts);
}

/* Puts the chart's variables in `names`, x first. Bars take a category or a group as x. */
static size_t order_variables(chart_columns *parts, ui_chart_kind kind, const char **names) {
    size_t count = 0;
    if (kind == UI_BARS && parts->category_count > 0)
        names[count++] = parts->categories[--parts->category_count];
    else if (kind == UI_BARS && !parts->discrete)
        names[count++] = parts->group;
    bool over_time = kind == UI_LINES && parts->time;
    if (over_time)
        names[count++] = parts->time;
    for (size_t i = 0; i < parts->measure_count; i++)
        if (!over_time || parts->measures[i] != parts->time)
            names[count++] = parts->measures[i];
    return count;
}

static const ui_names *keys_of(dy_context *cx, const ui_table *table, const chart_columns *parts,
                               const ui_names *variables) {
    const ui_names *by = ui_role_in_force(cx, table, UI_ROLE_BY);
    if (!by)
        return NULL;
    const char **keys = dy_alloc(cx, by->count + parts->category_count, sizeof *keys);
    size_t count = 0;
    for (size_t i = 0; keys && i < by->count; i++)
        if (!ui_names_have(variables, by->names[i]))
            keys[count++] = by->names[i];
    for (size_t i = 0; keys && i < parts->category_count; i++)
        if (!ui_names_have(by, parts->categories[i]))
            keys[count++] = parts->categories[i];
    return keys ? ui_names_new(cx, keys, count) : NULL;
}

static bool describe_variables(dy_context *cx, const dy_table *data, const ui_chart_wish *wish,
                               const ui_names *names, ui_chart_plan *plan) {
    const char **code = dy_alloc(cx, names->count, sizeof *code);
    const char **titles = dy_alloc(cx, names->count, sizeof *titles);
    for (size_t i = 0; code && titles && i < names->count && !dy_failed(cx); i++) {
        const dy_column *column = dy_table_column(data, names->names[i]);
        bool on_x = i == 0 || wish->kind == UI_BOXES;
        bool can_log = wish->kind != UI_BARS && dy_type_is_numeric(column->type) &&
                       !(on_x && wish->kind == UI_LINES);
        bool logged = can_log && (on_x ? wish->log_x : wish->log_y);
        if (on_x) {
            plan->can_log_x |= can_log;
            plan->log_x |= logged;
        } else {
            plan->can_log_y |= can_log;
            plan->log_y |= logged;
        }
        code[i] = dy_quote_name(cx, names->names[i]);
        titles[i] = names->names[i];
        if (code[i] && logged) {
            code[i] = dy_format(cx, "log10(%s)", code[i]);
            titles[i] = dy_format(cx, "%s (log scale)", titles[i]);
        }
        if (column->label && titles[i] && strcasecmp(column->label, names->names[i]) != 0)
            titles[i] = dy_format(cx, "%s  %s", titles[i], column->label);
    }
    if (dy_failed(cx))
        return false;
    plan->variables = dy_retain(ui_names_new(cx, code, names->count));
    plan->titles = dy_retain(ui_names_new(cx, titles, names->count));
    return plan->variables && plan->titles;
}

/* Under a survey design, bars and lines are estimates if each x can have its own. */
static bool can_estimate(dy_context *cx, const ui_table *table, const chart_columns *parts,
                         const ui_chart_plan *plan) {
    const ui_names *names = plan->names;
    if (!ui_has_design(table) || (plan->kind != UI_BARS && plan->kind != UI_LINES))
        return false;
    for (size_t i = 1; i < names->count; i++)
        if (!dy_type_is_numeric(dy_table_column(table->schema, names->names[i])->type))
            return false;
    return (plan->kind == UI_LINES && parts->time) || ui_has_few_levels(cx, table, names->names[0]);
}

/* The shares of x, or the mean of each y with x as the last of the groups. */
static const char *compose_estimates(dy_context *cx, const ui_table *table,
                                     const ui_chart_plan *plan) {
    const ui_names *names = plan->names;
    const char **terms = dy_alloc(cx, names->count, sizeof *terms);
    if (!terms)
        return NULL;
    terms[0] = ui_category_term(cx, table, names->names[0]);
    for (size_t i = 1; i < names->count; i++)
        terms[i] =
            plan->log_y ? plan->variables->names[i] : ui_number_term(cx, table, names->names[i]);
    size_t means = names->count > 1;
    const ui_names *by = means ? ui_names_toggle(cx, plan->keys, names->names[0]) : plan->keys;
    if (dy_failed(cx))
        return NULL;
    return ui_estimate_code(cx, table,
                            (ui_estimation){UI_MEANS,
                                            ui_names_new(cx, terms + means, names->count - means),
                                            by, .tests = plan->kind == UI_BARS});
}

static const char *compose(dy_context *cx, const ui_table *table, const ui_chart_wish *wish,
                           const ui_chart_plan *plan) {
    static const char *const functions[] = {"histogram", "bars", "boxes", "points", "lines"};
    const ui_names *keys = plan->keys;
    const char *variables = ui_names_join(cx, plan->variables, ", ");
    const char *by = ui_columns_argument(cx, table, UI_ROLE_BY, keys, UI_AS_FORMULA);
    const char *weight =
        plan->weighted ? ui_role_argument(cx, table, UI_ROLE_WEIGHT, UI_AS_FORMULA) : "";
    const char *data =
        keys->count == 0 ? ui_without_role(cx, table, table->code, UI_ROLE_GROUPED) : table->code;
    dy_buffer *line = dy_buffer_new(cx);
    if (!line || dy_failed(cx))
        return NULL;
    dy_buffer_printf(cx, line, "chart_%s(%s, %s%s%s", functions[plan->kind], data, variables, by,
                     weight);
    if (plan->kind == UI_HISTOGRAM && wish->bins > 0)
        dy_buffer_printf(cx, line, ", bins = %d", wish->bins);
    dy_buffer_printf(cx, line, "%s)",
                     plan->kind == UI_BARS && wish->by_size ? ", sort = TRUE" : "");
    return dy_failed(cx) ? NULL : line->data;
}

static const char *title_of(dy_context *cx, const ui_table *table, const ui_chart_plan *plan) {
    static const char *const kinds[] = {"Histogram", "Bar chart", "Box plot", "Scatter plot",
                                        "Line chart"};
    const ui_names *names = plan->names;
    bool has_x = plan->kind != UI_BOXES && names->count > 1;
    const ui_names *shown = has_x ? ui_names_toggle(cx, names, names->names[0]) : names;
    const char *subject = shown ? ui_names_join(cx, shown, ", ") : NULL;
    return subject ? dy_format(cx, "%s of %s%s%s%s", kinds[plan->kind], subject,
                               has_x ? " by " : "", has_x ? names->names[0] : "",
                               ui_is_weighted(table) && !plan->weighted ? ", unweighted" : "")
                   : NULL;
}

static void destroy(void *object) {
    ui_chart_plan *plan = object;
    dy_release(plan->names);
    dy_release(plan->variables);
    dy_release(plan->titles);
    dy_release(plan->keys);
    dy_release(plan->line);
    dy_release(plan->title);
}

const ui_chart_plan *ui_plan_chart(dy_context *cx, const ui_table *table,
                                   const ui_chart_wish *wish) {
    chart_columns parts = classify_columns(cx, table, wish->columns);
    const char **ordered = dy_alloc(cx, wish->columns->count + 1, sizeof *ordered);
    ui_chart_plan *plan = dy_object(cx, sizeof *plan, destroy);
    if (!ordered || !plan || dy_failed(cx))
        return NULL;
    plan->kind = wish->kind;
    plan->weighted = ui_is_weighted(table) && wish->kind != UI_POINTS;
    const ui_names *names = ui_names_new(cx, ordered, order_variables(&parts, wish->kind, ordered));
    if (!names || !describe_variables(cx, table->schema, wish, names, plan))
        return NULL;
    plan->names = dy_retain(names);
    plan->keys = dy_retain(keys_of(cx, table, &parts, names));
    if (!plan->keys)
        return NULL;
    plan->estimated = can_estimate(cx, table, &parts, plan);
    plan->line = dy_retain(plan->estimated ? compose_estimates(cx, table, plan)
                                           : compose(cx, table, wish, plan));
    plan->title = dy_retain(title_of(cx, table, plan));
    return plan->line && plan->title ? plan : NULL;
}
