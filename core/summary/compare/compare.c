#include "core/summary/compare/compare.h"

#include "core/group/groups.h"
#include "core/group/match.h"
#include "core/table/builder.h"
#include "core/table/codes.h"
#include "core/table/concat.h"
#include "core/table/take.h"

#include <math.h>

static const char *const change_names[DY_CHANGE_KINDS] = {
    "column dropped", "column added", "type", "label", "code", "row dropped", "row added", "cell"};

/* The table form as it grows. Rows are counted through the old table and then the new. */
typedef struct {
    dy_differences *summary;
    dy_builder *changes, *variables, *olds, *news;
    dy_buffer *rows;
} listing;

static bool note(dy_context *cx, listing *list, dy_change_kind kind, const char *variable,
                 int32_t row, const char *old, const char *new) {
    list->summary->counts[kind]++;
    return !dy_failed(cx) && dy_append_text(cx, list->changes, dy_text_of(change_names[kind])) &&
           dy_append_text(cx, list->variables, dy_text_of(variable)) &&
           dy_append_text(cx, list->olds, dy_text_of(old)) &&
           dy_append_text(cx, list->news, dy_text_of(new)) &&
           dy_buffer_append(cx, list->rows, &row, sizeof row);
}

/* As in "98 Refused (missing)"; NULL for a code that the list lacks. */
static const char *meaning_of(dy_context *cx, const dy_code_list *list, const char *text) {
    const dy_code *code = dy_find_code(list, text);
    return code ? dy_format(cx, "%s%s%s%s", text, code->label ? " " : "",
                            code->label ? code->label : "",
                            dy_code_is_missing(list, code) ? " (missing)" : "")
                : NULL;
}

static const char *range_of(dy_context *cx, const dy_code_list *list) {
    return list->has_range ? dy_format(cx, "%.15g to %.15g (missing)", list->low, list->high)
                           : NULL;
}

static bool note_if_changed(dy_context *cx, listing *list, dy_change_kind kind, const char *name,
                            const char *old, const char *new) {
    return dy_text_equal(dy_text_of(old), dy_text_of(new))
               ? !dy_failed(cx)
               : note(cx, list, kind, name, -1, old, new);
}

static bool compare_codes(dy_context *cx, listing *list, const char *name, const dy_column *old,
                          const dy_column *new) {
    if (dy_codebook_equal(old->codebook, new->codebook))
        return true;
    const dy_code_list *before = dy_list_codes(cx, old), *after = dy_list_codes(cx, new);
    bool ok = before && after;
    for (size_t i = 0; ok && i < before->count + after->count; i++) {
        const char *code =
            (i < before->count ? before->codes[i] : after->codes[i - before->count]).text;
        if (i < before->count || !dy_find_code(before, code))
            ok = note_if_changed(cx, list, DY_CODE_CHANGED, name, meaning_of(cx, before, code),
                                 meaning_of(cx, after, code));
    }
    return ok && note_if_changed(cx, list, DY_CODE_CHANGED, name, range_of(cx, before),
                                 range_of(cx, after));
}

static bool compare_columns(dy_context *cx, listing *list, const dy_table *old,
                            const dy_table *new) {
    bool ok = true;
    for (size_t j = 0; ok && j < old->count; j++) {
        const char *name = dy_table_name(old, j);
        const dy_column *a = old->columns[j], *b = dy_table_column(new, name);
        dy_scope scope = dy_scope_open(cx);
        if (!b)
            ok = note(cx, list, DY_COLUMN_DROPPED, name, -1, dy_type_name(a->type), NULL);
        else
            ok = note_if_changed(cx, list, DY_TYPE_CHANGED, name, dy_type_name(a->type),
                                 dy_type_name(b->type)) &&
                 note_if_changed(cx, list, DY_LABEL_CHANGED, name, a->label, b->label) &&
                 compare_codes(cx, list, name, a, b);
        dy_scope_close(cx, scope);
    }
    for (size_t j = 0; ok && j < new->count; j++)
        if (!dy_table_column(old, dy_table_name(new, j)))
            ok = note(cx, list, DY_COLUMN_ADDED, dy_table_name(new, j), -1, NULL,
                      dy_type_name(new->columns[j]->type));
    return ok;
}

/* A declared code counts as the value that it is, so declaring one changes no cell. */
static dy_text stored_text(const dy_column *column, size_t row, char *buffer) {
    dy_text text = dy_get_text(column, row, buffer);
    return text.data ? text : dy_missing_reason(column, row);
}

static bool same_cell(const dy_column *a, size_t in_a, const dy_column *b, size_t in_b,
                      double tolerance) {
    bool numbers = dy_type_is_numeric(a->type) && dy_type_is_numeric(b->type);
    if (numbers && !dy_is_missing(a, in_a) && !dy_is_missing(b, in_b)) {
        if (a->type == DY_INTEGER && b->type == DY_INTEGER && tolerance < 1)
            return dy_get_integer(a, in_a) == dy_get_integer(b, in_b);
        double x = dy_get_double(a, in_a), y = dy_get_double(b, in_b);
        return x == y || fabs(x - y) <= tolerance;
    }
    if (a->type == DY_DATETIME && b->type == DY_DATETIME &&
        dy_get_double(a, in_a) == dy_get_double(b, in_b))
        return true;
    char left[DY_NUMBER_SIZE], right[DY_NUMBER_SIZE];
    dy_text x = stored_text(a, in_a, left), y = stored_text(b, in_b, right);
    return x.data && y.data ? dy_text_equal(x, y) : x.data == y.data;
}

static const char *cell_text(dy_context *cx, const dy_column *column, size_t row) {
    char buffer[DY_NUMBER_SIZE];
    const char *text = stored_text(column, row, buffer).data,
               *label = dy_value_label(column, row).data;
    return text ? dy_format(cx, "%s%s%s", text, label ? " " : "", label ? label : "") : NULL;
}

