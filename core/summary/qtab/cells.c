#include "core/summary/qtab/cells.h"

#include "core/summary/form.h"
#include "core/table/builder.h"
#include "core/table/codebook.h"
#include "core/table/take.h"

#include <math.h>

size_t dy_qtab_part_start(const dy_qtab *qtab, int part) {
    size_t start = 0;
    for (int before = 0; before < part && before < dy_qtab_part_count(qtab); before++)
        start += (before & DY_OVER_ROWS ? 1 : qtab->rows) *
                 (before & DY_OVER_COLUMNS ? 1 : qtab->columns) * qtab->layers;
    return start;
}

size_t dy_qtab_position(const dy_qtab *qtab, size_t row, size_t column, size_t layer) {
    bool total_row = row == qtab->rows, total_column = column == qtab->columns;
    int part = (total_row ? DY_OVER_ROWS : 0) |
               (total_column && qtab->dimensions > 1 ? DY_OVER_COLUMNS : 0);
    size_t line = total_column ? layer : layer * qtab->columns + column;
    return dy_qtab_part_start(qtab, part) + (total_row ? line : line * qtab->rows + row);
}

size_t dy_qtab_total_of(const dy_qtab *qtab, size_t cell, int part) {
    size_t line = cell / qtab->rows;
    return dy_qtab_position(qtab, part & DY_OVER_ROWS ? qtab->rows : cell % qtab->rows,
                            part & DY_OVER_COLUMNS ? qtab->columns : line % qtab->columns,
                            line / qtab->columns);
}

size_t dy_qtab_layer_level(const dy_qtab *qtab, size_t layer, size_t dimension) {
    for (size_t before = 2; before < dimension; before++)
        layer /= qtab->levels[before]->length;
    return layer % qtab->levels[dimension]->length;
}

void dy_qtab_add_totals(const dy_qtab *qtab, double *cells) {
    size_t body = dy_qtab_part_start(qtab, 1);
    for (size_t cell = 0; cell < body; cell++) {
        if (cells[cell] == 0 || isnan(cells[cell]))
            continue;
        for (int part = 1; part < dy_qtab_part_count(qtab); part++)
            cells[dy_qtab_total_of(qtab, cell, part)] += cells[cell];
    }
}

static void destroy_qtab(void *object) {
    dy_qtab *qtab = object;
    for (size_t i = 0; i < qtab->dimensions; i++)
        dy_release(qtab->levels[i]);
    dy_release(qtab->levels);
    dy_release(qtab->content);
    dy_release(qtab->cells);
    dy_release(qtab->counts);
}

dy_qtab *dy_qtab_new(dy_context *cx, const dy_column *const *levels, size_t dimensions,
                     const char *content) {
    const dy_column **kept = dy_alloc(cx, dimensions, sizeof *kept);
    const char *copy = content ? dy_format(cx, "%s", content) : NULL;
    dy_qtab *qtab = kept && copy ? dy_object(cx, sizeof *qtab, destroy_qtab) : NULL;
    if (!qtab)
        return NULL;
    *qtab = (dy_qtab){.dimensions = dimensions,
                      .levels = dy_retain(kept),
                      .rows = levels[0]->length,
                      .columns = dimensions > 1 ? levels[1]->length : 1,
                      .layers = 1,
                      .content = dy_retain(copy)};
    for (size_t i = 0; i < dimensions; i++) {
        kept[i] = dy_retain(levels[i]);
        qtab->layers *= i > 1 ? levels[i]->length : 1;
    }
    return qtab;
}

const dy_value *dy_qtab_finish(dy_context *cx, dy_qtab *qtab, const dy_table *names,
                               const dy_column *cells, const double *counts) {
    size_t body = dy_qtab_part_start(qtab, 1), each = 1;
    dy_table *form = cells ? dy_table_new(cx, body) : NULL;
    if (!form)
        return NULL;
    qtab->cells = dy_retain(cells);
    qtab->counts = dy_retain(counts);
    for (size_t cell = 0; dy_type_is_numeric(cells->type) && cell < body; cell++)
        qtab->highest = fmax(qtab->highest, dy_get_double(cells, cell));
    for (size_t i = 0; i < qtab->dimensions; i++) {
        if (!dy_form_add_repeated(cx, form, dy_table_name(names, i), qtab->levels[i], each))
            return NULL;
        each *= qtab->levels[i]->length;
    }
    if (!dy_table_add_unique(cx, form, "Freq", dy_column_slice(cx, cells, 0, body)))
        return NULL;
    return dy_value_of_result(cx, form, &dy_qtab_result, qtab);
}

/* A cell or a total. */
typedef struct {
    size_t row, column, layer;
} place;

/* One of as many as the cross-tab has cells and totals, in the order of the screen's columns. */
static place place_at(const dy_qtab *qtab, size_t number) {
    size_t height = qtab->rows + 1, width = qtab->columns + (qtab->dimensions > 1);
    return (place){number % height, number / height % width, number / height / width};
}

/* The position of the sum by which a cell is divided: it has the cell's levels in the dimensions of
 * the margin, and the first level in the layers' other dimensions. */
