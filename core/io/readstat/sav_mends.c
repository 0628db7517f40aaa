/* A file is a header, the records of its dictionary, and rows of 8-byte slots. Compressed, the
 * slots come in groups: 8 codes of one byte, then the slots for which a code was too little. */
#include "core/base/number.h"
#include "core/io/readstat/mends.h"
#include "core/table/pool.h"

#include <stdio.h>

enum { LAYOUT_AT = 64, COMPRESSION_AT = 72, ROW_COUNT_AT = 80, DATE_AT = 92, HEADER_BYTES = 176 };
enum { SLOT_BYTES = 8, NAME_BYTES = 8, WIDEST_SEGMENT = 255, SEGMENT_SHARE = 252 };
enum { PLAIN = 0, BY_CODES = 1 };
enum { VARIABLE = 2, LABELS = 3, LABELLED = 4, DOCUMENT = 6, EXTENSION = 7, DICTIONARY_END = 999 };
enum { MACHINE = 3, LONG_WIDTHS = 14, LONG_ROW_COUNT = 16, ENCODING = 20 }; /* extensions */
enum { CODE_PAGE_AT = 28, LAST_VAGUE_CODE_PAGE = 3 };
enum { PADDING_CODE = 0, END_CODE = 252, SLOT_FOLLOWS_CODE = 253 };

typedef struct {
    size_t start, size;
} stretch;

typedef struct {
    dy_cursor in;
    size_t row_slots;
    dy_buffer *string_names; /* the offset of the name of each string variable or segment */
    int64_t declared_rows;   /* by the extension, or -1 */
    size_t code_page;
    stretch long_widths, encoding;
} walk;

static size_t take_count(walk *w) {
    return (size_t)dy_take_unsigned(&w->in, 4);
}

static int32_t header_field(walk *w, size_t offset) {
    return (int32_t)dy_unsigned_at(&w->in, offset, 4);
}

static size_t round_up(size_t size, size_t unit) {
    return (size + unit - 1) / unit * unit;
}

static void pass_variable(walk *w) {
    w->row_slots++; /* a long string has a record for each of its slots */
    int32_t width = (int32_t)take_count(w);
    bool has_label = take_count(w) != 0;
    int64_t missing_codes = (int32_t)take_count(w); /* negative with a range */
    w->in.at += 16;                                 /* two formats and the name */
    if (width > 0)
        dy_add_position(w->in.cx, &w->string_names, w->in.at - NAME_BYTES);
    size_t label_bytes = has_label ? round_up(take_count(w), 4) : 0;
    w->in.at +=
        label_bytes + SLOT_BYTES * (size_t)(missing_codes < 0 ? -missing_codes : missing_codes);
}

static void pass_labels(walk *w) {
    for (size_t left = take_count(w); left > 0 && w->in.at < w->in.window.source->size; left--) {
        w->in.at += SLOT_BYTES;
        size_t label_bytes = (size_t)dy_take_unsigned(&w->in, 1);
        w->in.at += round_up(1 + label_bytes, SLOT_BYTES) - 1;
    }
}

static void pass_items(walk *w, size_t item_bytes) {
    size_t bytes = take_count(w) * item_bytes;
    w->in.at += dy_min_size(bytes, w->in.window.source->size);
}

static void pass_extension(walk *w) {
    size_t kind = take_count(w), item_bytes = take_count(w);
    size_t start = w->in.at + 4;
    pass_items(w, item_bytes);
    stretch items = {start, w->in.at - start};
    if (kind == LONG_ROW_COUNT && items.size == 2 * sizeof(int64_t))
        w->declared_rows =
            (int64_t)dy_unsigned_at(&w->in, start + sizeof(int64_t), sizeof(int64_t));
    else if (kind == MACHINE && items.size == CODE_PAGE_AT + 4)
        w->code_page = (size_t)dy_unsigned_at(&w->in, start + CODE_PAGE_AT, 4);
    else if (kind == LONG_WIDTHS)
        w->long_widths = items;
    else if (kind == ENCODING)
        w->encoding = items;
}

/* False if it is cut or damaged, which ReadStat will say. */
static bool pass_dictionary(walk *w) {
    for (w->in.at = HEADER_BYTES; !dy_failed(w->in.cx);) {
        switch (take_count(w)) {
        case VARIABLE:
            pass_variable(w);
            break;
        case LABELS:
            pass_labels(w);
            break;
        case LABELLED:
            pass_items(w, 4);
            break;
        case DOCUMENT:
            pass_items(w, 80);
            break;
        case EXTENSION:
            pass_extension(w);
            break;
        case DICTIONARY_END:
            w->in.at += 4;
            return w->row_slots > 0 && w->in.at <= w->in.window.source->size;
        default:
            return false;
        }
    }
    return false;
}

