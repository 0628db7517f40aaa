/* From the bytes of a file to its items. */
#include "core/io/rds/input.h"
#include "core/io/rds/item.h"
#include "core/io/rds/serial.h"
#include "core/io/text/decoder.h"
#include "core/table/block.h"
#include "core/table/builder.h"
#include "core/table/convert.h"

#include <math.h>

/* The types that only reading meets. From 238 on they mark forms of the file, not of objects. */
enum {
    CLOSURE = 3,
    ENVIRONMENT = 4,
    PROMISE = 5,
    CALL = 6,
    SPECIAL = 7,
    BUILTIN = 8,
    COMPLEXES = 15,
    DOTS = 17,
    EXPRESSIONS = 20,
    BYTE_CODE = 21,
    POINTER = 22,
    WEAK_REFERENCE = 23,
    BYTES = 24,
    S4_OBJECT = 25,
    ALTREP = 238,
    PAIR_WITH_ATTRIBUTES = 239,
    CALL_WITH_ATTRIBUTES = 240,
    BASE_ENVIRONMENT = 241,
    EMPTY_ENVIRONMENT = 242,
    REPEATED_CALL = 243,
    CALL_TO_REPEAT = 244,
    PERSISTENT_NAME = 247,
    PACKAGE = 248,
    NAMESPACE = 249,
    BASE_NAMESPACE = 250,
    MISSING_ARGUMENT = 251,
    UNBOUND_VALUE = 252,
    GLOBAL_ENVIRONMENT = 253,
    REFERENCE = 255,
};

enum { TYPE_BITS = 8, TYPE_MASK = 0xFF, LATIN1 = 1 << 14, NO_STRING = -1 };
enum { FORMAT_WITH_ENCODING = 3 };
/* A formula nests once for each of its terms, so this is more than the limit for lists. */
enum { DEEPEST = 3000 };

typedef struct {
    dy_context *cx;
    dy_rds_input in;
    dy_decoder *native, *utf8, *latin1;
    dy_buffer *known; /* a dy_rds_entry for each item that a later one may refer to */
    int depth;
} parser;

static const dy_rds_item null_item = {.kind = DY_ITEM_NULL}, code_item = {.kind = DY_ITEM_CODE};

static const dy_rds_item *parse_flagged(parser *p, int32_t flags);

static int32_t take_integer(parser *p) {
    return dy_rds_take_integer(&p->in);
}

static const dy_rds_item *parse_item(parser *p) {
    return parse_flagged(p, take_integer(p));
}

static void skip_items(parser *p, size_t count) {
    for (size_t i = 0; i < count && !dy_failed(p->cx); i++)
        parse_item(p);
}

static dy_rds_item *new_item(parser *p, dy_rds_item model) {
    dy_rds_item *item = dy_failed(p->cx) ? NULL : dy_alloc(p->cx, 1, sizeof *item);
    if (item)
        *item = model;
    return item;
}

static const dy_rds_item *remember(parser *p, const dy_rds_item *item) {
    dy_rds_entry entry = {.item = item};
    return item && dy_buffer_append(p->cx, p->known, &entry, sizeof entry) ? item : NULL;
}

static const dy_rds_item *recall(parser *p, int32_t flags) {
    size_t number = (uint32_t)flags >> TYPE_BITS;
    if (number == 0)
        number = (uint32_t)take_integer(p);
    if (number == 0 || number > p->known->size / sizeof(dy_rds_entry))
        return dy_rds_damaged(&p->in, "an item refers to one that is not there");
    return ((const dy_rds_entry *)(const void *)p->known->data)[number - 1].item;
}

static const dy_rds_item *parse_attributes(parser *p) {
    const dy_rds_item *list = parse_item(p);
    return list && list->kind == DY_ITEM_LIST ? list : NULL;
}

/* It lasts until more is read. data is NULL when it is missing, and on failure. */
static dy_text parse_string(parser *p, int32_t flags) {
    if ((flags & TYPE_MASK) != DY_RDS_STRING)
        return (dy_text){dy_rds_damaged(&p->in, "a string is expected"), 0};
    int32_t size = take_integer(p);
    if (size == NO_STRING)
        return (dy_text){0};
    dy_text text = dy_rds_take_bytes(&p->in, size);
    if (memchr(text.data, '\0', text.size))
        dy_rds_damaged(&p->in, "a string has a NUL in it");
    dy_decoder *decoder = flags & LATIN1 ? p->latin1 : p->native;
    bool ok = !dy_failed(p->cx) &&
              dy_decode_string(p->cx, flags & DY_RDS_UTF8 ? p->utf8 : decoder, &text);
    return ok ? text : (dy_text){0};
}

