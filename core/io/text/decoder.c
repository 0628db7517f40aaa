#include "core/io/text/decoder.h"

#include "core/io/words.h"

#include <errno.h>
#include <strings.h>

enum { MOST_GROWTH = 4 }; /* bytes of UTF-8 for one byte of any encoding */

struct dy_decoder {
    const char *encoding; /* NULL for UTF-8 */
    iconv_t converter;    /* NULL until needed */
    dy_buffer *out;
    dy_string_widths widths;
    size_t guessed, replaced; /* strings; bytes */
};

static void destroy_decoder(void *object) {
    dy_decoder *decoder = object;
    if (decoder->converter)
        iconv_close(decoder->converter);
    dy_release(decoder->encoding);
    dy_release(decoder->out);
}

bool dy_names_utf8(const char *encoding) {
    return strcasecmp(encoding, "UTF-8") == 0 || strcasecmp(encoding, "UTF8") == 0;
}

bool dy_open_iconv(dy_context *cx, const char *encoding, iconv_t *converter) {
    iconv_t opened = iconv_open("UTF-8", encoding);
    if ((intptr_t)opened == -1)
        return dy_fail(cx, "the encoding \"%s\" is not known; `iconv -l` lists those that are",
                       encoding);
    *converter = opened;
    return true;
}

dy_decoder *dy_decoder_new(dy_context *cx, const char *encoding, dy_string_widths widths) {
    dy_decoder *decoder = dy_object(cx, sizeof *decoder, destroy_decoder);
    if (!decoder)
        return NULL;
    decoder->widths = widths;
    decoder->out = dy_retain(dy_buffer_new(cx));
    if (!decoder->out)
        return NULL;
    if (!encoding || dy_names_utf8(encoding))
        return decoder;
    decoder->encoding = dy_retain(dy_copy_text(cx, encoding, strlen(encoding)));
    return decoder->encoding && dy_open_iconv(cx, encoding, &decoder->converter) ? decoder : NULL;
}

/* NULL when the name says nothing: files that claim to be ASCII seldom are. */
static const char *meant_by(const char *declared) {
    static const struct {
        const char *meant, *names;
    } encodings[] = {
        {NULL, "ASCII US-ASCII ANSI_X3.4-1968"},
        {"WINDOWS-1252", "ISO-8859-1 ISO_8859-1:1987 LATIN1"},
        {"WINDOWS-1254", "ISO-8859-9"},
        {"CP874", "ISO-8859-11 TIS-620 WINDOWS-874"},
        {"CP932", "SHIFT-JIS SHIFT_JIS SJIS WINDOWS-932 CP942"},
        {"EUC-JP-MS", "EUC-JP DEC-KANJI"},
        {"GBK", "ISO-IR-58 GB2312 EUC-CN WINDOWS-936 CP1381"},
        {"CP949", "ISO-IR-149 EUC-KR KS_C_5601-1987 WINDOWS-949"},
        {"CP950", "BIG-5 WINDOWS-950"},
        {"MACINTOSH", "MACROMAN"},
        {"MAC-CENTRALEUROPE", "MACCENTRALEUROPE"},
        {"MAC-CYRILLIC", "MACCYRILLIC"},
        {"MAC-UK", "MACUKRAINE"},
        {"MAC-IS", "MACICELAND"},
    };
    for (size_t i = 0; i < DY_COUNT(encodings); i++)
        if (dy_is_among(dy_text_of(declared), encodings[i].names))
            return encodings[i].meant;
    return *declared ? declared : NULL;
}

dy_decoder *dy_decoder_for_declared(dy_context *cx, const char *declared) {
    dy_decoder *decoder = dy_decoder_new(cx, meant_by(declared), DY_FIXED_WIDTHS);
    if (decoder || cx->error.status != DY_INVALID)
        return decoder;
    dy_clear_error(cx);
    dy_warn(cx,
            "its encoding, %s, is not known, so letters beyond ASCII may be wrong; --encoding "
            "names another",
            declared);
    return dy_decoder_new(cx, NULL, DY_FIXED_WIDTHS);
}

/* The ISO 2022 encodings leave ASCII by an escape or a shift, and stay within seven bits. */
static bool is_plain_ascii(dy_text text) {
    for (size_t i = 0; i < text.size; i++)
        if ((unsigned char)text.data[i] >= 0x80 || text.data[i] == '\x1B' || text.data[i] == '\x0E')
            return false;
    return true;
}

