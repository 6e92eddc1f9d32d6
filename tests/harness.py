"""A real server and a real Chromium, for the browser tests and the benchmarks."""

import contextlib
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parent.parent
SCRIPTS = Path(sys.executable).parent
PLAIN_STREAMLIT = [
    SCRIPTS / "streamlit",
    "run",
    ROOT / "dashboard" / "app.py",
    "--server.headless=true",
    "--server.address=127.0.0.1",
    "--server.port",
]
QUIET_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-first-run",
    "--enable-unsafe-swiftshader",
]
FULL_BROWSERS = ("chromium", "chromium-browser", "google-chrome")
HEADLESS_SHELL = "chromium-headless-shell"  # the same engine, without the cost of a window for each visitor
PROJECTOR, PHONE = {"width": 1366, "height": 768}, {"width": 390, "height": 844}
PLAYER = "document.querySelector('.sl-player')?.player"


def unused_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Server:
    """`command` is given the port. The run store and the log are in `folder`."""

    def __init__(self, folder, *options, command=None, environment=None, port=None):
        self.port, self.log = port or unused_port(), Path(folder) / "server.log"
        self.url = f"http://127.0.0.1:{self.port}/"
        command = command or [SCRIPTS / "swarmlab", "--no-browser", *options, "--port"]
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [*command, str(self.port)],
                cwd=folder,
                env=os.environ | {"SWARMLAB_STORE": str(Path(folder) / "runs.sqlite")} | (environment or {}),
                stdout=log,
                stderr=subprocess.STDOUT,
                # A background shell leaves Ctrl-C ignored in its children.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )
        while self.process.poll() is None:
            with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", self.port)):
                return
            time.sleep(0.02)
        raise RuntimeError(self.log.read_text())

    def close(self):
        """Ctrl-C. Returns the exit status."""
        self.process.send_signal(signal.SIGINT)
        try:
            return self.process.wait(30)
        finally:
            self.process.kill()


@contextlib.contextmanager
def chromium(names=(*FULL_BROWSERS, HEADLESS_SHELL)):
    """Starts the first of these that is installed, or else Playwright's own."""
    installed = next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=installed, args=QUIET_FLAGS)
        yield browser
        browser.close()
