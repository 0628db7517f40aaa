#include "core/summary/descr/distribution.h"

#include "core/group/order.h"
#include "core/stats/breaks.h"
#include "core/summary/finite.h"
#include "core/table/codebook.h"
#include "core/table/take.h"

#include <math.h>

enum {
    MOST_BINS = 14,
    MOST_SORTED_TIES = 1 << 16, /* past this, equal counts stay in order of appearance */
};

static void destroy_distribution(void *object) {
    dy_distribution *spread = object;
    dy_release(spread->values);
    dy_release(spread->missing);
    dy_release(spread->amounts);
}

bool dy_count_column(dy_context *cx, const dy_sample *sample, dy_counted_column *counted) {
    dy_slots dimensions[2] = {counted->slots};
    bool grouped = sample->groups && sample->groups->count * counted->slots.count <= DY_MOST_CELLS;
    if (grouped)
        dimensions[1] = dy_slots_of_groups(sample->groups);
    return dy_tally_rows(cx, dimensions, 1 + grouped, sample->weights, &counted->tally);
}

static size_t groups_in(const dy_counted_column *counted) {
    return counted->tally.cells / counted->slots.count;
}

/* The slots that some row falls into, that of missing values apart. */
static int32_t *used_slots(dy_context *cx, const dy_counted_column *counted, size_t *count,
                           bool *any_missing) {
    size_t slots = counted->slots.count;
    int32_t *used = dy_alloc(cx, slots, sizeof *used);
    *count = 0;
    for (size_t slot = 0; used && slot < slots; slot++) {
        bool any = false;
        for (size_t cell = slot; cell < counted->tally.cells && !any; cell += slots)
            any = counted->tally.rows[cell] > 0;
        if (slot == counted->slots.missing)
            *any_missing = any;
        else if (any)
            used[(*count)++] = (int32_t)slot;
    }
    return used;
}

/* Adds a slot's amounts to a row. */
static void add_slot(dy_distribution *spread, size_t row, const dy_counted_column *counted,
                     size_t slot) {
    for (size_t group = 0; group < groups_in(counted); group++) {
        size_t cell = group * counted->slots.count + slot;
        double amount = dy_cell_amount(&counted->tally, cell),
               rows = dy_cell_count(&counted->tally, cell);
        spread->counts[row] += rows;
        if (spread->groups && row < spread->present)
            spread->group_counts[group] += rows;
        spread->amounts[row] += amount;
        if (spread->groups)
            spread->group_amounts[group * spread->rows + row] += amount;
    }
}

/* The rows of missing values: by reason, then those without one. */
typedef struct {
    dy_counted_column counted;
    int32_t *slots;
    size_t count;
} missing_rows;

/* The rows that have no reason are the present ones too, so they are told apart by a column that
 * has the reason, or else "" where the value is missing. */
static const dy_column *reasons_or_blank(dy_context *cx, const dy_column *column) {
    dy_pool *pool = dy_pool_copy(cx, column->reasons->pool);
    int32_t blank = pool ? dy_pool_add(cx, pool, dy_text_of("")) : -1;
    dy_column *kinds = blank < 0 ? NULL : dy_column_new_coded(cx, DY_TEXT, pool, column->length);
    for (size_t start = 0; kinds && start < column->length; start += DY_BLOCK) {
        size_t count = dy_block_size(start, column->length);
        int32_t buffer[DY_BLOCK], codes[DY_BLOCK];
        uint8_t present[DY_BLOCK];
        const int32_t *reasons = dy_read_codes(column->reasons, start, count, buffer);
        dy_read_presence(column, start, count, present);
        for (size_t i = 0; i < count; i++) {
            int32_t reason = reasons[i] < 0 ? blank : reasons[i];
            codes[i] = present[i] ? -1 : reason;
        }
        dy_write_codes(kinds, start, count, codes);
    }
    return kinds;
}

