/* The variance routine against the textbook's formula on random designs, and calibration against
 * its margins. */
#include "core/survey/calibration.h"
#include "core/survey/replicates.h"
#include "core/survey/totals.h"
#include "core/survey/variance.h"
#include "tests/support/support.h"

#include <math.h>

enum { ROWS = 150, STAGES = 3, STRATA = 4, LABELS = 4, DOMAINS = 3, WIDTH = 2, TRIALS = 60 };

typedef struct {
    size_t stages;
    bool finite;
    dy_lonely_rule rule;
    double strata[ROWS], ids[STAGES][ROWS], fractions[STAGES][ROWS], weights[ROWS];
    double scores[ROWS][WIDTH];
    int32_t domain_of[ROWS];
} plain_design;

static dy_table *part_of(dy_context *cx, const double *values, size_t count) {
    dy_table *part = dy_table_new(cx, ROWS);
    for (size_t i = 0; i < count; i++)
        assert_ok(cx, dy_table_add_unique(cx, part, "x",
                                          dy_column_of_doubles(cx, values + i * ROWS, ROWS)));
    return part;
}

/* A quarter of the strata of each stage are sampled whole, and many have one cluster. */
static const dy_domains *random_design(dy_context *cx, uint64_t *seed, plain_design *p) {
    for (size_t row = 0; row < ROWS; row++) {
        uint64_t path = row < 3 ? STRATA : random_below(seed, STRATA);
        p->strata[row] = (double)path;
        for (size_t s = 0; s < STAGES; s++) {
            p->fractions[s][row] = (double)(1 + dy_hash_word(path + 1) % 4) / 4;
            p->ids[s][row] = row < 3 ? 0 : (double)random_below(seed, LABELS);
            path = path * LABELS + (uint64_t)p->ids[s][row];
        }
        p->weights[row] = 1 + 9 * random_unit(seed);
        p->domain_of[row] = p->strata[row] == 0 ? 0 : (int32_t)random_below(seed, DOMAINS + 1) - 1;
        for (size_t k = 0; k < WIDTH; k++)
            p->scores[row][k] = random_unit(seed) - 0.2;
    }
    dy_design given = {.sample_rows = ROWS, .rows = ROWS};
    given.parts[DY_DESIGN_WEIGHTS] = part_of(cx, p->weights, 1);
    given.parts[DY_DESIGN_STRATA] = part_of(cx, p->strata, 1);
    given.parts[DY_DESIGN_CLUSTERS] = part_of(cx, (const double *)p->ids, p->stages);
    given.parts[DY_DESIGN_CORRECTIONS] =
        p->finite ? part_of(cx, (const double *)p->fractions, p->stages) : NULL;
    const dy_design *design = dy_design_worked_out(cx, &given);
    assert_ok(cx, design);
    return dy_other_domains(cx, &(dy_domains){design, .rule = p->rule}, DOMAINS, p->domain_of);
}

static void add_plain(const void *source, const int32_t *rows, size_t count, double *totals) {
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < WIDTH; k++)
            totals[k] += ((const plain_design *)source)->scores[rows[i]][k];
}

typedef struct {
    double size, fraction, sums[WIDTH], totals[LABELS][WIDTH];
    bool sampled[LABELS], in_domain, members[LABELS][ROWS];
} plain_stratum;

static void gather(const plain_design *p, int32_t domain, size_t s, const bool *rows,
                   plain_stratum *strata) {
    for (size_t row = 0; row < ROWS; row++) {
        if (!rows[row])
            continue;
        plain_stratum *h = &strata[s == 0 ? (size_t)p->strata[row] : 0];
        size_t cluster = (size_t)p->ids[s][row];
        h->size += !h->sampled[cluster];
        h->sampled[cluster] = h->members[cluster][row] = true;
        h->fraction = p->finite ? p->fractions[s][row] : 0;
        h->in_domain = h->in_domain || p->domain_of[row] == domain;
        for (size_t k = 0; p->domain_of[row] == domain && k < WIDTH; k++) {
            h->totals[cluster][k] += p->scores[row][k];
            h->sums[k] += p->scores[row][k];
        }
    }
}

