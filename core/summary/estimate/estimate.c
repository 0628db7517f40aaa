#include "core/summary/estimate/estimate.h"

#include "core/group/factor.h"
#include "core/summary/form.h"
#include "core/survey/quantile.h"
#include "core/survey/totals.h"
#include "core/table/builder.h"

#include <math.h>

typedef struct {
    const dy_estimate_request *request;
    const dy_domains *asked; /* before rows with missing values are left out */
    dy_measure *measures;
    size_t width;
    dy_buffer *items;
    dy_builder *names, *levels;
    const double *freedom; /* of those domains, once it is known */
    double *figures;       /* DY_ESTIMATE_FIELDS for each row of the form */
    double *asides;
    size_t most_used; /* rows, by any batch */
} estimation;

/* Variables that are estimated together, from the same rows. */
typedef struct {
    size_t first, count;
    size_t first_item, width;
    const dy_domains *domains;
    dy_confidence *confidence; /* by domain */
    double *cases;             /* likewise */
} batch;

static bool add_item(dy_context *cx, estimation *e, dy_estimate_item item, dy_text level) {
    const char *name = dy_table_name(e->request->variables, item.variable);
    e->width++;
    return dy_buffer_append(cx, e->items, &item, sizeof item) &&
           dy_append_text(cx, e->names, dy_text_of(name)) && dy_append_text(cx, e->levels, level);
}

static bool add_categories(dy_context *cx, estimation *e, size_t i, const dy_column *column) {
    if (column->type == DY_TEXT && !(column = dy_factor_of_values(cx, column, DY_GROUPS_SORTED)))
        return false;
    size_t levels = column->pool ? column->pool->count : 2;
    if (levels == 0)
        return dy_fail(cx, "`%s` has no values", dy_table_name(e->request->variables, i));
    e->measures[i] =
        (dy_measure){.codes = dy_sample_codes(cx, e->request->design, column), .levels = levels};
    dy_estimate_item item = {i, e->width, levels, true, e->request->kind == DY_ESTIMATE_MEAN};
    for (size_t level = 0; level < levels; level++)
        if (!add_item(cx, e, item,
                      column->pool ? dy_pool_text(column->pool, level)
                                   : dy_text_of(level ? "TRUE" : "FALSE")))
            return false;
    return !dy_failed(cx);
}

static const double *numbers_of(dy_context *cx, const dy_estimate_request *request,
                                const dy_table *table, size_t i) {
    const dy_column *column = table->columns[i];
    if (!dy_type_is_numeric(column->type) && column->type != DY_LOGICAL)
        return dy_fail_null(cx, "this estimate needs numbers, but `%s` is %s",
                            dy_table_name(table, i), dy_type_name(column->type));
    const double *values = dy_sample_numbers(cx, request->design, column);
    bool binary = values && request->kind == DY_ESTIMATE_PROPORTION;
    for (size_t row = 0; binary && row < request->design->sample_rows; row++)
        if (values[row] != 0 && values[row] != 1 && !isnan(values[row]))
            return dy_fail_null(cx, "a proportion needs 0 and 1 or a condition, but `%s` holds %g",
                                dy_table_name(table, i), values[row]);
    return values;
}

static bool add_variable(dy_context *cx, estimation *e, size_t i) {
    const dy_estimate_request *request = e->request;
    const dy_column *column = request->variables->columns[i];
    if (request->kind <= DY_ESTIMATE_TOTAL && (column->pool || column->type == DY_LOGICAL))
        return add_categories(cx, e, i, column);
    e->measures[i] = (dy_measure){
        .values = numbers_of(cx, request, request->variables, i),
        .divisors = request->divisors ? numbers_of(cx, request, request->divisors, i) : NULL};
    size_t count = request->probabilities ? request->probabilities->length : 1;
    dy_estimate_item item = {i, e->width, count, .share = request->kind == DY_ESTIMATE_PROPORTION};
    for (size_t p = 0; p < count; p++)
        add_item(cx, e, item, (dy_text){0});
    return !dy_failed(cx);
}

