#include "ui/widgets/grid.h"

#include "core/report/cell.h"
#include "core/report/glyphs.h"

#include <stdio.h>

enum {
    GAP = 2,

    LEAST_LIMIT = 16, /* to which text is cut on a narrow screen */
    LEAST_PART = 6,   /* of a text column that is worth showing at the edge */
};

struct ui_grid_column {
    int text, whole; /* the widest seen of what may be cut, and of what may not */
    int left, width; /* as last drawn */
};

typedef struct {
    dy_context *cx;
    ui_grid *grid;
    const ui_grid_source *source;
    ui_area area;
    size_t end_row;
} frame;

static void note_cell(struct ui_grid_column *size, ui_cell cell) {
    int *widest = cell.right || cell.whole ? &size->whole : &size->text;
    *widest = ui_max(*widest, ui_width(cell.text));
}

static int fixed_width(const frame *f, size_t column) {
    return f->source->width ? f->source->width(f->source->data, column) : 0;
}

static void note_sample(const ui_grid_source *source, size_t column, struct ui_grid_column *size) {
    if (source->sample) {
        ui_cell cells[UI_GRID_SAMPLE];
        for (size_t i = source->sample(source->data, column, cells); i-- > 0;)
            note_cell(size, cells[i]);
        return;
    }
    for (size_t i = 0; i < UI_GRID_SAMPLE && source->rows > 0; i++)
        note_cell(size, source->cell(source->data, i * (source->rows - 1) / (UI_GRID_SAMPLE - 1),
                                     column));
}

/* The width that a column asks for. */
static int measure(const frame *f, size_t column) {
    const ui_grid_source *source = f->source;
    struct ui_grid_column *size = &f->grid->sizes[column];
    dy_scope scope = dy_scope_open(f->cx);
    if (size->text == 0) {
        size->text = 1;
        note_sample(source, column, size);
    }
    for (int line = 0; line < source->header_lines; line++)
        note_cell(size, (ui_cell){.text = source->header(source->data, line, column).text});
    for (size_t row = f->grid->rows.first; row < f->end_row; row++)
        note_cell(size, source->cell(source->data, row, column));
    dy_scope_close(f->cx, scope);

    int limit = ui_max(LEAST_LIMIT, ui_min(f->area.width / 4 + 2, 3 * LEAST_LIMIT));
    int fixed = fixed_width(f, column);
    return fixed ? fixed : ui_max(size->whole, ui_min(size->text, limit));
}

/* Frozen columns may take two thirds of the area; any more of them scroll. Returns the x after. */
static int place_frozen(const frame *f) {
    ui_grid *grid = f->grid;
    int x = grid->margin;
    for (grid->frozen = 0; grid->frozen < dy_min_size(f->source->frozen, grid->columns);
         grid->frozen++) {
        int width = measure(f, grid->frozen);
        if (x + width > f->area.width * 2 / 3)
            break;
        grid->sizes[grid->frozen].left = x;
        grid->sizes[grid->frozen].width = width;
        x += width + GAP;
    }
    return x;
}

/* The edge that a column must stay within: all but the last leave room for the sign of more. */
static int right_edge(const frame *f, size_t column) {
    return f->area.width - (column + 1 < f->grid->columns ? GAP : 0);
}

/* The first of as many columns as fit from x, when `last` is the last. It is at least `least`. */
static size_t first_before(const frame *f, int x, size_t last, size_t least) {
    int room = right_edge(f, last) - x - measure(f, last);
    for (; last > least; last--) {
        room -= measure(f, last - 1) + GAP;
        if (room < 0)
            break;
    }
    return last;
}

static void place_scrolling(const frame *f, int x) {
    ui_grid *grid = f->grid;
    grid->first = dy_max_size(dy_min_size(grid->first, grid->columns - 1), grid->frozen);
    /* Room that a wider screen or a dropped column leaves on the right is filled from the left. */
    if (grid->end >= grid->columns && grid->first > grid->frozen)
        grid->first = dy_min_size(grid->first, first_before(f, x, grid->columns - 1, grid->frozen));
    if (grid->column >= grid->frozen)
        grid->first = grid->column < grid->first ? grid->column
                                                 : first_before(f, x, grid->column, grid->first);
    for (grid->end = grid->first; grid->end < grid->columns; grid->end++) {
        struct ui_grid_column *size = &grid->sizes[grid->end];
        int width = measure(f, grid->end), room = right_edge(f, grid->end) - x;
        if (width > room && grid->end > grid->first && (size->whole > 0 || room < LEAST_PART))
            break;
        size->left = x;
        size->width = ui_max(ui_min(width, room), 1);
        x += width + GAP;
    }
}

/* When every column is in view, the room that is left goes to text that was cut. */
static void share_spare_room(const frame *f) {
    ui_grid *grid = f->grid;
    if (grid->first > grid->frozen || grid->end < grid->columns)
        return;
    const struct ui_grid_column *last = &grid->sizes[grid->columns - 1];
    int spare = f->area.width - last->left - last->width, shift = 0;
    for (size_t column = 0; column < grid->columns; column++) {
        struct ui_grid_column *size = &grid->sizes[column];
        int extra = fixed_width(f, column) ? 0 : ui_min(size->text - size->width, spare - shift);
        size->left += shift;
        size->width += ui_max(extra, 0);
        shift += ui_max(extra, 0);
    }
}

