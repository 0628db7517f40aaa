#include "ui/wizards/join/outcome.h"

#include "core/report/glyphs.h"
#include "core/report/printable.h"
#include "ui/widgets/preview.h"
#include "ui/wizards/remarks.h"

enum {
    WIDEST_NAME = 18,
    WIDEST_KEY = 24,
    NARROWEST_METER = 4,
    WIDEST_METER = 40,
    METER_WORDS = 34, /* cells on a meter's line, besides its name and its two counts */
    ROOM_PER_COLUMN = 14,
    ROOMY_HEIGHT = 9, /* from which the result can spare a blank row above it */
};

typedef struct {
    ui_session *ui;
    ui_area area;
    int y;
    const ui_join_outcome *outcome;
} page;

static void remark(page *self, dy_style style, const char *text) {
    self->y = ui_draw_alarm(ui_below(self->area, self->y), style, text).top - self->area.top;
}

/* A report that is too long breaks between its two sides. */
static void draw_report(page *self) {
    const char *report = self->outcome->preview->report, *order = strstr(report, "%) <");
    if (ui_width(report) <= self->area.width || !order) {
        ui_put(self->area, 0, self->y++, DY_STYLE_STRONG, report);
        return;
    }
    const char *second = strchr(order, '>') + 2;
    ui_put_text(self->area, 0, self->y++, DY_STYLE_STRONG,
                (dy_text){report, (size_t)(second - report)});
    ui_put(self->area, (int)strcspn(report, ":") + 2, self->y++, DY_STYLE_STRONG, second);
}

static void draw_meters(page *self) {
    dy_context *cx = self->ui->cx;
    const ui_join_outcome *outcome = self->outcome;
    const dy_join_preview *preview = outcome->preview;
    size_t most = dy_max_size(preview->sides[DY_LEFT].rows, preview->sides[DY_RIGHT].rows);
    int digits = ui_width(dy_count_text(cx, most));
    int name_width =
        ui_min(WIDEST_NAME, ui_max(ui_width(outcome->names[0]), ui_width(outcome->names[1])));
    int room = self->area.width - name_width - 2 * digits - METER_WORDS;
    int width = ui_max(NARROWEST_METER, ui_min(WIDEST_METER, room));
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++, self->y++) {
        size_t rows = preview->sides[side].rows, used = preview->counts.used[side];
        int x =
            ui_put_left(self->area, 0, self->y, name_width, DY_STYLE_PLAIN, outcome->names[side]);
        x = ui_put(
            self->area, x + 2, self->y, DY_STYLE_ACCENT,
            dy_meter(cx, rows ? (double)used / (double)rows : 0, (size_t)width, self->ui->ascii));
        x = ui_put_right(self->area, x + 2, self->y, digits, DY_STYLE_PLAIN,
                         dy_count_text(cx, used));
        x = ui_put(self->area, x, self->y, DY_STYLE_DIM, " of ");
        x = ui_put_right(self->area, x, self->y, digits, DY_STYLE_PLAIN, dy_count_text(cx, rows));
        x = ui_put(self->area, x, self->y, DY_STYLE_DIM, " match");
        ui_put(self->area, x + 3, self->y, DY_STYLE_DIM,
               preview->sides[side].unique ? "keys are unique" : "keys repeat");
    }
}

static void draw_distances(page *self) {
    const dy_join_preview *preview = self->outcome->preview;
    dy_type type = preview->distances.type;
    if (preview->distances.count == 0)
        return;
    int x = ui_printf(self->area, 0, self->y, DY_STYLE_DIM, "Distance%s  ",
                      type == DY_DATE       ? " in days"
                      : type == DY_DATETIME ? " in seconds"
                                            : "");
    ui_printf(self->area, x, self->y++, DY_STYLE_PLAIN, "median %.7g, largest %.7g; %s of %s exact",
              preview->distances.median, preview->distances.largest,
              dy_count_text(self->ui->cx, preview->distances.exact),
              dy_count_text(self->ui->cx, preview->distances.count));
}

static void draw_diagnosis(page *self) {
    dy_context *cx = self->ui->cx;
    const dy_table *diagnosis = self->outcome->diagnosis;
    if (!diagnosis || diagnosis->rows == 0)
        return;
    size_t matched = (size_t)dy_get_integer(dy_table_column(diagnosis, "x_matched"), 0);
    remark(self, DY_STYLE_WARNING,
           dy_format(cx, "Keys fail through %s: with the fix above, %s of %s would match",
                     dy_get_text(dy_table_column(diagnosis, "problem"), 0, NULL).data,
                     dy_counted(cx, matched, "row"), self->outcome->names[DY_LEFT]));
}

