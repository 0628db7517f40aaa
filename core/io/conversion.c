#include "core/io/conversion.h"

#include "core/group/design.h"
#include "core/io/format.h"
#include "core/io/notices.h"

#include <sys/stat.h>

enum { LARGE_FILE_BYTES = 4 << 20 };

struct dy_conversion {
    const char *path;
    const dy_file_format *format;
    dy_output *output; /* retained, as is the state */
    void *state;
};

/* The size of a file that is compressed, within or without, says little of its table's. */
static bool may_be_large(const char *path, const dy_file_format *reader) {
    struct stat status;
    if (strcmp(path, "-") == 0)
        return true;
    if (stat(path, &status) != 0 || S_ISDIR(status.st_mode))
        return false;
    return !S_ISREG(status.st_mode) || status.st_size >= LARGE_FILE_BYTES ||
           dy_path_packing(path) != DY_UNPACKED || (reader && !reader->reads_start);
}

bool dy_converts_in_batches(const char *from, const char *to, const dy_write_options *options) {
    dy_context quiet = {0};
    const dy_file_format *writer = dy_choose_writer(&quiet, to, options->format);
    dy_context_close(&quiet);
    /* The formats that are written in batches are those that are read in batches. A file without a
     * known extension is most likely delimited. */
    const dy_file_format *reader = dy_format_for(from);
    /* The levels that labels give depend on the rows. */
    return !options->labels && writer && writer->write_batches &&
           (!reader || reader->write_batches) && may_be_large(from, reader);
}

static void destroy_conversion(void *object) {
    dy_conversion *conversion = object;
    dy_release(conversion->state);
    dy_release(conversion->output);
}

dy_conversion *dy_conversion_new(dy_context *cx, const char *path,
                                 const dy_write_options *options) {
    const dy_file_format *format = dy_choose_writer(cx, path, options->format);
    dy_conversion *conversion =
        format ? dy_object(cx, sizeof *conversion, destroy_conversion) : NULL;
    if (conversion)
        *conversion = (dy_conversion){.path = path, .format = format};
    return conversion;
}

static const char *name_of(const dy_conversion *conversion) {
    return strcmp(conversion->path, "-") == 0 ? "stdout" : conversion->path;
}

static bool begin(dy_context *cx, dy_conversion *conversion, const dy_table *first) {
    const dy_table *schema = dy_table_take(cx, first, NULL, 0);
    conversion->output = schema ? dy_retain(dy_output_open(cx, conversion->path)) : NULL;
    if (!conversion->output)
        return false;
    const char *name = conversion->format->info.name;
    if (strcmp(name, "csv") != 0 && strcmp(name, "tsv") != 0 && dy_output_path(conversion->output))
        dy_warn_of_lost_design(cx, first, "a format other than CSV or TSV");
    conversion->state =
        dy_retain(conversion->format->write_batches->begin(cx, schema, conversion->output));
    return conversion->state != NULL;
}

bool dy_convert_batch(dy_context *cx, void *basin, const dy_table *batch) {
    dy_conversion *conversion = basin;
    dy_scope scope = dy_scope_open(cx);
    bool ok = (conversion->state || begin(cx, conversion, batch)) &&
              conversion->format->write_batches->add(cx, conversion->state, batch);
    dy_scope_close(cx, scope);
    dy_prefix_error(cx, "writing %s", name_of(conversion));
    return ok;
}

bool dy_conversion_commit(dy_context *cx, dy_conversion *conversion) {
    dy_file_notices notices;
    dy_notices_hold(cx, &notices);
    if (!conversion->format->write_batches->end(cx, conversion->state) ||
        !dy_output_commit(cx, conversion->output))
        dy_notices_discard(&notices);
    return dy_notices_release(cx, &notices, name_of(conversion));
}
