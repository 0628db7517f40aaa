/* The join wizard. It composes the arguments of join(), and shows what join_preview() and
 * join_diagnose() say of those same arguments. */
#include "core/report/glyphs.h"
#include "ui/registry.h"
#include "ui/widgets/paths.h"
#include "ui/wizards/join/form.h"
#include "ui/wizards/join/outcome.h"
#include "ui/wizards/new_table.h"

#include <strings.h>

enum { LARGE_TABLES = 500000 }; /* rows, from which the counts are shown before the details */

typedef struct {
    ui_pane pane;
    const dy_join_preview *preview;
    const dy_table *diagnosis;
    const char *error;
    const ui_names *keys, *partners; /* as they were paired before the last change */
    bool ready;                      /* the form is complete */
    bool proposing;
} join_wizard;

static const char open_file[] = "a file";

static void destroy(ui_pane *pane) {
    join_wizard *self = (join_wizard *)pane;
    dy_release(self->preview);
    dy_release(self->diagnosis);
    dy_release(self->error);
    dy_release(self->keys);
    dy_release(self->partners);
}

static void show_line(ui_session *ui, ui_pane *pane) {
    dy_context *cx = ui->cx;
    const char *arguments =
        ((join_wizard *)pane)->ready ? ui_compose_join_arguments(ui, pane) : NULL;
    const char *relation = ui_join_relation(pane);
    const char *check = relation ? dy_format(cx, ", validate = \"%s\"", relation) : "";
    ui_show_assignment(ui, pane, NAME,
                       arguments && check ? dy_format(cx, "join(%s%s)", arguments, check) : NULL);
}

static void show_preview(ui_session *ui, join_wizard *self, const dy_join_preview *preview,
                         const char *error) {
    ui_keep(&self->preview, preview);
    ui_keep_text(ui->cx, &self->error, error);
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++)
        ui_form_set(ui->cx, self->pane.form, ONLY_LEFT + side,
                    preview ? ui_unmatched_keys_text(ui, preview, side)
                            : dy_glyphs(ui->ascii)->missing);
}

static void previewed(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    show_preview(ui, (join_wizard *)pane, dy_detail(outcome->value, &dy_join_preview_result),
                 outcome->error);
}

/* Jobs are told apart by their `done`, and the quick count must not be cancelled by the details. */
static void counted(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    previewed(ui, pane, outcome);
}

static void diagnosed(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    const dy_table *found = outcome->value ? outcome->value->table : NULL;
    bool any = found && found->rows > 0;
    ui_keep(&((join_wizard *)pane)->diagnosis, found);
    ui_form_set(ui->cx, pane->form, FIX,
                any ? dy_get_text(dy_table_column(found, "fix"), 0, NULL).data : "");
    ui_form_show(pane->form, FIX, any);
}

static void start(ui_session *ui, ui_pane *pane, const char *function, const char *arguments,
                  const char *more, ui_done done) {
    const char *line = arguments ? dy_format(ui->cx, "%s(%s%s)", function, arguments, more) : NULL;
    ui_start(ui, pane,
             (ui_job){.kind = UI_JOB_PREVIEW, .line = line, .done = done, .doing = "Matching"});
}

static void update(ui_session *ui, ui_pane *pane, bool keys_changed) {
    join_wizard *self = (join_wizard *)pane;
    const ui_table *x = ui_join_table(ui, pane, DY_LEFT), *y = ui_join_table(ui, pane, DY_RIGHT);
    size_t count = ui_join_keys(pane, DY_LEFT)->count;
    self->ready = x && y && count > 0 && count == ui_join_keys(pane, DY_RIGHT)->count;
    bool large = self->ready && x->row_count + y->row_count > LARGE_TABLES;
    ui_keep(&self->keys, ui_join_keys(pane, DY_LEFT));
    ui_keep(&self->partners, ui_join_keys(pane, DY_RIGHT));
    ui_form_show(pane->form, ONLY_LEFT, self->ready);
    ui_form_show(pane->form, ONLY_RIGHT, self->ready);
    show_line(ui, pane);
    ui_cancel(ui, pane, counted);
    ui_cancel(ui, pane, previewed);
    ui_cancel(ui, pane, diagnosed);
    /* Old figures stay only when the new ones will be there at once. */
    if (!self->ready || large)
        show_preview(ui, self, NULL, NULL);
    if (keys_changed)
        diagnosed(ui, pane, &(ui_outcome){0});
    if (!self->ready)
        return;
    const char *arguments = ui_compose_join_arguments(ui, pane);
    if (large)
        start(ui, pane, "join_preview", arguments, "", counted);
    start(ui, pane, "join_preview", arguments, ", details = TRUE", previewed);
    if (!self->diagnosis)
        start(ui, pane, "join_diagnose", ui_compose_join_tables(ui, pane, DY_LEFT), "", diagnosed);
}

