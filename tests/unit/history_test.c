/* Undo gives up its oldest tables when they take too much memory. */
#include "ui/session/history.h"

#include "tests/support/support.h"
#include "ui/saved/journal.h"
#include "ui/session/messages.h"
#include "ui/session/tabs.h"

static ui_session new_session(dy_context *cx) {
    static const ui_options options = {0};
    const dy_workspace *workspace = dy_workspace_new(cx);
    return (ui_session){.cx = cx,
                        .options = &options,
                        .workspace = workspace,
                        .tabs = ui_tabs_new(cx),
                        .history = ui_history_new(cx, workspace),
                        .journal = ui_journal_new(cx),
                        .messages = ui_messages_new(cx)};
}

static const ui_record *take_step(ui_session *ui, const char *line) {
    dy_workspace *workspace = dy_workspace_copy(ui->cx, ui->workspace);
    assert_ok(ui->cx, dy_run(ui->cx, workspace, line));
    assert_ok(ui->cx, ui_history_add(ui, (ui_record){.line = dy_format(ui->cx, "%s", line),
                                                     .workspace = workspace,
                                                     .table = dy_format(ui->cx, "iris")}));
    return ui->history->last;
}

static void the_oldest_tables_go_first_and_the_last_step_stays(void **state) {
    enum { COLUMN_BYTES = 150 * 8, TABLE_BYTES = 4 * COLUMN_BYTES + 150 };
    dy_context *cx = *state;
    ui_session ui = new_session(cx);
    take_step(&ui, "iris <- read(\"tests/cases/data/iris.csv\")");
    const ui_record *sorted = take_step(&ui, "iris <- roworder(iris, Petal.Width)");
    const ui_record *changed =
        take_step(&ui, "iris <- mutate(iris, Petal.Width = Petal.Width / 3)");
    take_step(&ui, "iris <- roworder(iris, Sepal.Width)");
    assert_int_equal(sorted->replaced_bytes, TABLE_BYTES);
    assert_int_equal(changed->replaced_bytes, COLUMN_BYTES);

    ui_history_trim(&ui, 2 * TABLE_BYTES + COLUMN_BYTES);
    assert_int_equal(ui.history->oldest, 0);
    ui_history_trim(&ui, TABLE_BYTES + COLUMN_BYTES);
    assert_int_equal(ui.history->oldest, sorted->depth);
    ui_history_trim(&ui, 0);
    assert_int_equal(ui.history->oldest, changed->depth);
    assert_null(sorted->workspace);

    ui_history_go(&ui, changed);
    assert_int_equal(ui_find_table(&ui, "iris")->row_count, 150);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(the_oldest_tables_go_first_and_the_last_step_stays),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
