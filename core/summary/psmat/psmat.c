#include "core/summary/psmat/psmat.h"

#include "core/base/headroom.h"
#include "core/base/limits.h"
#include "core/group/locate.h"
#include "core/table/codebook.h"
#include "core/table/concat.h"
#include "core/table/names.h"
#include "core/table/take.h"

#include <math.h>

typedef struct {
    dy_axis axis;
    const dy_table *keys; /* a row for each place on the axis */
} side;

struct dy_psmat_layout {
    const char *corner; /* the name of the column that names the rows */
    const dy_table *row_keys;
    const dy_column *row_names;
    const dy_pool *column_names;
    const dy_index *index;
    bool transposed;
    dy_axis rows, columns;
    const int32_t *grid; /* of rows, column by column; NULL until it is needed */
};

static side unit_side(dy_context *cx, const dy_index *index) {
    if (!index->units)
        return (side){.axis.count = 1, .keys = dy_table_of(cx, "unit", dy_column_counting(cx, 1))};
    return (side){{.values = index->units->ids, .count = index->units->count}, index->units->keys};
}

/* The keys are left for later, as a sparse timeline may have too many periods to list. */
static bool find_period_axis(dy_context *cx, const dy_index *index, bool every_period,
                             side *periods) {
    const dy_column *values = dy_index_periods_or_places(cx, index);
    dy_integer_range range;
    if (!values || !dy_find_integer_range(cx, values, &range))
        return false;
    if (range.missing)
        return dy_refuse_repeats(cx, index); /* which refuses a missing period too */
    if (!index->timeline) {
        periods->axis = (dy_axis){values, 0, values->length ? (size_t)range.high + 1 : 0};
    } else if (every_period) {
        periods->axis =
            (dy_axis){values, index->timeline->first, dy_timeline_length(index->timeline)};
    } else {
        const dy_groups *seen = dy_group_column(cx, values, DY_GROUPS_SORTED);
        if (!seen)
            return false;
        *periods = (side){{seen->ids, 0, seen->count}, seen->keys};
    }
    return true;
}

static const dy_table *name_periods(dy_context *cx, const dy_timeline *timeline, side periods) {
    size_t count = periods.axis.count;
    if (!timeline)
        return dy_table_of(cx, "period", dy_column_counting(cx, count));
    if (!periods.keys)
        return dy_table_of(cx, timeline->name, dy_timeline_all_times(cx, timeline));
    int64_t *buffer = dy_alloc(cx, count, sizeof *buffer);
    if (!buffer)
        return NULL;
    const int64_t *seen = dy_read_integers(periods.keys->columns[0], 0, count, buffer);
    return dy_table_of(cx, timeline->name, dy_timeline_times(cx, timeline, seen, count));
}

static bool admit(dy_context *cx, size_t units, size_t periods, dy_psmat_options options) {
    const char *what = dy_format(cx, "a matrix of %zu units by %zu periods", units, periods);
    if (!what)
        return false;
    double cell_bytes = (double)(sizeof(int32_t) + options.variables * sizeof(double));
    if (!dy_memory_admits(cx, (double)units * (double)periods * cell_bytes, what))
        return false;
    if ((options.transpose ? units : periods) >= DY_MAX_COLUMNS)
        return dy_fail(cx, "%s would pass the limit of %zu columns", what, DY_MAX_COLUMNS);
    if (periods > DY_MAX_ROWS)
        return dy_fail(cx, "%s would pass the limit of %zu rows", what, DY_MAX_ROWS);
    return true;
}

const dy_pool *dy_psmat_names(dy_context *cx, const dy_table *keys) {
    const dy_column *names = dy_row_names(cx, keys);
    if (!names || names->pool->count == names->length)
        return names ? names->pool : NULL;
    dy_text *wanted = dy_alloc(cx, names->length, sizeof *wanted);
    if (!wanted)
        return NULL;
    for (size_t row = 0; row < names->length; row++)
        wanted[row] = dy_get_text(names, row, NULL);
    return dy_distinct_names(cx, wanted, names->length);
}

/* Whether a missing key, which is called NA, may stand beside one that really is. */
static bool has_two_called_na(const dy_column *key) {
    if (!dy_type_is_coded(key->type) || dy_pool_find(key->pool, dy_text_of("NA")) < 0)
        return false;
    for (size_t row = 0; row < key->length; row++)
        if (dy_is_missing(key, row))
            return true;
    return false;
}

