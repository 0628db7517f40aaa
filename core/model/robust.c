#include "core/model/robust.h"

#include "core/model/sandwich.h"
#include "core/report/display.h"

#include <math.h>

enum { FEW_CLUSTERS = 20 };

/* Whether each group of `inner` lies within one of `outer`. */
static bool is_nested(dy_context *cx, const dy_groups *inner, const dy_groups *outer) {
    if (inner == outer || inner->count < outer->count)
        return inner == outer;
    int32_t *homes = dy_alloc(cx, inner->count, sizeof *homes), buffers[2][DY_BLOCK];
    if (!homes)
        return false;
    memset(homes, -1, inner->count * sizeof *homes);
    for (size_t at = 0; at < inner->rows; at += DY_BLOCK) {
        size_t count = dy_block_size(at, inner->rows);
        const int32_t *own = dy_read_ids(inner->ids, at, count, buffers[0]);
        const int32_t *around = dy_read_ids(outer->ids, at, count, buffers[1]);
        for (size_t i = 0; i < count; i++) {
            if (homes[own[i]] >= 0 && homes[own[i]] != around[i])
                return false;
            homes[own[i]] = around[i];
        }
    }
    return true;
}

static double count_parameters(dy_context *cx, const dy_model *model, const dy_fit *fit,
                               dy_counted_effects counted) {
    const dy_groupings *effects = model->frame->effects, *clusters = model->frame->clusters;
    size_t count = counted == DY_EFFECTS_NONE ? fit->solution.rank : model->measures.parameters;
    for (size_t e = 0; counted == DY_EFFECTS_NOT_NESTED && effects && e < effects->count; e++) {
        bool nested = false;
        for (size_t c = 0; clusters && c < clusters->count; c++)
            nested = nested || is_nested(cx, effects->groups[e], clusters->groups[c]);
        count -= nested ? effects->groups[e]->count - 1 : 0;
    }
    return (double)count;
}

/* Says which the clusters are, and finds the fewest groups that a clustering has. */
static const char *describe_clusters(dy_context *cx, dy_model *model, size_t *fewest) {
    const dy_groupings *clusters = model->frame->clusters;
    const char *words = "clustered by";
    *fewest = SIZE_MAX;
    for (size_t c = 0; words && c < clusters->count; c++) {
        const char *name = dy_grouping_name(cx, clusters, c);
        size_t count = clusters->groups[c]->count;
        if (!name)
            return NULL;
        if (count < 2)
            return dy_fail_null(cx,
                                "errors cannot be clustered by `%s`, which has one value in "
                                "the rows used",
                                name);
        if (count < FEW_CLUSTERS)
            dy_model_warn(cx, model,
                          dy_format(cx,
                                    "`%s` has only %zu clusters, so the standard errors may "
                                    "be much too small",
                                    name, count));
        *fewest = dy_min_size(*fewest, count);
        words =
            dy_format(cx, "%s%s %s (%s)", words, c ? " and" : "", name, dy_count_text(cx, count));
    }
    return words;
}

static double *clustered(dy_context *cx, dy_model *model, const dy_fit *fit) {
    const dy_groupings *clusters = model->frame->clusters;
    double *covariance = dy_multiway_sandwich(cx, fit, clusters->groups, clusters->count);
    bool changed = false;
    if (covariance && clusters->count > 1 &&
        dy_drop_negative_eigenvalues(cx, covariance, fit->solution.count, &changed) && changed)
        dy_model_warn(cx, model,
                      "the clustered covariance had negative eigenvalues, which were set to 0");
    return dy_failed(cx) ? NULL : covariance;
}

bool dy_set_fixest_errors(dy_context *cx, dy_model *model, const dy_fit *fit, bool robust,
                          dy_corrections corrections) {
    double rows = (double)model->measures.rows;
    double freedom = rows - count_parameters(cx, model, fit, corrections.effects);
    double scale = !corrections.for_parameters ? 1
                   : freedom > 0               ? (rows - 1) / freedom
                                               : (double)NAN;
    const char *words = NULL;
    double *covariance;
    if (model->frame->clusters) {
        size_t fewest;
        words = describe_clusters(cx, model, &fewest);
        covariance = words ? clustered(cx, model, fit) : NULL;
        freedom = (double)fewest - 1;
        scale *= corrections.for_clusters ? (double)fewest / freedom : 1;
    } else if (robust) {
        words = "robust to heteroskedasticity";
        covariance = dy_sandwich(cx, fit, NULL);
        scale *= corrections.for_parameters ? rows / (rows - 1) : 1;
    } else {
        covariance = dy_bread(cx, &fit->solution,
                              model->family.law == DY_GAUSSIAN ? fit->pearson / (rows - 1)
                                                               : model->measures.dispersion);
    }
    for (size_t i = 0; covariance && i < fit->solution.count * fit->solution.count; i++)
        covariance[i] *= scale;
    return dy_model_set_errors(cx, model, covariance,
                               dy_has_dispersion(model->family) ? freedom : (double)INFINITY,
                               words);
}
