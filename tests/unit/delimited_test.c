/* Properties of reading in pieces and of writing, and what happens when things go wrong. */
#include "core/io/delimited/delimited.h"
#include "core/io/text/infer.h"
#include "core/table/builder.h"
#include "core/table/codebook.h"
#include "core/table/take.h"
#include "tests/support/support.h"

#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

static const dy_table *read_text(dy_context *cx, const dy_buffer *text, dy_read_options options,
                                 size_t piece_bytes) {
    const dy_source *source = dy_source_of_memory(cx, "", text->data, text->size);
    return source ? dy_read_described(cx, source, &options, NULL, piece_bytes) : NULL;
}

static const char *random_number(dy_context *cx, uint64_t *seed, size_t kind) {
    static const char *const rare[] = {"",    "NA",    ".",   "-0",
                                       "007", "1e5",   "5.",  ".5",
                                       "+3",  "1.2.3", "Inf", "99999999999999999999",
                                       "x",   "1e999", "-",   "2020-01-01 10:00"};
    if (random_below(seed, 60) == 0)
        return rare[random_below(seed, kind % 2 ? 3 : DY_COUNT(rare))];
    long long whole = (long long)random_word(seed) >> (kind < 2 ? 57 : random_below(seed, 64));
    if (kind < 4)
        return dy_format(cx, "%lld", whole);
    if (kind < 6)
        return dy_format(cx, "%.*f", (int)random_below(seed, 12),
                         (double)(whole % 1000000000000) / 1000);
    return dy_format(cx, "2021-03-%02zu 10:%02zu:00.25", 1 + random_below(seed, 28),
                     random_below(seed, 60));
}

static void direct_parsing_agrees_with_inference(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 1;
    for (size_t trial = 0; trial < 800; trial++) {
        dy_scope scope = dy_scope_open(cx);
        dy_buffer *text = dy_buffer_new(cx);
        dy_builder *strings = dy_builder_new(cx, DY_TEXT);
        dy_buffer_printf(cx, text, "id,x\n");
        for (size_t row = 0; row < 50; row++) {
            const char *value = random_number(cx, &seed, trial % 8);
            dy_buffer_printf(cx, text, "%zu,%s\n", row, value);
            dy_append_text(cx, strings,
                           dy_text_of(*value && strcmp(value, "NA") != 0 ? value : NULL));
        }
        const dy_table *table = read_text(cx, text, (dy_read_options){0}, trial % 3 ? 0 : 100);
        assert_ok(cx, table);
        assert_same_values(dy_infer_type(cx, dy_builder_finish(cx, strings), &(dy_inference){0}),
                           table->columns[1]);
        dy_scope_close(cx, scope);
    }
}

/* Quoted text that looks like rows, and columns that change their kind late. */
static const dy_buffer *awkward_file(dy_context *cx, uint64_t *seed, size_t rows) {
    static const char *const remarks[] = {
        "plain",   "\"1,2\n3,4,5,6\n\"",
        "5\"",     "\"\"\"\n\"\"\"",
        "\",\"",   "",
        " \"a\" ", "\"a long remark, of more than sixteen bytes\"",
        "é"};
    const char *end = random_below(seed, 2) ? "\n" : "\r\n";
    dy_buffer *text = dy_buffer_new(cx);
    dy_buffer_printf(cx, text, "n,remark,code,late%s", end);
    for (size_t row = 0; row < rows; row++) {
        size_t odd = random_below(seed, 2 * rows);
        dy_buffer_printf(cx, text, "%zu,%s,%s,", row * row * row,
                         remarks[random_below(seed, DY_COUNT(remarks))],
                         odd == 0  ? "other"
                         : row % 7 ? "DE"
                                   : "NA");
        dy_buffer_printf(cx, text, "%zu%s%s%s", random_below(seed, 300),
                         odd == 1   ? ".5"
                         : odd == 2 ? "x"
                                    : "",
                         odd == 3   ? ",extra"
                         : odd == 4 ? "\n,,,"
                         : odd == 5 ? "\n1,short"
                                    : "",
                         end);
    }
    return text;
}

