/* The workspace: its settings and its names. */
#include "core/base/limits.h"
#include "core/lang/arguments/call.h"
#include "core/lang/functions/topics.h"
#include "core/lang/script.h"

static const dy_value *run_set(dy_call *call) {
    dy_settings settings = *dy_call_settings(call);
    const struct {
        const char *name;
        bool *value;
    } flags[] = {
        {"na.rm", &settings.remove_missing}, {"sort", &settings.sort}, {"stub", &settings.stub}};
    const struct {
        const char *name;
        int *value, low, high;
    } numbers[] = {{"nthreads", &settings.threads, 1, DY_MAX_THREADS},
                   {"digits", &settings.digits, 0, 15},
                   {"verbose", &settings.verbose, 0, 2}};
    for (size_t i = 0; i < DY_COUNT(flags); i++)
        if (dy_arg_given(call, flags[i].name))
            *flags[i].value = dy_arg_flag(call, flags[i].name);
    for (size_t i = 0; i < DY_COUNT(numbers); i++)
        if (dy_arg_given(call, numbers[i].name))
            *numbers[i].value =
                (int)dy_arg_integer(call, numbers[i].name, numbers[i].low, numbers[i].high);
    const dy_value *nothing = dy_value_new(call->cx, DY_VALUE_NULL);
    if (!dy_failed(call->cx))
        call->frame->workspace->settings = settings;
    return nothing;
}

static const dy_value *run_get(dy_call *call) {
    static const char *const all[] = {"na.rm", "sort", "nthreads", "digits", "stub", "verbose"};
    size_t count;
    const char *const *names = dy_arg_strings(call, "opts", &count);
    if (!names) {
        names = all;
        count = DY_COUNT(all);
    }
    const dy_value **values = dy_alloc(call->cx, count, sizeof *values);
    if (!values)
        return NULL;
    for (size_t i = 0; i < count; i++)
        values[i] = dy_setting(call->cx, dy_call_settings(call), names[i]);
    if (count == 1)
        return values[0];
    return dy_value_of_list(call->cx, values, count, dy_column_of_strings(call->cx, names, count));
}

static const dy_value *run_remove(dy_call *call) {
    dy_workspace *workspace = call->frame->workspace;
    if (!dy_refuse_named_dots(call))
        return NULL;
    for (size_t i = 0; i < call->dot_count; i++) {
        const char *name = dy_node_word(call->dots[i].node);
        if (!name)
            return dy_fail_null(call->cx, "rm() needs names");
        if (!dy_workspace_get(workspace, name))
            return dy_fail_null(call->cx, "there is no table or value `%s`", name);
        if (!dy_workspace_remove(call->cx, workspace, name))
            return NULL;
    }
    return dy_value_new(call->cx, DY_VALUE_NULL);
}

static const dy_value *run_list_names(dy_call *call) {
    const dy_pool *names = dy_pool_copy(call->cx, call->frame->workspace->names);
    return names ? dy_value_of_column(call->cx, dy_column_of_pool(call->cx, DY_TEXT, names)) : NULL;
}

static const dy_value *run_source(dy_call *call) {
    enum { DEEPEST = 10 };
    dy_context *cx = call->cx;
    dy_workspace *workspace = call->frame->workspace;
    const char *path = dy_arg_string(call, "file");
    if (path && workspace->scripts_running == DEEPEST)
        return dy_fail_null(cx, "scripts run one another more than %d deep", DEEPEST);
    const char *code = path ? dy_read_script(cx, path) : NULL;
    if (!code)
        return NULL;
    workspace->scripts_running++;
    const dy_value *last = dy_run(cx, workspace, code);
    workspace->scripts_running--;
    if (!last) {
        dy_prefix_error(cx, "%s, line %d", path, cx->error.line);
        dy_unplace_error(cx);
    }
    return last;
}

const dy_function dy_setting_functions[] = {
    {.name = "source",
     .parameters = "file",
     .help = "Runs a script, such as one that the explorer saved, without showing its values.",
     .example = "source(\"/dev/null\")",
     .run = run_source,
     .mode = DY_CALL_ONCE,
     .silent = true,
     .standalone = true},
    {.name = "set_collapse",
     .parameters = "na.rm = NULL, sort = NULL, nthreads = NULL, digits = NULL, stub = NULL, "
                   "verbose = NULL, mask = NULL",
     .inert = "mask",
     .help = "Sets the defaults of later calls; mask is accepted, and the short names always work.",
     .example = "set_collapse(sort = FALSE, digits = 3)",
     .run = run_set,
     .mode = DY_CALL_ONCE,
     .silent = true,
     .standalone = true},
    {.name = "get_collapse",
     .parameters = "opts = NULL",
     .help = "One setting, or a list of them.",
     .example = "get_collapse(\"na.rm\")",
     .run = run_get,
     .mode = DY_CALL_ONCE,
     .standalone = true},
    {.name = "rm",
     .parameters = "...",
     .help = "Forgets tables and values.",
     .example = "rm(GGDC10S)",
     .run = run_remove,
     .mode = DY_CALL_ONCE,
     .silent = true,
     .standalone = true},
    {.name = "ls",
     .parameters = "",
     .help = "The names of the tables and values.",
     .example = "ls()",
     .run = run_list_names,
     .mode = DY_CALL_ONCE,
     .standalone = true},
    {0},
};
