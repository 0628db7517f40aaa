#include "ui/saved/script.h"

#include "core/io/stream/output.h"
#include "ui/session/history.h"

bool ui_write_script(dy_context *cx, const ui_record *last, dy_buffer *out) {
    const ui_record **steps = ui_records(cx, last);
    dy_buffer_printf(cx, out, UI_SCRIPT_START);
    for (size_t i = 1; steps && i <= last->depth; i++)
        dy_buffer_printf(cx, out, "%s\n", steps[i]->line);
    return !dy_failed(cx);
}

bool ui_save_text(dy_context *cx, const dy_buffer *text, const char *path) {
    dy_output *output = dy_output_open(cx, path);
    if (output && dy_output_write(cx, output, dy_buffer_text(text), text->size))
        dy_output_commit(cx, output);
    dy_prefix_error(cx, "%s", path);
    return !dy_failed(cx);
}
