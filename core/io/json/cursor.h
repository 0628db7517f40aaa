/* A position in a JSON document, which is never in memory as a whole.
 *
 * The cursor steps through the outer arrays and objects itself, and gives cJSON one value at a
 * time. It reads the numbers itself too, as cJSON would round them all to doubles. */
#ifndef DY_IO_JSON_CURSOR_H
#define DY_IO_JSON_CURSOR_H

#include "core/io/stream/window.h"
#include "core/io/text/cells.h"
#include "core/io/text/decoder.h"

#include <cJSON.h>

typedef struct {
    dy_window window;
    size_t at; /* an offset in the source, which may be set */
    dy_decoder *decoder;
    cJSON *tree; /* of the value last parsed */
    dy_buffer *copy, *numbers;
    size_t broken_escapes;
} dy_json_cursor;

dy_json_cursor *dy_json_open(dy_context *cx, const dy_source *source);
/* These fail with the cursor's line and column. */
bool dy_json_fail(dy_context *cx, dy_json_cursor *json, const char *problem);
bool dy_json_fail_nesting(dy_context *cx, dy_json_cursor *json);

/* The next character that is not a space, where the cursor stops; 0 at the end and on failure. */
char dy_json_peek(dy_context *cx, dy_json_cursor *json);
/* Passes a value, checking only that it closes. Sets *has_array if there is one inside it. */
bool dy_json_skip(dy_context *cx, dy_json_cursor *json, bool *has_array);
/* Passes a value and gives its tree, which lasts until the cursor is next used. */
const cJSON *dy_json_parse(dy_context *cx, dy_json_cursor *json);
/* A node of that tree that is no array or object. Text lasts until the next call. */
bool dy_json_cell(dy_context *cx, dy_json_cursor *json, const cJSON *node, dy_typed_cell *cell);
/* A number's own spelling. */
dy_text dy_json_spelling(const dy_json_cursor *json, const cJSON *node);

/* The members of an array or object, or the values of JSON Lines. */
typedef struct {
    char closer;  /* 0 for lines */
    size_t count; /* so far */
    dy_text key;  /* in an object; it lasts until the cursor is next used */
} dy_json_members;

/* Steps into the array or object that dy_json_peek has just shown. */
dy_json_members dy_json_enter(dy_context *cx, dy_json_cursor *json);
/* Moves to the next member's value and gives its first character; 0 after the last, when the cursor
 * is past the closer, and on failure. */
char dy_json_next(dy_context *cx, dy_json_cursor *json, dy_json_members *members);

#endif
