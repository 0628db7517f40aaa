#include "core/summary/inspect/parts.h"

#include "core/table/block.h"
#include "core/table/builder.h"

enum { MOST_NAMED = 6 };

static size_t count_of(const dy_findings *list) {
    return list->items->size / sizeof(dy_finding);
}

static dy_finding *items_of(const dy_findings *list) {
    return (dy_finding *)(void *)list->items->data;
}

static dy_finding retained(dy_finding finding) {
    dy_retain(finding.columns);
    dy_retain(finding.values);
    dy_retain(finding.remark);
    return finding;
}

static void release_all(const dy_finding *findings, size_t count) {
    for (size_t i = 0; i < count; i++) {
        dy_release(findings[i].columns);
        dy_release(findings[i].values);
        dy_release(findings[i].remark);
    }
}

static void destroy_list(void *object) {
    dy_findings *list = object;
    if (list->items)
        release_all(items_of(list), count_of(list));
    dy_release(list->items);
}

static dy_findings *new_list(dy_context *cx) {
    dy_findings *list = dy_object(cx, sizeof *list, destroy_list);
    if (list)
        list->items = dy_retain(dy_buffer_new(cx));
    return list && list->items ? list : NULL;
}

bool dy_add_finding(dy_context *cx, dy_findings *list, dy_finding finding) {
    if (dy_failed(cx) || !dy_buffer_append(cx, list->items, &finding, sizeof finding))
        return false;
    retained(finding);
    return true;
}

const char *dy_values_in_words(dy_context *cx, const dy_column *values) {
    enum { LONGEST = 40 };
    dy_buffer *out = values ? dy_buffer_new(cx) : NULL;
    for (size_t i = 0; out && i < dy_min_size(values->length, MOST_NAMED); i++) {
        char buffer[DY_NUMBER_SIZE];
        dy_text text = dy_get_text(values, i, buffer);
        const char *quote = dy_type_is_coded(values->type) ? "\"" : "";
        dy_buffer_printf(cx, out, "%s%s%.*s%s", i > 0 ? ", " : "", quote,
                         (int)dy_utf8_prefix(text, LONGEST), text.data, quote);
    }
    return out ? dy_format(cx, "%s%s", dy_buffer_text(out),
                           values->length > MOST_NAMED ? " and more" : "")
               : NULL;
}

const char *dy_columns_in_words(dy_context *cx, const dy_table *table,
                                const dy_selection *columns) {
    dy_buffer *out = dy_buffer_new(cx);
    for (size_t i = 0; out && i < dy_min_size(columns->count, MOST_NAMED); i++)
        dy_buffer_printf(cx, out, "%s%s", i > 0 ? ", " : "",
                         dy_table_name(table, columns->positions[i]));
    if (out && columns->count > MOST_NAMED)
        dy_buffer_printf(cx, out, " and %zu more", columns->count - MOST_NAMED);
    return out ? dy_format(cx, "%s", dy_buffer_text(out)) : NULL;
}

typedef struct {
    const dy_table *table;
    dy_findings **lists; /* one for each piece */
} column_job;

static bool check_columns(dy_context *cx, void *data, dy_piece piece) {
    const column_job *job = data;
    for (size_t i = piece.start; i < piece.end; i++) {
        dy_scope scope = dy_scope_open(cx);
        if (!dy_check_column(cx, job->table, i, job->lists[piece.index]) ||
            !dy_check_battery(cx, job->table, i, job->lists[piece.index]))
            return false;
        dy_scope_close(cx, scope);
    }
    return true;
}

static bool add_rule(dy_context *cx, dy_findings *list, dy_rule_outcome rule, size_t number) {
    return dy_add_finding(
        cx, list,
        (dy_finding){rule.broken > 0 || rule.problem ? DY_FOUND_BROKEN_RULE : DY_FOUND_KEPT_RULE,
                     rule.broken, number,
                     .remark = dy_format(cx, "%s%s%s", rule.text,
                                         rule.problem ? ", which cannot be checked: " : "",
                                         rule.problem ? rule.problem : "")});
}

