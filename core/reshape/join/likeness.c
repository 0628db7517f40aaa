#include "core/reshape/join/likeness.h"

#include "core/group/groups.h"

#include <math.h>
#include <utf8proc.h>

enum {
    MOST_LETTERS = 120, /* of a string that are compared */
    PIECE_STRINGS = 256,
    /* A run that more strings of `y` have is not followed, which bounds the work for each of `x`.
     */
    MOST_SHARERS = 5000,
};

/* Letters that Unicode does not take apart into a plain letter and an accent. */
static int32_t plain_letter(int32_t point) {
    static const int32_t pairs[][2] = {
        {0xF8, 'o'}, {0x111, 'd'}, {0x131, 'i'}, {0x142, 'l'}, {0xF0, 'd'}};
    for (size_t i = 0; point >= 0x80 && i < DY_COUNT(pairs); i++)
        if (pairs[i][0] == point)
            return pairs[i][1];
    return point;
}

/* Lower-case letters and digits without accents, with one space before and after every word. */
static size_t simplify(dy_text text, int32_t *out) {
    enum { MOST_PARTS = 18 }; /* of one character's decomposition */
    size_t count = 1;
    out[0] = ' ';
    for (size_t at = 0; at < text.size && count < MOST_LETTERS;) {
        int32_t parts[MOST_PARTS], point = dy_utf8_next(text, &at);
        utf8proc_ssize_t size = utf8proc_decompose_char(
            point, parts, MOST_PARTS,
            UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_STRIPMARK, NULL);
        for (utf8proc_ssize_t i = 0; i < size && i < MOST_PARTS && count < MOST_LETTERS; i++) {
            utf8proc_category_t kind = utf8proc_category(parts[i]);
            if (kind >= UTF8PROC_CATEGORY_LU && kind <= UTF8PROC_CATEGORY_NO)
                out[count++] = plain_letter(parts[i]);
            else if (out[count - 1] != ' ')
                out[count++] = ' ';
        }
    }
    if (out[count - 1] != ' ')
        out[count++] = ' ';
    return count;
}

/* The strings of one side. String i has the runs from starts[i] up to starts[i + 1]. */
typedef struct {
    size_t count, *starts;
    const int32_t *runs;
    int32_t *letters; /* a number for its letters alone; -1 without any */
    float *weights;   /* of all its runs */
} strings;

/* These number what both sides have. */
typedef struct {
    dy_pool *runs, *letters;
} numbering;

static int32_t number_of(dy_context *cx, dy_pool *pool, const int32_t *points, size_t count) {
    char bytes[4 * (MOST_LETTERS + 1)];
    size_t size = 0;
    for (size_t i = 0; i < count; i++)
        size += dy_utf8_encode(points[i], bytes + size);
    return dy_pool_add(cx, pool, (dy_text){bytes, size});
}

/* Appends the string's distinct runs, and returns the number of its letters. */
static int32_t add_runs(dy_context *cx, numbering *numbers, dy_text text, dy_buffer *runs) {
    int32_t points[MOST_LETTERS + 1], own[MOST_LETTERS];
    size_t count = simplify(text, points), distinct = 0, letters = 0;
    for (size_t i = 1; i + 1 < count; i++) {
        if (points[i] == ' ')
            continue;
        size_t seen = 0;
        own[distinct] = number_of(cx, numbers->runs, points + i - 1, 3);
        while (own[seen] != own[distinct])
            seen++;
        distinct += seen == distinct;
    }
    dy_buffer_append(cx, runs, own, distinct * sizeof *own);
    for (size_t i = 0; i < count; i++)
        if (points[i] != ' ')
            points[letters++] = points[i];
    return letters > 0 && count < MOST_LETTERS ? number_of(cx, numbers->letters, points, letters)
                                               : -1;
}

static bool read_strings(dy_context *cx, numbering *numbers, const dy_column *column,
                         strings *out) {
    dy_buffer *runs = dy_buffer_new(cx);
    *out = (strings){.count = column->length,
                     .starts = dy_alloc_zero(cx, column->length + 1, sizeof *out->starts),
                     .letters = dy_alloc(cx, column->length, sizeof *out->letters),
                     .weights = dy_alloc_zero(cx, column->length, sizeof *out->weights)};
    if (!runs || !out->starts || !out->letters || !out->weights || !dy_buffer_reserve(cx, runs, 1))
        return false;
    for (size_t i = 0; i < out->count; i++) {
        out->letters[i] = add_runs(cx, numbers, dy_get_text(column, i, NULL), runs);
        out->starts[i + 1] = runs->size / sizeof *out->runs;
        if (dy_failed(cx) || (i % DY_BLOCK == 0 && !dy_proceed(cx)))
            return false;
    }
    out->runs = (const int32_t *)(const void *)runs->data;
    return true;
}

typedef struct {
    strings x, y;
    float *weights;           /* by run */
    dy_group_members sharers; /* by run: the strings of `y` that have it */
    int32_t *same_letters;    /* by number of letters: the first string of `y` with them, or -1 */
    dy_alike *found;
} alike_job;

