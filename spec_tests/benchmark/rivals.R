# Usage: Rscript rivals.R ctree|lowess DATA.csv [RESPONSE ...]
# Prints the least of seven timings, in seconds, and R's peak memory in MB.
arguments <- commandArgs(trailingOnly = TRUE)
data <- read.csv(arguments[2], stringsAsFactors = TRUE)

if (arguments[1] == "ctree") {
  suppressMessages(library(partykit))
  responses <- arguments[-(1:2)]
  data[responses] <- scale(data[responses])
  formula <- as.formula(paste(
    paste(responses, collapse = " + "), "~", paste(setdiff(names(data), responses), collapse = " + ")
  ))
  repeats <- 1
  work <- function() ctree(formula, data, control = ctree_control(minbucket = 220))
} else {
  repeats <- 20  # one call is too short for the clock
  work <- function() lowess(data$exper, data$wage)
}

seconds <- replicate(7, system.time(for (k in seq_len(repeats)) work())[["elapsed"]] / repeats)
cat(min(seconds), sum(gc()[, 6]), "\n")
