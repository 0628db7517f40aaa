/* Stata keeps these settings as characteristics of _dta, which ReadStat does not pass on. Each is a
 * variable's name and its own name in fields of one width, and then its text. */
#include "core/io/readstat/dta_roles.h"

#include "core/group/design.h"
#include "core/io/readstat/mends.h"
#include "core/table/block.h"

#include <stdio.h>

enum { SHORT_NAME = 33, LONG_NAME = 129, LONGEST_TEXT = 1 << 17, MOST_STAGES = 8 };

typedef struct {
    dy_context *cx;
    dy_pool *names;
    dy_buffer *texts; /* a pointer for each name */
    const dy_table *table;
    bool unknown; /* the design has something that cannot be followed */
} settings;

static void note_characteristic(dy_cursor *file, size_t size, size_t name_size, settings *all) {
    dy_text record = size > 2 * name_size && size < LONGEST_TEXT ? dy_bytes_at(file, file->at, size)
                                                                 : (dy_text){0};
    file->at += size;
    if (record.size < size || !record.data || strncmp(record.data, "_dta", name_size) != 0)
        return;
    const char *name = record.data + name_size, *start = name + name_size;
    const char *text = dy_copy_text(all->cx, start, strnlen(start, size - 2 * name_size));
    size_t known = all->names->count;
    if (text && dy_pool_add(all->cx, all->names, (dy_text){name, strnlen(name, name_size)}) ==
                    (int32_t)known)
        dy_buffer_append(all->cx, all->texts, &text, sizeof text);
}

static bool has_tag(dy_cursor *file, const char *tag) {
    dy_text found = dy_bytes_at(file, file->at, strlen(tag));
    file->at += strlen(tag);
    return found.size >= strlen(tag) && memcmp(found.data, tag, strlen(tag)) == 0;
}

/* Before Stata 13, they follow the header and the lists that describe the variables. */
static void read_untagged(dy_cursor *file, settings *all) {
    enum { HEADER = 109, TYPE = 1, SORT = 2, LABEL = 81, OLD_FORMAT = 12, FORMAT = 49 };
    size_t release = (size_t)dy_unsigned_at(file, 0, 1);
    if (release < 110 || release > 115)
        return;
    file->big_endian = dy_unsigned_at(file, 1, 1) == 1;
    size_t each = TYPE + 2 * SHORT_NAME + SORT + LABEL + (release < 114 ? OLD_FORMAT : FORMAT);
    size_t variables = (size_t)dy_unsigned_at(file, 4, 2);
    file->at = HEADER + variables * each + SORT;
    while (dy_take_unsigned(file, 1) == 1 && !dy_failed(all->cx))
        note_characteristic(file, (size_t)dy_take_unsigned(file, 4), SHORT_NAME, all);
}

static bool read_settings(const dy_source *source, settings *all) {
    dy_cursor file = {.cx = all->cx};
    dy_dta_map map;
    if (!dy_window_open(all->cx, &file.window, source) || !dy_read_dta_map(&file, &map))
        return false;
    file.at = map.characteristics;
    if (!map.tagged)
        read_untagged(&file, all);
    else if (has_tag(&file, "<characteristics>"))
        while (has_tag(&file, "<ch>") && !dy_failed(all->cx)) {
            note_characteristic(&file, (size_t)dy_take_unsigned(&file, 4),
                                map.release_117 ? SHORT_NAME : LONG_NAME, all);
            file.at += strlen("</ch>");
        }
    return !dy_failed(all->cx);
}

/* NULL for none, and for an empty one. */
static const char *setting(const settings *all, const char *name) {
    int32_t code = dy_pool_find(all->names, dy_text_of(name));
    const char *text = code < 0 ? "" : ((const char *const *)(const void *)all->texts->data)[code];
    return *text ? text : NULL;
}

static double number_setting(settings *all, const char *name, double otherwise) {
    const char *text = setting(all, name);
    if (text && !dy_parse_double(dy_text_trim(dy_text_of(text)), &otherwise))
        all->unknown = true;
    return otherwise;
}

/* The first of two settings that names a column. */
static const char *column_setting(const settings *all, const char *name, const char *older) {
    const char *text = setting(all, name) ? setting(all, name) : setting(all, older);
    return text && dy_table_column(all->table, text) ? text : NULL;
}

