#include "ui/panes/panel/psmat_sheet.h"

#include "core/group/order.h"
#include "core/summary/psmat/psmat.h"
#include "core/table/codebook.h"
#include "core/table/take.h"
#include "ui/rows/rows.h"

#include <math.h>

static void destroy_request(void *object) {
    ui_sheet_request *request = object;
    dy_release(request->table);
    dy_release(request->summary_line);
    dy_release(request->summary_name);
    dy_release(request->before);
}

const ui_sheet_request *ui_sheet_request_new(dy_context *cx, ui_sheet_request request) {
    ui_sheet_request *copy = dy_failed(cx) ? NULL : dy_object(cx, sizeof *copy, destroy_request);
    if (!copy)
        return NULL;
    *copy = (ui_sheet_request){.transposed = request.transposed,
                               .centred = request.centred,
                               .sorted = request.sorted,
                               .before = dy_retain(request.before),
                               .marks = request.marks};
    bool kept = ui_keep_text(cx, &copy->table, request.table) &&
                ui_keep_text(cx, &copy->summary_line, request.summary_line) &&
                ui_keep_text(cx, &copy->summary_name, request.summary_name);
    return kept ? copy : NULL;
}

static const char *name_on_side(const ui_sheet *sheet, bool across, size_t at, char *buffer) {
    const char *name = across ? dy_table_name(sheet->matrix, 1 + at)
                              : dy_get_text(sheet->matrix->columns[0], at, buffer).data;
    return name ? name : "NA";
}

const char *ui_sheet_unit_name(const ui_sheet *sheet, size_t unit, char *buffer) {
    return name_on_side(sheet, sheet->transposed, unit, buffer);
}

const char *ui_sheet_period_name(const ui_sheet *sheet, size_t period, char *buffer) {
    return name_on_side(sheet, !sheet->transposed, period, buffer);
}

/* Cells from all over the matrix decide its decimals and the ranks by which it is shaded. */
static bool take_sample(dy_context *cx, ui_sheet *sheet) {
    /* Primes, so as to fall in step with no pattern, and so that any part is a fair sample too. */
    enum { MOST = 4093, STRIDE = 6619 };
    size_t cells = sheet->units * sheet->periods, wanted = dy_min_size(cells, MOST), count = 0;
    const dy_column *first = cells ? ui_sheet_column(sheet, 0, 0) : NULL;
    if (!first || !dy_type_is_numeric(first->type) || dy_has_value_labels(first))
        return true;
    double values[MOST];
    for (size_t i = 0; i < wanted; i++) {
        size_t cell = i * STRIDE % wanted * cells / wanted;
        values[count] = ui_sheet_value(sheet, cell % sheet->units, cell / sheet->units);
        count += isfinite(values[count]) != 0;
    }
    dy_sort_key key = {.column = dy_column_of_doubles(cx, values, count)};
    const int32_t *order = key.column ? dy_order(cx, &key, 1) : NULL;
    sheet->sample = dy_retain(key.column);
    sheet->ranked = dy_retain(order ? dy_column_take(cx, key.column, order, count) : NULL);
    return sheet->ranked != NULL;
}

/* Of the times themselves, since their labels may repeat. */
static const dy_pool *name_times(dy_context *cx, const dy_timeline *timeline) {
    const dy_column *times = dy_timeline_all_times(cx, timeline);
    dy_column *plain = times ? dy_column_copy(cx, times) : NULL;
    if (!plain)
        return NULL;
    dy_column_set_codebook(plain, NULL);
    const dy_table *keys = dy_table_of(cx, timeline->name, plain);
    return keys ? dy_psmat_names(cx, keys) : NULL;
}

/* The line gives a value for each period that has rows, named by its time without labels. */
static bool summarise(dy_context *cx, dy_workspace *workspace, const char *line, ui_sheet *sheet) {
    dy_column *summary = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, sheet->periods);
    const dy_value *found = line && summary ? dy_run(cx, workspace, line) : NULL;
    const dy_pool *periods = found ? name_times(cx, sheet->index->timeline) : NULL;
    if (dy_failed(cx) || !summary)
        return false;
    sheet->summary = dy_retain(summary);
    dy_write_missing(summary, 0, sheet->periods);
    for (size_t i = 0; periods && found->names && i < found->column->length; i++) {
        int32_t period = dy_pool_find(periods, dy_get_text(found->names, i, NULL));
        if (period >= 0)
            ((double *)summary->data)[period] = dy_get_double(found->column, i);
    }
    return true;
}