/* The covariance of two totals that arises among some rows from a stage on. */
static double plain_covariance(const plain_design *p, int32_t domain, size_t s, const bool *rows,
                               size_t a, size_t b) {
    plain_stratum strata[STRATA + 1] = {0}, all = {0};
    gather(p, domain, s, rows, strata);
    for (const plain_stratum *h = strata; h <= strata + STRATA; h++) {
        all.size += h->in_domain ? h->size : 0;
        for (size_t k = 0; k < WIDTH; k++)
            all.sums[k] += h->sums[k];
    }
    double own = 0, later = 0, present = 0, known = 0;
    for (const plain_stratum *h = strata; h <= strata + STRATA; h++) {
        if (!h->in_domain)
            continue;
        bool lonely = h->size == 1 && h->fraction < 1;
        const plain_stratum *centre = lonely && p->rule == DY_LONELY_ADJUST ? &all : h;
        present++;
        known += !lonely;
        for (size_t c = 0; c < LABELS; c++) {
            if (!h->sampled[c])
                continue;
            own += (1 - h->fraction) * h->size / fmax(h->size - 1, 1) *
                   (h->totals[c][a] - centre->sums[a] / centre->size) *
                   (h->totals[c][b] - centre->sums[b] / centre->size);
            if (p->finite && s + 1 < p->stages)
                later += h->fraction * plain_covariance(p, domain, s + 1, h->members[c], a, b);
        }
    }
    return (p->rule == DY_LONELY_AVERAGE && known < present ? own * present / known : own) + later;
}

static void variances_follow_the_formula(void **state) {
    dy_context *cx = *state;
    bool everyone[ROWS];
    memset(everyone, true, sizeof everyone);
    for (uint64_t trial = 0, seed = 1; trial < TRIALS; trial++) {
        plain_design p = {1 + trial % STAGES, trial % 5 > 0,
                          .rule = (dy_lonely_rule)(1 + trial % 4)};
        const dy_domains *domains = random_design(cx, &seed, &p);
        dy_scores scores = {WIDTH, add_plain, &p};
        const double *full = dy_score_variance(cx, domains, &scores, true);
        const double *diagonal = dy_score_variance(cx, domains, &scores, false);
        assert_ok(cx, full && diagonal);
        for (int32_t d = 0; d < DOMAINS; d++)
            for (size_t a = 0; a < WIDTH; a++) {
                assert_close(plain_covariance(&p, d, 0, everyone, a, a), *diagonal++, 1e-11);
                for (size_t b = 0; b < WIDTH; b++)
                    assert_close(plain_covariance(&p, d, 0, everyone, a, b), *full++, 1e-11);
            }
    }
}

static dy_domain_estimates estimate(dy_context *cx, const dy_domains *model,
                                    const dy_design *design, const dy_measure *measure) {
    assert_ok(cx, design);
    const dy_domains *domains = dy_other_domains(cx, &(dy_domains){design, .rule = model->rule},
                                                 model->count, model->domain_of);
    dy_domain_estimates found;
    assert_ok(cx, dy_estimate_totals(cx, domains, DY_OF_TOTAL, measure, 1, true, &found));
    return found;
}

/* For totals the two are the same in theory, and here they share no code. */
static void the_jackknife_agrees_with_scores(void **state) {
    dy_context *cx = *state;
    for (uint64_t trial = 0, seed = 2; trial < TRIALS; trial++) {
        plain_design p = {1, trial % 2, .rule = DY_LONELY_CERTAINTY};
        const dy_domains *domains = random_design(cx, &seed, &p);
        dy_measure measure = {.values = p.weights};
        const double *by_scores = estimate(cx, domains, domains->design, &measure).variances;
        const dy_design *jackknife = dy_jackknife(cx, domains->design, p.rule, trial % 3 == 0);
        const double *by_replicates = estimate(cx, domains, jackknife, &measure).variances;
        for (size_t i = 0; i < (size_t)DOMAINS * DOMAINS; i++)
            assert_close(by_scores[i], by_replicates[i], 1e-8);
    }
}

