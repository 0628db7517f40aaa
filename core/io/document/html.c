/* A document as one page that needs no other file, and runs no script. */
#include "core/io/document/document.h"

static const char style_sheet[] =
    "body{font:15px/1.45 "
    "system-ui,sans-serif;color:#1c2126;margin:2.5em;font-variant-numeric:tabular-nums}\n"
    "h1{font-size:1.7em}h2{font-size:1.25em;margin:2em 0 .2em}h1+.facts{margin-top:-.8em}\n"
    "p{margin:.25em 0}p.strong{margin-top:1.4em}.facts{color:#66707a;margin-bottom:1em}\n"
    "a{color:#1f5f99}table{border-collapse:collapse;margin:.7em 0 1.1em;border-top:2px "
    "solid;border-bottom:2px solid}\n"
    "thead{position:sticky;top:0;background:#fff}thead tr:last-child th{border-bottom:1px solid}\n"
    "th,td{padding:.18em .65em;text-align:left;font-weight:inherit}thead "
    "th{font-weight:600;vertical-align:bottom}\n"
    "thead th[colspan]{text-align:center;border-bottom:1px solid #b8c0c8;border-left:.6em solid "
    "#fff}\n"
    ".line "
    "td.strong{padding-top:.7em}.short{white-space:nowrap}.number{text-align:right}td.number{white-"
    "space:nowrap}\n"
    ".mark{display:inline-block;min-width:1.5em;text-align:left;font-size:.8em;color:#1f5f99;"
    "padding-left:.15em}\n"
    ".dim,.note{color:#66707a;font-weight:400}.strong,.heading{font-weight:600}.warning{color:#"
    "a14a00}\n"
    ".drawing{font-family:monospace;white-space:pre;color:#3b7fbf}\n"
    ".bar{display:inline-block;height:.8em;background:#3b7fbf;print-color-adjust:exact}\n"
    ".high1{background:#e3eef8}.high2{background:#c2dbf0}.high3{background:#97c1e6}\n"
    ".low1{background:#fbe9de}.low2{background:#f6cfb6}.low3{background:#efae86}\n"
    "svg{max-width:100%;height:auto}@media "
    "print{section+section{break-before:page}thead{position:static}}\n";

static const char *class_of(dy_style style) {
    static const char *const classes[DY_STYLE_COUNT] = {
        [DY_STYLE_DIM] = "dim",         [DY_STYLE_STRONG] = "strong",
        [DY_STYLE_HEADING] = "heading", [DY_STYLE_WARNING] = "warning",
        [DY_STYLE_ERROR] = "warning",   [DY_STYLE_HIGH_1] = "high1",
        [DY_STYLE_HIGH_2] = "high2",    [DY_STYLE_HIGH_3] = "high3",
        [DY_STYLE_LOW_1] = "low1",      [DY_STYLE_LOW_2] = "low2",
        [DY_STYLE_LOW_3] = "low3"};
    return classes[style] ? classes[style] : "";
}

/* The length of a bar in eighths of a cell; 0 for any other drawing. */
static int bar_length(dy_text text) {
    enum { FULL_BLOCK = 0x2588, ONE_EIGHTH = 0x258F };
    int eighths = 0;
    for (size_t at = 0; at < text.size;) {
        int32_t point = dy_utf8_next(text, &at);
        if (point < FULL_BLOCK || point > ONE_EIGHTH)
            return 0;
        eighths += ONE_EIGHTH + 1 - point;
    }
    return eighths;
}

static bool put_span(const dy_printer *to, const char *class, const char *text) {
    return dy_put_markup(to, "<span class=\"%s\">", class) && dy_put_xml_text(to, text) &&
           dy_put_markup(to, "</span>");
}

static bool put_content(const dy_printer *to, const dy_entry *entry) {
    const dy_cell *cell = &entry->cell;
    int eighths = entry->drawing ? bar_length(cell->text) : 0;
    if (eighths > 0)
        dy_put_markup(to, "<span class=\"bar\" style=\"width:%dpx\"></span>", eighths);
    else if (entry->drawing)
        put_span(to, "drawing", cell->text.data);
    else
        dy_put_xml_text(to, cell->text.data);
    if (cell->note.size > 0 && dy_put_markup(to, "&ensp;"))
        put_span(to, "note", cell->note.data);
    return !dy_failed(to->cx);
}

static bool put_line(void *to, const dy_entry *line, const dy_grid *open) {
    const char *class = class_of(line->cell.style);
    if (open)
        return dy_put_markup(to,
                             "<tr class=\"line\"><td colspan=\"%zu\" class=\"%s\" "
                             "style=\"padding-left:%zuch\">",
                             open->count, class, line->cell.indent + 1) &&
               put_content(to, line) && dy_put_markup(to, "</td></tr>\n");
    return dy_put_markup(to, "<p class=\"%s\">", class) && put_content(to, line) &&
           dy_put_markup(to, "</p>\n");
}