static const dy_rds_item *parse_symbol(parser *p, int32_t flags) {
    dy_text name = parse_string(p, flags);
    const char *copy = dy_copy_text(p->cx, name.data ? name.data : "", name.size);
    return new_item(p, (dy_rds_item){.kind = DY_ITEM_SYMBOL, .name = copy});
}

static const dy_column *parse_strings(parser *p) {
    size_t length = dy_rds_take_length(&p->in, 2 * sizeof(int32_t));
    dy_builder *strings = dy_builder_new(p->cx, DY_TEXT);
    for (size_t i = 0; i < length && !dy_failed(p->cx); i++)
        dy_append_text(p->cx, strings, parse_string(p, take_integer(p)));
    return dy_failed(p->cx) ? NULL : dy_builder_finish(p->cx, strings);
}

/* R's missing integer is the lowest, as in a column of 32 bits. */
static dy_column *parse_numbers(parser *p, dy_type type, dy_storage storage) {
    size_t size = dy_storage_size(storage), length = dy_rds_take_length(&p->in, size);
    dy_column *column = dy_column_new(p->cx, type, storage, length);
    return column && dy_rds_take_numbers(&p->in, column->data, length, size) ? column : NULL;
}

static const dy_column *parse_logicals(parser *p) {
    const dy_column *wide = parse_numbers(p, DY_INTEGER, DY_INT32);
    dy_column *flags = wide ? dy_column_new(p->cx, DY_LOGICAL, DY_INT8, wide->length) : NULL;
    for (size_t i = 0; flags && i < flags->length; i++) {
        int32_t value = ((const int32_t *)wide->data)[i];
        ((int8_t *)flags->data)[i] = (int8_t)(value == INT32_MIN ? INT8_MIN : value != 0);
    }
    return flags;
}

static const dy_column *parse_bytes(parser *p) {
    const dy_column *bytes = parse_numbers(p, DY_INTEGER, DY_INT8);
    dy_column *numbers = bytes ? dy_column_new(p->cx, DY_INTEGER, DY_INT16, bytes->length) : NULL;
    for (size_t i = 0; numbers && i < numbers->length; i++)
        ((int16_t *)numbers->data)[i] = ((const uint8_t *)bytes->data)[i];
    return numbers;
}

/* As text, such as 1+2i. */
static const dy_column *parse_complexes(parser *p) {
    double parts[2];
    size_t length = dy_rds_take_length(&p->in, sizeof parts);
    dy_builder *texts = dy_builder_new(p->cx, DY_TEXT);
    for (size_t i = 0; i < length && dy_rds_take_numbers(&p->in, parts, 2, sizeof *parts); i++) {
        char text[2 * DY_NUMBER_SIZE + 2];
        size_t size = dy_format_double(parts[0], text);
        if (parts[1] >= 0)
            text[size++] = '+';
        size += dy_format_double(parts[1] + 0.0, text + size);
        text[size++] = 'i';
        bool missing = isunordered(parts[0], parts[1]);
        dy_append_text(p->cx, texts, missing ? (dy_text){0} : (dy_text){text, size});
    }
    return dy_failed(p->cx) ? NULL : dy_builder_finish(p->cx, texts);
}

static const dy_column *parse_values(parser *p, int type) {
    switch (type) {
    case DY_RDS_LOGICALS:
        return parse_logicals(p);
    case DY_RDS_INTEGERS: {
        const dy_column *wide = parse_numbers(p, DY_INTEGER, DY_INT32);
        return wide ? dy_column_narrow(p->cx, wide) : NULL;
    }
    case DY_RDS_DOUBLES:
        return parse_numbers(p, DY_DOUBLE, DY_FLOAT64);
    case DY_RDS_STRINGS:
        return parse_strings(p);
    case COMPLEXES:
        return parse_complexes(p);
    case BYTES:
        return parse_bytes(p);
    default:
        return dy_rds_damaged(&p->in, "an item is of no type that R has");
    }
}

static dy_rds_item *new_vector(parser *p, const dy_column *values) {
    if (!values)
        return NULL;
    return new_item(
        p, (dy_rds_item){.kind = DY_ITEM_VECTOR, .values = values, .length = values->length});
}

static dy_rds_item *parse_vector(parser *p, int type) {
    dy_scope scope = dy_scope_open(p->cx);
    return new_vector(p, dy_scope_return(p->cx, scope, parse_values(p, type)));
}

