/* The rows that were deleted from a .sas7bdat, which stay in the file with a mark.
 *
 * A file is a header and pages of one size. A page has a head, pointers to its subheaders, and then
 * rows. If some of those are deleted, the page's type says so, and a bit for each row follows them.
 * In a compressed file each row is a subheader instead, and its pointer has the mark. */
#include "core/io/readstat/mends.h"

enum { WORD_SIZE_AT = 32, PADDING_AT = 35, BYTE_ORDER_AT = 37, HEADER_SIZE_AT = 196, WIDE = 0x33 };
enum { SMALLEST_PAGE = 1024 };
enum { HAS_DELETED = 0x80, PAGE_KIND = 0xF00, ROWS_PAGE = 0x100, MIXED_PAGE = 0x200 };
enum { FOREIGN_PAGE = 0x9000 };
enum { IGNORED = 1, DELETED_AND_COMPRESSED = 5 };             /* the states of a pointer */
enum { ROW_BYTES_WORD = 5, ROWS_WORD = 6, DELETED_WORD = 7 }; /* in the first subheader */
#define ROW_SIZE_SIGNATURE 0xF7F7F7F7U

typedef struct {
    dy_cursor in;
    dy_mends *mends;
    size_t word; /* 4 or 8 bytes */
    size_t first_page, page_bytes;
    size_t row_size_at; /* the subheader that counts the rows; 0 until it is found */
    size_t row_bytes;
    size_t rows_passed, deleted_pointers;
} sas_file;

typedef struct {
    size_t start, type, blocks, subheaders, pointers_at;
} page;

static size_t word_at(sas_file *file, size_t start, size_t index) {
    return (size_t)dy_unsigned_at(&file->in, start + index * file->word, file->word);
}

static page page_at(sas_file *file, size_t start) {
    page found = {.start = start};
    found.type = (size_t)dy_unsigned_at(&file->in, start + 4 * file->word, 2);
    found.blocks = (size_t)dy_take_unsigned(&file->in, 2);
    size_t subheaders = (size_t)dy_take_unsigned(&file->in, 2);
    found.pointers_at = file->in.at + 2;
    bool fits = subheaders * 3 * file->word < file->page_bytes;
    if (fits && (found.type & PAGE_KIND) != ROWS_PAGE && !(found.type & FOREIGN_PAGE))
        found.subheaders = subheaders;
    return found;
}

/* A pointer is three words: an offset in the page, a size, and bytes for its state and its kind. */
static size_t pointer_at(const sas_file *file, const page *on, size_t index) {
    return on->pointers_at + index * 3 * file->word;
}

static void find_row_size(sas_file *file) {
    page first = page_at(file, file->first_page);
    for (size_t i = 0; i < first.subheaders && file->row_size_at == 0; i++) {
        size_t at = first.start + word_at(file, pointer_at(file, &first, i), 0) % file->page_bytes;
        size_t signature = word_at(file, at, 0);
        if ((uint32_t)signature == ROW_SIZE_SIGNATURE ||
            (uint64_t)signature >> 32 == ROW_SIZE_SIGNATURE)
            file->row_size_at = at;
    }
}

/* ReadStat refuses the state of a deleted row, but passes over a pointer that is to be ignored. */
static bool pass_pointers(sas_file *file, const page *on) {
    for (size_t i = 0; i < on->subheaders; i++) {
        size_t size = word_at(file, pointer_at(file, on, i), 1), state_at = file->in.at;
        uint64_t state = dy_take_unsigned(&file->in, 1);
        bool whole_row = dy_take_unsigned(&file->in, 1) != 0 && size == file->row_bytes;
        if (state != DELETED_AND_COMPRESSED && !(state == IGNORED && whole_row))
            continue;
        file->deleted_pointers++;
        if (!dy_add_patch(file->in.cx, file->mends, state_at, &(uint8_t){IGNORED}, 1))
            return false;
    }
    return true;
}

