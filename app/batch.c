#include "app/batch.h"

#include "app/messages.h"
#include "app/progress.h"
#include "core/base/system.h"
#include "core/io/conversion.h"
#include "core/io/files.h"
#include "core/io/stream/output.h"
#include "core/lang/reading/reading.h"
#include "core/lang/script.h"
#include "core/report/print.h"
#include "ui/saved/code.h"
#include "ui/saved/r/script.h"
#include "ui/saved/rerun.h"
#include "ui/session/load.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* What has become of a file of the command line. */
typedef struct {
    bool left_to_script; /* which reads it in place of its own */
    /* Its table, until code uses or replaces that. Not retained: it is only compared. */
    const dy_value *unused;
} given_file;

typedef struct {
    dy_context *cx;
    dy_workspace *workspace;
    const app_options *options;
    bool prints_each;     /* as text on standard output, every statement shows its value */
    const dy_value *last; /* retained */
    bool last_shows;
    given_file *files;
    ui_r_script *r_script; /* NULL unless one is to be saved */
} batch;

static bool write_text(const batch *run, const dy_value *value, const char *path) {
    dy_context *cx = run->cx;
    struct winsize size = {0};
    bool terminal = strcmp(path, "-") == 0 && ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0;
    dy_print_options options = {.width = terminal ? size.ws_col : 0,
                                .digits = run->workspace->settings.digits,
                                .ascii = run->options->ascii};
    dy_buffer *text = dy_buffer_new(cx);
    if (!text || !dy_print(cx, value, &options, text))
        return false;
    dy_output *output = dy_output_open(cx, path);
    return output && dy_output_write(cx, output, dy_buffer_text(text), text->size) &&
           dy_output_commit(cx, output);
}

/* What print() gives inside a loop comes out as the loop runs. */
static bool show_printed(dy_context *cx, void *job, const dy_value *value) {
    app_hide_progress();
    bool ok = write_text(job, value, "-");
    app_show_progress(cx->monitor);
    return ok;
}

/* Takes note of a step that began at `started` and gave this value. */
static bool finish_step(batch *run, const dy_value *value, double started, const char *what) {
    double milliseconds = dy_milliseconds() - started;
    app_hide_progress();
    if (!value || !what)
        return false;
    if (run->options->timing)
        app_print_time(milliseconds, what);
    run->last = dy_exchange(run->last, value);
    return true;
}

static bool note_for_r(const batch *run, const char *line, const dy_file_log *files) {
    return !run->r_script || ui_r_script_add(run->cx, run->r_script, line,
                                             dy_workspace_copy(run->cx, run->workspace), files);
}

/* The statement that assigns read() of the file, with the options of the command line. */
static const dy_node *reading_of(const batch *run, const ui_file *file) {
    const char *line = ui_compose_read(run->cx, file->name, file->path, &run->options->read);
    const dy_node *program = line ? dy_parse(run->cx, line) : NULL;
    return program ? program->children[0] : NULL;
}

static const dy_value *read_value(const batch *run, const ui_file *file) {
    if (!dy_has_read_code(run->options->read.code) && !dy_means_many_files(file->path))
        return dy_read(run->cx, file->path, &run->options->read);
    const dy_node *statement = reading_of(run, file);
    const dy_value *value = statement ? dy_execute(run->cx, run->workspace, statement) : NULL;
    dy_unplace_error(run->cx);
    return value;
}

static bool read_file(batch *run, const ui_file *file, given_file *given) {
    dy_context *cx = run->cx;
    dy_scope scope = dy_scope_open(cx);
    app_show_progress(cx->monitor);
    double started = dy_milliseconds();
    const dy_value *value = read_value(run, file);
    bool ok =
        finish_step(run, value, started, file->path) &&
        dy_workspace_set(cx, run->workspace, file->name, value) &&
        note_for_r(run, ui_compose_read(cx, file->name, file->path, &run->options->read), NULL);
    given->unused = given->left_to_script ? NULL : value;
    dy_scope_close(cx, scope);
    run->last_shows = !run->r_script;
    return ok;
}

static bool has_read(dy_context *cx, const dy_file_log *log, const char *path) {
    const char *full = ui_full_path(cx, path);
    for (size_t i = 0; full && dy_input_at(log, i); i++)
        if (strcmp(dy_input_at(log, i)->path, full) == 0)
            return true;
    return false;
}

