/* The one door to the rows of an open table.
 *
 * Panes know a table by its schema and its row count (ui_table). They get at its rows by a line of
 * the language, or by what is declared here, and in no other way. So this header is the whole list
 * of what a table that is kept elsewhere, as in a database, would have to do besides running lines.
 */
#ifndef UI_ROWS_ROWS_H
#define UI_ROWS_ROWS_H

#include "core/group/index.h"
#include "core/summary/profile.h"
#include "core/summary/sizes.h"
#include "core/table/search.h"
#include "ui/jobs.h"

/* Answered at once, in a time that does not grow with the rows. NULL on failure. */

/* A table of no rows, with the names, types, labels and carried roles of a value that is a table.
 */
const dy_table *ui_rows_schema(dy_context *cx, const dy_value *value);
size_t ui_rows_count(const dy_value *value);

/* A column's values from the row `first` on: `count` of them, or up to the table's end. */
const dy_column *ui_rows_window(dy_context *cx, const ui_table *table, size_t position,
                                size_t first, size_t count);
/* All the columns of one row. Past the last row, it has none. */
const dy_table *ui_rows_record(dy_context *cx, const ui_table *table, size_t row);
/* A table that starts with the first UI_PREVIEW_ROWS, for a preview. It may go on. */
const dy_table *ui_rows_head(const ui_table *table);
enum { UI_PREVIEW_ROWS = 200 };
/* Values from all over a column. */
const dy_column *ui_rows_sample(dy_context *cx, const ui_table *table, size_t position,
                                dy_sampling sampling);
/* How to show a column. Point its `column` at a window to get that window's cells. */
dy_display ui_rows_display(dy_context *cx, const ui_table *table, size_t position,
                           const dy_display_options *options);

/* These only spare work, so "no" is always a safe answer. */

/* Whether two values are known to be one table. */
bool ui_rows_same_table(const dy_value *a, const dy_value *b);
/* Whether a column of one table is known to be a column of another. */
bool ui_rows_same_column(const dy_value *a, size_t in_a, const dy_value *b, size_t in_b);
/* The position of the column that a result was made from under that index, or DY_NO_COLUMN. */
size_t ui_rows_find_series(const ui_table *table, const dy_column *column, const dy_index *index);

/* Jobs (ui/jobs.h) about the pane's table. Each comment says what outcome->result is. */

typedef struct {
    bool known;
    dy_profile profile;
    size_t strays; /* values that keep text from being numbers or dates */
} ui_column_facts;

typedef struct {
    const dy_value *table; /* the state of it that they are true of */
    const dy_selection *columns;
    ui_column_facts facts[]; /* of each of those */
} ui_profiles;

/* ui_profiles, in the background. */
void ui_rows_profile(ui_session *ui, ui_pane *pane, const dy_selection *columns, ui_done done);
/* A dy_search_result. The request is a block, without `decimals`, and is outcome->input. */
void ui_rows_search(ui_session *ui, ui_pane *pane, const dy_search *request, ui_done done);
/* The table of dy_count_values for a column. The job gives the kind, `done` and any input. */
void ui_rows_count_values(ui_session *ui, ui_pane *pane, const char *column, ui_job job);
/* ui_items: the stray values of every column, starting with the current one. Each comes once, with
 * the name of its column as its label. They follow the spellings that are `known`, which have no
 * label. */
void ui_rows_find_strays(ui_session *ui, ui_pane *pane, const ui_names *known, ui_done done);
/* ui_names: the likeliest units of a panel, and last its time or "". */
void ui_rows_guess_index(ui_session *ui, ui_pane *pane, ui_done done);
/* The same in the background, but no names unless the guess is sure. */
void ui_rows_find_panel(ui_session *ui, ui_pane *pane, ui_done done);

/* The dy_timeline of a column of numbers, whose step is their greatest common divisor. */
void ui_rows_find_step(ui_session *ui, ui_pane *pane, const char *column, ui_done done);

/* What a step would make. */
typedef struct {
    const dy_table *head; /* some rows to show */
    size_t rows;          /* that it has in all */
    size_t source_rows;   /* of the table that a filter chose them from */
    dy_profile profile;   /* of a new column */
    dy_size_range groups; /* of an aggregate */
} ui_excerpt;

/* A ui_excerpt of the rows at which the condition holds, with the columns that it names first. The
 * job gives the kind and `done`. */
void ui_rows_try_filter(ui_session *ui, ui_pane *pane, const char *condition, ui_job job);
/* A ui_excerpt of the column `name` that `call` adds, after the columns that `expression` names. */
void ui_rows_try_column(ui_session *ui, ui_pane *pane, const char *call, const char *name,
                        const char *expression, ui_done done);
/* A ui_excerpt of the table that `call` gives, which has a row for each combination of the keys. */
void ui_rows_try_aggregate(ui_session *ui, ui_pane *pane, const char *call, const ui_names *keys,
                           ui_done done);

/* A block that retains what it points to. */
typedef struct {
    const dy_value *value; /* a result; NULL for the table that `code` gives */
    const char *code;
    const dy_table *(*arrange)(dy_context *cx, const dy_value *value, size_t page); /* optional */
    size_t page;
    const char *title; /* if it is to be written as it is laid out; else NULL */
    const char *path;
    dy_write_options options;
} ui_export;

/* A ui_excerpt of what would be written. The request is outcome->input. */
void ui_rows_try_export(ui_session *ui, ui_pane *pane, const ui_export *request, ui_done done);
/* The dy_value that was written. Its warnings are for the pane to show. */
void ui_rows_export(ui_session *ui, ui_pane *pane, const ui_export *request, ui_done done);

/* For the worker: the unit and period of every row of a table, which its panel matrix needs. */
const dy_index *ui_rows_index(const dy_workspace *workspace, const char *name);

#endif
