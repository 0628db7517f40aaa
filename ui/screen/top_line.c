#include "ui/screen/top_line.h"

#include "core/report/glyphs.h"
#include "ui/session/messages.h"
#include "ui/session/offers.h"

enum {
    MOST_FACTS = UI_ROLE_END + 6, /* the size, a sample, the roles, warnings and four offers */
    GAP = 3,
    WIDEST_NAME = 28,
    NARROWEST_FACT = 4,
    LEAST_FOR_TITLE = 16
};

typedef struct {
    const char *label, *text;
    ui_style label_style, style;
    bool optional; /* the first to go when room is short */
} fact;

typedef struct {
    fact facts[MOST_FACTS];
    size_t count;
} fact_list;

static void add(fact_list *list, fact entry) {
    if (entry.text && *entry.text)
        list->facts[list->count++] = entry;
}

/* As in "iso3c · year". */
static const char *join_keys(ui_session *ui, const ui_names *keys) {
    const char *between = dy_format(ui->cx, " %s ", dy_glyphs(ui->ascii)->separator);
    return keys && between ? ui_names_join(ui->cx, keys, between) : NULL;
}

static void add_role(ui_session *ui, const ui_pane *pane, ui_role role, fact_list *list) {
    static const char *const caveats[] = {[UI_DESIGN_WEIGHTS_ONLY] = "weights only, no SEs",
                                          [UI_DESIGN_IGNORED] = "not used here",
                                          [UI_DESIGN_AS_TYPED] = "only if the line uses it"};
    const ui_table *table = pane->table;
    const ui_role_info *info = ui_role_info_of(role);
    const ui_names *names = table->roles.of[role];
    if (role == UI_ROLE_WEIGHT && ui_has_design(table)) /* which brings its own */
        return;
    const char *text = info->spaced ? join_keys(ui, names) : ui_names_join(ui->cx, names, ", ");
    const char *caveat =
        role == UI_ROLE_DESIGN && names->count > 0 ? caveats[pane->design_use] : NULL;
    add(list, (fact){info->name, caveat ? caveat : text, DY_STYLE_DIM,
                     caveat ? DY_STYLE_WARNING : DY_STYLE_ACCENT, false});
}

static const char *size_of(ui_session *ui, const ui_table *table) {
    const dy_glyph_set *glyphs = dy_glyphs(ui->ascii);
    if (table->value->kind == DY_VALUE_LIST)
        return dy_counted(ui->cx, table->value->count, "item");
    return dy_format(ui->cx, "%s %s %s",
                     table->loading ? "first rows" : dy_count_text(ui->cx, table->row_count),
                     glyphs->times, dy_count_text(ui->cx, table->schema->count));
}

static void add_offers(ui_session *ui, const ui_table *table, fact_list *list) {
    const ui_tab *tab = ui_tab_of(table);
    size_t warnings = ui_warning_count(ui, table);
    if (warnings > 0)
        add(list, (fact){"W", dy_counted(ui->cx, warnings, "warning"), DY_STYLE_ACCENT,
                         DY_STYLE_WARNING, true});
    if (table->temporary)
        return;
    if (ui_offers_declaring(table))
        add(list, (fact){"I", "declare missing codes?", DY_STYLE_ACCENT, DY_STYLE_DIM, true});
    if (!ui_has_design(table) && (table->schema->roles.design || tab->likely_design))
        add(list, (fact){"D", table->schema->roles.design ? "the file's design?" : "survey design?",
                         DY_STYLE_ACCENT, DY_STYLE_DIM, true});
    if (!ui_is_weighted(table) && tab->likely_weight)
        add(list, (fact){"w", dy_format(ui->cx, "weight by %s?", tab->likely_weight),
                         DY_STYLE_ACCENT, DY_STYLE_DIM, true});
    if (!table->schema->roles.index && tab->likely_panel && tab->likely_panel->count > 0) {
        const ui_names *names = tab->likely_panel;
        bool timed = *names->names[names->count - 1] != '\0';
        const char *keys = join_keys(ui, ui_names_new(ui->cx, names->names, names->count - !timed));
        add(list, (fact){"i", keys ? dy_format(ui->cx, "panel by %s?", keys) : NULL,
                         DY_STYLE_ACCENT, DY_STYLE_DIM, true});
    }
}

