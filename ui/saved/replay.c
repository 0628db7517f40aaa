/* Finding a journal that was left behind, and replaying it. */
#include "core/io/stream/path.h"
#include "ui/saved/journal.h"
#include "ui/saved/script.h"
#include "ui/saved/state.h"
#include "ui/session/load.h"
#include "ui/session/messages.h"
#include "ui/session/roles.h"
#include "ui/session/steps.h"

#include <cJSON.h>
#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    const char *path;
    FILE *file; /* open and locked, so that no other explorer offers it too */
    time_t changed;
    const char *folder;
    bool has_stamps;           /* release 0.1 kept none */
    bool has_warned;           /* during the replay */
    const char *changed_input; /* the first that is not as its step found it, or NULL */
    cJSON *steps;              /* the entries that stand and are still to be replayed */
    cJSON *running;            /* the entry that is being replayed */
    const dy_buffer *script;   /* all the steps, for when they cannot be replayed */
} orphan;

static void destroy(void *object) {
    orphan *self = object;
    dy_release(self->path);
    dy_release(self->folder);
    dy_release(self->changed_input);
    dy_release(self->script);
    cJSON_Delete(self->steps);
    cJSON_Delete(self->running);
    if (self->file)
        fclose(self->file);
}

static const char *text_of(const cJSON *entry, const char *key) {
    return cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(entry, key));
}

static double number_of(const cJSON *entry, const char *key) {
    return cJSON_GetNumberValue(cJSON_GetObjectItemCaseSensitive(entry, key));
}

static cJSON *next_entry(FILE *file) {
    char *line = NULL;
    size_t capacity = 0;
    cJSON *entry = getline(&line, &capacity, file) > 0 ? cJSON_Parse(line) : NULL;
    free(line);
    return entry;
}

/* Reads up to the first line that is torn or makes no sense. */
static void read_steps(orphan *self) {
    int count = 0;
    for (cJSON *entry; (entry = next_entry(self->file));) {
        double after = number_of(entry, "after");
        bool sound = after >= 0 && after <= count;
        while (sound && count > after)
            cJSON_DeleteItemFromArray(self->steps, --count);
        if (sound && text_of(entry, "line"))
            count += cJSON_AddItemToArray(self->steps, entry);
        else
            cJSON_Delete(entry);
        if (!sound)
            return;
    }
}

static const cJSON *inputs_of(const cJSON *entry) {
    const cJSON *inputs = cJSON_GetObjectItemCaseSensitive(entry, "inputs");
    return cJSON_IsObject(inputs) ? inputs : NULL;
}

static const char *find_changed_input(const orphan *self) {
    const cJSON *entry, *input;
    cJSON_ArrayForEach(entry, self->steps) {
        const cJSON *inputs = inputs_of(entry);
        cJSON_ArrayForEach(input, inputs) {
            if (!cJSON_IsString(input) || !dy_file_is_unchanged(input->string, input->valuestring))
                return input->string;
        }
    }
    return NULL;
}

static const dy_buffer *script_of(dy_context *cx, const orphan *self) {
    dy_buffer *script = dy_buffer_new(cx);
    bool ok = script && dy_buffer_printf(cx, script, UI_SCRIPT_START);
    const cJSON *entry;
    cJSON_ArrayForEach(entry, self->steps) {
        ok = ok && dy_buffer_printf(cx, script, "%s\n", text_of(entry, "line"));
    }
    return ok ? script : NULL;
}

static orphan *read_orphan(dy_context *cx, const char *path) {
    orphan *self = path ? dy_object(cx, sizeof *self, destroy) : NULL;
    if (!self)
        return NULL;
    self->file = fopen(path, "r+e");
    struct stat status;
    if (!self->file || flock(fileno(self->file), LOCK_EX | LOCK_NB) != 0 ||
        fstat(fileno(self->file), &status) != 0)
        return NULL;
    /* Its owner may have removed it and quit since it was opened. */
    if (status.st_nlink == 0 || !S_ISREG(status.st_mode) || status.st_uid != getuid())
        return NULL;
    self->path = dy_retain(path);
    self->changed = status.st_mtime;
    self->steps = cJSON_CreateArray();
    cJSON *header = next_entry(self->file);
    double version = number_of(header, UI_JOURNAL_KEY);
    self->has_stamps = version == UI_JOURNAL_VERSION;
    if (self->has_stamps || version == 1)
        ui_keep_text(cx, &self->folder, text_of(header, "folder"));
    cJSON_Delete(header);
    if (!self->folder || !self->steps)
        return NULL;
    read_steps(self);
    self->script = dy_retain(script_of(cx, self));
    return self->script && ui_keep_text(cx, &self->changed_input, find_changed_input(self)) ? self
                                                                                            : NULL;
}

