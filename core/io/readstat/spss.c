/* Writing .sav and .zsav, in UTF-8. */
#include "core/base/date.h"
#include "core/io/readstat/calendar.h"
#include "core/io/readstat/export.h"
#include "core/io/readstat/readstat.h"
#include "core/io/words.h"
#include "core/table/block.h"
#include "core/table/codebook.h"

enum {
    STRING_BYTES = 32767,
    VARIABLE_LABEL_BYTES = 255,
    VALUE_LABEL_BYTES = 120,
    MISSING_STRING_BYTES = 8,
    SEGMENT_BYTES = 255, /* a longer string is stored as several variables */
    NARROWEST_NUMBER = 8,
    WIDEST_NUMBER = 40,
    MOST_LABELS = 200000, /* of a variable: ReadStat cannot read many more back */
};

static bool is_reserved(const char *name) {
    return dy_is_among(dy_text_of(name), "all and by eq ge gt le lt ne not or to with");
}

static bool starts_like_made_up_name(const char *name) {
    if (name[0] != 'V' && name[0] != 'v')
        return false;
    const char *rest = name + 1 + strspn(name + 1, "0123456789");
    return rest > name + 1 && rest[0] == '_';
}

/* A .sav refers to variables by short names, which ReadStat derives from the real ones. It makes up
 * others such as V3_A, and for the segments of a long string Q10_11 from Q10_1, and does not check
 * that those are free: two columns can swap names. So where that may happen it is given a stand-in,
 * which no real name can equal, and of which a segment takes the first five characters. */
static void add_variable(dy_export *export, dy_export_column *c, readstat_type_t type) {
    size_t position = (size_t)(c - export->columns);
    char stand_in[32];
    snprintf(stand_in, sizeof stand_in, "@%04zX_%zX", position & 0xFFFF, position >> 16);
    bool at_risk = c->width > SEGMENT_BYTES || starts_like_made_up_name(c->stored_name);
    c->variable =
        readstat_add_variable(export->writer, at_risk ? stand_in : c->stored_name, type, c->width);
}

static bool add_label(dy_export *export, const dy_export_column *c, double number,
                      const char *string, dy_text label) {
    const char *fitted = dy_export_fit(export, c, label, VALUE_LABEL_BYTES, SIZE_MAX,
                                       "value labels were cut to 120 bytes");
    if (!fitted)
        return false;
    if (!c->variable->label_set)
        readstat_variable_set_label_set(
            c->variable, readstat_add_label_set(export->writer, c->variable->type, c->stored_name));
    if (string)
        readstat_label_string_value(c->variable->label_set, string, fitted);
    else
        readstat_label_double_value(c->variable->label_set, number, fitted);
    return true;
}

static const char *string_code(const dy_export_column *c, size_t position) {
    return c->strings ? dy_get_text(c->column->codebook->codes, position, NULL).data : NULL;
}

static bool declare_labels(dy_export *export, const dy_export_column *c) {
    if (dy_export_label_count(c) > MOST_LABELS &&
        !dy_export_loss(export, c, "value labels past 200,000 were left out"))
        return false;
    for (size_t i = 0; i < dy_min_size(dy_export_label_count(c), MOST_LABELS); i++)
        if (!add_label(export, c, c->strings ? 0 : dy_export_label_code(c, i), string_code(c, i),
                       dy_export_label(c, i)))
            return false;
    for (size_t i = 0; i < c->reason_count; i++) {
        const dy_export_reason *r = &c->reasons[i];
        if (r->kept && r->label.data &&
            !add_label(export, c, r->stored, c->strings ? r->code.data : NULL, r->label))
            return false;
    }
    return true;
}

