#include "core/summary/weight_guess.h"

#include <strings.h>

static bool is_weight_name(const char *name) {
    static const char *const parts[] = {"weight", "wgt",   "wght", "gewicht",
                                        "ponder", "wtmec", "wtint"};
    size_t size = strlen(name);
    for (size_t i = 0; i < DY_COUNT(parts); i++)
        if (strcasestr(name, parts[i]))
            return true;
    return size >= 2 && strcasecmp(name + size - 2, "wt") == 0;
}

const char *dy_guess_weight(const dy_table *table) {
    const dy_column *declared =
        table->roles.weight ? dy_table_column(table, table->roles.weight) : NULL;
    if (declared && dy_type_is_numeric(declared->type))
        return table->roles.weight;
    for (size_t i = 0; i < table->count; i++)
        if (dy_type_is_numeric(table->columns[i]->type) && is_weight_name(dy_table_name(table, i)))
            return dy_table_name(table, i);
    return NULL;
}
