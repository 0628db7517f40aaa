#include "core/base/headroom.h"
#include "core/base/pages.h"
#include "core/base/system.h"
#include "core/io/files.h"
#include "core/io/format.h"
#include "core/io/notices.h"
#include "core/io/part/wanted.h"
#include "core/io/stream/unpack.h"
#include "core/io/words.h"

#include <stdio.h>
#include <sys/stat.h>

static const dy_file_format *choose_reader(dy_context *cx, const dy_unpacked *file,
                                           const char *asked) {
    const dy_content *content = &file->content;
    if (asked)
        return dy_reader_named(cx, asked);
    if (content->unsupported)
        return dy_fail_null(cx, "it is %s, which descry cannot read%s%s", content->unsupported,
                            content->advice ? "; " : "", content->advice ? content->advice : "");
    const dy_file_format *named = dy_format_for(file->name);
    const dy_file_format *found = content->format ? dy_reader_named(cx, content->format) : NULL;
    if (found)
        return named && named->read == found->read ? named : found;
    const dy_file_format *delimited = dy_reader_named(cx, "csv");
    if (!named || !named->read || !delimited)
        return delimited;
    if (named->read == delimited->read || !content->lines)
        return named;
    dy_warn(cx, "it is not %s, as its name says, and was read as delimited text",
            named->info.title);
    return delimited;
}

/* Only a warning, since the command line gives its options to every file. */
static void warn_of_unused_options(dy_context *cx, const dy_file_format *format,
                                   const dy_read_options *options) {
    const struct {
        const char *name;
        bool given;
    } all[] = {
        {"encoding", options->encoding != NULL}, {"sep", options->separator != 0},
        {"decimal", options->decimal != 0},      {"skip", options->has_skip},
        {"na", options->missing_count > 0},      {"header", options->header != DY_HEADER_DETECT},
        {"sheet", options->sheet != NULL},       {"catalog", options->catalog != NULL},
        {"as.list", options->as_list},           {"text", options->text_count > 0},
    };
    for (size_t i = 0; i < DY_COUNT(all); i++)
        if (all[i].given && !dy_is_among(dy_text_of(all[i].name), format->options))
            dy_warn(cx, "`%s` does not apply to %s and was not used", all[i].name,
                    format->info.title);
}

static bool check_text_names(dy_context *cx, const dy_value *value,
                             const dy_read_options *options) {
    if (options->text_count > 0 && value->kind != DY_VALUE_TABLE) {
        dy_warn(cx, "`text` does not apply to nested lists and was not used");
        return true;
    }
    for (size_t i = 0; i < options->text_count; i++)
        if (dy_table_require(cx, value->table, options->text[i]) == DY_NO_COLUMN) {
            dy_prefix_error(cx, "`text`");
            return false;
        }
    return true;
}

/* Named as compressed, it is not, and is nothing else that can be recognised. */
static bool is_falsely_packed(const dy_unpacked *file, const dy_source *original) {
    return file->source == original && dy_path_packing(original->name) != DY_UNPACKED &&
           !file->content.format && !file->content.lines;
}

/* NULL without an error when the format needs more than the start that was unpacked. */
static const dy_value *run_reader(dy_context *cx, const dy_unpacked *file,
                                  const dy_source *original, dy_read_options options) {
    const dy_file_format *format = choose_reader(cx, file, options.format);
    if (!format || (file->source->partial && !format->reads_start))
        return NULL;
    if (!options.format && is_falsely_packed(file, original))
        return dy_fail_null(cx, "it is damaged, or not compressed as its name says");
    /* Only formats of text can say that they hold no rows by holding nothing. */
    if (file->source->size == 0 && !format->reads_start)
        return dy_fail_null(cx, "it is empty");
    options.sheet = file->choice;
    /* The start may prove too short, and a part cannot give back what it was handed. */
    options.part = file->source->partial ? NULL : options.part;
    /* Readers of two formats, such as CSV and TSV, take a hint from the extension. */
    if (!options.format && format == dy_format_for(file->name))
        options.format = format->info.name;
    warn_of_unused_options(cx, format, &options);
    const dy_value *value = format->read(cx, file->source, &options);
    if (!value || !dy_is_among(dy_text_of("text"), format->options))
        return value;
    return check_text_names(cx, value, &options) ? value : NULL;
}

/* Unpacks about `enough` bytes. NULL without an error when that was too little. */
static const dy_value *unpack_and_read(dy_context *cx, const dy_source *source,
                                       const dy_read_options *options, size_t enough) {
    dy_unpacked file = {.source = source, .name = source->name, .choice = options->sheet};
    const dy_value *value =
        dy_unpack(cx, &file, enough) ? run_reader(cx, &file, source, *options) : NULL;
    bool has_all_rows =
        value && value->kind == DY_VALUE_TABLE && value->table->rows == options->row_limit;
    if (!file.source->partial || has_all_rows)
        return value;
    if (cx->error.status == DY_INVALID) /* perhaps only of the cut */
        dy_clear_error(cx);
    return NULL;
}

