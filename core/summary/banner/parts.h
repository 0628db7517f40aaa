/* A banner's detail, and the steps that make it. Private to this folder. */
#ifndef DY_SUMMARY_BANNER_PARTS_H
#define DY_SUMMARY_BANNER_PARTS_H

#include "core/summary/banner/banner.h"
#include "core/summary/categories.h"

enum { DY_MOST_LETTERS = 52 };

/* A variable across the top. Its categories have the columns from `first` on; column 0 is the
 * total. */
typedef struct {
    const char *name, *title;
    const dy_column *values;
    size_t first, first_letter;
} dy_banner_heading;

typedef enum { DY_LINE_CATEGORY, DY_LINE_NET, DY_LINE_CHOICE, DY_LINE_MEAN } dy_banner_line_kind;

/* One row of figures: the share of rows in which a variable has one of some values, or its mean. */
typedef struct {
    dy_banner_line_kind kind;
    const char *title, *variable;
    const dy_column *values; /* NULL for a mean */
    size_t item;
} dy_banner_line;

/* Lines that have one base: those of a variable, or of a set of choices. */
typedef struct {
    const char *name, *title;
    size_t first_line, lines;
    size_t battery;   /* the number of items in the battery that this one starts; else 0 */
    const char *stem; /* of that battery */
    bool is_set;      /* it is several columns */
} dy_banner_item;

typedef struct {
    double cases;     /* rows with an answer and a weight above 0 */
    double effective; /* the cases of equal weight that would be as precise */
    double weight;
} dy_banner_base;

typedef struct {
    double estimate, amount; /* the share or the mean, and the weighted count or sum */
    double variance;         /* of a mean's values */
    uint64_t above;          /* a bit for each category of the same heading that is lower */
} dy_banner_figure;

typedef struct {
    dy_banner_options options;
    bool weighted, designed;
    dy_banner_heading *headings;
    size_t heading_count, columns;
    const char **column_names;
    dy_banner_item *items;
    dy_banner_line *lines;
    size_t item_count, line_count;
    dy_banner_base *bases;     /* by item, then column */
    dy_banner_figure *figures; /* by line, then column */
    dy_buffer *kept;           /* a reference to every block that the fields point into */
} dy_banner;

/* Makes a block last as long as the banner, and returns it. NULL gives NULL. */
void *dy_banner_keep(dy_context *cx, const dy_banner *banner, const void *block);
/* NULL for the total. */
const dy_banner_heading *dy_heading_of_column(const dy_banner *banner, size_t column);
/* The column's own letter; with a figure, those of the columns that it is above. */
const char *dy_banner_letters(dy_context *cx, const dy_banner *banner, size_t column,
                              const dy_banner_figure *figure);

static inline bool dy_is_small_base(const dy_banner *banner, const dy_banner_base *base) {
    return base->cases < banner->options.small;
}

/* questions.c: sets the items and the lines. */
bool dy_plan_questions(dy_context *cx, const dy_banner_request *request, dy_banner *banner);
/* For each row, 1 if it counts in the line and otherwise 0, or for a mean its value; NaN where the
 * variable is missing. `categories` are that variable's, unless the line is a mean. */
bool dy_score_line(dy_context *cx, const dy_banner_line *line, const dy_column *column,
                   const dy_categories *categories, double *scores);

/* One line while it is being computed. */
typedef struct {
    const dy_banner_request *request;
    const dy_banner *banner;
    const dy_banner_base *bases;
    dy_banner_figure *figures;
    bool is_mean;
    /* With a design: the line's scores, and for each heading its categories as domains. */
    const double *scores;
    const struct dy_banner_domains *domains;
} dy_banner_comparison;

/* letters.c */
const struct dy_banner_domains *
dy_make_banner_domains(dy_context *cx, const dy_banner_request *request, const dy_banner *banner,
                       const dy_categories *by, const dy_column *answered);
/* Sets `above` in the line's figures. */
bool dy_compare_columns(dy_context *cx, const dy_banner_comparison *line);

#endif
