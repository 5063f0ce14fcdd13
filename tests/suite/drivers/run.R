# Runs one program a line, its line breaks written as U+001E, and prints each value as JSON.
element <- function(x) {
  if (is.character(x) && !is.na(x)) {
    return(paste0('"', paste(sprintf("\\u%04x", utf8ToInt(x)), collapse = ""), '"'))
  }
  if (is.nan(x) || is.infinite(x)) return(sprintf('{"float":"%s"}', tolower(x)))
  if (is.na(x)) "null" else if (is.logical(x)) tolower(x) else sprintf("%.17e", x)
}

as_json <- function(x) {
  if (length(x) == 1) return(element(x))
  dims <- if (is.null(dim(x))) length(x) else dim(x)
  sprintf('{"dims":[%s],"data":[%s]}', toString(dims), toString(sapply(x, element)))
}

for (line in readLines(file("stdin"), encoding = "UTF-8")) {
  run <- function() as_json(eval(parse(text = gsub("\x1e", "\n", line), encoding = "UTF-8"), new.env(parent = baseenv())))
  cat(tryCatch(suppressWarnings(run()), error = function(e) "error"), "\n", sep = "")
}
