#include "core/group/design.h"

#include "core/group/roles.h"
#include "core/table/block.h"
#include "core/table/take.h"

const char *dy_lonely_rule_name(size_t rule) {
    static const char *const names[] = {"fail", "certainty", "remove", "adjust", "average"};
    return rule < DY_COUNT(names) ? names[rule] : NULL;
}

static void destroy_design(void *object) {
    dy_design *design = object;
    for (size_t part = 0; part < DY_DESIGN_PARTS; part++)
        dy_release(design->parts[part]);
    dy_release(design->places);
    dy_release(design->rscales);
    dy_release(design->sample);
}

dy_design *dy_design_copy(dy_context *cx, const dy_design *model) {
    dy_design *design = dy_object(cx, sizeof *design, destroy_design);
    if (!design)
        return NULL;
    *design = *model;
    for (size_t part = 0; part < DY_DESIGN_PARTS; part++)
        dy_retain(design->parts[part]);
    dy_retain(design->places);
    dy_retain(design->rscales);
    dy_retain(design->sample);
    return design;
}

const dy_design *dy_design_take(dy_context *cx, const dy_design *design, const int32_t *rows,
                                size_t count) {
    bool *seen = dy_alloc_zero(cx, design->rows, sizeof *seen);
    int32_t *places = dy_alloc(cx, count, sizeof *places);
    dy_design *taken = dy_design_copy(cx, design);
    if (!seen || !places || !taken)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        if (rows[i] < 0 || seen[rows[i]]) {
            dy_warn(cx, "rows are %s, so the result does not keep the survey design",
                    rows[i] < 0 ? "added" : "repeated");
            return NULL;
        }
        seen[rows[i]] = true;
        places[i] = (int32_t)dy_design_place(design, (size_t)rows[i]);
    }
    taken->rows = count;
    taken->places = dy_exchange(taken->places, places);
    return taken;
}

void dy_warn_of_lost_design(dy_context *cx, const dy_table *table, const char *step) {
    if (table && table->roles.design)
        dy_warn(cx, "%s does not keep the survey design", step);
}

static bool has_changed(dy_context *cx, const dy_design *design, const dy_column *before,
                        const dy_column *now) {
    dy_scope scope = dy_scope_open(cx);
    if (design->places)
        before = dy_column_take(cx, before, design->places, design->rows);
    bool changed = before && !dy_same_values(before, now);
    dy_scope_close(cx, scope);
    return changed;
}

const char *dy_changed_design_column(dy_context *cx, const dy_table *table) {
    const dy_design *design = table->roles.design;
    for (size_t part = 0; part < DY_DESIGN_PARTS; part++) {
        const dy_table *columns = design->parts[part];
        for (size_t i = 0; columns && i < columns->count && !dy_failed(cx); i++) {
            const dy_column *now = dy_table_column(table, dy_table_name(columns, i));
            if (now && has_changed(cx, design, columns->columns[i], now))
                return dy_table_name(columns, i);
        }
    }
    return NULL;
}

const char *dy_design_line(dy_context *cx, const dy_table *table) {
    static const char *const words[] = {"weight", "probability", "clusters", "strata", "fpc"};
    const dy_design *design = table->roles.design;
    dy_buffer *line = dy_buffer_new(cx);
    if (!line)
        return NULL;
    for (size_t part = 0; part < DY_COUNT(words); part++) {
        const dy_table *columns = design->parts[part];
        if (columns)
            dy_buffer_printf(cx, line, ", %s", words[part]);
        for (size_t i = 0; columns && i < columns->count; i++)
            dy_buffer_printf(cx, line, "%s%s", i ? " + " : " ", dy_table_name(columns, i));
    }
    if (design->parts[DY_DESIGN_REPLICATES])
        dy_buffer_printf(cx, line, ", %zu replicates", design->parts[DY_DESIGN_REPLICATES]->count);
    dy_buffer_printf(cx, line, "%s%s%s", design->jackknife ? ", jackknife" : "",
                     design->adjusted ? ", weights adjusted" : "",
                     design->rows < design->sample_rows ? ", a domain of the sample" : "");
    if (dy_failed(cx))
        return NULL;
    return dy_format(cx, "Survey design: %s", line->size ? line->data + 2 : "equal weights");
}
