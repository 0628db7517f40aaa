/* Columns, tables and lists as R's objects. */
#include "core/io/rds/rds.h"
#include "core/io/rds/vector.h"
#include "core/table/block.h"
#include "core/table/codebook.h"

enum { MOST_CLASSES = 4 };
#define EXACT_IN_A_DOUBLE (INT64_C(1) << 53)

/* How one column is stored. */
typedef struct {
    dy_rds_form form;
    bool labelled;      /* it has haven's class */
    bool keeps_missing; /* declared missing codes stand among its values, as SPSS has them */
    const char *classes[MOST_CLASSES];
    size_t class_count;
} plan;

static bool exceeds(dy_context *cx, const dy_column *column, int64_t bound) {
    dy_integer_range range;
    return column->type == DY_INTEGER && column->storage == DY_INT64 &&
           dy_find_integer_range(cx, column, &range) && (range.low < -bound || range.high > bound);
}

bool dy_exceeds_r_integers(dy_context *cx, const dy_column *column) {
    return exceeds(cx, column, INT32_MAX);
}

static dy_rds_form form_of_integers(dy_context *cx, const dy_column *column) {
    const dy_codebook *book = column->codebook;
    if (dy_exceeds_r_integers(cx, column))
        return exceeds(cx, column, EXACT_IN_A_DOUBLE) ? DY_RDS_AS_INTEGER64 : DY_RDS_AS_DOUBLES;
    /* haven wants codes of the column's own type, and only a double can hold a letter. */
    bool codes_fit =
        !book || (book->missing_codes->length == 0 && !book->has_range &&
                  book->codes->type == DY_INTEGER && !dy_exceeds_r_integers(cx, book->codes));
    return codes_fit && !column->reasons ? DY_RDS_AS_INTEGERS : DY_RDS_AS_DOUBLES;
}

static dy_rds_form form_of(dy_context *cx, const dy_column *column) {
    switch (column->type) {
    case DY_LOGICAL:
        return DY_RDS_AS_LOGICALS;
    case DY_INTEGER:
        return form_of_integers(cx, column);
    case DY_TEXT:
        return DY_RDS_AS_STRINGS;
    case DY_FACTOR:
        return DY_RDS_AS_LEVELS;
    default:
        return DY_RDS_AS_DOUBLES;
    }
}

static void add_class(plan *self, bool applies, const char *name) {
    if (applies)
        self->classes[self->class_count++] = name;
}

static bool is_value_code(const dy_column *column, size_t position) {
    return column->type == DY_TEXT ||
           !dy_is_letter_code(dy_get_text(column->codebook->missing_codes, position, NULL));
}

static plan plan_for(dy_context *cx, const dy_column *column) {
    plan self = {.form = form_of(cx, column)};
    const dy_codebook *book = column->codebook;
    self.labelled = book && self.form != DY_RDS_AS_INTEGER64 &&
                    (dy_type_is_numeric(column->type) || column->type == DY_TEXT);
    self.keeps_missing = self.labelled && book->has_range;
    for (size_t i = 0; self.labelled && i < book->missing_codes->length; i++)
        self.keeps_missing |= is_value_code(column, i);
    add_class(&self, self.keeps_missing, "haven_labelled_spss");
    add_class(&self, self.labelled, "haven_labelled");
    add_class(&self, self.labelled, "vctrs_vctr");
    add_class(&self, self.labelled && self.form == DY_RDS_AS_INTEGERS, "integer");
    add_class(&self, self.labelled && self.form == DY_RDS_AS_DOUBLES, "double");
    add_class(&self, self.labelled && self.form == DY_RDS_AS_STRINGS, "character");
    add_class(&self, self.form == DY_RDS_AS_INTEGER64, "integer64");
    add_class(&self, column->type == DY_FACTOR && column->ordered, "ordered");
    add_class(&self, column->type == DY_FACTOR, "factor");
    add_class(&self, column->type == DY_DATE, "Date");
    add_class(&self, column->type == DY_DATETIME, "POSIXct");
    add_class(&self, column->type == DY_DATETIME, "POSIXt");
    return self;
}

static void put_strings(dy_rds_writer *w, const char *name, const char *const *texts,
                        size_t count) {
    dy_rds_put_attribute(w, name, dy_column_of_strings(w->cx, texts, count), DY_RDS_AS_STRINGS);
}

