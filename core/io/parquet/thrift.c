#include "core/io/parquet/thrift.h"

#include "core/io/parquet/spec.h"

enum { DEEPEST = 32, LONG_LIST = 15, UUID_BYTES = 16 };

static bool take_value(dy_text *rest, uint64_t type, int depth, pq_field *value);

/* A flag takes a byte of its own in a list or map, and none as a field. */
static bool skip_item(dy_text *rest, uint64_t type, int depth) {
    bool is_flag = type == PQ_THRIFT_TRUE || type == PQ_THRIFT_FALSE;
    return take_value(rest, is_flag ? PQ_THRIFT_I8 : type, depth, &(pq_field){0});
}

static bool take_list(dy_text *rest, int depth, pq_field *list) {
    uint64_t header;
    if (!pq_take_number(rest, 1, &header))
        return false;
    uint64_t count = header >> 4, type = header & 15;
    if (count == LONG_LIST && !pq_take_varint(rest, &count))
        return false;
    list->bytes = *rest;
    for (uint64_t i = 0; i < count; i++)
        if (!skip_item(rest, type, depth))
            return false;
    list->bytes.size -= rest->size;
    list->count = type == PQ_THRIFT_STRUCT ? count : 0;
    return true;
}

static bool skip_map(dy_text *rest, int depth) {
    uint64_t count, types = 0;
    if (!pq_take_varint(rest, &count) || (count > 0 && !pq_take_number(rest, 1, &types)))
        return false;
    for (uint64_t i = 0; i < count; i++)
        if (!skip_item(rest, types >> 4, depth) || !skip_item(rest, types & 15, depth))
            return false;
    return true;
}

/* `fields` may be NULL, to skip them. */
static bool take_fields(dy_text *rest, int depth, pq_struct *fields) {
    for (uint64_t id = 0, header; pq_take_number(rest, 1, &header);) {
        if (header == 0)
            return true;
        int64_t absolute = 0;
        if (header >> 4 == 0 && !pq_take_signed(rest, &absolute))
            return false;
        id = header >> 4 ? id + (header >> 4) : (uint64_t)absolute;
        pq_field value = {.type = (pq_thrift_type)(header & 15)};
        if (!take_value(rest, value.type, depth, &value))
            return false;
        if (fields && id < PQ_MOST_FIELDS)
            fields->at[id] = value;
    }
    return false;
}

static bool take_value(dy_text *rest, uint64_t type, int depth, pq_field *value) {
    uint64_t size;
    switch (depth < DEEPEST ? type : PQ_THRIFT_ABSENT) {
    case PQ_THRIFT_TRUE:
    case PQ_THRIFT_FALSE:
        value->number = type == PQ_THRIFT_TRUE;
        return true;
    case PQ_THRIFT_I8:
        return pq_take(rest, 1, &value->bytes);
    case PQ_THRIFT_I16:
    case PQ_THRIFT_I32:
    case PQ_THRIFT_I64:
        return pq_take_signed(rest, &value->number);
    case PQ_THRIFT_DOUBLE:
        return pq_take(rest, sizeof(double), &value->bytes);
    case PQ_THRIFT_UUID:
        return pq_take(rest, UUID_BYTES, &value->bytes);
    case PQ_THRIFT_STRING:
        return pq_take_varint(rest, &size) && pq_take(rest, size, &value->bytes);
    case PQ_THRIFT_LIST:
    case PQ_THRIFT_SET:
        return take_list(rest, depth + 1, value);
    case PQ_THRIFT_MAP:
        return skip_map(rest, depth + 1);
    case PQ_THRIFT_STRUCT:
        value->bytes = *rest;
        if (!take_fields(rest, depth + 1, NULL))
            return false;
        value->bytes.size -= rest->size;
        return true;
    default:
        return false;
    }
}

bool pq_take_struct(dy_text *rest, pq_struct *fields) {
    *fields = (pq_struct){0};
    return take_fields(rest, 0, fields);
}

/* What lies within a struct was checked when that was taken, so these cannot fail. */

pq_struct pq_inner(pq_field field) {
    pq_struct fields = {0};
    if (field.type == PQ_THRIFT_STRUCT)
        take_fields(&field.bytes, 0, &fields);
    return fields;
}

pq_field pq_next_item(pq_field *list) {
    if (list->count == 0)
        return (pq_field){0};
    pq_field item = {.type = PQ_THRIFT_STRUCT};
    take_value(&list->bytes, item.type, 0, &item);
    list->count--;
    return item;
}

dy_text pq_find_pair(pq_field pairs, const char *key) {
    while (pairs.count > 0) {
        pq_struct pair = pq_inner(pq_next_item(&pairs));
        if (dy_text_equal(pair.at[PQ_PAIR_KEY].bytes, dy_text_of(key)))
            return pair.at[PQ_PAIR_VALUE].bytes;
    }
    return (dy_text){0};
}

/* No struct that is written leaves out 15 fields in a row, so the short header always serves. */
static void put_header(pq_composer *to, int field, pq_thrift_type type) {
    if (field == PQ_ITEM)
        return;
    pq_put_number(to->cx, to->out, (unsigned)(field - to->last_field) << 4 | type, 1);
    to->last_field = field;
}

static void put_integer(pq_composer *to, int field, pq_thrift_type type, int64_t number) {
    put_header(to, field, type);
    pq_put_varint(to->cx, to->out, (uint64_t)number << 1 ^ (number < 0 ? UINT64_MAX : 0));
}

void pq_put_flag(pq_composer *to, int field, bool flag) {
    put_header(to, field, flag ? PQ_THRIFT_TRUE : PQ_THRIFT_FALSE);
}

void pq_put_i32(pq_composer *to, int field, int64_t number) {
    put_integer(to, field, PQ_THRIFT_I32, number);
}

void pq_put_i64(pq_composer *to, int field, int64_t number) {
    put_integer(to, field, PQ_THRIFT_I64, number);
}

void pq_put_string(pq_composer *to, int field, dy_text text) {
    put_header(to, field, PQ_THRIFT_STRING);
    pq_put_varint(to->cx, to->out, text.size);
    dy_buffer_append(to->cx, to->out, text.data, text.size);
}

void pq_put_list(pq_composer *to, int field, pq_thrift_type items, size_t count) {
    put_header(to, field, PQ_THRIFT_LIST);
    pq_put_number(to->cx, to->out, dy_min_size(count, LONG_LIST) << 4 | items, 1);
    if (count >= LONG_LIST)
        pq_put_varint(to->cx, to->out, count);
}

pq_composer pq_begin(pq_composer *to, int field) {
    put_header(to, field, PQ_THRIFT_STRUCT);
    return (pq_composer){.cx = to->cx, .out = to->out};
}

bool pq_end(pq_composer *inner) {
    return pq_put_number(inner->cx, inner->out, 0, 1) && !dy_failed(inner->cx);
}

void pq_put_empty(pq_composer *to, int field) {
    pq_composer empty = pq_begin(to, field);
    pq_end(&empty);
}

void pq_put_pair(pq_composer *to, const char *key, const char *value) {
    pq_composer pair = pq_begin(to, PQ_ITEM);
    pq_put_string(&pair, PQ_PAIR_KEY, dy_text_of(key));
    pq_put_string(&pair, PQ_PAIR_VALUE, dy_text_of(value));
    pq_end(&pair);
}
