#include "core/report/document.h"

#include "core/group/design.h"
#include "core/report/layouts/layouts.h"

const dy_value *dy_value_of_document(dy_context *cx, const dy_value *const *items,
                                     const dy_column *titles, const char *title) {
    const char *kept = title ? dy_format(cx, "%s", title) : NULL;
    dy_value *report = titles ? dy_value_of_list(cx, items, titles->length, titles) : NULL;
    if (report) {
        report->type = &dy_document_result;
        report->detail = dy_retain(kept);
    }
    return report;
}

const char *dy_result_title(dy_context *cx, const dy_value *value) {
    const char *subject =
        value->type && value->type->subject ? value->type->subject(cx, value) : NULL;
    if (subject)
        return subject;
    const char *kind = value->type && value->type->title ? value->type->title : "Table";
    const char *table = value->source ? value->source->name : NULL;
    return table ? dy_format(cx, "%s of %s", kind, table) : kind;
}

const char *dy_table_facts(dy_context *cx, const dy_table *table, const char *name,
                           const char *weight) {
    dy_buffer *facts = dy_buffer_new(cx);
    if (!facts)
        return NULL;
    dy_buffer_printf(cx, facts, "Data: %s%s%s.", name ? name : "", name ? ", " : "",
                     dy_counted(cx, table->rows, "row"));
    if (table->roles.sample)
        dy_buffer_printf(cx, facts, " Random sample: %s.", table->roles.sample);
    if (table->roles.filter)
        dy_buffer_printf(cx, facts, " Filter: %s.", table->roles.filter);
    const char *design = table->roles.design ? dy_design_line(cx, table) : NULL;
    if (design)
        dy_buffer_printf(cx, facts, " %s.", design);
    if (weight)
        dy_buffer_printf(cx, facts, " Weight: %s.", weight);
    return dy_failed(cx) ? NULL : dy_format(cx, "%s", dy_buffer_text(facts));
}

static bool add_chapters(dy_context *cx, dy_buffer *chapters, const dy_value *value,
                         const char *title) {
    if (dy_is_document(value) || dy_holds_tables(value)) {
        bool ok = true;
        for (size_t i = 0; ok && i < value->count; i++) {
            const char *name = dy_value_name(value, i);
            if (title)
                name = name ? dy_format(cx, "%s: %s", title, name) : title;
            ok = add_chapters(cx, chapters, value->items[i], name);
        }
        return ok;
    }
    dy_chapter chapter = {
        .title = title ? title : dy_result_title(cx, value), .facts = "", .value = value};
    if (value->source && value->source->facts)
        chapter.facts = value->source->facts;
    else if (value->table && !dy_is_result(value) &&
             (value->table->roles.filter || value->table->roles.sample))
        chapter.facts = dy_table_facts(cx, value->table, NULL, NULL);
    return !dy_failed(cx) && dy_buffer_append(cx, chapters, &chapter, sizeof chapter);
}

const dy_document *dy_document_of(dy_context *cx, const dy_value *value, int digits) {
    dy_document *document = dy_alloc(cx, 1, sizeof *document);
    dy_buffer *chapters = dy_buffer_new(cx);
    if (!document || !chapters || !add_chapters(cx, chapters, value, NULL))
        return NULL;
    if (chapters->size == 0)
        return dy_fail_null(cx, "the report is empty");
    *document = (dy_document){.title = dy_document_title(value),
                              .chapters = (dy_chapter *)(void *)chapters->data,
                              .count = chapters->size / sizeof(dy_chapter),
                              .display.digits = digits};
    if (!document->title && document->count > 1)
        document->title = "Report";
    return document;
}

/* On a terminal a report is its chapters in full, under their titles. */
static size_t count_pages(const dy_value *value) {
    size_t pages = 0;
    for (size_t i = 0; i < value->count; i++)
        pages += dy_page_count(value->items[i]);
    return pages;
}

static bool lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    size_t item = 0;
    while (page >= dy_page_count(value->items[item]))
        page -= dy_page_count(value->items[item++]);
    const char *title = dy_value_name(value, item);
    return (page > 0 ||
            dy_report_add_line(cx, report, DY_STYLE_HEADING, title ? title : "", NULL)) &&
           dy_lay_out(cx, report, value->items[item], page);
}

const dy_result_type dy_document_result = {
    .title = "Report", .flags = DY_RESULT_PRINTS_WHOLE, .pages = count_pages, .lay_out = lay_out};
