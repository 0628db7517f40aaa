/* A record by libcsv. Its fields are written again, cleanly quoted, after the text, so that they
 * read like the scanner's.
 *
 * libcsv lets a field such as "Hi" he said swallow the rows up to the next quote. Two rules stop
 * that: such a field ends with its line, and a quote that is "closed" by the start of a quoted
 * field on a later line never closed. */
#include "core/io/delimited/scan/fields.h"

#include <csv.h>

typedef struct {
    dy_context *cx;
    dy_scan *scan;
    struct csv_parser parser;
    bool quoted, delivered, stray, ok;
} parsing;

static bool add_end(dy_context *cx, dy_scan *scan) {
    uint32_t end = (uint32_t)scan->bytes->size;
    return dy_buffer_append(cx, scan->ends, &end, sizeof end) &&
           dy_buffer_append(cx, scan->bytes, "\n", 1);
}

static void take_field(void *field, size_t size, void *data) {
    parsing *state = data;
    dy_buffer *bytes = state->scan->bytes;
    state->delivered = true;
    state->ok = dy_buffer_reserve(state->cx, bytes, 2 * size + 4 + DY_SCAN_PADDING);
    if (!state->ok)
        return;
    char *out = bytes->data + bytes->size;
    if (state->quoted)
        *out++ = '"';
    for (size_t i = 0; i < size; i++) {
        *out = ((const char *)field)[i];
        if (*out++ == '"' && state->quoted)
            *out++ = '"';
    }
    if (state->quoted)
        *out++ = '"';
    memset(out, '_', DY_SCAN_PADDING + 2);
    bytes->size = (size_t)(out - bytes->data);
    state->ok = add_end(state->cx, state->scan);
}

static bool ends_field(const dy_scan *scan, size_t at) {
    return scan->bytes->data[at] == scan->separator || dy_is_line_end(scan->bytes->data[at]);
}

static size_t skip_spaces(const dy_scan *scan, size_t at) {
    const char *bytes = scan->bytes->data;
    while ((bytes[at] == ' ' || bytes[at] == '\t') && bytes[at] != scan->separator)
        at++;
    return at;
}

typedef enum { WELL_QUOTED, STRAY_ON_ITS_LINE, STRAY_BELOW, UNCLOSED, CUT_SHORT } quoting;

static quoting judge_quotes(const dy_scan *scan, size_t opening) {
    const char *bytes = scan->bytes->data;
    bool below = false;
    size_t at = opening + 1;
    for (; at < scan->size && (bytes[at] != '"' || bytes[at + 1] == '"'); at++) {
        below |= dy_is_line_end(bytes[at]);
        at += bytes[at] == '"';
    }
    size_t after = at < scan->size ? skip_spaces(scan, at + 1) : at;
    if (after >= scan->size)
        return scan->final ? UNCLOSED : CUT_SHORT;
    if (ends_field(scan, after))
        return WELL_QUOTED;
    return !below ? STRAY_ON_ITS_LINE : ends_field(scan, at - 1) ? UNCLOSED : STRAY_BELOW;
}

/* Feeds libcsv, from one possible end of the field to the next, until it delivers. Returns the
 * place of the byte that ended the field, or 0. */
static size_t feed_field(parsing *state, size_t at, bool within_line) {
    const dy_scan *scan = state->scan;
    state->delivered = false;
    for (size_t end = at; end < scan->size; end++) {
        if (!ends_field(scan, end))
            continue;
        size_t size = end + 1 - at;
        /* The buffer may move in take_field, but that comes after the last of these bytes. */
        if (csv_parse(&state->parser, scan->bytes->data + at, size, take_field, NULL, state) <
            size) {
            dy_set_error(state->cx, DY_NO_MEMORY, "out of memory");
            state->ok = false;
        }
        if (state->delivered || !state->ok)
            return state->ok ? end : 0;
        if (within_line && dy_is_line_end(scan->bytes->data[end]))
            break;
        at = end + 1;
    }
    return 0;
}

static size_t parse_field(parsing *state, size_t start) {
    dy_scan *scan = state->scan;
    size_t first = skip_spaces(scan, start);
    state->quoted = scan->bytes->data[first] == '"';
    if (dy_is_line_end(scan->bytes->data[first])) { /* libcsv has no field for an empty line */
        take_field(NULL, 0, state);
        return state->ok ? first : 0;
    }
    quoting kind = state->quoted ? judge_quotes(scan, first) : WELL_QUOTED;
    size_t end = kind < UNCLOSED ? feed_field(state, start, kind == STRAY_ON_ITS_LINE) : 0;
    if (!end && state->ok && kind == STRAY_ON_ITS_LINE) {
        csv_fini(&state->parser, NULL, NULL, NULL);
        csv_set_quote(&state->parser, '\0');
        end = feed_field(state, start, true);
        csv_set_quote(&state->parser, '"');
    }
    if (!end && (kind == UNCLOSED || scan->final))
        scan->open_quote = first;
    state->stray |= kind != WELL_QUOTED;
    return end;
}

static void parse_record(parsing *state) {
    dy_scan *scan = state->scan;
    dy_record record = {(uint32_t)scan->end, (uint32_t)(scan->ends->size / sizeof(uint32_t)), 0};
    size_t end = scan->end - 1;
    do {
        end = parse_field(state, end + 1);
        record.width++;
    } while (end && !dy_is_line_end(scan->bytes->data[end]));
    if (!end)
        return;
    const char *bytes = scan->bytes->data;
    dy_tally_add(&scan->stray_quotes, state->stray, scan->end);
    scan->multiline |= memchr(bytes + scan->end, '\n', end - scan->end) != NULL;
    scan->end = end + 1 + (bytes[end] == '\r' && bytes[end + 1] == '\n');
    state->ok = dy_buffer_append(state->cx, scan->records, &record, sizeof record);
}

bool dy_scan_by_grammar(dy_context *cx, dy_scan *scan) {
    parsing state = {.cx = cx, .scan = scan, .ok = true};
    if (!add_end(cx, scan))
        return false;
    scan->dressed = scan->doubled = scan->unusual = true;
    csv_init(&state.parser, 0);
    csv_set_delim(&state.parser, (unsigned char)scan->separator);
    csv_set_blk_size(&state.parser, 1024 + scan->size / 16);
    parse_record(&state);
    csv_free(&state.parser);
    return state.ok;
}
