"""`python -m tests.benchmarks [NAME ...]` prints the figures of docs/performance.md."""

import importlib
import sys

from swarmcore.warm_up import warm_up

NAMES = (
    "engine",
    "problems",
    "studies",
    "estimates",
    "designs",
    "papers",
    "tuning",
    "start",
    "pages",
    "hand",
    "classroom",
)

warm_up()
print("| What | Measured |\n|---|---|")
for name in sys.argv[1:] or NAMES:
    for row in importlib.import_module(f"tests.benchmarks.{name}").measure():
        print(f"| {' | '.join(row)} |", flush=True)
