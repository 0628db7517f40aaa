/* The form that appends tables and files, with the mends that would make them agree. */
#include "core/lang/compose.h"
#include "core/reshape/append/append.h"
#include "core/table/block.h"
#include "ui/registry.h"
#include "ui/wizards/append/grid.h"
#include "ui/wizards/new_table.h"
#include "ui/wizards/remarks.h"

enum { TABLES, FILES, MENDS, SAME, SOURCE, NAME };

static const ui_field fields[] = {
    [TABLES] = {"Tables", UI_FIELD_MANY, .empty = "none",
                .help = "Their rows come in the order of ticking"},
    [FILES] = {"Files", UI_FIELD_PATH,
               .empty = "optional: a file, a folder, or a pattern such as wave*.sav"},
    [MENDS] = {"Mends", UI_FIELD_MANY, .empty = "none",
               .help = "Space opens the list, to tick or untick them"},
    [SAME] = {"Also treat", UI_FIELD_TEXT, .empty = "optional: other_name = name, ...",
              .help = "Variables that are the same, though neither name nor label says so"},
    [SOURCE] = {"Source in", UI_FIELD_TEXT, .empty = "no column",
                .help = "The column that says where each row came from"},
    [NAME] = {"Name", UI_FIELD_TEXT, .beside = true},
};

typedef struct {
    ui_pane pane;
    const dy_value *preview; /* of the sources as they are now, or NULL */
    const char *problem;
    ui_scroll scroll;
    bool wanted; /* Enter came before the preview */
} append_pane;

static void destroy(ui_pane *pane) {
    dy_release(((append_pane *)pane)->preview);
    dy_release(((append_pane *)pane)->problem);
}

/* The arguments that give the sources; NULL without any. */
static const char *sources_code(dy_context *cx, const ui_form *form) {
    const ui_names *names = ui_form_names(form, TABLES);
    const char *path = ui_form_text(form, FILES),
               *tables = dy_join_names(cx, names->names, names->count, ", ");
    const char *files = *path ? dy_quote_string(cx, path) : "";
    if (!tables || !files || (!*tables && !*files))
        return NULL;
    return dy_format(cx, "%s%s%s", tables, *tables && *files ? ", " : "", files);
}

static bool add_pair(dy_context *cx, dy_buffer *pairs, const char *from, const char *to) {
    const char *left = dy_quote_name(cx, from), *right = dy_quote_string(cx, to);
    return left && right &&
           dy_buffer_printf(cx, pairs, "%s%s = %s", pairs->size > 0 ? ", " : "", left, right);
}

static const char *trimmed_copy(dy_context *cx, const char *start, size_t size) {
    dy_text text = dy_text_trim((dy_text){start, size});
    return dy_copy_text(cx, text.data, text.size);
}

/* The pairs that were typed, as code; NULL if the text is not such pairs. */
static dy_buffer *typed_pairs(dy_context *cx, const ui_form *form) {
    dy_buffer *pairs = dy_buffer_new(cx);
    for (const char *at = ui_form_text(form, SAME); pairs && at[strspn(at, ", ")];) {
        at += strspn(at, ", ");
        size_t end = strcspn(at, ","), sign = strcspn(at, "=");
        const char *from = sign < end ? trimmed_copy(cx, at, sign) : NULL;
        const char *to = from ? trimmed_copy(cx, at + sign + 1, end - sign - 1) : NULL;
        if (!to || !*from || !*to || !add_pair(cx, pairs, from, to))
            return NULL;
        at += end;
    }
    return pairs;
}

static const char *same_argument(dy_context *cx, const dy_buffer *pairs) {
    return pairs->size > 0 ? dy_format(cx, ", same = c(%s)", dy_buffer_text(pairs)) : "";
}

/* For each row of the preview. The rows that have a mend are the field's items. */
static bool *ticked_rows(dy_context *cx, const append_pane *self) {
    const dy_table *preview = self->preview->table;
    const ui_form *form = self->pane.form;
    bool *ticked = dy_alloc_zero(cx, preview->rows, sizeof *ticked);
    size_t *rows = dy_alloc(cx, preview->rows, sizeof *rows), count = 0;
    if (!ticked || !rows)
        return NULL;
    for (size_t row = 0; row < preview->rows; row++)
        if (ui_append_text(preview, DY_PREVIEW_MEND, row))
            rows[count++] = row;
    for (size_t i = 0; i < ui_form_names(form, MENDS)->count; i++)
        ticked[rows[ui_form_choices(form, MENDS)[i]]] = true;
    return ticked;
}

