"""Answers the requests that requests.js sends to a visitor's live page.

Under `swarmlab` a question goes to a route, which is several times as quick as rerunning even a fragment. Plain
`streamlit run` has no routes, so there it goes through a component in a fragment of its own.
"""

import json
import logging
from typing import Any

import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from dashboard.address import address
from dashboard.live.page import LIVE_PAGES, LivePage
from dashboard.loading import ASK_PATH, imported
from dashboard.player.packing import pack
from dashboard.visitor import visitor
from dashboard.widgets import browser

KEY = "session"
LONGEST_ASK = 100_000


def _answer(live: LivePage | None, ask: Any) -> bytes:
    try:
        return pack(live.answer(ask) if live else {"unknown": True})
    except Exception:  # such as a plugin's own error, which the page shows in full once the slider is let go
        logging.getLogger("swarmlab").debug("A question from the browser went unanswered", exc_info=True)
        return pack({})


async def respond(request: Request) -> Response:
    body = b""
    try:
        async for chunk in request.stream():
            if len(body := body + chunk) > LONGEST_ASK:
                return Response("The question is too long.", 413)
        ask = json.loads(body)
    except (ValueError, RecursionError, ClientDisconnect):
        return Response("The question is not JSON.", 400)
    answer = await run_in_threadpool(_answer, LIVE_PAGES.get(request.path_params["token"]), ask)
    return Response(answer, media_type="application/octet-stream")


def _message(live: LivePage, name: str) -> dict[str, Any]:
    """The browser repeats its last messages on every run, even to a server that has since been restarted."""
    message = browser.message(KEY, name)
    return message if isinstance(message, dict) and message.get("token") == live.token else {}


def _take_greeting(live: LivePage) -> bool:
    """The browser greets each new session once, with the links that its other pages had."""
    links = _message(live, "greeting").get("links")
    if address().ready or not isinstance(links, dict):
        return False
    address().ready, address().earlier = True, {page: str(link) for page, link in links.items()}
    return True


def _take_commit(live: LivePage) -> bool:
    commit = _message(live, "commit")
    if not isinstance(commit.get("turn"), int) or commit["turn"] <= live.turn:
        return False
    live.turn = commit["turn"]
    if isinstance(commit.get("changes"), dict):
        live.amendments |= {key: str(text) for key, text in commit["changes"].items()}
    return True


def connect() -> None:
    """Before the page's form is drawn, since it takes the changes of a slider that was let go."""
    live = visitor().live
    _take_commit(live)
    _take_greeting(live)

    @st.fragment
    def exchange() -> None:
        if _take_commit(live):
            st.rerun()
        if _take_greeting(live):
            address().flush()
        ask, last = browser.message(KEY, "ask"), st.session_state.get("answered", (None, None))
        if isinstance(ask, dict) and ask.get("number") != last[0]:
            last = st.session_state["answered"] = ask.get("number"), _answer(live, ask)
        record = {
            "kind": KEY,
            "token": live.token,
            "address": f"{ASK_PATH}/{live.token}" if imported.is_set() else None,
        }
        browser.mount(KEY, record | {"number": last[0], "answer": last[1]})

    exchange()
