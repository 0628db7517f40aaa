/* The first or last value of each cell needs no grouping: values are written straight to their
 * cells, and the one that is written last stays. */
#include "core/reshape/pivot/grid.h"

enum { CACHED_CELLS = 1 << 16 }; /* a grid of no more is not worth sharing among threads */

typedef struct {
    const dy_pivot_grid *grid;
    const dy_scatter *scatter;
    const dy_column *from; /* the values, or their reasons for being missing */
    char **to;             /* the data of each new column */
} scatter_job;

/* Always inlined, with a constant size. */
__attribute__((always_inline)) static inline void
copy_cells(char *const *to, const char *from, const int32_t *picked, size_t count,
           const int32_t *across, const int32_t *down, size_t top, size_t size) {
    for (size_t i = 0; i < count; i++) {
        size_t at = (size_t)picked[i];
        memcpy(to[across[at]] + (top + (size_t)down[at]) * size, from + at * size, size);
    }
}

static void scatter_block(const scatter_job *job, size_t layer, size_t start, dy_piece band) {
    const dy_pivot_grid *grid = job->grid;
    size_t count = dy_block_size(start, grid->down->length), found = 0;
    size_t first = layer * grid->down->length + start, top = layer * grid->ids->rows;
    int32_t down_buffer[DY_BLOCK], across_buffer[DY_BLOCK], picked[DY_BLOCK];
    const int32_t *down = dy_read_ids(grid->down, start, count, down_buffer);
    const int32_t *across = dy_read_ids(grid->across, start, count, across_buffer);
    uint8_t wanted[DY_BLOCK];
    if (job->scatter->skip_missing)
        dy_read_presence(job->scatter->values, first, count, wanted);
    else
        memset(wanted, 1, count);
    for (size_t i = 0; i < count; i++) {
        size_t at = job->scatter->keep_first ? count - 1 - i : i;
        picked[found] = (int32_t)at;
        found += wanted[at] & ((size_t)down[at] - band.start < band.end - band.start);
    }
    size_t size = dy_storage_size(job->from->storage);
    const char *from = (const char *)job->from->data + first * size;
    if (size == 1)
        copy_cells(job->to, from, picked, found, across, down, top, 1);
    else if (size == 2)
        copy_cells(job->to, from, picked, found, across, down, top, 2);
    else if (size == 4)
        copy_cells(job->to, from, picked, found, across, down, top, 4);
    else
        copy_cells(job->to, from, picked, found, across, down, top, 8);
}

/* Gives rows of a new column the fill, or else makes them missing. */
static void blank(const scatter_job *job, char *data, size_t start, size_t count) {
    size_t size = dy_storage_size(job->from->storage);
    if (!job->scatter->filled) {
        dy_write_missing(&(dy_column){.storage = job->from->storage, .data = data}, start, count);
        return;
    }
    data += start * size;
    memcpy(data, (const char *)job->from->data + (job->from->length - 1) * size, size);
    for (size_t done = 1; done < count; done *= 2)
        memcpy(data + done * size, data, dy_min_size(done, count - done) * size);
}

/* A piece owns a band of the grid's rows and reads all the data, so no two write to one cell. */
static bool scatter_band(dy_context *cx, void *data, dy_piece band) {
    const scatter_job *job = data;
    size_t blocks = dy_piece_count(job->grid->down->length, DY_BLOCK);
    for (size_t layer = 0; layer < job->scatter->layers; layer++) {
        for (size_t column = 0; column < job->grid->names->rows; column++)
            blank(job, job->to[column], layer * job->grid->ids->rows + band.start,
                  band.end - band.start);
        for (size_t i = 0; i < blocks; i++) {
            if (i % (DY_PIECE / DY_BLOCK) == 0 && !dy_proceed(cx))
                return false;
            scatter_block(job, layer, (job->scatter->keep_first ? blocks - 1 - i : i) * DY_BLOCK,
                          band);
        }
    }
    return true;
}

static bool scatter_column(dy_context *cx, scatter_job job, dy_column **columns) {
    size_t height = job.grid->ids->rows, width = job.grid->names->rows;
    job.to = dy_alloc(cx, width, sizeof *job.to);
    if (!job.to)
        return false;
    for (size_t column = 0; column < width; column++) {
        columns[column] = dy_column_like(cx, job.from, job.scatter->layers * height);
        if (!columns[column])
            return false;
        job.to[column] = columns[column]->data;
    }
    size_t bands = height * width > CACHED_CELLS ? dy_threads(cx) : 1;
    return dy_parallel(cx, height, height / bands + 1, scatter_band, &job);
}

bool dy_scatter_values(dy_context *cx, const dy_pivot_grid *grid, const dy_scatter *scatter,
                       dy_column **columns) {
    scatter_job job = {.grid = grid, .scatter = scatter, .from = scatter->values};
    if (!scatter_column(cx, job, columns))
        return false;
    job.from = scatter->values->reasons;
    if (!job.from)
        return true;
    dy_column **reasons = dy_alloc(cx, grid->names->rows, sizeof *reasons);
    if (!reasons || !scatter_column(cx, job, reasons))
        return false;
    for (size_t column = 0; column < grid->names->rows; column++)
        dy_column_set_reasons(columns[column], reasons[column]);
    return true;
}
