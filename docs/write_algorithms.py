"""Writes algorithms.md from the declarations: `python docs/write_algorithms.py`."""

import re
from pathlib import Path

import pandas as pd

from dashboard.subscripts import as_letters
from swarmcore.algorithms import BUILT_IN
from swarmcore.files.export import as_markdown, escape_markdown
from swarmcore.kernels.parameters import as_text
from swarmcore.problems.benchmarks import BENCHMARKS
from swarmcore.problems.designs import DESIGNS

PREFACE = """# Algorithms and functions

`python docs/write_algorithms.py` writes this page from the declarations in the code.

Each algorithm's defaults are its paper as printed. A *reading* is our choice where the paper is silent or
contradicts itself. Equation numbers are each paper's own. Points are clipped to the box unless a reading says
otherwise. *Progress* is the share of the budget that is spent. A move's equation is for one coordinate: x is where it
starts, and x′ where it ends, before clipping. Two papers call their method CABC: they are
different algorithms, `cabc-memetic` and `cabc-tabu`.
"""
MOVE_COLUMNS = ["Phase", "A move, as the player words it", "Equation"]
FUNCTIONS = """## Benchmark functions

Each takes other bounds, a shift of its optimum and a rotation about it. Beyond their usual box Schwefel and
Eggholder rise as a wall, so that moving them exposes no value below the stated minimum. Bounds that leave the
optimum out make it unknown.

| Key | f(x) | Box | Dimensions | |
| --- | --- | --- | --- | --- |"""


def wording(move):
    return re.sub(r"\{(\w+)\}", r"‹\1›", move.sentence.replace("{j}", "j"))


def equations(move):
    symbols, parts = move.shown_symbols, []
    for equation in move.equations:
        parts.append(re.sub(r"[A-Za-z]\w*", lambda name: symbols.get(name[0], name[0]), equation.text))
        if limit := equation.limit:
            parts.append(f"{limit.by.lower()} leaves {symbols[limit.to]} of it")
    return "; ".join(parts).replace(" * ", "·").replace(" - ", " − ")


def describe(algorithm):
    yield f"## {algorithm.label}: {algorithm.name}\n\n{algorithm.summary}\n\nSource: {algorithm.source}.\n"
    lines = dict.fromkeys(getattr(line, "line", line) for line in algorithm.pseudocode)
    yield "```text\n" + as_letters("\n".join(lines)) + "\n```\n"
    moves = dict.fromkeys((move.phase, wording(move), equations(move)) for move in algorithm.moves.values())
    yield as_letters(as_markdown(pd.DataFrame(list(moves), columns=MOVE_COLUMNS)))
    rows = [[each.name, as_text(each.default), each.allowed, each.help] for each in algorithm.parameters]
    yield as_markdown(pd.DataFrame(rows, columns=["Parameter", "Default", "Allowed", "Meaning"]))
    if algorithm.readings:
        yield "Readings:\n\n" + "".join(f"- {escape_markdown(reading)}\n" for reading in algorithm.readings)


def design(key, each):
    variables = [
        f"x{number}, {name}: {'a whole number from ' if whole else ''}{low:g} to {high:g}"
        for number, (name, low, high, whole) in enumerate(each.variables, 1)
    ]
    yield f"\n### {key}\n\n{each.about} Optimum: {each.optimum_f:.10g}.\n\n{'; '.join(variables)}.\n"
    lines = [f"minimise {each.objective}", *(f"{label}: {text}" for label, text in each.constraints.items())]
    yield "```text\n" + "\n".join(lines) + "\n```"


def page():
    parts = [PREFACE, *(part for algorithm in BUILT_IN for part in describe(algorithm)), FUNCTIONS]
    for key, each in BENCHMARKS.items():
        latex, dims = each.latex.replace("|", r"\vert "), " to ".join(f"{dim:,}" for dim in dict.fromkeys(each.dims))
        parts.append(f"| {key} | ${latex}$ | ±{each.edge:g} | {dims} | {each.about} |")
    parts += ["\n## Design problems", *(part for key, each in DESIGNS.items() for part in design(key, each))]
    return "\n".join(parts) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("algorithms.md").write_text(page(), "utf-8")
