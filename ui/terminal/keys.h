/* Keys: a key is a Unicode code point, a control character, or one of the named keys. */
#ifndef UI_TERMINAL_KEYS_H
#define UI_TERMINAL_KEYS_H

#include <stdbool.h>
#include <stdint.h>

typedef int32_t ui_key;

#define UI_CONTROL(letter) ((letter) - 'A' + 1) /* UI_CONTROL('R') is Ctrl-R */

enum {
    UI_KEY_NONE = 0,
    UI_KEY_TAB = '\t',
    UI_KEY_ENTER = '\r',
    UI_KEY_ESCAPE = 27,
    UI_KEY_BACKSPACE = 127,
    UI_KEY_UP = 0x110000,
    UI_KEY_DOWN,
    UI_KEY_LEFT,
    UI_KEY_RIGHT,
    UI_KEY_PAGE_UP,
    UI_KEY_PAGE_DOWN,
    UI_KEY_HOME,
    UI_KEY_END,
    UI_KEY_BACK_TAB,
    UI_KEY_DELETE,
    UI_KEY_SHIFT_LEFT,
    UI_KEY_SHIFT_RIGHT,
    UI_KEY_WORD_LEFT,      /* Ctrl-Left, Alt-Left or Alt-B */
    UI_KEY_WORD_RIGHT,     /* Ctrl-Right, Alt-Right or Alt-F */
    UI_KEY_WORD_BACKSPACE, /* Alt-Backspace */
    UI_KEY_WORD_DELETE,    /* Alt-D */
    UI_KEY_F1,
};

static inline bool ui_key_is_text(ui_key key) {
    return key >= ' ' && key < UI_KEY_UP && (key < 0x7F || key >= 0xA0);
}

enum { UI_KEY_NAME_SIZE = 16 };
/* "v", "Space", "Ctrl-R" and so on, in out[UI_KEY_NAME_SIZE] or static. */
const char *ui_key_name(ui_key key, char *out);

/* What the arrows, h j k l, the page keys, g G, Home, End and the wheel mean. */
typedef enum {
    UI_UP,
    UI_DOWN,
    UI_PAGE_UP,
    UI_PAGE_DOWN,
    UI_TOP,
    UI_BOTTOM,
    UI_LEFT,
    UI_RIGHT,
    UI_LEFTMOST,
    UI_RIGHTMOST,
} ui_motion;

#endif