static void pieces_and_threads_do_not_matter(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 2;
    for (int trial = 0; trial < 60; trial++) {
        dy_scope scope = dy_scope_open(cx);
        const dy_buffer *text = awkward_file(cx, &seed, 300);
        size_t before = strlen(notices(cx));
        const dy_table *whole = read_text(cx, text, (dy_read_options){0}, 0);
        const char *said = dy_format(cx, "%s", notices(cx) + before);
        cx->threads = trial % 10 ? 1 : 3;
        const dy_table *parted =
            read_text(cx, text, (dy_read_options){0}, 1 + random_below(&seed, 400));
        assert_ok(cx, whole && parted);
        assert_true(whole->rows >= 300);
        assert_same_table(whole, parted);
        assert_string_equal(notices(cx) + before + strlen(said), said);
        for (size_t code = 0; code < whole->columns[1]->pool->count; code++)
            assert_string_equal(dy_pool_text(whole->columns[1]->pool, code).data,
                                dy_pool_text(parted->columns[1]->pool, code).data);
        dy_scope_close(cx, scope);
    }
}

static dy_buffer *counted_rows(dy_context *cx, size_t rows) {
    dy_buffer *text = dy_buffer_new(cx);
    dy_buffer_printf(cx, text, "n,word\n");
    for (size_t row = 0; row < rows; row++)
        dy_buffer_printf(cx, text, "%zu,w%zu\n", row, row % 5000);
    return text;
}

/* Each column's strings: all new, new and then repeated, and few. */
static void distinct_strings_are_pooled_once(void **state) {
    dy_context *cx = *state;
    enum { ROWS = 20000 };
    const size_t periods[] = {ROWS, 7000, 3};
    dy_buffer *text = dy_buffer_new(cx);
    dy_buffer_printf(cx, text, "a,b,c\n");
    for (size_t row = 0; row < ROWS; row++)
        dy_buffer_printf(cx, text, "w%zu,w%zu,w%zu\n", row, row % periods[1], row % periods[2]);
    const dy_table *table = read_text(cx, text, (dy_read_options){0}, 4096);
    assert_ok(cx, table);
    for (size_t i = 0; i < DY_COUNT(periods); i++) {
        const dy_column *column = table->columns[i];
        assert_int_equal(column->pool->count, periods[i]);
        for (size_t row = 0; row < ROWS; row++) {
            assert_int_equal(dy_get_integer(column, row), row % periods[i]);
            assert_int_equal(dy_pool_find(column->pool, dy_get_text(column, row, NULL)),
                             row % periods[i]);
        }
    }
}

static void late_trouble_names_its_line(void **state) {
    dy_context *cx = *state;
    dy_buffer *text = counted_rows(cx, 60000);
    size_t size = text->size;
    dy_buffer_printf(cx, text, "0,caf\xE9\n");
    const dy_table *table = read_text(cx, text, (dy_read_options){0}, 0);
    assert_ok(cx, table);
    assert_string_equal(dy_get_text(table->columns[1], 59999, NULL).data, "w4999");
    assert_string_equal(dy_get_text(table->columns[1], 60000, NULL).data, "café");
    assert_non_null(strstr(notices(cx), "line 60002 is not UTF-8"));

    text->data[size + 2] = '\0';
    assert_null(read_text(cx, text, (dy_read_options){0}, 0));
    assert_error(cx, "line 60002 holds a NUL");
    text->data[size + 2] = '"';
    assert_null(read_text(cx, text, (dy_read_options){0}, 0));
    assert_error(cx, "line 60002: a quote opens");
    table = read_text(cx, text, (dy_read_options){.row_limit = 30000}, 0);
    assert_ok(cx, table);
    assert_int_equal(table->rows, 30000);
}

static void long_fields_and_wide_tables(void **state) {
    dy_context *cx = *state;
    enum { FIELD = 3 << 20, COLUMNS = 20000 };
    dy_buffer *text = dy_buffer_new(cx);
    dy_buffer_printf(cx, text, "a,b\n1,\"");
    memset(dy_buffer_extend(cx, text, FIELD), '\n', FIELD);
    dy_buffer_printf(cx, text, "x\"\n2,y\n");
    const dy_table *table = read_text(cx, text, (dy_read_options){0}, 0);
    assert_ok(cx, table);
    assert_int_equal(table->rows, 2);
    assert_int_equal(dy_get_text(table->columns[1], 0, NULL).size, FIELD + 1);

    table = read_text(cx, text, (dy_read_options){.encoding = "latin1", .row_limit = 2}, 0);
    assert_ok(cx, table);
    assert_int_equal(table->rows, 2);

    text->size = 0;
    for (size_t cell = 0; cell < 3 * COLUMNS; cell++)
        dy_buffer_printf(cx, text, "%s%zu%c", cell < COLUMNS ? "q" : "", cell,
                         (cell + 1) % COLUMNS ? ',' : '\n');
    table = read_text(cx, text, (dy_read_options){0}, 0);
    assert_ok(cx, table);
    assert_int_equal(dy_get_integer(dy_table_column(table, "q19999"), 1), 3 * COLUMNS - 1);
}

