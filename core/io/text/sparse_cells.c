#include "core/io/text/sparse_cells.h"

#include "core/base/number.h"
#include "core/table/take.h"

#include <math.h>

static size_t hidden_count(const dy_sparse_cells *sparse) {
    return sparse->hidden ? sparse->hidden->size / sizeof(size_t) : 0;
}

static unsigned kind_of(dy_typed_cell cell) {
    if (dy_type_is_real(cell.type))
        return 4 * cell.type +
               (isfinite(cell.real) ? cell.real != trunc(cell.real) : 2 + (isnan(cell.real) != 0));
    return 4 * cell.type + (cell.whole > DY_EXACT_IN_DOUBLE || cell.whole < -DY_EXACT_IN_DOUBLE);
}

static bool is_telling(dy_context *cx, dy_sparse_cells *sparse, dy_typed_cell cell,
                       const dy_read_options *options) {
    if (dy_cell_is_empty(cell) || sparse->cells.as_text)
        return false;
    char buffer[DY_NUMBER_SIZE];
    bool unread =
        options->missing_count > 0 && dy_is_given_missing(dy_cell_text(cell, buffer), options);
    if (cell.type != DY_TEXT || unread) {
        uint64_t bit = UINT64_C(1)
                       << (32 * unread + (cell.type == DY_TEXT ? 4 * DY_TEXT : kind_of(cell)));
        bool fresh = !(sparse->kinds & bit);
        sparse->kinds |= bit;
        return fresh;
    }
    if (sparse->cells.text && dy_pool_find(sparse->cells.text->pool, cell.text) >= 0)
        return false;
    return (sparse->strings.kinds || dy_start_telling(cx, &sparse->strings)) &&
           dy_is_telling(cx, &sparse->strings, cell.text);
}

bool dy_sparse_put(dy_context *cx, dy_sparse_cells *sparse, size_t row, bool wanted,
                   dy_typed_cell cell, const dy_read_options *options) {
    row += hidden_count(sparse);
    if (wanted)
        return dy_cells_put(cx, &sparse->cells, row, cell);
    if (!is_telling(cx, sparse, cell, options))
        return !dy_failed(cx);
    if (!sparse->hidden && !(sparse->hidden = dy_buffer_new(cx)))
        return false;
    return dy_buffer_append(cx, sparse->hidden, &row, sizeof row) &&
           dy_cells_put(cx, &sparse->cells, row, cell);
}

const dy_column *dy_sparse_finish(dy_context *cx, dy_sparse_cells *sparse, size_t rows,
                                  const char *name, const dy_read_options *options) {
    size_t count = hidden_count(sparse);
    const dy_column *all = dy_cells_finish(cx, &sparse->cells, rows + count, name, options);
    if (!all || count == 0)
        return all;
    const size_t *hidden = (const size_t *)(const void *)sparse->hidden->data;
    int32_t *shown = dy_alloc(cx, rows, sizeof *shown);
    for (size_t row = 0, passed = 0; shown && row < all->length; row++) {
        if (passed < count && hidden[passed] == row)
            passed++;
        else
            shown[row - passed] = (int32_t)row;
    }
    return shown ? dy_column_take(cx, all, shown, rows) : NULL;
}
