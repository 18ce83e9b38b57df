"""The benchmark harness behind perf/bench.py."""
