#include "core/model/family.h"

#include "core/model/probability.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A family's usual link comes first. */
static const struct {
    const char *name, *link, *title;
    dy_family family;
} families[] = {
    {"gaussian", "identity", "Linear", {DY_GAUSSIAN, DY_LINK_IDENTITY, false}},
    {"binomial", "logit", "Logit", {DY_BINOMIAL, DY_LINK_LOGIT, false}},
    {"binomial", "probit", "Probit", {DY_BINOMIAL, DY_LINK_PROBIT, false}},
    {"binomial", "cloglog", "Cloglog", {DY_BINOMIAL, DY_LINK_CLOGLOG, false}},
    {"poisson", "log", "Poisson", {DY_POISSON, DY_LINK_LOG, false}},
    {"quasibinomial", "logit", "Logit", {DY_BINOMIAL, DY_LINK_LOGIT, true}},
    {"quasibinomial", "probit", "Probit", {DY_BINOMIAL, DY_LINK_PROBIT, true}},
    {"quasibinomial", "cloglog", "Cloglog", {DY_BINOMIAL, DY_LINK_CLOGLOG, true}},
    {"quasipoisson", "log", "Poisson", {DY_POISSON, DY_LINK_LOG, true}},
};

bool dy_family_find(dy_context *cx, const char *name, const char *link, dy_family *family) {
    bool known = false;
    for (size_t i = 0; i < DY_COUNT(families); i++) {
        if (strcmp(families[i].name, name) != 0)
            continue;
        known = true;
        *family = families[i].family;
        if (!link || strcmp(families[i].link, link) == 0)
            return true;
    }
    if (known)
        return dy_fail(cx, "the %s family has no link \"%s\" here", name, link);
    return dy_fail(cx,
                   "there is no family `%s`; there are gaussian, binomial, poisson, quasibinomial "
                   "and quasipoisson",
                   name);
}

const char *dy_family_title(dy_family family) {
    size_t i = 0;
    while (families[i].family.link != family.link)
        i++;
    return families[i].title;
}

static double share_within_range(double share) {
    return share < DBL_EPSILON ? DBL_EPSILON : share > 1 - DBL_EPSILON ? 1 - DBL_EPSILON : share;
}

double dy_link_mean(dy_link link, double linear) {
    switch (link) {
    case DY_LINK_LOGIT:
        return share_within_range(1 / (1 + exp(-linear)));
    case DY_LINK_PROBIT:
        return share_within_range(dy_normal_probability(linear));
    case DY_LINK_CLOGLOG:
        return share_within_range(-expm1(-exp(linear)));
    case DY_LINK_LOG:
        return isnan(linear) ? linear : fmax(exp(linear), DBL_EPSILON);
    default:
        return linear;
    }
}

double dy_link_slope(dy_link link, double linear) {
    double slope = 1;
    if (link == DY_LINK_LOGIT)
        slope = 1 / (2 + 2 * cosh(linear));
    else if (link == DY_LINK_PROBIT)
        slope = exp(-linear * linear / 2) / sqrt(2 * M_PI);
    else if (link == DY_LINK_CLOGLOG)
        slope = exp(linear - exp(linear));
    else if (link == DY_LINK_LOG)
        slope = exp(linear);
    return fmax(slope, DBL_EPSILON);
}

double dy_family_start(dy_family family, double outcome, double weight) {
    double share = (weight * outcome + 0.5) / (weight + 1);
    switch (family.link) {
    case DY_LINK_LOGIT:
        return log(share / (1 - share));
    case DY_LINK_PROBIT:
        return dy_normal_quantile(share);
    case DY_LINK_CLOGLOG:
        return log(-log1p(-share));
    case DY_LINK_LOG:
        return log(outcome + 0.1);
    default:
        return outcome;
    }
}

double dy_law_variance(dy_law law, double mean) {
    return law == DY_BINOMIAL ? mean * (1 - mean) : law == DY_POISSON ? mean : 1;
}

static double divergence(double outcome, double mean) {
    return outcome > 0 ? outcome * log(outcome / mean) : 0;
}

double dy_law_deviance(dy_law law, double outcome, double mean) {
    if (law == DY_BINOMIAL)
        return 2 * (divergence(outcome, mean) + divergence(1 - outcome, 1 - mean));
    if (law == DY_POISSON)
        return 2 * (divergence(outcome, mean) - (outcome - mean));
    return (outcome - mean) * (outcome - mean);
}
