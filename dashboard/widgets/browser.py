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
_LOADER = """
export default function (component) {
  const [mount, plotly, ...styles] = URLS.map((url) => new URL(url, document.baseURI).href);
  const loaded = import(mount);
  loaded.then((module) => module.render(component, plotly, ...styles));
  return () => loaded.then((module) => module.release(component.parentElement));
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
    urls = [f"component/{player}/mount.js", f"component/{plotly}/plotly.min.js"]
    urls += [f"component/{player}/{sheet.relative_to(PLAYER).as_posix()}" for sheet in SHEETS]
    return st.components.v2.component("swarmlab", js=_LOADER.replace("URLS", json.dumps(urls)), isolate_styles=False)


def message(key: str, name: str) -> Any:
    """What the browser last sent under this name."""
    return (st.session_state.get(key) or {}).get(name)


def preload(key: str) -> None:
    """Fetch Plotly while the visitor decides, so that the first curve need not wait for it."""
    mount(f"preload {key}", {"kind": "charts", "name": "", "figures": []})


def mount(key: str, record: dict[str, Any]) -> None:
    record = record | {"key": key, "turn": visitor().live.turn}
    _component()(key=key, data=pack(record), **{f"on_{name}_change": lambda: None for name in MESSAGES})