/* Puts the reasons in declared order, then any others, then the blank. */
static bool order_reasons(dy_context *cx, const dy_codebook *codebook, missing_rows *rows) {
    const dy_pool *pool = rows->counted.slots.source->pool;
    int64_t *places = dy_alloc(cx, pool->count, sizeof *places);
    if (!places)
        return false;
    for (size_t code = 0; code < pool->count; code++)
        places[code] = dy_pool_text(pool, code).size ? INT32_MAX - 1 : INT32_MAX;
    for (size_t i = 0; codebook && i < codebook->missing_codes->length; i++) {
        int32_t code = dy_pool_find(pool, dy_get_text(codebook->missing_codes, i, NULL));
        if (code >= 0)
            places[code] = (int64_t)i;
    }
    for (size_t i = 0; i < rows->count; i++)
        places[i] = places[rows->slots[i]];
    dy_sort_key key = {.column = dy_column_of_integers(cx, DY_INTEGER, places, rows->count)};
    int32_t *order = key.column ? dy_order(cx, &key, 1) : NULL;
    for (size_t i = 0; order && i < rows->count; i++)
        order[i] = rows->slots[order[i]];
    rows->slots = order;
    return order != NULL;
}

static const dy_column *count_reasons(dy_context *cx, const dy_sample *sample, missing_rows *rows) {
    const dy_column *kinds = reasons_or_blank(cx, sample->column);
    bool any_present;
    if (!kinds || !dy_direct_slots(cx, kinds, SIZE_MAX, &rows->counted.slots) ||
        !dy_count_column(cx, sample, &rows->counted))
        return NULL;
    rows->slots = used_slots(cx, &rows->counted, &rows->count, &any_present);
    if (!rows->slots || !order_reasons(cx, sample->column->codebook, rows))
        return NULL;
    dy_column *missing = dy_column_of_missing(cx, sample->column, rows->count);
    dy_column *reasons = dy_column_like(cx, kinds, rows->count);
    if (!missing || !reasons)
        return NULL;
    for (size_t i = 0; i < rows->count; i++) {
        bool blank = dy_pool_text(kinds->pool, (size_t)rows->slots[i]).size == 0;
        dy_write_codes(reasons, i, 1, &(int32_t){blank ? -1 : rows->slots[i]});
    }
    dy_column_set_reasons(missing, reasons);
    return missing;
}

/* With the rows of missing values filled in, and the others zero. */
static dy_distribution *new_distribution(dy_context *cx, const dy_sample *sample,
                                         const dy_counted_column *counted, const dy_column *values,
                                         size_t present, bool any_missing) {
    int32_t slot = (int32_t)counted->slots.missing;
    missing_rows rows = {*counted, &slot, any_missing};
    const dy_column *missing = any_missing && sample->column->reasons
                                   ? count_reasons(cx, sample, &rows)
                                   : dy_column_of_missing(cx, sample->column, any_missing);
    dy_distribution *spread =
        missing && values ? dy_object(cx, sizeof *spread, destroy_distribution) : NULL;
    if (!spread)
        return NULL;
    size_t groups = dy_sample_group_count(sample), count = present + rows.count;
    if (!sample->groups || groups_in(counted) != groups || groups_in(&rows.counted) != groups)
        groups = 0;
    /* One block: the amounts, their running sums, each group's amounts, the groups' totals, and the
     * counts. */
    double *amounts = dy_alloc_zero(cx, (3 + groups) * count + 2 * groups, sizeof *amounts);
    if (!amounts)
        return NULL;
    *spread = (dy_distribution){.present = present,
                                .rows = count,
                                .values = dy_retain(values),
                                .missing = dy_retain(missing),
                                .amounts = dy_retain(amounts),
                                .cumulative = amounts + count,
                                .groups = groups,
                                .group_amounts = amounts + 2 * count,
                                .group_totals = amounts + (2 + groups) * count,
                                .counts = amounts + (2 + groups) * count + groups,
                                .group_counts = amounts + (3 + groups) * count + groups};
    for (size_t i = 0; i < rows.count; i++)
        add_slot(spread, present + i, &rows.counted, (size_t)rows.slots[i]);
    return spread;
}

