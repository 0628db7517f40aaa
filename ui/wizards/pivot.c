/* The pivot wizard. It composes the arguments of pivot(), and shows what pivot_preview() says of
 * those same arguments. */
#include "core/group/index.h"
#include "core/lang/compose.h"
#include "core/shape/join_keys.h"
#include "ui/registry.h"
#include "ui/wizards/pivot_outcome.h"

enum {
    HOW,
    NAME,
    IDS,
    VALUES,
    NAMES_FROM,
    LABELS_FROM,
    NAMES_TO,
    VALUES_TO,
    LABELS_TO,
    MISSING,
    SEVERAL,
    FILL,
    SORT,
    UNUSED,
    ORDER,
};

enum {
    LARGE_TABLE = 500000, /* rows, from which old figures are not left on show */
    BUILT_IN_RULES = 7,   /* the first choices of SEVERAL, which pivot() takes as strings */
    SHORTEST_RANGE = 4,   /* of neighbouring columns that is written with a colon */

};

static const ui_field fields[] = {
    [HOW] = {"How", UI_FIELD_ONE,
             .choices = "longer: Stack columns into one, beside a column of their names|"
                        "wider: Make a column for each name that a column holds|"
                        "recast: Stack columns, and make new ones from the names in another"},
    [NAME] = {"Name", UI_FIELD_TEXT, .beside = true, .help = "The name of the new table"},
    [IDS] = {"Ids", UI_FIELD_MANY, .empty = "all the others",
             .help = "The columns that identify a row, and stay as they are"},
    [VALUES] = {"Values", UI_FIELD_MANY, .empty = "all the others",
                .help = "The columns whose values move"},
    [NAMES_FROM] = {"Names from", UI_FIELD_MANY, .empty = "choose with Space",
                    .help = "The columns whose values become the names of new columns"},
    [LABELS_FROM] = {"Labels from", UI_FIELD_MANY, .empty = "none", .beside = true,
                     .help = "The columns whose values become the labels of the new columns"},
    [NAMES_TO] = {"Names to", UI_FIELD_TEXT, .empty = "variable",
                  .help = "The new column that holds the names of the stacked columns"},
    [VALUES_TO] = {"Values to", UI_FIELD_TEXT, .empty = "value", .beside = true,
                   .help = "The new column that holds their values"},
    [LABELS_TO] = {"Labels to", UI_FIELD_TEXT, .empty = "none", .beside = true,
                   .help = "The new column that holds their labels, so that none is lost"},
    [MISSING] = {"Missing", UI_FIELD_ONE,
                 .choices = "keep: A missing value moves like any other|"
                            "skip: Missing values are left out"},
    [SEVERAL] = {"Several", UI_FIELD_ONE, .beside = true,
                 .choices = "last: keeps the last and drops the others|"
                            "first: keeps the first and drops the others|count: counts them|"
                            "sum: adds them up|mean: averages them|min: keeps the lowest|"
                            "max: keeps the highest|median: takes their median|"
                            "mode: keeps the commonest|sd: takes their standard deviation|"
                            "ndistinct: counts the distinct ones",
                 .help = "What becomes of several values that go to one cell"},
    [FILL] = {"Fill", UI_FIELD_TEXT, .empty = "missing", .beside = true,
              .help = "The value of a cell that no row goes to"},
    [SORT] = {"Sort", UI_FIELD_ONE,
              .choices = "no: Rows and columns come as they first appear|ids: Sort the rows|"
                         "names: Sort the new columns|both: Sort the rows and the new columns"},
    [UNUSED] = {"Unused", UI_FIELD_ONE, .beside = true,
                .choices =
                    "drop: Make columns only for the names that occur|"
                    "keep: Make columns for all the levels of factors, in every combination"},
    [ORDER] = {"Columns", UI_FIELD_ONE, .beside = true,
               .choices = "by value: x_a, x_b, y_a, y_b|by name: a_x, a_y, b_x, b_y"},
};

typedef struct {
    ui_pane pane;
    const dy_pivot_preview *preview;
    const char *error, *notes;
} pivot_wizard;

static void destroy(ui_pane *pane) {
    pivot_wizard *self = (pivot_wizard *)pane;
    dy_release(self->preview);
    dy_release(self->error);
    dy_release(self->notes);
}

static dy_pivot_kind kind_of(const ui_pane *pane) {
    return (dy_pivot_kind)ui_form_choice(pane->form, HOW);
}

