"""Run one algorithm once."""

import argparse
import math
from dataclasses import replace

from swarmcore import wording
from swarmcore.algorithms import REGISTRY
from swarmcore.commands import shared
from swarmcore.engine.driver import TOO_COSTLY
from swarmcore.engine.run import Result, optimize
from swarmcore.errors import whole_number
from swarmcore.files.numerals import read_bounds, read_numbers
from swarmcore.problems.constraints import TOLERANCE
from swarmcore.problems.problem import Problem
from swarmcore.problems.solution import SLACK_DIGITS, slacks_of, variable_names
from swarmcore.studies.options import PLACEMENTS
from swarmcore.studies.problem_spec import ProblemSpec

_ENDINGS = {"stall": ", then stalled", "max_seconds": ", then out of time", "interrupted": ", then interrupted"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("algorithm", help=", ".join(each.label for each in REGISTRY.values()))
    parser.add_argument("function", help="a benchmark, a plugin's objective, or a formula such as 'x^2 + y^2'")
    parser.add_argument("--dim", type=int, help="default: 2")
    parser.add_argument("--evals", type=shared.count, help="default: 10,000 for each dimension")
    parser.add_argument("--iters", type=shared.count, help="a budget in iterations")
    parser.add_argument("--target", type=float, help="stop once the objective reaches this")
    parser.add_argument("--seconds", type=float, help="a budget in time; such a run cannot be repeated")
    parser.add_argument("--stall", type=shared.count, metavar="N", help="stop after N evaluations without a gain")
    parser.add_argument("--seed", type=int, help="default: a random one, which is printed")
    parser.add_argument("--bounds", default="", metavar="LO,HI", help="for all coordinates, or 'LO,HI;LO,HI;…'")
    parser.add_argument("--constraint", action="append", default=[], help="such as 'x + y <= 1'; repeatable")
    parser.add_argument("--tolerance", type=float, default=TOLERANCE, help=f"of equalities; default: {TOLERANCE:g}")
    parser.add_argument("--whole", default="", metavar="1,3", help="the coordinates that are whole numbers, or 'all'")
    parser.add_argument("--x0", default="", metavar="X,Y", help="a start point, or several: 'X,Y;X,Y'")
    parser.add_argument("--placement", choices=PLACEMENTS, default="published", help="where a benchmark's optimum lies")
    parser.add_argument("--shift", default="", metavar="S,…", help="added to a benchmark's optimum")
    parser.add_argument("--rotation", type=int, metavar="SEED", help="rotate a benchmark about its optimum")
    parser.add_argument("--instance", type=int, help="of a function of BBOB; default: 1")
    parser.add_argument("--maximize", action="store_true", help="maximise a formula")
    parser.add_argument("--optimum", type=float, metavar="F", help="a formula's best value, if known")
    shared.add_settings(parser)
    shared.add_json(parser)


def _problem(options: argparse.Namespace) -> ProblemSpec:
    given = shared.problem_named(options.function) | {"bounds": read_bounds(options.bounds)}
    given |= {"shift": read_numbers("shift", options.shift), "rotation": options.rotation}
    given |= {"optimum_f": options.optimum, "instance": options.instance}
    given |= {"constraints": options.constraint, "tolerance": options.tolerance}
    given |= {"x0": [read_numbers("x0", row) for row in options.x0.split(";") if row.strip()]}
    spec = ProblemSpec.from_dict(given | ({} if options.dim is None else {"dim": options.dim}))
    whole = _whole(options.whole, spec.dim)
    return replace(spec, placement=options.placement, maximize=options.maximize, integrality=whole)


def _whole(text: str, dim: int) -> tuple[bool, ...]:
    if text == "all":
        return (True,) * dim
    numbers = {whole_number("--whole", each, 1, dim) for each in read_numbers("--whole", text)}
    return tuple(d + 1 in numbers for d in range(dim)) if numbers else ()


def _slacks(problem: Problem, result: Result) -> dict[str, float]:
    slacks = slacks_of(problem.constraints, result.best_x[None], problem.tolerance)
    return {label: float(each[0]) for label, each in slacks.items()}


def _print_json(options: argparse.Namespace, problem: Problem, result: Result) -> None:
    names = ("best_f", "evaluations", "iterations", "stop_reason", "bad_points", "seed", "params")
    head = {"algorithm": options.algorithm, "function": options.function, "dim": len(result.best_x)}
    tail = {"best_x": result.best_x.tolist(), "feasible": result.feasible, "violation": result.violation}
    slacks = {label: slack if math.isfinite(slack) else None for label, slack in _slacks(problem, result).items()}
    tail |= {"variables": list(variable_names(problem)), "slacks": slacks}
    shared.print_json(head | {name: getattr(result, name) for name in names} | tail)


def _print_text(options: argparse.Namespace, spec: ProblemSpec, result: Result) -> None:
    problem, cut_short = spec.build(), result.stop_reason == "interrupted"
    # Six digits of a point on a constraint's edge may be infeasible, and an interrupted run cannot be asked again.
    if problem.constraints or problem.integrality.any() or cut_short:
        shown = [repr(value).removesuffix(".0") for value in result.best_x.tolist()]
    else:
        shown = [wording.number(value, 6) for value in result.best_x[:8]] + (["…"] if problem.dim > 8 else [])
    if problem.variables:
        shown = [f"{name} {value}" for name, value in zip(problem.variables, shown, strict=True)]
    instance = f", instance {spec.instance or 1}" if spec.has_instances else ""
    print(f"{REGISTRY[options.algorithm].label} on {spec.title}{instance}, {problem.dim}-D, seed {result.seed}")
    if result.feasible:
        optimum = "" if problem.optimum_f is None else f" (optimum {problem.optimum_f:.10g})"
        print(f"best {problem.measure}: {result.best_f!r}{optimum}\nbest x: {', '.join(shown)}")
    else:
        print(f"No feasible point was found.\nleast violation: {result.violation:.6g}, at {', '.join(shown)}")
    for label, slack in _slacks(problem, result).items():
        print(f"slack of {label}: {wording.number(slack, SLACK_DIGITS)}")
    if any(each.is_equality.any() for each in problem.constraints):
        print(f"An equality holds if its sides are within {problem.tolerance:g}.")
    counts = f"{wording.count(result.evaluations, 'evaluation')}, {wording.count(result.iterations, 'iteration')}"
    print(counts + _ENDINGS.get(str(result.stop_reason), ""))
    if result.bad_points:
        cause = "the function was undefined or infinite there"
        if problem.constraints:
            cause = f"the function or a constraint was undefined or infinite there, or there was {TOO_COSTLY}"
        print(f"{wording.count(result.bad_points, 'bad point')}: {cause}")


def main(options: argparse.Namespace) -> None:
    config, spec = shared.config_from(options.algorithm, options.set), _problem(options)
    limits = {"max_evals": options.evals, "max_iters": options.iters, "target": options.target}
    limits |= {"max_seconds": options.seconds, "stall": options.stall}
    given = {name: config.values[name] for name in (each.partition("=")[0].strip() for each in options.set)}

    def report(result: Result) -> None:
        shared.warn(filter(None, [REGISTRY[config.algorithm].caution(result.params), result._caution]))
        if options.json:
            _print_json(options, spec.build(), result)
        else:
            _print_text(options, spec, result)

    try:
        result = optimize(spec.build(), config.algorithm, given, seed=options.seed, x0=spec.x0 or None, **limits)
    except KeyboardInterrupt as interrupt:
        if hasattr(interrupt, "result"):
            report(interrupt.result)
        raise KeyboardInterrupt from None  # without the note, which is for Python
    report(result)
