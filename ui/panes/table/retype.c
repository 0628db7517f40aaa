/* Changing a column's type: asks for the type, and for a date's format where text needs one. */
#include "ui/panes/table/view.h"

#include "core/base/date.h"
#include "core/lang/compose.h"
#include "core/table/codebook.h"
#include "ui/widgets/preview.h"

enum { NUMBER, INTEGER, TEXT, FACTOR, LOGICAL, DATE, DATETIME };

static const char choices[] = "number|integer: decimals are cut off|text|"
                              "factor: categories, by their value labels if there are any|"
                              "logical: TRUE or FALSE|date|date-time";
static const char *const functions[] = {"as.numeric", "as.integer", "as.character", "qF",
                                        "as.logical", "as.Date",    "as.POSIXct"};

enum { TRIED_STRINGS = 1000 };

static const dy_column *current_column(const ui_pane *pane) {
    return pane->table->data->columns[pane->table->column];
}

static void convert(ui_session *ui, ui_pane *pane, size_t type, const char *more_arguments) {
    const dy_column *column = current_column(pane);
    const char *name = ui_table_column_code(ui, pane), *source = name;
    if (!name || !more_arguments)
        return;
    /* A factor's own numbers are the positions of its levels, which nobody means. */
    if (column->type == DY_FACTOR && type != TEXT && type != FACTOR)
        source = dy_format(ui->cx, "as.character(%s)", name);
    const char *function =
        type == FACTOR && dy_has_value_labels(column) ? "as_factor" : functions[type];
    if (source)
        ui_table_step(ui, pane, "fmutate",
                      dy_format(ui->cx, "%s = %s(%s%s)", name, function, source, more_arguments));
}

/* The usual format that reads the most of the column's first strings. */
static const char *likely_format(dy_context *cx, const dy_pool *pool) {
    static const char *const dates[] = {"%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y",
                                        "%m/%d/%y", "%d.%m.%Y", "%d-%m-%Y", "%Y/%m/%d",
                                        "%Y%m%d",   "%d%b%Y",   "%d %B %Y", "%B %d, %Y"};
    static const char *const times[] = {"", " %H:%M:%S", " %H:%M"};
    const char *best = dates[0];
    size_t most = 0;
    for (size_t i = 0; i < DY_COUNT(dates) * DY_COUNT(times); i++) {
        const char *format =
            dy_format(cx, "%s%s", dates[i % DY_COUNT(dates)], times[i / DY_COUNT(dates)]);
        size_t read = 0;
        for (size_t code = 0; format && code < dy_min_size(pool->count, TRIED_STRINGS); code++)
            read += dy_parse_by_pattern(dy_pool_text(pool, code), format, &(double){0}, &(bool){0});
        if (read > most) {
            most = read;
            best = format;
        }
    }
    return best;
}

static void format_given(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    const char *format = dy_quote_string(ui->cx, answer->text);
    if (format)
        convert(ui, pane, *(const size_t *)answer->data,
                dy_format(ui->cx, ", format = %s", format));
}

static void type_chosen(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    const dy_column *column = current_column(pane);
    size_t *type = dy_alloc(ui->cx, 1, sizeof *type);
    if (!type)
        return;
    *type = answer->choices[0];
    if (*type < DATE || !dy_type_is_coded(column->type))
        convert(ui, pane, *type, "");
    else
        ui_ask(ui, pane,
               (ui_question){.kind = UI_ASK_TEXT,
                             .prompt = "Format (%d day, %m month, %Y year)",
                             .initial = likely_format(ui->cx, column->pool),
                             .data = type,
                             .done = format_given});
}

void ui_table_retype(ui_session *ui, ui_pane *pane) {
    ui_ask(ui, pane,
           (ui_question){.kind = UI_ASK_ONE,
                         .prompt =
                             dy_format(ui->cx, "Change %s from %s to", ui_column_name(pane->table),
                                       ui_type_word(current_column(pane))),
                         .items = ui_items_of(ui->cx, choices),
                         .done = type_chosen});
}
