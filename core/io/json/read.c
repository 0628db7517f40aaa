/* Finding the table in a JSON document, or reading the whole as nested lists. */
#include "core/base/limits.h"
#include "core/io/json/json.h"
#include "core/io/json/tables.h"
#include "core/io/part/wanted.h"
#include "core/io/text/encoding.h"
#include "core/io/words.h"

#include <stdio.h>

enum { DEEPEST_WRAPPER = 4, KEY_SIZE = 64 };

typedef enum {
    OTHER,
    SCALAR,
    VALUES,  /* [1, 2] */
    INDEXED, /* {"0": 1, "1": 2}, as pandas writes a column */
    RECORDS, /* [{"a": 1}, {"a": 2}] */
    ROWS,    /* [["a"], [1], [2]] */
    COLUMNS, /* {"a": [1, 2]} */
} shape;

typedef struct {
    shape shape;
    size_t start, count;
    uint64_t keys;      /* a hash of them */
    bool mixed;         /* VALUES of several types */
    bool has_array;     /* inside its members */
    size_t names_start; /* of the array that names the columns of ROWS; 0 for none */
    char key[KEY_SIZE];
} part;

/* The tables that a wrapper holds, under any key and under the keys that usually mean the data. */
typedef struct {
    part any, usual;
    size_t any_count, usual_count;
} finds;

static const char usual_keys[] = "data results result records rows items value values features "
                                 "responses entries hits observations";
static const char name_keys[] = "columns fields headers header";

static bool is_table(shape form) {
    return form == RECORDS || form == ROWS || form == COLUMNS;
}

/* Under a key that is not usual, only records are taken for a table. */
static void offer(finds *found, part candidate) {
    bool is_usual = dy_is_among(dy_text_of(candidate.key), usual_keys);
    if (is_usual && candidate.shape == VALUES && candidate.count == 0)
        candidate.shape = RECORDS;
    if (is_usual ? !is_table(candidate.shape) : candidate.shape != RECORDS)
        return;
    found->any = candidate;
    found->any_count++;
    if (is_usual) {
        found->usual = candidate;
        found->usual_count++;
    }
}

enum { OBJECTS = 1, ARRAYS = 2, STRINGS = 4, FLAGS = 8, NUMBERS = 16, NULLS = 32 };

/* Of a value, by its first character. */
static unsigned kind_of(char first) {
    switch (first) {
    case '{':
        return OBJECTS;
    case '[':
        return ARRAYS;
    case '"':
        return STRINGS;
    case 't':
    case 'f':
        return FLAGS;
    case 'n':
        return NULLS;
    default:
        return NUMBERS;
    }
}

static part survey_array(dy_context *cx, dy_json_cursor *json) {
    part array = {.shape = OTHER, .start = json->at};
    unsigned kinds = 0;
    dy_json_members members = dy_json_enter(cx, json);
    for (char first; (first = dy_json_next(cx, json, &members));) {
        kinds |= kind_of(first);
        dy_json_skip(cx, json, &array.has_array);
    }
    unsigned present = kinds & ~(unsigned)NULLS;
    array.count = members.count;
    array.mixed = __builtin_popcount(present) > 1;
    if (present == OBJECTS)
        array.shape = RECORDS;
    else if (kinds == ARRAYS && !array.has_array)
        array.shape = ROWS;
    else if (!(kinds & (OBJECTS | ARRAYS)))
        array.shape = VALUES;
    return array;
}

static part survey(dy_context *cx, dy_json_cursor *json, finds *found, int depth);

static part survey_object(dy_context *cx, dy_json_cursor *json, finds *found, int depth) {
    part object = {.shape = OTHER, .start = json->at}, first = {0};
    bool columns = true, indexed = true;
    size_t names_start = 0, rows_start = 0;
    dy_json_members members = dy_json_enter(cx, json);
    while (dy_json_next(cx, json, &members)) {
        char key[KEY_SIZE] = "";
        memcpy(key, members.key.data, dy_utf8_prefix(members.key, KEY_SIZE - 1));
        object.keys = dy_hash_word(object.keys) ^ dy_hash_text(members.key);
        part member = survey(cx, json, found, depth + 1);
        memcpy(member.key, key, sizeof key);
        first = members.count == 1 ? member : first;
        indexed = indexed && member.shape == SCALAR && *key && !key[strspn(key, "0123456789")];
        columns = columns && (member.shape == VALUES || member.shape == INDEXED) &&
                  member.count == first.count && member.keys == first.keys;
        offer(found, member);
        if (member.shape == VALUES && dy_is_among(dy_text_of(key), name_keys))
            names_start = member.start;
        if (member.shape == ROWS && found->usual.start == member.start)
            rows_start = member.start;
    }
    if (rows_start > 0 && found->usual.start == rows_start)
        found->usual.names_start = names_start;
    object.count = members.count;
    if (members.count > 0 && (columns || indexed))
        object.shape = columns ? COLUMNS : INDEXED;
    return object;
}

