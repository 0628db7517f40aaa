#include "ui/widgets/picker.h"

#include "ui/widgets/keep.h"

#include <stdio.h>
#include <strings.h>
#include <utf8proc.h>

enum { TALLEST = 200, GAP = 2, COUNT_WIDTH = 14 /* of "120 more", in the corner */ };

static void destroy(void *object) {
    ui_picker *picker = object;
    dy_release(picker->items);
    dy_release(picker->names);
    dy_release(picker->choices);
    dy_release(picker->filter);
    dy_release(picker->shown);
    dy_release(picker->doubt.before);
}

ui_picker *ui_picker_new(dy_context *cx, bool multiple) {
    ui_picker *picker = dy_object(cx, sizeof *picker, destroy);
    if (!picker)
        return NULL;
    picker->multiple = multiple;
    picker->filter = dy_retain(ui_editor_new(cx));
    picker->names = dy_retain(ui_names_new(cx, NULL, 0));
    bool ok = picker->filter && picker->names && ui_picker_set_items(cx, picker, ui_items_new(cx));
    return ok ? picker : NULL;
}

bool ui_picker_choose(dy_context *cx, ui_picker *picker, const size_t *choices, size_t count) {
    size_t *positions = dy_alloc(cx, count, sizeof *positions);
    const char **texts = dy_alloc(cx, count, sizeof *texts);
    if (!positions || !texts)
        return false;
    for (size_t i = 0; i < count; i++) {
        positions[i] = choices[i];
        texts[i] = ui_item_name(picker->items, choices[i]);
    }
    const ui_names *names = ui_names_new(cx, texts, count);
    if (!names)
        return false;
    ui_keep(&picker->choices, positions);
    ui_keep(&picker->names, names);
    return true;
}

bool ui_picker_choose_names(dy_context *cx, ui_picker *picker, const ui_names *names) {
    dy_pool *wanted = names ? dy_pool_new(cx) : NULL;
    size_t *found = wanted ? dy_alloc(cx, names->count, sizeof *found) : NULL;
    if (!found)
        return false;
    for (size_t i = 0; i < names->count; i++) {
        found[i] = SIZE_MAX;
        if (dy_pool_add(cx, wanted, dy_text_of(names->names[i])) < 0)
            return false;
    }
    for (size_t i = ui_items_count(picker->items); i-- > 0;) {
        int32_t code = dy_pool_find(wanted, dy_text_of(ui_item_name(picker->items, i)));
        if (code >= 0)
            found[code] = i;
    }
    size_t count = 0;
    for (size_t i = 0; i < wanted->count; i++)
        if (found[i] != SIZE_MAX)
            found[count++] = found[i];
    return ui_picker_choose(cx, picker, found, picker->multiple ? count : dy_min_size(count, 1));
}

static int32_t next_folded(dy_text text, size_t *at) {
    int32_t point = dy_utf8_next(text, at);
    return point == DY_BAD_UTF8 ? point : utf8proc_tolower(point);
}

static bool starts_folded(dy_text text, size_t at, dy_text wanted) {
    for (size_t i = 0; i < wanted.size;)
        if (at == text.size || next_folded(text, &at) != next_folded(wanted, &i))
            return false;
    return true;
}

/* In any letter case. */
static bool holds(const char *text, const char *wanted) {
    dy_text needle = dy_text_of(wanted);
    if (dy_utf8_length(needle) == needle.size)
        return strcasestr(text, wanted) != NULL;
    dy_text haystack = dy_text_of(text);
    for (size_t at = 0; at < haystack.size; dy_utf8_next(haystack, &at))
        if (starts_folded(haystack, at, needle))
            return true;
    return false;
}

typedef enum { SAME_NAME, NAME_STARTS, IN_NAME, IN_LABEL, NO_MATCH } closeness;

static closeness closeness_of(const ui_items *items, size_t position, const char *wanted) {
    const char *name = ui_item_name(items, position);
    if (*wanted && strcmp(name, wanted) == 0)
        return SAME_NAME;
    if (strncasecmp(name, wanted, strlen(wanted)) == 0)
        return NAME_STARTS;
    if (holds(name, wanted))
        return IN_NAME;
    return holds(ui_item_label(items, position), wanted) ? IN_LABEL : NO_MATCH;
}

static void narrow(dy_context *cx, ui_picker *picker) {
    size_t count = ui_items_count(picker->items), shown = 0;
    uint8_t *ranks = dy_alloc(cx, count, 1);
    for (size_t i = 0; ranks && i < count; i++)
        ranks[i] = (uint8_t)closeness_of(picker->items, i, ui_editor_text(picker->filter));
    for (int rank = SAME_NAME; ranks && rank < NO_MATCH; rank++)
        for (size_t i = 0; i < count; i++)
            if (ranks[i] == rank)
                picker->shown[shown++] = i;
    picker->scroll = (ui_scroll){.count = shown, .page = picker->scroll.page};
}

