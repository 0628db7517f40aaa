#include "core/io/stream/archive.h"

#include "core/io/stream/libraries.h"

#include <locale.h>
#include <stdio.h>
#include <strings.h>
#include <zlib.h>

enum { INPUT_BYTES = 1 << 16, GZIP_WINDOW_BITS = 16 + MAX_WBITS };

/* Real tables shrink to a tenth or a hundredth. Data made to fill the disk is refused as soon as it
 * has shown itself, long before it reaches the limit on size. */
#define FREE_EXPANSION_BYTES ((size_t)1 << 30)
enum { MOST_EXPANSION = 500 };

struct dy_archive {
    const dy_source *source;
    dy_context *cx; /* of the call in progress, for libarchive's callbacks */
    size_t offset, consumed, produced, members;
    struct archive *reader; /* NULL for gzip, whose checksum libarchive would not verify */
    locale_t utf8;          /* in another locale, libarchive drops names that are not ASCII */
    z_stream gzip;
    bool gzip_open, between_streams;
    char made_up_name[32];
    unsigned char input[INPUT_BYTES];
};

static void destroy_archive(void *object) {
    dy_archive *archive = object;
    if (archive->reader)
        dy_libarchive.archive_read_free(archive->reader);
    if (archive->utf8)
        freelocale(archive->utf8);
    if (archive->gzip_open)
        inflateEnd(&archive->gzip);
    dy_release(archive->source);
}

static la_ssize_t fetch(struct archive *reader, void *client, const void **bytes) {
    (void)reader;
    dy_archive *archive = client;
    size_t size = dy_min_size(INPUT_BYTES, archive->source->size - archive->offset);
    if (!dy_source_read(archive->cx, archive->source, archive->offset, archive->input, size))
        return ARCHIVE_FATAL;
    archive->offset += size;
    archive->consumed += size;
    *bytes = archive->input;
    return (la_ssize_t)size;
}

static la_int64_t seek(struct archive *reader, void *client, la_int64_t offset, int whence) {
    (void)reader;
    dy_archive *archive = client;
    if (!dy_source_seek(archive->source, &archive->offset, offset, whence))
        return ARCHIVE_FATAL;
    return (la_int64_t)archive->offset;
}

static bool fail_damaged(dy_context *cx, const char *reason) {
    if (!reason || !*reason)
        return dy_fail(cx, "the compressed data is damaged or cut short");
    if (strcasestr(reason, "encrypt") || strcasestr(reason, "passphrase"))
        return dy_fail(cx, "it is protected by a password; unzip it first");
    if (strstr(reason, "compression method"))
        return dy_fail(cx, "%s; unzip it first", reason);
    return dy_fail(cx, "the compressed data is damaged or cut short (%.*s)",
                   (int)strcspn(reason, "\n"), reason);
}

int dy_archive_filter(dy_packing packing) {
    static const int filters[] = {
        [DY_UNPACKED] = ARCHIVE_FILTER_NONE, [DY_GZIP] = ARCHIVE_FILTER_GZIP,
        [DY_BZIP2] = ARCHIVE_FILTER_BZIP2,   [DY_XZ] = ARCHIVE_FILTER_XZ,
        [DY_ZSTD] = ARCHIVE_FILTER_ZSTD,     [DY_ZIP] = ARCHIVE_FILTER_NONE,
        [DY_TAR] = ARCHIVE_FILTER_NONE};
    return filters[packing];
}

static bool open_reader(dy_context *cx, dy_archive *archive, dy_packing packing) {
    if (!dy_load_libarchive(cx))
        return false;
    struct archive *reader = archive->reader = dy_libarchive.archive_read_new();
    if (!reader)
        return dy_fail(cx, "cannot start to decompress it");
    /* Only the one format: given the choice, libarchive takes some CSV files for listings. */
    if (packing == DY_ZIP) {
        dy_libarchive.archive_read_support_format_zip_seekable(reader);
        archive->utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    } else if (packing == DY_TAR) {
        dy_libarchive.archive_read_support_format_tar(reader);
    } else {
        dy_libarchive.archive_read_support_format_raw(reader);
        dy_libarchive.archive_read_support_format_empty(reader);
        dy_libarchive.archive_read_support_filter_by_code(reader, dy_archive_filter(packing));
    }
    dy_libarchive.archive_read_set_read_callback(reader, fetch);
    dy_libarchive.archive_read_set_seek_callback(reader, seek);
    dy_libarchive.archive_read_set_callback_data(reader, archive);
    if (dy_libarchive.archive_read_open1(reader) != ARCHIVE_OK)
        return fail_damaged(cx, packing == DY_ZIP ? "the list of files at its end is missing"
                                                  : dy_libarchive.archive_error_string(reader));
    /* Too few bytes for the decompressor to recognise would be passed on as they are. */
    return packing == DY_ZIP || packing == DY_TAR ||
           dy_libarchive.archive_filter_count(reader) > 1 || fail_damaged(cx, NULL);
}

dy_archive *dy_archive_open(dy_context *cx, const dy_source *source, dy_packing packing) {
    dy_archive *archive = dy_object(cx, sizeof *archive, destroy_archive);
    if (!archive)
        return NULL;
    archive->source = dy_retain(source);
    archive->cx = cx;
    if (packing != DY_GZIP)
        return open_reader(cx, archive, packing) ? archive : NULL;
    archive->gzip_open = inflateInit2(&archive->gzip, GZIP_WINDOW_BITS) == Z_OK;
    return archive->gzip_open ? archive : dy_fail_null(cx, "cannot start to decompress it");
}

/* libarchive stops without a word where the next of several streams is cut or damaged at its start.
 * Only zeros may follow the last. */