static const dy_value *end_part(dy_context *cx, const dy_value *value, dy_part *part) {
    if (value->kind != DY_VALUE_TABLE && dy_part_admits_lists(part))
        return value;
    if (value->kind != DY_VALUE_TABLE)
        return dy_fail_null(cx, "it holds %s, and only a table can be read in part or with others",
                            dy_value_describe(value));
    const dy_table *schema = dy_part_end_file(cx, part, value->table);
    dy_value *ended = schema ? dy_value_copy(cx, value) : NULL;
    if (ended)
        ended->table = dy_exchange(ended->table, schema);
    return ended;
}

/* A reader that could not foresee it has said only that memory ran out. */
static void show_the_way_out(dy_context *cx, const dy_source *source) {
    dy_error error = cx->error;
    char sizes[2 * sizeof(dy_size_text) + 64] = "";
    dy_trim_spare(0);
    if (!strstr(error.message, "is available"))
        snprintf(sizes, sizeof sizes, ", with a file of %s and %s available",
                 dy_spell_size((double)source->size).text,
                 dy_spell_size((double)dy_available_memory()).text);
    dy_clear_error(cx);
    dy_set_error(cx, DY_NO_MEMORY, "%s%s; " DY_READ_LESS, error.message, sizes);
}

const dy_value *dy_read_source(dy_context *cx, const dy_source *source,
                               const dy_read_options *options) {
    dy_read_options settings = options ? *options : (dy_read_options){0};
    dy_file_notices notices;
    dy_notices_hold(cx, &notices);
    dy_scope scope = dy_scope_open(cx);
    const dy_value *value = NULL;
    if (settings.row_limit > 0) {
        size_t enough = dy_first_look_bytes(settings.row_limit);
        value = dy_scope_return(cx, scope, unpack_and_read(cx, source, &settings, enough));
    }
    if (!value && !dy_failed(cx)) {
        dy_notices_discard(&notices);
        value = dy_scope_return(cx, scope, unpack_and_read(cx, source, &settings, SIZE_MAX));
    }
    if (value && settings.part)
        value = dy_scope_return(cx, scope, end_part(cx, value, settings.part));
    if (cx->error.status == DY_NO_MEMORY)
        show_the_way_out(cx, source);
    return dy_notices_release(cx, &notices, source->name) ? value : NULL;
}

static const dy_source *open_source(dy_context *cx, const char *path) {
    const dy_source *source = dy_source_open(cx, path);
    dy_prefix_error(cx, "%s", strcmp(path, "-") == 0 ? "stdin" : path);
    return source;
}

const dy_value *dy_read(dy_context *cx, const char *path, const dy_read_options *options) {
    dy_scope scope = dy_scope_open(cx);
    const dy_source *source = open_source(cx, path);
    return dy_scope_return(cx, scope, source ? dy_read_source(cx, source, options) : NULL);
}

bool dy_can_read_twice(const char *path) {
    struct stat status;
    return strcmp(path, "-") != 0 &&
           (stat(path, &status) != 0 || S_ISREG(status.st_mode) || S_ISDIR(status.st_mode));
}

/* Compressed data is unpacked only if its name promises several tables, as that of an .RData does.
 */
static const dy_table *list_tables(dy_context *cx, const dy_source *source) {
    dy_unpacked file = {.source = source, .name = source->name};
    if (!dy_sniff(cx, source, &file.content))
        return NULL;
    const dy_file_format *named = dy_format_for(source->name);
    bool may_hold_several = named && named->list_parts;
    if ((file.content.packing == DY_ZIP || may_hold_several) &&
        !dy_unpack(cx, &file, may_hold_several ? SIZE_MAX : 0))
        return NULL;
    const dy_file_format *format =
        file.content.format ? dy_reader_named(cx, file.content.format) : NULL;
    if (format && format->list_parts)
        return format->list_parts(cx, file.source);
    return dy_parts_named(cx, file.files ? file.files->pool : NULL);
}

const dy_table *dy_list_tables(dy_context *cx, const char *path) {
    if (!dy_can_read_twice(path))
        return dy_parts_named(cx, NULL);
    dy_scope scope = dy_scope_open(cx);
    dy_file_notices notices;
    dy_notices_hold(cx, &notices);
    const dy_source *source = dy_source_open(cx, path);
    const dy_table *parts = dy_scope_return(cx, scope, source ? list_tables(cx, source) : NULL);
    dy_notices_discard(&notices);
    return dy_notices_release(cx, &notices, path) ? parts : NULL;
}

const char *dy_table_name_for(dy_context *cx, const char *path) {
    if (dy_means_many_files(path))
        return dy_name_of_many_files(cx, path);
    return dy_path_stem(cx, strcmp(path, "-") == 0 ? "stdin" : dy_path_file_name(path));
}
