#include "core/summary/psmat.h"

#include "core/base/limits.h"
#include "core/group/locate.h"
#include "core/stats/lag.h"
#include "core/table/codebook.h"
#include "core/table/take.h"

typedef struct {
    dy_axis axis;
    const dy_table *keys; /* a row for each place on the axis */
} side;

struct dy_psmat_layout {
    const char *corner; /* the name of the column that names the rows */
    const dy_column *row_names, *column_names;
    const int32_t *grid; /* column by column */
};

static const dy_table *table_of(dy_context *cx, const char *name, const dy_column *column) {
    dy_table *table = column ? dy_table_new(cx, column->length) : NULL;
    return table && dy_table_add(cx, table, name, column) ? table : NULL;
}

static const dy_table *count_from_one(dy_context *cx, const char *name, size_t count) {
    dy_column *numbers = dy_column_new(cx, DY_INTEGER, DY_INT32, count);
    for (size_t i = 0; numbers && i < count; i++)
        ((int32_t *)numbers->data)[i] = (int32_t)i + 1;
    return table_of(cx, name, numbers);
}

static side unit_side(dy_context *cx, const dy_index *index) {
    if (!index->units)
        return (side){.axis.count = 1, .keys = count_from_one(cx, "unit", 1)};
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
        return count_from_one(cx, "period", count);
    if (!periods.keys)
        return table_of(cx, timeline->name, dy_timeline_all_times(cx, timeline));
    int64_t *buffer = dy_alloc(cx, count, sizeof *buffer);
    if (!buffer)
        return NULL;
    const int64_t *seen = dy_read_integers(periods.keys->columns[0], 0, count, buffer);
    return table_of(cx, timeline->name, dy_timeline_times(cx, timeline, seen, count));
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

static const dy_column *names_as_text(dy_context *cx, const dy_table *keys) {
    return dy_group_names(cx, &(dy_groups){.count = keys->rows, .keys = keys});
}

const dy_psmat_layout *dy_psmat_arrange(dy_context *cx, const dy_index *index,
                                        dy_psmat_options options) {
    dy_psmat_layout *layout = dy_alloc(cx, 1, sizeof *layout);
    side units = unit_side(cx, index), periods = {0};
    if (!layout || !units.keys || !find_period_axis(cx, index, options.every_period, &periods) ||
        !admit(cx, units.axis.count, periods.axis.count, options))
        return NULL;
    periods.keys = name_periods(cx, index->timeline, periods);
    if (!periods.keys)
        return NULL;
    side rows = options.transpose ? periods : units, columns = options.transpose ? units : periods;
    bool plain = rows.keys->count == 1 && !dy_has_value_labels(rows.keys->columns[0]);
    layout->corner = dy_joint_name(cx, rows.keys);
    layout->row_names = plain ? rows.keys->columns[0] : names_as_text(cx, rows.keys);
    layout->column_names = names_as_text(cx, columns.keys);
    layout->grid = dy_failed(cx) ? NULL : dy_place_rows(cx, index, columns.axis, rows.axis);
    return layout->grid ? layout : NULL;
}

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

dy_table *dy_psmat(dy_context *cx, const dy_psmat_layout *layout, const dy_column *column,
                   const dy_column *fill) {
    size_t rows = layout->row_names->length, count = layout->column_names->length;
    gather_job job = {.layout = layout, .values = dy_append_fill(cx, column, fill)};
    job.fill_row = job.values == column ? -1 : (int32_t)column->length;
    job.columns = dy_alloc_zero(cx, count, sizeof *job.columns);
    dy_table *matrix = dy_table_new(cx, rows);
    if (!job.values || !job.columns || !matrix)
        return NULL;
    bool made = dy_table_add(cx, matrix, layout->corner, layout->row_names) &&
                dy_parallel(cx, count, 1 + DY_PIECE / (rows + 1), gather_columns, &job);
    for (size_t at = 0; at < count; at++) {
        const char *name = dy_get_text(layout->column_names, at, NULL).data;
        made = made && dy_table_add_unique(cx, matrix, name ? name : "NA", job.columns[at]);
        dy_release(job.columns[at]);
    }
    return made ? matrix : NULL;
}
