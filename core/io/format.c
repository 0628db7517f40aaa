#include "core/io/format.h"

#include "core/io/delimited/delimited.h"
#include "core/io/document/document.h"
#include "core/io/json/json.h"
#include "core/io/markdown/markdown.h"
#include "core/io/ods/ods.h"
#include "core/io/parquet/parquet.h"
#include "core/io/rds/rds.h"
#include "core/io/rds/read.h"
#include "core/io/readstat/readstat.h"
#include "core/io/sqlite/sqlite.h"
#include "core/io/words.h"
#include "core/io/xls/xls.h"
#include "core/io/xlsx/xlsx.h"

static const char delimited_options[] = "encoding sep decimal skip header na text";
static const char r_options[] = "encoding sheet as.list";
static const char json_options[] = "encoding header na as.list text";

static const dy_file_format formats[] = {
    {.info = {"csv", "CSV", "csv", false},
     .extensions = "csv",
     .read = dy_read_delimited,
     .write = dy_write_csv,
     .keeps_design = true,
     .write_batches = &dy_csv_batches,
     .options = delimited_options,
     .reads_start = true},
    {.info = {"excel-csv", "CSV for Excel", "csv", false},
     .extensions = "",
     .write = dy_write_excel_csv,
     .write_batches = &dy_excel_csv_batches},
    {.info = {"tsv", "TSV", "tsv", false},
     .extensions = "tsv tab",
     .read = dy_read_delimited,
     .write = dy_write_tsv,
     .keeps_design = true,
     .write_batches = &dy_tsv_batches,
     .options = delimited_options,
     .reads_start = true},
    {.info = {"json", "JSON", "json", false},
     .extensions = "json",
     .also_reads = "geojson",
     .read = dy_read_json,
     .write = dy_write_json,
     .write_list = dy_write_json_list,
     .options = json_options,
     .reads_start = true,
     .values_only = true},
    {.info = {"jsonl", "JSON Lines", "jsonl", false},
     .extensions = "jsonl ndjson",
     .read = dy_read_json,
     .write = dy_write_json_lines,
     .write_list = dy_write_json_list_lines,
     .options = json_options,
     .reads_start = true,
     .values_only = true},
    {.info = {"markdown", "Markdown", "md", false},
     .extensions = "md markdown",
     .write = dy_write_markdown,
     .write_document = dy_write_markdown_document,
     .values_only = true},
    {.info = {"html", "Web page", "html", false},
     .extensions = "html htm",
     .write_document = dy_write_html},
    {.info = {"latex", "LaTeX", "tex", false},
     .extensions = "tex",
     .write_document = dy_write_latex},
    {.info = {"svg", "Chart (SVG)", "svg", false},
     .extensions = "svg",
     .write_document = dy_write_svg},
    {.info = {"xlsx", "Excel", "xlsx", false},
     .extensions = "xlsx",
     .also_reads = "xlsm",
     .read = dy_read_xlsx,
     .write = dy_write_xlsx,
     .write_document = dy_write_xlsx_document,
     .list_parts = dy_xlsx_sheets,
     .options = "skip header na sheet text",
     .values_only = true},
    {.info = {"xls", "Excel 97", "xls", false},
     .extensions = "xls",
     .read = dy_read_xls,
     .list_parts = dy_xls_sheets,
     .options = "encoding skip header na sheet text"},
    {.info = {"ods", "OpenDocument", "ods", false},
     .extensions = "ods",
     .read = dy_read_ods,
     .list_parts = dy_ods_sheets,
     .options = "skip header na sheet text"},
    {.info = {"parquet", "Parquet", "parquet", true},
     .extensions = "parquet parq pq",
     .read = dy_read_parquet,
     .write = dy_write_parquet,
     .write_batches = &dy_parquet_batches,
     .keeps_design = true,
     .options = ""},
    {.info = {"dta", "Stata", "dta", true},
     .extensions = "dta",
     .read = dy_read_dta,
     .write = dy_write_dta,
     .options = "encoding"},
    {.info = {"sav", "SPSS", "sav", true},
     .extensions = "sav",
     .read = dy_read_sav,
     .write = dy_write_sav,
     .options = "encoding"},
    {.info = {"zsav", "SPSS, compressed", "zsav", true},
     .extensions = "zsav",
     .read = dy_read_sav,
     .write = dy_write_zsav,
     .options = "encoding"},
    {.info = {"rds", "R", "rds", true},
     .extensions = "rds",
     .read = dy_read_rds,
     .write = dy_write_rds,
     .write_list = dy_write_rds_list,
     .options = r_options},
    {.info = {"rdata", "R data", "RData", true},
     .extensions = "rdata rda",
     .read = dy_read_rds,
     .list_parts = dy_list_r_objects,
     .options = r_options},
    {.info = {"por", "SPSS portable", "por", false},
     .extensions = "por",
     .read = dy_read_por,
     .options = ""},
    {.info = {"sas7bdat", "SAS", "sas7bdat", false},
     .extensions = "sas7bdat",
     .read = dy_read_sas7bdat,
     .options = "encoding catalog"},
    {.info = {"xpt", "SAS transport", "xpt", false},
     .extensions = "xpt xport",
     .read = dy_read_xpt,
     .list_parts = dy_xpt_data_sets,
     .options = "encoding catalog sheet"},
    {.info = {"sqlite", "SQLite", "sqlite", false},
     .extensions = "sqlite sqlite3 db",
     .read = dy_read_sqlite,
     .list_parts = dy_list_sqlite_tables,
     .options = "encoding na sheet text"},
};

