#include "core/io/json/tables.h"

#include "core/base/limits.h"
#include "core/io/json/json.h"
#include "core/io/part/passes.h"
#include "core/io/text/infer.h"
#include "core/io/text/sparse_cells.h"
#include "core/table/block.h"
#include "core/table/names.h"

#include <math.h>

enum { COLUMNS_PER_MEMORY_CHECK = 1024 };
/* Records that each have keys of their own make a table that grows as the square of the file. With
 * this many cells for each byte of the file, a large one gets a warning and a huge one is refused.
 */
enum { SPARSE_CELLS_PER_BYTE = 8, LARGE_SPARSE_TABLE = 1 << 23, HUGE_SPARSE_TABLE = 1 << 27 };

#define SPARSE_TABLE                                                                               \
    "its records have so few keys in common that they make %s%zu rows and %zu columns, nearly "    \
    "all missing; read(as.list = TRUE) keeps them as they are"

typedef struct {
    dy_sparse_cells values;
    /* The same as the file spells them. Only with as_text, for a column that `text` may name. */
    dy_sparse_cells spellings;
    bool skipped, has_value;
    size_t length;  /* the rows up to the last that had it */
    size_t repeats; /* of its name, in the record that last had it */
} field;

typedef struct {
    dy_json_cursor *json;
    const dy_read_options *options;
    size_t row;
    /* For a pass over part of the rows. Without `needed`, a flag for each field, all are read. */
    dy_row_list listed;
    size_t kept; /* of the rows before this one */
    bool wanted; /* this one */
    const bool *needed;
    size_t needed_count;
    dy_buffer *places; /* size_t: the field of each column of the table */
    dy_buffer *fields;
    dy_pool *names; /* of the fields of records; a repeated one is followed by a NUL and a number */
    dy_pool *parents; /* the names that have held an object */
    dy_buffer *path, *text;
} gatherer;

static bool start(dy_context *cx, gatherer *g, dy_json_cursor *json,
                  const dy_read_options *options) {
    *g = (gatherer){.json = json,
                    .options = options,
                    .wanted = true,
                    .fields = dy_buffer_new(cx),
                    .names = dy_pool_new(cx),
                    .parents = dy_pool_new(cx),
                    .path = dy_buffer_new(cx),
                    .text = dy_buffer_new(cx)};
    return !dy_failed(cx);
}

static size_t field_count(const gatherer *g) {
    return g->fields->size / sizeof(field);
}

static bool is_sparse(const gatherer *g, size_t least_cells) {
    size_t cells = g->row * field_count(g);
    return cells > least_cells && cells / SPARSE_CELLS_PER_BYTE > g->json->window.source->size;
}

static bool check_density(dy_context *cx, const gatherer *g) {
    return g->listed.rows || g->needed || !is_sparse(g, HUGE_SPARSE_TABLE) ||
           dy_fail(cx, SPARSE_TABLE, "over ", g->row, field_count(g));
}

static bool admits_table(dy_context *cx, const gatherer *g) {
    return g->listed.rows || g->needed ||
           (check_density(cx, g) && dy_table_will_fit(cx, (double)g->row * (double)field_count(g)));
}

/* A column's final name is known only at the end, but always starts with its own. */
static field new_field(const dy_read_options *options, const char *own_name) {
    field made = {0};
    for (size_t i = 0; i < options->text_count; i++)
        made.spellings.cells.as_text |= strncmp(options->text[i], own_name, strlen(own_name)) == 0;
    return made;
}

static field *fields_of(const gatherer *g) {
    return (field *)(void *)g->fields->data;
}

/* Makes it if it is the next; NULL on failure. */
static field *field_at(dy_context *cx, gatherer *g, size_t position, const char *own_name) {
    if (position == DY_MAX_COLUMNS)
        return dy_fail_null(cx, "it passes the limit of %zu columns", DY_MAX_COLUMNS);
    if (position == field_count(g)) {
        if (position % COLUMNS_PER_MEMORY_CHECK == 0 && !admits_table(cx, g))
            return NULL;
        field made = new_field(g->options, own_name);
        made.skipped = g->needed && (position >= g->needed_count || !g->needed[position]);
        if (!dy_buffer_append(cx, g->fields, &made, sizeof made))
            return NULL;
    }
    return fields_of(g) + position;
}

