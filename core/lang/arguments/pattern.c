#include "core/lang/arguments/pattern.h"

dy_pattern_options dy_arg_pattern_options(dy_call *call) {
    dy_pattern_options options = {.ignore_case = dy_arg_flag(call, "ignore.case")};
    options.literal = dy_arg_flag(call, "fixed");
    if (options.ignore_case && dy_has_parameter(call, "regex") && !dy_arg_flag(call, "regex"))
        dy_arg_error(call, "ignore.case", "needs regex = TRUE");
    return options;
}
