/* Wider and recast pivots. Unless its first or last values are simply scattered, each column is
 * reduced to one value for each cell, and these are spread over the new columns.
 * A recast stacks the grids of all values first. */
#include "core/reshape/pivot/grid.h"
#include "core/reshape/pivot/parts.h"
#include "core/stats/statistic.h"
#include "core/table/codebook.h"
#include "core/table/concat.h"
#include "core/table/names.h"
#include "core/table/take.h"

/* Whether a cell's value is one of its rows' by position, and so can be scattered. */
static bool picks_a_row(dy_cell_rule rule) {
    return rule == DY_CELL_LAST || rule == DY_CELL_FIRST;
}

static const dy_column *reduce(dy_context *cx, const dy_pivot *pivot, const dy_pivot_grid *grid,
                               const dy_groups *cells, const dy_column *column) {
    static const dy_statistic_kind kinds[] = {[DY_CELL_COUNT] = DY_STAT_NOBS,
                                              [DY_CELL_SUM] = DY_STAT_SUM,
                                              [DY_CELL_MEAN] = DY_STAT_MEAN,
                                              [DY_CELL_MIN] = DY_STAT_MIN,
                                              [DY_CELL_MAX] = DY_STAT_MAX};
    if (pivot->rule == DY_CELL_CUSTOM)
        return pivot->custom(pivot->custom_state, column, cells, grid->rows);
    /* Counting ids, which are never missing, counts rows. */
    bool counts_rows = pivot->rule == DY_CELL_COUNT && !pivot->remove_missing;
    dy_sample sample = {.column = counts_rows ? cells->ids : column, .groups = cells};
    dy_column *values =
        dy_compute_statistic(cx, &sample, (dy_statistic){.kind = kinds[pivot->rule], .fill = true});
    if (values && pivot->rule == DY_CELL_COUNT && !dy_column_set_label(cx, values, NULL))
        return NULL;
    return values;
}

/* The value of an empty cell, if it is not missing. As in collapse, `fill` is not for the built-in
 * statistics. Cells without keys include the empty ones, whose counts and sums are 0 already. */
static const dy_column *filler(dy_context *cx, const dy_pivot *pivot, const dy_groups *cells,
                               size_t v) {
    if (pivot->rule == DY_CELL_COUNT || pivot->rule == DY_CELL_SUM)
        return cells && cells->keys ? dy_column_of_integers(cx, DY_INTEGER, &(int64_t){0}, 1)
                                    : NULL;
    return pivot->fills && (picks_a_row(pivot->rule) || pivot->rule == DY_CELL_CUSTOM)
               ? pivot->fills[v]
               : NULL;
}

typedef struct {
    const dy_pivot *pivot;
    const dy_pivot_grid *grid;
    const dy_groups *cells; /* NULL when the values are not reduced, but scattered */
    size_t height, width;   /* of the grid */
    size_t layers;          /* grids that are stacked */

    size_t *starts;          /* each column's first cell, when they have keys */
    const dy_column *values; /* by layer, then by cell; and last the fill, if there is one */
    bool filled;
    dy_column **columns; /* retained */
} spread_job;

/* For each row of a column of one layer, its place among the values, or -1. */
static void find_cells(const spread_job *job, size_t column, size_t layer, int32_t *places) {
    size_t first = layer * job->cells->count;
    if (!job->starts) {
        size_t cell = column * job->height;
        for (size_t row = 0; row < job->height; row++, cell++)
            places[row] = (int32_t)(first + cell);
        return;
    }
    memset(places, 0xFF, job->height * sizeof *places);
    int32_t buffer[DY_BLOCK];
    for (size_t cell = job->starts[column], end = job->starts[column + 1]; cell < end;) {
        size_t count = dy_block_size(cell, end);
        const int32_t *rows = dy_read_ids(job->cells->keys->columns[1], cell, count, buffer);
        for (size_t i = 0; i < count; i++)
            places[rows[i]] = (int32_t)(first + cell++);
    }
}

static dy_column *spread_column(dy_context *cx, const spread_job *job, size_t column,
                                int32_t *places) {
    size_t rows = job->layers * job->height;
    for (size_t layer = 0; layer < job->layers; layer++)
        find_cells(job, column, layer, places + layer * job->height);
    for (size_t row = 0; job->filled && row < rows; row++)
        if (places[row] < 0 ||
            (job->pivot->remove_missing && dy_is_missing(job->values, (size_t)places[row])))
            places[row] = (int32_t)job->values->length - 1;
    return dy_column_take(cx, job->values, places, rows);
}

