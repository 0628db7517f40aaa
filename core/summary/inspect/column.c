/* The checks of one column. */
#include "core/summary/inspect/parts.h"

#include "core/group/spelling.h"
#include "core/summary/tally.h"
#include "core/table/convert.h"
#include "core/table/nonanswers.h"
#include "core/table/take.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_SLOTS = 4096,
    FEW_ROWS = 30,      /* in fewer, no value can be called far from the others */
    MOST_EXTREMES = 8,  /* distinct values at each end that may be outliers */
    LONGEST_NUMBER = 15 /* digits; more make an identifier */
};

/* The column, and its distinct values that are present. */
typedef struct {
    const dy_column *column;
    const char *name;
    const dy_selection *self;
    dy_findings *list;
    const dy_column *values; /* numbers ascend */
    const uint32_t *counts;
    size_t present;
    int32_t *chosen; /* places among the values, for the finding that is being made */
    size_t chosen_count, chosen_rows;
} subject;

static void choose(subject *at, size_t place) {
    at->chosen[at->chosen_count++] = (int32_t)place;
    at->chosen_rows += at->counts[place];
}

static void choose_none(subject *at) {
    at->chosen_count = at->chosen_rows = 0;
}

static int compare_places(const void *a, const void *b) {
    return *(const int32_t *)a - *(const int32_t *)b;
}

/* Makes a finding of the chosen values, if there are any. */
static bool report(dy_context *cx, subject *at, dy_finding_kind kind) {
    if (at->chosen_count == 0)
        return true;
    qsort(at->chosen, at->chosen_count, sizeof *at->chosen, compare_places);
    const dy_column *values = dy_column_take(cx, at->values, at->chosen, at->chosen_count);
    dy_finding found = {kind, at->chosen_rows, 0, at->self, values, dy_values_in_words(cx, values)};
    choose_none(at);
    return dy_add_finding(cx, at->list, found);
}

static bool count_in_slots(dy_context *cx, subject *at, const dy_slots *slots) {
    dy_tally tally;
    int32_t *used = dy_alloc(cx, slots->count, sizeof *used);
    if (!used || !dy_tally_rows(cx, slots, 1, NULL, &tally))
        return false;
    size_t count = 0;
    for (size_t slot = 0; slot < slots->count; slot++)
        if (slot != slots->missing && tally.rows[slot] > 0) {
            tally.rows[count] = tally.rows[slot];
            used[count++] = (int32_t)slot;
        }
    at->counts = tally.rows;
    at->values = dy_slot_values(cx, slots, used, count);
    return at->values != NULL;
}

/* The lowest distinct values so far, ascending, and their rows. */
typedef struct {
    double values[MOST_EXTREMES + 1];
    uint32_t counts[MOST_EXTREMES + 1];
    size_t count;
} extremes;

static void offer(extremes *end, double value) {
    size_t at = 0;
    while (at < end->count && end->values[at] < value)
        at++;
    if (at < end->count && end->values[at] == value) {
        end->counts[at]++;
        return;
    }
    end->count = dy_min_size(end->count + 1, DY_COUNT(end->values));
    for (size_t i = end->count - 1; i > at; i--) {
        end->values[i] = end->values[i - 1];
        end->counts[i] = end->counts[i - 1];
    }
    end->values[at] = value;
    end->counts[at] = 1;
}

static double limit_of(const extremes *end) {
    return end->count < DY_COUNT(end->values) ? INFINITY : end->values[end->count - 1];
}

typedef struct {
    extremes low, high; /* the high ones are negated */
    double sum;         /* of the finite values */
    uint32_t present;
} outline;

static bool find_outline(dy_context *cx, const dy_column *column, outline *all) {
    double below = INFINITY, above = -INFINITY, sum = 0;
    uint32_t present = 0;
    for (size_t start = 0; start < column->length; start += DY_BLOCK) {
        double buffer[DY_BLOCK];
        size_t size = dy_block_size(start, column->length);
        const double *block = dy_read_doubles(column, start, size, buffer);
        for (size_t i = 0; i < size; i++) {
            double value = block[i];
            if (value <= below) {
                offer(&all->low, value);
                below = limit_of(&all->low);
            }
            if (value >= above) {
                offer(&all->high, -value);
                above = -limit_of(&all->high);
            }
            present += isnan(value) ? 0U : 1U;
            sum += isfinite(value) ? value : 0;
        }
        if (start % DY_PIECE == 0 && !dy_proceed(cx))
            return false;
    }
    all->sum = sum;
    all->present = present;
    return true;
}

/* Amounts have too many values to list. Only those at the two ends are, and their mean stands for
 * all that lie between. */
