#include "core/lang/reading/several.h"

#include "core/group/design.h"
#include "core/group/factor.h"
#include "core/io/files.h"
#include "core/io/part/part.h"
#include "core/reshape/bind.h"

typedef struct {
    dy_context *cx;
    const dy_found_file *files;
    size_t count;
    const dy_table *partitions;
    const dy_column *ids;
} file_list;

const char *dy_arg_id_name(dy_call *call) {
    const char *name = dy_arg_word(call, "idcol");
    return !name && dy_arg_given(call, "idcol") && dy_arg_flag(call, "idcol") ? ".id" : name;
}

/* The length of the folder that all the files are in. */
static size_t common_folder(const file_list *list) {
    const char *first = list->files[0].path;
    size_t length = (size_t)(list->files[0].below - first);
    for (size_t i = 1; i < list->count; i++)
        while (length > 0 &&
               (first[length - 1] != '/' || strncmp(first, list->files[i].path, length) != 0))
            length--;
    return length;
}

/* A file goes by the name of its path in the vector, or else by its own. */
static bool list_files(dy_call *call, file_list *list) {
    dy_context *cx = call->cx;
    size_t count = 0;
    const char *const *paths = dy_arg_strings(call, "path", &count);
    dy_buffer *found = dy_buffer_new(cx), *names = dy_buffer_new(cx);
    for (size_t i = 0; !dy_failed(cx) && i < count; i++) {
        const char *name = dy_value_name(dy_arg(call, "path"), i);
        dy_find_files(cx, paths[i], found);
        while (names->size / sizeof name < found->size / sizeof(dy_found_file))
            if (!dy_buffer_append(cx, names, &name, sizeof name))
                return false;
    }
    if (dy_failed(cx))
        return false;
    *list = (file_list){.cx = cx,
                        .files = (const dy_found_file *)(void *)found->data,
                        .count = found->size / sizeof(dy_found_file)};
    const char **ids = (const char **)(void *)names->data;
    for (size_t i = 0, skipped = common_folder(list); i < list->count; i++)
        ids[i] = ids[i] && *ids[i] ? ids[i] : list->files[i].path + skipped;
    list->ids = dy_column_of_strings(cx, ids, list->count);
    list->partitions = dy_partitions_of(cx, list->files, list->count);
    return list->ids && list->partitions;
}

/* From the first row of each file. Its warnings come when it is read in full. */
static const dy_table *all_columns(const file_list *list, dy_read_options options) {
    dy_context *cx = list->cx;
    const dy_table **heads = dy_alloc(cx, list->count + 1, sizeof *heads);
    void (*notify)(void *, dy_notice, const char *) = cx->notify;
    cx->notify = NULL;
    options.part = NULL;
    options.row_limit = 1;
    for (size_t i = 0; !dy_failed(cx) && i < list->count; i++) {
        const dy_value *head = dy_read(cx, list->files[i].path, &options);
        heads[i] = head && head->table ? head->table : dy_table_new(cx, 0);
    }
    cx->notify = notify;
    dy_table *all = dy_failed(cx) ? NULL : dy_table_new(cx, 0);
    const dy_column *nothing = dy_column_of_missing(cx, NULL, 0);
    if (!all || !nothing)
        return NULL;
    heads[list->count] = list->partitions;
    for (size_t i = 0; i <= list->count; i++)
        for (size_t j = 0; j < heads[i]->count; j++)
            if (!dy_table_set(cx, all, dy_table_name(heads[i], j), nothing))
                return NULL;
    return all;
}

/* The file's partitions, and a missing value for every other column that it may lack. */
static const dy_table *constants_of(const file_list *list, size_t file, const dy_table *all) {
    dy_context *cx = list->cx;
    dy_table *constants = dy_table_take(cx, list->partitions, &(int32_t){(int32_t)file}, 1);
    const dy_column *missing = dy_column_of_missing(cx, NULL, 1);
    for (size_t i = 0; constants && all && i < all->count; i++)
        if (!dy_table_column(constants, dy_table_name(all, i)) &&
            !dy_table_add(cx, constants, dy_table_name(all, i), missing))
            return NULL;
    return constants;
}

