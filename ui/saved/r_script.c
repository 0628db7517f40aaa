/* The steps for R. They are R already, but for read(), which becomes the call that R has for the
 * format, and for delimited text also lines that give the columns the types that descry found. */
#include "core/io/stream/path.h"
#include "core/lang/compose.h"
#include "core/table/block.h"
#include "core/table/codebook.h"
#include "ui/saved/r_prelude.h"
#include "ui/saved/script.h"

typedef struct {
    dy_context *cx;
    dy_buffer *out;
    const dy_node *call; /* of read() */
    const char *name;    /* quoted, of the table that it makes */
    const char *path, *quoted_path;
    /* Both NULL unless it is known to be delimited text. */
    const dy_table *table; /* as it was read */
    const dy_detected *detected;
} reading;

static const char *string_of(const dy_node *node) {
    bool is_text = node && node->kind == DY_NODE_CONSTANT && node->constant->type == DY_TEXT;
    return is_text ? dy_get_text(node->constant, 0, NULL).data : NULL;
}

static void put(const reading *self, const char *before, const char *code, const char *after) {
    if (before && code)
        dy_buffer_printf(self->cx, self->out, "%s%s%s", before, code, after);
}

/* Hands an argument of read() on, if it was given. */
static void pass(const reading *self, const char *name, const char *before, const char *after) {
    const dy_node *given = dy_node_argument(self->call, name);
    if (given)
        put(self, before, dy_node_text(self->cx, given), after);
}

static const char *quote_pool(dy_context *cx, const dy_pool *pool) {
    const char **texts = dy_alloc(cx, pool->count, sizeof *texts);
    for (size_t i = 0; texts && i < pool->count; i++)
        texts[i] = dy_pool_text(pool, i).data;
    return texts ? dy_quote_strings(cx, texts, pool->count) : NULL;
}

static void blank_missing_codes(const reading *self, const char *column, const dy_column *values) {
    const dy_codebook *book = values->codebook;
    for (size_t i = 0; book && i < book->missing_codes->length; i++) {
        const char *code = dy_quote_value(self->cx, book->missing_codes, i);
        put(self, "", code ? dy_format(self->cx, "%s[%s %%in%% %s]", column, column, code) : NULL,
            " <- NA\n");
    }
}

static void restore_value_labels(const reading *self, const char *column, const dy_codebook *book) {
    dy_buffer_printf(self->cx, self->out, "%s <- haven::labelled(%s, c(", column, column);
    for (size_t i = 0; i < book->codes->length; i++) {
        put(self, i > 0 ? ", " : "", dy_quote_value(self->cx, book->labels, i), " = ");
        put(self, "", dy_quote_value(self->cx, book->codes, i), "");
    }
    put(self, "", "))", "\n");
}

static void restore_labels(const reading *self, const char *column, const dy_column *values) {
    dy_context *cx = self->cx;
    if (dy_has_value_labels(values))
        restore_value_labels(self, column, values->codebook);
    if (values->type == DY_FACTOR && values->pool->count > 0)
        put(self, dy_format(cx, "%s <- factor(%s, levels = ", column, column),
            quote_pool(cx, values->pool), values->ordered ? ", ordered = TRUE)\n" : ")\n");
    if (values->label)
        put(self, dy_format(cx, "attr(%s, \"label\") <- ", column),
            dy_quote_string(cx, values->label), "\n");
}

/* `column` is its code in R. */
typedef void (*column_writer)(const reading *self, const char *column, const dy_column *values);

static void for_each_column(const reading *self, column_writer write) {
    dy_context *cx = self->cx;
    for (size_t i = 0; i < self->table->count && !dy_failed(cx); i++) {
        dy_scope scope = dy_scope_open(cx);
        const char *name = dy_quote_name(cx, dy_table_name(self->table, i));
        const char *column = name ? dy_format(cx, "%s$%s", self->name, name) : NULL;
        if (column)
            write(self, column, self->table->columns[i]);
        dy_scope_close(cx, scope);
    }
}

static const char *type_in_r(const dy_column *column) {
    static const char *const words[] = {
        [DY_LOGICAL] = "logical",  [DY_INTEGER] = "integer",  [DY_DOUBLE] = "double",
        [DY_TEXT] = "character",   [DY_FACTOR] = "character", [DY_DATE] = "date",
        [DY_DATETIME] = "datetime"};
    return words[column->type];
}

static bool has_type(const dy_table *table, size_t position, const char *type) {
    return position < table->count && strcmp(type_in_r(table->columns[position]), type) == 0;
}

