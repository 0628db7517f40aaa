#include "core/io/delimited/batches.h"

#include "core/io/part/part.h"
#include "core/table/convert.h"
#include "core/table/take.h"

typedef struct {
    const dy_column *meanings; /* of text: the typed value of each string of its digest */
    const dy_column *reasons;  /* for all of the file's rows, where the sidecar lists them */
} column_plan;

typedef struct {
    dy_reading *in;
    const dy_table *schema;
    const dy_selection *needed;
    column_plan *plans;
    size_t rows; /* given so far */
} giver;

/* All that there was to say was said of the digest. */
static const dy_column *type_quietly(const giver *g, size_t position, const dy_column *column) {
    dy_context *cx = g->in->cx;
    void (*notify)(void *, dy_notice, const char *) = cx->notify;
    cx->notify = NULL;
    if (column)
        column = dy_type_column(g->in, position, dy_table_name(g->schema, position), column);
    cx->notify = notify;
    return column;
}

/* The sidecar gives a column that is all missing every reason that it lists. */
static const dy_column *listed_reasons(const giver *g, size_t position) {
    dy_reading *in = g->in;
    if (position >= in->layout.width || !dy_member_of(in->fields[position], "descry:missingRows"))
        return NULL;
    dy_scope scope = dy_scope_open(in->cx);
    const dy_pool *none = dy_pool_new(in->cx);
    dy_column model = {.type = DY_TEXT, .storage = DY_INT8, .pool = none};
    in->sidecar->current = true;
    const dy_column *typed =
        none ? type_quietly(g, position, dy_column_of_missing(in->cx, &model, in->loaded.rows))
             : NULL;
    in->sidecar->current = false;
    return dy_scope_return(in->cx, scope, typed ? typed->reasons : NULL);
}

/* Text starts its pool with the strings of its digest, so it gets the type that those got. */
static const dy_column *typed_values(const giver *g, size_t place, const dy_column *raw) {
    dy_context *cx = g->in->cx;
    size_t position = g->needed->positions[place];
    if (raw->type != DY_TEXT)
        return dy_column_cast(cx, raw, g->schema->columns[position]->type);
    const dy_column *meanings = g->plans[place].meanings;
    if (raw->pool->count > meanings->length)
        meanings = type_quietly(g, position, dy_column_of_pool(cx, DY_TEXT, raw->pool));
    return meanings ? dy_column_lookup(cx, meanings, raw) : NULL;
}

static const dy_column *typed_column(const giver *g, size_t place, const dy_column *raw) {
    dy_context *cx = g->in->cx;
    const dy_column *model = g->schema->columns[g->needed->positions[place]];
    const dy_column *values = typed_values(g, place, raw), *reasons = g->plans[place].reasons;
    if (values && values->type != model->type)
        return dy_fail_null(cx, "the file changed while it was being read");
    dy_column *column = values ? dy_column_copy(cx, values) : NULL;
    if (!column)
        return NULL;
    dy_column_inherit_label(column, model);
    dy_column_set_codebook(column, model->codebook);
    column->utc = model->utc;
    if (reasons)
        dy_column_set_reasons(column, dy_column_slice(cx, reasons, g->rows, raw->length));
    return dy_failed(cx) ? NULL : column;
}

static bool give_batch(dy_context *cx, void *job, const dy_column *const *columns, size_t rows) {
    giver *g = job;
    dy_table *batch = dy_table_new(cx, rows);
    for (size_t i = 0; batch && i < g->needed->count; i++)
        if (!dy_table_add(cx, batch, dy_table_name(g->schema, g->needed->positions[i]),
                          typed_column(g, i, columns[i])))
            return false;
    g->rows += rows;
    return dy_part_take(cx, g->in->options->part, batch);
}

bool dy_give_batches(dy_reading *in, const dy_table *schema, const dy_selection *needed,
                     bool places_rows) {
    giver g = {in, schema, needed, dy_alloc_zero(in->cx, needed->count, sizeof(column_plan)), 0};
    for (size_t i = 0; !dy_failed(in->cx) && i < needed->count; i++) {
        size_t position = needed->positions[i];
        const dy_column *digest = in->loaded.columns[position];
        if (digest->type == DY_TEXT)
            g.plans[i].meanings = type_quietly(&g, position, digest);
        if (places_rows)
            g.plans[i].reasons = listed_reasons(&g, position);
    }
    return !dy_failed(in->cx) && dy_load_batches(in->cx, &in->loaded, needed, give_batch, &g);
}
