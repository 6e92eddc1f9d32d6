"""The `swarmcore` command."""

import argparse
import io
import os
import re
import sys
import warnings
from collections.abc import Sequence

from swarmcore.commands import identify, replicate, report, run, shared, stress, study
from swarmcore.errors import InputError
from swarmcore.plugins import load_plugin

BAD_INPUT, INTERRUPTED = 2, 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="swarmcore", description="Swarm optimisation from the command line.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (run, study, report, replicate, stress, identify):
        command = commands.add_parser(
            module.__name__.rpartition(".")[2], help=module.__doc__, description=module.__doc__
        )
        module.add_arguments(command)
        command.add_argument("--plugin", action="append", default=[], metavar="FILE.py", help="your own Python")
        command.set_defaults(main=module.main)
        # So that "-5,5" and "-x^2" are values, not options.
        command._negative_number_matcher = re.compile(r"-(?!-|h$)")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    options = _parser().parse_args(arguments)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *rest, **named: shared.warn([str(message)])
            for path in options.plugin:
                load_plugin(path)
            options.main(options)
    except InputError as error:
        print(f"swarmcore: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("swarmcore: interrupted. Finished runs of a study are kept.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains again at exit
    return 0
