"""Recordings and their curves, in the shape that player.js reads."""

import hashlib
import math
import zlib
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from dashboard.charts.style import Look, looks
from dashboard.player import traces
from dashboard.player.packing import pack
from dashboard.player.pictures import PICTURES, PictureData
from dashboard.player.scripts import script
from dashboard.views.blocks import Text, as_html
from swarmcore import wording
from swarmcore.algorithms import find_algorithm
from swarmcore.arrays import Floats
from swarmcore.convergence import EVALUATIONS, ITERATIONS, Scale, band, scale_for
from swarmcore.studies import names
from swarmcore.studies.runs import RunRecord
from swarmcore.watching.recording import EarlierCurve, Recording

_UNITS = {"evaluations": EVALUATIONS, "iterations": ITERATIONS}


def _recording(recording: Recording, picture: PictureData, look: Look, label: str) -> dict[str, Any]:
    trace, problem = recording.trace, recording.problem
    algorithm, frames = find_algorithm(trace.run.config.algorithm), trace.frames
    gauges = [(picture.diversity, True, [frame.diversity for frame in frames])]
    gauges += [(each.label, each.log, [frame.gauges[i] for frame in frames]) for i, each in enumerate(algorithm.gauges)]
    gained = problem.measure if problem.optimum_f is None else "log10 error"
    return {
        **script(algorithm),
        **picture.record(),
        "label": label,
        "colour": look.colour,
        "sign": problem.sign,
        "measure": problem.measure,
        "variables": problem.variables,
        "constrained": bool(problem.constraints),
        "gainsMeaning": f"Each phase's share of the fall in {gained}",
        "gauges": [{"label": name, "log": log, "values": Scale("", log)(values)} for name, log, values in gauges],
        "trace": traces.record(trace, picture.frame),
    }


def _shown_target(recording: Recording) -> Floats:
    """The target as the curves show values. It is empty if there is none, or if it lies beyond the optimum."""
    goal, target = recording.goal, recording.trace.run.budget.target
    return goal.shown([] if target is None or goal.checked_against(target) != goal else [target])


def _finish(recording: Recording) -> dict[str, Any]:
    """When the run ended, and whether it had reached its target."""
    last = recording.trace.frames[-1]
    end = {"evaluations": last.evaluations, "iterations": last.iteration}
    return {"end": end, "reached": recording.trace.stop_reason == "target"}


class Playback:
    """One recording, or several as a race, ready to be sent."""

    def __init__(self, recordings: Sequence[Recording]) -> None:
        self.recordings = recordings
        self.pictures = [PICTURES[each.picture.name](each.picture) for each in recordings]
        self.looks = list(looks([recording.trace.run.config for recording in recordings]).values())
        self.labels = names.labels([recording.trace.run.config for recording in recordings])
        described = [recording.key for recording in recordings]
        self.id = hashlib.sha256(repr(described).encode()).hexdigest()[:16]
        self.view: Mapping[str, str] | None = None
        """Where the browser last said that its player stands, in a link's keys."""

    @property
    def can_be_linked(self) -> bool:
        return not any(recording.trace.run.is_timed for recording in self.recordings)

    def opening(self, view: Mapping[str, str]) -> dict[str, Any]:
        """The part of a record that says where the player opens, from a link's keys. What is unsound is left out."""
        at = view.get("at", "")
        return {"at": int(at) if at.isdecimal() and len(at) < 10 else None} | self.pictures[0].opening(view)

    @cached_property
    def _packed(self) -> bytes:
        return pack(list(map(_recording, self.recordings, self.pictures, self.looks, self.labels)))

    @cached_property
    def _backdrops(self) -> bytes:
        return pack([picture.backdrop() for picture in self.pictures])

    def curves(self, others: Sequence[RunRecord] = (), earlier: EarlierCurve | None = None) -> dict[str, Any]:
        shown = [recording.goal.shown(recording.trace.history[:, 2]) for recording in self.recordings]
        goal = self.recordings[0].goal
        bands = {unit: band([run.history for run in others], goal, axis) for unit, axis in _UNITS.items() if others}
        spread = [line for each in bands.values() for line in (each.lower, each.upper)]
        target = _shown_target(self.recordings[0])
        scale = scale_for(goal, [*shown, *spread, target[target > 0], *([earlier.shown] if earlier else [])])
        label = f"target, {goal.measure} = {wording.number(self.recordings[0].trace.run.budget.target or 0, 6)}"
        targets = [{"y": height, "label": label} for height in scale(target).tolist() if math.isfinite(height)]

        def line(history: Floats, values: Floats, label: str) -> dict[str, Any]:
            return {unit: history[:, axis] for unit, axis in _UNITS.items()} | {"y": scale(values), "label": label}

        runs = [
            line(recording.trace.history, values, label) | look._asdict() | _finish(recording)
            for recording, values, look, label in zip(self.recordings, shown, self.looks, self.labels, strict=True)
        ]
        quartiles: dict[str, Any] = {
            unit: {
                "x": each.moments,
                "lower": scale(each.lower),
                "median": scale(each.median),
                "upper": scale(each.upper),
            }
            for unit, each in bands.items()
        }
        return {
            "label": scale.label,
            "floor": scale.floor,
            "empty": "No feasible point was found"
            if all(recording.trace.violation for recording in self.recordings)
            else "",
            "runs": runs,
            "target": targets[0] if targets else None,
            "earlier": earlier and line(*earlier),
            "band": quartiles | {"label": f"{len(others)} other seeds: median, quartiles"} if others else None,
        }

    def moves(self, frames: Sequence[Iterable[int]]) -> list[dict[str, Floats]]:
        """For each recording, the whole rows of the moves in these frames, which are needed only to explain one."""
        return [
            traces.moves(recording.trace, wanted) for recording, wanted in zip(self.recordings, frames, strict=False)
        ]

    def record(self, others: Sequence[RunRecord] = (), earlier: EarlierCurve | None = None) -> dict[str, Any]:
        """What the player needs to play. While `setting` stays the same, the playhead keeps its place."""
        runs = [recording.trace.run for recording in self.recordings]
        return {
            "kind": "player",
            "id": self.id,
            "setting": repr([(run.config.algorithm, run.problem.title, run.problem.dim) for run in runs]),
            "picture": self.recordings[0].picture.name,
            "recordings": self._packed,
            "backdropsId": zlib.crc32(self._backdrops),
            "backdrops": self._backdrops,
            "curves": self.curves(others, earlier),
            "at": None,
        }

    def everything(self, opening: Mapping[str, Any]) -> dict[str, Any]:
        """What a page with no server needs beside the record, given where it opens."""
        return {
            "moves": self.moves([range(len(recording.trace.frames)) for recording in self.recordings]),
            "backdrops": pack([picture.offline_backdrop(opening) for picture in self.pictures]),
        }


class PlayerData(NamedTuple):
    """A playback with the record that a page made of it."""

    playback: Playback
    record: dict[str, Any]

    @property
    def notes(self) -> str:
        """The recordings' notes, as HTML."""
        notes = dict.fromkeys(note for recording in self.playback.recordings for note in recording.notes)
        return "".join(as_html(Text(note)) for note in notes)
