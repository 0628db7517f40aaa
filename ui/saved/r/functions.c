/* `tests/reference/run scripts sessions` tries these rows in R. */
#include "ui/saved/r/functions.h"

#include "core/base/context.h"

#include <string.h>

enum {
    LABELS = UI_R_LABELS,
    DATES = UI_R_DATES,
    FACTOR = UI_R_FACTOR,
    TEXT = UI_R_TEXT,
    FRACTIONS = UI_R_FRACTIONS,
    ODD_NAME = UI_R_ODD_NAME,
    UNINDEXED = UI_R_UNINDEXED,
    GROUPS = UI_R_GROUPS,
    INDEX = UI_R_INDEX,
    CALENDAR = UI_R_CALENDAR,
    TABLE = UI_R_TABLE,
    RESULT = UI_R_RESULT,
    DESIGN = UI_R_DESIGN,
    LOST_DESIGN = UI_R_LOST_DESIGN,
    COLUMNS = UI_R_OF_COLUMNS,
    TYPES = LABELS | DATES | FACTOR | TEXT | FRACTIONS,
    ANY_LABELS = UI_R_LABELS | UI_R_TABLE_LABELS,
    OF_TABLES = UI_R_ROLES | TABLE | UI_R_TABLE_LABELS,
};

#define PERL(name)                                                                                 \
    "function(..., fixed = FALSE, perl = TRUE) base::" name "(..., fixed = fixed, perl = !fixed)"

#define SURVEY(name)                                                                               \
    name, .definition = "function(...) .survey(survey::" name ", ...)", .of_survey = true

#define REBINDING(parameters, target, value)                                                       \
    "function(" parameters ") {\n"                                                                 \
    "    place <- substitute(" target ")\n"                                                        \
    "    named <- is.name(place) || (is.call(place) && format(place[[1]])[1] %in% c(\"$\", "       \
    "\"[[\"))\n"                                                                                   \
    "    eval.parent(if (named) substitute(" target " <- " value ") else substitute(" value "))\n" \
    "  }"

