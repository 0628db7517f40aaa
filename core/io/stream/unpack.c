#include "core/io/stream/unpack.h"

#include "core/base/number.h"
#include "core/io/format.h"
#include "core/io/stream/archive.h"

#include <fnmatch.h>
#include <limits.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>

enum { MOST_LAYERS = 4, CHUNK_BYTES = 1 << 18, MOST_NAMES_LISTED = 12 };

static const char *list_names(dy_context *cx, const dy_pool *names, size_t except) {
    dy_buffer *list = dy_buffer_new(cx);
    size_t shown = dy_min_size(names->count, MOST_NAMES_LISTED);
    for (size_t i = 0; list && i < shown; i++)
        if (i != except && !dy_buffer_printf(cx, list, "%s\"%s\"", list->size ? ", " : "",
                                             dy_pool_text(names, i).data))
            return NULL;
    if (!list || (shown < names->count && !dy_buffer_printf(cx, list, ", ...")))
        return NULL;
    return dy_buffer_text(list);
}

int32_t dy_choose_part(dy_context *cx, const dy_pool *names, const char *choice, const char *noun) {
    int32_t found = dy_pool_find(names, dy_text_of(choice));
    for (size_t i = 0; found < 0 && i < names->count; i++)
        if (strcasecmp(dy_path_file_name(dy_pool_text(names, i).data), choice) == 0)
            found = (int32_t)i;
    int64_t number = 0;
    if (found < 0 && dy_parse_integer(dy_text_of(choice), &number) && number >= 1 &&
        number <= (int64_t)names->count)
        found = (int32_t)number - 1;
    const char *list = found < 0 ? list_names(cx, names, SIZE_MAX) : NULL;
    if (list)
        dy_set_error(cx, DY_INVALID, "it has no %s \"%s\", only %s", noun, choice, list);
    return found;
}

bool dy_warn_of_other_parts(dy_context *cx, const dy_pool *names, size_t read, const char *noun) {
    const char *others = list_names(cx, names, read);
    if (others && names->count > 1)
        dy_warn(cx, "read the %s \"%s\"; --sheet, or sheet = in read(), chooses another: %s", noun,
                dy_pool_text(names, read).data, others);
    return others != NULL;
}

/* How likely a file in an archive is to be the one that is wanted. Text is often just a readme. */
typedef enum { CLUTTER, UNKNOWN_FILE, TEXT_FILE, TABLE_FILE, CHOSEN_FILE } file_rank;

typedef struct {
    dy_pool *names; /* of the files of the best rank */
    file_rank rank;
    size_t largest, largest_size;
    dy_content document; /* when the archive is itself one document */
} listing;

static file_rank rank_of(const char *name, const char *choice) {
    const char *file = dy_path_file_name(name);
    if (choice && (strcmp(file, choice) == 0 || strcmp(name, choice) == 0))
        return CHOSEN_FILE;
    if (file[0] == '.' || strstr(name, "__MACOSX/") || strcmp(file, "Thumbs.db") == 0)
        return CLUTTER;
    if (!dy_path_looks_readable(name) || dy_path_is_sidecar(name))
        return UNKNOWN_FILE;
    return dy_path_has_extension(name, "txt") ? TEXT_FILE : TABLE_FILE;
}

/* Excel keeps a workbook in xl/, and other writers at the root or under another name. */
static bool shows_workbook(const char *name) {
    return strcasecmp(name, "xl/workbook.xml") == 0 ||
           fnmatch("_rels/workbook*.xml.rels", name, FNM_PATHNAME | FNM_CASEFOLD) == 0 ||
           fnmatch("*/_rels/workbook*.xml.rels", name, FNM_PATHNAME | FNM_CASEFOLD) == 0;
}

static void recognise_document(const char *name, dy_content *content) {
    if (shows_workbook(name))
        *content = (dy_content){.format = "xlsx"};
    else if (strcmp(name, "xl/workbook.bin") == 0)
        *content = (dy_content){.unsupported = "an Excel .xlsb file", .advice = "save it as .xlsx"};
    else if (strcmp(name, "META-INF/manifest.xml") == 0)
        *content = (dy_content){.format = "ods"};
    else if (strcmp(name, "word/document.xml") == 0)
        *content = (dy_content){.unsupported = "a Word document"};
}

static bool list_files(dy_context *cx, const dy_unpacked *file, listing *list) {
    dy_archive *archive = dy_archive_open(cx, file->source, file->content.packing);
    dy_member member;
    while (archive && dy_archive_next(cx, archive, &member) && member.name) {
        recognise_document(member.name, &list->document);
        file_rank rank = rank_of(member.name, file->choice);
        if (rank > list->rank)
            *list = (listing){.names = dy_pool_new(cx), .rank = rank, .document = list->document};
        if (rank == CLUTTER || rank < list->rank)
            continue;
        int32_t position = list->names ? dy_pool_add(cx, list->names, dy_text_of(member.name)) : -1;
        if (position < 0)
            return false;
        if (member.size > list->largest_size) {
            list->largest = (size_t)position;
            list->largest_size = member.size;
        }
    }
    return !dy_failed(cx);
}

