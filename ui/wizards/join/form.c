#include "ui/wizards/join/form.h"

#include "core/lang/compose.h"

const ui_field ui_join_fields[FIELD_COUNT] = {
    [LEFT] = {"Left", UI_FIELD_ONE, .help = "The table whose columns come first"},
    [RIGHT] = {"Right", UI_FIELD_ONE, .beside = true,
               .help = "The table to match with it, or a file to open"},
    [PATH] = {"File", UI_FIELD_PATH, .empty = "its path; Tab completes", .enter = "open",
              .help = "The file to open as the right table"},
    [KEYS] = {"Keys", UI_FIELD_MANY, .empty = "choose with Space",
              .help = "The columns of the left table that say which rows belong together"},
    [PARTNERS] = {"Match", UI_FIELD_MANY, .empty = "choose with Space", .beside = true,
                  .help = "The columns of the right table that hold the same keys, in their order"},
    [HOW] = {"How", UI_FIELD_ONE,
             .choices = "left: Every left row, with the right columns where it has a match|"
                        "right: Every right row, with the left columns where it has a match|"
                        "inner: Only the rows that match|full: Every row of both tables|"
                        "semi: The left rows that have a match, with no new columns|"
                        "anti: The left rows that have no match"},
    [MATCHES] = {"Matches", UI_FIELD_ONE, .beside = true,
                 .choices = "first: A row takes its first match, so none is repeated|"
                            "all: A row is repeated for each of its matches"},
    [CHECK] = {"Check", UI_FIELD_ONE, .beside = true,
               .choices = "none: Keys may repeat on either side|"
                          "1:1: Refuse unless the keys are unique on both sides|"
                          "1:m: Refuse unless the left keys are unique|"
                          "m:1: Refuse unless the right keys are unique"},
    [SHARED] = {"Same names", UI_FIELD_ONE, .beside = true,
                .choices = "suffix: Add the right table's name to its column|"
                           "both: Add each table's name to its column|"
                           "left: Keep only the left table's column|"
                           "right: Keep only the right table's column"},
    [NAME] = {"Name", UI_FIELD_TEXT, .help = "The name of the new table"},
    [SORT] = {"Sort", UI_FIELD_ONE, .beside = true,
              .choices = "no: Keep the order of the rows|by keys: Sort the result by its keys"},
    [ORIGIN] = {"Mark source", UI_FIELD_ONE, .beside = true,
                .choices = "no: Add no column|yes: Add .join, which says where each row is from"},
    [ONLY_LEFT] = {"Only left", UI_FIELD_LINK, .empty = "none", .enter = "open these rows",
                   .help = "The left rows without a match, and their commonest keys"},
    [ONLY_RIGHT] = {"Only right", UI_FIELD_LINK, .empty = "none", .enter = "open these rows",
                    .help = "The right rows without a match, and their commonest keys"},
    [FIX] = {"Fix", UI_FIELD_LINK, .enter = "run this line",
             .help = "Mends the keys, as a step that can be undone"},
};

const ui_table *ui_join_table(const ui_session *ui, const ui_pane *pane, dy_side side) {
    return ui_find_table(ui, ui_form_text(pane->form, side == DY_LEFT ? LEFT : RIGHT));
}

const ui_names *ui_join_keys(const ui_pane *pane, dy_side side) {
    return ui_form_names(pane->form, side == DY_LEFT ? KEYS : PARTNERS);
}

/* `"key"`, or `key = "partner"` where the names differ. */
static const char *compose_pair(dy_context *cx, const char *key, const char *partner) {
    const char *name = dy_quote_name(cx, key), *quoted = dy_quote_string(cx, partner);
    if (!name || !quoted)
        return NULL;
    return strcmp(key, partner) == 0 ? quoted : dy_format(cx, "%s = %s", name, quoted);
}

static const char *compose_keys(dy_context *cx, const ui_names *keys, const ui_names *partners) {
    if (keys->count == 1 && strcmp(keys->names[0], partners->names[0]) == 0)
        return dy_quote_string(cx, keys->names[0]);
    dy_buffer *pairs = dy_buffer_new(cx);
    for (size_t k = 0; pairs && k < keys->count; k++) {
        const char *pair = compose_pair(cx, keys->names[k], partners->names[k]);
        if (!pair || !dy_buffer_printf(cx, pairs, "%s%s", k > 0 ? ", " : "", pair))
            return NULL;
    }
    return pairs ? dy_format(cx, "c(%s)", dy_buffer_text(pairs)) : NULL;
}

const char *ui_compose_join_tables(ui_session *ui, const ui_pane *pane, dy_side first) {
    const char *keys = compose_keys(ui->cx, ui_join_keys(pane, first), ui_join_keys(pane, !first));
    return keys ? dy_format(ui->cx, "%s, %s, on = %s", ui_join_table(ui, pane, first)->code,
                            ui_join_table(ui, pane, !first)->code, keys)
                : NULL;
}

static const char *compose_suffixes(ui_session *ui, const ui_pane *pane) {
    const char *suffixes[] = {dy_format(ui->cx, "_%s", ui_join_table(ui, pane, DY_LEFT)->name),
                              dy_format(ui->cx, "_%s", ui_join_table(ui, pane, DY_RIGHT)->name)};
    const char *code = suffixes[0] && suffixes[1] ? dy_quote_strings(ui->cx, suffixes, 2) : NULL;
    return code ? dy_format(ui->cx, ", suffix = %s", code) : NULL;
}

static const char *compose_shared(ui_session *ui, const ui_pane *pane) {
    switch (ui_form_choice(pane->form, SHARED)) {
    case SUFFIX_BOTH:
        return compose_suffixes(ui, pane);
    case KEEP_LEFT:
        return ", drop.dup.cols = \"y\"";
    case KEEP_RIGHT:
        return ", drop.dup.cols = \"x\"";
    default:
        return "";
    }
}

/* The first choice of each field is the default of join(), and is left out. */
const char *ui_compose_join_arguments(ui_session *ui, const ui_pane *pane) {
    const ui_form *form = pane->form;
    const char *tables = ui_compose_join_tables(ui, pane, DY_LEFT);
    const char *shared = compose_shared(ui, pane);
    const char *how = ui_form_choice(form, HOW)
                          ? dy_format(ui->cx, ", how = \"%s\"", ui_form_text(form, HOW))
                          : "";
    if (!tables || !shared || !how)
        return NULL;
    return dy_format(ui->cx, "%s%s%s%s%s%s", tables, how,
                     ui_form_choice(form, MATCHES) ? ", multiple = TRUE" : "", shared,
                     ui_form_choice(form, SORT) ? ", sort = TRUE" : "",
                     ui_form_choice(form, ORIGIN) ? ", column = TRUE" : "");
}

const char *ui_join_relation(const ui_pane *pane) {
    return ui_form_choice(pane->form, CHECK) ? ui_form_text(pane->form, CHECK) : NULL;
}
