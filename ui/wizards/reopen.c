/* The reopen form: reads a file with other settings, showing what they give. */
#include "ui/wizards/reopen.h"

#include "core/base/number.h"
#include "core/io/format.h"
#include "ui/registry.h"
#include "ui/rows/rows.h"
#include "ui/session/load.h"
#include "ui/session/tabs.h"
#include "ui/widgets/preview.h"
#include "ui/wizards/part.h"
#include "ui/wizards/remarks.h"
#include "ui/wizards/tables.h"

enum { SEPARATOR, DECIMAL, ENCODING, HEADER, SKIP, SHEET, STRAYS, MISSING, AS_TEXT, PART };
enum { PREVIEW_ROWS = 200, NOTE_LINES = 5 };

/* In the order of their fields' choices. */
static const char separators[] = ",;\t| :", decimals[] = ".,";

static const ui_field fields[] = {
    [SEPARATOR] = {"Separator", UI_FIELD_ONE, "comma|semicolon|tab|pipe|space|colon", "detect"},
    [DECIMAL] = {"Decimal mark", UI_FIELD_ONE, "point: 1,234.5|comma: 1.234,5", "detect",
                 .beside = true},
    [ENCODING] = {"Encoding", UI_FIELD_ONE, .empty = "detect"},
    [HEADER] = {"Header", UI_FIELD_ONE, "yes: the first row has the names|no: it is data", "detect",
                .beside = true},
    [SKIP] = {"Skip lines", UI_FIELD_TEXT, .empty = "detect", .help = "Lines above the header"},
    [SHEET] = {"Sheet", UI_FIELD_ONE, .empty = "first", .beside = true},
    [STRAYS] = {"Missing", UI_FIELD_MANY, .empty = "none ticked",
                .help =
                    "Space lists the stray values that keep columns from being numbers or dates"},
    [MISSING] = {"and also", UI_FIELD_TEXT, .empty = "nothing", .beside = true,
                 .help = "More spellings of missing, split by commas: -99, refused"},
    [AS_TEXT] = {"As text", UI_FIELD_MANY, .empty = "none ticked",
                 .help = "Columns that are kept as they are typed"},
    [PART] = {"Part", UI_FIELD_LINK, .enter = "choose",
              .help = "Read less of the file, with these settings"},
};

static const char encodings[] =
    "UTF-8|WINDOWS-1252: Western European|WINDOWS-1250: Central European|WINDOWS-1251: Cyrillic|"
    "WINDOWS-1253: Greek|WINDOWS-1254: Turkish|WINDOWS-1255: Hebrew|WINDOWS-1256: Arabic|"
    "WINDOWS-1257: Baltic|WINDOWS-1258: Vietnamese|CP874: Thai|ISO-8859-1: Latin-1|"
    "ISO-8859-2: Latin-2|ISO-8859-15: Latin-9|KOI8-R: Russian|MACINTOSH: Mac Roman|CP850: DOS|"
    "CP932: Japanese, Shift JIS|GB18030: Chinese, simplified|BIG5: Chinese, traditional|"
    "CP949: Korean|UTF-16LE|UTF-16BE";

typedef struct {
    ui_pane pane;
    const ui_table *replaced;     /* NULL when the file is not open yet */
    const dy_read_options *first; /* those that it was read with */
    const char *path;
    const dy_table *preview;
    const char *notes;
    bool failed; /* the notes are the error */
} reopen_pane;

static void destroy(ui_pane *pane) {
    reopen_pane *self = (reopen_pane *)pane;
    dy_release(self->first);
    dy_release(self->path);
    dy_release(self->preview);
    dy_release(self->notes);
}

static const char *or_null(const char *text) {
    return *text ? text : NULL;
}

static const char *const *missing_of(dy_context *cx, const ui_form *form, size_t *count) {
    const ui_names *ticked = ui_form_names(form, STRAYS);
    const char *typed = ui_form_text(form, MISSING);
    const char **texts = dy_alloc(cx, ticked->count + strlen(typed), sizeof *texts);
    if (!texts)
        return NULL;
    for (*count = 0; *count < ticked->count; ++*count)
        texts[*count] = ticked->names[*count];
    for (; *typed; typed += *typed == ',') {
        dy_text word = dy_text_trim((dy_text){typed, strcspn(typed, ",")});
        if (word.size > 0)
            texts[(*count)++] = dy_copy_text(cx, word.data, word.size);
        typed += strcspn(typed, ",");
    }
    return texts;
}