static size_t chosen(const ui_pane *pane, size_t field) {
    return ui_form_names(pane->form, field)->count;
}

static bool takes_fill(const ui_pane *pane) {
    size_t rule = ui_form_choice(pane->form, SEVERAL);
    return rule <= DY_CELL_FIRST || rule >= BUILT_IN_RULES;
}

/* What the form still lacks, or NULL. */
static const char *next_step(const ui_pane *pane) {
    if (kind_of(pane) != DY_PIVOT_LONGER && !chosen(pane, NAMES_FROM))
        return "Under Names from, choose the column whose values become the new columns";
    if (kind_of(pane) == DY_PIVOT_WIDER && !chosen(pane, IDS) && !chosen(pane, VALUES))
        return "Choose the ids or the values: the other columns take the other part";
    return NULL;
}

typedef struct {
    dy_context *cx;
    const ui_pane *pane;
    dy_buffer *out;
} composer;

/* Errors stay in the context, and NULL adds nothing. */
static void add(const composer *line, const char *parameter, const char *code) {
    if (code)
        dy_buffer_printf(line->cx, line->out, ", %s = %s", parameter, code);
}

static const char *columns_code(const composer *line, size_t field) {
    const ui_names *names = ui_form_names(line->pane->form, field);
    const size_t *positions = ui_form_choices(line->pane->form, field);
    bool range = names->count >= SHORTEST_RANGE && (field == IDS || field == VALUES);
    for (size_t i = 1; range && i < names->count; i++)
        range = positions[i] == positions[0] + i;
    if (range)
        return dy_format(line->cx, "%zu:%zu", positions[0] + 1, positions[0] + names->count);
    return names->count ? dy_quote_strings(line->cx, names->names, names->count) : NULL;
}

static const char *text_code(const composer *line, size_t field) {
    const char *text = ui_form_text(line->pane->form, field);
    return *text ? dy_quote_string(line->cx, text) : NULL;
}

static const char *list_code(const composer *line, const char *first_name, const char *first,
                             const char *second_name, const char *second) {
    if (first && second)
        return dy_format(line->cx, "list(%s = %s, %s = %s)", first_name, first, second_name,
                         second);
    return first || second ? dy_format(line->cx, "list(%s = %s)", first ? first_name : second_name,
                                       first ? first : second)
                           : NULL;
}

static void add_cell_options(const composer *line) {
    static const char *const sorts[] = {NULL, "\"ids\"", "\"names\"", "TRUE"};
    const ui_form *form = line->pane->form;
    size_t rule = ui_form_choice(form, SEVERAL);
    const char *fill = ui_form_text(form, FILL);
    double number;
    if (rule != DY_CELL_LAST)
        add(line, "FUN",
            rule < BUILT_IN_RULES ? text_code(line, SEVERAL)
                                  : dy_format(line->cx, "f%s", ui_form_text(form, SEVERAL)));
    if (takes_fill(line->pane))
        add(line, "fill",
            dy_parse_double(dy_text_of(fill), &number) ? fill : text_code(line, FILL));
    add(line, "drop", ui_form_choice(form, UNUSED) ? "FALSE" : NULL);
    add(line, "sort", sorts[ui_form_choice(form, SORT)]);
    if (kind_of(line->pane) == DY_PIVOT_WIDER && ui_form_choice(form, ORDER))
        add(line, "transpose", "TRUE");
}

static const char *compose_arguments(dy_context *cx, const ui_pane *pane) {
    composer line = {.cx = cx, .pane = pane, .out = dy_buffer_new(cx)};
    if (!line.out || !dy_buffer_printf(cx, line.out, "%s", pane->table->code))
        return NULL;
    add(&line, "ids", columns_code(&line, IDS));
    add(&line, "values", columns_code(&line, VALUES));
    if (kind_of(pane) == DY_PIVOT_LONGER) {
        add(&line, "names",
            list_code(&line, "variable", text_code(&line, NAMES_TO), "value",
                      text_code(&line, VALUES_TO)));
        add(&line, "labels", text_code(&line, LABELS_TO));
    } else if (kind_of(pane) == DY_PIVOT_WIDER) {
        add(&line, "names", columns_code(&line, NAMES_FROM));
        add(&line, "labels", columns_code(&line, LABELS_FROM));
    } else {
        add(&line, "names",
            list_code(&line, "from", columns_code(&line, NAMES_FROM), "to",
                      text_code(&line, NAMES_TO)));
        add(&line, "labels",
            list_code(&line, "from", columns_code(&line, LABELS_FROM), "to",
                      text_code(&line, LABELS_TO)));
    }
    add(&line, "how", kind_of(pane) == DY_PIVOT_LONGER ? NULL : text_code(&line, HOW));
    add(&line, "na.rm", ui_form_choice(pane->form, MISSING) ? "TRUE" : NULL);
    if (kind_of(pane) != DY_PIVOT_LONGER)
        add_cell_options(&line);
    return dy_failed(cx) ? NULL : line.out->data;
}