static bool print_string(dy_context *cx, gatherer *g, const char *string) {
    dy_text text = dy_text_of(string);
    return dy_decode_string(cx, g->json->decoder, &text) &&
           dy_append_json_string(cx, g->text, text);
}

static bool print_text(dy_context *cx, gatherer *g, dy_text text) {
    return dy_buffer_append(cx, g->text, text.data, text.size);
}

static bool print_word(dy_context *cx, gatherer *g, const char *word) {
    return print_text(cx, g, dy_text_of(word));
}

/* As compact JSON, with numbers as the file spells them. */
static bool print_node(dy_context *cx, gatherer *g, const cJSON *node) {
    if (cJSON_IsString(node))
        return print_string(cx, g, node->valuestring);
    if (cJSON_IsNumber(node))
        return print_text(cx, g, dy_json_spelling(g->json, node));
    if (cJSON_IsNull(node))
        return print_word(cx, g, "null");
    if (cJSON_IsBool(node))
        return print_word(cx, g, cJSON_IsTrue(node) ? "true" : "false");
    bool object = cJSON_IsObject(node);
    if (!print_word(cx, g, object ? "{" : "["))
        return false;
    for (const cJSON *item = node->child; item; item = item->next) {
        if (object && (!print_string(cx, g, item->string) || !print_word(cx, g, ":")))
            return false;
        if (!print_node(cx, g, item) || (item->next && !print_word(cx, g, ",")))
            return false;
    }
    return print_word(cx, g, object ? "}" : "]");
}

static dy_typed_cell as_spelt(const dy_json_cursor *json, const cJSON *node, dy_typed_cell cell) {
    if (cJSON_IsBool(node))
        return (dy_typed_cell){.type = DY_TEXT, .text = dy_text_of(cell.whole ? "true" : "false")};
    bool missing = dy_cell_is_empty(cell) || (cell.type == DY_DOUBLE && isnan(cell.real));
    if (cJSON_IsNumber(node) && !missing)
        return (dy_typed_cell){.type = DY_TEXT, .text = dy_json_spelling(json, node)};
    return cell;
}

static bool put_cell(dy_context *cx, const gatherer *g, field *into, size_t row, const cJSON *node,
                     dy_typed_cell cell) {
    into->length = row + 1;
    into->has_value |= !dy_cell_is_empty(cell);
    if (into->skipped)
        return true;
    row = g->listed.rows ? g->kept : row;
    if (into->spellings.cells.as_text && !dy_sparse_put(cx, &into->spellings, row, g->wanted,
                                                        as_spelt(g->json, node, cell), g->options))
        return false;
    return dy_sparse_put(cx, &into->values, row, g->wanted, cell, g->options);
}

static bool put_node(dy_context *cx, gatherer *g, field *into, const cJSON *node) {
    dy_typed_cell cell;
    if (cJSON_IsArray(node) || cJSON_IsObject(node)) {
        g->text->size = 0;
        if (!print_node(cx, g, node))
            return false;
        cell = (dy_typed_cell){.type = DY_TEXT, .text = {g->text->data, g->text->size}};
    } else if (!dy_json_cell(cx, g->json, node, &cell)) {
        return false;
    }
    return into && put_cell(cx, g, into, g->row, node, cell);
}

/* The field that the path names. A name that the record repeats gets another. */
static field *field_for_path(dy_context *cx, gatherer *g) {
    for (;;) {
        int32_t position = dy_pool_add(cx, g->names, (dy_text){g->path->data, g->path->size});
        if (position < 0)
            return NULL;
        field *found =
            field_at(cx, g, (size_t)position, dy_pool_text(g->names, (size_t)position).data);
        if (!found)
            return NULL;
        found->repeats = found->length > g->row ? found->repeats + 1 : 1;
        if (found->repeats == 1)
            return found;
        if (!dy_buffer_append(cx, g->path, "", 1) ||
            !dy_buffer_printf(cx, g->path, "%zu", found->repeats))
            return NULL;
    }
}

