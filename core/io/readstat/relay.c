/* The child's side: ReadStat's callbacks, turned into messages. */
#include "core/base/parallel.h"
#include "core/io/readstat/message.h"
#include "core/io/readstat/widen.h"
#include "core/io/stream/descriptor.h"

#include <float.h>
#include <readstat.h>

enum {
    OUTBOX_BYTES = 1 << 16,
    BATCHED_VALUES = 1 << 16, /* of all variables together, so that they stay in cache */
    SMALLEST_BATCH = 32,
    STRING_BATCH_BYTES = 1 << 16,
};

typedef struct {
    size_t count;
    double *numbers;
    dy_buffer *strings;
} batch;

typedef struct {
    dy_context *cx;
    const dy_parse_job *job;
    int descriptor;
    dy_buffer *outbox, *draft;
    batch *batches; /* one for each variable */
    size_t variables, batch_size;
    char detail[DY_MESSAGE_SIZE / 2]; /* ReadStat's words on an error */
    dy_window window;
    size_t position;
    size_t wanted_passed;  /* how many of the wanted variables lie before the current one */
    size_t deleted_passed; /* how many of the deleted rows lie before the current row */
    bool cut;
} relay;

static int open_or_close(void *io) {
    (void)io;
    return 0;
}

static int open_path(const char *path, void *io) {
    (void)path;
    return open_or_close(io);
}

static readstat_error_t skip_update(long size, readstat_progress_handler handler, void *user,
                                    void *io) {
    (void)size, (void)handler, (void)user, (void)io;
    return READSTAT_OK;
}

static readstat_off_t seek(readstat_off_t offset, readstat_io_flags_t whence, void *io) {
    static const int origins[] = {[READSTAT_SEEK_SET] = SEEK_SET,
                                  [READSTAT_SEEK_CUR] = SEEK_CUR,
                                  [READSTAT_SEEK_END] = SEEK_END};
    relay *r = io;
    if (!dy_source_seek(r->job->source, &r->position, offset, origins[whence]))
        return -1;
    return (readstat_off_t)r->position;
}

/* A failure gives no bytes: in places ReadStat takes -1 for a large count. */
static ssize_t read_bytes(void *bytes, size_t wanted, void *io) {
    relay *r = io;
    dy_text found = dy_window_at(r->cx, &r->window, r->position, wanted);
    size_t size = dy_min_size(wanted, found.size);
    if (size > 0) /* for no bytes, ReadStat may give no place */
        memcpy(bytes, found.data, size);
    dy_apply_patches(&r->job->mends, r->position, bytes, size);
    r->position += size;
    /* ReadStat finds the end of an old Stata file by failing to read the length of another set of
     * labels. Any other short read there is a cut that it would pass over. */
    if (size < wanted && r->job->format == DY_DTA && (size > 0 || wanted > sizeof(int32_t)))
        r->cut = true;
    return (ssize_t)size;
}

static int status_of(const relay *r) {
    return dy_failed(r->cx) ? READSTAT_HANDLER_ABORT : READSTAT_HANDLER_OK;
}

static bool flush_outbox(relay *r) {
    size_t size = r->outbox->size;
    r->outbox->size = 0;
    return dy_write_all(r->cx, r->descriptor, r->outbox->data, size);
}

/* After a failure nothing more is posted, so that the parent never sees half a message. */
static int post(relay *r, dy_message_kind kind, size_t subject, const void *bytes, size_t size) {
    dy_message message = {kind, (uint32_t)subject, size, r->position};
    if (!dy_failed(r->cx) && dy_buffer_append(r->cx, r->outbox, &message, sizeof message) &&
        dy_buffer_append(r->cx, r->outbox, bytes, size) && r->outbox->size >= OUTBOX_BYTES)
        flush_outbox(r);
    return status_of(r);
}

static void add_string(relay *r, dy_buffer *buffer, const char *string) {
    dy_buffer_append(r->cx, buffer, string ? string : "", string ? strlen(string) + 1 : 1);
}

