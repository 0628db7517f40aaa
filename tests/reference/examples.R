# Runs the examples of one of collapse's help pages. For statement N it leaves N.R with its code, and N.probes with a
# line for each thing to ask of descry afterwards: how to compare, the number of R's rows, the step between
# those that were written, their file, and the code that asks.

# Both sides get the same data, so without the row names that descry's tables lack.
data_sets <- c("wlddev", "GGDC10S", "iris", "mtcars", "airquality", "AirPassengers", "EuStockMarkets")
export_data <- function(name) {
  x <- get(name)
  if (is.data.frame(x)) rownames(x) <- NULL
  assign(name, x, "data sets")
  saveRDS(as.data.frame(if (is.matrix(x)) unclass(x) else if (is.list(x)) x else list(value = c(x))),
          paste0(name, ".rds"), compress = FALSE)
  sprintf(if (is.matrix(x)) "%s <- qM(%s)" else if (is.list(x)) "%s <- %s" else "%s <- %s$value",
          name, sprintf("read(\"%s.rds\")", name))
}

# The name whose value a statement sets, or NULL.
target <- function(code) {
  if (!is.call(code) || !is.name(code[[1]]) || length(code) < 2) return(NULL)
  setters <- "^(<-|=|%[-+*/]=%|%<>%|set(?!_collapse|Names|diff|[A-Z][a-z]+names|\\.seed).*)$"
  if (!grepl(setters, code[[1]], perl = TRUE)) return(NULL)
  while (is.call(code) && length(code) > 1) code <- code[[2]]
  if (is.name(code)) as.character(code)
}

# Summaries and arrays are laid out in another way, so descry must have each of their numbers somewhere.
numbers <- function(x) {
  if (inherits(x, "acf")) x <- x$acf
  if (inherits(x, "descr")) x <- lapply(x, `[`, c("Stats", "Quant"))
  if (inherits(x, "summary.lm")) x <- x$coefficients
  if (inherits(x, "lm")) x <- x$coefficients
  x <- as.double(rapply(list(unclass(x)), function(y) if (is.numeric(y)) as.double(unclass(y)), how = "unlist"))
  list(value = x[is.finite(x)])
}
has_own_layout <- function(x) {
  inherits(x, c("qsu", "descr", "acf", "lm", "summary.lm", "fFtest", "table")) || length(dim(x)) > 2
}

plain_form <- function(x) {
  if (is.data.frame(x) && is.character(attr(x, "row.names"))) return(c(list(attr(x, "row.names")), unclass(x)))
  if (is.list(x)) return(unclass(x))
  if (is.matrix(x)) matrix_form(x) else table_form(x)
}

# A list is asked for its length, and its first and last items for their values.
probes <- function(x, code) {
  if (inherits(x, "GRP")) x <- unclass(x)[c("N.groups", "group.id", "group.sizes")]
  if (any(is.null(x), is.function(x), is.language(x))) return(list())
  if (has_own_layout(x)) return(list(list("numbers", numbers(x), code)))
  if (!is.list(x) || is.data.frame(x)) return(list(list("cells", plain_form(x), code)))
  ends <- lapply(unique(c(1, length(x)))[length(x) > 0], function(i) probes(x[[i]], sprintf("%s[[%d]]", code, i)))
  whole <- if (!identical(names(x)[1], "N.groups")) list(list("cells", list(length(x)), sprintf("length(%s)", code)))
  c(whole, unlist(ends, recursive = FALSE))
}

# Of a long table, rows at even steps are compared.
step_for <- function(rows) rows %/% 500 + 1

run_statement <- function(code, number) {
  value <- eval(code, globalenv())
  name <- target(code)
  asked <- if (is.null(name)) probes(value, ".value") else probes(get(name, globalenv()), name)
  lines <- vapply(seq_along(asked), function(i) {
    file <- sprintf("%d.%d.csv", number, i)
    form <- unclass(asked[[i]][[2]])
    rows <- max(0, lengths(form))
    write_form(lapply(form, `[`, seq(1, by = step_for(rows), length.out = ceiling(rows / step_for(rows)))), file)
    sprintf("%s %d %d %s %s", asked[[i]][[1]], rows, step_for(rows), file, asked[[i]][[3]])
  }, "")
  writeLines(c(if (is.null(name)) ".value" else name, lines), paste0(number, ".probes"))
}

work <- function() {
  set_collapse(mask = NULL)
  for (name in c("stats", "utils", "datasets", "graphics", "grDevices")) library(name, character.only = TRUE)
  pdf(NULL)
  attach(NULL, name = "data sets")
  tools::Rd2ex(tools::Rd_db("collapse")[[readLines("page")]], "page.R", commentDonttest = TRUE)
  if (!file.exists("page.R")) return()
  statements <- parse("page.R", keep.source = TRUE)
  writeLines(c("set.seed(1)", vapply(intersect(data_sets, all.names(statements)), export_data, "")), "start.descry")
  set.seed(1)
  for (i in seq_along(statements)) {
    writeLines(as.character(attr(statements, "srcref")[[i]]), paste0(i, ".R"))
    try(suppressWarnings(run_statement(statements[[i]], i)), silent = TRUE)
  }
}
