#include "core/reshape/pivot/guess.h"

#include "core/base/pattern.h"
#include "core/group/index.h"
#include "core/report/display.h"
#include "core/reshape/join/keys.h"
#include "core/table/concat.h"

#include <stdlib.h>

dy_name_kind dy_kind_of_name(const char *name) {
    enum { YEAR_DIGITS = 4, MOST_DIGITS = 9 }; /* more would not fit R's integers */
    size_t digits = strspn(name, "0123456789");
    if (digits == 0 || digits > MOST_DIGITS || (name[0] == '0' && digits > 1))
        return DY_NAME_IS_TEXT;
    if (!name[digits])
        return DY_NAME_IS_NUMBER;
    bool tagged = digits == YEAR_DIGITS && strlen(name) == strlen("1990 [YR1990]") &&
                  strncmp(name + digits, " [YR", strlen(" [YR")) == 0;
    return tagged ? DY_NAME_IS_TAGGED_YEAR : DY_NAME_IS_TEXT;
}

static bool is_year(const char *name) {
    return dy_kind_of_name(name) != DY_NAME_IS_TEXT &&
           dy_could_be_year((double)strtol(name, NULL, 10));
}

static bool is_measurement(const dy_table *table, size_t position, const dy_index *index) {
    const dy_column *column = table->columns[position];
    return (dy_type_is_numeric(column->type) || dy_column_is_untyped(column)) &&
           !(index && dy_table_column(index->keys, dy_table_name(table, position)));
}

/* The numbers and empty columns at the end, less whole numbers such as years before them. */
static size_t first_measurement(const dy_table *table, const dy_index *index) {
    size_t start = table->count;
    while (start > 1 && is_measurement(table, start - 1, index))
        start--;
    size_t first = start;
    while (first < table->count && dy_could_be_key(table->columns[first]))
        first++;
    /* If only empty columns follow the whole numbers, those are the measurements. */
    size_t filled = first;
    while (filled < table->count && dy_column_is_untyped(table->columns[filled]))
        filled++;
    return filled < table->count ? first : dy_min_size(start, table->count - 1);
}

const dy_selection *dy_guess_stacked(dy_context *cx, const dy_table *sample,
                                     const dy_index *index) {
    dy_selection *chosen = dy_selection_new(cx, sample->count);
    if (!chosen || sample->count == 0)
        return chosen;
    for (size_t i = 0; i < sample->count; i++)
        if (is_year(dy_table_name(sample, i)))
            chosen->positions[chosen->count++] = i;
    if (chosen->count > 1)
        return chosen;

    chosen->count = 0;
    for (size_t i = first_measurement(sample, index); i < sample->count; i++)
        chosen->positions[chosen->count++] = i;
    return chosen;
}

const char *dy_guess_indicator(const dy_table *table, const char *part) {
    static const char *const kinds[] = {"Indicator ", "Series "};
    for (size_t i = 0; i < table->count; i++)
        for (size_t k = 0; k < DY_COUNT(kinds); k++) {
            const char *name = dy_table_name(table, i);
            if (strncmp(name, kinds[k], strlen(kinds[k])) == 0 &&
                strcmp(name + strlen(kinds[k]), part) == 0)
                return name;
        }
    return NULL;
}

static const char year_pattern[] = "^(.+?)[._ ]?([0-9]{4})$";
static const char wave_pattern[] = "^(.+?)(?:[._ ](?:w|wave|t)?)?([0-9]{1,9})$";

/* False for a name that is no stub and number, which must be a year if `years` is set. */
static bool take_apart(dy_context *cx, dy_pattern *pattern, bool years, const char *name,
                       dy_text *stub, dy_text *number) {
    dy_text text = dy_text_of(name);
    if (strspn(name, "0123456789") == text.size || !dy_pattern_find(cx, pattern, text, 0))
        return false;
    *stub = dy_pattern_group(pattern, text, 1);
    *number = dy_pattern_group(pattern, text, 2);
    return !years || is_year(number->data);
}

