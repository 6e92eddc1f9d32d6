"""Lints and type-checks the JavaScript with Deno: `python -m tests.javascript`. deno.json has the settings."""

import os
import re
import subprocess
import sys
from pathlib import Path

from deno import find_deno_bin

ROOT = Path(__file__).parents[1]
_UNTYPED = (
    "charts/charts charts/curves charts/pen common/dom common/theme common/unpack "
    "landscape/draw_move landscape/draw_scene landscape/map landscape/profile landscape/surface landscape/tiles "
    "mount playback/commentary playback/transport"
)
EXEMPT = {f"dashboard/player/{name}.js" for name in _UNTYPED.split()}
"""The files of the first release, which have no types. Add none."""


def _deno(root, *arguments):
    quiet = {"NO_COLOR": "1", "DENO_NO_UPDATE_CHECK": "1", "RUST_BACKTRACE": "0"}
    command = [find_deno_bin(), *arguments, "--quiet", "--config", ROOT / "deno.json"]
    done = subprocess.run(command, cwd=root, env=os.environ | quiet, capture_output=True, encoding="utf-8")
    return (done.stdout + done.stderr).strip() or f"deno ended with {done.returncode}" if done.returncode else ""


def faults(root=ROOT):
    found = (path for folder in ("dashboard", "swarmcore", "tests", "docs") for path in (root / folder).rglob("*.*js"))
    files = sorted({path.relative_to(root).as_posix() for path in found} - EXEMPT)
    # Deno also reports on whatever a file imports. Only an error that lies in an exempt file is dropped.
    exempt = {(root / name).resolve().as_uri() for name in EXEMPT}
    report = re.sub(
        r"(Found \d+ errors\.\s+)?error: Type checking failed\..*",
        "",
        _deno(root, "check", "--no-remote", *files),
        flags=re.S,
    )
    errors = []
    for error in re.split(r"^(?=TS\d+ \[|error: )", report, flags=re.M):
        place = re.search(r"^ +at (file:\S+):\d+:\d+$", error, flags=re.M)
        if not (error.startswith("TS") and place and place[1] in exempt):
            errors.append(error.strip())
    return [text for text in (_deno(root, "lint", *files), *errors) if text]


if __name__ == "__main__":
    sys.exit("\n\n".join(faults()) or 0)
