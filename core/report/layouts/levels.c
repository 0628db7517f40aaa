#include "core/report/glyphs.h"
#include "core/report/layouts/summaries.h"
#include "core/table/block.h"

dy_cell dy_level_cell(dy_context *cx, const dy_display *display, size_t row) {
    if (dy_is_missing(display->column, row))
        return dy_text_cell("missing", DY_STYLE_DIM, DY_ALIGN_LEFT);
    dy_cell cell = dy_display_cell(cx, display, row);
    /* Rounding could make two levels look the same. */
    if (display->column->type == DY_DOUBLE && !display->column->codebook)
        cell = dy_precise_cell(cx, dy_get_double(display->column, row), &display->options);
    cell.align = DY_ALIGN_LEFT;
    return cell.text.size ? cell : dy_text_cell("\"\"", DY_STYLE_DIM, DY_ALIGN_LEFT);
}

dy_display *dy_key_displays(dy_context *cx, const dy_table *keys, const dy_report *report) {
    size_t count = keys ? keys->count : 0;
    dy_display *displays = dy_alloc(cx, count, sizeof *displays);
    for (size_t i = 0; displays && i < count; i++)
        displays[i] = dy_display_for(keys->columns[i], &report->options.display);
    return displays;
}

dy_cell dy_group_cell(dy_context *cx, const dy_display *keys, size_t count, size_t group) {
    dy_cell cell = dy_level_cell(cx, &keys[0], group);
    for (size_t i = 1; i < count && !dy_failed(cx); i++) {
        const char *name =
            dy_format(cx, "%s %s %s", cell.text.data, dy_glyphs(keys->options.ascii)->separator,
                      dy_level_cell(cx, &keys[i], group).text.data);
        cell = dy_text_cell(name, DY_STYLE_PLAIN, DY_ALIGN_LEFT);
    }
    return cell;
}

dy_cell dy_keys_heading(dy_context *cx, const dy_table *keys, const dy_section *section) {
    const char *names = dy_table_name(keys, 0);
    for (size_t i = 1; names && i < keys->count; i++)
        names =
            dy_format(cx, "%s %s %s", names, dy_glyphs(section->options.display.ascii)->separator,
                      dy_table_name(keys, i));
    return dy_heading_cell(names, DY_ALIGN_LEFT);
}