static bool count_ends(dy_context *cx, subject *at) {
    outline all = {0};
    double values[2 * MOST_EXTREMES + 3] = {0};
    uint32_t *counts = dy_alloc(cx, DY_COUNT(values), sizeof *counts);
    if (!counts || !find_outline(cx, at->column, &all))
        return false;
    size_t count = 0, middle = all.low.count, listed = middle + all.high.count;
    for (size_t i = 0; i < listed; i++) {
        double value = i < middle ? all.low.values[i] : -all.high.values[listed - 1 - i];
        if (count > 0 && value <= values[count - 1])
            continue;
        values[count] = value;
        counts[count] = i < middle ? all.low.counts[i] : all.high.counts[listed - 1 - i];
        all.present -= counts[count];
        all.sum -= isfinite(value) ? value * counts[count] : 0;
        count++;
    }
    if (all.present > 0 && middle > 0) {
        memmove(values + middle + 1, values + middle, (count - middle) * sizeof *values);
        memmove(counts + middle + 1, counts + middle, (count++ - middle) * sizeof *counts);
        values[middle] = fmin(fmax(all.sum / all.present, values[middle - 1]), values[middle + 1]);
        counts[middle] = all.present;
    }
    at->counts = counts;
    at->values = dy_column_of_doubles(cx, values, count);
    if (at->values && dy_type_is_temporal(at->column->type))
        at->values = dy_column_cast(cx, at->values, at->column->type);
    return at->values != NULL;
}

static bool count_values(dy_context *cx, subject *at) {
    const dy_column *column = at->column;
    dy_slots slots;
    bool listed = dy_type_is_coded(column->type) || dy_has_value_labels(column);
    if (!(listed ? dy_choose_slots(cx, column, MOST_SLOTS, DY_GROUPS_SORTED, &slots)
                 : dy_direct_slots(cx, column, MOST_SLOTS, &slots)) ||
        !(slots.count > 0 ? count_in_slots(cx, at, &slots) : count_ends(cx, at)))
        return false;
    for (size_t i = 0; i < at->values->length; i++)
        at->present += at->counts[i];
    at->chosen = dy_alloc(cx, at->values->length, sizeof *at->chosen);
    return at->chosen != NULL;
}

/* It goes by the labels, so that a code which nobody has used yet is declared as well. */
static bool check_nonanswers(dy_context *cx, subject *at) {
    if (!dy_has_nonanswers(at->column))
        return true;
    const dy_codebook *book = at->column->codebook;
    int32_t *places = dy_alloc(cx, book->codes->length, sizeof *places);
    size_t count = 0, rows = 0;
    for (size_t i = 0; places && i < book->codes->length; i++)
        if (dy_is_nonanswer(dy_get_text(book->labels, i, NULL).data))
            places[count++] = (int32_t)i;
    for (size_t i = 0; i < at->values->length; i++)
        rows += dy_is_nonanswer(dy_value_label(at->values, i).data) ? at->counts[i] : 0;
    const dy_column *codes = places ? dy_column_take(cx, book->codes, places, count) : NULL;
    return dy_add_finding(
        cx, at->list,
        (dy_finding){DY_FOUND_NONANSWERS, rows, 0, at->self, codes, dy_values_in_words(cx, codes)});
}

/* Whether the labels are meant to cover all answers; the values without one are then chosen. They
 * are not on an amount with a few special codes, or on a scale that is labelled at its ends. */
static bool choose_unlabelled(subject *at) {
    enum { ONE_IN = 5 }; /* of the rows, at most, have no label */
    const dy_column *labels = dy_has_value_labels(at->column) ? at->column->codebook->labels : NULL;
    size_t answers = 0;
    for (size_t i = 0; labels && i < labels->length; i++)
        answers += !dy_is_nonanswer(dy_get_text(labels, i, NULL).data);
    if (answers < 2)
        return false;
    for (size_t i = 0; i < at->values->length; i++)
        if (!dy_value_label(at->values, i).data)
            choose(at, i);
    bool covered = at->chosen_count <= answers && at->chosen_rows * ONE_IN <= at->present;
    if (!covered)
        choose_none(at);
    return covered;
}

/* Of the values at `places`, which run from one end to the other: how many at the start are far.
 * Those are few, and lie beyond a gap that is wider than the range of all the others. Where the
 * others have a long tail on that side, as sizes and incomes do, it must be ten times wider. */
static size_t count_far(const subject *at, const int32_t *places, size_t count, size_t most) {
    enum { ONE_IN = 20, LONG_TAIL = 5, WIDER_IN_A_TAIL = 10 };
    size_t far = 0, rows = 0;
    double end = dy_get_double(at->values, (size_t)places[count - 1]);
    for (size_t i = 1; i <= most && i + 1 < count; i++) {
        rows += at->counts[places[i - 1]];
        if (rows * ONE_IN > at->present)
            break;
        double edge = dy_get_double(at->values, (size_t)places[i]), range = fabs(edge - end);
        double gap = fabs(dy_get_double(at->values, (size_t)places[i - 1]) - edge), sum = 0;
        for (size_t j = i; gap > range && j < count; j++)
            sum += at->counts[places[j]] * fabs(dy_get_double(at->values, (size_t)places[j]) - end);
        bool long_tail = sum / (double)(at->present - rows) * LONG_TAIL < range;
        if (gap > range * (long_tail ? WIDER_IN_A_TAIL : 1))
            far = i;
    }
    return far;
}

