# Runs a saved script. Of its warnings, only those of its own checks are faults.
work <- function() {
  withCallingHandlers(source("steps.R"), warning = function(warning) {
    if (grepl("is not as it was in descry", conditionMessage(warning))) stop(conditionMessage(warning))
    invokeRestart("muffleWarning")
  })
}
