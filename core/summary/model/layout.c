/* One model: its coefficients, and under them how it was fitted. */
#include "core/report/drawing.h"
#include "core/summary/model/parts.h"
#include "core/summary/test/test.h"

#include <math.h>

typedef struct {
    const dy_model *model; /* retained */
    size_t terms[];        /* those that are listed */
} listing;

static void destroy_listing(void *object) {
    dy_release(((listing *)object)->model);
}

enum { TERM, ESTIMATE, ERROR, STATISTIC, P_VALUE, STARS, LOW, HIGH, COLUMNS };

static dy_cell coefficient_cell(dy_context *cx, const dy_section *section, size_t row,
                                size_t column) {
    const listing *list = section->source;
    const dy_model *model = list->model;
    const dy_display_options *options = &section->options.display;
    const char *headings[] = {
        "",  "Estimate", "SE",       isinf(model->estimates.freedom) ? "z" : "t",
        "p", "",         "95% from", "to"};
    if (row == 0)
        return dy_heading_cell(headings[column], DY_ALIGN_RIGHT);
    size_t term = list->terms[row - 1];
    if (column == TERM)
        return dy_term_cell(cx, model, term, section);
    dy_inference of = dy_infer(&model->estimates, term, 0.95);
    if (column == STARS)
        return dy_text_cell(dy_stars(model, term, of.p_value),
                            model->unsound[term] ? DY_STYLE_WARNING : DY_STYLE_PLAIN,
                            DY_ALIGN_LEFT);
    const double values[] = {
        [ESTIMATE] = of.estimate, of.error, of.statistic, of.p_value, [LOW] = of.low, of.high};
    double value = model->unsound[term] && column > ESTIMATE ? (double)NAN : values[column];
    if (column == P_VALUE)
        return dy_p_value_cell(cx, value, options->ascii);
    dy_cell cell = dy_fixed_cell(
        cx, value, column == STATISTIC ? 2 : dy_estimate_decimals(of, options->digits + 1),
        options->ascii);
    if (model->unsound[term])
        cell.style = DY_STYLE_WARNING;
    return cell;
}

static bool add_coefficients(dy_context *cx, dy_report *report, const dy_model *model) {
    size_t terms = model->estimates.names->length, count = 0;
    listing *list = dy_object(cx, sizeof *list + terms * sizeof(size_t), destroy_listing);
    if (!list)
        return false;
    list->model = dy_retain(model);
    for (size_t term = 0; term < terms; term++)
        if (dy_model_lists(model, term))
            list->terms[count++] = term;
    dy_section section = {.rows = count + 1,
                          .columns = COLUMNS,
                          .header = 1,
                          .stub = 1,
                          .cell = coefficient_cell,
                          .source = list,
                          .cursor = DY_CURSOR_ROWS};
    return count == 0 || dy_report_add(cx, report, &section);
}

static void append_measure(dy_context *cx, dy_buffer *line, const char *name, double value,
                           int decimals) {
    dy_text text = isfinite(value) ? dy_fixed_cell(cx, value, decimals, true).text : (dy_text){0};
    if (text.data)
        dy_buffer_printf(cx, line, ", %s %s", name, text.data);
}

static bool add_measures(dy_context *cx, dy_report *report, const dy_model *model) {
    const dy_fit_measures *fit = &model->measures;
    dy_buffer *line = dy_buffer_new(cx);
    if (!line || !dy_buffer_printf(cx, line, "%s used", dy_counted(cx, fit->rows, "row")))
        return false;
    append_measure(cx, line, "R2", fit->r_squared, 3);
    append_measure(cx, line, "adjusted", fit->adjusted_r_squared, 3);
    append_measure(cx, line, "within", fit->within_r_squared, 3);
    append_measure(cx, line, "sigma", fit->sigma,
                   dy_estimate_decimals((dy_inference){.error = fit->sigma}, 3));
    if (model->family.law != DY_GAUSSIAN) {
        append_measure(cx, line, "deviance", fit->deviance, 1);
        append_measure(cx, line, "AIC", dy_information_criterion(model, 2), 1);
        append_measure(cx, line, "dispersion", model->family.quasi ? fit->dispersion : (double)NAN,
                       2);
    }
    return !dy_failed(cx) &&
           dy_report_add_paragraph(cx, report, DY_STYLE_PLAIN, dy_buffer_text(line));
}

static bool lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    (void)page;
    const dy_model *model = dy_model_of(value);
    const dy_model_frame *frame = model->frame;
    const char *title =
        dy_format(cx, "%s model of %s", dy_family_title(model->family), dy_model_outcome(model));
    return dy_report_add_line(cx, report, DY_STYLE_STRONG, title,
                              frame->weights && !frame->trials ? "weighted" : NULL) &&
           dy_add_model_warnings(cx, report, model, "") && add_coefficients(cx, report, model) &&
           (!frame->effects ||
            dy_report_add_line(
                cx, report, DY_STYLE_PLAIN,
                dy_format(cx, "Effects: %s", dy_groupings_text(cx, frame->effects, true)), NULL)) &&
           (!model->errors ||
            dy_report_add_line(cx, report, DY_STYLE_PLAIN,
                               dy_format(cx, "Standard errors: %s", model->errors), NULL)) &&
           add_measures(cx, report, model) && dy_add_model_notes(cx, report, model, "");
}

/* Without the intercept, whose size would dwarf the effects. */
static dy_drawing *draw(dy_context *cx, const dy_value *value) {
    dy_drawing *drawing = dy_draw_estimates(cx, value->table, 0);
    if (drawing && drawing->count > 1 && strcmp(drawing->marks->category, "(Intercept)") == 0) {
        drawing->marks++;
        drawing->count--;
    }
    if (drawing)
        drawing->from_zero = true;
    return drawing;
}

const dy_result_type dy_model_result = {
    .title = "Model", .flags = DY_RESULT_PRINTS_WHOLE, .lay_out = lay_out, .draw = draw};
const dy_result_type dy_model_summary_result = {
    .title = "Model", .flags = DY_RESULT_PRINTS_WHOLE, .lay_out = lay_out, .draw = draw};
