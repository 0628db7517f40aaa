/* Each distinct string is read once, and the rows then look their values up. */
#include "core/io/text/infer.h"

#include "core/base/date.h"
#include "core/io/text/codes.h"
#include "core/io/text/explain.h"
#include "core/io/text/spelling.h"
#include "core/table/block.h"
#include "core/table/take.h"

#include <math.h>

#define KEEP_AS_TEXT "--text, or text = in read(), keeps the column as typed"

/* For a column that stays text though it reads as numbers under that decimal mark. */
static void remark_on_codes(const dy_inferring *in, dy_text value, const char *doubt, char mark) {
    const char *remedy = in->how->decimal.basis == DY_MARK_FIXED
                             ? "as.numeric()"
                             : dy_format(in->cx, "--decimal=%c", mark);
    if (doubt && remedy)
        dy_remark(in, value,
                  dy_format(in->cx,
                            "%s, so the column stays text; %s reads it as numbers, and --text, or "
                            "text = in read(), confirms that it is text",
                            doubt, remedy));
}

/* A value for each string, all missing so far. */
static dy_column *new_values(const dy_inferring *in, dy_type type) {
    size_t count = in->text->pool->count;
    dy_column *values =
        dy_column_new(in->cx, type, dy_type_is_real(type) ? DY_FLOAT64 : DY_INT64, count);
    if (values)
        dy_write_missing(values, 0, count);
    return values;
}

const dy_column *dy_spread_values(dy_context *cx, const dy_column *values, const dy_column *text) {
    if (values && values->storage == DY_INT64)
        values = dy_column_of_integers(cx, values->type, values->data, values->length);
    dy_column *column = values && !dy_failed(cx) ? dy_column_lookup(cx, values, text) : NULL;
    if (column)
        dy_column_inherit_label(column, text);
    return column;
}

static const dy_column *infer_logicals(const dy_inferring *in) {
    dy_text value;
    bool flag;
    for (size_t code = 0; dy_next_value(in, &code, &value); code++)
        if (!dy_spells_logical(value, &flag))
            return in->text;
    dy_column *values = new_values(in, DY_LOGICAL);
    for (size_t code = 0; values && dy_next_value(in, &code, &value); code++)
        ((int64_t *)values->data)[code] = dy_spells_logical(value, &flag) && flag;
    return dy_spread_values(in->cx, values, in->text);
}

/* How the column reads under one decimal mark. */
typedef struct {
    char mark;
    bool fits, real, oversized;
    dy_text decimal, grouped; /* a value that has the mark, and one that has thousands marks */
    dy_choices choices;       /* of `decimal`, which is the value least like a list of choices */
    dy_text long_id;          /* a whole number whose last digits a double would change */
    bool fractional;
    bool beyond_triples; /* some value is not of the form 101 or 101 205 */
} number_reading;

static bool is_triples(dy_text value) {
    return value.size % 4 == 3 && dy_is_digit(value.data[0]) &&
           (value.size == 3 || value.data[3] == ' ');
}

static void try_number(number_reading *reading, dy_text value) {
    dy_spelt_number number;
    reading->fits =
        reading->fits && dy_spells_number(value, reading->mark, &number) && !number.code_like;
    if (!reading->fits)
        return;
    reading->oversized |= number.oversized;
    reading->real |= number.integer == DY_MISSING && !number.oversized;
    reading->fractional |= number.value != floor(number.value);
    if (!reading->long_id.data && dy_loses_digits(value, number.value))
        reading->long_id = value;
    reading->beyond_triples |= number.has_decimal || !is_triples(value);
    if (number.has_decimal && (!reading->decimal.data || reading->choices != DY_NOT_CHOICES)) {
        dy_choices choices = dy_spells_choices(value);
        if (!reading->decimal.data || choices <= reading->choices) {
            reading->decimal = value;
            reading->choices = choices;
        }
    }
    if (number.grouped && !reading->grouped.data)
        reading->grouped = value;
}