typedef struct {
    char folder[32];
    const char *data, *sidecar;
} files;

static files make_files(dy_context *cx, const char *extension) {
    files made = {.folder = "/tmp/descry-test-XXXXXX"};
    assert_non_null(mkdtemp(made.folder));
    made.data = dy_format(cx, "%s/a.%s", made.folder, extension);
    made.sidecar = dy_format(cx, "%s/a.schema.json", made.folder);
    return made;
}

static void remove_files(const files *made) {
    unlink(made->data);
    unlink(made->sidecar);
    assert_int_equal(rmdir(made->folder), 0);
}

static void put_file(const char *path, const char *text) {
    int descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0600);
    assert_int_equal(write(descriptor, text, strlen(text)), strlen(text));
    close(descriptor);
}

static const char *const awkward_strings[] = {"",     "NA",
                                              " x",   "007",
                                              "1",    "1,5",
                                              "TRUE", "2020-01-01",
                                              "a\"b", "a\r\nb",
                                              "#",    "# note",
                                              "é",    "sep=;",
                                              "a;b",  "Source: me",
                                              ".",    "DE",
                                              "a\tb", "Total",
                                              "2020", "a very long string, which needs quotes"};

static const dy_column *awkward_text(dy_context *cx, uint64_t *seed, dy_type type, size_t length) {
    dy_builder *builder = dy_builder_new(cx, type);
    size_t first = random_below(seed, DY_COUNT(awkward_strings)), kinds = 1 + random_below(seed, 4);
    for (size_t row = 0; row < length; row++) {
        size_t pick = (first + random_below(seed, kinds)) % DY_COUNT(awkward_strings);
        dy_append_text(cx, builder,
                       dy_text_of(random_below(seed, 5) ? awkward_strings[pick] : NULL));
    }
    return dy_builder_finish(cx, builder);
}

static void add_survey_metadata(dy_context *cx, uint64_t *seed, dy_column *column) {
    const char *codes[] = {"-9", ".a"}, *labels[] = {"Refused", NULL};
    size_t count = dy_min_size(column->length, 3);
    dy_column *labelled = dy_column_slice(cx, column, 0, count);
    dy_codebook parts = {.codes = labelled,
                         .labels = awkward_text(cx, seed, DY_TEXT, count),
                         .missing_codes = dy_column_of_strings(cx, codes, 2),
                         .missing_labels = dy_column_of_strings(cx, labels, 2),
                         .has_range = random_below(seed, 2),
                         .range_low = -INFINITY,
                         .range_high = 0.1};
    dy_builder *reasons = dy_builder_new(cx, DY_TEXT);
    for (size_t row = 0; row < column->length; row++)
        dy_append_text(cx, reasons,
                       dy_text_of(dy_is_missing(column, row) && row % 3 ? codes[row % 2] : NULL));
    dy_column_set_codebook(column, dy_codebook_new(cx, &parts));
    dy_column_set_reasons(column, dy_builder_finish(cx, reasons));
    dy_column_set_label(cx, column, "A \"label\"\nof two lines");
}

static const dy_table *random_table(dy_context *cx, uint64_t *seed, bool bare) {
    dy_table *table = dy_table_new(cx, random_below(seed, random_below(seed, 4) ? 6 : 600));
    for (size_t count = 1 + random_below(seed, 4); count > 0; count--) {
        column_recipe recipe = {.type = (dy_type)random_below(seed, DY_DATETIME + 1),
                                .storage = (dy_storage)random_below(seed, DY_FLOAT64),
                                .length = table->rows,
                                .missing = random_below(seed, 2) ? 0 : random_unit(seed)};
        recipe.type = bare && recipe.type == DY_FACTOR ? DY_TEXT : recipe.type;
        dy_column *column =
            dy_column_copy(cx, dy_type_is_coded(recipe.type) && random_below(seed, 4)
                                   ? awkward_text(cx, seed, recipe.type, table->rows)
                                   : random_column(cx, seed, recipe));
        column->ordered = column->type == DY_FACTOR && random_below(seed, 2);
        column->utc = column->type == DY_DATETIME && random_below(seed, 2);
        if (!bare && (dy_type_is_numeric(column->type) || column->type == DY_TEXT))
            add_survey_metadata(cx, seed, column);
        const char *name = random_below(seed, 2)
                               ? "x"
                               : awkward_strings[random_below(seed, DY_COUNT(awkward_strings))];
        assert_ok(cx, dy_table_add_unique(cx, table, name, column));
    }
    if (!bare)
        dy_table_set_weight(cx, table, dy_table_name(table, 0));
    return table;
}