static int post_parts(relay *r, dy_message_kind kind, size_t subject, dy_text fixed,
                      const char *const *strings, size_t count) {
    r->draft->size = 0;
    dy_buffer_append(r->cx, r->draft, fixed.data, fixed.size);
    for (size_t i = 0; i < count; i++)
        add_string(r, r->draft, strings[i]);
    return post(r, kind, subject, r->draft->data, r->draft->size);
}

/* The tag comes first: in a Stata integer it is not marked as missing in any other way. */
static inline double number_of(readstat_value_t value) {
    if (value.is_tagged_missing)
        return dy_tagged_missing(value.tag);
    if (value.is_system_missing)
        return NAN;
    switch (value.type) {
    case READSTAT_TYPE_INT8:
        return value.v.i8_value;
    case READSTAT_TYPE_INT16:
        return value.v.i16_value;
    case READSTAT_TYPE_INT32:
        return value.v.i32_value;
    case READSTAT_TYPE_FLOAT:
        return isnan(value.v.float_value) ? NAN : dy_widen_float(value.v.float_value);
    case READSTAT_TYPE_DOUBLE:
        return isnan(value.v.double_value) ? NAN : value.v.double_value;
    default:
        return NAN;
    }
}

static bool is_text(readstat_type_t type) {
    return type == READSTAT_TYPE_STRING || type == READSTAT_TYPE_STRING_REF;
}

static int on_file(readstat_metadata_t *metadata, void *user) {
    relay *r = user;
    r->variables = metadata->var_count > 0 ? (size_t)metadata->var_count : 0;
    r->batches = dy_alloc_zero(r->cx, r->variables, sizeof *r->batches);
    size_t wanted = r->job->wanted ? r->job->wanted->count : r->variables;
    size_t even_share = BATCHED_VALUES * r->job->shares / (wanted + 1);
    r->batch_size = dy_min_size(DY_BLOCK, dy_max_size(SMALLEST_BATCH, even_share));
    int64_t rows = metadata->row_count;
    if (rows > 0)
        rows -= (int64_t)dy_deleted_before(&r->job->mends, (size_t)rows);
    return post_parts(r, DY_MESSAGE_FILE, 0, (dy_text){(const char *)&rows, sizeof rows},
                      &metadata->file_encoding, 1);
}

/* SPSS spells LOWEST and HIGHEST as the largest doubles. Since version 21 its LOWEST has the bits
 * of system-missing, which arrives as NaN. */
static void open_range_ends(double *low, double *high) {
    if (isnan(*low) && isnan(*high))
        return;
    if (!(*low > nextafter(-DBL_MAX, 0)))
        *low = -INFINITY;
    if (!(*high < DBL_MAX))
        *high = INFINITY;
}

static int on_variable(int index, readstat_variable_t *variable, const char *labels, void *user) {
    relay *r = user;
    if (index < 0 || (size_t)index >= r->variables || !r->batches)
        return READSTAT_HANDLER_ABORT;
    const dy_selection *list = r->job->wanted;
    bool wanted = !list || (r->wanted_passed < list->count &&
                            list->positions[r->wanted_passed] == (size_t)index);
    r->wanted_passed += wanted;
    if ((wanted ? r->wanted_passed - 1 : (size_t)index) % r->job->shares != r->job->share)
        return READSTAT_HANDLER_SKIP_VARIABLE;
    dy_variable_message fixed = {.is_text = is_text(variable->type), .is_wanted = wanted};
    const char *strings[4 + DY_MOST_MISSING_RULES] = {variable->name, variable->label,
                                                      variable->format, labels};
    int rules = readstat_variable_get_missing_ranges_count(variable);
    for (int i = 0; i < rules && i < DY_MOST_MISSING_RULES; i++, fixed.rule_count++) {
        readstat_value_t low = readstat_variable_get_missing_range_lo(variable, i);
        fixed.low[i] = number_of(low);
        fixed.high[i] = number_of(readstat_variable_get_missing_range_hi(variable, i));
        open_range_ends(&fixed.low[i], &fixed.high[i]);
        strings[4 + i] = is_text(low.type) ? low.v.string_value : NULL;
    }
    if (wanted && fixed.is_text)
        r->batches[index].strings = dy_buffer_new(r->cx);
    else if (wanted)
        r->batches[index].numbers = dy_alloc(r->cx, r->batch_size, sizeof(double));
    int status =
        post_parts(r, DY_MESSAGE_VARIABLE, (size_t)index,
                   (dy_text){(const char *)&fixed, sizeof fixed}, strings, DY_COUNT(strings));
    return status == READSTAT_HANDLER_OK && !wanted ? READSTAT_HANDLER_SKIP_VARIABLE : status;
}