/* Passes a value without keeping it, and says what shape it has. */
static part survey(dy_context *cx, dy_json_cursor *json, finds *found, int depth) {
    char first = dy_json_peek(cx, json);
    part value = {.shape = first == '{' ? OTHER : SCALAR, .start = json->at};
    if (first == '[')
        return survey_array(cx, json);
    if (first == '{' && depth < DEEPEST_WRAPPER)
        return survey_object(cx, json, found, depth);
    if (first == '{')
        dy_json_skip(cx, json, &value.has_array);
    else
        dy_json_parse(cx, json);
    return value;
}

/* The World Bank wraps its replies in an array: [{"page": 1}, [records]]. */
static void survey_wrapping_array(dy_context *cx, dy_json_cursor *json, finds *found) {
    dy_json_members members = dy_json_enter(cx, json);
    while (dy_json_next(cx, json, &members)) {
        part member = survey(cx, json, found, DEEPEST_WRAPPER);
        snprintf(member.key, sizeof member.key, "item %zu", members.count);
        offer(found, member);
    }
}

/* Any record may bring a new column, so a part takes a pass for the schema first. */
static const dy_table *read_records(dy_context *cx, dy_json_cursor *json, dy_json_members members,
                                    const dy_read_options *options) {
    dy_json_passes passes = {json, options, json->at, members, NULL, 0, 0};
    if (!options->part)
        return dy_json_record_pass(cx, &passes, NULL, DY_EVERY_ROW);
    passes.places = dy_buffer_new(cx);
    const dy_table *schema =
        passes.places ? dy_quiet_pass(cx, dy_json_record_pass, &passes, NULL, DY_NO_ROW) : NULL;
    /* Where a limit stopped it, the rest is reckoned by its size. */
    double share = passes.rows > 0 && passes.rows == options->row_limit
                       ? (double)json->at / (double)json->window.source->size
                       : 1;
    bool ok = schema && dy_part_read_in_passes(cx, options->part, schema,
                                               (size_t)((double)passes.rows / share),
                                               dy_json_record_pass, &passes);
    if (schema && !ok && !dy_failed(cx))
        return dy_fail_null(cx, "the file changed while it was being read");
    return ok ? schema : NULL;
}

static const dy_table *read_table(dy_context *cx, dy_json_cursor *json, const part *table,
                                  const dy_read_options *options) {
    json->at = table->names_start;
    const dy_column *names =
        json->at > 0 ? dy_json_values(cx, json, "names", &(dy_read_options){0}) : NULL;
    json->at = table->start;
    if (table->shape == COLUMNS)
        return dy_json_columns(cx, json, options);
    if (table->shape == VALUES) {
        const dy_value *column = dy_value_of_column(cx, dy_json_values(cx, json, "value", options));
        return column ? dy_value_table_form(cx, column) : NULL;
    }
    dy_json_members members = dy_json_enter(cx, json);
    return table->shape == ROWS ? dy_json_rows(cx, json, members, names, options)
                                : read_records(cx, json, members, options);
}

static const dy_value *read_scalar(dy_context *cx, dy_json_cursor *json) {
    const cJSON *node = dy_json_parse(cx, json);
    dy_typed_cell cell;
    if (!node || !dy_json_cell(cx, json, node, &cell))
        return NULL;
    if (dy_cell_is_empty(cell))
        return dy_value_new(cx, DY_VALUE_NULL);
    if (cell.type == DY_TEXT) {
        const char *string = dy_copy_text(cx, cell.text.data, cell.text.size);
        return string ? dy_value_of_string(cx, string) : NULL;
    }
    if (cell.type == DY_DOUBLE)
        return dy_value_of_double(cx, cell.real);
    return cell.type == DY_INTEGER ? dy_value_of_integer(cx, cell.whole)
                                   : dy_value_of_flag(cx, cell.whole != 0);
}

static const dy_value *read_nested(dy_context *cx, dy_json_cursor *json, bool tables, int depth);

static const dy_value *read_list(dy_context *cx, dy_json_cursor *json, dy_json_members members,
                                 bool tables, int depth) {
    dy_buffer *items = dy_buffer_new(cx);
    dy_builder *names = members.closer == '}' ? dy_builder_new(cx, DY_TEXT) : NULL;
    while (dy_json_next(cx, json, &members)) {
        if (names && !dy_append_text(cx, names, members.key))
            return NULL;
        dy_scope scope = dy_scope_open(cx);
        const dy_value *item = dy_scope_return(cx, scope, read_nested(cx, json, tables, depth + 1));
        if (!item || !dy_buffer_append(cx, items, &item, sizeof item))
            return NULL;
    }
    const dy_column *keys = names ? dy_builder_finish(cx, names) : NULL;
    return dy_failed(cx) ? NULL
                         : dy_value_of_list(cx, (const dy_value *const *)(void *)items->data,
                                            members.count, keys);
}

