#include "core/summary/inspect/parts.h"

typedef struct {
    const char *name, *words;
    bool of_variables; /* each finding is about one, and they are counted in place of rows */
    bool harmless;
} kind_info;

static const kind_info kinds[DY_FINDING_KINDS] = {
    [DY_FOUND_NONANSWERS] = {"undeclared non-answers", "with non-answers not declared missing",
                             .of_variables = true},
    [DY_FOUND_REPEATED_ROWS] = {"repeated rows", "repeating an earlier row in full",
                                .of_variables = false},
    [DY_FOUND_REPEATED_KEYS] = {"repeated identifiers", "with other values, but an earlier row's",
                                .of_variables = false},
    [DY_FOUND_BROKEN_RULE] = {"broken rule", "breaking the rule", .of_variables = false},
    [DY_FOUND_UNLABELLED] = {"unlabelled codes", "with codes that have no label",
                             .of_variables = true},
    [DY_FOUND_OUTLIERS] = {"far outliers", "with far outliers", .of_variables = true},
    [DY_FOUND_SPELLINGS] = {"spellings", "with variants by case or spaces", .of_variables = true},
    [DY_FOUND_TEXT_NUMBERS] = {"numbers as text", "with numbers held as text",
                               .of_variables = true},
    [DY_FOUND_ONE_ANSWER] = {"one answer", "with one answer to", .of_variables = false},
    [DY_FOUND_CONSTANT] = {"constant", "with one value only", .of_variables = true},
    [DY_FOUND_EMPTY] = {"empty", "with no values", .of_variables = true},
    [DY_FOUND_PATTERN] = {"missing pattern", "missing just", .harmless = true},
    [DY_FOUND_KEPT_RULE] = {"kept rule", "breaking the rule", .harmless = true},
};

const char *dy_finding_name(dy_finding_kind kind) {
    return kinds[kind].name;
}

const dy_finding_line *dy_finding_lines(dy_context *cx, const dy_inspection *inspection,
                                        unsigned unfolded, size_t *count) {
    dy_finding_line *lines = dy_alloc(cx, inspection->count + DY_FINDING_KINDS, sizeof *lines);
    *count = 0;
    for (size_t first = 0, end; lines && first < inspection->count; first = end) {
        dy_finding_kind kind = inspection->findings[first].kind;
        for (end = first + 1; kinds[kind].of_variables && end < inspection->count; end++)
            if (inspection->findings[end].kind != kind)
                break;
        lines[(*count)++] = (dy_finding_line){first, end - first, false};
        for (size_t i = first; end - first > 1 && (unfolded >> kind & 1) && i < end; i++)
            lines[(*count)++] = (dy_finding_line){i, 1, true};
    }
    return lines;
}

/* Values that all the line's findings share, or NULL. */
static const char *shared_detail(const dy_finding *findings, size_t count) {
    for (size_t i = 1; i < count; i++)
        if (!dy_text_equal(dy_text_of(findings[i].remark), dy_text_of(findings->remark)))
            return NULL;
    return count > 1 ? findings->remark : NULL;
}

const char *dy_finding_line_text(dy_context *cx, const dy_inspection *inspection,
                                 dy_finding_line line) {
    enum { MOST_NAMED = 8 };
    const dy_finding *found = &inspection->findings[line.first];
    const kind_info *kind = &kinds[found->kind];
    if (!kind->of_variables)
        return dy_format(cx, "%s%s%s", kind->words, found->remark ? " " : "",
                         found->remark ? found->remark : "");
    const char *shared = shared_detail(found, line.count);
    dy_buffer *out = dy_buffer_new(cx);
    if (!out)
        return NULL;
    dy_buffer_printf(cx, out, "%s%s%s%s", line.indented ? "  " : kind->words,
                     line.indented ? "" : ": ", shared ? shared : "", shared ? " in " : "");
    for (size_t i = 0; i < dy_min_size(line.count, MOST_NAMED); i++) {
        dy_buffer_printf(cx, out, "%s%s", i > 0 ? ", " : "",
                         dy_pool_text(inspection->names, found[i].columns->positions[0]).data);
        if (found[i].remark && !shared)
            dy_buffer_printf(cx, out, " (%s)", found[i].remark);
    }
    if (line.count > MOST_NAMED)
        dy_buffer_printf(cx, out, " and %zu more", line.count - MOST_NAMED);
    return dy_failed(cx) ? NULL : dy_buffer_text(out);
}

typedef struct {
    const dy_inspection *inspection;
    const dy_finding_line *lines;
} list_source;

static void destroy_source(void *object) {
    dy_release(((list_source *)object)->inspection);
    dy_release(((list_source *)object)->lines);
}

enum { COUNT, WORDS };

static dy_cell list_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    const list_source *source = section->source;
    dy_finding_line line = source->lines[row];
    const dy_finding *found = &source->inspection->findings[line.first];
    bool variables = kinds[found->kind].of_variables && !line.indented;
    dy_style style = kinds[found->kind].harmless ? DY_STYLE_DIM : DY_STYLE_PLAIN;
    if (column == WORDS)
        return dy_text_cell(dy_finding_line_text(cx, source->inspection, line), style,
                            DY_ALIGN_LEFT);
    size_t count = variables ? line.count : found->rows;
    const char *unit = variables ? "variable" : "row";
    dy_cell cell = dy_text_cell(dy_counted(cx, count, unit), style, DY_ALIGN_POINT);
    cell.tail = 1 + strlen(unit) + (count != 1);
    return cell;
}

bool dy_lay_out_findings(dy_context *cx, dy_report *report, const dy_inspection *inspection,
                         unsigned unfolded) {
    if (inspection->count == 0)
        return dy_report_add_line(cx, report, DY_STYLE_PLAIN, "Nothing was found.", NULL);
    size_t count;
    const dy_finding_line *lines = dy_finding_lines(cx, inspection, unfolded, &count);
    list_source *source = lines ? dy_object(cx, sizeof *source, destroy_source) : NULL;
    if (!source)
        return false;
    *source = (list_source){dy_retain(inspection), dy_retain(lines)};
    return dy_report_add(cx, report,
                         &(dy_section){.rows = count,
                                       .columns = 2,
                                       .stub = 1,
                                       .cell = list_cell,
                                       .source = source,
                                       .fills = true});
}

static bool lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    (void)page;
    return dy_lay_out_findings(cx, report, dy_inspection_of(value), 0);
}

const dy_result_type dy_inspection_result = {
    .title = "Findings", .flags = DY_RESULT_PRINTS_WHOLE, .lay_out = lay_out};