static bool put_object(dy_context *cx, gatherer *g, const cJSON *object) {
    size_t prefix = g->path->size;
    for (const cJSON *member = object->child; member; member = member->next) {
        dy_text key = dy_text_of(member->string);
        g->path->size = prefix;
        if (!dy_decode_string(cx, g->json->decoder, &key) ||
            !dy_buffer_append(cx, g->path, key.data, key.size))
            return false;
        if (!cJSON_IsObject(member)) {
            if (!put_node(cx, g, field_for_path(cx, g), member))
                return false;
        } else if (dy_pool_add(cx, g->parents, (dy_text){g->path->data, g->path->size}) < 0 ||
                   !dy_buffer_append(cx, g->path, ".", 1) || !put_object(cx, g, member)) {
            return false;
        }
    }
    return true;
}

static const dy_column *finish_field(dy_context *cx, field *from, size_t rows, const char *name,
                                     const dy_read_options *options) {
    dy_sparse_cells *cells = dy_keeps_as_text(options, name) ? &from->spellings : &from->values;
    return dy_sparse_finish(cx, cells, rows, name, options);
}

/* Of the first `count` fields, whose own names may be empty or repeated. */
static const dy_table *make_table(dy_context *cx, const gatherer *g, const dy_text *own_names,
                                  size_t count) {
    const dy_pool *names = admits_table(cx, g) ? dy_distinct_names(cx, own_names, count) : NULL;
    size_t rows = g->listed.rows ? g->kept : g->row;
    dy_table *table = names ? dy_table_new(cx, rows) : NULL;
    if (table && is_sparse(g, LARGE_SPARSE_TABLE))
        dy_warn(cx, SPARSE_TABLE, "", g->row, count);
    for (size_t i = 0; table && i < count; i++) {
        const char *name = dy_pool_text(names, i).data;
        if (fields_of(g)[i].skipped)
            continue;
        dy_scope scope = dy_scope_open(cx);
        bool ok = dy_proceed(cx) &&
                  dy_table_add(cx, table, name,
                               finish_field(cx, fields_of(g) + i, rows, name, g->options));
        dy_scope_close(cx, scope);
        if (!ok)
            return NULL;
    }
    return table;
}

static bool wants_more(const dy_read_options *options, size_t rows) {
    return options->row_limit == 0 || rows < options->row_limit;
}

/* NULL without an error at a member that is no record. */
static const dy_table *gather_records(dy_context *cx, gatherer *g, dy_json_members members) {
    for (char first;
         wants_more(g->options, g->row) && (first = dy_json_next(cx, g->json, &members));
         g->row++) {
        const cJSON *record = first == '{' || first == 'n' ? dy_json_parse(cx, g->json) : NULL;
        size_t next = g->kept;
        g->wanted = dy_is_listed(g->listed, &next, g->row);
        g->path->size = 0;
        if (!record || !check_density(cx, g) || !put_object(cx, g, record))
            return NULL;
        g->kept = next;
    }
    dy_text *own_names = dy_failed(cx) ? NULL : dy_alloc(cx, g->names->count, sizeof *own_names);
    if (!own_names)
        return NULL;
    field *fields = fields_of(g);
    size_t kept = 0;
    for (size_t i = 0; i < g->names->count; i++) {
        dy_text name = dy_pool_text(g->names, i);
        /* A null that stands for a whole nested object is no column of its own. */
        if (!fields[i].has_value && dy_pool_find(g->parents, name) >= 0)
            continue;
        if (g->places && !dy_buffer_append(cx, g->places, &i, sizeof i))
            return NULL;
        own_names[kept] = dy_text_of(name.data);
        fields[kept++] = fields[i];
    }
    return make_table(cx, g, own_names, kept);
}