static dy_rds_item *new_list(parser *p, const dy_buffer *entries) {
    if (dy_failed(p->cx))
        return NULL;
    return new_item(p, (dy_rds_item){.kind = DY_ITEM_LIST,
                                     .entries = (const dy_rds_entry *)(const void *)entries->data,
                                     .length = entries->size / sizeof(dy_rds_entry)});
}

/* It grows as it is read, since each list within another could claim the whole file. */
static dy_rds_item *parse_list(parser *p) {
    size_t length = dy_rds_take_length(&p->in, sizeof(int32_t));
    dy_buffer *entries = dy_buffer_new(p->cx);
    for (size_t i = 0; i < length && !dy_failed(p->cx); i++) {
        dy_rds_entry entry = {.item = parse_item(p)};
        dy_buffer_append(p->cx, entries, &entry, sizeof entry);
    }
    return new_list(p, entries);
}

static bool is_pair(int32_t flags) {
    int type = flags & TYPE_MASK;
    return type == DY_RDS_PAIR || type == CLOSURE || type == PROMISE || type == CALL ||
           type == DOTS;
}

/* Each pair has a value and then the next pair. What ends the chain is an item too, unless NULL. */
static const dy_rds_item *parse_pairs(parser *p, int32_t flags) {
    bool is_code = (flags & TYPE_MASK) != DY_RDS_PAIR;
    dy_buffer *entries = dy_buffer_new(p->cx);
    for (; is_pair(flags) && !dy_failed(p->cx); flags = take_integer(p)) {
        skip_items(p, flags & DY_RDS_HAS_ATTRIBUTES ? 1 : 0);
        const dy_rds_item *tag = flags & DY_RDS_HAS_TAG ? parse_item(p) : NULL;
        dy_rds_entry entry = {tag ? tag->name : NULL, parse_item(p)};
        dy_buffer_append(p->cx, entries, &entry, sizeof entry);
    }
    dy_rds_entry last = {.item = parse_flagged(p, flags)};
    if (last.item && last.item != &null_item)
        dy_buffer_append(p->cx, entries, &last, sizeof last);
    return is_code ? &code_item : new_list(p, entries);
}

static const dy_rds_item *parse_altrep(parser *p) {
    const dy_rds_item *class = parse_item(p), *state = parse_item(p);
    dy_rds_item *item = class && state ? new_item(p, null_item) : NULL;
    if (item && dy_rds_expand(p->cx, class, state, item))
        item->attributes = parse_attributes(p);
    return item;
}

static bool descend(parser *p) {
    return (++p->depth <= DEEPEST ||
            dy_fail(p->cx, "it is damaged, or nested deeper than %d levels", DEEPEST)) &&
           !dy_failed(p->cx);
}

static bool is_compiled_call(int32_t type) {
    return type == CALL || type == DY_RDS_PAIR || type == CALL_WITH_ATTRIBUTES ||
           type == PAIR_WITH_ATTRIBUTES;
}

/* Byte code, and the constants in it, have a layout of their own: each starts with a bare type. */
static void skip_compiled(parser *p, int32_t type) {
    for (bool more = descend(p); more && !dy_failed(p->cx);) {
        if (type == CALL_TO_REPEAT) {
            take_integer(p);
            type = take_integer(p);
        }
        more = is_compiled_call(type);
        if (more) {
            skip_items(p, type == CALL || type == DY_RDS_PAIR ? 1 : 2);
            skip_compiled(p, take_integer(p));
            type = take_integer(p);
        } else if (type == REPEATED_CALL) {
            take_integer(p);
        } else {
            parse_item(p);
            size_t constants = type == BYTE_CODE ? dy_rds_take_length(&p->in, sizeof type) : 0;
            for (size_t i = 0; i < constants && !dy_failed(p->cx); i++)
                skip_compiled(p, take_integer(p));
        }
    }
    p->depth--;
}

/* Those that their attributes follow. */
static dy_rds_item *parse_content(parser *p, int type) {
    switch (type) {
    case DY_RDS_LIST:
        return parse_list(p);
    case S4_OBJECT:
        return new_item(p, (dy_rds_item){.kind = DY_ITEM_LIST});
    case EXPRESSIONS:
        parse_list(p);
        break;
    case SPECIAL:
    case BUILTIN:
        dy_rds_take_bytes(&p->in, take_integer(p));
        break;
    case POINTER:
    case WEAK_REFERENCE:
        remember(p, &code_item);
        skip_items(p, type == POINTER ? 2 : 0);
        break;
    case BYTE_CODE:
        take_integer(p); /* the number of calls that are repeated */
        skip_compiled(p, BYTE_CODE);
        break;
    default:
        return parse_vector(p, type);
    }
    return new_item(p, code_item);
}

