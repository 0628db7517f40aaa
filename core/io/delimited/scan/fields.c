#include "core/io/delimited/scan/fields.h"

#include "core/base/system.h"
#include "core/base/word.h"

#ifdef DY_X86_VECTORS
#include <immintrin.h>
#endif

enum { STRETCH = 4 * 1024 }; /* bytes scanned between two checks for room */

static void destroy_scan(void *object) {
    dy_scan *scan = object;
    dy_release(scan->bytes);
    dy_release(scan->ends);
    dy_release(scan->records);
}

dy_scan *dy_scan_new(dy_context *cx, char separator) {
    dy_scan *scan = dy_object(cx, sizeof *scan, destroy_scan);
    if (!scan)
        return NULL;
    scan->separator = separator;
    scan->bytes = dy_retain(dy_buffer_new(cx));
    scan->ends = dy_retain(dy_buffer_new(cx));
    scan->records = dy_retain(dy_buffer_new(cx));
    return scan->bytes && scan->ends && scan->records ? scan : NULL;
}

char *dy_scan_room(dy_context *cx, dy_scan *scan, size_t size) {
    scan->bytes->size = 0;
    return dy_buffer_reserve(cx, scan->bytes, size + 2 + DY_SCAN_PADDING) ? scan->bytes->data + 1
                                                                          : NULL;
}

void dy_scan_seal(dy_scan *scan, size_t size, bool final) {
    char *bytes = scan->bytes->data;
    bytes[0] = '\n';
    if (final && !dy_is_line_end(bytes[size]))
        bytes[++size] = '\n';
    else if (!final && bytes[size] == '\r') /* perhaps half of a line end */
        bytes[size] = ' ';
    scan->size = size + 1;
    scan->final = final;
    memset(bytes + scan->size, '_', DY_SCAN_PADDING);
}

/* A bit for each of 64 bytes. */
typedef struct {
    uint64_t separators, quotes, feeds, returns, spaces;
    bool unusual;
} byte_classes;

typedef byte_classes classifier(const char *bytes, char separator);

static inline uint64_t matches_in_word(uint64_t word, char byte) {
    return (dy_zero_bytes(word ^ DY_EACH_BYTE(byte)) >> 7) * 0x0102040810204080 >> 56;
}

static inline byte_classes classify_portably(const char *bytes, char separator) {
    byte_classes found = {0};
    for (int at = 0; at < 64; at += 8) {
        uint64_t word = dy_load_word(bytes + at);
        found.separators |= matches_in_word(word, separator) << at;
        found.quotes |= matches_in_word(word, '"') << at;
        found.feeds |= matches_in_word(word, '\n') << at;
        found.returns |= matches_in_word(word, '\r') << at;
        found.spaces |= (matches_in_word(word, ' ') | matches_in_word(word, '\t')) << at;
        found.unusual |= ((word & DY_EACH_BYTE(0x80)) | dy_zero_bytes(word)) != 0;
    }
    return found;
}

/* The scanner's place, and what one block hands on to the next. */
typedef struct {
    size_t at, stop;
    uint32_t first;       /* field of the record under way */
    uint64_t inside;      /* all ones within quotes */
    uint64_t after_bound; /* 1 where a quote may open */
    bool irregular;
} scanner;

/* Each bit becomes the parity of those up to it. */
static inline uint64_t running_parity(uint64_t bits) {
    for (int shift = 1; shift < 64; shift *= 2)
        bits ^= bits << shift;
    return bits;
}

/* The bytes that are outside quotes, up to the first quote that does not enclose a whole field. */
static inline uint64_t follow_quotes(dy_scan *scan, scanner *state, const byte_classes *found,
                                     char next) {
    uint64_t bounds = found->separators | found->quotes | found->feeds | found->returns;
    uint64_t bound_next = next == scan->separator || next == '"' || dy_is_line_end(next);
    uint64_t inside = running_parity(found->quotes) ^ state->inside;
    uint64_t opening = found->quotes & inside, closing = found->quotes & ~inside;
    uint64_t misplaced = (opening & ~(bounds << 1 | state->after_bound)) |
                         (closing & ~(bounds >> 1 | bound_next << 63));
    uint64_t regular = ~misplaced & (misplaced - 1);
    state->inside = -(inside >> 63);
    state->irregular = misplaced != 0;
    scan->dressed = true;
    scan->doubled |= (closing & (found->quotes >> 1 | (uint64_t)(next == '"') << 63)) != 0;
    scan->multiline |= ((found->feeds | found->returns) & inside & regular) != 0;
    return ~inside & regular;
}

/* Whether a space stands at the edge of a field. Those between words cost the parsers nothing. */
static inline bool pads_a_field(const byte_classes *found, uint64_t after_bound, char next,
                                char separator) {
    uint64_t bounds = found->separators | found->feeds | found->returns;
    uint64_t bound_next = (next == separator) | ((uint8_t)next <= '\r');
    return (found->spaces & ~found->separators &
            (bounds << 1 | after_bound | bounds >> 1 | bound_next << 63)) != 0;
}

