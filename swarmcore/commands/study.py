"""Run a study from a TOML spec, and save it."""

import argparse
import itertools
from pathlib import Path

from swarmcore.commands import report, shared
from swarmcore.errors import InputError
from swarmcore.files.disk import check_writable, read_bytes
from swarmcore.files.text import MAX_TOML_MEGABYTES
from swarmcore.studies.job import Job
from swarmcore.studies.running import run_tasks
from swarmcore.studies.spec_file import read_spec
from swarmcore.studies.study import Study
from swarmcore.studies.study_file import save_study


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("spec", metavar="SPEC.toml")
    parser.add_argument("--out", metavar="FILE", help="the study file to write")
    where = parser.add_mutually_exclusive_group()
    shared.add_workers(where)
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def _partial_path(beside: str) -> Path:
    """A path for an unfinished study. It is never that of an existing file, which may hold more runs."""
    path = Path(beside)
    names = (f"{path.stem}.partial{f'-{n}' if n > 1 else ''}.json" for n in itertools.count(1))
    return next(each for each in map(path.with_name, names) if not each.exists())


def main(options: argparse.Namespace) -> None:
    spec = read_spec(read_bytes(options.spec, MAX_TOML_MEGABYTES))
    if options.out:
        check_writable(options.out, options.spec)

    def save_so_far(job: Job) -> tuple[None, str]:
        finished = f"{job.counted} had finished."
        if not options.out and not job.unstored:
            return None, finished
        path = _partial_path(options.out or options.spec)
        try:
            save_study(Study.collect(spec, job.snapshot()), path)
        except (InputError, OSError) as error:
            return None, f"{finished} They could not be saved: {str(error).rstrip('.')}."
        return None, f"{finished} They are saved in {path}, which swarmcore report reads."

    with shared.progress_bar() as show:
        results = run_tasks(spec.tasks.values(), options.workers, options.scheduler, True, show, save_so_far)
    study = Study.collect(spec, results)
    if options.out:
        save_study(study, options.out)
    report.print_study(study)
