/* Finding a sidecar, and which of its fields goes with which column. */
#include "core/io/delimited/sidecar/sidecar.h"

#include "core/io/stream/path.h"
#include "core/io/stream/unpack.h"
#include "core/table/names.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BRIEFLY_SUMMED_BYTES = 16 * 1024 * 1024 };

static void destroy_sidecar(void *object) {
    dy_sidecar *sidecar = object;
    cJSON_Delete(sidecar->root);
    dy_release(sidecar->file_name);
    dy_release(sidecar->names);
    dy_release(sidecar->fields);
}

static size_t line_at(dy_text text, size_t offset) {
    size_t line = 1;
    for (size_t i = 0; i < dy_min_size(offset, text.size); i++)
        line += text.data[i] == '\n';
    return line;
}

static bool list_fields(dy_context *cx, dy_sidecar *sidecar, const cJSON *fields) {
    size_t count = (size_t)cJSON_GetArraySize(fields), position = 0;
    dy_pool *distinct = dy_pool_new(cx);
    dy_text *names = dy_alloc(cx, count, sizeof *names);
    sidecar->fields = dy_retain(dy_alloc(cx, count, sizeof(cJSON *)));
    if (!distinct || !names || !sidecar->fields)
        return false;
    for (const cJSON *field = fields->child; field; field = field->next, position++) {
        const char *name = dy_string_of(field, "name");
        if (!name)
            return dy_fail(cx, "%s: field %zu has no name", sidecar->file_name, position + 1);
        names[position] = dy_text_of(name);
        sidecar->fields[position] = field;
        if (dy_pool_add(cx, distinct, names[position]) < 0)
            return false;
    }
    sidecar->repeats_names = distinct->count < count;
    sidecar->names =
        dy_retain(sidecar->repeats_names ? dy_distinct_names(cx, names, count) : distinct);
    return sidecar->names != NULL;
}

dy_sidecar *dy_sidecar_parse(dy_context *cx, const char *file_name, dy_text json) {
    dy_sidecar *sidecar = dy_object(cx, sizeof *sidecar, destroy_sidecar);
    if (!sidecar || !(sidecar->file_name = dy_retain(dy_format(cx, "%s", file_name))))
        return NULL;
    size_t valid = dy_utf8_valid(json);
    if (valid < json.size)
        return dy_fail_null(cx, "%s: line %zu is not UTF-8", file_name, line_at(json, valid));
    const char *end = json.data;
    errno = 0; /* cJSON itself does not tell a lack of memory from bad text */
    sidecar->root = cJSON_ParseWithLengthOpts(json.data, json.size, &end, false);
    if (!sidecar->root && errno == ENOMEM) {
        dy_set_error(cx, DY_NO_MEMORY, "out of memory");
        return NULL;
    }
    size_t parsed = (size_t)(end - json.data);
    if (!sidecar->root || dy_text_trim((dy_text){end, json.size - parsed}).size > 0)
        return dy_fail_null(cx, "%s: line %zu is not valid JSON; mend that file or move it away",
                            file_name, line_at(json, parsed));
    const cJSON *own = dy_member_of(sidecar->root, "descry:file");
    double version = cJSON_GetNumberValue(dy_member_of(own, "version")); /* NaN without one */
    if (version > DY_SIDECAR_VERSION)
        return dy_fail_null(
            cx,
            "%s was written by a later version of descry; without that file the text alone is read",
            file_name);
    if (own && version != DY_SIDECAR_VERSION)
        return dy_fail_null(
            cx, "%s: descry:file has no valid version; mend that file or move it away", file_name);
    sidecar->own = own != NULL;
    const cJSON *fields = dy_member_of(sidecar->root, "fields");
    return !cJSON_IsArray(fields) || list_fields(cx, sidecar, fields) ? sidecar : NULL;
}

