#include "core/io/xls/compound.h"

#include "core/base/headroom.h"

#include <strings.h>

enum {
    HEADER_BYTES = 512,
    SECTOR_SHIFT_AT = 30,
    TABLE_SECTORS_AT = 44,
    DIRECTORY_AT = 48,
    SMALL_TABLE_AT = 60,
    MORE_PLACES_AT = 68,
    PLACES_AT = 76,
};
/* In an entry of the directory. */
enum {
    ENTRY_BYTES = 128,
    NAME_UNITS = 32,
    LEFT_AT = 68,
    RIGHT_AT = 72,
    CHILD_AT = 76,
    START_AT = 116,
    SIZE_AT = 120,
};
enum { LINK_BYTES = 4, SMALL_SECTOR_BYTES = 64, SMALLEST_LARGE_STREAM = 4096 };
#define END_OF_CHAIN 0xFFFFFFFEU
#define NO_SECTOR 0xFFFFFFFFU
#define WHOLE_CHAIN SIZE_MAX

/* Sectors of one size, and a table that gives for each the next of its chain. Short streams have
 * small sectors, which lie within a stream of large ones. */
typedef struct {
    const dy_source *source;
    size_t start, sector_bytes;
    dy_buffer *links;
} volume;

static uint32_t link_at(const char *bytes, size_t offset) {
    return dy_little_endian(bytes + offset, LINK_BYTES);
}

static bool append_sector(dy_context *cx, const volume *v, uint32_t sector, size_t size,
                          dy_buffer *out) {
    char *bytes = dy_buffer_extend(cx, out, size);
    return bytes && dy_proceed(cx) &&
           dy_source_read(cx, v->source, v->start + sector * v->sector_bytes, bytes, size);
}

/* Each link is wiped once it is followed, so a chain that runs in a circle breaks. */
static dy_buffer *read_chain(dy_context *cx, const volume *v, uint32_t sector, size_t size) {
    if (size != WHOLE_CHAIN && size > v->source->size)
        return dy_fail_null(cx, "it is cut short");
    dy_buffer *out = dy_buffer_new(cx);
    if (!out || (size != WHOLE_CHAIN && !(dy_memory_admits(cx, (double)size, "the workbook") &&
                                          dy_buffer_reserve(cx, out, size))))
        return NULL;
    while (out->size < size && !(size == WHOLE_CHAIN && sector == END_OF_CHAIN)) {
        size_t at = (size_t)sector * LINK_BYTES;
        if (at >= v->links->size || link_at(v->links->data, at) == NO_SECTOR)
            return dy_fail_null(cx, "it is damaged: a chain of its sectors is broken");
        if (!append_sector(cx, v, sector, dy_min_size(v->sector_bytes, size - out->size), out))
            return NULL;
        sector = link_at(v->links->data, at);
        memset(v->links->data + at, 0xFF, LINK_BYTES);
    }
    return out;
}

/* The header lists the first sectors of the table. Further lists each end with the next's place. */
static bool read_links(dy_context *cx, const char *header, volume *v) {
    size_t count = link_at(header, TABLE_SECTORS_AT);
    if (count > v->source->size / v->sector_bytes)
        return dy_fail(cx, "it is cut short");
    dy_buffer *places = dy_buffer_new(cx);
    v->links = dy_buffer_new(cx);
    if (!places || !v->links ||
        !dy_buffer_append(cx, places, header + PLACES_AT, HEADER_BYTES - PLACES_AT))
        return false;
    for (uint32_t next = link_at(header, MORE_PLACES_AT); places->size < count * LINK_BYTES;) {
        if (!append_sector(cx, v, next, v->sector_bytes, places))
            return false;
        places->size -= LINK_BYTES;
        next = link_at(places->data, places->size);
    }
    for (size_t i = 0; i < count; i++)
        if (!append_sector(cx, v, link_at(places->data, i * LINK_BYTES), v->sector_bytes, v->links))
            return false;
    return true;
}

static bool has_name(const char *entry, const char *name) {
    char own[NAME_UNITS + 1] = "";
    for (size_t i = 0; i < NAME_UNITS; i++)
        own[i] = (char)(entry[2 * i + 1] ? '?' : entry[2 * i]);
    return strcasecmp(own, name) == 0;
}