static bool compare_cells(dy_context *cx, listing *list, const char *name, const dy_column *old,
                          const dy_column *new, const int32_t *partners, double tolerance) {
    size_t before = list->summary->counts[DY_CELL_CHANGED];
    for (size_t row = 0; row < old->length; row++) {
        if (row % DY_PIECE == 0 && !dy_proceed(cx))
            return false;
        if (partners[row] < 0 || same_cell(old, row, new, (size_t)partners[row], tolerance))
            continue;
        dy_scope scope = dy_scope_open(cx);
        if (!note(cx, list, DY_CELL_CHANGED, name, (int32_t)row, cell_text(cx, old, row),
                  cell_text(cx, new, (size_t)partners[row])))
            return false;
        dy_scope_close(cx, scope);
    }
    list->summary->changed_columns += list->summary->counts[DY_CELL_CHANGED] > before;
    return true;
}

/* The columns of the table that go by the names of the key; they must tell its rows apart. */
static const dy_table *keys_of(dy_context *cx, const dy_table *table, const char *which,
                               const dy_table *old, const dy_selection *key) {
    if (key->count == 0)
        return dy_table_of(cx, "row", dy_column_counting(cx, table->rows));
    dy_table *keys = dy_table_new(cx, table->rows);
    for (size_t i = 0; keys && i < key->count; i++) {
        const char *name = dy_table_name(old, key->positions[i]);
        if (!dy_table_column(table, name))
            return dy_fail_null(cx, "the %s table has no column `%s` to compare by", which, name);
        if (!dy_table_add(cx, keys, name, dy_table_column(table, name)))
            return NULL;
    }
    const int32_t *firsts = keys ? dy_match(cx, keys, keys) : NULL;
    for (size_t row = 0; firsts && row < table->rows; row++) {
        dy_buffer *name = (size_t)firsts[row] != row ? dy_buffer_new(cx) : NULL;
        if (name && dy_append_row_name(cx, name, keys, row, ", "))
            return dy_fail_null(cx,
                                "rows %d and %zu of the %s table have the same key, %s; drop "
                                "such repeats, or compare by more columns",
                                firsts[row] + 1, row + 1, which, dy_buffer_text(name));
    }
    return dy_failed(cx) ? NULL : keys;
}

static bool compare_rows(dy_context *cx, listing *list, const int32_t *partners, size_t old_rows,
                         size_t new_rows) {
    bool *paired = dy_alloc_zero(cx, new_rows, sizeof *paired), ok = paired != NULL;
    for (size_t row = 0; ok && row < old_rows; row++)
        if (partners[row] >= 0)
            paired[partners[row]] = true;
        else
            ok = note(cx, list, DY_ROW_DROPPED, NULL, (int32_t)row, NULL, NULL);
    for (size_t row = 0; ok && row < new_rows; row++)
        if (!paired[row])
            ok = note(cx, list, DY_ROW_ADDED, NULL, (int32_t)(old_rows + row), NULL, NULL);
    list->summary->matched = old_rows - list->summary->counts[DY_ROW_DROPPED];
    return ok;
}

static const dy_table *table_form(dy_context *cx, listing *list, const dy_table *old_keys,
                                  const dy_table *new_keys) {
    const int32_t *rows = (const int32_t *)(const void *)list->rows->data;
    dy_table *form = dy_table_of(cx, "change", dy_builder_finish(cx, list->changes));
    bool ok = form && dy_table_add(cx, form, "variable", dy_builder_finish(cx, list->variables));
    for (size_t i = 0; ok && i < old_keys->count; i++) {
        const dy_column *parts[] = {old_keys->columns[i], new_keys->columns[i]};
        bool contradicting; /* which the changes say themselves */
        const dy_column *both = dy_column_stack(cx, parts, DY_COUNT(parts), &contradicting);
        ok = dy_table_add_unique(cx, form, dy_table_name(old_keys, i),
                                 dy_column_take(cx, both, rows, form->rows));
    }
    return ok && dy_table_add_unique(cx, form, "old", dy_builder_finish(cx, list->olds)) &&
                   dy_table_add_unique(cx, form, "new", dy_builder_finish(cx, list->news))
               ? form
               : NULL;
}

const dy_value *dy_compare(dy_context *cx, const dy_table *old, const dy_table *new,
                           const dy_selection *key, double tolerance) {
    const dy_table *old_keys = keys_of(cx, old, "old", old, key);
    const dy_table *new_keys = old_keys ? keys_of(cx, new, "new", old, key) : NULL;
    const int32_t *partners = new_keys ? dy_match(cx, old_keys, new_keys) : NULL;
    listing list = {dy_alloc_zero(cx, 1, sizeof *list.summary),
                    dy_builder_new(cx, DY_TEXT),
                    dy_builder_new(cx, DY_TEXT),
                    dy_builder_new(cx, DY_TEXT),
                    dy_builder_new(cx, DY_TEXT),
                    dy_buffer_new(cx)};
    if (!partners || dy_failed(cx) || !compare_columns(cx, &list, old, new) ||
        !compare_rows(cx, &list, partners, old->rows, new->rows))
        return NULL;
    list.summary->keys = old_keys->count;
    list.summary->by_position = key->count == 0;
    for (size_t j = 0; j < old->count; j++) {
        const char *name = dy_table_name(old, j);
        const dy_column *other = dy_table_column(new, name);
        if (other && !compare_cells(cx, &list, name, old->columns[j], other, partners, tolerance))
            return NULL;
    }
    return dy_value_of_result(cx, table_form(cx, &list, old_keys, new_keys), &dy_differences_result,
                              list.summary);
}
