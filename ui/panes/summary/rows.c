#include "ui/panes/summary/rows.h"

#include "core/lang/compose.h"
#include "core/summary/descr/descr.h"
#include "core/summary/levels.h"
#include "core/summary/psmat/psmat.h"
#include "core/summary/qsu/qsu.h"
#include "core/summary/qtab/qtab.h"
#include "core/table/block.h"
#include "core/table/codebook.h"
#include "ui/panes/grouping.h"
#include "ui/panes/report_pane.h"

static const char *missing_condition(dy_context *cx, const char *name, const dy_column *missing,
                                     size_t row) {
    dy_text reason = dy_missing_reason(missing, row);
    const char *code = reason.data ? dy_quote_string(cx, reason.data) : "";
    if (reason.data)
        return code ? dy_format(cx, "missing_code(%s) == %s", name, code) : NULL;
    if (missing->length > 1)
        return dy_format(cx, "is.na(%s) & is.na(missing_code(%s))", name, name);
    return dy_format(cx, "is.na(%s)", name);
}

/* For a row of the distribution; the one after its last stands for all that are present. */
static const char *value_condition(dy_context *cx, const dy_descr *descr, size_t variable,
                                   size_t row) {
    const dy_distribution *spread = descr->variables[variable].spread;
    const char *plain = dy_table_name(descr->table, variable), *name = dy_quote_name(cx, plain);
    if (!name)
        return NULL;
    if (row == spread->rows)
        return dy_format(cx, "!is.na(%s)", name);
    if (row >= spread->present)
        return missing_condition(cx, name, spread->missing, row - spread->present);
    if (!spread->binned)
        return dy_compose_equals(cx, plain, spread->values, row);
    bool from = row > 0 || !spread->open_below,
         to = row + 1 < spread->present || !spread->open_above;
    return ui_both_conditions(cx,
                              from ? ui_bound_condition(cx, name, ">=", spread->values, row) : "",
                              to ? ui_bound_condition(cx, name, "<", spread->values, row + 1) : "");
}

static const char *descr_condition(dy_context *cx, const dy_descr *descr, size_t variable, int tag,
                                   size_t row, size_t column) {
    if (tag == DY_DESCR_GROUPS)
        return ui_group_condition(cx, descr->keys, row);
    bool in_group = tag == DY_DESCR_VALUES_BY_GROUP && column > 0;
    return ui_both_conditions(cx, value_condition(cx, descr, variable, row),
                              in_group ? ui_group_condition(cx, descr->keys, column - 1) : "");
}

/* The cursor's level in every dimension, where a total is one past the last. NULL for no cell. */
static size_t *cursor_levels(ui_session *ui, const ui_pane *pane, size_t *position) {
    size_t line, column;
    if (!ui_report_pane_cursor(ui, pane, &line, &column))
        return NULL;
    const dy_qtab *qtab = dy_qtab_of(((const ui_report_pane *)pane)->shown);
    size_t row = line % (qtab->rows + 1), layer = line / (qtab->rows + 1);
    size_t *levels = dy_alloc(ui->cx, qtab->dimensions, sizeof *levels);
    const size_t on_screen[] = {row, column};
    for (size_t i = 0; levels && i < qtab->dimensions; i++)
        levels[i] = i < DY_COUNT(on_screen) ? on_screen[i] : dy_qtab_layer_level(qtab, layer, i);
    *position = dy_qtab_position(qtab, row, qtab->dimensions > 1 ? column : 0, layer);
    return levels;
}

bool ui_draw_cut_name(ui_session *ui, ui_pane *pane, ui_area line) {
    const char *name =
        pane->error ? NULL : ui_report_cut_name(ui->cx, &((ui_report_pane *)pane)->view);
    ui_put(line, 0, 0, DY_STYLE_PLAIN, name);
    return name != NULL;
}

