#include "ui/wizards/append/grid.h"

#include "core/report/glyphs.h"
#include "core/reshape/append/append.h"
#include "core/table/block.h"

enum {
    GAP = 2,
    WIDEST_NAME = 20,
    WIDEST_CELL = 24,
    NARROWEST_CELL = 7,
    FINDING_WIDTH = 32,
    TICK_WIDTH = 4
};

typedef struct {
    size_t row, count;
} line;

static bool read_alike(const dy_table *preview, const bool *ticked, size_t a, size_t b) {
    bool alike = ticked[a] == ticked[b];
    for (size_t j = DY_PREVIEW_FINDING; alike && j < preview->count; j++)
        alike = dy_get_integer(preview->columns[j], a) == dy_get_integer(preview->columns[j], b);
    return alike;
}

static line *list_lines(dy_context *cx, const dy_table *preview, const bool *ticked,
                        size_t *count) {
    line *lines = dy_alloc(cx, preview->rows, sizeof *lines);
    *count = 0;
    for (size_t row = 0; lines && row < preview->rows; row++)
        if (row > 0 && read_alike(preview, ticked, row - 1, row))
            lines[*count - 1].count++;
        else
            lines[(*count)++] = (line){row, 1};
    return lines;
}

static const char *name_of(dy_context *cx, const dy_table *preview, line at) {
    const char *name = ui_append_text(preview, DY_PREVIEW_VARIABLE, at.row);
    return at.count > 1 ? dy_format(cx, "%s +%zu", name, at.count - 1) : name;
}

typedef struct {
    int name, cell;
    size_t sources; /* that there is room for */
} widths;

static widths measure(dy_context *cx, const dy_table *preview, const line *lines, size_t count,
                      int width) {
    widths room = {.sources = preview->count - DY_PREVIEW_SOURCES};
    for (size_t i = 0; i < count; i++)
        room.name =
            ui_max(room.name, ui_min(ui_width(name_of(cx, preview, lines[i])), WIDEST_NAME));
    for (size_t j = DY_PREVIEW_SOURCES; j < preview->count; j++) {
        room.cell = ui_max(room.cell, ui_width(dy_table_name(preview, j)));
        for (size_t i = 0; i < count; i++)
            room.cell = ui_max(room.cell, ui_width(ui_append_text(preview, j, lines[i].row)));
    }
    int left = ui_max(width - room.name - GAP - FINDING_WIDTH - TICK_WIDTH, NARROWEST_CELL + GAP);
    int share = ui_max(left / (int)room.sources - GAP, NARROWEST_CELL);
    room.cell = ui_min(ui_min(room.cell, WIDEST_CELL), share);
    room.sources = dy_min_size(room.sources, (size_t)(left / (room.cell + GAP)));
    return room;
}

static void draw_line(ui_session *ui, ui_area area, const dy_table *preview, line at, bool ticked,
                      widths room) {
    int x = ui_put_left(area, 0, 0, room.name, DY_STYLE_PLAIN, name_of(ui->cx, preview, at)) + GAP;
    for (size_t j = 0; j < room.sources; j++) {
        const char *cell = ui_append_text(preview, DY_PREVIEW_SOURCES + j, at.row);
        bool differs = cell && strcmp(cell, DY_SAME_AS_FIRST) != 0;
        if (!differs)
            cell = !cell ? dy_glyphs(ui->ascii)->separator : ui->ascii ? "yes" : "✓";
        x = ui_put_left(area, x, 0, room.cell, differs ? DY_STYLE_WARNING : DY_STYLE_DIM, cell) +
            GAP;
    }
    const char *finding = ui_append_text(preview, DY_PREVIEW_FINDING, at.row);
    bool mends = ui_append_text(preview, DY_PREVIEW_MEND, at.row) != NULL;
    if (mends)
        x = ui_put(area, x, 0, DY_STYLE_ACCENT, ticked ? "[x] " : "[ ] ");
    ui_put(area, x, 0, mends ? DY_STYLE_PLAIN : DY_STYLE_DIM, finding ? finding : "alike in all");
}

void ui_draw_append_grid(ui_session *ui, ui_area area, const dy_table *preview, const bool *ticked,
                         ui_scroll *scroll) {
    size_t count;
    const line *lines = list_lines(ui->cx, preview, ticked, &count);
    if (!lines)
        return;
    bool scrolls = count + 1 > (size_t)area.height;
    ui_area body = ui_part(area, 0, 1, area.width, area.height - 1 - scrolls);
    ui_scroll_fit(scroll, count, body.height);
    size_t shown = dy_min_size(count - scroll->first, (size_t)body.height);
    widths room = measure(ui->cx, preview, lines + scroll->first, shown, area.width);
    int x = room.name + GAP;
    for (size_t j = 0; j < room.sources; j++)
        x = ui_put_left(area, x, 0, room.cell, DY_STYLE_HEADING,
                        dy_table_name(preview, DY_PREVIEW_SOURCES + j)) +
            GAP;
    if (DY_PREVIEW_SOURCES + room.sources < preview->count)
        ui_printf(area, x, 0, DY_STYLE_DIM, "and %zu more",
                  preview->count - DY_PREVIEW_SOURCES - room.sources);
    for (size_t i = 0; i < shown; i++) {
        line at = lines[scroll->first + i];
        draw_line(ui, ui_below(body, (int)i), preview, at, ticked[at.row], room);
    }
    if (scrolls)
        ui_printf(area, 0, area.height - 1, DY_STYLE_DIM, "%zu to %zu of %zu: PgDn and PgUp scroll",
                  scroll->first + 1, scroll->first + shown, count);
}
