/* The explorer without a terminal, by its keys: what happens ahead of the worker, and when the
 * interface's own allocations fail. DESCRY_EVERY_FAULT=1 tries each of those, not a sample. */
#include "tests/support/files.h"
#include "ui/input.h"
#include "ui/registry.h"
#include "ui/screen/dialog.h"
#include "ui/session/messages.h"
#include "ui/session/queue.h"
#include "ui/session/tabs.h"

#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>

enum { FILTER_RESULT = 3, COLUMN_LABEL = 2 }; /* fields of those forms */

static const ui_area screen = {0, 0, 80, 14};

static struct {
    dy_monitor monitor;
    dy_context cx;
    ui_options options;
    ui_session ui;
    ui_input *input;
} explorer;

static ui_session *const ui = &explorer.ui;

/* A job that keeps the worker busy, whatever is cancelled. */
static struct {
    sem_t reached, opened;
    bool was_cancelled;
} gate;

static const dy_workspace *with_pets(dy_context *cx) {
    dy_workspace *workspace = dy_workspace_new(cx);
    run_code(cx, workspace,
             "pets <- qDF(list(id = c(1, 1, 2, 2), year = c(1, 2, 1, 2), legs = c(6, 2, 4, 8),"
             "                 kind = c(\"a\", \"b\", \"a\", \"c\")));"
             "other <- head(pets, 1); nest <- list(a = 1, b = list(c = 2))");
    return workspace;
}

static void start(const dy_workspace *workspace) {
    explorer.options = (ui_options){.workspace = workspace, .threads = 1};
    explorer.cx = (dy_context){.monitor = &explorer.monitor};
    explorer.ui = (ui_session){.cx = &explorer.cx, .options = &explorer.options};
    explorer.input = ui_input_new(ui->cx, false);
    assert_ok(ui->cx, explorer.input && ui_session_open(ui));
}

static void end(void) {
    assert_true(ui_session_close(ui));
    dy_context_close(ui->cx);
}

static int set_up(void **state) {
    sem_init(&gate.reached, 0, 0);
    sem_init(&gate.opened, 0, 0);
    open_context(state);
    start(with_pets(*state));
    return 0;
}

static int tear_down(void **state) {
    sem_post(&gate.opened); /* for a test that failed with the worker there */
    end();
    return close_context(state);
}

#define explorer_test(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

/* Control characters stand for their keys. */
static void type_ahead(const char *keys) {
    for (; *keys; keys++) {
        dy_scope scope = dy_scope_open(ui->cx);
        ui_input_take(ui, explorer.input, (ui_event){.key = *keys}, screen);
        dy_scope_close(ui->cx, scope);
    }
}

/* As the event loop does, until no work is left that a user waits for. */
static void settle(void) {
    ui_progress progress;
    do {
        dy_scope scope = dy_scope_open(ui->cx);
        ui_queue_advance(ui, 1000);
        ui_input_resume(ui, explorer.input, screen);
        ui_input_draw(ui, explorer.input, screen);
        dy_scope_close(ui->cx, scope);
    } while (ui_queue_progress(ui, &progress));
}

static void press(char key) {
    type_ahead((char[]){key, '\0'});
    if (!ui_dialog_is_open(ui))
        settle();
}

static void type(const char *keys) {
    for (; *keys; keys++)
        press(*keys);
}

static const void *wait_at_gate(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                                const void *input) {
    (void)workspace, (void)value, (void)input;
    sem_post(&gate.reached);
    sem_wait(&gate.opened);
    return dy_alloc(cx, 1, 1);
}

static void passed_gate(ui_session *session, ui_pane *pane, const ui_outcome *outcome) {
    (void)session, (void)pane;
    gate.was_cancelled = outcome->error != NULL;
}

static void block_worker(void) {
    settle();
    ui_start(ui, NULL, (ui_job){.kind = UI_JOB_PREVIEW, .work = wait_at_gate, .done = passed_gate});
    while (sem_trywait(&gate.reached) != 0)
        ui_queue_advance(ui, 1);
}

static void free_worker(void) {
    sem_post(&gate.opened);
    settle();
}

static const dy_table *table_named(const char *name) {
    const ui_table *table = ui_find_table(ui, name);
    assert_non_null(table);
    return table->value->table;
}

