/* The checks that look across the columns of a row. */
#include "core/summary/inspect/parts.h"

#include "core/group/groups.h"
#include "core/group/order.h"
#include "core/summary/categories.h"
#include "core/table/codebook.h"
#include "core/table/nonanswers.h"
#include "core/table/take.h"

#include <ctype.h>

/* The rows of the table that share their values in those columns with another row. *surplus is how
 * many of them are not the first with those values. */
static const dy_table *sharing_rows(dy_context *cx, const dy_table *table,
                                    const dy_selection *columns, size_t *surplus) {
    const dy_table *keys = dy_table_select(cx, table, columns);
    const dy_groups *groups = keys ? dy_group(cx, keys, DY_GROUPS_UNSPECIFIED) : NULL;
    const int32_t *sizes = groups ? dy_group_sizes(cx, groups) : NULL;
    if (!sizes)
        return NULL;
    *surplus = table->rows - groups->count;
    if (*surplus == 0 || *surplus > table->rows / 2) /* a copy would save nothing */
        return table;
    int32_t *rows = dy_alloc(cx, 2 * *surplus, sizeof *rows);
    size_t count = 0;
    for (size_t row = 0; rows && row < table->rows; row++)
        if (sizes[dy_get_integer(groups->ids, row)] > 1)
            rows[count++] = (int32_t)row;
    return rows ? dy_table_take(cx, table, rows, count) : NULL;
}

/* A few columns from all over the table, which tell most rows apart at little cost. */
static const dy_selection *some_columns(dy_context *cx, const dy_table *table) {
    enum { MOST = 24 };
    size_t count = dy_min_size(table->count, MOST);
    dy_selection *columns = dy_selection_new(cx, count);
    for (size_t i = 0; columns && i < count; i++)
        columns->positions[columns->count++] = i * table->count / count;
    return columns;
}

bool dy_check_repeats(dy_context *cx, const dy_table *table, const dy_selection *key,
                      dy_findings *list) {
    enum { ONE_IN = 10 }; /* without a key, more repeats than that are the table's nature */
    if (table->rows < 2 || table->count == 0)
        return true;
    const dy_selection *first = key->count > 0 ? key : some_columns(cx, table);
    size_t surplus = 0, distinct = 0;
    const dy_table *sharing = first ? sharing_rows(cx, table, first, &surplus) : NULL;
    if (!sharing || surplus == 0)
        return sharing != NULL;
    if (!dy_distinct_rows(cx, sharing->columns, sharing->count, &distinct))
        return false;
    size_t whole = sharing->rows - distinct;
    if (whole > 0 && (key->count > 0 || whole <= dy_max_size(table->rows / ONE_IN, 1)) &&
        !dy_add_finding(cx, list, (dy_finding){DY_FOUND_REPEATED_ROWS, .rows = whole}))
        return false;
    return key->count == 0 || surplus == whole ||
           dy_add_finding(cx, list,
                          (dy_finding){DY_FOUND_REPEATED_KEYS, surplus - whole, .columns = key,
                                       .remark = dy_columns_in_words(cx, table, key)});
}

/* The part of a name that the items of a battery share: q1 of q1a, and q1_ of q1_10. */
static dy_text name_stem(const char *name) {
    size_t size = strlen(name);
    if (size > 1 && isalpha((unsigned char)name[size - 1]) &&
        (dy_is_digit(name[size - 2]) || name[size - 2] == '_'))
        return (dy_text){name, size - 1};
    while (size > 0 && dy_is_digit(name[size - 1]))
        size--;
    return (dy_text){name, size < strlen(name) ? size : 0};
}

static size_t count_answers(const dy_column *column) {
    size_t count = column->type == DY_FACTOR ? column->pool->count : 0;
    for (size_t i = 0; dy_has_value_labels(column) && i < column->codebook->labels->length; i++)
        count += !dy_is_nonanswer(dy_get_text(column->codebook->labels, i, NULL).data);
    return count;
}

/* Whether a column is the next item after the one before it. Names such as trust_police have no
 * stem, so the labels alone join them. Without labels, only the names can. */