static void previewed(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    pivot_wizard *self = (pivot_wizard *)pane;
    ui_keep(&self->preview, outcome->value ? outcome->value->detail : NULL);
    ui_keep(&self->error, outcome->error ? dy_format(ui->cx, "%s", outcome->error) : NULL);
    ui_keep(&self->notes, outcome->value ? dy_format(ui->cx, "%s", outcome->notes) : NULL);
}

static void show_fields(ui_pane *pane) {
    dy_pivot_kind kind = kind_of(pane);
    static const size_t spreading[] = {NAMES_FROM, LABELS_FROM, SEVERAL, SORT, UNUSED};
    for (size_t i = 0; i < DY_COUNT(spreading); i++)
        ui_form_show(pane->form, spreading[i], kind != DY_PIVOT_LONGER);
    ui_form_show(pane->form, FILL, kind != DY_PIVOT_LONGER && takes_fill(pane));
    ui_form_show(pane->form, ORDER, kind == DY_PIVOT_WIDER);
    ui_form_show(pane->form, NAMES_TO, kind != DY_PIVOT_WIDER);
    ui_form_show(pane->form, LABELS_TO, kind != DY_PIVOT_WIDER);
    ui_form_show(pane->form, VALUES_TO, kind == DY_PIVOT_LONGER);
}

static void update(ui_session *ui, ui_pane *pane, bool recount) {
    dy_context *cx = ui->cx;
    const char *typed = ui_form_text(pane->form, NAME);
    const char *name = *typed ? dy_quote_name(cx, typed) : "";
    const char *arguments = next_step(pane) || !name ? NULL : compose_arguments(cx, pane);
    show_fields(pane);
    ui_set_line(ui, pane,
                arguments ? dy_format(cx, "%s%spivot(%s)", name, *name ? " <- " : "", arguments)
                          : NULL);
    if (!recount)
        return;
    ui_cancel(ui, pane, previewed);
    if (!arguments || pane->table->data->rows > LARGE_TABLE)
        previewed(ui, pane, &(ui_outcome){0});
    if (arguments)
        ui_start(ui, pane,
                 (ui_job){.kind = UI_JOB_PREVIEW,
                          .line = dy_format(cx, "pivot_preview(%s)", arguments),
                          .done = previewed,
                          .doing = "Counting"});
}

/* A column has one part, so choosing it here takes it from the others. Labels may be any. */
static void claim_columns(ui_session *ui, ui_pane *pane, size_t field) {
    bool *claimed = dy_alloc_zero(ui->cx, pane->table->data->count, sizeof *claimed);
    for (size_t i = 0; claimed && i < chosen(pane, field); i++)
        claimed[ui_form_choices(pane->form, field)[i]] = true;
    for (size_t other = IDS; claimed && other <= NAMES_FROM; other++) {
        const ui_names *names = ui_form_names(pane->form, other);
        const char **kept = dy_alloc(ui->cx, names->count, sizeof *kept);
        size_t count = 0;
        for (size_t i = 0; kept && i < names->count; i++)
            if (other == field || !claimed[ui_form_choices(pane->form, other)[i]])
                kept[count++] = names->names[i];
        if (kept && count < names->count)
            ui_form_set_names(ui->cx, pane->form, other, ui_names_new(ui->cx, kept, count));
    }
}

static void changed(ui_session *ui, ui_pane *pane, size_t field) {
    if (field >= IDS && field <= NAMES_FROM)
        claim_columns(ui, pane, field);
    update(ui, pane, field != NAME);
}

static void refresh(ui_session *ui, ui_pane *pane) {
    const ui_items *columns = ui_items_of_columns(ui->cx, pane->table->data, NULL);
    for (size_t field = IDS; field <= LABELS_FROM; field++)
        ui_form_set_items(ui->cx, pane->form, field, columns);
    update(ui, pane, true);
}