/* The labelled codes, missing or not, named by their labels. Text holds both kinds exactly. */
static void put_value_labels(dy_rds_writer *w, const dy_codebook *book, dy_rds_form form) {
    dy_context *cx = w->cx;
    size_t present = book->codes->length, most = present + book->missing_codes->length, count = 0;
    const char **codes = dy_alloc(cx, most, sizeof *codes);
    const char **labels = dy_alloc(cx, most, sizeof *labels);
    for (size_t i = 0; codes && labels && i < most; i++) {
        char buffer[DY_NUMBER_SIZE];
        size_t at = i < present ? i : i - present;
        dy_text code = dy_get_text(i < present ? book->codes : book->missing_codes, at, buffer);
        labels[count] =
            dy_get_text(i < present ? book->labels : book->missing_labels, at, NULL).data;
        if (labels[count])
            codes[count++] = dy_copy_text(cx, code.data, code.size);
    }
    if (count == 0)
        return;
    dy_rds_put_tag(w, "labels");
    dy_rds_put_vector(
        w, form == DY_RDS_AS_INTEGERS ? book->codes : dy_column_of_strings(cx, codes, count), form,
        DY_RDS_HAS_ATTRIBUTES);
    put_strings(w, "names", labels, count);
    dy_rds_put_number(w, DY_RDS_NULL);
}

static bool is_in_range(const dy_codebook *book, size_t position) {
    double code;
    return book->has_range &&
           dy_parse_double(dy_get_text(book->missing_codes, position, NULL), &code) &&
           code >= book->range_low && code <= book->range_high;
}

static void put_missing_codes(dy_rds_writer *w, const dy_column *column, dy_rds_form form) {
    const dy_codebook *book = column->codebook;
    const char **codes = dy_alloc(w->cx, book->missing_codes->length, sizeof *codes);
    size_t count = 0;
    for (size_t i = 0; codes && i < book->missing_codes->length; i++)
        if (is_value_code(column, i) && !is_in_range(book, i))
            codes[count++] = dy_get_text(book->missing_codes, i, NULL).data;
    if (count > 0)
        dy_rds_put_attribute(w, "na_values", dy_column_of_strings(w->cx, codes, count), form);
    const double range[] = {book->range_low, book->range_high};
    if (book->has_range)
        dy_rds_put_attribute(w, "na_range", dy_column_of_doubles(w->cx, range, 2),
                             DY_RDS_AS_DOUBLES);
}

/* Where no attribute will declare the codes, R would take them for data. */
static const dy_column *without_reasons(dy_rds_writer *w, const dy_column *column,
                                        const char *name) {
    dy_note_loss(w->cx, w->losses, "declared missing codes became plain missing", "%s", name);
    dy_column *plain = dy_column_copy(w->cx, column);
    if (plain)
        dy_column_set_reasons(plain, NULL);
    return plain;
}

static bool declares_reasons(const dy_column *column, const plan *self) {
    return self->keeps_missing || (self->labelled && column->codebook->missing_codes->length > 0);
}

/* `names` are those of its values, or NULL. */
static void put_column(dy_rds_writer *w, const dy_column *column, const dy_column *names,
                       const char *name) {
    dy_context *cx = w->cx;
    plan self = plan_for(cx, column);
    if (self.form == DY_RDS_AS_INTEGER64)
        dy_note_loss(cx, w->losses, "R needs the bit64 package for whole numbers past 2^53", "%s",
                     name);
    if (!self.labelled && dy_has_value_labels(column))
        dy_note_loss(cx, w->losses, "codes were written without their value labels", "%s", name);
    bool loses_reasons = column->reasons && !declares_reasons(column, &self);
    bool has_attributes = self.class_count > 0 || column->label || names;
    dy_rds_put_vector(w, loses_reasons ? without_reasons(w, column, name) : column, self.form,
                      (has_attributes ? DY_RDS_HAS_ATTRIBUTES : 0) |
                          (self.class_count > 0 ? DY_RDS_HAS_CLASS : 0));
    if (names)
        dy_rds_put_attribute(w, "names", names, DY_RDS_AS_STRINGS);
    if (column->type == DY_FACTOR)
        dy_rds_put_attribute(w, "levels", dy_column_of_pool(cx, DY_TEXT, column->pool),
                             DY_RDS_AS_STRINGS);
    if (column->type == DY_DATETIME)
        put_strings(w, "tzone", &(const char *){"UTC"}, 1);
    if (column->label)
        put_strings(w, "label", &column->label, 1);
    if (self.labelled)
        put_value_labels(w, column->codebook, self.form);
    if (self.keeps_missing)
        put_missing_codes(w, column, self.form);
    if (self.class_count > 0)
        put_strings(w, "class", self.classes, self.class_count);
    if (has_attributes)
        dy_rds_put_number(w, DY_RDS_NULL);
}

