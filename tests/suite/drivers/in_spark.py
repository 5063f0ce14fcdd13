"""Spark in local mode, on the loopback address."""

import importlib
import os
import subprocess
import tempfile
import time
from contextlib import ExitStack
from typing import Any

from jobs import Column, Job, cells, encode, failure, row_count, share_tables

TYPES = {"decimal": "DECIMAL(12, 2)", "text": "STRING"}
EXPRESSIONS_PER_QUERY = 40


def literal(cell: Any, storage: str) -> str:
    # In hexadecimal, no string depends on the rules of quoting that are under test.
    text = "NULL" if cell is None else f"CAST(X'{str(cell).encode().hex()}' AS STRING)"
    return f"CAST({text} AS {TYPES.get(storage, storage)})"


class Spark:
    @staticmethod
    def probe() -> None:
        importlib.import_module("pyspark")
        subprocess.run(["java", "-version"], check=True, capture_output=True)

    def __init__(self, cleanup: ExitStack) -> None:
        folder = cleanup.enter_context(tempfile.TemporaryDirectory())
        os.environ.update(SPARK_LOCAL_IP="127.0.0.1", SPARK_LOCAL_HOSTNAME="localhost", TZ="UTC")
        time.tzset()
        self.sql = importlib.import_module("pyspark.sql")
        settings = {
            "spark.master": "local[1]",
            "spark.driver.host": "127.0.0.1",
            "spark.driver.bindAddress": "127.0.0.1",
            "spark.ui.enabled": "false",
            "spark.sql.warehouse.dir": folder,
            "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
            # These two keep a shared operand inside the `TryEval` that catches its failure.
            "spark.sql.alwaysInlineCommonExpr": "true",
            "spark.sql.subexpressionElimination.enabled": "false",
        }
        self.session = self.sql.SparkSession.builder.config(map=settings).getOrCreate()
        cleanup.callback(self.session.stop)
        self.session.sparkContext.setLogLevel("OFF")
        package = self.session._jvm.org.apache.spark.sql
        self.parser = self.session._jsparkSession.sessionState().sqlParser()
        self.try_eval = package.catalyst.expressions.TryEval
        self.to_column = package.classic.ExpressionUtils.column

    def run(self, jobs: list[Job]) -> list[Any]:
        answers: dict[int, Any] = {}
        for columns, members in share_tables(jobs):
            table = self.table(columns)
            plain = [index for index in members if not jobs[index]["prelude"]]
            batches = [[index] for index in members if jobs[index]["prelude"]]
            for start in range(0, len(plain), EXPRESSIONS_PER_QUERY):
                batches.append(plain[start : start + EXPRESSIONS_PER_QUERY])
            for batch in batches:
                found = self.select(table, row_count(columns), [jobs[index] for index in batch])
                answers.update(zip(batch, found))
        return [answers[index] for index in range(len(jobs))]

    def table(self, columns: list[Column]) -> Any:
        literals = [[literal(cell, it["storage"]) for cell in cells(it)] for it in columns]
        rows = zip(map(str, range(row_count(columns))), *literals)
        values = ", ".join(f"({', '.join(row)})" for row in rows)
        names = [it["name"] for it in columns]
        return self.session.sql(f"VALUES {values}").toDF("row_index", *names)

    def attempt(self, text: str) -> Any:
        """A column that is null where `text` fails, and else a structure with its value."""
        parsed = self.parser.parseExpression(f"named_struct('value', {text})")
        return self.sql.Column(self.to_column(self.try_eval(parsed)))

    def select(self, table: Any, count: int, jobs: list[Job]) -> list[Any]:
        """A query that is refused as a whole is halved."""
        try:
            for job in jobs:
                for statement in job["prelude"].split(";\n"):
                    if statement.strip():
                        self.session.sql(statement)
            columns = [self.attempt(job["text"]).alias(f"c{at}") for at, job in enumerate(jobs)]
            rows = table.select(*columns).collect()
        except Exception as error:
            if len(jobs) == 1:
                return [[failure(error)] * count]
            half = len(jobs) // 2
            return self.select(table, count, jobs[:half]) + self.select(table, count, jobs[half:])
        failed = {"error": "the row fails"}
        return [[failed if cell is None else encode(cell[0]) for cell in it] for it in zip(*rows)]
