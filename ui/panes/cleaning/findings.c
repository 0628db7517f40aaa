#include "ui/panes/cleaning/findings.h"

#include "core/lang/compose.h"
#include "core/lang/syntax/walk.h"
#include "core/table/codebook.h"

/* Each variable makes a line deeper, and the parser has a limit. */
enum { MOST_AT_ONCE = 40 };

static const char *name_of(const ui_findings *at, size_t finding, size_t column) {
    return dy_pool_text(at->inspection->names, at->findings[finding].columns->positions[column])
        .data;
}

const ui_names *ui_finding_columns(dy_context *cx, const ui_findings *at) {
    size_t each = at->findings->columns ? at->findings->columns->count : 0;
    const char **names = dy_alloc(cx, at->count * each, sizeof *names);
    for (size_t i = 0; names && i < at->count * each; i++)
        names[i] = name_of(at, i / each, i % each);
    return names ? ui_names_new(cx, names, at->count * each) : NULL;
}

static bool is_few(dy_context *cx, const ui_findings *at) {
    return at->count <= MOST_AT_ONCE ||
           dy_fail(cx, "these are too many at once: Space lists them one by one");
}

/* `q %in% c(7, 9) | ...`; a finding without values stands for all that are present. */
static const char *holding_values(dy_context *cx, const ui_findings *at) {
    dy_buffer *out = is_few(cx, at) ? dy_buffer_new(cx) : NULL;
    for (size_t i = 0; out && i < at->count; i++) {
        const dy_column *values = at->findings[i].values;
        dy_criterion test = {name_of(at, i, 0), values ? DY_IS_AMONG : DY_IS_PRESENT, values, 0};
        const char *condition = dy_compose_criteria(cx, &(dy_criteria){&test, 1, false});
        if (!condition || !dy_buffer_printf(cx, out, "%s%s", i > 0 ? " | " : "", condition))
            return NULL;
    }
    return out ? dy_buffer_text(out) : NULL;
}

static const char *all_alike(dy_context *cx, const ui_names *items) {
    const char *list = dy_join_names(cx, items->names, items->count, ", ");
    return list ? dy_format(cx, "pmin(%s) == pmax(%s)", list, list) : NULL;
}

static const char *condition_of(dy_context *cx, const ui_findings *at, const ui_names *columns) {
    const dy_finding *found = at->findings;
    const char *table = at->table->code, *code;
    switch (found->kind) {
    case DY_FOUND_REPEATED_ROWS:
        return dy_format(cx, "fduplicated(%s, all = TRUE)", table);
    case DY_FOUND_REPEATED_KEYS:
        code = dy_join_names(cx, columns->names, columns->count, ", ");
        return code ? dy_format(cx, "fduplicated(list(%s), all = TRUE)", code) : NULL;
    case DY_FOUND_BROKEN_RULE:
    case DY_FOUND_KEPT_RULE:
        code = dy_node_text(cx, at->rules->conditions[found->number]);
        return code ? dy_format(cx, "!(%s)", code) : NULL;
    case DY_FOUND_ONE_ANSWER:
        return all_alike(cx, columns);
    case DY_FOUND_PATTERN:
        return dy_format(cx, "missing_pattern(%s) == %zu", table, found->number);
    default:
        return holding_values(cx, at);
    }
}

typedef struct {
    dy_context *cx;
    const dy_table *schema;
    const ui_names *names;
} name_search;

static dy_walk_step add_column(const dy_visit *visit, void *data) {
    name_search *job = data;
    const char *name = visit->node->name;
    if (dy_use_of_name(visit) == DY_NAME_FREE && dy_table_column(job->schema, name) &&
        !ui_names_have(job->names, name))
        job->names = ui_names_toggle(job->cx, job->names, name);
    return job->names ? DY_WALK_INTO : DY_WALK_STOP;
}

