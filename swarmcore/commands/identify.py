"""Fit a Wiener model to a record of input and output."""

import argparse

from swarmcore.commands import shared
from swarmcore.files.cells import MAX_MEGABYTES
from swarmcore.files.disk import read_bytes
from swarmcore.files.numerals import read_bounds
from swarmcore.files.tables import read_table
from swarmcore.identify.fitting import Identification, Plant
from swarmcore.identify.records import NAMES, PLANT_LENGTH, PLANT_NOISE, Measurements, choose_columns, from_table
from swarmcore.problems.wiener import NONLINEARITIES, Structure


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("data", nargs="?", metavar="DATA.csv", help="CSV or xlsx; default: the paper's plant")
    parser.add_argument("--input", metavar="COLUMN", help="default: x, or input, or the first of two")
    parser.add_argument("--output", metavar="COLUMN", help="default: y, or output, or the second of two")
    parser.add_argument("--n", type=int, default=2, help="terms in a")
    parser.add_argument("--m", type=int, default=2, help="terms in b")
    parser.add_argument("--delay", type=int, default=0)
    names = ", ".join(name for name in NONLINEARITIES if name != "formula")
    parser.add_argument("--nonlinearity", default="signed-sqrt", metavar="G", help=f"{names}, or a formula in u")
    parser.add_argument("--level", type=float, default=1.0, help="where the saturation cuts")
    parser.add_argument("--bounds", default="-2,2", metavar="LO,HI", help="for all, or 'LO,HI;LO,HI;…'")
    parser.add_argument("--algorithm", action="append", help="repeatable; default: acmpso (our reconstruction)")
    parser.add_argument("--iters", type=shared.count, default=200)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--holdout", type=float, default=0.0, metavar="SHARE", help="kept out of the fit, at the end")
    parser.add_argument("--seed", type=int, default=1)
    shared.add_settings(parser)
    shared.add_workers(parser)
    shared.add_json(parser)


def _source(options: argparse.Namespace) -> Measurements | Plant:
    if not options.data:
        return Plant(PLANT_LENGTH, PLANT_NOISE, options.seed)
    table = read_table(read_bytes(options.data, MAX_MEGABYTES))
    shared.warn(table.notes)
    named = (None if name is None else table.index(name) for name in (options.input, options.output))
    columns = choose_columns(table, *named)
    names = [table.columns[column] for column in columns]
    if [name.casefold() for name in names] not in map(list, NAMES):
        shared.warn(["Taking “{}” as the input and “{}” as the output.".format(*names)])
    return from_table(table, *columns)


def main(options: argparse.Namespace) -> None:
    from swarmcore.identify.findings import Findings  # slow to import

    named = shared.is_a_name(options.nonlinearity)
    kind, text = (options.nonlinearity, "") if named else ("formula", options.nonlinearity)
    whole = Identification(
        _source(options),
        Structure(options.n, options.m, options.delay, kind, options.level, text),
        tuple(shared.config_from(key, options.set) for key in options.algorithm or ["acmpso"]),
        read_bounds(options.bounds),
        options.iters,
        options.repeats,
        options.holdout,
        options.seed,
    )
    findings = Findings.collect(whole, shared.run_with_progress(whole.tasks, options.workers))
    shared.warn(findings.warnings)
    if options.json:
        shared.print_json(findings.best.as_dict())
        return
    print(findings.sentence, end="\n\n")
    shared.print_table(findings.coefficient_table)
    shared.print_table(findings.scatter_table)
