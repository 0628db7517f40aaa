# Runs work(), which the file given as the argument defines, in each folder that standard input names.
# Each gets a process of its own, so that none sees another's tables. It leaves what went wrong in the file `fault`.
suppressMessages(library(collapse))
set_collapse(mask = "all")
for (name in c("haven", "data.table")) loadNamespace(name)
program <- new.env()
sys.source(commandArgs(trailingOnly = TRUE), program)

attempt <- function(folder) {
  setwd(folder)
  fault <- tryCatch({
    capture.output(suppressMessages(program$work()))
    ""
  }, error = conditionMessage)
  writeLines(gsub("\\s+", " ", fault), "fault")
}

for (folder in readLines(file("stdin"))) {
  suppressWarnings(parallel::mccollect(parallel::mcparallel(attempt(folder))))
}
