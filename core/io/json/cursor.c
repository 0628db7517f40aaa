#include "core/io/json/cursor.h"

#include "core/base/headroom.h"
#include "core/base/limits.h"
#include "core/base/number.h"
#include "core/io/text/utf16.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>

enum {
    TREE_BYTES_PER_BYTE = 32,
    ESCAPE_BYTES = 6, /* \uXXXX */
};

typedef struct {
    dy_text spelling;
    dy_typed_cell cell;
} number;

static void destroy_cursor(void *object) {
    dy_json_cursor *json = object;
    cJSON_Delete(json->tree);
}

/* Some of the bytes from `offset`; none at the end and on failure. */
static dy_text bytes_at(dy_context *cx, dy_json_cursor *json, size_t offset) {
    return dy_window_at(cx, &json->window, offset, 1);
}

dy_json_cursor *dy_json_open(dy_context *cx, const dy_source *source) {
    dy_json_cursor *json = dy_object(cx, sizeof *json, destroy_cursor);
    if (!json)
        return NULL;
    *json = (dy_json_cursor){.decoder = dy_decoder_new(cx, NULL, DY_FREE_WIDTHS),
                             .copy = dy_buffer_new(cx),
                             .numbers = dy_buffer_new(cx)};
    return !dy_failed(cx) && dy_window_open(cx, &json->window, source) ? json : NULL;
}

bool dy_json_fail(dy_context *cx, dy_json_cursor *json, const char *problem) {
    size_t line = 1, column = 1;
    for (size_t at = 0; at < json->at && !dy_failed(cx);) {
        dy_text bytes = bytes_at(cx, json, at);
        for (size_t i = 0; i < bytes.size && at < json->at; i++, at++) {
            bool starts_character = (bytes.data[i] & 0xC0) != 0x80;
            line += bytes.data[i] == '\n';
            column = bytes.data[i] == '\n' ? 1 : column + starts_character;
        }
    }
    return dy_fail(cx, "line %zu, column %zu: %s", line, column, problem);
}

static bool is_space(char c) {
    return c == ' ' || c == '\n' || c == '\r' || c == '\t';
}

/* Of a number, or of a word such as null. */
static bool is_bare(char c) {
    return (c >= '0' && c <= '9') || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || c == '-' ||
           c == '+' || c == '.';
}

char dy_json_peek(dy_context *cx, dy_json_cursor *json) {
    for (dy_text bytes; (bytes = bytes_at(cx, json, json->at)).size > 0;)
        for (size_t i = 0; i < bytes.size; i++, json->at++) {
            if (bytes.data[i] == '\0')
                dy_json_fail(cx, json, "this is not JSON");
            if (dy_failed(cx))
                return 0;
            if (!is_space(bytes.data[i]))
                return bytes.data[i];
        }
    return 0;
}

/* What hands and other programs often put where a value should be. */
static const char *problem_at(char found) {
    switch (found) {
    case '/':
    case '#':
        return "a JSON value should be here; JSON has no comments";
    case '`':
        return "a JSON value should be here; remove the Markdown fence";
    case '\'':
        return "a JSON value should be here; strings take double quotes";
    case ']':
    case '}':
        return "a JSON value should be here; no comma may follow the last one";
    default:
        return "a JSON value should be here";
    }
}

static bool skip_bare(dy_context *cx, dy_json_cursor *json) {
    size_t start = json->at;
    for (dy_text bytes; (bytes = bytes_at(cx, json, json->at)).size > 0;)
        for (size_t i = 0; i < bytes.size; i++, json->at++)
            if (!is_bare(bytes.data[i]))
                return json->at > start || dy_json_fail(cx, json, problem_at(bytes.data[i]));
    return json->at > start ? !dy_failed(cx) : dy_json_fail(cx, json, "it is cut short");
}

bool dy_json_skip(dy_context *cx, dy_json_cursor *json, bool *has_array) {
    char first = dy_json_peek(cx, json);
    if (first != '"' && first != '[' && first != '{')
        return skip_bare(cx, json);
    size_t depth = 0, at = json->at;
    bool quoted = false, escaped = false;
    for (dy_text bytes; (bytes = bytes_at(cx, json, at)).size > 0; at += bytes.size)
        for (size_t i = 0; i < bytes.size; i++) {
            char c = bytes.data[i];
            if (quoted) {
                quoted = escaped || c != '"';
                escaped = !escaped && c == '\\';
            } else if (c == '"') {
                quoted = true;
            } else if (c == '[' || c == '{') {
                *has_array |= c == '[' && depth > 0;
                if (++depth > DY_MAX_NESTING)
                    return dy_json_fail_nesting(cx, json);
            } else if (c == ']' || c == '}') {
                depth--;
            }
            if (depth == 0 && !quoted) {
                json->at = at + i + 1;
                return true;
            }
        }
    return dy_json_fail(cx, json, "what opens here never closes; the file may be cut short");
}

