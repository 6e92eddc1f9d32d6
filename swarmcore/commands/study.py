"""Run a study from a TOML spec, and save it."""

import argparse

from swarmcore.commands import report, shared
from swarmcore.files.disk import check_writable, read_bytes
from swarmcore.files.text import MAX_TOML_MEGABYTES
from swarmcore.studies.spec_file import read_spec
from swarmcore.studies.study import Study
from swarmcore.studies.study_file import save_study


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("spec", metavar="SPEC.toml")
    parser.add_argument("--out", metavar="FILE", help="the study file to write")
    where = parser.add_mutually_exclusive_group()
    shared.add_workers(where)
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def main(options: argparse.Namespace) -> None:
    spec = read_spec(read_bytes(options.spec, MAX_TOML_MEGABYTES))
    if options.out:
        check_writable(options.out, options.spec)
    study = Study.collect(spec, shared.run_with_progress(spec.tasks.values(), options.workers, options.scheduler))
    if options.out:
        save_study(study, options.out)
    report.print_study(study)
