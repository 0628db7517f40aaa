#include "core/model/effects/cells.h"

#include "core/stats/arrays.h"
#include "core/table/take.h"

enum { MOST_RUNS = 32, ROWS_TO_A_LEVEL = 8 };

typedef struct {
    dy_effect_cells *cells;
    dy_group_members members;
    const dy_column *weights;
    dy_cell_run all; /* room for a cell for each row, which the runs share out */
} gathering;

/* Copies what those rows have into a cell each. */
static bool fill_cells(dy_context *cx, const gathering *job, const int32_t *rows, size_t count,
                       dy_cell_run *run) {
    const dy_effect_cells *cells = job->cells;
    double buffer[DY_BLOCK];
    for (size_t field = 0; field <= 2 * cells->count; field++) {
        size_t e = field / 2;
        bool weight = e == cells->count, slope = field % 2 == 1;
        if (slope && !run->slopes)
            continue;
        const dy_column *source = weight  ? job->weights
                                  : slope ? cells->others[e].slope
                                          : cells->others[e].groups->ids;
        dy_column *block = source ? dy_column_like(cx, source, DY_BLOCK) : NULL;
        if (source && !block)
            return false;
        for (size_t at = 0; at < count; at += DY_BLOCK) {
            size_t size = dy_block_size(at, count);
            if (source)
                dy_gather(source, rows + at, size, block, 0);
            const double *values = source ? dy_read_doubles(block, 0, size, buffer) : NULL;
            for (size_t i = 0; i < size; i++) {
                double value = values ? values[i] : 1;
                if (weight)
                    run->weights[at + i] = value;
                else if (slope)
                    run->slopes[(at + i) * cells->count + e] = value;
                else
                    run->levels[(at + i) * cells->count + e] =
                        (int32_t)cells->offsets[e] + (int32_t)value;
            }
        }
    }
    return true;
}

static bool same_levels(const int32_t *a, const int32_t *b, size_t count) {
    for (size_t e = 0; e < count; e++)
        if (a[e] != b[e])
            return false;
    return true;
}

/* Adds the group whose rows stand in the cells from `start` to `end`, and joins those that are
 * alike. `latest` has the last cell that was made for each level of the first other effect. */
static void add_group(dy_cell_run *run, size_t count, size_t start, size_t end, int32_t *latest) {
    size_t first = run->cells, next = first;
    for (size_t row = start; row < end; row++) {
        const int32_t *levels = run->levels + row * count;
        size_t known = (size_t)latest[levels[0]];
        if (run->weights[row] == 0)
            continue;
        if (known - first < next - first && !run->slopes &&
            same_levels(run->levels + known * count, levels, count)) {
            run->weights[known] += run->weights[row];
            continue;
        }
        latest[levels[0]] = (int32_t)next;
        run->weights[next] = run->weights[row];
        for (size_t e = 0; e < count; e++)
            run->levels[next * count + e] = levels[e];
        for (size_t e = 0; run->slopes && e < count; e++)
            run->slopes[next * count + e] = run->slopes[row * count + e];
        next++;
    }
    if (next - first > 1) {
        run->sizes[run->groups++] = (int32_t)(next - first);
        run->cells = next;
    }
}

static bool gather_piece(dy_context *cx, void *data, dy_piece piece) {
    const gathering *job = data;
    const int32_t *starts = job->members.starts;
    size_t count = job->cells->count, base = (size_t)starts[piece.start];
    dy_cell_run run = {.sizes = job->all.sizes + piece.start,
                       .levels = job->all.levels + base * count,
                       .weights = job->all.weights + base,
                       .slopes = job->all.slopes ? job->all.slopes + base * count : NULL};
    int32_t *latest = dy_alloc_zero(cx, job->cells->offsets[1], sizeof *latest);
    if (!latest ||
        !fill_cells(cx, job, job->members.rows + base, (size_t)starts[piece.end] - base, &run))
        return false;
    for (size_t g = piece.start; g < piece.end; g++)
        add_group(&run, count, (size_t)starts[g] - base, (size_t)starts[g + 1] - base, latest);
    job->cells->runs[piece.index] = run;
    return true;
}