static const ui_r_function functions[] = {
    /* Syntax and operators. */
    {"( ~ : identity print list set_collapse rm is.null", .takes_results = true},
    {"$", .drops = (OF_TABLES & ~(INDEX | CALENDAR)) | ODD_NAME},
    {"+ -", .differs_on = DATES, .drops = LABELS},
    {"* %% %/%", .drops = LABELS | ODD_NAME},
    {"/ ^", .drops = LABELS | ODD_NAME, .adds = FRACTIONS},
    {"== != < <= > >= & | ! xor is.na is.finite is.infinite", .drops = TYPES | ODD_NAME},
    {"%in% %!in%", .drops = TYPES | ODD_NAME, .adds = UNINDEXED},
    {"%notin%", .definition = "collapse::`%!in%`", .drops = TYPES | ODD_NAME, .adds = UNINDEXED},
    {"&&", .definition = "`&`", .drops = TYPES},
    {"||", .definition = "`|`", .drops = TYPES},
    {"write", .definition = "function(x, ...) x  # the script writes no files"},

    {"%>% %$% %<>%", .package = "magrittr"},
    {"[", .needs_split = true, .drops = ODD_NAME},
    {"[[", .needs_split = true, .drops = (OF_TABLES & ~(INDEX | CALENDAR)) | ODD_NAME},
    {"[<-", .needs_split = true, .differs_on = LABELS | FACTOR | DATES},
    {"[[<- $<- vlabels<- levels<- ftransform<- tfm<- add_vars<- av<-", .differs_on = GROUPS},
    {"names<- colnames<- get_vars<- gv<- gvr<- fselect<- slt<- num_vars<- nv<- cat_vars<- "
     "char_vars<- fact_vars<- logi_vars<- date_vars<-",
     .differs_on = GROUPS | INDEX},
    {"lapply Map Filter Reduce", .needs_split = true},
    {"sapply vapply mapply", .needs_split = true, .drops = OF_TABLES},
    {"switch stop warning message stopifnot invisible is.function numeric double integer logical "
     "character vector %=% massign",
     .needs_split = true},
    {"settransform settfm settransformv settfmv", .differs_on = GROUPS},
    /* collapse's own would also change every other name of the same data. */
    {"setrename", .definition = REBINDING(".x, ...", ".x", "frename(.x, ...)"),
     .differs_on = GROUPS},
    {"setrelabel", .definition = REBINDING(".x, ...", ".x", "relabel(.x, ...)")},
    {"setv", .definition = REBINDING("X, ...", "X", "copyv(X, ...)"),
     .differs_on = ANY_LABELS | FACTOR | DATES | GROUPS},
    {"copyv", .differs_on = ANY_LABELS | FACTOR | DATES | GROUPS},
    {"%+=%", .definition = REBINDING("X, V", "X", "X + V"), .differs_on = DATES | GROUPS,
     .drops = LABELS},
    {"%-=%", .definition = REBINDING("X, V", "X", "X - V"), .differs_on = DATES | GROUPS,
     .drops = LABELS},
    {"%*=%", .definition = REBINDING("X, V", "X", "X * V"), .differs_on = GROUPS, .drops = LABELS},
    {"%/=%", .definition = REBINDING("X, V", "X", "X / V"), .differs_on = GROUPS, .drops = LABELS,
     .adds = FRACTIONS},

    /* Verbs. */
    {"fselect select slt get_vars gv gvr num_vars nv cat_vars char_vars fact_vars logi_vars "
     "date_vars colorder colorderv relabel add_stub rm_stub",
     .drops = COLUMNS},
    {"frename rename rnm", .differs_on = GROUPS, .drops = COLUMNS},
    {"fmutate mutate mtt", .lacks = ".by .before .after", .drops = COLUMNS},
    {"ftransform transform tfm fcompute compute ftransformv transformv tfmv fcomputev computev "
     "fsubset subset sbt head tail na_omit na_rm fslice slice fslicev slicev",
     .lacks = "select", .differs_on = GROUPS, .drops = ODD_NAME},
    /* collapse's own cannot sort downwards by a name in backticks. */
    {"roworder",
     .definition = "function(X, ..., na.last = TRUE, verbose = FALSE) {\n"
                   "    keys <- as.list(substitute(list(...)))[-1]\n"
                   "    down <- vapply(keys, function(key) is.call(key) && key[[1]] == \"-\", NA)\n"
                   "    keys[down] <- lapply(keys[down], `[[`, 2)\n"
                   "    roworderv(X, vapply(keys, as.character, \"\"), decreasing = down,\n"
                   "              na.last = na.last, verbose = verbose)\n"
                   "  }",
     .differs_on = GROUPS, .drops = COLUMNS},
    {"roworderv funique unique", .differs_on = GROUPS},
    {"fsummarise summarise fsummarize summarize smr", .lacks = ".by .groups", .differs_on = INDEX,
     .drops = COLUMNS | UI_R_ROLES, .adds = TABLE},
    {"across acr", .lacks = ".names", .differs_on = LABELS},
    {"with", .differs_on = GROUPS, .drops = OF_TABLES},
    {"fgroup_by group_by gby group_by_vars", .lacks = ".add .drop", .differs_on = INDEX | ODD_NAME,
     .drops = COLUMNS | TABLE, .adds = GROUPS},
    {"fungroup ungroup", .drops = GROUPS, .adds = TABLE},
    {"fcount count fcountv countv", .lacks = "drop", .differs_on = GROUPS | INDEX | ODD_NAME,
     .drops = COLUMNS},
    {"collap collapv", .lacks = "drop give.names", .differs_on = GROUPS | INDEX | ANY_LABELS,
     .drops = COLUMNS},
    {"collapg", .differs_on = INDEX | ANY_LABELS, .drops = COLUMNS | GROUPS, .adds = TABLE},
    {"join", .differs_on = GROUPS | INDEX | FACTOR, .drops = COLUMNS},
    {"left_join right_join inner_join full_join semi_join anti_join cross_join", .package = "dplyr",
     .differs_on = GROUPS | INDEX | ANY_LABELS, .drops = COLUMNS},
    {"join_by", .package = "dplyr"},
    {"closest overlaps", .lacks = "within"}, /* which only join_by() reads */
    {"respell",
     .definition = "function(x, pairs) {\n"
                   "    at <- match(x, pairs$from)\n"
                   "    ifelse(is.na(at), as.character(x), as.character(pairs$to)[at])\n"
                   "  }",
     .differs_on = LABELS, .drops = TYPES, .adds = TEXT | UNINDEXED},
    {"pivot_longer pivot_wider separate", .package = "tidyr",
     .differs_on = GROUPS | INDEX | ANY_LABELS, .drops = COLUMNS},
    {"pivot rowbind", .lacks = "FUN.args", .adds = TABLE, .differs_on = GROUPS | INDEX | ANY_LABELS,
     .drops = COLUMNS},
    {"add_vars av qDF unlist2d", .adds = TABLE, .differs_on = GROUPS | INDEX},
    {"data.frame cbind", .definition = "function(...) base::data.frame(..., check.names = FALSE)",
     .differs_on = GROUPS | INDEX, .adds = TABLE},
    {"rsplit rapply2d get_elem has_elem atomic_elem list_elem",
     .differs_on = GROUPS | INDEX | ANY_LABELS},

    {"filter distinct transmute relocate slice_head slice_tail slice_min slice_max",
     .package = "dplyr", .differs_on = GROUPS | INDEX | ANY_LABELS, .lacks = ".by",
     .drops = COLUMNS},
    {"arrange", .package = "dplyr", .differs_on = GROUPS | INDEX, .drops = COLUMNS},
    {"bind_rows", .package = "dplyr", .differs_on = GROUPS | INDEX | ANY_LABELS | FACTOR | TEXT,
     .drops = COLUMNS, .adds = TABLE},
    {"pull", .package = "dplyr", .differs_on = INDEX, .drops = OF_TABLES | ODD_NAME},
    {"ss pad expand.grid %r+% %r-% %r*% %r/% %rr% %c+% %c-% %c*% %c/% %cr%",
     .differs_on = GROUPS | INDEX | ANY_LABELS | DATES, .adds = TABLE},

    /* Statistics. */
    {"fsum sum fprod prod fmean mean fvar var fsd sd", .fast = true, .differs_on = TABLE | DATES,
     .drops = LABELS, .adds = FRACTIONS},
    /* collapse gives the lowest integer as the median of a group whose one integer is missing. */
    {"fmedian median",
     .definition =
         "function(x, ...) {\n"
         "    mend <- function(y) if (is.double(y)) replace(y, which(y == -2^31), NA) else y\n"
         "    y <- collapse::fmedian(x, ...)\n"
         "    if (is.list(y)) dapply(y, mend, drop = FALSE) else mend(y)\n"
         "  }",
     .fast = true, .differs_on = TABLE | DATES, .drops = LABELS, .adds = FRACTIONS},
    {"fnth nth fmin min fmax max", .fast = true, .differs_on = TABLE | TEXT},
    {"fmode mode ffirst first flast last", .fast = true, .differs_on = TABLE},
    {"fnobs nobs fndistinct ndistinct GRPN n GRPid", .fast = true, .differs_on = TABLE,
     .drops = TYPES},
    {"fscale scale STD fwithin within W fbetween B TRA", .lacks = "mean", .fast = true,
     .differs_on = LABELS | UNINDEXED, .adds = FRACTIONS},
    {"fhdwithin hdwithin HDW fhdbetween hdbetween HDB", .fast = true,
     .differs_on = LABELS | TEXT | GROUPS | UNINDEXED, .adds = FRACTIONS},
    {"fquantile quantile .quantile frange range weighted.mean IQR mad rank rev sort order which "
     "which.min "
     "which.max any all anyNA allNA length seq_along fnunique nunique fduplicated duplicated "
     "any_duplicated cummin cummax cumprod setdiff intersect union toString",
     .lacks = "fromLast", .needs_split = true, .differs_on = TABLE | LABELS | INDEX},

    /* Panels. */
    {"findex_by index_by iby", .differs_on = GROUPS | ODD_NAME, .lacks = "step",
     .drops = COLUMNS | CALENDAR, .adds = INDEX},
    {"unindex", .drops = INDEX | CALENDAR},
    {"flag lag L fdiff diff D Dlog fgrowth growth G", .fast = true,
     .differs_on = DATES | CALENDAR | UNINDEXED | LABELS | UI_R_UNTIMED | UI_R_ONE_ROW},
    {"fcumsum cumsum", .fast = true, .differs_on = DATES | CALENDAR | UNINDEXED | LABELS},
    {"na_locf na_focb", .differs_on = GROUPS | INDEX | ANY_LABELS},

    /* Summaries and models. */
    {"namlab descr qsu qtab qtable table psmat", .differs_on = ANY_LABELS | CALENDAR,
     .adds = RESULT},
    {"pwcor pwcov pwnobs cor cov", .differs_on = ANY_LABELS, .lacks = "w", .adds = RESULT},
    {"proportions prop.table", .takes_results = true},

    /* Survey designs. In R a design is no data frame, so it travels as an attribute of one, whose
     * row names say which rows of the sample it still has. */
    {".survey",
     .definition =
         "function(f, ...) {\n"
         "    given <- list(...)\n"
         "    at <- Position(is.data.frame, given)\n"
         "    x <- given[[at]]\n"
         "    design <- attr(x, \"design\")\n"
         "    makes <- \"data\" %in% names(formals(f)) || identical(f, survey::svrepdesign)\n"
         "    if (makes) attr(x, \"row.names\") <- paste0(\"r\", seq_row(x))\n"
         "    codes <- function(y) if (inherits(y, \"haven_labelled\")) as.vector(unclass(y)) else "
         "y\n"
         "    plain <- base::data.frame(lapply(x, codes), row.names = rownames(x), check.names = "
         "FALSE)\n"
         "    if (!makes) {\n"
         "      ids <- rownames(design$variables)\n"
         "      rows <- match(ids, rownames(x))\n"
         "      design$variables <- `rownames<-`(plain[pmax(rows, 1, na.rm = TRUE), , drop = "
         "FALSE], ids)\n"
         "      plain <- if (anyNA(rows)) design[!is.na(rows), ] else design\n"
         "    }\n"
         "    given <- c(given[-at], setNames(list(plain), if (makes) \"data\" else \"design\"))\n"
         "    `attr<-`(x, \"design\", do.call(f, given))\n"
         "  }"},
    {SURVEY("svydesign"), .differs_on = GROUPS | INDEX | ODD_NAME, .drops = COLUMNS | LOST_DESIGN,
     .adds = DESIGN},
    {SURVEY("svrepdesign"), .differs_on = GROUPS | INDEX | ODD_NAME, .drops = COLUMNS | LOST_DESIGN,
     .adds = DESIGN},
    {SURVEY("as.svrepdesign"), .differs_on = GROUPS | INDEX | LOST_DESIGN},
    {SURVEY("postStratify"), .differs_on = INDEX | ODD_NAME | DATES | LOST_DESIGN,
     .drops = COLUMNS},
    {SURVEY("rake"), .differs_on = INDEX | ODD_NAME | DATES | LOST_DESIGN, .drops = COLUMNS},
    {SURVEY("trimWeights"), .differs_on = INDEX | LOST_DESIGN},
    {"weights",
     .definition = "function(object, ...) {\n"
                   "    design <- attr(object, \"design\")\n"
                   "    rows <- match(rownames(object), rownames(design$variables))\n"
                   "    as.vector(stats::weights(design, \"sampling\"))[rows]\n"
                   "  }",
     .differs_on = GROUPS | INDEX | LOST_DESIGN, .drops = OF_TABLES | DESIGN, .adds = FRACTIONS},
    {"undesign", .definition = "function(design) `attr<-`(design, \"design\", NULL)",
     .drops = DESIGN | LOST_DESIGN},
    {.names = "options"},

    /* Cleaning. */
    {"ifelse", .differs_on = LABELS | DATES | FACTOR, .adds = UNINDEXED},
    {"if_else case_when na_if", .package = "dplyr", .differs_on = LABELS | FACTOR | INDEX},
    {"n_distinct lead min_rank dense_rank percent_rank cume_dist desc", .package = "dplyr",
     .needs_split = true, .differs_on = TABLE | LABELS | INDEX, .adds = FRACTIONS},
    {"replace", .differs_on = ANY_LABELS | FACTOR | DATES, .needs_split = true},
    {"recode_num recode_char replace_inf replace_Inf", .differs_on = ANY_LABELS | FACTOR | DATES},
    {"replace_na replace_NA", .differs_on = ANY_LABELS | FACTOR | DATES, .lacks = "type"},
    {"replace_outliers", .differs_on = ANY_LABELS | GROUPS | INDEX},
    {"qF as.factor factor ordered as.ordered relevel finteraction itn fdroplevels droplevels cut",
     .differs_on = LABELS | DATES | GROUPS, .drops = TYPES, .adds = FACTOR | UNINDEXED},
    {"as_factor", .definition = "function(x) haven::as_factor(if (is.list(x)) x else unindex(x))",
     .differs_on = UI_R_TABLE_LABELS | GROUPS, .drops = TYPES, .adds = FACTOR | UNINDEXED},
    {"zap_labels", .package = "haven", .drops = ANY_LABELS},
    {"labelled", .package = "haven", .differs_on = INDEX, .adds = LABELS},
    /* data.table's refuse to mix integers with doubles, as descry's may. */
    {"fcase",
     .definition =
         "function(..., default = NA) {\n"
         "    cases <- list(...)\n"
         "    for (i in rev(seq(1, length(cases), by = 2)))\n"
         "      default <- ifelse(cases[[i]] & !is.na(cases[[i]]), cases[[i + 1]], default)\n"
         "    default\n"
         "  }",
     .differs_on = LABELS | DATES | FACTOR, .adds = UNINDEXED},
    {"fcoalesce coalesce",
     .definition = "function(...) Reduce(function(x, y) ifelse(is.na(x), y, x), list(...))",
     .differs_on = LABELS | DATES | FACTOR, .adds = UNINDEXED},

    /* Numbers, types, text and dates. */
    {"round signif abs sign floor ceiling trunc pmin pmax findInterval", .differs_on = LABELS},
    {"sqrt exp expm1 log log2 log10 log1p sin cos tan asin acos atan sinh cosh tanh asinh gamma "
     "pnorm qnorm pt qt plogis qlogis",
     .differs_on = LABELS, .adds = FRACTIONS},
    {"c .c rep rep_len seq seq_len setNames", .differs_on = LABELS | FACTOR},
    {"vlabels nrow ncol dim names colnames levels nlevels seq_row seq_col is.numeric is.logical "
     "is.character is.factor is_date is_categorical",
     .drops = COLUMNS | OF_TABLES},
    {"missing_cases complete.cases", .drops = COLUMNS | OF_TABLES},
    {"as.numeric as.double as.integer as.logical as_numeric_factor as_integer_factor",
     .drops = LABELS | DATES | FACTOR | TEXT, .adds = UNINDEXED},
    {"as.character as_character_factor paste paste0 toupper tolower trimws substr substring",
     .differs_on = FRACTIONS | LABELS | DATES, .lacks = "collapse", .drops = TYPES,
     .adds = TEXT | UNINDEXED},
    {"nchar nzchar startsWith endsWith", .differs_on = TYPES & ~TEXT, .drops = TYPES,
     .adds = UNINDEXED},
    {"sprintf", .differs_on = LABELS | DATES | FACTOR, .drops = TYPES, .adds = TEXT | UNINDEXED},
    {"grepl", .definition = PERL("grepl"), .differs_on = FRACTIONS | LABELS, .drops = TYPES,
     .adds = UNINDEXED},
    {"sub", .definition = PERL("sub"), .differs_on = FRACTIONS | LABELS, .drops = TYPES,
     .adds = TEXT | UNINDEXED},
    {"gsub", .definition = PERL("gsub"), .differs_on = FRACTIONS | LABELS, .drops = TYPES,
     .adds = TEXT | UNINDEXED},
    {"as.Date as.POSIXct", .drops = TYPES, .adds = DATES | UNINDEXED},
    {"year quarter month mday wday yday hour minute second", .package = "data.table",
     .drops = TYPES, .adds = UNINDEXED},

    {"banner codebook report report_items pstrans as_period index_to time_since time_until "
     "spell_number spell_length missing_code join_preview join_keys join_diagnose join_pairs "
     "pivot_preview pivot_longer_preview pivot_wider_preview psshape psdescr "
     "chart_histogram chart_bars chart_boxes chart_points chart_lines",
     .absent = true},
};

bool ui_r_lists(const char *words, const char *word) {
    size_t size = strlen(word);
    for (const char *at = words; at && size > 0 && (at = strstr(at, word)); at++)
        if ((at == words || at[-1] == ' ') && (at[size] == ' ' || at[size] == '\0'))
            return !strchr(word, ' ');
    return false;
}

bool ui_r_keeps_design(const char *name) {
    return ui_r_lists("( fselect select slt colorder relabel frename rename rnm fmutate mutate mtt "
                      "ftransform transform tfm fsubset subset sbt roworder weights undesign",
                      name) ||
           ui_r_function_named(name)->of_survey;
}

const ui_r_function *ui_r_function_named(const char *name) {
    for (size_t i = 0; i < DY_COUNT(functions); i++)
        if (ui_r_lists(functions[i].names, name))
            return &functions[i];
    return NULL;
}
