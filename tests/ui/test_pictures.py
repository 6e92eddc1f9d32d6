"""A new picture needs only its own parts and a line in each table: the general parts ask for nothing else."""

import io
import re

import numpy as np
import pytest
from PIL import Image

from dashboard.exports.animation import as_gif
from dashboard.exports.pages import player_page
from dashboard.live.explore_preview import ExplorePreview
from dashboard.live.page import LivePage
from dashboard.player import pictures as player_pictures
from dashboard.player.records import Playback
from swarmcore.engine.driver import Budget
from swarmcore.kernels.declaration import Scene
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import Config, RunSpec
from swarmcore.watching import pictures as core_pictures
from swarmcore.watching.recording import RecordingTask
from tests.harness import ROOT

RED = (255, 0, 0)


class RanksProjection:
    """Each agent is placed by its number."""

    def __init__(self, driver, axes):
        self.driver = driver

    def points(self):
        costs = self.driver.state.f[~np.isnan(self.driver.state.f)]
        rows = np.column_stack([np.arange(len(costs)), np.zeros(len(costs)), costs])
        return rows, np.array([0, 0, self.driver.gate["best_f"]]), 1.0

    def cut_moves(self, rows, head, into):
        into[:, :head], into[:, head:] = rows[:, :head], 0

    def memory(self):
        return None

    def scene(self, before):
        return Scene()

    def solutions(self):
        return self.driver.state.x.copy()


class RanksPicture:
    name = "ranks"

    def __init__(self, problem, trace, axes):
        self.spec, self.notes = trace.run.problem, ["Agents stand in a row."]


class RanksData:
    diversity, caption, key = "Spread", "A row", "Red: the square."

    def __init__(self, picture):
        self.spec = picture.spec

    def record(self):
        return {"ownField": 1}

    def frame(self, frame):
        return {"ownRows": frame.solutions.ravel()}

    def backdrop(self):
        return {"ownBackdrop": 1}

    def offline_backdrop(self, opening):
        return self.backdrop()

    def answer(self, ask):
        return 2 * ask["number"]

    def opening(self, view):
        return {"ownView": view.get("own")}

    def handles(self):
        return {}

    def dragged(self, changes):
        return ProblemSpec(changes.get("function", self.spec.function))

    def gif(self, image, left, colour):
        return self

    def draw(self, draw, frame):
        draw.rectangle((0, 0, 20, 20), RED)


@pytest.fixture
def recording(monkeypatch):
    monkeypatch.setitem(core_pictures.PICTURES, "box", core_pictures.PictureKind(RanksProjection, RanksPicture))
    monkeypatch.setitem(player_pictures.PICTURES, "ranks", RanksData)
    return RecordingTask(RunSpec(ProblemSpec("sphere"), Config.of("abc"), Budget(60), 1)).execute()


def test_another_picture_reaches_the_player_and_follows_a_drag(recording):
    live = LivePage()
    live.preview = ExplorePreview(recording)
    answer = live.answer({"want": "preview", "changes": {"function": "ackley"}})
    record = answer["views"]["run"]
    assert "Ackley" in answer["texts"][0] and "Agents stand in a row." in answer["texts"][1]
    assert record["picture"] == "ranks" and b"ownBackdrop" in record["backdrops"]
    assert all(name in record["recordings"] for name in (b"ownField", b"ownRows", b"Spread"))
    assert live.answer({"want": "picture", "key": "run", "id": record["id"], "number": 4}) == {"answers": [8]}


def test_another_picture_has_links_and_downloads(recording):
    playback = Playback([recording])
    assert playback.opening({"at": "3", "own": "yes"}) == {"at": 3, "ownView": "yes"}
    sentence, player_data = ExplorePreview(recording).player_data(playback, [], None)
    assert b"Agents stand in a row." in player_page(sentence, player_data)
    assert Image.open(io.BytesIO(as_gif(playback))).convert("RGB").getpixel((4, 4)) == RED


def test_only_the_tables_import_the_landscape():
    folders = ("swarmcore/watching", "dashboard/player", "dashboard/exports")
    files = [path for folder in folders for path in (ROOT / folder).rglob("*") if path.suffix in (".py", ".js")]
    importers = {
        path.relative_to(ROOT).as_posix()
        for path in files
        if path.parent.name != "landscape" and re.search(r'from [\w"./]*[./]landscape[./]', path.read_text("utf-8"))
    }
    tables = {"swarmcore/watching/pictures.py", "dashboard/player/pictures.py", "dashboard/player/pictures.js"}
    assert importers == tables