/* The table's first column, which often names the row, and then the columns at fault. */
static const char *leading_columns(dy_context *cx, const ui_findings *at, const ui_names *columns) {
    const dy_table *schema = at->table->schema;
    name_search job = {cx, schema, columns};
    dy_finding_kind kind = at->findings->kind;
    if (kind == DY_FOUND_BROKEN_RULE || kind == DY_FOUND_KEPT_RULE)
        dy_walk(at->rules->conditions[at->findings->number], add_column, &job);
    const char **names = job.names ? dy_alloc(cx, job.names->count + 1, sizeof *names) : NULL;
    if (!names)
        return NULL;
    size_t count = 0;
    if (!ui_names_have(job.names, dy_table_name(schema, 0)))
        names[count++] = dy_table_name(schema, 0);
    for (size_t i = 0; i < job.names->count; i++)
        names[count++] = job.names->names[i];
    return dy_quote_strings(cx, names, count);
}

const char *ui_finding_rows(dy_context *cx, const ui_findings *at) {
    const ui_names *columns = ui_finding_columns(cx, at);
    const char *leading = columns ? leading_columns(cx, at, columns) : NULL,
               *table = at->table->code;
    dy_finding_kind kind = at->findings->kind;
    if (!leading)
        return NULL;
    if (kind == DY_FOUND_CONSTANT || kind == DY_FOUND_EMPTY)
        return dy_format(cx, "colorderv(%s, %s)", table, leading);
    const char *condition = condition_of(cx, at, columns);
    bool repeats = kind == DY_FOUND_REPEATED_KEYS || kind == DY_FOUND_REPEATED_ROWS;
    return condition ? dy_format(cx, "subset(%s, %s) |> colorderv(%s)%s%s%s", table, condition,
                                 leading, repeats ? " |> roworderv(" : "", repeats ? leading : "",
                                 repeats ? ")" : "")
                     : NULL;
}

const char *ui_mend_name(dy_finding_kind kind) {
    static const char *const names[DY_FINDING_KINDS] = {[DY_FOUND_NONANSWERS] = "declare",
                                                        [DY_FOUND_REPEATED_ROWS] = "drop repeats",
                                                        [DY_FOUND_REPEATED_KEYS] = "keep first",
                                                        [DY_FOUND_UNLABELLED] = "make missing",
                                                        [DY_FOUND_SPELLINGS] = "unify",
                                                        [DY_FOUND_TEXT_NUMBERS] = "convert",
                                                        [DY_FOUND_CONSTANT] = "drop",
                                                        [DY_FOUND_EMPTY] = "drop"};
    return names[kind];
}

/* Each variable has codes of its own. */
static const char *declaring(dy_context *cx, const ui_findings *at) {
    const char *code = is_few(cx, at) ? at->table->code : NULL;
    for (size_t i = 0; code && i < at->count; i++) {
        const dy_column *values = at->findings[i].values;
        const char *name = dy_quote_string(cx, name_of(at, i, 0)), *codes = "";
        for (size_t j = 0; codes && j < values->length; j++) {
            const char *value = dy_quote_value(cx, values, j);
            codes = value ? dy_format(cx, "%s%s%s", codes, j > 0 ? ", " : "", value) : NULL;
        }
        code = name && codes
                   ? dy_format(cx,
                               values->length > 1 ? "%s |> declare_missing(c(%s), cols = %s)"
                                                  : "%s |> declare_missing(%s, cols = %s)",
                               code, codes, name)
                   : NULL;
    }
    return code;
}

const char *ui_finding_mend(dy_context *cx, const ui_findings *at) {
    const ui_names *columns = ui_finding_columns(cx, at);
    const char *quoted = columns ? dy_quote_strings(cx, columns->names, columns->count) : NULL;
    const char *table = at->table->code;
    if (!quoted)
        return NULL;
    switch (at->findings->kind) {
    case DY_FOUND_REPEATED_ROWS:
        return dy_format(cx, "funique(%s)", table);
    case DY_FOUND_REPEATED_KEYS:
        return dy_format(cx, "funique(%s, cols = %s)", table, quoted);
    case DY_FOUND_SPELLINGS:
        return dy_format(cx, "fmutate(%s, across(%s, unify_spelling))", table, quoted);
    case DY_FOUND_TEXT_NUMBERS:
        return dy_format(cx, "fmutate(%s, across(%s, as.numeric))", table, quoted);
    case DY_FOUND_CONSTANT:
    case DY_FOUND_EMPTY:
        quoted = dy_join_names(cx, columns->names, columns->count, ", -");
        return quoted ? dy_format(cx, "fselect(%s, -%s)", table, quoted) : NULL;
    default:
        return declaring(cx, at);
    }
}
