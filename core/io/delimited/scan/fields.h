/* Splitting delimited text into records and fields.
 *
 * libcsv, in its lenient mode, defines the grammar (grammar.c). A scanner that takes 64 bytes at a
 * time (fields.c) does the same for records whose quotes, if any, enclose whole fields. */
#ifndef DY_IO_DELIMITED_SCAN_FIELDS_H
#define DY_IO_DELIMITED_SCAN_FIELDS_H

#include "core/base/memory.h"
#include "core/base/text.h"

#define DY_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))

enum { DY_SCAN_PADDING = 128 }; /* bytes that may be read past any field */

typedef struct {
    uint32_t start;        /* in the text */
    uint32_t first, width; /* its fields, as positions in `ends` */
} dy_record;

/* How often something happened, and where in the text or the file it first did. */
typedef struct {
    size_t count, first;
} dy_tally;

static inline void dy_tally_add(dy_tally *tally, size_t count, size_t place) {
    if (tally->count == 0)
        tally->first = place;
    tally->count += count;
}

typedef enum { DY_SCAN_FASTEST, DY_SCAN_PORTABLE, DY_SCAN_GRAMMAR } dy_scan_method;

typedef struct {
    char separator; /* NUL for a file of one column */
    dy_scan_method method;

    /* A line end, then the text up to `size`, then padding and the fields that libcsv rewrote. */
    dy_buffer *bytes;
    size_t size;
    bool final; /* the text reaches the end of the file */

    dy_buffer *ends;    /* uint32_t: field k lies between ends[k - 1] and ends[k] */
    dy_buffer *records; /* dy_record */
    size_t end;         /* where the next record starts */
    size_t open_quote;  /* a quote that never closes; 0 when there is none */
    dy_tally stray_quotes;
    bool dressed; /* some field may have quotes or spaces around it */
    bool returns; /* some record may end in CR LF */
    bool doubled; /* some field may hold a doubled quote */
    bool multiline;
    bool unusual; /* some byte may be NUL or beyond ASCII */
} dy_scan;

dy_scan *dy_scan_new(dy_context *cx, char separator);
/* Makes room for `size` bytes of text, for the caller to fill and then to seal. */
char *dy_scan_room(dy_context *cx, dy_scan *scan, size_t size);
void dy_scan_seal(dy_scan *scan, size_t size, bool final);

/* Finds the records that start from `start` to before `stop`; the text's first byte is at 1. It
 * stops early at a record that the text does not complete. */
bool dy_scan_records(dy_context *cx, dy_scan *scan, size_t start, size_t stop);
/* One record by libcsv, if the text completes it. */
bool dy_scan_by_grammar(dy_context *cx, dy_scan *scan);

static inline dy_record *dy_records(const dy_scan *scan) {
    return (dy_record *)(void *)scan->records->data;
}

static inline size_t dy_record_count(const dy_scan *scan) {
    return scan->records->size / sizeof(dy_record);
}

static inline uint32_t *dy_field_ends(const dy_scan *scan) {
    return (uint32_t *)(void *)scan->ends->data;
}

static inline bool dy_is_line_end(char byte) {
    return byte == '\n' || byte == '\r';
}

/* A field's place in scan->bytes. */
typedef struct {
    uint32_t start, size;
} dy_cell;

#define DY_EMPTY_CELL ((dy_cell){1, 0})

static inline dy_text dy_text_in(const char *bytes, dy_cell cell) {
    return (dy_text){bytes + cell.start, cell.size};
}

/* Without the spaces or the quotes around it. Quotes inside a quoted field are still doubled. */
static inline dy_cell dy_undress(const char *bytes, dy_cell cell) {
    uint32_t start = cell.start, end = start + cell.size;
    if ((uint8_t)bytes[start] > '"' && (uint8_t)bytes[end - 1] > ' ')
        return cell;
    while (end > start &&
           (bytes[end - 1] == ' ' || bytes[end - 1] == '\t' || bytes[end - 1] == '\r'))
        end--;
    if (end > start && bytes[start] == '"')
        return (dy_cell){start + 1, end - start - 2};
    while (start < end && (bytes[start] == ' ' || bytes[start] == '\t'))
        start++;
    return (dy_cell){start, end - start};
}

static inline dy_cell dy_raw_field(const uint32_t *ends, size_t field) {
    return (dy_cell){ends[field - 1] + 1, ends[field] - ends[field - 1] - 1};
}

static inline dy_cell dy_record_cell(const dy_scan *scan, dy_record record, size_t column) {
    return dy_undress(scan->bytes->data, dy_raw_field(dy_field_ends(scan), record.first + column));
}

static inline bool dy_cell_is_quoted(const char *bytes, dy_cell cell) {
    return bytes[cell.start - 1] == '"';
}

/* Makes each doubled quote single, in place, and returns the new size. */
size_t dy_unescape(char *text, size_t size);
/* The same in the scan's own text. */
uint32_t dy_unescape_cell(const dy_scan *scan, dy_cell cell);

#endif
