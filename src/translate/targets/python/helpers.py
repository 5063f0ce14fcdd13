# Helpers for scalars. A prelude holds only those that its translation uses.
# Each import names one thing, in the form that Python 3.8 needs. `x != x` finds NaN of any type.
# ruff: noqa: I001, UP035, PLR0124

import math
from ctypes import c_float
from datetime import datetime
from datetime import timedelta
from typing import Any
from typing import Callable


def is_missing(x: object) -> bool:
    return x is None or x != x


def round_half_away(x: float) -> int:
    # Adding 0.5 itself would round the double just below 0.5 up.
    return int(x + math.copysign(0.49999999999999994, x))


def round_to(x: float, decimals: int) -> float:
    scale = 10.0 ** abs(decimals)
    if decimals < 0:
        return round_half_away(x / scale) * scale
    return round_half_away(x * scale) / scale if math.isfinite(x * scale) else x


def as_datetime(x: Any) -> Any:
    if is_missing(x):
        return None
    if isinstance(x, datetime):
        return x.replace(tzinfo=None)
    return datetime(x.year, x.month, x.day)


def make_date(year: int, month: int, day: int) -> "datetime | None":
    try:
        return datetime(year, month, day)
    except (OverflowError, ValueError):
        return None


def add_days(moment: datetime, days: float) -> datetime:
    return moment + timedelta(seconds=round_half_away(days * 86400))


def days_between(end: datetime, start: datetime) -> float:
    return (end - start) / timedelta(days=1)


def date_only(moment: datetime) -> datetime:
    return datetime(moment.year, moment.month, moment.day)


# Gives None for a missing operand, a failure, or a result that is not a finite real.
def missing_aware(operation: Callable[..., Any]) -> Callable[..., Any]:
    def guarded(*operands: Any) -> Any:
        if True in [is_missing(x) for x in operands]:
            return None
        try:
            result = operation(*operands)
        except (ArithmeticError, ValueError):
            return None
        if isinstance(result, float) and not math.isfinite(result):
            return None
        return None if isinstance(result, complex) else result

    return guarded


def require_finite(x: Any) -> Any:
    if isinstance(x, complex) or isinstance(x, float) and not math.isfinite(x):
        raise ArithmeticError("the result is not a finite real")
    return x


def require_nonzero(x: float) -> float:
    if x == 0:
        raise ZeroDivisionError("division by zero")
    return x


def require_64_bits(x: "int | None") -> "int | None":
    if x is not None and not -(2**63) <= x < 2**63:
        raise OverflowError("integer overflow")
    return x


def same_value(a: object, b: object) -> bool:
    return a == b or is_missing(a) and is_missing(b)


def kleene_and(a: "bool | None", b: "bool | None") -> "bool | None":
    return False if False in (a, b) else a and b


def kleene_or(a: "bool | None", b: "bool | None") -> "bool | None":
    return True if a or b else None if None in (a, b) else False


def as_single(x: float) -> float:
    return c_float(x).value


def ieee_divide(a: float, b: float) -> float:
    return a / b if b != 0 else a * math.copysign(math.inf, b)


def ieee_power(a: float, b: float) -> float:
    try:
        return math.pow(a, b)
    except (OverflowError, ValueError):
        if a < 0 and b % 1 != 0:
            return math.nan
        return math.copysign(math.inf, a) if b % 2 == 1 else math.inf


def ieee_remainder(a: float, b: float) -> float:
    return (a % b or math.copysign(0, a)) if b != 0 else math.nan


def ieee_round(function: Callable[[float], int], x: float) -> float:
    return math.copysign(function(x), x) if math.isfinite(x) else x


def ieee_extreme(function: Callable[..., float], a: float, b: float) -> float:
    return math.nan if math.isnan(a) or math.isnan(b) else function(a, b)