void ui_draw_cell_context(ui_session *ui, ui_pane *pane, ui_area line) {
    size_t position;
    const size_t *levels = cursor_levels(ui, pane, &position);
    if (!levels)
        return;
    const dy_value *shown = ((ui_report_pane *)pane)->shown;
    const dy_qtab *qtab = dy_qtab_of(shown);
    dy_display_options options = ui_display_options(ui);
    const char *rows = dy_counted(ui->cx, (size_t)qtab->counts[position], "row");
    ui_area left = ui_part(line, 0, 0, line.width - ui_width(rows) - 2, 1);
    int x = 0;
    for (size_t i = 0; i < qtab->dimensions; i++) {
        if (levels[i] == qtab->levels[i]->length)
            continue;
        dy_display display = dy_level_display(qtab->levels[i], &options);
        ui_area up_to_name =
            ui_part(left, 0, 0, x + line.width / 3, 1); /* the levels matter more */
        x = ui_put(up_to_name, x, 0, DY_STYLE_DIM, dy_table_name(shown->table, i)) + 1;
        x = ui_put_text(left, x, 0, DY_STYLE_PLAIN,
                        dy_level_cell(ui->cx, &display, levels[i]).text) +
            2;
    }
    ui_put(line, left.width + 2, 0, DY_STYLE_DIM, rows);
}

static bool has_missing_level(const dy_column *levels) {
    for (size_t level = levels->length; level-- > 0;)
        if (dy_is_missing(levels, level))
            return true;
    return false;
}

static const char *cell_condition(ui_session *ui, const ui_pane *pane) {
    dy_context *cx = ui->cx;
    const dy_value *shown = ((const ui_report_pane *)pane)->shown;
    const dy_qtab *qtab = dy_qtab_of(shown);
    size_t position;
    const size_t *levels = cursor_levels(ui, pane, &position);
    if (!levels)
        return NULL;
    if (qtab->counts[position] == 0) {
        ui_say(ui, "No row falls in this cell");
        return NULL;
    }
    const char *condition = "";
    for (size_t i = 0; i < qtab->dimensions; i++) {
        const char *name = dy_table_name(shown->table, i), *quoted = dy_quote_name(cx, name);
        const char *part = "";
        if (levels[i] < qtab->levels[i]->length)
            part = dy_compose_equals(cx, name, qtab->levels[i], levels[i]);
        else if (!has_missing_level(qtab->levels[i]))
            part = quoted ? dy_format(cx, "!is.na(%s)", quoted) : NULL;
        condition = ui_both_conditions(cx, condition, part);
    }
    return condition;
}

static const char *cursor_condition(ui_session *ui, const ui_pane *pane, size_t page) {
    size_t row, column, variable, group;
    const dy_section *section = ui_report_pane_cursor(ui, pane, &row, &column);
    const dy_value *shown = ((const ui_report_pane *)pane)->shown;
    if (!section)
        return NULL;
    if (dy_descr_of(shown))
        return descr_condition(ui->cx, dy_descr_of(shown), page, section->tag, row, column);
    if (dy_qtab_of(shown))
        return cell_condition(ui, pane);
    if (dy_psmat_of(shown))
        return ui_group_condition(ui->cx, dy_psmat_of(shown)->keys, row);
    dy_qsu_locate(shown, row, &variable, &group);
    return ui_group_condition(ui->cx, dy_qsu_of(shown)->keys, group);
}

bool ui_leads_to_rows(const dy_value *value) {
    return dy_qsu_of(value) ? dy_qsu_of(value)->keys != NULL
                            : dy_result_is(value, DY_RESULT_OF_ROWS);
}

void ui_open_rows_behind(ui_session *ui, ui_pane *pane, const char *source, size_t page) {
    const char *condition = cursor_condition(ui, pane, page);
    const char *name = pane->table && strcmp(source, pane->table->code) == 0
                           ? dy_format(ui->cx, "%s_rows", pane->table->name)
                           : "rows";
    if (condition && !*condition)
        ui_say(ui, "These are all the rows of %s", source);
    else if (condition && name)
        ui_open_temporary(ui, name, dy_format(ui->cx, "subset(%s, %s)", source, condition));
}

void ui_open_own_rows(ui_session *ui, ui_pane *pane) {
    ui_open_rows_behind(ui, pane, pane->table->code, 0);
}