static void keys_behind_a_form_wait_for_its_result(void **state) {
    (void)state;
    block_worker();
    type_ahead("flegs > 4\r-s");
    assert_string_equal(ui_form_text(ui_top(ui)->form, 0), "legs > 4");
    free_worker();
    assert_int_equal(table_named("pets")->rows, 2);
    assert_int_equal(table_named("pets")->count, 3);
    assert_ptr_equal(ui_top(ui)->type, &ui_qsu_pane);
}

static void keys_behind_a_form_that_fails_are_dropped(void **state) {
    (void)state;
    block_worker();
    type_ahead("fwings > 4\r-s");
    free_worker();
    assert_string_equal(ui_form_text(ui_top(ui)->form, 0), "wings > 4");
    assert_int_equal(ui->history->last->depth, 0);
}

static void a_line_may_name_a_table_that_is_still_to_come(void **state) {
    (void)state;
    block_worker();
    type_ahead(":few <- head(pets, 3)\r:fewer <- subset(few, legs > 2)\r");
    free_worker();
    assert_string_equal(ui->history->last->line, "fewer <- subset(few, legs > 2)");
    assert_int_equal(table_named("fewer")->rows, 2);
}

static void a_result_is_what_its_line_gives_at_its_place_among_the_steps(void **state) {
    block_worker();
    type_ahead(":subset(legs > 2)\r:pets <- head(pets, 2)\r");
    free_worker();
    dy_workspace *replayed = dy_workspace_copy(*state, explorer.options.workspace);
    for (size_t depth = 1; depth <= ui->history->last->depth; depth++)
        run_code(*state, replayed, ui_record_at(ui->history->last, depth)->line);
    assert_same_table(dy_workspace_get(replayed, "result")->table, table_named("result"));
}

static void assert_summary_is_true(void) {
    const ui_pane *pane = ui_top(ui);
    assert_ptr_equal(pane->type, &ui_qsu_pane);
    dy_workspace *workspace = dy_workspace_copy(ui->cx, ui->workspace);
    assert_same_table(run_code(ui->cx, workspace, pane->line)->table, pane->value->table);
}

static void a_pane_forgets_what_it_saw_of_a_step_that_is_undone(void **state) {
    (void)state;
    block_worker();
    type_ahead("-sH");
    free_worker();
    type("uq");
    assert_summary_is_true();
}

static void work_that_outruns_control_c_does_not_outlive_an_undo(void **state) {
    (void)state;
    type("-");
    for (int undoes = 0; undoes < 2; undoes++) {
        block_worker();
        assert_true(ui_queue_interrupt(ui));
        type_ahead(undoes ? "u" : "");
        sem_post(&gate.opened);
        type(":1\rq"); /* a line runs only once the gate is passed */
        assert_int_equal(gate.was_cancelled, undoes);
    }
}

static void quitting_asks_about_work_that_is_still_running(void **state) {
    (void)state;
    block_worker();
    type_ahead(":write(pets, \"/dev/null\", format = \"csv\")\rQ");
    assert_false(ui->quitting);
    type_ahead("n");
    free_worker();
    type_ahead("Q");
    assert_true(ui->quitting);
}

static void a_question_keeps_to_its_column(void **state) {
    (void)state;
    block_worker();
    type_ahead("/c\rr\025unit"); /* the search ends on another column */
    free_worker();
    type("\r");
    assert_string_equal(ui->history->last->line, "pets <- frename(pets, id = \"unit\")");

    const char *const questions[] = {"-r\025other", "-\"other", "-Ttext"};
    for (size_t i = 0; i < DY_COUNT(questions); i++) {
        block_worker();
        type_ahead(questions[i]);
        free_worker();
        const ui_record *dropping = ui->history->last;
        type("\r");
        assert_ptr_equal(ui->history->last, dropping);
        assert_non_null(strstr(ui->messages->shown.text, "has gone"));
        assert_false(ui_dialog_is_open(ui));
    }
}

static void nothing_comes_between_the_user_and_a_form_or_a_question(void **state) {
    (void)state;
    block_worker();
    type_ahead(":few <- head(pets, 3)\r:qsu(pets)\rflegs ");
    free_worker();
    type("- 1 > 4\r");
    assert_string_equal(ui->history->last->line, "pets <- fsubset(pets, legs - 1 > 4)");
    block_worker();
    type_ahead(":fewer <- head(few, 2)\r:");
    free_worker();
    assert_string_equal(ui_current_table(ui)->name, "pets");
    assert_int_equal(table_named("fewer")->rows, 2);
}

