/* The export form: writes what the pane below it shows, and reports what the format changed. */
#include "core/io/stream/path.h"
#include "core/lang/compose.h"
#include "core/report/document.h"
#include "core/table/codebook.h"
#include "ui/panes/overwrite.h"
#include "ui/panes/table.h"
#include "ui/registry.h"
#include "ui/results.h"
#include "ui/rows/rows.h"
#include "ui/widgets/paths.h"
#include "ui/widgets/preview.h"

#include <ctype.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PATH, FORMAT, VALUES, LAYOUT, WRITTEN };
enum { CODES, LABELS };
enum { AS_SHOWN }; /* the first choice of LAYOUT */

static const ui_field fields[] = {
    [PATH] = {"File", UI_FIELD_PATH,
              .help =
                  "The extension sets the format; add .gz, .zst, .xz, .bz2 or .zip to compress"},
    [FORMAT] = {"Format", UI_FIELD_ONE},
    [VALUES] = {"Values", UI_FIELD_ONE, "codes: as they are stored|labels: in place of the codes",
                .beside = true},
    [LAYOUT] = {"Layout", UI_FIELD_ONE, .beside = true},
    [WRITTEN] = {"Wrote", UI_FIELD_LINK, .enter = "go back"},
};

typedef struct {
    ui_pane pane;
    /* All retained. */
    const char *suggestion; /* for an empty file name */
    const dy_value *value;
    const char *code;   /* that gives the value, or NULL */
    const char *losses; /* once it is written: what the format could not hold */
    const ui_excerpt *preview;
    const char *layouts; /* static: the choices that LAYOUT has now, or NULL */
    bool values_chosen;  /* by the user, so that they no longer follow the format */
} export_pane;

static void destroy(ui_pane *pane) {
    export_pane *self = (export_pane *)pane;
    dy_release(self->suggestion);
    dy_release(self->value);
    dy_release(self->code);
    dy_release(self->losses);
    dy_release(self->preview);
}

static void destroy_request(void *object) {
    ui_export *request = object;
    dy_release(request->value);
    dy_release(request->code);
    dy_release(request->title);
    dy_release(request->path);
}

static const dy_format_info *format_of(const export_pane *self) {
    size_t choice = ui_form_choice(self->pane.form, FORMAT);
    return dy_writer_at(choice == UI_NO_CHOICE ? 0 : choice);
}

static bool is_table_pane(const ui_pane *pane) {
    return pane->type == &ui_table_pane;
}

static bool has_value_labels(const dy_table *table) {
    for (size_t i = 0; table && i < table->count; i++)
        if (dy_has_value_labels(table->columns[i]))
            return true;
    return false;
}

static bool is_laid_out(const export_pane *self) {
    const dy_format_info *format = format_of(self);
    return dy_writes_layouts(format) &&
           (!self->layouts || ui_form_choice(self->pane.form, LAYOUT) == AS_SHOWN);
}

/* Offers the layouts that the format can hold. The tidy form comes first, unless the result is made
 * to be read or has a table of what the screen shows. */
static void offer_layouts(ui_session *ui, export_pane *self) {
    const dy_format_info *format = format_of(self);
    const ui_result_kind *kind = ui_result_kind_of(self->value);
    const char *layouts = kind->layouts;
    if (!dy_writes_tables(format) || dy_is_document(self->value))
        layouts = NULL;
    else if (dy_writes_layouts(format))
        layouts =
            "as shown: formatted, with title, labels and bases|tidy: plain data, in full precision";
    ui_form *form = self->pane.form;
    if (layouts && layouts != self->layouts &&
        ui_form_set_items(ui->cx, form, LAYOUT, ui_items_of(ui->cx, layouts)))
        ui_form_set(ui->cx, form, LAYOUT, kind->as_shown || kind->for_people ? "as shown" : "tidy");
    self->layouts = layouts;
    ui_form_show(form, LAYOUT, layouts != NULL);
}

static bool has_label_choice(const export_pane *self) {
    const ui_pane *below = self->pane.below;
    return !is_laid_out(self) && !format_of(self)->keeps_codes &&
           has_value_labels(is_table_pane(below) ? below->table->schema : self->value->table);
}

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

/* The file that is meant: a folder or an empty field gets the suggested name, and a bare name the
 * format's extension, unless it is that of a device or a pipe. */
static const char *path_of(ui_session *ui, const export_pane *self) {
    const char *path = ui_expand_path(ui->cx, ui_form_text(self->pane.form, PATH));
    if (!path)
        return NULL;
    if (!*path)
        return self->suggestion;
    if (is_folder(path))
        return dy_format(ui->cx, "%s%s%s", path, *dy_path_file_name(path) ? "/" : "",
                         self->suggestion);
    struct stat status;
    bool bare = !strchr(dy_path_file_name(path), '.') && strcmp(path, "-") != 0 &&
                (stat(path, &status) != 0 || S_ISREG(status.st_mode));
    return bare ? dy_format(ui->cx, "%s.%s", path, format_of(self)->extension) : path;
}

