/* The reopen form: reads a table's file again with other settings, showing what they give. */
#include "core/base/number.h"
#include "core/io/delimited/infer.h"
#include "core/table/block.h"
#include "ui/panes/folder.h"
#include "ui/registry.h"
#include "ui/widgets/preview.h"

enum { SEPARATOR, DECIMAL, ENCODING, HEADER, SKIP, SHEET, STRAYS, MISSING };
enum { PREVIEW_ROWS = 200, NOTE_LINES = 5 };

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
    const dy_table *preview;
    const char *notes;
    bool failed; /* the notes are the error */
} reopen_pane;

/* The options point into `texts`, which are the path, then those below, then the missing values. */
enum { TEXT_PATH, TEXT_ENCODING, TEXT_SHEET, TEXT_FORMAT, TEXT_CATALOG, TEXT_COUNT };

typedef struct {
    const ui_names *texts; /* retained */
    dy_read_options options;
} reading;

static void destroy(ui_pane *pane) {
    dy_release(((reopen_pane *)pane)->preview);
    dy_release(((reopen_pane *)pane)->notes);
}

static void destroy_reading(void *object) {
    dy_release(((reading *)object)->texts);
}

static const dy_read_options *first_options(const ui_pane *pane) {
    static const dy_read_options detected = {0};
    return pane->table->read ? pane->table->read : &detected;
}

static const char *or_empty(const char *text) {
    return text ? text : "";
}

static const char *or_null(const char *text) {
    return *text ? text : NULL;
}

static const ui_names *texts_of(dy_context *cx, const ui_pane *pane) {
    const ui_names *ticked = ui_form_names(pane->form, STRAYS);
    const char *typed = ui_form_text(pane->form, MISSING);
    const char **texts = dy_alloc(cx, TEXT_COUNT + ticked->count + strlen(typed), sizeof *texts);
    if (!texts)
        return NULL;
    texts[TEXT_PATH] = pane->table->path;
    texts[TEXT_ENCODING] = ui_form_text(pane->form, ENCODING);
    texts[TEXT_SHEET] = ui_form_text(pane->form, SHEET);
    texts[TEXT_FORMAT] = or_empty(first_options(pane)->format);
    texts[TEXT_CATALOG] = or_empty(first_options(pane)->catalog);
    size_t count = TEXT_COUNT;
    for (size_t i = 0; i < ticked->count; i++)
        texts[count++] = ticked->names[i];
    for (; *typed; typed += *typed == ',') {
        dy_text word = dy_text_trim((dy_text){typed, strcspn(typed, ",")});
        if (word.size > 0)
            texts[count++] = dy_copy_text(cx, word.data, word.size);
        typed += strcspn(typed, ",");
    }
    return dy_failed(cx) ? NULL : ui_names_new(cx, texts, count);
}

static char chosen_character(const ui_pane *pane, size_t field, const char *choices, char first) {
    size_t choice = ui_form_choice(pane->form, field);
    if (choice != UI_NO_CHOICE)
        return choices[choice];
    /* One from the command line that the form cannot show stays until another is chosen. */
    return strchr(choices, first) ? '\0' : first;
}

static reading *reading_of(dy_context *cx, const ui_pane *pane) {
    const char *skip = ui_form_text(pane->form, SKIP);
    int64_t lines = 0;
    if (*skip && (!dy_parse_integer(dy_text_trim(dy_text_of(skip)), &lines) || lines < 0))
        return dy_fail_null(cx, "the lines to skip must be a whole number, not \"%s\"", skip);
    const ui_names *texts = texts_of(cx, pane);
    reading *result = texts ? dy_object(cx, sizeof *result, destroy_reading) : NULL;
    if (!result)
        return NULL;
    size_t header = ui_form_choice(pane->form, HEADER);
    result->texts = dy_retain(texts);
    result->options = (dy_read_options){
        .format = or_null(texts->names[TEXT_FORMAT]),
        .encoding = or_null(texts->names[TEXT_ENCODING]),
        .sheet = or_null(texts->names[TEXT_SHEET]),
        .catalog = or_null(texts->names[TEXT_CATALOG]),
        .separator = chosen_character(pane, SEPARATOR, separators, first_options(pane)->separator),
        .decimal = chosen_character(pane, DECIMAL, decimals, first_options(pane)->decimal),
        .has_skip = *skip != '\0',
        .skip = (size_t)lines,
        .header = header == UI_NO_CHOICE ? DY_HEADER_DETECT
                  : header == 0          ? DY_HEADER_PRESENT
                                         : DY_HEADER_ABSENT,
        .missing = texts->names + TEXT_COUNT,
        .missing_count = texts->count - TEXT_COUNT};
    return result;
}

static const void *read_start(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                              const void *input) {
    (void)workspace;
    const reading *how = input;
    dy_read_options options = how->options;
    options.row_limit = PREVIEW_ROWS;
    value = dy_read(cx, how->texts->names[TEXT_PATH], &options);
    return value ? dy_value_table_form(cx, value) : NULL;
}

static void previewed(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    reopen_pane *self = (reopen_pane *)pane;
    self->failed = outcome->error != NULL;
    ui_keep(&self->preview, outcome->result);
    ui_keep_text(ui->cx, &self->notes, self->failed ? outcome->error : or_null(outcome->notes));
}

static void changed(ui_session *ui, ui_pane *pane, size_t field) {
    (void)field;
    const reading *how = reading_of(ui->cx, pane);
    if (how)
        ui_start(
            ui, pane,
            (ui_job){.kind = UI_JOB_PREVIEW, .work = read_start, .input = how, .done = previewed});
}