bool dy_find_movers(dy_context *cx, const dy_groups *first, const dy_column *weights,
                    dy_effect_cells *cells) {
    size_t rows = first->rows, levels = cells->offsets[cells->count];
    size_t wanted = rows / dy_max_size(DY_PIECE, ROWS_TO_A_LEVEL * levels) + 1;
    size_t piece = first->count / dy_min_size(wanted, MOST_RUNS) + 1;
    bool sloped = false;
    for (size_t e = 0; e < cells->count; e++)
        sloped = sloped || cells->others[e].slope;
    cells->run_count = dy_piece_count(first->count, piece);
    cells->runs = dy_alloc_zero(cx, cells->run_count, sizeof *cells->runs);
    cells->sums = dy_alloc(cx, cells->run_count * levels, sizeof *cells->sums);
    gathering job = {
        .cells = cells,
        .weights = weights,
        .all = {.sizes = dy_alloc(cx, first->count, sizeof(int32_t)),
                .levels = dy_alloc(cx, rows * cells->count, sizeof(int32_t)),
                .weights = dy_alloc(cx, rows, sizeof(double)),
                .slopes = sloped ? dy_alloc(cx, rows * cells->count, sizeof(double)) : NULL}};
    dy_scope scope = dy_scope_open(cx);
    bool ok = !dy_failed(cx) && dy_list_members(cx, first, &job.members) &&
              dy_parallel(cx, first->count, piece, gather_piece, &job);
    dy_scope_close(cx, scope);
    return ok;
}

static inline double cell_value(const dy_cell_run *run, size_t count, bool sloped, size_t cell,
                                const double *values) {
    double sum = 0;
    for (size_t at = cell * count; at < (cell + 1) * count; at++)
        sum += values[run->levels[at]] * (sloped ? run->slopes[at] : 1);
    return sum;
}

/* Inlined, so that the usual case of two plain effects gets a loop of its own. */
__attribute__((always_inline)) static inline void
multiply_run(dy_cell_run run, size_t count, bool sloped, const double *values, double *sums) {
    for (size_t g = 0, start = 0; g < run.groups; start += (size_t)run.sizes[g++]) {
        size_t end = start + (size_t)run.sizes[g];
        double total = 0, weight = 0;
        for (size_t cell = start; cell < end; cell++) {
            total += run.weights[cell] * cell_value(&run, count, sloped, cell, values);
            weight += run.weights[cell];
        }
        double mean = total / weight;
        for (size_t cell = start; cell < end; cell++) {
            double rest =
                run.weights[cell] * (cell_value(&run, count, sloped, cell, values) - mean);
            for (size_t at = cell * count; at < (cell + 1) * count; at++)
                sums[run.levels[at]] += rest * (sloped ? run.slopes[at] : 1);
        }
    }
}

typedef struct {
    const dy_effect_cells *cells;
    const double *values;
} product_job;

static bool multiply_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const product_job *job = data;
    const dy_effect_cells *cells = job->cells;
    dy_cell_run run = cells->runs[piece.index];
    size_t levels = cells->offsets[cells->count];
    double *sums = cells->sums + piece.index * levels;
    memset(sums, 0, levels * sizeof *sums);
    if (cells->count == 1 && !run.slopes)
        multiply_run(run, 1, false, job->values, sums);
    else
        multiply_run(run, cells->count, run.slopes != NULL, job->values, sums);
    return true;
}

bool dy_cells_times(dy_context *cx, const dy_effect_cells *cells, const double *values,
                    double *out) {
    size_t levels = cells->offsets[cells->count];
    if (!dy_parallel(cx, cells->run_count, 1, multiply_piece, &(product_job){cells, values}))
        return false;
    memset(out, 0, levels * sizeof *out);
    for (size_t r = 0; r < cells->run_count; r++)
        for (size_t i = 0; i < levels; i++)
            out[i] += cells->sums[r * levels + i];
    return true;
}

void dy_cells_diagonal(const dy_effect_cells *cells, double *out) {
    size_t count = cells->count;
    memset(out, 0, cells->offsets[count] * sizeof *out);
    for (const dy_cell_run *run = cells->runs; run < cells->runs + cells->run_count; run++) {
        for (size_t g = 0, start = 0; g < run->groups; start += (size_t)run->sizes[g++]) {
            size_t end = start + (size_t)run->sizes[g];
            double share = 1 / dy_sum_doubles(run->weights + start, end - start);
            for (size_t cell = start; cell < end; cell++) {
                double own = run->weights[cell] * (1 - run->weights[cell] * share);
                for (size_t at = cell * count; at < (cell + 1) * count; at++)
                    out[run->levels[at]] +=
                        run->slopes ? own * run->slopes[at] * run->slopes[at] : own;
            }
        }
    }
}
