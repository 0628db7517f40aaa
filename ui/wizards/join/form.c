#include "ui/wizards/join/form.h"

#include "core/lang/compose.h"

const ui_field ui_join_fields[FIELD_COUNT] = {
    [LEFT] = {"Left", UI_FIELD_ONE},
    [RIGHT] = {"Right", UI_FIELD_ONE, .beside = true},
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

const char *ui_compose_join_tables(ui_session *ui, const ui_pane *pane, dy_side first) {
    dy_context *cx = ui->cx;
    const ui_names *own = ui_join_keys(pane, first), *other = ui_join_keys(pane, !first);
    bool wrapped = own->count > 1 || strcmp(own->names[0], other->names[0]) != 0;
    dy_buffer *out = dy_buffer_new(cx);
    bool ok =
        out && dy_buffer_printf(cx, out, "%s, %s, on = %s", ui_join_table(ui, pane, first)->code,
                                ui_join_table(ui, pane, !first)->code, wrapped ? "c(" : "");
    for (size_t k = 0; ok && k < own->count; k++) {
        bool same = strcmp(own->names[k], other->names[k]) == 0;
        const char *name = same ? "" : dy_quote_name(cx, own->names[k]);
        const char *partner = dy_quote_string(cx, other->names[k]);
        ok = name && partner &&
             dy_buffer_printf(cx, out, "%s%s%s%s", k ? ", " : "", name, same ? "" : " = ", partner);
    }
    return ok && dy_buffer_printf(cx, out, "%s", wrapped ? ")" : "") ? out->data : NULL;
}

static const char *compose_shared(ui_session *ui, const ui_pane *pane) {
    static const char *const fixed[] = {"", NULL, ", drop.dup.cols = \"y\"",
                                        ", drop.dup.cols = \"x\""};
    const char *code = fixed[ui_form_choice(pane->form, SHARED)];
    if (code)
        return code;
    const char *suffixes[] = {dy_format(ui->cx, "_%s", ui_join_table(ui, pane, DY_LEFT)->name),
                              dy_format(ui->cx, "_%s", ui_join_table(ui, pane, DY_RIGHT)->name)};
    code = suffixes[0] && suffixes[1] ? dy_quote_strings(ui->cx, suffixes, 2) : NULL;
    return code ? dy_format(ui->cx, ", suffix = %s", code) : NULL;
}

const char *ui_compose_join_arguments(ui_session *ui, const ui_pane *pane) {
    const ui_form *form = pane->form;
    const char *tables = ui_compose_join_tables(ui, pane, DY_LEFT),
               *shared = compose_shared(ui, pane);
    const char *how = ui_form_choice(form, HOW)
                          ? dy_format(ui->cx, ", how = \"%s\"", ui_form_text(form, HOW))
                          : "";
    return tables && shared && how
               ? dy_format(ui->cx, "%s%s%s%s%s%s", tables, how,
                           ui_form_choice(form, MATCHES) ? ", multiple = TRUE" : "", shared,
                           ui_form_choice(form, SORT) ? ", sort = TRUE" : "",
                           ui_form_choice(form, ORIGIN) ? ", column = TRUE" : "")
               : NULL;
}

const char *ui_join_relation(const ui_pane *pane) {
    return ui_form_choice(pane->form, CHECK) ? ui_form_text(pane->form, CHECK) : NULL;
}