/* Takes out the entry that read this file, which is being read anyway. */
static bool strike_out(const ui_session *ui, orphan *self, const ui_file *opened) {
    const char *path = ui_full_path(ui->cx, opened->path);
    const char *line =
        path ? ui_compose_read(ui->cx, opened->name, path, &ui->options->read) : NULL;
    for (cJSON *entry = self->steps->child; line && entry; entry = entry->next) {
        const char *file = text_of(entry, "file"), *table = text_of(entry, "table");
        if (!file || !table || strcmp(file, path) != 0 || strcmp(table, opened->name) != 0)
            continue;
        /* Read with other settings, it is another table, and the steps need that one. */
        if (strcmp(text_of(entry, "line"), line) == 0)
            cJSON_Delete(cJSON_DetachItemViaPointer(self->steps, entry));
        return true;
    }
    return false;
}

static bool suits(const ui_session *ui, orphan *self) {
    size_t files = ui->options->file_count;
    for (size_t i = 0; i < files; i++)
        if (!strike_out(ui, self, &ui->options->files[i]))
            return false;
    char here[PATH_MAX];
    bool same_folder = getcwd(here, sizeof here) && strcmp(here, self->folder) == 0;
    bool has_work = false;
    const cJSON *entry;
    cJSON_ArrayForEach(entry, self->steps) {
        const char *file = text_of(entry, "file");
        bool reads = inputs_of(entry) || strstr(text_of(entry, "line"), "read(");
        /* Neither a pipe nor a path relative to another folder can be read again. */
        if (file ? strcmp(file, "-") == 0 : reads && !same_folder)
            return false;
        has_work = has_work || !file;
    }
    return has_work && (files > 0 || same_folder);
}

static orphan *find_newest(ui_session *ui) {
    const char *folder = ui_state_folder(ui->cx);
    DIR *listing = folder ? opendir(folder) : NULL;
    if (!listing)
        return NULL;
    orphan *newest = NULL;
    for (const struct dirent *entry; (entry = readdir(listing));) {
        if (strncmp(entry->d_name, UI_JOURNAL_PREFIX, strlen(UI_JOURNAL_PREFIX)) != 0)
            continue;
        dy_scope scope = dy_scope_open(ui->cx);
        orphan *self = read_orphan(ui->cx, dy_format(ui->cx, "%s/%s", folder, entry->d_name));
        if (self && suits(ui, self) && (!newest || self->changed > newest->changed))
            ui_keep(&newest, self);
        dy_scope_close(ui->cx, scope);
    }
    closedir(listing);
    orphan *held = newest ? dy_hold(ui->cx, newest) : NULL;
    dy_release(newest);
    return held;
}

static void replay_next(ui_session *ui, orphan *self);

/* Holds what a step has just read against what it read the first time. A file may have changed
 * since the offer, and a folder may have gained one. */
static bool read_the_same(ui_session *ui, orphan *self, const dy_file_log *files) {
    for (size_t i = 0; self->has_stamps && dy_input_at(files, i); i++) {
        const dy_input *input = dy_input_at(files, i);
        const char *stamp = text_of(inputs_of(self->running), input->path);
        if (stamp && strcmp(stamp, input->stamp) == 0)
            continue;
        if (stamp)
            return dy_fail(ui->cx, "the replay stopped, as this file has changed: %s", input->path);
        const char *warning = dy_format(
            ui->cx, "the journal cannot tell whether this file has changed: %s", input->path);
        if (warning)
            ui_report_warnings(ui, (dy_text){warning, strlen(warning) + 1});
        self->has_warned = true;
    }
    return true;
}

