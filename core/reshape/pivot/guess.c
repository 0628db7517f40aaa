#include "core/reshape/pivot/guess.h"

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