static bool prepare(dy_context *cx, estimation *e) {
    const dy_estimate_request *request = e->request;
    e->asked = dy_domains_new(cx, request->design, request->groups, request->rule);
    e->measures = dy_alloc(cx, request->variables->count, sizeof *e->measures);
    e->items = dy_buffer_new(cx);
    e->names = dy_builder_new(cx, DY_TEXT);
    e->levels = dy_builder_new(cx, DY_TEXT);
    for (size_t i = 0; i < request->variables->count && !dy_failed(cx); i++)
        add_variable(cx, e, i);
    return !dy_failed(cx);
}

static const dy_domains *with_values(dy_context *cx, const dy_domains *domains,
                                     const dy_table *terms, const batch *b) {
    dy_table *own = dy_table_new(cx, terms->rows);
    for (size_t i = b->first; own && i < b->first + b->count; i++)
        dy_table_add(cx, own, dy_table_name(terms, i), terms->columns[i]);
    return dy_failed(cx) ? NULL : dy_complete_domains(cx, domains, own);
}

static bool start_batch(dy_context *cx, const estimation *e, size_t first, size_t count, batch *b) {
    const dy_estimate_request *request = e->request;
    const dy_estimate_item *items = (const void *)e->items->data;
    *b = (batch){first, count, .domains = e->asked};
    for (size_t k = 0; k < e->width && items[k].variable < first + count; k++)
        ++*(items[k].variable < first ? &b->first_item : &b->width);
    if (request->remove_missing)
        b->domains = with_values(cx, b->domains, request->variables, b);
    if (request->remove_missing && request->divisors)
        b->domains = with_values(cx, b->domains, request->divisors, b);
    return b->domains != NULL;
}

/* As in R, missing values take degrees of freedom only from quantiles. */
static bool find_confidence(dy_context *cx, const estimation *e, batch *b) {
    const dy_estimate_request *request = e->request;
    const dy_domains *counted = request->probabilities ? b->domains : e->asked;
    const double *freedom = request->probabilities && request->freedom == 0
                                ? dy_domain_freedom(cx, counted)
                                : e->freedom;
    b->confidence = dy_alloc(cx, b->domains->count, sizeof *b->confidence);
    b->cases = dy_alloc(cx, b->domains->count, sizeof *b->cases);
    for (size_t d = 0; d < b->domains->count && !dy_failed(cx) && dy_proceed(cx); d++) {
        b->confidence[d] = dy_confidence_of(request->level, freedom ? freedom[d] : request->freedom,
                                            dy_rows_counted(counted, d));
        b->cases[d] = (double)dy_count_domain(b->domains, d).cases;
    }
    return !dy_failed(cx);
}

/* The row of the form for one of a batch's estimates, which also come by domain. */
static size_t form_row(const estimation *e, const batch *b, size_t at) {
    return at / b->width * e->width + b->first_item + at % b->width;
}

static void set_figures(const estimation *e, const batch *b, size_t at, double estimate,
                        double error, dy_interval interval, double deff) {
    double *figures = e->figures + form_row(e, b, at) * DY_ESTIMATE_FIELDS;
    figures[DY_ESTIMATE_VALUE] = estimate;
    figures[DY_ESTIMATE_ERROR] = error;
    figures[DY_ESTIMATE_LOW] = interval.low;
    figures[DY_ESTIMATE_HIGH] = interval.high;
    figures[DY_ESTIMATE_DEFF] = isfinite(deff) ? deff : NAN;
    figures[DY_ESTIMATE_CASES] = b->cases[at / b->width];
}

