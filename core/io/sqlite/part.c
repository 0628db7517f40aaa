/* Reading part of a table, with the types that all of it would give.
 *
 * A first pass finds the columns whose type is beyond doubt: those of numbers alone, or of words.
 * These come in batches. The others, such as dates, are held whole. */
#include "core/io/part/part.h"

#include "core/io/sqlite/rows.h"
#include "core/io/text/spelling.h"
#include "core/table/convert.h"
#include "core/table/take.h"

#include <stdlib.h>

enum { BATCH_CELLS = 1 << 18 };

typedef struct {
    bool has_integer, has_long_integer, has_double, has_text, has_words;
    dy_type type; /* once the pass is over, unless the column is held */
} evidence;

typedef struct {
    dy_sqlite_rows *r;
    size_t rows;
    evidence *seen;       /* for each column of the table */
    const dy_table *held; /* NULL until the first pass */
} survey;

static bool restart(const dy_sqlite_rows *r) {
    return dy_database_select(r->base, "*", r->table);
}

static void observe(evidence *seen, dy_typed_cell cell, const dy_read_options *options) {
    seen->has_integer |= cell.type == DY_INTEGER;
    seen->has_long_integer |= cell.type == DY_INTEGER && llabs(cell.whole) > DY_EXACT_IN_DOUBLE;
    seen->has_double |= cell.type == DY_DOUBLE;
    seen->has_text |= cell.type == DY_TEXT;
    if (cell.type == DY_TEXT && !seen->has_words && options->missing_count == 0)
        seen->has_words = dy_spelling_of(dy_trim_value(cell.text)) == DY_SPELLS_WORDS;
}

/* Whether a batch can be given its type without the rest. */
static bool settle(evidence *seen, dy_sqlite_column *column, const dy_read_options *options) {
    bool has_numbers = seen->has_integer || seen->has_double;
    column->as_text |= !has_numbers && (seen->has_words || column->has_bytes);
    if (column->as_text)
        seen->type = DY_TEXT;
    else if (seen->has_double)
        seen->type = DY_DOUBLE;
    else
        seen->type = seen->has_integer && !column->holds_flags ? DY_INTEGER : DY_LOGICAL;
    bool is_plain = !seen->has_text && !(seen->has_double && seen->has_long_integer) &&
                    options->missing_count == 0;
    column->holds_flags &= !is_plain || seen->type == DY_LOGICAL;
    return column->as_text || is_plain;
}

static bool survey_columns(survey *s, const dy_selection *wanted, size_t limit) {
    dy_sqlite_rows *r = s->r;
    dy_context *cx = r->base->cx;
    dy_selection *doubtful = wanted ? dy_selection_new(cx, wanted->count) : NULL;
    if (!doubtful)
        return false;
    for (; s->rows < limit && dy_database_next(r->base); s->rows++)
        for (const size_t *at = wanted->positions; at < wanted->positions + wanted->count; at++)
            observe(&s->seen[*at], dy_sqlite_cell(r, *at), r->options);
    for (const size_t *at = wanted->positions; at < wanted->positions + wanted->count; at++)
        if (!settle(&s->seen[*at], &r->columns[*at], r->options))
            doubtful->positions[doubtful->count++] = *at;
    s->held = restart(r) ? dy_sqlite_take(r, doubtful, doubtful->count > 0 ? limit : 0) : NULL;
    return s->held && restart(r);
}

static const dy_column *held_column(const survey *s, size_t position) {
    return s->held ? dy_table_column(s->held, dy_pool_text(s->r->names, position).data) : NULL;
}

/* Before the first pass, every column is logical. */
static const dy_table *make_schema(dy_context *cx, const survey *s) {
    const dy_column *none = dy_column_of_missing(cx, NULL, 0);
    dy_table *schema = none ? dy_table_new(cx, 0) : NULL;
    for (size_t i = 0; schema && i < s->r->names->count; i++) {
        const dy_column *held = held_column(s, i);
        if (!dy_table_add(cx, schema, dy_pool_text(s->r->names, i).data,
                          held ? dy_column_slice(cx, held, 0, 0)
                               : dy_column_cast(cx, none, s->seen[i].type)))
            return NULL;
    }
    return schema;
}

static const dy_table *take_batch(dy_context *cx, const survey *s, const dy_selection *needed,
                                  size_t start, size_t count) {
    dy_selection *plain = dy_selection_new(cx, needed->count);
    for (size_t i = 0; plain && i < needed->count; i++)
        if (!held_column(s, needed->positions[i]))
            plain->positions[plain->count++] = needed->positions[i];
    const dy_table *read = dy_sqlite_take(s->r, plain, count);
    if (!read || read->rows < count || (s->held->count > 0 && s->held->rows != s->rows))
        return dy_fail_null(cx, "it gives other rows each time, so it can only be read whole");
    dy_table *batch = dy_table_new(cx, count);
    for (size_t i = 0; batch && i < needed->count; i++) {
        size_t position = needed->positions[i];
        const char *name = dy_pool_text(s->r->names, position).data;
        const dy_column *held = held_column(s, position);
        if (!dy_table_add(
                cx, batch, name,
                held ? dy_column_slice(cx, held, start, count)
                     : dy_column_cast(cx, dy_table_column(read, name), s->seen[position].type)))
            return NULL;
    }
    return batch;
}

static bool give_batches(dy_context *cx, const survey *s, const dy_selection *needed) {
    size_t step = BATCH_CELLS / (needed->count + 1), start = 0;
    do {
        dy_scope scope = dy_scope_open(cx);
        size_t count = dy_min_size(step, s->rows - start);
        const dy_table *batch = take_batch(cx, s, needed, start, count);
        bool ok = batch && dy_part_take(cx, s->r->options->part, batch);
        dy_scope_close(cx, scope);
        if (!ok)
            return false;
        start += count;
        dy_progress(cx, start, s->rows);
    } while (start < s->rows);
    return true;
}

const dy_table *dy_sqlite_give_part(dy_sqlite_rows *r, size_t limit) {
    dy_context *cx = r->base->cx;
    dy_part *part = r->options->part;
    survey s = {.r = r, .seen = dy_alloc_zero(cx, r->names->count, sizeof *s.seen)};
    if (!s.seen || (dy_part_needs_types(part) &&
                    !survey_columns(&s, dy_selection_others(cx, NULL, r->names->count), limit)))
        return NULL;
    const dy_table *schema = make_schema(cx, &s);
    const dy_selection *needed = schema ? dy_part_begin(cx, part, schema, s.rows) : NULL;
    if (!needed)
        return NULL;
    if (!s.held && dy_part_holds_all_rows(part)) {
        const dy_table *all = dy_sqlite_take(r, needed, limit);
        return all && dy_part_take(cx, part, all) ? schema : NULL;
    }
    bool ok = (s.held || survey_columns(&s, needed, limit)) && give_batches(cx, &s, needed);
    return ok ? schema : NULL;
}