static bool spread_piece(dy_context *cx, void *data, dy_piece piece) {
    const spread_job *job = data;
    bool in_place = !job->starts && !job->filled && job->layers == 1;
    int32_t *places = dy_alloc(cx, in_place ? 0 : job->layers * job->height, sizeof *places);
    for (size_t column = piece.start; places && column < piece.end; column++) {
        job->columns[column] =
            dy_retain(in_place ? dy_column_slice(cx, job->values, column * job->height, job->height)
                               : spread_column(cx, job, column, places));
        if (!job->columns[column])
            return false;
    }
    return places != NULL;
}

/* Makes the new columns of one column of values, or of all that are stacked. */
static bool spread(dy_context *cx, spread_job job, const dy_column *values, const dy_column *fill) {
    job.values = values && !dy_failed(cx) ? dy_append_fill(cx, values, fill) : NULL;
    job.filled = job.values != values;
    if (!job.values)
        return false;
    if (!job.cells) {
        dy_scatter scatter = {.values = job.values,
                              .layers = job.layers,
                              .filled = job.filled,
                              .keep_first = job.pivot->rule == DY_CELL_FIRST,
                              .skip_missing = job.pivot->remove_missing};
        return dy_scatter_values(cx, job.grid, &scatter, job.columns);
    }
    size_t together = DY_PIECE / (job.layers * job.height + 1) + 1;
    bool ok = dy_parallel(cx, job.width, together, spread_piece, &job);
    for (size_t column = 0; column < job.width; column++) {
        ok = ok && dy_hold(cx, job.columns[column]);
        dy_release(job.columns[column]);
    }
    return ok;
}

static bool index_cells(dy_context *cx, spread_job *job) {
    const dy_groups *cells = job->cells;
    if (!cells || !cells->keys)
        return true;
    job->starts = dy_alloc(cx, job->width + 1, sizeof *job->starts);
    for (size_t column = 0, low = 0; job->starts && column <= job->width; column++) {
        for (size_t high = cells->count; low < high;) {
            size_t middle = low + (high - low) / 2;
            if (dy_get_integer(cells->keys->columns[0], middle) < (int64_t)column)
                low = middle + 1;
            else
                high = middle;
        }
        job->starts[column] = low;
    }
    return job->starts != NULL;
}

/* The new columns, by value and then by name; a recast has one set of them. */
static dy_column **make_columns(dy_context *cx, const dy_pivot *pivot, const dy_pivot_grid *grid,
                                const dy_groups *cells) {
    bool recast = pivot->kind == DY_PIVOT_RECAST;
    size_t count = grid->values->count;
    spread_job job = {.pivot = pivot,
                      .grid = grid,
                      .cells = cells,
                      .height = grid->ids->rows,
                      .width = grid->names->rows,
                      .layers = recast ? count : 1};
    dy_column **columns = dy_alloc_zero(cx, count / job.layers * job.width, sizeof *columns);
    const dy_column **reduced = dy_alloc(cx, count, sizeof *reduced);
    if (!columns || !reduced || !index_cells(cx, &job))
        return NULL;
    for (size_t v = 0; v < count; v++) {
        const dy_column *column = grid->values->columns[v];
        reduced[v] = cells ? reduce(cx, pivot, grid, cells, column) : column;
        job.columns = columns + (recast ? 0 : v * job.width);
        if (!reduced[v] || (!recast && !spread(cx, job, reduced[v], filler(cx, pivot, cells, v)))) {
            dy_prefix_error(cx, "column `%s`", dy_table_name(grid->values, v));
            return NULL;
        }
        if (!recast && cells)
            dy_drop(cx, reduced[v]);
    }
    if (!recast)
        return columns;
    return spread(cx, job, dy_stack_values(cx, pivot, reduced), filler(cx, pivot, cells, 0))
               ? columns
               : NULL;
}

static bool has_label(const dy_pivot_grid *grid, size_t name) {
    for (size_t i = 0; i < grid->labels->count; i++)
        if (!dy_is_missing(grid->labels->columns[i], name))
            return true;
    return false;
}

/* With several columns of values, `value` is the name of this one's, and names and labels tell both
 * the value and the name. Otherwise it is NULL. */
static bool label_column(dy_context *cx, const dy_pivot_grid *grid, const char *value, size_t name,
                         dy_column *column) {
    if (!grid->labels || !has_label(grid, name))
        return true;
    dy_buffer *text = dy_buffer_new(cx);
    if (!text || (value && column->label && !dy_buffer_printf(cx, text, "%s - ", column->label)))
        return false;
    return dy_append_row_name(cx, text, grid->labels, name, " - ") &&
           dy_column_set_label(cx, column, dy_buffer_text(text));
}

/* Which new column comes at some place among them. */
typedef struct {
    size_t set, name;
    const char *value; /* the name of its column of values, if there are several sets */
} heading;