static int on_weight(readstat_variable_t *variable, void *user) {
    return post(user, DY_MESSAGE_WEIGHT, (size_t)variable->index, NULL, 0);
}

/* A SAS catalogue flips every bit of a negative code, and ReadStat flips only the sign back, so -7
 * arrives as -0.62499... Its own catalogues flip only the sign, and their codes end in zero bits.
 */
static double catalogue_code(double arrived) {
    uint64_t bits = 0;
    memcpy(&bits, &arrived, sizeof bits);
    if (!(arrived < 0) || (uint16_t)bits == 0)
        return arrived;
    bits ^= UINT64_MAX >> 1;
    memcpy(&arrived, &bits, sizeof bits);
    return arrived;
}

/* Every child needs this handler: without one, ReadStat does not say which set of labels a string
 * of more than 8 bytes has. */
static int on_label(const char *set, readstat_value_t value, const char *label, void *user) {
    const dy_parse_job *job = ((const relay *)user)->job;
    if (job->share != 0)
        return READSTAT_HANDLER_OK;
    double code = job->format == DY_SAS7BCAT ? catalogue_code(number_of(value)) : number_of(value);
    const char *strings[] = {set, is_text(value.type) ? value.v.string_value : NULL, label};
    return post_parts(user, DY_MESSAGE_LABEL, is_text(value.type),
                      (dy_text){(const char *)&code, sizeof code}, strings, DY_COUNT(strings));
}

static int post_batch(relay *r, size_t variable) {
    batch *b = &r->batches[variable];
    size_t count = b->count;
    b->count = 0;
    if (b->numbers)
        return post(r, DY_MESSAGE_NUMBERS, variable, b->numbers, count * sizeof(double));
    size_t size = b->strings->size;
    b->strings->size = 0;
    return post(r, DY_MESSAGE_STRINGS, variable, b->strings->data, size);
}

static bool is_deleted(relay *r, size_t row) {
    const dy_buffer *deleted = r->job->mends.deleted_rows;
    for (; r->deleted_passed < dy_position_count(deleted); r->deleted_passed++)
        if (dy_position_at(deleted, r->deleted_passed) >= row)
            return dy_position_at(deleted, r->deleted_passed) == row;
    return false;
}

static int on_value(int row, readstat_variable_t *variable, readstat_value_t value, void *user) {
    relay *r = user;
    if (is_deleted(r, (size_t)row))
        return READSTAT_HANDLER_OK;
    batch *b = &r->batches[variable->index];
    bool full = ++b->count == r->batch_size;
    if (b->numbers) {
        b->numbers[b->count - 1] = number_of(value);
    } else if (b->strings) {
        add_string(r, b->strings, is_text(value.type) ? value.v.string_value : NULL);
        full = full || b->strings->size > STRING_BATCH_BYTES;
    } else {
        b->count = 0; /* another child's: not every reader skips what it is told to */
        return READSTAT_HANDLER_OK;
    }
    return full ? post_batch(r, (size_t)variable->index) : READSTAT_HANDLER_OK;
}

static void on_error(const char *message, void *user) {
    relay *r = user;
    /* These repeat the error, with an errno that is left over from something else. */
    if (strstr(message, "(errno = "))
        return;
    snprintf(r->detail, sizeof r->detail, ": %.*s", (int)strcspn(message, "\n"), message);
    /* Others quote the file's bytes, which are in no known encoding. */
    for (char *byte = r->detail; *byte; byte++)
        if ((uint8_t)*byte < ' ' || (uint8_t)*byte > '~')
            *byte = '?';
}

