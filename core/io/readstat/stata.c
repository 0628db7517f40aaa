/* Writing .dta, in the UTF-8 format of Stata 14 and later. */
#include "core/io/readstat/calendar.h"
#include "core/io/readstat/export.h"
#include "core/io/readstat/readstat.h"
#include "core/table/codebook.h"
#include "core/table/period.h"

enum {
    FIXED_STRING_BYTES = 2045,
    VARIABLE_LABEL_CHARACTERS = 80,
    VALUE_LABEL_BYTES = 32000,
    MOST_LABELS = 65536,
    MOST_VARIABLES_IN_118 = 32767,
    MOST_VARIABLES = 120000,
    /* The top of each integer type is kept for missing values. */
    LARGEST_BYTE = 100,
    LARGEST_INT = 32740,
    LARGEST_LONG = 2147483620,
};

static bool is_reserved(const char *name) {
    static const char *const words[] = {"_all",  "_b",  "byte", "_coef", "_cons", "double", "float",
                                        "if",    "in",  "int",  "long",  "_n",    "_N",     "_pi",
                                        "_pred", "_rc", "_se",  "_skip", "strL",  "using",  "with"};
    for (size_t i = 0; i < DY_COUNT(words); i++)
        if (strcmp(name, words[i]) == 0)
            return true;
    return strncmp(name, "str", 3) == 0 && name[3] >= '0' && name[3] <= '9';
}

static readstat_type_t choose_type(const dy_export_column *c) {
    if (c->strings)
        return c->width > FIXED_STRING_BYTES ? READSTAT_TYPE_STRING_REF : READSTAT_TYPE_STRING;
    if (c->column->storage == DY_FLOAT64 || c->low < -INT32_MAX || c->high > LARGEST_LONG)
        return READSTAT_TYPE_DOUBLE;
    if (c->low < -INT16_MAX || c->high > LARGEST_INT)
        return READSTAT_TYPE_INT32;
    return c->low < -INT8_MAX || c->high > LARGEST_BYTE ? READSTAT_TYPE_INT16 : READSTAT_TYPE_INT8;
}

static const char *display_format(const dy_export_column *c) {
    if (c->column->type == DY_INTEGER && c->column->periods_a_year)
        return c->column->periods_a_year == DY_MONTHS ? "%tm" : "%tq";
    if (dy_type_is_temporal(c->column->type))
        return c->column->type == DY_DATE ? "%td" : "%tc";
    return c->column->type == DY_INTEGER && c->variable->type == READSTAT_TYPE_DOUBLE ? "%17.0f"
                                                                                      : NULL;
}

static bool declare_strings(dy_export *export, dy_export_column *c) {
    if (dy_has_value_labels(c->column))
        dy_export_loss(export, c, "Stata cannot label strings; value labels were left out");
    if (c->reason_count > 0)
        dy_export_loss(export, c, "Stata has no missing codes for strings; they became empty");
    if (c->variable->type != READSTAT_TYPE_STRING_REF)
        return !dy_failed(export->cx);
    /* All of them before the first row, or the file could not be read back. */
    c->references = dy_alloc(export->cx, c->column->pool->count, sizeof *c->references);
    for (size_t code = 0; c->references && code < c->column->pool->count; code++)
        c->references[code] =
            c->strings[code] ? readstat_add_string_ref(export->writer, c->strings[code]) : NULL;
    return !dy_failed(export->cx);
}

static char own_tag(const dy_export_reason *reason) {
    const char *code = reason->code.data;
    bool tagged = reason->code.size == 2 && code[0] == '.' && code[1] >= 'a' && code[1] <= 'z';
    return (char)(tagged ? code[1] : 0);
}