static void draw_faults(page *self) {
    dy_context *cx = self->ui->cx;
    const ui_join_outcome *outcome = self->outcome;
    const dy_join_preview *preview = outcome->preview;
    if (preview->refusal)
        remark(self, DY_STYLE_ERROR, preview->refusal);
    if (!outcome->check)
        return;
    bool must_be_unique[] = {outcome->check[0] == '1', outcome->check[2] == '1'};
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++)
        if (must_be_unique[side] && outcome->related && dy_join_repeats(&preview->counts, !side))
            remark(self, DY_STYLE_ERROR,
                   dy_format(cx, "The join is not %s: a row of %s matches several of %s",
                             outcome->check, outcome->names[!side], outcome->names[side]));
        else if (must_be_unique[side] && !outcome->related && !preview->sides[side].unique)
            remark(self, DY_STYLE_ERROR,
                   dy_format(cx, "The join is not %s: the keys of %s repeat", outcome->check,
                             outcome->names[side]));
}

/* The side whose rows look for their matches on the other. */
static dy_side seeker_of(const ui_join_outcome *outcome) {
    return outcome->kind == DY_JOIN_RIGHT && !outcome->related ? DY_RIGHT : DY_LEFT;
}

static void draw_unused_matches(page *self) {
    dy_context *cx = self->ui->cx;
    const ui_join_outcome *outcome = self->outcome;
    dy_side sought = !seeker_of(outcome);
    size_t more = outcome->preview->counts.matched[sought] - outcome->preview->counts.used[sought];
    if (more == 0 || outcome->kind == DY_JOIN_SEMI || outcome->kind == DY_JOIN_ANTI)
        return;
    const char *them = more == 1 ? "it" : "them";
    const char *fate =
        outcome->kind == DY_JOIN_FULL || (outcome->related && outcome->kind == DY_JOIN_RIGHT)
            ? dy_format(cx, "appends %s as unmatched", them)
            : dy_format(cx, "leaves %s out", them);
    if (fate)
        remark(self, DY_STYLE_WARNING,
               dy_format(cx, "%s of %s %s, and \"first\" %s", dy_counted(cx, more, "more row"),
                         outcome->names[sought], more == 1 ? "matches" : "match", fate));
}

static void draw_warnings(page *self) {
    dy_context *cx = self->ui->cx;
    const ui_join_outcome *outcome = self->outcome;
    const dy_join_preview *preview = outcome->preview;
    const dy_join_counts *counts = &preview->counts;
    dy_side seeker = seeker_of(outcome), sought = !seeker;
    size_t missing = preview->sides[seeker].missing_matches;
    draw_unused_matches(self);
    if (!outcome->related && counts->used[DY_LEFT] > counts->keys &&
        counts->used[DY_RIGHT] > counts->keys && outcome->kind != DY_JOIN_ANTI)
        remark(self, DY_STYLE_WARNING, "Keys repeat on both sides, so rows can multiply");
    if (missing > 0)
        remark(self, DY_STYLE_WARNING,
               dy_format(cx, "%s of %s %s only because a key is missing on both sides",
                         dy_counted(cx, missing, "row"), outcome->names[seeker],
                         missing == 1 ? "matches" : "match"));
    if (counts->keys > 0 && preview->keys_needed > 0 && preview->keys_needed < outcome->keys->count)
        remark(self, DY_STYLE_WARNING,
               dy_format(cx,
                         "More keys than needed: those before %s already identify the rows of %s",
                         outcome->keys->names[preview->keys_needed], outcome->names[sought]));
}

/* Where the left table's columns would hide the new ones, it shows only the keys and those. */
static void draw_head(page *self, int x) {
    const dy_join_preview *preview = self->outcome->preview;
    const dy_table *head = preview->head;
    size_t keys = self->outcome->keys->count;
    if (!head)
        return;
    size_t added = preview->essence->count - dy_min_size(keys, preview->essence->count);
    if (added > 0 && head->count - added > (size_t)self->area.width / ROOM_PER_COLUMN) {
        head = dy_table_select(self->ui->cx, head, preview->essence);
        ui_put(self->area, x, self->y, DY_STYLE_DIM, "; keys and new columns:");
    }
    if (head)
        ui_draw_preview(self->ui->cx, ui_below(self->area, self->y + 1), head,
                        (ui_preview){.display = ui_display_options(self->ui),
                                     .first_new = added ? head->count - added : 0});
}

