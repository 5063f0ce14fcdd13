"""Runs translations in Python or DuckDB. Reads [prelude, text, names] jobs, and prints one JSON value for each."""
import json
import math
import sys


def in_python(prelude, text, names):
    scope = dict(names)
    exec(prelude, scope)
    return eval(text, scope)


def in_duckdb(prelude, text, names):
    if prelude:
        database.execute(prelude)
    types = {int: "INTEGER", str: "VARCHAR", bool: "BOOLEAN"}
    columns = [f"CAST(? AS {types.get(type(value), 'DOUBLE')}) AS {name}" for name, value in names]
    row = ", ".join(columns) or "0"
    return database.execute(f"SELECT {text} FROM (SELECT {row})", [value for _, value in names]).fetchone()[0]


if sys.argv[1] == "sql":
    import duckdb

    database = duckdb.connect(config={"threads": 1})

for job in json.load(sys.stdin):
    try:
        value = (in_duckdb if sys.argv[1] == "sql" else in_python)(*job)
        if isinstance(value, float) and not math.isfinite(value):
            value = {"float": str(value)}
        print(json.dumps(value))
    except Exception:
        print("error")