/* For a column that fits both marks, with different values; NULL leaves it text. */
static const number_reading *settle_mark(const dy_inferring *in, const number_reading *dot,
                                         const number_reading *comma) {
    dy_decimal known = in->how->decimal;
    if (known.basis == DY_MARK_SEEN) {
        const number_reading *other = known.mark == '.' ? comma : dot;
        if (other->decimal.data)
            dy_remark(in, other->decimal,
                      "is read as having a thousands mark, to suit the other columns; --decimal "
                      "overrules that");
        return known.mark == '.' ? dot : comma;
    }
    if (comma->decimal.data && (dot->decimal.data || !known.mark)) {
        dy_remark(
            in, comma->decimal,
            "may hold a decimal comma or a thousands mark, so the column stays text; --decimal "
            "settles it");
        return NULL;
    }
    const number_reading *chosen = comma->decimal.data ? comma : dot;
    if (known.mark)
        dy_remark(in, chosen->decimal,
                  "is read as having decimals, not a thousands mark; --decimal overrules that");
    return chosen;
}

static const number_reading *choose_mark(const dy_inferring *in, const number_reading *dot,
                                         const number_reading *comma) {
    if (dot->fits && comma->fits && (dot->decimal.data || comma->decimal.data))
        return settle_mark(in, dot, comma);
    if (dot->fits || !comma->fits)
        return dot->fits ? dot : NULL;
    if (in->how->decimal.mark == ',' || comma->choices == DY_NOT_CHOICES)
        return comma;
    if (comma->choices == DY_LIKELY_CHOICES) {
        remark_on_codes(in, comma->decimal, "may be a decimal or a list of choices", ',');
        return NULL;
    }
    dy_remark(in, comma->decimal, "is read as a decimal, not as a list of choices; " KEEP_AS_TEXT);
    return comma;
}

typedef bool text_test(dy_text text);

static bool all_values(const dy_inferring *in, text_test *passes) {
    dy_text value;
    for (size_t code = 0; dy_next_value(in, &code, &value); code++)
        if (!passes(value))
            return false;
    return true;
}

/* data is NULL when there is none. */
static dy_text first_value(const dy_inferring *in, text_test *passes) {
    dy_text value;
    for (size_t code = 0; dy_next_value(in, &code, &value); code++)
        if (passes(value))
            return value;
    return (dy_text){0};
}

static bool is_digits_or_lettered(dy_text value) {
    return dy_is_all_digits(value) || dy_is_lettered_code(value);
}

/* A value such as 250.10, if the column also has 250.1. */
static dy_text find_twin(const dy_inferring *in) {
    dy_text value;
    for (size_t code = 0; dy_next_value(in, &code, &value); code++)
        if (dy_has_spare_zero(value) &&
            dy_pool_find(in->text->pool, (dy_text){value.data, value.size - 1}) >= 0)
            return value;
    return (dy_text){0};
}

static bool keeps_dotted_codes(const dy_inferring *in) {
    dy_text twin = all_values(in, dy_is_dotted_code) ? find_twin(in) : (dy_text){0};
    if (!twin.data)
        return false;
    bool likely = all_values(in, dy_has_three_whole_digits);
    int size = (int)twin.size - 1;
    if (likely)
        remark_on_codes(in, twin,
                        dy_format(in->cx, "and \"%.*s\" may be different codes", size, twin.data),
                        '.');
    else
        dy_remark(
            in, twin,
            dy_format(
                in->cx,
                "and \"%.*s\" are read as one number; if they are different codes, " KEEP_AS_TEXT,
                size, twin.data));
    return likely;
}

/* A spreadsheet turns some long identifiers into 8.12346E+17. As doubles, the others would merge.
 */
static bool keeps_long_ids(const dy_inferring *in, const number_reading *reading) {
    if (!reading->real || !reading->long_id.data)
        return false;
    dy_remark(in, reading->long_id,
              reading->fractional ? "is rounded, as it stands among decimals; " KEEP_AS_TEXT
                                  : "would lose digits beside the column's rounded numbers, so the "
                                    "column stays text; as.numeric() converts it");
    return !reading->fractional;
}

