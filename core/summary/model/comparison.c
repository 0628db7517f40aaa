/* Models side by side, each estimate above its standard error. On a screen, the intervals of the
 * last model are plotted beside them. */
#include "core/summary/model/parts.h"
#include "core/table/block.h"

#include <math.h>

typedef enum { OUTCOME, FAMILY, EFFECTS, ERRORS, ROWS, R2, WITHIN_R2, FACTS } fact;
static const char *const fact_titles[] = {"Outcome",   "Model", "Effects",  "Errors",
                                          "Rows used", "R2",    "Within R2"};

typedef struct {
    const dy_value *models;
    dy_pool *terms; /* of all the models, each once */
    dy_comparison_options options;
    fact facts[FACTS]; /* those that any model has */
    size_t fact_count;
    dy_plot_scale scale;
} comparison;

static void destroy_comparison(void *object) {
    comparison *all = object;
    dy_release(all->models);
    dy_release(all->terms);
}

static const dy_model *model_at(const comparison *all, size_t which) {
    return dy_model_of(all->models->items[which]);
}

static const char *title_of(dy_context *cx, const comparison *all, size_t which) {
    const char *name = dy_value_name(all->models, which);
    return name && *name ? name : dy_format(cx, "(%zu)", which + 1);
}

/* The model's estimate of one of all the terms, or DY_NO_COLUMN. */
static size_t own_term(const comparison *all, const dy_model *model, size_t term) {
    dy_text name = dy_pool_text(all->terms, term);
    for (size_t i = 0; name.data && i < model->estimates.names->length; i++)
        if (dy_text_equal(dy_get_text(model->estimates.names, i, NULL), name))
            return isnan(model->estimates.values[i]) ? DY_NO_COLUMN : i;
    return DY_NO_COLUMN;
}

static bool shows_ratios(const comparison *all, const dy_model *model) {
    return all->options.ratios && model->family.link != DY_LINK_PROBIT;
}

/* Its text is NULL where the model has no such fact. */
static dy_cell fact_cell(dy_context *cx, const comparison *all, const dy_model *model, fact which) {
    const dy_model_frame *frame = model->frame;
    double number = which == ROWS ? (double)model->measures.rows
                    : which == R2 ? model->measures.r_squared
                                  : model->measures.within_r_squared;
    const char *text = NULL,
               *ratio = model->family.link == DY_LINK_LOGIT ? "Odds ratios" : "Ratios";
    if (which == OUTCOME)
        text = dy_model_outcome(model);
    else if (which == FAMILY && (shows_ratios(all, model) || model->family.law != DY_GAUSSIAN))
        text = shows_ratios(all, model) ? ratio : dy_family_title(model->family);
    else if (which == EFFECTS && frame->effects)
        text = dy_groupings_text(cx, frame->effects, false);
    else if (which == ERRORS)
        text = frame->clusters
                   ? dy_format(cx, "by %s", dy_groupings_text(cx, frame->clusters, false))
               : model->kind == DY_MODEL_SURVEY ? "design"
               : model->errors                  ? "robust"
                                                : "classical";
    dy_cell cell = which >= ROWS && !isnan(number)
                       ? dy_fixed_cell(cx, number, which == ROWS ? 0 : 3, true)
                       : dy_text_cell(text, DY_STYLE_PLAIN, DY_ALIGN_RIGHT);
    cell.align = DY_ALIGN_RIGHT;
    return cell;
}

/* The standard error of a ratio is by the delta method. */
static dy_cell estimate_cell(dy_context *cx, const comparison *all, const dy_model *model,
                             size_t term, bool error) {
    size_t own = own_term(all, model, term);
    if (own == DY_NO_COLUMN || (error && model->unsound[own]))
        return (dy_cell){0};
    dy_inference of = dy_infer(&model->estimates, own, 0.95);
    if (shows_ratios(all, model)) {
        of.estimate = exp(of.estimate);
        of.error *= of.estimate;
    }
    dy_cell cell = dy_fixed_cell(cx, error ? of.error : of.estimate,
                                 dy_estimate_decimals(of, all->options.digits), true);
    const char *after = error ? ")" : dy_stars(model, own, of.p_value);
    if (!cell.text.data)
        return cell;
    cell.text = dy_text_of(dy_format(cx, "%s%s%s", error ? "(" : "", cell.text.data, after));
    cell.tail += strlen(after);
    cell.style = error ? DY_STYLE_DIM : model->unsound[own] ? DY_STYLE_WARNING : DY_STYLE_PLAIN;
    return cell;
}

/* Rows count from the first term. */
static dy_cell body_cell(dy_context *cx, const comparison *all, size_t row, size_t which) {
    size_t term = row / 2, terms = all->terms->count;
    return term < terms ? estimate_cell(cx, all, model_at(all, which), term, row % 2 == 1)
                        : fact_cell(cx, all, model_at(all, which), all->facts[row - 2 * terms]);
}

static const char *row_title(const comparison *all, size_t row) {
    size_t terms = all->terms->count;
    return row >= 2 * terms ? fact_titles[all->facts[row - 2 * terms]]
           : row % 2        ? ""
                            : dy_pool_text(all->terms, row / 2).data;
}

