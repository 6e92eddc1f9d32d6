"""The one component: hands a packed record to the JavaScript in player/, and hears what it says."""

import functools
import hashlib
import json
from typing import Any

import streamlit as st
from streamlit.components.v1 import declare_component

from dashboard.player.files import MODULES, PLAYER, SHEETS, plotly_folder
from dashboard.player.packing import pack
from dashboard.visitor import visitor

MESSAGES = ("ask", "commit", "greeting")
# All files are asked for at once. Left alone, a browser would learn of each module only from the one that imports it.
_LOADER = """
const { player, plotly, modules, sheets } = FILES;
const address = (path) => new URL(path, document.baseURI).href;
const load = (tag, properties) => new Promise((onload, onerror) =>
  document.head.append(Object.assign(document.createElement(tag), properties, { onload, onerror })));
const link = (rel) => (file) => load("link", { rel, href: address(player + file) });
const loaded = (globalThis[player] ??= Promise.all([
  import(address(`${player}mount.js`)), ...modules.map(link("modulepreload")), ...sheets.map(link("stylesheet")),
]));
export default function (component) {
  loaded.then(([mount]) => mount.render(component, () => load("script", { src: address(plotly) })));
  return () => loaded.then(([mount]) => mount.release(component.parentElement));
}
"""


@functools.cache
def _stamp() -> str:
    """Part of each address, so that a browser never mixes an old file with a new one."""
    files = [*MODULES, *SHEETS]
    plotly = str((plotly_folder() / "plotly.min.js").stat().st_size).encode()
    return hashlib.sha256(b"".join(path.read_bytes() for path in files) + plotly).hexdigest()[:10]


def _component() -> Any:
    if "component" not in st.session_state:  # a page mounts it a dozen times, and declaring it is slow
        st.session_state["component"] = _declare()
    return st.session_state["component"]


def _declare() -> Any:
    # The older component API serves any folder, under plain `streamlit run` too.
    player, plotly = (
        declare_component(f"{name}_{_stamp()}", path=folder).name
        for name, folder in (("player", PLAYER), ("plotly", plotly_folder()))
    )
    modules, sheets = ([path.relative_to(PLAYER).as_posix() for path in paths] for paths in (MODULES, SHEETS))
    folders = {"player": f"component/{player}/", "plotly": f"component/{plotly}/plotly.min.js"}
    loader = _LOADER.replace("FILES", json.dumps(folders | {"modules": modules, "sheets": sheets}))
    return st.components.v2.component("swarmlab", js=loader, isolate_styles=False)


def message(key: str, name: str) -> Any:
    """What the browser last sent under this name."""
    return (st.session_state.get(key) or {}).get(name)


def preload(key: str) -> None:
    """Fetch Plotly while the visitor decides, so that the first curve need not wait for it."""
    mount(f"preload {key}", {"kind": "charts", "name": "", "figures": []})


def mount(key: str, record: dict[str, Any]) -> None:
    record = record | {"key": key, "turn": visitor().live.turn}
    _component()(key=key, data=pack(record), **{f"on_{name}_change": lambda: None for name in MESSAGES})
