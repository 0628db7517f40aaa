#include "core/summary/alpha/alpha.h"

#include "core/stats/row_sums.h"
#include "core/summary/correlation/correlation.h"
#include "core/summary/form.h"
#include "core/table/take.h"

#include <math.h>

enum { ITEM, ITEM_REST, ALPHA_WITHOUT, ALPHA, ROWS };

typedef struct {
    const dy_table *items;
    int32_t *counts;
} count_job;

static bool count_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const count_job *job = data;
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        uint8_t present[DY_BLOCK];
        size_t size = dy_block_size(start, piece.end);
        for (size_t j = 0; j < job->items->count; j++) {
            dy_read_presence(job->items->columns[j], start, size, present);
            for (size_t i = 0; i < size; i++)
                job->counts[start + i] += present[i];
        }
    }
    return true;
}

static int32_t *count_answers(dy_context *cx, const dy_table *items) {
    count_job job = {items, dy_alloc_zero(cx, items->rows, sizeof *job.counts)};
    return job.counts && dy_parallel(cx, items->rows, DY_PIECE, count_piece, &job) ? job.counts
                                                                                   : NULL;
}

const dy_column *dy_score_items(dy_context *cx, const dy_table *items, size_t least, bool means) {
    const int32_t *counts = count_answers(cx, items);
    dy_column *scores = counts ? dy_row_sums(cx, items, true, means) : NULL;
    for (size_t row = 0; scores && row < items->rows; row++)
        if ((size_t)counts[row] < least)
            dy_write_missing(scores, row, 1);
    return scores;
}

static const dy_correlations *covariances(dy_context *cx, const dy_table *items,
                                          const dy_column *weights, size_t *count) {
    int32_t *rows = count_answers(cx, items);
    *count = 0;
    for (size_t row = 0; rows && row < items->rows; row++)
        if ((size_t)rows[row] == items->count && (!weights || dy_get_double(weights, row) > 0))
            rows[(*count)++] = (int32_t)row;
    const dy_table *complete = rows ? dy_table_take(cx, items, rows, *count) : NULL;
    const dy_column *kept = complete && weights ? dy_column_take(cx, weights, rows, *count) : NULL;
    return dy_failed(cx) ? NULL : dy_correlate(cx, complete, complete, kept);
}

static double alpha_of(size_t items, double variances, double total) {
    return items > 1 && total > 0 ? (double)items / (double)(items - 1) * (1 - variances / total)
                                  : NAN;
}

const dy_value *dy_alpha(dy_context *cx, const dy_table *items, const dy_column *weights) {
    size_t count = items->count, rows;
    const dy_correlations *matrix = covariances(cx, items, weights, &rows);
    double *rests = dy_alloc_zero(cx, 2 * count, sizeof *rests);
    if (!matrix || !rests)
        return NULL;
    /* rests[i] is first the item's covariance with the sum of all. */
    double *without = rests + count, variances = 0, total = 0;
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < count; j++)
            rests[i] += matrix->pairs[i * count + j].covariance;
        variances += matrix->pairs[i * count + i].covariance;
        total += rests[i];
    }
    for (size_t i = 0; i < count; i++) {
        double own = matrix->pairs[i * count + i].covariance, others = total - 2 * rests[i] + own;
        without[i] = alpha_of(count - 1, variances - own, others);
        rests[i] = own > 0 && others > 0 ? (rests[i] - own) / sqrt(own * others) : NAN;
    }
    double alpha = alpha_of(count, variances, total), used = (double)rows;
    dy_table *form = dy_table_of(cx, "item", dy_column_of_pool(cx, DY_TEXT, items->names));
    bool ok = form && dy_form_add_numbers(cx, form, "item_rest", DY_DOUBLE, rests, 1) &&
              dy_form_add_numbers(cx, form, "alpha_without", DY_DOUBLE, without, 1) &&
              dy_form_add_numbers(cx, form, "alpha", DY_DOUBLE, &alpha, 0) &&
              dy_form_add_numbers(cx, form, "n", DY_INTEGER, &used, 0);
    return ok ? dy_value_of_result(cx, form, &dy_alpha_result, NULL) : NULL;
}

static const char *remark_on(const dy_table *form, size_t item) {
    if (dy_get_double(form->columns[ITEM_REST], item) < 0)
        return "runs against the rest: reverse it?";
    return dy_get_double(form->columns[ALPHA_WITHOUT], item) >
                   dy_get_double(form->columns[ALPHA], item)
               ? "lowers alpha"
               : "";
}

static dy_cell item_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    static const char *const headings[] = {"Item", "r with the rest", "Alpha without", ""};
    const dy_table *form = section->source;
    bool is_number = column == ITEM_REST || column == ALPHA_WITHOUT;
    if (row == 0)
        return dy_heading_cell(headings[column], is_number ? DY_ALIGN_RIGHT : DY_ALIGN_LEFT);
    if (is_number)
        return dy_fixed_cell(cx, dy_get_double(form->columns[column], row - 1), 3,
                             section->options.display.ascii);
    return column == ITEM ? (dy_cell){.text = dy_get_text(form->columns[ITEM], row - 1, NULL)}
                          : dy_text_cell(remark_on(form, row - 1), DY_STYLE_WARNING, DY_ALIGN_LEFT);
}

static bool lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    (void)page;
    const dy_table *form = value->table;
    dy_cell alpha =
        dy_fixed_cell(cx, dy_get_double(form->columns[ALPHA], 0), 3, report->options.display.ascii);
    const char *rows = dy_counted(cx, (size_t)dy_get_integer(form->columns[ROWS], 0), "row");
    const char *note = dy_format(cx, "from %s with all %zu items", rows, form->rows);
    return !dy_failed(cx) &&
           dy_report_add_line(cx, report, DY_STYLE_STRONG,
                              dy_format(cx, "Cronbach's alpha %s", alpha.text.data), note) &&
           dy_report_add(cx, report,
                         &(dy_section){.rows = form->rows + 1,
                                       .columns = 4,
                                       .header = 1,
                                       .stub = 1,
                                       .cell = item_cell,
                                       .source = form,
                                       .fills = true});
}

const dy_result_type dy_alpha_result = {
    .title = "Reliability", .flags = DY_RESULT_PRINTS_WHOLE, .lay_out = lay_out};
