# Answers the operations of the refguide protocol that base R has a function for.
#   refguide conform --program "Rscript docs/adapter.R"
# Needs the package jsonlite. To check your own R code, add a function to `operations`.

numbers <- function(values) as.numeric(unlist(values))

log_tail <- function(statistic, df) {
  stopifnot(is.numeric(statistic), statistic >= 0, is.numeric(df), df >= 0)
  if (df == 0) 0 else pchisq(statistic, df, lower.tail = FALSE, log.p = TRUE)
}

# Each returns a result, or NULL for "unsupported". I() keeps a list of one number a list.
operations <- list(
  tail = function(input, options) list(log_p = log_tail(input$statistic, input$df)),

  table_test = function(input, options) {
    if (identical(options$p_value, "moments")) return(NULL)
    stopifnot(length(unique(lengths(input$table))) == 1)
    counts <- do.call(rbind, lapply(input$table, numbers))
    stopifnot(counts >= 0, counts == round(counts))
    counts <- counts[rowSums(counts) > 0, colSums(counts) > 0, drop = FALSE]
    # Given one row or column, chisq.test would test goodness of fit instead.
    if (min(dim(counts)) < 2) return(list(statistic = 0, df = 0, log_p = 0))
    test <- suppressWarnings(chisq.test(counts, correct = FALSE))
    statistic <- unname(test$statistic)
    df <- unname(test$parameter)
    list(statistic = statistic, df = df, log_p = log_tail(statistic, df))
  },

  lowess = function(input, options) {
    times <- numbers(input$points$times)
    values <- numbers(input$points$values)
    at <- numbers(input$at)
    stopifnot(length(times) > 0, length(times) == length(values))
    sorted <- order(times, values)
    curve <- lowess(times[sorted], values[sorted], f = input$span, iter = input$iterations)
    if (min(times) == max(times)) return(list(fitted = I(rep(curve$y[1], length(at)))))
    list(fitted = I(approx(curve$x, curve$y, at, rule = 2, ties = mean)$y))
  }
)

outcome <- function(request) {
  operation <- operations[[request$op]]
  known <- request$protocol == 1 && !is.null(operation)
  result <- if (known) operation(request$input, request$options)
  if (is.null(result)) list(unsupported = "not in base R") else list(result = result)
}

requests <- file("stdin", "r", encoding = "UTF-8")
while (length(line <- readLines(requests, n = 1)) > 0) {
  request <- jsonlite::parse_json(line)
  reply <- tryCatch(outcome(request), error = function(e) list(error = conditionMessage(e)))
  # jsonlite rounds to four decimals unless it is told otherwise.
  writeLines(jsonlite::toJSON(c(list(id = request$id), reply), auto_unbox = TRUE, digits = NA))
  flush(stdout())
}
