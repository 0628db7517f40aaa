#include "core/io/readstat/dta_narrow.h"

#include "core/base/number.h"
#include "core/io/readstat/mends.h"

/* The entries of a file's map. */
enum {
    MAP = 1,
    TYPES,
    NAMES,
    SORTLIST,
    FORMATS,
    LABEL_NAMES,
    LABELS,
    CHARACTERISTICS,
    DATA,
    STRLS,
    VALUE_LABELS,
    CLOSING_TAG,
    END,
    MAP_ENTRIES
};
enum {
    RELEASE_AT = sizeof "<stata_dta><header><release>" - 1,
    COUNT_AT = RELEASE_AT + sizeof "118</release><byteorder>LSF</byteorder><K>" - 1,
    ENTRY_BYTES = 8,
    LONGEST_STRING = 2045,
    STRL = 32768,
    DOUBLE = 65526,
    LEAST_GAIN = 4, /* times narrower */
    SPOOLED_BYTES = 1 << 16,
};

typedef struct {
    size_t start, size; /* in a row */
} field;

typedef struct {
    dy_cursor file;
    const dy_selection *wanted;
    size_t release, variables, rows, count_bytes;
    size_t map[MAP_ENTRIES], new_map[MAP_ENTRIES];
    field *fields; /* of the wanted variables */
    size_t row_bytes, new_row_bytes;
    dy_buffer *out;
} narrowing;

static bool has_text(dy_cursor *file, size_t offset, const char *text) {
    return dy_text_equal(dy_bytes_at(file, offset, strlen(text)), dy_text_of(text));
}

static void put_unsigned(const narrowing *n, size_t offset, size_t size, size_t number) {
    for (size_t i = 0; i < size; i++, number >>= 8)
        n->out->data[offset + (n->file.big_endian ? size - 1 - i : i)] = (char)(number & UINT8_MAX);
}

static bool copy(narrowing *n, size_t offset, size_t size) {
    dy_text bytes = dy_bytes_at(&n->file, offset, size);
    return bytes.size == size && dy_buffer_append(n->file.cx, n->out, bytes.data, size);
}

static bool read_header(narrowing *n) {
    dy_dta_map found;
    int64_t release = 0;
    if (!dy_read_dta_map(&n->file, &found) || found.map == 0 ||
        !dy_parse_integer(dy_bytes_at(&n->file, RELEASE_AT, 3), &release) || release < 117 ||
        release > 119)
        return false;
    n->release = (size_t)release;
    n->count_bytes = release == 119 ? 4 : 2;
    n->variables = (size_t)dy_unsigned_at(&n->file, COUNT_AT, n->count_bytes);
    n->rows =
        (size_t)dy_unsigned_at(&n->file, n->file.at + strlen("</K><N>"), release == 117 ? 4 : 8);
    for (size_t i = 0; i < MAP_ENTRIES; i++)
        n->map[i] = (size_t)dy_unsigned_at(&n->file, found.map + i * ENTRY_BYTES, ENTRY_BYTES);
    n->map[MAP] = found.map;
    n->map[TYPES] = n->file.at + strlen("</map>");
    return n->wanted->count > 0 && n->wanted->positions[n->wanted->count - 1] < n->variables &&
           n->variables < n->file.window.source->size;
}

/* 0 for a type that is not known. */
static size_t width_of(size_t type) {
    static const size_t numbers[] = {8, 4, 4, 2, 1};
    if (type <= LONGEST_STRING || type == STRL)
        return type == STRL ? 8 : type;
    return type >= DOUBLE && type < DOUBLE + DY_COUNT(numbers) ? numbers[type - DOUBLE] : 0;
}

static bool find_fields(narrowing *n) {
    n->file.at = n->map[TYPES] + strlen("<variable_types>");
    for (size_t i = 0, next = 0; i < n->variables; i++) {
        size_t type = (size_t)dy_take_unsigned(&n->file, 2), width = width_of(type);
        bool wanted = next < n->wanted->count && n->wanted->positions[next] == i;
        if (width == 0 || (wanted && type == STRL))
            return false;
        if (wanted) {
            n->fields[next++] = (field){n->row_bytes, width};
            n->new_row_bytes += width;
        }
        n->row_bytes += width;
    }
    size_t size = n->file.window.source->size;
    return n->row_bytes >= LEAST_GAIN * n->new_row_bytes && n->rows <= size / n->row_bytes &&
           n->map[DATA] < size && n->map[VALUE_LABELS] < size &&
           n->map[DATA] + n->rows * n->row_bytes < n->map[VALUE_LABELS] &&
           has_text(&n->file, n->map[DATA], "<data>");
}

/* The lists that have an entry for each variable follow one another. That of sorting is left empty.
 */
