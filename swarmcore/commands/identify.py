"""Fit a Wiener model to a record of input and output."""

import argparse

from swarmcore import wording
from swarmcore.commands import shared
from swarmcore.errors import InputError
from swarmcore.files.cells import MAX_MEGABYTES
from swarmcore.files.disk import read_bytes
from swarmcore.files.numerals import read_bounds
from swarmcore.identify import records
from swarmcore.identify.fitting import AUTO_ITERATIONS, AUTO_REPEATS, Identification, Plant
from swarmcore.identify.model import LEARNT, Auto, Wiener
from swarmcore.problems.wiener import NONLINEARITIES, Structure


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("data", nargs="?", metavar="DATA.csv", help="CSV or xlsx; default: the paper's plant")
    parser.add_argument("--input", metavar="COLUMN", help="default: x, or input, or the first of two")
    parser.add_argument("--output", metavar="COLUMN", help="default: y, or output, or the second of two")
    parser.add_argument("--auto", action="store_true", help="find offsets, initial state, and whatever is not given")
    parser.add_argument("--n", type=int, help="terms in a; default: 2")
    parser.add_argument("--m", type=int, help="terms in b; default: 2")
    parser.add_argument("--delay", type=int, help="default: 0; with --auto, -1 gives a term in x(t)")
    names = ", ".join(name for name in NONLINEARITIES if name != "formula")
    parser.add_argument("--nonlinearity", metavar="G", help=f"{names}, a formula in u, or with --auto {LEARNT}")
    parser.add_argument("--level", type=float, default=1.0, help="where the saturation cuts")
    parser.add_argument("--bounds", metavar="LO,HI", help="for all, or 'LO,HI;LO,HI;…'; default: -2,2")
    parser.add_argument("--algorithm", action="append", help="repeatable; default: acmpso (our reconstruction)")
    parser.add_argument("--iters", type=shared.count, help=f"default: 200; with --auto, {AUTO_ITERATIONS}")
    parser.add_argument("--repeats", type=int, help=f"default: 5; with --auto, {AUTO_REPEATS}")
    parser.add_argument("--holdout", type=float, default=0.0, metavar="SHARE", help="kept out of the fit, at the end")
    parser.add_argument("--seed", type=int, default=1)
    shared.add_settings(parser)
    shared.add_workers(parser)
    shared.add_json(parser)


def _source(options: argparse.Namespace) -> records.Measurements | Plant:
    if not options.data:
        return Plant(records.PLANT_LENGTH, records.PLANT_NOISE, options.seed)
    table = records.read_record(read_bytes(options.data, MAX_MEGABYTES))
    shared.warn(table.notes)
    named = (None if name is None else table.index(name) for name in (options.input, options.output))
    columns = records.choose_columns(table, *named)
    names = [table.columns[column] for column in columns]
    if [name.casefold() for name in names] not in map(list, records.NAMES):
        shared.warn(["Taking “{}” as the input and “{}” as the output.".format(*names)])
    return records.from_table(table, *columns)


def _given(value: int | None, default: int) -> int:
    return default if value is None else value


def _structure(options: argparse.Namespace) -> Structure | Auto:
    kind, text = options.nonlinearity, ""
    if kind is not None and not shared.is_a_name(kind):
        kind, text = "formula", kind
    if options.auto:
        if options.bounds is not None:
            raise InputError("--auto searches all stable models of any gain, so it takes no --bounds.", "bounds")
        return Auto(options.n, options.m, options.delay, kind, options.level, text)
    if kind == LEARNT or options.delay == -1:
        raise InputError("A learnt g, or a delay of -1, needs --auto.", "auto")
    orders = _given(options.n, 2), _given(options.m, 2), _given(options.delay, 0)
    return Structure(*orders, kind or "signed-sqrt", options.level, text)


def _print_the_rest(model: Wiener) -> None:
    """What an automatic fit finds beside a and b."""
    offsets = (wording.number(each, 6) for each in (model.input_offset, model.output_offset))
    print("The model works about input {} and output {}.".format(*offsets))
    if model.g.knots:
        pairs = zip(model.g.knots, model.g.values, strict=True)
        points = (f"({wording.number(u, 4)}, {wording.number(g, 4)})" for u, g in pairs)
        print(f"g runs straight between {wording.listing(points)}.")


def main(options: argparse.Namespace) -> None:
    from swarmcore.identify.findings import FitResults  # slow to import

    plan = Identification(
        _source(options),
        _structure(options),
        tuple(shared.config_from(key, options.set) for key in options.algorithm or ["acmpso"]),
        read_bounds("-2,2" if options.bounds is None else options.bounds),
        _given(options.iters, AUTO_ITERATIONS if options.auto else 200),
        _given(options.repeats, AUTO_REPEATS if options.auto else 5),
        options.holdout,
        options.seed,
    )
    findings = FitResults.collect(plan, shared.run_with_progress(plan.tasks, options.workers))
    shared.warn(findings.warnings)
    if findings.fits_badly:
        shared.warn(["Try --auto, which finds the offsets, the initial state, the orders, the delay and g."])
    if options.json:
        shared.warn(findings.facts.record_notes)
        shared.print_json(findings.as_dict())
        return
    print(findings.sentence, *findings.notes, sep="\n", end="\n\n")
    shared.print_table(findings.coefficient_table)
    if options.auto:
        _print_the_rest(findings.best.wiener)
    else:
        shared.print_table(findings.scatter_table)
