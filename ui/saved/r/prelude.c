#include "ui/saved/r/prelude.h"

#include "core/io/stream/path.h"
#include "core/lang/compose.h"
#include "ui/saved/r/functions.h"

static const char settings[] =
    "library(collapse)\n"
    "set_collapse(mask = \"all\")\n"
    "# As in descry: text sorts by code point, times are in UTC, and 100000 is not 1e+05.\n"
    "invisible(Sys.setlocale(\"LC_COLLATE\", \"C\"))\n"
    "Sys.setenv(TZ = \"UTC\")\n"
    "options(scipen = 100)\n"
    "\n"
    "# These are kept apart from the tables, so that no name can clash.\n"
    "local(envir = attach(NULL, name = \"descry\"), {\n";

static const char helpers[] =
    "  # Loads data as descry had it. collapse would count declared missing codes as values.\n"
    "  .load <- function(name) {\n"
    "    blank <- function(x) {\n"
    "      if (is.list(x)) x[] <- lapply(x, blank)\n"
    "      if (inherits(x, \"haven_labelled\")) x <- haven::zap_missing(x)\n"
    "      if (inherits(x, \"integer64\")) loadNamespace(\"bit64\")\n"
    "      x\n"
    "    }\n"
    "    blank(readRDS(file.path(.folder, paste0(name, \".rds\"))))\n"
    "  }\n"
    "  # Warns if R's values are not those that descry had.\n"
    "  .check <- function(x, name) {\n"
    "    values <- function(x) {\n"
    "      if (is.list(x)) return(lapply(unclass(x), values))\n"
    "      if (all(is.na(x))) return(rep(NA, length(x)))\n"
    "      if (inherits(x, \"POSIXct\")) return(format(x, tz = \"UTC\"))\n"
    "      if (is.factor(x)) return(levels(x)[unclass(x)])\n"
    "      if (is.character(x)) as.vector(unclass(x)) else as.numeric(unclass(x))\n"
    "    }\n"
    "    same <- all.equal(values(.load(name)), values(x), tolerance = 1e-6)\n"
    "    if (!isTRUE(same))\n"
    "      warning(deparse(substitute(x)), \" is not as it was in descry: \", same[1], call. = "
    "FALSE)\n"
    "  }\n";

static void define(dy_context *cx, const char *function, dy_buffer *out) {
    const ui_r_function *row = ui_r_function_named(function);
    const char *name = dy_quote_name(cx, function);
    if (name && row->package)
        dy_buffer_printf(cx, out, "  %s <- %s::%s\n", name, row->package, name);
    else if (name && row->definition)
        dy_buffer_printf(cx, out, "  %s <- %s\n", name, row->definition);
}

void ui_write_r_prelude(dy_context *cx, const char *folder, const dy_pool *functions,
                        dy_buffer *out) {
    /* R may be started where descry was, or beside the script. */
    const char *places[] = {folder, dy_path_file_name(folder)};
    bool is_here = places[1] == folder;
    const char *quoted = dy_quote_strings(cx, places, is_here ? 1 : 2);
    if (!quoted)
        return;
    dy_buffer_printf(cx, out, "%s  .folder <- %s%s%s\n%s", settings,
                     is_here ? "" : "Find(dir.exists, ", quoted, is_here ? "" : ")", helpers);
    for (size_t i = 0; i < functions->count; i++)
        define(cx, dy_pool_text(functions, i).data, out);
    dy_buffer_printf(cx, out, "})\n\n");
}