static bool weigh(dy_context *cx, alike_job *job, size_t runs) {
    strings *const sides[] = {&job->x, &job->y};
    job->weights = dy_alloc_zero(cx, runs, sizeof *job->weights);
    if (!job->weights)
        return false;
    for (size_t side = 0; side < DY_COUNT(sides); side++)
        for (size_t at = 0; at < sides[side]->starts[sides[side]->count]; at++)
            job->weights[sides[side]->runs[at]]++;
    /* A true pair makes its runs occur twice, which must not count against it. */
    for (size_t run = 0; run < runs; run++)
        job->weights[run] =
            log1pf((float)(job->x.count + job->y.count) / fmaxf(job->weights[run], 2));
    for (size_t side = 0; side < DY_COUNT(sides); side++)
        for (size_t i = 0; i < sides[side]->count; i++)
            for (size_t at = sides[side]->starts[i]; at < sides[side]->starts[i + 1]; at++)
                sides[side]->weights[i] += job->weights[sides[side]->runs[at]];
    return true;
}

static bool index_strings(dy_context *cx, alike_job *job, const numbering *numbers) {
    const strings *y = &job->y;
    size_t total = y->starts[y->count];
    dy_groups by_run = {.rows = total, .count = numbers->runs->count};
    by_run.ids = dy_column_wrap(cx, DY_INTEGER, DY_INT32, total, (void *)y->runs);
    int32_t *owners = dy_alloc(cx, total, sizeof *owners);
    job->same_letters = dy_alloc(cx, numbers->letters->count, sizeof *job->same_letters);
    if (!by_run.ids || !owners || !job->same_letters ||
        !dy_list_members(cx, &by_run, &job->sharers))
        return false;
    memset(job->same_letters, -1, numbers->letters->count * sizeof *job->same_letters);
    for (size_t i = y->count; i-- > 0;) {
        for (size_t at = y->starts[i]; at < y->starts[i + 1]; at++)
            owners[at] = (int32_t)i;
        if (y->letters[i] >= 0)
            job->same_letters[y->letters[i]] = (int32_t)i;
    }
    for (size_t at = 0; at < total; at++)
        job->sharers.rows[at] = owners[job->sharers.rows[at]];
    return true;
}

static void offer(dy_alike *best, int32_t row, float score) {
    size_t at = DY_MOST_ALIKE - 1;
    if (score <= best->scores[at])
        return;
    for (; at > 0 && best->scores[at - 1] < score; at--) {
        best->rows[at] = best->rows[at - 1];
        best->scores[at] = best->scores[at - 1];
    }
    best->rows[at] = row;
    best->scores[at] = score;
}

/* The mean of the share that two strings have in common and the share of the shorter one, as a name
 * is often part of its longer form. It stays below the score of the same letters. */
static float score_of(float shared, float a, float b) {
    return 0.99F * (shared / (a + b) + shared / (2 * (a < b ? a : b)));
}

/* `shared` is all zero, and is left so. */
static void compare_one(const alike_job *job, size_t i, float *shared, int32_t *touched) {
    const strings *x = &job->x, *y = &job->y;
    size_t count = 0;
    for (size_t at = x->starts[i]; at < x->starts[i + 1]; at++) {
        const int32_t *bounds = &job->sharers.starts[x->runs[at]];
        float weight = job->weights[x->runs[at]];
        for (int32_t j = bounds[0]; bounds[1] - bounds[0] <= MOST_SHARERS && j < bounds[1]; j++) {
            int32_t row = touched[count] = job->sharers.rows[j];
            count += shared[row] == 0;
            shared[row] += weight;
        }
    }
    int32_t same = x->letters[i] < 0 ? -1 : job->same_letters[x->letters[i]];
    if (same >= 0)
        offer(&job->found[i], same, 1);
    for (size_t j = 0; j < count; j++) {
        int32_t row = touched[j];
        bool same_letters = same >= 0 && y->letters[row] == x->letters[i];
        if (row != same)
            offer(&job->found[i], row,
                  same_letters ? 1 : score_of(shared[row], x->weights[i], y->weights[row]));
        shared[row] = 0;
    }
}

static bool compare_piece(dy_context *cx, void *data, dy_piece piece) {
    const alike_job *job = data;
    float *shared = dy_alloc_zero(cx, job->y.count, sizeof *shared);
    int32_t *touched = dy_alloc(cx, job->y.count + 1, sizeof *touched);
    if (!shared || !touched)
        return false;
    for (size_t i = piece.start; i < piece.end; i++)
        compare_one(job, i, shared, touched);
    return true;
}

dy_alike *dy_find_alike(dy_context *cx, const dy_column *x, const dy_column *y) {
    dy_scope scope = dy_scope_open(cx);
    numbering numbers = {dy_pool_new(cx), dy_pool_new(cx)};
    alike_job job = {.found = dy_alloc_zero(cx, x->length, sizeof *job.found)};
    if (!numbers.runs || !numbers.letters || !job.found || !read_strings(cx, &numbers, x, &job.x) ||
        !read_strings(cx, &numbers, y, &job.y) || !weigh(cx, &job, numbers.runs->count) ||
        !index_strings(cx, &job, &numbers) ||
        !dy_parallel(cx, x->length, PIECE_STRINGS, compare_piece, &job))
        return NULL;
    return dy_scope_return(cx, scope, job.found);
}
