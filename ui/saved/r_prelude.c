#include "ui/saved/r_prelude.h"

#include "core/lang/compose.h"

/* The functions of descry's that R has in other packages. */
static const struct {
    const char *function, *package;
} borrowed[] = {
    {"as_factor", "haven"},  {"labelled", "haven"},       {"zap_labels", "haven"},
    {"year", "data.table"},  {"quarter", "data.table"},   {"month", "data.table"},
    {"mday", "data.table"},  {"wday", "data.table"},      {"yday", "data.table"},
    {"hour", "data.table"},  {"minute", "data.table"},    {"second", "data.table"},
    {"fcase", "data.table"}, {"fcoalesce", "data.table"}, {"%notin%", "data.table"},
};

/* The type is known, so R need only find the one spelling that fits every value. */
static const char converter[] =
    "\n"
    "# fread leaves as text the columns with thousands marks, with dates that are not\n"
    "# ISO 8601, or with other spellings of missing. .convert gives them the types\n"
    "# that descry found, or stops.\n"
    ".integers <- function(x) {\n"
    "  marks <- \"[.,'\\u2019\\\\h](?=([0-9]{2}[^0-9])*[0-9]{3}([^0-9]|$))\"\n"
    "  x <- gsub(marks, \"\", x, perl = TRUE)\n"
    "  suppressWarnings(as.numeric(x))\n"
    "}\n"
    ".doubles <- function(x, mark) {\n"
    "  x <- gsub(\"['\\u2019\\\\h]\", \"\", x, perl = TRUE)\n"
    "  grouped <- \"^[-+]?[1-9][0-9]{0,2}(G[0-9]{2,3})*G[0-9]{3}(D[0-9]*)?$\"\n"
    "  for (marks in if (mark == \".\") c(\".,\", \",.\") else c(\",.\", \".,\")) {\n"
    "    y <- chartr(marks, \"DG\", x)\n"
    "    groups <- grep(\"G\", y, value = TRUE)\n"
    "    if (length(groups) == 0 || (all(grepl(grouped, groups)) && any(grepl(\"D\", y))))\n"
    "      return(suppressWarnings(as.numeric(chartr(\"D\", \".\", gsub(\"G\", \"\", y)))))\n"
    "  }\n"
    "}\n"
    ".times <- function(x) {\n"
    "  locale <- Sys.getlocale(\"LC_TIME\")\n"
    "  on.exit(Sys.setlocale(\"LC_TIME\", locale))\n"
    "  Sys.setlocale(\"LC_TIME\", \"C\")\n"
    "  days <- c(\"%Y-%m-%d\", \"%Y/%m/%d\", \"%Y.%m.%d\", \"%d/%m/%Y\", \"%m/%d/%Y\",\n"
    "            \"%d.%m.%Y\", \"%m.%d.%Y\", \"%d-%m-%Y\", \"%m-%d-%Y\", \"%d %b %Y\",\n"
    "            \"%d. %b %Y\", \"%d-%b-%Y\", \"%d/%b/%Y\", \"%b %d, %Y\", \"%b %d %Y\",\n"
    "            \"%d/%m/%y\", \"%m/%d/%y\", \"%d.%m.%y\", \"%m.%d.%y\", \"%d-%b-%y\",\n"
    "            \"%d %b %y\")\n"
    "  clocks <- c(\"\", \" %H:%M:%OS\", \" %H:%M\", \" %I:%M:%OS %p\", \" %I:%M %p\",\n"
    "              \":%H:%M:%OS\", \" %H:%M:%OS %z\", \" %H:%M %z\")\n"
    "  x <- sub(\"(:.*[-+][0-9]{2}):([0-9]{2})$\", \"\\\\1\\\\2\", x)\n"
    "  x <- sub(\"([0-9])T([0-9])\", \"\\\\1 \\\\2\", sub(\" ?(Z|UTC)$\", \"\", x))\n"
    "  x <- sprintf(\"%s|\", x) # or strptime would ignore what is left over\n"
    "  fits <- lapply(days, function(day) {\n"
    "    y <- .POSIXct(rep(NA_real_, length(x)), \"UTC\")\n"
    "    for (form in paste0(day, clocks, \"|\"))\n"
    "      y[is.na(y)] <- as.POSIXct(strptime(x[is.na(y)], form, tz = \"UTC\"))\n"
    "    if (!anyNA(y) && all(y >= as.POSIXct(\"0100-01-01\", tz = \"UTC\"))) y\n"
    "  })\n"
    "  fits <- base::unique(Filter(Negate(is.null), fits))\n"
    "  if (length(fits) == 1) fits[[1]]\n"
    "}\n"
    ".convert <- function(table, mark, ...) {\n"
    "  types <- list(...)\n"
    "  missing <- \"^(|NA|N/A|NaN|NULL|[.]|[.][.]|:|[(]X[)]|#N/A|#[A-Z/0]+[!?])$\"\n"
    "  for (type in names(types)) for (i in types[[type]]) {\n"
    "    x <- table[[i]]\n"
    "    fine <- switch(type, logical = is.logical(x), date = inherits(x, \"Date\"),\n"
    "                   datetime = inherits(x, \"POSIXct\"), is.numeric(x))\n"
    "    if (!fine) {\n"
    "      x <- trimws(as.character(x), whitespace = \"[\\\\h\\\\v]\")\n"
    "      seen <- base::unique(x)\n"
    "      seen <- seen[!is.na(seen) & !grepl(missing, seen, ignore.case = TRUE)]\n"
    "      y <- switch(type, logical = as.logical(toupper(seen)),\n"
    "                  integer = .integers(seen), double = .doubles(seen, mark),\n"
    "                  .times(seen))\n"
    "      if (is.null(y) || anyNA(y))\n"
    "        stop(\"convert the column \", names(table)[i], \" to \", type, \" by hand\")\n"
    "      x <- y[base::match(x, seen)]\n"
    "    }\n"
    "    if (type == \"date\") x <- .Date(as.numeric(as.Date(x, tz = \"UTC\")))\n"
    "    table[[i]] <- x\n"
    "  }\n"
    "  table\n"
    "}\n";

