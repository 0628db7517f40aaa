#include "ui/saved/rerun.h"

#include "core/lang/compose.h"
#include "ui/saved/code.h"
#include "ui/saved/script.h"
#include "ui/session/load.h"

bool ui_script_takes_files(const char *code) {
    return strstr(code, "\n" UI_SCRIPT_FORMAT ":") != NULL;
}

static bool assigns(const dy_node *statement, const char *name) {
    return statement->kind == DY_NODE_ASSIGN && strcmp(statement->name, name) == 0;
}

/* The read() that a value starts from, as in `read("a.csv") |> head()`; NULL when there is none. */
static const dy_node *first_read(const dy_node *node) {
    while (!dy_node_is_call(node, "read") && node->count > 0)
        node = node->children[0];
    return dy_node_is_call(node, "read") ? node : NULL;
}

static const dy_node *path_of(const dy_node *call) {
    const dy_node *path = dy_node_argument(call, "path");
    for (size_t i = 0; !path && i < call->count; i++)
        path = call->children[i]->tag ? NULL : call->children[i];
    return path;
}

const char *ui_file_read_by(const dy_node *statement) {
    bool reads =
        statement->kind == DY_NODE_ASSIGN && dy_node_is_call(statement->children[0], "read");
    return reads ? ui_code_string(path_of(statement->children[0])) : NULL;
}

static bool append_argument(dy_context *cx, dy_buffer *out, const char *before,
                            const dy_node *node) {
    const char *tag = node->tag ? dy_quote_name(cx, node->tag) : "", *text = dy_node_text(cx, node);
    return tag && text &&
           dy_buffer_printf(cx, out, "%s%s%s%s", before, tag, *tag ? " = " : "", text);
}

/* The arguments of `given`, and then those of `call` that they do not replace. */
static bool append_read(dy_context *cx, dy_buffer *out, const dy_node *call, const dy_node *given) {
    bool ok = true;
    for (size_t i = 0; ok && i < given->count; i++)
        ok = append_argument(cx, out, i ? ", " : "read(", given->children[i]);
    for (size_t i = 0; ok && i < call->count; i++) {
        const dy_node *own = call->children[i];
        if (own != path_of(call) && !(own->tag && dy_node_argument(given, own->tag)))
            ok = append_argument(cx, out, ", ", own);
    }
    return ok && dy_buffer_printf(cx, out, ")");
}

const char *ui_redirect_read(dy_context *cx, const char *code, const ui_file *file,
                             const dy_read_options *options) {
    const char *line = ui_compose_read(cx, file->name, file->path, options), *own_path = NULL;
    const dy_node *given = line ? dy_parse(cx, line) : NULL,
                  *program = given ? dy_parse(cx, code) : NULL;
    dy_buffer *out = program ? dy_buffer_new(cx) : NULL;
    size_t copied = 0;
    for (size_t i = 0; out && i < program->count; i++) {
        const dy_node *statement = program->children[i];
        const dy_node *call = assigns(statement, file->name) ? first_read(statement) : NULL;
        const char *path = call ? ui_code_string(path_of(call)) : NULL;
        if (!own_path && !path &&
            (assigns(statement, file->name) || ui_code_uses(statement, file->name)))
            return NULL;
        /* A file that was opened again with other settings is read more than once. */
        if (!path || (own_path && strcmp(path, own_path) != 0))
            continue;
        own_path = path;
        if (!dy_buffer_append(cx, out, program->source + copied, call->start - copied) ||
            !append_read(cx, out, call, first_read(given)))
            return NULL;
        copied = call->end;
    }
    return own_path ? dy_format(cx, "%s%s", dy_buffer_text(out), program->source + copied) : NULL;
}