/* An array of one type is a column. With `tables`, one of records without arrays is a table. */
static const dy_value *read_nested(dy_context *cx, dy_json_cursor *json, bool tables, int depth) {
    char first = dy_json_peek(cx, json);
    if (first != '[' && first != '{')
        return read_scalar(cx, json);
    if (depth >= DY_MAX_NESTING) {
        dy_json_fail_nesting(cx, json);
        return NULL;
    }
    part array = first == '[' ? survey_array(cx, json) : (part){.start = json->at};
    json->at = array.start;
    const dy_read_options whole = {0};
    if (dy_failed(cx))
        return NULL;
    if (array.shape == VALUES && array.count > 0 && !array.mixed)
        return dy_value_of_column(cx, dy_json_values(cx, json, "value", &whole));
    if (array.shape == RECORDS && tables && !array.has_array)
        return dy_value_of_table(cx, read_table(cx, json, &array, &whole));
    return read_list(cx, json, dy_json_enter(cx, json), tables, depth);
}

static const dy_value *read_lines(dy_context *cx, dy_json_cursor *json,
                                  const dy_read_options *options) {
    const dy_json_members lines = {0};
    size_t start = json->at;
    const dy_table *table = NULL;
    if (!options->as_list)
        table = dy_json_peek(cx, json) == '[' ? dy_json_rows(cx, json, lines, NULL, options)
                                              : read_records(cx, json, lines, options);
    if (table || dy_failed(cx))
        return dy_value_of_table(cx, table);
    if (!options->as_list)
        dy_warn(cx, "its lines are not all records, so it was read as a list");
    json->at = start;
    return read_list(cx, json, lines, !options->as_list, 0);
}

/* An array of records, the usual case, takes one pass, and a first look reads only its start. */
static const dy_table *try_records(dy_context *cx, dy_json_cursor *json,
                                   const dy_read_options *options) {
    dy_json_members members = dy_json_enter(cx, json);
    char first = dy_json_peek(cx, json);
    const dy_table *table =
        first == '{' || first == ']' ? read_records(cx, json, members, options) : NULL;
    bool stopped_early =
        table && options->row_limit > 0 &&
        (options->part ? dy_part_file_rows(options->part) : table->rows) >= options->row_limit;
    if (table && !stopped_early && dy_json_peek(cx, json))
        dy_json_fail(cx, json, "more follows the end of the JSON array");
    return dy_failed(cx) ? NULL : table;
}

static bool is_json_lines(const dy_read_options *options) {
    return options->format && strcmp(options->format, "jsonl") == 0;
}

static const dy_value *read_document(dy_context *cx, dy_json_cursor *json,
                                     const dy_read_options *options) {
    char first = dy_json_peek(cx, json);
    size_t start = json->at;
    if (!first)
        return is_json_lines(options) ? read_lines(cx, json, options)
                                      : dy_fail_null(cx, "it is empty");
    const dy_table *records =
        first == '[' && !options->as_list ? try_records(cx, json, options) : NULL;
    if (records || dy_failed(cx))
        return dy_value_of_table(cx, records);
    json->at = start;
    finds found = {0};
    part whole = survey(cx, json, &found, 0);
    bool more = dy_json_peek(cx, json) != 0;
    json->at = start;
    if (dy_failed(cx))
        return NULL;
    if (more || (first == '{' && is_json_lines(options)))
        return read_lines(cx, json, options);
    if (options->as_list)
        return read_nested(cx, json, false, 0);
    if (is_table(whole.shape) || (whole.shape == VALUES && !whole.mixed))
        return dy_value_of_table(cx, read_table(cx, json, &whole, options));
    if (first == '[' && whole.count == 2)
        survey_wrapping_array(cx, json, &found);
    json->at = start;
    if (found.usual_count != 1 && found.any_count != 1)
        return read_nested(cx, json, true, 0);
    const part *table = found.usual_count == 1 ? &found.usual : &found.any;
    dy_warn(cx, "read the table under \"%s\"; read(as.list = TRUE) gives the whole document",
            table->key);
    return dy_value_of_table(cx, read_table(cx, json, table, options));
}

const dy_value *dy_read_json(dy_context *cx, const dy_source *source,
                             const dy_read_options *options) {
    size_t start = 0;
    const dy_source *text = dy_decode(cx, source, options, &start);
    dy_json_cursor *json = text ? dy_json_open(cx, text) : NULL;
    if (!json)
        return NULL;
    json->at = start;
    const dy_value *value = read_document(cx, json, options);
    if (!value || dy_failed(cx))
        return NULL;
    dy_decoder_report(cx, json->decoder);
    if (json->broken_escapes > 0)
        dy_warn(cx, "escapes that stand for no character, such as \\u0000, became U+FFFD");
    return value;
}