/* The bits lie past the rows and the page's free bytes, the first row in the highest. */
static bool pass_rows(sas_file *file, const page *on) {
    size_t kind = on->type & PAGE_KIND;
    if ((kind != ROWS_PAGE && kind != MIXED_PAGE) || on->blocks < on->subheaders)
        return true;
    size_t rows = on->blocks - on->subheaders, first = file->rows_passed;
    file->rows_passed += rows;
    if (!(on->type & HAS_DELETED))
        return true;
    size_t rows_at = (pointer_at(file, on, on->subheaders) - on->start + 7) / 8 * 8;
    size_t bits_at = rows_at + rows * file->row_bytes + word_at(file, on->start, 3);
    if (bits_at > file->page_bytes || (rows + 7) / 8 > file->page_bytes - bits_at)
        return dy_fail(file->in.cx, "it is damaged: the marks of its deleted rows are misplaced");
    for (size_t row = 0; row < rows; row++) {
        uint64_t bits = dy_unsigned_at(&file->in, on->start + bits_at + row / 8, 1);
        if ((bits & 0x80U >> row % 8) &&
            !dy_add_position(file->in.cx, &file->mends->deleted_rows, first + row))
            return false;
    }
    return true;
}

/* The count includes the rows whose pointers ReadStat will now pass over. */
static bool patch_row_count(sas_file *file) {
    uint64_t rows = word_at(file, file->row_size_at, ROWS_WORD);
    if (file->deleted_pointers > rows)
        return dy_fail(file->in.cx, "it is damaged: it has more deleted rows than rows");
    rows -= file->deleted_pointers;
    uint8_t bytes[sizeof rows];
    for (size_t i = 0; i < file->word; i++)
        bytes[file->in.big_endian ? file->word - 1 - i : i] = (uint8_t)(rows >> 8 * i);
    return dy_add_patch(file->in.cx, file->mends, file->row_size_at + ROWS_WORD * file->word, bytes,
                        file->word);
}

static bool find_deleted_rows(sas_file *file, size_t declared) {
    dy_context *cx = file->in.cx;
    size_t end = file->in.window.source->size;
    file->row_bytes = word_at(file, file->row_size_at, ROW_BYTES_WORD);
    for (size_t at = file->first_page; at + file->page_bytes <= end; at += file->page_bytes) {
        page next = page_at(file, at);
        if (!pass_pointers(file, &next) || !pass_rows(file, &next) || dy_failed(cx))
            return false;
    }
    size_t found = file->deleted_pointers + dy_position_count(file->mends->deleted_rows);
    if (found == declared)
        dy_notify(cx, DY_NOTE, "left out %zu deleted %s", found, found == 1 ? "row" : "rows");
    else
        dy_warn(cx,
                "it counts %zu deleted rows but marks %zu, and only the marked ones were left "
                "out; a copy that SAS makes has none",
                declared, found);
    return patch_row_count(file);
}

bool dy_mend_sas7bdat(dy_context *cx, const dy_source *source, dy_mends *mends) {
    sas_file file = {.in = {.cx = cx}, .mends = mends};
    if (!dy_window_open(cx, &file.in.window, source))
        return false;
    file.word = dy_unsigned_at(&file.in, WORD_SIZE_AT, 1) == WIDE ? 8 : 4;
    file.in.big_endian = dy_unsigned_at(&file.in, BYTE_ORDER_AT, 1) == 0;
    size_t padding = dy_unsigned_at(&file.in, PADDING_AT, 1) == WIDE ? 4 : 0;
    file.first_page = (size_t)dy_unsigned_at(&file.in, HEADER_SIZE_AT + padding, 4);
    file.page_bytes = (size_t)dy_take_unsigned(&file.in, 4);
    if (file.page_bytes >= SMALLEST_PAGE)
        find_row_size(&file);
    size_t declared = file.row_size_at ? word_at(&file, file.row_size_at, DELETED_WORD) : 0;
    return declared > 0 ? find_deleted_rows(&file, declared) : !dy_failed(cx);
}