static const dy_table *write_and_read(dy_context *cx, const dy_table *table, const char *path) {
    const dy_value *value = dy_value_of_table(cx, table);
    value = value && dy_write(cx, value, path, NULL) ? dy_read(cx, path, NULL) : NULL;
    return value ? value->table : NULL;
}

/* All go to one path, so each also finds the sidecar that the last one left. */
static void tables_read_back_the_same(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 3;
    files made[] = {make_files(cx, "csv"), make_files(cx, "tsv")};
    for (int trial = 0; trial < 600; trial++) {
        dy_scope scope = dy_scope_open(cx);
        const dy_table *table = random_table(cx, &seed, trial % 3 > 0);
        const dy_table *back = write_and_read(cx, table, made[trial % 2].data);
        assert_ok(cx, back);
        assert_same_table(table, back);
        assert_string_equal(back->roles.weight ? back->roles.weight : "none",
                            table->roles.weight ? table->roles.weight : "none");
        dy_scope_close(cx, scope);
    }
    remove_files(&made[0]);
    remove_files(&made[1]);
}

static void old_sidecars_do_no_harm(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 4;
    files made = make_files(cx, "csv");
    dy_table *plain = dy_table_new(cx, 2), *labelled = dy_table_new(cx, 2);
    dy_column *column = dy_column_of_integers(cx, DY_INTEGER, (int64_t[]){1, DY_MISSING}, 2);
    dy_table_add(cx, plain, "a", dy_column_copy(cx, column));
    add_survey_metadata(cx, &seed, column);
    dy_table_add(cx, labelled, "a", column);

    assert_ok(cx, write_and_read(cx, labelled, made.data));
    put_file(made.data, "a\n-9\n3\n");
    const dy_value *edited = dy_read(cx, made.data, NULL);
    assert_ok(cx, edited);
    assert_int_equal(dy_get_integer(edited->table->columns[0], 0), -9);
    assert_null(edited->table->columns[0]->reasons);
    assert_non_null(strstr(notices(cx), "changed since a.schema.json was written"));

    assert_ok(cx, write_and_read(cx, plain, made.data));
    assert_int_not_equal(access(made.sidecar, F_OK), 0);
    put_file(made.sidecar, "{\"type\": \"object\"}");
    assert_ok(cx, write_and_read(cx, plain, made.data));
    assert_int_equal(access(made.sidecar, F_OK), 0);
    remove_files(&made);
}

/* The writer sums runs of rows, and the reader pieces of bytes. */
static void the_checksum_of_a_long_file_holds(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 5;
    files made = make_files(cx, "csv");
    dy_column *answer = dy_column_of_integers(cx, DY_INTEGER, (int64_t[]){123456, DY_MISSING}, 2);
    add_survey_metadata(cx, &seed, answer);
    dy_column_set_reasons(answer, dy_column_of_strings(cx, (const char *[]){NULL, "-9"}, 2));
    const dy_table *table =
        dy_table_of(cx, "a", dy_column_repeat(cx, answer, 1, dy_run_rows(1) + 9));
    const dy_table *back = write_and_read(cx, table, made.data);
    assert_ok(cx, back);
    assert_non_null(back->columns[0]->reasons);
    assert_same_table(table, back);
    remove_files(&made);
}

static void files_of_one_stem_keep_their_own_sidecars(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 5;
    files made = make_files(cx, "csv");
    const char *sibling = dy_format(cx, "%s/a.tsv", made.folder);
    dy_column *column = dy_column_of_integers(cx, DY_INTEGER, (int64_t[]){1, DY_MISSING}, 2);
    const dy_table *plain = dy_table_of(cx, "a", dy_column_copy(cx, column));
    add_survey_metadata(cx, &seed, column);
    const dy_table *labelled = dy_table_of(cx, "a", column);

    assert_ok(cx, write_and_read(cx, labelled, made.data));
    assert_same_table(plain, write_and_read(cx, plain, sibling));
    assert_same_table(labelled, dy_read(cx, made.data, NULL)->table);
    assert_same_table(labelled, write_and_read(cx, labelled, sibling));
    assert_same_table(plain, write_and_read(cx, plain, made.data));
    assert_same_table(labelled, dy_read(cx, sibling, NULL)->table);
    assert_string_equal(notices(cx), "");
    unlink(sibling);
    unlink(dy_format(cx, "%s.schema.json", sibling));
    remove_files(&made);
}

