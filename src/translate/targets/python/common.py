# Helpers for one value, which the NumPy target also applies to each row.
# Each import names one thing, in the form that Python 3.8 needs.
# ruff: noqa: I001, UP035, SIM905

import math
from datetime import datetime
from datetime import timedelta
from re import fullmatch
from typing import Callable


# Gives an infinity or NaN where the function raises an error.
def ieee_call(function: Callable[..., float], x: float, *others: float) -> float:
    try:
        return function(x, *others)
    except OverflowError:
        is_odd = function in (math.sinh, math.gamma)
        return math.copysign(math.inf, x) if is_odd else math.inf
    except ValueError:
        if function is math.lgamma:
            return math.inf
        if (function, abs(x)) in ((math.atanh, 1), (math.gamma, 0)):
            return math.copysign(math.inf, x)
        is_pole = function in (math.log, math.log2, math.log10) and x == 0
        return -math.inf if is_pole or (function, x) == (math.log1p, -1) else math.nan


def byte_length(text: str) -> int:
    return memoryview(text.encode()).nbytes


def parse_int(text: str) -> "int | None":
    found = fullmatch(r"([+-]?)0*([0-9]{1,19})", text.strip())
    number = int(found[1] + found[2]) if found else None
    return number if number is not None and -(2**63) <= number < 2**63 else None


def parse_real(text: str) -> "float | None":
    found = fullmatch(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?", text.strip())
    return float(found[0]) if found and math.isfinite(float(found[0])) else None


def parse_truncated(text: str) -> "int | None":
    number = parse_int(text) or parse_real(text)
    return None if number is None else int(number)


def parse_bool(text: str) -> "bool | None":
    words = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}
    return words.get(text.strip().lower())


def parse_date(text: str) -> "datetime | None":
    day = r"([0-9]{4})-\s*([0-9]{1,2})-\s*([0-9]{1,2})"
    time = r"[T\s]\s*([0-9]{1,2}):\s*([0-9]{1,2})(?::\s*([0-5]?[0-9]|60)(?:\.([0-9]+))?)?"
    found = fullmatch(f"{day}(?:{time})?", text.strip())
    if not found:
        return None
    y, m, d, hour, minute, second = [int(part) for part in found.groups("0")[:6]]
    micros = int((found[7] or "").ljust(6, "0")[:6])
    try:
        return datetime(y, m, d, hour, minute) + timedelta(0, second, micros)
    except (OverflowError, ValueError):
        return None


def date_text(moment: datetime) -> str:
    if moment.microsecond:
        digits = "microseconds" if moment.microsecond % 1000 else "milliseconds"
        return moment.isoformat(" ", digits)
    return moment.isoformat(" ").replace(" 00:00:00", "")


# In English, whatever the locale is.
def month_name(moment: datetime) -> str:
    names = "January February March April May June July August September October November December"
    return names.split()[moment.month - 1]


# In English, whatever the locale is.
def day_name(moment: datetime) -> str:
    return "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split()[moment.weekday()]
