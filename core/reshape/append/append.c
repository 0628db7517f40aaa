#include "core/reshape/append/append.h"

#include "core/group/design.h"
#include "core/group/roles.h"
#include "core/reshape/bind.h"
#include "core/table/block.h"
#include "core/table/concat.h"
#include "core/table/convert.h"

static const char *text_at(const dy_column *texts, size_t i) {
    dy_text text = dy_get_text(texts, i, NULL);
    return text.data ? text.data : "";
}

static const dy_table *renamed(dy_context *cx, const dy_table *table, const char *source,
                               const dy_mends *mends) {
    const char **names = dy_alloc_zero(cx, table->count, sizeof *names);
    for (size_t i = 0; names && i < mends->from->length; i++) {
        const char *from = text_at(mends->from, i), *to = text_at(mends->to, i);
        size_t position = dy_table_find(table, from);
        if (position == DY_NO_COLUMN)
            continue;
        if (dy_table_column(table, to))
            return dy_fail_null(cx, "%s has both `%s` and `%s`, so they are not one variable",
                                source, from, to);
        names[position] = to;
    }
    return names ? dy_renamed(cx, table, names) : NULL;
}

static bool read_as_numbers(dy_context *cx, const dy_column **parts,
                            const dy_column *source_names) {
    for (size_t i = 0; i < source_names->length; i++)
        if (parts[i] && dy_type_is_coded(parts[i]->type))
            parts[i] = dy_column_cast(cx, parts[i], DY_DOUBLE);
    return !dy_failed(cx);
}

typedef bool (*variable_mend)(dy_context *cx, const dy_column **parts,
                              const dy_column *source_names);

static bool mend_variables(dy_context *cx, const dy_sources *sources, dy_table **copies,
                           const dy_column *names, variable_mend mend) {
    const dy_column **parts = dy_alloc(cx, sources->count, sizeof *parts);
    for (size_t j = 0; parts && names && j < names->length; j++) {
        const char *name = text_at(names, j);
        bool found = false;
        for (size_t i = 0; i < sources->count; i++) {
            const dy_column *column = dy_table_column(copies[i], name);
            found |= column != NULL;
            parts[i] = column && !dy_column_is_untyped(column) ? column : NULL;
        }
        if (!found)
            return dy_fail(cx, "no table has a column `%s` to mend", name);
        dy_scope scope = dy_scope_open(cx);
        if (!mend(cx, parts, sources->names)) {
            dy_prefix_error(cx, "column `%s`", name);
            return false;
        }
        for (size_t i = 0; i < sources->count; i++)
            if (parts[i] && !dy_table_set(cx, copies[i], name, parts[i]))
                return false;
        dy_scope_close(cx, scope);
    }
    return parts != NULL;
}

bool dy_mend_sources(dy_context *cx, dy_sources *sources, const dy_mends *mends) {
    dy_table **copies = dy_alloc(cx, sources->count, sizeof *copies);
    for (size_t i = 0; copies && i < sources->count; i++) {
        const dy_table *table = sources->tables[i];
        if (mends->from)
            table = renamed(cx, table, text_at(sources->names, i), mends);
        sources->tables[i] = copies[i] = table ? dy_table_copy(cx, table) : NULL;
        if (!copies[i])
            return false;
    }
    return copies && mend_variables(cx, sources, copies, mends->as_number, read_as_numbers) &&
           mend_variables(cx, sources, copies, mends->by_label, dy_align_by_label);
}

const dy_table *dy_append_sources(dy_context *cx, const dy_sources *sources, const char *id) {
    const dy_table *bound =
        dy_bind_rows(cx, sources->tables, sources->count, (dy_bind_options){.fill = true});
    size_t designed = 0;
    while (designed + 1 < sources->count && !sources->tables[designed]->roles.design)
        designed++;
    dy_warn_of_lost_design(cx, sources->tables[designed], "appending");
    if (!bound || !id)
        return bound;
    if (dy_table_column(bound, id))
        return dy_fail_null(
            cx, "there is a column `%s` already; give the source column another name", id);
    const dy_column *names = dy_column_cast(cx, sources->names, DY_FACTOR);
    dy_table *result = names ? dy_table_of(cx, id, dy_bind_ids(cx, sources->tables, names)) : NULL;
    return result && dy_table_add_all(cx, result, bound) ? result : NULL;
}
