#include "ui/panes/summary/behind.h"

#include "core/lang/compose.h"
#include "core/summary/levels.h"
#include "ui/panes/report_pane.h"
#include "ui/results.h"

/* The value on the screen, and the cursor's place in it; NULL when it is on nothing. */
static const dy_value *under_cursor(ui_session *ui, const ui_pane *pane, dy_result_place *place) {
    const dy_section *section = ui_report_pane_cursor(ui, pane, &place->row, &place->column);
    if (!section)
        return NULL;
    place->page = pane->page;
    place->tag = section->tag;
    return ui_report_pane_value(pane);
}

bool ui_draw_cut_name(ui_session *ui, ui_pane *pane, ui_area line) {
    const char *name =
        pane->error ? NULL : ui_report_cut_name(ui->cx, &((ui_report_pane *)pane)->view);
    ui_put(line, 0, 0, DY_STYLE_PLAIN, name);
    return name != NULL;
}

void ui_draw_cell_context(ui_session *ui, ui_pane *pane, ui_area line) {
    dy_result_place place;
    const dy_value *shown = under_cursor(ui, pane, &place);
    dy_cell_levels find_levels = ui_result_kind_of(shown)->cell_levels;
    dy_criteria levels = {0};
    size_t count;
    if (shown && !find_levels && ui_leads_to_rows(shown))
        ui_draw_cut_name(ui, pane, line);
    if (!find_levels || !find_levels(ui->cx, shown, place, &levels, &count))
        return;

    dy_display_options options = ui_display_options(ui);
    const char *rows = dy_counted(ui->cx, count, "row");
    ui_area left = ui_part(line, 0, 0, line.width - ui_width(rows) - 2, 1);
    int x = 0;
    for (size_t i = 0; i < levels.count; i++) {
        const dy_criterion *level = &levels.tests[i];
        dy_display display = dy_level_display(level->values, &options);
        ui_area up_to_name = ui_part(left, 0, 0, x + line.width / 3, 1); /* levels matter more */
        x = ui_put(up_to_name, x, 0, DY_STYLE_DIM, level->name) + 1;
        x = ui_put_text(left, x, 0, DY_STYLE_PLAIN,
                        dy_level_cell(ui->cx, &display, level->row).text) +
            2;
    }
    ui_put(line, left.width + 2, 0, DY_STYLE_DIM, rows);
}

static const char *cursor_condition(ui_session *ui, const ui_pane *pane) {
    dy_result_place place;
    const dy_value *shown = under_cursor(ui, pane, &place);
    dy_rows_behind find_rows = ui_result_kind_of(shown)->rows_behind;
    dy_criteria criteria = {0};
    if (!find_rows || !find_rows(ui->cx, shown, place, &criteria))
        return NULL;
    if (criteria.empty)
        ui_say(ui, "No row falls in this cell");
    return criteria.empty ? NULL : dy_compose_criteria(ui->cx, &criteria);
}

bool ui_leads_to_rows(const dy_value *value) {
    const ui_result_kind *kind = ui_result_kind_of(value);
    return kind->rows_behind && (!kind->has_rows || kind->has_rows(value));
}

void ui_open_rows_behind(ui_session *ui, ui_pane *pane, const char *source) {
    const char *condition = cursor_condition(ui, pane);
    const char *name = pane->table && strcmp(source, pane->table->code) == 0
                           ? dy_format(ui->cx, "%s_rows", pane->table->name)
                           : "rows";
    if (condition && !*condition)
        ui_say(ui, "These are all the rows of %s", source);
    else if (condition && name)
        ui_open_temporary(ui, name, dy_format(ui->cx, "subset(%s, %s)", source, condition));
}

void ui_open_own_rows(ui_session *ui, ui_pane *pane) {
    ui_open_rows_behind(ui, pane, pane->table->code);
}
