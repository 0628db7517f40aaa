/* The form that reads part of a file. All that it shows comes from the file's start. */
#include "ui/wizards/part.h"

#include "core/base/headroom.h"
#include "core/base/number.h"
#include "core/base/system.h"
#include "core/io/part/outline.h"
#include "core/lang/compose.h"
#include "ui/registry.h"
#include "ui/session/load.h"
#include "ui/session/messages.h"
#include "ui/session/tabs.h"
#include "ui/widgets/preview.h"
#include "ui/wizards/expression.h"
#include "ui/wizards/remarks.h"

#include <math.h>

enum { VARIABLES, WHERE, SAMPLE, SEED };
enum { START_ROWS = 1000, LABEL_CELLS = 13 };

static const ui_field fields[] = {
    [VARIABLES] = {"Variables", UI_FIELD_MANY, .empty = "all",
                   .help = "Type to search the names and labels, and tick with Space"},
    [WHERE] = {"Rows where", UI_FIELD_CODE, .empty = "all rows",
               .help = "A condition on any variables, ticked or not: year >= 2020"},
    [SAMPLE] = {"Sample", UI_FIELD_TEXT, .empty = "none",
                .help = "At random: a number of rows, or a share such as 5%"},
    [SEED] = {"Seed", UI_FIELD_TEXT, .empty = "1", .beside = true,
              .help = "Another whole number draws another sample"},
};

/* Its pointers are retained. */
typedef struct {
    const char *path;
    const dy_read_options *options;
} file_to_read;

typedef struct {
    ui_pane pane;
    double available; /* bytes of memory, when the outline came */
    bool refused;     /* a read has just run out of memory */
    /* All retained. */
    const file_to_read *file;
    const char *name; /* of the table; NULL for a new one */
    const dy_outline *outline;
    const dy_table *preview; /* what the choice leaves of the start */
    const char *problem;
} part_pane;

static void destroy_file(void *object) {
    dy_release(((file_to_read *)object)->path);
    dy_release(((file_to_read *)object)->options);
}

static void destroy(ui_pane *pane) {
    part_pane *self = (part_pane *)pane;
    dy_release(self->file);
    dy_release(self->name);
    dy_release(self->outline);
    dy_release(self->preview);
    dy_release(self->problem);
}

/* As `sample` of read() takes it; 0 for none, and NaN for text that is no such thing. */
static double sample_of(const ui_form *form) {
    dy_text text = dy_text_trim(dy_text_of(ui_form_text(form, SAMPLE)));
    if (text.size == 0)
        return 0;
    bool percent = text.data[text.size - 1] == '%';
    double number = NAN;
    if (!dy_parse_double(dy_text_trim((dy_text){text.data, text.size - percent}), &number) ||
        !(number > 0))
        return NAN;
    if (percent)
        return number < 100 ? number / 100 : NAN;
    return number < 1 || number == floor(number) ? number : NAN;
}

/* Returns what is wrong with the form, or NULL. */
static const char *read_form(dy_context *cx, const part_pane *self, dy_read_options *options) {
    const ui_form *form = self->pane.form;
    *options = *self->file->options;
    const ui_names *ticked = ui_form_names(form, VARIABLES);
    options->code.cols =
        ticked->count > 0 ? dy_quote_strings(cx, ticked->names, ticked->count) : NULL;
    ui_expression where =
        ui_read_expression(cx, ui_form_text(form, WHERE), "To compare, write == in place of =");
    options->code.where = where.code;
    double sample = sample_of(form);
    options->code.sample = sample > 0 ? dy_format(cx, "%.15g", sample) : NULL;
    dy_text typed = dy_text_trim(dy_text_of(ui_form_text(form, SEED)));
    bool seeded = sample > 0 && typed.size > 0;
    int64_t seed = 0;
    if (seeded && !dy_parse_integer(typed, &seed))
        return "The seed must be a whole number";
    options->code.seed = seeded ? dy_format(cx, "%lld", (long long)seed) : NULL;
    return isnan(sample) ? "The sample must be a number of rows, or a share below 100%"
                         : where.problem;
}

static const char *table_name(ui_session *ui, const part_pane *self) {
    return self->name ? self->name : ui_fresh_name(ui, dy_table_name_for(ui->cx, self->file->path));
}

static void previewed(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    part_pane *self = (part_pane *)pane;
    const char *error = outcome->error, *path = self->file->path;
    /* The title has the file's name. */
    if (error && strncmp(error, path, strlen(path)) == 0 && error[strlen(path)] == ':')
        error += strlen(path) + strlen(": ");
    ui_keep(&self->preview, outcome->value ? outcome->value->table : NULL);
    ui_keep_text(ui->cx, &self->problem, error);
}

