#include "ui/widgets/scroll.h"

#include "core/base/context.h"

void ui_scroll_fit(ui_scroll *scroll, size_t count, int height) {
    size_t page = height > 0 ? (size_t)height : 1;
    scroll->count = count;
    scroll->page = page;
    scroll->cursor = dy_min_size(scroll->cursor, count ? count - 1 : 0);
    scroll->first = dy_min_size(scroll->first, count > page ? count - page : 0);
    if (scroll->cursor < scroll->first)
        scroll->first = scroll->cursor;
    if (scroll->cursor >= scroll->first + page)
        scroll->first = scroll->cursor - page + 1;
}

static size_t moved(size_t position, ui_motion motion, size_t page, size_t last) {
    switch (motion) {
    case UI_UP:
        return position - dy_min_size(position, 1);
    case UI_DOWN:
        return dy_min_size(position + 1, last);
    case UI_PAGE_UP:
        return position - dy_min_size(position, page);
    case UI_PAGE_DOWN:
        return dy_min_size(position + page, last);
    case UI_TOP:
        return 0;
    case UI_BOTTOM:
        return last;
    default:
        return position;
    }
}

static size_t last_window(const ui_scroll *scroll) {
    return scroll->count - dy_min_size(scroll->count, scroll->page);
}

void ui_scroll_move(ui_scroll *scroll, ui_motion motion) {
    scroll->cursor =
        moved(scroll->cursor, motion, scroll->page, scroll->count ? scroll->count - 1 : 0);
    if (motion == UI_PAGE_UP || motion == UI_PAGE_DOWN)
        scroll->first = moved(scroll->first, motion, scroll->page, last_window(scroll));
}

void ui_scroll_pan(ui_scroll *scroll, ui_motion motion) {
    scroll->first = moved(scroll->first, motion, scroll->page, last_window(scroll));
    scroll->cursor = scroll->first;
}
