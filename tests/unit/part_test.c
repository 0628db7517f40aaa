/* Delimited text in batches, and samples, held against the table that is read whole. */
#include "core/io/conversion.h"
#include "core/io/delimited/delimited.h"
#include "core/io/delimited/sidecar/sidecar.h"
#include "core/io/part/wanted.h"
#include "core/table/take.h"
#include "tests/support/support.h"

#include <glob.h>
#include <stdlib.h>
#include <unistd.h>

enum { PIECE_BYTES = 64, EVERY = 3 };

/* Wants every third row, or all, and counts the batches. */
typedef struct {
    size_t rows, batches;
} asker;

static bool choose_all(dy_context *cx, void *data, const dy_table *schema,
                       dy_column_choice *choice) {
    (void)data;
    *choice =
        (dy_column_choice){dy_selection_others(cx, NULL, schema->count), dy_selection_new(cx, 0)};
    return choice->kept && choice->tested;
}

static const dy_column *every_third(dy_context *cx, void *data, const dy_table *rows) {
    asker *so_far = data;
    dy_column *flags = dy_column_new(cx, DY_LOGICAL, DY_INT8, rows->rows);
    for (size_t i = 0; flags && i < rows->rows; i++)
        ((int8_t *)flags->data)[i] = (int8_t)(so_far->rows++ % EVERY == 0);
    so_far->batches++;
    return flags;
}

static const dy_table *third_of(dy_context *cx, const dy_table *table) {
    size_t count = (table->rows + EVERY - 1) / EVERY;
    int32_t *rows = dy_alloc(cx, count, sizeof *rows);
    for (size_t i = 0; i < count; i++)
        rows[i] = (int32_t)(i * EVERY);
    return dy_table_take(cx, table, rows, count);
}

static const dy_table *read_part(dy_context *cx, const dy_source *source, dy_sidecar *sidecar,
                                 size_t piece_bytes, const dy_wanted *wanted) {
    dy_read_options options = {.part = dy_part_new(cx, wanted)};
    const dy_table *schema =
        options.part ? dy_read_described(cx, source, &options, sidecar, piece_bytes) : NULL;
    if (!schema || !dy_part_end_file(cx, options.part, schema) || wanted->pour)
        return dy_failed(cx) ? NULL : schema;
    const dy_table **tables = dy_part_tables(cx, options.part);
    return tables ? tables[0] : NULL;
}

/* The same rows, types and warnings. Returns the number of batches. */
static size_t assert_part_of_whole(dy_context *cx, const dy_source *source, size_t piece_bytes) {
    size_t start = strlen(notices(cx));
    const dy_table *whole = dy_read_described(cx, source, &(dy_read_options){0},
                                              dy_sidecar_of(cx, source), piece_bytes);
    if (!whole) {
        dy_clear_error(cx);
        return 0;
    }
    const char *said = dy_format(cx, "%s", notices(cx) + start);
    start += strlen(said);
    asker so_far = {0};
    const dy_table *part = read_part(cx, source, dy_sidecar_of(cx, source), piece_bytes,
                                     &(dy_wanted){&so_far, choose_all, .test = every_third});
    assert_ok(cx, part);
    assert_same_table(third_of(cx, whole), part);
    assert_string_equal(said, notices(cx) + start);
    return so_far.batches;
}

static void awkward_files_read_the_same_in_batches(void **state) {
    dy_context *cx = *state;
    cx->threads = 1; /* threads would only wait for each other over such small pieces */
    glob_t files;
    assert_int_equal(glob("tests/cases/inputs/files/*.csv", 0, NULL, &files), 0);
    size_t in_batches = 0;
    for (size_t i = 0; i < files.gl_pathc; i++) {
        dy_scope scope = dy_scope_open(cx);
        const dy_source *source = dy_source_open(cx, files.gl_pathv[i]);
        in_batches += assert_part_of_whole(cx, source, 1 + source->size / 400) > 1;
        dy_scope_close(cx, scope);
    }
    globfree(&files);
    assert_true(in_batches > 5);
}

