as_vector <- function(x) {
  if (NCOL(x) > 1) stop("a name that was translated as a vector holds a matrix")
  c(as_matrix(x))
}

as_matrix <- function(x) {
  if (length(dim(x)) > 2) stop("a matrix has two dimensions")
  1 * unname(as.matrix(x))
}

one_value <- function(x) {
  if (length(x) != 1) stop("a name that was translated as a scalar holds an array")
  x
}

one_column <- function(x) {
  if (NCOL(x) != 1) stop("this needs a single column")
  x
}

same_shape <- function(x, other) {
  if (NROW(x) != NROW(other) || NCOL(x) != NCOL(other)) {
    stop("both arguments need the same dimensions")
  }
  x
}

# Repeats x along its axes of size 1. Nothing else is recycled.
stretch_to <- function(x, other) {
  if (length(x) == 1) return(if (is.array(other)) array(x, dim(other)) else x)
  own <- c(NROW(x), NCOL(x))
  theirs <- c(NROW(other), NCOL(other))
  if (any(own != theirs & own != 1 & theirs != 1)) stop("the shapes do not fit together")
  if (!is.matrix(x)) return(x)
  size <- ifelse(own == 1, theirs, own)
  x[rep_len(seq_len(own[1]), size[1]), rep_len(seq_len(own[2]), size[2]), drop = FALSE]
}

whole_numbers <- function(x, least, most = 2^53) {
  if (!isTRUE(all(x >= least & x <= most & x == floor(x)))) {
    stop("a subscript or a count is not whole, or is out of range")
  }
  c(x)
}

fill_matrix <- function(x, rows) {
  if (length(x) %% whole_numbers(one_value(rows), 1) != 0) {
    stop("the number of rows must divide the length")
  }
  matrix(x, rows)
}

least_present <- function(x) if (all(is.na(x))) x[1] else min(x, na.rm = TRUE)

greatest_present <- function(x) if (all(is.na(x))) x[1] else max(x, na.rm = TRUE)

# NaN counts as the greatest value.
middle_value <- function(x) {
  middle <- (length(x) + 1) / 2
  mean(sort(x, na.last = TRUE)[floor(middle):ceiling(middle)])
}

sample_variance <- function(x) {
  if (length(x) < 2) stop("a variance needs at least two values")
  sum((x - mean(x))^2) / (length(x) - 1)
}

# One position runs through all the elements.
element_from_1 <- function(x, i, j) {
  if (missing(j)) return(x[whole_numbers(i, 1, length(x))])
  x[cbind(whole_numbers(i, 1, nrow(x)), whole_numbers(j, 1, ncol(x)))]
}

element_from_0 <- function(x, i, j) {
  if (missing(j)) element_from_1(x, trunc(i) + 1) else element_from_1(x, trunc(i) + 1, trunc(j) + 1)
}

positions_from_1 <- function(i, size) {
  if (is.null(i)) return(seq_len(size))
  if (is.logical(one_column(i))) {
    if (length(i) != size || anyNA(i)) stop("a logical subscript needs one value for each position")
    return(which(i))
  }
  if (length(i) == 0 || isTRUE(i[1] > 0)) return(whole_numbers(i, 1, size))
  if (anyDuplicated(i)) stop("a negative subscript must not be repeated")
  -whole_numbers(-i, 1, size)
}

# NULL takes a whole axis, negative numbers leave out, and truth values pick.
select_from_1 <- function(x, i, j) {
  if (!missing(j)) {
    return(x[positions_from_1(i, nrow(x)), positions_from_1(j, ncol(x)), drop = FALSE])
  }
  if (is.matrix(x) && NCOL(i) == 2) return(element_from_1(x, i[, 1], i[, 2]))
  x[positions_from_1(i, length(x))]
}

# NULL takes a whole axis.
select_from_0 <- function(x, i, j) {
  if (missing(j)) return(structure(element_from_0(x, i), dim = dim(i)))
  along <- function(i, size) if (is.null(i)) seq_len(size) else whole_numbers(trunc(i) + 1, 1, size)
  x[along(i, nrow(x)), along(j, ncol(x)), drop = FALSE]
}

index_range <- function(first, last) {
  if (trunc(one_value(last)) < trunc(one_value(first))) stop("the range runs backwards")
  trunc(first):trunc(last)
}

# The x of x a = b.
solve_right <- function(b, a) t(solve(t(a), t(b)))

square_trace <- function(x) {
  if (nrow(x) != ncol(x)) stop("the matrix must be square")
  sum(diag(x))
}

count_to <- function(last) as.double(seq_len(whole_numbers(one_value(last), 1)))

# A count that rounding leaves just short of a whole number still reaches the end.
number_run <- function(start, end, step = sign(end - start)) {
  steps <- if (one_value(start) == one_value(end)) 0 else (end - start) / one_value(step)
  if (!is.finite(steps) || steps < 0) stop("the step never leads from the start to the end")
  counts <- 0:floor(steps + 1e-10)
  ifelse(abs(counts - steps) < 1e-10, end, start + counts * step)
}

repeat_elements <- function(x, counts) rep(x, times = whole_numbers(counts, 0))

successive_differences <- function(x) {
  if (length(x) < 2) stop("differences need at least two values")
  diff(x)
}