/* A single key keeps its type if its values are their own names. */
static const dy_column *name_rows(dy_context *cx, const dy_table *keys) {
    if (keys->count == 1 && !dy_has_value_labels(keys->columns[0]) &&
        !has_two_called_na(keys->columns[0]))
        return keys->columns[0];
    const dy_pool *names = dy_psmat_names(cx, keys);
    return names ? dy_column_of_pool(cx, DY_TEXT, names) : NULL;
}

dy_psmat_layout *dy_psmat_arrange(dy_context *cx, const dy_index *index, dy_psmat_options options) {
    dy_psmat_layout *layout = dy_alloc_zero(cx, 1, sizeof *layout);
    side units = unit_side(cx, index), periods = {0};
    if (!layout || !units.keys || !find_period_axis(cx, index, options.every_period, &periods) ||
        !admit(cx, units.axis.count, periods.axis.count, options))
        return NULL;
    periods.keys = name_periods(cx, index->timeline, periods);
    if (!periods.keys)
        return NULL;
    side rows = options.transpose ? periods : units, columns = options.transpose ? units : periods;
    layout->corner = dy_joint_name(cx, rows.keys);
    layout->row_keys = rows.keys;
    layout->row_names = name_rows(cx, rows.keys);
    layout->column_names = dy_psmat_names(cx, columns.keys);
    layout->index = index;
    layout->rows = rows.axis;
    layout->columns = columns.axis;
    layout->transposed = options.transpose;
    return dy_failed(cx) ? NULL : layout;
}

static size_t columns_per_piece(const dy_psmat_layout *layout) {
    return 1 + DY_PIECE / (layout->rows.count + 1);
}

/* The general way: find each cell's row, then take those rows. */

typedef struct {
    const dy_psmat_layout *layout;
    const dy_column *values;
    int32_t fill_row;          /* -1 when there is none */
    const dy_column **columns; /* retained by the pieces */
} gather_job;

static bool gather_columns(dy_context *cx, void *data, dy_piece piece) {
    const gather_job *job = data;
    size_t rows = job->layout->row_names->length;
    int32_t *filled = dy_alloc(cx, job->fill_row < 0 ? 0 : rows, sizeof *filled);
    for (size_t at = piece.start; filled && at < piece.end; at++) {
        const int32_t *cells = job->layout->grid + at * rows;
        if (job->fill_row >= 0) {
            for (size_t i = 0; i < rows; i++)
                filled[i] = cells[i] < 0 ? job->fill_row : cells[i];
            cells = filled;
        }
        job->columns[at] = dy_retain(dy_column_take(cx, job->values, cells, rows));
        if (!job->columns[at])
            return false;
    }
    return filled != NULL;
}

static bool gather(dy_context *cx, dy_psmat_layout *layout, const dy_column *column,
                   const dy_column *fill, const dy_column **columns) {
    if (!layout->grid)
        layout->grid = dy_place_rows(cx, layout->index, layout->columns, layout->rows);
    gather_job job = {
        .layout = layout, .values = dy_append_fill(cx, column, fill), .columns = columns};
    job.fill_row = job.values == column ? -1 : (int32_t)column->length;
    return layout->grid && job.values &&
           dy_parallel(cx, layout->columns.count, columns_per_piece(layout), gather_columns, &job);
}

/* The fast way for plain doubles: write each straight into its cell, one random access a row. */

static const uint64_t vacant = UINT64_MAX; /* a NaN that no arithmetic makes */

typedef struct {
    const dy_psmat_layout *layout;
    const dy_column *values;
    const dy_column **columns; /* retained by the pieces */
    uint64_t **cells;          /* their data */
    uint64_t fill;
    atomic_size_t filled;
} scatter_job;

static bool make_vacant_columns(dy_context *cx, void *data, dy_piece piece) {
    const scatter_job *job = data;
    for (size_t at = piece.start; at < piece.end; at++) {
        dy_column *column = dy_column_like(cx, job->values, job->layout->rows.count);
        if (!column)
            return false;
        job->columns[at] = dy_retain(column);
        job->cells[at] = memset(column->data, UINT8_MAX, column->length * sizeof vacant);
    }
    return true;
}