static void replayed(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    orphan *self = (orphan *)outcome->input;
    (void)pane;
    if (!outcome->error && read_the_same(ui, self, ui->history->last->files))
        replay_next(ui, self);
}

/* False when the entry is some other step. */
static bool replay_role(ui_session *ui, const cJSON *entry) {
    const cJSON *columns = entry->child, *column;
    while (columns && !(ui_role_named(columns->string) && cJSON_IsArray(columns)))
        columns = columns->next;
    if (!columns)
        return false;
    const char **names = dy_alloc(ui->cx, (size_t)cJSON_GetArraySize(columns), sizeof *names);
    size_t count = 0;
    cJSON_ArrayForEach(column, columns) {
        if (names && cJSON_IsString(column))
            names[count++] = column->valuestring;
    }
    ui_set_role(ui, text_of(entry, "table"), ui_role_named(columns->string),
                ui_names_new(ui->cx, names, count));
    return true;
}

/* One at a time, so that a step that fails stops the rest, and leaves the journal for later. */
static void replay_next(ui_session *ui, orphan *self) {
    cJSON *entry;
    while ((entry = cJSON_DetachItemFromArray(self->steps, 0)) && replay_role(ui, entry))
        cJSON_Delete(entry);
    cJSON_Delete(self->running);
    self->running = entry;
    if (dy_failed(ui->cx))
        return;
    if (!entry) {
        unlink(self->path);
        ui_say(ui, "Replayed%s: H lists the steps, u undoes them",
               self->has_warned ? ", from files that could not be checked" : "");
        return;
    }
    const char *line = text_of(entry, "line"), *file = text_of(entry, "file");
    ui_request_step(ui, NULL,
                    (ui_step_request){.line = line,
                                      .path = file,
                                      .file = file,
                                      .anchored_line = line,
                                      .replays = true,
                                      .done = replayed,
                                      .input = self});
}

static void accept_offer(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    (void)pane;
    replay_next(ui, (orphan *)answer->data);
}

static const char *unused_script_name(dy_context *cx) {
    const char *path = "recovered.descry";
    for (int number = 2; path && access(path, F_OK) == 0; number++)
        path = dy_format(cx, "recovered-%d.descry", number);
    return path;
}

static void save_steps(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    const orphan *self = answer->data;
    const char *path = unused_script_name(ui->cx);
    (void)pane;
    if (!path || !ui_save_text(ui->cx, self->script, path))
        return;
    unlink(self->path);
    ui_say(ui, "Saved the steps to %s", path);
}

static void refuse_offer(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    (void)ui, (void)pane;
    unlink(((const orphan *)answer->data)->path);
}

void ui_offer_replay(ui_session *ui) {
    const orphan *self = ui->options->journal ? find_newest(ui) : NULL;
    if (!self)
        return;
    int count = cJSON_GetArraySize(self->steps);
    const char *steps = dy_counted(ui->cx, (size_t)count, "step");
    const char *changed = self->changed_input, *question;
    if (changed) {
        ui_say(ui, "An earlier run was cut off after %s, which cannot be replayed:\n%s %s", steps,
               strcmp(changed, "-") == 0 ? "a pipe" : dy_path_file_name(changed),
               strcmp(changed, "-") == 0 ? "cannot be read again" : "has changed since they began");
        question = "Save them as a script?";
    } else {
        ui_say(
            ui, "An earlier run was cut off after %s, ending with\n%s%s", steps,
            text_of(cJSON_GetArrayItem(self->steps, count - 1), "line"),
            self->has_stamps
                ? ""
                : "\nIt cannot be checked that its files are unchanged. Replay only if they are.");
        question = dy_format(ui->cx, "Replay %s?", steps);
    }
    ui_ask(ui, NULL,
           (ui_question){.kind = UI_ASK_CONFIRM,
                         .prompt =
                             question
                                 ? dy_format(ui->cx, "%s (n forgets, Esc asks next time)", question)
                                 : NULL,
                         .data = self,
                         .done = changed ? save_steps : accept_offer,
                         .refused = refuse_offer});
}
