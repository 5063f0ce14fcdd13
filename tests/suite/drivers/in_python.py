"""Plain Python, NumPy arrays and pandas columns."""

import importlib
import math
import warnings
from contextlib import ExitStack
from typing import Any

from jobs import Column, Job, cells, decode, encode, failure, isolate, row_count


def evaluate(job: Job, names: dict[str, Any]) -> Any:
    scope = dict(names)
    exec(job["prelude"], scope)
    return eval(job["text"], scope)


class Python:
    @staticmethod
    def probe() -> None:
        """The interpreter that runs this is the engine."""

    def __init__(self, _: ExitStack) -> None:
        warnings.simplefilter("ignore")

    def run(self, jobs: list[Job]) -> list[Any]:
        return [self.by_rows(job) if "columns" in job else self.once(job) for job in jobs]

    def once(self, job: Job) -> Any:
        try:
            names = {name: self.argument(value) for name, value in job["names"]}
            return self.result(evaluate(job, names))
        except Exception as error:
            return failure(error)

    def argument(self, value: Any) -> Any:
        return decode(value)

    def result(self, value: Any) -> Any:
        return encode(value)

    def by_rows(self, job: Job) -> list[Any]:
        def cell(column: Column, row: int) -> Any:
            value = column["values"][row]
            is_number = column["storage"] in ("double", "integer", "bigint")
            return math.nan if value is None and is_number and not job["exact"] else value

        return [
            self.once({**job, "names": [(it["name"], cell(it, row)) for it in job["columns"]]})
            for row in range(row_count(job["columns"]))
        ]


class NumPy(Python):
    @staticmethod
    def probe() -> None:
        importlib.import_module("numpy")

    def __init__(self, cleanup: ExitStack) -> None:
        super().__init__(cleanup)
        self.np = importlib.import_module("numpy")

    def argument(self, value: Any) -> Any:
        if isinstance(value, dict) and "dims" in value:
            data = [self.argument(item) for item in value["data"]]
            return self.np.array(data).reshape(value["dims"], order="F")
        return math.nan if value is None else decode(value)

    def result(self, value: Any) -> Any:
        array = self.np.asarray(value)
        data = self.elements(array)
        return data[0] if array.size == 1 else {"dims": array.shape, "data": data}

    def elements(self, array: Any) -> list[Any]:
        if array.dtype.kind == "M":
            array = array.astype("datetime64[us]")
        return [self.element(item) for item in array.ravel(order="F").tolist()]

    def element(self, item: Any) -> Any:
        return encode(item.item() if isinstance(item, self.np.generic) else item)

    def column(self, storage: str, values: list[Any]) -> Any:
        """An array of the type that a reader of CSV files gives."""
        has_gaps = None in values
        whole = float if has_gaps else "int64"
        dtype = {
            "double": float,
            "integer": whole,
            "bigint": whole,
            "boolean": object if has_gaps else bool,
            "text": object if has_gaps else str,
            "date": "datetime64[D]",
            "timestamp": "datetime64[us]",
        }
        return self.np.array(values, dtype=dtype[storage])

    def by_rows(self, job: Job) -> list[Any]:
        columns = [(it["name"], it["storage"], cells(it)) for it in job["columns"]]

        def compute(rows: list[int]) -> list[Any]:
            names = {
                name: self.column(storage, [values[row] for row in rows])
                for name, storage, values in columns
            }
            return self.elements(self.np.broadcast_to(evaluate(job, names), len(rows)))

        # A gap changes an array's type, so the complete rows are also computed without the others.
        rows = list(range(row_count(job["columns"])))
        complete = [row for row in rows if all(it[row] is not None for _, _, it in columns)]
        answers = isolate(compute, rows)
        if complete and complete != rows:
            for row, answer in zip(complete, isolate(compute, complete)):
                answers[row] = answer
        return answers


class Pandas(NumPy):
    @staticmethod
    def probe() -> None:
        importlib.import_module("pandas")

    def __init__(self, cleanup: ExitStack) -> None:
        super().__init__(cleanup)
        self.pd = importlib.import_module("pandas")

    def element(self, item: Any) -> Any:
        return None if item is self.pd.NA or item is self.pd.NaT else super().element(item)

    def column(self, storage: str, values: list[Any]) -> Any:
        # As after a filter, the labels are not the positions.
        labels = range(100, 100 + 2 * len(values), 2)
        if storage == "text":
            return self.pd.Series(values, index=labels, dtype="str")
        return self.pd.Series(super().column(storage, values), index=labels)