/* The rules of dy_cut_line. */
static const char cutter[] =
    "\n"
    "# .cut puts tabs between columns that are lined up with spaces. `edges` has where\n"
    "# each starts and ends. A row that is out of line is split at its gaps.\n"
    ".cut <- function(lines, edges, phrases) {\n"
    "  starts <- edges[c(TRUE, FALSE)]\n"
    "  ends <- edges[c(FALSE, TRUE)]\n"
    "  n <- length(starts)\n"
    "  vapply(lines, USE.NAMES = FALSE, FUN.VALUE = \"\", function(line) {\n"
    "    at <- gregexpr(\"[^ ]+\", line)[[1]]\n"
    "    if (at[1] < 0) return(\"\")\n"
    "    from <- as.vector(at) - 1\n"
    "    to <- from + attr(at, \"match.length\")\n"
    "    gap <- c(0, from[-1] - to[-length(to)])\n"
    "    place <- pmin(findInterval(from, ends) + 1, n)\n"
    "    for (i in which(gap == 1 & to <= starts[place])) place[i] <- place[i - 1]\n"
    "    in_line <- all(to <= c(starts[-1], Inf)[place]) &&\n"
    "      !any(duplicated(place) & gap > 1)\n"
    "    column <- cumsum(gap > 1) + 1\n"
    "    if (base::max(column) != n && in_line) column <- place\n"
    "    else if (!phrases && length(from) == n) column <- seq_len(n)\n"
    "    words <- substring(line, from + 1, to)\n"
    "    paste(collapse = \"\\t\", vapply(seq_len(base::max(column, n)), FUN.VALUE = \"\",\n"
    "      function(i) paste(words[column == i], collapse = \" \")))\n"
    "  })\n"
    "}\n";

bool ui_code_calls(const dy_node *node, const char *function) {
    if (dy_node_is_call(node, function))
        return true;
    for (size_t i = 0; i < node->count; i++)
        if (ui_code_calls(node->children[i], function))
            return true;
    return false;
}

static bool any_calls(const dy_node *const *programs, size_t count, const char *function) {
    for (size_t i = 0; i < count; i++)
        if (ui_code_calls(programs[i], function))
            return true;
    return false;
}

void ui_write_r_prelude(dy_context *cx, const dy_node *const *programs, size_t count,
                        ui_r_helpers helpers, dy_buffer *out) {
    dy_buffer_printf(cx, out, "library(collapse)\nset_collapse(mask = \"all\")\n");
    for (size_t i = 0; i < DY_COUNT(borrowed); i++) {
        if (!any_calls(programs, count, borrowed[i].function))
            continue;
        const char *name = dy_quote_name(cx, borrowed[i].function);
        if (name)
            dy_buffer_printf(cx, out, "%s <- %s::%s\n", name, borrowed[i].package, name);
    }
    dy_buffer_printf(cx, out, "%s%s\n", helpers.converts ? converter : "",
                     helpers.cuts ? cutter : "");
}
