/* Each old row gives a new one for every slot. A slot is a distinct row of the keys; one that a
 * stub has twice gets a second slot, so that no value is lost. */
#include "core/reshape/pivot/stubs.h"

#include "core/base/limits.h"
#include "core/group/match.h"
#include "core/reshape/pivot/parts.h"
#include "core/table/concat.h"
#include "core/table/take.h"

#include <ctype.h>

typedef struct {
    const dy_stub_pivot *pivot;
    const dy_groups *stubs, *slots; /* of the stacked columns */
    int32_t *sources;               /* by stub, then by slot: a stacked column, or -1 */
    bool *kept;                     /* by slot, then by old row; NULL when all are */
    size_t count;                   /* rows of the result that are made */
    /* For each of those: its old row, its slot, and its place in the slots laid end to end. */
    int32_t *old_rows, *row_slots, *places;
    size_t height; /* of a slot there */
} stub_job;

/* For each row, how many earlier ones are the same. */
static const dy_column *number_repeats(dy_context *cx, const dy_table *table) {
    const dy_groups *groups = dy_group(cx, table, DY_GROUPS_FIRST_SEEN);
    int64_t *seen = groups ? dy_alloc_zero(cx, 2 * table->rows, sizeof *seen) : NULL;
    if (!seen)
        return NULL;
    int64_t *numbers = seen + table->rows;
    for (size_t row = 0; row < table->rows; row++)
        numbers[row] = seen[dy_get_integer(groups->ids, row)]++;
    return dy_column_of_integers(cx, DY_INTEGER, numbers, table->rows);
}

static bool find_slots(dy_context *cx, stub_job *job) {
    const dy_stub_pivot *pivot = job->pivot;
    dy_table *named = dy_table_copy(cx, pivot->keys), *numbered = dy_table_copy(cx, pivot->keys);
    if (!named || !numbered || !dy_table_add_unique(cx, named, "stub", pivot->stubs) ||
        !dy_table_add_unique(cx, numbered, "repeat", number_repeats(cx, named)))
        return false;
    job->slots = dy_group(cx, numbered, DY_GROUPS_FIRST_SEEN);
    job->stubs = dy_group_column(cx, pivot->stubs, DY_GROUPS_FIRST_SEEN);
    if (!job->slots || !job->stubs)
        return false;
    size_t cells = job->stubs->count * job->slots->count;
    job->sources = dy_alloc(cx, cells, sizeof *job->sources);
    if (!job->sources)
        return false;
    memset(job->sources, -1, cells * sizeof *job->sources);
    for (size_t v = 0; v < pivot->values->count; v++)
        job->sources[(size_t)dy_get_integer(job->stubs->ids, v) * job->slots->count +
                     (size_t)dy_get_integer(job->slots->ids, v)] = (int32_t)v;
    return true;
}

/* Counts the values that are present, and marks the rows that have one if others are to go. */
static bool count_rows(dy_context *cx, stub_job *job, dy_pivot_preview *preview) {
    const dy_table *values = job->pivot->values;
    size_t rows = values->rows, all = rows * job->slots->count, present = 0;
    job->count = job->pivot->remove_missing ? 0 : all;
    job->kept = job->pivot->remove_missing ? dy_alloc_zero(cx, all, sizeof *job->kept) : NULL;
    for (size_t v = 0; (preview || job->kept) && v < values->count && dy_proceed(cx); v++) {
        size_t first = (size_t)dy_get_integer(job->slots->ids, v) * rows;
        for (size_t start = 0; start < rows; start += DY_BLOCK) {
            uint8_t has[DY_BLOCK];
            size_t count = dy_block_size(start, rows);
            dy_read_presence(values->columns[v], start, count, has);
            for (size_t i = 0; i < count; i++)
                present += has[i];
            for (size_t i = 0; job->kept && i < count; i++) {
                job->count += has[i] > job->kept[first + start + i];
                job->kept[first + start + i] |= has[i];
            }
        }
    }
    if (preview) {
        preview->cells = job->count * job->stubs->count;
        preview->empty = preview->cells - present;
        preview->rows_removed = all - job->count;
        preview->most = job->count > 0;
    }
    return !dy_failed(cx);
}

