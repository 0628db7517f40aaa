#include "core/io/delimited/load/chunk.h"

#include "core/base/date.h"
#include "core/base/system.h"
#include "core/base/word.h"
#include "core/io/delimited/load/integers.h"
#include "core/io/text/cells.h"
#include "core/io/text/codes.h"
#include "core/io/text/spelling.h"
#include "core/table/block.h"

#include <math.h>

enum { DATE_BYTES = 10 };

static inline bool is_na(const char *bytes, dy_cell cell) {
    return (cell.size == 2) & (memcmp(bytes + cell.start, "NA", 2) == 0);
}

static void gather_cells(const dy_rows *rows, size_t column, size_t count) {
    const dy_scan *scan = rows->scan;
    const dy_record *records = dy_records(scan);
    const uint32_t *ends = dy_field_ends(scan) + column;
    const char *bytes = scan->bytes->data;
    dy_cell *restrict cells = rows->cells;
    if (column + scan->returns < rows->narrowest && !scan->dressed)
        for (size_t i = 0; i < count; i++)
            cells[i] = dy_raw_field(ends, records[i].first);
    else
        for (size_t i = 0; i < count; i++)
            cells[i] = column < records[i].width
                           ? dy_undress(bytes, dy_raw_field(ends, records[i].first))
                           : DY_EMPTY_CELL;
    for (size_t m = 0; m < rows->missing_count; m++)
        for (size_t i = 0; i < count; i++)
            if (dy_text_equal(dy_text_in(bytes, cells[i]), rows->missing[m]))
                cells[i] = DY_EMPTY_CELL;
}

static void *add_values(dy_context *cx, dy_buffer *out, dy_chunk *chunk, dy_storage storage,
                        size_t count) {
    size_t padding = -out->size % sizeof(double);
    chunk->storage = (uint8_t)storage;
    chunk->values = out->size + padding;
    char *room = dy_buffer_extend(cx, out, padding + count * dy_storage_size(storage));
    return room ? room + padding : NULL;
}

/* Up to seven digits, the mark and any decimals; or a short whole number. */
static inline bool parse_short_decimal(const char *bytes, dy_cell cell, char mark, double *value) {
    static const double signed_tens[2][9] = {
        {1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8},
        {-1e0, -1e1, -1e2, -1e3, -1e4, -1e5, -1e6, -1e7, -1e8}};
    const char *text = bytes + cell.start;
    uint32_t negative = text[0] == '-', size = cell.size - negative;
    uint64_t word = dy_load_word(text + negative);
    uint32_t whole =
        (uint32_t)__builtin_ctzll(dy_non_digits(word ^ DY_EACH_BYTE('0')) | UINT64_C(1) << 63) / 8;
    bool marked = whole < size;
    if (whole == 0 || whole > size || (marked && text[negative + whole] != mark) ||
        (whole > 1 && (uint8_t)word == '0'))
        return false;
    uint32_t decimals = size - whole - marked;
    if (decimals > 8)
        return mark == '.' && size < DY_LONGEST_NUMBER &&
               dy_parse_double(dy_text_in(bytes, cell), value) && isfinite(*value);
    uint64_t fraction = dy_leading_digits(dy_load_word(text + negative + whole + 1), decimals);
    /* Fifteen digits are exact in a double, so only the division rounds. */
    double digits =
        (double)(int64_t)dy_join_digits(dy_leading_digits(word, whole)) * signed_tens[0][decimals] +
        (double)(int64_t)dy_join_digits(fraction);
    *value = digits / signed_tens[negative][decimals];
    return !dy_non_digits(fraction);
}

static bool is_time(dy_text text, double *seconds, bool *zoned) {
    return text.size > DATE_BYTES && dy_parse_datetime(text, seconds, zoned);
}

