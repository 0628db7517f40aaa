#include "ui/saved/r/script.h"

#include "core/group/index.h"
#include "core/io/rds/rds.h"
#include "core/lang/compose.h"
#include "core/lang/eval/function.h"
#include "ui/saved/r/facts.h"
#include "ui/saved/r/prelude.h"
#include "ui/saved/r/translate.h"
#include "ui/saved/script.h"

#include <errno.h>
#include <sys/stat.h>

typedef struct {
    const char *line;
    const dy_workspace *workspace;
    const dy_file_log *files;
} entry;

struct ui_r_script {
    const dy_workspace *start;
    size_t steps_before, count;
    dy_buffer *entries;
};

static const entry *entries_of(const ui_r_script *script) {
    return (const void *)script->entries->data;
}

static void destroy(void *object) {
    ui_r_script *script = object;
    for (size_t i = 0; i < script->count; i++) {
        dy_release(entries_of(script)[i].line);
        dy_release(entries_of(script)[i].workspace);
        dy_release(entries_of(script)[i].files);
    }
    dy_release(script->entries);
    dy_release(script->start);
}

ui_r_script *ui_r_script_new(dy_context *cx, const dy_workspace *start, size_t steps_before) {
    ui_r_script *script = start ? dy_object(cx, sizeof *script, destroy) : NULL;
    if (!script)
        return NULL;
    *script =
        (ui_r_script){dy_retain(start), steps_before, .entries = dy_retain(dy_buffer_new(cx))};
    return script->entries ? script : NULL;
}

bool ui_r_script_add(dy_context *cx, ui_r_script *script, const char *line,
                     const dy_workspace *workspace, const dy_file_log *files) {
    entry *added = line && workspace ? dy_buffer_extend(cx, script->entries, sizeof *added) : NULL;
    if (!added)
        return false;
    *added = (entry){dy_retain(line), dy_retain(workspace), dy_retain(files)};
    script->count++;
    return true;
}

const char *ui_r_data_folder(dy_context *cx, const char *path) {
    const char *stem = dy_path_stem(cx, path);
    return stem ? dy_format(cx, "%s-data", stem) : NULL;
}

typedef struct {
    dy_context *cx;
    dy_buffer *body;
    dy_pool *functions;     /* that the body calls */
    dy_workspace *data;     /* what the folder is to hold, by the names of the files */
    size_t number;          /* of the step */
    dy_workspace *designed; /* see ui_r_step */
} drafting;

/* Such as "3-wlddev". It is safe in a path and in a string, whatever the value is called. */
static const char *file_name_for(const drafting *self, const char *kind, const char *name) {
    char *stem = dy_format(self->cx, "%s-%.40s", kind, name);
    for (char *at = stem; at && *at; at++)
        if (!strchr("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-", *at))
            *at = '_';
    const char *file = stem;
    for (int number = 2; file && dy_workspace_get(self->data, file); number++)
        file = dy_format(self->cx, "%s-%d", stem, number);
    return file;
}

static const char *step_file_name(const drafting *self, const char *name) {
    const char *number = dy_format(self->cx, "%zu", self->number);
    return number ? file_name_for(self, number, name) : NULL;
}

static void add_comment(const drafting *self, const char *text) {
    while (text && *text) {
        size_t size = strcspn(text, "\r\n");
        dy_buffer_printf(self->cx, self->body, "# %.*s\n", (int)size, text);
        text += size + (text[size] != '\0');
    }
}

/* Says it in the script, and to the user who saves it. */
static void remark(const drafting *self, const char *text) {
    add_comment(self, text);
    if (text)
        dy_warn(self->cx, "%s", text);
}

/* An .rds has no place for groups or an index, so a verb sets them again from their columns. */
static void add_role(const drafting *self, const char *name, const dy_table *table,
                     const dy_table *keys, const char *call, const char *ending) {
    dy_context *cx = self->cx;
    const char **names = dy_alloc(cx, keys->count, sizeof *names);
    for (size_t i = 0; names && i < keys->count; i++) {
        names[i] = dy_table_name(keys, i);
        if (!dy_table_column(table, names[i])) {
            remark(self, dy_format(cx,
                                   "in R, `%s` is not grouped or indexed by `%s`, which is no "
                                   "longer among its columns",
                                   name, names[i]));
            return;
        }
    }
    const char *quoted = names ? dy_join_names(cx, names, keys->count, ", ") : NULL;
    if (quoted)
        dy_buffer_printf(cx, self->body, "%s <- %s%s, %s%s\n", name, call, name, quoted, ending);
}