/* In each column, the strings are too many to hold, and one late value may decide the type. */
static void one_value_among_many_decides_the_type(void **state) {
    dy_context *cx = *state;
    enum { ROWS = 40000, ODD_ROW = 25001 };
    static const char *const odd[] = {"7;x;1.5;0123;2,5;13/01/2001 10:00;250.10;n/k;12E3",
                                      "7;7;7;7;7;01/13/2001 10:00;7;1,5;NA", ";;;;;;;;"};
    for (size_t kind = 0; kind < DY_COUNT(odd); kind++) {
        dy_buffer *text = dy_buffer_new(cx);
        dy_buffer_printf(cx, text, "word;stray;real;led;grouped;time;dotted;few;last\n");
        for (size_t i = 0; i < ROWS; i++) {
            if (i == ODD_ROW)
                dy_buffer_printf(cx, text, "%s\n", odd[kind]);
            dy_buffer_printf(
                cx, text,
                "w%zu;%zu;%zu;%zu;%zu %03zu;%02zu/%02zu/2001 %02zu:%02zu;%zu.%zu;%zu;%zu\n", i, i,
                i, i, 1 + i / 1000, i % 1000, 1 + i % 12, 1 + i / 12 % 12, i / 144 % 24, i / 3456,
                100 + i / 90, 1 + i % 90, i % 5, i);
        }
        const dy_source *source = dy_source_of_memory(cx, "", text->data, text->size);
        assert_true(assert_part_of_whole(cx, source, 4096) > 4);
    }
}

static const char *scratch_folder(dy_context *cx) {
    char *folder = dy_format(cx, "/tmp/descry-XXXXXX");
    assert_non_null(mkdtemp(folder));
    return folder;
}

static void remove_folder(dy_context *cx, const char *folder) {
    glob_t files;
    assert_int_equal(glob(dy_format(cx, "%s/*", folder), 0, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i++)
        unlink(files.gl_pathv[i]);
    globfree(&files);
    rmdir(folder);
}

static void labels_and_reasons_go_through_batches(void **state) {
    dy_context *cx = *state;
    cx->threads = 1;
    const char *folder = scratch_folder(cx), *first = dy_format(cx, "%s/a.csv", folder);
    const dy_value *survey = dy_read(cx, "tests/cases/data/survey.sav", NULL);
    assert_ok(cx, survey && dy_write(cx, survey, first, NULL));
    const dy_source *source = dy_source_open(cx, first);
    assert_true(assert_part_of_whole(cx, source, source->size / 400) > 2);

    const char *names[] = {"b.csv", "c.tsv"};
    for (size_t i = 0; i < DY_COUNT(names); i++) {
        const char *path = dy_format(cx, "%s/%s", folder, names[i]);
        dy_conversion *conversion = dy_conversion_new(cx, path, &(dy_write_options){0});
        dy_wanted wanted = {.choose = choose_all, .pour = dy_convert_batch, .basin = conversion};
        assert_ok(cx,
                  read_part(cx, source, dy_sidecar_of(cx, source), source->size / 400, &wanted) &&
                      dy_conversion_commit(cx, conversion));
        const dy_value *back = dy_read(cx, path, NULL);
        assert_ok(cx, back);
        assert_same_table(dy_read(cx, first, NULL)->table, back->table);
    }
    remove_folder(cx, folder);
}

static const dy_source *counted_rows(dy_context *cx, size_t rows) {
    dy_buffer *text = dy_buffer_new(cx);
    dy_buffer_printf(cx, text, "number,word\n");
    for (size_t i = 0; i < rows; i++)
        dy_buffer_printf(cx, text, "%zu,w%zu\n", i, i);
    return dy_source_of_memory(cx, "", text->data, text->size);
}

static void a_sample_has_its_size_whatever_the_batches(void **state) {
    dy_context *cx = *state;
    cx->threads = 1;
    enum { ROWS = 30000 };
    const dy_source *source = counted_rows(cx, ROWS);
    const struct {
        double sample;
        size_t rows;
    } asked[] = {{1, 1}, {1e-9, 1}, {50, 50}, {0.1, 3000}, {0.999, 29970}, {ROWS + 1, ROWS}};
    for (size_t i = 0; i < DY_COUNT(asked); i++) {
        dy_wanted wanted = {.choose = choose_all, .sample = asked[i].sample, .seed = i};
        const dy_table *at_once = read_part(cx, source, NULL, 0, &wanted);
        assert_ok(cx, at_once);
        assert_int_equal(at_once->rows, asked[i].rows);
        assert_same_table(at_once, read_part(cx, source, NULL, PIECE_BYTES, &wanted));
        for (size_t row = 1; row < at_once->rows; row++)
            assert_true(dy_get_integer(at_once->columns[0], row - 1) <
                        dy_get_integer(at_once->columns[0], row));
    }
}

static void every_row_is_as_likely_to_be_drawn(void **state) {
    dy_context *cx = *state;
    enum { ROWS = 20, DRAWN = 5, SEEDS = 400, EXPECTED = SEEDS * DRAWN / ROWS, LEEWAY = 35 };
    const dy_source *source = counted_rows(cx, ROWS);
    size_t times[ROWS] = {0};
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        dy_scope scope = dy_scope_open(cx);
        const dy_table *drawn = read_part(
            cx, source, NULL, 0, &(dy_wanted){.choose = choose_all, .sample = DRAWN, .seed = seed});
        for (size_t row = 0; row < DRAWN; row++)
            times[dy_get_integer(drawn->columns[0], row)]++;
        dy_scope_close(cx, scope);
    }
    for (size_t row = 0; row < ROWS; row++)
        assert_in_range(times[row], EXPECTED - LEEWAY, EXPECTED + LEEWAY);
}

