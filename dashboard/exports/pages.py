"""One-file HTML pages that work offline: an animation, or a study's report."""

import base64
import functools
import gzip
import html
import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from dashboard import subscripts
from dashboard.player.files import MODULES, PLAYER, SHEETS, STYLE, plotly_folder
from dashboard.player.packing import pack
from dashboard.player.records import PlayerData
from dashboard.views.blocks import Block, Chart, Table, Text, as_html, heading, headline
from swarmcore.studies import names
from swarmcore.studies.spec import StudySpec
from swarmcore.studies.spec_file import as_toml
from swarmcore.watching.recording import race_notes

_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title><link rel="icon" href="data:,">
<style>
:root {{ color-scheme: light dark; font: 15px system-ui, sans-serif; }}
body {{ background: light-dark(#fff, #0f131a); color: light-dark(#1f2430, #e8ebf1); }}
body {{ margin: 1rem auto; max-width: 110rem; padding: 0 1rem; }}
body > * {{ margin-block: 0.6rem !important; }}
{style}
:root:has(.sl-framed) {{ font-size: 14px; }}
.sl-framed {{ background: none; display: flow-root; margin: 0; padding: 0 3px; }}
.sl-framed > * {{ margin-block: 3px !important; }}
.sl-framed .sl-solo {{ --room: 36.5em; }}
</style>
<script type="importmap">{modules}</script><script type="application/gzip" id="plotly">{plotly}</script></head>
<body class="{kind}">{body}
<script type="module">import {{ start }} from "swarmlab/offline.js"; start();</script></body></html>
"""
_FRAME_STYLE = "border: 0; display: block; height: 505px; width: 100%"


def _deflated(content: bytes) -> str:
    """Compresses bytes as offline.js reads them. A notebook holds a whole page for each animation, so size counts."""
    return base64.b64encode(gzip.compress(content, 6, mtime=0)).decode()


@functools.cache
def _plotly() -> str:
    return _deflated((plotly_folder() / "plotly.min.js").read_bytes())


def _name(module: Path) -> str:
    return f"swarmlab/{module.resolve().relative_to(PLAYER.resolve()).as_posix()}"


def _address(module: Path) -> str:
    """A module as a data: address. There it has no folder, so it imports the others by their names in a map."""
    script = re.sub(r'(?<=from ")\.[^"]+', lambda found: _name(module.parent / found[0]), module.read_text("utf-8"))
    return "data:text/javascript;charset=utf-8;base64," + base64.b64encode(script.encode()).decode()


def _mounted(record: dict[str, Any]) -> str:
    return f'<div data-record="{_deflated(pack(record))}"></div>'


def _page(title: str, body: Iterable[str], kind: str = "", plotly: str = "") -> bytes:
    return _PAGE.format(
        title=html.escape(subscripts.as_letters(title)),
        style="".join(sheet.read_text("utf-8") for sheet in (STYLE, *SHEETS)),
        modules=json.dumps({"imports": {_name(path): _address(path) for path in MODULES}}),
        plotly=plotly,
        kind=kind,
        body="\n".join(body),
    ).encode()


def _player(player_data: PlayerData) -> str:
    without_server: dict[str, Any] = {"linked": False, "handles": None, "sliders": []}
    playback, record = player_data
    if playback.view is not None:
        record = record | playback.opening(playback.view)
    return _mounted(record | playback.everything(record) | without_server)


def player_page(title: str, player_data: PlayerData) -> bytes:
    """A page with the player, which opens on the picture that the visitor has before them."""
    recordings = player_data.playback.recordings
    above = headline(title, [*race_notes(recordings), *recordings[0].statement])
    return _page(title, [*map(_block, above), _player(player_data), player_data.notes])


def player_frame(title: str, player_data: PlayerData) -> str:
    """The player alone, for another page to hold. A frame keeps their styles, scripts and keys apart."""
    page = _page(title, [_player(player_data)], "sl-framed").decode()
    return f'<iframe title="Player" style="{_FRAME_STYLE}" srcdoc="{html.escape(page)}"></iframe>'


def _block(block: Block) -> str:
    if isinstance(block, Chart):
        return _mounted(block.record())
    return as_html(block, most_rows=len(block.frame)) if isinstance(block, Table) else as_html(block)


def report_page(spec: StudySpec | None, blocks: Iterable[Block]) -> bytes:
    if spec is None:
        return _page("Results compared", ["<h1>Results compared</h1>", *map(_block, blocks)], plotly=_plotly())
    title = spec.name or "Swarm Lab study"
    method = [
        *map(Text, names.notes(spec)),
        heading("How to repeat it"),
        Text("Save this as spec.toml, and run: swarmcore study spec.toml"),
    ]
    parts = [
        f"<h1>{html.escape(title)}</h1>",
        *map(_block, [*blocks, *method]),
        f"<pre>{html.escape(as_toml(spec))}</pre>",
    ]
    return _page(title, parts, plotly=_plotly())
