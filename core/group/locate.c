#include "core/group/locate.h"

/* A panel that fills enough of its units by periods is looked up in a grid of them. A sparser one
 * is sorted and searched. A plain series without a time needs neither. */
struct dy_locator {
    size_t rows;
    dy_axis units, periods;
    const int32_t *grid;
    const int32_t *order, *places; /* the sorted rows, and each row's place among them */
    const int32_t *unit_starts;    /* in `order`, with one more for the end */
    const int64_t *sorted_periods;
};

enum { CELLS_PER_ROW = 4, SMALL_GRID = 1 << 14, ROWS_NAMED = 5 };

/* Repeats */

static bool append_key(dy_context *cx, dy_buffer *out, const char *before, const dy_column *key,
                       size_t row) {
    char buffer[DY_NUMBER_SIZE];
    dy_text text = dy_get_text(key, row, buffer);
    if (!text.data)
        text = dy_text_of("NA");
    return dy_buffer_printf(cx, out, "%s%.*s", before, (int)dy_utf8_prefix(text, 80), text.data);
}

/* Always fails. `rows` ascend and have the same unit and period. */
static bool report_repeat(dy_context *cx, const dy_index *index, const int32_t *rows,
                          size_t count) {
    int64_t period = dy_get_integer(index->periods, (size_t)rows[0]);
    const dy_column *time = dy_timeline_times(cx, index->timeline, &period, 1);
    dy_buffer *text = dy_buffer_new(cx);
    if (!time || !text)
        return false;
    if (index->units) {
        const dy_table *keys = index->units->keys;
        size_t unit = (size_t)dy_get_integer(index->units->ids, (size_t)rows[0]);
        for (size_t i = 0; i < keys->count; i++)
            append_key(cx, text, i ? "." : " within a unit: ", keys->columns[i], unit);
    }
    append_key(cx, text, index->units ? " has " : ": the series has ", time, 0);
    for (size_t i = 0; i < dy_min_size(count, ROWS_NAMED); i++) {
        const char *before = i + 1 == count ? " and " : ", ";
        dy_buffer_printf(cx, text, "%s%d", i ? before : " in rows ", rows[i] + 1);
    }
    if (count > ROWS_NAMED)
        dy_buffer_printf(cx, text, " and %zu more", count - ROWS_NAMED);
    return dy_fail(cx, "the time `%s` repeats%s", index->timeline->name, dy_buffer_text(text));
}

/* Reports the repeat that starts in the earliest row, if there is one. */
static bool check_sorted(dy_context *cx, const dy_index *index, const dy_locator *locator) {
    size_t best = 0, best_count = 0;
    for (size_t unit = 0; unit < locator->units.count; unit++) {
        size_t end = (size_t)locator->unit_starts[unit + 1];
        for (size_t at = (size_t)locator->unit_starts[unit], next; at < end; at = next) {
            next = at + 1;
            while (next < end && locator->sorted_periods[next] == locator->sorted_periods[at])
                next++;
            if (next - at > 1 && (!best_count || locator->order[at] < locator->order[best])) {
                best = at;
                best_count = next - at;
            }
        }
    }
    return !best_count || report_repeat(cx, index, locator->order + best, best_count);
}

/* The sorted form */

typedef struct {
    const dy_column *periods;
    const int32_t *order;
    int32_t *places;
    int64_t *sorted_periods;
} sort_job;

static bool follow_order(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    sort_job *job = data;
    for (size_t at = piece.start; at < piece.end; at++) {
        job->places[job->order[at]] = (int32_t)at;
        job->sorted_periods[at] = dy_get_integer(job->periods, (size_t)job->order[at]);
    }
    return true;
}

static int32_t *find_unit_starts(dy_context *cx, const dy_index *index) {
    size_t count = dy_index_unit_count(index);
    int32_t all = (int32_t)dy_index_rows(index);
    const int32_t *sizes = index->units ? dy_group_sizes(cx, index->units) : &all;
    int32_t *starts = sizes ? dy_alloc(cx, count + 1, sizeof *starts) : NULL;
    if (!starts)
        return NULL;
    starts[0] = 0;
    for (size_t unit = 0; unit < count; unit++)
        starts[unit + 1] = starts[unit] + sizes[unit];
    return starts;
}

