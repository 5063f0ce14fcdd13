"""Runs translations in the engine that the argument names.

Each line of input is a list of jobs, and draws one line with an answer for each. A job has a
prelude, a text, and either `names` with one value each or `columns`, whose answer is a list with a
value for each row. Values are JSON as `precedent eval` prints it; a failure is {"error": message}.
"""

import faulthandler
import json
import os
import sys
from contextlib import ExitStack

import in_python
import in_spark
import in_sql

HANG_SECONDS = 600
ENGINES = {
    "python": in_python.Python,
    "numpy": in_python.NumPy,
    "pandas": in_python.Pandas,
    "duckdb": in_sql.DuckDb,
    "sqlite": in_sql.Sqlite,
    "postgresql": in_sql.PostgreSql,
    "spark": in_spark.Spark,
}


def main() -> None:
    # What an engine prints must not mix with the answers.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    engine = ENGINES[sys.argv[1]]
    if sys.argv[2:] == ["--probe"]:
        engine.probe()
        return
    with ExitStack() as cleanup:
        running = engine(cleanup)
        for line in sys.stdin:
            # An engine that hangs fails the test, where it would else block all that follow.
            faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
            print(json.dumps(running.run(json.loads(line))), file=answers, flush=True)
            faulthandler.cancel_dump_traceback_later()


main()