static void the_first_rows_of_a_large_file_stay_behind_a_later_form(void **state) {
    const dy_value *large = run_code(*state, dy_workspace_new(*state), "data.frame(x = 1:200000)");
    const char *path = write_scratch(*state, large->table, "large.csv");
    block_worker();
    ui_open_file(ui, NULL, (ui_load){.path = path});
    type_ahead("=legs * ");
    free_worker();
    type("2\r");
    assert_string_equal(ui->history->last->table, "pets");
    assert_int_equal(table_named("large")->rows, 200000);
    assert_int_equal(remove(path), 0);
}

static void a_wizards_table_stays_behind_a_later_form(void **state) {
    (void)state;
    for (int filters = 0; filters < 2; filters++) {
        type(filters ? "flegs > 2" : "$a");
        if (filters)
            ui_form_set(ui->cx, ui_top(ui)->form, FILTER_RESULT, "other");
        block_worker();
        type_ahead(filters ? " \r\033" : "\r\033");
        type_ahead("=legs * ");
        free_worker();
        assert_non_null(ui->messages->shown.text);
        assert_non_null(strstr(ui->messages->shown.text, "is ready"));
        type("2\r");
        assert_string_equal(ui->history->last->table, "pets");
        assert_non_null(strstr(ui->history->last->line, "legs * 2"));
    }
}

static void a_wizards_table_comes_to_the_front_under_an_old_name_too(void **state) {
    (void)state;
    type("flegs > 2");
    ui_form_set(ui->cx, ui_top(ui)->form, FILTER_RESULT, "other");
    type(" \r");
    assert_string_equal(ui_current_table(ui)->name, "other");
    assert_int_equal(table_named("other")->rows, 3);
}

static void the_pane_that_wanted_an_index_does_not_cover_a_later_form(void **state) {
    (void)state;
    type("m");
    block_worker();
    type_ahead("\r\033=");
    free_worker();
    assert_non_null(table_named("pets")->roles.index);
    assert_ptr_equal(ui_top(ui)->type, &ui_new_column_wizard);
}

static void a_filter_that_is_left_runs_in_its_turn_if_it_is_a_condition(void **state) {
    (void)state;
    block_worker();
    type_ahead("fid\r\033fid > 1\r\033-");
    free_worker();
    assert_int_equal(ui->history->last->depth, 2);
    assert_string_equal(ui->history->last->previous->line, "pets <- fsubset(pets, id > 1)");
    assert_int_equal(table_named("pets")->rows, 2);
}

static void keys_outlast_work_that_leaves_its_form_open(void **state) {
    (void)state;
    type("$=");
    block_worker();
    type_ahead("* \rA\r\033");
    free_worker();
    assert_non_null(strstr(ui_top(ui)->line, "A = "));
}

static void keys_behind_an_export_do_not_dismiss_its_losses(void **state) {
    type("r\025not a name\re");
    type(scratch_path(*state, "pets.dta"));
    block_worker();
    type_ahead("\r\r");
    free_worker();
    assert_int_equal(scratch_file_count(), 1);
    assert_ptr_equal(ui_top(ui)->type, &ui_export_wizard);
}

static void a_label_does_not_compute_the_column_again(void **state) {
    (void)state;
    type("=legs * 2");
    ui_form_focus(ui_top(ui)->form, COLUMN_LABEL);
    type_ahead("T");
    assert_false(ui_busy(ui, ui_top(ui)));
    type("wice\r");
    assert_string_equal(dy_table_column(table_named("pets"), "new")->label, "Twice");
}

static void a_form_keeps_to_its_columns(void **state) {
    (void)state;
    block_worker();
    type_ahead("-=");
    free_worker();
    type("^");
    assert_string_equal(ui_form_text(ui_top(ui)->form, 0), "^"); /* not the log of another */
    type("\033:wide <- data.frame(id = 1, a = 0.5, b = 1.5, c = 2.5, d = 3.5, e = \"x\")\r");
    type("l l l l 0");
    block_worker();
    type_ahead(":wide <- fselect(wide, -id)\rp\r");
    free_worker();
    assert_non_null(dy_table_column(table_named("pivoted"), "e"));
    assert_int_equal(table_named("pivoted")->rows, 4);
}

static void assert_have_columns(const dy_table *data, const ui_names *names) {
    for (size_t i = 0; i < names->count; i++)
        assert_non_null(dy_table_column(data, names->names[i]));
}