static dy_sidecar *read_sidecar(dy_context *cx, const dy_source *data, const char *ending) {
    const dy_source *source = dy_open_companion(cx, data, ending);
    if (!source)
        return NULL;
    const char *name = dy_path_file_name(dy_source_own_name(source));
    dy_text json = {0};
    json.data = dy_source_head(cx, source, source->size, &json.size);
    dy_prefix_error(cx, "%s", name);
    return json.data ? dy_sidecar_parse(cx, name, json) : NULL;
}

dy_sidecar *dy_sidecar_of(dy_context *cx, const dy_source *data) {
    const char *stem = data->path ? dy_path_stem(cx, data->path) : NULL;
    const char *ending =
        stem ? dy_format(cx, "%s" DY_SIDECAR_ENDING, data->path + strlen(stem)) : NULL;
    dy_sidecar *sidecar =
        ending ? read_sidecar(cx, &(dy_source){.path = data->path}, ending) : NULL;
    return sidecar || dy_failed(cx) ? sidecar : read_sidecar(cx, data, DY_SIDECAR_ENDING);
}

static bool exists(const char *path) {
    return path && access(path, F_OK) == 0;
}

/* Whether descry wrote the sidecar for a text of this file's size. */
static bool fits_size(const dy_sidecar *sidecar, const char *path) {
    const cJSON *file = sidecar ? dy_member_of(sidecar->root, "descry:file") : NULL;
    struct stat status;
    return stat(path, &status) == 0 &&
           cJSON_GetNumberValue(dy_member_of(file, "bytes")) == (double)status.st_size;
}

/* Whether some other file of that stem may rely on `old`, the sidecar that is named after the stem.
 * One that was written for this file serves only its copies: of the same size, or compressed. */
static bool has_dependent_sibling(dy_context *cx, const char *path, const char *stem,
                                  const dy_sidecar *old) {
    static const char *const extensions[] = {".csv", ".tsv", ".txt"};
    static const char *const packings[] = {"", ".gz", ".bz2", ".xz", ".zst", ".zip"};
    bool written_for_this = fits_size(old, path);
    for (size_t i = 0; i < DY_COUNT(extensions); i++)
        for (size_t j = 0; j < DY_COUNT(packings); j++) {
            const char *other = dy_format(cx, "%s%s%s", stem, extensions[i], packings[j]);
            if (!exists(other) || strcmp(other, path) == 0 ||
                exists(dy_format(cx, "%s" DY_SIDECAR_ENDING, other)))
                continue;
            if (!written_for_this || *packings[j] || fits_size(old, other))
                return true;
        }
    return false;
}

bool dy_place_sidecar(dy_context *cx, const char *data_path, dy_sidecar_place *place) {
    const char *stem = dy_path_stem(cx, data_path);
    dy_sidecar_paths paths;
    if (!stem || !dy_name_sidecars(cx, data_path, &paths))
        return false;
    const char *by_stem = paths.by_stem, *by_name = paths.by_name;
    const dy_sidecar *old = read_sidecar(cx, &(dy_source){.path = data_path}, DY_SIDECAR_ENDING);
    if (cx->error.status == DY_INVALID)
        dy_clear_error(cx);
    bool has_extension = strcmp(by_stem, by_name) != 0;
    bool other_document = old && !old->names;
    bool shared = exists(by_stem) && has_dependent_sibling(cx, data_path, stem, old);
    if (!has_extension)
        *place = (dy_sidecar_place){.path = other_document || shared ? NULL : by_stem};
    else if (other_document || shared || exists(by_name))
        *place = (dy_sidecar_place){by_name, .required = exists(by_stem) && !other_document};
    else
        *place = (dy_sidecar_place){.path = by_stem};
    return !dy_failed(cx);
}

/* The standard's prose makes fieldsMatch a string, and its profile an array of one. */
static bool allows_other_columns(const dy_sidecar *sidecar) {
    const cJSON *match = dy_member_of(sidecar->root, "fieldsMatch");
    const char *rule = cJSON_GetStringValue(cJSON_IsArray(match) ? match->child : match);
    return rule && strcmp(rule, "exact") != 0 && strcmp(rule, "equal") != 0;
}

