/* The join wizard. It composes a join, and shows what join_preview(), join_diagnose() and
 * join_pairs() say of the same arguments. */
#include "core/report/glyphs.h"
#include "ui/registry.h"
#include "ui/widgets/paths.h"
#include "ui/wizards/join/form.h"
#include "ui/wizards/join/outcome.h"
#include "ui/wizards/join/pairs.h"
#include "ui/wizards/join/relations.h"
#include "ui/wizards/new_table.h"

#include <strings.h>

enum { LARGE_TABLES = 500000 }; /* rows, from which the counts are shown before the details */

typedef struct {
    ui_join_pane base;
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
    dy_release(self->base.relations);
    dy_release(self->base.proposed);
    dy_release(self->preview);
    dy_release(self->diagnosis);
    dy_release(self->error);
    dy_release(self->keys);
    dy_release(self->partners);
}

static void show_line(ui_session *ui, ui_pane *pane) {
    bool ready = ((join_wizard *)pane)->ready;
    if (ready && ui_pairs_are_chosen(pane))
        ui_set_line(ui, pane, ui_compose_respelling(ui, pane));
    else
        ui_show_assignment(ui, pane, NAME, ready ? ui_compose_join(ui, pane) : NULL);
}

static void show_fields(ui_session *ui, ui_pane *pane) {
    static const size_t only_of_join[] = {SHARED, SORT, ORIGIN};
    ui_show_relation(ui, pane);
    for (size_t i = 0; i < DY_COUNT(only_of_join); i++)
        ui_form_show(pane->form, only_of_join[i], !ui_join_is_related(pane));
    ui_form_show(pane->form, MATCHES, !ui_join_only_filters(pane));
    ui_form_show(pane->form, CHECK, !ui_join_only_filters(pane));
    ui_form_show(pane->form, ONLY_LEFT, ((join_wizard *)pane)->ready);
    ui_form_show(pane->form, ONLY_RIGHT, ((join_wizard *)pane)->ready);
}