static bool open_table(void *to, const dy_grid *grid) {
    return dy_put_markup(to, "<table>\n%s", grid->header ? "<thead>\n" : "");
}

static bool put_cell(const dy_printer *to, const char *tag, const dy_entry *entry,
                     const dy_grid_column *column) {
    const char *class = class_of(entry->cell.style);
    dy_put_markup(to, "<%s", tag);
    enum { LONGEST_UNWRAPPED = 30 };
    bool is_short =
        column->body_width <= LONGEST_UNWRAPPED && entry->cell.style != DY_STYLE_HEADING;
    const char *kind = column->numbers ? "number" : is_short ? "short" : "";
    if (*kind || *class)
        dy_put_markup(to, " class=\"%s%s%s\"", kind, *kind && *class ? " " : "", class);
    if (entry->cell.span)
        dy_put_markup(to, " colspan=\"%zu\"", entry->columns);
    if (entry->cell.indent && !column->numbers)
        dy_put_markup(to, " style=\"padding-left:%zuch\"", entry->cell.indent + 1);
    dy_put_markup(to, ">");
    put_content(to, entry);
    if (column->has_marks && !entry->cell.span)
        put_span(to, "mark", entry->mark);
    return dy_put_markup(to, "</%s>", tag);
}

static bool put_row(void *to, const dy_grid *grid, size_t row, const dy_entry *entries) {
    dy_put_markup(to, "<tr>");
    for (size_t i = 0; i < grid->count; i++)
        if (entries[i].columns > 0)
            put_cell(to, row < grid->header || i < grid->stub ? "th" : "td", &entries[i],
                     &grid->columns[i]);
    return dy_put_markup(to, "</tr>\n%s", row + 1 == grid->header ? "</thead>\n" : "");
}

static bool close_table(void *to, const dy_grid *grid) {
    (void)grid;
    return dy_put_markup(to, "</table>\n");
}

static bool put_element(const dy_printer *to, const char *tag, const char *text) {
    return dy_put_markup(to, "<%s>", tag) && dy_put_xml_text(to, text) &&
           dy_put_markup(to, "</%s>\n", tag);
}

static void put_contents(const dy_printer *to, const dy_document *document) {
    put_element(to, "h1", document->title);
    dy_put_markup(to, "<nav><ol>\n");
    for (size_t i = 0; i < document->count; i++) {
        dy_put_markup(to, "<li><a href=\"#part%zu\">", i + 1);
        dy_put_xml_text(to, document->chapters[i].title);
        dy_put_markup(to, "</a></li>\n");
    }
    dy_put_markup(to, "</ol></nav>\n");
}

static bool put_chapter(dy_printer *to, const dy_document *document, size_t position) {
    const dy_chapter *chapter = &document->chapters[position];
    dy_chapter_writer steps = {to,
                               .draws = true,
                               .line = put_line,
                               .open_table = open_table,
                               .row = put_row,
                               .close_table = close_table};
    dy_put_markup(to, "<section id=\"part%zu\">\n", position + 1);
    put_element(to, document->title ? "h2" : "h1", chapter->title);
    if (*chapter->facts && dy_put_markup(to, "<p class=\"facts\">") &&
        dy_put_xml_text(to, chapter->facts))
        dy_put_markup(to, "</p>\n");
    const dy_value *value = chapter->value;
    bool is_chart = value->type && value->type->draw && !dy_is_result(value);
    const struct dy_drawing *drawing = is_chart ? value->type->draw(to->cx, value) : NULL;
    return (is_chart ? drawing && dy_put_svg(to, drawing, NULL, NULL)
                     : dy_write_chapter(to->cx, document, chapter, &steps)) &&
           dy_put_markup(to, "</section>\n");
}

bool dy_write_html(dy_context *cx, const dy_document *document, dy_output *output) {
    dy_printer to = {cx, output};
    dy_put_markup(&to, "<!DOCTYPE html>\n<html>\n<head>\n<meta charset=\"utf-8\">\n"
                       "<meta name=\"viewport\" content=\"width=device-width\">\n");
    put_element(&to, "title", document->title ? document->title : document->chapters[0].title);
    dy_put_markup(&to, "<style>\n%s</style>\n</head>\n<body>\n", style_sheet);
    if (document->title)
        put_contents(&to, document);
    for (size_t i = 0; i < document->count; i++)
        if (!put_chapter(&to, document, i))
            return false;
    return dy_put_markup(&to, "</body>\n</html>\n");
}
