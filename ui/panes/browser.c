/* The file browser: a folder's data files, with the first rows of the one under the cursor. */
#include "core/io/files.h"
#include "core/io/stream/path.h"
#include "ui/panes/folder.h"
#include "ui/panes/search.h"
#include "ui/registry.h"
#include "ui/widgets/preview.h"
#include "ui/wizards/part.h"
#include "ui/wizards/reopen.h"
#include "ui/wizards/tables.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PREVIEW_ROWS = 100, SIZE_CELLS = 9, TIME_CELLS = 16, WIDEST_NAME = 70 };

typedef struct {
    ui_pane pane;
    ui_scroll scroll;
    bool all;
    /* All retained. */
    const ui_folder *folder;
    const dy_value *preview;
    const char *problem; /* why there is no preview */
} browser;

static void destroy(ui_pane *pane) {
    browser *self = (browser *)pane;
    dy_release(self->folder);
    dy_release(self->preview);
    dy_release(self->problem);
}

static const ui_entry *current_entry(const browser *self) {
    const ui_folder *folder = self->folder;
    return folder && self->scroll.cursor < folder->count ? &folder->entries[self->scroll.cursor]
                                                         : NULL;
}

static const void *read_start(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                              const void *input) {
    (void)workspace;
    (void)value;
    return dy_read(cx, input, &(dy_read_options){.row_limit = PREVIEW_ROWS});
}

static void previewed(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    ui_keep(&((browser *)pane)->preview, outcome->result);
    ui_keep_text(ui->cx, &((browser *)pane)->problem, outcome->error);
}

static void preview(ui_session *ui, browser *self) {
    const ui_entry *entry = current_entry(self);
    ui_cancel(ui, &self->pane, previewed);
    previewed(ui, &self->pane, &(ui_outcome){0});
    const char *path = entry && entry->is_regular && dy_path_looks_readable(entry->name)
                           ? ui_entry_path(ui->cx, self->folder, entry)
                           : NULL;
    if (path)
        ui_start(
            ui, &self->pane,
            (ui_job){
                .kind = UI_JOB_BACKGROUND, .work = read_start, .input = path, .done = previewed});
}

typedef struct {
    const char *path;  /* retained */
    const char *entry; /* retained: the name to put the cursor on */
    bool all;
} listing;

static void destroy_listing(void *object) {
    dy_release(((listing *)object)->path);
    dy_release(((listing *)object)->entry);
}

static const void *list_folder(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                               const void *input) {
    (void)workspace, (void)value;
    const listing *asked = input;
    return ui_list_folder(cx, asked->path, asked->all);
}

static void listed(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    browser *self = (browser *)pane;
    const ui_folder *folder = outcome->result;
    const char *wanted = ((const listing *)outcome->input)->entry;
    if (!folder) {
        dy_set_error(ui->cx, DY_INVALID, "%s", outcome->error);
        return;
    }
    ui_keep(&self->folder, folder);
    ui_set_title(ui, pane, dy_format(ui->cx, "Open a file in %s", folder->path));
    self->scroll = (ui_scroll){.cursor = folder->count > 1, .count = folder->count, .page = 1};
    for (size_t i = 0; i < folder->count; i++)
        if (strcmp(folder->entries[i].name, wanted) == 0)
            self->scroll.cursor = i;
    preview(ui, self);
}

static void go_to(ui_session *ui, browser *self, const char *path, const char *entry) {
    listing *asked = path ? dy_object(ui->cx, sizeof *asked, destroy_listing) : NULL;
    if (!asked || !ui_keep_text(ui->cx, &asked->path, path) ||
        !ui_keep_text(ui->cx, &asked->entry, entry))
        return;
    asked->all = self->all;
    ui_start(ui, &self->pane,
             (ui_job){.kind = UI_JOB_PREVIEW,
                      .work = list_folder,
                      .input = asked,
                      .done = listed,
                      .doing = "Listing"});
}

static void go_up(ui_session *ui, ui_pane *pane) {
    const ui_folder *folder = ((browser *)pane)->folder;
    const char *path = folder ? dy_copy_text(ui->cx, folder->path, strlen(folder->path) - 1) : NULL;
    if (path && *path)
        go_to(ui, (browser *)pane, dy_path_beside(ui->cx, path, ""), dy_path_file_name(path));
}

/* The path is a block of ui->cx. */
static void open_path(ui_session *ui, ui_pane *pane, const char *path) {
    struct stat status;
    if (!path)
        return;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        go_to(ui, (browser *)pane, path, "");
    else if (!dy_can_read_twice(path) || dy_means_many_files(path))
        ui_open_file(ui, pane, (ui_load){.path = path});
    else
        ui_open_chosen_table(ui, pane, path);
}

static void open_entry(ui_session *ui, ui_pane *pane) {
    const browser *self = (browser *)pane;
    const ui_entry *entry = current_entry(self);
    if (entry && strcmp(entry->name, "..") == 0)
        go_up(ui, pane);
    else if (entry)
        open_path(ui, pane, ui_entry_path(ui->cx, self->folder, entry));
}

