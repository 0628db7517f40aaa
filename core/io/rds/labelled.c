/* Value labels and declared missing codes, from the attributes that haven and foreign set. */
#include "core/io/rds/meaning.h"
#include "core/io/rds/serial.h"
#include "core/table/block.h"
#include "core/table/builder.h"
#include "core/table/codebook.h"

#include <math.h>

typedef struct {
    dy_codebook book;          /* its range, and in the end the rest */
    const dy_column *declared; /* the numbers that mean missing, or NULL */
    dy_builder *reasons;       /* its pool has every missing code, the declared ones first */
} missing_rules;

static char tag_of(double number) {
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    char tag = (char)(bits >> DY_RDS_LETTER_SHIFT);
    bool is_letter = (tag >= 'a' && tag <= 'z') || (tag >= 'A' && tag <= 'Z') || tag == '_';
    return (char)(isnan(number) && is_letter ? tag : '\0');
}

/* A vector of the item's own sort, text or numbers; otherwise NULL. */
static const dy_rds_item *codes_named(const dy_rds_item *item, const char *name) {
    const dy_rds_item *codes = dy_rds_attribute(item, name);
    return (dy_rds_strings(item) ? dy_rds_strings(codes) : dy_rds_numbers(codes)) ? codes : NULL;
}

static const dy_rds_item *labels_of(const dy_rds_item *item) {
    const dy_rds_item *labels = codes_named(item, "labels");
    return labels ? labels : codes_named(item, "value.labels");
}

bool dy_rds_is_labelled(const dy_rds_item *item) {
    const dy_column *values = item->values;
    if (values->type == DY_LOGICAL)
        return false;
    if (labels_of(item) || codes_named(item, "na_values") || codes_named(item, "na_range"))
        return true;
    for (size_t row = 0; values->type == DY_DOUBLE && row < values->length; row++)
        if (tag_of(((const double *)values->data)[row]))
            return true;
    return false;
}

static bool is_declared(const missing_rules *rules, double number) {
    const dy_codebook *book = &rules->book;
    for (size_t i = 0; rules->declared && i < rules->declared->length; i++)
        if (dy_get_double(rules->declared, i) == number)
            return true;
    return book->has_range && number >= book->range_low && number <= book->range_high;
}

/* The code of a value that is missing for a reason; data is NULL for any other. */
static dy_text reason_at(const missing_rules *rules, const dy_column *values, size_t row,
                         char *buffer) {
    if (values->type == DY_TEXT) {
        dy_text text = dy_get_text(values, row, NULL);
        return text.data && dy_pool_find(rules->reasons->pool, text) >= 0 ? text : (dy_text){0};
    }
    double number = dy_get_double(values, row);
    buffer[0] = '.';
    buffer[1] = tag_of(number);
    if (buffer[1])
        return (dy_text){buffer, 2};
    return is_declared(rules, number) ? (dy_text){buffer, dy_format_double(number, buffer)}
                                      : (dy_text){0};
}

static bool append_value(dy_context *cx, dy_builder *builder, const dy_column *values, size_t row) {
    if (values->type == DY_TEXT)
        return dy_append_text(cx, builder, dy_get_text(values, row, NULL));
    double number = dy_get_double(values, row);
    return isnan(number) ? dy_append_missing(cx, builder) : dy_append_double(cx, builder, number);
}

/* Codes that are all whole become integers, as they do from Stata's and SPSS's own files. */
static dy_builder *builder_for(dy_context *cx, const dy_column *values) {
    return dy_builder_new(cx, values->type == DY_TEXT ? DY_TEXT : DY_INTEGER);
}