static char chosen_character(const ui_pane *pane, size_t field, const char *choices, char first) {
    size_t choice = ui_form_choice(pane->form, field);
    if (choice != UI_NO_CHOICE)
        return choices[choice];
    /* One from the command line that the form cannot show stays until another is chosen. */
    return strchr(choices, first) ? '\0' : first;
}

static const dy_read_options *options_of(dy_context *cx, const ui_pane *pane) {
    const char *skip = ui_form_text(pane->form, SKIP);
    int64_t lines = 0;
    if (*skip && (!dy_parse_integer(dy_text_trim(dy_text_of(skip)), &lines) || lines < 0))
        return dy_fail_null(cx, "the lines to skip must be a whole number, not \"%s\"", skip);
    const char *header = ui_form_text(pane->form, HEADER);
    dy_read_options options = *((const reopen_pane *)pane)->first;
    options.encoding = or_null(ui_form_text(pane->form, ENCODING));
    options.sheet = or_null(ui_form_text(pane->form, SHEET));
    options.separator = chosen_character(pane, SEPARATOR, separators, options.separator);
    options.decimal = chosen_character(pane, DECIMAL, decimals, options.decimal);
    options.has_skip = *skip != '\0';
    options.skip = (size_t)lines;
    options.header = DY_HEADER_DETECT;
    if (*header)
        options.header = strcmp(header, "yes") == 0 ? DY_HEADER_PRESENT : DY_HEADER_ABSENT;
    options.missing = missing_of(cx, pane->form, &options.missing_count);
    const ui_names *as_text = ui_form_names(pane->form, AS_TEXT);
    options.text = as_text->names;
    options.text_count = as_text->count;
    return dy_failed(cx) ? NULL : ui_copy_read_options(cx, &options);
}

static const void *as_table(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                            const void *input) {
    (void)workspace, (void)input;
    return value->table ? dy_hold(cx, value)
                        : dy_value_of_table(cx, dy_value_table_form(cx, value));
}

/* The name of a field's choice for that character; NULL when it has none. */
static const char *character_name(dy_context *cx, size_t field, const char *choices,
                                  char character) {
    const char *found = character ? strchr(choices, character) : NULL;
    const ui_items *items = found ? ui_items_of(cx, fields[field].choices) : NULL;
    return items ? ui_item_name(items, (size_t)(found - choices)) : NULL;
}

/* Fields that are left empty say what was detected. */
static void show_detected(dy_context *cx, ui_form *form, const dy_detected *found) {
    const char *texts[SKIP + 1] = {0};
    if (found) {
        texts[SEPARATOR] =
            found->separator ? character_name(cx, SEPARATOR, separators, found->separator) : "none";
        texts[DECIMAL] = character_name(cx, DECIMAL, decimals, found->decimal);
        texts[ENCODING] = found->encoding;
        texts[HEADER] = found->header_rows > 0 ? "yes" : "no";
        if (found->header_rows > 1)
            texts[HEADER] = dy_counted(cx, found->header_rows, "row");
        texts[SKIP] = dy_count_text(cx, found->lines_above -
                                            dy_min_size(found->lines_above, found->header_rows));
    }
    for (size_t field = 0; field < DY_COUNT(texts); field++)
        ui_form_set_empty(cx, form, field,
                          texts[field] ? dy_format(cx, "%s (detected)", texts[field]) : NULL);
}

static bool honours(const dy_file_format *format, const char *option) {
    return !format || !format->options || strstr(format->options, option);
}

/* Hides the settings that the format has no use for. */
static void show_settings(ui_form *form, const char *path, bool is_delimited) {
    const dy_file_format *format = is_delimited ? NULL : dy_format_for(path);
    ui_form_show(form, SEPARATOR, is_delimited);
    ui_form_show(form, DECIMAL, is_delimited);
    ui_form_show(form, ENCODING, honours(format, "encoding"));
    ui_form_show(form, HEADER, honours(format, "header"));
    ui_form_show(form, SKIP, honours(format, "skip"));
    ui_form_show(form, STRAYS, honours(format, "na"));
    ui_form_show(form, MISSING, honours(format, "na"));
}