static bool estimate_quantiles(dy_context *cx, const estimation *e, const batch *b) {
    const dy_estimate_request *request = e->request;
    size_t count = request->probabilities->length;
    dy_quantile_request quantiles = {request->probabilities->data, count, request->midpoint,
                                     request->method, b->confidence};
    for (size_t i = 0; i < b->count; i++) {
        dy_scope scope = dy_scope_open(cx);
        const dy_survey_quantile *found =
            dy_survey_quantiles(cx, b->domains, e->measures[b->first + i].values, &quantiles);
        if (!found)
            return false;
        for (size_t d = 0; d < b->domains->count; d++)
            for (size_t p = 0; p < count; p++, found++)
                set_figures(e, b, d * b->width + i * count + p, found->estimate,
                            (found->interval.high - found->interval.low) /
                                (2 * b->confidence[d].reach),
                            found->interval, NAN);
        dy_scope_close(cx, scope);
    }
    return true;
}

static dy_total_function function_of(dy_estimate_kind kind) {
    static const dy_total_function functions[] = {[DY_ESTIMATE_MEAN] = DY_OF_MEAN,
                                                  [DY_ESTIMATE_TOTAL] = DY_OF_TOTAL,
                                                  [DY_ESTIMATE_RATIO] = DY_OF_RATIO,
                                                  [DY_ESTIMATE_VARIANCE] = DY_OF_VARIANCE,
                                                  [DY_ESTIMATE_PROPORTION] = DY_OF_MEAN};
    return functions[kind];
}

static double design_effect(dy_deff_kind kind, const dy_domain_estimates *found, size_t row) {
    size_t d = row / found->width;
    double unsampled = kind == DY_DEFF_FINITE ? 1 - found->cases[d] / found->sizes[d] : 1;
    if (kind == DY_DEFF_NONE || !(unsampled > 0) || found->cases[d] < 2)
        return NAN;
    return found->variances[row] / (found->simple_variances[row] * unsampled);
}

static void find_asides(const estimation *e, const batch *b, const dy_domain_estimates *found) {
    const dy_domains *domains = b->domains;
    const double *weights = domains->design->sample->weights;
    for (size_t d = 0, at = 0; d < domains->count; d++)
        for (const dy_measure *m = e->measures + b->first; m < e->measures + b->first + b->count;
             at += dy_measure_width(m++)) {
            double *asides = e->asides + form_row(e, b, at);
            if (!m->codes)
                *asides =
                    found->cases[d] > 1 ? sqrt(found->simple_variances[at] * found->cases[d]) : NAN;
            for (int32_t i = domains->starts[d]; m->codes && i < domains->starts[d + 1]; i++) {
                int32_t row = domains->rows[i];
                if (m->codes[row] >= 0)
                    asides[m->codes[row]] += weights[row] != 0;
            }
        }
}

static bool estimate_totals(dy_context *cx, const estimation *e, const batch *b) {
    const dy_estimate_request *request = e->request;
    const dy_estimate_item *items =
        (const dy_estimate_item *)(void *)e->items->data + b->first_item;
    const dy_measure *measures = e->measures + b->first;
    bool proportion = request->kind == DY_ESTIMATE_PROPORTION;
    bool by_odds = proportion && request->method == DY_INTERVAL_LOGIT &&
                   request->design->sample->replicates.count > 0;
    dy_domain_estimates found, odds;
    if (!dy_estimate_totals(cx, b->domains, function_of(request->kind), measures, b->count, false,
                            &found) ||
        (by_odds &&
         !dy_estimate_totals(cx, b->domains, DY_OF_LOG_ODDS, measures, b->count, false, &odds)))
        return false;
    for (size_t at = 0; at < b->domains->count * b->width; at++) {
        double estimate = found.estimates[at], error = sqrt(found.variances[at]);
        dy_interval_method method =
            items[at % b->width].share ? DY_INTERVAL_XLOGIT : DY_INTERVAL_MEAN;
        dy_interval interval =
            dy_interval_of(proportion ? request->method : method, estimate,
                           by_odds ? sqrt(odds.variances[at]) * estimate * (1 - estimate) : error,
                           &b->confidence[at / b->width]);
        set_figures(e, b, at, estimate, error, interval, design_effect(request->deff, &found, at));
    }
    find_asides(e, b, &found);
    return true;
}

