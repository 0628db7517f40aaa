#include "core/table/search.h"

#include "core/table/block.h"
#include "core/table/codebook.h"

#include <utf8proc.h>

static bool has_capital(dy_text text) {
    bool escaped = false; /* the letter of \D or \S is no capital */
    for (size_t at = 0; at < text.size;) {
        int32_t point = dy_utf8_next(text, &at);
        if (!escaped && point > 0 && utf8proc_tolower(point) != point)
            return true;
        escaped = point == '\\' && !escaped;
    }
    return false;
}

static bool may_be_expression(const char *wanted) {
    return strpbrk(wanted, "^$*[|\\") != NULL;
}

dy_pattern *dy_search_pattern(dy_context *cx, const char *wanted) {
    dy_pattern_options options = {.ignore_case = !has_capital(dy_text_of(wanted))};
    if (may_be_expression(wanted) && !strstr(wanted, "\\E")) {
        const char *either = dy_format(cx, "\\Q%s\\E|%s", wanted, wanted);
        dy_pattern *pattern = either ? dy_pattern_new(cx, either, options) : NULL;
        if (cx->error.status != DY_INVALID)
            return pattern;
        dy_clear_error(cx);
    }
    options.literal = true;
    return dy_pattern_new(cx, wanted, options);
}

static bool text_matches(dy_context *cx, dy_pattern *pattern, dy_text text) {
    return text.data && dy_pattern_find(cx, pattern, text, 0);
}

bool dy_cell_matches(dy_context *cx, dy_pattern *pattern, const dy_column *column, size_t row) {
    char buffer[DY_NUMBER_SIZE];
    return text_matches(cx, pattern, dy_get_text(column, row, buffer)) ||
           (column->codebook && text_matches(cx, pattern, dy_value_label(column, row))) ||
           (column->reasons && text_matches(cx, pattern, dy_missing_reason(column, row)));
}

enum { UNKNOWN, NO, YES };

typedef struct {
    dy_context *cx;
    const dy_table *table;
    const dy_search *search;
    dy_pattern *pattern;
    uint8_t **verdicts; /* by place: for each string of a pool or each byte value, once needed */
} searcher;

/* A column with few possible values is matched once for each value, not for each row. */
static size_t verdict_count(const dy_column *column) {
    if (dy_type_is_coded(column->type))
        return column->pool->count;
    return column->storage == DY_INT8 ? UINT8_MAX + 1 : 0;
}

static bool matches(searcher *self, size_t place, const dy_column *column, size_t row) {
    uint8_t *verdicts = self->verdicts[place];
    int64_t value = verdicts ? dy_get_integer(column, row) : DY_MISSING;
    if (value == DY_MISSING)
        return dy_cell_matches(self->cx, self->pattern, column, row);
    uint8_t *verdict = &verdicts[value < 0 ? value + UINT8_MAX + 1 : value];
    if (*verdict == UNKNOWN)
        *verdict = dy_cell_matches(self->cx, self->pattern, column, row) ? YES : NO;
    return *verdict == YES;
}

/* The row that is `steps` from the start of the search. */
static size_t row_at(const searcher *self, size_t steps) {
    size_t rows = self->table->rows;
    size_t row =
        self->search->backwards ? self->search->row + rows - steps : self->search->row + steps;
    return row < rows ? row : row - rows;
}

/* Whether a value of the column could be written with this text in it. Most words rule numbers out,
 * which saves formatting every one of them. */
static bool may_hold(const dy_column *column, const char *wanted) {
    static const char *const letters[] = {[DY_LOGICAL] = "TRUEFALStruefals",
                                          [DY_INTEGER] = "-0123456789",
                                          [DY_DOUBLE] = "-0123456789.+eE",
                                          [DY_DATE] = "-0123456789+",
                                          [DY_DATETIME] = "-0123456789+.:TtZz"};
    return dy_type_is_coded(column->type) || column->codebook || column->reasons ||
           may_be_expression(wanted) || wanted[strspn(wanted, letters[column->type])] == '\0' ||
           (dy_type_is_real(column->type) && strcasestr("-inf", wanted));
}

/* The first step from `start` and before `end` at which the column matches, or else `end`. */
static size_t first_match(searcher *self, size_t place, size_t start, size_t end) {
    const dy_column *column = self->table->columns[self->search->columns->positions[place]];
    if (!may_hold(column, self->search->wanted))
        return end;
    if (!self->verdicts[place] && verdict_count(column) > 0 && end - start > 1)
        self->verdicts[place] = dy_alloc_zero(self->cx, verdict_count(column), 1);
    while (start < end && !dy_failed(self->cx) &&
           !matches(self, place, column, row_at(self, start)))
        start++;
    return start;
}

/* Looks through the steps from `start` to `end`, a column at a time. Step 0 is the part of the
 * starting row that lies ahead, and the last step the rest of that row. */
static void search_steps(searcher *self, size_t start, size_t end, dy_search_result *result) {
    const dy_search *search = self->search;
    size_t count = search->columns->count;
    for (size_t i = 0; i < count && dy_proceed(self->cx); i++) {
        size_t place = search->backwards ? count - 1 - i : i;
        bool ahead = place == search->place ? search->inclusive
                                            : (place < search->place) == search->backwards;
        size_t step = first_match(self, place, start == 0 && !ahead ? 1 : start, end);
        if (step < end) {
            size_t room = search->backwards ? search->row : self->table->rows - 1 - search->row;
            *result = (dy_search_result){true, step > room, row_at(self, step), place};
            end = step;
        }
    }
}

bool dy_search_table(dy_context *cx, const dy_table *table, const dy_search *search,
                     dy_search_result *result) {
    *result = (dy_search_result){0};
    searcher self = {.cx = cx,
                     .table = table,
                     .search = search,
                     .pattern = dy_search_pattern(cx, search->wanted),
                     .verdicts = dy_alloc_zero(cx, search->columns->count, sizeof(uint8_t *))};
    size_t steps = search->row < table->rows ? table->rows + 1 : 0;
    for (size_t start = 0; start < steps && !result->found && !dy_failed(cx); start += DY_BLOCK) {
        dy_progress(cx, start, steps);
        search_steps(&self, start, start + dy_block_size(start, steps), result);
    }
    return !dy_failed(cx);
}
