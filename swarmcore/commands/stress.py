"""Move the optimum, and see whether an algorithm still works."""

import argparse
from typing import TYPE_CHECKING, Any

from swarmcore.algorithms import ALGORITHMS
from swarmcore.commands import shared
from swarmcore.studies.options import PLACEMENTS
from swarmcore.studies.study import Study

if TYPE_CHECKING:
    from swarmcore.analysis.stress import Stress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("algorithm", help="an algorithm, or all")
    quick = "a reduced size, which can flag a bias but not rule one out"
    parser.add_argument("--quick", action="store_true", help=quick)
    parser.add_argument("--seed", type=int, default=1)
    shared.add_settings(parser)
    shared.add_workers(parser)
    shared.add_json(parser)


def _record(found: "Stress", functions: tuple[str, ...]) -> dict[str, Any]:
    def by_function(errors: Any) -> dict[str, dict[str, float]]:
        rows = zip(functions, errors.tolist(), strict=True)
        return {name: dict(zip(PLACEMENTS, row, strict=True)) for name, row in rows}

    return {
        **found.ratios,
        "flagged": found.flagged,
        "quick": found.quick,
        "median_errors": by_function(found.errors),
        "geometric_mean_errors": by_function(found.means),
        "verdicts": found.verdicts,
        "intervals": {move.key: [move.growth.low, move.growth.high] for move in found.moves},
        "sentence": found.sentence,
        "notes": found.notes,
    }


def main(options: argparse.Namespace) -> None:
    from swarmcore.analysis import stress  # slow to import

    keys = list(ALGORITHMS) if options.algorithm == "all" else [options.algorithm]
    spec = stress.stress_spec([shared.config_from(key, options.set) for key in keys], options.quick, options.seed)
    results = stress.stress_results(Study.collect(spec, shared.run_with_progress(spec.tasks.values(), options.workers)))
    if options.json:
        for key, found in zip(keys, results, strict=True):
            shared.print_json({"algorithm": key} | _record(found, stress.FUNCTIONS))
        return
    if len(results) == 1:
        (found,) = results
        print(found.sentence, *found.notes, "", sep="\n")
        shared.print_table(found.ratio_table)
        print("Geometric mean errors:")
        shared.print_table(found.table)
    else:
        print(stress.matrix_sentence(results), *stress.matrix_notes(results), "", sep="\n")
        shared.print_table(stress.stress_matrix(results))
    print(stress.METHOD)