bool ui_picker_set_items(dy_context *cx, ui_picker *picker, const ui_items *items) {
    size_t *shown = items ? dy_alloc(cx, ui_items_count(items), sizeof *shown) : NULL;
    const ui_names *none = ui_names_new(cx, NULL, 0), *names = dy_hold(cx, picker->names);
    if (!shown || !none || !names)
        return false;
    ui_scroll place = picker->scroll;
    picker->doubt.start = 0;
    ui_keep(&picker->names, none);
    ui_keep(&picker->items, items);
    ui_keep(&picker->shown, shown);
    narrow(cx, picker);
    if (place.cursor < picker->scroll.count)
        picker->scroll.cursor = place.cursor;
    return ui_picker_choose_names(cx, picker, names);
}

void ui_picker_open(dy_context *cx, ui_picker *picker, const char *name) {
    ui_editor_set(cx, picker->filter, "");
    picker->ticked = picker->typed = false;
    picker->doubt.start = 0;
    narrow(cx, picker);
    if (!name && picker->names->count > 0)
        name = picker->names->names[0];
    for (size_t i = picker->scroll.count; name && i-- > 0;)
        if (strcmp(ui_item_name(picker->items, picker->shown[i]), name) == 0)
            picker->scroll.cursor = i;
}

static bool is_chosen(const ui_picker *picker, size_t position) {
    for (size_t i = 0; i < picker->names->count; i++)
        if (picker->choices[i] == position)
            return true;
    return false;
}

/* Ticks those of the items that are not yet ticked; if all are, unticks them. */
static ui_effect toggle(dy_context *cx, ui_picker *picker, const size_t *items, size_t count) {
    enum { CHOSEN = 1, TOGGLED = 2 };
    size_t before = picker->names->count, kept = 0;
    uint8_t *states = dy_alloc_zero(cx, ui_items_count(picker->items), 1);
    size_t *choices = dy_alloc(cx, before + count, sizeof *choices);
    if (!states || !choices)
        return UI_TAKEN;
    for (size_t i = 0; i < before; i++)
        states[picker->choices[i]] = CHOSEN;
    bool adds = false;
    for (size_t i = 0; i < count; i++) {
        adds = adds || !states[items[i]];
        states[items[i]] |= TOGGLED;
    }
    for (size_t i = 0; i < before; i++)
        if (adds || states[picker->choices[i]] == CHOSEN)
            choices[kept++] = picker->choices[i];
    for (size_t i = 0; i < count; i++)
        if (states[items[i]] == TOGGLED)
            choices[kept++] = items[i];
    picker->ticked = true;
    return ui_picker_choose(cx, picker, choices, kept) ? UI_CHANGED : UI_TAKEN;
}

static const size_t *under_cursor(const ui_picker *picker) {
    return picker->scroll.count > 0 ? &picker->shown[picker->scroll.cursor] : NULL;
}

static ui_effect follow_cursor(dy_context *cx, ui_picker *picker) {
    const size_t *item = under_cursor(picker);
    if (picker->multiple || !item || is_chosen(picker, *item))
        return UI_TAKEN;
    return ui_picker_choose(cx, picker, item, 1) ? UI_CHANGED : UI_TAKEN;
}

static ui_effect move(dy_context *cx, ui_picker *picker, ui_motion motion) {
    ui_scroll_move(&picker->scroll, motion);
    return follow_cursor(cx, picker);
}

static ui_effect edit_filter(dy_context *cx, ui_picker *picker, ui_key key) {
    /* After a tick, a letter starts the next name. */
    if (picker->ticked && ui_key_is_text(key))
        ui_editor_set(cx, picker->filter, "");
    ui_effect effect = ui_editor_key(cx, picker->filter, key);
    if (effect != UI_CHANGED)
        return effect;
    picker->ticked = false;
    picker->typed = true;
    narrow(cx, picker);
    return follow_cursor(cx, picker);
}

static ui_effect tick(dy_context *cx, ui_picker *picker) {
    const size_t *item = under_cursor(picker);
    const char *typed = ui_editor_text(picker->filter);
    ui_doubtful_tick *doubt = &picker->doubt;
    doubt->start = item && *typed && !picker->ticked ? strlen(typed) + 1 : 0;
    if (!item)
        return UI_TAKEN;
    doubt->whole_name = strcasecmp(ui_item_name(picker->items, *item), typed) == 0;
    doubt->item = *item;
    doubt->before_count = picker->names->count;
    ui_keep(&doubt->before, picker->choices);
    return toggle(cx, picker, item, 1);
}

static bool any_as_close(const ui_items *items, const char *wanted, closeness least) {
    for (size_t i = 0; i < ui_items_count(items); i++)
        if (closeness_of(items, i, wanted) <= least)
            return true;
    return false;
}

/* Takes the tick back while the words are one name, and makes it again if they turn out to be two.
 * Words that match nothing either way stay together, so that a slip of the finger ticks nothing. */
