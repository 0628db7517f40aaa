#include "core/summary/panel/index_guess.h"

#include "core/group/groups.h"
#include "core/table/take.h"

#include <math.h>
#include <strings.h>

enum { SAMPLED_ROWS = 50000, MOST_TIMES = 3, MOST_UNITS = 8 };

/* How well a column would do, as the time and as the unit. */
enum { UNFIT, WHOLE_NUMBER };
enum { HINTS_AT_TIME = WHOLE_NUMBER + 1, DATE_TYPE, TIME_NAME, TIME_NAME_AND_NUMBER };
enum { CATEGORY = WHOLE_NUMBER + 1, NAMES_A_KIND, NAMES_A_CODE, NAMES_AN_ID };

typedef struct {
    size_t position;
    int score;
    const dy_column *sample;
} candidate;

typedef struct {
    candidate best[MOST_UNITS + 1];
    size_t count;
} shortlist;

static bool name_has_any(const char *name, const char *const *words, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (strcasestr(name, words[i]))
            return true;
    return false;
}

bool dy_is_name_of_time(const char *name) {
    static const char *const usual[] = {"year", "yr",   "wave",  "period",
                                        "time", "date", "round", "t"};
    for (size_t i = 0; i < DY_COUNT(usual); i++)
        if (strcasecmp(name, usual[i]) == 0)
            return true;
    return false;
}

/* Whatever its name, such as `paid` or `income_month`, such a column measures and does not index.
 */
static bool starts_with_fractions(const dy_column *column) {
    enum { LOOKED_AT = 100 };
    if (column->type != DY_DOUBLE)
        return false;
    const double *values = column->data;
    for (size_t row = 0; row < dy_min_size(column->length, LOOKED_AT); row++)
        if (values[row] > floor(values[row]))
            return true;
    return false;
}

static bool is_name_of_id(const char *name) {
    size_t size = strlen(name);
    return strncasecmp(name, "id", 2) == 0 || (size > 2 && strcasecmp(name + size - 2, "id") == 0);
}

static int time_score(const char *name, const dy_column *column) {
    static const char *const parts[] = {"year",    "wave",  "period", "time", "date", "round",
                                        "quarter", "month", "week",   "day",  "visit"};
    if (dy_is_name_of_time(name))
        return dy_type_is_numeric(column->type) ? TIME_NAME_AND_NUMBER : TIME_NAME;
    if (dy_type_is_temporal(column->type))
        return DATE_TYPE;
    if (name_has_any(name, parts, DY_COUNT(parts)) && !starts_with_fractions(column))
        return HINTS_AT_TIME;
    return column->type == DY_INTEGER && !is_name_of_id(name) ? WHOLE_NUMBER : UNFIT;
}

static int unit_score(const char *name, const dy_column *column) {
    static const char *const codes[] = {"iso", "code", "key"};
    static const char *const kinds[] = {"country", "firm", "unit", "person", "household", "state"};
    if (starts_with_fractions(column))
        return UNFIT;
    if (is_name_of_id(name))
        return NAMES_AN_ID;
    if (name_has_any(name, codes, DY_COUNT(codes)))
        return NAMES_A_CODE;
    if (name_has_any(name, kinds, DY_COUNT(kinds)))
        return NAMES_A_KIND;
    if (dy_type_is_coded(column->type))
        return CATEGORY;
    return column->type == DY_INTEGER ? WHOLE_NUMBER : UNFIT;
}

/* Keeps the `most` columns that score best, the earlier of equals first. */
static bool draw_up(dy_context *cx, const dy_table *table,
                    int (*score)(const char *, const dy_column *), size_t most, shortlist *list) {
    for (size_t i = 0; i < table->count; i++) {
        candidate entry = {i, score(dy_table_name(table, i), table->columns[i]), NULL};
        if (entry.score == UNFIT)
            continue;
        size_t at = list->count;
        for (; at > 0 && list->best[at - 1].score < entry.score; at--)
            list->best[at] = list->best[at - 1];
        list->best[at] = entry;
        list->count = dy_min_size(list->count + 1, most);
    }
    for (size_t i = 0; i < list->count; i++)
        list->best[i].sample = dy_column_slice(cx, table->columns[list->best[i].position], 0,
                                               dy_min_size(table->rows, SAMPLED_ROWS));
    return !dy_failed(cx);
}