/* Leaves w->in.at past the end of the file if a group is cut. */
static size_t count_coded_slots(walk *w, size_t enough) {
    size_t slots = 0;
    while (w->in.at < w->in.window.source->size && slots < enough) {
        dy_text codes = dy_window_at(w->in.cx, &w->in.window, w->in.at, SLOT_BYTES);
        w->in.at += SLOT_BYTES;
        if (codes.size < SLOT_BYTES)
            break;
        for (size_t i = 0; i < SLOT_BYTES; i++) {
            unsigned char code = (unsigned char)codes.data[i];
            if (code == END_CODE)
                return slots;
            slots += code != PADDING_CODE;
            w->in.at += code == SLOT_FOLLOWS_CODE ? SLOT_BYTES : 0;
        }
    }
    return slots;
}

/* Without a declared number of rows, ReadStat takes any cut for the end. */
static bool count_rows(walk *w, size_t limit, size_t *rows) {
    size_t start = w->in.at, size = w->in.window.source->size;
    int32_t compression = header_field(w, COMPRESSION_AT);
    /* A .zsav ends in a list of its blocks, which ReadStat checks. */
    if ((compression != PLAIN && compression != BY_CODES) || header_field(w, ROW_COUNT_AT) >= 0)
        return true;
    size_t enough = limit > 0 ? limit * w->row_slots : SIZE_MAX;
    size_t slots = (size - start) / SLOT_BYTES;
    bool whole_slots = (size - start) % SLOT_BYTES == 0;
    if (compression == BY_CODES) {
        w->in.at = start;
        slots = count_coded_slots(w, enough);
        whole_slots = w->in.at <= size;
    }
    *rows = slots / w->row_slots;
    if (slots < enough && (!whole_slots || slots % w->row_slots != 0))
        return dy_fail(w->in.cx, "it is cut short, in the middle of a row");
    if (w->declared_rows > 0)
        *rows = dy_max_size(*rows, (size_t)w->declared_rows);
    return true;
}

/* The extension holds NAME=WIDTH for each long string, with a NUL and a tab after each. */
static bool list_long_strings(walk *w, dy_pool *names, dy_buffer **widths) {
    dy_text rest = dy_bytes_at(&w->in, w->long_widths.start, w->long_widths.size);
    for (const char *sign; (sign = memchr(rest.data, '=', rest.size));) {
        const char *end = rest.data + rest.size, *next = sign + 1;
        while (next < end && dy_is_digit(*next))
            next++;
        int64_t width = 0;
        dy_parse_integer((dy_text){sign + 1, (size_t)(next - sign - 1)}, &width);
        int32_t code =
            dy_pool_add(w->in.cx, names, (dy_text){rest.data, (size_t)(sign - rest.data)});
        if (code < 0 || ((size_t)code == dy_position_count(*widths) &&
                         !dy_add_position(w->in.cx, widths, (size_t)width)))
            return false;
        while (next < end && (*next == '\0' || *next == '\t'))
            next++;
        rest = (dy_text){next, (size_t)(end - next)};
    }
    return true;
}

/* A string past 255 bytes is stored as several variables, its segments. Where a later segment has
 * the name of a real variable, ReadStat confuses the two, so those get names that nothing has. */
static bool rename_segments(walk *w, dy_mends *mends) {
    dy_pool *names = dy_pool_new(w->in.cx);
    dy_buffer *widths = NULL;
    if (!names || !list_long_strings(w, names, &widths))
        return false;
    size_t segments_left = 0;
    for (size_t i = 0; widths && i < dy_position_count(w->string_names); i++) {
        size_t name_at = dy_position_at(w->string_names, i);
        if (segments_left > 0) {
            char name[DY_NUMBER_SIZE];
            snprintf(name, sizeof name, "~%07zX", i);
            if (!dy_add_patch(w->in.cx, mends, name_at, name, NAME_BYTES))
                return false;
            segments_left--;
            continue;
        }
        int32_t code = dy_pool_find(names, dy_text_trim(dy_bytes_at(&w->in, name_at, NAME_BYTES)));
        size_t width = code < 0 ? 0 : dy_position_at(widths, (size_t)code);
        segments_left = width > WIDEST_SEGMENT ? (width - 1) / SEGMENT_SHARE : 0;
    }
    return true;
}

bool dy_mend_sav(dy_context *cx, const dy_source *source, size_t row_limit, dy_mends *mends) {
    /* ReadStat refuses a file whose date of creation is not in English. Nothing here uses it. */
    static const char date[] = "01 Jan 8000:00:00";
    walk w = {.in = {.cx = cx}, .declared_rows = -1};
    if (!dy_window_open(cx, &w.in.window, source) ||
        !dy_add_patch(cx, mends, DATE_AT, date, strlen(date)))
        return false;
    w.in.big_endian = (header_field(&w, LAYOUT_AT) & 0xFF) == 0; /* it is 2 or 3 */
    if (!pass_dictionary(&w))
        return !dy_failed(cx);
    if (!count_rows(&w, row_limit, &mends->least_rows) || !rename_segments(&w, mends))
        return false;
    /* Old SPSS wrote 2 or 3, for ASCII, whatever the text was. Newer files may name it as well. */
    if (w.code_page <= LAST_VAGUE_CODE_PAGE) {
        dy_text name = dy_bytes_at(&w.in, w.encoding.start, w.encoding.size);
        mends->encoding = dy_copy_text(cx, name.data, dy_utf8_valid(name));
    }
    return !dy_failed(cx);
}
