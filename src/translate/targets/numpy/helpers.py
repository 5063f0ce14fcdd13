# Helpers for scalars, arrays and columns. A prelude holds only those that its translation uses.
# Each import names one thing, in the form that Python 3.8 needs. `x != x` finds NaN of any type.
# ruff: noqa: I001, UP035, PLR0124

import numpy as np
from typing import Any
from typing import Callable


def as_float(x: Any) -> Any:
    return np.asarray(x, dtype=float)[()]


# 64-bit integers, or doubles if a value is missing or too large.
def as_int(x: Any) -> Any:
    values = np.asarray(x)
    if np.can_cast(values.dtype, np.int64) or np.all(np.abs(as_float(x)) < 2.0**63):
        return values.astype(np.int64)[()]
    return as_float(x)


# True for None, NaN, NaT and the NA of pandas, none of which plainly equals itself.
def is_missing(x: Any) -> Any:
    values = np.asarray(x)
    if values.dtype != object:
        return values != values
    return np.vectorize(lambda v: v is None or str(v == v) != "True", [bool])(values)[()]


def as_bool(x: Any) -> Any:
    return np.where(is_missing(x), False, x).astype(bool)[()]


def as_str(x: Any) -> Any:
    return np.where(is_missing(x), np.array(None), np.asarray(x, dtype=object))[()]


# Applies a function of scalars to each row in which nothing is missing.
def by_row(dtype: Any, function: Callable[..., Any], *columns: Any) -> Any:
    columns = np.broadcast_arrays(*[np.asarray(x).astype(object) for x in columns])
    present = ~np.any([is_missing(x) for x in columns], axis=0)
    result = np.full(present.shape, None)
    result[present] = np.vectorize(function, [object])(*[x[present] for x in columns])
    return result.astype(dtype)[()]


# A moment with a time zone keeps the time that its own clock shows.
def as_date(x: Any) -> Any:
    if np.asarray(x).dtype.kind != "M":
        x = by_row(object, lambda v: v.replace(tzinfo=None) if getattr(v, "tzinfo", None) else v, x)
    return np.asarray(x).astype("datetime64[us]")[()]


def nan_if_zero(x: Any) -> Any:
    return np.where(x == 0, np.nan, x)[()] if np.any(x == 0) else x


# NumPy gives 1 for NaN ** 0 and for 1 ** NaN.
def strict_power(a: Any, b: Any) -> Any:
    return np.where(np.isnan(a) | np.isnan(b), np.nan, np.float_power(a, b))[()]


def round_half_away(x: Any) -> Any:
    # Adding 0.5 itself would round the double just below 0.5 up.
    return np.trunc(x + np.copysign(0.49999999999999994, x))


def round_to(x: Any, decimals: int) -> Any:
    scale = 10.0 ** abs(decimals)
    if decimals < 0:
        return round_half_away(x / scale) * scale
    return np.where(np.isfinite(x * scale), round_half_away(x * scale) / scale, x)[()]


def on_bits(function: Callable[..., Any], a: Any, b: Any) -> Any:
    present = np.isfinite(a) & np.isfinite(b)
    bits = function(*[np.where(present, x, 0).astype(np.int64) for x in (a, b)])
    return bits if np.all(present) else np.where(present, bits, np.nan)[()]


def join_text(a: Any, b: Any) -> Any:
    return by_row(object, lambda x, y: x + y, a, b)


def compare_text(a: Any, b: Any) -> Any:
    return by_row(float, lambda x, y: (x > y) - (x < y), a, b)


def integer_text(n: Any) -> Any:
    return by_row(object, lambda v: str(int(v)) if abs(v) < np.inf else None, n)


def make_date(year: Any, month: Any, day: Any) -> Any:
    months = as_float(year) * 12 + month - 23641
    is_valid = (abs(year) < 262143) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    start = np.where(is_valid, months, np.nan).astype("timedelta64[M]") + np.datetime64("1970-01")
    date = start + np.where(is_valid, day - 1, 0).astype("timedelta64[D]")
    return as_date(np.where(date.astype(start.dtype) == start, date, np.datetime64("NaT", "D")))


