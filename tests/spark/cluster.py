#!/usr/bin/env python3
"""Runs examples/spark on a cluster of two executors on this machine: `cluster.py JITAWK`.

It takes a minute and needs Java and PySpark, so it is not part of tests/run.py. `./dev spark` runs it.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "spark"
CLUSTER = "local-cluster[2,1,1024]"
TIMEOUT = 600
LOOPBACK = "127.0.0.1"
SETTINGS = {
    "spark.driver.host": LOOPBACK,
    "spark.ui.enabled": "false",
    "spark.cores.max": "2",  # With the next, no task starts until both executors are there.
    "spark.scheduler.minRegisteredResourcesRatio": "1",
    "spark.scheduler.maxRegisteredResourcesWaitingTime": f"{TIMEOUT}s",
    "spark.task.maxFailures": "1",
}


def awk(*arguments: str | Path) -> str:
    return subprocess.run([JITAWK, *arguments], check=True, stdout=subprocess.PIPE, text=True).stdout


def submit(*map_program: str | Path, master: str = CLUSTER) -> subprocess.CompletedProcess[str]:
    Path("bin").mkdir()
    awk("--compile=bin/map", *map_program)
    awk("--compile=merge", "-f", EXAMPLE / "merge.awk")
    environment = os.environ | {
        "SPARK_LOCAL_IP": LOOPBACK, "SPARK_LOCAL_HOSTNAME": LOOPBACK, "PYSPARK_PYTHON": sys.executable,
        "PYSPARK_DRIVER_PYTHON": sys.executable, "SPARK_SCALA_VERSION": "2.13",
        "SPARK_LOCAL_DIRS": os.getcwd(),
    }
    command: list[str | Path] = [
        Path(sys.executable).with_name("spark-submit"), "--master", master,
        *(f"--conf={name}={value}" for name, value in SETTINGS.items()),
        EXAMPLE / "job.py", "bin/map", "merge", "data.txt", "means",
    ]
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=TIMEOUT)


def test_same_result_as_one_run() -> None:
    # Each run of the map also leaves the name of its working directory, which is its executor's.
    note = f'END {{ system("pwd >> {Path.cwd()}/executors") }}'
    job = submit("-f", EXAMPLE / "map.awk", "-e", note)
    assert job.returncode == 0, job.stdout + job.stderr
    found = [line for part in Path("means").glob("part-*") for line in part.read_text().splitlines()]
    whole = '{ s[$1] += $2; n[$1]++ } END { for (k in s) printf "%s %.2f\\n", k, s[k] / n[k] }'
    assert len(found) == 97 and sorted(found) == sorted(awk(whole, "data.txt").splitlines()), found
    runs = Path("executors").read_text().splitlines()
    assert len(runs) >= 8 and len(set(runs)) == 2, runs


def test_local_mode_keeps_bytes_and_runs_the_named_map() -> None:
    Path("data.txt").write_bytes(b"caf\xe9 1\ncaf\xe8 5\na\rb 7\ncaf\xe9 3")
    Path("map").write_text("#!/bin/sh\nexit 9\n")
    Path("map").chmod(0o755)
    job = submit("-f", EXAMPLE / "map.awk", master="local[2]")
    assert job.returncode == 0, job.stdout + job.stderr
    found = b"".join(part.read_bytes() for part in Path("means").glob("part-*")).split(b"\n")
    assert sorted(found) == [b"", b"a\rb 7.00", b"caf\xe8 5.00", b"caf\xe9 2.00"], found


def test_failing_worker_fails_the_job() -> None:
    job = submit("-f", EXAMPLE / "map.awk", "-e", "$2 == 123456 { print 1 / ($2 - 123456) }")
    assert job.returncode != 0 and "exit status 2" in job.stdout + job.stderr, job.stdout + job.stderr
    assert not Path("means/_SUCCESS").exists()


def main() -> int:
    tests = (test_same_result_as_one_run, test_local_mode_keeps_bytes_and_runs_the_named_map,
             test_failing_worker_fails_the_job)
    failed = 0
    for test in tests:
        with tempfile.TemporaryDirectory(prefix="jitawk-spark-") as folder:
            os.chdir(folder)
            Path("data.txt").write_text(awk('BEGIN { for (i = 1; i <= 200000; i++) print "k" i % 97, i }'))
            try:
                test()
            except (AssertionError, subprocess.SubprocessError) as fault:
                print(f"FAIL spark/{test.__name__.removeprefix('test_')}\n{fault}")
                failed += 1
    print(f"{len(tests) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    JITAWK = Path(sys.argv[1]).resolve()
    sys.exit(main())
