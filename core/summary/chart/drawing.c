/* A chart's table as a drawing. */
#include "core/summary/chart/chart.h"

#include "core/report/drawing.h"
#include "core/table/block.h"

#include <math.h>

typedef struct {
    dy_chart_kind kind;
    size_t keys, variables;
    bool weighted;
    dy_drawing_axis axes[]; /* of each variable; the titles are retained */
} chart_detail;

static const dy_result_type chart_result;

static void destroy_detail(void *object) {
    chart_detail *detail = object;
    for (size_t i = 0; i < detail->variables; i++)
        dy_release(detail->axes[i].title);
}

const dy_value *dy_value_of_chart(dy_context *cx, dy_chart_kind kind, const dy_table *table,
                                  const dy_chart_input *input, const dy_table *logs_of) {
    size_t count = input->variables->count;
    chart_detail *detail =
        dy_object(cx, sizeof *detail + count * sizeof *detail->axes, destroy_detail);
    if (!detail)
        return NULL;
    *detail =
        (chart_detail){kind, input->keys ? input->keys->count : 0, count, input->weights != NULL};
    for (size_t i = 0; i < count; i++) {
        const dy_column *column = logs_of->columns[i];
        const char *title =
            dy_format(cx, "%s", column->label ? column->label : dy_table_name(logs_of, i));
        detail->axes[i] = (dy_drawing_axis){dy_retain(title), input->variables->columns[i]->type,
                                            .logarithmic = column != input->variables->columns[i]};
    }
    return dy_failed(cx) ? NULL : dy_value_of_result(cx, table, &chart_result, detail);
}

typedef struct {
    const chart_detail *chart;
    const dy_table *table;
    size_t first_key, end_key;
    size_t *group_of; /* by row */
    const char **groups;
    size_t group_count;
    dy_mark *marks;
} chart_job;

static double number_at(const chart_job *job, size_t after_keys, size_t row) {
    return dy_get_double(job->table->columns[job->end_key + after_keys], row);
}

/* Sizes are in the last column. With several groups each is a share of its own, so that they
 * compare: of the values that are present, but for the bar of missing values of all. */
static void size_marks(const chart_job *job, dy_drawing *drawing, dy_drawing_axis *axis) {
    const dy_table *table = job->table;
    bool means = job->chart->variables > 1, bars = drawing->kind == DY_DRAW_BARS;
    *axis = means ? job->chart->axes[1] : (dy_drawing_axis){.shares = job->group_count > 1};
    axis->type = DY_DOUBLE;
    if (!means)
        axis->title = axis->shares           ? "Share of the group"
                      : job->chart->weighted ? "Weighted count"
                                             : "Count";
    for (size_t start = 0, end = 0; start < table->rows; start = end) {
        double total = 0, missing = 0;
        for (; end < table->rows && job->group_of[end] == job->group_of[start]; end++)
            *(bars && dy_is_missing(table->columns[job->end_key], end) ? &missing : &total) +=
                dy_get_double(table->columns[table->count - 1], end);
        for (size_t row = start; row < end; row++) {
            double size = dy_get_double(table->columns[table->count - 1], row);
            if (axis->shares)
                size /= bars && dy_is_missing(table->columns[job->end_key], row) ? total + missing
                                                                                 : total;
            *(bars ? &job->marks[row].x : &job->marks[row].y) = size;
        }
    }
}

/* Bars of one category stand together, in the order in which the categories first come. */
static bool gather_categories(dy_context *cx, const chart_job *job) {
    size_t rows = job->table->rows;
    dy_pool *names = dy_pool_new(cx);
    dy_mark *copy = dy_alloc(cx, rows, sizeof *copy);
    size_t *starts = dy_alloc_zero(cx, rows + 1, sizeof *starts);
    for (size_t row = 0; row < rows && !dy_failed(cx); row++) {
        copy[row] = job->marks[row];
        starts[dy_pool_add(cx, names, dy_text_of(copy[row].category)) + 1]++;
    }
    for (size_t i = 1; i < rows && !dy_failed(cx); i++)
        starts[i] += starts[i - 1];
    for (size_t row = 0; row < rows && !dy_failed(cx); row++)
        job->marks[starts[dy_pool_find(names, dy_text_of(copy[row].category))]++] = copy[row];
    return !dy_failed(cx);
}

