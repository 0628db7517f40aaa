#include "core/io/stream/sniff.h"

#include <fnmatch.h>
#include <strings.h>

enum { HEAD_BYTES = 4096, PORTABLE_BANNER_BYTES = 200, BANNER_LINE_BYTES = 40 };

typedef struct {
    size_t offset;
    dy_text bytes;
    dy_content content;
} signature;

#define BYTES(literal)                                                                             \
    { literal, sizeof(literal) - 1 }

static const char save_as_csv[] = "export it as CSV";
static const char unpack_first[] = "unpack it first";

static const signature signatures[] = {
    {0, BYTES("\x1f\x8b"), {.packing = DY_GZIP}},
    {4, BYTES("1AY&SY"), {.packing = DY_BZIP2}},
    {4, BYTES("\x17rE8P\x90"), {.packing = DY_BZIP2}},
    {0, BYTES("\3757zXZ\0"), {.packing = DY_XZ}},
    {0, BYTES("\x28\xb5\x2f\xfd"), {.packing = DY_ZSTD}},
    {0, BYTES("\x50\x2a\x4d\x18"), {.packing = DY_ZSTD}},
    {0, BYTES("PK\3\4"), {.packing = DY_ZIP}},
    {0, BYTES("PK\5\6"), {.packing = DY_ZIP}},
    {257, BYTES("ustar\0"), {.packing = DY_TAR}},
    {257, BYTES("ustar  \0"), {.packing = DY_TAR}},
    {0, BYTES("<stata_dta>"), {.format = "dta"}},
    {0, BYTES("$FL2"), {.format = "sav"}},
    {0, BYTES("$FL3"), {.format = "sav"}},
    {12, BYTES("\xc2\xea\x81\x60"), {.format = "sas7bdat"}},
    {0, BYTES("HEADER RECORD*******LIB"), {.format = "xpt"}},
    {0, BYTES("X\n\0\0\0"), {.format = "rds"}},
    {0, BYTES("B\n\2\0\0\0"), {.format = "rds"}},
    {0, BYTES("B\n\3\0\0\0"), {.format = "rds"}},
    {4, BYTES("\nX\n\0\0\0"), {.format = "rdata"}},
    {0, BYTES("RDA2\nA\n"), {.format = "rdata"}},
    {0, BYTES("RDA3\nA\n"), {.format = "rdata"}},
    {0, BYTES("SQLite format 3\0"), {.format = "sqlite"}},
    {0, BYTES("\xd0\xcf\x11\xe0"), {.format = "xls"}},
    {0, BYTES("\t\x08\x08\0"), {.format = "xls"}},
    {0, BYTES("\t\x08\x10\0"), {.format = "xls"}},
    {12,
     BYTES("\xc2\xea\x81\x63"),
     {.unsupported = "a SAS catalogue", .advice = "open the .sas7bdat that it belongs to"}},
    {0, BYTES("**COMPRESSED**"), {.unsupported = "a SAS CPORT file", .advice = save_as_csv}},
    {8, BYTES("ENCRYPTEDSAV"), {.unsupported = "an encrypted SPSS file"}},
    {0, BYTES("PAR1\x15"), {.format = "parquet"}},
    {0, BYTES("ARROW1\0"), {.unsupported = "an Arrow (Feather) file", .advice = save_as_csv}},
    {0, BYTES("FEA1\0"), {.unsupported = "a Feather file", .advice = save_as_csv}},
    {0, BYTES("Obj\1"), {.unsupported = "an Avro file", .advice = save_as_csv}},
    {0, BYTES("\x89HDF\r\n"), {.unsupported = "an HDF5 file", .advice = save_as_csv}},
    {0, BYTES("\x80\x04\x95"), {.unsupported = "a Python pickle", .advice = save_as_csv}},
    {0, BYTES("\x80\x05\x95"), {.unsupported = "a Python pickle", .advice = save_as_csv}},
    {8, BYTES("DUCK\x40\0"), {.unsupported = "a DuckDB database", .advice = save_as_csv}},
    {0, BYTES("\0\1\0\0Standard "), {.unsupported = "an Access database", .advice = save_as_csv}},
    {0, BYTES("7z\xbc\xaf"), {.unsupported = "a 7-Zip archive", .advice = unpack_first}},
    {0, BYTES("Rar!\x1a"), {.unsupported = "a RAR archive", .advice = unpack_first}},
    {0, BYTES("\x04\x22\x4d\x18"), {.unsupported = "LZ4 data", .advice = unpack_first}},
    {0, BYTES("%PDF-"), {.unsupported = "a PDF document"}},
    {0, BYTES("\x89PNG"), {.unsupported = "a PNG image"}},
    {0, BYTES("\xff\xd8\xff"), {.unsupported = "a JPEG image"}},
    {0, BYTES("\177ELF"), {.unsupported = "a program"}},
    {0,
     BYTES("version https://git-lfs"),
     {.unsupported = "a Git LFS pointer", .advice = "fetch the data with `git lfs pull`"}},
};