/* Writes in eights, whatever the count, to keep branches predictable. */
static inline void list_bits(uint64_t bits, uint32_t base, uint32_t *out) {
    do {
        for (int i = 0; i < 8; i++, bits &= bits - 1)
            out[i] = base + (uint32_t)__builtin_ctzll(bits | UINT64_C(1) << 63);
        out += 8;
    } while (bits);
}

typedef void lister(uint64_t bits, uint32_t base, uint32_t *out);

static inline __attribute__((always_inline)) void scan_stretch(dy_scan *shared, scanner *place,
                                                               classifier *classify, lister *list) {
    dy_scan scan = *shared;
    scanner state = *place;
    const char *bytes = scan.bytes->data;
    uint32_t *ends = dy_field_ends(&scan), count = (uint32_t)(scan.ends->size / sizeof *ends);
    dy_record *record = dy_records(&scan) + dy_record_count(&scan);
    size_t limit = dy_min_size(scan.size, state.at + STRETCH);
    for (; state.at < limit && scan.end < state.stop && !state.irregular; state.at += 64) {
        byte_classes found = classify(bytes + state.at, scan.separator);
        char next = bytes[state.at + 64];
        uint64_t before_feed = found.feeds >> 1 | (uint64_t)(next == '\n') << 63;
        uint64_t lines = found.feeds | (found.returns & ~before_feed);
        uint64_t fields = found.separators | lines;
        if (found.quotes | state.inside)
            fields &= follow_quotes(&scan, &state, &found, next);
        scan.dressed |= pads_a_field(&found, state.after_bound, next, scan.separator);
        state.after_bound = (fields | found.quotes) >> 63;
        scan.returns |= found.returns != 0;
        scan.unusual |= found.unusual;

        list(fields, (uint32_t)state.at, ends + count);
        for (lines &= fields; lines && scan.end < state.stop; lines &= lines - 1) {
            uint32_t after = count + (uint32_t)__builtin_popcountll(fields & (lines ^ (lines - 1)));
            *record++ = (dy_record){(uint32_t)scan.end, state.first, after - state.first};
            state.first = after;
            scan.end = state.at + (size_t)__builtin_ctzll(lines) + 1;
        }
        count += (uint32_t)__builtin_popcountll(fields);
    }
    scan.ends->size = count * sizeof *ends;
    scan.records->size = (size_t)((char *)record - scan.records->data);
    *shared = scan;
    *place = state;
}

#ifdef DY_X86_VECTORS
DY_AVX2 static inline uint64_t matches_in_vectors(__m256i low, __m256i high, char byte) {
    __m256i wanted = _mm256_set1_epi8(byte);
    return (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(low, wanted)) |
           (uint64_t)(uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(high, wanted)) << 32;
}

DY_AVX2 static inline byte_classes classify_avx2(const char *bytes, char separator) {
    __m256i low = _mm256_loadu_si256((const void *)bytes);
    __m256i high = _mm256_loadu_si256((const void *)(bytes + 32));
    uint64_t separators = matches_in_vectors(low, high, separator);
    uint64_t spaces = matches_in_vectors(low, high, ' ') | matches_in_vectors(low, high, '\t');
    __m256i unusual = _mm256_cmpgt_epi8(_mm256_set1_epi8(1), _mm256_min_epi8(low, high));
    return (byte_classes){.separators = separators,
                          .quotes = matches_in_vectors(low, high, '"'),
                          .feeds = matches_in_vectors(low, high, '\n'),
                          .returns = matches_in_vectors(low, high, '\r'),
                          .spaces = spaces,
                          .unusual = _mm256_movemask_epi8(unusual) != 0};
}

/* For each value of a byte, the places of its set bits, a byte each. */
#define PLACE(bits, at)                                                                            \
    ((uint64_t)((bits) >> (at)&1) * (at) << 8 * __builtin_popcount((bits) % (1U << (at))))
#define PLACES_1(bits)                                                                             \
    (PLACE(bits, 1) | PLACE(bits, 2) | PLACE(bits, 3) | PLACE(bits, 4) | PLACE(bits, 5) |          \
     PLACE(bits, 6) | PLACE(bits, 7))
#define PLACES_4(bits)                                                                             \
    PLACES_1(bits), PLACES_1((bits) + 1), PLACES_1((bits) + 2), PLACES_1((bits) + 3)
#define PLACES_16(bits)                                                                            \
    PLACES_4(bits), PLACES_4((bits) + 4), PLACES_4((bits) + 8), PLACES_4((bits) + 12)
#define PLACES_64(bits)                                                                            \
    PLACES_16(bits), PLACES_16((bits) + 16), PLACES_16((bits) + 32), PLACES_16((bits) + 48)
static const uint64_t bit_places[] = {PLACES_64(0U), PLACES_64(64U), PLACES_64(128U),
                                      PLACES_64(192U)};

