#include "ui/tasks.h"

#include "core/base/context.h"

static const ui_task tasks[] = {
    {"Look", "variables", "codebook describe lookfor glimpse"},
    {"Look", "describe", "frequencies histogram percentiles"},
    {"Look", "summary", "summarize descriptives xtsum means"},
    {"Look", "cross-tab", "tabulate tab crosstabs count"},
    {"Look", "chart", "graph plot scatter ggplot"},
    {"Look", "panel-overview", "xtdescribe gaps"},
    {"Look", "panel-matrix", "xtline"},
    {"Look", "transitions", "xttrans xttab spells"},
    {"Clean", "inspect", "duplicates check assert validate outliers"},
    {"Clean", "declare-missing", "mvdecode missing"},
    {"Clean", "filter", "keep subset where if"},
    {"Clean", "new-column", "generate gen egen compute mutate replace"},
    {"Clean", "recode", "case_when"},
    {"Clean", "reverse-scale", "reverse"},
    {"Combine", "join", "merge match lookup"},
    {"Combine", "append", "stack rbind bind_rows add"},
    {"Combine", "pivot", "reshape melt varstocases casestovars"},
    {"Combine", "aggregate", "collapse summarise"},
    {"Combine", "panel-index", "xtset tsset"},
    {"Estimate", "weight", "pweight"},
    {"Estimate", "survey-design", "svyset csplan strata cluster"},
    {"Estimate", "model", "regress reg regression logit xtreg reghdfe"},
    {"Estimate", "correlations", "correlate pwcorr"},
    {"Present", "banner", "percent percentages ctables tables"},
    {"Present", "add-to-report", "putexcel"},
    {"Present", "report", "output"},
    {"Present", "export", "save write outsheet"},
};

const ui_task *ui_task_at(size_t position) {
    return position < DY_COUNT(tasks) ? &tasks[position] : NULL;
}
