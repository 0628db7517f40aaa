#include "core/io/rds/vector.h"

#include "core/table/block.h"
#include "core/table/codebook.h"

#include <endian.h>
#include <math.h>

typedef struct {
    const dy_column *column;
    dy_rds_form form;
} vector;

bool dy_is_letter_code(dy_text code) {
    return code.size == 2 && code.data[0] == '.' && code.data[1] > '9';
}

static bool append_32(dy_context *cx, dy_buffer *out, int64_t number) {
    uint32_t bytes = htobe32((uint32_t)number);
    return dy_buffer_append(cx, out, &bytes, sizeof bytes);
}

static bool append_64(dy_context *cx, dy_buffer *out, uint64_t bits) {
    uint64_t bytes = htobe64(bits);
    return dy_buffer_append(cx, out, &bytes, sizeof bytes);
}

static bool append_string(dy_context *cx, dy_buffer *out, dy_text text) {
    if (!text.data)
        return append_32(cx, out, DY_RDS_STRING) && append_32(cx, out, -1);
    if (text.size > INT32_MAX || memchr(text.data, '\0', text.size))
        return dy_fail(cx, "R cannot hold a text that has a NUL in it, or passes 2 GiB");
    return append_32(cx, out, DY_RDS_STRING | DY_RDS_UTF8) &&
           append_32(cx, out, (int64_t)text.size) &&
           dy_buffer_append(cx, out, text.data, text.size);
}

/* Of a number, or of the declared code that stands for one. */
static uint64_t double_bits(const dy_column *column, size_t row) {
    bool is_text = column->type == DY_TEXT;
    double number = is_text ? NAN : dy_get_double(column, row);
    if (isnan(number)) {
        dy_text code = is_text ? dy_get_text(column, row, NULL) : dy_missing_reason(column, row);
        if (dy_is_letter_code(code)) {
            char letter = code.data[1];
            uint64_t small =
                (uint64_t)(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
            return DY_RDS_MISSING_DOUBLE | small << DY_RDS_LETTER_SHIFT;
        }
        if (!code.data || !dy_parse_double(code, &number))
            return DY_RDS_MISSING_DOUBLE;
    }
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

static bool append_value(dy_context *cx, dy_buffer *out, const vector *self, size_t row) {
    const dy_column *column = self->column;
    if (self->form == DY_RDS_AS_DOUBLES)
        return append_64(cx, out, double_bits(column, row));
    if (self->form == DY_RDS_AS_STRINGS) {
        char buffer[DY_NUMBER_SIZE];
        dy_text text = dy_get_text(column, row, buffer);
        return append_string(cx, out, text.data ? text : dy_missing_reason(column, row));
    }
    int64_t whole = dy_get_integer(column, row);
    if (self->form == DY_RDS_AS_INTEGER64) /* whose missing value is descry's too */
        return append_64(cx, out, (uint64_t)whole);
    if (whole == DY_MISSING)
        return append_32(cx, out, DY_RDS_MISSING_INTEGER);
    return append_32(cx, out, whole + (self->form == DY_RDS_AS_LEVELS));
}

static bool append_values(dy_context *cx, const void *job, size_t start, size_t end,
                          dy_buffer *out) {
    for (size_t row = start; row < end; row++)
        if (!append_value(cx, out, job, row))
            return false;
    return true;
}

void dy_rds_put_number(dy_rds_writer *w, int64_t number) {
    uint32_t bytes = htobe32((uint32_t)number);
    if (!dy_failed(w->cx))
        dy_output_write(w->cx, w->output, &bytes, sizeof bytes);
}

void dy_rds_put_vector(dy_rds_writer *w, const dy_column *column, dy_rds_form form,
                       unsigned flags) {
    static const dy_rds_type types[] = {
        [DY_RDS_AS_LOGICALS] = DY_RDS_LOGICALS, [DY_RDS_AS_INTEGERS] = DY_RDS_INTEGERS,
        [DY_RDS_AS_LEVELS] = DY_RDS_INTEGERS,   [DY_RDS_AS_DOUBLES] = DY_RDS_DOUBLES,
        [DY_RDS_AS_INTEGER64] = DY_RDS_DOUBLES, [DY_RDS_AS_STRINGS] = DY_RDS_STRINGS};
    if (!column)
        return;
    dy_rds_put_number(w, types[form] | flags);
    dy_rds_put_number(w, (int64_t)column->length);
    if (!dy_failed(w->cx))
        dy_output_rows(w->cx, w->output, column->length, 1, append_values, &(vector){column, form});
}

void dy_rds_put_tag(dy_rds_writer *w, const char *name) {
    dy_rds_put_number(w, DY_RDS_PAIR | DY_RDS_HAS_TAG);
    dy_rds_put_number(w, DY_RDS_SYMBOL);
    dy_rds_put_number(w, DY_RDS_STRING);
    dy_rds_put_number(w, (int64_t)strlen(name));
    if (!dy_failed(w->cx))
        dy_output_write(w->cx, w->output, name, strlen(name));
}

void dy_rds_put_attribute(dy_rds_writer *w, const char *name, const dy_column *column,
                          dy_rds_form form) {
    dy_rds_put_tag(w, name);
    dy_rds_put_vector(w, column, form, 0);
}
