#include "core/group/stale.h"

#include "core/group/groups.h"
#include "core/group/index.h"

void dy_warn_of_stale_key(dy_context *cx, const dy_table *table, const char *name) {
    const dy_roles *roles = &table->roles;
    if (roles->groups && dy_table_column(roles->groups->keys, name))
        dy_warn(cx, "the table's groups still go by the old values of `%s`; group it again", name);
    if (roles->index && dy_table_column(roles->index->keys, name))
        dy_warn(cx, "the panel index still has the old values of `%s`; set it again", name);
}
