/* The names and labels that the rows of a header give. */
#include "core/io/text/sample.h"
#include "core/table/names.h"

typedef struct {
    dy_text name, label;
} heading;

/* SurveyMonkey gives a question once, over the first of its choices. */
static heading surveymonkey_heading(dy_context *cx, dy_text question, dy_text choice) {
    if (dy_text_equal(choice, dy_text_of("NA")))
        choice.size = 0; /* R has saved the file anew. */
    if (choice.size == 0 || dy_text_equal(choice, dy_text_of("Response")) ||
        dy_text_equal(choice, dy_text_of("Open-Ended Response")))
        return (heading){question, choice.size ? question : choice};
    dy_text both = dy_text_of(dy_format(cx, "%.*s - %.*s", (int)question.size, question.data,
                                        (int)choice.size, choice.data));
    return (heading){both, both};
}

static heading grouped_heading(dy_context *cx, dy_text group, dy_text name) {
    if (group.size == 0 || name.size == 0 || dy_text_equal(group, name))
        return (heading){name.size > 0 ? name : group, {"", 0}};
    const char *both =
        dy_format(cx, "%.*s %.*s", (int)group.size, group.data, (int)name.size, name.data);
    return (heading){dy_text_of(both), {"", 0}};
}

static const dy_column *with_label(dy_context *cx, const dy_column *blank, dy_text text) {
    const char *label = dy_copy_text(cx, text.data, text.size);
    dy_column *column = label ? dy_column_copy(cx, blank) : NULL;
    return column && dy_column_set_label(cx, column, label) ? column : NULL;
}

static void list_headings(dy_context *cx, const dy_row *rows, dy_header header, size_t width,
                          dy_text *names, dy_text *labels) {
    dy_row first = header.body > header.first ? rows[header.first] : (dy_row){0};
    dy_row second = header.style != DY_PLAIN_HEADER ? rows[header.first + 1] : (dy_row){0};
    dy_text above = {"", 0}; /* the question or group, which is given once over its columns */
    for (size_t i = 0; i < width; i++) {
        heading head = {dy_row_cell(first, i), dy_row_cell(second, i)};
        above = dy_is_unnamed(head.name) ? above : head.name;
        if (header.style == DY_SURVEYMONKEY_HEADER) {
            head = surveymonkey_heading(cx, above, head.label);
        } else if (header.style == DY_GROUPED_HEADER) {
            bool ends_group = head.label.size == 0;
            head = grouped_heading(cx, ends_group ? head.name : above, head.label);
            above.size = ends_group ? 0 : above.size;
        }
        names[i] = head.name;
        labels[i] = head.label;
    }
}

static void describe_repeats(dy_context *cx, const dy_text *wanted, const dy_pool *names) {
    size_t repeats = 0, first = 0;
    for (size_t i = 0; i < names->count; i++)
        if (wanted[i].size > 0 && wanted[i].size != dy_pool_text(names, i).size && repeats++ == 0)
            first = i;
    if (repeats > 0)
        dy_notify(cx, DY_NOTE, "numbered %zu repeated %s, such as `%s`", repeats,
                  repeats == 1 ? "name" : "names", dy_pool_text(names, first).data);
}

static void describe_header(dy_context *cx, const dy_row *rows, dy_header header,
                            const dy_read_options *options) {
    static const char *const exporters[] = {[DY_QUALTRICS_HEADER] = "Qualtrics",
                                            [DY_CENSUS_HEADER] = "US Census",
                                            [DY_SURVEYMONKEY_HEADER] = "SurveyMonkey"};
    size_t titles = 0;
    for (size_t row = 0; row < header.first; row++)
        titles += dy_filled_cells(rows[row]) > 0;
    if (titles > 0) {
        dy_text title = dy_row_cell(
            rows[dy_next_filled_row(&(dy_sample){.rows = rows, .count = header.first}, 0)], 0);
        dy_notify(cx, DY_NOTE, "skipped %zu %s above the table (\"%.*s\"); --skip overrules that",
                  titles, titles == 1 ? "row" : "rows", (int)dy_utf8_prefix(title, 40), title.data);
    }
    if (header.style == DY_GROUPED_HEADER)
        dy_notify(cx, DY_NOTE,
                  "joined a row of groups to the names below it; --skip leaves it out");
    else if (header.style != DY_PLAIN_HEADER)
        dy_notify(cx, DY_NOTE, "read the header rows of a %s export as names and labels",
                  exporters[header.style]);
    if (header.ruled)
        dy_notify(cx, DY_NOTE, "skipped the line that is drawn under the names");
    if (header.doubt != DY_NO_DOUBT)
        dy_warn(cx, "the first row has %s, and is read as names; --no-header reads it as data",
                header.doubt == DY_NAMES_RECUR ? "values that recur below it"
                                               : "both words and numbers");
    if (header.body == header.first && options->header == DY_HEADER_DETECT)
        dy_warn(cx, "the first row looks like data, so the columns are called V1, V2 and so on; "
                    "--header reads it as names");
}

const dy_pool *dy_header_names(dy_context *cx, const dy_row *rows, dy_header header, size_t width) {
    dy_text *wanted = dy_alloc(cx, width, sizeof *wanted);
    dy_text *labels = dy_alloc(cx, width, sizeof *labels);
    if (!wanted || !labels)
        return NULL;
    list_headings(cx, rows, header, width, wanted, labels);
    return dy_failed(cx) ? NULL : dy_distinct_names(cx, wanted, width);
}

dy_table *dy_header_columns(dy_context *cx, const dy_row *rows, dy_header header, size_t width,
                            const dy_read_options *options) {
    const dy_column *blank = dy_column_of_missing(cx, NULL, 0);
    dy_table *table = dy_table_new(cx, 0);
    dy_text *wanted = dy_alloc(cx, width, sizeof *wanted),
            *labels = dy_alloc(cx, width, sizeof *labels);
    if (!blank || !table || !wanted || !labels)
        return NULL;
    list_headings(cx, rows, header, width, wanted, labels);
    const dy_pool *names = dy_failed(cx) ? NULL : dy_distinct_names(cx, wanted, width);
    if (!names)
        return NULL;
    for (size_t i = 0; i < width; i++)
        if (!dy_table_add(cx, table, dy_pool_text(names, i).data,
                          labels[i].size ? with_label(cx, blank, labels[i]) : blank))
            return NULL;
    if (width > 0)
        describe_header(cx, rows, header, options);
    describe_repeats(cx, wanted, names);
    return table;
}
