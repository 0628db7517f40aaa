#include "app/batch.h"

#include "app/messages.h"
#include "app/progress.h"
#include "core/base/system.h"
#include "core/io/stream/output.h"
#include "core/report/print.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

typedef struct {
    dy_context *cx;
    dy_workspace *workspace;
    const app_options *options;
    bool prints_each;     /* as text on standard output, every statement shows its value */
    const dy_value *last; /* retained */
    bool last_shows;
} batch;

static const char *read_code(dy_context *cx, FILE *file, const char *path) {
    dy_buffer *code = dy_buffer_new(cx);
    char chunk[BUFSIZ];
    while (code && !feof(file)) {
        size_t size = fread(chunk, 1, sizeof chunk, file);
        if (ferror(file))
            return dy_fail_null(cx, "cannot read %s: %s", path, strerror(errno));
        if (memchr(chunk, '\0', size))
            return dy_fail_null(cx, "%s is not a script: it is not UTF-8 text", path);
        if (!dy_buffer_append(cx, code, chunk, size))
            return NULL;
    }
    return code ? dy_buffer_text(code) : NULL;
}

static const char *read_script(dy_context *cx, const char *path) {
    if (strcmp(path, "-") == 0)
        return read_code(cx, stdin, path);
    FILE *file = fopen(path, "rb");
    if (!file)
        return dy_fail_null(cx, "cannot read %s: %s", path, strerror(errno));
    const char *code = read_code(cx, file, path);
    fclose(file);
    return code;
}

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

static bool read_file(batch *run, const ui_file *file) {
    dy_scope scope = dy_scope_open(run->cx);
    app_show_progress(run->cx->monitor);
    double started = dy_milliseconds();
    const dy_value *value = dy_read(run->cx, file->path, &run->options->read);
    bool ok = finish_step(run, value, started, file->path) &&
              dy_workspace_set(run->cx, run->workspace, file->name, value);
    dy_scope_close(run->cx, scope);
    run->last_shows = true;
    return ok;
}

static bool run_statement(batch *run, const dy_node *statement) {
    dy_scope scope = dy_scope_open(run->cx);
    run->last = dy_exchange(run->last, NULL);
    app_show_progress(run->cx->monitor);
    double started = dy_milliseconds();
    const dy_value *value = dy_execute(run->cx, run->workspace, statement);
    bool ok = finish_step(run, value, started, dy_node_text(run->cx, statement));
    run->last_shows = dy_statement_shows(statement);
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

static const dy_node *parse_script(batch *run, app_script *script) {
    if (!script->code)
        script->code = read_script(run->cx, script->path);
    const dy_node *program = script->code ? dy_parse(run->cx, script->code) : NULL;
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

/* All code is parsed first, so that a slip of the pen does not wait for a large file. */
static bool run_all(batch *run) {
    const app_options *options = run->options;
    const dy_node **programs = dy_alloc(run->cx, options->script_count, sizeof *programs);
    if (!programs)
        return report(run, NULL);
    for (size_t i = 0; i < options->script_count; i++) {
        programs[i] = parse_script(run, &options->scripts[i]);
        if (!programs[i])
            return false;
    }
    for (size_t i = 0; i < options->file_count; i++)
        if (!read_file(run, &options->files[i]))
            return report(run, NULL);
    for (size_t i = 0; i < options->script_count; i++)
        if (!run_program(run, programs[i], &options->scripts[i]))
            return false;
    return write_last(run) || report(run, NULL);
}

bool app_run_batch(dy_context *cx, dy_workspace *workspace, const app_options *options) {
    batch run = {.cx = cx,
                 .workspace = workspace,
                 .options = options,
                 .prints_each = options->script_count > 0 && !options->output && is_text(options)};
    bool ok = run_all(&run);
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