/* Codes that are tags keep them, and the others take the free ones in order. */
static bool assign_tags(dy_export *export, dy_export_column *c) {
    bool taken['z' + 1] = {false};
    for (size_t i = 0; i < c->reason_count; i++)
        taken[(int)own_tag(&c->reasons[i])] = true;
    char next = 'a';
    for (dy_export_reason *reason = c->reasons; reason < c->reasons + c->reason_count; reason++) {
        while (next <= 'z' && taken[(int)next])
            next++;
        char tag = own_tag(reason);
        if (!tag && next > 'z') {
            dy_export_loss(export, c, "missing codes past Stata's 26 became plain missing");
            continue;
        }
        if (!tag) {
            tag = next++;
            reason->label = reason->label.data ? reason->label : reason->code;
            dy_note_loss(export->cx, export->losses, "missing codes became Stata's", "%s %s to .%c",
                         c->name, reason->code.data, tag);
        }
        reason->kept = true;
        reason->stored = dy_tagged_missing(tag);
    }
    if (c->column->codebook && c->column->codebook->has_range)
        dy_export_loss(export, c, "Stata has no missing ranges; only their known codes were kept");
    return !dy_failed(export->cx);
}

static readstat_label_set_t *label_set(dy_export *export, const dy_export_column *c) {
    if (!c->variable->label_set)
        readstat_variable_set_label_set(
            c->variable,
            readstat_add_label_set(export->writer, READSTAT_TYPE_INT32, c->stored_name));
    return c->variable->label_set;
}

static const char *fit_label(dy_export *export, const dy_export_column *c, dy_text label) {
    return dy_export_fit(export, c, label, VALUE_LABEL_BYTES, SIZE_MAX,
                         "value labels were cut to 32,000 bytes");
}

static bool declare_labels(dy_export *export, const dy_export_column *c) {
    for (size_t i = 0; i < dy_export_label_count(c); i++) {
        double code = dy_export_label_code(c, i);
        const char *label = fit_label(export, c, dy_export_label(c, i));
        if (!label)
            return false;
        if (i >= MOST_LABELS)
            dy_export_loss(export, c, "value labels past Stata's 65,536 were left out");
        else if (code != floor(code) || code < -INT32_MAX || code > LARGEST_LONG)
            dy_export_loss(export, c,
                           "Stata labels only 32-bit integers; other labels were left out");
        else
            readstat_label_int32_value(label_set(export, c), (int32_t)code, label);
    }
    for (const dy_export_reason *r = c->reasons; r && r < c->reasons + c->reason_count; r++) {
        const char *label = r->kept && r->label.data ? fit_label(export, c, r->label) : NULL;
        if (label)
            readstat_label_tagged_value(label_set(export, c), dy_missing_tag(r->stored), label);
    }
    return !dy_failed(export->cx);
}

static bool declare(dy_export *export, dy_export_column *c) {
    c->variable = readstat_add_variable(export->writer, c->stored_name, choose_type(c), c->width);
    readstat_variable_set_format(c->variable, display_format(c));
    if (c->column->label)
        readstat_variable_set_label(c->variable,
                                    dy_export_fit(export, c, dy_text_of(c->column->label), SIZE_MAX,
                                                  VARIABLE_LABEL_CHARACTERS,
                                                  "variable labels were cut to 80 characters"));
    if (export->table->roles.weight && strcmp(export->table->roles.weight, c->name) == 0)
        dy_export_loss(export, c, "the weight is a plain column, as .dta cannot declare one");
    if (c->strings)
        return declare_strings(export, c);
    return (c->reason_count == 0 || assign_tags(export, c)) && declare_labels(export, c);
}

static readstat_error_t begin(readstat_writer_t *writer, void *user, long rows) {
    const dy_export *export = user;
    readstat_writer_set_file_format_version(
        writer, export->table->count > MOST_VARIABLES_IN_118 ? 119 : 118);
    return readstat_begin_writing_dta(writer, user, rows);
}

bool dy_write_dta(dy_context *cx, const dy_table *table, dy_output *output) {
    static const dy_dialect stata = {
        .naming = {.punctuation = "",
                   .name_characters = 32,
                   .name_bytes = 128,
                   .leading_underscore = true,
                   .is_reserved = is_reserved},
        .string_bytes = SIZE_MAX,
        .has_periods = true,
        .most_levels = MOST_LABELS,
        .largest = 0x1.fffffffffffffp1022,
        .day = 1,
        .second = 1000,
        .epoch_days = DY_STATA_EPOCH_DAYS,
        .declare = declare,
        .begin = begin,
    };
    if (table->count > MOST_VARIABLES)
        return dy_fail(cx, "Stata holds at most %d variables, and the table has %zu",
                       MOST_VARIABLES, table->count);
    return dy_export_table(cx, table, output, &stata);
}
