/* A FlatBuffer's table starts with the distance back to its list of slots, which gives the place of
 * each field that it has. A field that is a table, a vector or a string holds the distance forward
 * to it. The numbers below are those of Arrow's Message.fbs and Schema.fbs. */
#include "core/io/parquet/arrow.h"

enum { MESSAGE_VERSION, MESSAGE_KIND, MESSAGE_HEADER };
enum { SCHEMA_FIELDS = 1 };
enum {
    FIELD_NAME,
    FIELD_NULLABLE,
    FIELD_KIND,
    FIELD_TYPE,
    FIELD_CODING,
    FIELD_CHILDREN,
    FIELD_PAIRS
};
enum { CODING_ID, CODING_INDEX, CODING_ORDERED };
enum { PAIR_KEY, PAIR_VALUE };
enum { TYPE_UNIT, TYPE_ZONE };
enum { INT = 2, FLOAT = 3, UTF8 = 5, BOOL = 6, DATE = 8, TIMESTAMP = 10, DURATION = 18 };
enum { VERSION_5 = 4, IS_SCHEMA = 1, DOUBLE_PRECISION = 2, DAYS = 0 };
enum { SECONDS, MILLISECONDS, MICROSECONDS, NANOSECONDS };
enum { LINK = 4, SLOT = 2, WORD = 8 }; /* sizes in bytes */

