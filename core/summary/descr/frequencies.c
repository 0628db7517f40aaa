/* A distribution as a table, to be exported. */
#include "core/summary/descr/descr.h"

#include "core/summary/levels.h"
#include "core/table/codebook.h"
#include "core/table/take.h"

#include <math.h>

/* The table's rows are the values or bins, the reasons for missing, and then the labelled values.
 */
typedef struct {
    const dy_distribution *spread;
    const dy_labelled_values *labelled;
    dy_table *table;
} sheet;

#define AS_THEY_ARE NAN /* in place of a whole */

typedef enum { KIND, CODE, LABEL } text_field;

static const char *text_at(dy_context *cx, const sheet *self, size_t row, text_field field) {
    const dy_distribution *spread = self->spread;
    const dy_column *column = spread->values;
    const char *kind = spread->binned ? "bin" : "value";
    if (self->labelled && row >= spread->rows) {
        column = self->labelled->values;
        kind = "labelled, also in a bin";
        row -= spread->rows;
    } else if (row >= spread->present) {
        column = spread->missing;
        kind = "missing";
        row -= spread->present;
    } else if (spread->binned) {
        column = NULL;
    }
    if (field == KIND || !column)
        return field == KIND ? kind : NULL;
    if (field == LABEL)
        return column->codebook ? dy_value_label(column, row).data : NULL;
    char buffer[DY_NUMBER_SIZE];
    dy_text code = dy_is_missing(column, row) ? dy_missing_reason(column, row)
                                              : dy_get_text(column, row, buffer);
    return code.data ? dy_copy_text(cx, code.data, code.size) : NULL;
}

/* A column that would be empty is left out. */
static bool add_texts(dy_context *cx, const sheet *self, const char *name, text_field field) {
    const char **texts = dy_alloc(cx, self->table->rows, sizeof *texts);
    bool any = false;
    for (size_t row = 0; texts && row < self->table->rows && dy_proceed(cx); row++) {
        texts[row] = text_at(cx, self, row, field);
        any = any || texts[row];
    }
    return !dy_failed(cx) &&
           (!any || dy_table_add_unique(cx, self->table, name,
                                        dy_column_of_strings(cx, texts, self->table->rows)));
}

/* An open bin has no outer edge. */
static bool add_edges(dy_context *cx, const sheet *self, const char *name, bool upper) {
    const dy_distribution *spread = self->spread;
    int32_t *edges = dy_alloc(cx, self->table->rows, sizeof *edges);
    for (size_t row = 0; edges && row < self->table->rows; row++) {
        bool open = upper ? spread->open_above && row + 1 == spread->present
                          : spread->open_below && row == 0;
        edges[row] = row < spread->present && !open ? (int32_t)(row + upper) : -1;
    }
    return edges &&
           dy_table_add_unique(cx, self->table, name,
                               dy_column_take(cx, spread->values, edges, self->table->rows));
}

/* The first `count` amounts as percentages of `whole`, or as they are for AS_THEY_ARE. The other
 * rows are missing, except that with `labelled` those of the labelled values are treated alike. */
static bool add_amounts(dy_context *cx, const sheet *self, const char *name, const double *amounts,
                        size_t count, double whole, bool labelled) {
    dy_column *column = name ? dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, self->table->rows) : NULL;
    for (size_t row = 0; column && row < column->length; row++) {
        double amount = row < count ? amounts[row] : NAN;
        if (labelled && self->labelled && row >= self->spread->rows)
            amount = self->labelled->amounts[row - self->spread->rows];
        ((double *)column->data)[row] = isnan(whole) ? amount : 100 * amount / whole;
    }
    return column && dy_table_add_unique(cx, self->table, name, column);
}

static bool add_groups(dy_context *cx, const sheet *self, const dy_table *keys,
                       const char *amount) {
    const dy_distribution *spread = self->spread;
    dy_display_options options = {.digits = DY_PRECISE_DIGITS, .ascii = true};
    dy_display *displays = dy_alloc(cx, keys->count, sizeof *displays);
    for (size_t k = 0; displays && k < keys->count; k++)
        displays[k] = dy_level_display(keys->columns[k], &options);
    for (size_t group = 0; displays && group < spread->groups; group++) {
        const char *name = dy_group_cell(cx, displays, keys->count, group).text.data;
        const double *amounts = spread->group_amounts + group * spread->rows;
        if (!name ||
            !add_amounts(cx, self, dy_format(cx, "%s: %s", name, amount), amounts, spread->rows,
                         AS_THEY_ARE, false) ||
            !add_amounts(cx, self, dy_format(cx, "%s: Percent", name), amounts, spread->present,
                         spread->group_totals[group], false))
            return false;
    }
    return !dy_failed(cx);
}

const dy_table *dy_descr_as_shown(dy_context *cx, const dy_value *value, size_t variable) {
    const dy_descr *descr = dy_descr_of(value);
    const dy_distribution *spread =
        variable < descr->table->count ? descr->variables[variable].spread : NULL;
    if (!spread)
        return value->table;
    const dy_labelled_values *labelled = descr->variables[variable].labelled;
    sheet self = {spread, labelled,
                  dy_table_new(cx, spread->rows + (labelled ? labelled->values->length : 0))};
    const char *amount = descr->weighted ? "WeightSum" : "N";

    bool made = self.table &&
                (!spread->binned ||
                 (add_edges(cx, &self, "From", false) && add_edges(cx, &self, "Below", true))) &&
                add_texts(cx, &self, dy_table_name(descr->table, variable), CODE) &&
                add_texts(cx, &self, "Label", LABEL) &&
                (self.table->rows == spread->present || add_texts(cx, &self, "Kind", KIND)) &&
                add_amounts(cx, &self, amount, spread->amounts, spread->rows, AS_THEY_ARE, true) &&
                add_amounts(cx, &self, "Percent", spread->amounts, spread->present,
                            spread->present_amount, true) &&
                add_amounts(cx, &self, "Cumulative", spread->cumulative, spread->present,
                            spread->present_amount, false) &&
                (spread->rows == spread->present ||
                 add_amounts(cx, &self, "PercentOfAll", spread->amounts, spread->rows,
                             spread->whole_amount, true)) &&
                (!spread->groups || add_groups(cx, &self, descr->keys, amount));
    return made ? self.table : NULL;
}