static void previewed(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    reopen_pane *self = (reopen_pane *)pane;
    const dy_value *value = outcome->result;
    self->failed = outcome->error != NULL;
    ui_keep(&self->preview, value ? value->table : NULL);
    ui_keep_text(ui->cx, &self->notes, self->failed ? outcome->error : or_null(outcome->notes));
    show_detected(ui->cx, pane->form, dy_detected_of(value));
    if (value)
        show_settings(pane->form, self->path, dy_detected_of(value) != NULL);
}

static void changed(ui_session *ui, ui_pane *pane, size_t field) {
    (void)field;
    const dy_read_options *options = options_of(ui->cx, pane);
    if (!options)
        return;
    /* The settings are judged by the first rows, whichever part is read. */
    dy_read_options start = *options;
    start.row_limit = PREVIEW_ROWS;
    start.code = (dy_read_code){.fill = options->code.fill};
    ui_start(ui, pane,
             (ui_job){.kind = UI_JOB_PREVIEW,
                      .line = ui_compose_read(ui->cx, "start", ((reopen_pane *)pane)->path, &start),
                      .work = as_table,
                      .done = previewed});
}

static void opened(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    if (!outcome->error)
        ui_close(ui, pane->below);
}

static void submit(ui_session *ui, ui_pane *pane, size_t field) {
    const reopen_pane *self = (reopen_pane *)pane;
    ui_load load = {.path = self->path,
                    .name = self->replaced ? self->replaced->name : NULL,
                    .read = options_of(ui->cx, pane),
                    .done = self->replaced ? NULL : opened};
    if (load.read && field == PART) {
        ui_close(ui, pane);
        ui_open_part_form(ui, load);
    } else if (load.read) {
        ui_open_file(ui, pane, load);
    }
}

static void sheets_found(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    const ui_items *sheets = outcome->result;
    const char *chosen = ((reopen_pane *)pane)->first->sheet;
    if (!sheets || ui_items_count(sheets) == 0)
        return;
    ui_form_set_items(ui->cx, pane->form, SHEET, sheets);
    ui_form_show(pane->form, SHEET, true);
    int64_t number; /* the command line may give a sheet by its position */
    if (chosen && !*ui_form_text(pane->form, SHEET) &&
        dy_parse_integer(dy_text_of(chosen), &number) && number >= 1 &&
        (size_t)number <= ui_items_count(sheets))
        ui_form_set(ui->cx, pane->form, SHEET, ui_item_name(sheets, (size_t)number - 1));
}

/* Those of the current column are ticked, as that is where the table pane offers this form. */
static void strays_found(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    const ui_items *items = outcome->result;
    const dy_read_options *first = ((reopen_pane *)pane)->first;
    const ui_names *ticked = ui_names_new(ui->cx, first->missing, first->missing_count);
    const char *column = ui_column_name(pane->table);
    if (!items || ui_items_count(items) == 0)
        return;
    for (size_t i = 0; ticked && column && i < ui_items_count(items); i++)
        if (strcmp(ui_item_label(items, i), column) == 0)
            ticked = ui_names_toggle(ui->cx, ticked, ui_item_name(items, i));
    ui_form_set_items(ui->cx, pane->form, STRAYS, items);
    ui_form_set_names(ui->cx, pane->form, STRAYS, ticked);
    changed(ui, pane, STRAYS);
}

/* Gives a field these choices, all ticked, until the worker has found the others. */
static void preset(ui_session *ui, ui_form *form, size_t field, const ui_names *names) {
    ui_items *items = names ? ui_items_new(ui->cx) : NULL;
    for (size_t i = 0; items && i < names->count; i++)
        ui_items_add(ui->cx, items, names->names[i], NULL);
    ui_form_set_items(ui->cx, form, field, items);
    ui_form_set_names(ui->cx, form, field, names);
}