/* Whatever the short paths leave. A missing value is NaN and DY_MISSING. */
static bool parse_plain_number(dy_text text, char mark, dy_spelt_number *number, dy_chunk *chunk) {
    *number = (dy_spelt_number){.value = NAN, .integer = DY_MISSING};
    if (text.size > 0 && text.data[0] > '0' && dy_parse_integer(text, &number->integer))
        number->value = (double)number->integer;
    else if (dy_spells_missing(text))
        return true;
    else if (!dy_spells_number(text, mark ? mark : '.', number) || number->grouped ||
             number->code_like || number->oversized ||
             (number->has_decimal ? !mark : dy_is_lettered_code(text))) {
        bool zoned;
        chunk->met |= is_time(text, &number->value, &zoned) ? DY_MET_TIME : DY_MET_OTHER;
        return false;
    }
    if (number->integer > DY_EXACT_IN_DOUBLE && text.data[text.size - 1] != '0')
        chunk->met |= DY_MET_LONG_ID;
    return true;
}

DY_VECTORISED static void parse_doubles(const dy_rows *rows, size_t count, double *restrict values,
                                        dy_chunk *chunk) {
    const char *bytes = rows->scan->bytes->data;
    const dy_cell *cells = rows->cells;
    for (size_t i = 0; i < count; i++) {
        dy_spelt_number number;
        if (cells[i].size == 0 || is_na(bytes, cells[i]))
            values[i] = NAN;
        else if (parse_short_decimal(bytes, cells[i], rows->decimal, &values[i]))
            continue;
        else if (parse_plain_number(dy_text_in(bytes, cells[i]), rows->decimal, &number, chunk))
            values[i] = number.value;
        else
            return;
    }
    chunk->met |= DY_MET_VALUE;
}

/* False at the first cell that is neither whole nor missing. */
DY_VECTORISED static bool parse_integers(const dy_rows *rows, size_t count, dy_chunk *chunk,
                                         dy_storage *storage) {
    const char *bytes = rows->scan->bytes->data;
    const dy_cell *cells = rows->cells;
    int64_t *restrict values = rows->numbers;
    for (size_t i = 0;
         (i += dy_parse_short_integers(bytes, cells + i, count - i, values + i)) < count; i++) {
        dy_spelt_number number;
        if (!parse_plain_number(dy_text_in(bytes, cells[i]), rows->decimal, &number, chunk) ||
            (number.integer == DY_MISSING && !isnan(number.value)))
            return false;
        values[i] = number.integer;
    }
    /* Storage is symmetric about 0, so the bits of the magnitudes decide it. */
    uint64_t magnitudes = 0, present = 0;
    for (size_t i = 0; i < count; i++) {
        magnitudes |= values[i] < 0 ? -(uint64_t)values[i] : (uint64_t)values[i];
        present |= (uint64_t)values[i] ^ (uint64_t)DY_MISSING;
    }
    *storage = dy_storage_for(0, (int64_t)(magnitudes & INT64_MAX));
    chunk->met |= present ? DY_MET_VALUE : 0;
    return true;
}

static bool parse_numbers(dy_context *cx, const dy_rows *rows, size_t count, bool real,
                          dy_chunk *chunk) {
    dy_column narrow = {.storage = DY_FLOAT64};
    bool whole = !real && parse_integers(rows, count, chunk, &narrow.storage);
    if (!(narrow.data = add_values(cx, rows->out, chunk, narrow.storage, count)))
        return false;
    const char *bytes = rows->scan->bytes->data;
    for (size_t i = 0; whole && !(chunk->met & DY_MET_VALUE) && rows->scan->dressed && i < count;
         i++)
        if (is_na(bytes, rows->cells[i]) && dy_cell_is_quoted(bytes, rows->cells[i]))
            chunk->met |= DY_MET_QUOTES;
    if (whole)
        dy_write_integers(&narrow, 0, count, rows->numbers);
    else
        parse_doubles(rows, count, narrow.data, chunk);
    return true;
}