/* Levels lie at the numbers that name them, as years do, or else one after the other. */
static bool place_periods(dy_context *cx, ui_sheet *sheet) {
    const dy_timeline *timeline = sheet->index->timeline;
    const dy_column *times = timeline ? dy_timeline_all_times(cx, timeline) : NULL;
    dy_column *column = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, sheet->periods);
    if (!column || (timeline && !times))
        return false;
    double *places = column->data;
    bool placed = times != NULL, coded = placed && dy_type_is_coded(times->type);
    for (size_t i = 0; placed && i < sheet->periods; i++) {
        places[i] = dy_get_double(times, i);
        if (coded)
            placed = dy_parse_double(dy_get_text(times, i, NULL), &places[i]) &&
                     isfinite(places[i]) && (i == 0 || places[i] > places[i - 1]);
    }
    for (size_t i = 0; !placed && i < sheet->periods; i++)
        places[i] = (double)i + 1;
    sheet->times = dy_retain(column);
    sheet->time_type = times && dy_type_is_temporal(times->type) ? times->type : DY_INTEGER;
    return true;
}

/* Sorting has moved the units, which only their names tell apart. */
static bool identify_units(dy_context *cx, ui_sheet *sheet) {
    const dy_pool *names = dy_psmat_names(cx, sheet->index->units->keys);
    int32_t *ids = dy_alloc(cx, sheet->units, sizeof *ids);
    if (!names || !ids)
        return false;
    char buffer[DY_NUMBER_SIZE];
    for (size_t unit = 0; unit < sheet->units; unit++) {
        const char *name = ui_sheet_unit_name(sheet, unit, buffer);
        ids[unit] = dy_pool_find(names, dy_text_of(name));
        if (ids[unit] < 0 && sheet->transposed) /* it got a number, as the times have its name */
            ids[unit] = dy_pool_find(names, dy_text_of(dy_table_name(sheet->matrix, 0)));
        if (ids[unit] < 0)
            return dy_fail(cx, "the index has no unit called %s", name);
    }
    sheet->unit_ids = dy_retain(ids);
    return true;
}

static bool find_present_cells(dy_context *cx, ui_sheet *sheet) {
    const uint8_t *bits = NULL;
    bool found = sheet->units == 0 || dy_psmat_presence(cx, sheet->index, sheet->periods, &bits);
    sheet->present = dy_retain(bits);
    return found;
}

static void carry_marks(const ui_sheet_request *request, ui_sheet *sheet) {
    char old_buffer[DY_NUMBER_SIZE], buffer[DY_NUMBER_SIZE];
    for (size_t i = 0; request->before && i < request->marks.count; i++) {
        const char *name = ui_sheet_unit_name(request->before, request->marks.units[i], old_buffer);
        size_t unit = 0;
        while (unit < sheet->units && strcmp(ui_sheet_unit_name(sheet, unit, buffer), name) != 0)
            unit++;
        if (unit < sheet->units)
            sheet->marks.units[sheet->marks.count++] = unit;
    }
}

static void destroy_sheet(void *object) {
    ui_sheet *sheet = object;
    const void *fields[] = {sheet->matrix,  sheet->index,        sheet->sample,
                            sheet->ranked,  sheet->unit_ids,     sheet->present,
                            sheet->summary, sheet->summary_name, sheet->times};
    for (size_t i = 0; i < DY_COUNT(fields); i++)
        dy_release(fields[i]);
}

const void *ui_prepare_sheet(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                             const void *input) {
    const ui_sheet_request *request = input;
    const dy_table *matrix = value->table;
    ui_sheet *sheet = dy_object(cx, sizeof *sheet, destroy_sheet);
    if (!sheet)
        return NULL;
    *sheet = (ui_sheet){.matrix = dy_retain(matrix),
                        .index = dy_retain(ui_rows_index(workspace, request->table)),
                        .transposed = request->transposed,
                        .centred = request->centred,
                        .units = request->transposed ? matrix->count - 1 : matrix->rows,
                        .periods = request->transposed ? matrix->rows : matrix->count - 1,
                        .summary_name = dy_retain(request->summary_name)};
    carry_marks(request, sheet);
    bool made = (!request->sorted || identify_units(cx, sheet)) && find_present_cells(cx, sheet) &&
                take_sample(cx, sheet) && place_periods(cx, sheet) &&
                summarise(cx, workspace, request->summary_line, sheet);
    return made ? sheet : NULL;
}
