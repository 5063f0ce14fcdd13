"""DuckDB, SQLite and a private PostgreSQL server."""

import datetime
import glob
import importlib
import os
import shutil
import signal
import subprocess
import tempfile
import time
from contextlib import ExitStack
from functools import partial
from typing import Any

from jobs import Column, Job, cells, encode, failure, isolate, row_count, share_tables

TYPES = {"double": "DOUBLE PRECISION", "decimal": "DECIMAL(12, 2)"}


class Database:
    connection: Any
    placeholder = "?"

    def run(self, jobs: list[Job]) -> list[Any]:
        answers: list[Any] = [None] * len(jobs)
        for columns, members in share_tables(jobs):
            self.create(columns)
            for index in members:
                answers[index] = self.by_rows(jobs[index], list(range(row_count(columns))))
        return answers

    def create(self, columns: list[Column]) -> None:
        declared = ["row_index INTEGER"]
        for column in columns:
            name = column["name"].replace('"', '""')
            declared.append(f'"{name}" {TYPES.get(column["storage"], column["storage"])}')
        self.connection.execute("DROP TABLE IF EXISTS input_rows")
        self.connection.execute(f"CREATE TABLE input_rows ({', '.join(declared)})")
        rows = list(zip(range(row_count(columns)), *map(cells, columns)))
        marks = f"({', '.join([self.placeholder] * len(declared))})"
        self.connection.execute(
            f"INSERT INTO input_rows VALUES {', '.join([marks] * len(rows))}",
            [self.stored(cell) for row in rows for cell in row],
        )

    def stored(self, cell: Any) -> Any:
        return cell

    def define(self, prelude: str) -> None:
        self.connection.execute(prelude)

    def by_rows(self, job: Job, rows: list[int]) -> list[Any]:
        try:
            if job["prelude"]:
                self.define(job["prelude"])
        except Exception as error:
            return [failure(error)] * len(rows)
        return isolate(partial(self.select, job["text"]), rows)

    def select(self, text: str, rows: list[int]) -> list[Any]:
        wanted = ", ".join(map(str, rows))
        query = f"SELECT row_index, {text} FROM input_rows WHERE row_index IN ({wanted})"
        found = dict(self.connection.execute(query).fetchall())
        return [encode(found[row]) for row in rows]


class DuckDb(Database):
    @staticmethod
    def probe() -> None:
        importlib.import_module("duckdb")

    def __init__(self, _: ExitStack) -> None:
        config = {"threads": 1, "autoinstall_known_extensions": False}
        self.connection = importlib.import_module("duckdb").connect(config=config)


class Sqlite(Database):
    @staticmethod
    def probe() -> None:
        importlib.import_module("sqlite3").connect(":memory:").execute("SELECT sqrt(4)")

    def __init__(self, _: ExitStack) -> None:
        self.connection = importlib.import_module("sqlite3").connect(":memory:")

    def stored(self, cell: Any) -> Any:
        return str(cell) if isinstance(cell, datetime.date) else cell

    def define(self, prelude: str) -> None:
        self.connection.executescript(prelude)


def server_program(name: str) -> str:
    """Debian keeps the server's programs off the path."""
    found = shutil.which(name) or max(glob.glob(f"/usr/lib/postgresql/*/bin/{name}"), default=None)
    if found is None or os.name != "posix":
        raise FileNotFoundError(name)
    return found


class PostgreSql(Database):
    """A server of its own in a temporary folder, which listens only on a socket there."""

    placeholder = "%s"

    @staticmethod
    def probe() -> None:
        importlib.import_module("psycopg")
        server_program("initdb")

    def __init__(self, cleanup: ExitStack) -> None:
        psycopg = importlib.import_module("psycopg")
        for name in [name for name in os.environ if name.startswith("PG")]:
            del os.environ[name]
        folder = cleanup.enter_context(tempfile.TemporaryDirectory())
        process: dict[str, Any] = {"cwd": folder, "stdin": subprocess.DEVNULL}
        if os.geteuid() == 0:
            # The server refuses to run as root.
            shutil.chown(folder, "nobody")
            process["user"] = "nobody"
        # As on most servers, strings are not ordered by their code points.
        locale = ["--locale=C.UTF-8", "--locale-provider=icu", "--icu-locale=en-US"]
        initdb = [server_program("initdb"), "-D", "data", "-U", "tests", "-A", "trust", "--no-sync"]
        subprocess.run([*initdb, "-E", "UTF8", *locale], check=True, **process)
        settings = ["--listen_addresses=", "--fsync=off", "--log_min_messages=fatal"]
        postgres = [server_program("postgres"), "-D", "data", "-k", folder, *settings]
        server = cleanup.enter_context(subprocess.Popen(postgres, **process))
        cleanup.callback(server.send_signal, signal.SIGINT)
        for attempts_left in reversed(range(600)):
            try:
                self.connection = psycopg.connect(
                    host=folder, user="tests", dbname="postgres", autocommit=True
                )
                break
            except psycopg.OperationalError:
                if attempts_left == 0 or server.poll() is not None:
                    raise
                time.sleep(0.1)
        self.connection.prepare_threshold = None