static ui_effect type_after_space(dy_context *cx, ui_picker *picker, ui_key key) {
    ui_doubtful_tick *doubt = &picker->doubt;
    if (picker->ticked)
        ui_editor_set(cx, picker->filter, dy_format(cx, "%s ", ui_editor_text(picker->filter)));
    ui_editor_key(cx, picker->filter, key);
    const char *words = dy_format(cx, "%s", ui_editor_text(picker->filter));
    if (dy_failed(cx) || strlen(words) < doubt->start ||
        !ui_picker_choose(cx, picker, doubt->before, doubt->before_count))
        return UI_TAKEN;

    const char *last = words + doubt->start;
    if (!any_as_close(picker->items, words, doubt->whole_name ? IN_NAME : IN_LABEL) &&
        any_as_close(picker->items, last, IN_LABEL)) {
        toggle(cx, picker, &doubt->item, 1);
        ui_editor_set(cx, picker->filter, last);
        doubt->start = 0;
    }
    picker->ticked = false;
    narrow(cx, picker);
    return UI_CHANGED;
}

ui_effect ui_picker_key(dy_context *cx, ui_picker *picker, ui_key key) {
    if (picker->multiple && key == ' ')
        return tick(cx, picker);
    if (picker->doubt.start > 0 && ui_key_is_text(key))
        return type_after_space(cx, picker, key);
    picker->doubt.start = 0;
    if (picker->multiple && key == UI_CONTROL('A'))
        return toggle(cx, picker, picker->shown, picker->scroll.count);
    switch (key) {
    case UI_KEY_UP:
    case UI_CONTROL('P'):
        return move(cx, picker, UI_UP);
    case UI_KEY_DOWN:
    case UI_CONTROL('N'):
        return move(cx, picker, UI_DOWN);
    case UI_KEY_PAGE_UP:
        return move(cx, picker, UI_PAGE_UP);
    case UI_KEY_PAGE_DOWN:
        return move(cx, picker, UI_PAGE_DOWN);
    case UI_KEY_HOME:
        return move(cx, picker, UI_TOP);
    case UI_KEY_END:
        return move(cx, picker, UI_BOTTOM);
    default:
        return edit_filter(cx, picker, key);
    }
}

void ui_picker_move_to_top(ui_picker *picker, size_t row) {
    size_t position = picker->shown[row];
    memmove(picker->shown + 1, picker->shown, row * sizeof *picker->shown);
    picker->shown[0] = position;
}

ui_effect ui_picker_accept(dy_context *cx, ui_picker *picker) {
    const size_t *item = under_cursor(picker);
    if (!picker->multiple)
        return follow_cursor(cx, picker);
    bool meant = !picker->ticked && (picker->typed || picker->names->count == 0);
    return item && meant && !is_chosen(picker, *item) ? toggle(cx, picker, item, 1) : UI_TAKEN;
}

int ui_picker_height(const ui_picker *picker) {
    return ui_max(1, (int)dy_min_size(picker->scroll.count, TALLEST));
}

static const char *box(const ui_picker *picker, bool ticked) {
    if (!picker->multiple)
        return " ";
    return ticked ? " [x] " : " [ ] ";
}

/* Of the rows in view, which stop at `end`. Labels may push names back to half of the width. */
static int width_for_names(const ui_picker *picker, size_t end, int width) {
    int names = 0, labels = 0;
    for (size_t i = picker->scroll.first; i < end; i++) {
        names = ui_max(names, ui_width(ui_item_name(picker->items, picker->shown[i])));
        labels = ui_max(labels, ui_width(ui_item_label(picker->items, picker->shown[i])));
    }
    int room = width - ui_width(box(picker, false)) - (labels > 0 ? labels + GAP : 0);
    return ui_min(names, ui_max(room, width / 2));
}

void ui_picker_draw(ui_picker *picker, ui_area area) {
    ui_scroll *scroll = &picker->scroll;
    ui_clear(area);
    ui_scroll_fit(scroll, scroll->count, area.height);
    if (scroll->count == 0)
        ui_put(area, 1, 0, DY_STYLE_DIM,
               ui_items_count(picker->items) ? "Nothing matches" : "Nothing to choose from");
    size_t end = dy_min_size(scroll->count, scroll->first + scroll->page);
    int name_width = width_for_names(picker, end, area.width);
    for (size_t i = scroll->first; i < end; i++) {
        size_t item = picker->shown[i];
        const char *label = ui_item_label(picker->items, item);
        bool ticked = picker->multiple && is_chosen(picker, item);
        ui_style cursor = i == scroll->cursor ? UI_CURSOR : 0;
        int y = (int)(i - scroll->first);
        int x = ui_put(area, 0, y, cursor, box(picker, ticked));
        x = ui_put_left(area, x, y, name_width, cursor | (ticked ? UI_BOLD : 0),
                        ui_item_name(picker->items, item));
        ui_put(area, x, y, cursor, " ");
        ui_put(area, x + GAP, y, DY_STYLE_DIM, label);
    }
    if (end < scroll->count && area.height > 1) {
        ui_area corner = ui_part(area, area.width - COUNT_WIDTH, area.height - 1, COUNT_WIDTH, 1);
        char more[32];
        snprintf(more, sizeof more, "%zu more ", scroll->count - end);
        ui_put_right(corner, 0, 0, corner.width, DY_STYLE_DIM, more);
    }
}
