/* The cells of a sheet, from its records. */
#include "core/base/number.h"
#include "core/io/xls/globals.h"

enum {
    FORMULA = 0x06,
    SHORT_NUMBERS = 0xBD,
    RICH_STRING = 0xD6,
    MERGED_CELLS = 0xE5,
    SHARED_STRING = 0xFD,
    NUMBER = 0x203,
    STRING = 0x204,
    FLAG_OR_ERROR = 0x205,
    FORMULA_STRING = 0x207,
    SHORT_NUMBER = 0x27E,
};

typedef struct {
    const dy_xls_globals *globals;
    dy_records *records;
    dy_sheet *sheet;
    size_t row, column; /* of the last cell */
    bool awaits_string; /* that cell is a formula, whose result has a record of its own */
    size_t formulas, blank_formulas;
} reader;

static void fail_at(const reader *s, const char *problem) {
    dy_set_error(s->records->cx, DY_INVALID, "it is damaged: row %zu, column %zu: %s", s->row + 1,
                 s->column + 1, problem);
}

static void put(const reader *s, dy_typed_cell cell) {
    if (s->column >= DY_SHEET_COLUMNS)
        fail_at(s, "no sheet is that wide");
    else
        dy_sheet_put(s->records->cx, s->sheet, s->row, s->column, cell);
}

static void put_number(const reader *s, size_t style, double number) {
    char buffer[DY_NUMBER_SIZE];
    dy_number_display display = {dy_format_at(s->globals->styles, style), s->globals->from_1904};
    put(s, dy_cell_of_number(s->sheet, display, number, buffer));
}

static void put_flag_or_error(const reader *s, uint32_t value, bool is_error) {
    s->sheet->errors += is_error;
    if (!is_error)
        put(s, (dy_typed_cell){.type = DY_LOGICAL, .whole = value != 0});
}

/* An RK number has 30 bits: an integer or the top of a double, and perhaps in hundredths. */
static double take_short_number(dy_records *r) {
    enum { HUNDREDTHS = 1, WHOLE = 2 };
    uint32_t stored = dy_record_number(r, 4), bits = stored & ~(uint32_t)(HUNDREDTHS | WHOLE);
    double number = (int32_t)bits / 4.0;
    if (!(stored & WHOLE))
        memcpy(&number, &(uint64_t){(uint64_t)bits << 32}, sizeof number);
    return stored & HUNDREDTHS ? number / 100 : number;
}

/* A style and a number for each column, and then the last column again. */
static void take_short_numbers(reader *s, size_t style) {
    dy_records *r = s->records;
    for (; r->at < r->end && !dy_failed(r->cx); s->column++) {
        put_number(s, style, take_short_number(r));
        style = dy_record_number(r, 2);
    }
}

static void take_shared_string(const reader *s) {
    const dy_buffer *shared = s->globals->shared;
    size_t index = dy_record_number(s->records, 4);
    if (index >= shared->size / sizeof(int32_t)) {
        fail_at(s, "its string is not in the workbook");
        return;
    }
    int32_t code = ((const int32_t *)(const void *)shared->data)[index];
    put(s, dy_cell_of_text(dy_pool_text(s->sheet->strings, (size_t)code)));
}

/* The saved result is a double, or else a NaN whose first byte says what it stands for. */
static void take_formula(reader *s, size_t style) {
    enum { NOT_A_NUMBER = 0xFFFF, IS_STRING = 0, IS_FLAG = 1, IS_ERROR = 2 };
    double number = dy_record_double(s->records);
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    uint8_t kind = (uint8_t)bits;
    s->formulas++;
    if (bits >> 48 != NOT_A_NUMBER)
        put_number(s, style, number);
    else if (kind == IS_STRING)
        s->awaits_string = true;
    else if (kind == IS_FLAG || kind == IS_ERROR)
        put_flag_or_error(s, (uint8_t)(bits >> 16), kind == IS_ERROR);
    else
        s->blank_formulas++;
}

static void take_cell(reader *s) {
    dy_records *r = s->records;
    s->sheet->uncomputed += s->awaits_string;
    s->awaits_string = false;
    s->row = dy_record_number(r, 2);
    s->column = dy_record_number(r, 2);
    size_t style = dy_record_number(r, 2);
    if (s->row < s->sheet->skip)
        return;
    switch (r->type) {
    case NUMBER:
        put_number(s, style, dy_record_double(r));
        break;
    case SHORT_NUMBER:
        put_number(s, style, take_short_number(r));
        break;
    case SHORT_NUMBERS:
        take_short_numbers(s, style);
        break;
    case SHARED_STRING:
        take_shared_string(s);
        break;
    case FORMULA:
        take_formula(s, style);
        break;
    case FLAG_OR_ERROR: {
        uint32_t value = dy_record_number(r, 1);
        put_flag_or_error(s, value, dy_record_number(r, 1) != 0);
        break;
    }
    default:
        put(s, dy_cell_of_text(dy_record_string(r, 2)));
    }
}

static void take_merges(const reader *s) {
    dy_records *r = s->records;
    for (uint32_t left = dy_record_number(r, 2); left > 0 && dy_record_goes_on(r); left--) {
        dy_merge merge;
        merge.top = dy_record_number(r, 2);
        merge.bottom = dy_record_number(r, 2);
        merge.column = (uint16_t)dy_record_number(r, 2);
        dy_record_number(r, 2); /* the last column */
        if (merge.bottom > merge.top)
            dy_buffer_append(r->cx, s->sheet->merges, &merge, sizeof merge);
    }
}

static void take_record(reader *s) {
    switch (s->records->type) {
    case NUMBER:
    case SHORT_NUMBER:
    case SHORT_NUMBERS:
    case SHARED_STRING:
    case STRING:
    case RICH_STRING:
    case FLAG_OR_ERROR:
    case FORMULA:
        take_cell(s);
        break;
    case FORMULA_STRING:
        if (s->awaits_string)
            put(s, dy_cell_of_text(dy_record_string(s->records, 2)));
        s->awaits_string = false;
        break;
    case MERGED_CELLS:
        take_merges(s);
        break;
    default:
        break;
    }
}

bool dy_read_xls_sheet(dy_context *cx, void *state, size_t position, dy_sheet *sheet) {
    dy_xls_globals *globals = state;
    dy_records *r = &globals->records;
    r->end = ((const uint32_t *)(const void *)globals->starts->data)[position];
    if (!dy_next_record(r) || r->type != DY_XLS_BEGIN)
        return dy_fail(cx, "it is damaged: a sheet is not where the workbook says");
    reader s = {.globals = globals, .records = r, .sheet = sheet};
    /* A chart within the sheet has a beginning, an end and cells of its own. */
    for (size_t depth = 1; depth > 0 && dy_next_record(r);) {
        depth += r->type == DY_XLS_BEGIN;
        depth -= r->type == DY_XLS_END;
        if (depth == 1)
            take_record(&s);
    }
    /* Programs that cannot compute save a blank as the result of every formula. */
    sheet->uncomputed += s.awaits_string + (s.blank_formulas == s.formulas ? s.formulas : 0);
    dy_sheet_sort(sheet);
    return !dy_failed(cx);
}