static bool read_each(const file_list *list, const dy_read_options *options, const dy_table *all) {
    dy_context *cx = list->cx;
    for (size_t i = 0; i < list->count; i++) {
        dy_scope scope = dy_scope_open(cx);
        dy_part_set_constants(options->part, constants_of(list, i, all));
        if (dy_failed(cx) || !dy_read(cx, list->files[i].path, options))
            return false;
        dy_scope_close(cx, scope);
    }
    return true;
}

/* rowbind() would say the same, but of tables by their numbers. */
static bool check_has_columns(const file_list *list, const dy_table *const *tables, size_t file,
                              size_t model) {
    for (size_t i = 0; tables[file]->count > 0 && i < tables[model]->count; i++)
        if (!dy_table_column(tables[file], dy_table_name(tables[model], i)))
            return dy_fail(list->cx,
                           "%s has no column `%s`, which %s has; --fill, or fill = TRUE in read(), "
                           "makes it missing there",
                           list->files[file].path, dy_table_name(tables[model], i),
                           list->files[model].path);
    return true;
}

static bool same_name(const char *a, const char *b) {
    return a == b || (a && b && strcmp(a, b) == 0);
}

/* A weight or a panel that every file declares alike. */
static dy_roles common_roles(const dy_table *const *tables, size_t count) {
    dy_roles first = tables[0]->roles;
    dy_roles roles = {.weight = first.weight, .unit = first.unit, .time = first.time};
    for (size_t i = 1; i < count; i++) {
        dy_roles next = tables[i]->roles;
        if (!same_name(next.weight, first.weight))
            roles.weight = NULL;
        if (!same_name(next.unit, first.unit) || !same_name(next.time, first.time))
            roles.unit = roles.time = NULL;
    }
    return roles;
}

static const dy_table *bind(dy_call *call, const file_list *list, const dy_table *const *tables,
                            bool fill) {
    dy_context *cx = call->cx;
    for (size_t i = 1; !fill && i < list->count; i++)
        if (!check_has_columns(list, tables, i, 0) || !check_has_columns(list, tables, 0, i))
            return NULL;
    const dy_table *bound = dy_bind_rows(cx, tables, list->count, (dy_bind_options){.fill = fill});
    dy_table *result = bound ? dy_table_new(cx, bound->rows) : NULL;
    if (!result)
        return NULL;
    for (size_t i = 0; i < list->count; i++)
        if (tables[i]->roles.design) {
            dy_warn_of_lost_design(cx, tables[i], "a table of several files");
            break;
        }
    dy_table_set_roles(result, common_roles(tables, list->count));
    const char *id_name = dy_arg_id_name(call);
    if (id_name && dy_table_column(bound, id_name))
        return dy_arg_error(call, "idcol", "the files have a column `%s` already", id_name);
    if (id_name) {
        const dy_column *ids = dy_factor_of_values(cx, list->ids, DY_GROUPS_FIRST_SEEN);
        if (!ids || !dy_table_add(cx, result, id_name, dy_bind_ids(cx, tables, ids)))
            return NULL;
    }
    return dy_table_add_all(cx, result, bound) ? result : NULL;
}

const dy_table *dy_read_several(dy_call *call, const dy_read_options *options, dy_choice *choice) {
    file_list list;
    bool fill = dy_arg_flag(call, "fill");
    if (!list_files(call, &list))
        return NULL;
    /* The choice may then name a column that some files lack. */
    const dy_table *all = NULL;
    if (fill && (choice->where || dy_arg_given(call, "cols")) &&
        !(all = all_columns(&list, *options)))
        return NULL;
    choice->all_columns = dy_part_needs_types(options->part) ? NULL : all;
    const dy_table **tables =
        read_each(&list, options, all) ? dy_part_tables(call->cx, options->part) : NULL;
    return tables ? bind(call, &list, tables, fill) : NULL;
}
