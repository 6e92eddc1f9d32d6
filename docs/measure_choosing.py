"""Prints the tables of choosing.md: `python docs/measure_choosing.py`. It takes about two minutes of one core."""

import numpy as np
import pandas as pd

import swarmcore as sc
from swarmcore.engine.history import TARGETS
from swarmcore.files.export import as_markdown
from swarmcore.problems.designs import DESIGNS

SMALL, LARGE = 500, 10_000
GROUPS = ["separable", "moderate", "ill-conditioned", "multimodal", "weak-structure"]
BBOB_RUNS, DESIGN_RUNS = 7, 20


def runs_of(problem, **spec):
    """One row for each run of each algorithm, at its defaults."""
    return sc.run_study({"algorithms": list(sc.ALGORITHMS), "problems": [problem], **spec}, workers=1).table


def bbob(max_evals):
    """The percentage of the targets that each run reaches."""
    groups = {group: runs_of(f"bbob-{group}", dim=5, runs=BBOB_RUNS, max_evals=max_evals) for group in GROUPS}
    runs = pd.concat(groups, names=["group", "row"]).reset_index()
    return runs.assign(share=[100 * np.mean(error <= TARGETS) for error in runs["error"]])


def standard_error(runs):
    """The largest of any algorithm's mean share. The functions are fixed, so only the runs on each one vary."""
    variances = runs.groupby(["algorithm", "function"])["share"].var().unstack()
    return (np.sqrt(variances.sum(axis=1) / BBOB_RUNS) / variances.shape[1]).max()


def designs(max_evals):
    """The percentage of the runs that end feasible and within 1% of the optimum."""
    solved = []
    for key in DESIGNS:
        runs = runs_of(key, runs=DESIGN_RUNS, max_evals=max_evals)
        solved.append((runs["best_f"] <= 1.01 * sc.benchmark(key).optimum_f).groupby(runs["algorithm"]).mean())
    return 100 * pd.concat(solved, axis=1).mean(axis=1)


def main():
    small, large = bbob(SMALL), bbob(LARGE)
    by_group = large.pivot_table("share", "algorithm", "group")
    columns = {
        f"BBOB, {SMALL}": small.groupby("algorithm")["share"].mean(),
        f"BBOB, {LARGE:,}": large.groupby("algorithm")["share"].mean(),
        **{group.capitalize(): by_group[group] for group in GROUPS},
        f"Designs, {SMALL}": designs(SMALL),
        f"Designs, {LARGE:,}": designs(LARGE),
    }
    table = pd.DataFrame(columns).sort_values(f"BBOB, {LARGE:,}", ascending=False).round().astype(int)
    print(as_markdown(table.rename_axis("Algorithm").reset_index()))
    in_groups = max(standard_error(runs) for _, runs in large.groupby("group"))
    print(f"Standard errors: at most {standard_error(small):.1f} and {standard_error(large):.1f} on all of BBOB,")
    print(f"and {in_groups:.1f} in a group.")


if __name__ == "__main__":
    main()