static dy_stubs *read_stubs(dy_context *cx, const char *const *names, size_t count, bool years) {
    dy_stubs *found = dy_alloc(cx, 1, sizeof *found);
    dy_pool *stubs = dy_pool_new(cx), *numbers = dy_pool_new(cx);
    const char *code = years ? year_pattern : wave_pattern;
    dy_pattern *pattern = dy_pattern_new(cx, code, (dy_pattern_options){0});
    if (!found || !stubs || !numbers || !pattern)
        return NULL;
    *found = (dy_stubs){.pattern = code, .stubs = stubs, .numbers = numbers, .years = years};
    for (size_t i = 0; i < count && !found->stray && !dy_failed(cx); i++) {
        dy_text stub, number;
        if (!take_apart(cx, pattern, years, names[i], &stub, &number)) {
            found->stray = names[i];
            continue;
        }
        dy_pool_add(cx, stubs, stub);
        dy_pool_add(cx, numbers, number);
        found->by_number |= i == 1 && stubs->count == 2;
        if (i == 0)
            found->between = dy_copy_text(cx, stub.data + stub.size,
                                          (size_t)(number.data - stub.data) - stub.size);
    }
    return dy_failed(cx) ? NULL : found;
}

const dy_stubs *dy_find_stubs(dy_context *cx, const char *const *names, size_t count) {
    const dy_stubs *found = read_stubs(cx, names, count, true);
    return found && found->stray ? read_stubs(cx, names, count, false) : found;
}

/* The columns whose stub has several numbers; and of years, also those that such a stub has. */
static dy_selection *choose_stubbed(dy_context *cx, const dy_table *table, bool years,
                                    size_t *stub_count, size_t *number_count) {
    enum { STUB, NUMBER, PARTS };
    dy_pattern *pattern =
        dy_pattern_new(cx, years ? year_pattern : wave_pattern, (dy_pattern_options){0});
    dy_pool *pools[PARTS] = {dy_pool_new(cx), dy_pool_new(cx)};
    struct {
        int32_t codes[PARTS]; /* of this column; the stub's is -1 without one */
        size_t columns;       /* that have the stub of this code */
        bool repeated;        /* a stub with several columns has the number of this code */
    } *each = dy_alloc_zero(cx, table->count, sizeof *each);
    dy_selection *chosen = dy_selection_new(cx, table->count);
    for (size_t i = 0; i < table->count && !dy_failed(cx); i++) {
        dy_text parts[PARTS];
        bool fits =
            take_apart(cx, pattern, years, dy_table_name(table, i), &parts[STUB], &parts[NUMBER]);
        for (size_t part = 0; part < PARTS; part++)
            each[i].codes[part] = fits ? dy_pool_add(cx, pools[part], parts[part]) : -1;
        if (each[i].codes[STUB] >= 0)
            each[each[i].codes[STUB]].columns++;
    }
    if (!each || !chosen || dy_failed(cx))
        return NULL;
    for (size_t i = 0; i < table->count; i++)
        if (each[i].codes[STUB] >= 0 && each[each[i].codes[STUB]].columns > 1)
            each[each[i].codes[NUMBER]].repeated = true;
    *stub_count = *number_count = 0;
    for (size_t i = 0; i < table->count; i++) {
        *stub_count += each[i].columns > 1;
        *number_count += each[i].repeated;
        if (each[i].codes[STUB] >= 0 &&
            (years ? each[each[i].codes[NUMBER]].repeated : each[each[i].codes[STUB]].columns > 1))
            chosen->positions[chosen->count++] = i;
    }
    return chosen;
}

const dy_selection *dy_guess_stubbed(dy_context *cx, const dy_table *table) {
    size_t stubs, numbers;
    dy_selection *chosen = choose_stubbed(cx, table, true, &stubs, &numbers);
    if (!chosen || chosen->count > 0)
        return chosen;
    chosen = choose_stubbed(cx, table, false, &stubs, &numbers);
    if (chosen && (stubs < 2 || chosen->count != stubs * numbers))
        chosen->count = 0;
    return chosen;
}
