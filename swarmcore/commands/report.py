"""Print the statistics of a saved study, or of another tool's results."""

import argparse
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from swarmcore import wording
from swarmcore.commands import shared
from swarmcore.errors import InputError, refuse
from swarmcore.files import export
from swarmcore.files.cells import MAX_MEGABYTES
from swarmcore.files.disk import check_writable, read_bytes, write_atomically
from swarmcore.results.finals import BLANKS, COLUMNS, ROWS, Results, UnclearTableError
from swarmcore.results.roles import Role
from swarmcore.studies.contest import Contest
from swarmcore.studies.ioh import ioh_archive
from swarmcore.studies.study import Study, cautions
from swarmcore.studies.study_file import load_study

if TYPE_CHECKING:
    from swarmcore.analysis.compare import Comparison
    from swarmcore.analysis.suite import Suite

FORMATS = {"csv": export.as_csv, "markdown": export.as_markdown, "latex": export.as_latex}
Show = Callable[[Any], None]
_SCREEN_ROWS = 24
_EASIER = "For the running times to a larger error, run swarmcore report with --target."
_WHOLE_TABLES = "For each function's results and tests, run swarmcore report with --format markdown, csv or latex."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", nargs="?", metavar="FILE", help="a study file")
    parser.add_argument("--log", action="store_true", help="run ANOVA and ANOM on log10 errors")
    parser.add_argument("--confirm", action="store_true", help="test a sweep's best setting on fresh seeds")
    parser.add_argument("--target", type=float, default=1e-8, help="the error that counts as success")
    parser.add_argument("--ioh", metavar="OUT.zip", help="also write the runs in IOHprofiler's format")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--format", choices=FORMATS, help="print the whole tables, in this format")
    shared.add_json(output)
    theirs = parser.add_argument_group("results from another tool")
    theirs.add_argument("--results", metavar="FILE", help="a CSV or xlsx table, or a log of COCO or IOHprofiler")
    direction = theirs.add_mutually_exclusive_group()
    direction.add_argument("--maximize", action="store_const", const=True, help="larger is better")
    direction.add_argument("--minimize", action="store_const", const=False, dest="maximize", help="smaller is better")
    theirs.add_argument("--columns", choices=COLUMNS, help="what the table's columns of numbers are")
    theirs.add_argument("--value", metavar="COLUMN", help="the column that holds the results")
    theirs.add_argument(
        "--role", action="append", metavar="COLUMN=ROLE", help=f"what a column holds: {wording.listing(Role, 'or')}"
    )
    theirs.add_argument("--rows", choices=ROWS, help="what the rows are, if no column tells them apart")
    theirs.add_argument("--blanks", choices=BLANKS, help="what blank runs at the end of a column are")


def _printer(form: str | None) -> Show:
    return (lambda table: print(FORMATS[form](table))) if form else shared.print_table


def _print_finding(sentence: str, notes: Sequence[str], *more: str) -> None:
    print(*filter(None, [sentence, " ".join(notes), *more]), sep="\n", end="\n\n", flush=True)


def _print_ranks(comparison: "Comparison", show: Show, most_rows: int | None = None) -> None:
    if ranked := comparison.ranked:
        if not comparison.by_ranks:
            print(ranked.aside, end="\n\n")
        show(ranked.table[:most_rows])
        print(ranked.note, end="\n\n")


def _print_summary(summary: Any, show: Show) -> None:
    from swarmcore.analysis.compare import FEASIBLE_NOTE  # slow to import

    show(summary)
    if "Violation" in summary:
        print(FEASIBLE_NOTE, end="\n\n")


def _print_tables(comparison: "Comparison", show: Show) -> None:
    from swarmcore.analysis.compare import MARKS_NOTE  # slow to import

    if comparison.by_ranks:
        _print_ranks(comparison, show)
    _print_summary(comparison.shown_summary, show)
    if len(comparison.pairs):
        print(MARKS_NOTE, end="\n\n")
        show(comparison.pairs)
    if not comparison.by_ranks:
        _print_ranks(comparison, show)


def _print_briefly(comparison: "Comparison") -> None:
    """About a screen: every table if they fit, or else the one that says most."""
    summary, ranks = comparison.shown_summary, len(comparison.ranking.ranks) if comparison.ranking else 0
    if not comparison.by_ranks and len(summary) + len(comparison.pairs) + ranks <= _SCREEN_ROWS * 2 // 3:
        _print_tables(comparison, shared.print_table)
        return
    if ranks:
        _print_ranks(comparison, shared.print_table, _SCREEN_ROWS)
    else:
        _print_summary(summary[:_SCREEN_ROWS], shared.print_table)
    rows = ranks or len(summary)
    cut = f"The table has the first {_SCREEN_ROWS} of {rows:,} rows. " if rows > _SCREEN_ROWS else ""
    print(f"{cut}For the whole tables, add --format markdown, csv or latex.")