typedef enum { READING, WRITING } purpose;

static bool serves(const dy_file_format *format, purpose use) {
    return use == WRITING ? format->write || format->write_document : format->read != NULL;
}

static const dy_file_format *find_by_extension(dy_text extension, purpose use) {
    for (size_t i = 0; i < DY_COUNT(formats); i++) {
        const char *kin = use == READING ? formats[i].also_reads : NULL;
        if (dy_is_among(extension, formats[i].extensions) || (kin && dy_is_among(extension, kin)))
            return &formats[i];
    }
    return NULL;
}

static const dy_file_format *find_by_name(dy_context *cx, const char *name, purpose use) {
    for (size_t i = 0; i < DY_COUNT(formats); i++)
        if (serves(&formats[i], use) && strcmp(formats[i].info.name, name) == 0)
            return &formats[i];
    const dy_file_format *format = find_by_extension(dy_text_of(name), use);
    if (format && serves(format, use))
        return format;
    dy_buffer *names = dy_buffer_new(cx);
    if (!names)
        return NULL;
    for (size_t i = 0; i < DY_COUNT(formats); i++)
        if (serves(&formats[i], use))
            dy_buffer_printf(cx, names, "%s%s", names->size ? ", " : "", formats[i].info.name);
    return dy_fail_null(cx, "cannot %s the format \"%s\"; choose among %s",
                        use == WRITING ? "write" : "read", name, dy_buffer_text(names));
}

const dy_file_format *dy_reader_named(dy_context *cx, const char *name) {
    return find_by_name(cx, name, READING);
}

const dy_file_format *dy_writer_named(dy_context *cx, const char *name) {
    return find_by_name(cx, name, WRITING);
}

const dy_file_format *dy_format_for(const char *path) {
    return find_by_extension(dy_path_extension(path), READING);
}

bool dy_check_write_format(dy_context *cx, const char *format) {
    return dy_writer_named(cx, format) != NULL;
}

const dy_format_info *dy_writer_at(size_t position) {
    for (size_t i = 0; i < DY_COUNT(formats); i++)
        if (serves(&formats[i], WRITING) && position-- == 0)
            return &formats[i].info;
    return NULL;
}

/* The info is a format's first member. */
bool dy_writes_tables(const dy_format_info *writer) {
    return ((const dy_file_format *)writer)->write != NULL;
}

bool dy_writes_layouts(const dy_format_info *writer) {
    return ((const dy_file_format *)writer)->write_document != NULL;
}

const dy_format_info *dy_writer_for(const char *path) {
    const dy_file_format *format = find_by_extension(dy_path_extension(path), WRITING);
    return format && serves(format, WRITING) ? &format->info : NULL;
}

bool dy_path_looks_readable(const char *path) {
    const dy_file_format *format = dy_format_for(path);
    if (format)
        return format->read != NULL;
    return dy_path_has_extension(path, "txt psv dat tar tgz") || dy_path_packing(path) == DY_ZIP;
}
