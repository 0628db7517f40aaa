/* Finding a journal that was left behind, and replaying it. */
#include "ui/saved/journal.h"
#include "ui/saved/state.h"
#include "ui/session/load.h"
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
    cJSON *steps; /* the entries that stand and are still to be replayed */
} orphan;

static void destroy(void *object) {
    orphan *self = object;
    dy_release(self->path);
    dy_release(self->folder);
    cJSON_Delete(self->steps);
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
    if (number_of(header, UI_JOURNAL_KEY) == UI_JOURNAL_VERSION)
        ui_keep_text(cx, &self->folder, text_of(header, "folder"));
    cJSON_Delete(header);
    if (!self->folder || !self->steps)
        return NULL;
    read_steps(self);
    return self;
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
        /* Neither a pipe nor a path relative to another folder can be read again. */
        if (file ? strcmp(file, "-") == 0 : !same_folder && strstr(text_of(entry, "line"), "read("))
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

static void replay_next(ui_session *ui, const orphan *self);

static void replayed(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    (void)pane;
    if (!outcome->error)
        replay_next(ui, outcome->input);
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
static void replay_next(ui_session *ui, const orphan *self) {
    cJSON *entry;
    while ((entry = cJSON_DetachItemFromArray(self->steps, 0)) && replay_role(ui, entry))
        cJSON_Delete(entry);
    if (dy_failed(ui->cx)) {
        cJSON_Delete(entry);
        return;
    }
    if (!entry) {
        unlink(self->path);
        ui_say(ui, "Replayed: H lists the steps, u undoes them");
        return;
    }
    const char *line = text_of(entry, "line"), *file = text_of(entry, "file");
    ui_request_step(ui, NULL,
                    (ui_step_request){.line = line,
                                      .path = file,
                                      .file = file,
                                      .anchored_line = line,
                                      .done = replayed,
                                      .input = self});
    cJSON_Delete(entry);
}

static void accept_offer(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    (void)pane;
    replay_next(ui, answer->data);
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
    ui_say(ui, "An earlier run was cut off after %s, ending with\n%s", steps,
           text_of(cJSON_GetArrayItem(self->steps, count - 1), "line"));
    ui_ask(ui, NULL,
           (ui_question){.kind = UI_ASK_CONFIRM,
                         .prompt =
                             dy_format(ui->cx, "Replay %s? (n forgets, Esc asks next time)", steps),
                         .data = self,
                         .done = accept_offer,
                         .refused = refuse_offer});
}