static bool sort_rows(dy_context *cx, const dy_index *index, dy_locator *locator) {
    sort_job job = {.periods = locator->periods.values};
    job.order = dy_index_order(cx, index, job.periods);
    job.places = dy_alloc(cx, locator->rows, sizeof *job.places);
    job.sorted_periods = dy_alloc(cx, locator->rows, sizeof *job.sorted_periods);
    locator->unit_starts = find_unit_starts(cx, index);
    locator->order = job.order;
    locator->places = job.places;
    locator->sorted_periods = job.sorted_periods;
    return !dy_failed(cx) && dy_parallel(cx, locator->rows, DY_PIECE, follow_order, &job) &&
           check_sorted(cx, index, locator);
}

/* Periods are distinct, so the one wanted is at most `lag` places away. */
static int32_t search_unit(const dy_locator *locator, int32_t unit, size_t row, int64_t lag) {
    int64_t place = locator->places[row], wanted;
    if (__builtin_sub_overflow(locator->sorted_periods[place], lag, &wanted))
        return -1;
    int64_t low = lag > 0 ? place - lag : place, high = lag > 0 ? place : place - lag;
    if (low < locator->unit_starts[unit])
        low = locator->unit_starts[unit];
    if (high >= locator->unit_starts[unit + 1])
        high = locator->unit_starts[unit + 1] - 1;
    while (low < high) {
        int64_t middle = low + (high - low) / 2;
        if (locator->sorted_periods[middle] < wanted)
            low = middle + 1;
        else
            high = middle;
    }
    return locator->sorted_periods[low] == wanted ? locator->order[low] : -1;
}

/* The grid */

const int64_t *dy_read_axis(dy_axis axis, size_t start, size_t count, int64_t *buffer) {
    if (axis.values)
        return dy_read_integers(axis.values, start, count, buffer);
    return memset(buffer, 0, count * sizeof *buffer);
}

typedef struct {
    dy_axis outer, inner;
    int32_t *grid;
    atomic_size_t filled;
} grid_job;

static bool clear_cells(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    grid_job *job = data;
    memset(job->grid + piece.start, -1, (piece.end - piece.start) * sizeof *job->grid);
    return true;
}

/* Rows that repeat race for their cell, harmlessly: the count of filled cells then falls short. */
static bool fill_cells(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    enum { AHEAD = 24 };
    const grid_job *job = data;
    int64_t outer_buffer[DY_BLOCK], inner_buffer[DY_BLOCK];
    int32_t *cells[DY_BLOCK];
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, piece.end);
        const int64_t *outer = dy_read_axis(job->outer, start, count, outer_buffer);
        const int64_t *inner = dy_read_axis(job->inner, start, count, inner_buffer);
        for (size_t i = 0; i < count; i++)
            cells[i] = job->grid + (size_t)(outer[i] - job->outer.first) * job->inner.count +
                       (size_t)(inner[i] - job->inner.first);
        for (size_t i = 0; i < count; i++) {
            if (i + AHEAD < count)
                __builtin_prefetch(cells[i + AHEAD], 1);
            __atomic_store_n(cells[i], (int32_t)(start + i), __ATOMIC_RELAXED);
        }
    }
    return true;
}

static bool count_filled(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    grid_job *job = data;
    uint32_t filled = 0;
    for (size_t cell = piece.start; cell < piece.end; cell++)
        filled += job->grid[cell] >= 0;
    atomic_fetch_add(&job->filled, filled);
    return true;
}

static dy_axis unit_axis(const dy_index *index) {
    return (dy_axis){.values = index->units ? index->units->ids : NULL,
                     .count = dy_index_unit_count(index)};
}

