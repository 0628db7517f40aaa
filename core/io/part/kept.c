#include "core/io/part/kept.h"

#include "core/table/concat.h"

#include <math.h>
#include <stdlib.h>

/* Shorter pieces are joined, since each has a header for every column. */
enum { SHORT_PIECE_ROWS = 4096 };

typedef struct {
    size_t file;
    const dy_table *table; /* retained */
} piece;

static piece *pieces_of(const dy_kept *kept) {
    return (piece *)(void *)kept->pieces->data;
}

static size_t piece_count(const dy_kept *kept) {
    return kept->pieces ? kept->pieces->size / sizeof(piece) : 0;
}

static void destroy_kept(void *object) {
    dy_kept *kept = object;
    for (size_t i = 0; i < piece_count(kept); i++)
        dy_release(pieces_of(kept)[i].table);
    dy_release(kept->pieces);
    dy_release(kept->lots);
}

dy_kept *dy_kept_new(dy_context *cx, double sample, uint64_t seed) {
    dy_kept *kept = dy_object(cx, sizeof *kept, destroy_kept);
    if (kept)
        *kept = (dy_kept){.sample = sample,
                          .seed = seed,
                          .pieces = dy_retain(dy_buffer_new(cx)),
                          .lots = dy_retain(dy_buffer_new(cx))};
    return dy_failed(cx) ? NULL : kept;
}

/* From 0 to below 1. */
static double lot_of(const dy_kept *kept, size_t row) {
    return (double)(dy_hash_word(dy_hash_word(row + 1) ^ dy_hash_word(~kept->seed)) >> 11) *
           0x1p-53;
}

static double sample_size(const dy_kept *kept) {
    return kept->sample < 1 ? kept->sample * (double)kept->offered : kept->sample;
}

/* How many rows to hold while the total is unknown. With eight standard deviations to spare, they
 * include the sample in all but one of 10^15 reads. */
static double safe_size(const dy_kept *kept) {
    double size = sample_size(kept);
    return size + 8 * sqrt(size) + 64;
}

/* It only falls as more rows are offered, so a row that was dropped is never wanted again. */
static double highest_lot(const dy_kept *kept) {
    return safe_size(kept) / (double)kept->offered;
}

/* Rows that were taken from a batch share its pools, with the strings of all the other rows. */
static const dy_table *without_unused_text(dy_context *cx, const dy_table *table) {
    dy_table *lean = table ? dy_table_new(cx, table->rows) : NULL;
    for (size_t i = 0; lean && i < table->count; i++) {
        const dy_column *column = table->columns[i];
        if (column->type == DY_TEXT && column->pool->count > 2 * column->length)
            column = dy_text_with_own_pool(cx, column);
        if (!dy_table_add(cx, lean, dy_table_name(table, i), column))
            return NULL;
    }
    return lean;
}

static bool replace_table(piece *part, const dy_table *table) {
    if (table)
        part->table = dy_exchange(part->table, table);
    return table != NULL;
}

/* Keeps the rows whose lots are below the bound, and the first `ties` of those that are at it. */
static bool drop_lots_above(dy_context *cx, dy_kept *kept, double bound, size_t ties) {
    double *lots = (double *)(void *)kept->lots->data;
    size_t from = 0, to = 0;
    for (piece *part = pieces_of(kept); part && part < pieces_of(kept) + piece_count(kept);
         part++) {
        dy_scope scope = dy_scope_open(cx);
        int32_t *rows = dy_alloc(cx, part->table->rows, sizeof *rows);
        size_t count = 0;
        for (size_t row = 0; rows && row < part->table->rows; row++, from++) {
            bool tied = lots[from] == bound && ties > 0;
            ties -= tied;
            if (tied || lots[from] < bound) {
                rows[count++] = (int32_t)row;
                lots[to++] = lots[from];
            }
        }
        if (!rows || !replace_table(part, without_unused_text(
                                              cx, dy_table_take(cx, part->table, rows, count))))
            return false;
        dy_scope_close(cx, scope);
    }
    kept->held = to;
    kept->lots->size = to * sizeof *lots;
    return true;
}

