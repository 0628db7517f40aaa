#include "core/summary/behind.h"

bool dy_add_criterion(dy_context *cx, dy_criteria *criteria, dy_criterion test) {
    dy_criterion *tests = dy_alloc(cx, criteria->count + 1, sizeof *tests);
    if (!tests)
        return false;
    for (size_t i = 0; i < criteria->count; i++)
        tests[i] = criteria->tests[i];
    tests[criteria->count++] = test;
    criteria->tests = tests;
    return true;
}

bool dy_add_group_criteria(dy_context *cx, dy_criteria *criteria, const dy_table *keys,
                           size_t group) {
    for (size_t i = 0; keys && i < keys->count; i++)
        if (!dy_add_criterion(
                cx, criteria,
                (dy_criterion){dy_table_name(keys, i), DY_IS_EQUAL, keys->columns[i], group}))
            return false;
    return true;
}