static void add_roles(const drafting *self, const char *name, const dy_table *table) {
    const dy_index *index = table->roles.index;
    const dy_groups *groups = table->roles.groups;
    if (index)
        add_role(self, name, table, index->keys, "findex_by(",
                 index->keys->count > 1 ? ")"
                 : index->timeline      ? ", single = \"time\")"
                                        : ", single = \"id\")");
    if (groups)
        add_role(self, name, table, groups->keys, "fgroup_by(",
                 groups->order == DY_GROUPS_SORTED ? ", sort = TRUE)" : ", sort = FALSE)");
}

static void load_value(const drafting *self, const char *name, const dy_value *value) {
    dy_context *cx = self->cx;
    const char *quoted = dy_quote_name(cx, name), *file = step_file_name(self, name);
    if (!quoted || !file)
        return;
    if (value->function && value->function->code) { /* each call of it is checked by itself */
        const char *code = dy_node_text(cx, value->function->code);
        if (code)
            dy_buffer_printf(cx, self->body, "%s <- (%s)\n", quoted, code);
        return;
    }
    if (!dy_rds_can_hold(value)) {
        remark(self, dy_format(cx, "R cannot be given %s, which is %s", quoted,
                               dy_value_describe(value)));
        dy_buffer_printf(cx, self->body, "%s <- NULL\n", quoted);
        return;
    }
    dy_workspace_set(cx, self->data, file, value);
    dy_buffer_printf(cx, self->body, "%s <- .load(\"%s\")\n", quoted, file);
    if (value->kind == DY_VALUE_TABLE && value->table->rows > 0) /* or collapse would stop */
        add_roles(self, quoted, value->table);
}

static const char *truth(bool flag) {
    return flag ? "TRUE" : "FALSE";
}

/* Takes R from one workspace to the other without computing anything. */
static void load_changes(const drafting *self, const dy_workspace *before,
                         const dy_workspace *after) {
    dy_context *cx = self->cx;
    const dy_settings *was = &before->settings, *now = &after->settings;
    if (was->remove_missing != now->remove_missing || was->sort != now->sort ||
        was->stub != now->stub)
        dy_buffer_printf(cx, self->body, "set_collapse(na.rm = %s, sort = %s, stub = %s)\n",
                         truth(now->remove_missing), truth(now->sort), truth(now->stub));
    for (size_t i = 0; i < after->count; i++)
        if (dy_workspace_get(before, dy_workspace_name(after, i)) != after->values[i])
            load_value(self, dy_workspace_name(after, i), after->values[i]);
    for (size_t i = 0; i < before->count; i++) {
        const char *name = dy_workspace_name(before, i);
        const char *quoted = dy_workspace_get(after, name) ? NULL : dy_quote_name(cx, name);
        if (quoted)
            dy_buffer_printf(cx, self->body, "rm(%s)\n", quoted);
    }
}

static void add_translation(const drafting *self, const char *line, const ui_r_translation *made) {
    dy_context *cx = self->cx;
    for (size_t i = 0; i < made->functions->count; i++)
        dy_pool_add(cx, self->functions, dy_pool_text(made->functions, i));
    for (size_t i = 0; i < made->inputs->count; i++)
        dy_workspace_set(cx, self->data, dy_workspace_name(made->inputs, i),
                         made->inputs->values[i]);
    if (made->inputs->count > 0) /* to show which files they were */
        add_comment(self, line);
    dy_buffer_printf(cx, self->body, "%s", made->code);
}