static size_t count_sets(const dy_pivot *pivot, const dy_pivot_grid *grid) {
    return pivot->kind == DY_PIVOT_RECAST ? 1 : grid->values->count;
}

static heading heading_at(const dy_pivot *pivot, const dy_pivot_grid *grid, size_t place) {
    size_t sets = count_sets(pivot, grid), width = grid->names->rows;
    size_t set = pivot->columns_by_name ? place % sets : place / width;
    size_t name = pivot->columns_by_name ? place / sets : place % width;
    return (heading){set, name, sets > 1 ? dy_table_name(grid->values, set) : NULL};
}

static bool append_glued(dy_context *cx, dy_buffer *out, const dy_pivot_grid *grid, heading of,
                         const char *field) {
    if (strcmp(field, ".value") == 0)
        return dy_buffer_printf(cx, out, "%s", dy_table_name(grid->values, of.set));
    const dy_column *column = dy_table_column(grid->names, field);
    if (!column)
        return dy_fail(cx, "{%s} in the new names is neither {.value} nor a column of names",
                       field);
    const dy_table *one = dy_table_of(cx, field, column);
    return one && dy_append_row_name(cx, out, one, of.name, "");
}

static const char *glued_name(dy_context *cx, const char *glue, const dy_pivot_grid *grid,
                              heading of, dy_buffer *buffer) {
    for (const char *open; (open = strchr(glue, '{'));) {
        const char *close = strchr(open, '}');
        if (!close)
            return dy_fail_null(cx, "a { in the new names is not closed");
        const char *field = dy_copy_text(cx, open + 1, (size_t)(close - open - 1));
        if (!field || !dy_buffer_append(cx, buffer, glue, (size_t)(open - glue)) ||
            !append_glued(cx, buffer, grid, of, field))
            return NULL;
        glue = close + 1;
    }
    return dy_format(cx, "%s%s", buffer->size ? dy_buffer_text(buffer) : "", glue);
}

static const char *wanted_name(dy_context *cx, const dy_pivot *pivot, const dy_pivot_grid *grid,
                               heading of, dy_buffer *buffer) {
    buffer->size = 0;
    if (pivot->glue)
        return glued_name(cx, pivot->glue, grid, of, buffer);
    const char *separator = pivot->separator ? pivot->separator : "_";
    if ((pivot->prefix && !dy_buffer_printf(cx, buffer, "%s", pivot->prefix)) ||
        !dy_append_row_name(cx, buffer, grid->names, of.name, separator))
        return NULL;
    const char *text = buffer->size ? dy_buffer_text(buffer) : "";
    if (!of.value)
        return dy_copy_text(cx, text, buffer->size);
    return pivot->names_first ? dy_format(cx, "%s%s%s", text, separator, of.value)
                              : dy_format(cx, "%s%s%s", of.value, separator, text);
}

/* The names of the `leading` columns and then of `count` new ones, made distinct as when reading.
 */
static const dy_pool *name_columns(dy_context *cx, const dy_pivot *pivot, const dy_pivot_grid *grid,
                                   const dy_table *leading, size_t count) {
    dy_scope scope = dy_scope_open(cx);
    dy_text *wanted = dy_alloc(cx, leading->count + count, sizeof *wanted);
    dy_buffer *buffer = dy_buffer_new(cx);
    if (!wanted || !buffer)
        return NULL;
    for (size_t i = 0; i < leading->count + count; i++) {
        const char *name =
            i < leading->count
                ? dy_table_name(leading, i)
                : wanted_name(cx, pivot, grid, heading_at(pivot, grid, i - leading->count), buffer);
        if (!name)
            return NULL;
        wanted[i] = dy_text_of(name);
    }
    return dy_scope_return(cx, scope, dy_distinct_names(cx, wanted, leading->count + count));
}

static bool add_column(dy_context *cx, const dy_pivot_grid *grid, heading of, const dy_pool *names,
                       dy_column *column, dy_table *result) {
    dy_restore_codebook(column, dy_pool_text(names, result->count).data, grid->names, of.name);
    dy_scope scope = dy_scope_open(cx);
    bool ok = label_column(cx, grid, of.value, of.name, column) &&
              dy_table_add(cx, result, dy_pool_text(names, result->count).data, column);
    dy_scope_close(cx, scope);
    return ok && dy_proceed(cx);
}

