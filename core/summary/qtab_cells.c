#include "core/summary/qtab_cells.h"

#include "core/summary/request.h"
#include "core/table/builder.h"
#include "core/table/codebook.h"
#include "core/table/take.h"

#include <math.h>

size_t dy_qtab_part_start(const dy_qtab *qtab, int part) {
    size_t start = 0;
    /* With one dimension, the only column is its own total. */
    for (int before = 0; before < part && (qtab->dimensions > 1 || before < DY_OVER_COLUMNS);
         before++)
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
    int parts = qtab->dimensions > 1 ? DY_QTAB_PARTS : DY_OVER_COLUMNS;
    size_t body = dy_qtab_part_start(qtab, 1);
    for (size_t cell = 0; cell < body; cell++)
        for (int part = 1; part < parts && fabs(cells[cell]) > 0; part++)
            cells[dy_qtab_total_of(qtab, cell, part)] += cells[cell];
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
    for (size_t i = 0; i < qtab->dimensions; each *= qtab->levels[i++]->length)
        if (!dy_form_add_repeated(cx, form, dy_table_name(names, i), qtab->levels[i], each))
            return NULL;
    if (!dy_table_add_unique(cx, form, "Freq", dy_column_slice(cx, cells, 0, body)))
        return NULL;
    return dy_value_of_summary(cx, form, DY_SHAPE_QTAB, qtab);
}

/* The position of the sum by which a cell is divided: it has the cell's levels in the dimensions of
 * the margin, and the first level in the layers' other dimensions. */
static size_t divisor_of(const dy_qtab *qtab, const bool *margin, size_t row, size_t column,
                         size_t layer) {
    size_t kept = 0, stride = 1;
    for (size_t i = 2; i < qtab->dimensions; stride *= qtab->levels[i++]->length)
        kept += margin[i] ? stride * dy_qtab_layer_level(qtab, layer, i) : 0;
    return dy_qtab_position(qtab, margin[0] ? row : qtab->rows,
                            qtab->dimensions > 1 && margin[1] ? column : qtab->columns, kept);
}

static void divide_by_margin(const dy_qtab *qtab, const bool *margin, double *cells,
                             double *divisors) {
    size_t columns = qtab->columns + (qtab->dimensions > 1);
    for (int pass = 0; pass < 2; pass++) {
        for (size_t line = 0; line < qtab->layers * columns; line++) {
            size_t layer = line / columns, column = line % columns;
            bool summed = qtab->dimensions == 1 || margin[1] || column == qtab->columns;
            for (size_t row = 0; row <= qtab->rows; row++) {
                double *cell = &cells[dy_qtab_position(qtab, row, column, layer)];
                double *divisor = &divisors[divisor_of(qtab, margin, row, column, layer)];
                if (pass == 1)
                    *cell /= *divisor;
                else if (summed && (margin[0] || row == qtab->rows) && !isnan(*cell))
                    *divisor += *cell;
            }
        }
    }
}

const dy_value *dy_qtab_proportions(dy_context *cx, const dy_value *table, const bool *margin) {
    const dy_qtab *source = table->detail;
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
    bool by_column = qtab->dimensions > 1 && margin[1];
    qtab->shares = margin[0] == by_column ? "as shares"
                   : by_column            ? "as shares of the column"
                                          : "as shares of the row";
    return dy_qtab_finish(cx, qtab, table->table,
                          dy_column_wrap(cx, DY_DOUBLE, DY_FLOAT64, size, cells), source->counts);
}

/* As it is shown; the level after the last is the total. */
static dy_text level_name(const dy_column *levels, size_t level, char *buffer) {
    if (level == levels->length)
        return dy_text_of("Total");
    dy_text label = dy_value_label(levels, level);
    dy_text name = label.data ? label : dy_get_text(levels, level, buffer);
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
    const dy_qtab *qtab = table->detail;
    size_t height = qtab->rows + 1, lines = qtab->layers * height;
    dy_table *shown = dy_table_new(cx, lines);
    int32_t *positions = dy_alloc(cx, lines, sizeof *positions);
    bool ok = shown && positions;
    for (size_t i = qtab->dimensions; ok && i-- > 0;)
        ok = i == 1 ||
             dy_table_add(cx, shown, dy_table_name(table->table, i), shown_stub(cx, qtab, i));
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
