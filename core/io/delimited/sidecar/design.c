#include "core/io/delimited/sidecar/design.h"

#include "core/group/design.h"
#include "core/table/block.h"

#include <math.h>

static const char *const part_names[DY_DESIGN_PARTS] = {"weights", "probs", "ids",
                                                        "strata",  "fpc",   "repweights"};

const char *dy_sidecar_weight(const dy_table *table) {
    const dy_design *design = table->roles.design;
    const dy_table *weights = design ? design->parts[DY_DESIGN_WEIGHTS] : NULL;
    const char *name = weights ? dy_table_name(weights, 0) : table->roles.weight;
    if (!design || !design->adjusted)
        return name && dy_table_column(table, name) ? name : NULL;
    for (size_t i = 0; i < table->count && table->rows > 0; i++) {
        size_t row = 0;
        while (table->columns[i]->type == DY_DOUBLE && row < table->rows &&
               dy_get_double(table->columns[i], row) ==
                   design->adjusted[dy_design_place(design, row)])
            row++;
        if (row == table->rows)
            return dy_table_name(table, i);
    }
    return NULL;
}

/* Why the columns would not give the design again, and what to do; NULL if they would. */
static const char *obstacle(dy_context *cx, const dy_table *table) {
    const dy_design *design = table->roles.design;
    bool replicates = design->parts[DY_DESIGN_REPLICATES] != NULL;
    /* Replicate weights say all that a domain's errors need of the rest of the sample. */
    if (design->rows < design->sample_rows && (!replicates || design->rows == 0))
        return "these rows are only a domain of the sample; write all of them, and filter later";
    if (design->adjusted && (replicates || design->jackknife))
        return "its replicates were adjusted; write it from before that, and adjust it later";
    if (design->adjusted && !dy_sidecar_weight(table))
        return "its weights were adjusted; add weights() as a column first";
    for (size_t part = 0; part < DY_DESIGN_PARTS; part++)
        for (size_t i = 0; design->parts[part] && i < design->parts[part]->count; i++)
            if (!dy_table_column(table, dy_table_name(design->parts[part], i)))
                return dy_format(cx, "`%s` is not among the columns",
                                 dy_table_name(design->parts[part], i));
    const char *changed = dy_changed_design_column(cx, table);
    return changed ? dy_format(cx, "`%s` has changed since it was set", changed) : NULL;
}

/* Adjusted weights take the place of those that the design started from. */
static const dy_table *saved_part(dy_context *cx, const dy_table *table, size_t part) {
    const dy_design *design = table->roles.design;
    if (!design->adjusted || part > DY_DESIGN_PROBABILITIES)
        return design->parts[part];
    if (part == DY_DESIGN_PROBABILITIES)
        return NULL;
    const char *name = dy_sidecar_weight(table);
    dy_warn(cx,
            "the survey design is saved with `%s` as a plain weight, so its standard errors "
            "will not allow for any calibration",
            name);
    return dy_table_of(cx, name, dy_table_column(table, name));
}

/* With all its digits, which cJSON would not promise. */
static void add_number(dy_context *cx, cJSON *parent, const char *name, double value) {
    char text[DY_NUMBER_SIZE];
    dy_format_double(isinf(value) ? 1e300 : value, text);
    dy_json_attach(cx, parent, name, cJSON_CreateRaw(text));
}

