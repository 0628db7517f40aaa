#include "core/summary/compare/compare.h"

#include "core/table/take.h"

enum { CHANGE, VARIABLE, FIRST_KEY };

/* So many rows of the table form from `start`, with the columns that such changes have. */
static bool add_part(dy_context *cx, dy_report *report, const dy_value *value, size_t start,
                     size_t count, dy_change_kind kind) {
    const dy_differences *summary = dy_detail(value, &dy_differences_result);
    const dy_table *form = value->table;
    if (count == 0)
        return true;
    dy_table *part = dy_table_new(cx, count);
    for (size_t j = 0; part && j < form->count; j++) {
        bool is_key = j >= FIRST_KEY && j < FIRST_KEY + summary->keys;
        bool shown = kind == DY_CELL_CHANGED  ? j != CHANGE
                     : kind == DY_ROW_DROPPED ? j == CHANGE || is_key
                                              : !is_key;
        if (shown && !dy_table_add(cx, part, dy_table_name(form, j),
                                   dy_column_slice(cx, form->columns[j], start, count)))
            return false;
    }
    return part && dy_report_add_line(cx, report, DY_STYLE_PLAIN, "", NULL) &&
           dy_lay_out_table(cx, report, part, (dy_table_layout){.stub = 1});
}

static const char *pairing_of(dy_context *cx, const dy_table *form, const dy_differences *summary) {
    dy_buffer *out = dy_buffer_new(cx);
    for (size_t i = 0; out && i < summary->keys; i++)
        dy_buffer_printf(cx, out, "%s%s", i > 0 ? ", " : "",
                         summary->by_position ? "position" : dy_table_name(form, FIRST_KEY + i));
    return out ? dy_buffer_text(out) : "";
}

static bool add_totals(dy_context *cx, dy_report *report, const dy_table *form,
                       const dy_differences *summary) {
    const size_t *counts = summary->counts;
    const char *rows = dy_format(cx, "Rows     %s paired by %s, %s dropped, %s added",
                                 dy_count_text(cx, summary->matched), pairing_of(cx, form, summary),
                                 dy_count_text(cx, counts[DY_ROW_DROPPED]),
                                 dy_count_text(cx, counts[DY_ROW_ADDED]));
    if (!dy_report_add_line(cx, report, DY_STYLE_STRONG, rows, NULL))
        return false;
    if (form->rows == 0)
        return dy_report_add_line(cx, report, DY_STYLE_STRONG, "Nothing has changed.", NULL);
    size_t others = counts[DY_TYPE_CHANGED] + counts[DY_LABEL_CHANGED] + counts[DY_CODE_CHANGED];
    const char *columns =
        dy_format(cx, "Columns  %s dropped, %s added, %s to types and labels",
                  dy_count_text(cx, counts[DY_COLUMN_DROPPED]),
                  dy_count_text(cx, counts[DY_COLUMN_ADDED]), dy_counted(cx, others, "change"));
    const char *cells =
        dy_format(cx, "Cells    %s changed, in %s", dy_count_text(cx, counts[DY_CELL_CHANGED]),
                  dy_counted(cx, summary->changed_columns, "column"));
    return dy_report_add_line(cx, report, DY_STYLE_STRONG, columns, NULL) &&
           dy_report_add_line(cx, report, DY_STYLE_STRONG, cells, NULL);
}

static bool lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    (void)page;
    const dy_differences *summary = dy_detail(value, &dy_differences_result);
    size_t rows = summary->counts[DY_ROW_DROPPED] + summary->counts[DY_ROW_ADDED];
    size_t cells = summary->counts[DY_CELL_CHANGED], columns = value->table->rows - rows - cells;
    return add_totals(cx, report, value->table, summary) &&
           add_part(cx, report, value, 0, columns, DY_COLUMN_DROPPED) &&
           add_part(cx, report, value, columns + rows, cells, DY_CELL_CHANGED) &&
           add_part(cx, report, value, columns, rows, DY_ROW_DROPPED);
}

const dy_result_type dy_differences_result = {.title = "Changes", .lay_out = lay_out};
