#include "ui/panes/model/specification.h"

#include "core/lang/compose.h"
#include "core/table/block.h"
#include "core/table/codebook.h"
#include "ui/roles/code.h"

#include <strings.h>

bool ui_model_is_category(const ui_pane *pane, const char *name) {
    const dy_column *column = dy_table_column(pane->table->schema, name);
    return column && (dy_type_is_coded(column->type) ||
                      ui_names_have(ui_form_names(pane->form, UI_MODEL_CATEGORIES), name));
}

const char *ui_model_level(dy_context *cx, const dy_column *column, size_t row) {
    char buffer[DY_NUMBER_SIZE];
    dy_text label = dy_value_label(column, row);
    return dy_format(cx, "%s", (label.data ? label : dy_get_text(column, row, buffer)).data);
}

/* The column, or the factor of its labels. */
static const char *levels_code(dy_context *cx, const char *name, const dy_column *column) {
    const char *code = dy_quote_name(cx, name);
    return code && dy_has_value_labels(column) ? dy_format(cx, "as_factor(%s)", code) : code;
}

static const char *level_code(dy_context *cx, const dy_column *values, size_t row, bool as_text) {
    if (!as_text && !dy_has_value_labels(values))
        return dy_quote_value(cx, values, row);
    const char *level = ui_model_level(cx, values, row);
    return level ? dy_quote_string(cx, level) : NULL;
}

static const char *number_code(dy_context *cx, const char *name, const dy_column *column) {
    const char *code = dy_quote_name(cx, name);
    return code && dy_has_value_labels(column) ? dy_format(cx, "zap_labels(%s)", code) : code;
}

/* An outcome of two values becomes the condition that it has the one which is not the reference.
 * Without a chosen one, that is the second, unless the first is a yes. */
static const char *outcome_code(dy_context *cx, const ui_pane *pane,
                                const ui_model_choices *choices) {
    const char *name = ui_form_text(pane->form, UI_MODEL_OUTCOME);
    const dy_column *column = dy_table_column(pane->table->schema, name),
                    *values = choices->outcomes;
    const dy_column *chosen = dy_table_column(choices->references, name);
    bool plain = values && !values->pool && !dy_has_value_labels(values) && !chosen &&
                 dy_get_double(values, 0) == 0 && dy_get_double(values, 1) == 1;
    if (!values || plain)
        return number_code(cx, name, column);
    const char *first = ui_model_level(cx, values, 0),
               *reference = chosen ? ui_model_level(cx, chosen, 0) : NULL;
    if (dy_failed(cx))
        return NULL;
    size_t event = reference ? strcmp(first, reference) == 0 : strcasecmp(first, "yes") != 0;
    const char *code = levels_code(cx, name, column), *level = level_code(cx, values, event, false);
    return code && level ? dy_format(cx, "%s == %s", code, level) : NULL;
}

/* R's svyglm() does not know i(). */
static const char *regressor_code(dy_context *cx, const ui_pane *pane,
                                  const ui_model_choices *choices, const char *name) {
    const dy_table *schema = pane->table->schema;
    const dy_column *column = dy_table_column(schema, name),
                    *chosen = dy_table_column(choices->references, name);
    if (!ui_model_is_category(pane, name))
        return number_code(cx, name, column);
    bool survey = ui_has_design(pane->table);
    const char *code = levels_code(cx, name, column),
               *reference = chosen ? level_code(cx, chosen, 0, survey) : "";
    if (code && survey && !dy_has_value_labels(column))
        code = dy_format(cx, "factor(%s)", code);
    if (dy_failed(cx))
        return NULL;
    if (chosen)
        return dy_format(cx, "%s(%s, ref = %s)", survey ? "relevel" : "i", code, reference);
    return survey ? code : dy_format(cx, "i(%s)", code);
}

static const char *right_side(dy_context *cx, const ui_pane *pane,
                              const ui_model_choices *choices) {
    const ui_names *names = ui_form_names(pane->form, UI_MODEL_REGRESSORS);
    const char *side = "", *more = ui_form_text(pane->form, UI_MODEL_MORE);
    for (size_t i = 0; side && i <= names->count; i++) {
        if (i < names->count &&
            strcmp(names->names[i], ui_form_text(pane->form, UI_MODEL_OUTCOME)) == 0)
            continue;
        const char *term =
            i < names->count ? regressor_code(cx, pane, choices, names->names[i]) : more;
        side = term ? dy_format(cx, "%s%s%s", side, *side && *term ? " + " : "", term) : NULL;
    }
    return side && !*side ? "1" : side;
}

/* `lead` and the columns of a field, or "". An item that is no column is the panel's unit. */
static const char *keys_code(dy_context *cx, const ui_pane *pane, size_t field, const char *lead) {
    const ui_names *names = ui_form_names(pane->form, field),
                   *units = ui_panel_units(cx, pane->table);
    const char *code = units ? "" : NULL;
    for (size_t i = 0; code && i < names->count; i++) {
        const char *key = dy_table_column(pane->table->schema, names->names[i])
                              ? dy_quote_name(cx, names->names[i])
                              : dy_join_names(cx, units->names, units->count, "^");
        code = key ? dy_format(cx, "%s%s%s", code, i ? " + " : lead, key) : NULL;
    }
    return code;
}

const char *ui_model_code(dy_context *cx, const ui_pane *pane, const ui_model_choices *choices) {
    /* In the order of the form's choices. */
    static const char *const families[] = {NULL, "binomial", "binomial(\"probit\")", "poisson"};
    const ui_table *table = pane->table;
    const char *family = families[ui_form_choice(pane->form, UI_MODEL_KIND)];
    const char *left = outcome_code(cx, pane, choices), *right = right_side(cx, pane, choices);
    const char *data = ui_without_role(cx, table, table->code, UI_ROLE_GROUPED);
    const char *effects = keys_code(cx, pane, UI_MODEL_EFFECTS, " | ");
    const char *errors = keys_code(cx, pane, UI_MODEL_CLUSTERS, ", cluster = ~ ");
    const char *weight = ui_weight(table) ? dy_quote_name(cx, ui_weight(table)) : "";
    if (dy_failed(cx))
        return NULL;
    if (ui_has_design(table))
        return dy_format(cx, "svyglm(%s ~ %s, %s%s%s)", left, right, data,
                         family ? ", family = quasi" : "", family ? family : "");
    if (!*errors && strcmp(ui_form_text(pane->form, UI_MODEL_ERRORS), "robust") == 0)
        errors = ", vcov = \"hetero\"";
    return dy_format(cx, "%s(%s ~ %s%s, %s%s%s%s%s%s)", family ? "feglm" : "feols", left, right,
                     effects, data, family ? ", " : "", family ? family : "",
                     *weight ? ", weights = ~ " : "", weight, errors);
}
