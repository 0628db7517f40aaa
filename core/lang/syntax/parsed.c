#include "core/lang/syntax/parsed.h"

typedef struct entry {
    const char *key;
    const dy_node *node;
    struct entry *next;
} entry;

struct dy_parsed {
    entry *first;
};

static void destroy_entry(void *object) {
    entry *self = object;
    dy_release(self->node);
    dy_release(self->next);
}

static void destroy_cache(void *object) {
    dy_release(((dy_parsed *)object)->first);
}

dy_parsed *dy_parsed_new(dy_context *cx) {
    return dy_object(cx, sizeof(dy_parsed), destroy_cache);
}

static const dy_node *find(const dy_parsed *cache, const char *key) {
    for (const entry *each = cache->first; each; each = each->next)
        if (each->key == key)
            return each->node;
    return NULL;
}

static const dy_node *add(dy_context *cx, dy_parsed *cache, const char *key, const char *code) {
    const dy_node *program = code ? dy_parse(cx, code) : NULL;
    entry *added = program ? dy_object(cx, sizeof *added, destroy_entry) : NULL;
    if (!added)
        return NULL;
    *added = (entry){key, dy_retain(program->children[0]), cache->first};
    cache->first = dy_retain(added);
    return added->node;
}

const dy_node *dy_parsed_parameters(dy_context *cx, dy_parsed *cache, const char *parameters) {
    const dy_node *known = find(cache, parameters);
    return known ? known : add(cx, cache, parameters, dy_format(cx, "f(%s)", parameters));
}

const dy_node *dy_parsed_expression(dy_context *cx, dy_parsed *cache, const char *code) {
    const dy_node *known = find(cache, code);
    return known ? known : add(cx, cache, code, code);
}
