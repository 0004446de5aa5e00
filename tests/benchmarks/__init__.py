"""Run with `python -m tests.benchmarks`. Times are compared within one run, never asserted."""
