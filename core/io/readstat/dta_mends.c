/* From Stata 13 on, a file is a run of tagged sections, and a map near its start says where each
 * lies. Long strings (strLs) have a section of their own. */
#include "core/io/readstat/mends.h"

enum {
    HEAD_BYTES = 1024,
    TAIL_BYTES = 64,
    MAP_ENTRY_BYTES = 8,
    CHARACTERISTICS_IN_MAP = 8,
    STRLS_IN_MAP = 10
};
enum { BINARY_STRL = 129, TEXT_STRL = 130 };

static const char *find(dy_text text, const char *tag) {
    return memmem(text.data, text.size, tag, strlen(tag));
}

/* ReadStat takes a cut among the labels, which come last, for their end. */
static bool check_closing_tag(dy_cursor *file) {
    size_t end = file->window.source->size, size = dy_min_size(TAIL_BYTES, end);
    return find(dy_bytes_at(file, end - size, size), "</stata_dta>") ||
           dy_fail(file->cx, "it is cut short");
}

/* One binary strL makes ReadStat refuse the file, so each is made an empty string. A strL is "GSO",
 * its variable from 1, its row, its kind, its size and its bytes. */
static bool blank_binary_strls(dy_cursor *file, size_t start, size_t row_bytes, dy_mends *mends) {
    for (file->at = start; find(dy_bytes_at(file, file->at, 3), "GSO");) {
        size_t variable = (size_t)dy_unsigned_at(file, file->at + 3, 4);
        size_t kind_at = file->at + row_bytes;
        bool binary = dy_unsigned_at(file, kind_at, 1) == BINARY_STRL;
        size_t size = (size_t)dy_take_unsigned(file, 4);
        if (binary && size > 0 &&
            !(dy_add_patch(file->cx, mends, kind_at, &(uint8_t){TEXT_STRL}, 1) &&
              dy_add_patch(file->cx, mends, file->at, "", 1) &&
              dy_add_position(file->cx, &mends->binary_variables, variable - 1)))
            return false;
        file->at += size;
    }
    return !dy_failed(file->cx);
}

static size_t map_entry(dy_cursor *file, size_t map, size_t entry) {
    uint64_t offset = dy_unsigned_at(file, map + entry * MAP_ENTRY_BYTES, MAP_ENTRY_BYTES);
    return dy_min_size((size_t)offset, file->window.source->size);
}

bool dy_read_dta_map(dy_cursor *file, dy_dta_map *map) {
    static const char map_tag[] = "</header><map>";
    size_t end = file->window.source->size;
    dy_text head = {0};
    head.data = dy_source_head(file->cx, file->window.source, HEAD_BYTES, &head.size);
    if (!head.data)
        return false;
    *map = (dy_dta_map){find(head, "<stata_dta>") == head.data, find(head, "<release>117") != NULL,
                        end, end, 0};
    const char *tag = map->tagged ? find(head, map_tag) : NULL;
    if (tag) {
        size_t start = (size_t)(tag - head.data) + strlen(map_tag);
        file->big_endian = find(head, "<byteorder>MSF") != NULL;
        map->map = start;
        map->characteristics = map_entry(file, start, CHARACTERISTICS_IN_MAP);
        map->strls = map_entry(file, start, STRLS_IN_MAP);
    }
    return !dy_failed(file->cx);
}

bool dy_mend_dta(dy_context *cx, const dy_source *source, dy_mends *mends) {
    dy_cursor file = {.cx = cx};
    dy_dta_map map;
    if (!dy_window_open(cx, &file.window, source) || !dy_read_dta_map(&file, &map))
        return false;
    return !map.tagged ||
           (check_closing_tag(&file) && blank_binary_strls(&file, map.strls + strlen("<strls>"),
                                                           map.release_117 ? 4 : 8, mends));
}