/* Whoever gives a file expects the answer to come from it. */
static void warn_of_replaced_files(batch *run, const dy_node *statement, const dy_file_log *log) {
    for (size_t i = 0; i < run->options->file_count; i++) {
        const ui_file *file = &run->options->files[i];
        const dy_value **unused = &run->files[i].unused;
        if (*unused && ui_code_uses(statement, file->name))
            *unused = NULL;
        if (!*unused || dy_workspace_get(run->workspace, file->name) == *unused)
            continue;
        *unused = NULL;
        if (!has_read(run->cx, log, file->path))
            dy_warn(run->cx, "%s was not used: line %d replaces `%s` before anything uses it",
                    file->path, statement->line, file->name);
    }
}

static bool same_values(const dy_workspace *a, const dy_workspace *b) {
    for (size_t i = 0; i < a->count; i++)
        if (dy_workspace_get(b, dy_workspace_name(a, i)) != a->values[i])
            return false;
    return a->count == b->count;
}

static const dy_value *execute(batch *run, const dy_node *statement) {
    dy_context *cx = run->cx;
    const dy_workspace *before = run->r_script ? dy_workspace_copy(cx, run->workspace) : NULL;
    dy_file_log *log = cx->files = dy_file_log_new(cx, false);
    run->workspace->viewer = (dy_viewer){run->prints_each ? show_printed : NULL, run};
    const dy_value *value = dy_failed(cx) ? NULL : dy_execute(cx, run->workspace, statement);
    run->workspace->viewer = (dy_viewer){0};
    cx->files = NULL;
    if (!value)
        return NULL;
    warn_of_replaced_files(run, statement, log);
    /* As in the explorer, a statement that only shows something is no step. */
    bool is_step =
        before && !(dy_statement_shows(run->workspace) && same_values(before, run->workspace));
    return !is_step || note_for_r(run, dy_node_text(cx, statement), log) ? value : NULL;
}

static bool run_statement(batch *run, const dy_node *statement) {
    dy_scope scope = dy_scope_open(run->cx);
    run->last = dy_exchange(run->last, NULL);
    app_show_progress(run->cx->monitor);
    double started = dy_milliseconds();
    const dy_value *value = execute(run, statement);
    bool ok = finish_step(run, value, started, dy_node_text(run->cx, statement));
    run->last_shows = dy_statement_shows(run->workspace);
    if (ok && run->prints_each && run->last_shows)
        ok = write_text(run, value, "-");
    dy_scope_close(run->cx, scope);
    return ok;
}

/* Prints the error, and gives false. */
static bool report(const batch *run, const app_script *script) {
    app_print_error(&run->cx->error, script ? script->path : NULL, script ? script->code : NULL);
    return false;
}

static dy_node *parse_script(batch *run, app_script *script) {
    if (!script->code)
        script->code = dy_read_script(run->cx, script->path);
    dy_node *program = script->code ? dy_parse(run->cx, script->code) : NULL;
    if (!program)
        report(run, script);
    return program;
}

static bool run_program(batch *run, const dy_node *program, const app_script *script) {
    for (size_t i = 0; i < program->count; i++)
        if (!run_statement(run, program->children[i]))
            return report(run, script);
    return true;
}

static bool is_text(const app_options *options) {
    const char *format = options->write.format;
    return format ? strcmp(format, "text") == 0
                  : !options->output || strcmp(options->output, "-") == 0;
}

static bool write_last(batch *run) {
    const app_options *options = run->options;
    const char *path = options->output ? options->output : "-";
    if (run->prints_each || (!options->output && !run->last_shows))
        return true;
    if (!run->last)
        return dy_fail(run->cx, "there is no value to write to %s", path);
    if (is_text(options))
        return write_text(run, run->last, path);
    if (options->output)
        app_show_progress(run->cx->monitor);
    double started = dy_milliseconds();
    dy_write_options write = options->write;
    write.digits = &run->workspace->settings.digits;
    bool ok = dy_write(run->cx, run->last, path, &write);
    return finish_step(run, ok ? run->last : NULL, started,
                       options->output ? path : "standard output");
}

/* Lets saved scripts read the file in place of their own, and reads it here if other code needs it.
 */
