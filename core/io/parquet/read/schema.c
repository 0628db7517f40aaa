#include "core/io/parquet/read/schema.h"

#include "core/base/limits.h"

enum {
    DIGITS_IN_INTEGER = 18,
    MOST_SCALE = 100,
    FLOAT16_BYTES = 2,
    INTERVAL_BYTES = 12,
    UUID_BYTES = 16,
};

/* What a node says that its values mean, in the terms of LogicalType. */
typedef struct {
    int kind; /* 0 when it says nothing that is known here */
    bool is_unsigned, utc;
    int64_t scale, precision, per_second;
} annotation;

static annotation old_annotation(const pq_struct *element) {
    static const annotation meanings[] = {
        [PQ_OLD_UTF8] = {.kind = PQ_IS_STRING},
        [PQ_OLD_MAP] = {.kind = PQ_IS_MAP},
        [PQ_OLD_MAP_PAIRS] = {.kind = PQ_IS_MAP},
        [PQ_OLD_LIST] = {.kind = PQ_IS_LIST},
        [PQ_OLD_ENUM] = {.kind = PQ_IS_ENUM},
        [PQ_OLD_DECIMAL] = {.kind = PQ_IS_DECIMAL},
        [PQ_OLD_DATE] = {.kind = PQ_IS_DATE},
        [PQ_OLD_TIME_MILLIS] = {.kind = PQ_IS_TIME, .per_second = 1000},
        [PQ_OLD_TIME_MICROS] = {.kind = PQ_IS_TIME, .per_second = 1000000},
        [PQ_OLD_TIMESTAMP_MILLIS] = {.kind = PQ_IS_TIMESTAMP, .utc = true, .per_second = 1000},
        [PQ_OLD_TIMESTAMP_MICROS] = {.kind = PQ_IS_TIMESTAMP, .utc = true, .per_second = 1000000},
        [PQ_OLD_JSON] = {.kind = PQ_IS_JSON},
        [PQ_OLD_INTERVAL] = {.kind = PQ_IS_INTERVAL},
    };
    pq_field old = element->at[PQ_NODE_OLD_TYPE];
    if (!old.type || (uint64_t)old.number >= DY_COUNT(meanings))
        return (annotation){0};
    annotation said = meanings[old.number];
    said.is_unsigned = old.number >= PQ_OLD_UINT8 && old.number <= PQ_OLD_UINT64;
    said.scale = element->at[PQ_NODE_SCALE].number;
    said.precision = element->at[PQ_NODE_PRECISION].number;
    return said;
}

/* The field that a union holds, or 0. */
static int chosen_field(const pq_struct *choice) {
    int field = PQ_MOST_FIELDS - 1;
    while (field > 0 && !choice->at[field].type)
        field--;
    return field;
}

static annotation annotation_of(const pq_struct *element) {
    static const int64_t per_second[PQ_MOST_FIELDS] = {
        [PQ_UNIT_MILLIS] = 1000, [PQ_UNIT_MICROS] = 1000000, [PQ_UNIT_NANOS] = 1000000000};
    pq_struct choice = pq_inner(element->at[PQ_NODE_TYPE]);
    int kind = chosen_field(&choice);
    if (kind == 0)
        return old_annotation(element);
    pq_struct details = pq_inner(choice.at[kind]), unit = pq_inner(details.at[PQ_TIME_UNIT]);
    return (annotation){.kind = kind,
                        .is_unsigned =
                            kind == PQ_IS_INTEGER && !details.at[PQ_INTEGER_SIGNED].number,
                        .utc = kind == PQ_IS_TIMESTAMP && details.at[PQ_TIME_UTC].number,
                        .scale = details.at[PQ_DECIMAL_SCALE].number,
                        .precision = details.at[PQ_DECIMAL_PRECISION].number,
                        .per_second = per_second[chosen_field(&unit)]};
}

static bool read_as(pq_node *leaf, pq_meaning meaning, dy_type type) {
    leaf->meaning = meaning;
    leaf->type = type;
    return true;
}

static bool interpret_physical(pq_node *leaf, annotation said) {
    switch (leaf->physical) {
    case PQ_BOOLEAN:
        return read_as(leaf, PQ_AS_LOGICAL, DY_LOGICAL);
    case PQ_INT32:
    case PQ_INT64:
        leaf->may_overflow = said.is_unsigned && leaf->physical == PQ_INT64;
        return read_as(leaf, said.is_unsigned ? PQ_AS_UNSIGNED : PQ_AS_SIGNED, DY_INTEGER);
    case PQ_INT96:
        return read_as(leaf, PQ_AS_TIMESTAMP, DY_DATETIME);
    case PQ_FLOAT:
    case PQ_DOUBLE:
        return read_as(leaf, PQ_AS_FLOAT, DY_DOUBLE);
    default:
        return read_as(leaf, PQ_AS_BINARY, DY_TEXT);
    }
}

