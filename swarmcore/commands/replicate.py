"""Rerun a paper's experiments, and judge its figures and claims."""

import argparse
from typing import TYPE_CHECKING

from swarmcore.commands import shared
from swarmcore.files.export import as_csv, as_markdown

if TYPE_CHECKING:
    from swarmcore.papers.replication import Replication


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paper", help="memetic, tabu, vector, resilient, bee-ant, wiener, or all")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--csv", action="store_true", help="print every printed figure, ours and the verdict")
    output.add_argument("--markdown", action="store_true", help="print the claims, and the figures that differ")
    parser.add_argument("--quick", action="store_true", help="a reduced size, without verdicts")
    parser.add_argument("--flip", metavar="KEY", help="change one reading or mechanism")
    shared.add_workers(parser)


def _print_text(found: "Replication") -> None:
    print(found.rerun.paper.title, found.sentence, *found.notes, "", sep="\n")
    for judged in found.claims:
        print(f"{judged.verdict}: {judged.claim.text}\n    {judged.evidence}")
    for key, outcome in found.outcomes.items():
        print(f"\n{outcome.experiment.title}. {outcome.setting} {found.flip_note(key)}".rstrip())
        if outcome.printed:
            shared.print_table(found.table(key))
    if found.rerun.flip:
        print(f"{found.rerun.flip.label}. {found.flip_sentence}", *found.flip_notes)
        shared.print_table(found.flip_table)


def _print_preface(options: argparse.Namespace) -> None:
    from swarmcore.papers.verdicts import RULES  # slow to import

    flags = (" --quick" if options.quick else "") + (f" --flip {options.flip}" if options.flip else "")
    print(
        f"# Replication\n\nThis page is the output of `swarmcore replicate {options.paper} --markdown{flags}`. "
        "With `--csv` instead, it lists every printed figure beside ours.\n"
        "No algorithm was tuned, no run dropped and no seed chosen to get a match. A mismatch may come from a reading "
        "of ours, where a paper is silent.\n\n## How verdicts are reached\n"
    )
    print("".join(f"- {rule}\n" for rule in RULES))


def _print_markdown(found: "Replication") -> None:
    paper = found.rerun.paper
    said = " ".join([found.sentence, *found.notes])
    print(f"## {paper.key}: {paper.title}\n\n{paper.citation}.\n\n{said}\n\n{as_markdown(found.claims_table)}")
    for reading in paper.readings:
        print(f"Reading: {reading}\n")
    for key, outcome in found.outcomes.items():
        table = found.table(key)
        apart = table[table.Verdict.isin(["better", "worse", "differs"])]
        if len(apart):
            print(f"{outcome.experiment.title}. The figures that neither match nor come near:\n\n{as_markdown(apart)}")


def _print_flipped(found: "Replication") -> None:
    assert found.rerun.flip
    flip = found.rerun.flip
    said = " ".join([found.flip_sentence, *found.flip_notes, found.sentence, *found.notes])
    print(f"`--flip {flip.key}`: {flip.label[0].lower()}{flip.label[1:]}. {said}\n")
    if any(found.overturned):
        print(as_markdown(found.claims_table[found.overturned]))


def main(options: argparse.Namespace) -> None:
    import pandas as pd  # these are slow to import

    from swarmcore.papers.catalogue import find_paper, papers
    from swarmcore.papers.replication import Rerun

    chosen = papers().values() if options.paper == "all" else [find_paper(options.paper)]
    reruns = [Rerun(paper, options.quick, paper.flip(options.flip)) for paper in chosen]
    report_flips = options.markdown and not (options.quick or options.flip)
    found: list[Replication] = []
    flipped: list[Replication] = []
    for rerun in reruns:
        others = [Rerun(rerun.paper, flip=flip) for flip in rerun.paper.flips if flip.reported and report_flips]
        tasks = {task.key: task for each in (rerun, *others) for task in each.tasks}
        results = shared.run_with_progress(tasks.values(), options.workers)
        found.append(rerun.collect(results))
        flipped.extend(each.collect(results) for each in others)
    if options.csv:
        shared.warn(f"The {paper.key} paper prints no table, only claims." for paper in chosen if not paper.printed)
        print(as_csv(pd.concat([each.published_table for each in found])), end="")
        return
    if options.markdown:
        _print_preface(options)
    for each in found:
        (_print_markdown if options.markdown else _print_text)(each)
        for other in flipped:
            if other.rerun.paper is each.rerun.paper:
                _print_flipped(other)
