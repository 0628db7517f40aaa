/* The figures of a banner. Rows are summed by the combination of their categories across the top,
 * so a line takes one pass however many headings there are. */
#include "core/summary/banner/parts.h"

#include "core/table/builder.h"

#include <math.h>

enum { MOST_COLUMNS = 500 };

static void destroy_banner(void *object) {
    const dy_buffer *kept = ((dy_banner *)object)->kept;
    for (size_t i = 0; kept && i < kept->size / sizeof(void *); i++)
        dy_release(((void *const *)(const void *)kept->data)[i]);
    dy_release(kept);
}

void *dy_banner_keep(dy_context *cx, const dy_banner *banner, const void *block) {
    return block && dy_buffer_append(cx, banner->kept, &block, sizeof block) ? dy_retain(block)
                                                                             : NULL;
}

const dy_banner_heading *dy_heading_of_column(const dy_banner *banner, size_t column) {
    for (size_t i = banner->heading_count; i-- > 0;)
        if (banner->headings[i].first <= column)
            return &banner->headings[i];
    return NULL;
}

typedef struct {
    const dy_banner_request *request;
    dy_banner *banner;
    size_t rows;
    dy_categories *by; /* for each heading */
    const double *weights;
    const int32_t *cell_of;    /* by row: its combination of categories */
    const int32_t *first_rows; /* of each combination */
    size_t cells;
} banner_job;

static bool plan_headings(dy_context *cx, banner_job *job) {
    const dy_table *by = job->request->by;
    dy_banner *banner = job->banner;
    size_t count = by ? by->count : 0;
    banner->columns = 1;
    banner->headings = dy_banner_keep(cx, banner, dy_alloc(cx, count, sizeof *banner->headings));
    banner->column_names = dy_banner_keep(cx, banner, dy_alloc(cx, MOST_COLUMNS, sizeof(char *)));
    job->by = dy_alloc(cx, count, sizeof *job->by);
    if (dy_failed(cx))
        return false;
    banner->column_names[0] = "Total";
    for (size_t i = 0, letter = 0; i < count && dy_find_categories(cx, by->columns[i], &job->by[i]);
         i++) {
        const dy_column *values = job->by[i].values;
        const char *name = dy_banner_keep(cx, banner, dy_format(cx, "%s", dy_table_name(by, i)));
        if (banner->columns + values->length > MOST_COLUMNS ||
            (banner->options.letters && values->length > DY_MOST_LETTERS))
            return dy_fail(cx,
                           "`%s` has %zu categories, but a banner has room for %d columns, and "
                           "letters for %d under one heading",
                           dy_table_name(by, i), values->length, MOST_COLUMNS, DY_MOST_LETTERS);
        letter = letter + values->length > DY_MOST_LETTERS ? 0 : letter;
        banner->headings[banner->heading_count++] = (dy_banner_heading){
            name, by->columns[i]->label ? dy_banner_keep(cx, banner, by->columns[i]->label) : name,
            dy_banner_keep(cx, banner, values), banner->columns, letter};
        letter += values->length;
        for (size_t k = 0; k < values->length; k++)
            banner->column_names[banner->columns++] =
                dy_banner_keep(cx, banner, dy_category_name(cx, values, k));
    }
    return !dy_failed(cx);
}

static bool plan_rows(dy_context *cx, banner_job *job) {
    const dy_banner_request *request = job->request;
    const dy_groups *cells = request->by ? dy_group(cx, request->by, DY_GROUPS_FIRST_SEEN) : NULL;
    double *weights = dy_alloc(cx, job->rows, sizeof *weights);
    int32_t *cell_of = dy_alloc(cx, job->rows, sizeof *cell_of);
    job->first_rows = cells ? dy_group_first_rows(cx, cells) : NULL;
    if (dy_failed(cx))
        return false;
    for (size_t row = 0; row < job->rows; row++) {
        double weight = request->weights ? dy_get_double(request->weights, row) : 1;
        if (request->design)
            weight = request->design->sample->weights[dy_design_place(request->design, row)];
        weights[row] = weight > 0 ? weight : 0;
        cell_of[row] = cells ? (int32_t)dy_get_integer(cells->ids, row) : 0;
    }
    job->weights = weights;
    job->cell_of = cell_of;
    job->cells = cells ? cells->count : 1;
    return true;
}

enum { SUMS = 3 };

