/* The names, order and size of a join's columns. */
#include "core/reshape/join/join.h"
#include "core/reshape/size_check.h"

/* For each column of the side, the first key that merges it with the other side's, or DY_NO_COLUMN.
 */
static size_t *number_keys(dy_context *cx, const dy_join *join, dy_side side) {
    const dy_join_input *input = &join->sides[side];
    size_t *keys = dy_alloc(cx, input->table->count, sizeof *keys);
    if (!keys)
        return NULL;
    for (size_t position = 0; position < input->table->count; position++)
        keys[position] = DY_NO_COLUMN;
    for (size_t k = join->key_count; k-- > 0;)
        if (dy_join_merges(join, k))
            keys[input->keys[k]] = k;
    return keys;
}

typedef struct {
    const dy_join *join;
    const size_t *keys[2];
    dy_join_layout *layout;
    dy_buffer *shared;
    dy_pool *named; /* the names that are given so far */
} layout_job;

static bool takes_from_right(const layout_job *job, size_t position) {
    return job->join->kind != DY_JOIN_SEMI && job->join->kind != DY_JOIN_ANTI &&
           position != DY_NO_COLUMN && job->keys[DY_RIGHT][position] == DY_NO_COLUMN;
}

/* Whether a column of that side cannot have the name, as dplyr sees it. */
static bool is_taken(const layout_job *job, dy_side side, const char *name) {
    size_t namesake = dy_table_find(job->join->sides[!side].table, name);
    return dy_pool_find(job->named, dy_text_of(name)) >= 0 ||
           (side == DY_LEFT ? takes_from_right(job, namesake) : namesake != DY_NO_COLUMN);
}

static bool add_column(dy_context *cx, const layout_job *job, dy_side side, size_t position) {
    const dy_join_input *input = &job->join->sides[side];
    const char *name = dy_table_name(input->table, position);
    size_t namesake = dy_table_find(job->join->sides[!side].table, name);
    bool shared = side == DY_LEFT ? takes_from_right(job, namesake) : namesake != DY_NO_COLUMN;
    if (shared && side == DY_RIGHT &&
        !dy_buffer_printf(cx, job->shared, "%s%s", job->shared->size ? ", " : "", name))
        return false;
    if (shared && input->drop_shared)
        return true;
    /* The keys of a right join hold the right side's values, so they take no suffix of the left. */
    bool exempt = (job->join->kind == DY_JOIN_RIGHT || job->join->as_dplyr) &&
                  job->keys[side][position] != DY_NO_COLUMN;
    const char *suffix = exempt ? NULL : input->suffix;
    if (shared && suffix)
        name = dy_format(cx, "%s%s", name, suffix);
    while (name && job->join->as_dplyr && suffix && *suffix && is_taken(job, side, name))
        name = dy_format(cx, "%s%s", name, suffix);
    if (!name || dy_pool_add(cx, job->named, dy_text_of(name)) < 0)
        return false;
    job->layout->columns[job->layout->count++] =
        (dy_join_column){name, side, position, job->keys[side][position]};
    return true;
}

static void add_origin(const layout_job *job) {
    if (job->join->origin)
        job->layout->columns[job->layout->count++] =
            (dy_join_column){job->join->origin, DY_LEFT, DY_NO_COLUMN, DY_NO_COLUMN};
}

static bool add_columns(dy_context *cx, const layout_job *job) {
    const dy_join *join = job->join;
    const dy_join_input *x = &join->sides[DY_LEFT];
    for (size_t k = 0; join->keys_first && k < join->key_count; k++)
        if (job->keys[DY_LEFT][x->keys[k]] == k && !add_column(cx, job, DY_LEFT, x->keys[k]))
            return false;
    if (join->keys_first)
        add_origin(job);
    for (size_t position = 0; position < x->table->count; position++)
        if (!(join->keys_first && job->keys[DY_LEFT][position] != DY_NO_COLUMN) &&
            !add_column(cx, job, DY_LEFT, position))
            return false;
    for (size_t position = 0; position < join->sides[DY_RIGHT].table->count; position++)
        if (takes_from_right(job, position) && !add_column(cx, job, DY_RIGHT, position))
            return false;
    if (!join->keys_first)
        add_origin(job);
    return true;
}

bool dy_lay_out_join(dy_context *cx, const dy_join *join, dy_join_layout *layout) {
    size_t most = join->sides[DY_LEFT].table->count + join->sides[DY_RIGHT].table->count + 1;
    *layout = (dy_join_layout){.columns = dy_alloc(cx, most, sizeof *layout->columns)};
    layout_job job = {.join = join,
                      .keys = {number_keys(cx, join, DY_LEFT), number_keys(cx, join, DY_RIGHT)},
                      .layout = layout,
                      .shared = dy_buffer_new(cx),
                      .named = dy_pool_new(cx)};
    if (!layout->columns || !job.keys[DY_LEFT] || !job.keys[DY_RIGHT] || !job.shared ||
        !job.named || !add_columns(cx, &job))
        return false;
    layout->shared = job.shared->size ? job.shared->data : NULL;
    return true;
}

const char *dy_shared_names_fate(dy_context *cx, const dy_join *join) {
    const dy_join_input *x = &join->sides[DY_LEFT], *y = &join->sides[DY_RIGHT];
    if (x->drop_shared || y->drop_shared)
        return dy_format(cx, "dropped from %s", x->drop_shared ? "x" : "y");
    if (x->suffix)
        return dy_format(cx, "renamed using suffix '%s' for x and '%s' for y", x->suffix,
                         y->suffix);
    return dy_format(cx, "renamed using suffix '%s' for y", y->suffix);
}

bool dy_join_fits(dy_context *cx, const dy_join *join, const dy_join_layout *layout, size_t rows) {
    dy_side seeker = dy_join_seeker(join);
    bool shares = !join->sort && rows == join->sides[seeker].table->rows;
    size_t row_bytes = shares ? 0 : 2 * sizeof(int32_t);
    for (const dy_join_column *each = layout->columns; each < layout->columns + layout->count;
         each++) {
        const dy_table *table = join->sides[each->side].table;
        if (each->position == DY_NO_COLUMN)
            row_bytes++;
        else if (!shares || each->side != seeker)
            row_bytes += dy_storage_size(table->columns[each->position]->storage);
    }
    return dy_table_fits(cx, "join", rows, layout->count, (double)rows * (double)row_bytes);
}