static void gather(ui_session *ui, const ui_pane *pane, fact_list *list) {
    const ui_table *table = pane->table;
    if (!pane->below)
        add(list, (fact){.text = size_of(ui, table)});
    add(list,
        (fact){"sample", table->schema->roles.sample, DY_STYLE_WARNING, DY_STYLE_WARNING, false});
    for (ui_role role = UI_FIRST_ROLE; role < UI_ROLE_END; role++)
        add_role(ui, pane, role, list);
    if (!pane->below)
        add_offers(ui, table, list);
}

/* Names may be cut; the table's size, which has no label, may not. */
static int text_width(const fact *entry, int widest) {
    return entry->label ? ui_min(ui_width(entry->text), widest) : ui_width(entry->text);
}

static int width_of(const fact_list *list, int widest) {
    int width = 0;
    for (const fact *entry = list->facts; entry < list->facts + list->count; entry++)
        width += GAP + (entry->label ? ui_width(entry->label) + 1 : 0) + text_width(entry, widest);
    return width;
}

/* From the right, leaving `wanted` cells if that costs only optional facts. Returns those left. */
static int draw_facts(fact_list *list, ui_area line, int wanted) {
    int widest = line.width;
    while (list->count > 0 && list->facts[list->count - 1].optional &&
           width_of(list, widest) > line.width - wanted)
        list->count--;
    while (widest > NARROWEST_FACT &&
           width_of(list, widest) > line.width - ui_min(wanted, LEAST_FOR_TITLE))
        widest--;
    int start = ui_max(line.width - width_of(list, widest), 0), x = start;
    for (const fact *entry = list->facts; entry < list->facts + list->count; entry++) {
        x += GAP;
        if (entry->label)
            x = ui_put(line, x, 0, entry->label_style, entry->label) + 1;
        x = ui_put_left(line, x, 0, text_width(entry, widest), entry->style, entry->text);
    }
    return start;
}

static int tab_width(const ui_tab *tab) {
    return tab->open ? ui_min(ui_width(tab->table.name), WIDEST_NAME) + 2 : 0;
}

static int tabs_width(const ui_tab *first, const ui_tab *end) {
    int width = 0;
    for (const ui_tab *tab = first; tab != end; tab = tab->next)
        width += tab_width(tab);
    return width;
}

static void draw_tabs(const ui_session *ui, ui_area line) {
    const ui_tab *tab = ui->tabs->first, *current = ui->tabs->current;
    int x = 0;
    for (int needed = tabs_width(tab, current->next); tab != current && needed + x > line.width + 2;
         tab = tab->next) {
        needed -= tab_width(tab);
        x = ui_put(line, 0, 0, DY_STYLE_DIM, dy_glyphs(ui->ascii)->more_left) + 1;
    }
    for (; tab; tab = tab->next)
        if (tab->open)
            x = 2 + ui_put_left(line, x, 0, tab_width(tab) - 2,
                                tab == current ? DY_STYLE_ACCENT | UI_BOLD | UI_UNDERLINE
                                               : DY_STYLE_DIM,
                                tab->table.name);
}

void ui_draw_top_line(ui_session *ui, const ui_pane *pane, ui_area line) {
    if (!pane) {
        ui_put(line, 0, 0, DY_STYLE_STRONG, "descry");
        return;
    }
    fact_list list = {0};
    if (pane->table)
        gather(ui, pane, &list);
    if (pane->table && !pane->below) {
        int wanted = ui_min(tabs_width(ui->tabs->first, NULL), line.width / 2);
        draw_tabs(ui, ui_part(line, 0, 0, draw_facts(&list, line, wanted), 1));
        return;
    }
    const char *title = pane->title ? pane->title : pane->type->title;
    if (!pane->title && pane->table)
        title = dy_format(ui->cx, pane->form ? "%s: %s" : "%s of %s", title, pane->table->name);
    ui_put(ui_part(line, 0, 0, draw_facts(&list, line, ui_width(title)), 1), 0, 0, DY_STYLE_STRONG,
           title);
}