static bool goes_on(const dy_table *table, size_t position) {
    const dy_column *a = table->columns[position - 1], *b = table->columns[position];
    dy_text stem = name_stem(dy_table_name(table, position));
    if (a->type != b->type || a->type == DY_TEXT ||
        !dy_text_equal(name_stem(dy_table_name(table, position - 1)), stem))
        return false;
    bool unlabelled = a->type == DY_INTEGER && !dy_has_value_labels(a) && !dy_has_value_labels(b);
    return unlabelled ? stem.size > 0 : dy_share_answers(a, b);
}

/* A rating scale has a handful of points. With fewer, one answer to all is nothing strange. */
static bool is_rating(dy_context *cx, const dy_column *column) {
    enum { FEWEST = 4, MOST = 11 };
    size_t points = count_answers(column);
    dy_integer_range range;
    if (points < 2 && column->type == DY_INTEGER && dy_find_integer_range(cx, column, &range) &&
        range.low >= 0 && range.low <= 1 && range.high >= range.low)
        points = (size_t)(range.high - range.low) + 1;
    return points >= FEWEST && points <= MOST;
}

/* Counts the rows in which no item differs from the first, and those in which one does. */
static bool count_alike(dy_context *cx, const dy_table *table, size_t first, size_t end,
                        size_t alike[2]) {
    for (size_t start = 0; start < table->rows; start += DY_BLOCK) {
        double leading[DY_BLOCK], buffer[DY_BLOCK], differing[DY_BLOCK] = {0};
        size_t size = dy_block_size(start, table->rows);
        const double *lead = dy_read_doubles(table->columns[first], start, size, leading);
        for (size_t j = first + 1; j < end; j++) {
            const double *values = dy_read_doubles(table->columns[j], start, size, buffer);
            for (size_t i = 0; i < size; i++)
                differing[i] += values[i] != lead[i] ? 1 : 0;
        }
        for (size_t i = 0; i < size; i++) {
            alike[0] += differing[i] == 0;
            alike[1] += differing[i] == 1;
        }
        if (start % DY_PIECE == 0 && !dy_proceed(cx))
            return false;
    }
    return true;
}

bool dy_check_battery(dy_context *cx, const dy_table *table, size_t first, dy_findings *list) {
    enum { SHORTEST = 5, LONG = 10, ONE_IN = 4 };
    if (first > 0 && goes_on(table, first))
        return true;
    size_t end = first + 1, alike[2] = {0};
    while (end < table->count && goes_on(table, end))
        end++;
    if (end - first < SHORTEST || !is_rating(cx, table->columns[first]))
        return !dy_failed(cx);
    if (!count_alike(cx, table, first, end, alike))
        return false;
    /* In a short battery some honest people give one answer to all, but many more to all but one.
     * And where many rows do, the columns are more likely one question in several waves. */
    if (alike[0] == 0 || (end - first < LONG && 2 * alike[0] <= alike[1]) ||
        alike[0] > dy_max_size(table->rows / ONE_IN, 1))
        return true;
    dy_selection *items = dy_selection_new(cx, end - first);
    for (size_t j = first; items && j < end; j++)
        items->positions[items->count++] = j;
    const char *detail = dy_format(cx, "all %zu of %s to %s", end - first,
                                   dy_table_name(table, first), dy_table_name(table, end - 1));
    return dy_add_finding(
        cx, list, (dy_finding){DY_FOUND_ONE_ANSWER, alike[0], .columns = items, .remark = detail});
}

static bool is_empty(const dy_column *column) {
    uint8_t present[DY_BLOCK];
    for (size_t start = 0; start < column->length; start += DY_BLOCK) {
        size_t size = dy_block_size(start, column->length);
        dy_read_presence(column, start, size, present);
        if (memchr(present, 1, size))
            return false;
    }
    return true;
}

static const dy_selection *filled_columns(dy_context *cx, const dy_table *table) {
    dy_selection *filled = dy_selection_new(cx, table->count);
    for (size_t j = 0; filled && j < table->count; j++)
        if (!is_empty(table->columns[j]))
            filled->positions[filled->count++] = j;
    return filled;
}

typedef struct {
    const dy_table *table;
    const dy_selection *filled;
    uint64_t *words; /* by row: the sum of the hashes of the columns that it misses */
} pattern_job;

static void add_missing(const dy_column *column, uint64_t hash, size_t start, size_t size,
                        uint64_t *words) {
    uint8_t present[DY_BLOCK], explained[DY_BLOCK];
    dy_read_presence(column, start, size, present);
    if (column->reasons) {
        dy_read_presence(column->reasons, start, size, explained);
        for (size_t i = 0; i < size; i++)
            present[i] |= explained[i];
    }
    if (memchr(present, 0, size))
        for (size_t i = 0; i < size; i++)
            words[i] += hash & ((uint64_t)present[i] - 1);
}