static dy_mark mark_of(dy_context *cx, const chart_job *job, size_t row, size_t y) {
    enum { LOW = 2, FIRST_QUARTILE, MEDIAN, THIRD_QUARTILE, HIGH };
    size_t lines = job->chart->kind == DY_LINE_CHART ? job->chart->variables - 1 : 1;
    dy_mark mark = {job->group_of[row] * lines + y, NULL, NAN, NAN, NAN, NAN, NAN, NAN};
    switch (job->chart->kind) {
    case DY_HISTOGRAM:
        mark.from = number_at(job, 0, row);
        mark.to = number_at(job, 1, row);
        return mark;
    case DY_BAR_CHART:
        mark.category = dy_name_of_row(cx, job->table, job->end_key, job->end_key + 1, row);
        return mark;
    case DY_BOX_PLOT:
        return (dy_mark){0,
                         dy_name_of_row(cx, job->table,
                                        job->chart->variables == 1 && job->end_key > 1,
                                        job->end_key, row),
                         number_at(job, MEDIAN, row),
                         NAN,
                         number_at(job, FIRST_QUARTILE, row),
                         number_at(job, THIRD_QUARTILE, row),
                         number_at(job, LOW, row),
                         number_at(job, HIGH, row)};
    default:
        mark.x = number_at(job, 0, row);
        mark.y = number_at(job, 1 + y, row);
        return mark;
    }
}

static bool find_groups(dy_context *cx, chart_job *job) {
    job->group_of = dy_alloc(cx, job->table->rows, sizeof *job->group_of);
    job->groups = dy_alloc(cx, job->table->rows, sizeof *job->groups);
    for (size_t row = 0; row < job->table->rows && !dy_failed(cx); row++) {
        const char *name = dy_name_of_row(cx, job->table, job->first_key, job->end_key, row);
        if (name && (row == 0 || strcmp(name, job->groups[job->group_count - 1]) != 0))
            job->groups[job->group_count++] = name;
        job->group_of[row] = job->group_count - 1;
    }
    return !dy_failed(cx);
}

static const char *subject(dy_context *cx, const dy_value *value) {
    const chart_detail *detail = dy_detail(value, &chart_result);
    bool against = detail->variables == 2 && detail->kind != DY_BOX_PLOT;
    bool means = detail->kind == DY_BAR_CHART || detail->kind == DY_LINE_CHART;
    if (against)
        return dy_format(cx, "%s%s %s %s", detail->axes[1].title, means ? ", mean" : "",
                         means ? "by" : "against", detail->axes[0].title);
    return detail->variables == 1 ? detail->axes[0].title : NULL;
}

static dy_drawing *draw(dy_context *cx, const dy_value *value) {
    static const dy_mark_kind kinds[] = {DY_DRAW_BINS, DY_DRAW_BARS, DY_DRAW_BOXES, DY_DRAW_POINTS,
                                         DY_DRAW_LINES};
    const chart_detail *detail = dy_detail(value, &chart_result);
    const dy_table *table = value->table;
    size_t boxes = detail->kind == DY_BOX_PLOT,
           lines = detail->kind == DY_LINE_CHART ? detail->variables - 1 : 1;
    chart_job job = {detail, table, boxes, boxes + detail->keys,
                     .marks = dy_alloc(cx, table->rows, lines * sizeof(dy_mark))};
    dy_drawing *drawing = dy_alloc_zero(cx, 1, sizeof *drawing);
    const char **series =
        find_groups(cx, &job) ? dy_alloc(cx, job.group_count, lines * sizeof *series) : NULL;
    if (!series || !drawing)
        return NULL;
    for (size_t i = 0; i < table->rows * lines; i++)
        job.marks[i] = mark_of(cx, &job, i % table->rows, i / table->rows);
    for (size_t i = 0; i < job.group_count * lines; i++)
        series[i] = lines == 1
                        ? job.groups[i]
                        : dy_format(cx, "%s%s%s", job.groups[i / lines], detail->keys ? ": " : "",
                                    detail->axes[1 + i % lines].title);
    size_t count = boxes ? 0 : job.group_count * lines;
    *drawing = (dy_drawing){kinds[detail->kind],
                            detail->axes[0],
                            detail->axes[detail->variables > 1],
                            .series = series,
                            .series_count = count > 1 ? count : 0,
                            .marks = job.marks,
                            .count = table->rows * lines};
    if (detail->keys == 1)
        drawing->legend = table->columns[boxes]->label ? table->columns[boxes]->label
                                                       : dy_table_name(table, boxes);
    if (lines > 1 || (boxes && detail->variables > 1))
        (boxes ? &drawing->x : &drawing->y)->title = NULL;
    if (detail->kind == DY_LINE_CHART)
        drawing->y.type = DY_DOUBLE;
    if (detail->kind <= DY_BAR_CHART)
        size_marks(&job, drawing, detail->kind == DY_BAR_CHART ? &drawing->x : &drawing->y);
    return !dy_failed(cx) && (detail->kind != DY_BAR_CHART || gather_categories(cx, &job)) ? drawing
                                                                                           : NULL;
}

static const dy_result_type chart_result = {.title = "Chart", .subject = subject, .draw = draw};
