/* The child's side: ReadStat's callbacks, turned into messages. */
#include "core/base/parallel.h"
#include "core/io/descriptor.h"
#include "core/io/readstat/message.h"

#include <float.h>
#include <readstat.h>
#include <stdlib.h>

enum {
    WINDOW_BYTES = 1 << 17,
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
    dy_context cx;
    const dy_parse_job *job;
    int descriptor;
    dy_buffer *outbox, *draft;
    batch *batches; /* one for each variable */
    size_t variables, batch_size;
    bool fixed_records; /* so that a read which comes up short shows a file to be cut */
    bool cut;
    char detail[DY_MESSAGE_SIZE / 2];
    char *window;
    size_t position, window_start, window_size;
} relay;

double dy_widen_float(float value) {
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    double exact = value, size = fabs(exact);
    if (!isfinite(exact) || (size < 1e15 && (double)(int64_t)exact == exact))
        return exact;
    if (size >= 1e-12 && size < 1e15) {
        /* Start at no more than FLT_DIG digits: a shorter decimal is one of those, ending in
         * zeros. A quotient of two exact doubles is correctly rounded. */
        size_t places = 1;
        while (size * powers[places + 1] < powers[FLT_DIG])
            places++;
        for (; places < DY_COUNT(powers); places++) {
            double digits = rint(size * powers[places]);
            double decimal = copysign(digits / powers[places], exact);
            if ((float)decimal == value)
                return decimal;
        }
    }
    for (int digits = 0; digits < FLT_DECIMAL_DIG; digits++) {
        char text[32];
        snprintf(text, sizeof text, "%.*e", digits, exact);
        if (strtof(text, NULL) == value)
            return strtod(text, NULL);
    }
    return exact;
}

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
    relay *r = io;
    size_t base = whence == READSTAT_SEEK_SET   ? 0
                  : whence == READSTAT_SEEK_CUR ? r->position
                                                : r->job->source->size;
    if (offset < -(readstat_off_t)base || offset > (readstat_off_t)(r->job->source->size - base))
        return -1;
    r->position = base + (size_t)offset;
    return (readstat_off_t)r->position;
}

/* Reading past the end is how ReadStat finds the end of rows (blanks may pad the last) and of old
 * Stata files' labels. Any other short read is a cut that it would pass over. */
static void note_short_read(relay *r, const char *bytes, size_t got, size_t wanted) {
    size_t blanks = 0;
    while (blanks < got && bytes[blanks] == ' ')
        blanks++;
    if (r->job->format == DY_DTA ? got > 0 || wanted > sizeof(int32_t) : blanks < got)
        r->cut = r->cut || r->fixed_records;
}

static ssize_t read_bytes(void *bytes, size_t wanted, void *io) {
    relay *r = io;
    const dy_source *source = r->job->source;
    size_t size = dy_min_size(wanted, source->size - r->position);
    for (size_t done = 0; done < size;) {
        if (r->position < r->window_start || r->position >= r->window_start + r->window_size) {
            r->window_start = r->position;
            r->window_size = dy_min_size(WINDOW_BYTES, source->size - r->position);
            if (!dy_source_read(&r->cx, source, r->position, r->window, r->window_size))
                return -1;
        }
        size_t at = r->position - r->window_start;
        size_t part = dy_min_size(size - done, r->window_size - at);
        memcpy((char *)bytes + done, r->window + at, part);
        done += part;
        r->position += part;
    }
    if (size < wanted)
        note_short_read(r, bytes, size, wanted);
    return (ssize_t)size;
}

static int status_of(const relay *r) {
    return dy_failed(&r->cx) ? READSTAT_HANDLER_ABORT : READSTAT_HANDLER_OK;
}

static int send(relay *r, dy_message_kind kind, size_t variable, const void *bytes, size_t size) {
    dy_message message = {kind, (uint32_t)variable, size, r->position};
    if (dy_buffer_reserve(&r->cx, r->outbox, sizeof message + size + 1)) {
        dy_buffer_append(&r->cx, r->outbox, &message, sizeof message);
        dy_buffer_append(&r->cx, r->outbox, bytes, size);
    }
    if (r->outbox->size >= OUTBOX_BYTES || kind == DY_MESSAGE_END) {
        dy_write_all(&r->cx, r->descriptor, r->outbox->data, r->outbox->size);
        r->outbox->size = 0;
    }
    return status_of(r);
}

static void add_string(relay *r, dy_buffer *buffer, const char *string) {
    dy_buffer_append(&r->cx, buffer, string ? string : "", string ? strlen(string) + 1 : 1);
}