/* False if the values cannot mean what is said of them. */
static bool interpret(pq_node *leaf, annotation said) {
    bool whole = leaf->physical == PQ_INT32 || leaf->physical == PQ_INT64;
    bool bytes = leaf->physical >= PQ_BYTES;
    leaf->per_second = said.per_second;
    leaf->utc = said.utc;
    switch (said.kind) {
    case PQ_IS_STRING:
    case PQ_IS_ENUM:
    case PQ_IS_JSON:
        return bytes && read_as(leaf, PQ_AS_STRING, DY_TEXT);
    case PQ_IS_DECIMAL:
        if (!(whole || bytes) || said.scale < 0 || said.scale > MOST_SCALE)
            return false;
        leaf->scale = (int)said.scale;
        leaf->may_overflow = said.scale == 0 && said.precision > DIGITS_IN_INTEGER;
        return read_as(leaf, PQ_AS_DECIMAL, said.scale == 0 ? DY_INTEGER : DY_DOUBLE);
    case PQ_IS_DATE:
        return leaf->physical == PQ_INT32 && read_as(leaf, PQ_AS_DATE, DY_DATE);
    case PQ_IS_TIME:
        return whole && said.per_second && read_as(leaf, PQ_AS_SECONDS, DY_DOUBLE);
    case PQ_IS_TIMESTAMP:
        return (whole || leaf->physical == PQ_INT96) && said.per_second &&
               read_as(leaf, PQ_AS_TIMESTAMP, DY_DATETIME);
    case PQ_IS_INTERVAL:
        return bytes && leaf->width == INTERVAL_BYTES && read_as(leaf, PQ_AS_INTERVAL, DY_TEXT);
    case PQ_IS_UUID:
        return leaf->width == UUID_BYTES && read_as(leaf, PQ_AS_UUID, DY_TEXT);
    case PQ_IS_FLOAT16:
        return leaf->width == FLOAT16_BYTES && read_as(leaf, PQ_AS_FLOAT, DY_DOUBLE);
    case PQ_IS_NULL:
        return read_as(leaf, PQ_AS_LOGICAL, DY_LOGICAL);
    default:
        return interpret_physical(leaf, said);
    }
}

static bool describe_leaf(pq_node *leaf, const pq_struct *element) {
    static const size_t widths[PQ_FIXED_BYTES] = {
        [PQ_INT32] = 4, [PQ_INT64] = 8, [PQ_INT96] = 12, [PQ_FLOAT] = 4, [PQ_DOUBLE] = 8};
    int64_t physical = element->at[PQ_NODE_PHYSICAL].number;
    int64_t width = element->at[PQ_NODE_WIDTH].number;
    if (physical < 0 || physical > PQ_FIXED_BYTES ||
        (physical == PQ_FIXED_BYTES && (width < 1 || width > INT32_MAX)))
        return false;
    leaf->physical = (pq_physical)physical;
    leaf->width = physical == PQ_FIXED_BYTES ? (size_t)width : widths[physical];
    leaf->leaves = 1;
    return interpret(leaf, annotation_of(element));
}

/* A list or a map has one child, which is repeated. */
static pq_meaning group_meaning(const pq_node *group, int kind) {
    if (group->children != 1 || !group[1].repeated)
        return PQ_AS_STRUCT;
    return kind == PQ_IS_LIST ? PQ_AS_LIST : kind == PQ_IS_MAP ? PQ_AS_MAP : PQ_AS_STRUCT;
}

/* The node comes with its parent's levels, and with its first leaf. */
static bool read_node(dy_context *cx, pq_field *elements, pq_node *node, int depth) {
    if (depth > DY_MAX_NESTING)
        return dy_fail(cx, "its columns are nested more than %d deep", DY_MAX_NESTING);
    pq_struct element = pq_inner(pq_next_item(elements));
    int64_t repetition = depth > 0 ? element.at[PQ_NODE_REPETITION].number : PQ_REQUIRED;
    int64_t children = element.at[PQ_NODE_CHILDREN].number;
    node->name = element.at[PQ_NODE_NAME].bytes;
    node->repeated = repetition == PQ_REPEATED;
    node->definition += repetition != PQ_REQUIRED;
    node->repetition += node->repeated;
    node->size = 1;
    if (depth > 0 && children == 0 && element.at[PQ_NODE_PHYSICAL].type)
        return describe_leaf(node, &element) ||
               dy_fail(cx, "column `%.*s` has a type that is damaged, or that descry does not know",
                       (int)dy_utf8_valid(node->name), node->name.data ? node->name.data : "");
    for (int64_t i = 0; i < children; i++) {
        if (elements->count == 0)
            return dy_fail(cx, "it is damaged: its schema ends early");
        pq_node *child = node + node->size;
        *child = (pq_node){.definition = node->definition,
                           .repetition = node->repetition,
                           .first_leaf = node->first_leaf + node->leaves};
        if (!read_node(cx, elements, child, depth + 1))
            return false;
        /* A group without fields stores nothing, and is left out. */
        node->children += child->leaves > 0;
        node->size += child->leaves > 0 ? child->size : 0;
        node->leaves += child->leaves;
    }
    node->meaning = depth > 0 ? group_meaning(node, annotation_of(&element).kind) : PQ_AS_STRUCT;
    return true;
}

pq_node *pq_read_schema(dy_context *cx, pq_field elements) {
    if (elements.count == 0)
        return dy_fail_null(cx, "it is damaged: it has no schema");
    pq_node *nodes = dy_alloc_zero(cx, elements.count, sizeof *nodes);
    if (!nodes || !read_node(cx, &elements, nodes, 0))
        return NULL;
    if (elements.count > 0)
        return dy_fail_null(cx, "it is damaged: its schema has fields that belong nowhere");
    return nodes;
}