static bool parse_times(dy_context *cx, const dy_rows *rows, size_t count, dy_chunk *chunk) {
    double *values = add_values(cx, rows->out, chunk, DY_FLOAT64, count);
    for (size_t i = 0; values && i < count && !(chunk->met & DY_MET_OTHER); i++) {
        dy_text text = dy_text_in(rows->scan->bytes->data, rows->cells[i]);
        bool zoned;
        values[i] = NAN;
        if (is_time(text, &values[i], &zoned))
            chunk->met |= DY_MET_VALUE | (zoned ? DY_MET_ZONE : DY_MET_NO_ZONE);
        else if (!dy_spells_missing(text))
            chunk->met |= DY_MET_OTHER;
    }
    return values != NULL;
}

static void resolve_quotes(const dy_rows *rows, size_t count, dy_chunk *chunk) {
    const char *bytes = rows->scan->bytes->data;
    for (dy_cell *cell = rows->cells; cell < rows->cells + count; cell++) {
        if (!dy_cell_is_quoted(bytes, *cell))
            continue;
        chunk->met |= DY_MET_QUOTES;
        if (cell->size == 0 && rows->all_quoted)
            *cell = DY_EMPTY_CELL;
        else if (rows->scan->doubled)
            cell->size = dy_unescape_cell(rows->scan, *cell);
    }
}

static bool parse_text(dy_context *cx, const dy_rows *rows, size_t count,
                       const dy_column_state *state, dy_chunk *chunk) {
    const char *bytes = rows->scan->bytes->data;
    if (rows->scan->dressed)
        resolve_quotes(rows, count, chunk);
    for (dy_cell *cell = rows->cells; cell < rows->cells + count; cell++)
        if (is_na(bytes, *cell) && !dy_cell_is_quoted(bytes, *cell)) {
            chunk->met |= DY_MET_BARE_NA;
            *cell = state->na_is_text ? *cell : DY_EMPTY_CELL;
        }
    int32_t *codes = (int32_t *)(void *)rows->numbers;
    if (!add_values(cx, rows->out, chunk, DY_INT32, count))
        return false;
    chunk->fresh = rows->out->size;
    if (!dy_dictionary_look_up(cx, state->dictionary, bytes, rows->cells, count, codes, rows->out,
                               &chunk->fresh_count))
        return false;
    memcpy(rows->out->data + chunk->values, codes, count * sizeof *codes);
    return true;
}

/* False, with nothing added, unless every value is tiny. */
static bool take_tiny_integers(dy_context *cx, const dy_rows *rows, size_t column, size_t count,
                               dy_chunk *chunk) {
    size_t before = rows->out->size;
    int8_t *restrict values = add_values(cx, rows->out, chunk, DY_INT8, count);
    if (!values)
        return false;
    const dy_record *records = dy_records(rows->scan);
    const uint32_t *ends = dy_field_ends(rows->scan) + column;
    const int8_t *tiny = rows->tiny;
    for (size_t i = 0; i < count; i++)
        values[i] = tiny[ends[records[i].first]];
    int8_t highest = INT8_MIN;
    for (size_t i = 0; i < count; i++)
        highest = values[i] > highest ? values[i] : highest;
    if (highest == DY_NOT_TINY) {
        rows->out->size = before;
        return false;
    }
    chunk->met = highest > INT8_MIN ? DY_MET_VALUE : 0;
    return true;
}

bool dy_parse_chunk(dy_context *cx, const dy_rows *rows, size_t column,
                    const dy_column_state *state, dy_chunk *chunk) {
    size_t count = dy_record_count(rows->scan);
    *chunk = (dy_chunk){0};
    if (rows->tiny && dy_may_be_tiny(state) && column < rows->narrowest &&
        take_tiny_integers(cx, rows, column, count, chunk))
        return true;
    if (dy_failed(cx))
        return false;
    gather_cells(rows, column, count);
    switch (state->parsing) {
    case DY_AS_NUMBERS:
        return parse_numbers(cx, rows, count, state->storage == DY_FLOAT64, chunk);
    case DY_AS_TIMES:
        return parse_times(cx, rows, count, chunk);
    default:
        return parse_text(cx, rows, count, state, chunk);
    }
}
