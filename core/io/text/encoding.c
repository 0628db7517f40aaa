#include "core/io/text/encoding.h"

#include "core/base/system.h"
#include "core/io/text/decoder.h"
#include "core/io/text/position.h"

#include <errno.h>

enum {
    BLOCK_BYTES = 256 * 1024,
    GROWTH = 4, /* room in UTF-8 for each byte read */
    LONGEST_POINT = 4,
    HEAD_BYTES = 512,
};

#define UTF8_MARK "\xEF\xBB\xBF"

/* Turns as much of the input as it can into output, and moves both. False at a bad byte. */
typedef bool converter(void *state, dy_text *in, bool last, char **out);

static size_t decoded_extent(const dy_source *source, const dy_read_options *options) {
    return dy_min_size(source->size, dy_first_look_bytes(options->row_limit));
}

/* With a few more for what a decoder held back from the block before. */
static size_t room_for(size_t bytes) {
    return (bytes + LONGEST_POINT) * GROWTH;
}

/* *stuck is where the conversion stopped short, or SIZE_MAX. With no spool, the output is dropped.
 */
static bool convert(dy_context *cx, const dy_source *source, size_t start, size_t end,
                    converter *step, void *state, dy_source *spool, size_t *stuck) {
    size_t longest = dy_min_size(BLOCK_BYTES, end);
    char *input = dy_alloc(cx, longest, 1), *output = dy_alloc(cx, room_for(longest), 1);
    bool cut = end < source->size || source->partial;
    *stuck = SIZE_MAX;
    for (size_t at = start; input && output && at < end && dy_proceed(cx);) {
        size_t size = dy_min_size(BLOCK_BYTES, end - at);
        dy_text rest = {input, size};
        char *out = output;
        if (!dy_source_read(cx, source, at, input, size))
            return false;
        bool good = step(state, &rest, at + size == end && !cut, &out);
        if (spool && !dy_spool_append(cx, spool, output, (size_t)(out - output)))
            return false;
        at += size - rest.size;
        dy_progress(cx, at, end);
        if (!good || rest.size == size) {
            *stuck = !good || !cut ? at : SIZE_MAX;
            break;
        }
    }
    if (spool)
        spool->partial = cut;
    return !dy_failed(cx);
}

static bool step_iconv(void *state, dy_text *in, bool last, char **out) {
    size_t room = room_for(in->size);
    char *from = (char *)in->data;
    if (iconv(*(iconv_t *)state, &from, &in->size, out, &room) == (size_t)-1)
        return errno != EILSEQ;
    if (last) /* some encodings hold a character back, in case an accent follows */
        iconv(*(iconv_t *)state, NULL, NULL, out, &room);
    return true;
}

static const dy_source *decode_by_iconv(dy_context *cx, const dy_source *source,
                                        const char *encoding, size_t end) {
    dy_source *spool = dy_spool_new(cx, source);
    iconv_t handle;
    size_t stuck;
    if (!spool || !dy_open_iconv(cx, encoding, &handle))
        return NULL;
    spool->encoding = encoding;
    bool ok = convert(cx, source, 0, end, step_iconv, &handle, spool, &stuck);
    iconv_close(handle);
    if (ok && stuck != SIZE_MAX)
        return dy_fail_null(
            cx, "line %zu is not %s, or the file is cut short; --encoding names another",
            dy_line_of_offset(cx, spool, spool->size), encoding);
    return ok ? spool : NULL;
}

