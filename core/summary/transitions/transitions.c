#include "core/summary/transitions/transitions.h"

#include "core/stats/along.h"
#include "core/summary/categories.h"
#include "core/summary/form.h"

#include <math.h>

enum { MOST_CATEGORIES = 200 };

static void destroy(void *object) {
    dy_transitions *found = object;
    dy_release(found->name);
    dy_release(found->values);
    dy_release(found->categories);
    dy_release(found->moves);
}

typedef struct {
    dy_transitions *found;
    const dy_column *column, *weights;
    const int32_t *places;
    dy_paths paths;
    double *spell_weights; /* by category */
} counting;

static double weight_at(const counting *job, size_t at) {
    double weight = job->weights ? dy_get_double(job->weights, (size_t)job->paths.rows[at]) : 1;
    return weight > 0 ? weight : 0;
}

/* Gives the weight of the spell's rows, which lie from `start` up to `end`. */
static double count_spell(const counting *job, size_t start, size_t end, bool follows) {
    const int32_t *rows = job->paths.rows;
    size_t count = job->found->values->length, place = (size_t)job->places[rows[start]];
    double weight = 0;
    for (size_t at = start; at < end; at++) {
        int32_t from = at > start || follows ? job->places[rows[at - 1]] : -1;
        if (from >= 0)
            job->found->moves[(size_t)from * count + place] += weight_at(job, at);
        weight += weight_at(job, at);
    }
    dy_category_spells *category = &job->found->categories[place];
    if (weight > 0) {
        category->spells++;
        category->longest = fmax(category->longest, (double)(end - start));
        category->mean_length += weight;
        job->spell_weights[place] += weight / (double)(end - start);
    }
    return weight;
}

static void count_unit(const counting *job, size_t first, size_t last) {
    dy_transitions *found = job->found;
    double spent[MOST_CATEGORIES], total = 0, rows = 0;
    memset(spent, 0, found->values->length * sizeof *spent);
    for (size_t start = first, end; start < last; start = end) {
        end = dy_spell_end(job->column, &job->paths, start, last);
        int32_t place = job->places[job->paths.rows[start]];
        if (place < 0)
            continue;
        double weight = count_spell(job, start, end,
                                    start > first &&
                                        job->paths.times[start] == job->paths.times[start - 1] + 1);
        spent[place] += weight;
        total += weight;
        rows += (double)(end - start);
    }
    for (size_t i = 0; i < found->values->length; i++)
        if (spent[i] > 0) {
            found->categories[i].rows += spent[i];
            found->categories[i].units += total / rows;
            found->categories[i].within += spent[i] / rows;
        }
    found->rows += total;
    found->units += total > 0 ? total / rows : 0;
}

static const dy_table *table_form(dy_context *cx, const dy_transitions *found) {
    size_t count = found->values->length;
    dy_table *form = dy_table_new(cx, count * count);
    double *shares = dy_alloc(cx, count * count, sizeof *shares);
    for (size_t from = 0; shares && from < count; from++) {
        double total = 0;
        for (size_t to = 0; to < count; to++)
            total += found->moves[from * count + to];
        for (size_t to = 0; to < count; to++)
            shares[from * count + to] = found->moves[from * count + to] / total;
    }
    bool ok = form && shares && dy_form_add_repeated(cx, form, "from", found->values, count) &&
              dy_form_add_repeated(cx, form, "to", found->values, 1) &&
              dy_form_add_numbers(cx, form, "count", found->weighted ? DY_DOUBLE : DY_INTEGER,
                                  found->moves, 1) &&
              dy_form_add_numbers(cx, form, "share", DY_DOUBLE, shares, 1);
    return ok ? form : NULL;
}

const dy_value *dy_find_transitions(dy_context *cx, const char *name, const dy_column *column,
                                    const dy_index *index, const dy_column *weights) {
    dy_categories categories;
    dy_transitions *found =
        dy_find_categories(cx, column, &categories) ? dy_object(cx, sizeof *found, destroy) : NULL;
    if (!found)
        return NULL;
    size_t count = categories.values->length;
    if (count > MOST_CATEGORIES)
        return dy_fail_null(cx,
                            "`%s` has %zu values, and transitions are between at most %d; cut() or "
                            "ntile() makes categories",
                            name, count, MOST_CATEGORIES);
    *found = (dy_transitions){dy_retain(dy_format(cx, "%s", name)), dy_retain(categories.values),
                              dy_retain(dy_alloc_zero(cx, count, sizeof *found->categories)),
                              dy_retain(dy_alloc_zero(cx, count * count, sizeof(double))),
                              .weighted = weights != NULL};
    counting job = {found, column, weights, categories.places,
                    .spell_weights = dy_alloc_zero(cx, count, sizeof(double))};
    if (dy_failed(cx) ||
        !dy_find_paths(cx, column->length, index->units, index->periods, &job.paths))
        return NULL;
    for (size_t unit = 0; unit < job.paths.units; unit++) {
        if (unit % DY_BLOCK == 0 && !dy_proceed(cx))
            return NULL;
        count_unit(&job, (size_t)job.paths.starts[unit], (size_t)job.paths.starts[unit + 1]);
    }
    for (size_t i = 0; i < count; i++) {
        found->categories[i].within /= found->categories[i].units;
        found->categories[i].mean_length /= job.spell_weights[i];
    }
    return dy_value_of_result(cx, table_form(cx, found), &dy_transitions_result, found);
}