/* Only among the root's own entries, which form a tree: a document may embed other workbooks. NULL
 * without an error when there is none. */
static const char *find_entry(dy_context *cx, const dy_buffer *directory, const char *name) {
    size_t count = directory->size / ENTRY_BYTES, waiting = 0;
    uint32_t *queue = dy_alloc(cx, 2 * count + 1, sizeof *queue);
    if (!queue || count == 0)
        return NULL;
    queue[waiting++] = link_at(directory->data, CHILD_AT);
    for (size_t next = 0; next < waiting; next++) {
        if (queue[next] >= count)
            continue;
        const char *entry = directory->data + (size_t)queue[next] * ENTRY_BYTES;
        if (has_name(entry, name))
            return entry;
        if (waiting < 2 * count) {
            queue[waiting++] = link_at(entry, LEFT_AT);
            queue[waiting++] = link_at(entry, RIGHT_AT);
        }
    }
    return NULL;
}

static const char *find_workbook(dy_context *cx, const dy_buffer *directory) {
    const char *entry = find_entry(cx, directory, "Workbook");
    entry = entry ? entry : find_entry(cx, directory, "Book"); /* before Excel 97 */
    if (entry)
        return entry;
    if (find_entry(cx, directory, "EncryptedPackage"))
        return dy_fail_null(cx, "it has a password; save it without one");
    if (find_entry(cx, directory, "WordDocument"))
        return dy_fail_null(cx, "it is a Word document, which descry cannot read");
    return dy_fail_null(cx, "it is an Office file that holds no workbook");
}

static const dy_buffer *read_stream(dy_context *cx, const char *header, const volume *large) {
    const dy_buffer *directory = read_chain(cx, large, link_at(header, DIRECTORY_AT), WHOLE_CHAIN);
    const char *entry = directory ? find_workbook(cx, directory) : NULL;
    if (!entry)
        return NULL;
    size_t size = link_at(entry, SIZE_AT);
    if (size >= SMALLEST_LARGE_STREAM)
        return read_chain(cx, large, link_at(entry, START_AT), size);
    const char *root = directory->data;
    const dy_buffer *all = read_chain(cx, large, link_at(root, START_AT), link_at(root, SIZE_AT));
    volume small = {all ? dy_source_of_memory(cx, "", all->data, all->size) : NULL, 0,
                    SMALL_SECTOR_BYTES,
                    read_chain(cx, large, link_at(header, SMALL_TABLE_AT), WHOLE_CHAIN)};
    return small.source && small.links ? read_chain(cx, &small, link_at(entry, START_AT), size)
                                       : NULL;
}

static const dy_buffer *read_container(dy_context *cx, const dy_source *source) {
    enum { USUAL_SHIFT = 9, LARGE_SHIFT = 12 };
    char header[HEADER_BYTES];
    if (!dy_source_read(cx, source, 0, header, sizeof header))
        return NULL;
    uint32_t shift = dy_little_endian(header + SECTOR_SHIFT_AT, 2);
    if (shift != USUAL_SHIFT && shift != LARGE_SHIFT)
        return dy_fail_null(cx, "it is damaged: its sectors have no valid size");
    volume large = {source, (size_t)1 << shift, (size_t)1 << shift, NULL};
    return read_links(cx, header, &large) ? read_stream(cx, header, &large) : NULL;
}

dy_text dy_workbook_stream(dy_context *cx, const dy_source *source) {
    static const char signature[] = "\xd0\xcf\x11\xe0";
    dy_text bytes = {0};
    bytes.data = dy_source_head(cx, source, strlen(signature), &bytes.size);
    if (bytes.data && strcmp(bytes.data, signature) == 0) {
        const dy_buffer *stream = read_container(cx, source);
        return stream ? (dy_text){dy_buffer_text(stream), stream->size} : (dy_text){0};
    }
    bool fits = bytes.data && dy_memory_admits(cx, (double)source->size, "the workbook");
    bytes.data = fits ? dy_source_head(cx, source, source->size, &bytes.size) : NULL;
    return bytes;
}
