#include "core/io/xls/records.h"

#include "core/io/text/utf16.h"
#include "core/io/xls/compound.h"

enum { HEAD_BYTES = 4, CONTINUE = 0x3C, LONGEST_CHARACTER = 4, REPLACEMENT = 0xFFFD };
/* The flags of a Unicode string. */
enum { WIDE = 1, HAS_PHONETICS = 4, HAS_RUNS = 8, RUN_BYTES = 4 };

static uint32_t next_type(const dy_records *r) {
    return r->end + HEAD_BYTES <= r->stream.size ? dy_little_endian(r->stream.data + r->end, 2) : 0;
}

static bool enter_part(dy_records *r) {
    size_t start = r->end + HEAD_BYTES;
    size_t end = start <= r->stream.size ? start + dy_little_endian(r->stream.data + start - 2, 2)
                                         : SIZE_MAX;
    if (end > r->stream.size)
        return dy_fail(r->cx, "it is damaged or cut short: a sheet has no end");
    r->at = start;
    r->end = end;
    return true;
}

bool dy_next_record(dy_records *r) {
    enum { BYTES_BETWEEN_CHECKS = 1 << 16 };
    size_t stretch = r->at / BYTES_BETWEEN_CHECKS;
    r->type = next_type(r);
    if (dy_failed(r->cx) || !enter_part(r))
        return false;
    if (r->end / BYTES_BETWEEN_CHECKS == stretch)
        return true;
    dy_progress(r->cx, r->at, r->stream.size);
    return dy_proceed(r->cx);
}

bool dy_record_goes_on(dy_records *r) {
    while (r->at == r->end && next_type(r) == CONTINUE && enter_part(r))
        continue;
    return r->at < r->end && !dy_failed(r->cx);
}

static uint32_t take_byte(dy_records *r) {
    if (r->at < r->end || dy_record_goes_on(r))
        return (unsigned char)r->stream.data[r->at++];
    dy_set_error(r->cx, DY_INVALID, "it is damaged: a record of type %#x is too short", r->type);
    return 0;
}

uint32_t dy_record_number(dy_records *r, size_t size) {
    uint32_t number = 0;
    for (size_t i = 0; i < size; i++)
        number |= take_byte(r) << 8 * i;
    return number;
}

double dy_record_double(dy_records *r) {
    uint64_t bits = dy_record_number(r, 4);
    bits |= (uint64_t)dy_record_number(r, 4) << 32;
    double number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

/* Where a string goes on in another part, its characters may change their width. */
static size_t take_units(dy_records *r, size_t count, uint32_t flags, char *out) {
    size_t size = 0;
    int32_t last = 0;
    for (size_t i = 0; i < count && !dy_failed(r->cx); i++) {
        if (r->at == r->end)
            flags = take_byte(r);
        int32_t unit = (int32_t)dy_record_number(r, flags & WIDE ? 2 : 1), point = unit;
        if (dy_is_high_surrogate(last) && dy_is_low_surrogate(unit)) {
            size -= strlen("\uFFFD"); /* which stood for the first half */
            point = dy_join_surrogates(last, unit);
        }
        size += dy_utf8_encode(dy_is_no_character(point) ? REPLACEMENT : point, out + size);
        last = unit;
    }
    return size;
}

static size_t take_unicode(dy_records *r, size_t count, char *out) {
    /* Some writers end the record after the length of an empty string. */
    uint32_t flags = count > 0 || dy_record_goes_on(r) ? take_byte(r) : 0;
    size_t extra = flags & HAS_RUNS ? RUN_BYTES * dy_record_number(r, 2) : 0;
    extra += flags & HAS_PHONETICS ? dy_record_number(r, 4) : 0;
    size_t size = take_units(r, count, flags, out);
    for (size_t i = 0; i < extra && !dy_failed(r->cx); i++)
        take_byte(r);
    return size;
}

dy_text dy_record_string(dy_records *r, size_t length_size) {
    size_t count = dy_record_number(r, length_size);
    r->text->size = 0;
    char *out = dy_buffer_extend(r->cx, r->text, LONGEST_CHARACTER * count + 1);
    if (!out)
        return dy_text_of("");
    dy_text text = {out, r->decoder ? count : take_unicode(r, count, out)};
    for (size_t i = 0; r->decoder && i < count && !dy_failed(r->cx); i++)
        out[i] = (char)take_byte(r);
    if (r->decoder && !dy_failed(r->cx)) {
        text.size = strnlen(out, count);
        dy_decode_string(r->cx, r->decoder, &text);
        /* No encoding takes more room as UTF-8 than was set aside. */
        memmove(out, text.data, text.size);
    }
    out[text.size] = '\0';
    return dy_failed(r->cx) ? dy_text_of("") : (dy_text){out, text.size};
}