static void preview(ui_session *ui, part_pane *self, dy_read_options options, ui_done done) {
    options.row_limit = START_ROWS;
    options.code.sample = options.code.seed = NULL;
    ui_start(ui, &self->pane,
             (ui_job){.kind = UI_JOB_PREVIEW,
                      .line = ui_compose_read(ui->cx, "start", self->file->path, &options),
                      .done = done});
}

static void changed(ui_session *ui, ui_pane *pane, size_t field) {
    (void)field;
    part_pane *self = (part_pane *)pane;
    dy_read_options options;
    const char *problem = read_form(ui->cx, self, &options), *name = table_name(ui, self);
    if (!self->outline || dy_failed(ui->cx))
        return;
    ui_set_line(ui, pane,
                problem ? NULL : ui_compose_read(ui->cx, name, self->file->path, &options));
    if (problem) {
        ui_cancel(ui, pane, previewed);
        previewed(ui, pane, &(ui_outcome){.error = problem});
    } else {
        preview(ui, self, options, previewed);
    }
}

/* `cols` may be any selection, so only reading tells which variables it has ticked. */
static void tick_chosen(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    const dy_table *chosen = outcome->value ? outcome->value->table : NULL;
    const char **names = chosen ? dy_alloc(ui->cx, chosen->count, sizeof *names) : NULL;
    for (size_t i = 0; names && i < chosen->count; i++)
        names[i] = dy_table_name(chosen, i);
    if (names)
        ui_form_set_names(ui->cx, pane->form, VARIABLES,
                          ui_names_new(ui->cx, names, chosen->count));
    changed(ui, pane, VARIABLES);
}

static const void *read_outline(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                                const void *input) {
    (void)workspace, (void)value;
    const file_to_read *file = input;
    return dy_outline_of(cx, file->path, file->options, START_ROWS);
}

static void outlined(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    part_pane *self = (part_pane *)pane;
    if (!outcome->result) {
        previewed(ui, pane, outcome);
        return;
    }
    ui_keep(&self->outline, outcome->result);
    ui_keep(&pane->columns, self->outline->start);
    self->available = (double)dy_available_memory();
    ui_form_set_items(ui->cx, pane->form, VARIABLES,
                      ui_items_of_columns(ui->cx, self->outline->start, NULL));
    dy_read_options first = *self->file->options;
    first.code.where = NULL;
    if (first.code.cols)
        preview(ui, self, first, tick_chosen);
    else
        changed(ui, pane, VARIABLES);
}

static void opened(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    if (!outcome->error && pane->below && pane->below->type == &ui_browser_pane)
        ui_close(ui, pane->below);
}

static void submit(ui_session *ui, ui_pane *pane, size_t field) {
    (void)field;
    const part_pane *self = (part_pane *)pane;
    dy_read_options options;
    const char *problem = read_form(ui->cx, self, &options);
    if (problem)
        dy_set_error(ui->cx, DY_INVALID, "%s", problem);
    else if (!dy_failed(ui->cx))
        ui_open_file(
            ui, pane,
            (ui_load){
                .path = self->file->path, .name = self->name, .read = &options, .done = opened});
}

static part_pane *push(ui_session *ui, ui_load load) {
    dy_context *cx = ui->cx;
    file_to_read *file = load.path ? dy_object(cx, sizeof *file, destroy_file) : NULL;
    if (!file || !ui_keep_text(cx, &file->path, load.path) ||
        !(file->options = dy_retain(ui_copy_read_options(cx, load.read))))
        return NULL;
    part_pane *self = ui_push_form(ui, &ui_part_wizard, sizeof *self, fields, DY_COUNT(fields));
    if (!self)
        return NULL;
    ui_pane *pane = &self->pane;
    self->file = dy_retain(file);
    ui_keep_text(cx, &self->name, load.name);
    ui_set_title(ui, pane, dy_format(cx, "Read part of %s", file->path));
    ui_form_set(cx, pane->form, WHERE, file->options->code.where);
    ui_form_set(cx, pane->form, SAMPLE, file->options->code.sample);
    ui_form_set(cx, pane->form, SEED, file->options->code.seed);
    ui_start(ui, pane,
             (ui_job){.kind = UI_JOB_PREVIEW,
                      .work = read_outline,
                      .input = file,
                      .done = outlined,
                      .doing = "Opening"});
    return self;
}

void ui_open_part_form(ui_session *ui, ui_load load) {
    push(ui, load);
}

