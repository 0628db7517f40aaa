#include "ui/session.h"

#include "ui/saved/journal.h"
#include "ui/saved/reopen.h"
#include "ui/screen/dialog.h"
#include "ui/session/load.h"
#include "ui/session/messages.h"
#include "ui/session/queue.h"
#include "ui/session/tabs.h"

bool ui_session_open(ui_session *ui) {
    dy_context *cx = ui->cx;
    ui->workspace = ui->options->workspace;
    ui->tabs = ui_tabs_new(cx);
    ui->history = ui_history_new(cx, ui->workspace);
    ui->journal = ui_journal_new(cx);
    ui->messages = ui_messages_new(cx);
    ui->dialog = ui_dialog_new(cx, ui->options->journal);
    ui->queue = dy_failed(cx) ? NULL : ui_queue_new(cx);
    if (!ui->queue)
        return false;
    dy_scope scope = dy_scope_open(cx);
    ui_tabs_follow(ui);
    if (ui->options->file_count > 0) /* the first file goes before the start-up script's tables */
        ui->tabs->current = NULL;
    if (ui->options->script) {
        ui_reopen_script(ui, ui->options->script, ui->options->files, ui->options->file_count);
    } else {
        ui_open_start_files(ui);
        ui_offer_replay(ui);
    }
    dy_scope_close(cx, scope);
    return true;
}

bool ui_session_close(ui_session *ui) {
    const ui_names *unsaved = ui_unsaved_tables(ui);
    if (ui->quitting || (unsaved && unsaved->count == 0 && !ui_has_unsaved_report(ui)))
        ui_journal_discard(ui);
    ui_keep(&ui->search, NULL);
    return ui_queue_close(ui->queue);
}