/* `member` names the file that the archive stands at, unless it is just compressed data. */
static bool spool(dy_context *cx, dy_unpacked *file, dy_archive *archive, const char *member,
                  size_t enough) {
    dy_source *spool = dy_spool_new(cx, file->source);
    char *chunk = dy_alloc(cx, CHUNK_BYTES, 1);
    if (!spool || !chunk)
        return false;
    if (member) {
        spool->archive = dy_exchange(spool->archive, file->source);
        spool->member = dy_exchange(spool->member, dy_copy_text(cx, member, strlen(member)));
        if (!spool->member)
            return false;
    }
    for (size_t size = 1; archive && size > 0;) {
        if (spool->size >= enough) {
            spool->partial = true;
            break;
        }
        if (!dy_archive_read(cx, archive, chunk, CHUNK_BYTES, &size) ||
            !dy_spool_append(cx, spool, chunk, size))
            return false;
    }
    file->source = spool;
    return dy_sniff(cx, spool, &file->content);
}

static bool decompress(dy_context *cx, dy_unpacked *file, size_t enough) {
    dy_archive *archive = dy_archive_open_at(cx, file->source, file->content.packing, "");
    return !dy_failed(cx) && spool(cx, file, archive, NULL, enough);
}

/* The position of the file to read; -1 on failure. The choice is left for the parts of a lone file,
 * such as a workbook's sheets, unless it names that file. */
static int32_t choose_file(dy_context *cx, dy_unpacked *file, const listing *list) {
    const dy_file_format *lone =
        list->names->count == 1 ? dy_format_for(dy_pool_text(list->names, 0).data) : NULL;
    if (lone && lone->list_parts && list->rank != CHOSEN_FILE)
        return 0;
    file->files = dy_column_of_pool(cx, DY_TEXT, list->names);
    if (!file->files)
        return -1;
    const char *choice = file->choice;
    file->choice = NULL;
    if (choice)
        return dy_choose_part(cx, list->names, choice, "file");
    return dy_warn_of_other_parts(cx, list->names, list->largest, "file") ? (int32_t)list->largest
                                                                          : -1;
}

static bool extract(dy_context *cx, dy_unpacked *file, size_t enough) {
    listing list = {0};
    if (!list_files(cx, file, &list))
        return false;
    if (list.document.format || list.document.unsupported) {
        file->content = list.document;
        return true;
    }
    if (!list.names)
        return dy_fail(cx, "the archive holds no file");
    int32_t chosen = choose_file(cx, file, &list);
    if (chosen < 0)
        return false;
    file->name = dy_pool_text(list.names, (size_t)chosen).data;
    dy_archive *archive = dy_archive_open_at(cx, file->source, file->content.packing, file->name);
    return archive ? spool(cx, file, archive, file->name, enough)
                   : dy_fail(cx, "it changed while it was read");
}

bool dy_unpack(dy_context *cx, dy_unpacked *file, size_t enough) {
    if (!dy_sniff(cx, file->source, &file->content))
        return false;
    for (int layer = 0; file->content.packing != DY_UNPACKED; layer++) {
        if (layer == MOST_LAYERS)
            return dy_fail(cx, "it passes the limit of %d layers of compression", MOST_LAYERS);
        bool many = file->content.packing == DY_ZIP || file->content.packing == DY_TAR;
        if (!(many ? extract(cx, file, enough) : decompress(cx, file, enough)))
            return false;
    }
    return true;
}

static const char *path_of_companion(dy_context *cx, const char *path, const char *name) {
    if (name[0] != '.')
        return dy_path_beside(cx, path, name);
    const char *stem = dy_path_stem(cx, path);
    return stem ? dy_format(cx, "%s%s", stem, name) : NULL;
}

static const dy_source *extract_companion(dy_context *cx, const dy_source *source,
                                          const char *name) {
    dy_unpacked file = {.source = source->archive};
    const char *member = path_of_companion(cx, source->member, name);
    if (!member || !dy_sniff(cx, file.source, &file.content))
        return NULL;
    dy_archive *archive = dy_archive_open_at(cx, file.source, file.content.packing, member);
    return archive && spool(cx, &file, archive, member, SIZE_MAX) ? file.source : NULL;
}

static const dy_source *open_beside(dy_context *cx, const char *data_path, const char *name) {
    const char *path = path_of_companion(cx, data_path, name);
    struct stat status;
    if (!path || stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return NULL;
    const dy_source *found = dy_source_open(cx, path);
    dy_prefix_error(cx, "%s", dy_path_file_name(path));
    return found;
}

const dy_source *dy_open_companion(dy_context *cx, const dy_source *source, const char *name) {
    const dy_source *found =
        source->archive && !source->archive->partial ? extract_companion(cx, source, name) : NULL;
    if (found || dy_failed(cx) || !source->path)
        return found;
    found = open_beside(cx, source->path, name);
    if (found || dy_failed(cx))
        return found;
    struct stat status;
    char real[PATH_MAX];
    bool is_link = lstat(source->path, &status) == 0 && S_ISLNK(status.st_mode);
    return is_link && realpath(source->path, real) ? open_beside(cx, real, name) : NULL;
}
