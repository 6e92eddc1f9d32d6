"""Lets `swarmlab` listen before the engine is imported, so that the browser loads Streamlit's files meanwhile."""

import gc
import importlib
import sys
import threading

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit import delta_generator

ASK_PATH = "swarmlab/ask"
SWITCH_SECONDS = 0.0005  # a file is sent in many small steps, and each waits this long for the importing thread
FIRST_PAGE = ("readiness", "live.requests", "widgets.player", "widgets.problems", "widgets.settings")
STILL_PLACEHOLDERS = b"<style>[data-testid*=Skeleton], [data-testid*=Skeleton] * { animation: none !important }</style>"
imported = threading.Event()
"""Set only under `swarmlab`, once it has imported the engine."""


def import_engine() -> None:
    """Also turns on the garbage collector, which `swarmlab` stops because it slows imports and frees nothing."""
    # Or the first page would wait while Streamlit looks through every module, to see whether it runs in a console.
    delta_generator._use_warning_has_been_displayed = True
    usual = sys.getswitchinterval()
    sys.setswitchinterval(SWITCH_SECONDS)
    try:
        for module in FIRST_PAGE:
            importlib.import_module(f"dashboard.{module}")
    finally:
        sys.setswitchinterval(usual)
        gc.freeze()
        gc.enable()
        imported.set()


def wait_for_imports(app: ASGIApp) -> ASGIApp:
    """Middleware that holds back all but files. Two threads that import one package can see it half made."""

    async def waiting(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "lifespan" and scope.get("method") != "GET" and not imported.is_set():
            await run_in_threadpool(imported.wait)
        await app(scope, receive, send)

    return waiting


def still_placeholders(app: ASGIApp) -> ASGIApp:
    """Middleware that adds a style to Streamlit's page, since style.css would come too late.

    Each widget has a pulsing placeholder while it loads, and drawing them all slows the loading.
    """

    async def styled(scope: Scope, receive: Receive, send: Send) -> None:
        is_page = False

        async def add_style(message: Message) -> None:
            nonlocal is_page
            if message["type"] == "http.response.start" and message["status"] == 200:
                headers = MutableHeaders(scope=message)
                is_page = "text/html" in headers.get("content-type", "") and "content-encoding" not in headers
                if is_page:
                    del headers["content-length"]
            elif is_page and not message.get("more_body"):
                message["body"] = message.get("body", b"") + STILL_PLACEHOLDERS
            await send(message)

        may_be_page = scope.get("method") == "GET" and "." not in scope["path"].rpartition("/")[2]
        await app(scope, receive, add_style if may_be_page else send)

    return styled


async def _asked(request: Request) -> Response:
    from dashboard.live.requests import respond

    return await respond(request)


ASK_ROUTE = Route(f"/{{base:path}}{ASK_PATH}/{{token}}", _asked, methods=["POST"])
"""It answers under any base path, since Streamlit reads that setting only after the routes are made."""
