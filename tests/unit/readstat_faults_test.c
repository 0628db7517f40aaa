/* Reading through ReadStat against failing allocations and cancel.
 *
 * Thousands of forks would be slow, so this file stands in for core/io/stream/child.c and does a
 * child's work in this process, where the leak checker sees it too. file_faults_test.c has real
 * ones. */
#include "core/io/stream/child.h"
#include "tests/support/stat_files.h"

#include <unistd.h>

void dy_child_stop(dy_child *child) {
    if (child->pipe >= 0)
        close(child->pipe);
    child->pipe = -1;
}

/* All that a child says of these small files fits in the pipe. */
dy_child *dy_child_start(dy_context *cx, dy_child_work work, const void *job, size_t cpu_seconds) {
    (void)cpu_seconds;
    dy_child *child = dy_alloc(cx, 1, sizeof *child);
    if (!child)
        return NULL;
    int ends[2];
    assert_int_equal(0, pipe(ends));
    dy_context own = {.monitor = cx->monitor};
    work(&own, job, ends[1]);
    dy_context_close(&own);
    close(ends[1]);
    *child = (dy_child){.pipe = ends[0]};
    return child;
}

static void stata_and_spss(void **state) {
    dy_context *cx = *state;
    const dy_value *survey = dy_read(cx, "tests/cases/data/survey.sav", NULL);
    assert_ok(cx, survey);
    const char *paths[] = {"tests/cases/data/survey.dta", "tests/cases/data/survey.sav",
                           write_scratch(cx, survey->table, "t.zsav"),
                           make_stat_file(cx, "t.por", readstat_begin_writing_por, 0, "Cork")};
    for (size_t i = 0; i < DY_COUNT(paths); i++)
        assert_read_may_fail(cx, paths[i], NULL);
}

static void sas(void **state) {
    dy_context *cx = *state;
    make_sas_catalogue(cx, "formats.sas7bcat");
    assert_read_may_fail(
        cx, make_stat_file(cx, "t.sas7bdat", readstat_begin_writing_sas7bdat, 9, "Cork"), NULL);
    assert_read_may_fail(cx, make_xpt_library(cx, "t.xpt"), NULL);
}

static void files_that_need_mending(void **state) {
    dy_context *cx = *state;
    static const char *const names[] = {"sas-deleted-rows.sas7bdat",
                                        "sav-long-strings-alike.sav",
                                        "sav-japanese.sav",
                                        "dta-binary-strl.dta",
                                        "xpt-blank-last-rows.xpt",
                                        "xlsx-merged-down.xlsx",
                                        "xlsx-parts-at-the-root.xlsx",
                                        "two-header-rows.csv",
                                        "sidecar-repeats-a-name.csv",
                                        "tar-updated.tar"};
    for (size_t i = 0; i < DY_COUNT(names); i++)
        assert_read_may_fail(cx, dy_format(cx, "tests/cases/inputs/files/%s", names[i]), NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {context_test(stata_and_spss), context_test(sas),
                                       context_test(files_that_need_mending)};
    return cmocka_run_group_tests(tests, open_scratch_folder, remove_scratch_folder);
}
