/* A file is a header, the records of its dictionary, and rows of 8-byte slots. Compressed, the
 * slots come in groups: 8 codes of one byte, then the slots for which a code was too little. */
#include "core/io/readstat/sav_rows.h"

#include "core/io/stream/window.h"

enum { LAYOUT_AT = 64, COMPRESSION_AT = 72, ROW_COUNT_AT = 80, HEADER_BYTES = 176, SLOT_BYTES = 8 };
enum { PLAIN = 0, BY_CODES = 1 };
enum { VARIABLE = 2, LABELS = 3, LABELLED = 4, DOCUMENT = 6, EXTENSION = 7, DICTIONARY_END = 999 };
enum { LONG_ROW_COUNT = 16 }; /* a kind of extension */
enum { PADDING_CODE = 0, END_CODE = 252, SLOT_FOLLOWS_CODE = 253 };

typedef struct {
    dy_context *cx;
    dy_window window;
    size_t at;
    bool big_endian;
    size_t row_slots;
    int64_t declared_rows; /* by the extension, or -1 */
} walk;

/* 0 past the end of the file. */
static uint64_t take_unsigned(walk *w, size_t size) {
    dy_text bytes = dy_window_at(w->cx, &w->window, w->at, size);
    w->at += size;
    uint64_t number = 0;
    for (size_t i = 0; i < size && size <= bytes.size; i++)
        number = number << 8 | (unsigned char)bytes.data[w->big_endian ? i : size - 1 - i];
    return number;
}

static size_t take_count(walk *w) {
    return (size_t)take_unsigned(w, 4);
}

static int32_t header_field(walk *w, size_t offset) {
    w->at = offset;
    return (int32_t)take_count(w);
}

static size_t round_up(size_t size, size_t unit) {
    return (size + unit - 1) / unit * unit;
}

static void pass_variable(walk *w) {
    w->row_slots++; /* a long string has a record for each of its slots */
    w->at += 4;     /* its type */
    bool has_label = take_count(w) != 0;
    int64_t missing_codes = (int32_t)take_count(w); /* negative with a range */
    w->at += 16;                                    /* two formats and the name */
    size_t label_bytes = has_label ? round_up(take_count(w), 4) : 0;
    w->at +=
        label_bytes + SLOT_BYTES * (size_t)(missing_codes < 0 ? -missing_codes : missing_codes);
}

static void pass_labels(walk *w) {
    for (size_t left = take_count(w); left > 0 && w->at < w->window.source->size; left--) {
        w->at += SLOT_BYTES;
        size_t label_bytes = (size_t)take_unsigned(w, 1);
        w->at += round_up(1 + label_bytes, SLOT_BYTES) - 1;
    }
}

static void pass_items(walk *w, size_t item_bytes) {
    size_t bytes = take_count(w) * item_bytes;
    w->at += dy_min_size(bytes, w->window.source->size);
}

static void pass_extension(walk *w) {
    size_t kind = take_count(w), item_bytes = take_count(w);
    size_t items = w->at + 4;
    pass_items(w, item_bytes);
    if (kind == LONG_ROW_COUNT && w->at == items + 2 * sizeof(int64_t)) {
        w->at -= sizeof(int64_t);
        w->declared_rows = (int64_t)take_unsigned(w, sizeof(int64_t));
    }
}

/* False if it is cut or damaged, which ReadStat will say. */
static bool pass_dictionary(walk *w) {
    for (w->at = HEADER_BYTES; !dy_failed(w->cx);) {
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
            w->at += 4;
            return w->row_slots > 0 && w->at <= w->window.source->size;
        default:
            return false;
        }
    }
    return false;
}

/* Leaves w->at past the end of the file if a group is cut. */
static size_t count_coded_slots(walk *w, size_t enough) {
    size_t slots = 0;
    while (w->at < w->window.source->size && slots < enough) {
        dy_text codes = dy_window_at(w->cx, &w->window, w->at, SLOT_BYTES);
        w->at += SLOT_BYTES;
        if (codes.size < SLOT_BYTES)
            break;
        for (size_t i = 0; i < SLOT_BYTES; i++) {
            unsigned char code = (unsigned char)codes.data[i];
            if (code == END_CODE)
                return slots;
            slots += code != PADDING_CODE;
            w->at += code == SLOT_FOLLOWS_CODE ? SLOT_BYTES : 0;
        }
    }
    return slots;
}

bool dy_count_sav_rows(dy_context *cx, const dy_source *source, size_t limit, size_t *rows) {
    *rows = 0;
    walk w = {.cx = cx, .declared_rows = -1};
    if (!dy_window_open(cx, &w.window, source))
        return false;
    w.big_endian = (header_field(&w, LAYOUT_AT) & 0xFF) == 0; /* it is 2 or 3 */
    int32_t compression = header_field(&w, COMPRESSION_AT);
    /* A .zsav ends in a list of its blocks, which ReadStat checks. */
    bool walkable = compression == PLAIN || compression == BY_CODES;
    if (!walkable || header_field(&w, ROW_COUNT_AT) >= 0 || !pass_dictionary(&w))
        return !dy_failed(cx);
    size_t enough = limit > 0 ? limit * w.row_slots : SIZE_MAX;
    size_t slots = (source->size - w.at) / SLOT_BYTES;
    bool whole_slots = (source->size - w.at) % SLOT_BYTES == 0;
    if (compression == BY_CODES) {
        slots = count_coded_slots(&w, enough);
        whole_slots = w.at <= source->size;
    }
    *rows = slots / w.row_slots;
    if (slots < enough && (!whole_slots || slots % w.row_slots != 0))
        return dy_fail(cx, "it is cut short, in the middle of a row");
    if (w.declared_rows > 0)
        *rows = dy_max_size(*rows, (size_t)w.declared_rows);
    return !dy_failed(cx);
}