static bool is_ticked(const dy_table *preview, const bool *ticked, size_t row, const char *mend) {
    return ticked[row] && strcmp(ui_append_text(preview, DY_PREVIEW_MEND, row), mend) == 0;
}

static const char *mend_argument(dy_context *cx, const dy_table *preview, const bool *ticked,
                                 const char *mend) {
    const char **names = dy_alloc(cx, preview->rows, sizeof *names);
    size_t count = 0;
    for (size_t row = 0; names && row < preview->rows; row++)
        if (is_ticked(preview, ticked, row, mend))
            names[count++] = ui_append_text(preview, DY_PREVIEW_VARIABLE, row);
    const char *quoted = count > 0 ? dy_quote_strings(cx, names, count) : NULL;
    return quoted ? dy_format(cx, ", %s = %s", mend, quoted) : "";
}

static const char *compose(dy_context *cx, const append_pane *self) {
    const ui_form *form = self->pane.form;
    const dy_table *preview = self->preview->table;
    const bool *ticked = ticked_rows(cx, self);
    dy_buffer *pairs = typed_pairs(cx, form);
    if (!ticked || !pairs)
        return NULL;
    for (size_t row = 0; row < preview->rows; row++)
        if (is_ticked(preview, ticked, row, "same"))
            add_pair(cx, pairs, ui_append_text(preview, DY_PREVIEW_FROM, row),
                     ui_append_text(preview, DY_PREVIEW_VARIABLE, row));
    const char *id = ui_form_text(form, SOURCE), *sources = sources_code(cx, form);
    const char *parts[] = {*id ? dy_quote_string(cx, id) : "NULL", same_argument(cx, pairs),
                           mend_argument(cx, preview, ticked, "by_label"),
                           mend_argument(cx, preview, ticked, "as_number")};
    return dy_failed(cx) ? NULL
                         : dy_format(cx, "append_rows(%s, idcol = %s%s%s%s)", sources, parts[0],
                                     parts[1], parts[2], parts[3]);
}

static void show_line(ui_session *ui, ui_pane *pane) {
    const append_pane *self = (const append_pane *)pane;
    ui_show_assignment(ui, pane, NAME, self->preview ? compose(ui->cx, self) : NULL);
}

static bool offer_mends(dy_context *cx, ui_form *form, const dy_table *preview) {
    ui_items *items = ui_items_new(cx);
    const char **proposed = dy_alloc(cx, preview->rows, sizeof *proposed);
    size_t count = 0;
    for (size_t row = 0; proposed && row < preview->rows; row++) {
        const char *other = ui_append_text(preview, DY_PREVIEW_FROM, row);
        const char *name = other ? other : ui_append_text(preview, DY_PREVIEW_VARIABLE, row);
        if (!ui_append_text(preview, DY_PREVIEW_MEND, row))
            continue;
        if (!ui_items_add(cx, items, name, ui_append_text(preview, DY_PREVIEW_FINDING, row)))
            return false;
        if (dy_get_integer(preview->columns[DY_PREVIEW_PROPOSED], row))
            proposed[count++] = name;
    }
    return proposed && ui_form_set_items(cx, form, MENDS, items) &&
           ui_form_set_names(cx, form, MENDS, ui_names_new(cx, proposed, count));
}

static bool has_mends(const dy_table *preview) {
    return preview->columns[DY_PREVIEW_MEND]->pool->count > 0;
}

static size_t source_count(const append_pane *self) {
    return self->preview ? self->preview->table->count - DY_PREVIEW_SOURCES : 0;
}

/* The line needs the mends, so it waits for the preview. */
static void submit(ui_session *ui, ui_pane *pane, size_t field) {
    (void)field;
    append_pane *self = (append_pane *)pane;
    if (source_count(self) > 1)
        ui_submit_assignment(ui, pane, NAME);
    else if (ui_busy(ui, pane))
        self->wanted = true;
    else if (!self->problem)
        ui_say(ui, "Tick another table, or give files");
}

static void previewed(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    append_pane *self = (append_pane *)pane;
    bool offered = outcome->value && offer_mends(ui->cx, pane->form, outcome->value->table);
    ui_keep(&self->preview, offered ? outcome->value : NULL);
    ui_keep_text(ui->cx, &self->problem, ui_problem_of(outcome));
    ui_form_show(pane->form, MENDS, offered && has_mends(outcome->value->table));
    show_line(ui, pane);
    /* Mends that nobody has seen are not applied. */
    if (self->wanted && source_count(self) > 1 && ui_form_names(pane->form, MENDS)->count == 0)
        ui_submit_assignment(ui, pane, NAME);
    self->wanted = false;
}