static void proposed(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    const dy_table *proposal = outcome->value ? outcome->value->table : NULL;
    ((join_wizard *)pane)->proposing = false;
    for (dy_side side = DY_LEFT; proposal && side <= DY_RIGHT; side++) {
        const char **names = dy_alloc(ui->cx, proposal->rows, sizeof *names);
        if (!names)
            return;
        for (size_t k = 0; k < proposal->rows; k++)
            names[k] = dy_get_text(proposal->columns[side], k, NULL).data;
        ui_form_set_names(ui->cx, pane->form, KEYS + side,
                          ui_names_new(ui->cx, names, proposal->rows));
    }
    update(ui, pane, true);
}

static void offer_columns(ui_session *ui, ui_pane *pane) {
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++) {
        const ui_table *table = ui_join_table(ui, pane, side);
        ui_form_set_items(ui->cx, pane->form, KEYS + side,
                          table ? ui_items_of_columns(ui->cx, table->schema, NULL)
                                : ui_items_new(ui->cx));
    }
    ui_form_show(pane->form, PATH, !ui_join_table(ui, pane, DY_RIGHT));
}

static void change_tables(ui_session *ui, ui_pane *pane) {
    const ui_table *x = ui_join_table(ui, pane, DY_LEFT), *y = ui_join_table(ui, pane, DY_RIGHT);
    ui_form_set(ui->cx, pane->form, KEYS, "");
    ui_form_set(ui->cx, pane->form, PARTNERS, "");
    offer_columns(ui, pane);
    update(ui, pane, true);
    ui_cancel(ui, pane, proposed);
    ((join_wizard *)pane)->proposing = x && y;
    if (x && y)
        start(ui, pane, "join_keys", dy_format(ui->cx, "%s, %s", x->code, y->code), "", proposed);
}

/* A column of the key's name, in any letter case; NULL when there is none. */
static const char *namesake(const dy_table *table, const char *key) {
    if (dy_table_column(table, key))
        return key;
    for (size_t position = 0; position < table->count; position++)
        if (strcasecmp(dy_table_name(table, position), key) == 0)
            return dy_table_name(table, position);
    return NULL;
}

/* Keys keep their partners, and new ones get their namesakes. Those that stay are in their old
 * order, so one pass finds them. */
static void follow_keys(ui_session *ui, ui_pane *pane) {
    const join_wizard *self = (const join_wizard *)pane;
    const ui_table *right = ui_join_table(ui, pane, DY_RIGHT);
    const ui_names *keys = ui_join_keys(pane, DY_LEFT);
    const char **partners = dy_alloc(ui->cx, keys->count, sizeof *partners);
    if (!right || !partners)
        return;
    size_t count = 0, paired = dy_min_size(self->keys->count, self->partners->count);
    for (size_t old = 0; count < keys->count; count++, old++) {
        while (old < paired && strcmp(self->keys->names[old], keys->names[count]) != 0)
            old++;
        partners[count] =
            old < paired ? self->partners->names[old] : namesake(right->schema, keys->names[count]);
        if (!partners[count])
            break;
    }
    ui_form_set_names(ui->cx, pane->form, PARTNERS, ui_names_new(ui->cx, partners, count));
}

static void changed(ui_session *ui, ui_pane *pane, size_t field) {
    if (field == LEFT || field == RIGHT) {
        change_tables(ui, pane);
    } else if (field == KEYS || field == PARTNERS) {
        ui_cancel(ui, pane, proposed);
        ((join_wizard *)pane)->proposing = false;
        if (field == KEYS)
            follow_keys(ui, pane);
        update(ui, pane, true);
    } else if (field == NAME || field == CHECK || field == PATH) {
        show_line(ui, pane);
    } else {
        update(ui, pane, false);
    }
}

static void offer_tables(ui_session *ui, ui_pane *pane) {
    ui_items *others = ui_table_items(ui);
    if (ui_form_set_items(ui->cx, pane->form, LEFT, ui_table_items(ui)) &&
        ui_items_add(ui->cx, others, open_file, "Open a file to join"))
        ui_form_set_items(ui->cx, pane->form, RIGHT, others);
}

static void refresh(ui_session *ui, ui_pane *pane) {
    offer_tables(ui, pane);
    offer_columns(ui, pane);
    update(ui, pane, true);
}

static void opened(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    if (outcome->error)
        return;
    offer_tables(ui, pane);
    ui_form_set(ui->cx, pane->form, RIGHT, outcome->input);
    ui_form_focus(pane->form, KEYS);
    change_tables(ui, pane);
}

/* What the form still lacks. */
static const char *next_step(ui_session *ui, const ui_pane *pane) {
    const ui_names *keys = ui_join_keys(pane, DY_LEFT), *partners = ui_join_keys(pane, DY_RIGHT);
    if (!ui_join_table(ui, pane, DY_LEFT) || !ui_join_table(ui, pane, DY_RIGHT))
        return "Give the file to join, or choose an open table as Right";
    if (((const join_wizard *)pane)->proposing)
        return "Looking for keys";
    if (keys->count == partners->count)
        return "Choose the keys: the columns that say which rows belong together";
    bool short_of_partners = partners->count < keys->count;
    return dy_format(ui->cx, "Choose the column of %s that matches %s",
                     ui_join_table(ui, pane, short_of_partners ? DY_RIGHT : DY_LEFT)->name,
                     short_of_partners ? keys->names[partners->count]
                                       : partners->names[keys->count]);
}

