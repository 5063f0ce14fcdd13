# Each line of input is a list of calls of `once` and `by_rows`, and draws one line of JSON.
quoted <- function(x) {
  points <- utf8ToInt(enc2utf8(x))
  is_plain <- points >= 32 & !points %in% c(34, 92)
  parts <- ifelse(is_plain, intToUtf8(points, multiple = TRUE), sprintf("\\u%04x", points))
  paste0('"', paste(parts, collapse = ""), '"')
}

element <- function(x) {
  if (is.double(x) && !is.object(x) && (is.nan(x) || is.infinite(x))) {
    return(sprintf('{"float":"%s"}', tolower(x)))
  }
  if (is.na(x)) return("null")
  if (inherits(x, c("Date", "POSIXt"))) {
    return(sprintf('{"datetime":"%s"}', format(as.POSIXct(x), "%Y-%m-%dT%H:%M:%S", tz = "UTC")))
  }
  if (is.character(x)) quoted(x) else if (is.logical(x)) tolower(x) else sprintf("%.17e", x)
}

elements <- function(x) vapply(seq_along(x), function(index) element(x[index]), "")

failure <- function(error) sprintf('{"error":%s}', quoted(conditionMessage(error)))

evaluate <- function(program, names) {
  scope <- list2env(names, parent = baseenv())
  suppressWarnings(eval(parse(text = program, encoding = "UTF-8"), scope))
}

once <- function(program, names) {
  compute <- function() {
    x <- evaluate(program, names)
    if (length(x) == 1) return(element(x))
    dims <- if (is.null(dim(x))) length(x) else dim(x)
    sprintf('{"dims":[%s],"data":[%s]}', toString(dims), toString(elements(x)))
  }
  tryCatch(compute(), error = failure)
}

# If the whole columns fail, the rows that do not fail alone are computed together.
by_rows <- function(program, columns) {
  frame <- list2DF(columns)
  compute <- function(rows) {
    part <- frame[rows, , drop = FALSE]
    part$.result <- evaluate(program, as.list(part))
    elements(part$.result)
  }
  isolate <- function(error) {
    answers <- vapply(rows, function(row) tryCatch(compute(row), error = failure), "")
    rest <- rows[!startsWith(answers, '{"error"')]
    if (length(rest) > 0) answers[rest] <- tryCatch(compute(rest), error = failure)
    answers
  }
  rows <- seq_len(nrow(frame))
  sprintf("[%s]", toString(tryCatch(compute(rows), error = isolate)))
}

input <- file("stdin", "r")
while (length(line <- readLines(input, 1, encoding = "UTF-8")) > 0) {
  cat("[", toString(eval(parse(text = line, encoding = "UTF-8"))), "]\n", sep = "")
  flush(stdout())
}