static int send_parts(relay *r, dy_message_kind kind, size_t variable, dy_text fixed,
                      const char *const *strings, size_t count) {
    r->draft->size = 0;
    dy_buffer_append(&r->cx, r->draft, fixed.data, fixed.size);
    for (size_t i = 0; i < count; i++)
        add_string(r, r->draft, strings[i]);
    return send(r, kind, variable, r->draft->data, r->draft->size);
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
    r->batches = dy_alloc_zero(&r->cx, r->variables, sizeof *r->batches);
    size_t even_share = BATCHED_VALUES * r->job->shares / (r->variables + 1);
    r->batch_size = dy_min_size(DY_BLOCK, dy_max_size(SMALLEST_BATCH, even_share));
    if (r->job->format == DY_SAV)
        r->fixed_records = metadata->compression == READSTAT_COMPRESS_NONE;
    return send_parts(r, DY_MESSAGE_FILE, 0,
                      (dy_text){(const char *)&metadata->row_count, sizeof(int64_t)},
                      &metadata->file_encoding, 1);
}

static int on_variable(int index, readstat_variable_t *variable, const char *labels, void *user) {
    relay *r = user;
    if (index < 0 || (size_t)index >= r->variables || !r->batches)
        return READSTAT_HANDLER_ABORT;
    if ((size_t)index % r->job->shares != r->job->share)
        return READSTAT_HANDLER_SKIP_VARIABLE;
    dy_variable_message fixed = {.is_text = is_text(variable->type)};
    const char *strings[4 + DY_MOST_MISSING_RULES] = {variable->name, variable->label,
                                                      variable->format, labels};
    int rules = readstat_variable_get_missing_ranges_count(variable);
    for (int i = 0; i < rules && i < DY_MOST_MISSING_RULES; i++, fixed.rule_count++) {
        readstat_value_t low = readstat_variable_get_missing_range_lo(variable, i);
        fixed.low[i] = number_of(low);
        fixed.high[i] = number_of(readstat_variable_get_missing_range_hi(variable, i));
        strings[4 + i] = is_text(low.type) ? low.v.string_value : NULL;
    }
    if (fixed.is_text)
        r->batches[index].strings = dy_buffer_new(&r->cx);
    else
        r->batches[index].numbers = dy_alloc(&r->cx, r->batch_size, sizeof(double));
    return send_parts(r, DY_MESSAGE_VARIABLE, (size_t)index,
                      (dy_text){(const char *)&fixed, sizeof fixed}, strings, DY_COUNT(strings));
}

static int on_weight(readstat_variable_t *variable, void *user) {
    return send(user, DY_MESSAGE_WEIGHT, (size_t)variable->index, NULL, 0);
}

static int on_label(const char *set, readstat_value_t value, const char *label, void *user) {
    double code = number_of(value);
    const char *strings[] = {set, is_text(value.type) ? value.v.string_value : NULL, label};
    return send_parts(user, DY_MESSAGE_LABEL, is_text(value.type),
                      (dy_text){(const char *)&code, sizeof code}, strings, DY_COUNT(strings));
}

static int send_batch(relay *r, size_t variable) {
    batch *b = &r->batches[variable];
    size_t count = b->count;
    b->count = 0;
    if (b->numbers)
        return send(r, DY_MESSAGE_NUMBERS, variable, b->numbers, count * sizeof(double));
    size_t size = b->strings->size;
    b->strings->size = 0;
    return send(r, DY_MESSAGE_STRINGS, variable, b->strings->data, size);
}

static int on_value(int row, readstat_variable_t *variable, readstat_value_t value, void *user) {
    (void)row;
    relay *r = user;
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
    return full ? send_batch(r, (size_t)variable->index) : READSTAT_HANDLER_OK;
}

static void on_error(const char *message, void *user) {
    relay *r = user;
    snprintf(r->detail, sizeof r->detail, ": %.*s", (int)strcspn(message, "\n"), message);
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
    if (r->job->share == 0) {
        readstat_set_fweight_handler(parser, on_weight);
        readstat_set_value_label_handler(parser, on_label);
    }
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
    dy_set_error(&r->cx, DY_INVALID, "%s (%s%s)", advice, readstat_error_message(error), r->detail);
}

void dy_relay_file(const dy_parse_job *job, int descriptor) {
    relay r = {.job = job, .descriptor = descriptor};
    r.fixed_records = job->format == DY_DTA || job->format == DY_XPT;
    r.outbox = dy_buffer_new(&r.cx);
    r.draft = dy_buffer_new(&r.cx);
    r.window = dy_alloc(&r.cx, WINDOW_BYTES, 1);
    readstat_parser_t *parser = readstat_parser_init();
    if (!r.outbox || !r.draft || !r.window || !parser)
        return;
    readstat_error_t error = parse(&r, parser);
    if (error != READSTAT_OK)
        explain(&r, error);
    if (r.cut)
        dy_set_error(&r.cx, DY_INVALID, "it is cut short");
    for (size_t i = 0; !dy_failed(&r.cx) && i < r.variables; i++)
        if (r.batches[i].count > 0)
            send_batch(&r, i);
    send(&r, DY_MESSAGE_END, 0, r.cx.error.message, strlen(r.cx.error.message));
}