static bool is_on_file(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    const ui_entry *entry = current_entry((const browser *)pane);
    return entry && entry->is_regular;
}

static void open_with_settings(ui_session *ui, ui_pane *pane) {
    const browser *self = (browser *)pane;
    ui_open_with_settings(ui, ui_entry_path(ui->cx, self->folder, current_entry(self)));
}

static bool is_on_folder(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    const ui_entry *entry = current_entry((const browser *)pane);
    return entry && entry->is_folder && strcmp(entry->name, "..") != 0;
}

static bool is_on_data(const ui_session *ui, const ui_pane *pane) {
    return is_on_file(ui, pane) || is_on_folder(ui, pane);
}

/* Each row says which file it is from, and the files need not have the same columns. */
static const dy_read_options folder_options = {.code = {.idcol = "TRUE", .fill = "TRUE"}};

static void open_folder(ui_session *ui, ui_pane *pane) {
    const browser *self = (browser *)pane;
    ui_open_file(ui, pane,
                 (ui_load){.path = ui_entry_path(ui->cx, self->folder, current_entry(self)),
                           .read = &folder_options});
}

static void open_part(ui_session *ui, ui_pane *pane) {
    const browser *self = (browser *)pane;
    ui_open_part_form(ui,
                      (ui_load){.path = ui_entry_path(ui->cx, self->folder, current_entry(self)),
                                .read = is_on_folder(ui, pane) ? &folder_options : NULL});
}

static void path_given(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    open_path(ui, pane, dy_format(ui->cx, "%s", answer->text));
}

static void ask_path(ui_session *ui, ui_pane *pane) {
    ui_ask(ui, pane, (ui_question){.kind = UI_ASK_PATH, .prompt = "Open", .done = path_given});
}

static bool has_samples(const ui_session *ui, const ui_pane *pane) {
    (void)pane;
    return ui->options->sample_folder != NULL;
}

static void open_sample(ui_session *ui, ui_pane *pane) {
    const char *path = dy_format(ui->cx, "%s/wlddev.csv", ui->options->sample_folder);
    if (path)
        ui_open_file(ui, pane, (ui_load){.path = path});
}

static void go_to_samples(ui_session *ui, ui_pane *pane) {
    go_to(ui, (browser *)pane, ui->options->sample_folder, "");
}

static void go_home(ui_session *ui, ui_pane *pane) {
    go_to(ui, (browser *)pane, getenv("HOME"), "");
}

static void toggle_all(ui_session *ui, ui_pane *pane) {
    browser *self = (browser *)pane;
    const ui_entry *entry = current_entry(self);
    self->all = !self->all;
    go_to(ui, self, self->folder ? self->folder->path : ".", entry ? entry->name : "");
}

static void move(ui_session *ui, ui_pane *pane, ui_motion motion) {
    browser *self = (browser *)pane;
    const ui_entry *entry = current_entry(self);
    ui_scroll_move(&self->scroll, motion);
    if (motion == UI_LEFT)
        go_up(ui, pane);
    else if (motion == UI_RIGHT && entry && entry->is_folder)
        open_entry(ui, pane);
    else if (entry != current_entry(self))
        preview(ui, self);
}

static void click(ui_session *ui, ui_pane *pane, int x, int y) {
    (void)x;
    ui_scroll *scroll = &((browser *)pane)->scroll;
    if ((size_t)y < scroll->page && scroll->first + (size_t)y < scroll->count) {
        scroll->cursor = scroll->first + (size_t)y;
        preview(ui, (browser *)pane);
    }
}

static const char *entry_name(const void *entries, size_t position) {
    return ((const ui_entry *)entries)[position].name;
}

static void search(ui_session *ui, ui_pane *pane, int direction) {
    browser *self = (browser *)pane;
    const ui_folder *folder = self->folder;
    if (folder && ui_search_list(ui, folder->entries, folder->count, entry_name, direction,
                                 &self->scroll.cursor))
        preview(ui, self);
}

static const char *copy(ui_session *ui, ui_pane *pane) {
    const browser *self = (browser *)pane;
    const ui_entry *entry = current_entry(self);
    return entry ? dy_format(ui->cx, "%s%s", self->folder->path, entry->name) : NULL;
}

static const char *size_text(dy_context *cx, int64_t bytes) {
    static const char *const units[] = {"B", "kB", "MB", "GB", "TB"};
    double size = (double)bytes;
    size_t unit = 0;
    for (; size >= 999.5 && unit + 1 < DY_COUNT(units); unit++)
        size /= 1000;
    int decimals = unit > 0 && size < 9.95 ? 1 : 0;
    return dy_format(cx, "%.*f %-2s", decimals, size, units[unit]);
}

