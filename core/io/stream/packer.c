#include "core/io/stream/packer.h"

#include "core/io/stream/archive.h"
#include "core/io/stream/descriptor.h"
#include "core/io/stream/libraries.h"

#include <errno.h>
#include <locale.h>
#include <time.h>

enum { ZSTD_OUTPUT_BYTES = 1 << 16 };

struct dy_packer {
    int descriptor;
    ZSTD_CCtx *zstd;         /* libarchive 3.6 would leave out Zstandard's checksum */
    struct archive *archive; /* for every other compression */
    dy_context *cx;          /* that of the call in progress; without one, bytes are discarded */
};

static void destroy_packer(void *object) {
    dy_packer *packer = object;
    packer->cx = NULL;
    if (packer->archive)
        dy_libarchive.archive_write_free(packer->archive);
    if (packer->zstd)
        dy_libzstd.ZSTD_freeCCtx(packer->zstd);
}

/* A failure stays in the context: told of it, libarchive would leak its compressor. */
static la_ssize_t put_packed(struct archive *archive, void *client, const void *bytes,
                             size_t size) {
    (void)archive;
    dy_packer *packer = client;
    if (packer->cx && !dy_failed(packer->cx))
        dy_write_all(packer->cx, packer->descriptor, bytes, size);
    return (la_ssize_t)size;
}

static bool packed(dy_context *cx, const dy_packer *packer, bool ok) {
    if (ok)
        return !dy_failed(cx);
    const char *reason = dy_libarchive.archive_error_string(packer->archive);
    return dy_fail(cx, "cannot compress it: %s", reason ? reason : "no reason given");
}

static bool start_archive(dy_context *cx, dy_packer *packer, const char *path) {
    dy_packing packing = dy_path_packing(path);
    const char *inner = dy_copy_text(cx, path, dy_path_unpacked(path).size);
    if (!inner || !dy_load_libarchive(cx))
        return false;
    struct archive *archive = packer->archive = dy_libarchive.archive_write_new();
    struct archive_entry *entry = archive ? dy_libarchive.archive_entry_new() : NULL;
    if (!entry)
        return dy_fail(cx, "cannot compress it: %s", strerror(ENOMEM));
    dy_libarchive.archive_entry_set_pathname(entry, dy_path_file_name(inner));
    dy_libarchive.archive_entry_set_mode(entry, AE_IFREG | 0644);
    dy_libarchive.archive_entry_set_mtime(entry, time(NULL), 0);
    packer->cx = cx;
    /* Only in such a locale does libarchive mark a name as UTF-8. */
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0), outer = uselocale(utf8);
    int format = packing == DY_ZIP ? ARCHIVE_FORMAT_ZIP : ARCHIVE_FORMAT_RAW;
    bool ok =
        dy_libarchive.archive_write_set_format(archive, format) == ARCHIVE_OK &&
        dy_libarchive.archive_write_add_filter(archive, dy_archive_filter(packing)) == ARCHIVE_OK &&
        dy_libarchive.archive_write_set_bytes_in_last_block(archive, 1) == ARCHIVE_OK &&
        dy_libarchive.archive_write_open(archive, packer, NULL, put_packed, NULL) == ARCHIVE_OK &&
        dy_libarchive.archive_write_header(archive, entry) >= ARCHIVE_WARN;
    uselocale(outer);
    if (utf8)
        freelocale(utf8);
    dy_libarchive.archive_entry_free(entry);
    return packed(cx, packer, ok);
}

static bool zstd_allows(dy_context *cx, size_t result) {
    return !dy_libzstd.ZSTD_isError(result) ||
           dy_fail(cx, "cannot compress it: %s", dy_libzstd.ZSTD_getErrorName(result));
}

static bool start_zstd(dy_context *cx, dy_packer *packer) {
    if (!dy_load_libzstd(cx))
        return false;
    packer->zstd = dy_libzstd.ZSTD_createCCtx();
    if (!packer->zstd)
        return dy_fail(cx, "cannot compress it: %s", strerror(ENOMEM));
    return zstd_allows(cx, dy_libzstd.ZSTD_CCtx_setParameter(packer->zstd, ZSTD_c_checksumFlag, 1));
}

static bool run_zstd(dy_context *cx, const dy_packer *packer, ZSTD_inBuffer input,
                     ZSTD_EndDirective step) {
    char bytes[ZSTD_OUTPUT_BYTES];
    for (size_t unflushed = 1; step == ZSTD_e_end ? unflushed > 0 : input.pos < input.size;) {
        ZSTD_outBuffer output = {bytes, sizeof bytes, 0};
        unflushed = dy_libzstd.ZSTD_compressStream2(packer->zstd, &output, &input, step);
        if (!zstd_allows(cx, unflushed) || !dy_write_all(cx, packer->descriptor, bytes, output.pos))
            return false;
    }
    return true;
}

dy_packer *dy_packer_new(dy_context *cx, const char *path, int descriptor) {
    dy_packer *packer = dy_object(cx, sizeof *packer, destroy_packer);
    if (!packer)
        return NULL;
    packer->descriptor = descriptor;
    bool ok =
        dy_path_packing(path) == DY_ZSTD ? start_zstd(cx, packer) : start_archive(cx, packer, path);
    return ok ? packer : NULL;
}

bool dy_packer_write(dy_context *cx, dy_packer *packer, const void *bytes, size_t size) {
    if (packer->zstd)
        return run_zstd(cx, packer, (ZSTD_inBuffer){bytes, size, 0}, ZSTD_e_continue);
    packer->cx = cx;
    la_ssize_t taken = dy_libarchive.archive_write_data(packer->archive, bytes, size);
    return packed(cx, packer, taken == (la_ssize_t)size);
}

bool dy_packer_finish(dy_context *cx, dy_packer *packer) {
    if (packer->zstd)
        return run_zstd(cx, packer, (ZSTD_inBuffer){"", 0, 0}, ZSTD_e_end);
    packer->cx = cx;
    return packed(cx, packer, dy_libarchive.archive_write_close(packer->archive) == ARCHIVE_OK);
}