static ui_export *request_of(ui_session *ui, const export_pane *self) {
    const ui_form *form = self->pane.form;
    ui_export *request = dy_object(ui->cx, sizeof *request, destroy_request);
    if (!request)
        return NULL;
    /* A table that is still being read has only its first rows here. */
    request->value = is_table_pane(self->pane.below) ? NULL : dy_retain(self->value);
    request->page = self->pane.below->page;
    request->code = dy_retain(self->code);
    request->path = dy_retain(path_of(ui, self));
    request->options.format = format_of(self)->name;
    request->options.labels = has_label_choice(self) && ui_form_choice(form, VALUES) == LABELS;
    if (is_laid_out(self) && !dy_is_document(self->value))
        ui_keep_text(ui->cx, &request->title, ui_document_title(ui, self->pane.below));
    else if (ui_form_choice(form, LAYOUT) == AS_SHOWN)
        request->arrange = ui_result_kind_of(self->value)->as_shown;
    return dy_failed(ui->cx) ? NULL : request;
}

static void previewed(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    (void)ui;
    ui_keep(&((export_pane *)pane)->preview, outcome->result);
}

static const char *line_of(ui_session *ui, const export_pane *self, const ui_export *request) {
    const char *path = dy_quote_string(ui->cx, request->path);
    const char *format = dy_writer_for(request->path) == format_of(self)
                             ? ""
                             : dy_format(ui->cx, ", format = \"%s\"", request->options.format);
    const char *code =
        request->title ? dy_compose_report_item(ui->cx, request->title, self->code) : self->code;
    if (!code || request->arrange || !path || !format)
        return NULL;
    return dy_format(ui->cx, "write(%s%s%s, %s%s%s)", request->title ? "report(" : "", code,
                     request->title ? ")" : "", path, format,
                     request->options.labels ? ", labels = TRUE" : "");
}

/* "wlddev" for a table, and "wlddev-panel-matrix" for another pane of it. */
static const char *stem_for(dy_context *cx, const ui_pane *pane) {
    const char *table = pane->table ? pane->table->name : "descry";
    char *stem = is_table_pane(pane) ? dy_format(cx, "%s", table)
                                     : dy_format(cx, "%s-%s", table, pane->type->title);
    if (!stem)
        return NULL;
    for (char *at = stem + strlen(table); *at; at++)
        *at = (char)tolower((unsigned char)*at);
    for (char *at = stem; *at; at++)
        if (*at == '/' || *at == ' ')
            *at = '-';
    return stem;
}

/* A name that replaces nothing. */
static void suggest(ui_session *ui, export_pane *self) {
    const char *stem = stem_for(ui->cx, self->pane.below);
    const char *extension = format_of(self)->extension;
    const char *name = stem ? dy_format(ui->cx, "%s.%s", stem, extension) : NULL;
    for (int number = 2; name && access(name, F_OK) == 0; number++)
        name = dy_format(ui->cx, "%s-%d.%s", stem, number, extension);
    ui_keep(&self->suggestion, name);
    ui_form_set_empty(ui->cx, self->pane.form, PATH, name);
}

/* Keeps the extension and the format in step, whichever of the two was changed. */
static void match_format(ui_session *ui, export_pane *self, size_t field) {
    ui_form *form = self->pane.form;
    const char *path = ui_form_text(form, PATH), *extension = format_of(self)->extension;
    const dy_format_info *named = dy_writer_for(path);
    if (!named || dy_path_has_extension(path, extension))
        return;
    const char *stem = dy_path_stem(ui->cx, path);
    if (field == PATH)
        ui_form_set(ui->cx, form, FORMAT, named->name);
    else if (field == FORMAT && stem)
        ui_form_set(
            ui->cx, form, PATH,
            dy_format(ui->cx, "%s.%s%s", stem, extension, path + dy_path_unpacked(path).size));
}

/* Labels in what is meant to be read by people, where bare codes would say nothing. */
static void propose_values(ui_session *ui, const export_pane *self) {
    const char *format = format_of(self)->name;
    bool for_people = !is_table_pane(self->pane.below) || strcmp(format, "xlsx") == 0 ||
                      strcmp(format, "excel-csv") == 0 || strcmp(format, "markdown") == 0;
    ui_form_set(ui->cx, self->pane.form, VALUES, for_people ? "labels" : "codes");
}

static void changed(ui_session *ui, ui_pane *pane, size_t field) {
    export_pane *self = (export_pane *)pane;
    match_format(ui, self, field);
    suggest(ui, self);
    offer_layouts(ui, self);
    self->values_chosen |= field == VALUES;
    if (!self->values_chosen)
        propose_values(ui, self);
    ui_form_show(pane->form, VALUES, has_label_choice(self));
    const ui_export *request = self->suggestion ? request_of(ui, self) : NULL;
    ui_set_line(ui, pane, request ? line_of(ui, self, request) : NULL);
    /* The other fields leave the rows and columns as they are, once there is a preview. */
    if (is_laid_out(self))
        ui_keep(&self->preview, NULL);
    else if (request && (field == LAYOUT || !self->preview))
        ui_rows_try_export(ui, pane, request, previewed);
}