/* Adds the SUMS sums of each combination to those of the total and of each of its columns. */
static double *sum_by_column(dy_context *cx, const banner_job *job, const double *by_cell) {
    const dy_banner *banner = job->banner;
    double *sums = dy_alloc_zero(cx, banner->columns, SUMS * sizeof *sums);
    for (size_t cell = 0; sums && cell < job->cells; cell++)
        for (size_t i = 0; i <= banner->heading_count; i++) {
            int32_t place = i > 0 ? job->by[i - 1].places[job->first_rows[cell]] : 0;
            size_t column = i > 0 ? banner->headings[i - 1].first + (size_t)place : 0;
            for (size_t k = 0; place >= 0 && k < SUMS; k++)
                sums[column * SUMS + k] += by_cell[cell * SUMS + k];
        }
    return sums;
}

/* One item while it is being computed. */
typedef struct {
    const banner_job *job;
    const dy_banner_item *item;
    const dy_column *column; /* the last that was scored */
    dy_categories categories;
    double *scores;
    int8_t *answered; /* by row */
} item_job;

static bool score(dy_context *cx, item_job *it, size_t position) {
    const dy_banner_line *line = &it->job->banner->lines[it->item->first_line + position];
    const dy_column *column = dy_table_column(it->job->request->variables, line->variable);
    if (column != it->column && line->values && !dy_find_categories(cx, column, &it->categories))
        return false;
    it->column = column;
    return dy_proceed(cx) && dy_score_line(cx, line, column, &it->categories, it->scores);
}

/* A row has answered a set if any of its columns is not missing. */
static bool find_bases(dy_context *cx, item_job *it, dy_banner_base *bases) {
    const banner_job *job = it->job;
    memset(it->answered, 0, job->rows);
    for (size_t i = 0; i < it->item->lines && (i == 0 || it->item->is_set); i++) {
        if (!score(cx, it, i))
            return false;
        for (size_t row = 0; row < job->rows; row++)
            it->answered[row] = (int8_t)(it->answered[row] || !isnan(it->scores[row]));
    }
    double *by_cell = dy_alloc_zero(cx, job->cells, SUMS * sizeof *by_cell);
    for (size_t row = 0; by_cell && row < job->rows; row++) {
        double weight = it->answered[row] ? job->weights[row] : 0,
               *sums = by_cell + job->cell_of[row] * SUMS;
        sums[0] += weight > 0;
        sums[1] += weight;
        sums[2] += weight * weight;
    }
    const double *sums = by_cell ? sum_by_column(cx, job, by_cell) : NULL;
    for (size_t i = 0; sums && i < job->banner->columns; i++) {
        const double *own = sums + i * SUMS;
        bases[i] = (dy_banner_base){own[0], own[0] > 0 ? own[1] * own[1] / own[2] : 0, own[1]};
    }
    return sums != NULL;
}

/* Squares are taken about one of the values, so that a large mean costs no accuracy. */
static bool find_figures(dy_context *cx, const item_job *it, const dy_banner_base *bases,
                         dy_banner_figure *figures) {
    const banner_job *job = it->job;
    double *by_cell = dy_alloc_zero(cx, job->cells, SUMS * sizeof *by_cell), centre = NAN;
    for (size_t row = 0; row < job->rows && isnan(centre); row++)
        centre = it->scores[row];
    for (size_t row = 0; by_cell && row < job->rows; row++) {
        bool counts = !isnan(it->scores[row]) && job->weights[row] > 0;
        double value = it->scores[row] = counts ? it->scores[row] : 0;
        double weight = counts ? job->weights[row] : 0, *sums = by_cell + job->cell_of[row] * SUMS;
        sums[0] += weight * value;
        sums[1] += weight * (value - centre);
        sums[2] += weight * (value - centre) * (value - centre);
    }
    const double *sums = by_cell ? sum_by_column(cx, job, by_cell) : NULL;
    for (size_t i = 0; sums && i < job->banner->columns; i++) {
        const double *own = sums + i * SUMS;
        double weight = bases[i].weight, offset = own[1] / weight;
        figures[i] = (dy_banner_figure){own[0] / weight, own[0],
                                        .variance = fmax(own[2] / weight - offset * offset, 0)};
    }
    return sums != NULL;
}

static void share_out_answers(const dy_banner *banner, const dy_banner_item *item) {
    dy_banner_figure *figures = banner->figures + item->first_line * banner->columns;
    for (size_t column = 0; column < banner->columns; column++) {
        double answers = 0;
        for (size_t i = 0; i < item->lines; i++)
            answers += figures[i * banner->columns + column].amount;
        for (size_t i = 0; i < item->lines; i++)
            figures[i * banner->columns + column].estimate =
                figures[i * banner->columns + column].amount / answers;
    }
}

