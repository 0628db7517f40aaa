#include "core/summary/model/parts.h"

#include "core/report/glyphs.h"
#include "core/table/block.h"

#include <math.h>

dy_cell dy_term_cell(dy_context *cx, const dy_model *model, size_t term,
                     const dy_section *section) {
    bool codes = section->options.display.labels == DY_SHOW_CODES;
    dy_text text = dy_get_text(codes ? model->estimates.names : model->labels, term, NULL);
    /* A long label loses its middle, as its end may have a level. */
    enum { SHORTEST = 8 };
    size_t room = section->options.width / 3;
    const char *level = strrchr(text.data, ':');
    if (!level || strlen(level) + SHORTEST > room)
        level = "";
    if (room > SHORTEST && dy_utf8_length(text) > room)
        text = dy_text_of(dy_format(cx, "%.*s%s%s",
                                    (int)dy_utf8_prefix(text, room - strlen(level) - 1), text.data,
                                    dy_glyphs(section->options.display.ascii)->ellipsis, level));
    return (dy_cell){.text = text, .style = DY_STYLE_STRONG};
}

int dy_estimate_decimals(dy_inference of, int digits) {
    double size = fmin(fabs(of.estimate), of.error * 10);
    size = fmax(size, of.error);
    if (!(size > 0) || isinf(size))
        return digits;
    return (int)fmin(fmax(digits - 1 - floor(log10(size)), size < 100 ? digits - 1 : 0), 12);
}

const char *dy_stars(const dy_model *model, size_t term, double p_value) {
    if (model->unsound[term])
        return "!";
    return p_value < 0.001  ? "***"
           : p_value < 0.01 ? "**"
           : p_value < 0.05 ? "*"
           : p_value < 0.1  ? "."
                            : "";
}

static bool is_plotted(const dy_model *model, size_t term, dy_inference of) {
    bool intercept = term == 0 && model->frame->terms->intercept && !model->frame->effects;
    return !intercept && !model->unsound[term] && isfinite(of.low) && isfinite(of.high);
}

dy_plot_scale dy_scale_of_intervals(const dy_model *model) {
    dy_plot_scale scale = {0, 0};
    for (size_t term = 0; term < model->estimates.names->length; term++) {
        dy_inference of = dy_infer(&model->estimates, term, 0.95);
        if (is_plotted(model, term, of))
            scale = (dy_plot_scale){fmin(scale.low, of.low), fmax(scale.high, of.high)};
    }
    return scale;
}

static long place_on(dy_plot_scale scale, size_t width, double value) {
    return lround((value - scale.low) / (scale.high - scale.low) * (double)(width - 1));
}

dy_cell dy_interval_cell(dy_context *cx, const dy_model *model, size_t term, dy_plot_scale scale,
                         size_t width, bool ascii) {
    dy_buffer *line = dy_buffer_new(cx);
    if (!line || !(scale.high > scale.low))
        return (dy_cell){0};
    long zero = place_on(scale, width, 0), low = -1, middle = -1, high = -1;
    dy_inference of =
        term == DY_NO_COLUMN ? (dy_inference){0} : dy_infer(&model->estimates, term, 0.95);
    if (term != DY_NO_COLUMN && is_plotted(model, term, of)) {
        low = place_on(scale, width, of.low);
        middle = place_on(scale, width, of.estimate);
        high = place_on(scale, width, of.high);
    }
    for (long at = 0; at <= zero || at <= high; at++) {
        bool inside = at > low && at < high;
        dy_buffer_printf(cx, line, "%s",
                         at == middle ? (ascii ? "o" : "●")
                         : at == low  ? (ascii ? "[" : "├")
                         : at == high ? (ascii ? "]" : "┤")
                         : at == zero ? (inside ? (ascii ? "+" : "┼") : (ascii ? ":" : "┊"))
                         : inside     ? (ascii ? "-" : "─")
                                      : " ");
    }
    return dy_text_cell(dy_buffer_text(line), middle < 0 ? DY_STYLE_DIM : DY_STYLE_ACCENT,
                        DY_ALIGN_LEFT);
}

const char *dy_groupings_text(dy_context *cx, const dy_groupings *all, bool counts) {
    const char *text = "";
    for (size_t i = 0; all && i < all->count; i++) {
        const char *name = dy_grouping_name(cx, all, i);
        const char *count =
            counts ? dy_format(cx, " (%s)", dy_count_text(cx, all->groups[i]->count)) : "";
        if (dy_failed(cx))
            return "";
        text = dy_format(cx, "%s%s%s%s", text, i ? ", " : "", name, count);
    }
    return text ? text : "";
}

static bool add_note(dy_context *cx, dy_report *report, dy_style style, const char *text) {
    return text && dy_report_add_paragraph(cx, report, style, text);
}

bool dy_add_model_notes(dy_context *cx, dy_report *report, const dy_model *model,
                        const char *lead) {
    const dy_model_frame *frame = model->frame;
    size_t weightless = frame->responses->rows - model->measures.rows;
    if (model->references)
        add_note(cx, report, DY_STYLE_DIM,
                 dy_format(cx, "%sCompared with %s", lead, model->references));
    if (frame->left_out)
        add_note(cx, report, DY_STYLE_DIM,
                 dy_format(cx, "%s%s left out: %s", lead,
                           dy_counted(cx, frame->data_rows - frame->responses->rows, "row"),
                           frame->left_out));
    if (weightless > 0)
        add_note(cx, report, DY_STYLE_DIM,
                 dy_format(cx, "%s%s of weight 0", lead, dy_counted(cx, weightless, "row")));
    return !dy_failed(cx);
}

bool dy_add_model_warnings(dy_context *cx, dy_report *report, const dy_model *model,
                           const char *lead) {
    for (const char *each = dy_next_warning(model, NULL); each; each = dy_next_warning(model, each))
        add_note(cx, report, DY_STYLE_WARNING, dy_format(cx, "%sWarning: %s", lead, each));
    return !dy_failed(cx);
}
