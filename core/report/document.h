/* Values as a document to hand over: titled chapters, each laid out as on the screen.
 *
 * What the language calls a report is a document of several chapters. A format supplies a
 * dy_chapter_writer, and is given the text and tables of a chapter one after another. */
#ifndef DY_REPORT_DOCUMENT_H
#define DY_REPORT_DOCUMENT_H

#include "core/report/layout.h"

/* Of a list whose items are named by their titles. Its detail is its own title, or NULL. */
extern const dy_result_type dy_document_result;

/* `titles` is text, and `title` may be NULL. */
const dy_value *dy_value_of_document(dy_context *cx, const dy_value *const *items,
                                     const dy_column *titles, const char *title);

static inline const char *dy_document_title(const dy_value *report) {
    return dy_detail(report, &dy_document_result);
}

static inline bool dy_is_document(const dy_value *value) {
    return value && value->type == &dy_document_result;
}

typedef struct {
    const char *title;
    const char *facts; /* the data, filter and weight behind it; "" when unknown */
    const dy_value *value;
} dy_chapter;

/* It borrows from its value and from the scope. */
typedef struct dy_document {
    const char *title; /* NULL when there is just one chapter, and its title serves */
    dy_chapter *chapters;
    size_t count;
    dy_display_options display;
} dy_document;

/* A report or a list of tables has a chapter for each item. `digits` is that setting. */
const dy_document *dy_document_of(dy_context *cx, const dy_value *value, int digits);
/* "Summary of wlddev": what a chapter is called unless it is given a title. */
const char *dy_result_title(dy_context *cx, const dy_value *value);

/* "Data: wlddev, 216 rows", then its filter and design, and the weight. `name` and `weight` may be
 * NULL. */
const char *dy_table_facts(dy_context *cx, const dy_table *table, const char *name,
                           const char *weight);

typedef struct {
    size_t width;      /* of its widest text, in a terminal's cells */
    size_t body_width; /* the same without its heading */
    bool numbers;      /* it is aligned to the right */
    bool has_marks;    /* some of its numbers are followed by letters or stars */
} dy_grid_column;

typedef struct {
    const dy_grid_column *columns;
    size_t count, stub;
    size_t rows, header;
} dy_grid;

/* A cell, taken apart for a format that has no need of a terminal's tricks. */
typedef struct {
    dy_cell cell;     /* its text is printable and trimmed, and lacks the mark */
    const char *mark; /* the letters or stars after a number; else "" */
    bool drawing;     /* it is a small graph made of block characters */
    size_t columns;   /* that it takes: 1, more for a spanning heading, 0 if such a one covers it */
} dy_entry;

typedef struct {
    void *state;
    bool draws; /* without this, drawings and the columns that hold only those are left out */
    /* A wider table is cut into several, each with the stub; 0 for no limit. */
    size_t most_width;
    /* A line outside any table, or between the rows of the one that is open. */
    bool (*line)(void *state, const dy_entry *line, const dy_grid *open);
    bool (*open_table)(void *state, const dy_grid *grid);
    bool (*row)(void *state, const dy_grid *grid, size_t row, const dy_entry *entries);
    bool (*close_table)(void *state, const dy_grid *grid);
} dy_chapter_writer;

/* What `line` and `row` allocate goes when they return. Empty lines are passed over. */
bool dy_write_chapter(dy_context *cx, const dy_document *document, const dy_chapter *chapter,
                      const dy_chapter_writer *writer);

#endif
