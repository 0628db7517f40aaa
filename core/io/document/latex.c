/* A document as a LaTeX article, whose tables use booktabs and may run over several pages. */
#include "core/io/document/document.h"

/* In a terminal's cells, which are a little wider than the characters of the tables' font. */
enum { PAGE_WIDTH = 104, WRAPPED_WIDTH = 34, NARROWEST_WRAPPED_LINE = 60 };

static const char preamble[] =
    "% For text in other alphabets than the Latin, use lualatex and choose a font that has them.\n"
    "\\documentclass[a4paper]{article}\n"
    "\\usepackage{iftex}\n"
    "\\ifPDFTeX\\usepackage[T1]{fontenc}\\usepackage{lmodern}\\else\\usepackage{fontspec}\\fi\n"
    "\\usepackage[margin=18mm]{geometry}\n"
    "\\usepackage{array,booktabs,longtable}\n"
    "\\setlength{\\parindent}{0pt}\\setlength{\\LTleft}{0pt}\\setlength{\\LTpre}{1ex}\n"
    "\\setlength{\\tabcolsep}{5pt}\n"
    "\\begin{document}\n";

static const char *spell(int32_t point) {
    /* A bracket or a star at the start of a row would be taken for an argument of the \\ before it,
     * and a pair of hyphens, commas or quotes for one character. */
    static const char *const ascii[128] = {['\\'] = "\\textbackslash{}",
                                           ['{'] = "\\{",
                                           ['}'] = "\\}",
                                           ['$'] = "\\$",
                                           ['&'] = "\\&",
                                           ['#'] = "\\#",
                                           ['%'] = "\\%",
                                           ['_'] = "\\_",
                                           ['^'] = "\\textasciicircum{}",
                                           ['~'] = "\\textasciitilde{}",
                                           ['<'] = "\\textless{}",
                                           ['>'] = "\\textgreater{}",
                                           ['|'] = "\\textbar{}",
                                           ['`'] = "\\textasciigrave{}",
                                           ['"'] = "\\textquotedbl{}",
                                           ['['] = "{[}",
                                           ['*'] = "{*}",
                                           ['-'] = "-{}"};
    static const struct {
        int32_t point;
        const char *spelling;
    } symbols[] = {{0x2264, "$\\le$"},
                   {0x2265, "$\\ge$"},
                   {0x2212, "$-$"},
                   {0x2713, "$\\surd$"},
                   {0x3C7, "$\\chi$"}};
    for (size_t i = 0; point >= 128 && i < DY_COUNT(symbols); i++)
        if (symbols[i].point == point)
            return symbols[i].spelling;
    return point >= 0 && point < 128 ? ascii[point] : NULL;
}

static bool put_text(const dy_printer *to, const char *before, const char *text,
                     const char *after) {
    return dy_put_markup(to, "%s", before) && dy_put_escaped(to, dy_text_of(text), spell) &&
           dy_put_markup(to, "%s", after);
}

static bool put_content(const dy_printer *to, const dy_entry *entry) {
    const dy_cell *cell = &entry->cell;
    bool negative = cell->number.form != DY_NO_NUMBER && cell->text.data[0] == '-';
    bool bold = cell->style == DY_STYLE_STRONG && cell->text.size > 0;
    if (cell->indent)
        dy_put_markup(to, "\\hspace*{%zuex}", cell->indent);
    dy_put_markup(to, "%s", bold ? "\\textbf{" : "");
    put_text(to, negative ? "$-$" : "", cell->text.data + negative, bold ? "}" : "");
    if (*entry->mark)
        put_text(to, "\\rlap{\\textsuperscript{", entry->mark, "}}");
    if (cell->note.size > 0)
        put_text(to, cell->text.size ? "\\quad " : "", cell->note.data, "");
    return !dy_failed(to->cx);
}

static bool put_line(void *to, const dy_entry *line, const dy_grid *open) {
    if (!open)
        return (line->cell.style != DY_STYLE_STRONG || dy_put_markup(to, "\\medskip ")) &&
               put_content(to, line) && dy_put_markup(to, "\\par\\nopagebreak\n");
    size_t width = 0;
    for (size_t i = 0; i < open->count; i++)
        width += dy_min_size(open->columns[i].width, WRAPPED_WIDTH) + 1;
    /* A long line may stick out on the right, where a wide cell would stretch the last column. */
    dy_put_markup(to,
                  "\\addlinespace\\multicolumn{%zu}{l}{\\rlap{\\parbox[t]{%zuex}{\\raggedright ",
                  open->count, dy_max_size(width, NARROWEST_WRAPPED_LINE));
    return put_content(to, line) && dy_put_markup(to, "\\strut}}}\\\\*\n");
}

static bool open_table(void *to, const dy_grid *grid) {
    dy_put_markup(to, "{\\small\\begin{longtable}{");
    for (size_t i = 0; i < grid->count; i++) {
        const dy_grid_column *column = &grid->columns[i];
        if (column->numbers)
            dy_put_markup(to, column->has_marks ? "r<{\\hspace*{1.2ex}}" : "r");
        else if (column->width > WRAPPED_WIDTH)
            dy_put_markup(to, ">{\\raggedright\\arraybackslash}p{%zuex}", column->width);
        else
            dy_put_markup(to, "l");
    }
    return dy_put_markup(to, "}\n\\toprule\n");
}

static bool put_row(void *to, const dy_grid *grid, size_t row, const dy_entry *entries) {
    for (size_t i = 0; i < grid->count; i += entries[i].columns) {
        dy_put_markup(to, "%s", i > 0 ? " & " : "");
        if (entries[i].cell.span)
            dy_put_markup(to, "\\multicolumn{%zu}{c}{", entries[i].columns);
        put_content(to, &entries[i]);
        dy_put_markup(to, "%s", entries[i].cell.span ? "}" : "");
    }
    dy_put_markup(to, " \\\\\n");
    for (size_t i = 0; i < grid->count; i += entries[i].columns)
        if (entries[i].cell.span)
            dy_put_markup(to, "\\cmidrule(lr){%zu-%zu}\n", i + 1, i + entries[i].columns);
    return dy_put_markup(to, "%s", row + 1 == grid->header ? "\\midrule\n\\endhead\n" : "");
}

static bool close_table(void *to, const dy_grid *grid) {
    (void)grid;
    return dy_put_markup(to, "\\bottomrule\n\\end{longtable}}\n");
}

bool dy_write_latex(dy_context *cx, const dy_document *document, dy_output *output) {
    dy_printer to = {cx, output};
    dy_chapter_writer steps = {&to,
                               .most_width = PAGE_WIDTH,
                               .line = put_line,
                               .open_table = open_table,
                               .row = put_row,
                               .close_table = close_table};
    dy_put_markup(&to, "%s", preamble);
    if (document->title)
        put_text(&to, "{\\LARGE ", document->title, "\\par}\n\\tableofcontents\n");
    for (size_t i = 0; i < document->count; i++) {
        const dy_chapter *chapter = &document->chapters[i];
        put_text(&to, document->title ? "\n\\section{" : "\n\\section*{", chapter->title, "}\n");
        if (*chapter->facts)
            put_text(&to, "{\\small ", chapter->facts, "\\par}\\smallskip\n");
        if (!dy_write_chapter(cx, document, chapter, &steps))
            return false;
    }
    return dy_put_markup(&to, "\\end{document}\n");
}