/* Without a mark, UTF-16 shows by the NULs in its separators, digits and line ends. */
static const char *wide_encoding(const char *head, size_t size) {
    if (size >= 4 && (memcmp(head, "\xFF\xFE\0\0", 4) == 0 || memcmp(head, "\0\0\xFE\xFF", 4) == 0))
        return head[0] ? "UTF-32LE" : "UTF-32BE";
    if (size >= 2 && (memcmp(head, "\xFF\xFE", 2) == 0 || memcmp(head, "\xFE\xFF", 2) == 0))
        return head[0] == '\xFF' ? "UTF-16LE" : "UTF-16BE";
    size_t zeros[2] = {0};
    for (size_t i = 0; i < size; i++)
        zeros[i % 2] += head[i] == '\0';
    size_t most = dy_max_size(zeros[0], zeros[1]), fewest = dy_min_size(zeros[0], zeros[1]);
    if (10 * most <= size || 10 * fewest >= most)
        return NULL;
    return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

const dy_source *dy_decode(dy_context *cx, const dy_source *source, const dy_read_options *options,
                           size_t *start) {
    size_t size;
    const char *head = dy_source_head(cx, source, HEAD_BYTES, &size);
    if (!head)
        return NULL;
    const char *encoding = options->encoding ? options->encoding : wide_encoding(head, size);
    if (encoding && !dy_names_utf8(encoding)) {
        source = decode_by_iconv(cx, source, encoding, decoded_extent(source, options));
        if (!source || !(head = dy_source_head(cx, source, HEAD_BYTES, &size)))
            return NULL;
    }
    for (*start = 0; strncmp(head + *start, UTF8_MARK, strlen(UTF8_MARK)) == 0;)
        *start += strlen(UTF8_MARK);
    return source;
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

typedef struct {
    char upper_half[128][LONGEST_POINT]; /* each byte of Windows-1252 in UTF-8, with a NUL */
    bool keeps_utf8;
    size_t offset;
    size_t valid, strays; /* characters beyond ASCII that are UTF-8, and bytes that are not */
    size_t first_stray;
} fallback;

static bool step_fallback(void *data, dy_text *in, bool last, char **out) {
    fallback *state = data;
    size_t at = 0, end = last ? in->size : in->size - dy_min_size(in->size, LONGEST_POINT);
    char *to = *out;
    while (at < end) {
        size_t start = at;
        uint8_t byte = (uint8_t)in->data[at];
        if (byte < 0x80) {
            *to++ = in->data[at++];
        } else if (state->keeps_utf8 && dy_utf8_next(*in, &at) != DY_BAD_UTF8) {
            state->valid++;
            to = mempcpy(to, in->data + start, at - start);
        } else {
            if (state->strays++ == 0)
                state->first_stray = state->offset + start;
            to = stpcpy(to, state->upper_half[byte - 0x80]);
            at = start + 1;
        }
    }
    *out = to;
    *in = (dy_text){in->data + at, in->size - at};
    state->offset += at;
    return true;
}

/* The five bytes that Windows-1252 leaves out become U+FFFD. */
static bool fill_upper_half(dy_context *cx, fallback *state) {
    iconv_t handle;
    if (!dy_open_iconv(cx, "WINDOWS-1252", &handle))
        return false;
    for (size_t i = 0; i < DY_COUNT(state->upper_half); i++) {
        char byte = (char)(0x80 + i), *in = &byte, *out = state->upper_half[i];
        size_t size = 1, room = LONGEST_POINT - 1;
        if (iconv(handle, &in, &size, &out, &room) == (size_t)-1)
            dy_utf8_encode(0xFFFD, state->upper_half[i]);
    }
    iconv_close(handle);
    return true;
}

const dy_source *dy_decode_fallback(dy_context *cx, const dy_source *source,
                                    const dy_read_options *options, size_t *start) {
    fallback state = {.keeps_utf8 = true, .offset = *start};
    size_t end = decoded_extent(source, options), stuck;
    if (!fill_upper_half(cx, &state) ||
        !convert(cx, source, *start, end, step_fallback, &state, NULL, &stuck))
        return NULL;
    size_t line = dy_line_of_offset(cx, source, state.first_stray), strays = state.strays;
    if (options->encoding)
        return dy_fail_null(cx, "line %zu is not UTF-8; --encoding names another encoding", line);
    state.keeps_utf8 = state.valid >= strays;
    dy_source *spool = dy_spool_new(cx, source);
    if (!spool || !convert(cx, source, *start, end, step_fallback, &state, spool, &stuck))
        return NULL;
    *start = 0;
    spool->encoding = state.keeps_utf8 ? NULL : "WINDOWS-1252";
    if (!state.keeps_utf8)
        dy_warn(cx,
                "line %zu is not UTF-8, so the file is read as Windows-1252; --encoding names "
                "another encoding",
                line);
    else if (strays > 0)
        dy_warn(cx, "line %zu: in a file of UTF-8, %zu stray %s read as Windows-1252", line, strays,
                strays == 1 ? "byte is" : "bytes are");
    return spool;
}