static bool scatter_rows(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    enum { AHEAD = 24 };
    const scatter_job *job = data;
    dy_axis down = job->layout->rows, across = job->layout->columns;
    int64_t row_buffer[DY_BLOCK], column_buffer[DY_BLOCK];
    uint64_t *cells[DY_BLOCK], bits[DY_BLOCK];
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, piece.end);
        const int64_t *rows = dy_read_axis(down, start, count, row_buffer);
        const int64_t *columns = dy_read_axis(across, start, count, column_buffer);
        memcpy(bits, (const double *)job->values->data + start, count * sizeof *bits);
        for (size_t i = 0; i < count; i++)
            cells[i] = job->cells[columns[i] - across.first] + (rows[i] - down.first);
        for (size_t i = 0; i < count; i++) {
            if (i + AHEAD < count)
                __builtin_prefetch(cells[i + AHEAD], 1);
            __atomic_store_n(cells[i], bits[i], __ATOMIC_RELAXED); /* repeats race for a cell */
        }
    }
    return true;
}

static bool fill_vacancies(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    scatter_job *job = data;
    size_t rows = job->layout->rows.count, filled = 0;
    uint64_t fill = job->fill;
    for (size_t at = piece.start; at < piece.end; at++) {
        uint64_t *cells = job->cells[at];
        for (size_t i = 0; i < rows; i++) {
            uint64_t empty = -(uint64_t)(cells[i] == vacant); /* a mask, as gaps defy prediction */
            filled += empty == 0;
            cells[i] ^= empty & (vacant ^ fill);
        }
    }
    atomic_fetch_add(&job->filled, filled);
    return true;
}

static bool suits_scatter(const dy_column *column, const dy_column *fill) {
    return column->type == DY_DOUBLE && !column->reasons &&
           (!fill || dy_type_is_numeric(fill->type) || fill->type == DY_LOGICAL);
}

/* False without an error when cells fall short of rows: the general way then says why. */
static bool scatter(dy_context *cx, const dy_psmat_layout *layout, const dy_column *column,
                    double fill, const dy_column **columns) {
    size_t count = layout->columns.count, piece = columns_per_piece(layout);
    scatter_job job = {.layout = layout,
                       .values = column,
                       .columns = columns,
                       .cells = dy_alloc(cx, count, sizeof *job.cells)};
    memcpy(&job.fill, &fill, sizeof fill);
    bool made = job.cells && dy_parallel(cx, count, piece, make_vacant_columns, &job) &&
                dy_parallel(cx, column->length, DY_PIECE, scatter_rows, &job) &&
                dy_parallel(cx, count, piece, fill_vacancies, &job) &&
                atomic_load(&job.filled) == column->length;
    for (size_t at = 0; !made && at < count; at++) {
        dy_release(columns[at]);
        columns[at] = NULL;
    }
    return made;
}

static void destroy_detail(void *object) {
    dy_psmat_detail *detail = object;
    dy_release(detail->keys);
    dy_release(detail->column);
    dy_release(detail->index);
}

const dy_value *dy_psmat(dy_context *cx, dy_psmat_layout *layout, const dy_column *column,
                         const dy_column *fill) {
    size_t count = layout->columns.count;
    const dy_column **columns = dy_alloc_zero(cx, count, sizeof *columns);
    dy_table *matrix = dy_table_new(cx, layout->rows.count);
    if (!columns || !matrix || !dy_table_add(cx, matrix, layout->corner, layout->row_names))
        return NULL;
    bool made = false;
    if (suits_scatter(column, fill))
        made = scatter(cx, layout, column, fill ? dy_get_double(fill, 0) : (double)NAN, columns);
    if (!made && !dy_failed(cx))
        made = gather(cx, layout, column, fill, columns);
    for (size_t at = 0; at < count; at++) {
        const char *name = dy_pool_text(layout->column_names, at).data;
        made = made && dy_table_add_unique(cx, matrix, name, columns[at]);
        dy_release(columns[at]);
    }
    dy_psmat_detail *detail = made ? dy_object(cx, sizeof *detail, destroy_detail) : NULL;
    if (!detail)
        return NULL;
    detail->keys = dy_retain(layout->row_keys);
    if (!fill && !layout->transposed) {
        detail->column = dy_retain(column);
        detail->index = dy_retain(layout->index);
    }
    return dy_value_of_result(cx, matrix, &dy_psmat_result, detail);
}
