#include "core/io/delimited/layout/spaces.h"

#include "core/base/number.h"
#include "core/io/delimited/layout/layout.h"
#include "core/io/delimited/layout/rewrite.h"
#include "core/io/delimited/scan/fields.h"
#include "core/io/text/position.h"
#include "core/io/text/spelling.h"

enum { HEAD_BYTES = 64 * 1024 };

typedef enum { LINE_START, GAP, BARE, QUOTED, AFTER_QUOTE } place;

/* Drops the spaces at the ends of lines, and all but one between fields. */
static bool squeeze(dy_context *cx, void *data, dy_text block, dy_buffer *out) {
    place *state = data;
    if (!dy_buffer_reserve(cx, out, block.size + 1))
        return false;
    char *to = out->data;
    for (const char *at = block.data; at < block.data + block.size; at++) {
        if (*state == QUOTED) {
            *state = *at == '"' ? AFTER_QUOTE : QUOTED;
        } else if (*at == ' ') {
            *state = *state == LINE_START ? LINE_START : GAP;
            continue;
        } else if (dy_is_line_end(*at)) {
            *state = LINE_START;
        } else {
            if (*state == GAP)
                *to++ = ' ';
            *state = *at == '"' && *state != BARE ? QUOTED : BARE;
        }
        *to++ = *at;
    }
    out->size = (size_t)(to - out->data);
    return true;
}

typedef struct {
    const dy_alignment *alignment;
    size_t above;    /* bytes that are still to be copied as they are */
    dy_buffer *line; /* so far */
} cutter;

static bool finish_line(dy_context *cx, const cutter *state, dy_buffer *out) {
    dy_text line = {state->line->data, state->line->size};
    state->line->size = 0;
    return line.size == 0 || dy_cut_line(cx, state->alignment, line, out);
}

static bool cut_lines(dy_context *cx, void *data, dy_text block, dy_buffer *out) {
    cutter *state = data;
    size_t start = dy_min_size(state->above, block.size);
    state->above -= start;
    if (!dy_buffer_append(cx, out, block.data, start))
        return false;
    if (block.size == 0)
        return finish_line(cx, state, out);
    for (size_t end = start; end < block.size; end++) {
        if (!dy_is_line_end(block.data[end]))
            continue;
        if (!dy_buffer_append(cx, state->line, block.data + start, end - start) ||
            !finish_line(cx, state, out) || !dy_buffer_append(cx, out, block.data + end, 1))
            return false;
        start = end + 1;
    }
    return dy_buffer_append(cx, state->line, block.data + start, block.size - start);
}

static bool holds_numbers(const dy_layout *layout, size_t column) {
    bool any = false;
    for (size_t row = layout->header.body; row < layout->row_count; row++) {
        dy_row cells = layout->rows[row];
        dy_spelling kind =
            column < cells.count ? dy_spelling_of(cells.cells[column]) : DY_SPELLS_MISSING;
        if (kind != DY_SPELLS_MISSING && kind != DY_SPELLS_NUMBER)
            return false;
        any |= kind == DY_SPELLS_NUMBER;
    }
    return any;
}

/* Such as 1 250 000. */
static bool may_be_thousands(dy_row row) {
    int64_t group;
    for (size_t i = 0; i < row.count; i++)
        if (!(dy_parse_integer(row.cells[i], &group) || dy_spells_missing(row.cells[i])) ||
            (i == 0 ? row.cells[i].size > 3 : row.cells[i].size != 3))
            return false;
    return true;
}

static bool has_comma_and_space(dy_row row) {
    for (size_t i = 0; i + 1 < row.count; i++)
        if (row.cells[i].size > 0 && row.cells[i].data[row.cells[i].size - 1] == ',')
            return true;
    return false;
}

typedef enum { NO_TABLE, NEARLY_EVEN, EVEN } fit;

/* Names and addresses have spaces too, so nine rows in ten must be as wide, the first among them,
 * and a column must hold numbers or the names be quoted. Titles count only above a header. */
static fit judge_fit(const dy_layout *layout, bool quoted) {
    size_t first = layout->header.body > layout->header.first ? layout->header.first : 0;
    size_t rows = 0, uneven = 0;
    bool thousands = true, numbers = false;
    for (size_t row = first; row < layout->row_count; row++) {
        dy_row cells = layout->rows[row];
        if (dy_row_extent(cells) == 0 || dy_row_is_rule(cells))
            continue;
        uneven += cells.count != layout->width;
        if ((++rows == 1 && uneven > 0) || has_comma_and_space(cells))
            return NO_TABLE;
        thousands &= row < layout->header.body || may_be_thousands(cells);
    }
    for (size_t column = 0; column < layout->width && !numbers; column++)
        numbers = holds_numbers(layout, column);
    if (layout->width < 2 || rows < 2 || 10 * uneven > rows || !(quoted || (numbers && !thousands)))
        return NO_TABLE;
    return uneven == 0 ? EVEN : NEARLY_EVEN;
}