static void show_preview(ui_session *ui, join_wizard *self, const dy_join_preview *preview,
                         const char *error) {
    ui_keep(&self->preview, preview);
    ui_keep_text(ui->cx, &self->error, error);
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++)
        ui_form_set(ui->cx, self->base.pane.form, ONLY_LEFT + side,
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

static void paired(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    ui_offer_pairs(ui, pane, outcome->value ? outcome->value->table : NULL);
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
    self->ready = x && y && count > 0 && count == ui_join_keys(pane, DY_RIGHT)->count &&
                  !ui_relation_problem(ui, pane);
    bool large = self->ready && x->row_count + y->row_count > LARGE_TABLES;
    ui_keep(&self->keys, ui_join_keys(pane, DY_LEFT));
    ui_keep(&self->partners, ui_join_keys(pane, DY_RIGHT));
    if (keys_changed) {
        diagnosed(ui, pane, &(ui_outcome){0});
        paired(ui, pane, &(ui_outcome){0});
    }
    show_fields(ui, pane);
    show_line(ui, pane);
    ui_cancel(ui, pane, paired);
    ui_cancel(ui, pane, counted);
    ui_cancel(ui, pane, previewed);
    ui_cancel(ui, pane, diagnosed);
    /* Old figures stay only when the new ones will be there at once. */
    if (!self->ready || large)
        show_preview(ui, self, NULL, NULL);
    if (!self->ready)
        return;
    const char *arguments = ui_compose_join_arguments(ui, pane);
    if (large)
        start(ui, pane, "join_preview", arguments, "", counted);
    start(ui, pane, "join_preview", arguments, ", details = TRUE", previewed);
    const char *equal = ui_compose_join_tables(ui, pane, DY_LEFT);
    if (equal && !self->diagnosis)
        start(ui, pane, "join_diagnose", equal, "", diagnosed);
    if (equal && !self->base.proposed)
        start(ui, pane, "join_pairs", equal, "", paired);
}

/* The relation on show becomes that of the last key, which is the likeliest to be a time. */
static void offer_keys(ui_session *ui, ui_pane *pane) {
    const ui_names *keys = ui_join_keys(pane, DY_LEFT);
    ui_items *items = ui_items_new(ui->cx);
    for (size_t k = 0; k < keys->count; k++)
        ui_items_add(ui->cx, items, keys->names[k], NULL);
    ui_form_set_items(ui->cx, pane->form, RELATED, items);
    if (keys->count > 0)
        ui_form_set(ui->cx, pane->form, RELATED, keys->names[keys->count - 1]);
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
    offer_keys(ui, pane);
    update(ui, pane, true);
}

static void offer_columns(ui_session *ui, ui_pane *pane) {
    static const size_t fields[] = {KEYS, PARTNERS, UP_TO};
    for (size_t i = 0; i < DY_COUNT(fields); i++) {
        const ui_table *table = ui_join_table(ui, pane, fields[i] == KEYS ? DY_LEFT : DY_RIGHT);
        ui_form_set_items(ui->cx, pane->form, fields[i],
                          table ? ui_items_of_columns(ui->cx, table->schema, NULL)
                                : ui_items_new(ui->cx));
    }
    ui_form_show(pane->form, PATH, !ui_join_table(ui, pane, DY_RIGHT));
}

static void change_tables(ui_session *ui, ui_pane *pane) {
    const ui_table *x = ui_join_table(ui, pane, DY_LEFT), *y = ui_join_table(ui, pane, DY_RIGHT);
    ui_form_set(ui->cx, pane->form, KEYS, "");
    ui_form_set(ui->cx, pane->form, PARTNERS, "");
    ui_keep_relation(ui, pane);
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
        if (field == KEYS) {
            follow_keys(ui, pane);
            offer_keys(ui, pane);
        }
        update(ui, pane, true);
    } else if (field == RELATED) {
        ui_show_relation(ui, pane);
    } else if (field >= RELATION && field <= UP_TO) {
        ((ui_join_pane *)pane)->relating = true;
        ui_keep_relation(ui, pane);
        update(ui, pane, field == RELATION);
    } else if (field == NAME || field == CHECK || field == PATH || field == PAIRS ||
               field == REUSE) {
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
    if (keys->count == partners->count && keys->count > 0)
        return ui_relation_problem(ui, pane);
    if (keys->count == partners->count)
        return "Choose the keys: the columns that say which rows belong together";
    bool short_of_partners = partners->count < keys->count;
    return dy_format(ui->cx, "Choose the column of %s that matches %s",
                     ui_join_table(ui, pane, short_of_partners ? DY_RIGHT : DY_LEFT)->name,
                     short_of_partners ? keys->names[partners->count]
                                       : partners->names[keys->count]);
}

static const char *compose_unmatched(ui_session *ui, const ui_pane *pane, dy_side side) {
    if (ui_join_is_related(pane))
        return ui_compose_unrelated_rows(ui, pane, side);
    const char *tables = ui_compose_join_tables(ui, pane, side);
    return tables ? dy_format(ui->cx, "join(%s, how = \"anti\", verbose = 0, overid = 2)", tables)
                  : NULL;
}

static void open_unmatched(ui_session *ui, ui_pane *pane, dy_side side) {
    const char *code = compose_unmatched(ui, pane, side);
    const char *name = dy_format(ui->cx, "only_%s", ui_join_table(ui, pane, side)->name);
    if (!*ui_form_text(pane->form, ONLY_LEFT + side))
        ui_say(ui, "Every row of %s has a match", ui_join_table(ui, pane, side)->name);
    else if (code && name)
        ui_open_temporary(ui, name, code);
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
        if (field != PATH && (lacks_partner || !ui_relation_problem(ui, pane)))
            ui_form_focus(pane->form, lacks_partner ? PARTNERS : KEYS);
    } else if (ui_pairs_are_chosen(pane)) {
        ui_step(ui, NULL, pane->line, NULL);
        ui_form_focus(pane->form, KEYS);
    } else if (field == PAIRS || field == REUSE) {
        ui_form_open_list(ui->cx, pane->form);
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
    area = ui_draw_pairs(ui, pane, area);
    bool related = ui_join_is_related(pane);
    ui_join_outcome outcome = {
        .preview = self->preview,
        .error = self->error,
        .diagnosis = self->diagnosis,
        .names = {ui_form_text(pane->form, LEFT), ui_form_text(pane->form, RIGHT)},
        .keys = self->keys,
        .kind = (dy_join_kind)ui_form_choice(pane->form, HOW),
        .related = related,
        .check = ui_join_check(pane),
        .shared_fate = fates[related ? SUFFIX_BOTH : ui_form_choice(pane->form, SHARED)]};
    ui_draw_join_outcome(ui, ui_draw_replacing(ui, pane, NAME, area), &outcome);
}

/* The last table before the left one, as the earliest is often its source; else the next. */
static const char *likely_right(const ui_session *ui, const ui_items *tables, const char *left) {
    const char *right = open_file;
    bool passed = false;
    for (size_t i = 0; i < ui_items_count(tables) && !(passed && right != open_file); i++) {
        const char *name = ui_item_name(tables, i);
        if (strcmp(name, left) == 0)
            passed = true;
        else if (!ui_holds_pairs(ui_find_table(ui, name)))
            right = name;
    }
    return right;
}

static void open_wizard(ui_session *ui) {
    ui_pane *pane =
        ui_push_form(ui, &ui_join_wizard, sizeof(join_wizard), ui_join_fields, FIELD_COUNT);
    const ui_items *tables = pane ? ui_table_items(ui) : NULL;
    if (!tables)
        return;
    offer_tables(ui, pane);
    ui_form_set(ui->cx, pane->form, LEFT, pane->table->name);
    const char *right = likely_right(ui, tables, ui_form_text(pane->form, LEFT));
    ui_form_set(ui->cx, pane->form, RIGHT, right);
    ui_form_propose(ui->cx, pane->form, NAME, ui_fresh_name(ui, "joined"));
    ui_set_title(ui, pane, "Join");
    change_tables(ui, pane);
    ui_form_focus(pane->form, right == open_file ? PATH : RIGHT);
}

static bool has_keys(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return ui_join_keys(pane, DY_LEFT)->count > 0;
}

static void relate(ui_session *ui, ui_pane *pane) {
    ((ui_join_pane *)pane)->relating = true;
    ui_show_relation(ui, pane);
    ui_form_focus(pane->form, RELATION);
}

static const ui_action actions[] = {
    {UI_CONTROL('R'), "key-relation", "relation",
     "Match a key to the latest before, the first after, the nearest or a range", relate, has_keys},
    {0},
};

const ui_pane_type ui_join_wizard = {
    .title = "Join",
    .actions = actions,
    .open = open_wizard,
    .destroy = destroy,
    .refresh = refresh,
    .draw = draw,
    .changed = changed,
    .submit = submit,
    .submit_hint = "join",
};
