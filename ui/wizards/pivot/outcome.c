#include "ui/wizards/pivot/outcome.h"

#include "core/report/glyphs.h"
#include "ui/widgets/preview.h"
#include "ui/wizards/remarks.h"

enum {
    METER_WIDTH = 20,
    ROOMY_HEIGHT = 8, /* from which the first rows can spare a blank row above them */
};

static void draw_shape(ui_session *ui, const ui_pivot_outcome *outcome, ui_area area) {
    dy_context *cx = ui->cx;
    const dy_pivot_preview *preview = outcome->preview;
    const ui_table *table = outcome->table;
    const char *empty = outcome->empty;
    int x = ui_put(area, 0, 0, DY_STYLE_PLAIN,
                   ui_size_text(ui, table->row_count, table->schema->count));
    x = ui_put(area, x, 0, DY_STYLE_DIM, " becomes ");
    x = ui_put(area, x, 0, DY_STYLE_STRONG, ui_size_text(ui, preview->rows, preview->columns));
    if (preview->rows_removed > 0)
        ui_printf(area, x + 3, 0, DY_STYLE_DIM, "%s without a value left out",
                  dy_counted(cx, preview->rows_removed, "row"));
    size_t filled = preview->cells - preview->empty;
    x = ui_put(area, 0, 1, DY_STYLE_ACCENT,
               dy_meter(cx, preview->cells ? (double)filled / (double)preview->cells : 0,
                        METER_WIDTH, ui->ascii));
    if (preview->empty == 0)
        ui_printf(area, x + 2, 1, DY_STYLE_PLAIN, "%s, none %s",
                  dy_counted(cx, preview->cells, "cell"),
                  outcome->kind == DY_PIVOT_LONGER ? "missing" : "empty");
    else if (empty)
        ui_printf(area, x + 2, 1, DY_STYLE_PLAIN, "%s of %s %s %s",
                  dy_count_text(cx, preview->empty), dy_counted(cx, preview->cells, "cell"),
                  preview->empty == 1 ? "is" : "are", empty);
}

static ui_area draw_crowding(ui_session *ui, const ui_pivot_outcome *outcome, ui_area area) {
    dy_context *cx = ui->cx;
    const dy_pivot_preview *preview = outcome->preview;
    if (preview->crowded == 0) {
        ui_put(area, 0, 0, DY_STYLE_DIM, "No cell holds several values");
        return ui_below(area, 1);
    }
    const char *text =
        dy_format(cx, "%s %s up to %s values: \"%s\" %s", dy_counted(cx, preview->crowded, "cell"),
                  preview->crowded == 1 ? "holds" : "hold", dy_count_text(cx, preview->most),
                  outcome->rule, outcome->effect);
    if (outcome->drops)
        return ui_draw_alarm(area, DY_STYLE_WARNING, text);
    ui_put(area, 0, 0, DY_STYLE_PLAIN, text);
    return ui_below(area, 1);
}

/* The label that all the new columns have: "" when they have none, NULL when they differ. */
static const char *common_label(const dy_pivot_preview *preview) {
    const char *common = "";
    for (size_t i = preview->ids; i < preview->head->count; i++) {
        const char *label =
            preview->head->columns[i]->label ? preview->head->columns[i]->label : "";
        if (i > preview->ids && strcmp(label, common) != 0)
            return NULL;
        common = label;
    }
    return common;
}

static void draw_new_names(ui_session *ui, const dy_pivot_preview *preview, ui_area area) {
    size_t count = preview->columns - preview->ids;
    int x = ui_printf(area, 0, 0, DY_STYLE_DIM, "%s  ", dy_counted(ui->cx, count, "new column"));
    for (size_t i = preview->ids; i < preview->head->count && x < area.width; i++)
        x = ui_printf(area, x, 0, DY_STYLE_PLAIN, "%s%s", dy_table_name(preview->head, i),
                      i + 1 < preview->columns ? ", " : "");
}

void ui_draw_pivot_outcome(ui_session *ui, ui_area area, const ui_pivot_outcome *outcome) {
    const dy_pivot_preview *preview = outcome->preview;
    if (!preview) {
        if (outcome->error)
            ui_draw_alarm(area, DY_STYLE_ERROR, outcome->error);
        else
            ui_put(area, 0, 0, DY_STYLE_DIM, "Counting");
        return;
    }
    draw_shape(ui, outcome, area);
    area = ui_draw_alarm(ui_below(area, 2), DY_STYLE_ERROR, preview->refusal);
    if (outcome->kind != DY_PIVOT_LONGER)
        area = draw_crowding(ui, outcome, area);
    area = ui_draw_alarm(area, DY_STYLE_WARNING, outcome->notes);
    draw_new_names(ui, preview, area);
    int y = 1;
    /* The grid brings two new columns into view, and a longer pivot's values come last. */
    size_t first_new =
        outcome->kind == DY_PIVOT_LONGER && !outcome->stubs ? preview->columns - 2 : preview->ids;
    const char *label = common_label(preview);
    if (label && *label)
        ui_printf(area, 0, y++, DY_STYLE_DIM, "Labelled  %s", label);
    if (area.height - y >= ROOMY_HEIGHT)
        y++;
    ui_draw_preview(ui->cx, ui_below(area, y), preview->head,
                    (ui_preview){.display = ui_display_options(ui),
                                 .labels = !label,
                                 .frozen = dy_min_size(preview->ids, 1),
                                 .first_new = first_new});
}
