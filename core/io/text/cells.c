#include "core/io/text/cells.h"

#include "core/base/date.h"
#include "core/io/text/infer.h"
#include "core/table/block.h"
#include "core/table/convert.h"

dy_text dy_cell_text(dy_typed_cell cell, char *buffer) {
    if (cell.type == DY_TEXT)
        return cell.text;
    dy_column one = {.type = cell.type,
                     .storage = dy_type_is_real(cell.type) ? DY_FLOAT64 : DY_INT64,
                     .length = 1,
                     .data = &cell.whole};
    return dy_get_text(&one, 0, buffer);
}

/* Dates are gathered as seconds, in case a time of day follows. */
static dy_type family_of(dy_type type) {
    if (dy_type_is_temporal(type))
        return DY_DATETIME;
    return type == DY_DOUBLE ? DY_INTEGER : type;
}

static bool put_typed(dy_context *cx, dy_cells *cells, size_t row, dy_typed_cell cell) {
    cells->has_time |= cell.type == DY_DATETIME;
    cells->has_double |= cell.type == DY_DOUBLE;
    if (!dy_pad_with_missing(cx, cells->typed, row))
        return false;
    if (cell.type == DY_DATE)
        return dy_append_double(cx, cells->typed, (double)cell.whole * DY_DAY_SECONDS);
    if (dy_type_is_real(cell.type))
        return dy_append_double(cx, cells->typed, cell.real);
    cells->has_long_integer |= cell.whole > DY_EXACT_IN_DOUBLE || cell.whole < -DY_EXACT_IN_DOUBLE;
    return dy_append_integer(cx, cells->typed, cell.whole);
}

static bool put_as_text(dy_context *cx, dy_cells *cells, size_t row, dy_typed_cell cell) {
    if (!cells->text)
        cells->text = dy_builder_new(cx, DY_TEXT);
    char buffer[DY_NUMBER_SIZE];
    return cells->text && dy_pad_with_missing(cx, cells->text, row) &&
           dy_append_text(cx, cells->text, dy_cell_text(cell, buffer));
}

bool dy_cells_put(dy_context *cx, dy_cells *cells, size_t row, dy_typed_cell cell) {
    cells->length = row + 1;
    if (dy_cell_is_empty(cell))
        return true;
    if (cell.type == DY_TEXT || cells->as_text)
        return put_as_text(cx, cells, row, cell);
    if (!cells->typed)
        cells->typed = dy_builder_new(cx, family_of(cell.type));
    if (!cells->typed)
        return false;
    return family_of(cell.type) == family_of(cells->typed->type)
               ? put_typed(cx, cells, row, cell)
               : put_as_text(cx, cells, row, cell);
}

static const dy_column *finish_builder(dy_context *cx, dy_builder *builder, size_t rows) {
    return dy_pad_with_missing(cx, builder, rows) ? dy_builder_finish(cx, builder) : NULL;
}

static const dy_column *finish_typed(dy_context *cx, const dy_cells *cells, size_t rows) {
    const dy_column *typed = finish_builder(cx, cells->typed, rows);
    if (typed && typed->type == DY_DATETIME && !cells->has_time)
        return dy_column_cast(cx, typed, DY_DATE);
    if (typed && cells->has_double && !cells->has_long_integer)
        return dy_column_cast(cx, typed, DY_DOUBLE);
    return typed;
}

/* Both kinds as one column of text. Either may be NULL. */
static const dy_column *merge(dy_context *cx, const dy_column *typed, const dy_column *text,
                              size_t rows, const dy_read_options *options) {
    dy_builder *merged = dy_builder_new(cx, DY_TEXT);
    for (size_t row = 0; merged && row < rows; row++) {
        char buffer[DY_NUMBER_SIZE];
        const dy_column *from = !text || (typed && !dy_is_missing(typed, row)) ? typed : text;
        dy_text value = dy_get_text(from, row, buffer);
        if (!dy_append_text(cx, merged,
                            dy_is_given_missing(value, options) ? (dy_text){0} : value) ||
            (row % DY_PIECE == 0 && !dy_proceed(cx)))
            return NULL;
    }
    return merged ? dy_builder_finish(cx, merged) : NULL;
}

static const dy_column *finish_as_text(dy_context *cx, const dy_cells *cells, size_t rows,
                                       const dy_read_options *options) {
    dy_builder *builder = cells->text ? cells->text : dy_builder_new(cx, DY_TEXT);
    const dy_column *text = builder ? finish_builder(cx, builder, rows) : NULL;
    return text && options->missing_count > 0 ? merge(cx, NULL, text, rows, options) : text;
}

const dy_column *dy_cells_finish(dy_context *cx, dy_cells *cells, size_t rows, const char *name,
                                 const dy_read_options *options) {
    if (cells->as_text)
        return finish_as_text(cx, cells, rows, options);
    if (!cells->typed && !cells->text)
        return dy_column_of_missing(cx, NULL, rows);
    const dy_column *typed = cells->typed ? finish_typed(cx, cells, rows) : NULL;
    const dy_column *text = cells->text ? finish_builder(cx, cells->text, rows) : NULL;
    if (dy_failed(cx))
        return NULL;
    if (typed && typed->type == DY_DOUBLE && cells->has_long_integer)
        dy_warn(cx, "column `%s` mixes decimals with whole numbers past 2^53, which were rounded",
                name);
    if (!text && options->missing_count == 0)
        return typed;
    if (typed || options->missing_count > 0)
        text = merge(cx, typed, text, rows, options);
    dy_inference how = {.name = name, .decimal = {'.', DY_MARK_FIXED}, .only_times = !typed};
    return text ? dy_infer_type(cx, text, &how) : NULL;
}
