/* Appending the waves of a survey. */
#include "core/reshape/append/append.h"

#include "core/io/files.h"
#include "core/io/io.h"
#include "core/lang/arguments/call.h"
#include "core/lang/functions/topics.h"
#include "core/table/builder.h"

typedef struct {
    dy_buffer *tables;
    dy_builder *names;
} gathering;

static bool add_source(dy_context *cx, gathering *all, const char *name, const dy_value *value) {
    if (!name || !value)
        return false;
    if (!value->table)
        return dy_fail(cx, "%s is %s, and only tables and paths can be appended", name,
                       dy_value_describe(value));
    if (dy_pool_find(all->names->pool, dy_text_of(name)) >= 0)
        return dy_fail(cx, "two sources are called %s; give them names, as in wave1 = ...", name);
    return dy_buffer_append(cx, all->tables, &value->table, sizeof value->table) &&
           dy_append_text(cx, all->names, dy_text_of(name));
}

/* A file goes by its table's name, unless it needs its folder to be told from the others. */
static bool add_files(dy_context *cx, gathering *all, const char *given_name, const char *path) {
    dy_buffer *found = dy_buffer_new(cx);
    if (!found || !dy_find_files(cx, path, found))
        return false;
    const dy_found_file *files = (const dy_found_file *)(const void *)found->data;
    size_t count = found->size / sizeof *files;
    if (given_name && count > 1)
        return dy_fail(cx, "%s is %zu files, which cannot share the name %s", path, count,
                       given_name);
    for (size_t i = 0; i < count; i++) {
        const char *name = given_name;
        if (!name)
            name = count > 1 && strchr(files[i].below, '/') ? files[i].below
                                                            : dy_table_name_for(cx, files[i].path);
        if (!add_source(cx, all, name, dy_read(cx, files[i].path, &(dy_read_options){0})))
            return false;
    }
    return true;
}

static bool add_argument(dy_call *call, gathering *all, dy_argument *argument) {
    dy_context *cx = call->cx;
    const dy_value *value = dy_argument_value(call, argument);
    if (!value)
        return false;
    bool ok = true;
    if (value->column && value->column->type == DY_TEXT) {
        for (size_t i = 0; ok && i < value->column->length; i++) {
            const char *path = dy_get_text(value->column, i, NULL).data;
            ok = path ? add_files(cx, all, argument->name, path)
                      : dy_fail(cx, "a path cannot be NA");
        }
        return ok;
    }
    const char *name = argument->name;
    if (!name)
        name = dy_node_is_name(argument->node) ? argument->node->name
                                               : dy_format(cx, "%zu", all->names->length + 1);
    return add_source(cx, all, name, value);
}

static bool arg_sources(dy_call *call, dy_sources *sources) {
    dy_context *cx = call->cx;
    gathering all = {dy_buffer_new(cx), dy_builder_new(cx, DY_TEXT)};
    for (size_t i = 0; !dy_failed(cx) && i < call->dot_count; i++)
        if (!add_argument(call, &all, &call->dots[i]))
            dy_place_error(cx, call->dots[i].node);
    if (dy_failed(cx))
        return false;
    if (all.names->length == 0)
        return dy_fail(cx, "%s() needs tables, or the paths of files", call->function->name);
    *sources =
        (dy_sources){(const dy_table **)(void *)all.tables->data, .count = all.names->length};
    sources->names = dy_builder_finish(cx, all.names);
    return sources->names != NULL;
}

static const dy_column *arg_names(dy_call *call, const char *parameter) {
    const dy_column *names = dy_arg_column(call, parameter);
    return names && names->type != DY_TEXT ? dy_arg_error(call, parameter, "needs names, as text")
                                           : names;
}

static bool arg_mended_sources(dy_call *call, dy_sources *sources) {
    dy_mends mends = {.to = arg_names(call, "same"),
                      .by_label = arg_names(call, "by_label"),
                      .as_number = arg_names(call, "as_number")};
    if (dy_failed(call->cx))
        return false;
    mends.from = mends.to ? dy_arg(call, "same")->names : NULL;
    if (mends.to && !mends.from)
        return dy_arg_error(call, "same", "needs pairs of names, as in c(inc = \"income\")") !=
               NULL;
    return arg_sources(call, sources) && dy_mend_sources(call->cx, sources, &mends);
}

static const dy_value *run_append(dy_call *call) {
    dy_sources sources;
    const char *id = dy_arg_string(call, "idcol");
    return arg_mended_sources(call, &sources)
               ? dy_value_of_table(call->cx, dy_append_sources(call->cx, &sources, id))
               : NULL;
}

static const dy_value *run_preview(dy_call *call) {
    dy_sources sources;
    return arg_mended_sources(call, &sources) ? dy_preview_append(call->cx, &sources) : NULL;
}

#define MENDS "same = NULL, by_label = NULL, as_number = NULL"

const dy_function dy_appending_functions[] = {
    {.name = "append_rows",
     .parameters = "..., idcol = \"source\", " MENDS,
     .help = "Stacks tables, files, patterns or folders by name, after mending the variables that "
             "they name or code differently.",
     .example =
         "append_rows(persons, later = frename(persons, age = years), same = c(years = \"age\"))",
     .run = run_append,
     .mode = DY_CALL_ONCE,
     .standalone = true,
     .ignores_groups = true,
     .ignores_units = true},
    {.name = "append_preview",
     .parameters = "..., " MENDS,
     .help = "What still differs between such sources, variable by variable, and the mends for it.",
     .example = "append_preview(persons, later = frename(persons, age = AGE))",
     .run = run_preview,
     .mode = DY_CALL_ONCE,
     .standalone = true,
     .ignores_groups = true,
     .ignores_units = true},
    {0},
};