const dy_table *dy_json_record_pass(dy_context *cx, void *job, const dy_selection *columns,
                                    dy_row_list rows) {
    dy_json_passes *passes = job;
    gatherer g;
    if (!start(cx, &g, passes->json, passes->options))
        return NULL;
    g.listed = rows;
    g.places = columns ? NULL : passes->places;
    bool *needed = columns ? dy_alloc_zero(cx, passes->fields, sizeof *needed) : NULL;
    for (size_t i = 0; needed && i < columns->count; i++)
        needed[((const size_t *)(void *)passes->places->data)[columns->positions[i]]] = true;
    g.needed = needed;
    g.needed_count = passes->fields;
    passes->json->at = passes->start;
    const dy_table *table = dy_failed(cx) ? NULL : gather_records(cx, &g, passes->members);
    passes->fields = field_count(&g);
    passes->rows = g.row;
    return table;
}

static bool is_header(const cJSON *row, const dy_read_options *options) {
    bool strings = row->child != NULL;
    for (const cJSON *item = row->child; item; item = item->next)
        strings = strings && cJSON_IsString(item);
    return options->header == DY_HEADER_DETECT ? strings : options->header == DY_HEADER_PRESENT;
}

static const dy_column *read_header(dy_context *cx, dy_json_cursor *json, const cJSON *row) {
    dy_builder *names = dy_builder_new(cx, DY_TEXT);
    for (const cJSON *item = row->child; names && item; item = item->next) {
        char buffer[DY_NUMBER_SIZE];
        dy_typed_cell cell;
        if (!dy_json_cell(cx, json, item, &cell) ||
            !dy_append_text(cx, names, dy_cell_text(cell, buffer)))
            return NULL;
    }
    return names ? dy_builder_finish(cx, names) : NULL;
}

/* Empty where there is none. It may lie in buffer[DY_NUMBER_SIZE]. */
static dy_text name_at(const dy_column *names, size_t position, char *buffer) {
    dy_text name =
        names && position < names->length ? dy_get_text(names, position, buffer) : (dy_text){0};
    return name.data ? name : dy_text_of("");
}

/* The fields from the last that there is up to `count`, which are known by their places. */
static bool add_fields(dy_context *cx, gatherer *g, const dy_column *names, size_t count) {
    for (size_t i = field_count(g); i < count; i++) {
        char buffer[DY_NUMBER_SIZE];
        if (!field_at(cx, g, i, name_at(names, i, buffer).data))
            return false;
    }
    return true;
}

static const dy_table *make_table_by_place(dy_context *cx, gatherer *g, const dy_column *names) {
    if (dy_failed(cx) || !add_fields(cx, g, names, names ? names->length : 0))
        return NULL;
    dy_text *own_names = dy_alloc(cx, field_count(g), sizeof *own_names);
    for (size_t i = 0; own_names && i < field_count(g); i++) {
        char buffer[DY_NUMBER_SIZE];
        dy_text name = name_at(names, i, buffer);
        own_names[i] = dy_text_of(dy_copy_text(cx, name.data, name.size));
    }
    return dy_failed(cx) ? NULL : make_table(cx, g, own_names, field_count(g));
}

const dy_table *dy_json_rows(dy_context *cx, dy_json_cursor *json, dy_json_members members,
                             const dy_column *names, const dy_read_options *options) {
    gatherer g;
    if (!start(cx, &g, json, options))
        return NULL;
    for (char first; wants_more(options, g.row) && (first = dy_json_next(cx, json, &members));) {
        const cJSON *row = first == '[' ? dy_json_parse(cx, json) : NULL;
        if (!row || !check_density(cx, &g))
            return NULL;
        if (members.count == 1 && !names && is_header(row, options)) {
            names = read_header(cx, json, row);
            continue;
        }
        size_t position = 0;
        for (const cJSON *item = row->child; item; item = item->next, position++)
            if (!add_fields(cx, &g, names, position + 1) ||
                !put_node(cx, &g, fields_of(&g) + position, item))
                return NULL;
        g.row++;
    }
    return make_table_by_place(cx, &g, names);
}

