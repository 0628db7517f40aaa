#include "ui/terminal/keys.h"

#include "core/base/text.h"

#include <stdio.h>

static const struct {
    ui_key key;
    const char *name;
} names[] = {
    {UI_KEY_NONE, ""},
    {' ', "Space"},
    {UI_KEY_TAB, "Tab"},
    {UI_KEY_ENTER, "Enter"},
    {UI_KEY_ESCAPE, "Esc"},
    {UI_KEY_BACKSPACE, "Backspace"},
    {UI_KEY_UP, "Up"},
    {UI_KEY_DOWN, "Down"},
    {UI_KEY_LEFT, "Left"},
    {UI_KEY_RIGHT, "Right"},
    {UI_KEY_PAGE_UP, "PgUp"},
    {UI_KEY_PAGE_DOWN, "PgDn"},
    {UI_KEY_HOME, "Home"},
    {UI_KEY_END, "End"},
    {UI_KEY_BACK_TAB, "Shift-Tab"},
    {UI_KEY_DELETE, "Delete"},
    {UI_KEY_SHIFT_LEFT, "Shift-Left"},
    {UI_KEY_SHIFT_RIGHT, "Shift-Right"},
    {UI_KEY_WORD_LEFT, "Ctrl-Left"},
    {UI_KEY_WORD_RIGHT, "Ctrl-Right"},
    {UI_KEY_WORD_BACKSPACE, "Alt-Backspace"},
    {UI_KEY_WORD_DELETE, "Alt-D"},
    {UI_KEY_F1, "F1"},
};

const char *ui_key_name(ui_key key, char *out) {
    for (size_t i = 0; i < DY_COUNT(names); i++)
        if (names[i].key == key)
            return names[i].name;
    if (key < ' ')
        snprintf(out, UI_KEY_NAME_SIZE, "Ctrl-%c", 'A' + key - 1);
    else
        out[dy_utf8_encode(key, out)] = '\0';
    return out;
}