static bool estimate_all(dy_context *cx, estimation *e) {
    const dy_estimate_request *request = e->request;
    size_t count = request->variables->count, each = request->separately ? 1 : count;
    size_t rows = e->asked->count * e->width + 1;
    e->figures = dy_alloc(cx, rows * DY_ESTIMATE_FIELDS, sizeof(double));
    e->asides = dy_alloc_zero(cx, rows, sizeof(double));
    if (!request->probabilities && request->freedom == 0)
        e->freedom = dy_domain_freedom(cx, e->asked);
    for (size_t first = 0; first < count && !dy_failed(cx); first += each) {
        dy_scope scope = dy_scope_open(cx);
        batch b;
        if (start_batch(cx, e, first, each, &b) && find_confidence(cx, e, &b) &&
            (request->probabilities ? estimate_quantiles : estimate_totals)(cx, e, &b))
            e->most_used = dy_max_size(e->most_used, (size_t)b.domains->starts[b.domains->count]);
        dy_scope_close(cx, scope);
    }
    return !dy_failed(cx);
}

static const dy_table *make_form(dy_context *cx, const estimation *e) {
    static const char *const fields[] = {"variable", "level",     "estimate", "std.error",
                                         "conf.low", "conf.high", "deff",     "n"};
    const dy_estimate_request *request = e->request;
    dy_table *form = dy_table_new(cx, e->asked->count * e->width);
    if (!form)
        return NULL;
    const dy_table *keys = request->groups ? request->groups->keys : NULL;
    for (size_t k = 0; keys && k < keys->count; k++) {
        const char *name = dy_table_name(keys, k);
        for (size_t field = 0; name && field < DY_COUNT(fields); field++)
            if (strcmp(name, fields[field]) == 0)
                name = dy_format(cx, "%s_2", name);
        dy_form_add_repeated(cx, form, name, keys->columns[k], e->width);
    }
    dy_form_add_repeated(cx, form, fields[DY_ESTIMATE_VARIABLE], dy_builder_finish(cx, e->names),
                         1);
    dy_form_add_repeated(
        cx, form, fields[DY_ESTIMATE_LEVEL],
        request->probabilities ? request->probabilities : dy_builder_finish(cx, e->levels), 1);
    for (size_t field = DY_ESTIMATE_VALUE; field < DY_ESTIMATE_FIELDS; field++)
        dy_form_add_numbers(cx, form, fields[field],
                            field == DY_ESTIMATE_CASES ? DY_INTEGER : DY_DOUBLE, e->figures + field,
                            DY_ESTIMATE_FIELDS);
    return dy_failed(cx) ? NULL : form;
}

static void destroy_detail(void *object) {
    const dy_estimate_detail *detail = object;
    dy_release(detail->request.design);
    dy_release(detail->request.data);
    dy_release(detail->request.variables);
    dy_release(detail->request.divisors);
    dy_release(detail->request.groups);
    dy_release(detail->request.probabilities);
    dy_release(detail->items);
    dy_release(detail->asides);
    dy_release(detail->remark);
}

const dy_value *dy_estimate(dy_context *cx, const dy_estimate_request *request,
                            const char *remark) {
    estimation e = {.request = request};
    if (!prepare(cx, &e) || !estimate_all(cx, &e))
        return NULL;
    const dy_table *form = make_form(cx, &e);
    dy_estimate_detail *detail = form ? dy_object(cx, sizeof *detail, destroy_detail) : NULL;
    if (!detail)
        return NULL;
    *detail = (dy_estimate_detail){*request,
                                   form->count - DY_ESTIMATE_FIELDS,
                                   e.width,
                                   dy_retain(e.items->data),
                                   dy_retain(e.asides),
                                   request->separately && request->variables->count > 1
                                       ? 0
                                       : request->data->rows - e.most_used,
                                   dy_retain(remark)};
    dy_retain(request->data);
    dy_retain(request->design);
    dy_retain(request->variables);
    dy_retain(request->divisors);
    dy_retain(request->groups);
    dy_retain(request->probabilities);
    return dy_value_of_result(cx, form, &dy_estimate_result, detail);
}

