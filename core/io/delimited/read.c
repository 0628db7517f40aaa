/* A delimited file from start to finish: decode, detect, load, type, and say what was guessed. */
#include "core/io/delimited/columns.h"
#include "core/io/delimited/delimited.h"
#include "core/io/delimited/layout/rewrite.h"
#include "core/io/delimited/scan/piece.h"
#include "core/io/text/encoding.h"
#include "core/io/text/position.h"

#include <stdio.h>
#include <sys/stat.h>

static bool check_options(dy_context *cx, const dy_read_options *options) {
    char separator = options->separator;
    if (separator == '"' || dy_is_line_end(separator) || (uint8_t)separator > 0x7F)
        return dy_fail(cx,
                       "the separator must be an ASCII character other than a quote or a line end");
    if (options->decimal && options->decimal != '.' && options->decimal != ',')
        return dy_fail(cx, "the decimal mark must be \".\" or \",\"");
    return true;
}

static bool fail_for_no_rows(const dy_reading *in) {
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

static bool find_layout(dy_reading *in, size_t start, const dy_read_options *decoding) {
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

static bool load_text(dy_reading *in, size_t start, const dy_read_options *decoding) {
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
    return in->fields && dy_load_columns(in);
}

/* `decoding` are the options that say how much of the source to decode. */
static bool load_source(dy_reading *in, const dy_source *source, const dy_read_options *decoding) {
    dy_context *cx = in->cx;
    size_t start;
    const dy_source *decoded =
        dy_mend_line_ends(cx, dy_decode(cx, source, decoding, &start), decoding->row_limit);
    if (!decoded)
        return false;
    in->source = decoded;
    dy_scope scope = dy_scope_open(cx);
    if (!load_text(in, start, decoding) || !in->loaded.not_utf8)
        return !dy_failed(cx);
    dy_scope_close(cx, scope);
    in->source = dy_decode_fallback(cx, decoded, decoding, &start);
    if (!in->source || !load_text(in, start, decoding))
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

static dy_detected detected_in(const dy_reading *in) {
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
    dy_reading in = {.cx = cx, .options = options, .sidecar = sidecar, .piece_bytes = piece_bytes};
    dy_scope scope = dy_scope_open(cx);
    bool ok = check_options(cx, options) && load_source(&in, source, options);
    /* The start that was recoded for a first look may prove to have too few rows. */
    if (ok && in.source->partial && !source->partial && in.loaded.rows < options->row_limit) {
        dy_read_options all = *options;
        all.row_limit = 0;
        dy_scope_close(cx, scope);
        ok = load_source(&in, source, &all);
    }
    if (ok && detected) {
        *detected = detected_in(&in);
        ok = note_alignment(cx, &in.alignment, detected);
    }
    return dy_scope_return(cx, scope, ok ? dy_finish_table(&in) : NULL);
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