int32_t *dy_place_rows(dy_context *cx, const dy_index *index, dy_axis outer, dy_axis inner) {
    size_t rows = dy_index_rows(index), cells = outer.count * inner.count;
    grid_job job = {.outer = outer, .inner = inner, .grid = dy_alloc(cx, cells, sizeof(int32_t))};
    if (!job.grid || !dy_parallel(cx, cells, 4 * (size_t)DY_PIECE, clear_cells, &job) ||
        !dy_parallel(cx, rows, DY_PIECE, fill_cells, &job) ||
        !dy_parallel(cx, cells, 4 * (size_t)DY_PIECE, count_filled, &job))
        return NULL;
    if (atomic_load(&job.filled) == rows)
        return job.grid;
    dy_drop(cx, job.grid);
    dy_locator sorted = {.rows = rows, .units = unit_axis(index), .periods.values = index->periods};
    sort_rows(cx, index, &sorted); /* which finds the repeat and reports it */
    return NULL;
}

static void look_in_grid(const dy_locator *locator, int64_t lag, size_t start, size_t count,
                         int32_t *sources) {
    enum { AHEAD = 24 };
    static const int32_t absent = -1;
    int64_t unit_buffer[DY_BLOCK], period_buffer[DY_BLOCK];
    const int32_t *cells[DY_BLOCK];
    const int64_t *units = dy_read_axis(locator->units, start, count, unit_buffer);
    const int64_t *periods = dy_read_axis(locator->periods, start, count, period_buffer);
    size_t span = locator->periods.count;
    for (size_t i = 0; i < count; i++) {
        size_t period = (size_t)(periods[i] - locator->periods.first - lag);
        cells[i] = period < span ? locator->grid + (size_t)units[i] * span + period : &absent;
    }
    for (size_t i = 0; i < count; i++) {
        if (i + AHEAD < count)
            __builtin_prefetch(cells[i + AHEAD]);
        sources[i] = *cells[i];
    }
}

const dy_locator *dy_locator_new(dy_context *cx, const dy_index *index) {
    dy_locator *locator = dy_alloc_zero(cx, 1, sizeof *locator);
    if (!locator)
        return NULL;
    locator->rows = dy_index_rows(index);
    if ((!index->units && !index->periods) || locator->rows == 0)
        return locator;
    const dy_column *periods = dy_index_periods_or_places(cx, index);
    dy_integer_range range;
    if (!periods || !dy_find_integer_range(cx, periods, &range))
        return NULL;
    if (range.missing)
        return dy_fail_null(cx, "the time `%s` is missing in some rows: every row needs a period",
                            index->timeline->name);
    locator->units = unit_axis(index);
    locator->periods = (dy_axis){periods, range.low, (size_t)range.high - (size_t)range.low + 1};
    if ((double)locator->units.count * (double)locator->periods.count >
        (double)locator->rows * CELLS_PER_ROW + SMALL_GRID)
        return sort_rows(cx, index, locator) ? locator : NULL;
    locator->grid = dy_place_rows(cx, index, locator->units, locator->periods);
    return locator->grid ? locator : NULL;
}

bool dy_refuse_repeats(dy_context *cx, const dy_index *index) {
    dy_scope scope = dy_scope_open(cx);
    bool distinct = !index->periods || dy_locator_new(cx, index);
    dy_scope_close(cx, scope);
    return distinct;
}

void dy_locate_lagged(const dy_locator *locator, int64_t lag, size_t start, size_t count,
                      int32_t *sources) {
    if (locator->grid) {
        look_in_grid(locator, lag, start, count, sources);
    } else if (locator->order) {
        int64_t buffer[DY_BLOCK];
        const int64_t *units = dy_read_axis(locator->units, start, count, buffer);
        for (size_t i = 0; i < count; i++)
            sources[i] = search_unit(locator, (int32_t)units[i], start + i, lag);
    } else {
        for (size_t i = 0; i < count; i++) {
            size_t source = start + i - (size_t)lag;
            sources[i] = source < locator->rows ? (int32_t)source : -1;
        }
    }
}