static dy_cell comparison_cell(dy_context *cx, const dy_section *section, size_t row,
                               size_t column) {
    const comparison *all = section->source;
    size_t count = all->models->count, term = (row - 1) / 2;
    const dy_model *last = model_at(all, count - 1);
    if (row == 0)
        return column > count
                   ? dy_heading_cell("95% intervals", DY_ALIGN_LEFT)
                   : dy_heading_cell(column ? title_of(cx, all, column - 1) : "", DY_ALIGN_RIGHT);
    bool estimate = term < all->terms->count && row % 2 == 1;
    if (column > count)
        return term >= all->terms->count
                   ? (dy_cell){0}
                   : dy_interval_cell(cx, last, estimate ? own_term(all, last, term) : DY_NO_COLUMN,
                                      all->scale, (size_t)section->tag,
                                      section->options.display.ascii);
    if (column > 0)
        return body_cell(cx, all, row - 1, column - 1);
    for (size_t i = 0; estimate && i < count; i++) {
        size_t own = own_term(all, model_at(all, i), term);
        if (own != DY_NO_COLUMN)
            return dy_term_cell(cx, model_at(all, i), own, section);
    }
    return dy_text_cell(row_title(all, row - 1), DY_STYLE_DIM, DY_ALIGN_LEFT);
}

/* With the gaps between them, and what aligning their numbers on the point may add. */
static size_t width_of_models(const dy_table *form) {
    enum { SLACK = 4 };
    size_t total = SLACK;
    for (size_t i = 1; i < form->count; i++) {
        size_t widest = dy_utf8_length(dy_pool_text(form->names, i));
        for (size_t row = 0; row < form->rows; row++)
            widest = dy_max_size(widest, dy_utf8_length(dy_get_text(form->columns[i], row, NULL)));
        total += widest + SLACK;
    }
    return total;
}

static bool add_for_each(dy_context *cx, dy_report *report, const comparison *all,
                         bool (*add)(dy_context *, dy_report *, const dy_model *, const char *)) {
    for (size_t i = 0; i < all->models->count; i++) {
        const char *title = title_of(cx, all, i),
                   *lead = title ? dy_format(cx, "%s ", title) : NULL;
        if (!lead || !add(cx, report, model_at(all, i), all->models->count > 1 ? lead : ""))
            return false;
    }
    return true;
}

static bool lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    enum { NARROWEST_PLOT = 13, WIDEST_PLOT = 50 };
    (void)page;
    const comparison *all = dy_detail(value, &dy_comparison_result);
    size_t count = all->models->count, width = report->options.width;
    size_t taken = width / 3 + width_of_models(value->table);
    bool plots = width >= taken + NARROWEST_PLOT && all->scale.high > all->scale.low;
    dy_section section = {.rows = 1 + value->table->rows,
                          .columns = 1 + count + plots,
                          .header = 1,
                          .stub = 1,
                          .cell = comparison_cell,
                          .source = all,
                          .cursor = DY_CURSOR_ROWS,
                          .fills = plots,
                          .tag = plots ? (int)dy_min_size(width - taken, WIDEST_PLOT) : 0};
    return add_for_each(cx, report, all, dy_add_model_warnings) &&
           dy_report_add(cx, report, &section) &&
           add_for_each(cx, report, all, dy_add_model_notes) &&
           dy_report_add_paragraph(
               cx, report, DY_STYLE_DIM,
               "Standard errors in brackets; p below 0.001 ***, 0.01 **, 0.05 *, 0.1 .");
}

static dy_table *form_of(dy_context *cx, const comparison *all) {
    size_t rows = 2 * all->terms->count + all->fact_count;
    const char **texts = dy_alloc(cx, rows, sizeof *texts);
    dy_table *form = texts ? dy_table_new(cx, rows) : NULL;
    for (size_t column = 0; form && column <= all->models->count; column++) {
        for (size_t row = 0; row < rows; row++) {
            const char *text =
                column ? body_cell(cx, all, row, column - 1).text.data : row_title(all, row);
            texts[row] = text && *text ? text : NULL;
        }
        const char *title = column ? title_of(cx, all, column - 1) : "term";
        if (!dy_proceed(cx) || dy_failed(cx) ||
            !dy_table_add_unique(cx, form, title, dy_column_of_strings(cx, texts, rows)))
            return NULL;
    }
    return form;
}

const dy_value *dy_compare_models(dy_context *cx, const dy_value *models,
                                  dy_comparison_options options) {
    comparison *all = dy_object(cx, sizeof *all, destroy_comparison);
    if (!all)
        return NULL;
    *all = (comparison){dy_retain(models), dy_retain(dy_pool_new(cx)), .options = options};
    all->scale = dy_scale_of_intervals(model_at(all, models->count - 1));
    for (size_t i = 0; i < models->count; i++) {
        const dy_estimates *estimates = &model_at(all, i)->estimates;
        for (size_t term = 0; term < estimates->names->length && !dy_failed(cx); term++)
            if (!isnan(estimates->values[term]))
                dy_pool_add(cx, all->terms, dy_get_text(estimates->names, term, NULL));
    }
    for (fact which = 0; which < FACTS; which++) {
        bool any = false;
        for (size_t i = 0; i < models->count; i++)
            any = any || fact_cell(cx, all, model_at(all, i), which).text.data;
        if (any)
            all->facts[all->fact_count++] = which;
    }
    return dy_failed(cx) ? NULL
                         : dy_value_of_result(cx, form_of(cx, all), &dy_comparison_result, all);
}

const dy_result_type dy_comparison_result = {
    .title = "Models", .flags = DY_RESULT_PRINTS_WHOLE, .lay_out = lay_out};
