/* The entries of the selection helpers, which core/lang/arguments/select.c runs. */
#include "core/lang/arguments/helpers.h"
#include "core/lang/functions/topics.h"

#define HELPER(kind)                                                                               \
    .run = dy_run_lone_helper, .variant = DY_HELPER_##kind, .mode = DY_CALL_ONCE, .standalone = true
#define BY_TEXT "match, ignore.case = TRUE"

const dy_function dy_selection_helper_functions[] = {
    {"starts_with", NULL, BY_TEXT, HELPER(STARTS_WITH),
     .help = "Selects the columns whose names start with a string.",
     .example = "select(wlddev, starts_with(\"P\"))"},
    {"ends_with", NULL, BY_TEXT, HELPER(ENDS_WITH),
     .help = "Selects the columns whose names end with a string.",
     .example = "select(wlddev, ends_with(\"p\"))"},
    {"contains", NULL, BY_TEXT, HELPER(CONTAINS),
     .help = "Selects the columns whose names hold a string.",
     .example = "select(wlddev, contains(\"d\"))"},
    {"matches", NULL, BY_TEXT, HELPER(MATCHES),
     .help = "Selects the columns whose names match a pattern.",
     .example = "select(wlddev, matches(\"^(P|O)\"))"},
    {"num_range", NULL, "prefix, range, suffix = \"\", width = NULL", HELPER(NUM_RANGE),
     .help = "Selects numbered columns, such as q1 to q3; width pads the numbers with zeros.",
     .example = "select(data.frame(id = 1, q1 = 2, q2 = 3, q3 = 4), num_range(\"q\", 1:2))"},
    {"everything", NULL, "", HELPER(EVERYTHING), .help = "Selects all columns.",
     .example = "select(wlddev, year, everything())"},
    {"last_col", NULL, "offset = 0", HELPER(LAST_COL),
     .help = "Selects the last column, or the one so many places before it.",
     .example = "select(wlddev, PCGDP:last_col())"},
    {"all_of", NULL, "x", HELPER(ALL_OF),
     .help = "Selects the columns whose names or positions a value holds.",
     .example = "select(wlddev, all_of(c(\"year\", \"POP\")))"},
    {"any_of", NULL, "x", HELPER(ANY_OF), .help = "As all_of(), but passes over absent names.",
     .example = "select(wlddev, any_of(c(\"year\", \"wave\")))"},
    {"where", NULL, "fn", HELPER(WHERE), .help = "Selects the columns of which a function is TRUE.",
     .example = "select(wlddev, where(is.numeric) & !year)"},
    {0},
};