def _print_suite(suite: "Suite", comparison: "Comparison | None", error: float, form: str | None) -> None:
    """About a screen, unless a `form` is asked for."""
    from swarmcore.analysis.suite import running_times_note

    show, ranked = _printer(form), comparison.ranked if comparison else None
    show(suite.table(ranked.test.ranks if ranked else None))
    print(f"{suite.method} {suite.rule}", end="\n\n")
    times = suite.running_times(error)
    if form:
        show(suite.ladder())
        print(running_times_note(), end="\n\n")
        return
    if ranked:
        print(ranked.aside, end="\n\n")
    solved = times[~times.iloc[:, 1:].map(lambda cell: cell.startswith("∞")).all(axis=1)]
    if not len(solved):
        print(f"No run reached an error of {wording.number(error)}. {_EASIER}", end="\n\n")
        return
    show(solved)
    rest = f" No run succeeded on the other {wording.count(len(times) - len(solved), 'function')}. {_EASIER}"
    print(running_times_note(error) + (rest if len(solved) < len(times) else ""), end="\n\n")


def print_study(study: Study, log: bool = False, form: str | None = None, error: float | None = None) -> None:
    """A suite's results are cut to about a screen, unless a `form` is asked for. `error` counts as success."""
    from swarmcore.analysis.compare import MAX_COMPARED, compare, describe
    from swarmcore.analysis.headline import SOLVED
    from swarmcore.analysis.progress import success_table
    from swarmcore.analysis.sensitivity import LEVELS_NOTE, sensitivity, setting_text
    from swarmcore.analysis.suite import Suite

    configs, show, suite = study.spec.configs, _printer(form), Suite.of_study(study)
    shared.warn([*study.spec.notes, *cautions(configs)])
    comparison = compare(suite or study) if len(configs) <= MAX_COMPARED else None
    whole = bool(form) or not suite
    if comparison:
        _print_finding(comparison.sentence, comparison.notes)
    if suite:
        _print_suite(suite, comparison, SOLVED if error is None else error, form)
    if comparison and whole:
        _print_tables(comparison, show)
    elif whole:
        _print_summary(describe(study.contests), show)
    if study.spec.is_sweep:
        found = sensitivity(study, log)
        best = f"Best by mean rank: {setting_text(found.best, list(found.factors))}."
        _print_finding(*found.headline, best, found.doubt)
        if whole:
            show(found.summary)
            print(LEVELS_NOTE, end="\n\n")
            for effect in found.effects:
                if effect.grid:
                    print(effect.function)
                    show(effect.grid.table)
            shared.warn(found.anova_notes)
    if not whole:
        print(_WHOLE_TABLES)
    elif error is not None and len(successes := success_table(study, error)):
        show(successes)


def _print_merged(study: Study | None, theirs: Results, form: str | None, error: float) -> None:
    from swarmcore.analysis.compare import compare
    from swarmcore.results.merging import combine, how_read

    joined = combine(study, theirs)
    comparison = compare(joined.suite or joined.contests)
    _print_finding(comparison.sentence, comparison.notes, how_read(study, theirs))
    if beside := joined.beside:
        print(*beside.sentences, *beside.notes, sep="\n", end="\n\n")
        if form:
            _printer(form)(beside.pairs)
            print(beside.method, end="\n\n")
    shared.warn(filter(None, [joined.unmatched, *theirs.notes, *cautions(study.spec.configs if study else ())]))
    if comparison.suite:
        _print_suite(comparison.suite, comparison, error, form)
    if form:
        _print_tables(comparison, _printer(form))
    elif comparison.suite:
        print(_WHOLE_TABLES)
    else:
        _print_briefly(comparison)


def _direction(contests: Sequence[Contest]) -> str:
    found = {"maximize" if contest.goal.maximize else "minimize" for contest in contests}
    return found.pop() if len(found) == 1 else "mixed"