static bool give_file(batch *run, dy_node **programs, size_t position) {
    const app_options *options = run->options;
    const ui_file *file = &options->files[position];
    given_file *given = &run->files[position];
    bool is_needed = false, has_saved_script = false;
    for (size_t i = 0; i < options->script_count && !given->left_to_script; i++) {
        app_script *script = &options->scripts[i];
        bool is_saved = script->is_saved || ui_script_takes_files(script->code);
        const char *code =
            is_saved ? ui_redirect_read(run->cx, script->code, file, &options->read) : NULL;
        if (code && !(programs[i] = dy_parse(run->cx, code)))
            return false;
        script->code = code ? code : script->code;
        given->left_to_script = code != NULL;
        is_needed |= !code && ui_code_uses(programs[i], file->name);
        has_saved_script |= is_saved;
    }
    if (has_saved_script && !given->left_to_script && !is_needed)
        dy_warn(run->cx,
                "%s was not used: the script reads no table `%s`; give NAME=FILE with the name of "
                "its table",
                file->path, file->name);
    return !dy_failed(run->cx) &&
           ((given->left_to_script && !is_needed) || read_file(run, file, given));
}

/* Whether all that is asked is one file in another format, and it need not be held whole. */
static bool only_converts(const app_options *options) {
    return options->file_count == 1 && options->script_count == 0 && !options->r_script &&
           !is_text(options) &&
           dy_converts_in_batches(options->files[0].path, options->output ? options->output : "-",
                                  &options->write);
}

static bool convert(const batch *run) {
    const app_options *options = run->options;
    const dy_node *statement = reading_of(run, options->files);
    if (options->output)
        app_show_progress(run->cx->monitor);
    double started = dy_milliseconds();
    bool ok = statement && dy_convert(run->cx, run->workspace, statement->children[0],
                                      options->output ? options->output : "-", &options->write);
    app_hide_progress();
    dy_unplace_error(run->cx);
    if (ok && options->timing)
        app_print_time(dy_milliseconds() - started, options->files[0].path);
    return ok || report(run, NULL);
}

/* All code is parsed first, so that a slip of the pen does not wait for a large file. */
static bool run_all(batch *run) {
    const app_options *options = run->options;
    dy_node **programs = dy_alloc(run->cx, options->script_count, sizeof *programs);
    run->files = dy_alloc_zero(run->cx, options->file_count, sizeof *run->files);
    if (options->r_script)
        run->r_script = ui_r_script_new(run->cx, dy_workspace_copy(run->cx, run->workspace), 0);
    if (!programs || dy_failed(run->cx))
        return report(run, NULL);
    for (size_t i = 0; i < options->script_count; i++) {
        programs[i] = parse_script(run, &options->scripts[i]);
        if (!programs[i])
            return false;
    }
    for (size_t i = 0; i < options->file_count; i++)
        if (!give_file(run, programs, i))
            return report(run, NULL);
    for (size_t i = 0; i < options->script_count; i++)
        if (!run_program(run, programs[i], &options->scripts[i]))
            return false;
    if (run->r_script && !ui_r_script_save(run->cx, run->r_script, options->r_script))
        return report(run, NULL);
    return write_last(run) || report(run, NULL);
}

bool app_run_batch(dy_context *cx, dy_workspace *workspace, const app_options *options) {
    batch run = {.cx = cx,
                 .workspace = workspace,
                 .options = options,
                 .prints_each = options->script_count > 0 && !options->output && is_text(options)};
    bool ok = only_converts(options) ? convert(&run) : run_all(&run);
    dy_release(run.last);
    return ok;
}

static const char *startup_path(dy_context *cx) {
    const char *config = getenv("XDG_CONFIG_HOME"), *home = getenv("HOME");
    if (config && *config == '/')
        return dy_format(cx, "%s/descry/startup.R", config);
    return home ? dy_format(cx, "%s/.config/descry/startup.R", home) : NULL;
}

bool app_run_startup(dy_context *cx, dy_workspace *workspace) {
    app_script script = {.path = startup_path(cx)};
    if (!script.path || access(script.path, F_OK) != 0)
        return true;
    batch run = {.cx = cx, .workspace = workspace, .options = &(app_options){0}};
    const dy_node *program = parse_script(&run, &script);
    bool ok = program && run_program(&run, program, &script);
    dy_release(run.last);
    return ok;
}