static size_t divisor_of(const dy_qtab *qtab, const bool *margin, place at) {
    size_t layer = 0, stride = 1;
    for (size_t i = 2; i < qtab->dimensions; i++) {
        layer += margin[i] ? stride * dy_qtab_layer_level(qtab, at.layer, i) : 0;
        stride *= qtab->levels[i]->length;
    }
    return dy_qtab_position(qtab, margin[0] ? at.row : qtab->rows,
                            qtab->dimensions > 1 && margin[1] ? at.column : qtab->columns, layer);
}

/* Outside the margin, a layer's totals have summed its rows and columns already. */
static bool adds_to_divisor(const dy_qtab *qtab, const bool *margin, place at) {
    return (margin[0] || at.row == qtab->rows) &&
           (qtab->dimensions == 1 || margin[1] || at.column == qtab->columns);
}

static void divide_by_margin(const dy_qtab *qtab, const bool *margin, double *cells,
                             double *divisors) {
    size_t count = dy_qtab_part_start(qtab, DY_QTAB_PARTS);
    for (size_t number = 0; number < count; number++) {
        place at = place_at(qtab, number);
        double cell = cells[dy_qtab_position(qtab, at.row, at.column, at.layer)];
        if (adds_to_divisor(qtab, margin, at) && !isnan(cell))
            divisors[divisor_of(qtab, margin, at)] += cell;
    }
    for (size_t number = 0; number < count; number++) {
        place at = place_at(qtab, number);
        cells[dy_qtab_position(qtab, at.row, at.column, at.layer)] /=
            divisors[divisor_of(qtab, margin, at)];
    }
}

static const char *shares_in_words(const dy_qtab *qtab, const bool *margin) {
    bool by_row = margin[0], by_column = qtab->dimensions > 1 && margin[1];
    bool by_layer = true;
    for (size_t i = 2; i < qtab->dimensions; i++)
        by_layer = by_layer && margin[i];
    if (by_row == by_column)
        return "as shares";
    if (!by_layer)
        return by_row ? "as shares of the row across layers"
                      : "as shares of the column across layers";
    return by_row ? "as shares of the row" : "as shares of the column";
}

const dy_value *dy_qtab_proportions(dy_context *cx, const dy_value *table, const bool *margin) {
    const dy_qtab *source = dy_qtab_of(table);
    size_t body = dy_qtab_part_start(source, 1), size = source->cells->length;
    dy_qtab *qtab = dy_qtab_new(cx, source->levels, source->dimensions, source->content);
    double *cells = dy_alloc_zero(cx, size, sizeof *cells);
    double *divisors = dy_alloc_zero(cx, size, sizeof *divisors);
    if (!qtab || !cells || !divisors)
        return NULL;
    for (size_t cell = 0; cell < body; cell++)
        cells[cell] = dy_get_double(source->cells, cell);
    dy_qtab_add_totals(qtab, cells);
    divide_by_margin(qtab, margin, cells, divisors);
    qtab->weighted = source->weighted;
    qtab->shares = shares_in_words(qtab, margin);
    return dy_qtab_finish(cx, qtab, table->table,
                          dy_column_wrap(cx, DY_DOUBLE, DY_FLOAT64, size, cells), source->counts);
}

/* As it is shown; the level after the last is the total. */
static dy_text level_name(const dy_column *levels, size_t level, char *buffer) {
    if (level == levels->length)
        return dy_text_of("Total");
    dy_text label = dy_value_label(levels, level);
    dy_text name = label.data ? label : dy_get_text(levels, level, buffer);
    if (!name.data)
        name = dy_missing_reason(levels, level);
    return name.data ? name : dy_text_of("NA");
}

static const dy_column *shown_stub(dy_context *cx, const dy_qtab *qtab, size_t dimension) {
    dy_builder *names = dy_builder_new(cx, DY_TEXT);
    char buffer[DY_NUMBER_SIZE];
    for (size_t line = 0; names && line < qtab->layers * (qtab->rows + 1); line++) {
        size_t level = dimension ? dy_qtab_layer_level(qtab, line / (qtab->rows + 1), dimension)
                                 : line % (qtab->rows + 1);
        if (!dy_append_text(cx, names, level_name(qtab->levels[dimension], level, buffer)))
            return NULL;
    }
    return names ? dy_builder_finish(cx, names) : NULL;
}

const dy_table *dy_qtab_as_shown(dy_context *cx, const dy_value *table) {
    const dy_qtab *qtab = dy_qtab_of(table);
    size_t height = qtab->rows + 1, lines = qtab->layers * height;
    dy_table *shown = dy_table_new(cx, lines);
    int32_t *positions = dy_alloc(cx, lines, sizeof *positions);
    bool ok = shown && positions;
    for (size_t i = qtab->dimensions; ok && i-- > 0;)
        if (i != 1) /* whose levels are the columns */
            ok = dy_table_add(cx, shown, dy_table_name(table->table, i), shown_stub(cx, qtab, i));
    for (size_t column = 0; ok && column < qtab->columns + (qtab->dimensions > 1); column++) {
        char buffer[DY_NUMBER_SIZE];
        const char *name =
            qtab->dimensions > 1 ? level_name(qtab->levels[1], column, buffer).data : "Freq";
        for (size_t line = 0; line < lines; line++)
            positions[line] = (int32_t)dy_qtab_position(qtab, line % height, column, line / height);
        ok =
            dy_table_add_unique(cx, shown, name, dy_column_take(cx, qtab->cells, positions, lines));
    }
    return ok ? shown : NULL;
}
