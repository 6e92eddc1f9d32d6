"""Thirty visitors on loopback. They speak Streamlit's protocol, since their browsers would be elsewhere."""

import asyncio
import contextlib
import itertools
import time

import numpy as np
import psutil
from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

from tests.benchmarks.timing import empty_store, seconds
from tests.harness import Server

VISITORS, PAUSE, ROUNDS = 30, 10.0, 6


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
        self.pictures += kind == "bidi_component" and b'"player"' in element.bidi_component.bytes[:200]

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


async def student(server, number, waits):
    await asyncio.sleep(np.random.default_rng(number).uniform(0, PAUSE))
    async with tab_at(server) as tab:
        due = time.perf_counter()
        for turn in range(ROUNDS):
            await asyncio.sleep((due := due + PAUSE) - time.perf_counter())
            start, before = time.perf_counter(), tab.pictures
            await tab.run(id=tab.widgets["Seed"], int_value=100 * number + turn + 2)
            await tab.keep_refreshing(until=lambda before=before: tab.pictures > before)
            assert tab.pictures > before
            waits.append(time.perf_counter() - start)
            await tab.keep_refreshing()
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
        "2 s",
    )
    yield "Their errors, and the server's peak memory", f"{errors}; {peak / 1e9:.2f} GB", "0; 1.5 GB"
    yield "Ctrl-C during the study", f"{stopping:.1f} s", "2 s"