static readstat_error_t parse(relay *r, readstat_parser_t *parser) {
    static readstat_error_t (*const parsers[])(readstat_parser_t *, const char *, void *) = {
        [DY_DTA] = readstat_parse_dta,           [DY_SAV] = readstat_parse_sav,
        [DY_POR] = readstat_parse_por,           [DY_SAS7BDAT] = readstat_parse_sas7bdat,
        [DY_SAS7BCAT] = readstat_parse_sas7bcat, [DY_XPT] = readstat_parse_xport};
    readstat_set_open_handler(parser, open_path);
    readstat_set_close_handler(parser, open_or_close);
    readstat_set_seek_handler(parser, seek);
    readstat_set_read_handler(parser, read_bytes);
    readstat_set_update_handler(parser, skip_update);
    readstat_set_io_ctx(parser, r);
    readstat_set_metadata_handler(parser, on_file);
    readstat_set_variable_handler(parser, on_variable);
    readstat_set_value_handler(parser, on_value);
    readstat_set_error_handler(parser, on_error);
    readstat_set_value_label_handler(parser, on_label);
    if (r->job->share == 0)
        readstat_set_fweight_handler(parser, on_weight);
    /* The parent converts: ReadStat would give up at the first byte that does not fit. */
    readstat_set_handler_character_encoding(parser, NULL);
    if (r->job->known_encoding)
        readstat_set_file_character_encoding(parser, "UTF-8");
    readstat_set_row_limit(parser, (long)r->job->row_limit);
    return parsers[r->job->format](parser, "", r);
}

static void explain(relay *r, readstat_error_t error) {
    const char *advice = "it is damaged or cut short";
    if (error == READSTAT_ERROR_MALLOC)
        advice = "it is damaged, or passes a limit of ReadStat such as 1.6 million strL values";
    else if (error == READSTAT_ERROR_BAD_TIMESTAMP_STRING)
        advice = "its date of creation is malformed; save it anew";
    else if (error == READSTAT_ERROR_UNSUPPORTED_CHARSET)
        advice = "its encoding is not known; name one with --encoding";
    else if (error == READSTAT_ERROR_UNSUPPORTED_FILE_FORMAT_VERSION ||
             error == READSTAT_ERROR_UNSUPPORTED_COMPRESSION)
        advice = "it is damaged, or of a version that descry cannot read";
    dy_set_error(r->cx, DY_INVALID, "%s (%s%s)", advice, readstat_error_message(error), r->detail);
}

static void relay_contents(relay *r) {
    readstat_parser_t *parser = readstat_parser_init();
    if (!parser) {
        dy_set_error(r->cx, DY_NO_MEMORY, "out of memory");
        return;
    }
    readstat_error_t error = parse(r, parser);
    readstat_parser_free(parser);
    if (error != READSTAT_OK)
        explain(r, error);
    if (r->cut)
        dy_set_error(r->cx, DY_INVALID, "it is cut short");
    for (size_t i = 0; !dy_failed(r->cx) && i < r->variables; i++)
        if (r->batches[i].count > 0)
            post_batch(r, i);
    if (!dy_failed(r->cx))
        flush_outbox(r);
}

void dy_relay_file(dy_context *cx, const void *job, int descriptor) {
    relay r = {.cx = cx,
               .job = job,
               .descriptor = descriptor,
               .outbox = dy_buffer_new(cx),
               .draft = dy_buffer_new(cx)};
    if (!dy_failed(cx) && dy_window_open(cx, &r.window, r.job->source))
        relay_contents(&r);
    /* Without the outbox, as there may be no memory for it. */
    dy_message end = {
        .kind = DY_MESSAGE_END, .subject = cx->error.status, .size = strlen(cx->error.message)};
    if (dy_write_all(cx, descriptor, &end, sizeof end))
        dy_write_all(cx, descriptor, cx->error.message, end.size);
}