/* The form gives way to the news, and stays until that has been read. */
static void show_losses(ui_session *ui, export_pane *self, const char *news, const char *losses) {
    ui_form *form = self->pane.form;
    self->pane.needs_attention = true;
    ui_keep_text(ui->cx, &self->losses, losses);
    ui_set_line(ui, &self->pane, NULL);
    ui_form_set(ui->cx, form, WRITTEN, news);
    ui_form_show(form, WRITTEN, true);
    ui_form_focus(form, WRITTEN);
    for (size_t field = 0; field < WRITTEN; field++)
        ui_form_show(form, field, false);
}

static void written(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    const char *news = ((const ui_export *)outcome->input)->path;
    const dy_value *value = outcome->result;
    if (!value)
        return;
    ui_note_exported(ui, value);
    if (value->kind == DY_VALUE_TABLE)
        news = dy_format(ui->cx, "%s to %s", dy_counted(ui->cx, ui_rows_count(value), "row"), news);
    if (!news)
        return;
    ui_say(ui, "Wrote %s", news);
    if (*outcome->notes)
        show_losses(ui, (export_pane *)pane, news, outcome->notes);
    else
        ui_close(ui, pane);
}

static void start_writing(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    ui_rows_export(ui, pane, answer->data, written);
}

static void submit(ui_session *ui, ui_pane *pane, size_t field) {
    export_pane *self = (export_pane *)pane;
    if (field == WRITTEN) {
        ui_close(ui, pane);
        return;
    }
    const ui_export *request = self->suggestion ? request_of(ui, self) : NULL;
    if (!request)
        return;
    if (strcmp(request->path, "-") == 0 && isatty(STDOUT_FILENO))
        dy_set_error(ui->cx, DY_INVALID, "standard output is this screen: name a file");
    else
        ui_confirm_overwrite(ui, pane, request->path, request, start_writing);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    const export_pane *self = (export_pane *)pane;
    const dy_table *table = self->preview ? self->preview->head : NULL;
    if (self->losses) {
        ui_put_wrapped(area, 0, DY_STYLE_WARNING, self->losses);
    } else if (is_laid_out(self)) {
        ui_printf(area, 0, 0, DY_STYLE_STRONG, "%s, with titles and labels, as %s",
                  dy_is_document(self->value) ? dy_counted(ui->cx, self->value->count, "item")
                                              : ui_document_title(ui, pane->below),
                  format_of(self)->title);
    } else if (table) {
        bool codes = has_label_choice(self) && ui_form_choice(pane->form, VALUES) == CODES;
        dy_display_options display = ui_display_options(ui);
        display.labels = codes ? DY_SHOW_CODES : DY_SHOW_LABELS;
        ui_printf(area, 0, 0, DY_STYLE_STRONG, "%s and %s, as %s",
                  dy_counted(ui->cx, self->preview->rows, "row"),
                  dy_counted(ui->cx, table->count, "column"), format_of(self)->title);
        ui_draw_preview(ui->cx, ui_below(area, 2), table, (ui_preview){.display = display});
    }
}

static ui_items *format_items(dy_context *cx) {
    ui_items *items = ui_items_new(cx);
    for (size_t i = 0; dy_writer_at(i); i++)
        if (!ui_items_add(cx, items, dy_writer_at(i)->name, dy_writer_at(i)->title))
            return NULL;
    return items;
}

static void open_form(ui_session *ui) {
    ui_pane *below = ui_top(ui);
    const dy_value *value = ui_offered(ui, below);
    if (!value) {
        dy_set_error(ui->cx, DY_INVALID, "there is nothing here to export");
        return;
    }
    const char *code = NULL;
    if (is_table_pane(below))
        code = ui_shown_code(ui, below);
    else if (value == below->value)
        code = below->line;
    if (dy_failed(ui->cx))
        return;
    export_pane *self = ui_push_form(ui, &ui_export_wizard, sizeof *self, fields, DY_COUNT(fields));
    if (!self)
        return;
    self->value = dy_retain(value);
    if (!ui_keep_text(ui->cx, &self->code, code)) {
        ui_close(ui, &self->pane);
        return;
    }
    ui_set_title(ui, &self->pane, "Export");
    ui_form_set_items(ui->cx, self->pane.form, FORMAT, format_items(ui->cx));
    if (dy_is_document(value) || ui_result_kind_of(value)->for_people)
        ui_form_set(ui->cx, self->pane.form, FORMAT, dy_is_document(value) ? "html" : "xlsx");
    else if (value->kind == DY_VALUE_LIST)
        ui_form_set(ui->cx, self->pane.form, FORMAT, "json");
    ui_form_show(self->pane.form, WRITTEN, false);
    changed(ui, &self->pane, LAYOUT);
}

const ui_pane_type ui_export_wizard = {
    .title = "Export",
    .open = open_form,
    .destroy = destroy,
    .draw = draw,
    .changed = changed,
    .submit = submit,
    .submit_hint = "write",
};
