"""Tables are made from a known truth, with extra settings, logs, failures and nonsense names.

Each must be read rightly, or bring a question among whose answers is the right one.
"""

import itertools
import math
import random
from collections import defaultdict

from swarmcore.errors import InputError
from swarmcore.results.finals import UnclearTableError
from swarmcore.results.inference import find_layout
from swarmcore.results.reading import settle, with_answers
from swarmcore.results.sheet import read_sheet

TABLES = 150


def word(rng):
    return "".join(rng.choice("bdgkmptvz") + rng.choice("aiou") for _ in range(3))


def made_table(seed):
    """The text, and each algorithm's results on each instance."""
    rng = random.Random(seed)
    wide, logged, failing = (rng.random() < chance for chance in (0.4, 0.25, 0.25))
    algorithms = rng.sample(["PSO", "DE", "GA", "GWO"], rng.randint(2, 3))
    if rng.random() < 0.5:
        algorithms = [word(rng).title() for _ in algorithms]
    loops = {}
    if rng.random() < 0.7:
        count = rng.randint(2, 4)
        loops["function"] = rng.choice([[f"F{k + 1}" for k in range(count)], [word(rng) for _ in range(count)]])
    for name, levels in (("size", [10, 50, 200]), ("noise", [0.05, 0.1, 0.4])):
        if rng.random() < 0.3:
            loops[name] = levels[: rng.randint(2, 3)]
    instances = list(itertools.product(*loops.values()))
    numbered = rng.random() < 0.7
    runs = rng.choice([range(1, rng.randint(6, 9)), range(rng.randint(5, 8)), rng.sample(range(9999), 6)])
    steps = rng.choice([range(1, 7), [1, 2, 5, 10, 20, 50, 100]]) if logged else [0]
    sign, digits = rng.choice([1, 1, -1]) if logged else 1, rng.choice([0, 4, 4])
    truth, rows = defaultdict(list), []
    for instance in instances:
        level = 100 * 3 ** rng.uniform(0, 3)
        for rank, algorithm in enumerate(algorithms):
            for run in runs:
                final = level * (1 + 0.1 * rank + 0.2 * rng.random())
                fails = failing and rank == 0 and run != runs[0] and rng.random() < 0.3
                for step in steps:
                    value = round(final * (1 + sign * 0.5 * (1 - step / steps[-1])) if logged else final, digits)
                    value = math.nan if fails and step == steps[-1] else value
                    rows.append(dict(zip(loops, instance, strict=True)))
                    rows[-1] |= {"algorithm": algorithm, "run": run, "iteration": step, "value": value}
                    rows[-1] |= {"time": round(rng.uniform(1, 9), 3), "budget": 5000, "population": 20 + 10 * rank}
                truth[instance, algorithm].append(sign * math.inf if fails else value)
    keys = [*loops, *(["run"] if numbered else []), *(["iteration"] if logged else [])]
    extras = [name for name in (["budget"] if wide else ["time", "budget", "population"]) if rng.random() < 0.25]
    if wide:
        joined = defaultdict(dict)
        for row in rows:
            joined[*(row[key] for key in (*loops, "run", "iteration"))].update(row | {row["algorithm"]: row["value"]})
        rows, columns = list(joined.values()), [*keys, *extras, *algorithms]
    else:
        columns = ["algorithm", *keys, "value", *extras]
        if rng.random() < 0.3:
            rng.shuffle(columns)
    if not logged and not wide and rng.random() < 0.2:
        rng.shuffle(rows)
    nonsense, gap = rng.choice([0, 0.5, 1]), rng.choice(["NaN", ""])
    header = [word(rng) if rng.random() < nonsense and name not in algorithms else name for name in columns]
    lines = [header, *([gap if row[name] != row[name] else str(row[name]) for name in columns] for row in rows)]
    return "\n".join(map(",".join, lines)), truth


def shape(cells):
    """Each instance's samples by algorithm, without the instance's name, which a reader is free to choose."""
    instances = defaultdict(set)
    for (instance, algorithm), values in cells.items():
        instances[instance].add((algorithm, *sorted(values)))
    return {frozenset(each) for each in instances.values()}


def outcome(sheet, truth, answers, asked=0):
    """How many questions lead to the truth, or None if no answers do."""
    try:
        found = settle(find_layout(sheet, **answers), answers)
    except UnclearTableError as question:
        tries = (outcome(sheet, truth, with_answers(answers, each.answers), asked + 1) for each in question.options)
        return next((each for each in tries if each), None)
    except InputError:
        return None
    if "blanks" not in answers and any(note.startswith("Left out") for note in found.notes):
        # Blanks at the end of a column bring no question if the winners are the same either way.
        return outcome(sheet, truth, answers | {"blanks": "failed"}, asked)
    cells = {(place, label): runs for place, each in found.finals.items() for label, runs in each.items()}
    return asked if shape(cells) == shape(truth) else None


def test_a_made_table_is_read_rightly_or_brings_a_question():
    asked = {}
    for seed in range(TABLES):
        text, truth = made_table(seed)
        asked[seed] = outcome(read_sheet(text.encode()), truth, {})
    assert [seed for seed, count in asked.items() if count is None] == []
    assert sum(map(bool, asked.values())) < TABLES / 3
