# Times work in collapse, data.table, haven, fixest and survey, for engines.py.
suppressMessages({
  library(data.table)
  library(collapse)
  library(fixest)
  library(survey)
})

use_threads <- function(threads) {
  setDTthreads(threads)
  setFixest_nthreads(threads)
  setFixest_notes(FALSE)
  invisible(set_collapse(nthreads = threads))
}

load_table <- function(file, categories) {
  table <- fread(file, na.strings = "", showProgress = FALSE)
  for (name in categories) set(table, j = name, value = qF(table[[name]]))
  # As nycflights23 has them; collapse gets the median of missing integers wrong.
  for (name in intersect(names(table), c("dep_delay", "arr_delay"))) set(table, j = name, value = table[[name]] + 0)
  table
}

peak_megabytes <- function() {
  line <- grep("^VmHWM", readLines("/proc/self/status"), value = TRUE)
  as.numeric(gsub("\\D", "", line)) * 1024 / 1e6
}

measure <- function(work, answer, check, repeats) {
  gc()
  cat("5", file = "/proc/self/clear_refs") # resets the peak
  times <- numeric(repeats)
  for (i in seq_len(repeats)) {
    result <- NULL
    unlink(Sys.getenv("OUTPUT"))
    gc()
    started <- Sys.time()
    result <- work()
    times[i] <- 1000 * as.numeric(Sys.time() - started, units = "secs")
  }
  peak <- peak_megabytes()
  table <- answer(result)
  sums <- vapply(check, function(name) sum(as.numeric(table[[name]]), na.rm = TRUE), 0)
  cat(sprintf("%.17g", c(median(times), peak, nrow(table), sums)), "\n")
}

options(datatable.showProgress = FALSE)