static const char arrow_key[] = "ARROW:schema";
static const char base64[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

static const dy_buffer *from_base64(dy_context *cx, dy_text text) {
    dy_buffer *bytes = dy_buffer_new(cx);
    if (!bytes || !dy_buffer_reserve(cx, bytes, text.size))
        return NULL;
    unsigned bits = 0, held = 0;
    for (size_t i = 0; i < text.size; i++) {
        const char *digit = memchr(base64, text.data[i], sizeof base64 - 1);
        if (!digit)
            continue;
        bits = bits << 6 | (unsigned)(digit - base64);
        held += 6;
        if (held >= 8) {
            held -= 8;
            bytes->data[bytes->size++] = (char)(bits >> held);
        }
    }
    return bytes;
}

static const char *to_base64(dy_context *cx, const dy_buffer *bytes) {
    char *text = dy_alloc_zero(cx, bytes->size / 3 + 2, 4), *at = text;
    for (size_t i = 0; text && i < bytes->size; i += 3) {
        size_t size = dy_min_size(3, bytes->size - i);
        uint64_t bits = __builtin_bswap64(pq_load(bytes->data + i, size));
        for (size_t digit = 0; digit < 4; digit++)
            *at++ = digit <= size ? base64[bits >> (58 - 6 * digit) & 63] : '=';
    }
    return text;
}

/* In reading, the place 0 stands for whatever is absent or out of bounds, and holds zeros. */

static uint64_t number_at(dy_text bytes, size_t place, size_t size) {
    bool inside = place > 0 && place < bytes.size && size <= bytes.size - place;
    return inside ? pq_load(bytes.data + place, size) : 0;
}

static size_t follow(dy_text bytes, size_t place) {
    size_t distance = number_at(bytes, place, LINK);
    return distance ? place + distance : 0;
}

static size_t field_at(dy_text bytes, size_t table, size_t field) {
    size_t slots = table - (size_t)(int32_t)number_at(bytes, table, LINK);
    size_t slot = (2 + field) * SLOT; /* after the sizes of the list and of the table */
    bool listed = slot < number_at(bytes, slots, SLOT);
    size_t distance = listed ? number_at(bytes, slots + slot, SLOT) : 0;
    return distance ? table + distance : 0;
}

static size_t linked(dy_text bytes, size_t table, size_t field) {
    return follow(bytes, field_at(bytes, table, field));
}

static size_t length_of(dy_text bytes, size_t vector) {
    size_t length = number_at(bytes, vector, LINK);
    return length > 0 && length <= bytes.size - vector - LINK ? length : 0;
}

static size_t item_at(dy_text bytes, size_t vector, size_t index) {
    return index < length_of(bytes, vector) ? follow(bytes, vector + (1 + index) * LINK) : 0;
}

static dy_text string_in(dy_text bytes, size_t table, size_t field) {
    size_t string = linked(bytes, table, field), length = length_of(bytes, string);
    return (dy_text){length ? bytes.data + string + LINK : "", length};
}

/* The categories of a Polars Enum, which are ordered. Its dictionaries hold only those in use. */
static void find_enum(dy_text bytes, size_t field, pq_node *leaf) {
    enum { MOST_PAIRS = 64 };
    size_t pairs = linked(bytes, field, FIELD_PAIRS);
    for (size_t i = 0; i < dy_min_size(length_of(bytes, pairs), MOST_PAIRS); i++) {
        size_t pair = item_at(bytes, pairs, i);
        dy_text key = string_in(bytes, pair, PAIR_KEY);
        if (dy_text_equal(key, dy_text_of("_PL_ENUM_VALUES2")) ||
            dy_text_equal(key, dy_text_of("_PL_ENUM_VALUES"))) {
            leaf->levels = string_in(bytes, pair, PAIR_VALUE);
            leaf->ordered = true;
        }
    }
}

static void mark_leaf(dy_text bytes, size_t field, pq_node *leaf) {
    static const int64_t per_second[] = {1, 1000, 1000000, 1000000000};
    size_t coding = linked(bytes, field, FIELD_CODING);
    if (coding && leaf->meaning == PQ_AS_STRING) {
        leaf->categorical = true;
        leaf->ordered = number_at(bytes, field_at(bytes, coding, CODING_ORDERED), 1);
        find_enum(bytes, field, leaf);
    }
    size_t place = field_at(bytes, linked(bytes, field, FIELD_TYPE), TYPE_UNIT);
    size_t unit = place ? number_at(bytes, place, SLOT) : MILLISECONDS;
    if (number_at(bytes, field_at(bytes, field, FIELD_KIND), 1) == DURATION &&
        leaf->meaning == PQ_AS_SIGNED && unit <= NANOSECONDS) {
        leaf->meaning = PQ_AS_SECONDS;
        leaf->type = DY_DOUBLE;
        leaf->per_second = per_second[unit];
    }
}

/* Arrow lacks the repeated node between a list and its item, and has its own names for items. */
static void mark_children(dy_text bytes, size_t fields, pq_node *group) {
    bool by_name = group->meaning == PQ_AS_STRUCT && !group->repeated;
    if (group->meaning == PQ_AS_LIST && group[1].children == 1)
        group++;
    size_t index = 0;
    for (pq_node *node = group + 1; node < group + group->size; node += node->size) {
        size_t field = item_at(bytes, fields, index++);
        if (by_name && !dy_text_equal(string_in(bytes, field, FIELD_NAME), node->name))
            continue;
        if (pq_is_leaf(node))
            mark_leaf(bytes, field, node);
        else
            mark_children(bytes, linked(bytes, field, FIELD_CHILDREN), node);
    }
}

const dy_buffer *pq_apply_arrow_schema(dy_context *cx, pq_field pairs, pq_node *root) {
    dy_text text = pq_find_pair(pairs, arrow_key);
    const dy_buffer *decoded = text.size > 0 ? from_base64(cx, text) : NULL;
    if (!decoded)
        return NULL;
    dy_text bytes = {decoded->data, decoded->size};
    /* The message follows its length, and since Arrow 0.15 a mark of four bytes before that. */
    bool marked = bytes.size >= LINK && pq_load(bytes.data, LINK) == UINT32_MAX;
    size_t schema = linked(bytes, follow(bytes, marked ? 2 * LINK : LINK), MESSAGE_HEADER);
    mark_children(bytes, linked(bytes, schema, SCHEMA_FIELDS), root);
    return decoded;
}

/* In writing, each part is put after what links to it. A failure is left in the context. */

static void set_at(const pq_composer *to, size_t place, uint64_t number, size_t size) {
    if (!dy_failed(to->cx))
        pq_store(to->out->data + place, number, size);
}

/* Adds zeros, whose place leaves `remainder` over a multiple of WORD, and gives that place. */
static size_t add_room(const pq_composer *to, size_t size, size_t remainder) {
    size_t padding = (WORD + remainder - to->out->size % WORD) % WORD;
    char *room = dy_buffer_extend(to->cx, to->out, padding + size);
    if (room)
        memset(room, 0, padding + size);
    return to->out->size - size;
}

/* Gives each field a word, and returns the place of the first. `absent` has a bit for each field
 * that is left out. */
static size_t add_table(const pq_composer *to, size_t link, const uint64_t *fields, size_t count,
                        unsigned absent) {
    size_t slots = add_room(to, (2 + count) * SLOT, 0);
    size_t table = add_room(to, LINK + count * WORD, WORD - LINK);
    set_at(to, link, table - link, LINK);
    set_at(to, table, table - slots, LINK);
    set_at(to, slots, (2 + count) * SLOT, SLOT);
    set_at(to, slots + SLOT, LINK + count * WORD, SLOT);
    for (size_t i = 0; i < count; i++) {
        set_at(to, slots + (2 + i) * SLOT, absent >> i & 1 ? 0 : LINK + i * WORD, SLOT);
        set_at(to, table + LINK + i * WORD, fields[i], WORD);
    }
    return table + LINK;
}

/* Returns the place of its first item. */
static size_t add_vector(const pq_composer *to, size_t link, size_t length, size_t bytes) {
    size_t vector = add_room(to, LINK + bytes, 0);
    set_at(to, link, vector - link, LINK);
    set_at(to, vector, length, LINK);
    return vector + LINK;
}

static void add_string(const pq_composer *to, size_t link, dy_text text) {
    size_t start = add_vector(to, link, text.size, text.size + 1);
    if (!dy_failed(to->cx))
        memcpy(to->out->data + start, text.data, text.size);
}

static void add_field(const pq_composer *to, size_t link, const dy_table *table, size_t position) {
    static const struct {
        uint64_t kind, fields[2];
        size_t count;
    } types[] = {[DY_LOGICAL] = {.kind = BOOL},
                 [DY_INTEGER] = {INT, {64, true}, 2},
                 [DY_DOUBLE] = {FLOAT, {DOUBLE_PRECISION}, 1},
                 [DY_TEXT] = {.kind = UTF8},
                 [DY_FACTOR] = {.kind = UTF8},
                 [DY_DATE] = {DATE, {DAYS}, 1},
                 [DY_DATETIME] = {TIMESTAMP, {MICROSECONDS}, 1}};
    const dy_column *column = table->columns[position];
    bool coded = column->type == DY_FACTOR, zoned = column->type == DY_DATETIME && column->utc;
    uint64_t fields[FIELD_PAIRS] = {
        [FIELD_NULLABLE] = true, [FIELD_KIND] = types[column->type].kind};
    size_t field = add_table(to, link, fields, DY_COUNT(fields), coded ? 0 : 1 << FIELD_CODING);
    add_string(to, field + FIELD_NAME * WORD, dy_pool_text(table->names, position));
    add_vector(to, field + FIELD_CHILDREN * WORD, 0, 0);
    size_t type = add_table(to, field + FIELD_TYPE * WORD, types[column->type].fields,
                            types[column->type].count + zoned, 0);
    if (zoned)
        add_string(to, type + TYPE_ZONE * WORD, dy_text_of("UTC"));
    if (!coded)
        return;
    uint64_t coding[] = {[CODING_ID] = position, [CODING_ORDERED] = column->ordered};
    size_t first = add_table(to, field + FIELD_CODING * WORD, coding, DY_COUNT(coding), 0);
    add_table(to, first + CODING_INDEX * WORD, (uint64_t[]){32, true}, 2, 0);
}

void pq_put_arrow_schema(pq_composer *to, const dy_table *table) {
    pq_composer flat = {.cx = to->cx, .out = dy_buffer_new(to->cx)};
    if (!flat.out)
        return;
    add_room(&flat, 3 * LINK, 0); /* the mark, the length and the link to the message */
    uint64_t fields[MESSAGE_HEADER + 1] = {
        [MESSAGE_VERSION] = VERSION_5, [MESSAGE_KIND] = IS_SCHEMA};
    size_t message = add_table(&flat, 2 * LINK, fields, DY_COUNT(fields), 0);
    size_t schema = add_table(&flat, message + MESSAGE_HEADER * WORD, (uint64_t[]){0, 0}, 2, 0);
    size_t first =
        add_vector(&flat, schema + SCHEMA_FIELDS * WORD, table->count, table->count * LINK);
    for (size_t i = 0; i < table->count; i++)
        add_field(&flat, first + i * LINK, table, i);
    size_t size = add_room(&flat, 0, 0);
    set_at(&flat, 0, UINT32_MAX, LINK);
    set_at(&flat, LINK, size - 2 * LINK, LINK);
    if (!dy_failed(to->cx))
        pq_put_pair(to, arrow_key, to_base64(to->cx, flat.out));
}
