/* R's objects as a file holds them, before their classes are given any meaning.
 *
 * Code and environments are passed over and never run, so the items form a tree. All of it is held
 * by the scope in which the file was parsed. */
#ifndef DY_IO_RDS_ITEM_H
#define DY_IO_RDS_ITEM_H

#include "core/io/stream/source.h"
#include "core/table/column.h"

typedef enum {
    DY_ITEM_NULL,
    DY_ITEM_SYMBOL,
    DY_ITEM_VECTOR,
    DY_ITEM_LIST, /* also a chain of pairs, and the slots of an S4 object */
    DY_ITEM_CODE, /* a function, a formula, an environment or a pointer */
} dy_rds_kind;

typedef struct dy_rds_item dy_rds_item;

typedef struct {
    const char *tag; /* or NULL */
    const dy_rds_item *item;
} dy_rds_entry;

struct dy_rds_item {
    dy_rds_kind kind;
    const char *name;              /* of a symbol */
    const dy_column *values;       /* of a vector; doubles have the bits that the file has */
    const dy_rds_entry *entries;   /* of a list */
    size_t length;                 /* of either */
    const dy_rds_item *attributes; /* a list, or NULL */
};

typedef struct {
    const dy_rds_item *top;
    bool is_workspace; /* made by save(): `top` is a list of its objects */
} dy_rds_file;

/* `encoding` is that of the strings that do not state theirs; NULL for the one that the file names.
 */
bool dy_rds_parse(dy_context *cx, const dy_source *source, const char *encoding, dy_rds_file *file);

/* The vector or list that an ALTREP object stands for. `class` lists its class and its package. */
bool dy_rds_expand(dy_context *cx, const dy_rds_item *class, const dy_rds_item *state,
                   dy_rds_item *item);

/* NULL when there is none. */
const dy_rds_item *dy_rds_attribute(const dy_rds_item *item, const char *name);
/* The values of an item that is a vector of text, or of numbers; otherwise NULL, also for NULL. */
const dy_column *dy_rds_strings(const dy_rds_item *item);
const dy_column *dy_rds_numbers(const dy_rds_item *item);
/* The first string of an attribute, or NULL. */
const char *dy_rds_string_attribute(const dy_rds_item *item, const char *name);
bool dy_rds_inherits(const dy_rds_item *item, const char *class);
/* The name of a list's item or of a vector's value; NULL when it has none. */
const char *dy_rds_name_at(const dy_rds_item *item, size_t position);
/* A list's item of that name, or NULL. */
const dy_rds_item *dy_rds_member(const dy_rds_item *list, const char *name);

#endif
