#include "core/reshape/pivot/split.h"

#include "core/group/groups.h"
#include "core/table/convert.h"
#include "core/table/map.h"
#include "core/table/take.h"

#include <math.h>

/* The byte after so many characters. */
static size_t byte_after(dy_text text, double characters) {
    size_t at = 0;
    for (size_t passed = 0; (double)passed < characters && at < text.size; passed++)
        dy_utf8_next(text, &at);
    return at;
}

static void cut_at_positions(const dy_splitter *splitter, dy_text text, dy_text *pieces) {
    for (size_t i = 0, start = 0; i < splitter->count; i++) {
        double position = i + 1 < splitter->count ? splitter->positions[i] : INFINITY;
        size_t end =
            byte_after(text, position < 0 ? (double)dy_utf8_length(text) + position : position);
        pieces[i] = (dy_text){text.data + start, end > start ? end - start : 0};
        start = end;
    }
}

/* Returns the number of pieces, or one more than is wanted if there are more. */
static size_t cut_at_separator(dy_context *cx, const dy_splitter *splitter, dy_text text,
                               dy_text *pieces) {
    size_t count = 0, start = 0;
    for (size_t from = 0; count < splitter->count; count++) {
        bool merges = splitter->merge_extra && count + 1 == splitter->count;
        if (merges || from > text.size || !dy_pattern_find(cx, splitter->separator, text, from)) {
            pieces[count] = (dy_text){text.data + start, text.size - start};
            return count + 1;
        }
        dy_text found = dy_pattern_group(splitter->separator, text, 0);
        size_t at = (size_t)(found.data - text.data);
        pieces[count] = (dy_text){text.data + start, at > start ? at - start : 0};
        from = start = at + found.size;
        /* A separator of no width must not be found again at the same place. */
        if (found.size == 0 && from < text.size)
            dy_utf8_next(text, &from);
        if (found.size == 0 && from == text.size)
            from++;
    }
    return count + 1;
}

/* The pieces start as missing. */
static size_t cut(dy_context *cx, const dy_splitter *splitter, dy_text text, dy_text *pieces) {
    size_t wanted = splitter->count, count = wanted;
    if (splitter->separator) {
        count = cut_at_separator(cx, splitter, text, pieces);
    } else if (!splitter->groups) {
        cut_at_positions(splitter, text, pieces);
    } else if (dy_pattern_find(cx, splitter->groups, text, 0)) {
        for (size_t i = 0; i < wanted; i++) {
            pieces[i] = dy_pattern_group(splitter->groups, text, i + 1);
            pieces[i].data = pieces[i].data ? pieces[i].data : "";
        }
    }
    if (count < wanted && splitter->fill_left) {
        memmove(pieces + wanted - count, pieces, count * sizeof *pieces);
        memset(pieces, 0, (wanted - count) * sizeof *pieces);
    }
    return count;
}

static void note_misfit(dy_misfits *misfits, int32_t rows, int32_t first) {
    misfits->first = misfits->count ? misfits->first : (size_t)first;
    misfits->count += (size_t)rows;
}

static bool split_distinct(dy_context *cx, const dy_groups *groups, const dy_splitter *splitter,
                           dy_builder **builders, dy_split *split) {
    const int32_t *sizes = dy_group_sizes(cx, groups), *firsts = dy_group_first_rows(cx, groups);
    dy_text *pieces = dy_alloc(cx, splitter->count, sizeof *pieces);
    if (!sizes || !firsts || !pieces)
        return false;
    for (size_t id = 0; id < groups->count; id++) {
        char buffer[DY_NUMBER_SIZE];
        dy_text text = dy_get_text(groups->keys->columns[0], id, buffer);
        memset(pieces, 0, splitter->count * sizeof *pieces);
        size_t count = text.data ? cut(cx, splitter, text, pieces) : splitter->count;
        if (count != splitter->count)
            note_misfit(count > splitter->count ? &split->extra : &split->lacking, sizes[id],
                        firsts[id]);
        for (size_t i = 0; i < splitter->count; i++)
            dy_append_text(cx, builders[i], pieces[i]);
        if (dy_failed(cx) || (id % DY_BLOCK == 0 && !dy_proceed(cx)))
            return false;
    }
    return true;
}

bool dy_split_text(dy_context *cx, const dy_column *column, const dy_splitter *splitter,
                   dy_split *split) {
    *split = (dy_split){.pieces = dy_alloc(cx, splitter->count, sizeof *split->pieces)};
    dy_builder **builders = dy_alloc(cx, splitter->count, sizeof *builders);
    for (size_t i = 0; builders && i < splitter->count; i++)
        builders[i] = dy_builder_new(cx, DY_TEXT);
    const dy_groups *groups = dy_group_column(cx, column, DY_GROUPS_FIRST_SEEN);
    if (!split->pieces || !builders || !groups || dy_failed(cx) ||
        !split_distinct(cx, groups, splitter, builders, split))
        return false;
    for (size_t i = 0; i < splitter->count; i++)
        split->pieces[i] = dy_column_lookup(cx, dy_builder_finish(cx, builders[i]), groups->ids);
    return !dy_failed(cx);
}

static bool spells(dy_text text, const char *word) {
    return dy_text_equal(text, dy_text_of(word));
}

static bool keep_unless_na(dy_context *cx, void *job, dy_text text, dy_builder *out,
                           dy_buffer *scratch) {
    (void)job, (void)scratch;
    return spells(text, "NA") ? dy_append_missing(cx, out) : dy_append_text(cx, out, text);
}

static dy_type type_of_piece(dy_text text) {
    int64_t whole;
    double number;
    if (spells(text, "TRUE") || spells(text, "FALSE") || spells(text, "T") || spells(text, "F"))
        return DY_LOGICAL;
    if (dy_parse_integer(text, &whole))
        return DY_INTEGER;
    return dy_parse_double(text, &number) ? DY_DOUBLE : DY_TEXT;
}

const dy_column *dy_convert_pieces(dy_context *cx, const dy_column *text) {
    text = dy_map_strings(cx, text, DY_TEXT, keep_unless_na, NULL);
    if (!text)
        return NULL;
    bool has[DY_TEXT + 1] = {0};
    for (size_t code = 0; code < text->pool->count && !has[DY_TEXT]; code++) {
        dy_text piece = dy_text_trim(dy_pool_text(text->pool, code));
        if (piece.size > 0)
            has[type_of_piece(piece)] = true;
    }
    bool numbers = has[DY_INTEGER] || has[DY_DOUBLE];
    if (has[DY_TEXT] || (numbers && has[DY_LOGICAL]))
        return text;
    return dy_column_cast(cx, text, has[DY_DOUBLE] ? DY_DOUBLE : numbers ? DY_INTEGER : DY_LOGICAL);
}