/* Such as 4:7 or c(1, 4:7); NULL when no column has the type. */
static const char *positions_of(const reading *self, const char *type) {
    dy_buffer *runs = dy_buffer_new(self->cx);
    for (size_t i = 0; runs && i < self->table->count; i++) {
        if (!has_type(self->table, i, type))
            continue;
        dy_buffer_printf(self->cx, runs, "%s%zu", runs->size > 0 ? ", " : "", i + 1);
        size_t first = i;
        while (has_type(self->table, i + 1, type))
            i++;
        if (i > first)
            dy_buffer_printf(self->cx, runs, ":%zu", i + 1);
    }
    if (!runs || runs->size == 0)
        return NULL;
    return strchr(runs->data, ',') ? dy_format(self->cx, "c(%s)", runs->data) : runs->data;
}

static void convert_columns(const reading *self) {
    static const char *const types[] = {"logical", "integer", "double", "date", "datetime"};
    dy_buffer_printf(self->cx, self->out, "%s <- .convert(%s, \"%c\"", self->name, self->name,
                     self->detected->decimal);
    for (size_t i = 0; i < DY_COUNT(types); i++)
        put(self, dy_format(self->cx, ", %s = ", types[i]), positions_of(self, types[i]), "");
    put(self, "", ")", "\n");
}

static void pass_edges(const reading *self, const dy_detected *found) {
    for (size_t i = 0; i < found->edge_count; i++)
        dy_buffer_printf(self->cx, self->out, "%s%zu", i > 0 ? ", " : ", c(", found->edges[i]);
    put(self, "), phrases = ", found->has_phrases ? "TRUE" : "FALSE", ")");
}

static void pass_source(const reading *self) {
    dy_context *cx = self->cx;
    const char *encoding = self->detected ? self->detected->encoding
                                          : string_of(dy_node_argument(self->call, "encoding"));
    bool piped = strcmp(self->path, "-") == 0;
    const char *path = piped ? "\"stdin\"" : self->quoted_path, *source;
    bool aligned = self->detected && self->detected->edges;
    if (dy_path_packing(self->path) == DY_ZSTD)
        source = dy_format(cx, "pipe(paste(\"zstd -dc\", shQuote(%s))", path);
    else if (piped || aligned || (encoding && strcmp(encoding, "UTF-8") != 0))
        source = dy_format(cx, "file(%s", path);
    else
        source = NULL;
    if (source) {
        put(self, "data.table::fread(text = ", aligned ? ".cut(" : "", "readLines(");
        put(self, "", source, ", encoding = ");
        put(self, "", dy_quote_string(cx, encoding ? encoding : "UTF-8"), "))");
        if (aligned)
            pass_edges(self, self->detected);
    } else {
        put(self, "data.table::fread(file = ", path, "");
    }
}

/* Whether any could be one that descry gave to a column of an empty or a repeated name. */
static bool has_made_up_names(const dy_table *table) {
    for (size_t i = 0; i < table->count; i++) {
        const char *name = dy_table_name(table, i), *mark = strrchr(name, '_');
        const char *number = mark ? mark + 1 : name + (*name == 'V');
        if (number > name && *number && !number[strspn(number, "0123456789")])
            return true;
    }
    return false;
}

/* fread guesses in its own way, so it is told all that descry found. */
static void pass_detected(const reading *self, const dy_detected *found) {
    dy_context *cx = self->cx;
    const char separator[] = {found->separator, '\0'};
    put(self, ", sep = ", dy_quote_string(cx, found->edges ? "\t" : separator), "");
    bool marks_clash = found->decimal == ',' && found->separator == ','; /* which fread refuses */
    if (found->decimal == ',' && !marks_clash)
        put(self, "", ", dec = \",\"", "");
    if (found->header_rows == 1 && found->lines_above == 1 && !has_made_up_names(self->table)) {
        put(self, "", ", header = TRUE", "");
    } else {
        dy_buffer_printf(cx, self->out, ", skip = %zu, header = FALSE", found->lines_above);
        put(self, ", col.names = ", quote_pool(cx, self->table->names), "");
    }
    if (marks_clash)
        put(self, "", ", colClasses = \"character\"", "");
    else
        put(self, ", colClasses = list(character = ", positions_of(self, "character"), ")");
    put(self, "", found->ragged ? ", fill = TRUE" : NULL, "");
    put(self, "", ", blank.lines.skip = TRUE", "");
    if (found->has_footnotes || dy_node_argument(self->call, "nrows"))
        dy_buffer_printf(cx, self->out, ", nrows = %zu", found->rows);
}

static void read_delimited(const reading *self) {
    pass_source(self);
    if (self->detected) {
        pass_detected(self, self->detected);
    } else {
        pass(self, "sep", ", sep = ", "");
        pass(self, "decimal", ", dec = ", "");
        pass(self, "skip", ", skip = ", "");
        pass(self, "header", ", header = ", "");
        pass(self, "nrows", ", nrows = ", "");
        pass(self, "text", ", colClasses = list(character = ", ")");
    }
    put(self, "", ", na.strings = c(\"\", \"NA\"", "");
    pass(self, "na", ", ", "");
    put(self, "", "), keepLeadingZeros = TRUE, integer64 = \"double\", data.table = FALSE)", "\n");
    if (!self->detected) {
        put(self, "# ", "The types of its columns are fread's guesses, not descry's.", "\n");
        return;
    }
    for_each_column(self, blank_missing_codes);
    convert_columns(self);
    for_each_column(self, restore_labels);
}