static size_t ascii_prefix(dy_text text) {
    size_t size = 0;
    while (size < text.size && (unsigned char)text.data[size] < 0x80)
        size++;
    return size;
}

static bool append_converted(dy_context *cx, dy_decoder *decoder, dy_text text) {
    size_t room = MOST_GROWTH * text.size, left = text.size;
    if (!dy_buffer_reserve(cx, decoder->out, room))
        return false;
    char *in = (char *)text.data, *out = decoder->out->data + decoder->out->size;
    while (iconv(decoder->converter, &in, &left, &out, &room) == (size_t)-1 && errno != E2BIG &&
           room >= MOST_GROWTH) {
        if (errno == EINVAL && decoder->widths == DY_FIXED_WIDTHS)
            break; /* The field ends inside a character. */
        size_t size = dy_utf8_encode(0xFFFD, out);
        out += size;
        room -= size;
        in++;
        left--;
        decoder->replaced++;
    }
    /* Some converters hold a letter back in case an accent follows. */
    iconv(decoder->converter, NULL, NULL, &out, &room);
    decoder->out->size = (size_t)(out - decoder->out->data);
    return true;
}

static bool is_mostly_utf8(dy_text text) {
    size_t valid = 0, stray = 0;
    for (size_t at = 0; at < text.size;) {
        int32_t point = dy_utf8_next(text, &at);
        valid += point >= 0x80;
        stray += point == DY_BAD_UTF8;
    }
    return valid >= stray;
}

/* As in delimited text, UTF-8 with a few stray bytes keeps its other letters. */
static bool convert(dy_context *cx, dy_decoder *decoder, dy_text *text) {
    bool keeps_utf8 = !decoder->encoding && is_mostly_utf8(*text);
    decoder->out->size = 0;
    for (dy_text rest = *text; rest.size > 0;) {
        size_t kept = keeps_utf8 ? dy_utf8_valid(rest) : 0;
        dy_text other = {rest.data + kept, rest.size - kept};
        if (keeps_utf8) /* only the stray byte */
            other.size = dy_min_size(other.size, 1);
        if (!dy_buffer_append(cx, decoder->out, rest.data, kept) ||
            !append_converted(cx, decoder, other))
            return false;
        rest = (dy_text){other.data + other.size, rest.size - kept - other.size};
    }
    *text = (dy_text){decoder->out->data, decoder->out->size};
    return true;
}

/* Only after other UTF-8: a lone last byte is more likely a letter of a code page. */
static bool ends_in_cut_character(dy_text text, size_t valid) {
    unsigned char lead = (unsigned char)text.data[valid];
    size_t needed = 2 + (size_t)(lead >= 0xE0) + (size_t)(lead >= 0xF0);
    for (size_t i = valid + 1; i < text.size; i++)
        if (((unsigned char)text.data[i] & 0xC0) != 0x80)
            return false;
    return lead >= 0xC2 && text.size - valid < needed && ascii_prefix(text) < valid;
}

bool dy_decode_string(dy_context *cx, dy_decoder *decoder, dy_text *text) {
    if (decoder->encoding)
        return is_plain_ascii(*text) || convert(cx, decoder, text);
    size_t valid = dy_utf8_valid(*text);
    if (valid == text->size ||
        (decoder->widths == DY_FIXED_WIDTHS && ends_in_cut_character(*text, valid))) {
        text->size = valid;
        return true;
    }
    decoder->guessed++;
    return (decoder->converter || dy_open_iconv(cx, "WINDOWS-1252", &decoder->converter)) &&
           convert(cx, decoder, text);
}

const char *dy_decode_copy(dy_context *cx, dy_decoder *decoder, dy_text text) {
    return dy_decode_string(cx, decoder, &text) ? dy_copy_text(cx, text.data, text.size) : NULL;
}

void dy_decoder_report(dy_context *cx, const dy_decoder *decoder) {
    if (decoder->guessed > 0)
        dy_warn(cx, "text that is not UTF-8 was read as Windows-1252; --encoding names another");
    if (decoder->replaced > 0)
        dy_warn(cx, "%zu byte%s that %s lacks became U+FFFD; --encoding names another encoding",
                decoder->replaced, decoder->replaced == 1 ? "" : "s",
                decoder->encoding ? decoder->encoding : "Windows-1252");
}
