/* Functions that are one line of the language, over their parameters. */
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/topics.h"

static bool bind_parameter(dy_call *call, const char *parameter, dy_workspace *locals) {
    const dy_value *value = dy_arg(call, parameter);
    if (value && value->function) /* a misspelt column, which the getter reports */
        dy_arg_column(call, parameter);
    return !dy_failed(call->cx) && dy_workspace_set(call->cx, locals, parameter, value);
}

static const dy_value *run_definition(dy_call *call) {
    dy_context *cx = call->cx;
    dy_workspace *locals = dy_workspace_local(cx, call->frame->workspace);
    if (!locals)
        return NULL;
    for (size_t i = 0; i < call->signature->count; i++)
        if (!bind_parameter(call, dy_parameter_name(call->signature->children[i]), locals))
            return NULL;
    const char *definition = call->function->definition;
    const dy_node *code = dy_parsed_expression(cx, locals->parsed, definition);
    const dy_value *value = code ? dy_evaluate(cx, &(dy_frame){.workspace = locals}, code) : NULL;
    if (cx->error.status == DY_INVALID)
        dy_prefix_error(cx, "%s(), which is `%s`", call->function->name, definition);
    if (!value)
        dy_unplace_error(cx);
    return value;
}

#define BY_ROW(code) .definition = (code), .run = run_definition, .mode = DY_CALL_BY_ROW
#define BY_GROUP(code) .definition = (code), .run = run_definition, .mode = DY_CALL_EACH_GROUP

const dy_function dy_derived_functions[] = {
    {"setdiff", NULL, "x, y", BY_GROUP("funique(fsubset(x, x %!in% y))"),
     .help = "The distinct values of x that are not in y.",
     .example = "setdiff(GGDC10S$Country, wlddev$iso3c)"},
    {"intersect", NULL, "x, y", BY_GROUP("funique(fsubset(x, x %in% y))"),
     .help = "The distinct values that are in both.",
     .example = "intersect(GGDC10S$Country, wlddev$iso3c)"},
    {"union", NULL, "x, y", BY_GROUP("funique(c(x, y))"),
     .help = "The distinct values that are in either.", .example = "union(1:3, 2:5)"},
    {"is.element", NULL, "el, table", BY_GROUP("el %in% table"), .ignores_units = true, .help = "As %in%.",
     .example = "is.element(2, 1:3)"},
    {"whichv", "%==%", "x, value, invert = FALSE", BY_GROUP("which(xor(x %in% value, invert))"),
     .ignores_units = true, .help = "The positions that hold a value.", .example = "whichv(wlddev$iso3c, \"KEN\")"},
    {"%iin%", NULL, "x, table", BY_GROUP("which(x %in% table)"),
     .ignores_units = true, .help = "The positions whose values are among those on the right.",
     .example = "1:5 %iin% 2:3"},
    {"%!iin%", "%!=%", "x, table", BY_GROUP("which(x %!in% table)"),
     .ignores_units = true, .help = "The positions whose values are not; also `%!=%`.", .example = "1:5 %!iin% 2:3"},
    {"whichNA", NULL, "x, invert = FALSE", BY_GROUP("which(xor(is.na(x), invert))"),
     .ignores_units = true, .help = "The positions of the missing values.", .example = "whichNA(wlddev$POP)"},
    {"anyv", NULL, "x, value", BY_GROUP("any(x %in% value)"),
     .help = "Whether any position holds a value.", .example = "anyv(wlddev$year, 2020)"},
    {"allv", NULL, "x, value", BY_GROUP("all(x %in% value)"),
     .help = "Whether every position does.", .example = "allv(wlddev$year, 2020)"},
    {"isTRUE", NULL, "x", BY_GROUP("is.logical(x) & length(x) == 1 & any(x %in% TRUE)"),
     .help = "Whether it is a single TRUE.", .example = "isTRUE(NA)"},
    {"isFALSE", NULL, "x", BY_GROUP("is.logical(x) & length(x) == 1 & any(x %in% FALSE)"),
     .help = "Whether it is a single FALSE.", .example = "isFALSE(NA)"},
    {"ordered", "as.ordered", "x, levels = NULL, labels = NULL",
     BY_ROW("factor(x, levels, labels, ordered = TRUE)"), .makes_levels = true, .levels = "levels",
     .searched = "levels labels", .ignores_units = true, .help = "A factor whose levels can be compared.",
     .example = "ordered(wlddev$decade)"},
    {"addNA", NULL, "x", BY_ROW("qF(x, na.exclude = FALSE, sort = TRUE)"), .makes_levels = true,
     .help = "A factor in which missing values have a level, with an empty name.",
     .example = "qtab(addNA(wlddev$GINI > 40))"},
    {"qG", NULL, "x, ordered = FALSE, na.exclude = TRUE, sort = option",
     BY_GROUP("as.integer(qF(x, ordered, na.exclude, sort))"),
     .inert = "ordered", .ignores_units = true, .help = "A number from 1 for each distinct value.", .example = "qG(wlddev$region)"},
    {"groupid", NULL, "x",
     BY_GROUP("fcumsum(flag(GRPid(unindex(x)), fill = 0L) != GRPid(unindex(x)))"),
     .ignores_units = true, .help = "A number from 1 for each run of equal values.", .example = "groupid(c(5, 5, 2, 5))"},
    {"seqid", NULL, "x", BY_GROUP("fcumsum(replace_na(fdiff(unindex(x)) != 1, TRUE))"),
     .ignores_units = true, .help = "A number from 1 for each run of values that rise by one, such as a spell of years.",
     .example = "seqid(c(2001, 2002, 2005))"},
    {"seq_row", NULL, "X", BY_GROUP("seq_len(nrow(X))"), .ignores_units = true, .help = "A table's row numbers.",
     .example = "seq_row(wlddev)"},
    {"seq_col", NULL, "X", BY_GROUP("seq_len(ncol(X))"), .help = "Its column numbers.",
     .example = "seq_col(wlddev)"},
    {"rep_len", "alloc", "x, length.out", BY_GROUP("rep(x, length.out = length.out)"),
     .help = "Repeats values up to a length.", .example = "rep_len(1:3, 7)", .standalone = true},
    {"nzchar", NULL, "x", BY_ROW("is.na(x) | nchar(x) > 0"), .help = "FALSE for each empty string.",
     .example = "nzchar(c(\"a\", \"\"))"},
    {"toString", NULL, "x", BY_GROUP("paste(x, collapse = \", \")"),
     .help = "All values in one string.", .example = "toString(levels(wlddev$income))"},
    {"plogis", NULL, "q", BY_ROW("1 / (1 + exp(-q))"), .help = "The logistic function.",
     .example = "plogis(0)"},
    {"qlogis", NULL, "p", BY_ROW("log(p / (1 - p))"), .help = "The logarithm of the odds.",
     .example = "qlogis(0.75)"},
    {0},
};
