# Helpers for scalars and columns. A prelude holds only those that its translation uses.

# Like ifelse, but as long as its longest argument, and dates stay dates.
ifelse_rows <- function(test, yes, no) {
  x <- ifelse(test & (TRUE | is.na(yes) | is.na(no)), yes, no)
  if (inherits(yes, "POSIXct")) .POSIXct(as.double(x), "UTC") else x
}

na_if_zero <- function(x) replace(x, which(x == 0), NA)

# R gives 1 for NA ^ 0 and for 1 ^ NA.
strict_power <- function(a, b) ifelse(is.na(a) | is.na(b), NA_real_, a ^ b)

# Adding 0.5 itself would round the double just below 0.5 up.
round_half_away <- function(x) trunc(x + sign(x) * (0.5 - 2^-54))

round_to <- function(x, decimals) {
  scale <- 10^abs(decimals)
  if (decimals < 0) return(round_half_away(x / scale) * scale)
  ifelse(is.finite(x * scale), round_half_away(x * scale) / scale, x)
}

# In doubles throughout, where %% corrects the rounding of the quotient.
plain_remainder <- function(a, b) a - b * floor(a / b)

# The exact remainder with the sign of a, by long division in binary.
fmod <- function(a, b) {
  rest <- ifelse(is.finite(a) & b != 0 & !is.na(b), abs(1 * a), NaN)
  rest[is.na(1 * a + b) & !is.nan(1 * a + b)] <- NA
  step <- size <- rep_len(abs(1 * b), length(rest))
  while (length(i <- which(2 * step <= rest))) step[i] <- 2 * step[i]
  while (any(size <= rest, na.rm = TRUE)) {
    i <- which(step <= rest)
    rest[i] <- rest[i] - step[i]
    step <- pmax(step / 2, size)
  }
  sign(a) * rest
}

hypot <- function(a, b) replace(1 * a + b, TRUE, Mod(complex(real = a, imaginary = b)))

erf <- function(x) {
  size <- stats::pchisq(2 * x^2, 1)
  sign(x) * ifelse(abs(x) < 1e-8, abs(x) * 2 / sqrt(base::pi), size)
}

erfc <- function(x) 2 * stats::pnorm(-sqrt(2) * x)

# R's own bit functions stop at 31 bits, so the operands are taken in two halves.
on_bits <- function(bitwise, a, b) {
  0 * a + 0 * b + bitwise(a %/% 2^26, b %/% 2^26) * 2^26 + bitwise(a %% 2^26, b %% 2^26)
}

join_text <- function(a, b) ifelse(is.na(a) | is.na(b), NA_character_, paste0(a, b))

# By code point, where R's comparisons follow the locale.
compare_text <- function(a, b) {
  sorted <- sort(enc2utf8(as.character(c(a, b))), method = "radix")
  sign(match(a, sorted) - match(b, sorted))
}

integer_text <- function(x) ifelse(is.na(x), NA_character_, sprintf("%.0f", x + 0))

contains_text <- function(text, part) {
  found <- mapply(grepl, part, text, fixed = TRUE, USE.NAMES = FALSE)
  ifelse(is.na(text) | is.na(part), NA, as.logical(found))
}

byte_length <- function(x) as.double(nchar(enc2utf8(as.character(x)), "bytes", keepNA = TRUE))

trim_blanks <- function(x) trimws(x, whitespace = "[\\h\\v]")

parse_real <- function(text) {
  text <- trim_blanks(text)
  text[!grepl("^[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][+-]?[0-9]+)?$", text, perl = TRUE)] <- NA
  x <- as.double(text)
  replace(x, !is.finite(x), NA)
}

parse_int <- function(text) {
  x <- parse_real(text)
  replace(x, grepl("[.eE]", text) | abs(x) > 2^63, NA)
}

parse_bool <- function(text) {
  match(tolower(trim_blanks(text)), c("yes", "true", "1", "no", "false", "0")) <= 3
}

# A Date or a POSIXct as a POSIXct in UTC that shows the same time on the clock.
as_moment <- function(x) {
  stopifnot(inherits(x, c("Date", "POSIXt")) || all(is.na(x)))
  x <- as.POSIXlt(if (inherits(x, c("Date", "POSIXt"))) x else .Date(as.double(x)))
  .POSIXct(as.double(as.Date(x)) * 86400 + x$hour * 3600 + x$min * 60 + x$sec, "UTC")
}

