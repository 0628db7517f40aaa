/* A delimited file from start to finish: decode, detect, load, type, and say what was guessed. */
#include "core/io/delimited/delimited.h"
#include "core/io/delimited/layout/rewrite.h"
#include "core/io/delimited/layout/spaces.h"
#include "core/io/delimited/scan/piece.h"
#include "core/io/delimited/sidecar/design.h"
#include "core/io/delimited/warnings.h"
#include "core/io/text/codes.h"
#include "core/io/text/encoding.h"
#include "core/io/text/position.h"

#include <stdio.h>
#include <sys/stat.h>

typedef struct {
    dy_context *cx;
    const dy_read_options *options;
    const dy_source *source;
    dy_sidecar *sidecar;
    dy_layout layout;
    bool spaced; /* its fields were set apart by spaces, whatever the source now has */
    const char *spacing_warning;
    dy_alignment alignment;
    const cJSON **fields;
    dy_loaded loaded;
} reading;

static bool check_options(dy_context *cx, const dy_read_options *options) {
    char separator = options->separator;
    if (separator == '"' || dy_is_line_end(separator) || (uint8_t)separator > 0x7F)
        return dy_fail(cx,
                       "the separator must be an ASCII character other than a quote or a line end");
    if (options->decimal && options->decimal != '.' && options->decimal != ',')
        return dy_fail(cx, "the decimal mark must be \".\" or \",\"");
    return true;
}

static bool fail_for_no_rows(const reading *in) {
    dy_scan *scan = dy_scan_new(in->cx, in->layout.separator);
    dy_stretch rest = {in->layout.body, in->layout.body + 1, 4096, .exact = true};
    dy_piece_bounds bounds;
    /* What is left may be a record that never ends, and this says so. */
    if (!scan ||
        (rest.start < in->source->size && !dy_read_piece(in->cx, in->source, rest, scan, &bounds)))
        return false;
    return dy_fail(in->cx, in->options->skip > 0 ? "there is nothing below the skipped lines"
                                                 : "it is empty");
}

/* Where no other separator fits, or commas split only what is below the first row. */
static bool may_be_spaced(const dy_layout *layout, const dy_read_options *options) {
    if (layout->described || options->separator)
        return !layout->described && options->separator == ' ';
    return !layout->separator ||
           (layout->separator == ',' && layout->row_count > 0 && layout->rows[0].count == 1);
}

static bool find_layout(reading *in, size_t start, const dy_read_options *decoding) {
    dy_context *cx = in->cx;
    const dy_pool *names = in->sidecar ? in->sidecar->names : NULL;
    in->spaced = false;
    in->alignment = (dy_alignment){0};
    if (!dy_detect_layout(cx, in->source, start, in->options, names, &in->layout))
        return false;
    if (!may_be_spaced(&in->layout, in->options))
        return true;
    dy_spaced_text spaced;
    if (!dy_as_spaced_table(cx, in->source, start, decoding, &spaced) || !spaced.source)
        return !dy_failed(cx);
    dy_read_options options = *in->options;
    options.separator = spaced.separator;
    in->source = spaced.source;
    in->spaced = true;
    in->spacing_warning = spaced.warning;
    in->alignment = spaced.alignment;
    return dy_detect_layout(cx, spaced.source, spaced.start, &options, names, &in->layout);
}

static const cJSON *field_at(const reading *in, size_t column) {
    return column < in->layout.width ? in->fields[column] : NULL;
}

/* `heads` are the header's names, over which those of a sidecar may prevail. */
static const char *name_at(const reading *in, const dy_pool *heads, size_t column) {
    const cJSON *field = field_at(in, column);
    if (field && (in->layout.described || in->layout.header.body == in->layout.header.first))
        return dy_string_of(field, "name");
    return dy_pool_text(heads, column).data;
}

static dy_column_hint hint_for(const reading *in, size_t column) {
    if (column >= in->layout.width)
        return (dy_column_hint){0};
    if (in->fields[column])
        return dy_field_hint(in->sidecar, in->fields[column]);
    size_t body = in->layout.header.body;
    return (dy_column_hint){.as_text = dy_may_hold_dotted_codes(
                                in->layout.rows + body, in->layout.row_count - body, column)};
}

static bool load_columns(reading *in, size_t width, size_t piece_bytes) {
    dy_context *cx = in->cx;
    dy_column_hint *hints = dy_alloc(cx, width, sizeof *hints);
    const dy_pool *heads = in->options->text_count > 0
                               ? dy_header_names(cx, in->layout.rows, in->layout.header, width)
                               : NULL;
    if (!hints || dy_failed(cx))
        return false;
    for (size_t i = 0; i < width; i++)
        hints[i] = heads && dy_keeps_as_text(in->options, name_at(in, heads, i))
                       ? (dy_column_hint){.as_text = true, .na_is_text = true}
                       : hint_for(in, i);
    dy_load_request request = {in->source, &in->layout, in->options, hints, width, piece_bytes};
    return dy_load(cx, &request, &in->loaded);
}