static void fill(ui_session *ui, ui_form *form, const dy_read_options *options) {
    ui_items *items = ui_items_of(ui->cx, encodings);
    bool listed = !options->encoding;
    for (size_t i = 0; items && !listed && i < ui_items_count(items); i++)
        listed = strcmp(ui_item_name(items, i), options->encoding) == 0;
    if (!listed)
        ui_items_add(ui->cx, items, options->encoding, NULL);
    ui_form_set_items(ui->cx, form, ENCODING, items);
    ui_form_set(ui->cx, form, ENCODING, options->encoding);
    ui_form_set(ui->cx, form, SEPARATOR,
                character_name(ui->cx, SEPARATOR, separators, options->separator));
    ui_form_set(ui->cx, form, DECIMAL, character_name(ui->cx, DECIMAL, decimals, options->decimal));
    if (options->header != DY_HEADER_DETECT)
        ui_form_set(ui->cx, form, HEADER, options->header == DY_HEADER_PRESENT ? "yes" : "no");
    if (options->has_skip)
        ui_form_set(ui->cx, form, SKIP, dy_format(ui->cx, "%zu", options->skip));
    preset(ui, form, SHEET, ui_names_new(ui->cx, &options->sheet, options->sheet ? 1 : 0));
    ui_form_show(form, SHEET, false);
    /* Other settings may give other names, so these can be unticked. */
    preset(ui, form, AS_TEXT, ui_names_new(ui->cx, options->text, options->text_count));
    ui_form_show(form, AS_TEXT, options->text_count > 0);
}

static void push(ui_session *ui, const char *path, const ui_table *replaced) {
    const dy_read_options *first = ui_copy_read_options(ui->cx, replaced ? replaced->read : NULL);
    const ui_names *missing =
        first ? ui_names_new(ui->cx, first->missing, first->missing_count) : NULL;
    path = missing ? dy_format(ui->cx, "%s", path) : NULL;
    reopen_pane *self =
        path ? ui_push_form(ui, &ui_reopen_wizard, sizeof *self, fields, DY_COUNT(fields)) : NULL;
    if (!self)
        return;
    ui_pane *pane = &self->pane;
    self->replaced = replaced;
    self->first = dy_retain(first);
    self->path = dy_retain(path);
    ui_set_title(ui, pane, dy_format(ui->cx, "%s %s", replaced ? "Reopen" : "Open", path));
    fill(ui, pane->form, first);
    preset(ui, pane->form, STRAYS, missing);
    ui_find_tables(ui, pane, path, sheets_found);
    ui_form_set(ui->cx, pane->form, PART, "choose variables, rows or a sample");
    if (replaced)
        ui_rows_find_strays(ui, pane, missing, strays_found);
    changed(ui, pane, SEPARATOR);
}

static void open_form(ui_session *ui) {
    const ui_table *table = ui_current_table(ui);
    if (table->path && dy_can_read_twice(table->path))
        push(ui, table->path, table);
    else
        dy_set_error(ui->cx, DY_INVALID, "%s came from no file that can be read again",
                     table->name);
}

void ui_open_with_settings(ui_session *ui, const char *path) {
    if (path)
        push(ui, path, NULL);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    const reopen_pane *self = (reopen_pane *)pane;
    const ui_table *old = self->replaced;
    if (old && !old->loading && old->value != ui_tab_of(old)->original)
        area =
            ui_draw_alarm(area, DY_STYLE_WARNING,
                          dy_format(ui->cx, "This replaces %s and your changes to it", old->name));
    if (self->notes) {
        int lines = ui_put_wrapped(ui_part(area, 0, 0, area.width, NOTE_LINES), 0,
                                   self->failed ? DY_STYLE_ERROR : DY_STYLE_WARNING, self->notes);
        area = ui_below(area, ui_min(lines, NOTE_LINES) + 1);
    }
    ui_draw_preview(ui->cx, area, self->preview,
                    (ui_preview){.display = ui_display_options(ui), .types = true});
}

const ui_pane_type ui_reopen_wizard = {
    .title = "Reopen",
    .open = open_form,
    .destroy = destroy,
    .draw = draw,
    .changed = changed,
    .submit = submit,
    .submit_hint = "read",
};