static void calibrated_totals_are_met_without_error(void **state) {
    dy_context *cx = *state;
    static const double labels[LABELS] = {0, 1, 2, 3}, totals[LABELS] = {100, 200, 300, 400};
    dy_table *population = dy_table_of(cx, "x", dy_column_of_doubles(cx, labels, LABELS));
    assert_ok(cx, dy_table_add(cx, population, "Freq", dy_column_of_doubles(cx, totals, LABELS)));
    dy_calibration_options options = {.rake = true, .most_iterations = 200, .epsilon = 1e-13};
    for (uint64_t trial = 0, seed = 3; trial < TRIALS / 4; trial++) {
        plain_design p = {1, .rule = DY_LONELY_CERTAINTY};
        const dy_design *design = random_design(cx, &seed, &p)->design;
        design = trial % 2 ? dy_jackknife(cx, design, p.rule, false) : design;
        dy_margin_request margins[] = {{part_of(cx, p.ids[1], 1), population},
                                       {part_of(cx, p.ids[2], 1), population}};
        int32_t codes[ROWS];
        for (size_t row = 0; row < ROWS; row++)
            codes[row] = (int32_t)p.ids[1][row];
        dy_domain_estimates found = estimate(cx, dy_domains_new(cx, design, NULL, p.rule),
                                             dy_calibrate(cx, design, margins, 2, &options),
                                             &(dy_measure){.codes = codes, .levels = LABELS});
        for (size_t k = 0; k < LABELS; k++) {
            assert_close(totals[k], found.estimates[k], 1e-9);
            assert_close(0, found.variances[k * LABELS + k], 1e-9);
        }
    }
}

static const char *const lines[] = {
    "svyby(~x + g, ~h, d, svymean)",
    "svyby(~x, ~h, d, svymean, test = TRUE)",
    "svychisq(~g + h, d, statistic = \"Wald\")",
    "svyglm(g ~ x, as.svrepdesign(d), subset = h > 0, family = binomial)",
    "svyby(~x, ~h, as.svrepdesign(d), svyvar)",
    "svyby(~x, ~ifelse(h == 0, NA, h), d, svyquantile, quantiles = c(0.2, 0.5))",
    "d |> rake(list(~g), list(totals)) |> trimWeights(3) |> fgroup_by(h) |> svyratio(~x, ~w)",
    "as.svrepdesign(d) |> postStratify(~g, totals) |> trimWeights(4) |> head(40) |> svytotal(~x)",
};

static dy_workspace *small_survey(dy_context *cx) {
    dy_workspace *workspace = dy_workspace_new(cx);
    run_code(
        cx, workspace,
        "i <- 1:60; totals <- data.frame(g = c(FALSE, TRUE), Freq = c(50, 70))\n"
        "t <- data.frame(x = sqrt(i), g = i %% 7 < 3, h = i %% 3, u = i %% 4, w = 1 + i / 30)\n"
        "d <- svydesign(ids = ~u, weights = ~w, data = t)");
    return workspace;
}

static void any_threads_give_the_same_bits(void **state) {
    dy_context *cx = *state;
    dy_workspace *workspace = small_survey(cx);
    for (size_t i = 0; i < DY_COUNT(lines); i++) {
        cx->threads = 1;
        const dy_table *alone = run_code(cx, workspace, lines[i])->table;
        cx->threads = 3;
        assert_same_table(alone, run_code(cx, workspace, lines[i])->table);
    }
}

static void each_allocation_may_fail(void **state) {
    dy_workspace *workspace = small_survey(*state);
    for (size_t i = 0; i < DY_COUNT(lines); i++)
        assert_each_allocation_may_fail(*state, workspace, lines[i]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(variances_follow_the_formula),
        context_test(the_jackknife_agrees_with_scores),
        context_test(calibrated_totals_are_met_without_error),
        context_test(any_threads_give_the_same_bits),
        context_test(each_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