def add_days(date: Any, days: Any) -> Any:
    if np.any((abs(days) > 9.5e7) & ~is_missing(date)):
        raise OverflowError("the date is out of range")
    return date + round_half_away(days * 86400.0).astype("timedelta64[s]")


def days_between(end: Any, start: Any) -> Any:
    return (end - start) / np.timedelta64(1, "D")


def date_only(date: Any) -> Any:
    return date.astype("datetime64[D]").astype("datetime64[us]")


def months_since_1970(date: Any) -> Any:
    return (date.astype("datetime64[M]") - np.datetime64("1970-01")) / np.timedelta64(1, "M")


def year_of(date: Any) -> Any:
    return as_int(months_since_1970(date) // 12 + 1970)


def month_of(date: Any) -> Any:
    return as_int(months_since_1970(date) % 12 + 1)


def day_of(date: Any) -> Any:
    return as_int(days_between(date.astype("datetime64[D]"), date.astype("datetime64[M]")) + 1)


# A week of ISO 8601 belongs to the year of its Thursday, the day on which NumPy's weeks start.
def week_of(date: Any) -> Any:
    thursday = (date + np.timedelta64(3, "D")).astype("datetime64[W]").astype("datetime64[D]")
    return as_int(days_between(thursday, thursday.astype("datetime64[Y]")) // 7 + 1)


# Truth values among which a missing one is None.
def as_nullable_bool(x: Any) -> Any:
    absent = is_missing(x)
    return np.where(absent, np.array(None), as_bool(x))[()] if np.any(absent) else as_bool(x)


def as_exact_int(x: Any) -> Any:
    values = as_int(x)
    if values.dtype == float and np.any(np.abs(values) > 2.0**53 - 1):
        raise OverflowError("beside a missing value, integers are exact only below 2**53")
    return values


# Gives a missing value for a missing operand, and for a result that is not finite.
def missing_aware(operation: Callable[..., Any]) -> Callable[..., Any]:
    def guarded(*operands: Any) -> Any:
        with np.errstate(all="ignore"):
            result = np.asarray(operation(*[np.asarray(x) for x in operands]))
        absent = is_missing(result) if result.dtype == object else ~np.isfinite(result)
        for x in operands:
            absent = absent | is_missing(x)
        missing: Any = None if result.dtype in (bool, object) else np.nan
        return (np.where(absent, missing, result) if np.any(absent) else result)[()]

    return guarded


def require_finite(x: Any) -> Any:
    if np.iscomplexobj(x) or not np.all(np.isfinite(x)):
        raise ArithmeticError("the result is not a finite real")
    return x


def require_nonzero(x: Any) -> Any:
    if np.any(x == 0):
        raise ZeroDivisionError("division by zero")
    return x


def same_value(a: Any, b: Any) -> Any:
    return (a == b) | is_missing(a) & is_missing(b)


def kleene_and(a: Any, b: Any) -> Any:
    is_possible = (as_bool(a) | is_missing(a)) & (as_bool(b) | is_missing(b))
    is_unknown = is_possible & (is_missing(a) | is_missing(b))
    return as_nullable_bool(np.where(is_unknown, np.nan, is_possible))


def kleene_or(a: Any, b: Any) -> Any:
    is_certain = as_bool(a) | as_bool(b)
    is_unknown = ~is_certain & (is_missing(a) | is_missing(b))
    return as_nullable_bool(np.where(is_unknown, np.nan, is_certain))


def as_single(x: Any) -> Any:
    return as_float(np.asarray(x, dtype=np.float32))


def ieee_remainder(a: Any, b: Any) -> Any:
    rest = np.remainder(as_float(a), b)
    return np.where(rest == 0, np.copysign(0.0, a), rest)[()]