static void open_unmatched(ui_session *ui, ui_pane *pane, dy_side side) {
    const char *tables = ui_compose_join_tables(ui, pane, side);
    const char *name = dy_format(ui->cx, "only_%s", ui_join_table(ui, pane, side)->name);
    if (!*ui_form_text(pane->form, ONLY_LEFT + side))
        ui_say(ui, "Every row of %s has a match", ui_join_table(ui, pane, side)->name);
    else if (tables && name)
        ui_open_temporary(
            ui, name,
            dy_format(ui->cx, "join(%s, how = \"anti\", verbose = 0, overid = 2)", tables));
}

static void submit(ui_session *ui, ui_pane *pane, size_t field) {
    const char *path = ui_expand_path(ui->cx, ui_form_text(pane->form, PATH));
    if (!path)
        return;
    if (!ui_join_table(ui, pane, DY_RIGHT) && *path) {
        ui_open_file(ui, pane, (ui_load){.path = path, .stay = true, .done = opened});
    } else if (!ui_join_table(ui, pane, DY_RIGHT) && field != PATH) {
        ui_form_focus(pane->form, PATH);
    } else if (!((join_wizard *)pane)->ready) {
        bool lacks_partner =
            ui_join_keys(pane, DY_RIGHT)->count < ui_join_keys(pane, DY_LEFT)->count;
        if (field != PATH)
            ui_form_focus(pane->form, lacks_partner ? PARTNERS : KEYS);
    } else if (field == ONLY_LEFT || field == ONLY_RIGHT) {
        open_unmatched(ui, pane, field == ONLY_LEFT ? DY_LEFT : DY_RIGHT);
    } else if (field == FIX) {
        ui_step(ui, NULL, ui_form_text(pane->form, FIX), NULL);
        ui_form_focus(pane->form, KEYS);
    } else {
        ui_submit_assignment(ui, pane, NAME);
    }
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    static const char *const fates[] = {[SUFFIX_RIGHT] = "get a suffix on the right",
                                        [SUFFIX_BOTH] = "get suffixes",
                                        [KEEP_LEFT] = "are dropped on the right",
                                        [KEEP_RIGHT] = "are dropped on the left"};
    const join_wizard *self = (const join_wizard *)pane;
    if (!self->ready) {
        ui_put(area, 0, 0, DY_STYLE_DIM, next_step(ui, pane));
        return;
    }
    /* Its field may have cut the line, which must be seen in full before it is run. */
    if (ui_form_focused(pane->form) == FIX)
        area = ui_below(
            area, ui_put_wrapped(area, 0, DY_STYLE_ACCENT, ui_form_text(pane->form, FIX)) + 1);
    for (dy_side side = DY_LEFT; self->preview && side <= DY_RIGHT; side++)
        if (ui_form_focused(pane->form) == ONLY_LEFT + side)
            area = ui_draw_mismatches(ui, area, &self->preview->sides[side]);
    ui_join_outcome outcome = {
        .preview = self->preview,
        .error = self->error,
        .diagnosis = self->diagnosis,
        .names = {ui_form_text(pane->form, LEFT), ui_form_text(pane->form, RIGHT)},
        .keys = self->keys,
        .kind = (dy_join_kind)ui_form_choice(pane->form, HOW),
        .relation = ui_join_relation(pane),
        .shared_fate = fates[ui_form_choice(pane->form, SHARED)]};
    ui_draw_join_outcome(ui, ui_draw_replacing(ui, pane, NAME, area), &outcome);
}

static void open_wizard(ui_session *ui) {
    ui_pane *pane =
        ui_push_form(ui, &ui_join_wizard, sizeof(join_wizard), ui_join_fields, FIELD_COUNT);
    const ui_items *tables = pane ? ui_table_items(ui) : NULL;
    if (!tables)
        return;
    offer_tables(ui, pane);
    ui_form_set(ui->cx, pane->form, LEFT, pane->table->name);
    const char *right = open_file;
    for (size_t i = ui_items_count(tables); i-- > 0;)
        if (strcmp(ui_item_name(tables, i), ui_form_text(pane->form, LEFT)) != 0)
            right = ui_item_name(tables, i);
    ui_form_set(ui->cx, pane->form, RIGHT, right);
    ui_form_propose(ui->cx, pane->form, NAME, ui_fresh_name(ui, "joined"));
    ui_set_title(ui, pane, "Join");
    change_tables(ui, pane);
    ui_form_focus(pane->form, right == open_file ? PATH : RIGHT);
}

const ui_pane_type ui_join_wizard = {
    .title = "Join",
    .open = open_wizard,
    .destroy = destroy,
    .refresh = refresh,
    .draw = draw,
    .changed = changed,
    .submit = submit,
    .submit_hint = "join",
};
