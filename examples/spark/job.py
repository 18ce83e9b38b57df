"""A Spark job whose workers are two executables made by `jitawk --compile`.

    spark-submit job.py MAP MERGE INPUT OUTPUT

MAP runs once on each partition of INPUT. The lines that it prints are grouped by what comes before their
first tab, and MERGE runs once on each group of keys. OUTPUT is a new directory with what MERGE printed. The
job fails if any run of either exits with a status other than 0.

Lines stay bytes throughout, and end only at a newline, as they do for awk. Spark's textFile() and pipe()
would decode them as UTF-8, and cut them at a carriage return too.
"""

import argparse
import subprocess
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from subprocess import PIPE
from typing import IO

from pyspark import SparkFiles
from pyspark.sql import SparkSession
from pyspark.sql.functions import col

Filter = Callable[[Iterable[bytes]], Iterator[bytes]]


def feed(pipe: IO[bytes], lines: Iterable[bytes]) -> None:
    with suppress(BrokenPipeError), pipe:  # A program may exit before its input ends.
        pipe.writelines(line + b"\n" for line in lines)


def ship(spark: SparkSession, executable: Path) -> Filter:
    """Copies it to each executor, and returns a function that runs that copy on some lines."""
    spark.sparkContext.addFile(str(executable.absolute()))

    def run(lines: Iterable[bytes]) -> Iterator[bytes]:
        command = [SparkFiles.get(executable.name), "--threads=1"]  # Spark gives each task one core.
        with (ThreadPoolExecutor(1) as feeder,
              subprocess.Popen(command, stdin=PIPE, stdout=PIPE, env={"LC_ALL": "C"}) as worker):
            assert worker.stdin and worker.stdout
            feeding = feeder.submit(feed, worker.stdin, lines)
            yield from (line.removesuffix(b"\n") for line in worker.stdout)
            feeding.result()
        if worker.returncode:
            raise subprocess.CalledProcessError(worker.returncode, command)

    return run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("map", type=Path)
    parser.add_argument("merge", type=Path)
    parser.add_argument("input")
    parser.add_argument("output")
    parser.add_argument("--partitions", type=int, default=8, help="the least number of pieces of the input")
    parser.add_argument("--mergers", type=int, default=2, help="how many times MERGE runs")
    options = parser.parse_args()

    settings = {"spark.sql.files.minPartitionNum": options.partitions, "spark.sql.files.openCostInBytes": 1}
    with SparkSession.builder.appName("jitawk").config(map=settings).getOrCreate() as spark:
        rows = spark.read.text(options.input, lineSep="\n").select(col("value").cast("binary")).rdd
        partial = rows.map(lambda row: bytes(row.value)).mapPartitions(ship(spark, options.map))
        grouped = partial.keyBy(lambda line: line.partition(b"\t")[0]).partitionBy(options.mergers).values()
        merged = spark.createDataFrame(grouped.mapPartitions(ship(spark, options.merge)), "binary")
        merged.select(col("value").cast("string")).write.text(options.output)


if __name__ == "__main__":
    main()
