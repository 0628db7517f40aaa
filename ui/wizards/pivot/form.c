#include "ui/wizards/pivot/form.h"

#include "core/base/number.h"
#include "core/lang/compose.h"
#include "core/reshape/pivot/guess.h"
#include "ui/session/queue.h"

#include <math.h>

enum {
    BUILT_IN_RULES = 7, /* the first choices of SEVERAL, which pivot() takes as strings */
    SHORTEST_RANGE = 4, /* of neighbouring columns that is written with a colon */
};

enum { AS_NUMBERS }; /* the first choice of NAMES_AS */

const ui_field ui_pivot_fields[FIELD_COUNT] = {
    [HOW] =
        {"How", UI_FIELD_ONE,
         .choices =
             "longer: Stack columns into one, beside a column of their names|"
             "wider: Make a column for each name that a column holds|"
             "recast: Stack columns, and make new ones from the names in another|"
             "from stubs: Make inc and year of inc2018 and inc2020, for several such names at once|"
             "to stubs: Make inc2018 and inc2020 of inc and year, for several columns at once"},
    [NAME] = {"Name", UI_FIELD_TEXT, .beside = true, .help = "The name of the new table"},
    [IDS] = {"Ids", UI_FIELD_MANY, .empty = "all the others",
             .help = "The columns that identify a row, and stay as they are"},
    [VALUES] = {"Values", UI_FIELD_MANY, .empty = "all the others",
                .help = "The columns whose values move"},
    [NAMES_FROM] = {"Names from", UI_FIELD_MANY, .empty = "choose with Space",
                    .help = "The columns whose values become the names of new columns"},
    [LABELS_FROM] = {"Labels from", UI_FIELD_MANY, .empty = "none", .beside = true,
                     .help = "The columns whose values become the labels of the new columns"},
    [BETWEEN] = {"Between", UI_FIELD_TEXT, .empty = "nothing", .beside = true,
                 .help = "What stands between a column's name and the year, such as _"},
    [NAMES_TO] = {"Names to", UI_FIELD_TEXT, .empty = "variable",
                  .help = "The new column that holds the names of the stacked columns"},
    [VALUES_TO] = {"Values to", UI_FIELD_TEXT, .empty = "value", .beside = true,
                   .help = "The new column that holds their values"},
    [LABELS_TO] = {"Labels to", UI_FIELD_TEXT, .empty = "none", .beside = true,
                   .help = "The new column that holds their labels, so that none is lost"},
    [MISSING] = {"Missing", UI_FIELD_ONE,
                 .choices = "keep: A missing value moves like any other|"
                            "skip: Missing values are left out"},
    [NAMES_AS] = {"Names as", UI_FIELD_ONE, .beside = true,
                  .choices =
                      "numbers: The names become whole numbers, so that years keep their gaps|"
                      "categories: The names become a factor, each level one after the last"},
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

dy_pivot_kind ui_pivot_kind(const ui_pane *pane) {
    size_t how = ui_form_choice(pane->form, HOW);
    return how == FROM_STUBS ? DY_PIVOT_LONGER
           : how == TO_STUBS ? DY_PIVOT_WIDER
                             : (dy_pivot_kind)how;
}

bool ui_pivot_is_by_stubs(const ui_pane *pane) {
    return ui_form_choice(pane->form, HOW) >= FROM_STUBS;
}

bool ui_pivot_takes_fill(const ui_pane *pane) {
    size_t rule = ui_form_choice(pane->form, SEVERAL);
    return rule <= DY_CELL_FIRST || rule >= BUILT_IN_RULES;
}

typedef struct {
    dy_context *cx;
    const ui_pane *pane;
    dy_buffer *out;
    bool settled; /* no step is still to run, which might move the columns */
} composer;

/* Errors stay in the context, and NULL adds nothing. */
static void add(const composer *line, const char *parameter, const char *code) {
    if (code)
        dy_buffer_printf(line->cx, line->out, ", %s = %s", parameter, code);
}

static const char *columns_code(const composer *line, size_t field) {
    const ui_names *names = ui_form_names(line->pane->form, field);
    const size_t *positions = ui_form_choices(line->pane->form, field);
    bool range =
        line->settled && names->count >= SHORTEST_RANGE && (field == IDS || field == VALUES);
    for (size_t i = 1; range && i < names->count; i++)
        range = positions[i] == positions[0] + i;
    if (range)
        return dy_format(line->cx, "%zu:%zu", positions[0] + 1, positions[0] + names->count);
    return names->count ? dy_quote_strings(line->cx, names->names, names->count) : NULL;
}

const char *ui_pivot_columns_code(ui_session *ui, const ui_pane *pane, size_t field) {
    return columns_code(
        &(composer){.cx = ui->cx, .pane = pane, .settled = !ui_queue_has_task(ui, NULL)}, field);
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
    if (first)
        return dy_format(line->cx, "list(%s = %s)", first_name, first);
    return second ? dy_format(line->cx, "list(%s = %s)", second_name, second) : NULL;
}

/* A number where the text is one. NA, like NaN, is the default. */
const char *ui_pivot_fill_code(dy_context *cx, const ui_pane *pane) {
    const char *fill = ui_form_text(pane->form, FILL);
    double number;
    if (!ui_pivot_takes_fill(pane) || !*fill || strcmp(fill, "NA") == 0 || strcmp(fill, "NaN") == 0)
        return NULL;
    if (!dy_parse_double(dy_text_of(fill), &number))
        return dy_quote_string(cx, fill);
    if (isinf(number))
        return number > 0 ? "Inf" : "-Inf";
    return fill;
}

static void add_cell_options(const composer *line) {
    static const char *const sorts[] = {NULL, "\"ids\"", "\"names\"", "TRUE"};
    const ui_form *form = line->pane->form;
    size_t rule = ui_form_choice(form, SEVERAL);
    if (rule != DY_CELL_LAST)
        add(line, "FUN",
            rule < BUILT_IN_RULES ? text_code(line, SEVERAL)
                                  : dy_format(line->cx, "f%s", ui_form_text(form, SEVERAL)));
    add(line, "fill", ui_pivot_fill_code(line->cx, line->pane));
    add(line, "drop", ui_form_choice(form, UNUSED) ? "FALSE" : NULL);
    add(line, "sort", sorts[ui_form_choice(form, SORT)]);
    if (ui_pivot_kind(line->pane) == DY_PIVOT_WIDER && ui_form_choice(form, ORDER))
        add(line, "transpose", "TRUE");
}

const char *ui_compose_pivot_arguments(ui_session *ui, const ui_pane *pane) {
    dy_context *cx = ui->cx;
    composer line = {
        .cx = cx, .pane = pane, .out = dy_buffer_new(cx), .settled = !ui_queue_has_task(ui, NULL)};
    if (!line.out || !dy_buffer_printf(cx, line.out, "%s", pane->table->code))
        return NULL;
    add(&line, "ids", columns_code(&line, IDS));
    add(&line, "values", columns_code(&line, VALUES));
    if (ui_pivot_kind(pane) == DY_PIVOT_LONGER) {
        add(&line, "names",
            list_code(&line, "variable", text_code(&line, NAMES_TO), "value",
                      text_code(&line, VALUES_TO)));
        add(&line, "labels", text_code(&line, LABELS_TO));
    } else if (ui_pivot_kind(pane) == DY_PIVOT_WIDER) {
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
    add(&line, "how", ui_pivot_kind(pane) == DY_PIVOT_LONGER ? NULL : text_code(&line, HOW));
    add(&line, "na.rm", ui_form_choice(pane->form, MISSING) ? "TRUE" : NULL);
    if (ui_pivot_kind(pane) != DY_PIVOT_LONGER)
        add_cell_options(&line);
    return dy_failed(cx) ? NULL : line.out->data;
}

/* Marks the columns that the pivot stacks. With none chosen, those are all that have no other part.
 */
static const bool *stacked_columns(dy_context *cx, const ui_pane *pane) {
    const ui_form *form = pane->form;
    size_t count = pane->table->schema->count;
    bool *stacked = dy_alloc(cx, count, sizeof *stacked),
         chosen = ui_form_names(form, VALUES)->count > 0;
    for (size_t i = 0; stacked && i < count; i++)
        stacked[i] = !chosen;
    size_t last = chosen || ui_pivot_kind(pane) == DY_PIVOT_LONGER ? VALUES : LABELS_FROM;
    for (size_t field = chosen ? VALUES : IDS; stacked && field <= last; field++)
        for (size_t i = 0; i < ui_form_names(form, field)->count; i++)
            stacked[ui_form_choices(form, field)[i]] = chosen;
    return stacked;
}

/* The kind of name that all the stacked columns have. It counts as text, too, if another column
 * has the name of the new one, which would then be numbered. */
static dy_name_kind kind_of_names(dy_context *cx, const ui_pane *pane, const char *new_column) {
    const dy_table *schema = pane->table->schema;
    const bool *stacked = stacked_columns(cx, pane);
    dy_name_kind kind = DY_NAME_IS_TEXT;
    for (size_t i = 0; stacked && i < schema->count; i++) {
        if (!stacked[i])
            continue;
        dy_name_kind own = dy_kind_of_name(dy_table_name(schema, i));
        if (own == DY_NAME_IS_TEXT || (kind != DY_NAME_IS_TEXT && own != kind))
            return DY_NAME_IS_TEXT;
        kind = own;
    }
    return dy_table_column(schema, new_column) ? DY_NAME_IS_TEXT : kind;
}

static const char *names_column(const ui_pane *pane) {
    const char *name = ui_form_text(pane->form, NAMES_TO);
    return *name ? name : ui_pivot_fields[NAMES_TO].empty;
}

bool ui_pivot_stacks_numbers(dy_context *cx, const ui_pane *pane) {
    return ui_pivot_kind(pane) != DY_PIVOT_WIDER && !ui_pivot_is_by_stubs(pane) &&
           kind_of_names(cx, pane, names_column(pane)) != DY_NAME_IS_TEXT;
}

const char *ui_compose_pivot(dy_context *cx, const ui_pane *pane, const char *function,
                             const char *arguments) {
    const char *call = dy_format(cx, "%s(%s)", function, arguments), *name = names_column(pane);
    if (!call || ui_form_choice(pane->form, NAMES_AS) != AS_NUMBERS ||
        !ui_pivot_stacks_numbers(cx, pane))
        return call;
    const char *quoted = dy_quote_name(cx, name);
    const char *text = quoted ? dy_format(cx, "as.character(%s)", quoted) : NULL;
    if (text && kind_of_names(cx, pane, name) == DY_NAME_IS_TAGGED_YEAR)
        text = dy_format(cx, "substr(%s, 1, 4)", text);
    return text ? dy_format(cx, "%s |> fmutate(%s = as.integer(%s))", call, quoted, text) : NULL;
}