static bool declare_strings(dy_export *export, dy_export_column *c) {
    size_t kept = 0;
    for (size_t i = 0; i < c->reason_count; i++) {
        dy_export_reason *reason = &c->reasons[i];
        int32_t as_value = dy_pool_find(c->column->pool, reason->code);
        reason->kept = kept < DY_MOST_MISSING_RULES && reason->code.size <= MISSING_STRING_BYTES &&
                       (as_value < 0 || !c->strings[as_value]);
        kept += reason->kept;
        if (reason->kept)
            c->width = dy_max_size(c->width, reason->code.size);
        else
            dy_export_loss(export, c,
                           "SPSS takes 3 missing strings of 8 bytes; others became empty");
    }
    for (size_t i = 0; i < dy_export_label_count(c); i++)
        c->width = dy_min_size(STRING_BYTES, dy_max_size(c->width, strlen(string_code(c, i))));
    add_variable(export, c, READSTAT_TYPE_STRING);
    for (size_t i = 0; i < c->reason_count; i++)
        if (c->reasons[i].kept)
            readstat_variable_add_missing_string_value(c->variable, c->reasons[i].code.data);
    return !dy_failed(export->cx);
}

/* Three codes, or a range and one code. Without a range, low > high. */
typedef struct {
    double low, high;
    double codes[DY_MOST_MISSING_RULES];
    size_t count;
} rules;

static bool hides_valid_values(const dy_export_column *c, const rules *r) {
    for (size_t row = 0; row < c->column->length; row++) {
        double stored = dy_get_double(c->column, row) * c->scale + c->offset;
        bool hidden = stored >= r->low && stored <= r->high;
        for (size_t i = 0; i < r->count; i++)
            hidden = hidden || stored == r->codes[i];
        if (hidden)
            return true;
    }
    return false;
}

/* Completes the rules, if the stored codes fit them and no valid value does. */
static bool cover_codes(const dy_export_column *c, rules *r) {
    size_t room = r->low <= r->high ? 1 : DY_MOST_MISSING_RULES;
    for (size_t i = 0; i < c->reason_count; i++) {
        double code = c->reasons[i].stored;
        if (code >= r->low && code <= r->high)
            continue;
        if (!isfinite(code) || r->count == room)
            return false;
        r->codes[r->count++] = code;
    }
    return !hides_valid_values(c, r);
}

static rules range_of_codes(const dy_export_column *c) {
    rules r = {.low = INFINITY, .high = -INFINITY};
    for (size_t i = 0; i < c->reason_count; i++) {
        r.low = fmin(r.low, c->reasons[i].stored);
        r.high = fmax(r.high, c->reasons[i].stored);
    }
    return r;
}

/* New codes below every value: for Stata's tags, and for codes that no rule can single out. */
static void renumber_codes(dy_export *export, dy_export_column *c) {
    double lowest = fmin(0, c->low);
    for (size_t i = 0; i < dy_export_label_count(c); i++)
        lowest = fmin(lowest, dy_export_label_code(c, i));
    for (size_t i = 0; i < c->reason_count; i++) {
        dy_export_reason *reason = &c->reasons[i];
        reason->label = reason->label.data ? reason->label : reason->code;
        lowest = fmin(floor(lowest) - 1, nextafter(lowest, -INFINITY));
        reason->stored = lowest;
        dy_note_loss(export->cx, export->losses, "missing codes became ones that SPSS can hold",
                     "%s %s to %.17g", c->name, reason->code.data, reason->stored);
    }
}

static rules choose_rules(dy_export *export, dy_export_column *c) {
    const rules none = {.low = INFINITY, .high = -INFINITY};
    const dy_codebook *codebook = c->column->codebook;
    for (size_t i = 0; i < c->reason_count; i++) {
        c->reasons[i].kept = true;
        c->reasons[i].stored = c->reasons[i].number;
    }
    rules r = none;
    if (codebook && codebook->has_range) {
        r = (rules){.low = codebook->range_low, .high = codebook->range_high};
        if (cover_codes(c, &r))
            return r;
        dy_export_loss(export, c, "a missing range that no longer fits the data was left out");
        r = none;
    }
    if (cover_codes(c, &r))
        return r;
    r = range_of_codes(c);
    if (cover_codes(c, &r) && r.count == 0) {
        dy_export_loss(export, c, "more than three missing codes were declared as a range");
        return r;
    }
    renumber_codes(export, c);
    r = c->reason_count > DY_MOST_MISSING_RULES ? range_of_codes(c) : none;
    cover_codes(c, &r);
    return r;
}

