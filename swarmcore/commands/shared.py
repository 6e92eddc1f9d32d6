"""Options and output that several subcommands share."""

import argparse
import contextlib
import json
import math
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from swarmcore import wording
from swarmcore.algorithms import find_algorithm
from swarmcore.commands.spelling import SPELL_OUT
from swarmcore.errors import refuse
from swarmcore.files.export import cell_text
from swarmcore.files.numerals import parse
from swarmcore.kernels.parameters import find
from swarmcore.studies.catalogue import FORMULA, function_titles
from swarmcore.studies.job import Job, Task
from swarmcore.studies.running import run_tasks
from swarmcore.studies.runs import Config


def count(text: str) -> int:
    """Reads 150000, 150,000 and 1.5e5 alike."""
    number = parse(text, ".")
    if number is None or not number.is_integer():
        raise ValueError(text)
    return int(number)


def add_settings(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="a parameter; repeatable")


def add_json(parser: Any) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def add_workers(parser: Any) -> None:
    parser.add_argument("--workers", type=int, metavar="N", help="default: all cores")


def is_a_name(text: str) -> bool:
    """Whether the text looks like a name and not a formula. A misspelt name gets a better hint as a name."""
    return bool(re.fullmatch(r"([A-Za-z]{4,}|(?i:cec)\d+)([-_][A-Za-z0-9]+)*", text))


def problem_named(text: str) -> dict[str, Any]:
    """The start of a spec's problem, from a function's key or a formula."""
    is_key = text in function_titles() or is_a_name(text)
    return {"function": text} if is_key else {"function": FORMULA, "formula": text}


def config_from(algorithm: str, settings: Sequence[str]) -> Config:
    parameters, values = find_algorithm(algorithm).parameters, {}
    for setting in settings:
        name, equals, text = setting.partition("=")
        if not equals:
            raise refuse("--set", setting, "NAME=VALUE")
        values[name.strip()] = find(parameters, name.strip()).parse(text)
    return Config.of(algorithm, values)


@contextlib.contextmanager
def progress_bar() -> Iterator[Callable[[Job], None]]:
    """Gives a function that shows a job. The bar goes to standard error, so that the output can be piped."""
    columns = BarColumn(), TextColumn("{task.description}")
    with Progress(*columns, console=Console(stderr=True), redirect_stdout=False) as bar:
        line = bar.add_task("", total=1.0, visible=False)

        def show(job: Job) -> None:
            left = "" if job.complete else f", about {wording.duration(job.seconds_left)} left"
            bar.update(line, completed=job.share_done, description=job.counted + left, visible=True)

        yield show


def run_with_progress(tasks: Iterable[Task], workers: int | None, scheduler: str | None = None) -> dict[str, Any]:
    with progress_bar() as show:
        return run_tasks(tasks, workers, scheduler, on_progress=show)


def print_json(record: dict[str, Any]) -> None:
    """JSON has no infinity, so that becomes null."""

    def plain(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: plain(each) for key, each in value.items()}
        if isinstance(value, list):
            return [plain(each) for each in value]
        return None if isinstance(value, float) and not math.isfinite(value) else value

    print(json.dumps(plain(record), allow_nan=False))


def print_table(table: Any) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    cells = [table.columns, *(map(cell_text, row) for row in table.itertuples(index=False))]
    rows = [[cell.encode(encoding, SPELL_OUT).decode(encoding) for cell in row] for row in cells]  # for true widths
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
    print()


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        print(f"swarmcore: note: {message}", file=sys.stderr)