static void submit(ui_session *ui, ui_pane *pane, size_t field) {
    (void)field;
    if (next_step(pane)) {
        ui_form_focus(pane->form, chosen(pane, NAMES_FROM) ? VALUES : NAMES_FROM);
    } else if (!*ui_form_text(pane->form, NAME)) {
        ui_form_focus(pane->form, NAME);
        ui_say(ui, "Give the new table a name");
    } else {
        ui_step(ui, pane, pane->line, NULL);
    }
}

static const char *empty_cell_text(ui_session *ui, const ui_pane *pane) {
    size_t rule = ui_form_choice(pane->form, SEVERAL);
    const char *fill = ui_form_text(pane->form, FILL);
    if (kind_of(pane) == DY_PIVOT_LONGER)
        return "missing";
    if (rule == DY_CELL_COUNT || rule == DY_CELL_SUM)
        return "empty, set to 0";
    return takes_fill(pane) && *fill ? dy_format(ui->cx, "empty, set to %s", fill) : "empty";
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    const pivot_wizard *self = (const pivot_wizard *)pane;
    const ui_items *rules = ui_items_of(ui->cx, fields[SEVERAL].choices);
    size_t rule = ui_form_choice(pane->form, SEVERAL);
    if (next_step(pane) || !rules) {
        ui_put(area, 0, 0, DY_STYLE_DIM, next_step(pane));
        return;
    }
    ui_pivot_outcome outcome = {.preview = self->preview,
                                .error = self->error,
                                .notes = self->notes,
                                .data = pane->table->data,
                                .kind = kind_of(pane),
                                .empty = empty_cell_text(ui, pane),
                                .rule = ui_item_name(rules, rule),
                                .effect = ui_item_label(rules, rule),
                                .drops = rule <= DY_CELL_FIRST};
    ui_draw_pivot_outcome(ui, area, &outcome);
}

/* The numeric columns at the end of the table, less whole numbers such as years before them. */
static const ui_names *guess_values(dy_context *cx, const dy_table *data) {
    size_t start = data->count;
    while (start > 1 && dy_type_is_numeric(data->columns[start - 1]->type) &&
           !(data->index && dy_table_column(data->index->keys, dy_table_name(data, start - 1))))
        start--;
    size_t first = start;
    while (first < data->count && dy_could_be_key(data->columns[first]))
        first++;
    first = first < data->count ? first : dy_min_size(start, data->count - 1);
    const char **names = dy_alloc(cx, data->count, sizeof *names);
    for (size_t i = first; names && i < data->count; i++)
        names[i - first] = dy_table_name(data, i);
    return names ? ui_names_new(cx, names, data->count - first) : NULL;
}

/* A table that a longer pivot made is offered its way back. */
static void suggest(ui_session *ui, ui_pane *pane) {
    dy_context *cx = ui->cx;
    const ui_table *table = pane->table;
    if (dy_table_column(table->data, "variable") && dy_table_column(table->data, "value")) {
        ui_form_set(cx, pane->form, HOW, "wider");
        ui_form_set(cx, pane->form, VALUES, "value");
        ui_form_set(cx, pane->form, NAMES_FROM, "variable");
        ui_form_set(cx, pane->form, LABELS_FROM, "label");
        return;
    }
    const ui_names *values = table->marks->count ? table->marks : guess_values(cx, table->data);
    ui_form_set_names(cx, pane->form, VALUES, values);
    for (size_t i = 0; values && i < values->count; i++)
        if (dy_table_column(table->data, values->names[i])->label)
            ui_form_set(cx, pane->form, LABELS_TO, "label");
}

static void open_wizard(ui_session *ui) {
    if (ui_current_table(ui)->data->count == 0) {
        ui_say(ui, "There are no columns to pivot");
        return;
    }
    ui_pane *pane =
        ui_push_form(ui, &ui_pivot_wizard, sizeof(pivot_wizard), fields, DY_COUNT(fields));
    if (!pane)
        return;
    const ui_items *columns = ui_items_of_columns(ui->cx, pane->table->data, NULL);
    for (size_t field = IDS; field <= LABELS_FROM; field++)
        ui_form_set_items(ui->cx, pane->form, field, columns);
    ui_form_set(ui->cx, pane->form, NAME, ui_fresh_name(ui, "pivoted"));
    suggest(ui, pane);
}

const ui_pane_type ui_pivot_wizard = {
    .title = "Pivot",
    .open = open_wizard,
    .destroy = destroy,
    .refresh = refresh,
    .draw = draw,
    .changed = changed,
    .submit = submit,
    .submit_hint = "pivot",
};