static bool find_rules(dy_context *cx, const dy_rds_item *item, missing_rules *rules) {
    *rules = (missing_rules){.reasons = dy_builder_new(cx, DY_TEXT)};
    const dy_rds_item *declared = codes_named(item, "na_values");
    for (size_t i = 0; rules->reasons && declared && i < declared->length; i++) {
        char buffer[DY_NUMBER_SIZE];
        dy_text code = dy_get_text(declared->values, i, buffer);
        if (code.data && dy_pool_add(cx, rules->reasons->pool, code) < 0)
            return false;
    }
    rules->declared = dy_rds_numbers(declared);
    const dy_column *range = dy_rds_numbers(codes_named(item, "na_range"));
    if (range && range->length == 2) {
        rules->book.range_low = dy_get_double(range, 0);
        rules->book.range_high = dy_get_double(range, 1);
        rules->book.has_range = rules->book.range_low <= rules->book.range_high;
    }
    return rules->reasons != NULL;
}

/* Labelled codes that mean missing join the reasons, in their order, before any that rows add. */
static bool list_labelled_reasons(dy_context *cx, missing_rules *rules, const dy_rds_item *labels) {
    for (size_t i = 0; labels && i < labels->length; i++) {
        char buffer[DY_NUMBER_SIZE];
        dy_text reason = reason_at(rules, labels->values, i, buffer);
        if (reason.data && dy_pool_add(cx, rules->reasons->pool, reason) < 0)
            return false;
    }
    return true;
}

static dy_column *take_out_missing(dy_context *cx, missing_rules *rules, const dy_column *values) {
    dy_builder *present = builder_for(cx, values), *reasons = rules->reasons;
    for (size_t row = 0; present && row < values->length; row++) {
        char buffer[DY_NUMBER_SIZE];
        dy_text reason = reason_at(rules, values, row, buffer);
        bool ok = reason.data
                      ? dy_append_missing(cx, present) && dy_pad_with_missing(cx, reasons, row) &&
                            dy_append_text(cx, reasons, reason)
                      : append_value(cx, present, values, row);
        if (!ok || (row % DY_BLOCK == 0 && !dy_proceed(cx)))
            return NULL;
    }
    return present ? dy_builder_finish(cx, present) : NULL;
}

static const dy_codebook *make_codebook(dy_context *cx, missing_rules *rules,
                                        const dy_column *values, const dy_rds_item *labels) {
    const dy_pool *missing = rules->reasons->pool;
    const char **missing_labels = dy_alloc_zero(cx, missing->count, sizeof *missing_labels);
    dy_builder *codes = builder_for(cx, values), *texts = dy_builder_new(cx, DY_TEXT);
    for (size_t i = 0; labels && i < labels->length && !dy_failed(cx); i++) {
        char buffer[DY_NUMBER_SIZE];
        dy_text reason = reason_at(rules, labels->values, i, buffer);
        if (reason.data)
            missing_labels[dy_pool_find(missing, reason)] = dy_rds_name_at(labels, i);
        else if (append_value(cx, codes, labels->values, i))
            dy_append_text(cx, texts, dy_text_of(dy_rds_name_at(labels, i)));
    }
    if (dy_failed(cx))
        return NULL;
    rules->book.codes = dy_builder_finish(cx, codes);
    rules->book.labels = dy_builder_finish(cx, texts);
    rules->book.missing_codes = dy_column_of_pool(cx, DY_TEXT, missing);
    rules->book.missing_labels = dy_column_of_strings(cx, missing_labels, missing->count);
    return dy_failed(cx) ? NULL : dy_codebook_new(cx, &rules->book);
}

dy_column *dy_rds_labelled(dy_context *cx, const dy_rds_item *item) {
    const dy_rds_item *labels = labels_of(item);
    missing_rules rules;
    if (!find_rules(cx, item, &rules) || !list_labelled_reasons(cx, &rules, labels))
        return NULL;
    dy_column *column = take_out_missing(cx, &rules, item->values);
    const dy_codebook *book = column ? make_codebook(cx, &rules, item->values, labels) : NULL;
    if (!book)
        return NULL;
    if (book->codes->length > 0 || book->missing_codes->length > 0 || book->has_range)
        dy_column_set_codebook(column, book);
    if (rules.reasons->length > 0 && dy_pad_with_missing(cx, rules.reasons, column->length))
        dy_column_set_reasons(column, dy_builder_finish(cx, rules.reasons));
    return dy_failed(cx) ? NULL : column;
}