static const dy_rds_item *parse_with_attributes(parser *p, int32_t flags) {
    dy_rds_item *item = parse_content(p, flags & TYPE_MASK);
    const dy_rds_item *attributes = flags & DY_RDS_HAS_ATTRIBUTES ? parse_attributes(p) : NULL;
    if ((flags & TYPE_MASK) == S4_OBJECT && attributes)
        return attributes;
    if (item)
        item->attributes = attributes;
    return item;
}

static const dy_rds_item *parse_by_type(parser *p, int32_t flags) {
    enum { ENVIRONMENT_PARTS = 4 }; /* its parent, two forms of its content, and its attributes */
    switch (flags & TYPE_MASK) {
    case DY_RDS_NULL:
        return &null_item;
    case BASE_ENVIRONMENT:
    case EMPTY_ENVIRONMENT:
    case GLOBAL_ENVIRONMENT:
    case BASE_NAMESPACE:
    case MISSING_ARGUMENT:
    case UNBOUND_VALUE:
        return &code_item;
    case REFERENCE:
        return recall(p, flags);
    case DY_RDS_SYMBOL:
        return remember(p, parse_symbol(p, take_integer(p)));
    case DY_RDS_STRING:
        return parse_symbol(p, flags);
    case PERSISTENT_NAME:
    case PACKAGE:
    case NAMESPACE:
        take_integer(p); /* always 0 */
        parse_strings(p);
        return remember(p, &code_item);
    case ENVIRONMENT:
        take_integer(p); /* whether it is locked */
        remember(p, &code_item);
        skip_items(p, ENVIRONMENT_PARTS);
        return &code_item;
    case ALTREP:
        return parse_altrep(p);
    default:
        return is_pair(flags) ? parse_pairs(p, flags) : parse_with_attributes(p, flags);
    }
}

static const dy_rds_item *parse_flagged(parser *p, int32_t flags) {
    const dy_rds_item *item = descend(p) ? parse_by_type(p, flags) : NULL;
    p->depth--;
    return dy_failed(p->cx) ? NULL : item;
}

/* R in the C locale names ASCII, whatever its strings hold; and iconv may not know the name. */
static dy_decoder *decoder_for(dy_context *cx, const char *name) {
    if (!name || dy_failed(cx))
        return NULL;
    bool is_ascii = !*name || strstr(name, "ASCII") || strstr(name, "ANSI_X3.4");
    dy_decoder *decoder = is_ascii ? NULL : dy_decoder_new(cx, name, DY_FREE_WIDTHS);
    if (cx->error.status == DY_INVALID)
        dy_clear_error(cx);
    return decoder;
}

static bool parse_header(parser *p, const char *encoding) {
    dy_context *cx = p->cx;
    int32_t format = take_integer(p);
    if (format != DY_RDS_FORMAT && format != FORMAT_WITH_ENCODING)
        return dy_fail(cx, "it is damaged, or in version %d of R's format, not 2 or 3", format);
    take_integer(p); /* the R that wrote it */
    take_integer(p); /* the oldest R that can read it */
    dy_text name = dy_rds_take_bytes(&p->in, format == DY_RDS_FORMAT ? 0 : take_integer(p));
    p->native = encoding ? dy_decoder_new(cx, encoding, DY_FREE_WIDTHS)
                         : decoder_for(cx, dy_copy_text(cx, name.data, name.size));
    p->utf8 = dy_decoder_new(cx, NULL, DY_FREE_WIDTHS);
    /* R too reads what it calls Latin-1 as this. */
    p->latin1 = dy_decoder_new(cx, "WINDOWS-1252", DY_FREE_WIDTHS);
    p->native = p->native ? p->native : p->utf8;
    return !dy_failed(cx);
}

bool dy_rds_parse(dy_context *cx, const dy_source *source, const char *encoding,
                  dy_rds_file *file) {
    parser p = {.cx = cx, .known = dy_buffer_new(cx)};
    if (!p.known || !dy_rds_input_open(cx, &p.in, source) || !parse_header(&p, encoding))
        return false;
    *file = (dy_rds_file){parse_item(&p), p.in.is_workspace};
    if (!file->top)
        return false;
    if (p.in.at < source->size)
        dy_warn(cx, "%zu bytes follow its object, and were not read", source->size - p.in.at);
    dy_decoder_report(cx, p.utf8);
    dy_decoder_report(cx, p.latin1);
    if (p.native != p.utf8)
        dy_decoder_report(cx, p.native);
    return true;
}