static void add_step(const drafting *self, const dy_workspace *before, const entry *step) {
    dy_context *cx = self->cx;
    const dy_node *program = dy_parse(cx, step->line);
    if (program && program->count == 0) { /* a role, which is a comment */
        dy_buffer_printf(cx, self->body, "%s\n", step->line);
        return;
    }
    const dy_node *first = program ? program->children[0] : NULL;
    const char *prefix =
        first ? step_file_name(self, first->kind == DY_NODE_ASSIGN ? first->name : "input") : NULL;
    ui_r_translation made;
    if (!prefix ||
        !ui_translate_for_r(
            cx, &(ui_r_step){program, before, step->workspace, step->files, self->designed}, prefix,
            &made))
        return;
    if (made.code) {
        add_translation(self, step->line, &made);
        return;
    }
    remark(self, dy_format(cx, "step %zu is loaded, not run: %s", self->number, made.obstacle));
    add_comment(self, step->line);
    load_changes(self, before, step->workspace);
}

static bool is_stored(const drafting *self, const dy_value *value) {
    for (size_t i = 0; i < self->data->count; i++)
        if (self->data->values[i] == value)
            return true;
    return false;
}

static void add_checks(const drafting *self, const dy_workspace *last) {
    dy_context *cx = self->cx;
    const char *heading = "\n# To run the steps on other data, leave out these checks.\n";
    for (size_t i = 0; i < last->count; i++) {
        const dy_value *value = last->values[i];
        if (is_stored(self, value) || !dy_rds_can_hold(value) ||
            (ui_r_value_facts(value) & UI_R_RESULT))
            continue;
        const char *quoted = dy_quote_name(cx, dy_workspace_name(last, i));
        const char *file = file_name_for(self, "result", dy_workspace_name(last, i));
        if (!quoted || !file || !dy_workspace_set(cx, self->data, file, value))
            return;
        dy_buffer_printf(cx, self->body, "%s.check(%s, \"%s\")\n", heading, quoted, file);
        heading = "";
    }
}

static bool draft(drafting *self, const ui_r_script *script) {
    dy_context *cx = self->cx;
    const dy_workspace *workspace = script->start, *empty = dy_workspace_new(cx);
    if (!empty)
        return false;
    if (self->number > 0)
        remark(self,
               dy_format(
                   cx,
                   "steps 1 to %zu are loaded, not run: their tables were given up to free memory",
                   self->number));
    load_changes(self, empty, workspace);
    for (size_t i = 0; i < script->count && !dy_failed(cx); i++) {
        dy_scope scope = dy_scope_open(cx);
        self->number++;
        add_step(self, workspace, &entries_of(script)[i]);
        workspace = entries_of(script)[i].workspace;
        dy_scope_close(cx, scope);
    }
    add_checks(self, workspace);
    return !dy_failed(cx);
}

static bool save_data(dy_context *cx, const dy_workspace *data, const char *folder) {
    if (data->count > 0 && mkdir(folder, 0777) != 0 && errno != EEXIST)
        return dy_fail(cx, "cannot make the folder %s: %s", folder, strerror(errno));
    for (size_t i = 0; i < data->count && !dy_failed(cx); i++) {
        dy_scope scope = dy_scope_open(cx);
        const char *path = dy_format(cx, "%s/%s.rds", folder, dy_workspace_name(data, i));
        dy_output *output = path ? dy_output_open(cx, path) : NULL;
        if (output && dy_write_rds_list(cx, data->values[i], output))
            dy_output_commit(cx, output);
        dy_prefix_error(cx, "%s", folder);
        dy_scope_close(cx, scope);
    }
    return !dy_failed(cx);
}

bool ui_r_script_save(dy_context *cx, const ui_r_script *script, const char *path) {
    drafting self = {cx,
                     dy_buffer_new(cx),
                     dy_pool_new(cx),
                     dy_workspace_new(cx),
                     script->steps_before,
                     dy_workspace_new(cx)};
    const char *folder = ui_r_data_folder(cx, path);
    dy_buffer *text = dy_buffer_new(cx);
    if (dy_failed(cx) || !draft(&self, script))
        return false;
    dy_buffer_printf(cx, text, UI_SCRIPT_HEADING);
    ui_write_r_prelude(cx, folder, self.functions, text);
    dy_buffer_printf(cx, text, "%s", dy_buffer_text(self.body));
    return !dy_failed(cx) && save_data(cx, self.data, folder) && ui_save_text(cx, text, path);
}