static bool check_size(dy_context *cx, const stub_job *job, dy_pivot_preview *preview) {
    const dy_stub_pivot *pivot = job->pivot;
    size_t bytes = 3 * sizeof(int32_t) + pivot->keys->count + job->stubs->count * sizeof(double);
    for (size_t i = 0; i < pivot->ids->count; i++)
        bytes += dy_storage_size(pivot->ids->columns[i]->storage);
    return dy_pivot_fits(cx, job->count, pivot->ids->count + pivot->keys->count + job->stubs->count,
                         bytes, preview);
}

static bool list_rows(dy_context *cx, stub_job *job) {
    size_t rows = job->pivot->values->rows, slots = job->slots->count, at = 0;
    bool by_key = job->pivot->by_key;
    job->old_rows = dy_alloc(cx, job->count, sizeof *job->old_rows);
    job->row_slots = dy_alloc(cx, job->count, sizeof *job->row_slots);
    job->places = dy_alloc(cx, job->count, sizeof *job->places);
    if (!job->old_rows || !job->row_slots || !job->places)
        return false;
    for (size_t outer = 0; at < job->count; outer++) {
        if ((by_key || outer % DY_BLOCK == 0) && !dy_proceed(cx))
            return false;
        for (size_t inner = 0; inner < (by_key ? rows : slots) && at < job->count; inner++) {
            size_t row = by_key ? inner : outer, slot = by_key ? outer : inner;
            if (job->kept && !job->kept[slot * rows + row])
                continue;
            job->height = dy_max_size(job->height, row + 1);
            job->old_rows[at] = (int32_t)row;
            job->row_slots[at++] = (int32_t)slot;
        }
    }
    if (job->height * slots > DY_MAX_ROWS)
        return dy_fail(cx, "the pivot would stack %zu values in a column", job->height * slots);
    for (size_t i = 0; i < job->count; i++)
        job->places[i] = job->row_slots[i] * (int32_t)job->height + job->old_rows[i];
    return true;
}

/* "Income" for the label "Income (2018)" of a column whose key is 2018; NULL on failure. */
static const char *label_without_keys(dy_context *cx, const dy_stub_pivot *pivot, size_t v) {
    const char *label = pivot->values->columns[v]->label;
    for (size_t k = 0; label && k < pivot->keys->count; k++) {
        char buffer[DY_NUMBER_SIZE];
        dy_text key = dy_get_text(pivot->keys->columns[k], v, buffer);
        const char *at = key.size > 0 ? strstr(label, key.data) : NULL;
        if (!at || (at > label && isalnum((unsigned char)at[-1])) ||
            isalnum((unsigned char)at[key.size]))
            continue;
        const char *rest = at + key.size + strspn(at + key.size, at == label ? ":,- " : ")]");
        while (at > label && strchr(" ,:-([", at[-1]))
            at--;
        if (at - label > 3 && strncmp(at - 3, " in", 3) == 0)
            at -= 3;
        label = dy_format(cx, "%.*s%s", (int)(at - label), label, rest);
    }
    return label;
}

/* Labels that differ only by their keys, or that only some of the columns have, are the stub's. */
static bool label_stub(dy_context *cx, const stub_job *job, const int32_t *sources,
                       dy_column *column) {
    const char *shared = NULL;
    for (size_t slot = 0; !column->label && slot < job->slots->count; slot++) {
        if (sources[slot] < 0 || !job->pivot->values->columns[sources[slot]]->label)
            continue;
        const char *label = label_without_keys(cx, job->pivot, (size_t)sources[slot]);
        if (!label || (shared && strcmp(shared, label) != 0))
            return label != NULL;
        shared = label;
    }
    return !shared || dy_column_set_label(cx, column, shared);
}