bool dy_kept_admit(dy_context *cx, dy_kept *kept, int32_t *rows, size_t *count) {
    size_t first = kept->offered, admitted = 0;
    kept->offered += *count;
    if (kept->sample == 0 || *count == 0)
        return true;
    double bound = highest_lot(kept);
    if ((double)kept->held > 2 * safe_size(kept) && !drop_lots_above(cx, kept, bound, 0))
        return false;
    for (size_t i = 0; i < *count; i++) {
        double lot = lot_of(kept, first + i);
        if (lot >= bound)
            continue;
        rows[admitted++] = rows[i];
        if (!dy_buffer_append(cx, kept->lots, &lot, sizeof lot))
            return false;
    }
    *count = admitted;
    return true;
}

static dy_table *join_pieces(dy_context *cx, const piece *parts, size_t count) {
    const dy_table *first = parts[0].table;
    size_t rows = 0;
    for (size_t i = 0; i < count; i++)
        rows += parts[i].table->rows;
    dy_table *joined = dy_table_new(cx, rows);
    const dy_column **columns = dy_alloc(cx, count, sizeof *columns);
    if (!joined || !columns)
        return NULL;
    for (size_t position = 0; position < first->count; position++) {
        for (size_t i = 0; i < count; i++)
            columns[i] = parts[i].table->columns[position];
        if (!dy_table_add(cx, joined, dy_table_name(first, position),
                          count == 1 ? columns[0] : dy_column_concat(cx, columns, count)))
            return NULL;
    }
    return joined;
}

bool dy_kept_add(dy_context *cx, dy_kept *kept, size_t file, const dy_table *rows) {
    piece next = {file, without_unused_text(cx, rows)};
    if (!next.table)
        return false;
    kept->held += rows->rows;
    piece *last = piece_count(kept) > 0 ? pieces_of(kept) + piece_count(kept) - 1 : NULL;
    if (last && last->file == file && last->table->rows + rows->rows <= SHORT_PIECE_ROWS)
        return replace_table(last, join_pieces(cx, (piece[]){*last, next}, 2));
    if (!dy_buffer_append(cx, kept->pieces, &next, sizeof next))
        return false;
    dy_retain(next.table);
    return true;
}

static int compare_lots(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static bool draw_sample(dy_context *cx, dy_kept *kept) {
    size_t size = (size_t)fmax(1, round(sample_size(kept)));
    if (size >= kept->held)
        return true;
    /* Only the few lots around the expected bound have to be put in order. */
    double floor = (2 * (double)size - safe_size(kept)) / (double)kept->offered;
    const double *lots = (const double *)(void *)kept->lots->data;
    double *doubtful = dy_alloc(cx, kept->held, sizeof *doubtful);
    if (!doubtful)
        return false;
    size_t count = 0;
    for (size_t i = 0; i < kept->held; i++)
        if (lots[i] >= floor)
            doubtful[count++] = lots[i];
    size_t certain = kept->held - count;
    if (certain >= size)
        return drop_lots_above(cx, kept, floor, 0);
    qsort(doubtful, count, sizeof *doubtful, compare_lots);
    size_t last = size - certain - 1, ties = 1;
    while (ties <= last && doubtful[last - ties] == doubtful[last])
        ties++;
    return drop_lots_above(cx, kept, doubtful[last], ties);
}

dy_table **dy_kept_finish(dy_context *cx, dy_kept *kept, size_t files) {
    dy_table **tables = dy_alloc(cx, files, sizeof *tables);
    if (!tables || (kept->sample > 0 && !draw_sample(cx, kept)))
        return NULL;
    for (size_t file = 0, start = 0, end = 0; file < files; file++, start = end) {
        while (end < piece_count(kept) && pieces_of(kept)[end].file == file)
            end++;
        if (!(tables[file] = join_pieces(cx, pieces_of(kept) + start, end - start)))
            return NULL;
        for (size_t i = start; i < end; i++)
            pieces_of(kept)[i].table = dy_exchange(pieces_of(kept)[i].table, NULL);
    }
    return tables;
}