/* Whether a column that only long rows brought to light is among those to keep as text. */
static bool keeps_extra_column(const reading *in) {
    if (in->options->text_count == 0 || in->loaded.count <= in->layout.width)
        return false;
    const dy_pool *heads =
        dy_header_names(in->cx, in->layout.rows, in->layout.header, in->loaded.count);
    for (size_t i = in->layout.width; heads && i < heads->count; i++)
        if (dy_keeps_as_text(in->options, name_at(in, heads, i)))
            return true;
    return false;
}

static bool load_text(reading *in, size_t start, const dy_read_options *decoding,
                      size_t piece_bytes) {
    dy_context *cx = in->cx;
    if (!find_layout(in, start, decoding))
        return false;
    in->loaded.not_utf8 = in->layout.not_utf8;
    if (in->layout.not_utf8)
        return true;
    if (in->layout.width == 0)
        return fail_for_no_rows(in);
    in->fields =
        dy_sidecar_match(cx, in->sidecar, in->source, &in->layout, in->options->row_limit > 0);
    if (!in->fields || !load_columns(in, in->layout.width, piece_bytes))
        return false;
    return keeps_extra_column(in) ? load_columns(in, in->loaded.count, piece_bytes)
                                  : !dy_failed(cx);
}

static const dy_column *type_column(const reading *in, size_t position, const char *name) {
    dy_context *cx = in->cx;
    const cJSON *field = field_at(in, position);
    const dy_column *column = in->loaded.columns[position];
    if (!dy_keeps_as_text(in->options, name)) {
        dy_inference how = {.name = name, .decimal = in->layout.decimal};
        return field ? dy_field_apply(cx, in->sidecar, field, column, &how)
                     : dy_infer_type(cx, column, &how);
    }
    if (!field)
        return column;
    dy_column *titled = dy_column_copy(cx, column);
    return titled && dy_column_set_label(cx, titled, dy_string_of(field, "title")) ? titled : NULL;
}

static bool add_column(reading *in, dy_table *table, const dy_table *heads, size_t position) {
    dy_context *cx = in->cx;
    const char *name = name_at(in, heads->names, position);
    dy_scope scope = dy_scope_open(cx);
    const dy_column *column = type_column(in, position, name);
    if (column && !column->label && heads->columns[position]->label) {
        dy_column *labelled = dy_column_copy(cx, column);
        if (labelled)
            dy_column_inherit_label(labelled, heads->columns[position]);
        column = labelled;
    }
    bool ok = dy_table_add_unique(cx, table, name, column);
    dy_scope_close(cx, scope);
    return ok && dy_proceed(cx);
}

static void warn_of_separator(const reading *in) {
    if (in->options->separator || in->layout.described)
        return;
    if (in->spaced && in->spacing_warning)
        dy_warn(in->cx, "%s", in->spacing_warning);
    else if (in->spaced)
        dy_notify(in->cx, DY_NOTE, "split its rows at spaces; --sep=, keeps each whole");
    else if (in->loaded.count == 1)
        dy_warn_of_one_column(in->cx, &in->layout);
}

static const dy_table *make_table(reading *in) {
    dy_context *cx = in->cx;
    dy_table *table = dy_table_new(cx, in->loaded.rows);
    const dy_table *heads =
        dy_header_columns(cx, in->layout.rows, in->layout.header, in->loaded.count, in->options);
    if (!table || !heads)
        return NULL;
    warn_of_separator(in);
    dy_warn_of_rows(cx, in->source, &in->layout, &in->loaded, heads);
    for (size_t i = 0; i < heads->count; i++)
        if (!add_column(in, table, heads, i))
            return NULL;

    const char *weight = in->sidecar ? dy_string_of(in->sidecar->root, "descry:weight") : NULL;
    size_t position = weight ? dy_table_find(table, weight) : DY_NO_COLUMN;
    if (weight && field_at(in, position) && !dy_keeps_as_text(in->options, weight))
        dy_table_set_weight(cx, table, weight);
    /* The first rows are no sample, and nobody would take them for one. */
    bool first_rows = in->options->row_limit > 0 && table->rows >= in->options->row_limit;
    if (in->sidecar && !first_rows)
        dy_sidecar_apply_design(cx, in->sidecar, table);
    return dy_failed(cx) ? NULL : table;
}