bool dy_json_fail_nesting(dy_context *cx, dy_json_cursor *json) {
    const char *problem =
        dy_format(cx, "it passes the limit of %d levels of nesting", DY_MAX_NESTING);
    return problem && dy_json_fail(cx, json, problem);
}

/* Python writes NaN and Infinity. Whole numbers past 64 bits, or led by a zero, stay text. */
static bool read_number(dy_text spelling, dy_typed_cell *cell) {
    size_t sign = spelling.data[0] == '-', digits = sign;
    while (digits < spelling.size && isdigit((unsigned char)spelling.data[digits]))
        digits++;
    if (digits == spelling.size && digits > sign) {
        *cell = (dy_typed_cell){.type = DY_INTEGER};
        if ((digits > sign + 1 && spelling.data[sign] == '0') ||
            !dy_parse_integer(spelling, &cell->whole) || cell->whole == DY_MISSING)
            *cell = (dy_typed_cell){.type = DY_TEXT, .text = spelling};
        return true;
    }
    dy_text word = {spelling.data + sign, spelling.size - sign};
    *cell = (dy_typed_cell){.type = DY_DOUBLE, .real = sign ? -INFINITY : INFINITY};
    if (dy_text_equal(word, dy_text_of("NaN")))
        *cell = DY_MISSING_CELL;
    else if (!dy_text_equal(word, dy_text_of("Infinity")))
        return dy_parse_double(spelling, &cell->real);
    return true;
}

/* -1 unless \uXXXX is at `text`, which ends in a NUL. */
static int32_t escaped_unit(const char *text) {
    if (text[0] != '\\' || text[1] != 'u')
        return -1;
    int32_t unit = 0;
    for (size_t i = 2; i < ESCAPE_BYTES; i++) {
        if (!isxdigit((unsigned char)text[i]))
            return -1;
        unit = 16 * unit + (text[i] <= '9' ? text[i] - '0' : (text[i] | 0x20) - 'a' + 10);
    }
    return unit;
}

/* cJSON would end a string at \u0000 and refuse half a surrogate pair: both become U+FFFD. Moves
 * *at from the opening quote to past the closing one, or to the fault. */
static bool mend_string(dy_json_cursor *json, char *text, size_t *at) {
    for (++*at;;) {
        *at += strcspn(text + *at, "\"\\");
        char *escape = text + *at;
        if (*escape != '\\')
            break;
        int32_t unit = escaped_unit(escape);
        if (unit < 0 && (escape[1] == 'u' || escape[1] == '\0'))
            return false;
        *at += unit < 0 ? 2 : ESCAPE_BYTES;
        if (dy_is_high_surrogate(unit) && dy_is_low_surrogate(escaped_unit(text + *at))) {
            *at += ESCAPE_BYTES;
        } else if (dy_is_no_character(unit)) {
            memcpy(escape + 2, (char[]){'f', 'f', 'f', 'd'}, 4);
            json->broken_escapes++;
        }
    }
    if (text[*at] != '"')
        return false;
    ++*at;
    return true;
}

/* Prepares the copy for cJSON: each number is read, and a 0 of the same length left in its place.
 * Moves *at to the end, or to the fault. */
static bool prepare(dy_context *cx, dy_json_cursor *json, dy_text original, size_t *at) {
    char *text = json->copy->data;
    while (*at < original.size) {
        if (text[*at] == '"') {
            if (!mend_string(json, text, at))
                return false;
            continue;
        }
        size_t size = 0;
        while (is_bare(text[*at + size]))
            size++;
        bool is_word = size > 0 && strchr("tfn", text[*at]); /* true, false or null */
        if (size > 0 && !is_word) {
            number found = {.spelling = {original.data + *at, size}};
            if (!read_number(found.spelling, &found.cell) ||
                !dy_buffer_append(cx, json->numbers, &found, sizeof found))
                return false;
            memset(text + *at, ' ', size);
            text[*at] = '0';
        }
        *at += size > 0 ? size : 1;
    }
    return true;
}