/* The stub's first column that has a type, if all the others go with it. */
static const dy_column *find_model(dy_context *cx, const stub_job *job, const int32_t *sources) {
    const dy_table *values = job->pivot->values;
    size_t model = DY_NO_COLUMN;
    for (size_t slot = 0; slot < job->slots->count; slot++) {
        if (sources[slot] < 0)
            continue;
        size_t v = (size_t)sources[slot];
        if (model == DY_NO_COLUMN || dy_column_is_untyped(values->columns[model]))
            model = v;
        else if (!dy_columns_comparable(values->columns[model], values->columns[v]))
            return dy_fail_null(cx,
                                "`%s` (%s) and `%s` (%s) cannot go into one column: convert one "
                                "of them",
                                dy_table_name(values, model),
                                dy_type_name(values->columns[model]->type),
                                dy_table_name(values, v), dy_type_name(values->columns[v]->type));
    }
    return values->columns[model];
}

static const dy_column *make_stub(dy_context *cx, const stub_job *job, size_t stub) {
    dy_scope scope = dy_scope_open(cx);
    const dy_table *values = job->pivot->values;
    const int32_t *sources = job->sources + stub * job->slots->count;
    const dy_column *model = find_model(cx, job, sources);
    dy_table *parts = model ? dy_table_new(cx, job->height) : NULL;
    for (size_t slot = 0; parts && slot < job->slots->count; slot++) {
        size_t v = (size_t)sources[slot];
        const dy_column *part =
            sources[slot] < 0 ? dy_column_of_missing(cx, model, job->height) : values->columns[v];
        if (part && part->length > job->height)
            part = dy_column_slice(cx, part, 0, job->height);
        if (!dy_table_add_unique(cx, parts, sources[slot] < 0 ? "absent" : dy_table_name(values, v),
                                 part))
            return NULL;
    }
    dy_pivot stacking = {.data = parts,
                         .values = parts ? dy_selection_others(cx, NULL, parts->count) : NULL};
    dy_column *column = stacking.values
                            ? dy_column_take(cx, dy_stack_values(cx, &stacking, parts->columns),
                                             job->places, job->count)
                            : NULL;
    return column && label_stub(cx, job, sources, column) ? dy_scope_return(cx, scope, column)
                                                          : NULL;
}

static bool add_new(dy_context *cx, dy_table *result, const char *name, const dy_column *column) {
    if (dy_table_column(result, name))
        return dy_fail(cx, "the result would have two columns named `%s`: rename one", name);
    return dy_table_add(cx, result, name, column);
}

/* With a preview, it fills that in and makes only the first rows. */
static dy_table *run_pivot(dy_context *cx, const dy_stub_pivot *pivot, dy_pivot_preview *preview) {
    dy_scope scope = dy_scope_open(cx);
    stub_job job = {.pivot = pivot};
    if (!find_slots(cx, &job) || !count_rows(cx, &job, preview) || !check_size(cx, &job, preview))
        return NULL;
    if (preview)
        job.count = dy_min_size(job.count, DY_PIVOT_HEAD_ROWS);
    dy_table *result =
        list_rows(cx, &job) ? dy_table_take(cx, pivot->ids, job.old_rows, job.count) : NULL;
    if (result)
        dy_table_set_roles(result, (dy_roles){0});
    for (size_t k = 0; result && k < pivot->keys->count; k++)
        if (!add_new(cx, result, dy_table_name(pivot->keys, k),
                     dy_column_take(cx, job.slots->keys->columns[k], job.row_slots, job.count)))
            return NULL;
    for (size_t stub = 0; result && stub < job.stubs->count; stub++)
        if (!add_new(cx, result, dy_get_text(job.stubs->keys->columns[0], stub, NULL).data,
                     make_stub(cx, &job, stub)))
            return NULL;
    return dy_scope_return(cx, scope, result);
}

dy_table *dy_make_stub_pivot(dy_context *cx, const dy_stub_pivot *pivot) {
    return run_pivot(cx, pivot, NULL);
}

dy_pivot_preview *dy_preview_stub_pivot(dy_context *cx, const dy_stub_pivot *pivot) {
    dy_pivot_preview *preview = dy_pivot_preview_new(cx, pivot->ids->count);
    if (!preview)
        return NULL;
    preview->head = dy_retain(run_pivot(cx, pivot, preview));
    return preview->head ? preview : NULL;
}
