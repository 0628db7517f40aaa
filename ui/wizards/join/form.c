#include "ui/wizards/join/form.h"

#include "core/lang/compose.h"
#include "ui/wizards/join/relations.h"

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
    [RELATED] = {"Key", UI_FIELD_ONE, .help = "The key whose relation is shown; each has its own"},
    [RELATION] = {"Relation", UI_FIELD_ONE, .beside = true,
                  .choices =
                      "equal: The right rows with the same key|"
                      "latest before: The right rows with the latest key up to this one|"
                      "first after: The right rows with the first key from this one on|"
                      "nearest: The right rows with the nearest key, or the earlier of two|"
                      "in range: The right rows whose range, from Match to Up to, holds the key|"
                      "strictly before: As latest before, but never the same key|"
                      "strictly after: As first after, but never the same key"},
    [WITHIN] = {"Within", UI_FIELD_TEXT, .empty = "any distance", .beside = true,
                .help = "How far apart the keys may be: days for dates, seconds for date-times"},
    [UP_TO] = {"Up to", UI_FIELD_ONE, .empty = "choose with Space", .beside = true,
               .help = "The column of the right table that ends the range, which includes it"},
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
    [PAIRS] =
        {"Pairs", UI_FIELD_MANY, .empty = "none", .enter = "accept",
         .help = "Unmatched keys that look alike. Space lists them; tick those that are the same"},
    [REUSE] = {"Reuse", UI_FIELD_ONE, .empty = "a table of pairs: choose with Space",
               .enter = "accept", .help = "An open table of pairs that were accepted before"},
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

static const char *compose_keys(dy_context *cx, const ui_pane *pane, dy_side first) {
    const ui_names *keys = ui_join_keys(pane, first), *partners = ui_join_keys(pane, !first);
    if (keys->count == 1 && !ui_join_is_related(pane) &&
        strcmp(keys->names[0], partners->names[0]) == 0)
        return dy_quote_string(cx, keys->names[0]);
    dy_buffer *pairs = dy_buffer_new(cx);
    for (size_t k = 0; pairs && k < keys->count; k++) {
        if (!ui_key_is_equal(pane, ui_join_keys(pane, DY_LEFT)->names[k]))
            continue;
        const char *pair = compose_pair(cx, keys->names[k], partners->names[k]);
        if (!pair || !dy_buffer_printf(cx, pairs, "%s%s", pairs->size ? ", " : "", pair))
            return NULL;
    }
    return pairs && pairs->size ? dy_format(cx, "c(%s)", dy_buffer_text(pairs)) : NULL;
}

const char *ui_compose_join_tables(ui_session *ui, const ui_pane *pane, dy_side first) {
    const char *keys = compose_keys(ui->cx, pane, first);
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

/* "x, y, join_by(...)". */
static const char *compose_related_tables(ui_session *ui, const ui_pane *pane) {
    const char *by = ui_compose_join_by(ui, pane);
    return by ? dy_format(ui->cx, "%s, %s, %s", ui_join_table(ui, pane, DY_LEFT)->code,
                          ui_join_table(ui, pane, DY_RIGHT)->code, by)
              : NULL;
}

/* The first choice of each field is the default of join(), and is left out. */
const char *ui_compose_join_arguments(ui_session *ui, const ui_pane *pane) {
    const ui_form *form = pane->form;
    bool related = ui_join_is_related(pane);
    const char *tables =
        related ? compose_related_tables(ui, pane) : ui_compose_join_tables(ui, pane, DY_LEFT);
    const char *shared = related ? "" : compose_shared(ui, pane);
    const char *how = ui_form_choice(form, HOW)
                          ? dy_format(ui->cx, ", how = \"%s\"", ui_form_text(form, HOW))
                          : "";
    if (!tables || !shared || !how)
        return NULL;
    return dy_format(ui->cx, "%s%s%s%s%s%s", tables, how,
                     ui_form_choice(form, MATCHES) ? ", multiple = TRUE" : "", shared,
                     !related && ui_form_choice(form, SORT) ? ", sort = TRUE" : "",
                     !related && ui_form_choice(form, ORIGIN) ? ", column = TRUE" : "");
}

bool ui_join_only_filters(const ui_pane *pane) {
    return ui_join_is_related(pane) && ui_form_choice(pane->form, HOW) >= DY_JOIN_SEMI;
}

const char *ui_join_check(const ui_pane *pane) {
    return ui_form_choice(pane->form, CHECK) && !ui_join_only_filters(pane)
               ? ui_form_text(pane->form, CHECK)
               : NULL;
}

static const char *compose_related_join(ui_session *ui, const ui_pane *pane) {
    static const char *const relationships[] = {NULL, "one-to-one", "one-to-many", "many-to-one"};
    const ui_form *form = pane->form;
    const char *tables = compose_related_tables(ui, pane);
    const char *check = ui_join_check(pane) ? dy_format(ui->cx, ", relationship = \"%s\"",
                                                        relationships[ui_form_choice(form, CHECK)])
                                            : "";
    bool first = !ui_form_choice(form, MATCHES) && !ui_join_only_filters(pane);
    return tables && check ? dy_format(ui->cx, "%s_join(%s%s%s)", ui_form_text(form, HOW), tables,
                                       first ? ", multiple = \"first\"" : "", check)
                           : NULL;
}

const char *ui_compose_join(ui_session *ui, const ui_pane *pane) {
    if (ui_join_is_related(pane))
        return compose_related_join(ui, pane);
    const char *arguments = ui_compose_join_arguments(ui, pane), *check = ui_join_check(pane);
    check = check ? dy_format(ui->cx, ", validate = \"%s\"", check) : "";
    return arguments && check ? dy_format(ui->cx, "join(%s%s)", arguments, check) : NULL;
}
