/* Vectors as columns, by their classes. */
#include "core/base/date.h"
#include "core/io/rds/meaning.h"
#include "core/io/words.h"
#include "core/table/block.h"
#include "core/table/builder.h"
#include "core/table/convert.h"

#include <math.h>

enum { FURTHEST_DAY = 100000000 };

static dy_column *factor_of(dy_context *cx, const dy_rds_item *item, const char *name) {
    const dy_column *codes = item->values;
    const dy_column *levels = dy_rds_strings(dy_rds_attribute(item, "levels"));
    if (!levels || codes->type != DY_INTEGER)
        return dy_fail_null(cx, "it is damaged: `%s` is a factor without levels or codes", name);
    dy_column *factor = dy_column_new_coded(cx, DY_FACTOR, levels->pool, codes->length);
    for (size_t start = 0; factor && start < codes->length; start += DY_BLOCK) {
        size_t count = dy_min_size(DY_BLOCK, codes->length - start);
        int64_t buffer[DY_BLOCK];
        const int64_t *from_one = dy_read_integers(codes, start, count, buffer);
        for (size_t i = 0; i < count; i++) {
            int64_t code = from_one[i];
            if (code != DY_MISSING && (code < 1 || code > (int64_t)levels->length))
                return dy_fail_null(cx, "it is damaged: `%s` has a code without a level", name);
            buffer[i] = code == DY_MISSING ? code : dy_get_integer(levels, (size_t)code - 1);
        }
        dy_write_integers(factor, start, count, buffer);
        if (!dy_proceed(cx))
            return NULL;
    }
    if (factor)
        factor->ordered = dy_rds_inherits(item, "ordered");
    return factor;
}

static dy_column *dates_of(dy_context *cx, dy_losses *losses, const dy_column *days,
                           const char *name) {
    dy_builder *dates = dy_builder_new(cx, DY_DATE);
    bool loses = false;
    for (size_t row = 0; dates && row < days->length; row++) {
        double day = floor(dy_get_double(days, row));
        loses |= fabs(day) > FURTHEST_DAY;
        if (!dy_append_integer(cx, dates, fabs(day) <= FURTHEST_DAY ? (int64_t)day : DY_MISSING) ||
            (row % DY_PIECE == 0 && !dy_proceed(cx)))
            return NULL;
    }
    if (loses)
        dy_note_loss(cx, losses, "infinite dates became missing", "%s", name);
    return dates ? dy_builder_finish(cx, dates) : NULL;
}

/* R tells NA from NaN by their bits, and here they are one. The item is the only other user. */
static dy_column *plain_values(dy_context *cx, const dy_column *values) {
    double *numbers = values->type == DY_DOUBLE ? values->data : NULL;
    for (size_t row = 0; numbers && row < values->length; row++)
        numbers[row] = isnan(numbers[row]) ? NAN : numbers[row];
    return dy_column_copy(cx, values);
}

static dy_column *instants_of(dy_context *cx, dy_losses *losses, const dy_rds_item *item,
                              const char *name) {
    const dy_column *seconds = dy_column_cast(cx, item->values, DY_DOUBLE);
    dy_column *times = seconds ? plain_values(cx, seconds) : NULL;
    if (!times)
        return NULL;
    times->type = DY_DATETIME;
    times->utc = true;
    const char *zone = dy_rds_string_attribute(item, "tzone");
    if (!zone || !dy_is_among(dy_text_of(zone), "UTC GMT Etc/UTC Etc/GMT"))
        dy_note_loss(cx, losses, "times are in UTC, where R shows another zone", "%s (%s)", name,
                     zone && *zone ? zone : "local time");
    return times;
}

/* The bit64 package keeps an integer in a double's bits, and the lowest means missing there too. */
static dy_column *long_integers_of(dy_context *cx, const dy_column *bits) {
    const dy_column *wide = dy_column_wrap(cx, DY_INTEGER, DY_INT64, bits->length, bits->data);
    const dy_column *narrow = wide ? dy_column_narrow(cx, wide) : NULL;
    return narrow ? dy_column_copy(cx, narrow) : NULL;
}

