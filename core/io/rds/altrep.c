/* ALTREP: vectors that R stores as a recipe, such as the two ends of 1:n. */
#include "core/base/headroom.h"
#include "core/base/limits.h"
#include "core/io/rds/item.h"
#include "core/io/rds/serial.h"
#include "core/table/block.h"
#include "core/table/builder.h"
#include "core/table/convert.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SHOWN_DIGITS = 15, LONGEST_NUMBER = 400 };

static const dy_rds_item *entry_at(const dy_rds_item *list, size_t position) {
    return list->kind == DY_ITEM_LIST && position < list->length ? list->entries[position].item
                                                                 : NULL;
}

static const char *name_at(const dy_rds_item *list, size_t position) {
    const dy_rds_item *symbol = entry_at(list, position);
    return symbol && symbol->name ? symbol->name : "";
}

/* The state is the length, the first value and the step. */
static const dy_column *expand_sequence(dy_context *cx, const dy_column *state, dy_type type) {
    if (!state || state->length != 3)
        return NULL;
    double length = dy_get_double(state, 0), first = dy_get_double(state, 1);
    double step = dy_get_double(state, 2);
    if (!(length >= 0 && length <= (double)DY_MAX_ROWS && fabs(first) < 0x1p53 && fabs(step) == 1))
        return NULL;
    int64_t reach = (int64_t)(fabs(first) + length);
    dy_storage storage = type == DY_DOUBLE ? DY_FLOAT64 : dy_storage_for(-reach, reach);
    if (!dy_memory_admits(cx, length * (double)dy_storage_size(storage), "a sequence in it"))
        return NULL;
    dy_column *column = dy_column_new(cx, type, storage, (size_t)length);
    for (size_t row = 0; column && row < column->length; row++) {
        double value = first + step * (double)row;
        if (type == DY_DOUBLE)
            ((double *)column->data)[row] = value;
        else
            dy_write_integers(column, row, 1, &(int64_t){(int64_t)value});
        if (row % DY_PIECE == 0 && !dy_proceed(cx))
            return NULL;
    }
    return column;
}

/* As as.character() has it: to 15 digits, and with an exponent if that is shorter by more than
 * `penalty`, which is R's option scipen. */
static dy_text spell_double(double number, double penalty, char *out) {
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    if (isnan(number) && (uint32_t)bits == (uint32_t)DY_RDS_MISSING_DOUBLE)
        return (dy_text){0};
    if (!isfinite(number))
        return (dy_text){out, dy_format_double(number, out)};
    snprintf(out, LONGEST_NUMBER, "%.*e", SHOWN_DIGITS - 1, fabs(number));
    const char *exponent = strchr(out, 'e');
    int power = (int)strtol(exponent + 1, NULL, 10), digits = SHOWN_DIGITS;
    for (const char *at = exponent - 1; digits > 1 && *at == '0'; at--)
        digits--;
    int decimals = digits - 1 > power ? digits - 1 - power : 0;
    int plain = (power > 0 ? power + 1 : 1) + (decimals > 0) + decimals;
    bool is_plain = plain <= digits + (digits > 1) + (int)strlen(exponent) + penalty;
    snprintf(out, LONGEST_NUMBER, is_plain ? "%.*f" : "%.*e", is_plain ? decimals : digits - 1,
             number + 0.0);
    char *comma = strchr(out, ','); /* of the locale */
    if (comma)
        *comma = '.';
    return dy_text_of(out);
}

static const dy_column *expand_strings(dy_context *cx, const dy_column *numbers,
                                       const dy_column *penalty) {
    if (!numbers || !penalty || penalty->length == 0)
        return NULL;
    if (numbers->type != DY_DOUBLE)
        return dy_column_cast(cx, numbers, DY_TEXT);
    dy_builder *strings = dy_builder_new(cx, DY_TEXT);
    for (size_t row = 0; strings && row < numbers->length; row++) {
        char buffer[LONGEST_NUMBER];
        double number = ((const double *)numbers->data)[row];
        if (!dy_append_text(cx, strings, spell_double(number, dy_get_double(penalty, 0), buffer)) ||
            (row % DY_BLOCK == 0 && !dy_proceed(cx)))
            return NULL;
    }
    return strings ? dy_builder_finish(cx, strings) : NULL;
}

/* NULL without an error for a class that is not known, or a state that it cannot have. */
static const dy_column *expand(dy_context *cx, const char *class, const char *package,
                               const dy_rds_item *state) {
    const dy_rds_item *first = entry_at(state, 0);
    if (strcmp(class, "compact_intseq") == 0)
        return expand_sequence(cx, dy_rds_numbers(state), DY_INTEGER);
    if (strcmp(class, "compact_realseq") == 0)
        return expand_sequence(cx, dy_rds_numbers(state), DY_DOUBLE);
    if (strcmp(class, "deferred_string") == 0)
        return expand_strings(cx, dy_rds_numbers(first), dy_rds_numbers(entry_at(state, 1)));
    /* The arrow package stores the plain vector. */
    return strcmp(package, "arrow") == 0 ? state->values : NULL;
}

bool dy_rds_expand(dy_context *cx, const dy_rds_item *class, const dy_rds_item *state,
                   dy_rds_item *item) {
    /* A wrapper holds the object itself, and then what R knows of its order. */
    bool is_wrapper = strncmp(name_at(class, 0), "wrap_", strlen("wrap_")) == 0;
    if (is_wrapper && strcmp(name_at(class, 1), "base") == 0 && entry_at(state, 0)) {
        *item = *entry_at(state, 0);
        return true;
    }
    const dy_column *values = expand(cx, name_at(class, 0), name_at(class, 1), state);
    if (values)
        *item = (dy_rds_item){.kind = DY_ITEM_VECTOR, .values = values, .length = values->length};
    return values || dy_fail(cx,
                             "it is damaged, or holds a vector that only R's package %s can expand "
                             "(%s); in R, save it with version = 2",
                             name_at(class, 1), name_at(class, 0));
}