/* Adds the columns that a list names, with spaces between them. "_n" is the rows themselves. */
static dy_table *add_columns(settings *all, dy_table *columns, const char *list) {
    dy_context *cx = all->cx;
    columns = columns ? columns : dy_table_new(cx, all->table->rows);
    while (columns && *(list += strspn(list, " "))) {
        size_t size = strcspn(list, " ");
        const char *name = dy_copy_text(cx, list, size);
        if (!name)
            return NULL;
        const dy_column *column = strcmp(name, "_n") == 0 ? dy_column_counting(cx, columns->rows)
                                                          : dy_table_column(all->table, name);
        all->unknown = !dy_table_add_unique(cx, columns, name, column) || all->unknown;
        list += size;
    }
    all->unknown = all->unknown || !columns || columns->count == 0;
    return columns;
}

/* A column for each stage, up to the last that has the setting. */
static const dy_table *stage_columns(settings *all, const char *stem) {
    dy_table *columns = NULL;
    for (size_t stage = 1; stage <= MOST_STAGES; stage++) {
        char name[SHORT_NAME];
        snprintf(name, sizeof name, "%s%zu", stem, stage);
        if (!setting(all, name))
            continue;
        columns = add_columns(all, columns, setting(all, name));
        all->unknown = all->unknown || !columns || columns->count != stage;
    }
    return columns;
}

static void find_replicates(settings *all, const char *method, dy_design *design) {
    bool brr = strcmp(method, "brr") == 0, sdr = strcmp(method, "sdr") == 0;
    const char *list = brr                                ? setting(all, "_svy_brrweight")
                       : sdr                              ? setting(all, "_svy_sdrweight")
                       : strcmp(method, "bootstrap") == 0 ? setting(all, "_svy_bsrweight")
                                                          : NULL;
    const dy_table *columns = add_columns(all, NULL, list ? list : "");
    double kept = brr ? 1 - number_setting(all, "_svy_fay", 0) : 1;
    double factor = brr ? 1 / (kept * kept) : sdr ? 4 : number_setting(all, "_svy_bsn", 1);
    design->parts[DY_DESIGN_REPLICATES] = columns;
    design->scale = all->unknown ? 1 : factor / (double)columns->count;
    design->mse = setting(all, "_svy_mse") != NULL;
}

static const dy_design *find_design(settings *all) {
    static const char *const unsupported[] = {"_svy_poststrata", "_svy_calmethod", "_svy_stages_wt",
                                              "_svy_sdrfpc", "_svy_dof"};
    dy_design design = {.sample_rows = all->table->rows, .rows = all->table->rows};
    const char *method = setting(all, "_svy_vce"), *weight = setting(all, "_svy_wvar");
    for (size_t i = 0; i < DY_COUNT(unsupported); i++)
        all->unknown = all->unknown || setting(all, unsupported[i]);
    design.parts[DY_DESIGN_WEIGHTS] = weight ? add_columns(all, NULL, weight) : NULL;
    if (method && strcmp(method, "linearized") != 0) {
        find_replicates(all, method, &design);
    } else {
        const char *first = setting(all, "_svy_su1");
        bool of_rows = first && strcmp(first, "_n") == 0 && !setting(all, "_svy_su2");
        design.parts[DY_DESIGN_CLUSTERS] = of_rows ? NULL : stage_columns(all, "_svy_su");
        design.parts[DY_DESIGN_STRATA] = stage_columns(all, "_svy_strata");
        design.parts[DY_DESIGN_CORRECTIONS] = stage_columns(all, "_svy_fpc");
    }
    if (all->unknown && !dy_failed(all->cx))
        dy_warn(all->cx,
                "its svyset has options or variables that cannot be followed, so the table "
                "has no design; svydesign() or svrepdesign() sets one");
    return all->unknown ? NULL : dy_design_copy(all->cx, &design);
}

bool dy_apply_dta_roles(dy_context *cx, const dy_source *source, bool whole, dy_table *table) {
    settings all = {cx, dy_pool_new(cx), dy_buffer_new(cx), .table = table};
    if (!all.names || !all.texts || !read_settings(source, &all))
        return false;
    dy_roles roles = table->roles;
    roles.weight = column_setting(&all, "_svy_wvar", "pweight");
    roles.unit = column_setting(&all, "_TSpanel", "iis");
    roles.time = roles.unit ? column_setting(&all, "_TStvar", "tis") : NULL;
    if (whole && setting(&all, "_svy_version"))
        roles.design = find_design(&all);
    dy_table_set_roles(table, roles);
    return !dy_failed(cx);
}