def _record(study: Study | None, theirs: Results | None, log: bool) -> dict[str, Any]:
    """For --json. A study of too many settings to compare pair by pair still has its ranks."""
    from swarmcore.analysis.compare import MAX_COMPARED, compare, describe
    from swarmcore.analysis.headline import Headline
    from swarmcore.analysis.ranking import Ranked, ranks_on_one
    from swarmcore.analysis.sensitivity import sensitivity
    from swarmcore.results.merging import combine, how_read

    merged, suite, beside, unmatched = combine(study, theirs)
    contests = [each for each in (suite.contests if suite else merged) if each.finals]
    described = [each for each in beside.contests if each.finals] if beside else contests
    remarks = [unmatched, *(theirs.notes if theirs else ()), *(cautions(study.spec.configs) if study else ())]
    yours = {}
    if beside:
        pairs = [match._asdict() for each in beside.matches.values() for match in each]
        yours = {"yours": {"sentences": beside.sentences, "notes": beside.notes, "pairs": pairs}}
    sweep = sensitivity(study, log).headline if study and study.spec.is_sweep else None
    if study and not theirs and len(study.spec.configs) > MAX_COMPARED:
        ranked, winners = Ranked.of(contests), {}
        too_many = Headline("There are too many settings to compare pair by pair.")
        sentence, notes = sweep or (ranked.headline if ranked else too_many)
    else:
        comparison = compare(suite or contests)
        sentence, notes, ranked, winners = comparison.sentence, comparison.notes, comparison.ranked, comparison.winners
    test = ranked.test if ranked else None
    return {
        "sentence": sentence,
        "ranks": test.ranks if test else ranks_on_one(contests),
        "friedman_p": test and test.p,
        "chi_squared": test and test.chi_squared,
        "critical_difference": test.critical_difference if test and len(test.ranks) > 2 else None,
        "winners": winners,
        **({"targets": suite.reached} if suite else {}),
        "reading": how_read(study, theirs) if theirs else None,
        "direction": _direction(contests),
        "direction_assumed": any(contest.goal.assumed for contest in contests),
        "notes": [*notes, *filter(None, remarks)],
        **yours,
        "sensitivity": sweep.sentence if sweep else None,
        "sensitivity_notes": list(sweep.notes) if sweep else [],
        "summary": describe(described).rename(columns=str.lower).to_dict("records"),
    }


def _check(options: argparse.Namespace) -> None:
    needs_study = options.ioh or options.confirm
    if not options.study and (needs_study or not options.results):
        raise InputError("Give a study file" + ("." if needs_study else ", or --results, or both."), "study")
    answers = options.maximize, options.columns, options.value, options.role, options.rows, options.blanks
    if not options.results and any(each is not None for each in answers):
        flags = "--maximize, --minimize, --columns, --value, --role, --rows and --blanks"
        raise InputError(f"{flags} say how to read --results.", "results")
    if options.ioh:
        check_writable(options.ioh, options.study, options.results)


def _read(options: argparse.Namespace) -> Results:
    """A question comes with the finding of each answer."""
    from swarmcore.results.reading import finding, read_results

    roles = {}
    for each in options.role or ():
        column, _, role = each.rpartition("=")
        fitting = [known for known in Role if role and known.startswith(role.lower())]
        if not column or len(fitting) != 1:
            raise refuse("--role", each, f"a column's name, then = and {wording.listing(Role, 'or')}")
        roles[column] = fitting[0]
    data, given = read_bytes(options.results, MAX_MEGABYTES), (options.columns, options.value, options.maximize)
    try:
        return read_results(data, options.results, *given, roles, blanks=options.blanks, rows=options.rows)
    except UnclearTableError as error:
        lines = [f"  With {option.flag}: {finding(outcome)}" for option, outcome in error.outcomes]
        raise InputError("\n".join([str(error), *lines]), error.field) from None


def main(options: argparse.Namespace) -> None:
    from swarmcore.analysis.confirmation import confirm
    from swarmcore.results.saving import results_in

    _check(options)
    study = load_study(options.study) if options.study else None
    theirs = results_in(study) if study else None
    if study and not study.complete:
        shared.warn([f"This file holds {len(study.records):,} of its study's {study.spec.size:,} runs."])
    if options.results:
        theirs = _read(options)
    if options.json:
        check = confirm(study) if study and options.confirm else None
        confirmed = {"confirmation": check.sentence, "confirmation_notes": check.notes} if check else {}
        shared.print_json(_record(study, theirs, options.log) | confirmed)
    elif theirs:
        _print_merged(study, theirs, options.format, options.target)
    elif study:
        print_study(study, options.log, options.format, options.target)
    if study and options.confirm and not options.json:
        check = confirm(study)
        print(check.sentence, *check.notes, sep="\n")
    if study and options.ioh:
        write_atomically(options.ioh, ioh_archive(study))