/* Whether a column that reads as numbers is likelier to hold codes. Says so where it may. */
static bool keeps_codes(const dy_inferring *in, const number_reading *reading) {
    if (in->how->decimal.basis == DY_MARK_GIVEN)
        return false;
    if (reading->decimal.data)
        return keeps_dotted_codes(in);
    if (reading->grouped.data && all_values(in, dy_is_address)) {
        remark_on_codes(in, in->example, "may be an IP address or have thousands marks", ',');
        return true;
    }
    if (!reading->real || !all_values(in, is_digits_or_lettered))
        return false;
    remark_on_codes(in, first_value(in, dy_is_lettered_code),
                    "may be a code or have a power of ten", '.');
    return true;
}

static const dy_column *infer_numbers(const dy_inferring *in, bool *explained) {
    dy_decimal known = in->how->decimal;
    bool given = known.basis == DY_MARK_GIVEN || known.basis == DY_MARK_FIXED;
    number_reading dot = {.mark = '.', .fits = !given || known.mark == '.'};
    number_reading comma = {.mark = ',', .fits = !given || known.mark == ','};
    dy_text value;
    for (size_t code = 0; (dot.fits || comma.fits) && dy_next_value(in, &code, &value); code++) {
        try_number(&dot, value);
        try_number(&comma, value);
    }
    *explained = dot.fits || comma.fits;
    const number_reading *chosen = choose_mark(in, &dot, &comma);
    if (!chosen || (chosen->oversized && !chosen->real) || keeps_long_ids(in, chosen) ||
        keeps_codes(in, chosen))
        return in->text;
    if (chosen->grouped.data && !chosen->beyond_triples)
        dy_remark(in, chosen->grouped,
                  "is read as one number, though it may be a list of codes; " KEEP_AS_TEXT);

    dy_column *values = new_values(in, chosen->real ? DY_DOUBLE : DY_INTEGER);
    for (size_t code = 0; values && dy_next_value(in, &code, &value); code++) {
        dy_spelt_number number = {0};
        dy_spells_number(value, chosen->mark, &number);
        if (chosen->real)
            ((double *)values->data)[code] = number.value;
        else
            ((int64_t *)values->data)[code] = number.integer;
    }
    return dy_spread_values(in->cx, values, in->text);
}

typedef struct {
    uint32_t styles; /* a bit for each that fits every value */
    bool has_clock;
    dy_text zoned, local, ambiguous; /* a value of each kind */
} time_reading;

static void try_time(time_reading *reading, dy_text value) {
    bool first = true;
    double seconds = 0;
    for (uint32_t left = reading->styles; left; left &= left - 1) {
        dy_spelt_time time;
        if (!dy_spells_time(value, (size_t)__builtin_ctz(left), &time)) {
            reading->styles &= ~(left & -left);
            continue;
        }
        if (!first && time.seconds != seconds && !reading->ambiguous.data)
            reading->ambiguous = value;
        first = false;
        seconds = time.seconds;
        reading->has_clock |= time.has_clock;
        *(time.zoned ? &reading->zoned : &reading->local) = value;
    }
}

