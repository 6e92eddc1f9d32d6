"""A hundred visitors on loopback. They speak Streamlit's protocol, since their browsers would be elsewhere."""

import asyncio
import contextlib
import itertools
import json
import re
import time

import numpy as np
import psutil
from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

from tests.benchmarks.timing import empty_store, seconds
from tests.harness import Server

VISITORS, PAUSE, ROUNDS = 100, 10.0, 6
QUIET, LONGEST_WAIT = 0.3, 4.8  # as slider.js waits before it asks for a curve


class Tab:
    def __init__(self, socket, page="", query=""):
        self.socket, self.page, self.query = socket, page, query
        self.widgets, self.refresh, self.errors, self.pictures = {}, None, 0, 0
        self.unfinished = True

    async def run(self, fragment="", **change):
        """One run of the script, after setting at most one widget."""
        request = BackMsg()
        state = request.rerun_script
        state.page_name, state.query_string, state.fragment_id = self.page, self.query, fragment
        if change:
            state.widget_states.widgets.add(**change)
        self.refresh = self.refresh if fragment else None
        await self.socket.send(request.SerializeToString())
        while True:
            message = ForwardMsg.FromString(await asyncio.wait_for(self.socket.recv(), 60))
            self._take(message)
            if message.HasField("script_finished") and message.script_finished != message.FINISHED_EARLY_FOR_RERUN:
                return

    def _take(self, message):
        element = message.delta.new_element
        kind = element.WhichOneof("type")
        if message.HasField("script_finished") and message.script_finished == message.FINISHED_EARLY_FOR_RERUN:
            self.refresh = None
        if message.HasField("auto_rerun"):
            self.refresh = message.auto_rerun
        if message.HasField("page_info_changed"):
            self.query = message.page_info_changed.query_string
        if kind in ("number_input", "button"):
            self.widgets[getattr(element, kind).label] = getattr(element, kind).id
        if kind == "html" and 'sl-finding"' in element.html.body:
            self.unfinished = "So far" in element.html.body
        self.errors += kind == "exception" or (kind == "alert" and element.alert.format == Alert.ERROR)
        if kind == "bidi_component":
            head = element.bidi_component.bytes[:200]
            self.pictures += b'"kind":"player"' in head
            if b'"kind":"session"' in head:
                self.session, self.token = element.bidi_component.id, re.search(rb'"token":"(.*?)"', head)[1].decode()

    async def keep_refreshing(self, until=lambda: False):
        while self.refresh and not until():
            await asyncio.sleep(self.refresh.interval)
            await self.run(self.refresh.fragment_id)


@contextlib.asynccontextmanager
async def tab_at(server, *link):
    address = f"ws://127.0.0.1:{server.port}/_stcore/stream"
    async with connect(address, subprotocols=["streamlit"], max_size=None, proxy=None) as socket:
        tab = Tab(socket, *link)
        await tab.run()
        yield tab


async def ask(server, tab, question):
    reader, writer = await asyncio.open_connection("127.0.0.1", server.port)
    body = json.dumps(question).encode()
    head = f"POST /swarmlab/ask/{tab.token} HTTP/1.1\r\nHost: 127.0.0.1:{server.port}\r\nConnection: close\r\n"
    writer.write(f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body)
    with contextlib.closing(writer):
        return await asyncio.wait_for(reader.read(), 60)


async def move_slider(server, tab, turn, limit):
    """Holds it at one place, and lets go."""
    changes = {"p.limit": str(limit)}
    assert b'"kind":"player"' in await ask(server, tab, {"want": "preview", "changes": changes})
    commit = {"commit": {"turn": turn + 1, "token": tab.token, "changes": changes}}
    await tab.run(id=tab.session, json_value=json.dumps(commit))
    assert f"p.limit={limit}&" in tab.query


async def fetch_curves(server, tab, until):
    """As a browser does while its hand is at rest."""
    await asyncio.sleep(QUIET)
    wait = 0
    for field in ("p.colony", "p.limit"):
        question = {"want": "response", "field": field}
        while time.perf_counter() < until and b"working" in (answer := await ask(server, tab, question)):
            wait = min(2 * wait or QUIET, LONGEST_WAIT) if b'"busy":true' in answer else 0
            await asyncio.sleep(min(wait, until - time.perf_counter()))


async def student(server, number, waits):
    await asyncio.sleep(np.random.default_rng(number).uniform(0, PAUSE))
    async with tab_at(server) as tab:
        await tab.keep_refreshing()
        due = time.perf_counter()
        for turn in range(ROUNDS):
            await asyncio.sleep((due := due + PAUSE) - time.perf_counter())
            start, before = time.perf_counter(), tab.pictures
            if (number + turn) % 2:
                await move_slider(server, tab, turn, 101 + (7 * number + turn) % 199)
            else:
                await tab.run(id=tab.widgets["Seed"], int_value=100 * number + turn + 2)
            await tab.keep_refreshing(until=lambda before=before: tab.pictures > before)
            assert tab.pictures > before
            waits.append(time.perf_counter() - start)
            await tab.keep_refreshing()
            await fetch_curves(server, tab, due + PAUSE - 1)
        return tab.errors


async def researcher(server):
    """Reruns the full K study on new seeds for as long as the class lasts."""
    for seed in itertools.count(2):
        async with tab_at(server, "tune", f"runs=30&seed={seed}") as tab:
            await tab.run(id=tab.widgets["Run"], trigger_value=True)
            await tab.keep_refreshing()
            assert not tab.errors and not tab.unfinished


async def lesson(server):
    waits, peak, process = [], 0, psutil.Process(server.process.pid)
    study = asyncio.create_task(researcher(server))
    students = asyncio.gather(*(student(server, number, waits) for number in range(VISITORS)))
    while not students.done():
        with contextlib.suppress(psutil.NoSuchProcess):
            peak = max(peak, sum(each.memory_info().rss for each in [process, *process.children(recursive=True)]))
        await asyncio.sleep(0.25)
    assert not study.done(), study.result()
    stopping = await asyncio.to_thread(seconds, server.close)
    study.cancel()
    await asyncio.gather(study, return_exceptions=True)
    return waits, sum(students.result()), peak, stopping


def measure():
    with empty_store() as folder, contextlib.closing(Server(folder)) as server:
        waits, errors, peak, stopping = asyncio.run(lesson(server))
        errors += server.log.read_text().count("Traceback")
    middle, slow = np.percentile(waits, [50, 95])
    yield (
        f"{VISITORS} visitors and a study: new result, median and 95th percentile",
        f"{middle:.2f} and {slow:.2f} s",
    )
    yield "Their errors, and the server's peak memory", f"{errors}; {peak / 1e9:.2f} GB"
    yield "Ctrl-C during the study", f"{stopping:.1f} s"
