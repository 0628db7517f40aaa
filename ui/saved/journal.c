#include "ui/saved/journal.h"

#include "ui/saved/state.h"
#include "ui/session/history.h"
#include "ui/session/messages.h"

#include <cJSON.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

struct ui_journal {
    const char *path; /* NULL until the file is made */
    int descriptor;
    const ui_record *written; /* the last step that the file has; NULL at first */
    bool broken;
};

static void destroy(void *object) {
    ui_journal *journal = object;
    if (journal->path)
        close(journal->descriptor);
    dy_release(journal->path);
    dy_release(journal->written);
}

ui_journal *ui_journal_new(dy_context *cx) {
    return dy_object(cx, sizeof(ui_journal), destroy);
}

/* Takes the entry over. One write keeps a line whole. */
static bool append(dy_context *cx, ui_journal *journal, cJSON *entry, bool complete) {
    char *json = complete ? cJSON_PrintUnformatted(entry) : NULL;
    const char *line = json ? dy_format(cx, "%s\n", json) : NULL;
    cJSON_free(json);
    cJSON_Delete(entry);
    return line && write(journal->descriptor, line, strlen(line)) == (ssize_t)strlen(line);
}

static bool create(dy_context *cx, ui_journal *journal) {
    const char *folder = ui_state_folder(cx);
    char *path = folder ? dy_format(cx, "%s/" UI_JOURNAL_PREFIX "XXXXXX", folder) : NULL;
    if (!path || !ui_make_state_folder(cx, folder))
        return false;
    journal->descriptor = mkostemp(path, O_APPEND | O_CLOEXEC);
    if (journal->descriptor < 0)
        return false;
    journal->path = dy_retain(path);
    flock(journal->descriptor, LOCK_EX);
    char here[PATH_MAX];
    cJSON *header = cJSON_CreateObject();
    return append(
        cx, journal, header,
        cJSON_AddNumberToObject(header, UI_JOURNAL_KEY, UI_JOURNAL_VERSION) &&
            cJSON_AddStringToObject(header, "folder", getcwd(here, sizeof here) ? here : ""));
}

static bool add_role(cJSON *entry, const ui_record *step) {
    const ui_names *names = step->roles.of[step->role];
    cJSON *columns = cJSON_AddArrayToObject(entry, ui_role_name(step->role));
    bool ok = columns != NULL;
    for (size_t i = 0; ok && i < names->count; i++)
        ok = cJSON_AddItemToArray(columns, cJSON_CreateString(names->names[i]));
    return ok;
}

static bool add_inputs(cJSON *entry, const dy_file_log *files) {
    cJSON *inputs = cJSON_AddObjectToObject(entry, "inputs");
    bool ok = inputs != NULL;
    for (size_t i = 0; ok && dy_input_at(files, i); i++)
        ok = cJSON_AddStringToObject(inputs, dy_input_at(files, i)->path,
                                     dy_input_at(files, i)->stamp);
    return ok;
}

/* Without a step, it voids those beyond `after`. */
static bool append_step(dy_context *cx, ui_journal *journal, size_t after, const ui_record *step) {
    cJSON *entry = cJSON_CreateObject();
    bool ok = cJSON_AddNumberToObject(entry, "after", (double)after);
    if (step)
        ok = ok &&
             cJSON_AddStringToObject(entry, "line", step->file ? step->anchored_line : step->line);
    if (step && (step->file || step->role))
        ok = ok && cJSON_AddStringToObject(entry, "table", step->table) &&
             (step->role ? add_role(entry, step)
                         : cJSON_AddStringToObject(entry, "file", step->file) != NULL);
    if (step && dy_input_at(step->files, 0))
        ok = ok && add_inputs(entry, step->files);
    return append(cx, journal, entry, ok);
}

static bool catch_up(dy_context *cx, ui_journal *journal, const ui_record *last) {
    const ui_record **steps = ui_records(cx, last), *shared = journal->written;
    if (!steps || (!journal->path && !create(cx, journal)))
        return false;
    while (shared && (shared->depth > last->depth || steps[shared->depth] != shared))
        shared = shared->previous;
    size_t standing = shared ? shared->depth : 0;
    bool ok = standing < last->depth || append_step(cx, journal, standing, NULL);
    for (; ok && standing < last->depth; standing++)
        ok = append_step(cx, journal, standing, steps[standing + 1]);
    ui_keep(&journal->written, last);
    return ok;
}

static bool only_looks(const ui_session *ui, const ui_record *step) {
    const ui_table *table = step->temporary ? ui_find_table(ui, step->table) : NULL;
    return table && table->temporary;
}

void ui_journal_follow(ui_session *ui) {
    ui_journal *journal = ui->journal;
    const ui_record *last = ui->history->last;
    while (only_looks(ui, last))
        last = last->previous;
    bool worth_a_file = journal->path || (last->line && !last->file);
    if (!ui->options->journal || journal->broken || !worth_a_file || last == journal->written ||
        catch_up(ui->cx, journal, last))
        return;
    journal->broken = true;
    const char *reason = dy_failed(ui->cx) ? ui->cx->error.message : strerror(errno);
    const char *warning = dy_format(
        ui->cx, "cannot keep the journal (%s), so a dropped connection would lose the steps",
        reason);
    if (warning)
        ui_report_warnings(ui, (dy_text){warning, strlen(warning) + 1});
}

void ui_journal_discard(ui_session *ui) {
    if (ui->journal->path)
        unlink(ui->journal->path);
}
