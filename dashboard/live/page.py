"""What one visitor has on screen, and the answers to their browser's questions about it."""

import secrets
import threading
import weakref
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Protocol

from dashboard.live import gallery, spare_time
from dashboard.live.sliders import Slider
from dashboard.player import traces
from dashboard.player.records import Playback, PlayerData
from dashboard.views.blocks import Block, Chart, as_html
from swarmcore.errors import InputError
from swarmcore.kernels.parameters import Value
from swarmcore.studies.job import Task, is_certain
from swarmcore.studies.runs import RunSpec

QUICK_SECONDS = 0.3
"""By their estimates, runs up to this long follow a held slider. Longer ones wait for its release."""
MOST_FRAMES_ASKED = 8

Changes = Mapping[str, Value]
Quickly = Callable[[Sequence[Task]], dict[str, Any]]
LIVE_PAGES: "weakref.WeakValueDictionary[str, LivePage]" = weakref.WeakValueDictionary()


class TooSlowError(Exception):
    """These runs cannot keep up with a held slider."""


def is_quick(tasks: Sequence[Task]) -> bool:
    return sum(task.seconds for task in tasks) <= QUICK_SECONDS and all(map(is_certain, tasks))


class Preview(Protocol):
    """What a page would show if some of its fields were changed. `player` is its player's key."""

    @property
    def player(self) -> str: ...
    def run_with(self, changes: Changes) -> RunSpec | None: ...
    def parts_with(self, changes: Changes, quickly: Quickly) -> Iterator[Block | PlayerData]: ...


class LivePage:
    """One visitor's page, as the browser can ask about it between two runs of its script.

    `turn` counts the times that the visitor has let go of something, and `amendments` has what they changed.
    `previewed` keeps the runs of the last held position, so that letting go does not repeat them.
    """

    def __init__(self) -> None:
        self.token = secrets.token_urlsafe(16)
        self.turn = 0
        self.amendments: dict[str, str] = {}
        self._previewing = threading.Lock()
        self.clear()
        LIVE_PAGES[self.token] = self

    def clear(self) -> None:
        self.previewed: dict[str, Any] = {}
        self._shown: dict[str, list[PlayerData]] = {}
        self.preview: Preview | None = None
        self.sliders: dict[str, Slider] = {}

    def begin(self) -> None:
        """Forgets the preview and the sliders, since the page's script is about to declare them again."""
        self.preview, self.sliders = None, {}

    def to_send(self, key: str, player_data: PlayerData) -> dict[str, Any]:
        """The record to send, without the parts that the browser was sent last. If it lacks them, it asks."""
        record, earlier = dict(player_data.record), self._shown.get(key, [])[-1:]
        self._shown = {key: [*earlier, player_data]}
        for part, name in (("recordings", "id"), ("backdrops", "backdropsId")):
            if earlier and earlier[0].record[name] == record[name]:
                del record[part]
        return record

    def _quickly(self, tasks: Sequence[Task]) -> dict[str, Any]:
        if not is_quick(tasks):
            raise TooSlowError
        known = self.previewed
        self.previewed = {task.key: known[task.key] if task.key in known else task.execute() for task in tasks}
        return self.previewed

    def _preview(self, preview: Preview, typed: Mapping[str, str], place: dict[str, Any] | None) -> dict[str, Any]:
        sliders, texts, views = self.sliders, [], {}
        changes = {key: sliders[key].spec.parse(text) if key in sliders else text for key, text in typed.items()}
        for part in preview.parts_with(changes, self._quickly):
            if isinstance(part, PlayerData):
                views[preview.player] = self.to_send(preview.player, part) | _moves_at(part.playback, place)
                texts.append(part.notes)
            elif isinstance(part, Chart):
                views[part.key] = part.record()
            else:
                texts.append(as_html(part))
        return {"texts": texts, "views": views}

    def answer(self, ask: Mapping[str, Any]) -> dict[str, Any]:
        """Answers a request. `later` means that the page is being drawn, and an empty answer that there is none."""
        preview, want = self.preview, ask["want"]
        if want == "algorithms":
            return {"groups": gallery.families()}
        if want == "functions":
            return {"groups": gallery.groups()}
        if want == "thumbnails":
            return {"thumbnails": gallery.thumbnails(ask["problems"])}
        if want == "response":
            slider = self.sliders.get(ask["field"])
            return slider.curve(preview.run_with) if preview and slider else {}
        with spare_time.needed():
            if want != "preview":
                shown = [each for each in self._shown.get(ask["key"], ()) if each.playback.id == ask["id"]]
                return _about(shown[-1], ask) if shown else {}
            if preview is None:
                return {"later": True}
            try:
                with self._previewing:
                    return self._preview(preview, ask["changes"], ask.get("place"))
            except TooSlowError:
                return {"note": "Let go to run"}
            except InputError as error:
                return {"note": str(error)}


def _moves_at(playback: Playback, place: dict[str, Any] | None) -> dict[str, Any]:
    frames = [[traces.frame_at(recording.trace, place)] for recording in playback.recordings] if place else []
    return {"moves": playback.moves(frames)}


def _about(player_data: PlayerData, ask: Mapping[str, Any]) -> dict[str, Any]:
    if ask["want"] == "view":
        player_data.playback.view = ask["view"]
        return {}
    if ask["want"] == "moves":
        return {"moves": player_data.playback.moves([each[:MOST_FRAMES_ASKED] for each in ask["frames"]])}
    if ask["want"] == "picture":
        return {"answers": [picture.answer(ask) for picture in player_data.playback.pictures]}
    return {part: player_data.record[part] for part in ("recordings", "backdrops")}
