#include "core/io/delimited/warnings.h"

#include "core/io/text/position.h"
#include "core/io/text/spelling.h"
#include "core/table/block.h"

static void warn_of(dy_context *cx, const dy_source *source, dy_tally tally, const char *what) {
    size_t line = tally.count ? dy_line_of_offset(cx, source, tally.first) : 0;
    if (tally.count == 1)
        dy_warn(cx, "line %zu: %s", line, what);
    else if (tally.count > 1)
        dy_warn(cx, "line %zu and %zu more: %s", line, tally.count - 1, what);
}

/* Whether a value of several lines, in that column, has just the separators of as many rows. */
static bool has_shape_of_rows(const dy_layout *layout, size_t column, dy_text value) {
    size_t field = column;
    for (size_t i = 0; i < value.size; i++) {
        field += value.data[i] == layout->separator;
        if (!dy_ends_line(value.data + i))
            continue;
        if (field + 1 != layout->width)
            return false;
        field = 0;
    }
    return field == column;
}

/* In a file that does not quote, one field that starts with a quote and a later one that ends with
 * an inch mark make one valid field of all the rows between. This gives such a value, unless the
 * column has others of several lines. */
static dy_text find_swallowed_rows(const dy_layout *layout, size_t column, const dy_pool *pool) {
    dy_text found = {0};
    if (pool->count == 0 || !memchr(pool->bytes->data, '\n', pool->bytes->size))
        return found;
    for (size_t code = 0; code < pool->count; code++) {
        dy_text value = dy_pool_text(pool, code);
        if (!memchr(value.data, '\n', value.size))
            continue;
        if (!has_shape_of_rows(layout, column, value))
            return (dy_text){0};
        found = found.data ? found : value;
    }
    return found;
}

/* Whether its second line, as a row, would put words in a first column of numbers. */
static bool goes_on_in_words(const dy_layout *layout, const dy_column *first, dy_text value) {
    if (first->type != DY_INTEGER && first->type != DY_DOUBLE)
        return false;
    const char *line = strchr(value.data, '\n') + 1;
    size_t size = strcspn(line, (char[]){layout->separator, '\r', '\n', 0});
    return dy_spelling_of((dy_text){line, size}) == DY_SPELLS_WORDS;
}

/* As in a column of addresses. A stray quote is an exception. */
static bool has_lines_as_a_rule(const dy_column *column) {
    size_t count = 0;
    for (size_t row = 0; row < column->length; row++)
        count += !dy_is_missing(column, row) && strchr(dy_get_text(column, row, NULL).data, '\n');
    return count > 1 && 2 * count > column->length;
}

static void warn_of_swallowed_rows(dy_context *cx, const dy_layout *layout, const dy_loaded *loaded,
                                   const dy_table *heads) {
    for (size_t i = 0; i < layout->width; i++) {
        const dy_pool *pool = loaded->columns[i] ? loaded->columns[i]->pool : NULL;
        dy_text value = pool ? find_swallowed_rows(layout, i, pool) : (dy_text){0};
        if (!value.data || goes_on_in_words(layout, loaded->columns[0], value) ||
            has_lines_as_a_rule(loaded->columns[i]))
            continue;
        value.size = strcspn(value.data, "\r\n");
        dy_warn(cx,
                "column `%s`: the quoted value that starts \"%.*s\" runs over lines that look like "
                "rows; if they are, its quote is a stray one",
                dy_table_name(heads, i), (int)dy_utf8_prefix(value, 40), value.data);
    }
}

void dy_warn_of_rows(dy_context *cx, const dy_source *source, const dy_layout *layout,
                     const dy_loaded *loaded, const dy_table *heads) {
    const dy_irregularities *found = &loaded->irregular;
    if (layout->comments > 0)
        dy_notify(cx, DY_NOTE, "skipped %zu %s of comments above the table", layout->comments,
                  layout->comments == 1 ? "line" : "lines");
    warn_of(cx, source, found->stray_quotes,
            "a quoted field has a lone quote in it, which is kept as text");
    warn_of(cx, source, found->short_rows,
            "the row is short of fields, and is padded with missing values");
    warn_of(cx, source, found->long_rows,
            "the row has more fields than there are names; they get extra columns");
    if (loaded->rows > 1 && found->long_rows.count == loaded->rows &&
        loaded->count == layout->width + 1)
        dy_warn(cx,
                "if the first column holds row names, each name belongs one column to the right");
    warn_of(cx, source, found->totals, DY_TOTAL_WARNING);
    warn_of(cx, source, found->notes, "skipped as a note below the table");
    if (loaded->multiline && layout->width > 1 && !layout->described)
        warn_of_swallowed_rows(cx, layout, loaded, heads);
}

static size_t count_byte(dy_text text, char byte) {
    size_t count = 0;
    for (size_t i = 0; i < text.size; i++)
        count += text.data[i] == byte;
    return count;
}

/* How often the byte is in each line that is not empty; 0 if they differ, or there is just one. */
static size_t count_in_each_line(const dy_layout *layout, char byte) {
    size_t count = 0, lines = 0;
    for (size_t row = layout->header.first; row < layout->row_count; row++) {
        dy_text line = layout->rows[row].cells[0];
        if (line.size == 0)
            continue;
        if (lines++ == 0)
            count = count_byte(line, byte);
        else if (count_byte(line, byte) != count)
            return 0;
    }
    return lines > 1 ? count : 0;
}

/* Such as "South Africa 12.5". */
static bool ends_in_a_number(dy_text line) {
    const char *space = memrchr(line.data, ' ', line.size);
    if (!space || dy_spelling_of(line) != DY_SPELLS_WORDS)
        return false;
    dy_text last = {space, line.size - (size_t)(space - line.data)};
    return dy_spelling_of(last) == DY_SPELLS_NUMBER;
}

/* Whether the name has a very wide gap; or has several words, and most lines a wide gap or a number
 * at their end. */
static bool looks_spaced(const dy_layout *layout) {
    size_t lines = 0, spaced = 0;
    for (size_t row = layout->header.body; row < layout->row_count; row++) {
        dy_text line = layout->rows[row].cells[0];
        lines += line.size > 0;
        spaced += memmem(line.data, line.size, "  ", 2) || ends_in_a_number(line);
    }
    dy_text name = layout->rows[layout->header.first].cells[0];
    if (memmem(name.data, name.size, "   ", 3))
        return lines > 0;
    return 2 * spaced > lines && count_byte(name, ' ') > 0;
}

void dy_warn_of_one_column(dy_context *cx, const dy_layout *layout) {
    if (dy_spelling_of(layout->rows[layout->header.first].cells[0]) != DY_SPELLS_WORDS)
        return;
    for (const char *mark = ",;|^~: "; *mark; mark++) {
        size_t least = strchr(": ", *mark) ? 2 : 1; /* one is usual in a time or a name */
        if (count_in_each_line(layout, *mark) < least)
            continue;
        dy_warn(cx,
                "it is read as one column, though its rows have \"%c\" equally often; --sep='%c' "
                "splits them there, except inside quotes",
                *mark, *mark);
        return;
    }
    if (looks_spaced(layout))
        dy_warn(cx, "it is read as one column, as spaces do not split its rows evenly; --sep=' ' "
                    "splits them at every space");
}
