"""The benchmark harness behind bench.py. The modules that meson.build lists also serve jitawk-bench."""