static void every_fault_in_batches_is_an_error(void **state) {
    dy_context *cx = *state;
    const dy_source *source = counted_rows(cx, 60);
    dy_monitor monitor = {0};
    for (bool cancels = false, done = false; !done; done = cancels, cancels = true)
        for (long fault = 1;; fault++) {
            dy_context faulty = {.monitor = &monitor};
            atomic_long *count =
                cancels ? &monitor.checks_until_cancel : &monitor.allocations_until_fault;
            *count = fault;
            const dy_table *table =
                read_part(&faulty, source, NULL, 2,
                          &(dy_wanted){&(asker){0}, choose_all, .test = every_third, .sample = 5});
            bool struck = atomic_exchange(count, 0) == 0;
            monitor.cancel = false;
            assert_true(table ? table->rows == 5 : struck && dy_failed(&faulty));
            dy_context_close(&faulty);
            if (!struck)
                break;
        }
}

static void faults_in_other_formats_and_in_several_files(void **state) {
    dy_context *cx = *state;
    const char *folder = scratch_folder(cx);
    dy_workspace *workspace = dy_workspace_new(cx);
    run_code(
        cx, workspace,
        dy_format(cx,
                  "f <- \"%s\"; t <- data.frame(a = 1:3, b = c(\"x\", \"y\", \"z\"))\n"
                  "write(t, paste0(f, \"/t.dta\")); write(fselect(t, a), paste0(f, \"/u.jsonl\"))",
                  folder));
    assert_each_allocation_may_fail(
        cx, workspace, "read(f, cols = b:a, where = a > 1, sample = 3, idcol = TRUE, fill = TRUE)");
    remove_folder(cx, folder);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(awkward_files_read_the_same_in_batches),
        context_test(one_value_among_many_decides_the_type),
        context_test(labels_and_reasons_go_through_batches),
        context_test(a_sample_has_its_size_whatever_the_batches),
        context_test(every_row_is_as_likely_to_be_drawn),
        context_test(every_fault_in_batches_is_an_error),
        context_test(faults_in_other_formats_and_in_several_files),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
