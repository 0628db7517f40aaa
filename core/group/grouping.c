#include "core/group/grouping.h"

static const dy_result_type grouping_result = {0};

static void destroy_grouping(void *object) {
    dy_grouping *grouping = object;
    dy_release(grouping->groups);
    dy_release(grouping->listed);
}

dy_value *dy_as_grouping(dy_context *cx, dy_value *list, const dy_groups *groups,
                         const dy_groups *listed) {
    dy_grouping *grouping =
        list && groups && listed ? dy_object(cx, sizeof *grouping, destroy_grouping) : NULL;
    if (!grouping)
        return NULL;
    *grouping = (dy_grouping){dy_retain(groups), dy_retain(listed)};
    list->type = &grouping_result;
    list->detail = dy_retain(grouping);
    return list;
}

const dy_grouping *dy_grouping_of(const dy_value *value) {
    return dy_detail(value, &grouping_result);
}
