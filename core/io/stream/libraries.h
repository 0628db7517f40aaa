/* Libraries that are loaded on first use. With what they need in turn (libxml2, ICU, OpenSSL),
 * linking them would more than double the time that the program takes to start. */
#ifndef DY_IO_STREAM_LIBRARIES_H
#define DY_IO_STREAM_LIBRARIES_H

#include "core/base/context.h"

#include <archive.h>
#include <archive_entry.h>
#include <brotli/decode.h>
#include <lz4.h>
#include <snappy-c.h>
#include <sqlite3.h>
#include <xlsxwriter.h>
#include <zstd.h>

// clang-format off
#define DY_ARCHIVE_FUNCTIONS(X) \
    X(archive_entry_filetype) \
    X(archive_entry_free) \
    X(archive_entry_new) \
    X(archive_entry_pathname) \
    X(archive_entry_set_mode) \
    X(archive_entry_set_mtime) \
    X(archive_entry_set_pathname) \
    X(archive_entry_size) \
    X(archive_error_string) \
    X(archive_filter_bytes) \
    X(archive_filter_count) \
    X(archive_format) \
    X(archive_read_data) \
    X(archive_read_free) \
    X(archive_read_new) \
    X(archive_read_next_header) \
    X(archive_read_open1) \
    X(archive_read_set_callback_data) \
    X(archive_read_set_read_callback) \
    X(archive_read_set_seek_callback) \
    X(archive_read_support_filter_by_code) \
    X(archive_read_support_format_empty) \
    X(archive_read_support_format_raw) \
    X(archive_read_support_format_tar) \
    X(archive_read_support_format_zip_seekable) \
    X(archive_write_add_filter) \
    X(archive_write_close) \
    X(archive_write_data) \
    X(archive_write_free) \
    X(archive_write_header) \
    X(archive_write_new) \
    X(archive_write_open) \
    X(archive_write_set_bytes_in_last_block) \
    X(archive_write_set_format)

#define DY_SQLITE3_FUNCTIONS(X) \
    X(sqlite3_busy_timeout) \
    X(sqlite3_close) \
    X(sqlite3_column_blob) \
    X(sqlite3_column_bytes) \
    X(sqlite3_column_count) \
    X(sqlite3_column_decltype) \
    X(sqlite3_column_double) \
    X(sqlite3_column_int64) \
    X(sqlite3_column_name) \
    X(sqlite3_column_text) \
    X(sqlite3_column_type) \
    X(sqlite3_db_config) \
    X(sqlite3_deserialize) \
    X(sqlite3_errmsg) \
    X(sqlite3_finalize) \
    X(sqlite3_limit) \
    X(sqlite3_open_v2) \
    X(sqlite3_prepare_v2) \
    X(sqlite3_progress_handler) \
    X(sqlite3_step)

#define DY_XLSXWRITER_FUNCTIONS(X) \
    X(format_set_align) \
    X(format_set_bg_color) \
    X(format_set_bold) \
    X(format_set_bottom) \
    X(format_set_font_color) \
    X(format_set_font_size) \
    X(format_set_indent) \
    X(format_set_num_format) \
    X(format_set_text_wrap) \
    X(lxw_strerror) \
    X(lxw_workbook_free) \
    X(workbook_add_format) \
    X(workbook_add_worksheet) \
    X(workbook_close) \
    X(workbook_new_opt) \
    X(worksheet_fit_to_pages) \
    X(worksheet_freeze_panes) \
    X(worksheet_gridlines) \
    X(worksheet_merge_range) \
    X(worksheet_set_column) \
    X(worksheet_write_boolean) \
    X(worksheet_write_number) \
    X(worksheet_write_string) \
    X(worksheet_write_url)

#define DY_ZSTD_FUNCTIONS(X) \
    X(ZSTD_CCtx_setParameter) \
    X(ZSTD_compressStream2) \
    X(ZSTD_createCCtx) \
    X(ZSTD_decompress) \
    X(ZSTD_freeCCtx) \
    X(ZSTD_getErrorName) \
    X(ZSTD_isError)

#define DY_SNAPPY_FUNCTIONS(X) \
    X(snappy_compress) \
    X(snappy_max_compressed_length) \
    X(snappy_uncompress)

#define DY_LZ4_FUNCTIONS(X) X(LZ4_decompress_safe)

#define DY_BROTLIDEC_FUNCTIONS(X) X(BrotliDecoderDecompress)
// clang-format on

#define DY_FUNCTION_FIELD(name) __typeof__(name) *(name);

/* Each is filled once, by the function below it, and never changes again. */
extern struct dy_libarchive { DY_ARCHIVE_FUNCTIONS(DY_FUNCTION_FIELD) } dy_libarchive;
bool dy_load_libarchive(dy_context *cx);

extern struct dy_libsqlite3 { DY_SQLITE3_FUNCTIONS(DY_FUNCTION_FIELD) } dy_libsqlite3;
bool dy_load_libsqlite3(dy_context *cx);

extern struct dy_libxlsxwriter { DY_XLSXWRITER_FUNCTIONS(DY_FUNCTION_FIELD) } dy_libxlsxwriter;
bool dy_load_libxlsxwriter(dy_context *cx);

extern struct dy_libzstd { DY_ZSTD_FUNCTIONS(DY_FUNCTION_FIELD) } dy_libzstd;
bool dy_load_libzstd(dy_context *cx);

extern struct dy_libsnappy { DY_SNAPPY_FUNCTIONS(DY_FUNCTION_FIELD) } dy_libsnappy;
bool dy_load_libsnappy(dy_context *cx);

extern struct dy_liblz4 { DY_LZ4_FUNCTIONS(DY_FUNCTION_FIELD) } dy_liblz4;
bool dy_load_liblz4(dy_context *cx);

extern struct dy_libbrotlidec { DY_BROTLIDEC_FUNCTIONS(DY_FUNCTION_FIELD) } dy_libbrotlidec;
bool dy_load_libbrotlidec(dy_context *cx);

#endif