static dy_table *start_result(dy_context *cx, const dy_pivot *pivot, const dy_pivot_grid *grid) {
    const dy_table *ids = grid->ids;
    if (pivot->kind == DY_PIVOT_WIDER)
        return dy_table_copy(cx, ids);
    size_t count = grid->values->count, *ends = dy_alloc(cx, count, sizeof *ends);
    dy_table *result = ends ? dy_table_new(cx, count * ids->rows) : NULL;
    if (!result)
        return NULL;
    for (size_t v = 0; v < count; v++)
        ends[v] = (v + 1) * ids->rows;
    for (size_t i = 0; i < ids->count; i++)
        if (!dy_table_add(cx, result, dy_table_name(ids, i),
                          dy_column_repeat(cx, ids->columns[i], 1, count)))
            return NULL;
    return dy_add_variable_columns(cx, pivot, ends, result) ? result : NULL;
}

static dy_table *assemble(dy_context *cx, const dy_pivot *pivot, const dy_pivot_grid *grid,
                          const dy_groups *cells) {
    size_t width = grid->names->rows, count = count_sets(pivot, grid) * width;
    dy_column **columns = make_columns(cx, pivot, grid, cells);
    dy_table *result = columns ? start_result(cx, pivot, grid) : NULL;
    const dy_pool *names = result ? name_columns(cx, pivot, grid, result, count) : NULL;
    for (size_t i = 0; names && i < count; i++) {
        heading of = heading_at(pivot, grid, i);
        if (!add_column(cx, grid, of, names, columns[of.set * width + of.name], result))
            return NULL;
    }
    return names ? result : NULL;
}

static bool check_size(dy_context *cx, const dy_pivot *pivot, const dy_pivot_grid *grid,
                       dy_pivot_preview *preview) {
    size_t count = grid->values->count, width = grid->names->rows, rows = grid->ids->rows;
    bool keeps_type =
        picks_a_row(pivot->rule) || pivot->rule == DY_CELL_MIN || pivot->rule == DY_CELL_MAX;
    size_t bytes =
        keeps_type ? dy_pivot_row_bytes(pivot->data, pivot->values) : count * sizeof(double);
    if (pivot->kind == DY_PIVOT_WIDER)
        return dy_pivot_fits(cx, rows, grid->ids->count + count * width, bytes * width, preview);
    return dy_pivot_fits(
        cx, rows * count, grid->ids->count + 1 + (pivot->label_name != NULL) + width,
        dy_pivot_row_bytes(pivot->data, pivot->ids) + (bytes / count) * width, preview);
}

/* In cells of the grid, which has one for every column of values. */
static bool count_cells(dy_context *cx, const dy_pivot_grid *grid, dy_pivot_preview *counts) {
    dy_scope scope = dy_scope_open(cx);
    const dy_groups *cells = dy_group_cells(cx, grid, false);
    const int32_t *sizes = cells ? dy_group_sizes(cx, cells) : NULL;
    if (!sizes)
        return false;
    size_t used = 0, crowded = 0;
    int32_t most = 0;
    for (size_t cell = 0; cell < cells->count; cell++) {
        used += sizes[cell] > 0;
        crowded += sizes[cell] > 1;
        most = sizes[cell] > most ? sizes[cell] : most;
    }
    counts->cells = grid->values->count * grid->ids->rows * grid->names->rows;
    counts->empty = counts->cells - grid->values->count * used;
    counts->crowded = grid->values->count * crowded;
    counts->most = (size_t)most;
    dy_scope_close(cx, scope);
    return true;
}

dy_table *dy_pivot_wider(dy_context *cx, const dy_pivot *pivot, dy_pivot_preview *preview) {
    dy_pivot_grid grid;
    dy_pivot_preview own = {0}, *counts = preview ? preview : &own;
    if (!dy_lay_out_grid(cx, pivot, &grid) || !check_size(cx, pivot, &grid, preview) ||
        ((preview || pivot->check_duplicates || pivot->refuse_duplicates) &&
         !count_cells(cx, &grid, counts)))
        return NULL;
    if (pivot->refuse_duplicates && counts->crowded > 0)
        return dy_fail_null(cx,
                            "the ids and names do not identify the rows, so up to %zu values would "
                            "share a cell: add an id, or give `values_fn`, such as mean",
                            counts->most);
    if (pivot->check_duplicates && counts->crowded > 0)
        dy_warn(cx,
                "duplicates detected: %zu rows have only %zu distinct combinations of ids and "
                "names, so `FUN` makes one value of up to %zu",
                grid.values->rows, (counts->cells - counts->empty) / grid.values->count,
                counts->most);
    counts->rows_removed = pivot->data->rows - grid.values->rows;
    if (preview && !dy_crop_grid(cx, DY_PIVOT_HEAD_ROWS, DY_PIVOT_HEAD_NAMES, &grid))
        return NULL;
    if (picks_a_row(pivot->rule))
        return assemble(cx, pivot, &grid, NULL);
    const dy_groups *cells = dy_group_cells(cx, &grid, pivot->rule == DY_CELL_CUSTOM);
    return cells ? assemble(cx, pivot, &grid, cells) : NULL;
}
