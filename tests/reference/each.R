# Runs work(), which the files given as arguments define, in each folder that standard input names.
# Each gets a process of its own, so that none sees another's tables. It leaves what went wrong in the file `fault`.
suppressMessages(attachNamespace("collapse"))
collapse::set_collapse(mask = "all")
for (name in c("haven", "data.table")) loadNamespace(name)
patience <- 120
program <- new.env()
for (file in commandArgs(trailingOnly = TRUE)) sys.source(file, program)

attempt <- function(folder) {
  setwd(folder)
  fault <- tryCatch({
    capture.output(suppressMessages(program$work()))
    ""
  }, error = conditionMessage)
  writeLines(gsub("\\s+", " ", fault), "fault")
  TRUE
}

for (folder in readLines(file("stdin"))) {
  job <- parallel::mcparallel(attempt(folder))
  if (is.null(suppressWarnings(parallel::mccollect(job, wait = FALSE, timeout = patience)))) {
    tools::pskill(job$pid, tools::SIGKILL)
    suppressWarnings(parallel::mccollect(job))
    writeLines(paste("R gave no answer in", patience, "seconds"), file.path(folder, "fault"))
  }
}
