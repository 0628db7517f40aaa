#include "ui/wizards/join/relations.h"

#include "core/base/number.h"
#include "core/lang/compose.h"

#include <math.h>

/* The kept relations are one list, with these strings for each key. */
enum { KEPT_KEY, KEPT_RELATION, KEPT_WITHIN, KEPT_UP_TO, KEPT_SIZE };

static const char equal[] = "equal", in_range[] = "in range";

static const char *const *kept_of(const ui_pane *pane, const char *key) {
    static const char *const unset[KEPT_SIZE] = {"", equal, "", ""};
    const ui_names *kept = ((const ui_join_pane *)pane)->relations;
    for (size_t at = 0; kept && at < kept->count; at += KEPT_SIZE)
        if (strcmp(kept->names[at + KEPT_KEY], key) == 0)
            return kept->names + at;
    return unset;
}

static bool is(const char *const *kept, const char *relation) {
    return strcmp(kept[KEPT_RELATION], relation) == 0;
}

void ui_keep_relation(ui_session *ui, ui_pane *pane) {
    const ui_names *keys = ui_join_keys(pane, DY_LEFT);
    const char **all = dy_alloc(ui->cx, KEPT_SIZE * keys->count, sizeof *all);
    if (!all)
        return;
    for (size_t k = 0; k < keys->count; k++) {
        const char *const *old = kept_of(pane, keys->names[k]);
        bool shown = strcmp(keys->names[k], ui_form_text(pane->form, RELATED)) == 0;
        all[KEPT_SIZE * k] = keys->names[k];
        for (size_t i = KEPT_RELATION; i < KEPT_SIZE; i++)
            all[KEPT_SIZE * k + i] = shown ? ui_form_text(pane->form, RELATED + i) : old[i];
    }
    ui_keep(&((ui_join_pane *)pane)->relations, ui_names_new(ui->cx, all, KEPT_SIZE * keys->count));
}

static bool has_date_key(ui_session *ui, const ui_pane *pane) {
    const ui_table *left = ui_join_table(ui, pane, DY_LEFT);
    const ui_names *keys = ui_join_keys(pane, DY_LEFT);
    for (size_t k = 0; left && k < keys->count; k++) {
        const dy_column *column = dy_table_column(left->schema, keys->names[k]);
        if (column && dy_type_is_temporal(column->type))
            return true;
    }
    return false;
}

void ui_show_relation(ui_session *ui, ui_pane *pane) {
    ui_form *form = pane->form;
    const char *const *kept = kept_of(pane, ui_form_text(form, RELATED));
    for (size_t i = KEPT_RELATION; i < KEPT_SIZE; i++)
        if (strcmp(ui_form_text(form, RELATED + i), kept[i]) != 0)
            ui_form_set(ui->cx, form, RELATED + i, kept[i]);
    bool shown = ui_join_keys(pane, DY_LEFT)->count > 0 &&
                 (((const ui_join_pane *)pane)->relating || has_date_key(ui, pane));
    ui_form_show(form, RELATED, shown);
    ui_form_show(form, RELATION, shown);
    ui_form_show(form, WITHIN, shown && !is(kept, equal) && !is(kept, in_range));
    ui_form_show(form, UP_TO, shown && is(kept, in_range));
}

bool ui_key_is_equal(const ui_pane *pane, const char *key) {
    return is(kept_of(pane, key), equal);
}

bool ui_join_is_related(const ui_pane *pane) {
    const ui_names *keys = ui_join_keys(pane, DY_LEFT);
    for (size_t k = 0; k < keys->count; k++)
        if (!ui_key_is_equal(pane, keys->names[k]))
            return true;
    return false;
}