static dy_distribution *add_totals(dy_distribution *spread) {
    for (size_t row = 0; row < spread->rows; row++) {
        spread->whole_amount += spread->amounts[row];
        spread->cumulative[row] = spread->whole_amount;
        if (row >= spread->present)
            continue;
        spread->present_amount = spread->whole_amount;
        spread->highest = fmax(spread->highest, spread->amounts[row]);
        for (size_t group = 0; group < spread->groups; group++)
            spread->group_totals[group] += spread->group_amounts[group * spread->rows + row];
    }
    return spread;
}

static const dy_column *slot_amounts(dy_context *cx, const dy_counted_column *counted,
                                     const int32_t *slots, size_t count) {
    dy_column *column = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, count);
    for (size_t i = 0; column && i < count; i++) {
        double sum = 0;
        for (size_t cell = (size_t)slots[i]; cell < counted->tally.cells;
             cell += counted->slots.count)
            sum += dy_cell_amount(&counted->tally, cell);
        ((double *)column->data)[i] = sum;
    }
    return column;
}

dy_value_order dy_natural_order(const dy_column *column) {
    bool unordered = column->type == DY_LOGICAL || dy_type_is_coded(column->type);
    return unordered && !column->ordered && !dy_has_value_labels(column) ? DY_ORDER_COUNT
                                                                         : DY_ORDER_VALUE;
}

static int32_t *order_slots(dy_context *cx, const dy_column *column,
                            const dy_counted_column *counted, int32_t *slots, size_t count,
                            dy_value_order order) {
    if (order == DY_ORDER_NATURAL)
        order = dy_natural_order(column);
    if (order == DY_ORDER_NONE)
        return slots;
    dy_sort_key keys[2];
    size_t key_count = 0;
    if (order == DY_ORDER_COUNT)
        keys[key_count++] =
            (dy_sort_key){slot_amounts(cx, counted, slots, count), .descending = true};
    if (order == DY_ORDER_VALUE || (column->pool ? column->pool->count : count) <= MOST_SORTED_TIES)
        keys[key_count++] =
            (dy_sort_key){.column = dy_slot_values(cx, &counted->slots, slots, count)};
    int32_t *sorted = dy_failed(cx) ? NULL : dy_order(cx, keys, key_count);
    for (size_t i = 0; sorted && i < count; i++)
        sorted[i] = slots[sorted[i]];
    return sorted;
}

dy_distribution *dy_frequencies(dy_context *cx, const dy_sample *sample,
                                const dy_counted_column *counted, dy_value_order order) {
    const dy_column *column = sample->column;
    dy_counted_column own;
    if (!counted) {
        if (!dy_choose_slots(cx, column, column->length + DY_BLOCK, DY_GROUPS_FIRST_SEEN,
                             &own.slots) ||
            !dy_count_column(cx, sample, &own))
            return NULL;
        counted = &own;
    }
    size_t count;
    bool any_missing = false;
    int32_t *slots = used_slots(cx, counted, &count, &any_missing);
    slots = slots ? order_slots(cx, column, counted, slots, count, order) : NULL;
    const dy_column *values = slots ? dy_slot_values(cx, &counted->slots, slots, count) : NULL;
    dy_distribution *spread =
        values ? new_distribution(cx, sample, counted, values, count, any_missing) : NULL;
    for (size_t row = 0; spread && row < count; row++)
        add_slot(spread, row, counted, (size_t)slots[row]);
    return spread ? add_totals(spread) : NULL;
}

/* Edges at 1, 3, 10, 30 and so on, or further apart if there would be too many. */
static void logarithmic_breaks(double low, double high, dy_breaks *breaks) {
    int first = (int)floor(log10(low)), decades = (int)floor(log10(high)) - first + 1;
    /* Both count half decades from 10^first. */
    int step = 2 * decades <= MOST_BINS ? 1 : 2 * ((decades + MOST_BINS - 1) / MOST_BINS);
    int halves = step == 1 && low >= dy_decimal(3, first) ? 1 : 0;
    for (breaks->bins = 0;; breaks->bins++, halves += step) {
        breaks->edges[breaks->bins] = dy_decimal(halves % 2 ? 3 : 1, first + halves / 2);
        if (breaks->edges[breaks->bins] > high)
            return;
    }
}

