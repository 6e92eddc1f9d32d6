"""Search an algorithm's parameters for the best setting, and check it on fresh seeds."""

import argparse
from typing import Any

from swarmcore import wording
from swarmcore.algorithms import find_algorithm
from swarmcore.commands import shared
from swarmcore.errors import InputError, refuse
from swarmcore.files.disk import check_writable, write_atomically
from swarmcore.files.numerals import read_bounds
from swarmcore.kernels.parameters import Choice, Switch, Value, as_text, find
from swarmcore.studies.catalogue import kind_of
from swarmcore.studies.options import PLACEMENTS
from swarmcore.studies.problem_spec import members
from swarmcore.studies.spec_file import as_toml
from swarmcore.tuning.checks import JSON_KEYS
from swarmcore.tuning.found import Found
from swarmcore.tuning.plan import EVALS_PER_DIM, RUNS, TRIALS, Plan
from swarmcore.tuning.search import run_search


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("algorithm")
    parser.add_argument(
        "functions", nargs="+", metavar="function", help="benchmarks, suites, plugins' objectives or formulas"
    )
    parser.add_argument("--dim", type=int, help="default: 2")
    parser.add_argument("--evals", type=shared.count, help=f"of each run; default: {EVALS_PER_DIM} for each dimension")
    parser.add_argument("--trials", type=shared.count, default=TRIALS, help=f"settings to try; default: {TRIALS}")
    parser.add_argument("--runs", type=int, default=RUNS, help=f"of a trial on each function; default: {RUNS}")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="hold a parameter, or narrow it: NAME=LO..HI, or NAME=A,B for a choice; repeatable",
    )
    parser.add_argument("--bounds", default="", metavar="LO,HI", help="for all coordinates, or 'LO,HI;LO,HI;…'")
    parser.add_argument("--placement", choices=PLACEMENTS, help="where the benchmarks' optimum lies")
    parser.add_argument("--instance", type=int, help="of the functions of BBOB; default: another for each run")
    parser.add_argument("--maximize", action="store_true", help="maximise the formulas")
    parser.add_argument("--optimum", type=float, metavar="F", help="the formulas' best value, if known")
    parser.add_argument("--spec", metavar="FILE.toml", help="write a study of the best setting against the default")
    where = parser.add_mutually_exclusive_group()
    shared.add_workers(where)
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    shared.add_json(parser)


def _params(algorithm: str, settings: list[str]) -> dict[str, Any]:
    given: dict[str, Any] = {}
    for setting in settings:
        name, equals, text = setting.partition("=")
        if not equals:
            raise refuse("--set", setting, "NAME=VALUE, NAME=LO..HI or NAME=A,B")
        parameter = find(find_algorithm(algorithm).parameters, name.strip())
        listed = isinstance(parameter, Choice | Switch)
        if not listed and ("," in text or ":" in text):  # 1,5 may be a decimal
            raise refuse(parameter.name, text, "one number, or a range such as 1..2.5")
        values = [parameter.parse(part) for part in text.split("," if listed else "..")]
        given[parameter.name] = values if len(values) > 1 else values[0]
    return given


def _problems(options: argparse.Namespace) -> list[dict[str, Any]]:
    """Each option goes to the functions that it can apply to, and must find one."""
    box = {"bounds": read_bounds(options.bounds)} if options.bounds else {}
    placed = {"placement": options.placement} if options.placement else {}
    placed |= {} if options.instance is None else {"instance": options.instance}
    goal: dict[str, Any] = {"maximize": True} if options.maximize else {}
    goal |= {} if options.optimum is None else {"optimum_f": options.optimum}
    problems: list[dict[str, Any]] = []
    for name in options.functions:
        problem = shared.problem_named(name)
        fitting = [option.name for option in kind_of(members(problem["function"])[0]).options]
        problems.append(problem | {key: each for key, each in (box | placed | goal).items() if key in fitting})
    for key in box | placed | goal:
        if not any(key in problem for problem in problems):
            raise InputError(f"--{key.removesuffix('_f')} applies to none of these functions.", key)
    return problems


def _setting(values: dict[str, Value]) -> str:
    return " ".join(f"{name}={as_text(value)}" for name, value in values.items())


def _record(found: Found) -> dict[str, Any]:
    checks = {
        JSON_KEYS[check.gain.label]: {**check.gain._asdict(), "verdict": check.gain.verdict}
        | {"functions": [{**gain._asdict(), "verdict": gain.verdict} for gain in check.each]}
        | ({"feasible": {label: each._asdict() for label, each in check.feasible.items()}} if check.feasible else {})
        for check in found.confirmation.checks
    }
    return {
        "algorithm": found.plan.algorithm,
        "params": found.params,
        "sentence": found.sentence,
        "improved": found.improved,
        "importance": found.importance,
        "confirmation": checks,
        "ablation": [
            {"changes": step.changes, "score": step.score, "share": step.share, "verdict": step.gain.verdict}
            for step in found.ablation
        ],
        "default_score": found.default_score,
        "trials": [
            {"trial": each.number, "params": each.params, "score": each.score, "trouble": each.trouble}
            for each in found.tried
        ],
        "notes": found.notes,
        "spec": found.spec.as_dict(),
    }


def _print(found: Found) -> None:
    import pandas as pd  # slow to import

    print(found.sentence, *found.confirmation.notes, sep="\n")
    print(f"\n{found.plan.algorithm}: {_setting(found.params)}\n")
    default, best = found.plan.default.values, found.best.values
    shares = {
        name: "none clear" if step.gain.verdict == "same" else f"{step.share:.0%}"
        for step in found.ablation
        for name in step.changes
    }
    rows = [
        (name, as_text(default[name]), as_text(best[name]), f"{importance:.0%}", shares.get(name, ""))
        for name, importance in found.importance.items()
    ]
    table = pd.DataFrame(rows, columns=["Parameter", "Default", "Best found", "Importance", "Share of the gain"])
    shared.print_table(table if shares else table.iloc[:, :-1])
    shared.print_table(found.confirmation.table.map(lambda v: wording.number(v) if isinstance(v, float) else v))
    quantity = found.confirmation.quantity
    print(f"A score is the mean log10 {quantity}. A gain is how many times smaller the tuned {quantity} is.")


def main(options: argparse.Namespace) -> None:
    plan = Plan.of(
        options.algorithm,
        _problems(options),
        dim=options.dim,
        max_evals=options.evals,
        trials=options.trials,
        runs=options.runs,
        seed=options.seed,
        params=_params(options.algorithm, options.set),
    )
    if options.spec:
        check_writable(options.spec)

    with shared.progress_bar() as show:
        found = run_search(plan, options.workers, options.scheduler, on_progress=show)
    if options.spec:
        write_atomically(options.spec, as_toml(found.spec).encode())
    shared.warn(note for note in found.notes if note not in found.confirmation.notes)
    if options.json:
        shared.print_json(_record(found))
    else:
        _print(found)
