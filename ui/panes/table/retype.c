/* Changing a column's type: asks for the type, and for a date how the text or number holds it. */
#include "ui/panes/table/view.h"

#include "core/lang/compose.h"
#include "core/summary/date_guess.h"
#include "core/table/codebook.h"
#include "ui/rows/rows.h"
#include "ui/widgets/preview.h"

enum { NUMBER, INTEGER, TEXT, FACTOR, LOGICAL, DATE, DATETIME };

static const char choices[] = "number|integer: decimals are cut off|text|"
                              "factor: categories, by their value labels if there are any|"
                              "logical: TRUE or FALSE|date|date-time";
static const char *const functions[] = {"as.numeric", "as.integer", "as.character", "qF",
                                        "as.logical", "as.Date",    "as.POSIXct"};

/* A way in which numbers stand for dates, and the code around the column that converts them. */
typedef struct {
    size_t type;
    const char *name, *meaning, *before, *after;
} numbering;

static const numbering numberings[] = {
    {DATE, "Excel", "days since 30 December 1899", "as.Date(", ", origin = \"1899-12-30\")"},
    {DATE, "YYYYMMDD", "20200131 is 31 January 2020", "as.Date(as.character(",
     "), format = \"%Y%m%d\")"},
    {DATE, "Stata or SAS", "days since 1960", "as.Date(", ", origin = \"1960-01-01\")"},
    {DATE, "R", "days since 1970", "as.Date(", ")"},
    {DATETIME, "Unix or R", "seconds since 1970", "as.POSIXct(", ")"},
    {DATETIME, "JavaScript", "milliseconds since 1970", "as.POSIXct(", " / 1000)"},
    {DATETIME, "Excel", "days since 30 December 1899", "as.POSIXct(round(",
     " * 86400), origin = \"1899-12-30\")"},
    {DATETIME, "Stata", "milliseconds since 1960", "as.POSIXct(",
     " / 1000, origin = \"1960-01-01\")"},
    {DATETIME, "SAS", "seconds since 1960", "as.POSIXct(", ", origin = \"1960-01-01\")"},
};

static const dy_column *current_column(const ui_pane *pane) {
    return pane->table->schema->columns[pane->table->column];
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
        ui_table_replace_column(ui, pane,
                                dy_format(ui->cx, "%s(%s%s)", function, source, more_arguments));
}

static void format_given(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    const char *format = dy_quote_string(ui->cx, answer->text);
    if (format)
        convert(ui, pane, *(const size_t *)answer->data,
                dy_format(ui->cx, ", format = %s", format));
}

static void ask_format(ui_session *ui, ui_pane *pane, const size_t *type) {
    const dy_column *sample =
        ui_rows_sample(ui->cx, pane->table, pane->table->column, DY_DISPLAY_SAMPLING);
    if (sample)
        ui_ask(ui, pane,
               (ui_question){.kind = UI_ASK_TEXT,
                             .prompt = "Format (%d day, %m month, %Y year)",
                             .initial = dy_guess_date_format(ui->cx, sample->pool),
                             .data = type,
                             .about_column = true,
                             .done = format_given});
}

static void numbering_chosen(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    size_t type = *(const size_t *)answer->data;
    const char *name = ui_table_column_code(ui, pane);
    for (const numbering *way = numberings; name && way < numberings + DY_COUNT(numberings); way++)
        if (way->type == type && strcmp(way->name, answer->text) == 0)
            ui_table_replace_column(ui, pane,
                                    dy_format(ui->cx, "%s%s%s", way->before, name, way->after));
}

static void ask_numbering(ui_session *ui, ui_pane *pane, const size_t *type) {
    ui_items *items = ui_items_new(ui->cx);
    for (const numbering *way = numberings; way < numberings + DY_COUNT(numberings); way++)
        if (way->type == *type && !ui_items_add(ui->cx, items, way->name, way->meaning))
            return;
    ui_ask(ui, pane,
           (ui_question){.kind = UI_ASK_ONE,
                         .prompt = "The numbers are as in",
                         .items = items,
                         .data = type,
                         .about_column = true,
                         .done = numbering_chosen});
}

static void type_chosen(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    size_t *type = dy_alloc(ui->cx, 1, sizeof *type);
    if (!type)
        return;
    *type = answer->choices[0];
    dy_type present = current_column(pane)->type;
    bool temporal = *type == DATE || *type == DATETIME;
    if (temporal && dy_type_is_coded(present))
        ask_format(ui, pane, type);
    else if (temporal && dy_type_is_numeric(present))
        ask_numbering(ui, pane, type);
    else
        convert(ui, pane, *type, "");
}

void ui_table_retype(ui_session *ui, ui_pane *pane) {
    ui_ask(ui, pane,
           (ui_question){.kind = UI_ASK_ONE,
                         .prompt =
                             dy_format(ui->cx, "Change %s from %s to", ui_column_name(pane->table),
                                       ui_type_word(current_column(pane))),
                         .items = ui_items_of(ui->cx, choices),
                         .about_column = true,
                         .done = type_chosen});
}
