"""The `swarmlab` command."""

import argparse
import contextlib
import errno
import gc
import os
import socket
import sys
import threading
import time
import tomllib
import webbrowser
from collections.abc import AsyncIterator, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from swarmcore.errors import InputError, whole_number

HERE = Path(__file__).parent
DEFAULT_PORT, PORTS_TRIED = 8501, 50
LESSONS_SETTING = "SWARMLAB_LESSONS"
_RESERVED = 10013  # Windows refuses ports that Hyper-V has set aside, or that another program holds exclusively
_EVERY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="swarmlab", description="Start the Swarm Lab dashboard.")
    parser.add_argument("--port", type=int, help=f"default: the first free one from {DEFAULT_PORT}")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on; 0.0.0.0 lets a class in")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--plugin", action="append", default=[], metavar="FILE.py", help="your own Python")
    parser.add_argument("--lessons", metavar="FOLDER", help="more lessons, as .toml files")
    return parser


def free_port(host: str, wanted: int | None) -> int:
    ports = (
        range(DEFAULT_PORT, DEFAULT_PORT + PORTS_TRIED)
        if wanted is None
        else [whole_number("--port", wanted, 1, 65535)]
    )
    for port in ports:
        try:
            socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
        except OSError as error:
            # create_server words the error anew, which drops Windows' own code and leaves EACCES.
            forbidden = error.errno == _RESERVED or (error.errno == errno.EACCES and wanted is None)
            if error.errno != errno.EADDRINUSE and not forbidden:
                raise InputError(f"Cannot listen on {host}, port {port}: {error.strerror}.") from None
        else:
            return port
    which = f"Port {wanted} on {host} is" if wanted else f"Ports {ports[0]} to {ports[-1]} on {host} are"
    raise InputError(f"{which} taken or reserved. Choose another with --port.")


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        yield from _flattened(value, f"{prefix}{key}.") if isinstance(value, dict) else [(prefix + key, value)]


def _announce(host: str, port: int, browse: bool) -> None:
    import streamlit as st

    own = _EVERY_ADDRESS.get(host, host)
    while True:
        with contextlib.suppress(OSError), socket.create_connection((own, port), timeout=1):
            break
        time.sleep(0.05)
    url = f"http://{f'[{own}]' if ':' in own else own}:{port}"
    if base := st.get_option("server.baseUrlPath").strip("/"):
        url += f"/{base}/"
    others = f" Others use this machine's name or address, with port {port}." if host in _EVERY_ADDRESS else ""
    print(f"Swarm Lab is at {url}  (Ctrl-C stops it).{others}", flush=True)
    if browse:
        webbrowser.open(url)


def _serve(host: str, port: int, browse: bool) -> None:
    import streamlit as st  # slow to import, so not before the options are checked
    from starlette.middleware import Middleware

    from dashboard import offline, presence, readiness, visitor
    from dashboard.live import requests

    @contextlib.asynccontextmanager
    async def lifespan(app: object) -> AsyncIterator[None]:
        yield
        visitor.shut_down()
        gc.freeze()  # or Python spends over a second collecting Numba's objects on its way out

    offline.no_address_lookups()
    threading.Thread(target=readiness.prepare_everything, daemon=True).start()
    threading.Thread(target=_announce, args=(host, port, browse), daemon=True).start()
    config = dict(_flattened(tomllib.loads((HERE / ".streamlit" / "config.toml").read_text("utf-8"))))
    config |= {"server.address": host, "server.port": port, "server.headless": True}
    config |= {"logger.hideWelcomeMessage": True, "logger.level": "warning"}
    middleware = [Middleware(presence.NoticeClosedTabs)]
    st.App(HERE / "app.py", lifespan=lifespan, routes=[requests.route()], middleware=middleware).run(config=config)


def main(arguments: Sequence[str] | None = None) -> int:
    from swarmcore.plugins import load_plugin

    options = _parser().parse_args(arguments)
    try:
        port = free_port(options.host, options.port)
        for path in options.plugin:
            load_plugin(path)
        if options.lessons:
            if not Path(options.lessons).is_dir():
                raise InputError(f"--lessons is {options.lessons}, but must be a folder.")
            os.environ[LESSONS_SETTING] = str(Path(options.lessons).resolve())
        _serve(options.host, port, not options.no_browser)
    except InputError as error:
        print(f"swarmlab: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        pass
    return 0
