/* A document in Markdown, whose tables have just one row of headings and no spans. */
#include "core/io/markdown/markdown.h"

#include "core/io/document/document.h"

#include <ctype.h>

typedef struct {
    dy_printer to;
    dy_buffer *headings; /* of the open table: a dy_buffer pointer for each column */
} markdown_writer;

static bool put_text(const dy_printer *to, const char *before, const char *text,
                     const char *after) {
    dy_buffer *escaped = dy_buffer_new(to->cx);
    return escaped && dy_append_markdown(to->cx, escaped, dy_text_of(text)) &&
           dy_put_markup(to, "%s%s%s", before, dy_buffer_text(escaped), after);
}

static bool put_content(const dy_printer *to, const dy_entry *entry) {
    const char *stars = entry->cell.style == DY_STYLE_STRONG && entry->cell.text.size ? "**" : "";
    return put_text(to, stars, entry->cell.text.data, stars) &&
           (!*entry->mark || put_text(to, " ", entry->mark, "")) &&
           (entry->cell.note.size == 0 || put_text(to, " ", entry->cell.note.data, ""));
}

/* Whether a paragraph that starts so could become a heading, a list or a rule. */
static bool starts_markup(const char *text) {
    size_t digits = strspn(text, "0123456789");
    return text[digits] && strchr(digits ? ".)" : "#+-=", text[digits]) &&
           !isdigit((unsigned char)text[digits + 1]);
}

static bool put_line(void *writer, const dy_entry *line, const dy_grid *open) {
    const dy_printer *to = writer;
    if (open)
        return dy_put_markup(to, "| ") && put_content(to, line) && dy_put_markup(to, " |\n");
    return dy_put_markup(to, "%s", starts_markup(line->cell.text.data) ? "&#8203;" : "") &&
           put_content(to, line) && dy_put_markup(to, "\n\n");
}

static dy_buffer **headings_of(const markdown_writer *w) {
    return (dy_buffer **)(void *)w->headings->data;
}

static bool put_header(const markdown_writer *w, const dy_grid *grid) {
    for (size_t i = 0; i < grid->count; i++)
        put_text(&w->to, "| ", dy_buffer_text(headings_of(w)[i]), " ");
    dy_put_markup(&w->to, "|\n");
    for (size_t i = 0; i < grid->count; i++)
        dy_put_markup(&w->to, "| %s ", grid->columns[i].numbers ? "---:" : "---");
    return dy_put_markup(&w->to, "|\n");
}

static bool open_table(void *writer, const dy_grid *grid) {
    markdown_writer *w = writer;
    w->headings->size = 0;
    for (size_t i = 0; i < grid->count; i++) {
        dy_buffer *heading = dy_buffer_new(w->to.cx);
        if (!heading || !dy_buffer_append(w->to.cx, w->headings, &heading, sizeof heading))
            return false;
    }
    return grid->header > 0 || put_header(w, grid);
}

static bool gather_headings(const markdown_writer *w, const dy_grid *grid,
                            const dy_entry *entries) {
    for (size_t i = 0; i < grid->count; i++) {
        const dy_cell *cell = &entries[i].cell;
        dy_buffer *heading = headings_of(w)[i];
        if (cell->text.size > 0)
            dy_buffer_printf(w->to.cx, heading, "%s%s%s", heading->size ? " " : "", cell->text.data,
                             cell->span ? ":" : "");
    }
    return !dy_failed(w->to.cx);
}

static bool put_row(void *writer, const dy_grid *grid, size_t row, const dy_entry *entries) {
    const markdown_writer *w = writer;
    if (row < grid->header)
        return gather_headings(w, grid, entries) && (row + 1 < grid->header || put_header(w, grid));
    for (size_t i = 0; i < grid->count; i++) {
        dy_put_markup(&w->to, "| ");
        put_content(&w->to, &entries[i]);
        dy_put_markup(&w->to, " ");
    }
    return dy_put_markup(&w->to, "|\n");
}

static bool close_table(void *writer, const dy_grid *grid) {
    (void)grid;
    return dy_put_markup(writer, "\n");
}

bool dy_write_markdown_document(dy_context *cx, const dy_document *document, dy_output *output) {
    markdown_writer w = {{cx, output}, dy_buffer_new(cx)};
    dy_chapter_writer steps = {&w, .line = put_line, .open_table = open_table, .row = put_row,
                               .close_table = close_table};
    bool ok = w.headings && (!document->title || put_text(&w.to, "# ", document->title, "\n\n"));
    for (size_t i = 0; ok && i < document->count; i++) {
        const dy_chapter *chapter = &document->chapters[i];
        ok = put_text(&w.to, "## ", chapter->title, "\n\n") &&
             (!*chapter->facts || put_text(&w.to, "", chapter->facts, "\n\n")) &&
             dy_write_chapter(cx, document, chapter, &steps);
    }
    return ok;
}