const double *dy_estimate_covariance(dy_context *cx, const dy_estimate_request *request) {
    if (request->probabilities)
        return dy_fail_null(cx, "quantiles have no covariances; SE() gives their errors");
    if (request->separately && request->variables->count > 1)
        return dy_fail_null(cx, "covariances need estimates from the same rows: listwise = TRUE");
    estimation e = {.request = request};
    dy_domain_estimates found;
    batch all;
    if (!prepare(cx, &e) || !start_batch(cx, &e, 0, request->variables->count, &all) ||
        !dy_estimate_totals(cx, all.domains, function_of(request->kind), e.measures,
                            request->variables->count, true, &found))
        return NULL;
    return found.variances;
}

bool dy_estimate_interval(dy_context *cx, const dy_value *value, size_t row, double level,
                          double freedom, double ends[2]) {
    const dy_estimate_request *request = &dy_estimate_of(value)->request;
    bool own = request->kind >= DY_ESTIMATE_QUANTILE;
    if (own && (fabs(level - request->level) > 1e-12 || isfinite(freedom)))
        return dy_fail(cx, "the interval of a proportion or a quantile is made with the estimate; "
                           "give the level and `df` there");
    double estimate = dy_get_double(dy_estimate_column(value, DY_ESTIMATE_VALUE), row);
    double half = dy_confidence_of(level, freedom, 0).reach *
                  dy_get_double(dy_estimate_column(value, DY_ESTIMATE_ERROR), row);
    ends[0] =
        own ? dy_get_double(dy_estimate_column(value, DY_ESTIMATE_LOW), row) : estimate - half;
    ends[1] =
        own ? dy_get_double(dy_estimate_column(value, DY_ESTIMATE_HIGH), row) : estimate + half;
    return true;
}

const dy_column *dy_estimate_names(dy_context *cx, const dy_value *value) {
    const dy_estimate_detail *detail = dy_estimate_of(value);
    const dy_groups *groups = detail->request.groups;
    dy_builder *names = dy_builder_new(cx, DY_TEXT);
    dy_buffer *name = dy_buffer_new(cx);
    for (size_t row = 0; row < value->table->rows && !dy_failed(cx); row++) {
        char buffer[DY_NUMBER_SIZE];
        const char *level =
            dy_get_text(dy_estimate_column(value, DY_ESTIMATE_LEVEL), row, buffer).data;
        name->size = 0;
        if (groups)
            dy_append_row_name(cx, name, groups->keys, row / detail->width, ".");
        if (!groups || detail->width > 1)
            dy_buffer_printf(
                cx, name, "%s%s%s%s", groups ? ":" : "",
                dy_get_text(dy_estimate_column(value, DY_ESTIMATE_VARIABLE), row, NULL).data,
                detail->request.probabilities ? "." : "", level ? level : "");
        dy_append_text(cx, names, (dy_text){dy_buffer_text(name), name->size});
    }
    return dy_failed(cx) ? NULL : dy_builder_finish(cx, names);
}

const char *dy_estimate_mark(const dy_value *value, size_t row) {
    static const char *const marks[] = {"", "*", "!", "*!"};
    const dy_estimate_request *request = &dy_estimate_of(value)->request;
    double estimate = dy_get_double(dy_estimate_column(value, DY_ESTIMATE_VALUE), row);
    double error = dy_get_double(dy_estimate_column(value, DY_ESTIMATE_ERROR), row);
    bool few =
        dy_get_double(dy_estimate_column(value, DY_ESTIMATE_CASES), row) < request->few_cases;
    return marks[few + 2 * (error > request->large_error * fabs(estimate))];
}
