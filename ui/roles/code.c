#include "ui/roles/code.h"

#include "core/lang/compose.h"

const char *ui_spell_columns(dy_context *cx, const ui_table *table, const ui_names *names,
                             ui_spelling spelling) {
    if (!names || names->count == 0)
        return names ? "" : NULL;
    if (spelling == UI_AS_FORMULA) {
        const char *terms = dy_join_names(cx, names->names, names->count, " + ");
        return terms ? dy_format(cx, "~ %s", terms) : NULL;
    }
    const char *owner = spelling == UI_AS_VECTORS ? dy_format(cx, "%s$", table->code) : "";
    const char *between = owner ? dy_format(cx, ", %s", owner) : NULL;
    const char *joined = between ? dy_join_names(cx, names->names, names->count, between) : NULL;
    return joined ? dy_format(cx, names->count > 1 ? "list(%s%s)" : "%s%s", owner, joined) : NULL;
}

const char *ui_columns_argument(dy_context *cx, const ui_table *table, ui_role role,
                                const ui_names *names, ui_spelling spelling) {
    const ui_role_info *info = ui_role_info_of(role);
    const char *value = ui_spell_columns(cx, table, names, spelling);
    if (!value || !*value)
        return value;
    return dy_format(cx, ", %s = %s",
                     spelling == UI_AS_FORMULA ? info->formula_parameter : info->vector_parameter,
                     value);
}

const char *ui_design_weight_argument(dy_context *cx, const char *design) {
    return design ? dy_format(cx, ", w = weights(%s)", design) : NULL;
}

const char *ui_weight_code(dy_context *cx, const ui_table *table, ui_spelling spelling) {
    /* Its column may have gone or changed, or the weights may have been calibrated. */
    if (ui_has_design(table))
        return dy_format(cx, "weights(%s)", table->code);
    return ui_spell_columns(cx, table, ui_role_in_force(cx, table, UI_ROLE_WEIGHT), spelling);
}

const char *ui_role_argument(dy_context *cx, const ui_table *table, ui_role role,
                             ui_spelling spelling) {
    if (role == UI_ROLE_WEIGHT && ui_has_design(table))
        return ui_design_weight_argument(cx, table->code);
    return ui_columns_argument(cx, table, role, ui_role_in_force(cx, table, role), spelling);
}

const char *ui_spread_weight_argument(dy_context *cx, const ui_table *table, ui_spelling spelling) {
    const char *argument = ui_role_argument(cx, table, UI_ROLE_WEIGHT, spelling);
    return argument && ui_has_design(table)
               ? dy_format(cx, "%s / fmean(weights(%s))", argument, table->code)
               : argument;
}

const char *ui_summary_arguments(dy_context *cx, const ui_table *table, bool spreads) {
    const char *code = ui_without_role(cx, table, table->code, UI_ROLE_GROUPED);
    const char *by = ui_role_argument(cx, table, UI_ROLE_BY, UI_AS_FORMULA);
    const char *weight = spreads ? ui_spread_weight_argument(cx, table, UI_AS_FORMULA)
                                 : ui_role_argument(cx, table, UI_ROLE_WEIGHT, UI_AS_FORMULA);
    return code && by && weight ? dy_format(cx, "%s%s%s", code, by, weight) : NULL;
}

const char *ui_role_removal(dy_context *cx, const char *code, ui_role role) {
    return code ? dy_format(cx, "%s(%s)", ui_role_info_of(role)->remover, code) : NULL;
}

const char *ui_without_role(dy_context *cx, const ui_table *table, const char *code, ui_role role) {
    return table->roles.of[role]->count > 0 ? ui_role_removal(cx, code, role) : code;
}

const char *ui_without_offered_design(dy_context *cx, const ui_table *table, const char *code) {
    bool offered = table->schema->roles.design && !ui_has_design(table);
    return offered ? ui_role_removal(cx, code, UI_ROLE_DESIGN) : code;
}