const char *ui_relation_problem(ui_session *ui, const ui_pane *pane) {
    const ui_names *keys = ui_join_keys(pane, DY_LEFT);
    for (size_t k = 0; k < keys->count; k++) {
        const char *const *kept = kept_of(pane, keys->names[k]);
        double distance;
        if (is(kept, in_range) && !*kept[KEPT_UP_TO])
            return dy_format(ui->cx, "Under Up to, choose the column that ends the range for %s",
                             keys->names[k]);
        if (!is(kept, in_range) && !is(kept, equal) && *kept[KEPT_WITHIN] &&
            !(dy_parse_double(dy_text_of(kept[KEPT_WITHIN]), &distance) && isfinite(distance) &&
              distance >= 0))
            return dy_format(ui->cx, "Within needs a number from 0 for %s", keys->names[k]);
    }
    return NULL;
}

static const char *compose_condition(dy_context *cx, const char *const *kept, const char *key,
                                     const char *partner) {
    static const char *const signs[][2] = {{"latest before", ">="},
                                           {"first after", "<="},
                                           {"strictly before", ">"},
                                           {"strictly after", "<"}};
    const char *x = dy_quote_name(cx, key), *y = dy_quote_name(cx, partner);
    const char *within =
        *kept[KEPT_WITHIN] ? dy_format(cx, ", within = %s", kept[KEPT_WITHIN]) : "";
    const char *upper = is(kept, in_range) ? dy_quote_name(cx, kept[KEPT_UP_TO]) : "";
    if (!x || !y || !within || !upper)
        return NULL;
    if (is(kept, equal))
        return strcmp(x, y) == 0 ? x : dy_format(cx, "%s == %s", x, y);
    if (is(kept, in_range))
        return dy_format(cx, "between(%s, %s, %s)", x, y, upper);
    for (size_t i = 0; i < DY_COUNT(signs); i++)
        if (is(kept, signs[i][0]))
            return dy_format(cx, "closest(%s %s %s%s)", x, signs[i][1], y, within);
    return dy_format(cx, "nearest(%s, %s%s)", x, y, within);
}

/* The equal keys come first, as dplyr's closest() can miss matches when they follow it. */
const char *ui_compose_join_by(ui_session *ui, const ui_pane *pane) {
    const ui_names *keys = ui_join_keys(pane, DY_LEFT), *partners = ui_join_keys(pane, DY_RIGHT);
    dy_buffer *out = dy_buffer_new(ui->cx);
    for (size_t i = 0; out && i < 2 * keys->count; i++) {
        size_t k = i < keys->count ? i : i - keys->count;
        const char *const *kept = kept_of(pane, keys->names[k]);
        if (is(kept, equal) != (i < keys->count))
            continue;
        const char *condition = compose_condition(ui->cx, kept, keys->names[k], partners->names[k]);
        if (!condition || !dy_buffer_printf(ui->cx, out, "%s%s", out->size ? ", " : "", condition))
            return NULL;
    }
    return out ? dy_format(ui->cx, "join_by(%s)", dy_buffer_text(out)) : NULL;
}

/* A closest key cannot be turned round, so the right rows are those whose keys the join lacks. */
const char *ui_compose_unrelated_rows(ui_session *ui, const ui_pane *pane, dy_side side) {
    dy_context *cx = ui->cx;
    const char *x = ui_join_table(ui, pane, DY_LEFT)->code, *by = ui_compose_join_by(ui, pane);
    const char *y = ui_join_table(ui, pane, DY_RIGHT)->code;
    if (!by || side == DY_LEFT)
        return by ? dy_format(cx, "anti_join(%s, %s, %s)", x, y, by) : NULL;
    const ui_names *keys = ui_join_keys(pane, DY_LEFT), *used = ui_join_keys(pane, DY_RIGHT);
    for (size_t k = 0; used && k < keys->count; k++) {
        const char *const *kept = kept_of(pane, keys->names[k]);
        if (is(kept, in_range) && !ui_names_have(used, kept[KEPT_UP_TO]))
            used = ui_names_toggle(cx, used, kept[KEPT_UP_TO]);
    }
    const char *names = used ? dy_quote_strings(cx, used->names, used->count) : NULL;
    return names ? dy_format(cx,
                             "anti_join(%s, inner_join(%s, %s, %s, suffix = c(\".x\", \"\"), "
                             "keep = TRUE), %s)",
                             y, x, y, by, names)
                 : NULL;
}
