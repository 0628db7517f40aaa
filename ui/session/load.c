/* Opening files: a quick look at the first rows, then a step that reads the whole. */
#include "ui/session/load.h"

#include "core/lang/compose.h"
#include "core/lang/script.h"
#include "ui/registry.h"
#include "ui/saved/reopen.h"
#include "ui/session/steps.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { FIRST_ROWS = 60, WORTH_A_LOOK = 1 << 20 /* bytes */ };

/* Options that own their strings. */
typedef struct {
    dy_read_options options;
    const ui_names *missing, *text;
} owned_options;

static void destroy_options(void *object) {
    owned_options *owned = object;
    dy_release(owned->options.format);
    dy_release(owned->options.encoding);
    dy_release(owned->options.sheet);
    dy_release(owned->options.catalog);
    dy_read_code code = owned->options.code;
    const char *texts[] = {code.cols, code.where, code.sample, code.seed, code.idcol, code.fill};
    for (size_t i = 0; i < DY_COUNT(texts); i++)
        dy_release(texts[i]);
    dy_release(owned->missing);
    dy_release(owned->text);
}

static bool copy_code(dy_context *cx, dy_read_code *to, dy_read_code from) {
    return ui_keep_text(cx, &to->cols, from.cols) && ui_keep_text(cx, &to->where, from.where) &&
           ui_keep_text(cx, &to->sample, from.sample) && ui_keep_text(cx, &to->seed, from.seed) &&
           ui_keep_text(cx, &to->idcol, from.idcol) && ui_keep_text(cx, &to->fill, from.fill);
}

const dy_read_options *ui_copy_read_options(dy_context *cx, const dy_read_options *model) {
    owned_options *owned = dy_object(cx, sizeof *owned, destroy_options);
    if (!owned || !model)
        return owned ? &owned->options : NULL;
    dy_read_options *copy = &owned->options;
    *copy = *model;
    copy->format = copy->encoding = copy->sheet = copy->catalog = NULL;
    copy->code = (dy_read_code){0};
    owned->missing = dy_retain(ui_names_new(cx, model->missing, model->missing_count));
    copy->missing = owned->missing ? owned->missing->names : NULL;
    owned->text = dy_retain(ui_names_new(cx, model->text, model->text_count));
    copy->text = owned->text ? owned->text->names : NULL;
    bool ok = owned->missing && owned->text && ui_keep_text(cx, &copy->format, model->format) &&
              ui_keep_text(cx, &copy->encoding, model->encoding) &&
              ui_keep_text(cx, &copy->sheet, model->sheet) &&
              ui_keep_text(cx, &copy->catalog, model->catalog) &&
              copy_code(cx, &copy->code, model->code);
    return ok ? copy : NULL;
}

static void add_code(dy_context *cx, dy_buffer *line, const char *argument, const char *code) {
    if (code)
        dy_buffer_printf(cx, line, ", %s = %s", argument, code);
}

static void add_string(dy_context *cx, dy_buffer *line, const char *argument, const char *text) {
    if (text && *text)
        add_code(cx, line, argument, dy_quote_string(cx, text));
}

const char *ui_compose_read(dy_context *cx, const char *name, const char *path,
                            const dy_read_options *read) {
    dy_buffer *line = dy_buffer_new(cx);
    const char *quoted_name = dy_quote_name(cx, name), *quoted_path = dy_quote_string(cx, path);
    if (!line || !quoted_name || !quoted_path)
        return NULL;
    dy_buffer_printf(cx, line, "%s <- read(%s", quoted_name, quoted_path);
    add_string(cx, line, "format", read->format);
    add_string(cx, line, "encoding", read->encoding);
    add_string(cx, line, "sep", (char[]){read->separator, '\0'});
    add_string(cx, line, "decimal", (char[]){read->decimal, '\0'});
    if (read->has_skip)
        add_code(cx, line, "skip", dy_format(cx, "%zu", read->skip));
    if (read->header != DY_HEADER_DETECT)
        add_code(cx, line, "header", read->header == DY_HEADER_PRESENT ? "TRUE" : "FALSE");
    if (read->missing_count > 0)
        add_code(cx, line, "na", dy_quote_strings(cx, read->missing, read->missing_count));
    add_string(cx, line, "sheet", read->sheet);
    add_string(cx, line, "catalog", read->catalog);
    if (read->row_limit > 0)
        add_code(cx, line, "nrows", dy_format(cx, "%zu", read->row_limit));
    if (read->as_list)
        add_code(cx, line, "as.list", "TRUE");
    if (read->text_count > 0)
        add_code(cx, line, "text", dy_quote_strings(cx, read->text, read->text_count));
    add_code(cx, line, "cols", read->code.cols);
    add_code(cx, line, "where", read->code.where);
    add_code(cx, line, "sample", read->code.sample);
    add_code(cx, line, "seed", read->code.seed);
    add_code(cx, line, "idcol", read->code.idcol);
    add_code(cx, line, "fill", read->code.fill);
    dy_buffer_printf(cx, line, ")");
    return dy_failed(cx) ? NULL : dy_buffer_text(line);
}