void dy_sidecar_add_design(dy_context *cx, cJSON *root, const dy_table *table) {
    const dy_design *design = table->roles.design;
    const char *why = design ? obstacle(cx, table) : NULL;
    if (why)
        dy_warn(cx, "the survey design is not saved, as %s", why);
    if (!design || why)
        return;
    cJSON *object = dy_json_attach(cx, root, "descry:design", cJSON_CreateObject());
    add_number(cx, object, "rows", (double)design->rows);
    for (size_t part = 0; part < DY_DESIGN_PARTS; part++) {
        const dy_table *columns = saved_part(cx, table, part);
        cJSON *names =
            columns ? dy_json_attach(cx, object, part_names[part], cJSON_CreateArray()) : NULL;
        for (size_t i = 0; names && i < columns->count; i++)
            dy_json_attach(cx, names, NULL, cJSON_CreateString(dy_table_name(columns, i)));
    }
    if (design->jackknife)
        dy_json_attach(cx, object, "jackknife",
                       cJSON_CreateString(dy_lonely_rule_name(design->lonely_rule)));
    if (design->jackknife || design->parts[DY_DESIGN_REPLICATES])
        dy_json_attach(cx, object, "mse", cJSON_CreateBool(design->mse));
    if (!design->parts[DY_DESIGN_REPLICATES])
        return;
    add_number(cx, object, "scale", design->scale);
    cJSON *scales =
        design->rscales ? dy_json_attach(cx, object, "rscales", cJSON_CreateArray()) : NULL;
    for (size_t r = 0; scales && r < design->rscales->length; r++)
        add_number(cx, scales, NULL, dy_get_double(design->rscales, r));
    dy_json_attach(cx, object, "combined.weights", cJSON_CreateBool(!design->multipliers));
    if (design->freedom > 0)
        add_number(cx, object, "degf", design->freedom);
}

/* NULL unless the list names some columns, all of which the table has. */
static const dy_table *named_columns(dy_context *cx, const cJSON *names, const dy_table *table) {
    dy_table *columns = cJSON_IsArray(names) && names->child ? dy_table_new(cx, table->rows) : NULL;
    for (const cJSON *item = columns ? names->child : NULL; item; item = item->next) {
        const char *name = cJSON_GetStringValue(item);
        if (!name || dy_table_column(columns, name) ||
            !dy_table_add(cx, columns, name, dy_table_column(table, name)))
            return NULL;
    }
    return columns;
}

/* What is no number becomes missing, and is refused when the design is used. */
static const dy_column *listed_numbers(dy_context *cx, const cJSON *list) {
    dy_column *column = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, (size_t)cJSON_GetArraySize(list));
    double *next = column ? column->data : NULL;
    for (const cJSON *item = list->child; next && item; item = item->next)
        *next++ = cJSON_GetNumberValue(item);
    return column;
}

bool dy_sidecar_apply_design(dy_context *cx, const dy_sidecar *sidecar, dy_table *table) {
    const cJSON *object = dy_member_of(sidecar->root, "descry:design");
    if (!object)
        return true;
    const cJSON *scales = dy_member_of(object, "rscales");
    double freedom = cJSON_GetNumberValue(dy_member_of(object, "degf"));
    dy_design design = {.sample_rows = table->rows,
                        .rows = table->rows,
                        .scale = cJSON_GetNumberValue(dy_member_of(object, "scale")),
                        .rscales = scales ? listed_numbers(cx, scales) : NULL,
                        .mse = cJSON_IsTrue(dy_member_of(object, "mse")),
                        .multipliers = cJSON_IsFalse(dy_member_of(object, "combined.weights")),
                        .freedom = freedom > 0 ? freedom : 0};
    const char *rule =
        dy_member_of(object, "repweights") ? NULL : dy_string_of(object, "jackknife");
    design.jackknife = rule != NULL;
    for (size_t i = 0; rule && dy_lonely_rule_name(i); i++)
        if (strcmp(rule, dy_lonely_rule_name(i)) == 0)
            design.lonely_rule = (dy_lonely_rule)i;
    bool whole = cJSON_GetNumberValue(dy_member_of(object, "rows")) == (double)table->rows;
    for (size_t part = 0; whole && part < DY_DESIGN_PARTS; part++) {
        const cJSON *names = dy_member_of(object, part_names[part]);
        whole = !names || (design.parts[part] = named_columns(cx, names, table));
    }
    if (whole)
        dy_table_set_design(table, dy_design_copy(cx, &design));
    else if (!dy_failed(cx))
        dy_warn(cx,
                "the survey design in %s is not used, as some of its rows or columns are not here",
                sidecar->file_name);
    return !dy_failed(cx);
}
