"""Adds the column `Size` to orders.csv in Spark, by the SQL expression on standard input."""

import csv
import sys
from pathlib import Path

from pyspark.sql import SparkSession, functions

spark = (
    SparkSession.builder.master("local")
    .config("spark.driver.host", "127.0.0.1")
    .config("spark.driver.bindAddress", "127.0.0.1")
    .config("spark.ui.enabled", "false")
    .getOrCreate()
)
orders = spark.read.csv(
    str(Path(__file__).with_name("orders.csv")),
    schema="`Order` STRING, `Unit Price` DECIMAL(9, 2), `Count` INT",
    header=True,
)
sized = orders.withColumn("Size", functions.expr(sys.stdin.read()))
csv.writer(sys.stdout, lineterminator="\n").writerows([sized.columns, *sized.collect()])
spark.stop()