static bool compute_item(dy_context *cx, void *data, dy_piece piece) {
    const banner_job *job = data;
    const dy_banner *banner = job->banner;
    const dy_banner_item *item = &banner->items[piece.start];
    dy_column *answered = dy_column_new(cx, DY_LOGICAL, DY_INT8, job->rows);
    item_job it = {job, item, .scores = dy_alloc(cx, job->rows, sizeof(double)),
                   .answered = answered ? answered->data : NULL};
    dy_banner_base *bases = banner->bases + piece.start * banner->columns;
    if (!it.scores || !answered || !find_bases(cx, &it, bases))
        return false;
    dy_banner_line_kind kind =
        item->lines ? banner->lines[item->first_line].kind : DY_LINE_CATEGORY;
    /* One person gives several answers, so their shares are not tested. */
    bool of_answers = kind == DY_LINE_CHOICE && banner->options.of_answers;
    bool tested = banner->options.letters && !of_answers;
    dy_banner_comparison line = {job->request, banner, bases, .is_mean = kind == DY_LINE_MEAN,
                                 .scores = it.scores};
    if (tested && banner->designed &&
        !(line.domains = dy_make_banner_domains(cx, job->request, banner, job->by, answered)))
        return false;
    for (size_t i = 0; i < item->lines; i++) {
        line.figures = banner->figures + (item->first_line + i) * banner->columns;
        if (!score(cx, &it, i))
            return false;
        dy_scope scope = dy_scope_open(cx);
        if (!find_figures(cx, &it, bases, line.figures) ||
            (tested && !dy_compare_columns(cx, &line)))
            return false;
        dy_scope_close(cx, scope);
    }
    if (of_answers)
        share_out_answers(banner, item);
    return true;
}

static const dy_table *table_form(dy_context *cx, const dy_banner *banner) {
    static const char *const names[] = {"variable", "level",    "by",    "column", "letter",
                                        "above",    "estimate", "count", "n",      "effective.n"};
    enum { TEXTS = 6, CASES = 8, COUNT = DY_COUNT(names) };
    dy_builder *parts[COUNT];
    for (size_t k = 0; k < COUNT; k++)
        parts[k] = dy_builder_new(cx, k < TEXTS ? DY_TEXT : k == CASES ? DY_INTEGER : DY_DOUBLE);
    size_t rows = banner->line_count * banner->columns;
    for (size_t row = 0; row < rows && !dy_failed(cx); row++) {
        size_t column = row % banner->columns;
        const dy_banner_line *line = &banner->lines[row / banner->columns];
        const dy_banner_heading *heading = dy_heading_of_column(banner, column);
        const dy_banner_base *base = &banner->bases[line->item * banner->columns + column];
        const dy_banner_figure *figure = &banner->figures[row];
        dy_scope scope = dy_scope_open(cx);
        const char *texts[TEXTS] = {line->variable,
                                    line->title,
                                    heading ? heading->name : NULL,
                                    banner->column_names[column],
                                    dy_banner_letters(cx, banner, column, NULL),
                                    dy_banner_letters(cx, banner, column, figure)};
        double numbers[] = {figure->estimate, line->values ? figure->amount : base->weight,
                            base->cases, base->effective};
        for (size_t k = 0; k < TEXTS; k++)
            dy_append_text(cx, parts[k], dy_text_of(texts[k] && *texts[k] ? texts[k] : NULL));
        for (size_t k = TEXTS; k < COUNT; k++)
            dy_append_double(cx, parts[k], numbers[k - TEXTS]);
        dy_scope_close(cx, scope);
    }
    dy_table *form = dy_failed(cx) ? NULL : dy_table_new(cx, rows);
    for (size_t k = 0; form && k < COUNT; k++)
        if (!dy_table_add(cx, form, names[k], dy_builder_finish(cx, parts[k])))
            return NULL;
    return form;
}

const dy_value *dy_make_banner(dy_context *cx, const dy_banner_request *request) {
    dy_banner *banner = dy_object(cx, sizeof *banner, destroy_banner);
    if (!banner || !(banner->kept = dy_retain(dy_buffer_new(cx))))
        return NULL;
    banner->options = request->options;
    banner->options.letters = request->options.letters && request->by;
    banner->designed = request->design != NULL;
    banner->weighted = request->weights || request->design;
    banner_job job = {request, banner, .rows = request->variables->rows};
    if (!plan_headings(cx, &job) || !plan_rows(cx, &job) || !dy_plan_questions(cx, request, banner))
        return NULL;
    banner->bases = dy_banner_keep(
        cx, banner, dy_alloc(cx, banner->item_count, banner->columns * sizeof *banner->bases));
    banner->figures = dy_banner_keep(
        cx, banner, dy_alloc(cx, banner->line_count, banner->columns * sizeof *banner->figures));
    if (dy_failed(cx) || !dy_parallel(cx, banner->item_count, 1, compute_item, &job))
        return NULL;
    return dy_value_of_result(cx, table_form(cx, banner), &dy_banner_result, banner);
}