/* POSIXlt is a list of the parts of a clock's time. R repeats those that are shorter. */
static dy_column *clock_times_of(dy_context *cx, const dy_rds_item *item, const char *name) {
    enum { YEAR, MONTH, DAY, HOUR, MINUTE, SECOND, PARTS, FIRST_YEAR = 1900, LARGEST = 100000 };
    static const char *const names[PARTS] = {"year", "mon", "mday", "hour", "min", "sec"};
    const dy_column *parts[PARTS];
    size_t length = 0;
    for (size_t i = 0; i < PARTS; i++) {
        parts[i] = dy_rds_numbers(dy_rds_member(item, names[i]));
        if (!parts[i])
            return dy_fail_null(cx, "it is damaged: the times of `%s` lack a part", name);
        length = dy_max_size(length, parts[i]->length);
    }
    dy_column *times = dy_column_new(cx, DY_DATETIME, DY_FLOAT64, length);
    for (size_t row = 0; times && row < length; row++) {
        double at[PARTS], *time = (double *)times->data + row;
        bool known = true;
        for (size_t i = 0; i < PARTS; i++) {
            at[i] = parts[i]->length ? dy_get_double(parts[i], row % parts[i]->length) : NAN;
            known &= fabs(at[i]) < LARGEST;
        }
        *time = NAN;
        if (!known)
            continue;
        double years = floor(at[MONTH] / 12);
        dy_civil month = {(int)(at[YEAR] + years) + FIRST_YEAR, (int)(at[MONTH] - 12 * years) + 1,
                          1};
        *time = ((double)dy_days_from_civil(month) + at[DAY] - 1) * DY_DAY_SECONDS +
                (at[HOUR] * 60 + at[MINUTE]) * 60 + at[SECOND];
    }
    return times;
}

/* Says so where the bare numbers do not tell all that R would show. */
static void note_class(dy_context *cx, dy_losses *losses, const dy_rds_item *item,
                       const char *name) {
    static const char plain[] =
        "AsIs numeric integer double logical matrix array table xtabs "
        "labelled haven_labelled haven_labelled_spss labelled_spss pseries indexed_series";
    const char *class = dy_rds_string_attribute(item, "class");
    const char *units = dy_rds_string_attribute(item, "units");
    if (dy_rds_inherits(item, "difftime") && units)
        dy_note_loss(cx, losses, "durations and times of day are plain numbers", "%s (%s)", name,
                     units);
    else if (class && !dy_is_among(dy_text_of(class), plain))
        dy_note_loss(cx, losses, "classes that descry lacks were read as the numbers that R stores",
                     "%s (%s)", name, class);
}

static dy_column *column_by_class(dy_context *cx, dy_losses *losses, const dy_rds_item *item,
                                  const char *name) {
    if (item->kind == DY_ITEM_LIST)
        return clock_times_of(cx, item, name);
    const dy_column *numbers = dy_rds_numbers(item);
    if (dy_rds_inherits(item, "factor"))
        return factor_of(cx, item, name);
    if (numbers && dy_rds_inherits(item, "Date"))
        return dates_of(cx, losses, numbers, name);
    if (numbers && dy_rds_inherits(item, "POSIXct"))
        return instants_of(cx, losses, item, name);
    if (item->values->type == DY_DOUBLE && dy_rds_inherits(item, "integer64"))
        return long_integers_of(cx, item->values);
    if (numbers)
        note_class(cx, losses, item, name);
    return dy_rds_is_labelled(item) ? dy_rds_labelled(cx, item) : plain_values(cx, item->values);
}

bool dy_rds_is_column(const dy_rds_item *item) {
    return item->kind == DY_ITEM_VECTOR ||
           (item->kind == DY_ITEM_LIST && dy_rds_inherits(item, "POSIXlt"));
}

const dy_column *dy_rds_column(dy_context *cx, dy_losses *losses, const dy_rds_item *item,
                               const char *name) {
    dy_scope scope = dy_scope_open(cx);
    dy_column *column = column_by_class(cx, losses, item, name);
    bool ok = column && dy_column_set_label(cx, column, dy_rds_string_attribute(item, "label"));
    return dy_scope_return(cx, scope, ok && !dy_failed(cx) ? column : NULL);
}