# The calendar repeats every 400 years, and ISOdate takes only years of four digits.
make_date <- function(year, month, day) {
  year <- replace(year, which(abs(year) >= 262143), NA)
  ISOdate(2000 + year %% 400, month, day, 0, tz = "UTC") + (year %/% 400 - 5) * 146097 * 86400
}

parse_date <- function(text) {
  day <- "([0-9]{4})-\\s*([0-9]{1,2})-\\s*([0-9]{1,2})"
  time <- "[T\\s]\\s*([01]?[0-9]|2[0-3]):\\s*([0-5]?[0-9])(?::\\s*([0-5]?[0-9]|60)([.][0-9]+)?)?"
  layout <- paste0("^", day, "(?:", time, ")?$")
  text <- trim_blanks(text)
  text[!grepl(layout, text, perl = TRUE)] <- ""
  field <- function(n) as.double(paste0("0", substr(sub(layout, n, text, perl = TRUE), 1, 7)))
  seconds <- field("\\4") * 3600 + field("\\5") * 60 + field("\\6") + field("\\7")
  make_date(field("\\1"), field("\\2"), field("\\3")) + seconds
}

year_of <- function(x) as.POSIXlt(x)$year + 1900

month_of <- function(x) as.POSIXlt(x)$mon + 1

day_of <- function(x) as.double(as.POSIXlt(x)$mday)

# A week of ISO 8601 belongs to the year of its Thursday.
week_of <- function(x) as.POSIXlt(x + (3 - (as.POSIXlt(x)$wday + 6) %% 7) * 86400)$yday %/% 7 + 1

month_name <- function(x) base::month.name[month_of(x)]

# In English, whatever the locale is.
day_name <- function(x) {
  days <- c("Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday")
  days[as.POSIXlt(x)$wday + 1]
}

date_only <- function(x) x - as.double(x) %% 86400

add_days <- function(x, days) {
  if (any(abs(days) > 9.5e7 & !is.na(x), na.rm = TRUE)) stop("the date is out of range")
  x + round_half_away(days * 86400)
}

days_between <- function(end, start) round((as.double(end) - as.double(start)) * 1e6) / 86400e6

date_text <- function(x) {
  year <- sprintf(ifelse(year_of(x) %in% 0:9999, "%04.0f", "%+05.0f"), year_of(x))
  fraction <- sub("^[.]000000$|000$", "", sprintf(".%06.0f", as.double(x) %% 1 * 1e6))
  text <- paste0(year, format(x, "-%m-%d %H:%M:%S"), fraction)
  ifelse(is.na(x), NA_character_, sub(" 00:00:00$", "", text))
}

# Gives NA in each row where an operand is missing or the value is not finite.
missing_aware <- function(value, ...) {
  absent <- Reduce(`|`, lapply(list(...), is.na))
  value <- suppressWarnings(value)
  replace(value, absent | is.numeric(value) & !is.finite(value), NA)
}

require_finite <- function(x) {
  if (is.numeric(x) && !all(is.finite(x))) stop("the result is not a finite real") else x
}

require_nonzero <- function(x) if (any(x == 0, na.rm = TRUE)) stop("division by zero") else x

same_value <- function(a, b) ifelse(is.na(a) | is.na(b), is.na(a) == is.na(b), a == b)

as_single <- function(x) {
  bytes <- writeBin(as.double(x), raw(), size = 4)
  replace(x, seq_along(x), readBin(bytes, "double", length(x), size = 4))
}

is_true <- function(x) x & !is.na(x)

ieee_differs <- function(a, b) !is_true(a == b)

# R ignores the sign of a zero base, and gives NaN for a negative base to an infinite power.
ieee_power <- function(a, b) {
  is_negative <- is_true(a < 0 | 1 / a < 0)
  is_odd <- is_true(b == floor(b) & b / 2 != floor(b / 2))
  x <- ifelse(is_negative & is_odd, -1, 1) * abs(a) ^ b
  replace(x, is_true(a < 0 & a > -Inf & b != floor(b)), NaN)
}

ieee_remainder <- function(a, b) {
  rest <- fmod(a, b)
  ifelse(is_true(rest != 0 & (rest < 0) != (b < 0)), rest + b, rest)
}

ieee_gamma <- function(x) ifelse(is_true(x == 0), 1 / x, suppressWarnings(gamma(x)))
