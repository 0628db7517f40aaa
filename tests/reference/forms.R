# R's values in the table form that descry has for them.

model_form <- function(x) broom::tidy(x, conf.int = TRUE)
# R lays out a summary or an estimate in another way, so only the columns that both have are compared.
summary_form <- function(x) {
  file.create("partial")
  form <- base::as.data.frame(x)
  form[names(form) != "Variable"]
}
estimate_form <- function(x) {
  form <- list(estimate = as.vector(coef(x)), std.error = as.vector(unlist(survey::SE(x))))
  if (is.numeric(attr(x, "deff"))) form$deff <- as.vector(survey::deff(x))
  summary_form(form)
}
test_form <- function(x) {
  form <- list(statistic = x$statistic, df = x$parameter[1], p.value = x$p.value)
  if (length(x$parameter) > 1) form$df.denominator <- x$parameter[2]
  if (length(x$conf.int) == 2) {
    form$estimate <- if (length(x$estimate) == 2) -diff(x$estimate) else x$estimate
    form[c("conf.low", "conf.high")] <- as.list(x$conf.int)
  }
  summary_form(lapply(form, as.vector))
}
interval_form <- function(x) c(estimate_form(x), list(conf.low = confint(x)[, 1], conf.high = confint(x)[, 2]))
matrix_form <- function(x) {
  columns <- base::as.data.frame(unclass(x), optional = TRUE)
  names(columns) <- if (is.null(colnames(x))) character(ncol(x)) else colnames(x)
  if (is.null(rownames(x))) columns else c(list(rownames(x)), columns)
}

# By class. The first that a result has is taken.
forms <- list(
  svystat = estimate_form,
  svrepstat = estimate_form,
  svyratio = estimate_form,
  svyciprop = interval_form,
  newsvyquantile = interval_form,
  svyby = function(x) {
    keys <- unclass(x)[attr(x, "svyby")$margins]
    rows <- rep_len(seq_len(nrow(x)), length(coef(x)))
    lapply(c(lapply(keys, `[`, rows), estimate_form(x)), `[`, do.call(base::order, lapply(unname(keys), `[`, rows)))
  },
  htest = test_form,
  lm = model_form,
  fixest = model_form,
  data.frame = function(x) {
    if (is.character(attr(x, "row.names")) && anyNA(strtoi(rownames(x)))) c(list(rownames(x)), x) else unclass(x)
  },
  acf = function(x) setNames(list(as.vector(x$lag), as.vector(x$acf)), c("", "")),
  descr = summary_form,
  qsu = summary_form,
  table = function(x) setNames(base::as.data.frame(x), c(names(dimnames(x)), "Freq")),
  matrix = matrix_form,
  list = identity
)

table_form <- function(x) {
  for (name in names(forms)) if (inherits(x, name)) return(forms[[name]](x))
  if (!is.atomic(x) || is.array(x)) stop("forms.R has no table form for ", class(x)[1])
  if (is.null(names(x))) list(value = x) else list(name = names(x), value = x)
}

cells <- function(x) {
  text <- if (inherits(x, "POSIXct")) {
    format(x, "%Y-%m-%dT%H:%M:%S")
  } else if (is.double(x) && !inherits(x, "Date")) {
    sprintf("%.15g", unclass(x))
  } else {
    as.character(if (is.factor(x) || inherits(x, "Date")) x else unclass(x))
  }
  text <- ifelse(grepl("[\",\n]", text), paste0("\"", gsub("\"", "\"\"", text), "\""), text)
  ifelse(is.na(x), "", text)
}

write_form <- function(columns, file) {
  rows <- do.call(paste, c(unname(lapply(columns, cells)), sep = ","))
  writeLines(c(paste(cells(names(columns)), collapse = ","), rows), file)
}