static void update(ui_session *ui, ui_pane *pane) {
    dy_context *cx = ui->cx;
    const char *sources = sources_code(cx, pane->form);
    const dy_buffer *pairs = typed_pairs(cx, pane->form);
    const char *same = pairs ? same_argument(cx, pairs) : NULL;
    const char *line =
        sources && same ? dy_format(cx, "append_preview(%s%s)", sources, same) : NULL;
    ui_cancel(ui, pane, previewed);
    previewed(ui, pane,
              &(ui_outcome){.notes = "",
                            .error = pairs ? NULL : "give pairs of names, as in inc = income"});
    if (line)
        ui_start(ui, pane, (ui_job){.kind = UI_JOB_PREVIEW, .line = line, .done = previewed});
}

static void changed(ui_session *ui, ui_pane *pane, size_t field) {
    if (field == TABLES || field == FILES || field == SAME)
        update(ui, pane);
    else
        show_line(ui, pane);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    append_pane *self = (append_pane *)pane;
    area = ui_draw_alarm(area, self->preview ? DY_STYLE_WARNING : DY_STYLE_ERROR, self->problem);
    area = ui_draw_replacing(ui, pane, NAME, area);
    const bool *ticked = source_count(self) > 1 ? ticked_rows(ui->cx, self) : NULL;
    if (!ticked)
        return;
    const dy_table *preview = self->preview->table;
    const dy_append_size *size = dy_detail(self->preview, &dy_append_preview_result);
    size_t columns = size->columns + (*ui_form_text(pane->form, SOURCE) != '\0');
    for (size_t row = 0; row < preview->rows; row++)
        columns -= is_ticked(preview, ticked, row, "same");
    int x = ui_put(area, 0, 0, DY_STYLE_DIM, "Result  ");
    ui_put(area, x, 0, DY_STYLE_STRONG, ui_size_text(ui, size->rows, columns));
    ui_draw_append_grid(ui, ui_below(area, 1), preview, ticked, &self->scroll);
}

static bool turn_page(ui_session *ui, ui_pane *pane, ui_key key) {
    (void)ui;
    bool turns = key == UI_KEY_PAGE_UP || key == UI_KEY_PAGE_DOWN;
    if (turns)
        ui_scroll_pan(&((append_pane *)pane)->scroll,
                      key == UI_KEY_PAGE_UP ? UI_PAGE_UP : UI_PAGE_DOWN);
    return turns;
}

/* Whether most of the narrower table's columns are in the other, as between two waves. */
static bool looks_like(const dy_table *a, const dy_table *b) {
    size_t shared = 0;
    for (size_t i = 0; i < a->count; i++)
        shared += dy_table_column(b, dy_table_name(a, i)) != NULL;
    return 2 * shared > dy_min_size(a->count, b->count);
}

/* The current table, and the others like it that were read from files, in the order of opening. */
static const ui_names *likely_tables(ui_session *ui, const ui_table *current,
                                     const ui_items *tables) {
    const ui_names *names = ui_names_new(ui->cx, NULL, 0);
    for (size_t i = 0; names && i < ui_items_count(tables); i++) {
        const ui_table *other = ui_find_table(ui, ui_item_name(tables, i));
        if (other == current ||
            (other->path && current->path && looks_like(current->schema, other->schema)))
            names = ui_names_toggle(ui->cx, names, other->name);
    }
    return names;
}

static void open_form(ui_session *ui) {
    dy_context *cx = ui->cx;
    const ui_items *tables = ui_table_items(ui);
    ui_pane *pane =
        tables ? ui_push_form(ui, &ui_append_wizard, sizeof(append_pane), fields, DY_COUNT(fields))
               : NULL;
    if (!pane)
        return;
    const char *id = "source";
    for (int number = 2; id && dy_table_column(pane->table->schema, id); number++)
        id = dy_format(cx, "source_%d", number);
    ui_form_set_items(cx, pane->form, TABLES, tables);
    ui_form_set_names(cx, pane->form, TABLES, likely_tables(ui, pane->table, tables));
    ui_form_propose(cx, pane->form, SOURCE, id);
    ui_form_propose(cx, pane->form, NAME, ui_fresh_name(ui, "appended"));
    ui_form_focus(pane->form, ui_items_count(tables) > 1 ? TABLES : FILES);
}

const ui_pane_type ui_append_wizard = {
    .title = "Append",
    .open = open_form,
    .destroy = destroy,
    .refresh = update,
    .draw = draw,
    .key = turn_page,
    .changed = changed,
    .submit = submit,
    .submit_hint = "append",
};
