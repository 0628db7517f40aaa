#include "ui/roles/roles.h"

#include "core/group/index.h"
#include "core/survey/sample.h"
#include "ui/session.h"

const ui_names *ui_names_of_columns(dy_context *cx, const dy_table *keys) {
    size_t count = keys ? keys->count : 0;
    const char **names = dy_alloc(cx, count, sizeof *names);
    for (size_t i = 0; names && i < count; i++)
        names[i] = dy_table_name(keys, i);
    return names ? ui_names_new(cx, names, count) : NULL;
}

static const ui_names *panel_keys(dy_context *cx, const dy_roles *roles) {
    return ui_names_of_columns(cx, roles->index ? roles->index->keys : NULL);
}

static const ui_names *group_keys(dy_context *cx, const dy_roles *roles) {
    return ui_names_of_columns(cx, roles->groups ? roles->groups->keys : NULL);
}

static const ui_names *design_words(dy_context *cx, const dy_roles *roles) {
    const dy_design *design = roles->design;
    const char *words[4];
    size_t count = 0;
    if (!design || !design->sample)
        return ui_names_new(cx, NULL, 0);
    const dy_table *weights = design->parts[DY_DESIGN_WEIGHTS];
    const dy_stage *stage = &design->sample->stages[0];
    size_t replicates = design->sample->replicates.count;
    if (weights || design->adjusted)
        words[count++] = design->adjusted ? "adjusted weights" : dy_table_name(weights, 0);
    if (replicates > 0)
        words[count++] = dy_counted(cx, replicates, "replicate");
    if (replicates == 0 && stage->strata > 1)
        words[count++] = dy_format(cx, "%s strata", dy_count_text(cx, stage->strata));
    if (replicates == 0 && design->parts[DY_DESIGN_CLUSTERS])
        words[count++] = dy_counted(cx, stage->clusters, "PSU");
    if (count == 0)
        words[count++] = "simple random";
    return dy_failed(cx) ? NULL : ui_names_new(cx, words, count);
}

static const ui_role_info infos[UI_ROLE_END] = {
    [UI_ROLE_PANEL] = {"panel", .spaced = true, .carried = panel_keys, .remover = "unindex"},
    [UI_ROLE_GROUPED] = {"grouped", .spaced = true, .carried = group_keys, .remover = "fungroup",
                         .stands_in_for = UI_ROLE_BY},
    [UI_ROLE_BY] = {"by", .noun = "groups", .formula_parameter = "by", .vector_parameter = "g"},
    [UI_ROLE_WEIGHT] = {"weight", .noun = "weight", .accept = dy_type_is_numeric, .single = true,
                        .announces_loss = true, .formula_parameter = "w", .vector_parameter = "w"},
    [UI_ROLE_DESIGN] = {"design", .spaced = true, .carried = design_words, .remover = "undesign"},
};

const ui_role_info *ui_role_info_of(ui_role role) {
    return &infos[role];
}

ui_role ui_role_named(const char *name) {
    for (ui_role role = UI_FIRST_ROLE; name && role < UI_ROLE_END; role++)
        if (!infos[role].carried && strcmp(infos[role].name, name) == 0)
            return role;
    return UI_ROLE_NONE;
}

void ui_copy_roles(ui_roles *to, const ui_roles *from, const ui_names *otherwise) {
    for (ui_role role = UI_FIRST_ROLE; role < UI_ROLE_END; role++)
        ui_keep(&to->of[role], from ? from->of[role] : otherwise);
}

static const ui_names *own_or_stand_in(const ui_table *table, ui_role role) {
    const ui_names *names = table->roles.of[role];
    for (ui_role other = UI_FIRST_ROLE; other < UI_ROLE_END && names->count == 0; other++)
        if (infos[other].stands_in_for == role)
            names = table->roles.of[other];
    return names;
}

/* Of the first `count` names. A carried role may have keys that are no columns of the table. */
static const ui_names *present_among(dy_context *cx, const ui_table *table, const ui_names *names,
                                     size_t count) {
    const char **present = dy_alloc(cx, count, sizeof *present);
    size_t found = 0;
    for (size_t i = 0; present && i < count; i++)
        if (dy_table_column(table->schema, names->names[i]))
            present[found++] = names->names[i];
    return present ? ui_names_new(cx, present, found) : NULL;
}

const ui_names *ui_role_in_force(dy_context *cx, const ui_table *table, ui_role role) {
    const ui_names *names = own_or_stand_in(table, role);
    return present_among(cx, table, names,
                         infos[role].single ? dy_min_size(names->count, 1) : names->count);
}

bool ui_has_design(const ui_table *table) {
    return table->schema->roles.design && table->schema->roles.design->sample;
}

bool ui_is_weighted(const ui_table *table) {
    return ui_has_design(table) || ui_weight(table);
}

const char *ui_weight(const ui_table *table) {
    const ui_names *chosen = table->roles.of[UI_ROLE_WEIGHT];
    const char *name = chosen->count > 0 ? chosen->names[0] : NULL;
    if (ui_has_design(table)) {
        const dy_table *weights = table->schema->roles.design->parts[DY_DESIGN_WEIGHTS];
        name = weights ? dy_table_name(weights, 0) : NULL;
    }
    return name && dy_table_column(table->schema, name) ? name : NULL;
}

bool ui_has_role(const ui_table *table, const ui_names *by, const char *name) {
    for (size_t part = 0; ui_has_design(table) && part < DY_DESIGN_PARTS; part++) {
        const dy_table *columns = table->schema->roles.design->parts[part];
        if (columns && dy_table_column(columns, name))
            return true;
    }
    return ui_names_have(by, name) || (ui_weight(table) && strcmp(name, ui_weight(table)) == 0);
}

const ui_names *ui_panel_units(dy_context *cx, const ui_table *table) {
    const ui_names *keys = table->roles.of[UI_ROLE_PANEL];
    bool timed = keys->count > 0 && table->schema->roles.index->periods;
    return present_among(cx, table, keys, keys->count - timed);
}
