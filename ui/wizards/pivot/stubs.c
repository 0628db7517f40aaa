#include "ui/wizards/pivot/stubs.h"

#include "core/lang/compose.h"
#include "core/report/glyphs.h"
#include "core/reshape/pivot/guess.h"
#include "ui/wizards/pivot/form.h"
#include "ui/wizards/remarks.h"

static bool is_longer(const ui_pane *pane) {
    return ui_pivot_kind(pane) == DY_PIVOT_LONGER;
}

static const dy_stubs *stubs_of(dy_context *cx, const ui_pane *pane) {
    const ui_names *values = ui_form_names(pane->form, VALUES);
    return dy_find_stubs(cx, values->names, values->count);
}

const char *ui_stub_problem(dy_context *cx, const ui_pane *pane) {
    if (!is_longer(pane) && ui_form_names(pane->form, NAMES_FROM)->count == 0)
        return "Under Names from, choose the year or the wave that is to end the new names";
    if (ui_form_names(pane->form, VALUES)->count == 0)
        return is_longer(pane) ? "Under Values, choose columns such as inc2018 and inc2020"
                               : "Under Values, choose the columns that vary over time";
    const dy_stubs *stubs = is_longer(pane) ? stubs_of(cx, pane) : NULL;
    return stubs && stubs->stray
               ? dy_format(cx, "%s is not a name and a number: take it out of Values", stubs->stray)
               : NULL;
}

const char *ui_stub_function(const ui_pane *pane) {
    return is_longer(pane) ? "pivot_longer" : "pivot_wider";
}

static const char *compose_longer(ui_session *ui, const ui_pane *pane, const char *values) {
    dy_context *cx = ui->cx;
    const dy_stubs *stubs = stubs_of(cx, pane);
    const char *typed = ui_form_text(pane->form, NAMES_TO);
    typed = *typed ? typed : ui_pivot_fields[NAMES_TO].empty;
    const char *name = dy_quote_string(cx, typed), *tag = dy_quote_name(cx, typed);
    if (!stubs || !name || !tag)
        return NULL;
    return dy_format(cx,
                     "%s, %s, names_to = c(\".value\", %s), names_pattern = \"%s\", "
                     "names_transform = list(%s = as.integer)%s",
                     pane->table->code, values, name, stubs->pattern, tag,
                     ui_form_choice(pane->form, MISSING) ? ", values_drop_na = TRUE" : "");
}

/* With one column of values, pivot_wider() leaves its name out, so that is given as a prefix. */
static const char *compose_wider(ui_session *ui, const ui_pane *pane, const char *values) {
    dy_context *cx = ui->cx;
    bool single = ui_form_names(pane->form, VALUES)->count == 1;
    const char *names = ui_pivot_columns_code(ui, pane, NAMES_FROM);
    const char *between = dy_format(cx, "%s%s", single ? ui_form_text(pane->form, VALUES) : "",
                                    ui_form_text(pane->form, BETWEEN));
    between = between ? dy_quote_string(cx, between) : NULL;
    if (!names || !between)
        return NULL;
    return dy_format(cx, "%s, names_from = %s, values_from = %s, %s = %s, names_sort = TRUE%s",
                     pane->table->code, names, values, single ? "names_prefix" : "names_sep",
                     between,
                     ui_form_choice(pane->form, ORDER) ? ", names_vary = \"slowest\"" : "");
}

const char *ui_compose_stub_arguments(ui_session *ui, const ui_pane *pane) {
    const char *values = ui_pivot_columns_code(ui, pane, VALUES);
    return values ? (is_longer(pane) ? compose_longer : compose_wider)(ui, pane, values) : NULL;
}

static int draw_strings(ui_area area, int x, const dy_pool *strings) {
    for (size_t i = 0; i < strings->count && x < area.width; i++)
        x = ui_printf(area, x, 0, DY_STYLE_PLAIN, "%s%s", i > 0 ? ", " : "",
                      dy_pool_text(strings, i).data);
    return x;
}

ui_area ui_draw_stubs(ui_session *ui, const ui_pane *pane, ui_area area) {
    dy_context *cx = ui->cx;
    const dy_stubs *found = is_longer(pane) ? stubs_of(cx, pane) : NULL;
    if (!found)
        return area;
    int x = ui_printf(area, 0, 0, DY_STYLE_STRONG, "%s %s %s",
                      dy_counted(cx, found->stubs->count, "stub"), dy_glyphs(ui->ascii)->times,
                      dy_counted(cx, found->numbers->count, found->years ? "year" : "wave"));
    x = draw_strings(area, x + 3, found->stubs);
    draw_strings(area, ui_put(area, x, 0, DY_STYLE_DIM, " by "), found->numbers);
    size_t all = found->stubs->count * found->numbers->count;
    size_t given = ui_form_names(pane->form, VALUES)->count;
    if (given >= all)
        return ui_below(area, 1);
    return ui_draw_alarm(
        ui_below(area, 1), DY_STYLE_WARNING,
        dy_format(cx, "No column for %zu of the %zu: those values are missing", all - given, all));
}
