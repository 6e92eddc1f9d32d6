"""Where the browser's files lie."""

import functools
import importlib.util
from pathlib import Path

PLAYER = Path(__file__).parent
SHEETS = sorted(PLAYER.rglob("*.css"))
MODULES = sorted(PLAYER.rglob("*.js"))
STYLE = PLAYER.with_name("style.css")


@functools.cache
def plotly_folder() -> Path:
    """plotly.js comes from the installed package, never from the network."""
    found = importlib.util.find_spec("plotly")
    assert found and found.origin
    return Path(found.origin).with_name("package_data")
