#include "core/io/text/explain.h"

#include "core/io/text/codes.h"
#include "core/table/block.h"

enum {
    MOST_STRAYS = 8,
    SAMPLED_STRINGS = 1000, /* that show whether a column is mostly numbers */
    QUOTED_BYTES = 40,
};

#define AMONG_NUMBERS "stands among values that are mostly numbers, so the column stays text"

static int quoted_size(dy_text text) {
    return (int)dy_utf8_prefix(text, QUOTED_BYTES);
}

const dy_column *dy_remark(const dy_inferring *in, dy_text value, const char *verdict) {
    if (in->how->name && verdict && !dy_failed(in->cx))
        dy_warn(in->cx, "column `%s`: \"%.*s\" %s", in->how->name, quoted_size(value), value.data,
                verdict);
    return in->text;
}

/* The strings that do not spell the kind that all the others do. */
typedef struct {
    dy_spelling kind;
    size_t count, rows;
    int32_t codes[MOST_STRAYS];
} strays;

/* One such value shows that its column is meant as text: 007, 12E3, 10.0.0.1 or 1,2,3. */
static bool is_code_or_list(dy_text value, dy_spelling spelling) {
    if (spelling == DY_SPELLS_WORDS)
        return dy_is_address(value) || dy_spells_choices(value) != DY_NOT_CHOICES;
    return spelling == DY_SPELLS_CODE || dy_is_lettered_code(value);
}

/* False when there are too many, or when the column is meant as text. */
static bool list_strays(const dy_inferring *in, dy_spelling kind, strays *found) {
    *found = (strays){.kind = kind};
    dy_text value;
    size_t fitting = 0;
    for (size_t code = 0; dy_next_value(in, &code, &value); code++) {
        dy_spelling spelling = dy_spelling_of(value);
        if (is_code_or_list(value, spelling) || (spelling != kind && found->count == MOST_STRAYS))
            return false;
        if (spelling == kind)
            fitting++;
        else
            found->codes[found->count++] = (int32_t)code;
    }
    return fitting > 0 && !dy_failed(in->cx);
}

/* Strays are few only while the rows that hold them are outnumbered. */
static bool find_strays(const dy_inferring *in, strays *found) {
    if (!list_strays(in, DY_SPELLS_NUMBER, found) && !list_strays(in, DY_SPELLS_TIME, found))
        return false;
    uint8_t *roles = dy_alloc_zero(in->cx, in->text->pool->count + 1, 1);
    if (!roles)
        return false;
    enum { ABSENT, FITTING, STRAY };
    dy_text value;
    for (size_t code = 0; dy_next_value(in, &code, &value); code++)
        roles[code + 1] = FITTING;
    for (size_t i = 0; i < found->count; i++)
        roles[found->codes[i] + 1] = STRAY;
    const size_t *counted = in->how ? in->how->rows_by_string : NULL;
    size_t rows[3] = {[FITTING] = counted ? in->how->other_rows : 0};
    for (size_t code = 0; counted && code < in->text->pool->count; code++)
        rows[roles[code + 1]] += counted[code];
    int32_t buffer[DY_BLOCK];
    for (size_t start = 0; !counted && start < in->text->length; start += DY_BLOCK) {
        size_t count = dy_block_size(start, in->text->length);
        const int32_t *codes = dy_read_codes(in->text, start, count, buffer);
        for (size_t i = 0; i < count; i++)
            rows[roles[codes[i] + 1]]++;
    }
    found->rows = rows[STRAY];
    return rows[STRAY] < rows[FITTING];
}

static bool explain_units(const dy_inferring *in) {
    dy_text value, marked = {0};
    for (size_t code = 0; dy_next_value(in, &code, &value); code++) {
        dy_text bare = dy_without_unit(value);
        dy_spelling spelling = dy_spelling_of(bare);
        if (spelling != DY_SPELLS_NUMBER && !dy_text_equal(bare, dy_text_of(":")))
            return false;
        if (spelling == DY_SPELLS_NUMBER && bare.size < value.size && !marked.data)
            marked = value;
    }
    if (marked.data)
        dy_remark(
            in, marked,
            "is a number with a unit, a flag or brackets, so the column stays text; gsub() can "
            "take them off for as.numeric()");
    return marked.data != NULL;
}

/* For strays that are too many to list, or fill too many rows: this judges by distinct values. */
static void explain_mixture(const dy_inferring *in) {
    size_t numbers = 0, others = 0;
    dy_text value, other = {0};
    for (size_t code = 0; code < SAMPLED_STRINGS && dy_next_value(in, &code, &value); code++) {
        dy_spelling spelling = dy_spelling_of(value);
        if (is_code_or_list(value, spelling) || others > numbers + MOST_STRAYS)
            return;
        if (spelling == DY_SPELLS_NUMBER)
            numbers++;
        else if (others++ == 0)
            other = value;
    }
    if (others > 0 && numbers > 2 * others)
        dy_remark(in, other, AMONG_NUMBERS);
}

/* For formats that have numbers of their own, where text is taken at its word. */
static bool explain_digits(const dy_inferring *in) {
    dy_text value;
    for (size_t code = 0; dy_next_value(in, &code, &value); code++)
        if (dy_spelling_of(value) != DY_SPELLS_NUMBER)
            return false;
    dy_remark(in, in->example,
              "is a number stored as text, so the column stays text; as.numeric() converts it");
    return true;
}

void dy_explain_text(const dy_inferring *in) {
    strays found;
    if ((in->how->only_times && explain_digits(in)) || explain_units(in))
        return;
    if (!find_strays(in, &found)) {
        explain_mixture(in);
        return;
    }
    if (in->how->only_times && found.kind == DY_SPELLS_NUMBER && found.count > 0) {
        dy_remark(in, dy_pool_text(in->text->pool, (size_t)found.codes[0]), AMONG_NUMBERS);
        return;
    }
    const char *kind = found.kind == DY_SPELLS_NUMBER ? "numbers" : "dates";
    if (found.count == 0) {
        dy_warn(in->cx, "column `%s` stays text, as its %s are not all written in one way",
                in->how->name, kind);
        return;
    }
    dy_buffer *list = dy_buffer_new(in->cx);
    for (size_t i = 0; list && i < found.count; i++) {
        dy_text value = dy_pool_text(in->text->pool, (size_t)found.codes[i]);
        dy_buffer_printf(in->cx, list, "%s\"%.*s\"", i ? ", " : "", quoted_size(value), value.data);
    }
    if (!dy_failed(in->cx))
        dy_warn(in->cx,
                "column `%s` is text only because of %s in %zu %s; --na, or na = in read(), reads "
                "%s as missing and the rest as %s",
                in->how->name, dy_buffer_text(list), found.rows, found.rows == 1 ? "row" : "rows",
                found.count == 1 ? "that" : "those", kind);
}

const dy_column *dy_find_strays(dy_context *cx, const dy_column *column) {
    const char *values[MOST_STRAYS];
    strays found;
    if (column->type != DY_TEXT || !find_strays(&(dy_inferring){.cx = cx, .text = column}, &found))
        found.count = 0;
    for (size_t i = 0; i < found.count; i++)
        values[i] = dy_pool_text(column->pool, (size_t)found.codes[i]).data;
    return dy_failed(cx) ? NULL : dy_column_of_strings(cx, values, found.count);
}