static const dy_column *infer_times(const dy_inferring *in, bool *explained) {
    time_reading reading = {.styles = dy_all_candidates().date_styles};
    dy_text value;
    for (size_t code = 0; reading.styles && dy_next_value(in, &code, &value); code++)
        try_time(&reading, value);
    *explained = reading.styles != 0;
    if (!reading.styles)
        return in->text;
    if (reading.ambiguous.data && (reading.styles & (reading.styles - 1)))
        return dy_remark(in, reading.ambiguous,
                         "may have the day or the month first, so the column stays text; as.Date() "
                         "with a format converts it");
    if (reading.zoned.data && reading.local.data)
        return dy_remark(in, reading.local,
                         "has no time zone where other values have one, so the column stays text");
    size_t style = (size_t)__builtin_ctz(reading.styles);
    if (strstr(dy_date_styles[style].pattern, "%y"))
        dy_remark(in, in->example,
                  dy_format(in->cx, "is read as %s, with years from 1969 to 2068",
                            dy_date_styles[style].shown));

    dy_column *values = new_values(in, reading.has_clock ? DY_DATETIME : DY_DATE);
    if (!values)
        return NULL;
    values->utc = reading.zoned.data != NULL;
    for (size_t code = 0; dy_next_value(in, &code, &value); code++) {
        dy_spelt_time time = {0};
        dy_spells_time(value, style, &time);
        if (reading.has_clock)
            ((double *)values->data)[code] = time.seconds;
        else
            ((int64_t *)values->data)[code] = (int64_t)time.seconds / DY_DAY_SECONDS;
    }
    return dy_spread_values(in->cx, values, in->text);
}

dy_candidates dy_all_candidates(void) {
    return (dy_candidates){true, true, (UINT32_C(1) << dy_date_style_count) - 1};
}

static uint64_t with_flags(uint64_t kind, const bool *flags, size_t count) {
    for (size_t i = 0; i < count; i++)
        kind = kind << 1 | flags[i];
    return kind;
}

static uint64_t with_number_flags(uint64_t kind, dy_text value, char mark, bool *fits) {
    number_reading as = {.mark = mark, .fits = *fits};
    try_number(&as, value);
    *fits = as.fits;
    bool flags[] = {as.fits,
                    as.real,
                    as.oversized,
                    as.fractional,
                    as.beyond_triples,
                    as.decimal.data != NULL,
                    as.grouped.data != NULL,
                    as.long_id.data != NULL,
                    as.choices == DY_NOT_CHOICES,
                    as.choices == DY_LIKELY_CHOICES};
    return with_flags(kind, flags, DY_COUNT(flags));
}

uint64_t dy_kind_of_value(dy_text value, dy_candidates *left) {
    time_reading time = {.styles = left->date_styles};
    try_time(&time, value);
    left->date_styles = time.styles;
    /* Styles only drop out, so their number tells which are left. */
    uint64_t kind = (uint64_t)__builtin_popcount(time.styles) << 3 | dy_spelling_of(value);
    kind = with_number_flags(kind, value, '.', &left->dot);
    kind = with_number_flags(kind, value, ',', &left->comma);
    bool flags[] = {
        time.has_clock,           time.zoned.data != NULL,          time.ambiguous.data != NULL,
        dy_is_dotted_code(value), dy_has_three_whole_digits(value), dy_is_address(value),
        dy_is_all_digits(value),  dy_is_lettered_code(value)};
    return with_flags(kind, flags, DY_COUNT(flags));
}

static const dy_column *infer(dy_inferring *in) {
    size_t first = 0;
    if (!dy_next_value(in, &first, &in->example)) {
        /* NA alone is in the pool only where it was quoted, as text. */
        bool text = in->how->only_times || dy_pool_find(in->text->pool, dy_text_of("NA")) >= 0;
        return text ? in->text : infer_logicals(in);
    }
    dy_spelling kind = dy_spelling_of(in->example);
    const dy_column *column = in->text;
    bool explained = false;
    if (kind == DY_SPELLS_TIME)
        column = infer_times(in, &explained);
    if (kind == DY_SPELLS_NUMBER && !in->how->only_times)
        column = infer_numbers(in, &explained);
    else if (kind == DY_SPELLS_LOGICAL && !in->how->only_times)
        column = infer_logicals(in);
    if (column == in->text && !explained && in->how->name)
        dy_explain_text(in);
    return column;
}

const dy_column *dy_infer_type(dy_context *cx, const dy_column *text, const dy_inference *how) {
    if (!text || text->type != DY_TEXT)
        return text;
    dy_scope scope = dy_scope_open(cx);
    const dy_column *column = infer(&(dy_inferring){.cx = cx, .text = text, .how = how});
    return dy_scope_return(cx, scope, dy_failed(cx) ? NULL : column);
}
