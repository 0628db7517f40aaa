#include "core/model/effects/elimination.h"

#include <stdlib.h>

typedef struct {
    int32_t node;
    int32_t next; /* in a node's list or among the free edges; -1 at the end */
    double weight;
} edge;

/* The nodes in the order of their elimination, each with the neighbours that it then had. */
struct dy_elimination {
    size_t nodes;
    int32_t *order;
    size_t *starts;     /* of each one's neighbours */
    double *scales;     /* one over the weight of its edges; 0 without any */
    dy_buffer *columns; /* of edges, whose weights are shares of that */
};

/* An edge is listed only at the end that is eliminated first. */
typedef struct {
    int32_t *turns; /* of each node in the order */
    int32_t *heads;
    edge *edges;
    int32_t used, free;
    edge *star; /* the neighbours of the node that is being eliminated */
    size_t degree;
    int32_t *places; /* of each node in the star, or -1 */
    double *tails;   /* the weight of the star from each neighbour on */
    uint64_t draws;
} graph;

static double next_uniform(graph *net) {
    return (double)(dy_hash_word(++net->draws) >> 11) * 0x1p-53;
}

static void add_edge(graph *net, int32_t a, int32_t b, double weight) {
    int32_t earlier = net->turns[a] < net->turns[b] ? a : b;
    int32_t slot = net->free >= 0 ? net->free : net->used++;
    if (slot == net->free)
        net->free = net->edges[slot].next;
    net->edges[slot] = (edge){earlier == a ? b : a, net->heads[earlier], weight};
    net->heads[earlier] = slot;
}

static void add_neighbour(graph *net, int32_t node, double weight) {
    if (net->places[node] < 0) {
        net->places[node] = (int32_t)net->degree;
        net->star[net->degree++] = (edge){.node = node};
    }
    net->star[net->places[node]].weight += weight;
}

static int by_weight(const void *a, const void *b) {
    const edge *one = a, *other = b;
    if (one->weight != other->weight)
        return one->weight < other->weight ? -1 : 1;
    return one->node - other->node;
}

/* Joins each neighbour to a heavier one, drawn by weight. Returns the weight of the star. */
static double join_neighbours(graph *net) {
    size_t degree = net->degree;
    qsort(net->star, degree, sizeof *net->star, by_weight);
    net->tails[degree] = 0;
    for (size_t i = degree; i-- > 0;) {
        net->tails[i] = net->tails[i + 1] + net->star[i].weight;
        net->places[net->star[i].node] = -1;
    }
    for (size_t i = 0; i + 1 < degree; i++) {
        double drawn = next_uniform(net) * net->tails[i + 1];
        size_t low = i + 1, high = degree - 1;
        while (low < high) {
            size_t middle = (low + high + 1) / 2;
            if (net->tails[middle] > drawn)
                low = middle;
            else
                high = middle - 1;
        }
        add_edge(net, net->star[i].node, net->star[low].node,
                 net->star[i].weight * (net->tails[i + 1] / net->tails[0]));
    }
    return net->tails[0];
}

static void shuffle(graph *net, dy_elimination *factor) {
    for (size_t i = 0; i < factor->nodes; i++) {
        size_t other = (size_t)(next_uniform(net) * (double)(i + 1));
        factor->order[i] = other < i ? factor->order[other] : 0;
        factor->order[other] = (int32_t)i;
    }
    for (size_t i = 0; i < factor->nodes; i++) {
        net->turns[factor->order[i]] = (int32_t)i;
        net->heads[i] = net->places[i] = -1;
    }
}

/* The first effect's groups are the nodes that go first. */
static bool eliminate_groups(dy_context *cx, const dy_effect_cells *cells, graph *net) {
    for (const dy_cell_run *run = cells->runs; run < cells->runs + cells->run_count; run++) {
        for (size_t g = 0, cell = 0; g < run->groups; g++) {
            net->degree = 0;
            for (size_t end = cell + (size_t)run->sizes[g]; cell < end; cell++)
                add_neighbour(net, run->levels[cell * cells->count], run->weights[cell]);
            join_neighbours(net);
            if (g % DY_BLOCK == 0 && !dy_proceed(cx))
                return false;
        }
    }
    return true;
}

static bool eliminate_node(dy_context *cx, graph *net, dy_elimination *factor, size_t turn) {
    net->degree = 0;
    for (int32_t slot = net->heads[factor->order[turn]]; slot >= 0;) {
        edge taken = net->edges[slot];
        add_neighbour(net, taken.node, taken.weight);
        net->edges[slot].next = net->free;
        net->free = slot;
        slot = taken.next;
    }
    double weight = join_neighbours(net);
    factor->scales[turn] = weight > 0 ? 1 / weight : 0;
    factor->starts[turn + 1] = factor->starts[turn] + net->degree;
    for (size_t i = 0; i < net->degree; i++)
        net->star[i].weight *= factor->scales[turn];
    return dy_buffer_append(cx, factor->columns, net->star, net->degree * sizeof *net->star);
}

static void destroy_factor(void *object) {
    dy_elimination *factor = object;
    dy_release(factor->order);
    dy_release(factor->starts);
    dy_release(factor->scales);
    dy_release(factor->columns);
}

const dy_elimination *dy_eliminate(dy_context *cx, const dy_effect_cells *cells) {
    size_t nodes = cells->offsets[1], edges = 0;
    for (size_t r = 0; r < cells->run_count; r++)
        edges += cells->runs[r].cells;
    dy_scope scope = dy_scope_open(cx);
    dy_elimination *factor = dy_object(cx, sizeof *factor, destroy_factor);
    if (!factor)
        return NULL;
    *factor = (dy_elimination){nodes, dy_retain(dy_alloc(cx, nodes, sizeof(int32_t))),
                               dy_retain(dy_alloc_zero(cx, nodes + 1, sizeof(size_t))),
                               dy_retain(dy_alloc(cx, nodes, sizeof(double))),
                               dy_retain(dy_buffer_new(cx))};
    graph net = {.turns = dy_alloc(cx, nodes, sizeof(int32_t)),
                 .heads = dy_alloc(cx, nodes, sizeof(int32_t)),
                 .edges = dy_alloc(cx, edges, sizeof(edge)),
                 .free = -1,
                 .star = dy_alloc(cx, nodes, sizeof(edge)),
                 .places = dy_alloc(cx, nodes, sizeof(int32_t)),
                 .tails = dy_alloc(cx, nodes + 1, sizeof(double))};
    if (dy_failed(cx))
        return NULL;
    shuffle(&net, factor);
    if (!eliminate_groups(cx, cells, &net))
        return NULL;
    for (size_t turn = 0; turn < nodes; turn++)
        if (!eliminate_node(cx, &net, factor, turn) || (turn % DY_BLOCK == 0 && !dy_proceed(cx)))
            return NULL;
    return dy_scope_return(cx, scope, factor);
}

void dy_elimination_solve(const dy_elimination *factor, double *values) {
    const edge *columns = (const edge *)(const void *)factor->columns->data;
    for (size_t turn = 0; turn < factor->nodes; turn++) {
        double own = values[factor->order[turn]];
        for (size_t at = factor->starts[turn]; at < factor->starts[turn + 1]; at++)
            values[columns[at].node] += columns[at].weight * own;
    }
    for (size_t turn = factor->nodes; turn-- > 0;) {
        double sum = values[factor->order[turn]] * factor->scales[turn];
        for (size_t at = factor->starts[turn]; at < factor->starts[turn + 1]; at++)
            sum += columns[at].weight * values[columns[at].node];
        values[factor->order[turn]] = sum;
    }
}
