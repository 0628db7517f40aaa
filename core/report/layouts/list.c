#include "core/report/glyphs.h"
#include "core/report/layouts/layouts.h"
#include "core/report/printable.h"

enum { OUTLINE_VALUES = 8, OUTLINE_TEXT = 200, INDENT = 2 };

static const char *column_outline(dy_context *cx, const dy_value *value,
                                  const dy_display_options *options) {
    const dy_column *column = value->column;
    if (column->length == 0)
        return dy_format(cx, "%s(0)", dy_type_name(column->type));
    dy_display display = dy_display_for(column, options);
    dy_buffer *line = dy_buffer_new(cx);
    for (size_t row = 0; line && row < dy_min_size(column->length, OUTLINE_VALUES); row++) {
        const char *name = dy_value_name(value, row);
        dy_cell cell = dy_display_cell(cx, &display, row);
        const char *text = dy_clip(cx, cell.text, OUTLINE_TEXT, options->ascii);
        if (text)
            dy_buffer_printf(cx, line, "%s%s%s%s", row ? "  " : "", name ? name : "",
                             name ? " = " : "", text);
    }
    if (line && column->length > OUTLINE_VALUES)
        dy_buffer_printf(cx, line, "  %s (%s)", dy_glyphs(options->ascii)->ellipsis,
                         dy_counted(cx, column->length, "value"));
    return line && !dy_failed(cx) ? dy_buffer_text(line) : NULL;
}

const char *dy_value_outline(dy_context *cx, const dy_value *value,
                             const dy_display_options *options) {
    switch (value->kind) {
    case DY_VALUE_COLUMN:
        return column_outline(cx, value, options);
    case DY_VALUE_TABLE:
        return dy_format(cx, "table of %s %s %s", dy_count_text(cx, value->table->rows),
                         dy_glyphs(options->ascii)->times, dy_count_text(cx, value->table->count));
    case DY_VALUE_LIST:
        return dy_format(cx, "list of %s", dy_count_text(cx, value->count));
    default:
        return dy_value_describe(value);
    }
}

typedef struct {
    const dy_value *list;
    size_t position, depth;
} item;

typedef struct {
    const dy_value *root;
    dy_buffer *items;
} list_source;

static void destroy_source(void *object) {
    list_source *source = object;
    dy_release(source->root);
    dy_release(source->items);
}

static bool add_items(dy_context *cx, dy_buffer *items, const dy_value *list, size_t depth) {
    for (size_t i = 0; i < list->count; i++) {
        item entry = {list, i, depth};
        if (!dy_buffer_append(cx, items, &entry, sizeof entry))
            return false;
        if (list->items[i]->kind == DY_VALUE_LIST &&
            !add_items(cx, items, list->items[i], depth + 1))
            return false;
    }
    return dy_proceed(cx);
}

static dy_cell list_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    const list_source *source = section->source;
    item entry = ((const item *)(const void *)source->items->data)[row];
    const dy_value *value = entry.list->items[entry.position];
    if (column == 1)
        return dy_text_cell(dy_value_outline(cx, value, &section->options.display),
                            value->kind == DY_VALUE_COLUMN ? DY_STYLE_PLAIN : DY_STYLE_DIM,
                            DY_ALIGN_LEFT);
    const char *name = dy_value_name(entry.list, entry.position);
    dy_cell cell = {.text = dy_text_of(name), .indent = INDENT * entry.depth};
    if (cell.text.size == 0)
        cell.text = dy_text_of(dy_format(cx, "[[%zu]]", entry.position + 1));
    return cell;
}

bool dy_lay_out_list(dy_context *cx, dy_report *report, const dy_value *value) {
    if (value->count == 0)
        return dy_report_add_line(cx, report, DY_STYLE_DIM, "list()", NULL);
    list_source *source = dy_object(cx, sizeof *source, destroy_source);
    if (!source)
        return false;
    source->root = dy_retain(value);
    source->items = dy_retain(dy_buffer_new(cx));
    if (!source->items || !add_items(cx, source->items, value, 0))
        return false;
    dy_section section = {.rows = source->items->size / sizeof(item),
                          .columns = 2,
                          .stub = 1,
                          .cell = list_cell,
                          .source = source,
                          .fills = true};
    return dy_report_add(cx, report, &section);
}

bool dy_holds_tables(const dy_value *value) {
    for (size_t i = 0; value->kind == DY_VALUE_LIST && !dy_is_result(value) && i < value->count;
         i++)
        if (value->items[i]->table || dy_is_result(value->items[i]) ||
            dy_holds_tables(value->items[i]))
            return true;
    return false;
}