void ui_offer_part(ui_session *ui, ui_pane *asker, ui_load load) {
    if (asker && asker->type == &ui_part_wizard)
        return;
    if (asker && asker->form)
        ui_close(ui, asker);
    ui_prepare_top(ui); /* what Esc goes back to */
    part_pane *self = push(ui, load);
    if (!self)
        return;
    self->refused = true;
    ui_clear_message(ui); /* it names flags, and the form has the sizes */
}

static void open_form(ui_session *ui) {
    const ui_table *table = ui_current_table(ui);
    if (table->path && dy_can_read_twice(table->path))
        push(ui, (ui_load){.path = table->path, .name = table->name, .read = table->read});
    else
        dy_set_error(ui->cx, DY_INVALID, "%s came from no file that can be read again",
                     table->name);
}

/* To three digits, so that an estimate does not pass for a count. */
static size_t roughly(double rows) {
    double unit = rows < 1000 ? 1 : pow(10, floor(log10(rows)) - 2);
    return (size_t)(round(rows / unit) * unit);
}

/* Rows are NaN when they cannot be told. */
static void draw_size(ui_session *ui, const part_pane *self, ui_area line, const char *label,
                      double rows, const dy_table *columns) {
    enum { PER_ROWS = 1000000 };
    double row_bytes = dy_row_bytes(self->outline, columns), bytes = rows * row_bytes;
    const char *about = self->outline->is_whole ? "" : "about ";
    ui_put(line, 0, 0, DY_STYLE_DIM, label);
    if (isnan(rows))
        ui_printf(line, LABEL_CELLS, 0, DY_STYLE_PLAIN, "%s, about %s for each million rows",
                  dy_counted(ui->cx, columns->count, "variable"),
                  dy_spell_size(row_bytes * PER_ROWS).text);
    else
        ui_printf(line, LABEL_CELLS, 0, bytes > self->available ? DY_STYLE_ERROR : DY_STYLE_PLAIN,
                  "%s%s, %s%s", about,
                  ui_size_text(ui, self->outline->is_whole ? (size_t)round(rows) : roughly(rows),
                               columns->count),
                  dy_spell_size(bytes).text, bytes > self->available ? ": too large" : "");
}

/* The condition is taken to hold as often in the whole as in the start. */
static double chosen_rows(const part_pane *self, double all) {
    size_t start = dy_max_size(self->outline->start->rows, 1);
    double rows = all * fmin(1, (double)self->preview->rows / (double)start);
    if (self->preview->rows == 0 && !self->outline->is_whole)
        rows = NAN;
    double sample = sample_of(self->pane.form);
    if (sample >= 1)
        return fmin(sample, rows);
    return sample > 0 ? sample * rows : rows;
}

static ui_area draw_sizes(ui_session *ui, const part_pane *self, ui_area area) {
    const dy_outline *outline = self->outline;
    double all = outline->rows > 0 || outline->is_whole ? (double)outline->rows : NAN;
    draw_size(ui, self, area, "Whole file", all, outline->start);
    area = ui_below(area, 1);
    if (self->preview) {
        draw_size(ui, self, area, "This choice", chosen_rows(self, all), self->preview);
        area = ui_below(area, 1);
    }
    ui_put(area, 0, 0, DY_STYLE_DIM, "Free memory");
    ui_put(area, LABEL_CELLS, 0, DY_STYLE_PLAIN, dy_spell_size(self->available).text);
    area = ui_below(area, 1);
    if (self->preview && !outline->is_whole && *ui_form_text(self->pane.form, WHERE)) {
        ui_printf(area, 0, 0, DY_STYLE_DIM,
                  "The condition holds in %s of the first rows; the others may differ",
                  dy_count_text(ui->cx, self->preview->rows));
        area = ui_below(area, 1);
    }
    return ui_below(area, 1);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    const part_pane *self = (part_pane *)pane;
    const ui_table *old = self->name ? ui_find_table(ui, self->name) : NULL;
    if (self->refused)
        area =
            ui_draw_alarm(area, DY_STYLE_WARNING,
                          "It does not fit in memory. Choose fewer variables or rows, or a sample");
    if (old && !old->loading && old->value != ui_tab_of(old)->original)
        area =
            ui_draw_alarm(area, DY_STYLE_WARNING,
                          dy_format(ui->cx, "This replaces %s and your changes to it", old->name));
    if (self->outline)
        area = draw_sizes(ui, self, area);
    area = ui_draw_alarm(area, DY_STYLE_ERROR, self->problem);
    ui_draw_preview(ui->cx, area, self->preview,
                    (ui_preview){.display = ui_display_options(ui), .labels = true});
}

const ui_pane_type ui_part_wizard = {
    .title = "Part of a file",
    .open = open_form,
    .destroy = destroy,
    .draw = draw,
    .changed = changed,
    .submit = submit,
    .submit_hint = "read",
};
