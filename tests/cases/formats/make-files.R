# Made the R files that r.cases reads, in files/. It needs haven, tibble, bit64 and data.table.
put <- function(x, name, ...) saveRDS(x, file.path("files", name), ...)

kinds <- data.frame(
  id = 1:3, x = c(0.1, NaN, -Inf), flag = c(TRUE, NA, FALSE), text = c("é \"a\"\\\n", NA, ""),
  size = factor(c("big", NA, "small"), c("small", "big", "unused"), ordered = TRUE),
  day = as.Date(c("1969-12-31", NA, "2024-02-29")),
  time = as.POSIXct(c("2024-03-01 09:30:00.5", NA, "1960-01-01 00:00:00"), tz = "UTC"))
put(kinds, "kinds-bzip2.rds", compress = "bzip2")
put(kinds, "kinds-words.rds", ascii = TRUE, compress = FALSE)
put(kinds, "kinds-hex.rds", ascii = NA)
writeBin(serialize(kinds, NULL, xdr = FALSE), "files/kinds-native.rds")

numbers <- c(1e5, 1 / 3, 0.0001234, NA, NaN)
put(list2DF(list(down = 5:1, large = 3e9:(3e9 + 4), sorted = sort(c(3, 1, 2, 5, 4)),
                 of_whole = as.character(c(1:4, NA)), of_real = as.character(numbers))),
    "altrep.rds")
put(.Internal(wrap_meta(data.frame(a = 1:2, b = c("x", "y")), 0L, 0L)), "wrapped.rds")

classes <- data.table::data.table(
  long = bit64::as.integer64(c("9007199254740993", "-1", NA)),
  day = data.table::as.IDate("2020-01-01") + 0:2,
  zoned = as.POSIXct("2020-06-01 12:00", tz = "Europe/Berlin") + 0:2,
  wait = as.difftime(c(1, 2.5, NA), units = "hours"), z = c(1 + 2i, NA, 0.5 - 1i),
  byte = as.raw(c(0, 16, 255)), old = iconv(c("é", "ü", "a"), "UTF-8", "latin1"),
  level = addNA(factor(c("a", NA, "a"))))
put(classes, "classes.rds")

put(tibble::tibble(
  spss = haven::labelled_spss(c(1, 9, -2, 2), c(Yes = 1, No = 2, Refused = 9, Skipped = -1),
                              na_values = 9, na_range = c(-5, -1), label = "Agrees?"),
  stata = haven::labelled(c(1.5, haven::tagged_na("a", "z"), NA),
                          c(Half = 1.5, Unsure = haven::tagged_na("a"))),
  text = haven::labelled_spss(c("m", "x", "f", NA), c(Male = "m", Unknown = "x"), na_values = "x"),
  foreign = structure(c(1, 2, 1, 2), value.labels = c(Two = 2, One = 1))), "haven.rds")

nested <- tibble::tibble(
  home = tibble::tibble(town = c("Cork", NA), rooms = 3:4),
  pets = list("cat", NULL), more = list(list(a = 1, b = c("x", "y")), data.frame(k = 1:2)),
  m = matrix(1:4, 2, dimnames = list(NULL, c("a", "b"))), scaled = matrix(c(-1, 1)),
  clock = as.POSIXlt(c("2020-12-31 23:59:01", NA), tz = "Asia/Tokyo"))
put(nested, "nested.rds")

people <- data.frame(age = c(30, 40, 50), row.names = c("ann", "bo", "cy"))
small <- data.frame(a = 1L)
counts <- table(sex = c("f", "f", "m"), owner = c("no", "yes", "yes"))
grid <- matrix(1:4, 2)
# Reading must pass over these, and still know the names that follow them.
twice <- compiler::cmpfun(function(x) { stop("never run"); sum(x); sum(x) })
place <- new.env()
delayedAssign("trap", stop("never run"), assign.env = place)
model <- list(formula = y ~ x, fit = sum, space = asNamespace("stats"), coef = c(a = 1, b = 2),
              data = list(first = small, second = small))
save(twice, place, small, people, counts, grid, model, file = "files/many.RData",
     eval.promises = FALSE)
put(model, "model.rds")
put(twice, "function.rds")
