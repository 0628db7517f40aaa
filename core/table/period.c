#include "core/table/period.h"

#include "core/base/date.h"
#include "core/table/block.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>

enum { FIRST_YEAR = 1960, LAST_YEAR = 9999 };

static int number_at(dy_text text, size_t *at, size_t most) {
    int number = 0;
    for (size_t end = *at + most;
         *at < dy_min_size(end, text.size) && isdigit((unsigned char)text.data[*at]); ++*at)
        number = 10 * number + (text.data[*at] - '0');
    return number;
}

int dy_parse_period(dy_text text, int64_t *count) {
    text = dy_text_trim(text);
    size_t at = 0;
    int year = number_at(text, &at, 4);
    if (at != 4 || text.size < 6)
        return 0;
    bool dashed = text.data[at] == '-';
    at += dashed || text.data[at] == ' ';
    int letter = toupper((unsigned char)text.data[at]),
        a_year = letter == 'Q' ? DY_QUARTERS : DY_MONTHS;
    bool lettered = letter == 'Q' || letter == 'M';
    at += lettered;
    int part = number_at(text, &at, 2);
    if (at != text.size || part < 1 || part > a_year || (!lettered && (!dashed || text.size != 7)))
        return 0;
    *count = (int64_t)(year - FIRST_YEAR) * a_year + part - 1;
    return a_year;
}

static bool is_in_calendar(double count, int a_year) {
    return count >= -FIRST_YEAR * a_year && count < (LAST_YEAR + 1 - FIRST_YEAR) * a_year;
}

bool dy_format_period(int64_t count, int a_year, char *out) {
    if (!is_in_calendar((double)count, a_year))
        return false;
    int total = (int)count + FIRST_YEAR * a_year;
    snprintf(out, DY_NUMBER_SIZE, a_year == DY_QUARTERS ? "%04dQ%d" : "%04d-%02d", total / a_year,
             total % a_year + 1);
    return true;
}

int dy_periods_a_year(const dy_column *column) {
    if (!dy_type_is_coded(column->type))
        return column->type == DY_INTEGER ? column->periods_a_year : 0;
    int a_year = 0;
    for (size_t i = 0; i < column->pool->count; i++) {
        int own = dy_parse_period(dy_pool_text(column->pool, i), &(int64_t){0});
        if (own == 0 || (a_year && own != a_year))
            return 0;
        a_year = own;
    }
    return a_year;
}

/* Of a value that is present. *a_year gets what it is counted in, if the value itself tells. */
static bool count_of(dy_context *cx, const dy_column *column, size_t row, int *a_year,
                     int64_t *count) {
    char buffer[DY_NUMBER_SIZE];
    double number = dy_get_double(column, row);
    if (dy_type_is_coded(column->type)) {
        *a_year = dy_parse_period(dy_get_text(column, row, NULL), count);
        if (*a_year)
            return true;
    } else if (dy_type_is_temporal(column->type) && fabs(number) < 1e12) {
        dy_civil date = dy_civil_from_days(
            (int64_t)floor(number / (column->type == DY_DATE ? 1 : DY_DAY_SECONDS)));
        *a_year = DY_MONTHS;
        *count = (int64_t)(date.year - FIRST_YEAR) * DY_MONTHS + date.month - 1;
        if (is_in_calendar((double)*count, DY_MONTHS))
            return true;
    } else if (dy_type_is_numeric(column->type) && number == floor(number) &&
               is_in_calendar(number, *a_year)) {
        *count = (int64_t)number;
        return true;
    }
    return dy_fail(cx,
                   "row %zu holds %.40s, which is no month or quarter such as 2018-01 or 2018Q1",
                   row + 1, dy_get_text(column, row, buffer).data);
}

const dy_column *dy_count_periods(dy_context *cx, const dy_column *column, int a_year) {
    int marked = column->type == DY_INTEGER ? column->periods_a_year : 0, asked = a_year;
    a_year = a_year ? a_year : marked;
    if (!a_year && !dy_type_is_coded(column->type))
        return dy_fail_null(cx,
                            "say whether these are to be months or quarters, as in by = \"month\"");
    dy_column *counts = dy_column_new(cx, DY_INTEGER, DY_INT32, column->length);
    for (size_t row = 0; counts && row < column->length; row++) {
        int own = marked ? marked : a_year;
        int64_t count = DY_MISSING;
        if ((row % DY_PIECE == 0 && !dy_proceed(cx)) ||
            (!dy_is_missing(column, row) && !count_of(cx, column, row, &own, &count)))
            return NULL;
        a_year = a_year ? a_year : own;
        if (count != DY_MISSING && own != a_year && asked != DY_QUARTERS)
            return dy_fail_null(cx, "row %zu is a %s, among %ss", row + 1,
                                own == DY_MONTHS ? "month" : "quarter",
                                own == DY_MONTHS ? "quarter" : "month");
        if (count != DY_MISSING && own != a_year)
            count = (int64_t)floor((double)count / 3);
        dy_write_integers(counts, row, 1, &count);
    }
    if (counts) {
        counts->periods_a_year = (int8_t)(a_year ? a_year : DY_MONTHS);
        dy_column_inherit_label(counts, column);
    }
    return counts;
}

const dy_column *dy_period_factor(dy_context *cx, const dy_column *counts) {
    dy_integer_range range;
    dy_pool *levels = counts && dy_find_integer_range(cx, counts, &range) ? dy_pool_new(cx) : NULL;
    for (int64_t count = levels ? range.low : 0; levels && count <= range.high; count++) {
        char name[DY_NUMBER_SIZE];
        if (!dy_format_period(count, counts->periods_a_year, name) ||
            dy_pool_add(cx, levels, dy_text_of(name)) < 0)
            return NULL;
    }
    dy_column *periods = levels ? dy_column_new_coded(cx, DY_FACTOR, levels, counts->length) : NULL;
    if (!periods)
        return NULL;
    for (size_t row = 0; row < counts->length; row++) {
        int64_t count = dy_get_integer(counts, row);
        dy_write_codes(periods, row, 1,
                       &(int32_t){count == DY_MISSING ? -1 : (int32_t)(count - range.low)});
    }
    periods->ordered = true;
    dy_column_inherit_label(periods, counts);
    return periods;
}

const dy_column *dy_first_days(dy_context *cx, const dy_column *counts) {
    dy_column *days = counts ? dy_column_new(cx, DY_DATE, DY_INT32, counts->length) : NULL;
    for (size_t row = 0; days && row < counts->length; row++) {
        int64_t value = dy_get_integer(counts, row);
        if (value != DY_MISSING) {
            int month = (int)value * (DY_MONTHS / counts->periods_a_year) + FIRST_YEAR * DY_MONTHS;
            value = dy_days_from_civil((dy_civil){month / DY_MONTHS, month % DY_MONTHS + 1, 1});
        }
        dy_write_integers(days, row, 1, &value);
    }
    if (days)
        dy_column_inherit_label(days, counts);
    return days;
}