static bool copy_lists(narrowing *n) {
    dy_context *cx = n->file.cx;
    bool old = n->release == 117;
    const struct {
        const char *tag;
        size_t entry;
    } lists[] = {[TYPES] = {"variable_types", 2},
                 [NAMES] = {"varnames", old ? 33 : 129},
                 [SORTLIST] = {"sortlist", n->count_bytes},
                 [FORMATS] = {"formats", old ? 49 : 57},
                 [LABEL_NAMES] = {"value_label_names", old ? 33 : 129},
                 [LABELS] = {"variable_labels", old ? 81 : 321}};
    for (size_t list = TYPES, at = n->map[TYPES]; list <= LABELS; list++) {
        const char *tag = lists[list].tag;
        size_t entry = lists[list].entry, first = at + strlen(tag) + strlen("<>");
        n->new_map[list] = n->out->size;
        if (!has_text(&n->file, at + 1, tag) || !dy_buffer_printf(cx, n->out, "<%s>", tag))
            return false;
        for (size_t i = 0; i < n->wanted->count + (list == SORTLIST); i++)
            if (list == SORTLIST ? !dy_buffer_append(cx, n->out, &(uint32_t){0}, entry)
                                 : !copy(n, first + n->wanted->positions[i] * entry, entry))
                return false;
        if (!dy_buffer_printf(cx, n->out, "</%s>", tag))
            return false;
        at = first + (n->variables + (list == SORTLIST)) * entry + strlen(tag) + strlen("</>");
    }
    return true;
}

/* All that comes before the rows, with a map that foresees where the rest will lie. */
static bool make_head(narrowing *n) {
    size_t *map = n->new_map;
    if (!copy(n, 0, n->map[TYPES]) || !copy_lists(n))
        return false;
    map[MAP] = n->map[MAP] - strlen("<map>");
    map[CHARACTERISTICS] = n->out->size;
    if (!dy_buffer_printf(n->file.cx, n->out, "<characteristics></characteristics><data>"))
        return false;
    map[DATA] = n->out->size - strlen("<data>");
    map[STRLS] = n->out->size + n->rows * n->new_row_bytes + strlen("</data>");
    map[VALUE_LABELS] = map[STRLS] + strlen("<strls></strls>");
    for (size_t i = CLOSING_TAG; i <= END; i++)
        map[i] = n->map[i] - n->map[VALUE_LABELS] + map[VALUE_LABELS];
    put_unsigned(n, COUNT_AT, n->count_bytes, n->wanted->count);
    for (size_t i = 0; i < MAP_ENTRIES; i++)
        put_unsigned(n, n->map[MAP] + i * ENTRY_BYTES, ENTRY_BYTES, map[i]);
    return true;
}

static bool spool_from(narrowing *n, dy_source *spool, size_t least) {
    size_t size = n->out->size;
    if (size < least)
        return true;
    n->out->size = 0;
    return dy_spool_append(n->file.cx, spool, n->out->data, size);
}

static bool copy_rows(narrowing *n, dy_source *spool) {
    size_t first = n->map[DATA] + strlen("<data>");
    for (size_t row = 0; row < n->rows; row++) {
        dy_text bytes = dy_bytes_at(&n->file, first + row * n->row_bytes, n->row_bytes);
        char *to = bytes.size > 0 ? dy_buffer_extend(n->file.cx, n->out, n->new_row_bytes) : NULL;
        for (size_t i = 0; to && i < n->wanted->count; i++)
            to = mempcpy(to, bytes.data + n->fields[i].start, n->fields[i].size);
        if (!to || !spool_from(n, spool, SPOOLED_BYTES))
            return false;
    }
    return dy_buffer_printf(n->file.cx, n->out, "</data><strls></strls>");
}

static bool copy_value_labels(narrowing *n, dy_source *spool) {
    size_t end = n->file.window.source->size;
    for (size_t at = n->map[VALUE_LABELS]; at < end; at += SPOOLED_BYTES)
        if (!copy(n, at, dy_min_size(SPOOLED_BYTES, end - at)) || !spool_from(n, spool, 0))
            return false;
    return true;
}

const dy_source *dy_narrow_dta(dy_context *cx, const dy_source *source,
                               const dy_selection *variables) {
    narrowing n = {.file.cx = cx,
                   .wanted = variables,
                   .fields = dy_alloc(cx, variables->count, sizeof(field)),
                   .out = dy_buffer_new(cx)};
    dy_source *spool = dy_spool_new(cx, source);
    bool ok = !dy_failed(cx) && dy_window_open(cx, &n.file.window, source) && read_header(&n) &&
              find_fields(&n) && make_head(&n) && copy_rows(&n, spool) &&
              copy_value_labels(&n, spool);
    return ok ? spool : NULL;
}