/* What the first rows give when they are split at every run of spaces. */
typedef struct {
    fit fit;
    size_t width;
    bool squeezed; /* some run is longer than one */
} splitting;

static bool try_splitting(dy_context *cx, const dy_source *source, size_t start,
                          const dy_read_options *options, splitting *split) {
    size_t end = dy_min_size(source->size, start + HEAD_BYTES);
    const dy_source *head = dy_rewrite(cx, source, start, end, squeeze, &(place){LINE_START});
    dy_read_options spaced = *options;
    spaced.separator = ' ';
    dy_layout layout;
    *split = (splitting){.fit = NO_TABLE};
    if (!head || head->size == 0 || !dy_detect_layout(cx, head, 0, &spaced, NULL, &layout))
        return !dy_failed(cx);
    bool cut_in_a_gap = head->partial && head->size + 1 == end - start;
    *split = (splitting){.fit = judge_fit(&layout, head->memory->data[0] == '"'),
                         .width = layout.width,
                         .squeezed = head->size != end - start && !cut_in_a_gap};
    return true;
}

/* alignment->first_line becomes a place in the source. */
static bool try_aligning(dy_context *cx, const dy_source *source, size_t start,
                         const dy_read_options *options, dy_alignment *alignment) {
    if (options->has_skip)
        start = dy_max_size(start, dy_offset_of_line(cx, source, options->skip + 1));
    size_t size = dy_min_size(source->size - start, HEAD_BYTES);
    char *head = dy_alloc(cx, size + 2, 1);
    if (dy_failed(cx) || !dy_source_read(cx, source, start, head, size))
        return false;
    if (start + size == source->size && !source->partial)
        head[size++] = '\n';
    head[size] = '\0';
    if (!dy_find_alignment(cx, (dy_text){head, size}, alignment))
        return false;
    alignment->first_line += start;
    return true;
}

/* Rows that split evenly are better evidence than rows that line up below names that do not, or
 * than a few gaps that line up between numbers. */
static bool is_read_by_place(const dy_alignment *alignment, splitting split) {
    if (alignment->count == 0 || split.fit == NO_TABLE)
        return alignment->count > 0;
    if (split.width == alignment->count)
        return !alignment->has_titles;
    return split.fit != EVEN || (!alignment->has_titles && !alignment->may_be_finer);
}

static const char *doubt_of(dy_context *cx, const dy_alignment *alignment, splitting split) {
    if (split.fit == EVEN && split.width != alignment->count)
        return dy_format(
            cx,
            "it is read as the %zu columns that line up, though its rows have %zu words each; "
            "--sep=' ' splits them at every space",
            alignment->count, split.width);
    dy_text loose = alignment->loose_word;
    if (loose.size == 0)
        return NULL;
    return dy_format(
        cx,
        "the spaces leave it open which column \"%.*s\" in the first row belongs to, so check the "
        "columns there; --sep=' ' splits rows at every space",
        (int)dy_utf8_prefix(loose, 40), loose.data);
}

bool dy_as_spaced_table(dy_context *cx, const dy_source *source, size_t start,
                        const dy_read_options *options, dy_spaced_text *spaced) {
    splitting split;
    dy_alignment alignment = {0};
    *spaced = (dy_spaced_text){.separator = ' '};
    if (!try_splitting(cx, source, start, options, &split) ||
        (!options->separator && !try_aligning(cx, source, start, options, &alignment)))
        return false;
    size_t end = dy_min_size(source->size, dy_first_look_bytes(options->row_limit));
    if (is_read_by_place(&alignment, split)) {
        cutter state = {&alignment, alignment.first_line - start, dy_buffer_new(cx)};
        spaced->separator = '\t';
        spaced->warning = doubt_of(cx, &alignment, split);
        spaced->source = state.line ? dy_rewrite(cx, source, start, end, cut_lines, &state) : NULL;
        spaced->alignment = alignment;
    } else if (split.fit != NO_TABLE && split.squeezed) {
        spaced->source = dy_rewrite(cx, source, start, end, squeeze, &(place){LINE_START});
    } else if (split.fit != NO_TABLE) {
        *spaced = (dy_spaced_text){.source = source, .start = start, .separator = ' '};
    }
    return !dy_failed(cx);
}
