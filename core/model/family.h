/* The families of generalised linear models, and their links. */
#ifndef DY_MODEL_FAMILY_H
#define DY_MODEL_FAMILY_H

#include "core/base/context.h"

typedef enum { DY_GAUSSIAN, DY_BINOMIAL, DY_POISSON } dy_law;
typedef enum {
    DY_LINK_IDENTITY,
    DY_LINK_LOGIT,
    DY_LINK_PROBIT,
    DY_LINK_CLOGLOG,
    DY_LINK_LOG
} dy_link;

/* All zeros is least squares. */
typedef struct {
    dy_law law;
    dy_link link;
    bool quasi; /* the dispersion is estimated, and there is no likelihood */
} dy_family;

/* By R's names: "quasibinomial" and "probit", say. A NULL link is the family's usual one. */
bool dy_family_find(dy_context *cx, const char *name, const char *link, dy_family *family);
/* "Linear", "Logit", "Poisson" and so on. */
const char *dy_family_title(dy_family family);

static inline bool dy_has_dispersion(dy_family family) {
    return family.law == DY_GAUSSIAN || family.quasi;
}

/* The mean for a linear predictor, kept just inside its range, and how fast it changes there. */
double dy_link_mean(dy_link link, double linear);
double dy_link_slope(dy_link link, double linear);
/* A linear predictor near the outcome, to start a fit from. */
double dy_family_start(dy_family family, double outcome, double weight);
double dy_law_variance(dy_law law, double mean);
/* What a row of weight 1 adds to the deviance. */
double dy_law_deviance(dy_law law, double outcome, double mean);

#endif
