/* A banner: many questions down the side, against several classifications across the top. */
#ifndef DY_SUMMARY_BANNER_BANNER_H
#define DY_SUMMARY_BANNER_BANNER_H

#include "core/report/layout.h"
#include "core/summary/behind.h"
#include "core/survey/sample.h"

/* Several categories counted as one. */
typedef struct {
    const char *name;       /* optional with `ends` */
    const dy_column *codes; /* or labels; NULL with `ends` */
    int ends;               /* so many of the highest codes, or if negative of the lowest */
} dy_net;

typedef enum {
    DY_SHOW_AS_SUITS,
    DY_SHOW_AS_MEAN,
    DY_SHOW_AS_CHOICES, /* of a select-all-that-apply set */
} dy_banner_treatment;

typedef enum { DY_ADJUST_NONE, DY_ADJUST_BONFERRONI, DY_ADJUST_HOLM } dy_p_adjustment;

typedef struct {
    bool counts;     /* in place of percentages */
    bool of_answers; /* a set's percentages are of its answers, not of those who gave any */
    bool letters;
    double alpha;
    dy_p_adjustment adjustment;
    double small; /* a base below this is marked, and is not tested */
} dy_banner_options;

typedef struct {
    const dy_table *variables;
    const dy_banner_treatment *treatments; /* by variable */
    const char *separator;                 /* between the choices in a text column */
    const dy_net *nets;
    size_t net_count;
    const dy_table *by;       /* or NULL */
    const dy_column *weights; /* that dy_check_weights has passed, or NULL */
    const dy_design *design;  /* worked out, in place of the weights; or NULL */
    dy_lonely_rule rule;
    dy_banner_options options;
} dy_banner_request;

const dy_value *dy_make_banner(dy_context *cx, const dy_banner_request *request);

extern const dy_result_type dy_banner_result;

bool dy_banner_rows_behind(dy_context *cx, const dy_value *value, dy_result_place place,
                           dy_criteria *criteria);

#endif
