"""A Spark job whose workers are two executables made by `jitawk --compile`.

    spark-submit job.py MAP MERGE INPUT OUTPUT

MAP runs once on each partition of INPUT. The lines that it prints are grouped by what comes before their
first tab, and MERGE runs once on each group of keys. OUTPUT is a new directory with what MERGE printed. The
job fails if any run of either exits with a status other than 0.
"""

import argparse
import shlex
from pathlib import Path

from pyspark import SparkContext


def ship(spark: SparkContext, executable: Path) -> str:
    """Copies it to each executor's working directory, and returns the command that runs it there."""
    spark.addFile(str(executable.resolve()))
    return shlex.join([f"./{executable.name}", "--threads=1"])  # Spark gives each task one core.


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("map", type=Path)
    parser.add_argument("merge", type=Path)
    parser.add_argument("input")
    parser.add_argument("output")
    parser.add_argument("--partitions", type=int, default=8, help="the least number of pieces of the input")
    parser.add_argument("--mergers", type=int, default=2, help="how many times MERGE runs")
    options = parser.parse_args()

    with SparkContext(appName="jitawk") as spark:
        lines = spark.textFile(options.input, options.partitions)
        partial = lines.pipe(ship(spark, options.map), checkCode=True)
        grouped = partial.keyBy(lambda line: line.partition("\t")[0]).partitionBy(options.mergers).values()
        grouped.pipe(ship(spark, options.merge), checkCode=True).saveAsTextFile(options.output)


if __name__ == "__main__":
    main()
