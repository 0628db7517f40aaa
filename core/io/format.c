#include "core/io/format.h"

#include "core/io/delimited/delimited.h"
#include "core/io/json/json.h"
#include "core/io/markdown.h"
#include "core/io/readstat/readstat.h"
#include "core/io/xlsx/xlsx.h"

static const char delimited_options[] = "encoding sep decimal skip header na";
static const char json_options[] = "encoding header na as.list";

static const dy_file_format formats[] = {
    {.info = {"csv", "CSV", "csv", false},
     .extensions = "csv",
     .read = dy_read_delimited,
     .write = dy_write_csv,
     .options = delimited_options,
     .reads_start = true},
    {.info = {"excel-csv", "CSV for Excel", "csv", false},
     .extensions = "",
     .write = dy_write_excel_csv},
    {.info = {"tsv", "TSV", "tsv", false},
     .extensions = "tsv tab",
     .read = dy_read_delimited,
     .write = dy_write_tsv,
     .options = delimited_options,
     .reads_start = true},
    {.info = {"json", "JSON", "json", false},
     .extensions = "json geojson",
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
     .values_only = true},
    {.info = {"xlsx", "Excel", "xlsx", false},
     .extensions = "xlsx xlsm",
     .read = dy_read_xlsx,
     .write = dy_write_xlsx,
     .options = "skip header na sheet",
     .values_only = true},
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
     .options = "encoding catalog"},
};

static bool can(const dy_file_format *format, bool write) {
    return write ? format->write != NULL : format->read != NULL;
}

static const dy_file_format *find(dy_context *cx, const char *name, bool write) {
    for (size_t i = 0; i < DY_COUNT(formats); i++)
        if (can(&formats[i], write) && strcmp(formats[i].info.name, name) == 0)
            return &formats[i];
    const char *as_path = dy_format(cx, "file.%s", name);
    const dy_file_format *by_extension = as_path ? dy_format_for(as_path) : NULL;
    if (by_extension && can(by_extension, write) && !strchr(name, '.'))
        return by_extension;
    dy_buffer *names = dy_buffer_new(cx);
    for (size_t i = 0; names && i < DY_COUNT(formats); i++)
        if (can(&formats[i], write))
            dy_buffer_printf(cx, names, "%s%s", names->size ? ", " : "", formats[i].info.name);
    return dy_fail_null(cx, "cannot %s the format \"%s\"; choose among %s",
                        write ? "write" : "read", name, names ? dy_buffer_text(names) : "");
}

const dy_file_format *dy_reader_named(dy_context *cx, const char *name) {
    return find(cx, name, false);
}

const dy_file_format *dy_writer_named(dy_context *cx, const char *name) {
    return find(cx, name, true);
}

const dy_file_format *dy_format_for(const char *path) {
    for (size_t i = 0; i < DY_COUNT(formats); i++)
        if (dy_path_has_extension(path, formats[i].extensions))
            return &formats[i];
    return NULL;
}

bool dy_check_write_format(dy_context *cx, const char *format) {
    return dy_writer_named(cx, format) != NULL;
}

const dy_format_info *dy_writer_at(size_t position) {
    for (size_t i = 0; i < DY_COUNT(formats); i++)
        if (formats[i].write && position-- == 0)
            return &formats[i].info;
    return NULL;
}

const dy_format_info *dy_writer_for(const char *path) {
    const dy_file_format *format = dy_format_for(path);
    return format && format->write ? &format->info : NULL;
}

bool dy_path_looks_readable(const char *path) {
    const dy_file_format *format = dy_format_for(path);
    return format ? format->read != NULL
                  : dy_path_has_extension(path, "txt psv dat tar tgz") ||
                        dy_path_packing(path) == DY_ZIP;
}
