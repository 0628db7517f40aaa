#include "app/batch.h"
#include "app/messages.h"
#include "core/base/system.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* By default a waiting OpenMP thread spins for milliseconds. On a busy server it then holds the
 * very core that the thread it waits for needs. The library reads this before main. */
__attribute__((constructor(101))) static void shorten_spinning(void) {
    if (!getenv("OMP_WAIT_POLICY"))
        setenv("GOMP_SPINCOUNT", "5000", false);
}

/* Found from the program's own place, so that an installed tree can be moved. */
static const char *find_sample_folder(dy_context *cx) {
    static const char *const places[] = {DESCRY_SAMPLES_FROM_BINARY, "../sample-data"};
    char program[PATH_MAX], folder[PATH_MAX];
    if (!realpath("/proc/self/exe", program))
        return NULL;
    *strrchr(program, '/') = '\0';
    for (size_t i = 0; i < DY_COUNT(places); i++) {
        const char *path = dy_format(cx, "%s/%s", program, places[i]);
        if (path && realpath(path, folder))
            return dy_format(cx, "%s", folder);
    }
    return NULL;
}

static int explore(dy_context *cx, const dy_workspace *workspace, const app_options *options) {
    ui_options explorer = {.files = options->files,
                           .file_count = options->file_count,
                           .read = options->read,
                           .script = options->script_count ? options->scripts[0].path : NULL,
                           .workspace = workspace,
                           .sample_folder = find_sample_folder(cx),
                           .threads = cx->threads,
                           .ascii = options->ascii,
                           .mouse = options->mouse,
                           .journal = !options->no_journal};
    return ui_explore(&explorer);
}

static int bad_usage(const dy_context *cx) {
    app_print_error(&cx->error, NULL, NULL);
    fputs("Try descry --help.\n", stderr);
    return APP_EXIT_BAD_USAGE;
}

static int show_help_or_version(dy_context *cx, const app_options *options) {
    if (options->help)
        app_print_help();
    else
        puts("descry " DESCRY_VERSION);
    if (fflush(stdout) == 0)
        return EXIT_SUCCESS;
    dy_set_error(cx, DY_INVALID, "cannot write to standard output: %s", strerror(errno));
    app_print_error(&cx->error, NULL, NULL);
    return APP_EXIT_BAD_DATA;
}

static int run(dy_context *cx, int count, char **arguments) {
    app_options options;
    if (!app_parse_options(cx, count, arguments, &options))
        return bad_usage(cx);
    if (options.help || options.version)
        return show_help_or_version(cx, &options);
    bool reopens = options.script_count == 1 && options.scripts[0].is_saved;
    bool explores = (options.script_count == 0 || reopens) && !options.output &&
                    !options.write.format && !options.r_script && isatty(STDOUT_FILENO);
    /* Data that is piped in needs no "-", unless there is code that may not want it. */
    if (explores && !reopens && options.file_count == 0 && !isatty(STDIN_FILENO))
        options.files[options.file_count++] = (ui_file){.name = "stdin", .path = "-"};
    if (!explores && options.script_count == 0 && options.file_count == 0) {
        dy_set_error(cx, DY_INVALID, "give a file to read (- for standard input), or code with -e");
        return bad_usage(cx);
    }
    if (options.file_count == 0 && dy_has_read_code(options.read.code)) {
        dy_set_error(cx, DY_INVALID,
                     "--cols, --where and their kin need a file on the command line; in code, "
                     "read() takes them as arguments");
        return bad_usage(cx);
    }
    cx->threads = options.threads > 0 ? options.threads : dy_usable_cores();
    dy_workspace *workspace = dy_workspace_new(cx);
    if (!workspace) {
        app_print_error(&cx->error, NULL, NULL);
        return APP_EXIT_BAD_DATA;
    }
    if (!options.no_startup && !app_run_startup(cx, workspace))
        return APP_EXIT_BAD_DATA;
    /* The command line overrules the start-up script. */
    if (options.threads > 0)
        workspace->settings.threads = 0;
    if (explores)
        return explore(cx, workspace, &options);
    return app_run_batch(cx, workspace, &options) ? EXIT_SUCCESS : APP_EXIT_BAD_DATA;
}

int main(int count, char **arguments) {
    /* A reader that closes the pipe ends the program quietly, whatever the parent ignored; a file
     * size limit is an error like a full disk. */
    signal(SIGPIPE, SIG_DFL);
    signal(SIGXFSZ, SIG_IGN);
    dy_monitor monitor = {0};
    dy_context cx = {.monitor = &monitor, .notify = app_notify};
    int status = run(&cx, count, arguments);
    dy_context_close(&cx);
    return status;
}
