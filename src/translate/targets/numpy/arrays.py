from typing import Any

import numpy as np


def as_vector(x: Any) -> Any:
    x = np.asarray(x, dtype=float)
    if x.ndim > 1 and x.size != x.shape[0]:
        raise ValueError("a name that was translated as a vector holds a matrix")
    return x.ravel()


def as_matrix(x: Any) -> Any:
    x = np.asarray(x, dtype=float)
    if x.ndim > 2:
        raise ValueError("a matrix has two dimensions")
    return x if x.ndim == 2 else x.reshape(-1, 1)


def one_value(x: Any) -> Any:
    if np.size(x) != 1:
        raise ValueError("a name that was translated as a scalar holds an array")
    return np.ravel(x)[0]


def one_column(x: Any) -> Any:
    if np.size(x) != np.atleast_1d(x).shape[0]:
        raise ValueError("this needs a single column")
    return x


def same_shape(x: Any, other: Any) -> Any:
    if (np.shape(x) or (1,)) != (np.shape(other) or (1,)):
        raise ValueError("both arguments need the same dimensions")
    return x


def end_to_end(*parts: Any) -> Any:
    return np.concatenate([np.ravel(part, order="F") for part in parts])


def whole_numbers(x: Any, least: float, most: float = 2**53) -> Any:
    x = np.asarray(x, dtype=float)
    if not np.all((x >= least) & (x <= most) & (x == np.floor(x))):
        raise ValueError("a subscript or a count is not whole, or is out of range")
    return x.astype(np.int64)


def fill_matrix(x: Any, rows: Any) -> Any:
    return np.reshape(x, (whole_numbers(rows, 1).item(), -1), order="F")


# NaN counts as the greatest value.
def middle_value(x: Any, axis: int) -> Any:
    size = x.shape[axis]
    middle = np.arange((size - 1) // 2, size // 2 + 1)
    return np.take(np.sort(x, axis), middle, axis).mean(axis)


def sample_variance(x: Any, axis: int) -> Any:
    if x.shape[axis] < 2:
        raise ValueError("a variance needs at least two values")
    return np.var(x, axis, ddof=1)


# One position runs through all the elements, first axis fastest.
def element_from_1(x: Any, i: Any, j: Any = None) -> Any:
    if j is None:
        return np.ravel(x, order="F")[whole_numbers(i, 1, x.size) - 1]
    rows, columns = x.shape
    return x[whole_numbers(i, 1, rows) - 1, whole_numbers(j, 1, columns) - 1]


def element_from_0(x: Any, *positions: Any) -> Any:
    return element_from_1(x, *(np.trunc(i) + 1 for i in positions))


def positions_from_1(subscript: Any, size: int) -> Any:
    if subscript is None:
        return np.arange(size)
    i = np.ravel(one_column(subscript))
    if i.dtype == bool:
        if i.size != size:
            raise ValueError("a logical subscript needs one value for each position")
        return np.flatnonzero(i)
    if i.size == 0 or i[0] > 0:
        return whole_numbers(i, 1, size) - 1
    if np.unique(i).size != i.size:
        raise ValueError("a negative subscript must not be repeated")
    return np.delete(np.arange(size), whole_numbers(-i, 1, size) - 1)


# None takes a whole axis, negative numbers leave out, and truth values pick.
def select_from_1(x: Any, i: Any, *second: Any) -> Any:
    if second:
        rows = positions_from_1(i, x.shape[0])
        return x[np.ix_(rows, positions_from_1(second[0], x.shape[1]))]
    if x.ndim == 2 and np.shape(i)[1:] == (2,):
        return element_from_1(x, i[:, 0], i[:, 1])
    return np.ravel(x, order="F")[positions_from_1(i, x.size)]


# None takes a whole axis.
def select_from_0(x: Any, i: Any, *second: Any) -> Any:
    if not second:
        return element_from_0(x, i)
    rows, columns = (
        np.arange(size) if k is None else np.ravel(k, order="F")
        for k, size in [(i, x.shape[0]), (second[0], x.shape[1])]
    )
    return element_from_0(x, rows[:, None], columns)


def index_range(first: Any, last: Any) -> Any:
    if int(last) < int(first):
        raise ValueError("the range runs backwards")
    return np.arange(int(first), int(last) + 1)


# The x of x a = b.
def solve_right(b: Any, a: Any) -> Any:
    return np.linalg.solve(a.T, b.T).T


def square_trace(x: Any) -> Any:
    if x.shape[0] != x.shape[1]:
        raise ValueError("the matrix must be square")
    return np.trace(x)


def count_to(last: Any) -> Any:
    return np.arange(1.0, whole_numbers(last, 1).item() + 1)


# A count that rounding leaves just short of a whole number still reaches the end.
def number_run(start: Any, end: Any, step: Any = None) -> Any:
    start, end = float(start), float(end)
    step = np.sign(end - start) if step is None else float(step)
    steps = 0.0 if start == end else (end - start) / step
    if not 0 <= steps < np.inf:
        raise ValueError("the step never leads from the start to the end")
    counts = np.arange(int(steps + 1e-10) + 1)
    return np.where(np.abs(counts - steps) < 1e-10, end, start + counts * step)


def repeat_elements(x: Any, counts: Any) -> Any:
    counts = whole_numbers(counts, 0)
    return np.tile(x, counts.item()) if counts.size == 1 else np.repeat(x, counts)


def successive_differences(x: Any) -> Any:
    if x.size < 2:
        raise ValueError("differences need at least two values")
    return np.diff(x)