static void reverse(int32_t *places, size_t count) {
    for (size_t i = 0; i < count / 2; i++) {
        int32_t place = places[i];
        places[i] = places[count - 1 - i];
        places[count - 1 - i] = place;
    }
}

/* A value that has a label is no accident. */
static bool check_outliers(dy_context *cx, subject *at) {
    if (at->present < FEW_ROWS || dy_is_name_of_key(at->name))
        return true;
    int32_t *places = dy_alloc(cx, at->values->length, sizeof *places);
    size_t count = 0;
    /* Only so many values at each end are surely listed. */
    size_t left[2] = {MOST_EXTREMES, MOST_EXTREMES};
    for (size_t i = 0; places && i < at->values->length; i++) {
        double value = dy_get_double(at->values, i);
        if (isinf(value)) {
            choose(at, i);
            left[value > 0]--;
        } else if (!dy_value_label(at->values, i).data) {
            places[count++] = (int32_t)i;
        }
    }
    /* Outliers at one end widen the range that those at the other are measured by. */
    for (int turn = 0; places && count > 0 && turn < 3; turn++) {
        size_t far = count_far(at, places, count, left[turn % 2]);
        left[turn % 2] -= far;
        for (size_t i = 0; i < far; i++)
            choose(at, (size_t)places[i]);
        places += far;
        count -= far;
        reverse(places, count);
    }
    return places && report(cx, at, DY_FOUND_OUTLIERS);
}

/* Leading zeros and great length mark codes that are rightly text. */
static bool is_code(dy_text text) {
    bool digits = strspn(text.data, "0123456789") == text.size;
    return digits && text.size > 1 && (text.data[0] == '0' || text.size > LONGEST_NUMBER);
}

static bool check_text_numbers(dy_context *cx, subject *at) {
    enum { ONE_IN = 10 }; /* of the rows, at most, hold something else */
    if (at->column->type != DY_TEXT || at->column->codebook || dy_is_name_of_key(at->name))
        return true;
    size_t numbers = 0;
    bool coded = false;
    for (size_t i = 0; !coded && i < at->values->length && at->chosen_rows * ONE_IN <= at->present;
         i++) {
        dy_text text = dy_get_text(at->values, i, NULL), trimmed = dy_text_trim(text);
        double number;
        coded = is_code(text);
        if (dy_parse_double(trimmed, &number))
            numbers += at->counts[i];
        else if (trimmed.size > 0)
            choose(at, i);
    }
    if (coded || numbers == 0 || at->chosen_rows * ONE_IN > numbers + at->chosen_rows) {
        choose_none(at);
        return true;
    }
    if (at->chosen_count > 0)
        return report(cx, at, DY_FOUND_TEXT_NUMBERS);
    return dy_add_finding(cx, at->list,
                          (dy_finding){DY_FOUND_TEXT_NUMBERS, numbers, .columns = at->self});
}

/* Free text and identifiers, whose values seldom repeat, are no categories. */
static bool check_spellings(dy_context *cx, subject *at) {
    enum { ALWAYS_CATEGORIES = 12, ROWS_TO_A_CATEGORY = 4 };
    size_t count = at->values->length;
    if (count > ALWAYS_CATEGORIES && count * ROWS_TO_A_CATEGORY > at->present)
        return true;
    dy_pool *pool = dy_pool_new(cx);
    for (size_t i = 0; pool && i < count; i++)
        if (dy_pool_add(cx, pool, dy_get_text(at->values, i, NULL)) < 0)
            return false;
    const int32_t *usual = pool ? dy_usual_spellings(cx, pool, at->counts) : NULL;
    for (size_t i = 0; usual && i < count; i++)
        if ((size_t)usual[i] != i && !dy_value_label(at->values, i).data)
            choose(at, i);
    return usual && report(cx, at, DY_FOUND_SPELLINGS);
}

/* A column with one value and many missing is how a ticked box is often stored. */
static bool check_variation(dy_context *cx, subject *at) {
    size_t rows = at->column->length;
    if (rows > 0 && at->present == 0)
        return dy_add_finding(cx, at->list,
                              (dy_finding){DY_FOUND_EMPTY, rows, .columns = at->self});
    if (rows > 1 && at->present == rows && at->values->length == 1)
        choose(at, 0);
    return report(cx, at, DY_FOUND_CONSTANT);
}

bool dy_check_column(dy_context *cx, const dy_table *table, size_t position, dy_findings *list) {
    dy_selection *self = dy_selection_new(cx, 1);
    subject at = {table->columns[position], dy_table_name(table, position), self, .list = list};
    if (!self || !count_values(cx, &at))
        return false;
    self->positions[self->count++] = position;
    if (!check_nonanswers(cx, &at) || !check_variation(cx, &at))
        return false;
    if (choose_unlabelled(&at))
        return report(cx, &at, DY_FOUND_UNLABELLED);
    if (dy_type_is_coded(at.column->type))
        return check_text_numbers(cx, &at) && check_spellings(cx, &at);
    return check_outliers(cx, &at);
}