/* Each number's valueint becomes its position among the numbers. */
static void link_numbers(cJSON *node, int *count) {
    for (; node; node = node->next) {
        if (cJSON_IsNumber(node))
            node->valueint = (*count)++;
        link_numbers(node->child, count);
    }
}

const cJSON *dy_json_parse(dy_context *cx, dy_json_cursor *json) {
    cJSON_Delete(json->tree);
    json->tree = NULL;
    dy_json_peek(cx, json);
    size_t start = json->at, good = 0;
    if (!dy_json_skip(cx, json, &(bool){false}))
        return NULL;
    size_t size = json->at - start;
    if (size > DY_MAX_FIELD_BYTES)
        return dy_fail_null(cx, "a record passes the limit of %zu MiB", DY_MAX_FIELD_BYTES >> 20);
    if (!dy_memory_admits(cx, (double)size * TREE_BYTES_PER_BYTE, "one JSON record"))
        return NULL;
    dy_text original = {dy_window_at(cx, &json->window, start, size).data, size};
    json->copy->size = json->numbers->size = 0;
    if (dy_failed(cx) || !dy_buffer_append(cx, json->copy, original.data, size))
        return NULL;
    if (prepare(cx, json, original, &good)) {
        const char *end = json->copy->data;
        errno = 0;
        json->tree = cJSON_ParseWithLengthOpts(json->copy->data, size + 1, &end, true);
        if (!json->tree && errno == ENOMEM) /* which cJSON reports as it does bad syntax */
            dy_set_error(cx, DY_NO_MEMORY, "out of memory");
        good = (size_t)(end - json->copy->data);
    }
    if (!json->tree) {
        json->at = start + dy_min_size(good, size);
        dy_json_fail(cx, json, "this is not valid JSON");
        return NULL;
    }
    link_numbers(json->tree, &(int){0});
    return json->tree;
}

static const number *number_of(const dy_json_cursor *json, const cJSON *node) {
    return (const number *)(const void *)json->numbers->data + node->valueint;
}

dy_text dy_json_spelling(const dy_json_cursor *json, const cJSON *node) {
    return number_of(json, node)->spelling;
}

bool dy_json_cell(dy_context *cx, dy_json_cursor *json, const cJSON *node, dy_typed_cell *cell) {
    if (cJSON_IsString(node)) {
        *cell = (dy_typed_cell){.type = DY_TEXT, .text = dy_text_of(node->valuestring)};
        return dy_decode_string(cx, json->decoder, &cell->text);
    }
    if (cJSON_IsNumber(node))
        *cell = number_of(json, node)->cell;
    else if (cJSON_IsBool(node))
        *cell = (dy_typed_cell){.type = DY_LOGICAL, .whole = cJSON_IsTrue(node) != 0};
    else
        *cell = DY_MISSING_CELL;
    return true;
}

dy_json_members dy_json_enter(dy_context *cx, dy_json_cursor *json) {
    char opener = dy_json_peek(cx, json);
    json->at += opener != 0;
    return (dy_json_members){.closer = opener == '[' ? ']' : '}'};
}

static bool expect(dy_context *cx, dy_json_cursor *json, char wanted, const char *problem) {
    char found = dy_json_peek(cx, json);
    return found == wanted || dy_json_fail(cx, json, found ? problem : "it is cut short");
}

static bool read_key(dy_context *cx, dy_json_cursor *json, dy_json_members *members) {
    if (!expect(cx, json, '"', "a name in quotes should be here"))
        return false;
    const cJSON *key = dy_json_parse(cx, json);
    if (!key || !expect(cx, json, ':', "a colon should be here"))
        return false;
    json->at++;
    members->key = dy_text_of(key->valuestring);
    return dy_decode_string(cx, json->decoder, &members->key);
}

char dy_json_next(dy_context *cx, dy_json_cursor *json, dy_json_members *members) {
    char next = dy_json_peek(cx, json);
    if (dy_failed(cx) || next == members->closer) {
        json->at += next != 0;
        return 0;
    }
    if (members->count++ > 0 && members->closer) {
        if (!expect(cx, json, ',', "a comma or a closing bracket should be here"))
            return 0;
        json->at++;
    }
    if (members->closer == '}' && !read_key(cx, json, members))
        return 0;
    next = dy_json_peek(cx, json);
    if (!next)
        dy_json_fail(cx, json, "it is cut short");
    return next;
}
