"""The evaluation gate, runs, traces and what an algorithm declares."""
