import asyncio
import errno
import io
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from starlette.responses import HTMLResponse
from streamlit import net_util
from streamlit.web.server.server_util import is_url_from_allowed_origins

from dashboard import launch, loading, offline


def test_a_taken_port_is_named_or_passed_over(capsys, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert launch.main(["--port", str(port)]) == 2
        assert f"Port {port} on 127.0.0.1 is taken" in capsys.readouterr().err
        monkeypatch.setattr(launch, "DEFAULT_PORT", port)
        assert launch.free_port("127.0.0.1", None) > port


def test_a_foreign_origin_causes_no_lookup(monkeypatch):
    asked = []
    for name in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, name, lambda: asked.append(True))
    offline.no_address_lookups()
    assert not is_url_from_allowed_origins("http://elsewhere.invalid")
    assert not asked


@pytest.mark.parametrize("code", [10013, errno.EACCES])
def test_a_port_that_windows_reserves_is_passed_over(monkeypatch, code):
    def create_server(address, family):
        if address[1] < launch.DEFAULT_PORT + 3:
            raise OSError(code, "Forbidden by its access permissions")
        return io.BytesIO()

    monkeypatch.setattr(socket, "create_server", create_server)
    assert launch.free_port("127.0.0.1", None) == launch.DEFAULT_PORT + 3


def test_the_server_can_listen_before_the_engine_is_imported():
    check = "import sys; from dashboard import launch, loading, offline, presence; sys.exit('swarmcore' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], cwd=launch.HERE.parent).returncode == 0


@pytest.mark.parametrize(
    ("options", "cause"), [(["--port", "0"], "from 1 to 65,535"), (["--plugin", "absent.py"], "absent.py")]
)
def test_a_bad_option_is_named(capsys, options, cause):
    assert launch.main(options) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize(("path", "is_page"), [("/", True), ("/lab/compare", True), ("/media/saved.html", False)])
def test_the_page_gets_still_placeholders_and_a_download_stays_whole(path, is_page):
    sent = []

    async def send(message):
        sent.append(message)

    app = loading.still_placeholders(HTMLResponse("<p>"))
    with ThreadPoolExecutor() as thread:  # Playwright may have an event loop running in this one
        thread.submit(asyncio.run, app({"type": "http", "method": "GET", "path": path}, None, send)).result()
    assert sent[1]["body"] == (b"<p>" + loading.STILL_PLACEHOLDERS if is_page else b"<p>")
    assert dict(sent[0]["headers"]).get(b"content-length") == (None if is_page else b"3")