bool dy_schema_lists_rows(const cJSON *root) {
    const cJSON *fields = dy_member_of(root, "fields");
    for (const cJSON *field = fields ? fields->child : NULL; field; field = field->next)
        if (cJSON_GetArraySize(dy_member_of(field, "descry:missingRows")) > 0)
            return true;
    return false;
}

static bool has_checksum(dy_context *cx, const dy_source *source, const char *recorded) {
    dy_checksum sum;
    if (!recorded || !dy_sum_source(cx, source, &sum))
        return false;
    const char *found = dy_format(cx, "%08" PRIx32, sum.crc);
    return found && strcmp(found, recorded) == 0;
}

/* Sorting keeps the size of a text, so positions of rows need the checksum too. */
static void check_currency(dy_context *cx, dy_sidecar *sidecar, const dy_source *source,
                           bool brief) {
    const cJSON *file = dy_member_of(sidecar->root, "descry:file");
    bool lists_rows = dy_schema_lists_rows(sidecar->root);
    sidecar->current = source->partial ||
                       cJSON_GetNumberValue(dy_member_of(file, "bytes")) == (double)source->size;
    if (sidecar->current && lists_rows) {
        if (source->partial || (brief && source->size > BRIEFLY_SUMMED_BYTES))
            dy_notify(cx, DY_NOTE,
                      "the reasons for missing in %s hold only if the rows have not moved, which "
                      "a read of the first rows does not check",
                      sidecar->file_name);
        else
            sidecar->current = has_checksum(cx, source, dy_string_of(file, "crc32"));
    }
    if (!sidecar->current && !dy_failed(cx))
        dy_warn(
            cx,
            "it has changed since %s was written%s: check that the types and labels there still "
            "apply, or remove that file",
            sidecar->file_name, lists_rows ? ", so the reasons for missing are left out" : "");
}

const cJSON **dy_sidecar_match(dy_context *cx, dy_sidecar *sidecar, const dy_source *source,
                               const dy_layout *layout, bool brief) {
    const cJSON **fields = dy_alloc_zero(cx, layout->width, sizeof(cJSON *));
    if (!fields || !sidecar)
        return fields;
    if (!sidecar->names) {
        dy_warn(cx, "%s is not a Table Schema, and was not used", sidecar->file_name);
        return fields;
    }
    size_t matched = 0, described = sidecar->names->count;
    bool named = layout->header.body > layout->header.first;
    dy_row header = named ? layout->rows[layout->header.first] : (dy_row){0};
    const dy_pool *numbered =
        sidecar->repeats_names ? dy_distinct_names(cx, header.cells, header.count) : NULL;
    if (dy_failed(cx))
        return NULL;
    for (size_t i = 0; i < layout->width; i++) {
        int32_t code = -1;
        if (i < header.count)
            code = dy_pool_find(sidecar->names,
                                numbered ? dy_pool_text(numbered, i) : header.cells[i]);
        else if (!named && !sidecar->own && described == layout->width)
            code = (int32_t)i;
        fields[i] = code >= 0 ? sidecar->fields[code] : NULL;
        matched += code >= 0;
    }
    bool lenient = allows_other_columns(sidecar);
    if (matched == 0 || (!lenient && matched < dy_min_size(described, layout->width))) {
        dy_warn(cx, "%s describes other columns, and was not used", sidecar->file_name);
        return memset(fields, 0, layout->width * sizeof(cJSON *));
    }
    if (!lenient && !sidecar->own && described != layout->width)
        dy_warn(cx, "%s describes %zu columns and the file has %zu; they were matched by name",
                sidecar->file_name, described, layout->width);
    if (sidecar->own)
        check_currency(cx, sidecar, source, brief);
    return dy_failed(cx) ? NULL : fields;
}
