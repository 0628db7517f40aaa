#include "core/summary/codebook/codebook.h"

#include "core/stats/moments.h"
#include "core/summary/categories.h"
#include "core/table/builder.h"
#include "core/table/codebook.h"

#include <math.h>

enum { MOST_LISTED = 50 }; /* values without a label, unless they are a factor's levels */

typedef struct {
    dy_context *cx;
    dy_builder *fields[DY_ENTRY_FIELDS];
    const dy_column *column;
    const char *name;
    size_t rows;
} entries;

static void add_entry(entries *to, dy_text code, dy_text label, bool missing, double count) {
    const dy_column *column = to->column;
    const dy_text texts[] = {dy_text_of(to->name), dy_text_of(column->label),
                             dy_text_of(dy_type_name(column->type)), code, label};
    for (size_t i = 0; i < DY_COUNT(texts); i++)
        dy_append_text(to->cx, to->fields[i], texts[i]);
    dy_append_integer(to->cx, to->fields[DY_ENTRY_MISSING], missing);
    dy_append_double(to->cx, to->fields[DY_ENTRY_COUNT], count);
    for (size_t i = DY_ENTRY_DISTINCT; i < DY_ENTRY_FIELDS; i++)
        dy_pad_with_missing(to->cx, to->fields[i], to->rows);
    to->rows++;
}

/* The last of them counts the rows that are missing. */
static double *count_categories(dy_context *cx, const dy_categories *categories, size_t rows) {
    size_t count = categories->values->length;
    double *counts = dy_alloc_zero(cx, count + 1, sizeof *counts);
    for (size_t row = 0; counts && row < rows; row++)
        counts[categories->places[row] < 0 ? count : (size_t)categories->places[row]]++;
    return counts;
}

/* `counts` are 0 for the values that have entries of their own. */
static void add_other_values(entries *to, const dy_column *values, const double *counts) {
    dy_context *cx = to->cx;
    size_t distinct = 0, ends[2] = {0};
    double total = 0;
    for (size_t i = 0; i < values->length; i++)
        if (counts[i] > 0) {
            ends[distinct++ > 0] = i;
            ends[1] = i;
            total += counts[i];
        }
    if (distinct == 0)
        return;
    add_entry(to, (dy_text){0}, (dy_text){0}, false, total);
    dy_append_double(cx, to->fields[DY_ENTRY_DISTINCT], (double)distinct);
    char buffer[DY_NUMBER_SIZE];
    for (size_t i = 0; i < 2 && !dy_type_is_coded(values->type); i++)
        dy_append_text(cx, to->fields[DY_ENTRY_MIN + i], dy_get_text(values, ends[i], buffer));
    dy_sample sample = {values, .weights = dy_column_of_doubles(cx, counts, values->length)};
    const dy_moments *moments = sample.weights && dy_type_is_numeric(values->type)
                                    ? dy_compute_moments(cx, &sample, false)
                                    : NULL;
    if (moments) {
        dy_append_double(cx, to->fields[DY_ENTRY_MEAN], moments->mean);
        dy_append_double(cx, to->fields[DY_ENTRY_SD], moments->sd);
    }
}

/* The declared codes, then those from a declared range, then plain missing values. */
static void add_missing(entries *to, double total) {
    dy_context *cx = to->cx;
    const dy_column *column = to->column,
                    *declared = column->codebook ? column->codebook->missing_codes : NULL;
    dy_pool *codes = dy_pool_new(cx);
    for (size_t i = 0; codes && declared && i < declared->length; i++)
        dy_pool_add(cx, codes, dy_get_text(declared, i, NULL));
    dy_categories reasons = {0};
    if (!codes || (column->reasons && !dy_find_categories(cx, column->reasons, &reasons)))
        return;
    size_t found = reasons.values ? reasons.values->length : 0, labelled = codes->count;
    const double *by_reason = found ? count_categories(cx, &reasons, column->length) : NULL;
    double *counts = dy_alloc_zero(cx, labelled + found, sizeof *counts);
    for (size_t i = 0; i < found && !dy_failed(cx); i++) {
        int32_t place = dy_pool_add(cx, codes, dy_get_text(reasons.values, i, NULL));
        if (place >= 0 && counts && by_reason)
            counts[place] = by_reason[i];
    }
    for (size_t i = 0; counts && i < codes->count; i++) {
        add_entry(to, dy_pool_text(codes, i),
                  declared && i < labelled ? dy_get_text(column->codebook->missing_labels, i, NULL)
                                           : (dy_text){0},
                  true, counts[i]);
        total -= counts[i];
    }
    if (total > 0 || column->length == 0)
        add_entry(to, (dy_text){0}, (dy_text){0}, true, total);
}

static void add_variable(entries *to) {
    const dy_column *column = to->column;
    dy_categories categories;
    double *counts = dy_find_categories(to->cx, column, &categories)
                         ? count_categories(to->cx, &categories, column->length)
                         : NULL;
    if (!counts)
        return;
    const dy_column *values = categories.values;
    bool lists_all =
        column->type == DY_FACTOR ||
        (!dy_is_quantity(column, &categories) && !dy_type_is_temporal(column->type) &&
         values->length <= MOST_LISTED + (column->codebook ? column->codebook->codes->length : 0));
    for (size_t i = 0; i < values->length && !dy_failed(to->cx); i++) {
        char buffer[DY_NUMBER_SIZE];
        dy_text label = dy_value_label(values, i);
        if (lists_all || label.data) {
            add_entry(to, dy_get_text(values, i, buffer), label, false, counts[i]);
            counts[i] = 0;
        }
    }
    add_other_values(to, values, counts);
    add_missing(to, counts[values->length]);
}

const dy_value *dy_document_variables(dy_context *cx, const dy_table *table) {
    static const struct {
        const char *name;
        dy_type type;
    } fields[DY_ENTRY_FIELDS] = {
        {"variable", DY_TEXT}, {"question", DY_TEXT},   {"type", DY_TEXT}, {"code", DY_TEXT},
        {"label", DY_TEXT},    {"missing", DY_LOGICAL}, {"n", DY_INTEGER}, {"distinct", DY_INTEGER},
        {"mean", DY_DOUBLE},   {"sd", DY_DOUBLE},       {"min", DY_TEXT},  {"max", DY_TEXT}};
    entries all = {.cx = cx};
    for (size_t i = 0; i < DY_ENTRY_FIELDS; i++)
        all.fields[i] = dy_builder_new(cx, fields[i].type);
    for (size_t i = 0; i < table->count && !dy_failed(cx) && dy_proceed(cx); i++) {
        dy_scope scope = dy_scope_open(cx);
        all.column = table->columns[i];
        all.name = dy_table_name(table, i);
        add_variable(&all);
        dy_scope_close(cx, scope);
    }
    dy_table *form = dy_failed(cx) ? NULL : dy_table_new(cx, all.rows);
    for (size_t i = 0; form && i < DY_ENTRY_FIELDS; i++)
        if (!dy_pad_with_missing(cx, all.fields[i], all.rows) ||
            !dy_table_add(cx, form, fields[i].name, dy_builder_finish(cx, all.fields[i])))
            return NULL;
    return dy_value_of_result(cx, form, &dy_codebook_result, table);
}