static bool gather_values(dy_context *cx, const gatherer *g, field *into) {
    dy_json_cursor *json = g->json;
    dy_json_members members = dy_json_enter(cx, json);
    while (dy_json_next(cx, json, &members)) {
        const cJSON *node = dy_json_parse(cx, json);
        size_t row = into->length;
        dy_typed_cell cell;
        if (!node || !dy_json_cell(cx, json, node, &cell) ||
            (wants_more(g->options, row) && !put_cell(cx, g, into, row, node, cell)))
            return false;
    }
    return !dy_failed(cx);
}

const dy_column *dy_json_values(dy_context *cx, dy_json_cursor *json, const char *name,
                                const dy_read_options *options) {
    field values = new_field(options, name);
    gatherer g = {.json = json, .options = options, .wanted = true};
    return gather_values(cx, &g, &values) ? finish_field(cx, &values, values.length, name, options)
                                          : NULL;
}

static const dy_table *read_columns(dy_context *cx, dy_json_cursor *json,
                                    const dy_read_options *options) {
    gatherer g;
    dy_builder *names = dy_builder_new(cx, DY_TEXT);
    if (!names || !start(cx, &g, json, options))
        return NULL;
    dy_json_members members = dy_json_enter(cx, json);
    while (dy_json_next(cx, json, &members)) {
        const char *name = dy_copy_text(cx, members.key.data, members.key.size);
        field *column = name ? field_at(cx, &g, field_count(&g), name) : NULL;
        if (!column || !dy_append_text(cx, names, dy_text_of(name)) ||
            !gather_values(cx, &g, column))
            return NULL;
        g.row = dy_max_size(g.row, column->length);
    }
    return make_table_by_place(cx, &g, dy_builder_finish(cx, names));
}

/* The keys of the first column, if it is an object and they are data, such as years or ids. NULL
 * without an error when they only count the rows, from 0 or 1. */
static const dy_column *read_row_keys(dy_context *cx, dy_json_cursor *json,
                                      const dy_read_options *options) {
    dy_json_members columns = dy_json_enter(cx, json);
    if (dy_json_next(cx, json, &columns) != '{')
        return NULL;
    dy_builder *keys = dy_builder_new(cx, DY_TEXT);
    dy_json_members rows = dy_json_enter(cx, json);
    bool from_zero = true, from_one = true;
    while (keys && dy_json_next(cx, json, &rows)) {
        int64_t number = -1;
        dy_parse_integer(rows.key, &number);
        from_zero = from_zero && number == (int64_t)rows.count - 1;
        from_one = from_one && number == (int64_t)rows.count;
        if (wants_more(options, keys->length) && !dy_append_text(cx, keys, rows.key))
            return NULL;
        dy_json_skip(cx, json, &(bool){false});
    }
    if (dy_failed(cx) || from_zero || from_one)
        return NULL;
    return dy_builder_finish(cx, keys);
}

/* The first of the names that pandas gives which no column has. */
static const char *name_for_keys(dy_context *cx, const dy_table *columns) {
    const char *name = "index";
    for (size_t level = 0; name && dy_table_column(columns, name); level++)
        name = dy_format(cx, "level_%zu", level);
    return name;
}

const dy_table *dy_json_columns(dy_context *cx, dy_json_cursor *json,
                                const dy_read_options *options) {
    size_t start = json->at;
    const dy_column *keys = read_row_keys(cx, json, options);
    json->at = start;
    const dy_table *columns = dy_failed(cx) ? NULL : read_columns(cx, json, options);
    if (!columns || !keys)
        return columns;
    const char *name = name_for_keys(cx, columns);
    if (!name)
        return NULL;
    if (!dy_keeps_as_text(options, name))
        keys = dy_infer_type(cx, keys, &(dy_inference){0});
    dy_table *table = dy_table_of(cx, name, keys);
    return table && dy_table_add_all(cx, table, columns) ? table : NULL;
}