static void set_number_format(const dy_export_column *c) {
    if (dy_type_is_temporal(c->column->type)) {
        readstat_variable_set_format(c->variable,
                                     c->column->type == DY_DATE ? "DATE11" : "DATETIME20");
        return;
    }
    int decimals = c->column->type == DY_DOUBLE ? 2 : 0;
    double size = c->low <= c->high ? fmax(fabs(c->low), fabs(c->high)) : 0;
    size_t width = (size_t)snprintf(NULL, 0, "-%.*f", decimals, size);
    char format[32];
    snprintf(format, sizeof format, "F%zu.%d",
             dy_max_size(NARROWEST_NUMBER, dy_min_size(width, WIDEST_NUMBER)), decimals);
    readstat_variable_set_format(c->variable, format);
}

static bool declare_numbers(dy_export *export, dy_export_column *c) {
    add_variable(export, c, READSTAT_TYPE_DOUBLE);
    set_number_format(c);
    if (export->table->roles.weight && strcmp(export->table->roles.weight, c->name) == 0)
        readstat_writer_set_fweight_variable(export->writer, c->variable);
    if (c->reason_count == 0 && !(c->column->codebook && c->column->codebook->has_range))
        return true;
    rules r = choose_rules(export, c);
    if (r.low <= r.high)
        readstat_variable_add_missing_double_range(c->variable, r.low, r.high);
    for (size_t i = 0; i < r.count; i++)
        readstat_variable_add_missing_double_value(c->variable, r.codes[i]);
    return !dy_failed(export->cx);
}

static readstat_measure_t measure_of(const dy_export_column *c) {
    if (c->column->ordered)
        return READSTAT_MEASURE_ORDINAL;
    bool categories = c->strings || c->column->type == DY_LOGICAL || dy_export_label_count(c) > 0;
    return categories ? READSTAT_MEASURE_NOMINAL : READSTAT_MEASURE_SCALE;
}

static bool declare(dy_export *export, dy_export_column *c) {
    if (c->strings ? !declare_strings(export, c) : !declare_numbers(export, c))
        return false;
    const dy_column *column = c->column;
    readstat_variable_set_measure(c->variable, measure_of(c));
    if (column->label)
        readstat_variable_set_label(
            c->variable, dy_export_fit(export, c, dy_text_of(column->label), VARIABLE_LABEL_BYTES,
                                       SIZE_MAX, "variable labels were cut to 255 bytes"));
    return declare_labels(export, c);
}

static readstat_error_t begin_sav(readstat_writer_t *writer, void *user, long rows) {
    readstat_writer_set_compression(writer, READSTAT_COMPRESS_ROWS);
    return readstat_begin_writing_sav(writer, user, rows);
}

static readstat_error_t begin_zsav(readstat_writer_t *writer, void *user, long rows) {
    readstat_writer_set_compression(writer, READSTAT_COMPRESS_BINARY);
    return readstat_begin_writing_sav(writer, user, rows);
}

static const dy_dialect spss = {
    .naming = {.punctuation = ".@#$",
               .name_characters = 64,
               .name_bytes = 64,
               .ignores_case = true,
               .is_reserved = is_reserved},
    .string_bytes = STRING_BYTES,
    .most_levels = MOST_LABELS,
    .largest = 0x1.ffffffffffffdp1023, /* the two beyond stand for missing and for "lowest" */
    .day = DY_DAY_SECONDS,
    .second = 1,
    .epoch_days = DY_SPSS_EPOCH_SECONDS / DY_DAY_SECONDS,
    .declare = declare,
    .begin = begin_sav,
};

bool dy_write_sav(dy_context *cx, const dy_table *table, dy_output *output) {
    return dy_export_table(cx, table, output, &spss);
}

bool dy_write_zsav(dy_context *cx, const dy_table *table, dy_output *output) {
    dy_dialect compressed = spss;
    compressed.begin = begin_zsav;
    return dy_export_table(cx, table, output, &compressed);
}
