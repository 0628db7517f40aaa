# Computes one case, and writes its answer in the table form that descry has for it.

# The packages that each case file needs beyond collapse, whose functions come first on the search path.
packages <- list(
  models = c("fixest", "broom", "survey"),
  design = c("survey", "broom"),
  "design-references" = c("survey", "broom"),
  filling = c("dplyr", "tidyr", "zoo"),
  syntax = c("dplyr", "tidyr", "magrittr"),
  programming = "magrittr",
  cleaning = c("dplyr", "labelled"),
  building = c("dplyr", "tidyr", "zoo")
)
everywhere <- c("data.table", "haven")
for (name in base::unique(unlist(packages))) loadNamespace(name)

# In descry every result is a table, so the cases pick its columns with verbs.
verb_on_results <- function(verb) {
  force(verb)
  function(x, ...) verb(if (inherits(x, "svyby") || !is.data.frame(x)) list2DF(table_form(x)) else x, ...)
}

work <- function() {
  for (name in c(packages[[readLines("topic")]], everywhere)) {
    library(name, character.only = TRUE, pos = match("package:collapse", search()) + 1, warn.conflicts = FALSE)
  }
  source("inputs.R")
  if (readLines("topic") == "dplyr") library("dplyr", warn.conflicts = FALSE)
  if (readLines("topic") %in% c("design", "design-references", "models")) {
    for (name in c("fselect", "select", "as.data.frame")) assign(name, verb_on_results(get(name)), globalenv())
    assign("subset", base::subset, globalenv())
    assign("nobs", stats::nobs, globalenv())
  }
  columns <- table_form(suppressWarnings(source("case.R")$value))
  write_form(columns, "answer.csv")
}
