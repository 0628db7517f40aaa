/* The columns that identify a row. */
#include "core/summary/inspect/parts.h"

#include "core/group/groups.h"
#include "core/group/index.h"
#include "core/summary/panel/index_guess.h"

#include <ctype.h>
#include <strings.h>

static bool ends_with(const char *name, const char *end) {
    size_t size = strlen(name), end_size = strlen(end);
    return size >= end_size && strcasecmp(name + size - end_size, end) == 0;
}

static bool is_one_of(const char *name, const char *const *words, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (strcasecmp(name, words[i]) == 0)
            return true;
    return false;
}

bool dy_is_name_of_key(const char *name) {
    static const char *const whole[] = {"idno",       "idnr",   "idnum", "identifier", "key",
                                        "respondent", "serial", "seqn",  "caseno",     "pidp"};
    if (is_one_of(name, whole, DY_COUNT(whole)))
        return true;
    if (strncasecmp(name, "id", 2) == 0 && !isalpha((unsigned char)name[2]))
        return true;
    return ends_with(name, "id") && !ends_with(name, "aid") && !ends_with(name, "valid");
}

static bool names_a_source(const char *name) {
    static const char *const words[] = {"source", "file", ".id"};
    return dy_is_name_of_time(name) || is_one_of(name, words, DY_COUNT(words));
}

/* The distinct rows of one or two columns; 0 on failure. */
static size_t count_distinct(dy_context *cx, const dy_table *table, size_t first, size_t second) {
    bool two = second != DY_NO_COLUMN;
    const dy_column *columns[] = {table->columns[first], two ? table->columns[second] : NULL};
    size_t count = 0;
    dy_scope scope = dy_scope_open(cx);
    dy_distinct_rows(cx, columns, two ? 2 : 1, &count);
    dy_scope_close(cx, scope);
    return count;
}

/* Sets the key if the column identifies the rows, alone or with a second. A few repeats are allowed
 * where the names leave no doubt, for those are what an inspection looks for. */
static void try_identifier(dy_context *cx, const dy_table *table, size_t id, dy_selection *key) {
    enum { ONE_IN = 10, MOST_TRIED = 4 };
    size_t rows = table->rows, best = count_distinct(cx, table, id, DY_NO_COLUMN);
    size_t partner = DY_NO_COLUMN, alone = best;
    bool nearly = rows - alone <= dy_max_size(rows / ONE_IN, 1);
    for (size_t j = 0, tried = 0; best < rows && j < table->count && tried < MOST_TRIED; j++) {
        const char *name = dy_table_name(table, j);
        bool sure = names_a_source(name);
        bool possible = !nearly && (dy_is_name_of_key(name) ||
                                    (j == id + 1 && table->columns[j]->type == DY_INTEGER));
        if (j == id || !(sure || possible))
            continue;
        tried++;
        size_t distinct = count_distinct(cx, table, id, j);
        if (distinct > best && (sure || distinct == rows)) {
            best = distinct;
            partner = j;
        }
    }
    if (rows - best > dy_max_size(rows / ONE_IN, 1))
        return;
    key->positions[key->count++] = id;
    if (partner != DY_NO_COLUMN)
        key->positions[key->count++] = partner;
}

static void try_panel(dy_context *cx, const dy_table *table, dy_selection *key) {
    dy_index_guess guess;
    if (!dy_guess_index(cx, table, &guess) || !dy_guess_is_panel(cx, table, &guess))
        return;
    for (size_t i = 0; i < guess.unit_count; i++)
        key->positions[key->count++] = guess.units[i];
    key->positions[key->count++] = guess.time;
}

static void take_index(const dy_table *table, dy_selection *key) {
    const dy_table *keys = table->roles.index->keys;
    for (size_t i = 0; i < keys->count; i++) {
        size_t position = dy_table_find(table, dy_table_name(keys, i));
        if (position == DY_NO_COLUMN) {
            key->count = 0;
            return;
        }
        key->positions[key->count++] = position;
    }
}

const dy_selection *dy_guess_key(dy_context *cx, const dy_table *table) {
    enum { MOST_TRIED = 4 };
    dy_selection *key = dy_selection_new(cx, table->count);
    if (!key || table->rows == 0 || table->count == 0)
        return key;
    if (table->roles.index && table->roles.index->periods)
        take_index(table, key);
    for (size_t j = 0, tried = 0; key->count == 0 && j < table->count && tried < MOST_TRIED; j++)
        if (dy_is_name_of_key(dy_table_name(table, j))) {
            try_identifier(cx, table, j, key);
            tried++;
        }
    if (key->count == 0 && !dy_failed(cx))
        try_panel(cx, table, key);
    if (key->count == 0 && !dy_failed(cx) && table->columns[0]->type != DY_DOUBLE &&
        count_distinct(cx, table, 0, DY_NO_COLUMN) == table->rows)
        key->positions[key->count++] = 0;
    return dy_failed(cx) ? NULL : key;
}