static bool tell_apart(dy_context *cx, const dy_column *const *columns, size_t count) {
    dy_scope scope = dy_scope_open(cx);
    size_t distinct;
    bool apart = dy_distinct_rows(cx, columns, count, &distinct) && distinct == columns[0]->length;
    dy_scope_close(cx, scope);
    return apart;
}

/* `second` may be NULL. Units of one row each make no panel, but an id is trusted, as the
 * sample may hold only the first wave. */
static bool try_keys(dy_context *cx, const candidate *time, const candidate *first,
                     const candidate *second, dy_index_guess *guess) {
    const dy_column *columns[] = {time->sample, first->sample, second ? second->sample : NULL};
    size_t units = second ? 2 : 1;
    if (first->position == time->position || (second && second->position == time->position) ||
        !tell_apart(cx, columns, units + 1) ||
        (first->score < NAMES_AN_ID && tell_apart(cx, columns + 1, units)))
        return false;
    *guess =
        (dy_index_guess){{first->position, second ? second->position : 0}, units, time->position};
    return true;
}

static bool try_time(dy_context *cx, const candidate *time, const shortlist *units,
                     dy_index_guess *guess) {
    if (tell_apart(cx, &time->sample, 1) &&
        (units->count == 0 || units->best[0].score < NAMES_A_KIND)) {
        *guess = (dy_index_guess){.time = time->position};
        return true;
    }
    for (size_t i = 0; i < units->count; i++)
        if (try_keys(cx, time, &units->best[i], NULL, guess))
            return true;
    for (size_t i = 0; i < units->count; i++)
        for (size_t j = i + 1; j < units->count && units->best[j].score > WHOLE_NUMBER; j++)
            if (try_keys(cx, time, &units->best[i], &units->best[j], guess))
                return true;
    return false;
}

bool dy_guess_index(dy_context *cx, const dy_table *table, dy_index_guess *guess) {
    shortlist times = {0}, units = {0};
    if (!draw_up(cx, table, time_score, MOST_TIMES, &times) ||
        !draw_up(cx, table, unit_score, MOST_UNITS, &units))
        return false;
    bool named = times.count > 0 && times.best[0].score > WHOLE_NUMBER;
    *guess = (dy_index_guess){.time = named ? times.best[0].position : DY_NO_COLUMN};
    if (units.count > 0 && units.best[0].position != guess->time)
        guess->units[guess->unit_count++] = units.best[0].position;
    for (size_t i = 0; i < times.count && (!named || times.best[i].score > WHOLE_NUMBER); i++)
        if (try_time(cx, &times.best[i], &units, guess))
            break;
    return !dy_failed(cx);
}

static size_t count_combinations(dy_context *cx, const dy_column *const *columns, size_t count) {
    size_t distinct = 0;
    return !dy_failed(cx) && dy_distinct_rows(cx, columns, count, &distinct) ? distinct : 0;
}

bool dy_guess_is_panel(dy_context *cx, const dy_table *table, const dy_index_guess *guess) {
    /* Two columns of many values tell rows apart by chance, but leave their grid nearly empty. */
    enum { FIRST_ROWS = 50000, MOST_CELLS_TO_A_ROW = 10 };
    if (guess->unit_count == 0 || guess->time == DY_NO_COLUMN)
        return false;
    const dy_column *keys[DY_COUNT(guess->units) + 1];
    size_t rows = dy_min_size(table->rows, FIRST_ROWS), count = guess->unit_count + 1;
    for (size_t i = 0; i < count; i++) {
        size_t position = i < guess->unit_count ? guess->units[i] : guess->time;
        keys[i] = dy_column_slice(cx, table->columns[position], 0, rows);
    }
    size_t units = count_combinations(cx, keys, guess->unit_count);
    size_t times = count_combinations(cx, keys + guess->unit_count, 1);
    return units < rows && times < rows && units * times <= MOST_CELLS_TO_A_ROW * rows &&
           count_combinations(cx, keys, count) == rows;
}