static void draw_result(page *self) {
    dy_context *cx = self->ui->cx;
    const ui_join_outcome *outcome = self->outcome;
    const dy_join_preview *preview = outcome->preview;
    dy_side seeker = seeker_of(outcome);
    size_t before = preview->sides[seeker].rows, after = preview->counts.rows;
    if (preview->shared)
        ui_printf(self->area, 0, self->y++, DY_STYLE_DIM, "Names in both %s: %s",
                  outcome->shared_fate, preview->shared);
    if (self->area.height - self->y >= ROOMY_HEIGHT)
        self->y++;
    int x = ui_printf(self->area, 0, self->y, DY_STYLE_STRONG, "Result  %s",
                      ui_size_text(self->ui, after, preview->columns));
    if (after == before)
        x = ui_printf(self->area, x + 3, self->y, DY_STYLE_DIM, "as many rows as %s",
                      outcome->names[seeker]);
    else
        x = ui_printf(self->area, x + 3, self->y, DY_STYLE_DIM, "%s %s than %s",
                      dy_counted(cx, after > before ? after - before : before - after, "row"),
                      after > before ? "more" : "fewer", outcome->names[seeker]);
    draw_head(self, x);
}

void ui_draw_join_outcome(ui_session *ui, ui_area area, const ui_join_outcome *outcome) {
    page self = {.ui = ui, .area = area, .outcome = outcome};
    if (!outcome->preview) {
        if (!outcome->error)
            ui_put(area, 0, self.y++, DY_STYLE_DIM, "Counting the matches");
        remark(&self, DY_STYLE_ERROR, outcome->error);
        draw_diagnosis(&self);
        return;
    }
    draw_report(&self);
    draw_meters(&self);
    draw_distances(&self);
    draw_faults(&self);
    draw_diagnosis(&self);
    draw_warnings(&self);
    draw_result(&self);
}

/* Quoted where spaces would otherwise go unseen. An error stays in the context. */
static void append_value(ui_session *ui, dy_buffer *out, const dy_column *column, size_t row) {
    char buffer[DY_NUMBER_SIZE];
    dy_text text = dy_get_text(column, row, buffer);
    if (!text.data)
        text = dy_text_of("NA");
    const char *quote = text.size == 0 || dy_text_trim(text).size < text.size ? "\"" : "";
    const char *shown = dy_clip(ui->cx, text, WIDEST_KEY, ui->ascii);
    if (shown)
        dy_buffer_printf(ui->cx, out, "%s%s%s", quote, shown, quote);
}

/* "iso3c/year: AFG/1960 (2), ALB/1960 and 7 more". Several reasons must share the line, so each is
 * then brief: "iso3c: AFG, ALB +7". */
static void append_reason(ui_session *ui, dy_buffer *out, const dy_mismatch *reason, bool brief) {
    enum { BRIEF_KEYS = 2 };
    dy_context *cx = ui->cx;
    const dy_table *keys = reason->keys;
    size_t shown = brief ? dy_min_size(keys->rows, BRIEF_KEYS) : keys->rows;
    for (size_t k = 0; k < keys->count; k++)
        dy_buffer_printf(cx, out, "%s%s", k > 0 ? "/" : "", dy_table_name(keys, k));
    for (size_t row = 0; row < shown; row++) {
        dy_buffer_printf(cx, out, "%s", row > 0 ? ", " : ": ");
        for (size_t k = 0; k < keys->count; k++) {
            if (k > 0)
                dy_buffer_printf(cx, out, "/");
            append_value(ui, out, keys->columns[k], row);
        }
        if (!brief && reason->rows[row] > 1)
            dy_buffer_printf(cx, out, " (%s)", dy_count_text(cx, reason->rows[row]));
    }
    if (reason->distinct > shown)
        dy_buffer_printf(cx, out, brief ? " +%s" : " and %s more",
                         dy_count_text(cx, reason->distinct - shown));
}

ui_area ui_draw_mismatches(ui_session *ui, ui_area area, const dy_side_preview *side) {
    if (side->reason_count < 2)
        return area;
    for (size_t i = 0; i < side->reason_count; i++) {
        dy_buffer *line = dy_buffer_new(ui->cx);
        if (!line)
            break;
        append_reason(ui, line, &side->reasons[i], false);
        ui_put(area, 0, (int)i, DY_STYLE_ACCENT, dy_buffer_text(line));
    }
    return ui_below(area, (int)side->reason_count + 1);
}

const char *ui_unmatched_keys_text(ui_session *ui, const dy_join_preview *preview, dy_side side) {
    dy_context *cx = ui->cx;
    const dy_side_preview *own = &preview->sides[side];
    size_t rows = own->rows - preview->counts.matched[side];
    if (rows == 0)
        return "";
    if (!own->unmatched)
        return dy_counted(cx, rows, "row");
    dy_buffer *out = dy_buffer_new(cx);
    if (!out || !dy_buffer_printf(cx, out, "%s  ", dy_counted(cx, rows, "row")))
        return NULL;
    for (size_t i = 0; i < own->reason_count; i++) {
        dy_buffer_printf(cx, out, "%s", i > 0 ? "; " : "");
        append_reason(ui, out, &own->reasons[i], own->reason_count > 1);
    }
    return dy_failed(cx) ? NULL : dy_buffer_text(out);
}
