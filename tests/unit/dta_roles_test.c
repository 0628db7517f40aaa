/* What xtset and svyset have declared in a .dta. tests/command/design_files_test.py has more of
 * svyset. */
#include "core/group/design.h"
#include "core/group/roles.h"
#include "tests/support/files.h"

enum { NAME = 33 };

static void add_field(dy_context *cx, dy_buffer *file, const char *text, size_t width) {
    strncpy(dy_buffer_extend(cx, file, width), text, width);
}

/* Of release 114, with one row of the bytes a, b and c. `settings` has names and texts in turn. */
static const char *put_dta(dy_context *cx, const char *const *settings, size_t count) {
    static const char header[109] = {114, 2, 1, 0, 3, 0, 1};
    dy_buffer *file = dy_buffer_new(cx);
    dy_buffer_append(cx, file, header, sizeof header);
    dy_buffer_append(cx, file, "\xfb\xfb\xfb", 3);
    for (char name[] = "a"; *name <= 'c'; ++*name)
        add_field(cx, file, name, NAME);
    add_field(cx, file, "", 2 + 3 * (2 + 49 + NAME + 81));
    for (size_t i = 0; i < count; i += 2) {
        dy_buffer_append(cx, file, (char[]){1, 3 * NAME, 0, 0, 0}, 5);
        add_field(cx, file, "_dta", NAME);
        add_field(cx, file, settings[i], NAME);
        add_field(cx, file, settings[i + 1], NAME);
    }
    dy_buffer_append(cx, file, "\0\0\0\0\0\1\2\3", 8);
    const char *path = scratch_path(cx, "set.dta");
    put_file(cx, path, (dy_text){file->data, file->size});
    return path;
}

static void the_roles_are_read_and_follow_names(void **state) {
    static const char *const settings[] = {"_TSpanel",  "a", "_TStvar",  "b", "_svy_version", "2",
                                           "_svy_wvar", "c", "_svy_su1", "a"};
    dy_context *cx = *state;
    const char *path = put_dta(cx, settings, DY_COUNT(settings));
    const dy_value *value = dy_read(cx, path, &(dy_read_options){0});
    assert_ok(cx, value);
    const dy_table *table = dy_renamed(cx, value->table, (const char *[]){"id", NULL, NULL});
    assert_string_equal("id", table->roles.unit);
    assert_string_equal("b", table->roles.time);
    assert_string_equal("c", table->roles.weight);
    assert_string_equal("Survey design: weight c, clusters id", dy_design_line(cx, table));
    assert_read_may_fail(cx, path, NULL);
}

static void a_panel_of_lost_columns_is_not_offered(void **state) {
    static const char *const settings[] = {"iis", "gone", "tis", "b"};
    const dy_value *value =
        dy_read(*state, put_dta(*state, settings, DY_COUNT(settings)), &(dy_read_options){0});
    assert_ok(*state, value);
    assert_null(value->table->roles.unit);
    assert_null(value->table->roles.time);
    assert_null(value->table->roles.design);
}

int main(void) {
    const struct CMUnitTest tests[] = {context_test(the_roles_are_read_and_follow_names),
                                       context_test(a_panel_of_lost_columns_is_not_offered)};
    return cmocka_run_group_tests(tests, open_scratch_folder, remove_scratch_folder);
}
