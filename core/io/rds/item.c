#include "core/io/rds/item.h"

#include "core/table/block.h"

const dy_rds_item *dy_rds_attribute(const dy_rds_item *item, const char *name) {
    for (size_t i = 0; item->attributes && i < item->attributes->length; i++) {
        const dy_rds_entry *entry = &item->attributes->entries[i];
        if (entry->tag && strcmp(entry->tag, name) == 0)
            return entry->item;
    }
    return NULL;
}

const dy_column *dy_rds_strings(const dy_rds_item *item) {
    return item && item->values && item->values->type == DY_TEXT ? item->values : NULL;
}

const dy_column *dy_rds_numbers(const dy_rds_item *item) {
    return item && item->values && item->values->type != DY_TEXT ? item->values : NULL;
}

static const char *string_at(const dy_rds_item *item, size_t position) {
    const dy_column *strings = dy_rds_strings(item);
    return strings && position < strings->length ? dy_get_text(strings, position, NULL).data : NULL;
}

const char *dy_rds_string_attribute(const dy_rds_item *item, const char *name) {
    return string_at(dy_rds_attribute(item, name), 0);
}

bool dy_rds_inherits(const dy_rds_item *item, const char *class) {
    const dy_column *classes = dy_rds_strings(dy_rds_attribute(item, "class"));
    return classes && dy_pool_find(classes->pool, dy_text_of(class)) >= 0;
}

const char *dy_rds_name_at(const dy_rds_item *item, size_t position) {
    const char *name = string_at(dy_rds_attribute(item, "names"), position);
    if (!name && item->kind == DY_ITEM_LIST)
        name = item->entries[position].tag;
    return name && *name ? name : NULL;
}

const dy_rds_item *dy_rds_member(const dy_rds_item *list, const char *name) {
    for (size_t i = 0; list->kind == DY_ITEM_LIST && i < list->length; i++) {
        const char *found = dy_rds_name_at(list, i);
        if (found && strcmp(found, name) == 0)
            return list->entries[i].item;
    }
    return NULL;
}