static void draw_cell(const frame *f, size_t column, int y, ui_cell cell, ui_style extra) {
    const struct ui_grid_column *size = &f->grid->sizes[column];
    ui_area place = ui_part(f->area, size->left, y, size->width, 1);
    int x = cell.right ? ui_max(0, size->width - ui_width(cell.text)) : 0;
    /* Dim or coloured text would make a patchy cursor. */
    ui_put(place, x, 0, extra & UI_CURSOR ? DY_STYLE_PLAIN : cell.style | extra, cell.text);
    if (extra & UI_CURSOR)
        ui_highlight(place, 0, 0, size->width, UI_CURSOR);
    else if (cell.match_width > 0)
        ui_highlight(place, ui_min(x + cell.match_left, size->width - 1), 0, cell.match_width,
                     UI_MATCH);
}

static void draw_column(const frame *f, size_t column) {
    const ui_grid_source *source = f->source;
    const ui_grid *grid = f->grid;
    bool current = column == grid->column && !source->passive;
    dy_scope scope = dy_scope_open(f->cx);
    for (int line = 0; line < source->header_lines; line++)
        draw_cell(f, column, line, source->header(source->data, line, column),
                  current && line == 0 ? UI_UNDERLINE : 0);
    for (size_t row = grid->rows.first; row < f->end_row; row++)
        draw_cell(f, column, source->header_lines + (int)(row - grid->rows.first),
                  source->cell(source->data, row, column),
                  current && row == grid->rows.cursor ? UI_CURSOR : 0);
    dy_scope_close(f->cx, scope);
}

static void draw_margins(const frame *f) {
    const ui_grid *grid = f->grid;
    const dy_glyph_set *glyphs = dy_glyphs(f->source->ascii);
    for (size_t row = grid->rows.first; f->source->numbered && row < f->end_row; row++)
        ui_printf(f->area, 0, grid->header_lines + (int)(row - grid->rows.first),
                  row == grid->rows.cursor && !f->source->passive ? DY_STYLE_ACCENT : DY_STYLE_DIM,
                  "%*zu", grid->margin - GAP, row + 1);
    if (grid->first > grid->frozen && grid->sizes[grid->first].left >= GAP)
        ui_put(f->area, grid->sizes[grid->first].left - GAP, 0, DY_STYLE_ACCENT, glyphs->more_left);
    if (grid->end < grid->columns)
        ui_put(f->area, f->area.width - 1, 0, DY_STYLE_ACCENT, glyphs->more_right);
}

void ui_grid_resize(ui_grid *grid, size_t rows, size_t columns) {
    if (grid->columns != columns)
        ui_grid_reset(grid);
    grid->columns = columns;
    grid->rows.count = rows;
    grid->rows.cursor = dy_min_size(grid->rows.cursor, rows ? rows - 1 : 0);
}

void ui_grid_draw(dy_context *cx, ui_grid *grid, const ui_grid_source *source, ui_area area) {
    ui_grid_resize(grid, source->rows, source->columns);
    if (!grid->sizes)
        grid->sizes = dy_retain(dy_alloc_zero(cx, source->columns, sizeof *grid->sizes));
    if (!grid->sizes || source->columns == 0)
        return;
    grid->stub = dy_min_size(source->stub, source->columns - 1);
    grid->column = dy_max_size(dy_min_size(grid->column, source->columns - 1), grid->stub);
    grid->header_lines = source->header_lines;
    grid->margin = source->numbered ? snprintf(NULL, 0, "%zu", source->rows) + GAP : 0;

    int height = ui_max(area.height - source->header_lines, 0);
    ui_scroll_fit(&grid->rows, source->rows, height);
    frame f = {cx, grid, source, area,
               dy_min_size(source->rows, grid->rows.first + (size_t)height)};
    place_scrolling(&f, place_frozen(&f));
    share_spare_room(&f);
    for (size_t column = 0; column < grid->frozen; column++)
        draw_column(&f, column);
    for (size_t column = grid->first; column < grid->end; column++)
        draw_column(&f, column);
    draw_margins(&f);
}

void ui_grid_move(ui_grid *grid, ui_motion motion) {
    ui_scroll_move(&grid->rows, motion);
    if (motion == UI_LEFT && grid->column > grid->stub)
        grid->column--;
    else if (motion == UI_RIGHT && grid->column + 1 < grid->columns)
        grid->column++;
    else if (motion == UI_LEFTMOST)
        grid->column = grid->first = grid->stub;
    else if (motion == UI_RIGHTMOST && grid->columns > 0)
        grid->column = grid->columns - 1;
}

static void click_among(ui_grid *grid, size_t first, size_t end, int x) {
    for (size_t column = dy_max_size(first, grid->stub); grid->sizes && column < end; column++)
        if (x >= grid->sizes[column].left - GAP / 2)
            grid->column = column;
}

void ui_grid_click(ui_grid *grid, int x, int y) {
    size_t row = grid->rows.first + (size_t)(y - grid->header_lines);
    if (y >= grid->header_lines && row < grid->rows.count)
        grid->rows.cursor = row;
    click_among(grid, 0, grid->frozen, x);
    click_among(grid, grid->first, grid->end, x);
}

int ui_grid_width(const ui_grid *grid, size_t column) {
    return grid->sizes && column < grid->columns ? grid->sizes[column].width : 0;
}

void ui_grid_reset(ui_grid *grid) {
    dy_release(grid->sizes);
    grid->sizes = NULL;
}
