#include "core/expr/paste.h"

#include "core/table/block.h"
#include "core/table/builder.h"

#include <math.h>

static dy_text part_text(const dy_column *column, size_t row, char *buffer) {
    dy_text text = dy_get_text(column, column->length == 1 ? 0 : row, buffer);
    return text.data ? text : dy_text_of("NA");
}

static bool finish_row(dy_context *cx, dy_builder *out, dy_buffer *line) {
    bool ok = dy_append_text(cx, out, (dy_text){dy_buffer_text(line), line->size});
    line->size = 0;
    return ok;
}

static bool may_go_on(dy_context *cx, size_t row) {
    return row % DY_BLOCK != 0 || dy_proceed(cx);
}

static bool append_row(dy_context *cx, dy_buffer *line, const dy_text_parts *all, size_t row,
                       dy_text separator) {
    char buffer[DY_NUMBER_SIZE];
    for (size_t i = 0; i < all->count; i++) {
        dy_text text = part_text(all->columns[i], row, buffer);
        if (i > 0 && !dy_buffer_append(cx, line, separator.data, separator.size))
            return false;
        if (!dy_buffer_append(cx, line, text.data, text.size))
            return false;
    }
    return true;
}

dy_column *dy_paste(dy_context *cx, const dy_text_parts *all, dy_text separator,
                    dy_text between_rows) {
    bool collapses = between_rows.data != NULL;
    dy_builder *out = dy_builder_new(cx, DY_TEXT);
    dy_buffer *line = dy_buffer_new(cx);
    if (!out || !line)
        return NULL;
    for (size_t row = 0; row < all->length; row++) {
        if (collapses && row > 0 &&
            !dy_buffer_append(cx, line, between_rows.data, between_rows.size))
            return NULL;
        if (!may_go_on(cx, row) || !append_row(cx, line, all, row, separator))
            return NULL;
        if (!collapses && !finish_row(cx, out, line))
            return NULL;
    }
    return !collapses || finish_row(cx, out, line) ? dy_builder_finish(cx, out) : NULL;
}

/* One % of the pattern. It is parsed here, so that the user's text never reaches printf as one. */
typedef struct {
    bool left, zeros, plus;
    size_t width;
    int precision; /* negative when there is none */
    char letter;
} conversion;

static size_t read_count(const char **at) {
    enum { LARGEST = 8192 };
    size_t count = 0;
    for (; dy_is_digit(**at); (*at)++)
        count = dy_min_size(10 * count + (size_t)(**at - '0'), LARGEST);
    return count;
}

static conversion read_conversion(const char **at) {
    conversion spec = {.precision = -1};
    for (; **at && strchr("-0+", **at); (*at)++) {
        spec.left = spec.left || **at == '-';
        spec.zeros = spec.zeros || **at == '0';
        spec.plus = spec.plus || **at == '+';
    }
    spec.width = read_count(at);
    if (**at == '.') {
        (*at)++;
        spec.precision = (int)read_count(at);
    }
    spec.letter = **at == 'i' ? 'd' : **at;
    if (spec.letter)
        (*at)++;
    return spec;
}

static dy_text first_characters(dy_text text, int count) {
    size_t end = 0;
    for (int i = 0; end < text.size && i != count; i++)
        dy_utf8_next(text, &end);
    return (dy_text){text.data, end};
}

static const char *formatted_number(dy_context *cx, conversion spec, const dy_column *column,
                                    size_t row, const char *text) {
    double number = dy_get_double(column, row);
    if (!isfinite(number))
        return dy_format(cx, "%s%s", spec.plus && number > 0 ? "+" : "", text);
    const char *plus = spec.plus && !signbit(number) ? "+" : "";
    int digits = spec.precision < 0 ? 6 : spec.precision;
    switch (spec.letter) {
    case 'e':
        return dy_format(cx, "%s%.*e", plus, digits, number);
    case 'g':
        return dy_format(cx, "%s%.*g", plus, digits, number);
    case 'f':
        return dy_format(cx, "%s%.*f", plus, digits, number);
    default:
        break;
    }
    if (column->type == DY_DOUBLE && (number != floor(number) || fabs(number) >= 0x1p63))
        return dy_fail_null(cx, "%%d cannot show \"%s\"; use %%s or %%f", text);
    long long whole = column->type == DY_DOUBLE ? (long long)number : dy_get_integer(column, row);
    return dy_format(cx, "%s%.*lld", spec.plus && whole >= 0 ? "+" : "", spec.precision, whole);
}

/* data is NULL on failure. */
static dy_text converted(dy_context *cx, conversion spec, const dy_column *column, size_t row,
                         char *buffer) {
    dy_text text = part_text(column, row, buffer);
    if (spec.letter == 's')
        return first_characters(text, spec.precision);
    if (column->type != DY_LOGICAL && !dy_type_is_numeric(column->type))
        return dy_text_of(
            dy_fail_null(cx, "%%%c cannot show \"%s\"; use %%s", spec.letter, text.data));
    return dy_text_of(formatted_number(cx, spec, column, column->length == 1 ? 0 : row, text.data));
}

static bool append_padded(dy_context *cx, dy_buffer *line, conversion spec, dy_text text) {
    if (!text.data)
        return false;
    size_t padding = spec.width - dy_min_size(spec.width, dy_utf8_length(text));
    /* NA and Inf get spaces. */
    bool zeros = spec.zeros && !spec.left && spec.letter != 's' && !strpbrk(text.data, "NI");
    size_t before = spec.left ? text.size : 0; /* the bytes that come before the padding */
    if (zeros && strchr("+-", *text.data))
        before = 1;
    char *out = dy_buffer_extend(cx, line, text.size + padding);
    if (!out)
        return false;
    memcpy(out, text.data, before);
    memset(out + before, zeros ? '0' : ' ', padding);
    memcpy(out + before + padding, text.data + before, text.size - before);
    return true;
}

static bool fill_pattern(dy_context *cx, const char *at, const dy_text_parts *all, size_t row,
                         dy_buffer *line) {
    char buffer[DY_NUMBER_SIZE];
    size_t next = 0;
    while (*at) {
        if (at[0] != '%' || at[1] == '%') {
            if (!dy_buffer_append(cx, line, at, 1))
                return false;
            at += at[0] == '%' ? 2 : 1;
            continue;
        }
        at++;
        conversion spec = read_conversion(&at);
        if (!spec.letter || !strchr("sdfeg", spec.letter))
            return dy_fail(cx, "sprintf() knows %%s, %%d, %%f, %%e, %%g and %%%%");
        if (next == all->count)
            return dy_fail(cx, "sprintf() has fewer values than its pattern asks for");
        if (!append_padded(cx, line, spec, converted(cx, spec, all->columns[next++], row, buffer)))
            return false;
    }
    if (row == 0 && next < all->count)
        dy_warn(cx, "sprintf() has %zu values, and its pattern uses %zu", all->count, next);
    return true;
}

dy_column *dy_fill_pattern(dy_context *cx, const char *pattern, const dy_text_parts *all) {
    dy_builder *out = dy_builder_new(cx, DY_TEXT);
    dy_buffer *line = dy_buffer_new(cx);
    bool ok = out && line;
    for (size_t row = 0; ok && row < all->length; row++) {
        dy_scope scope = dy_scope_open(cx);
        ok = may_go_on(cx, row) && fill_pattern(cx, pattern, all, row, line) &&
             finish_row(cx, out, line);
        dy_scope_close(cx, scope);
    }
    return ok ? dy_builder_finish(cx, out) : NULL;
}