static void show_first_rows(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    (void)pane;
    if (outcome->error || (ui_current_table(ui) && ui_is_typing(ui, NULL)))
        return;
    ui_tab *tab = ui_tab_named(ui, outcome->input);
    if (tab && !tab->open && outcome->value->kind == DY_VALUE_TABLE) {
        tab->table.temporary = false;
        tab->origin = ui->tabs->current;
        ui_tab_preview(ui, tab, outcome->value);
    }
}

static void look_first(ui_session *ui, const char *name, const char *path,
                       const dy_read_options *read) {
    struct stat status;
    if (ui_find_table(ui, name) || !dy_can_read_twice(path) || stat(path, &status) != 0 ||
        status.st_size < WORTH_A_LOOK || read->code.where || read->code.sample)
        return;
    dy_read_options brief = *read;
    brief.row_limit = FIRST_ROWS;
    ui_start(ui, NULL,
             (ui_job){.kind = UI_JOB_PREVIEW,
                      .line = ui_compose_read(ui->cx, name, path, &brief),
                      .input = dy_format(ui->cx, "%s", name),
                      .done = show_first_rows,
                      .doing = "Reading",
                      .opens_file = true});
}

const char *ui_full_path(dy_context *cx, const char *path) {
    char full[PATH_MAX];
    return dy_format(cx, "%s", strcmp(path, "-") != 0 && realpath(path, full) ? full : path);
}

/* A read that is under way. Its pointers are retained. */
typedef struct {
    ui_load load;
    bool offers_tables;
} loading;

static void destroy_loading(void *object) {
    const ui_load *load = &((loading *)object)->load;
    dy_release(load->path);
    dy_release(load->name);
    dy_release(load->read);
}

static void loaded(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    const loading *self = outcome->input;
    ui_outcome own = *outcome;
    own.input = self->load.name;
    if (self->load.done)
        self->load.done(ui, pane, &own);
    if (!dy_can_read_twice(self->load.path) || ui_is_typing(ui, pane))
        return;
    if (outcome->error && strstr(outcome->error, DY_READ_LESS))
        ui_offer_part(ui, pane, self->load);
    else if (!outcome->error && self->offers_tables)
        ui_offer_tables(ui, self->load);
}

static void load_file(ui_session *ui, ui_pane *pane, ui_load load, bool at_start) {
    dy_context *cx = ui->cx;
    if (!load.path)
        return;
    const char *name = load.name ? load.name : ui_fresh_name(ui, dy_table_name_for(cx, load.path));
    const char *file = ui_full_path(cx, load.path);
    const dy_read_options *read = ui_copy_read_options(cx, load.read);
    loading *state = dy_object(cx, sizeof *state, destroy_loading);
    if (!name || !file || !read || !state || !ui_keep_text(cx, &state->load.path, load.path) ||
        !ui_keep_text(cx, &state->load.name, name))
        return;
    state->load.read = dy_retain(read);
    state->load.done = load.done;
    /* The browser asks before it opens a file. */
    state->offers_tables = at_start && ui->options->file_count == 1 && !read->sheet;
    if (!load.stay)
        look_first(ui, name, load.path, read);
    ui_request_step(ui, pane,
                    (ui_step_request){.line = ui_compose_read(cx, name, load.path, read),
                                      .stay = load.stay,
                                      .done = loaded,
                                      .input = state,
                                      .table = name,
                                      .path = load.path,
                                      .read = read,
                                      .file = file,
                                      .anchored_line = ui_compose_read(cx, name, file, read),
                                      .at_start = at_start});
}

void ui_open_file(ui_session *ui, ui_pane *pane, ui_load load) {
    if (load.path && dy_is_script_path(load.path))
        ui_reopen_script(ui, load.path, NULL, 0);
    else
        load_file(ui, pane, load, false);
}

void ui_open_start_files(ui_session *ui) {
    const ui_options *options = ui->options;
    for (size_t i = 0; i < options->file_count; i++)
        load_file(ui, NULL,
                  (ui_load){.path = options->files[i].path,
                            .name = options->files[i].name,
                            .read = &options->read,
                            .stay = i > 0},
                  true);
}