static bool check_end(dy_context *cx, dy_archive *archive) {
    if (dy_libarchive.archive_filter_count(archive->reader) == 1)
        return true;
    size_t end = archive->source->size;
    size_t at = (size_t)dy_libarchive.archive_filter_bytes(archive->reader, -1);
    for (; at < end; at += INPUT_BYTES) {
        size_t size = dy_min_size(INPUT_BYTES, end - at);
        if (!dy_source_read(cx, archive->source, at, archive->input, size) || !dy_proceed(cx))
            return false;
        for (size_t i = 0; i < size; i++)
            if (archive->input[i] != 0)
                return fail_damaged(cx, NULL);
    }
    return true;
}

static bool next_member(dy_context *cx, dy_archive *archive, dy_member *member) {
    *member = (dy_member){0};
    archive->cx = cx;
    archive->members++;
    if (!archive->reader) {
        member->name = archive->members == 1 ? "" : NULL;
        return true;
    }
    struct archive_entry *entry = NULL;
    do {
        int status = dy_libarchive.archive_read_next_header(archive->reader, &entry);
        if (status == ARCHIVE_EOF)
            return check_end(cx, archive);
        if (status != ARCHIVE_OK && status != ARCHIVE_WARN)
            return fail_damaged(cx, dy_libarchive.archive_error_string(archive->reader));
    } while (dy_libarchive.archive_entry_filetype(entry) != AE_IFREG);
    bool raw = dy_libarchive.archive_format(archive->reader) == ARCHIVE_FORMAT_RAW;
    member->name = raw ? "" : dy_libarchive.archive_entry_pathname(entry);
    if (!member->name) { /* in no known encoding */
        snprintf(archive->made_up_name, sizeof archive->made_up_name, "file%zu", archive->members);
        member->name = archive->made_up_name;
    }
    la_int64_t size = dy_libarchive.archive_entry_size(entry);
    member->size = size > 0 ? (size_t)size : 0;
    return true;
}

bool dy_archive_next(dy_context *cx, dy_archive *archive, dy_member *member) {
    locale_t outer = uselocale(archive->utf8);
    bool ok = next_member(cx, archive, member);
    uselocale(outer);
    return ok && dy_proceed(cx);
}

/* A gzip file may hold several streams, and end in zeros. */
static bool inflate_some(dy_context *cx, dy_archive *archive, char *bytes, size_t capacity,
                         size_t *size) {
    z_stream *gzip = &archive->gzip;
    gzip->next_out = (unsigned char *)bytes;
    gzip->avail_out = (unsigned)capacity;
    while (gzip->avail_out > 0) {
        if (gzip->avail_in == 0 && archive->offset < archive->source->size) {
            const void *input = NULL;
            la_ssize_t fetched = fetch(NULL, archive, &input);
            if (fetched < 0)
                return false;
            gzip->next_in = archive->input;
            gzip->avail_in = (unsigned)fetched;
        }
        if (archive->between_streams && gzip->avail_in == 0)
            break;
        if (archive->between_streams && *gzip->next_in == 0) {
            gzip->next_in++;
            gzip->avail_in--;
            continue;
        }
        int status = inflate(gzip, Z_NO_FLUSH);
        if (status != Z_OK && status != Z_STREAM_END)
            return fail_damaged(cx, gzip->msg);
        archive->between_streams = status == Z_STREAM_END;
        if (archive->between_streams)
            inflateReset(gzip);
    }
    *size = capacity - gzip->avail_out;
    return true;
}

bool dy_archive_read(dy_context *cx, dy_archive *archive, char *bytes, size_t capacity,
                     size_t *size) {
    archive->cx = cx;
    *size = 0;
    if (archive->reader) {
        la_ssize_t got = dy_libarchive.archive_read_data(archive->reader, bytes, capacity);
        if (got < 0)
            return fail_damaged(cx, dy_libarchive.archive_error_string(archive->reader));
        if (got == 0 && !check_end(cx, archive))
            return false;
        *size = (size_t)got;
    } else if (!inflate_some(cx, archive, bytes, capacity, size)) {
        return false;
    }
    archive->produced += *size;
    if (archive->produced > FREE_EXPANSION_BYTES &&
        archive->produced / MOST_EXPANSION > archive->consumed)
        return dy_fail(cx,
                       "it passes the limit on decompressed size: %zu GiB for data that expands "
                       "more than %d times; decompress it first if it is genuine",
                       FREE_EXPANSION_BYTES >> 30, MOST_EXPANSION);
    dy_progress(cx, archive->offset, archive->source->size);
    return dy_proceed(cx);
}

/* The position, from 1, of the file that dy_archive_open_at is to find; 0 when there is none. */
static size_t find_file(dy_context *cx, const dy_source *source, dy_packing packing,
                        const char *name) {
    dy_scope scope = dy_scope_open(cx);
    dy_archive *archive = dy_archive_open(cx, source, packing);
    size_t exact = 0, similar = 0;
    dy_member member;
    while (archive && dy_archive_next(cx, archive, &member) && member.name) {
        exact = strcmp(member.name, name) == 0 ? archive->members : exact;
        similar = strcasecmp(member.name, name) == 0 ? archive->members : similar;
    }
    dy_scope_close(cx, scope);
    return exact > 0 ? exact : similar;
}

dy_archive *dy_archive_open_at(dy_context *cx, const dy_source *source, dy_packing packing,
                               const char *name) {
    size_t position =
        packing == DY_ZIP || packing == DY_TAR ? find_file(cx, source, packing, name) : 1;
    dy_archive *archive =
        position > 0 && !dy_failed(cx) ? dy_archive_open(cx, source, packing) : NULL;
    dy_member member;
    while (archive && dy_archive_next(cx, archive, &member) && member.name)
        if (archive->members == position)
            return archive;
    return NULL;
}
