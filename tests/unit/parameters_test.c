/* No argument is accepted and ignored: leaving out each parameter that has a default changes the
 * answer of some call, unless the function's entry lists it as `inert`.
 *
 * The test looks for such a call by itself, among variations of the function's example and seeded
 * random calls. Where that is not enough, a file in tests/trials/ has one. Each line of those files
 * is code, all of whose named arguments are left out in turn. A line `#! name ...` exempts
 * functions whose answers lie outside the language, and the comment above it says what tests them.
 */
#include "core/lang/syntax/walk.h"
#include "core/report/print.h"
#include "tests/support/calls.h"
#include "tests/support/support.h"

#include <glob.h>
#include <stdio.h>

enum { ATTEMPTS = 600 };

typedef struct {
    dy_context *cx;
    dy_workspace *tables;
    dy_pool
        *shown;   /* "function parameter" for each that has changed an answer, or just "function" */
    bool written; /* the code is a trial, so an error that its argument causes is meant */
    const dy_function *only; /* NULL, or the one function whose calls are tried */
    dy_node *program;
} search;

static void note(void *listener, dy_notice kind, const char *text) {
    (void)kind;
    dy_context quiet = {0};
    dy_buffer_printf(&quiet, listener, "%s\n", text);
    dy_context_close(&quiet);
}

/* All that a user sees of the program's last value, and its warnings; NULL on an error. */
static const char *answer_of(const search *job) {
    dy_buffer *text = dy_buffer_new(job->cx);
    assert_ok(job->cx, text);
    dy_context cx = {.notify = note, .listener = text};
    dy_workspace *workspace = dy_workspace_copy(&cx, job->tables);
    const dy_value *value = NULL;
    for (size_t i = 0; i < job->program->count && !dy_failed(&cx); i++)
        value = dy_execute(&cx, workspace, job->program->children[i]);
    bool ok = value && dy_print(&cx, value, &(dy_print_options){.width = 200, .digits = 4}, text);
    dy_context_close(&cx);
    return ok ? dy_buffer_text(text) : NULL;
}

static const char *answer_without(const search *job, dy_node *call, size_t position) {
    dy_node **slot = call->children + position, *argument = *slot;
    size_t after = (--call->count - position) * sizeof *slot;
    memmove(slot, slot + 1, after);
    const char *answer = answer_of(job);
    memmove(slot + 1, slot, after);
    *slot = argument;
    call->count++;
    return answer;
}

static dy_text key_of(dy_context *cx, const dy_function *function, const char *parameter) {
    return dy_text_of(dy_format(cx, "%s %s", function->name, parameter));
}

static bool is_shown(const search *job, const dy_function *function, const char *parameter) {
    return dy_pool_find(job->shown, key_of(job->cx, function, parameter)) >= 0;
}

/* A refusal counts where the value is surely of the right kind: in a trial, or for a switch. */
static bool may_be_refused(const search *job, const dy_function *function,
                           const dy_node *argument) {
    const char *as_switch = dy_format(job->cx, "%s = FALSE", argument->tag);
    return job->written ||
           (argument->constant && argument->constant->type == DY_LOGICAL &&
            dy_get_integer(argument->constant, 0) == 1 && strstr(function->parameters, as_switch));
}

static dy_walk_step try_argument(const dy_visit *at, void *data) {
    const search *job = data;
    const char *tag = at->node->tag;
    const dy_function *function = tag ? dy_function_find(at->parent->node->name) : NULL;
    if (!function || (job->only && function != job->only) || is_shown(job, function, tag))
        return DY_WALK_INTO;
    const char *with = answer_of(job);
    if (!with && !may_be_refused(job, function, at->node))
        return job->written ? DY_WALK_INTO : DY_WALK_PAST;
    const char *without = answer_without(job, (dy_node *)at->parent->node, at->position);
    /* Code that works only with the argument needs it too, unless it then just lacks another. */
    bool matters = with && without ? strcmp(with, without) != 0 : without || (with && job->written);
    if (matters)
        dy_pool_add(job->cx, job->shown, key_of(job->cx, function, tag));
    return DY_WALK_INTO;
}

static void try_code(search *job, const char *code) {
    dy_scope scope = dy_scope_open(job->cx);
    job->program = dy_parse(job->cx, code);
    if (job->written)
        assert_ok(job->cx, job->program);
    dy_clear_error(job->cx);
    if (job->program && (job->written || is_harmless(job->program)))
        dy_walk(job->program, try_argument, job);
    dy_scope_close(job->cx, scope);
}

static void exempt(search *job, const char *names) {
    for (dy_text name = dy_next_alias(&names); name.data; name = dy_next_alias(&names))
        dy_pool_add(job->cx, job->shown, name);
}

