#include "core/stats/cumulate.h"

#include "core/table/codebook.h"
#include "core/table/convert.h"
#include "core/table/take.h"

#include <math.h>

static void add_doubles(const double *values, const int32_t *ids, size_t count, dy_cumulation how,
                        double *sums, double *out) {
    for (size_t i = 0; i < count; i++) {
        bool skipped = isnan(values[i]) && !how.keep_missing;
        if (!skipped)
            sums[ids[i]] += values[i];
        out[i] = skipped && !how.fill ? values[i] : sums[ids[i]];
    }
}

/* False on overflow. */
static bool add_integers(const int64_t *values, const int32_t *ids, size_t count, dy_cumulation how,
                         int64_t *sums, int64_t *out) {
    for (size_t i = 0; i < count; i++) {
        int64_t *sum = &sums[ids[i]];
        bool missing = values[i] == DY_MISSING;
        if (missing && how.keep_missing)
            *sum = DY_MISSING;
        if (!missing && *sum != DY_MISSING &&
            (__builtin_add_overflow(*sum, values[i], sum) || *sum == DY_MISSING))
            return false;
        out[i] = missing && !how.fill ? DY_MISSING : *sum;
    }
    return true;
}

static const dy_column *cumulate_in_row_order(dy_context *cx, const dy_column *column,
                                              const dy_column *ids, dy_cumulation how) {
    bool real = column->storage == DY_FLOAT64;
    dy_column *result = dy_column_new(cx, real ? DY_DOUBLE : DY_INTEGER,
                                      real ? DY_FLOAT64 : DY_INT64, column->length);
    void *sums = dy_alloc_zero(cx, how.groups ? how.groups->count : 1, sizeof(int64_t));
    if (!result || !sums)
        return NULL;
    int32_t id_buffer[DY_BLOCK] = {0};
    int64_t integers[DY_BLOCK];
    for (size_t start = 0; start < column->length; start += DY_BLOCK) {
        size_t count = dy_block_size(start, column->length);
        const int32_t *groups = ids ? dy_read_ids(ids, start, count, id_buffer) : id_buffer;
        if (start % DY_PIECE == 0 && !dy_proceed(cx))
            return NULL;
        if (real)
            add_doubles((const double *)column->data + start, groups, count, how, sums,
                        (double *)result->data + start);
        else if (!add_integers(dy_read_integers(column, start, count, integers), groups, count, how,
                               sums, (int64_t *)result->data + start))
            return dy_fail_null(cx, "the cumulative sum does not fit 64 bits; use as.numeric()");
    }
    return real ? result : dy_column_narrow(cx, result);
}

static const dy_column *cumulate_in_given_order(dy_context *cx, const dy_column *column,
                                                const dy_column *ids, dy_cumulation how) {
    size_t rows = column->length;
    const dy_column *sorted = dy_column_take(cx, column, how.order, rows);
    const dy_column *sorted_ids = ids ? dy_column_take(cx, ids, how.order, rows) : NULL;
    int32_t *places = dy_alloc(cx, rows, sizeof *places);
    if (!sorted || (ids && !sorted_ids) || !places)
        return NULL;
    for (size_t at = 0; at < rows; at++)
        places[how.order[at]] = (int32_t)at;
    const dy_column *sums = cumulate_in_row_order(cx, sorted, sorted_ids, how);
    return sums ? dy_column_take(cx, sums, places, rows) : NULL;
}

const dy_column *dy_cumulate(dy_context *cx, const dy_column *column, dy_cumulation how) {
    if (!dy_type_is_numeric(column->type) && column->type != DY_LOGICAL)
        return dy_fail_null(cx, "a cumulative sum needs numbers, not a %s column",
                            dy_type_name(column->type));
    const dy_column *ids = how.groups ? how.groups->ids : NULL;
    dy_scope scope = dy_scope_open(cx);
    return dy_scope_return(cx, scope,
                           how.order ? cumulate_in_given_order(cx, column, ids, how)
                                     : cumulate_in_row_order(cx, column, ids, how));
}

static size_t row_at(dy_cumulation how, size_t place) {
    return how.order ? (size_t)how.order[place] : place;
}

static size_t group_of(dy_cumulation how, size_t row) {
    return how.groups ? (size_t)dy_get_integer(how.groups->ids, row) : 0;
}

static size_t group_count(dy_cumulation how) {
    return how.groups ? how.groups->count : 1;
}

const dy_column *dy_running_product(dy_context *cx, const dy_column *column, dy_cumulation how) {
    dy_column *result = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, column->length);
    double *products = dy_alloc(cx, group_count(how), sizeof *products);
    if (!result || !products)
        return NULL;
    for (size_t group = 0; group < group_count(how); group++)
        products[group] = 1;
    for (size_t place = 0; place < column->length; place++) {
        if (place % DY_PIECE == 0 && !dy_proceed(cx))
            return NULL;
        size_t row = row_at(how, place);
        double *product = &products[group_of(how, row)];
        *product *= dy_get_double(column, row);
        ((double *)result->data)[row] = *product;
    }
    return result;
}

typedef enum { LEAST, GREATEST, LAST_PRESENT, NEXT_PRESENT } row_rule;

/* Whether a row's value takes over from that of the row that its group holds so far. */
static bool takes_over(const dy_column *column, size_t row, size_t held, row_rule rule) {
    double value = dy_get_double(column, row);
    if (rule >= LAST_PRESENT)
        return !isnan(value);
    double best = dy_get_double(column, held);
    return !isnan(best) && !(rule == GREATEST ? value <= best : value >= best);
}

/* Each row gets the value of the row that its group holds when the walk reaches it. */
static const dy_column *take_held(dy_context *cx, const dy_column *column, dy_cumulation how,
                                  row_rule rule) {
    size_t length = column->length;
    int32_t *rows = dy_alloc(cx, length, sizeof *rows);
    int32_t *held = dy_alloc(cx, group_count(how), sizeof *held);
    if (!rows || !held)
        return NULL;
    memset(held, -1, group_count(how) * sizeof *held);
    for (size_t place = 0; place < length; place++) {
        if (place % DY_PIECE == 0 && !dy_proceed(cx))
            return NULL;
        size_t row = row_at(how, rule == NEXT_PRESENT ? length - 1 - place : place);
        int32_t *own = &held[group_of(how, row)];
        if (*own < 0 || takes_over(column, row, (size_t)*own, rule))
            *own = (int32_t)row;
        /* A row that stays missing keeps its own reason, and gets no other's. */
        bool stays = dy_is_missing(column, (size_t)*own);
        rows[row] = !stays ? *own : dy_is_missing(column, row) ? (int32_t)row : -1;
    }
    return dy_column_take(cx, column, rows, length);
}

const dy_column *dy_running_extreme(dy_context *cx, const dy_column *column, dy_cumulation how,
                                    bool greatest) {
    return dy_without_label(cx, take_held(cx, column, how, greatest ? GREATEST : LEAST));
}

const dy_column *dy_carry(dy_context *cx, const dy_column *column, dy_cumulation how,
                          bool backwards) {
    return take_held(cx, column, how, backwards ? NEXT_PRESENT : LAST_PRESENT);
}