static void put_table(dy_rds_writer *w, const dy_table *table) {
    dy_context *cx = w->cx;
    dy_rds_put_number(w, DY_RDS_LIST | DY_RDS_HAS_CLASS | DY_RDS_HAS_ATTRIBUTES);
    dy_rds_put_number(w, (int64_t)table->count);
    for (size_t i = 0; i < table->count && !dy_failed(cx); i++) {
        dy_scope scope = dy_scope_open(cx);
        put_column(w, table->columns[i], NULL, dy_table_name(table, i));
        dy_scope_close(cx, scope);
    }
    dy_rds_put_attribute(w, "names", dy_column_of_pool(cx, DY_TEXT, table->names),
                         DY_RDS_AS_STRINGS);
    /* This is how R abbreviates the row names 1 to n. */
    const int64_t rows[] = {DY_MISSING, -(int64_t)table->rows};
    dy_rds_put_attribute(w, "row.names",
                         dy_column_of_integers(cx, DY_INTEGER, rows, table->rows ? 2 : 0),
                         DY_RDS_AS_INTEGERS);
    put_strings(w, "class", &(const char *){"data.frame"}, 1);
    dy_rds_put_number(w, DY_RDS_NULL);
}

/* `name` is the value's in its list, or NULL. */
static void put_value(dy_rds_writer *w, const dy_value *value, const char *name) {
    dy_scope scope = dy_scope_open(w->cx);
    if (value->kind == DY_VALUE_TABLE) {
        put_table(w, value->table);
    } else if (value->kind == DY_VALUE_COLUMN) {
        put_column(w, value->column, value->names, name ? name : "an unnamed column");
    } else if (value->kind == DY_VALUE_LIST) {
        dy_rds_put_number(w, DY_RDS_LIST | (value->names ? DY_RDS_HAS_ATTRIBUTES : 0));
        dy_rds_put_number(w, (int64_t)value->count);
        for (size_t i = 0; i < value->count && !dy_failed(w->cx); i++)
            put_value(w, value->items[i], dy_value_name(value, i));
        if (value->names) {
            dy_rds_put_attribute(w, "names", value->names, DY_RDS_AS_STRINGS);
            dy_rds_put_number(w, DY_RDS_NULL);
        }
    } else {
        dy_rds_put_number(w, DY_RDS_NULL);
    }
    dy_scope_close(w->cx, scope);
}

bool dy_rds_can_hold(const dy_value *value) {
    for (size_t i = 0; value->kind == DY_VALUE_LIST && i < value->count; i++)
        if (!dy_rds_can_hold(value->items[i]))
            return false;
    return value->kind == DY_VALUE_NULL || value->kind == DY_VALUE_COLUMN ||
           value->kind == DY_VALUE_TABLE || value->kind == DY_VALUE_LIST;
}

bool dy_write_rds_list(dy_context *cx, const dy_value *list, dy_output *output) {
    if (!dy_rds_can_hold(list))
        return dy_fail(cx, "a formula or a function cannot be written");
    dy_rds_writer w = {cx, output, dy_losses_new(cx)};
    if (!w.losses || !dy_output_write(cx, output, DY_RDS_MAGIC, strlen(DY_RDS_MAGIC)))
        return false;
    dy_rds_put_number(&w, DY_RDS_FORMAT);
    dy_rds_put_number(&w, DY_RDS_OLDEST_R); /* as the version that wrote it */
    dy_rds_put_number(&w, DY_RDS_OLDEST_R);
    put_value(&w, list, NULL);
    if (!dy_failed(cx))
        dy_report_losses(cx, w.losses);
    return !dy_failed(cx);
}

bool dy_write_rds(dy_context *cx, const dy_table *table, dy_output *output) {
    const dy_value *value = dy_value_of_table(cx, table);
    return value && dy_write_rds_list(cx, value, output);
}
