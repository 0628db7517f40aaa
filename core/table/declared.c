#include "core/table/declared.h"

#include "core/table/block.h"
#include "core/table/builder.h"
#include "core/table/take.h"

static bool declares_any(const dy_codebook *codebook) {
    return codebook && (codebook->has_range || codebook->missing_codes->length > 0);
}

dy_text dy_declared_code(const dy_codebook *codebook, const dy_column *column, size_t row,
                         char *buffer) {
    bool text = dy_type_is_coded(column->type);
    if (!declares_any(codebook) || dy_is_missing(column, row) ||
        (!text && !dy_type_is_numeric(column->type)))
        return (dy_text){0};
    double value = dy_get_double(column, row);
    for (size_t i = 0; i < codebook->missing_codes->length; i++) {
        dy_text code = dy_get_text(codebook->missing_codes, i, NULL);
        double number;
        if (code.data && (text ? dy_text_equal(code, dy_get_text(column, row, NULL))
                               : dy_parse_double(code, &number) && number == value))
            return code;
    }
    bool in_range = !text && codebook->has_range && value >= codebook->range_low &&
                    value <= codebook->range_high;
    return in_range ? dy_get_text(column, row, buffer) : (dy_text){0};
}

const dy_column *dy_hide_declared(dy_context *cx, const dy_column *before,
                                  const dy_column *column) {
    if (!column || !declares_any(column->codebook))
        return column;
    int32_t *rows = dy_alloc(cx, column->length, sizeof *rows);
    dy_builder *reasons = dy_builder_new(cx, DY_TEXT);
    if (!rows || !reasons)
        return NULL;
    bool any = false;
    char buffer[DY_NUMBER_SIZE];
    for (size_t row = 0; row < column->length; row++) {
        bool changed = !before || !dy_same_value(before, column, row);
        dy_text code =
            changed ? dy_declared_code(column->codebook, column, row, buffer) : (dy_text){0};
        rows[row] = code.data ? -1 : (int32_t)row;
        any = any || code.data;
        if (!dy_append_text(cx, reasons, code.data ? code : dy_missing_reason(column, row)) ||
            (row % DY_PIECE == 0 && !dy_proceed(cx)))
            return NULL;
    }
    if (!any)
        return column;
    dy_column *hidden = dy_column_take(cx, column, rows, column->length);
    if (hidden)
        dy_column_set_reasons(hidden, dy_builder_finish(cx, reasons));
    return dy_failed(cx) ? NULL : hidden;
}

void dy_warn_of_declared(dy_context *cx, const dy_column *column, const dy_column *values) {
    char buffer[DY_NUMBER_SIZE];
    for (size_t i = 0; i < values->length; i++) {
        dy_text code = dy_declared_code(column->codebook, values, i, buffer);
        if (code.data) {
            dy_warn(cx,
                    "%s is a declared missing code, so the rows that have it compare as NA; "
                    "missing_code() finds them, as in missing_code(x) == \"%s\"",
                    code.data, code.data);
            return;
        }
    }
}
