/* Scopes, parallel pieces, text, and what the kernel says of cores and memory. */
#include "core/base/pages.h"
#include "core/base/system.h"
#include "tests/support/support.h"

static void count_destruction(void *object) {
    (**(int **)object)++;
}

static void a_scope_frees_all_but_what_is_kept(void **state) {
    dy_context *cx = *state;
    int destroyed = 0, **objects[3];
    dy_scope outer = dy_scope_open(cx), inner = dy_scope_open(cx);
    for (size_t i = 0; i < 3; i++) {
        assert_ok(cx, objects[i] = dy_object(cx, sizeof(int *), count_destruction));
        *objects[i] = &destroyed;
    }
    dy_retain(objects[0]);
    assert_ptr_equal(dy_scope_return(cx, inner, objects[1]), objects[1]);
    assert_int_equal(destroyed, 1);
    dy_scope_close(cx, outer);
    assert_int_equal(destroyed, 2);
    dy_release(objects[0]);
    assert_int_equal(destroyed, 3);
}

static void too_much_memory_is_refused_with_its_size(void **state) {
    dy_context *cx = *state;
    assert_null(dy_alloc(cx, (size_t)1e15, 8));
    assert_error(cx, "needs 8.0 PB");
    assert_null(dy_alloc(cx, SIZE_MAX, SIZE_MAX));
    assert_error(cx, "out of memory");
}

/* Each block is stamped on every page, so one that overlaps another, or loses a page to a move,
 * shows. */
static void pages_are_reused_without_overlap(void **state) {
    (void)state;
    struct {
        unsigned char *start;
        size_t bytes;
    } blocks[12] = {0};
    uint64_t seed = 1;
    size_t live = 0, peak = 0;
    dy_trim_spare(0);
    for (size_t step = 0; step < 400 + DY_COUNT(blocks); step++) {
        size_t i = step < 400 ? random_below(&seed, DY_COUNT(blocks)) : step - 400;
        for (size_t at = 0; at < blocks[i].bytes; at += DY_PAGE_BYTES)
            assert_int_equal(blocks[i].start[at], i + 1);
        dy_pages_give(blocks[i].start, blocks[i].bytes);
        live -= blocks[i].bytes;
        blocks[i].bytes =
            step < 400 ? DY_PAGE_BYTES * (1 + random_below(&seed, step % 3 ? 8 : 200)) : 0;
        blocks[i].start = blocks[i].bytes ? dy_pages_take(blocks[i].bytes, true) : NULL;
        for (size_t at = 0; at < blocks[i].bytes; at += DY_PAGE_BYTES) {
            assert_int_equal(blocks[i].start[at], 0);
            blocks[i].start[at] = (unsigned char)(i + 1);
        }
        live += blocks[i].bytes;
        peak = dy_max_size(peak, live);
    }
    assert_in_range(dy_spare_bytes(), peak, 2 * peak);
    dy_trim_spare(DY_PAGE_BYTES);
    assert_int_equal(dy_spare_bytes(), DY_PAGE_BYTES);
}

static bool fail_from_piece_seven(dy_context *cx, void *job, dy_piece piece) {
    (void)job;
    return piece.index < 7 || dy_fail(cx, "piece %zu.", piece.index);
}

static void the_lowest_failing_piece_is_reported(void **state) {
    dy_context *cx = *state;
    for (cx->threads = 1; cx->threads <= 5; cx->threads++) {
        assert_false(dy_parallel(cx, 1000, 10, fail_from_piece_seven, NULL));
        assert_error(cx, "piece 7.");
    }
}

static void invalid_utf8_is_found(void **state) {
    (void)state;
    static const char *const bad[] = {"\x80",         "\xC0\xAF",         "\xE0\x80\x80",
                                      "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xE2\x82"};
    for (size_t i = 0; i < DY_COUNT(bad); i++)
        assert_int_equal(dy_utf8_valid(dy_text_of(bad[i])), 0);
    for (int32_t point = 1; point <= 0x10FFFF; point += point == 0xD7FF ? 0x801 : 1) {
        char bytes[4];
        size_t at = 0, size = dy_utf8_encode(point, bytes);
        if (dy_utf8_next((dy_text){bytes, size}, &at) != point || at != size)
            fail_msg("U+%X does not come back", (unsigned)point);
    }
}

/* Mock kernels: a job inside a slice, under each version of cgroups. */
static void cgroup_limits_count(void **state) {
    (void)state;
    assert_int_equal(dy_available_memory_under("tests/unit/systems/version-2"), 750);
    assert_int_equal(dy_usable_cores_under("tests/unit/systems/version-2"), 1);
    assert_int_equal(dy_available_memory_under("tests/unit/systems/version-1"), 3500);
    assert_int_equal(dy_usable_cores_under("tests/unit/systems/version-1"), 1);
    assert_int_equal(dy_available_memory_under("tests/unit/systems/unlimited"), 8 * 1024);
    assert_int_equal(dy_available_memory_under("tests/unit/systems/throttled"), 600);
}

static void limits_on_mapped_memory_count(void **state) {
    (void)state;
    assert_int_equal(dy_available_memory_under("tests/unit/systems/ulimit-v"), 3 * 1024);
    assert_int_equal(dy_available_memory_under("tests/unit/systems/ulimit-d"), 1024);
}

int main(void) {
    const struct CMUnitTest tests[] = {context_test(a_scope_frees_all_but_what_is_kept),
                                       context_test(too_much_memory_is_refused_with_its_size),
                                       context_test(pages_are_reused_without_overlap),
                                       context_test(the_lowest_failing_piece_is_reported),
                                       context_test(invalid_utf8_is_found),
                                       context_test(cgroup_limits_count),
                                       context_test(limits_on_mapped_memory_count)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