static void run_trials(search *job) {
    glob_t files;
    assert_int_equal(glob("tests/trials/*.descry", 0, NULL, &files), 0);
    job->written = true;
    for (size_t i = 0; i < files.gl_pathc; i++) {
        FILE *file = fopen(files.gl_pathv[i], "r");
        assert_non_null(file);
        for (char line[1024]; fgets(line, sizeof line, file);) {
            line[strcspn(line, "\n")] = '\0';
            if (strncmp(line, "#! ", 3) == 0)
                exempt(job, line + 3);
            else
                try_code(job, line);
        }
        assert_int_equal(fclose(file), 0);
    }
    job->written = false;
    globfree(&files);
}

typedef struct {
    const dy_function *function;
    const dy_node *call;
} call_search;

static dy_walk_step find_call(const dy_visit *at, void *data) {
    call_search *job = data;
    job->call = at->node;
    bool found =
        at->node->kind == DY_NODE_CALL && dy_function_find(at->node->name) == job->function;
    return found ? DY_WALK_STOP : DY_WALK_INTO;
}

static const char *varied_example(dy_context *cx, const dy_function *function,
                                  const char *parameter, const char *value) {
    call_search found = {.function = function};
    const char *example = function->example;
    if (!dy_walk(dy_parse(cx, example), find_call, &found))
        return example;
    int close = (int)found.call->end - 1;
    return dy_format(cx, "%.*s%s%s = %s%s", close, example, example[close - 1] == '(' ? "" : ", ",
                     parameter, value, example + close);
}

static bool find_effect(search *job, const dy_function *function, const dy_node *parameter) {
    dy_context *cx = job->cx;
    const char *name = parameter->tag;
    uint64_t seed = dy_hash_text(key_of(cx, function, name));
    for (size_t i = 0; i < ATTEMPTS && !is_shown(job, function, name); i++) {
        dy_scope scope = dy_scope_open(cx);
        uint64_t words[16];
        for (size_t j = 0; j < DY_COUNT(words); j++)
            words[j] = random_word(&seed);
        const uint8_t *bytes = (const uint8_t *)words;
        bool from_example = i < ATTEMPTS / 6 && i % 2 == 0;
        try_code(job, from_example
                          ? varied_example(cx, function, name,
                                           compose_argument(cx, parameter, bytes, sizeof words))
                          : compose_call_with(cx, function, name, bytes, sizeof words));
        dy_scope_close(cx, scope);
    }
    return is_shown(job, function, name);
}

/* Gives the number of the function's parameters that no call shows to matter. */
static size_t check_function(search *job, const dy_function *function) {
    const char *forms[] = {function->parameters, function->table_parameters,
                           function->grouped_parameters, function->indexed_parameters,
                           function->series_parameters};
    size_t idle = 0;
    job->only = function;
    try_code(job, function->example);
    for (size_t i = 0; i < DY_COUNT(forms); i++) {
        const dy_node *signature =
            forms[i] ? dy_parsed_parameters(job->cx, job->tables->parsed, forms[i]) : NULL;
        for (size_t k = 0; signature && k < signature->count; k++) {
            const char *name = signature->children[k]->tag;
            if (!name || dy_has_word(function->inert, name) ||
                find_effect(job, function, signature->children[k]))
                continue;
            print_error(
                "`%s` of %s() changed no answer. If it should, add a line such as `%s(..., %s = "
                "...)` to a file of "
                "your topic in tests/trials/. If it never does, add it to the entry's .inert.\n",
                name, function->name, function->name, name);
            dy_pool_add(job->cx, job->shown, key_of(job->cx, function, name));
            idle++;
        }
    }
    return idle;
}

static void every_parameter_can_change_the_answer(void **state) {
    dy_context *cx = *state;
    search job = {.cx = cx, .tables = awkward_tables(cx), .shown = dy_pool_new(cx)};
    assert_ok(cx, job.tables && job.shown);
    run_code(cx, job.tables,
             "firms <- read('tests/cases/data/firms.csv')\n"
             "households <- head(read('sample-data/households.csv'), 60)\n"
             "persons <- head(read('sample-data/persons.csv'), 120)");
    run_trials(&job);
    size_t count, idle = 0;
    const dy_topic *topics = dy_topics(&count);
    for (size_t i = 0; i < count; i++)
        for (const dy_function *function = topics[i].functions; function->name; function++)
            if (dy_pool_find(job.shown, dy_text_of(function->name)) < 0)
                idle += check_function(&job, function);
    assert_int_equal(idle, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {context_test(every_parameter_can_change_the_answer)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