static bool hash_patterns(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const pattern_job *job = data;
    for (size_t j = 0; j < job->filled->count; j++)
        for (size_t start = piece.start; start < piece.end; start += DY_BLOCK)
            /* The shift keeps the sums clear of the word that stands for missing. */
            add_missing(job->table->columns[job->filled->positions[j]], dy_hash_word(j + 1) >> 20,
                        start, dy_block_size(start, piece.end), job->words + start);
    return true;
}

/* The rows by pattern, and the patterns from the commonest on. That of the complete rows, if there
 * are any, is among them. */
typedef struct {
    const dy_selection *filled;
    const dy_groups *groups;
    int32_t *sizes;
    const int32_t *order;
} patterns;

static bool find_patterns(dy_context *cx, const dy_table *table, patterns *all) {
    pattern_job job = {table, filled_columns(cx, table),
                       dy_alloc_zero(cx, table->rows, sizeof *job.words)};
    if (!job.filled || !job.words ||
        !dy_parallel(cx, table->rows, 4 * (size_t)DY_BLOCK, hash_patterns, &job))
        return false;
    const dy_column *words = dy_column_wrap(cx, DY_INTEGER, DY_INT64, table->rows, job.words);
    all->filled = job.filled;
    all->groups = words ? dy_group_column(cx, words, DY_GROUPS_SORTED) : NULL;
    all->sizes = all->groups ? dy_group_sizes(cx, all->groups) : NULL;
    const dy_column *sizes =
        all->sizes ? dy_column_wrap(cx, DY_INTEGER, DY_INT32, all->groups->count, all->sizes)
                   : NULL;
    all->order = sizes ? dy_order(cx, &(dy_sort_key){sizes, .descending = true}, 1) : NULL;
    return all->order != NULL;
}

static bool is_complete(const patterns *all, int32_t group) {
    return dy_get_integer(all->groups->keys->columns[0], (size_t)group) == 0;
}

const dy_column *dy_missing_patterns(dy_context *cx, const dy_table *table) {
    patterns all;
    int64_t *ranks =
        find_patterns(cx, table, &all) ? dy_alloc(cx, all.groups->count, sizeof *ranks) : NULL;
    if (!ranks)
        return NULL;
    int64_t rank = 0;
    for (size_t i = 0; i < all.groups->count; i++)
        ranks[all.order[i]] = is_complete(&all, all.order[i]) ? 0 : ++rank;
    return dy_column_lookup(cx, dy_column_of_integers(cx, DY_INTEGER, ranks, all.groups->count),
                            all.groups->ids);
}

static bool add_pattern(dy_context *cx, const dy_table *table, const patterns *all, size_t row,
                        dy_finding found, dy_findings *list) {
    dy_selection *missed = dy_selection_new(cx, all->filled->count);
    if (!missed)
        return false;
    for (size_t j = 0; j < all->filled->count; j++) {
        const dy_column *column = table->columns[all->filled->positions[j]];
        if (dy_is_missing(column, row) && !dy_missing_reason(column, row).data)
            missed->positions[missed->count++] = all->filled->positions[j];
    }
    found.columns = missed;
    found.remark = dy_columns_in_words(cx, table, missed);
    return dy_add_finding(cx, list, found);
}

bool dy_check_patterns(dy_context *cx, const dy_table *table, dy_findings *list) {
    enum {
        MOST_LISTED = 3,
        ONE_IN = 20
    }; /* of the rows, at least, have a pattern that is listed */
    patterns all;
    const int32_t *firsts =
        find_patterns(cx, table, &all) ? dy_group_first_rows(cx, all.groups) : NULL;
    for (size_t i = 0, rank = 0; firsts && i < all.groups->count && rank < MOST_LISTED; i++) {
        int32_t group = all.order[i];
        size_t rows = (size_t)all.sizes[group];
        if (rows * ONE_IN < table->rows)
            break;
        if (!is_complete(&all, group) &&
            !add_pattern(cx, table, &all, (size_t)firsts[group],
                         (dy_finding){DY_FOUND_PATTERN, rows, .number = ++rank}, list))
            return false;
    }
    return firsts != NULL;
}
