"""The `swarmlab` command. It leaves `swarmcore`, which is slow to import, until the server listens."""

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

HERE = Path(__file__).parent
DEFAULT_PORT, PORTS_TRIED = 8501, 50
IMPORT_SECONDS = 10.0  # how long a Ctrl-C waits for the imports to end
LESSONS_SETTING = "SWARMLAB_LESSONS"
_RESERVED = 10013  # Windows refuses ports that Hyper-V has set aside, or that another program holds exclusively
_EVERY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


class LaunchError(Exception):
    """An option that the server cannot start with."""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="swarmlab", description="Start the Swarm Lab dashboard.")
    parser.add_argument("--port", type=int, help=f"default: the first free one from {DEFAULT_PORT}")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on; 0.0.0.0 lets a class in")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--plugin", action="append", default=[], metavar="FILE.py", help="your own Python")
    parser.add_argument("--lessons", metavar="FOLDER", help="more lessons, as .toml files")
    return parser


def free_port(host: str, wanted: int | None) -> int:
    if wanted is not None and not 1 <= wanted <= 65535:
        raise LaunchError(f"--port is {wanted}, but must be a whole number from 1 to 65,535.")
    ports = [wanted] if wanted else range(DEFAULT_PORT, DEFAULT_PORT + PORTS_TRIED)
    for port in ports:
        try:
            socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
        except OSError as error:
            # create_server words the error anew, which drops Windows' own code and leaves EACCES.
            forbidden = error.errno == _RESERVED or (error.errno == errno.EACCES and wanted is None)
            if error.errno != errno.EADDRINUSE and not forbidden:
                raise LaunchError(f"Cannot listen on {host}, port {port}: {error.strerror}.") from None
        else:
            return port
    which = f"Port {wanted} on {host} is" if wanted else f"Ports {ports[0]} to {ports[-1]} on {host} are"
    raise LaunchError(f"{which} taken or reserved. Choose another with --port.")


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        yield from _flattened(value, f"{prefix}{key}.") if isinstance(value, dict) else [(prefix + key, value)]


def _once_listening(host: str, port: int, browse: bool) -> None:
    import streamlit as st

    from dashboard import loading

    own = _EVERY_ADDRESS.get(host, host)
    while True:
        with contextlib.suppress(OSError), socket.create_connection((own, port), timeout=1):
            break
        time.sleep(0.02)
    url = f"http://{f'[{own}]' if ':' in own else own}:{port}"
    if base := st.get_option("server.baseUrlPath").strip("/"):
        url += f"/{base}/"
    others = f" Others use this machine's name or address, with port {port}." if host in _EVERY_ADDRESS else ""
    print(f"Swarm Lab is at {url}  (Ctrl-C stops it).{others}", flush=True)
    if browse:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()  # some browsers keep it waiting
    loading.import_engine()
    from dashboard import readiness

    readiness.prepare_everything()


def _serve(host: str, port: int, browse: bool) -> None:
    gc.disable()  # until loading.import_engine has ended
    import streamlit as st  # slow to import, so not before the options are checked
    from starlette.middleware import Middleware

    from dashboard import loading, offline, presence

    @contextlib.asynccontextmanager
    async def lifespan(app: object) -> AsyncIterator[None]:
        yield
        loading.imported.wait(IMPORT_SECONDS)
        from dashboard import visitor

        visitor.shut_down()
        gc.freeze()  # or Python spends over a second collecting Numba's objects on its way out

    offline.no_address_lookups()
    threading.Thread(target=_once_listening, args=(host, port, browse), daemon=True).start()
    config = dict(_flattened(tomllib.loads((HERE / ".streamlit" / "config.toml").read_text("utf-8"))))
    config |= {"server.address": host, "server.port": port, "server.headless": True}
    config |= {"logger.hideWelcomeMessage": True, "logger.level": "warning"}
    middleware = [
        Middleware(loading.wait_for_imports),
        Middleware(loading.still_placeholders),
        Middleware(presence.NoticeClosedTabs),
    ]
    st.App(HERE / "app.py", lifespan=lifespan, routes=[loading.ASK_ROUTE], middleware=middleware).run(config=config)


def _load_plugin(path: str) -> None:
    from swarmcore.errors import InputError
    from swarmcore.plugins import load_plugin

    try:
        load_plugin(path)
    except InputError as error:
        raise LaunchError(error) from None


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        port = free_port(options.host, options.port)
        for path in options.plugin:
            _load_plugin(path)
        if options.lessons:
            if not Path(options.lessons).is_dir():
                raise LaunchError(f"--lessons is {options.lessons}, but must be a folder.")
            os.environ[LESSONS_SETTING] = str(Path(options.lessons).resolve())
        _serve(options.host, port, not options.no_browser)
    except LaunchError as error:
        print(f"swarmlab: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        pass
    return 0
