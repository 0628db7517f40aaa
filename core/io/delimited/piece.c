#include "core/io/delimited/piece.h"

#include "core/base/limits.h"
#include "core/base/system.h"

enum { LINE_BLOCK = 64 * 1024, LONGEST_GUESSED_OVERHANG = 1024 * 1024 };

static inline bool ends_line(const char *at) {
    return (at[0] == '\n') | ((at[0] == '\r') & (at[1] != '\n'));
}

DY_VECTORISED static size_t count_lines(const char *bytes, size_t size) {
    uint32_t count = 0;
    for (size_t i = 0; i < size; i++)
        count += ends_line(bytes + i);
    return count;
}

typedef struct {
    size_t offset, line;
} position;

/* From the start of the file to that offset or to the start of that line, whichever is first. */
static position walk_lines(dy_context *cx, const dy_source *source, position goal) {
    position at = {0, 1};
    char *bytes = dy_alloc(cx, LINE_BLOCK + 1, 1);
    goal.offset = dy_min_size(goal.offset, source->size);
    while (bytes && at.offset < goal.offset && at.line < goal.line && dy_proceed(cx)) {
        size_t size = dy_min_size(LINE_BLOCK, goal.offset - at.offset);
        bytes[size] = '\0';
        if (!dy_source_read(cx, source, at.offset, bytes, size + (at.offset + size < source->size)))
            break;
        size_t lines = count_lines(bytes, size);
        if (at.line + lines >= goal.line)
            for (size = lines = 0; at.line + lines < goal.line; size++)
                lines += ends_line(bytes + size);
        at = (position){at.offset + size, at.line + lines};
    }
    dy_drop(cx, bytes);
    return at;
}

size_t dy_line_of_offset(dy_context *cx, const dy_source *source, size_t offset) {
    return walk_lines(cx, source, (position){offset, SIZE_MAX}).line;
}

size_t dy_offset_of_line(dy_context *cx, const dy_source *source, size_t line) {
    return walk_lines(cx, source, (position){SIZE_MAX, line}).offset;
}

/* Whether a byte cannot follow the three before it in UTF-8. */
static inline uint8_t is_misplaced(const uint8_t *at) {
    uint8_t byte = at[0], lead = at[-1];
    bool continues = (byte & 0xC0) == 0x80;
    bool must_continue = (lead >= 0xC0) | (at[-2] >= 0xE0) | (at[-3] >= 0xF0);
    return (uint8_t)((continues ^ must_continue) | ((byte & 0xFE) == 0xC0) | (byte > 0xF4) |
                     ((lead == 0xE0) & (byte < 0xA0)) | ((lead == 0xED) & (byte > 0x9F)) |
                     ((lead == 0xF0) & (byte < 0x90)) | ((lead == 0xF4) & (byte > 0x8F)));
}

/* As dy_utf8_valid, but with no branch on the text. Its two ends are checked between zeros. */
DY_VECTORISED static bool is_all_utf8(dy_text text) {
    enum { REACH = 3 };
    if (text.size < REACH)
        return dy_utf8_valid(text) == text.size;
    const uint8_t *bytes = (const uint8_t *)text.data;
    uint8_t ends[3 * REACH] = {0}, faults = 0;
    memcpy(ends, bytes + text.size - REACH, REACH);
    memcpy(ends + 2 * (size_t)REACH, bytes, REACH);
    for (size_t i = REACH; i < sizeof ends; i++)
        faults |= is_misplaced(ends + i);
    for (size_t i = REACH; i < text.size; i++)
        faults |= is_misplaced(bytes + i);
    return faults == 0;
}

bool dy_check_text(dy_context *cx, const dy_source *source, dy_text text, size_t offset,
                   bool *is_utf8) {
    const char *zero = memchr(text.data, '\0', text.size);
    *is_utf8 = is_all_utf8(text);
    return !zero || dy_fail(cx, "line %zu holds a NUL byte: the file is damaged, or is not text",
                            dy_line_of_offset(cx, source, offset + (size_t)(zero - text.data)));
}