static void commas_in_text_do_not_make_a_point_a_thousands_mark(void **state) {
    dy_context *cx = *state;
    files made = make_files(cx, "csv");
    dy_table *table = dy_table_of(cx, "x", dy_column_of_doubles(cx, (double[]){1.125, 2.375}, 2));
    dy_table_add(cx, table, "said", dy_column_of_strings(cx, (const char *[]){"0,5", "none"}, 2));
    assert_same_table(table, write_and_read(cx, table, made.data));
    remove_files(&made);
}

static void formulas_are_guarded_or_reported(void **state) {
    dy_context *cx = *state;
    files made = make_files(cx, "csv");
    dy_table *table = dy_table_new(cx, 4);
    dy_table_add(cx, table, "@a",
                 dy_column_of_strings(cx, (const char *[]){"=1+1", "-5", "-x,y", "ok"}, 4));
    assert_same_table(table, write_and_read(cx, table, made.data));
    assert_non_null(strstr(notices(cx), "would run 3 cells"));

    dy_output *output = dy_output_open(cx, made.data);
    assert_ok(cx, dy_write_excel_csv(cx, table, output) && dy_output_commit(cx, output));
    size_t size;
    assert_string_equal(dy_source_head(cx, dy_source_open(cx, made.data), 100, &size),
                        "\xEF\xBB\xBF'@a\n'=1+1\n-5\n\"'-x,y\"\nok\n");
    remove_files(&made);
}

/* The first warning makes the file grow, and the next is left in it for the test to see. */
static void rewrite_file(void *path, dy_notice kind, const char *text) {
    (void)kind;
    if (strstr(text, "is short"))
        put_file(path, "a,b\n1,2\n3\n4,5\n6,7\n");
    else
        put_file(path, text);
}

static void files_that_change_are_noticed(void **state) {
    dy_context *cx = *state;
    files made = make_files(cx, "csv");
    put_file(made.data, "a,b\n1,2\n3\n4,5\n");
    const dy_source *source = dy_source_open(cx, made.data);
    dy_context watched = {.notify = rewrite_file, .listener = (void *)made.data};
    assert_ok(&watched, dy_read_delimited(&watched, source, &(dy_read_options){0}));
    dy_context_close(&watched);
    size_t size;
    source = dy_source_open(cx, made.data);
    assert_non_null(strstr(dy_source_head(cx, source, 100, &size), "grew while"));

    put_file(made.data, "a,b\n");
    assert_null(dy_read_delimited(cx, source, &(dy_read_options){0}));
    assert_error(cx, "while");
    remove_files(&made);
}

static void every_fault_is_an_error(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 12;
    files made = make_files(cx, "csv");
    const dy_table *table = random_table(cx, &seed, false);
    dy_buffer *text = dy_buffer_new(cx);
    dy_buffer_printf(
        cx, text,
        "Title\n\na;b;c;d\n1,5;\"x\" ;25.06.2023;1\n2;\xE9;;2\n3;y;;many;extra\nSource: me\n");
    dy_buffer *aligned = dy_buffer_new(cx);
    dy_buffer_printf(cx, aligned, "a   b\n1  5%%\n");
    for (int cancels = 0; cancels < 2; cancels++)
        for (long step = 1;; step++) {
            dy_monitor monitor = {0};
            atomic_long *countdown =
                cancels ? &monitor.checks_until_cancel : &monitor.allocations_until_fault;
            atomic_store(countdown, step);
            dy_context faulty = {.monitor = &monitor};
            bool done = read_text(&faulty, text, (dy_read_options){0}, 16) &&
                        read_text(&faulty, aligned, (dy_read_options){0}, 0) &&
                        write_and_read(&faulty, table, made.data);
            dy_status status = faulty.error.status;
            dy_context_close(&faulty);
            if (atomic_load(countdown) > 0) {
                assert_true(done && step > 1);
                break;
            }
            assert_false(done);
            assert_int_equal(status, cancels ? DY_CANCELLED : DY_NO_MEMORY);
        }
    remove_files(&made);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(direct_parsing_agrees_with_inference),
        context_test(pieces_and_threads_do_not_matter),
        context_test(distinct_strings_are_pooled_once),
        context_test(late_trouble_names_its_line),
        context_test(long_fields_and_wide_tables),
        context_test(tables_read_back_the_same),
        context_test(old_sidecars_do_no_harm),
        context_test(the_checksum_of_a_long_file_holds),
        context_test(files_of_one_stem_keep_their_own_sidecars),
        context_test(commas_in_text_do_not_make_a_point_a_thousands_mark),
        context_test(formulas_are_guarded_or_reported),
        context_test(files_that_change_are_noticed),
        context_test(every_fault_is_an_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