/* `decoding` are the options that say how much of the source to decode. */
static bool load_source(reading *in, const dy_source *source, const dy_read_options *decoding,
                        size_t piece_bytes) {
    dy_context *cx = in->cx;
    size_t start;
    const dy_source *decoded =
        dy_mend_line_ends(cx, dy_decode(cx, source, decoding, &start), decoding->row_limit);
    if (!decoded)
        return false;
    in->source = decoded;
    dy_scope scope = dy_scope_open(cx);
    if (!load_text(in, start, decoding, piece_bytes) || !in->loaded.not_utf8)
        return !dy_failed(cx);
    dy_scope_close(cx, scope);
    in->source = dy_decode_fallback(cx, decoded, decoding, &start);
    if (!in->source || !load_text(in, start, decoding, piece_bytes))
        return false;
    return !in->loaded.not_utf8 || dy_fail(cx, "its text cannot be made valid UTF-8");
}

static void destroy_detected(void *object) {
    dy_release(((dy_detected *)object)->edges);
}

static bool note_alignment(dy_context *cx, const dy_alignment *alignment, dy_detected *detected) {
    if (alignment->count == 0)
        return true;
    size_t *edges = dy_alloc(cx, 2 * alignment->count, sizeof *edges);
    if (!edges)
        return false;
    for (size_t i = 0; i < alignment->count; i++) {
        edges[2 * i] = alignment->columns[i].start;
        edges[2 * i + 1] = alignment->columns[i].end;
    }
    detected->edges = dy_retain(edges);
    detected->edge_count = 2 * alignment->count;
    detected->has_phrases = alignment->has_phrases;
    return true;
}

static dy_detected detected_in(const reading *in) {
    const dy_irregularities *found = &in->loaded.irregular;
    dy_detected detected = {.separator = in->spaced ? ' ' : in->layout.separator,
                            .decimal = in->layout.decimal.mark == ',' ? ',' : '.',
                            .lines_above =
                                dy_line_of_offset(in->cx, in->source, in->layout.body) - 1,
                            .header_rows = in->layout.header.body - in->layout.header.first,
                            .rows = in->loaded.rows,
                            .ragged = found->short_rows.count + found->long_rows.count > 0,
                            .has_footnotes = found->notes.count > 0};
    snprintf(detected.encoding, sizeof detected.encoding, "%s",
             in->source->encoding ? in->source->encoding : "UTF-8");
    return detected;
}

static const dy_table *read_table(dy_context *cx, const dy_source *source,
                                  const dy_read_options *options, dy_sidecar *sidecar,
                                  size_t piece_bytes, dy_detected *detected) {
    reading in = {.cx = cx, .options = options, .sidecar = sidecar};
    dy_scope scope = dy_scope_open(cx);
    bool ok = check_options(cx, options) && load_source(&in, source, options, piece_bytes);
    /* The start that was recoded for a first look may prove to have too few rows. */
    if (ok && in.source->partial && !source->partial && in.loaded.rows < options->row_limit) {
        dy_read_options all = *options;
        all.row_limit = 0;
        dy_scope_close(cx, scope);
        ok = load_source(&in, source, &all, piece_bytes);
    }
    if (ok && detected) {
        *detected = detected_in(&in);
        ok = note_alignment(cx, &in.alignment, detected);
    }
    return dy_scope_return(cx, scope, ok ? make_table(&in) : NULL);
}

const dy_table *dy_read_described(dy_context *cx, const dy_source *source,
                                  const dy_read_options *options, dy_sidecar *sidecar,
                                  size_t piece_bytes) {
    return read_table(cx, source, options, sidecar, piece_bytes, NULL);
}

/* A file that has only grown, as a log does, was read as it stood when it was opened. */
static bool check_unchanged(dy_context *cx, const dy_source *source, const struct stat *before) {
    struct stat now;
    if (fstat(source->descriptor, &now) != 0 ||
        (now.st_size == before->st_size && now.st_mtim.tv_sec == before->st_mtim.tv_sec &&
         now.st_mtim.tv_nsec == before->st_mtim.tv_nsec))
        return true;
    if (now.st_size <= before->st_size)
        return dy_fail(cx, "the file changed while it was being read");
    dy_warn(cx, "the file grew while it was being read, so its last rows are missing");
    return true;
}

const dy_value *dy_read_delimited(dy_context *cx, const dy_source *source,
                                  const dy_read_options *options) {
    struct stat before;
    bool watched = source->descriptor >= 0 && fstat(source->descriptor, &before) == 0;
    dy_sidecar *sidecar = dy_sidecar_of(cx, source);
    dy_detected *detected = dy_object(cx, sizeof *detected, destroy_detected);
    const dy_table *table =
        dy_failed(cx) ? NULL : read_table(cx, source, options, sidecar, 0, detected);
    if (!table || (watched && !check_unchanged(cx, source, &before)))
        return NULL;
    return dy_value_of_result(cx, table, &dy_delimited_result, detected);
}

const dy_result_type dy_delimited_result = {0};
