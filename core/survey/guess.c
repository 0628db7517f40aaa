#include "core/survey/overview.h"

#include "core/base/pattern.h"
#include "core/table/builder.h"

#include <ctype.h>

enum { FEWEST_REPLICATES = 8 };

/* Each role's clues come with the surest first. */
static const struct {
    const char *role;
    bool numeric, in_label;
    const char *pattern;
} clues[] = {
    {"weights", true, false,
     "^(wtmec\\d*yr|wtmecprp|[hm]?v005|pwgtp|perwt|finalwg?t|_llcpwt|anweight)$"},
    {"weights", true, false,
     "^(wtint\\d*yr|wtintprp|wgtp|hhwt|asecwt|wtfinl|pspwght|wtss\\w*|wtfa\\w*)$"},
    {"weights", true, true,
     "(sampl|survey|design|final|person|household|exam|interview|analysis)\\w*'?s? weight"},
    {"weights", true, false,
     "^(w|pw|[a-z]{0,6}_?(wt|wgt|wght)|(p|d|s|samp|sample|survey|final|design)?_?weight)$"},
    {"strata", false, false, "^(sdmvstra|[hm]?v022|_ststr|vstrat|pstrat|varstr)$"},
    {"strata", false, false, "^[hm]?v023$|strat(a|um)|^strat$"},
    {"strata", false, true, "\\bstrat(a|um|ification)\\b"},
    {"ids", false, false, "^(sdmvpsu|[hm]?v021|_psu|vpsu|ppsu|varpsu)$"},
    {"ids", false, false, "^[hm]?v001$|(^|_)(psu|clust(er)?)(_?id)?$"},
    {"ids", false, true, "\\b(psu|primary sampling unit|cluster (number|id))\\b"},
    {"fpc", true, false, "^fpc\\d?$"},
    {"fpc", true, true, "finite population"},
};

typedef struct {
    const dy_table *table;
    bool *taken; /* by column */
    dy_builder *roles, *columns, *counts, *types;
} guesses;

static bool add_guess(dy_context *cx, const guesses *g, const char *role, const char *column,
                      size_t count, const char *type) {
    return column && dy_append_text(cx, g->roles, dy_text_of(role)) &&
           dy_append_text(cx, g->columns, dy_text_of(column)) &&
           dy_append_integer(cx, g->counts, (int64_t)count) &&
           dy_append_text(cx, g->types, dy_text_of(type));
}

static dy_pattern *new_pattern(dy_context *cx, const char *pattern) {
    return dy_pattern_new(cx, pattern, (dy_pattern_options){.ignore_case = true});
}

static bool is_found(dy_context *cx, dy_pattern *pattern, const char *text) {
    return pattern && text && dy_pattern_find(cx, pattern, dy_text_of(text), 0);
}

/* The length of a name before its closing number, if it has one from 1 up and is otherwise a plain
 * word; else 0. Number 0 is usually the full sample's weight. */
static size_t stem_length(const char *name) {
    size_t length = strlen(name), stem = length;
    while (stem > 0 && isdigit((unsigned char)name[stem - 1]))
        stem--;
    for (size_t i = 0; i < stem; i++)
        if (!isalnum((unsigned char)name[i]) && name[i] != '_')
            return 0;
    return stem + strspn(name + stem, "0") < length ? stem : 0;
}

static bool is_in_series(const dy_table *table, size_t i, const char *name, size_t stem) {
    const char *other = dy_table_name(table, i);
    return strncmp(other, name, stem) == 0 && stem_length(other) == stem &&
           dy_type_is_numeric(table->columns[i]->type);
}

/* Replicates are a numbered series whose names or labels speak of weights. */
static bool guess_replicates(dy_context *cx, const guesses *g) {
    const dy_table *table = g->table;
    dy_pattern *by_name =
        new_pattern(cx, "wt|wgt|wght|^(rw|bsw|rep_?w?|rakedw|w_fstr|brr|jk)_?\\d");
    dy_pattern *by_label = new_pattern(cx, "replica|bootstrap|jackknife");
    dy_pattern *census = new_pattern(cx, "^(p?wgtp|repwtp?)\\d");
    for (size_t i = 0; i < table->count && dy_proceed(cx) && !dy_failed(cx); i++) {
        const char *name = dy_table_name(table, i);
        size_t stem = stem_length(name), count = 0;
        if (g->taken[i] || stem == 0 ||
            !(is_found(cx, by_name, name) || is_found(cx, by_label, table->columns[i]->label)))
            continue;
        for (size_t j = i; j < table->count; j++)
            count += is_in_series(table, j, name, stem);
        if (count < FEWEST_REPLICATES)
            continue;
        for (size_t j = i; j < table->count; j++)
            g->taken[j] = g->taken[j] || is_in_series(table, j, name, stem);
        bool acs = (count == 80 || count == 160) && is_found(cx, census, name);
        add_guess(cx, g, "repweights", dy_format(cx, "^%.*s0*[1-9][0-9]*$", (int)stem, name), count,
                  acs ? "ACS" : NULL);
    }
    return !dy_failed(cx);
}

static bool follow_clue(dy_context *cx, const guesses *g, size_t clue) {
    dy_pattern *pattern = new_pattern(cx, clues[clue].pattern);
    for (size_t i = 0; i < g->table->count && !dy_failed(cx); i++) {
        const dy_column *column = g->table->columns[i];
        const char *name = dy_table_name(g->table, i);
        if (!g->taken[i] && (!clues[clue].numeric || dy_type_is_numeric(column->type)) &&
            is_found(cx, pattern, clues[clue].in_label ? column->label : name))
            g->taken[i] = add_guess(cx, g, clues[clue].role, name, 1, NULL);
    }
    return !dy_failed(cx);
}

const dy_table *dy_guess_design(dy_context *cx, const dy_table *table) {
    guesses g = {table,
                 dy_alloc_zero(cx, table->count, sizeof(bool)),
                 dy_builder_new(cx, DY_TEXT),
                 dy_builder_new(cx, DY_TEXT),
                 dy_builder_new(cx, DY_INTEGER),
                 dy_builder_new(cx, DY_TEXT)};
    if (dy_failed(cx) || !guess_replicates(cx, &g))
        return NULL;
    size_t declared =
        table->roles.weight ? dy_table_find(table, table->roles.weight) : DY_NO_COLUMN;
    if (declared != DY_NO_COLUMN)
        g.taken[declared] = add_guess(cx, &g, "weights", table->roles.weight, 1, NULL);
    for (size_t clue = 0; clue < DY_COUNT(clues); clue++)
        if (!follow_clue(cx, &g, clue))
            return NULL;
    dy_table *result = dy_table_of(cx, "role", dy_builder_finish(cx, g.roles));
    return result && dy_table_add(cx, result, "column", dy_builder_finish(cx, g.columns)) &&
                   dy_table_add(cx, result, "count", dy_builder_finish(cx, g.counts)) &&
                   dy_table_add(cx, result, "type", dy_builder_finish(cx, g.types))
               ? result
               : NULL;
}

size_t dy_guessed_row(const dy_table *found, const char *role) {
    size_t row = 0;
    while (row < found->rows && strcmp(dy_get_text(found->columns[0], row, NULL).data, role) != 0)
        row++;
    return row;
}