static bool matches(dy_text head, const signature *candidate) {
    return head.size >= candidate->offset + candidate->bytes.size &&
           memcmp(head.data + candidate->offset, candidate->bytes.data, candidate->bytes.size) == 0;
}

/* Before Stata 13: a release number, a byte order and a file type. */
static bool is_old_stata(dy_text head) {
    enum { OLDEST = 102, NEWEST = 115 };
    return head.size > 3 && head.data[0] >= OLDEST && head.data[0] <= NEWEST &&
           (head.data[1] == 1 || head.data[1] == 2) && head.data[2] == 1;
}

static bool is_spss_portable(dy_text head) {
    static const char banner[] = "SPSS PORT FILE";
    return head.size > PORTABLE_BANNER_BYTES &&
           memmem(head.data, 2 * BANNER_LINE_BYTES, banner, sizeof banner - 1);
}

/* With ascii = TRUE: the format's version, and then those of two releases of R, a line each. */
static bool is_rds_in_words(dy_text head) {
    return fnmatch("A\n[23]\n[12][0-9][0-9][0-9][0-9][0-9]\n1[39][0-9][0-9][0-9][0-9]\n*",
                   head.data, 0) == 0;
}

static const char *after_space(const char *text) {
    return text + strspn(text, " \t\r\n");
}

static bool starts_with(const char *text, const char *start) {
    return strncasecmp(text, start, strlen(start)) == 0;
}

/* A bracket alone is not enough: a CSV header may start with "[id]". */
static bool is_json(const char *text) {
    if (*text != '[' && *text != '{')
        return false;
    const char *next = after_space(text + 1);
    if (*text == '[')
        return *next == '{' || (*next == '[' && *after_space(next + 1) == '"') ||
               (*next == ']' && !*after_space(next + 1));
    const char *quote = *next == '"' ? strchr(next + 1, '"') : NULL;
    return quote && *after_space(quote + 1) == ':';
}

static dy_content sniff_text(dy_text head) {
    const char *text = after_space(head.data + (starts_with(head.data, "\xef\xbb\xbf") ? 3 : 0));
    if (is_json(text))
        return (dy_content){.format = "json"};
    if (starts_with(text, "<!doctype html") || starts_with(text, "<html") ||
        starts_with(text, "<table"))
        return (dy_content){.unsupported = "an HTML page"};
    if (starts_with(text, "<?xml"))
        return (dy_content){.unsupported = "an XML document", .advice = save_as_csv};
    bool like_json = *text == '[' || *text == '{' || starts_with(text, "//") ||
                     starts_with(text, "/*") || starts_with(text, "```");
    return (dy_content){.lines = strlen(head.data) == head.size && !like_json &&
                                 *after_space(text + strcspn(text, "\r\n"))};
}

bool dy_sniff(dy_context *cx, const dy_source *source, dy_content *content) {
    dy_text head = {0};
    head.data = dy_source_head(cx, source, HEAD_BYTES, &head.size);
    if (!head.data)
        return false;
    for (size_t i = 0; i < DY_COUNT(signatures); i++)
        if (matches(head, &signatures[i])) {
            *content = signatures[i].content;
            return true;
        }
    if (is_old_stata(head))
        *content = (dy_content){.format = "dta"};
    else if (is_spss_portable(head))
        *content = (dy_content){.format = "por"};
    else if (is_rds_in_words(head))
        *content = (dy_content){.format = "rds"};
    else
        *content = sniff_text(head);
    return true;
}