static void destroy_inspection(void *object) {
    dy_inspection *inspection = object;
    release_all(inspection->findings, inspection->count);
    dy_release(inspection->findings);
    dy_release(inspection->names);
}

static const dy_inspection *gather(dy_context *cx, const dy_table *table, dy_findings *const *lists,
                                   size_t list_count) {
    size_t total = 0;
    for (size_t i = 0; i < list_count; i++)
        total += count_of(lists[i]);
    dy_finding *findings = dy_alloc(cx, total, sizeof *findings);
    dy_inspection *all = findings ? dy_object(cx, sizeof *all, destroy_inspection) : NULL;
    if (!all)
        return NULL;
    *all =
        (dy_inspection){table->rows, table->count, dy_retain(table->names), 0, dy_retain(findings)};
    for (dy_finding_kind kind = 0; kind < DY_FINDING_KINDS; kind++)
        for (size_t i = 0; i < list_count; i++)
            for (size_t j = 0; j < count_of(lists[i]); j++)
                if (items_of(lists[i])[j].kind == kind)
                    findings[all->count++] = retained(items_of(lists[i])[j]);
    return all;
}

static const dy_table *table_form(dy_context *cx, const dy_table *table, const dy_inspection *all) {
    dy_builder *checks = dy_builder_new(cx, DY_TEXT), *variables = dy_builder_new(cx, DY_TEXT);
    dy_builder *rows = dy_builder_new(cx, DY_INTEGER), *details = dy_builder_new(cx, DY_TEXT);
    for (size_t i = 0; !dy_failed(cx) && i < all->count; i++) {
        const dy_finding *found = &all->findings[i];
        dy_append_text(cx, checks, dy_text_of(dy_finding_name(found->kind)));
        dy_append_text(
            cx, variables,
            dy_text_of(found->columns ? dy_columns_in_words(cx, table, found->columns) : NULL));
        dy_append_integer(cx, rows, (int64_t)found->rows);
        dy_append_text(cx, details, dy_text_of(found->remark));
    }
    dy_table *form = dy_failed(cx) ? NULL : dy_table_of(cx, "check", dy_builder_finish(cx, checks));
    bool ok = form && dy_table_add(cx, form, "variables", dy_builder_finish(cx, variables)) &&
              dy_table_add(cx, form, "rows", dy_builder_finish(cx, rows)) &&
              dy_table_add(cx, form, "detail", dy_builder_finish(cx, details));
    return ok ? form : NULL;
}

const dy_value *dy_inspect(dy_context *cx, const dy_table *table, const dy_selection *key,
                           const dy_rule_outcome *rules, size_t rule_count) {
    /* A long column keeps all threads busy by itself, so few columns make one piece. */
    enum { COLUMNS_TO_A_PIECE = 32 };
    size_t pieces = dy_piece_count(table->count, COLUMNS_TO_A_PIECE);
    column_job job = {table, dy_alloc(cx, pieces + 1, sizeof *job.lists)};
    for (size_t i = 0; !dy_failed(cx) && i <= pieces; i++)
        job.lists[i] = new_list(cx);
    if (dy_failed(cx))
        return NULL;
    dy_findings *of_rows = job.lists[pieces];
    bool ok = dy_parallel(cx, table->count, COLUMNS_TO_A_PIECE, check_columns, &job) &&
              dy_check_repeats(cx, table, key, of_rows) && dy_check_patterns(cx, table, of_rows);
    for (size_t i = 0; ok && i < rule_count; i++)
        ok = add_rule(cx, of_rows, rules[i], i);
    const dy_inspection *all = ok ? gather(cx, table, job.lists, pieces + 1) : NULL;
    return all ? dy_value_of_result(cx, table_form(cx, table, all), &dy_inspection_result, all)
               : NULL;
}