static void submit(ui_session *ui, ui_pane *pane, size_t field) {
    (void)field;
    const reading *how = reading_of(ui->cx, pane);
    if (how)
        ui_open_file(ui, pane,
                     (ui_load){.path = how->texts->names[TEXT_PATH],
                               .name = pane->table->name,
                               .read = &how->options});
}

static void sheets_found(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    const ui_items *sheets = outcome->result;
    const char *chosen = first_options(pane)->sheet;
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

/* Each value once, labelled with the first column that has it. The input is the values that are
 * missing already, which come first. */
static const void *find_strays(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                               const void *input) {
    (void)workspace;
    const ui_names *known = input;
    dy_pool *seen = dy_pool_new(cx);
    ui_items *items = seen ? ui_items_new(cx) : NULL;
    for (size_t i = 0; items && i < known->count; i++)
        if (dy_pool_add(cx, seen, dy_text_of(known->names[i])) < 0 ||
            !ui_items_add(cx, items, known->names[i], NULL))
            return NULL;
    for (size_t i = 0; items && value->table && i < value->table->count; i++) {
        const dy_column *strays = dy_find_strays(cx, value->table->columns[i]);
        for (size_t row = 0; strays && row < strays->length; row++) {
            dy_text text = dy_get_text(strays, row, NULL);
            if (dy_pool_find(seen, text) < 0 && dy_pool_add(cx, seen, text) >= 0)
                ui_items_add(cx, items, text.data, dy_table_name(value->table, i));
        }
        if (!dy_proceed(cx))
            return NULL;
    }
    return dy_failed(cx) ? NULL : items;
}

/* Those of the current column are ticked, as that is where the table pane offers this form. */
static void strays_found(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    const ui_items *items = outcome->result;
    const ui_names *ticked = outcome->input;
    const char *column = ui_column_name(pane->table);
    if (!items || ui_items_count(items) == 0)
        return;
    for (size_t i = ticked->count; ticked && column && i < ui_items_count(items); i++)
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

static void set_character(ui_session *ui, ui_form *form, size_t field, const char *choices,
                          char character) {
    const char *found = character ? strchr(choices, character) : NULL;
    const ui_items *items = found ? ui_items_of(ui->cx, fields[field].choices) : NULL;
    if (items)
        ui_form_set(ui->cx, form, field, ui_item_name(items, (size_t)(found - choices)));
}

static void fill(ui_session *ui, ui_form *form, const dy_read_options *options) {
    ui_items *items = ui_items_of(ui->cx, encodings);
    bool listed = !options->encoding;
    for (size_t i = 0; items && !listed && i < ui_items_count(items); i++)
        listed = strcmp(ui_item_name(items, i), options->encoding) == 0;
    if (!listed)
        ui_items_add(ui->cx, items, options->encoding, NULL);
    ui_form_set_items(ui->cx, form, ENCODING, items);
    ui_form_set(ui->cx, form, ENCODING, or_empty(options->encoding));
    set_character(ui, form, SEPARATOR, separators, options->separator);
    set_character(ui, form, DECIMAL, decimals, options->decimal);
    if (options->header != DY_HEADER_DETECT)
        ui_form_set(ui->cx, form, HEADER, options->header == DY_HEADER_PRESENT ? "yes" : "no");
    if (options->has_skip)
        ui_form_set(ui->cx, form, SKIP, dy_format(ui->cx, "%zu", options->skip));
    preset(ui, form, SHEET, ui_names_new(ui->cx, &options->sheet, options->sheet ? 1 : 0));
    ui_form_show(form, SHEET, false);
}

static void open_form(ui_session *ui) {
    const ui_table *table = ui_current_table(ui);
    if (!table->path || !dy_can_read_twice(table->path)) {
        dy_set_error(ui->cx, DY_INVALID, "%s came from no file that can be read again",
                     table->name);
        return;
    }
    ui_pane *pane =
        ui_push_form(ui, &ui_reopen_wizard, sizeof(reopen_pane), fields, DY_COUNT(fields));
    if (!pane)
        return;
    const dy_read_options *options = first_options(pane);
    const ui_names *missing = ui_names_new(ui->cx, options->missing, options->missing_count);
    const char *path = dy_format(ui->cx, "%s", table->path);
    if (!missing || !path)
        return;
    ui_set_title(ui, pane, dy_format(ui->cx, "Reopen %s", path));
    fill(ui, pane->form, options);
    preset(ui, pane->form, STRAYS, missing);
    ui_start(
        ui, pane,
        (ui_job){
            .kind = UI_JOB_PREVIEW, .work = ui_find_sheets, .input = path, .done = sheets_found});
    ui_start(ui, pane,
             (ui_job){.kind = UI_JOB_PREVIEW,
                      .line = table->code,
                      .work = find_strays,
                      .input = missing,
                      .done = strays_found});
    changed(ui, pane, SEPARATOR);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    const reopen_pane *self = (reopen_pane *)pane;
    if (self->notes) {
        int lines = ui_put_wrapped(ui_part(area, 0, 0, area.width, NOTE_LINES), 0,
                                   self->failed ? DY_STYLE_ERROR : DY_STYLE_WARNING, self->notes);
        area = ui_below(area, ui_min(lines, NOTE_LINES) + 1);
    }
    ui_draw_preview(ui->cx, area, self->preview, (ui_preview){.ascii = ui->ascii, .types = true});
}

const ui_pane_type ui_reopen_wizard = {
    .title = "Reopen",
    .open = open_form,
    .destroy = destroy,
    .draw = draw,
    .changed = changed,
    .submit = submit,
    .submit_hint = "read again",
};
