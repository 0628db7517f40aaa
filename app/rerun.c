#include "app/rerun.h"

#include "ui/saved/code.h"
#include "ui/saved/script.h"
#include "ui/session/load.h"

bool app_script_takes_files(const app_script *script) {
    return strstr(script->code, "\n" UI_SCRIPT_FORMAT ":") != NULL;
}

static bool assigns(const dy_node *statement, const char *name) {
    return statement->kind == DY_NODE_ASSIGN && strcmp(statement->name, name) == 0;
}

/* The read() that a value starts from, as in `read("a.csv") |> head()`; NULL when there is none. */
static dy_node *first_read(dy_node *node) {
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

/* An error in the new arguments is to point at the call that they stand in. */
static void place_at(dy_node *node, const dy_node *place) {
    node->line = place->line;
    node->column = place->column;
    for (size_t i = 0; i < node->count; i++)
        place_at(node->children[i], place);
}

static bool redirect(dy_context *cx, dy_node *call, const ui_file *file,
                     const dy_read_options *options) {
    const char *line = ui_compose_read(cx, file->name, file->path, options);
    dy_node *program = line ? dy_parse(cx, line) : NULL;
    dy_node *given = program ? first_read(program) : NULL;
    dy_node **arguments =
        given ? dy_alloc(cx, given->count + call->count, sizeof *arguments) : NULL;
    if (!arguments)
        return false;
    place_at(given, call);
    size_t count = 0;
    for (size_t i = 0; i < given->count; i++)
        arguments[count++] = dy_retain(given->children[i]);
    const dy_node *path = path_of(call);
    for (size_t i = 0; i < call->count; i++) {
        dy_node *own = call->children[i];
        if (own == path || (own->tag && dy_node_argument(given, own->tag)))
            dy_release(own);
        else
            arguments[count++] = own;
    }
    call->children = dy_exchange(call->children, arguments);
    call->count = count;
    return true;
}

bool app_redirect_read(dy_context *cx, const app_script *script, dy_node *program,
                       const ui_file *file, const dy_read_options *options) {
    const char *own_path = NULL;
    for (size_t i = 0; app_script_takes_files(script) && i < program->count; i++) {
        dy_node *statement = program->children[i];
        dy_node *call = assigns(statement, file->name) ? first_read(statement) : NULL;
        const char *path = call ? ui_code_string(path_of(call)) : NULL;
        if (!own_path && !path &&
            (assigns(statement, file->name) || ui_code_uses(statement, file->name)))
            return false;
        /* A file that was opened again with other settings is read more than once. */
        if (!path || (own_path && strcmp(path, own_path) != 0))
            continue;
        own_path = dy_format(cx, "%s", path);
        if (!own_path || !redirect(cx, call, file, options))
            return false;
    }
    return own_path != NULL;
}
