#include "core/group/design.h"
#include "core/group/index.h"
#include "core/report/layouts/layouts.h"
#include "core/table/block.h"

enum { UNCHOSEN, BEING_CHOSEN, CHOSEN };

/* A column's display is chosen when it is first shown, by whichever thread gets there first. */
typedef struct {
    atomic_int state;
    dy_display display;
} lazy_display;

typedef struct {
    const dy_table *table;
    lazy_display *displays;
    size_t stub;
    bool shared; /* `scale` decides the decimals of every column beside the stub */
    dy_display scale;
} table_source;

static void destroy_source(void *object) {
    table_source *source = object;
    dy_release(source->table);
    dy_release(source->displays);
}

static dy_display display_of(const dy_section *section, size_t position) {
    const table_source *source = section->source;
    lazy_display *lazy = &source->displays[position];
    if (lazy->state == CHOSEN)
        return lazy->display;
    const dy_column *column = source->table->columns[position];
    dy_display display = dy_display_for(column, &section->options.display);
    if (source->shared && position >= source->stub && column->type == DY_DOUBLE) {
        display = source->scale;
        display.column = column;
    }
    int expected = UNCHOSEN;
    if (atomic_compare_exchange_strong(&lazy->state, &expected, BEING_CHOSEN)) {
        lazy->display = display;
        lazy->state = CHOSEN;
    }
    return display;
}

static dy_cell table_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    const table_source *source = section->source;
    bool numbered = source->stub == 0;
    if (numbered && column == 0)
        return dy_text_cell(row ? dy_count_text(cx, row) : "", DY_STYLE_DIM, DY_ALIGN_RIGHT);
    size_t position = column - numbered;
    dy_display display = display_of(section, position);
    if (row > 0)
        return dy_display_cell(cx, &display, row - 1);
    return (dy_cell){.text = dy_pool_text(source->table->names, position),
                     .style = DY_STYLE_HEADING,
                     .align = display.align};
}

/* The display of a column that is made of values from all over the matrix. */
static bool choose_scale(dy_context *cx, const dy_report *report, table_source *source) {
    enum { SAMPLE = 251 }; /* prime, so as to fall in step with no pattern */
    const dy_table *table = source->table;
    size_t cells = table->rows * (table->count - source->stub), count = 0;
    size_t wanted = dy_min_size(cells, SAMPLE);
    double values[SAMPLE];
    for (size_t i = 0; i < wanted; i++) {
        size_t cell = i * cells / wanted;
        const dy_column *column = table->columns[source->stub + cell / table->rows];
        if (column->type == DY_DOUBLE)
            values[count++] = dy_get_double(column, cell % table->rows);
    }
    source->shared = count > 0;
    if (!source->shared)
        return true;
    const dy_column *sample = dy_column_of_doubles(cx, values, count);
    if (sample)
        source->scale = dy_display_for(sample, &report->options.display);
    return sample != NULL;
}

bool dy_lay_out_table(dy_context *cx, dy_report *report, const dy_table *table,
                      dy_table_layout layout) {
    table_source *source = dy_object(cx, sizeof *source, destroy_source);
    if (!source)
        return false;
    source->table = dy_retain(table);
    source->stub = dy_min_size(layout.stub, table->count);
    source->displays = dy_retain(dy_alloc_zero(cx, table->count, sizeof(lazy_display)));
    if (!source->displays || (layout.same_scale && !choose_scale(cx, report, source)))
        return false;
    dy_section section = {.rows = table->rows + 1,
                          .columns = table->count + (source->stub == 0),
                          .header = 1,
                          .stub = dy_max_size(source->stub, 1),
                          .cell = table_cell,
                          .source = source,
                          .cursor = DY_CURSOR_CELLS};
    return dy_report_add(cx, report, &section);
}

static bool add_keys_line(dy_context *cx, dy_report *report, const char *lead, const dy_table *keys,
                          const dy_groups *groups, const char *noun) {
    dy_buffer *line = dy_buffer_new(cx);
    for (size_t i = 0; line && i < keys->count; i++)
        dy_buffer_printf(cx, line, "%s%s", i ? ", " : lead, dy_table_name(keys, i));
    if (line && groups)
        dy_buffer_printf(cx, line, ": %s", dy_counted(cx, groups->count, noun));
    return line && !dy_failed(cx) &&
           dy_report_add_paragraph(cx, report, DY_STYLE_DIM, dy_buffer_text(line));
}

bool dy_lay_out_data(dy_context *cx, dy_report *report, const dy_table *table) {
    if (table->count > 0 && !dy_lay_out_table(cx, report, table, (dy_table_layout){0}))
        return false;
    if (table->rows == 0 || table->count == 0) {
        const char *size = dy_format(cx, "%s, %s", dy_counted(cx, table->rows, "row"),
                                     dy_counted(cx, table->count, "column"));
        if (!dy_report_add_line(cx, report, DY_STYLE_DIM, size, NULL))
            return false;
    }
    if (table->roles.sample &&
        !dy_report_add_line(cx, report, DY_STYLE_DIM,
                            dy_format(cx, "A random sample of %s", table->roles.sample), NULL))
        return false;
    const dy_groups *groups = table->roles.groups;
    const dy_index *index = table->roles.index;
    return (!groups || add_keys_line(cx, report, "Grouped by ", groups->keys, groups, "group")) &&
           (!index ||
            add_keys_line(cx, report, "Indexed by ", index->keys, index->units, "unit")) &&
           (!table->roles.design ||
            dy_report_add_paragraph(cx, report, DY_STYLE_DIM, dy_design_line(cx, table)));
}