static void assert_tabs_are_sound(void) {
    for (const ui_tab *tab = ui->tabs->first; tab; tab = tab->next) {
        const ui_table *table = &tab->table;
        if (!tab->open)
            continue;
        assert_ptr_equal(table->value, dy_workspace_get(ui->workspace, table->name));
        assert_have_columns(table->schema, table->roles.of[UI_ROLE_WEIGHT]);
        assert_have_columns(table->schema, table->roles.of[UI_ROLE_BY]);
        assert_have_columns(table->schema, table->marks);
    }
}

/* The keys up to the | lead to a place, and the allocations are counted in those after it. Returns
 * whether that one was reached. */
static bool survives_fault(const dy_workspace *workspace, const char *keys, long allocation) {
    end();
    start(workspace);
    const char *key = keys;
    for (; *key != '|'; key++)
        press(*key);
    const ui_record *before = dy_hold(ui->cx, ui->history->last);
    atomic_long *countdown = &explorer.monitor.allocations_until_fault;
    *countdown = allocation;
    for (key++; *key && *countdown > 0; key++)
        press(*key);
    if (*countdown > 0)
        settle();
    bool reached = *countdown == 0;
    *countdown = 0;

    settle();
    assert_tabs_are_sound();
    if (ui_top(ui)->type == &ui_qsu_pane && ui_top(ui)->value)
        assert_summary_is_true();
    if (reached) { /* the pane must still take keys */
        type_ahead(ui_dialog_is_open(ui) ? "\033" : "\006");
        settle();
    }
    const dy_value *pets = dy_workspace_get(before->workspace, "pets");
    ui_history_go(ui, before);
    assert_ptr_equal(ui_find_table(ui, "pets")->value, pets);
    assert_tabs_are_sound();
    return reached;
}

static void the_tables_outlast_any_allocation_that_fails(void **state) {
    (void)state;
    // clang-format off
    static const char *const scenes[] = {
        "wl\rbk\r |-", "bk\r|wl\r", "wl\r-|u", "-u|U", "|Z", "|\t\t", "|:head(2)\r",
        ":head(2)\r|q", ":x <- pets|\r", ":fm|\t\t", "|:read(\"tests/cases/data/iris.csv\")\r",
        "|]", "|\r", "|v", "|d", "|s", "|t\r", "|c", "|C", "|i\r", "i\r|m", "i\r|P", "i\r|A",
        "|f1\r", "|=1\r", "|a\r", "|p\r", "|J\r", "|e", "-|Hr", "|W", "|?/a", "|/a\r", "|F",
        "-s|u", "$=|* \rx\r\033\r", "p\r|p",
    };
    // clang-format on
    const dy_workspace *workspace = explorer.options.workspace;
    bool every = getenv("DESCRY_EVERY_FAULT") != NULL;
    for (size_t i = 0; i < DY_COUNT(scenes); i++) {
        long allocation = 1;
        while (survives_fault(workspace, scenes[i], allocation))
            allocation += every ? 1 : 1 + allocation / 3;
        assert_true(allocation > 1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        explorer_test(keys_behind_a_form_wait_for_its_result),
        explorer_test(keys_behind_a_form_that_fails_are_dropped),
        explorer_test(a_line_may_name_a_table_that_is_still_to_come),
        explorer_test(a_result_is_what_its_line_gives_at_its_place_among_the_steps),
        explorer_test(a_pane_forgets_what_it_saw_of_a_step_that_is_undone),
        explorer_test(work_that_outruns_control_c_does_not_outlive_an_undo),
        explorer_test(quitting_asks_about_work_that_is_still_running),
        explorer_test(a_question_keeps_to_its_column),
        explorer_test(nothing_comes_between_the_user_and_a_form_or_a_question),
        explorer_test(the_first_rows_of_a_large_file_stay_behind_a_later_form),
        explorer_test(a_wizards_table_stays_behind_a_later_form),
        explorer_test(a_wizards_table_comes_to_the_front_under_an_old_name_too),
        explorer_test(the_pane_that_wanted_an_index_does_not_cover_a_later_form),
        explorer_test(a_filter_that_is_left_runs_in_its_turn_if_it_is_a_condition),
        explorer_test(keys_outlast_work_that_leaves_its_form_open),
        explorer_test(keys_behind_an_export_do_not_dismiss_its_losses),
        explorer_test(a_label_does_not_compute_the_column_again),
        explorer_test(a_form_keeps_to_its_columns),
        explorer_test(the_tables_outlast_any_allocation_that_fails),
    };
    return cmocka_run_group_tests(tests, open_scratch_folder, remove_scratch_folder);
}
