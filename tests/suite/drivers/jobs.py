"""What the engines share: values as JSON, and keeping one row's failure from the others."""

import datetime
import decimal
import math
from collections.abc import Callable
from typing import Any

Job = dict[str, Any]
Column = dict[str, Any]


def decode(value: Any) -> Any:
    if isinstance(value, dict) and "float" in value:
        return float(value["float"])
    if isinstance(value, dict) and "datetime" in value:
        return datetime.datetime.fromisoformat(value["datetime"])
    return value


def encode(value: Any) -> Any:
    if isinstance(value, decimal.Decimal):
        is_integer = value.is_finite() and value == int(value) and abs(value) < 2**127
        value = int(value) if is_integer else float(value)
    if isinstance(value, float) and not math.isfinite(value):
        return {"float": str(value)}
    if isinstance(value, datetime.datetime):
        return {"datetime": value.replace(tzinfo=None).isoformat()}
    if isinstance(value, datetime.date):
        return {"datetime": f"{value.isoformat()}T00:00:00"}
    if isinstance(value, int) and abs(value) > 10**308:
        return {"opaque": "an integer beyond the doubles"}
    if value is None or isinstance(value, (bool, int, float, str)):
        return value
    return {"opaque": repr(value)}


def failure(error: Exception) -> dict[str, str]:
    return {"error": f"{type(error).__name__}: {error}"[:200].splitlines()[0]}


def cells(column: Column) -> list[Any]:
    """A column's values as its storage holds them."""
    convert = {"integer": int, "bigint": int, "double": float, "date": datetime.datetime.date}
    stored = convert.get(column["storage"], lambda value: value)
    return [None if value is None else stored(decode(value)) for value in column["values"]]


def row_count(columns: list[Column]) -> int:
    return len(columns[0]["values"]) if columns else 1


def isolate(compute: Callable[[list[int]], list[Any]], rows: list[int]) -> list[Any]:
    """Computes `rows` together, or if that fails, those of them that do not fail alone."""
    try:
        return compute(rows)
    except Exception as error:
        if len(rows) == 1:
            return [failure(error)]
    answers = {}
    for row in rows:
        try:
            compute([row])
        except Exception as error:
            answers[row] = failure(error)
    rest = [row for row in rows if row not in answers]
    try:
        answers.update(zip(rest, compute(rest) if rest else []))
    except Exception as error:
        answers.update((row, failure(error)) for row in rest)
    return [answers[row] for row in rows]


def share_tables(jobs: list[Job]) -> list[tuple[list[Column], list[int]]]:
    """Tables, each with the indices of the jobs whose columns it has."""
    tables: list[tuple[int, dict[str, Column], list[int]]] = []
    for index, job in enumerate(jobs):
        own = {column["name"].lower(): column for column in job["columns"]}
        count = row_count(job["columns"])
        for rows, columns, members in tables:
            if rows == count and all(columns.get(key, new) == new for key, new in own.items()):
                columns.update(own)
                members.append(index)
                break
        else:
            tables.append((count, own, [index]))
    return [(list(columns.values()), members) for _, columns, members in tables]