static const struct {
    const char *extensions, *before, *after;
    const char *option, *r_option; /* one argument of read() that R's call also has */
} r_readers[] = {
    {"dta", "haven::read_dta(", ")", "encoding", ", encoding = "},
    {"sav zsav", "haven::read_sav(", ")", "encoding", ", encoding = "},
    {"por", "haven::read_por(", ")", "nrows", ", n_max = "},
    {"sas7bdat", "haven::read_sas(", ")", "catalog", ", catalog_file = "},
    {"xpt", "haven::read_xpt(", ")", "nrows", ", n_max = "},
    {"xlsx xlsm", "readxl::read_excel(", ")", "sheet", ", sheet = "},
    {"json", "jsonlite::fromJSON(", ", flatten = TRUE)", "", ""},
    {"jsonl ndjson", "jsonlite::flatten(jsonlite::stream_in(file(", "), verbose = FALSE))", "", ""},
};

static void write_reading(const reading *self) {
    const char *format = string_of(dy_node_argument(self->call, "format"));
    const char *typed = format ? dy_format(self->cx, "x.%s", format) : self->path;
    if (!typed)
        return;
    put(self, "", self->name, " <- ");
    for (size_t i = 0; !self->detected && i < DY_COUNT(r_readers); i++) {
        if (!dy_path_has_extension(typed, r_readers[i].extensions))
            continue;
        put(self, r_readers[i].before, self->quoted_path, "");
        pass(self, r_readers[i].option, r_readers[i].r_option, "");
        put(self, "", r_readers[i].after, "\n");
        if (!strstr(r_readers[i].before, "haven"))
            put(self, "# ", "Its layout and types are R's guesses: check them against descry's.",
                "\n");
        return;
    }
    read_delimited(self);
}

static bool is_assigned_later(const dy_node *program, size_t position) {
    for (size_t i = position + 1; i < program->count; i++)
        if (program->children[i]->kind == DY_NODE_ASSIGN &&
            strcmp(program->children[i]->name, program->children[position]->name) == 0)
            return true;
    return false;
}

/* Adds the helpers that it calls. */
static void write_statement(dy_context *cx, const ui_record *step, const dy_node *program,
                            size_t position, dy_buffer *out, ui_r_helpers *helpers) {
    const dy_node *statement = program->children[position];
    const dy_node *call = statement->kind == DY_NODE_ASSIGN ? statement->children[0] : NULL;
    reading self = {.cx = cx, .out = out, .call = call};
    if (call && dy_node_is_call(call, "read") && call->count > 0)
        self.path = string_of(dy_node_argument(call, "path") ? dy_node_argument(call, "path")
                                                             : call->children[0]);
    if (!self.path) {
        if (ui_code_calls(statement, "read"))
            put(&self, "# ", "R has no read(): put a call that reads the file in its place.", "\n");
        put(&self, "", dy_node_text(cx, statement), "\n");
        return;
    }
    const dy_value *value =
        step->workspace ? dy_workspace_get(step->workspace, statement->name) : NULL;
    if (value && value->kind == DY_VALUE_TABLE && !is_assigned_later(program, position)) {
        self.detected = dy_detected_of(value);
        self.table = self.detected ? value->table : NULL;
    }
    self.name = dy_quote_name(cx, statement->name);
    self.quoted_path = dy_quote_string(cx, self.path);
    if (self.name && self.quoted_path)
        write_reading(&self);
    helpers->converts |= self.detected != NULL;
    helpers->cuts |= self.detected && self.detected->edges;
}

bool ui_write_r_script(dy_context *cx, const ui_record *last, dy_buffer *out) {
    const ui_record **steps = ui_records(cx, last);
    const dy_node **programs = dy_alloc(cx, last->depth, sizeof *programs);
    dy_buffer *body = dy_buffer_new(cx);
    if (!steps || !programs || !body)
        return false;
    ui_r_helpers helpers = {0};
    for (size_t i = 0; i < last->depth; i++) {
        const ui_record *step = steps[i + 1];
        programs[i] = dy_parse(cx, step->line);
        if (!programs[i])
            return false;
        if (step->role)
            dy_buffer_printf(cx, body, "%s\n", step->line);
        for (size_t j = 0; j < programs[i]->count; j++)
            write_statement(cx, step, programs[i], j, body, &helpers);
    }
    dy_buffer_printf(cx, out, UI_SCRIPT_HEADING);
    ui_write_r_prelude(cx, programs, last->depth, helpers, out);
    dy_buffer_append(cx, out, dy_buffer_text(body), body->size);
    return !dy_failed(cx);
}