/* Positive values that span some powers of ten, and lie mostly in the lowest tenth of the range. */
static bool suits_log_scale(const dy_moments *values) {
    return values->min > 1e-20 && values->max < 1e20 && values->max > 300 * values->min &&
           values->mean < values->max / 10;
}

/* The moments of the finite values, from which bins are chosen. */
static const dy_moments *finite_moments(dy_context *cx, const dy_sample *sample,
                                        const dy_moments *all) {
    if (isfinite(all->min) && isfinite(all->max))
        return all;
    dy_sample finite = {dy_finite_values(cx, sample->column), .weights = sample->weights};
    return finite.column ? dy_compute_moments(cx, &finite, false) : NULL;
}

typedef struct {
    dy_breaks breaks;
    bool logarithmic, open_below, open_above;
} binning;

/* Far outliers would leave all the rest in one bin. So if the values within three standard
 * deviations of the mean take under half of the range, the others get an open bin at either end. */
static void choose_bins(dy_type type, const dy_moments *all, const dy_moments *finite,
                        binning *bins) {
    double low = finite->min, high = finite->max, reach = 3 * sqrt(finite->m2 / finite->weight);
    double from = fmax(low, finite->mean - reach), to = fmin(high, finite->mean + reach);
    bool numbers = dy_type_is_numeric(type);
    dy_breaks *breaks = &bins->breaks;
    bins->logarithmic = numbers && suits_log_scale(finite);
    if (bins->logarithmic)
        logarithmic_breaks(low, high, breaks);
    else if (numbers && from < to && high - low > 2 * (to - from))
        dy_round_breaks(type, from, to, MOST_BINS - 2, breaks);
    else
        dy_round_breaks(type, low, high, MOST_BINS, breaks);
    bins->open_above = all->max >= breaks->edges[breaks->bins];
    bins->open_below = all->min < breaks->edges[0];
    if (bins->open_above)
        breaks->edges[++breaks->bins] = high;
    if (bins->open_below) {
        breaks->bins++;
        memmove(breaks->edges + 1, breaks->edges, breaks->bins * sizeof(double));
    }
}

/* The bin of a slot, which is a bin already or else a whole number. */
static size_t bin_of_slot(const dy_breaks *breaks, const dy_slots *slots, int32_t slot) {
    if (slots->edges)
        return (size_t)slot;
    size_t bin = 0;
    while (bin + 1 < breaks->bins && (double)(slots->low + slot) >= breaks->edges[bin + 1])
        bin++;
    return bin;
}

dy_distribution *dy_histogram(dy_context *cx, const dy_sample *sample,
                              const dy_counted_column *counted, dy_moments moments) {
    const dy_moments *finite = moments.count > 0 ? finite_moments(cx, sample, &moments) : NULL;
    if (!finite || finite->count == 0)
        return NULL;
    binning bins = {0};
    choose_bins(sample->column->type, &moments, finite, &bins);
    const dy_breaks *breaks = &bins.breaks;
    dy_counted_column own = {.slots = dy_bin_slots(sample->column, breaks->edges, breaks->bins)};
    if (!counted && !dy_count_column(cx, sample, &own))
        return NULL;
    counted = counted ? counted : &own;
    size_t count;
    bool any_missing = false;
    const int32_t *slots = used_slots(cx, counted, &count, &any_missing);
    const dy_column *edges = slots ? dy_edge_column(cx, sample->column, breaks) : NULL;
    dy_distribution *spread =
        edges ? new_distribution(cx, sample, counted, edges, breaks->bins, any_missing) : NULL;
    if (!spread)
        return NULL;
    spread->binned = true;
    spread->logarithmic = bins.logarithmic;
    spread->open_below = bins.open_below;
    spread->open_above = bins.open_above;
    for (size_t i = 0; i < count; i++)
        add_slot(spread, bin_of_slot(breaks, &counted->slots, slots[i]), counted, (size_t)slots[i]);
    return add_totals(spread);
}