static bool is_bound(const dy_scan *scan, size_t at) {
    return scan->bytes->data[at] == scan->separator || dy_is_line_end(scan->bytes->data[at]);
}

/* By the first odd run of quotes that has the edge of a field on just one side. */
static bool starts_inside_quotes(const dy_scan *scan) {
    const char *bytes = scan->bytes->data, *quote;
    for (size_t at = 1; (quote = memchr(bytes + at, '"', scan->size - at));) {
        size_t first = (size_t)(quote - bytes);
        for (at = first; bytes[at] == '"';)
            at++;
        if ((at - first) % 2 == 0)
            continue;
        bool before = is_bound(scan, first - 1), after = is_bound(scan, at);
        if (first == 1 || before == after)
            continue;
        size_t earlier = 0;
        for (size_t i = 1; i < first; i++)
            earlier += bytes[i] == '"';
        return after != (earlier % 2 == 1);
    }
    return false;
}

static size_t guess_first_record(const dy_scan *scan, bool multiline) {
    const char *bytes = scan->bytes->data;
    bool inside = multiline && starts_inside_quotes(scan);
    size_t at = 1;
    for (; at < scan->size && (inside || !ends_line(bytes + at)); at++)
        inside ^= multiline && bytes[at] == '"';
    return dy_min_size(at + 1, scan->size);
}

static bool judge_piece(dy_context *cx, const dy_source *source, const dy_scan *scan, bool exact,
                        dy_piece_bounds *bounds) {
    dy_text text = {scan->bytes->data + (bounds->start - bounds->origin),
                    bounds->end - bounds->start};
    bool is_utf8 = true;
    if (!exact && (scan->open_quote || (scan->unusual && memchr(text.data, '\0', text.size))))
        return true;
    if (scan->unusual && !dy_check_text(cx, source, text, bounds->start, &is_utf8))
        return false;
    if (scan->open_quote)
        return dy_fail(cx, "line %zu: a quote opens here and never closes",
                       dy_line_of_offset(cx, source, bounds->origin + scan->open_quote));
    bounds->outcome = is_utf8 ? DY_PIECE_READ : DY_PIECE_NOT_UTF8;
    return true;
}

bool dy_read_piece(dy_context *cx, const dy_source *source, dy_stretch stretch, dy_scan *scan,
                   dy_piece_bounds *bounds) {
    size_t from = stretch.start - !stretch.exact;
    *bounds = (dy_piece_bounds){.outcome = DY_PIECE_UNSURE, .origin = from - 1};
    for (size_t overhang = stretch.overhang;; overhang *= 4) {
        overhang = dy_min_size(overhang, DY_MAX_FIELD_BYTES);
        size_t to = dy_min_size(source->size, stretch.stop + overhang);
        char *room = dy_scan_room(cx, scan, to - from);
        if (!room || !dy_source_read(cx, source, from, room, to - from))
            return false;
        dy_scan_seal(scan, to - from, to == source->size && !source->partial);
        size_t first = stretch.exact ? 1 : guess_first_record(scan, stretch.multiline);
        if (first == scan->size && !stretch.exact)
            return true;
        if (!dy_scan_records(cx, scan, first, stretch.stop - bounds->origin))
            return false;
        bounds->start = bounds->origin + first;
        bounds->end = dy_min_size(bounds->origin + scan->end, source->size);
        if (bounds->end >= stretch.stop || to == source->size || scan->open_quote)
            return judge_piece(cx, source, scan, stretch.exact, bounds);
        if (!stretch.exact && overhang > LONGEST_GUESSED_OVERHANG)
            return true;
        if (overhang == DY_MAX_FIELD_BYTES)
            return dy_fail(cx,
                           "line %zu: a quote never closes, or the row passes the limit of %zu MB",
                           dy_line_of_offset(cx, source, bounds->end), DY_MAX_FIELD_BYTES >> 20);
    }
}