static void draw_entry(ui_session *ui, const ui_entry *entry, bool current, ui_area line) {
    int width = ui_min(line.width - SIZE_CELLS - TIME_CELLS - 2, WIDEST_NAME);
    ui_style style = entry->is_folder ? DY_STYLE_ACCENT : DY_STYLE_PLAIN;
    ui_put_left(line, 0, 0, width, current ? UI_CURSOR : style,
                dy_format(ui->cx, "%s%s", entry->name, entry->is_folder ? "/" : ""));
    char when[TIME_CELLS + 1];
    struct tm local;
    if (entry->is_folder || !localtime_r(&entry->modified, &local) ||
        !strftime(when, sizeof when, "%Y-%m-%d %H:%M", &local))
        return;
    ui_put_right(line, width, 0, SIZE_CELLS, DY_STYLE_PLAIN, size_text(ui->cx, entry->size));
    ui_put(line, width + SIZE_CELLS + 2, 0, DY_STYLE_DIM, when);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    browser *self = (browser *)pane;
    const ui_folder *folder = self->folder;
    if (!folder)
        return;
    int height = (int)dy_min_size(folder->count, (size_t)(area.height * 3 / 5));
    ui_scroll_fit(&self->scroll, folder->count, height);
    for (int y = 0; y < height && self->scroll.first + (size_t)y < folder->count; y++) {
        size_t at = self->scroll.first + (size_t)y;
        draw_entry(ui, &folder->entries[at], at == self->scroll.cursor,
                   ui_part(area, 0, y, area.width, 1));
    }
    area = ui_below(area, height + 1);
    if (folder->count == 0 || folder->entries[folder->count - 1].is_folder)
        ui_printf(area, 0, 0, DY_STYLE_DIM, "There are no data files here.%s",
                  has_samples(ui, pane) ? " Press s to try the sample data." : "");
    else if (self->problem)
        ui_put_wrapped(area, 0, DY_STYLE_WARNING, self->problem);
    else if (self->preview)
        ui_draw_preview(ui->cx, area, self->preview->table,
                        (ui_preview){.display = ui_display_options(ui)});
}

static void draw_context(ui_session *ui, ui_pane *pane, ui_area line) {
    const browser *self = (browser *)pane;
    if (!self->folder)
        return;
    int x =
        ui_printf(line, 0, 0, DY_STYLE_DIM, "%s of %s",
                  dy_count_text(ui->cx, dy_min_size(self->scroll.cursor + 1, self->folder->count)),
                  dy_count_text(ui->cx, self->folder->count));
    if (self->folder->left_out > 0)
        ui_printf(line, x, 0, DY_STYLE_DIM, ", and %s hidden or not data",
                  dy_count_text(ui->cx, self->folder->left_out));
}

/* The current table's file; with no table, one from the command line that could not be read. */
static const char *starting_path(const ui_session *ui) {
    const ui_table *table = ui_current_table(ui);
    const char *given = ui->options->file_count > 0 ? ui->options->files[0].path : "";
    if (table)
        return table->path ? table->path : "";
    return dy_can_read_twice(given) && access(given, F_OK) == 0 ? given : "";
}

static void open_pane(ui_session *ui) {
    const char *path = starting_path(ui);
    browser *self = ui_push(ui, &ui_browser_pane, sizeof *self);
    if (!self)
        return;
    ui_set_title(ui, &self->pane, "Open a file");
    self->all = *path && !dy_path_looks_readable(path);
    go_to(ui, self, dy_path_beside(ui->cx, path, "."), dy_path_file_name(path));
}

static const ui_action actions[] = {
    {UI_KEY_ENTER, "open-entry", "open", "Open this file or folder", open_entry, NULL},
    {'s', "open-sample", "sample data", "Open the sample table wlddev", open_sample, has_samples},
    {'R', "open-with-settings", "settings",
     "Choose the separator, encoding and more, then open this file", open_with_settings,
     is_on_file},
    {'p', "open-part", "part", "Choose variables, rows or a sample, then open only those",
     open_part, is_on_data},
    {'a', "open-folder", "as one table", "Open all the files in this folder as one table",
     open_folder, is_on_folder},
    {'o', "open-path", "path", "Open a file, a folder or a pattern by its path", ask_path, NULL},
    {'.', "all-files", "all files", "List every file, or only data files", toggle_all, NULL},
    {UI_KEY_BACKSPACE, "parent-folder", NULL, "Go to the folder above", go_up, NULL},
    {'~', "home-folder", NULL, "Go to the home folder", go_home, NULL},
    {'S', "sample-folder", NULL, "Go to the folder of sample data", go_to_samples, has_samples},
    {0},
};

const ui_pane_type ui_browser_pane = {
    .title = "File browser",
    .actions = actions,
    .open = open_pane,
    .destroy = destroy,
    .draw = draw,
    .draw_context = draw_context,
    .move = move,
    .click = click,
    .search = search,
    .copy = copy,
};
