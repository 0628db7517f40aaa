/* Waves of a survey one below the other, after mending what they name or code differently. */
#ifndef DY_RESHAPE_APPEND_APPEND_H
#define DY_RESHAPE_APPEND_APPEND_H

#include "core/table/result.h"

typedef struct {
    const dy_table **tables;
    const dy_column *names; /* text: one for each */
    size_t count;
} dy_sources;

/* Each is text, or NULL for none. */
typedef struct {
    const dy_column *from, *to; /* a column called from[i] is the variable to[i] */
    const dy_column *by_label;  /* the variables whose codes, or text, go by their labels */
    const dy_column *as_number; /* those whose text is read as numbers */
} dy_mends;

/* Replaces the tables with mended ones. */
bool dy_mend_sources(dy_context *cx, dy_sources *sources, const dy_mends *mends);
/* A variable that a source lacks is missing there. `id` names a first column, or is NULL. */
const dy_table *dy_append_sources(dy_context *cx, const dy_sources *sources, const char *id);

/* Replaces the parts of one variable, of which some may be NULL, with numbers under one codebook:
 * the first labelled part's, with any other labels added. A label that one part declares missing is
 * missing in all. */
bool dy_align_by_label(dy_context *cx, const dy_column **parts, const dy_column *source_names);

/* The columns of a preview, which has a row for each difference, and then for each variable without
 * one. After these comes a column for each source, which says what it has: DY_SAME_AS_FIRST, other
 * words, or a missing value where the variable is absent. */
enum {
    DY_PREVIEW_VARIABLE,
    DY_PREVIEW_FINDING,  /* in words; missing without a difference */
    DY_PREVIEW_MEND,     /* "same", "by_label" or "as_number"; or missing */
    DY_PREVIEW_FROM,     /* with "same": the other name */
    DY_PREVIEW_PROPOSED, /* whether that mend is plain */
    DY_PREVIEW_SOURCES
};

#define DY_SAME_AS_FIRST "same"

typedef struct {
    size_t rows, columns; /* of the result without any mends */
} dy_append_size;

const dy_value *dy_preview_append(dy_context *cx, const dy_sources *sources);

extern const dy_result_type dy_append_preview_result;

#endif