DY_AVX2 static inline __m128i places_of(uint8_t bits) {
    return _mm_loadl_epi64((const void *)&bit_places[bits]);
}

DY_AVX2 static inline void list_bits_avx2(uint64_t bits, uint32_t base, uint32_t *out) {
    __m256i bases = _mm256_set1_epi32((int)base);
    for (int i = 0; i < 8; i++, bits >>= 8) {
        __m256i places = _mm256_cvtepu8_epi32(places_of((uint8_t)bits));
        _mm256_storeu_si256((void *)out, _mm256_add_epi32(places, bases));
        bases = _mm256_add_epi32(bases, _mm256_set1_epi32(8));
        out += __builtin_popcount((uint8_t)bits);
    }
}

/* 32 bytes at a time, and then puts back what that overwrote past the end. */
DY_AVX2 static size_t unescape_avx2(char *text, size_t size) {
    __m256i after = _mm256_loadu_si256((const void *)(text + size));
    char *out = text;
    size_t seen = 0;
    for (size_t at = 0; at < size; at += 32) {
        __m256i block = _mm256_loadu_si256((const void *)(text + at));
        uint32_t quotes = _bzhi_u32(
            (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(block, _mm256_set1_epi8('"'))),
            (uint32_t)dy_min_size(size - at, 32));
        bool in_a_pair = seen % 2 == 1;
        uint32_t kept = ~(quotes & ((uint32_t)running_parity(quotes) ^ -(uint32_t)in_a_pair));
        seen += (size_t)__builtin_popcount(quotes);
        for (size_t i = 0; i < 32; i += 8, kept >>= 8) {
            __m128i eight = _mm_loadl_epi64((const void *)(text + at + i));
            _mm_storel_epi64((void *)out, _mm_shuffle_epi8(eight, places_of((uint8_t)kept)));
            out += __builtin_popcount((uint8_t)kept);
        }
    }
    _mm256_storeu_si256((void *)(text + size), after);
    return size - seen / 2;
}

DY_AVX2 static void scan_stretch_avx2(dy_scan *scan, scanner *state) {
    scan_stretch(scan, state, classify_avx2, list_bits_avx2);
}
#endif

static void scan_stretch_by_method(dy_scan *scan, scanner *state) {
#ifdef DY_X86_VECTORS
    if (scan->method == DY_SCAN_FASTEST && dy_has_avx2()) {
        scan_stretch_avx2(scan, state);
        return;
    }
#endif
    scan_stretch(scan, state, classify_portably, list_bits);
}

/* Up to the stop, the end of the text, or a record that needs the grammar. */
static bool scan_regular_records(dy_context *cx, dy_scan *scan, size_t stop) {
    uint32_t before = (uint32_t)scan->end - 1;
    if (!dy_buffer_append(cx, scan->ends, &before, sizeof before))
        return false;
    scanner state = {.at = scan->end,
                     .stop = stop,
                     .first = (uint32_t)(scan->ends->size / sizeof before),
                     .after_bound = 1};
    while (state.at < scan->size && scan->end < stop && !state.irregular) {
        size_t most = dy_min_size(STRETCH, scan->size - state.at) + 128;
        if (!dy_buffer_reserve(cx, scan->ends, most * sizeof before) ||
            !dy_buffer_reserve(cx, scan->records, most * sizeof(dy_record)))
            return false;
        scan_stretch_by_method(scan, &state);
    }
    scan->ends->size = state.first * sizeof before;
    return true;
}

bool dy_scan_records(dy_context *cx, dy_scan *scan, size_t start, size_t stop) {
    scan->bytes->size = scan->size + DY_SCAN_PADDING;
    scan->ends->size = scan->records->size = scan->open_quote = 0;
    scan->stray_quotes = (dy_tally){0};
    scan->dressed = scan->returns = scan->doubled = scan->multiline = scan->unusual = false;
    scan->end = start;
    stop = dy_min_size(stop, scan->size);
    while (scan->end < stop) {
        if (scan->method != DY_SCAN_GRAMMAR && !scan_regular_records(cx, scan, stop))
            return false;
        size_t reached = scan->end;
        if (reached < stop && !dy_scan_by_grammar(cx, scan))
            return false;
        if (scan->end == reached)
            break;
    }
    return true;
}

size_t dy_unescape(char *text, size_t size) {
    char *out = memchr(text, '"', size), *end = text + size;
    if (!out)
        return size;
    size_t first_of_two = 0;
    for (const char *in = out; in < end; in++) {
        first_of_two = (*in == '"') & ~first_of_two;
        *out = *in;
        out += 1 - first_of_two;
    }
    return (size_t)(out - text);
}

uint32_t dy_unescape_cell(const dy_scan *scan, dy_cell cell) {
    char *text = scan->bytes->data + cell.start;
#ifdef DY_X86_VECTORS
    if (scan->method == DY_SCAN_FASTEST && dy_has_avx2())
        return (uint32_t)unescape_avx2(text, cell.size);
#endif
    return (uint32_t)dy_unescape(text, cell.size);
}
