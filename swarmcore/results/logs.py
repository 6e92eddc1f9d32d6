"""The runs in the logs of COCO and of IOHprofiler."""

import json
import math
import posixpath
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.errors import InputError
from swarmcore.files.archives import is_archive, unpack
from swarmcore.files.cells import MAX_MEGABYTES
from swarmcore.files.text import check_size, decode
from swarmcore.problems.suites import SUITE_FUNCTIONS
from swarmcore.results.finals import UNNAMED, YOURS, Logged, Results
from swarmcore.results.names import as_label
from swarmcore.studies.ioh import LARGEST, SUITE
from swarmcore.studies.spec import MAX_PROBLEMS

COCO_TARGET = 1e-8
_COCO_HEADER = r"%\s*(?:f\s*evaluations|function\s*evaluation)\s*\|"
_IOH_HEADER = r'^[ \t]*(?:evaluations raw_y|"function evaluation" )'
_COCO_CELLS = 5
"""In the old format and the new, a row has the evaluations first, and the best error third, of at least five."""
_PLACEHOLDERS = ("", "ALG", "algorithm_name")
"""What the loggers call an algorithm that was given no name."""


class _Batch(NamedTuple):
    """One file's runs of one algorithm on one function, as (final value, evaluations)."""

    algorithm: str
    function: str
    dim: str
    runs: list[tuple[float, float]]
    kind: Logged
    folder: str = ""
    descents: Sequence[Floats] = ()
    violations: Sequence[float] = ()


def _algorithm(name: str, folder: str) -> str:
    return as_label(posixpath.basename(folder) or YOURS if name.strip() in _PLACEHOLDERS else name)


def _coco_row(path: str, number: int, line: str) -> tuple[float, float]:
    cells = line.split()
    try:
        if len(cells) >= _COCO_CELLS and not math.isnan(error := float(cells[2])):
            return max(error, 0.0), int(cells[0])
    except ValueError:
        pass
    raise InputError(
        f"Line {number} of {path} is not a whole row of a COCO log: five numbers or more, with spaces between. "
        "If the run was cut short, remove the line.",
        "file",
    )


def _split(data: bytes, header: str) -> Iterator[tuple[str, list[tuple[int, str]]]]:
    """Each run's header, which starts it, and its numbered lines."""
    runs: list[tuple[str, list[tuple[int, str]]]] = []
    starts = re.compile(header)
    for number, line in enumerate(map(str.strip, decode(data).text.split("\n")), 1):
        if starts.search(line):
            runs.append((line, []))
        elif runs and line and line[0] not in "%#":
            runs[-1][1].append((number, line))
    return (run for run in runs if run[1])


def _coco_runs(path: str, data: bytes) -> list[tuple[float, float]]:
    """A run that reached the target counts the evaluations up to then."""
    finals = []
    for header, rows in _split(data, rf"{_COCO_HEADER}|^(?=.*\|).*Fopt"):
        if "Fopt" not in header:
            raise InputError(f"{path} is a COCO log without errors f − f*. Only one objective can be read.", "file")
        error, spent = _coco_row(path, *rows[-1])
        if error <= COCO_TARGET:
            spent = next(count for each, count in (_coco_row(path, *row) for row in rows) if each <= COCO_TARGET)
        finals.append((error, spent))
    return finals


def _descents(data: bytes, header: str, column: int, ends: Sequence[tuple[float, float]]) -> list[Floats]:
    """Each run's rows of (evaluations, best error), up to its end. None unless the file has every run, and whole."""
    found = []
    try:
        for (_, lines), (error, spent) in zip(_split(data, header), ends, strict=True):
            cells = (line.split(maxsplit=column + 1) for _, line in lines)
            rows = np.array([*((row[0], row[column]) for row in cells), (spent, error)], dtype=float)
            rows[:, 0], rows[:, 1] = np.minimum(rows[:, 0], spent), np.fmin.accumulate(np.maximum(rows[:, 1], error))
            if not (np.isfinite(spent) and rows[0, 0] > 0 and (np.diff(rows[:, 0]) >= 0).all()):
                return []
            found.append(rows[~np.isnan(rows[:, 1])])
    except (ValueError, IndexError):
        return []
    return found


def _coco_batch(path: str, files: Mapping[str, bytes], algorithm: str = "", folder: str = "") -> _Batch:
    runs = _coco_runs(path, files[path])
    # The old logger wrote a run's last evaluation only to the .tdat file.
    timed = path.removesuffix(".dat") + ".tdat"
    if timed in files and len(ends := _coco_runs(timed, files[timed])) == len(runs):
        for k, ((error, spent), (last, total)) in enumerate(zip(runs, ends, strict=True)):
            runs[k] = min(error, last), spent if error <= COCO_TARGET else max(spent, total)
    name = posixpath.basename(path)
    function, dim = re.search(r"(?<![a-z])f0*(\d{1,6})", name, re.I), re.search(r"(?:DIM|_d)0*(\d{1,6})", name, re.I)
    place = f"f{function[1]}" if function else UNNAMED, dim[1] if dim else ""
    return _Batch(_algorithm(algorithm, folder), *place, runs, Logged(True, False, COCO_TARGET), folder)


def _coco_batches(files: Mapping[str, bytes], notes: list[str]) -> Iterator[_Batch]:
    """An .info file has a line of settings, and below it the .dat files that they apply to."""
    listed: dict[str, tuple[dict[str, str], str]] = {}
    for path in (each for each in files if each.endswith(".info")):
        settings: dict[str, str] = {}
        folder = posixpath.dirname(path)
        for line in decode(files[path]).text.replace("\\", "/").split("\n"):
            if re.search(r"\bfuncId\s*=", line):
                settings = {key: a or b for key, a, b in re.findall(r"\b(\w+)\s*=\s*(?:'([^']*)'|([^,\s]*))", line)}
            elif not line.startswith("%"):
                for name in re.findall(r"(?:^|,)([^,]+\.dat)\b", line):
                    listed[posixpath.normpath(posixpath.join(folder, name.lstrip()))] = settings, folder
    logs = [path for path in files if path.endswith(".dat") and _starts(files[path], _COCO_HEADER)]
    if logs and (missing := [path for path in listed if path not in files]):
        notes.append(f"The archive lacks {wording.count(len(missing), 'file')} that it lists, such as {missing[0]}.")
    names = {folder: settings.get("algId", "") for settings, folder in listed.values()}
    for path in logs:
        settings, folder = listed.get(path) or ({}, re.sub(r"/?data_f\d+$", "", posixpath.dirname(path)))
        batch = _coco_batch(path, files, settings.get("algId", names.get(folder, "")), folder)
        if settings.get("funcId", "").isdecimal() and settings.get("DIM", "").isdecimal():
            suite = "" if settings.get("suite", "bbob") == "bbob" else f"{settings['suite']} "
            batch = batch._replace(function=as_label(f"{suite}f{settings['funcId']}"), dim=settings["DIM"][:6])
            if not suite and (key := f"bbob-{settings['funcId']}") in SUITE_FUNCTIONS:
                descents = _descents(files[path], _COCO_HEADER, 2, batch.runs)
                batch = batch._replace(kind=batch.kind._replace(function=key), descents=descents)
        yield batch


def _ioh_value(value: Any) -> float:
    if math.isnan(number := float(value)):
        raise ValueError("a run's best value is not a number")
    return math.copysign(math.inf, number) if abs(number) >= LARGEST else number


def _ioh_key(index: Mapping[str, Any], exported: bool) -> str:
    """Our key, if it is a suite's. `ioh` names no suite for a lone problem, so its name must fit its number."""
    if exported:
        return next((key for key, each in SUITE_FUNCTIONS.items() if each.title == index["function_name"]), "")
    if index.get("suite") not in ("BBOB", "unknown_suite") or index["maximization"]:
        return ""
    import ioh  # slow to import

    number = index["function_id"]
    return f"bbob-{number}" if ioh.problem.BBOB.problems.get(number) == index["function_name"] else ""


def _ioh_batches(path: str, files: Mapping[str, bytes]) -> list[_Batch]:
    """The index holds each run's best value and evaluations, so only a suite's targets need the .dat files."""
    folder, data, batches = posixpath.dirname(path), files[path], []
    try:
        index = json.loads(re.sub(r"(?<=[\[ ])(-?)inf(?=[,\]}])", r"\1Infinity", decode(data).text))  # as C++ prints it
        name, maximize = index["function_name"], index["maximization"]
        if not isinstance(maximize, bool):
            raise ValueError("maximization is neither true nor false")
        # Another suite's Sphere is not ours, so its number keeps them apart.
        exported = index.get("suite") == SUITE or any(SUITE in scenario for scenario in index["scenarios"])
        function = as_label(name if exported else f"f{index['function_id']} {name}")
        key = _ioh_key(index, exported)
        for scenario in index["scenarios"]:
            runs = [(_ioh_value(run["best"]["y"]), float(run["evals"])) for run in scenario["runs"]]
            ours = scenario.get(SUITE, {})
            target = None if ours.get("target") is None else float(ours["target"])
            kind = Logged(bool(ours.get("errors")), maximize, target)
            descents = []
            # On BBOB, ioh logs the value before the optimum's is added.
            if key and ours.get("errors", True) and all(value >= 0 for value, _ in runs):
                kind = kind._replace(are_errors=True, function=key)
                rows = files.get(posixpath.normpath(posixpath.join(folder, scenario.get("path", ""))), b"")
                descents = _descents(rows, "^evaluations raw_y", 1, runs) if rows else []
            algorithm, dim = _algorithm(index["algorithm"]["name"], folder), str(int(scenario["dimension"]))
            violations = [_ioh_value(each) for each in ours.get("violations", ())]
            if violations and (len(violations) != len(runs) or min(violations) < 0):
                raise ValueError("its violations do not fit its runs")
            batches.append(_Batch(algorithm, function, dim, runs, kind, folder, descents, violations))
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(f"{path} is not an IOHprofiler index that can be read: {cause}.", "file") from None
    return batches


def _in_order(path: str) -> list[Any]:
    """f2 before f10."""
    return [int(part) if place % 2 else part for place, part in enumerate(re.split(r"(\d{1,9})", path))]


def _pooled(batches: list[_Batch], part: Callable[[_Batch], Iterable[Any]]) -> dict[str, list[Any]]:
    found: dict[str, list[Any]] = {}
    for batch in batches:
        found.setdefault(batch.algorithm, []).extend(part(batch))
    return found


def _violations(batch: _Batch) -> Sequence[float]:
    return batch.violations or [math.inf if math.isinf(value) else 0.0 for value, _ in batch.runs]


def _results(batches: list[_Batch], what: str, notes: list[str]) -> Results:
    places: dict[tuple[str, str], list[_Batch]] = {}
    for batch in batches:
        places.setdefault((batch.function, batch.dim), []).append(batch)
    if not places:
        raise InputError("This log holds no finished run.", "file")
    if len(places) > MAX_PROBLEMS:
        counted = f"This log has {len(places):,} pairs of function and dimension"
        raise InputError(f"{counted}, and at most {MAX_PROBLEMS} are allowed. Keep fewer dimensions.", "file")
    if is_damaged := any(each.kind.function and not each.descents for each in batches):
        notes.append("Some .dat files are missing or damaged, so there is no ECDF of targets.")
    finals, logged, violations, mixed = {}, {}, {}, []
    for place, group in places.items():
        kind = group[0].kind
        if any(each.kind != kind for each in group):
            raise InputError(f"The logs of {place[0]} disagree on its direction, optimum or target.", "file")
        finals[place] = _pooled(group, lambda each: (value for value, _ in each.runs))
        descents = _pooled(group, lambda each: each.descents) if kind.function and not is_damaged else {}
        logged[place] = kind._replace(spent=_pooled(group, lambda each: (n for _, n in each.runs)), descents=descents)
        if any(each.violations for each in group):
            violations[place] = _pooled(group, _violations)
        mixed += [label for label, folders in _pooled(group, lambda each: [each.folder]).items() if len({*folders}) > 1]
    if labels := dict.fromkeys(mixed):
        notes.append(f"Several folders have runs of {wording.listing(labels)} on one function, and those were pooled.")
    runs = wording.count(sum(len(each.runs) for each in batches), "run")
    algorithms = wording.count(len({each.algorithm for each in batches}), "algorithm")
    reading = f"Read {what}, from {runs} of {algorithms} on {wording.count(len(places), 'function')}."
    are_errors, maximize = all(each.kind.are_errors for each in batches), all(each.kind.maximize for each in batches)
    return Results(finals, are_errors, notes, maximize, reading, logged, violations)


def _starts(data: bytes, header: str) -> bool:
    return bool(re.search(header, data[:4096].replace(b"\0", b"").decode("ascii", "ignore"), re.MULTILINE))


def is_log(data: bytes) -> bool:
    return is_archive(data) or _starts(data, _COCO_HEADER) or _starts(data, _IOH_HEADER)


def read_log(data: bytes, name: str = "", maximize: bool | None = None) -> Results:
    """One COCO .dat file, or an archive of COCO's or IOHprofiler's folders. A log knows its own direction."""
    check_size(len(data), MAX_MEGABYTES)
    notes: list[str] = []
    if is_archive(data):
        files = unpack(data, (".json", ".info", ".dat", ".tdat"))
        files = {path: files[path] for path in sorted(files, key=_in_order)}
        indexes = [path for path in files if re.fullmatch(r"IOHprofiler_.*\.json", posixpath.basename(path))]
        ioh = [batch for path in indexes for batch in _ioh_batches(path, files)]
        coco = list(_coco_batches(files, notes))
    elif _starts(data, _COCO_HEADER):
        name = posixpath.basename(name.replace("\\", "/")) or "the file"
        ioh, coco = [], [_coco_batch(name, {name: data})]
    else:
        raise InputError("This is one file of an IOHprofiler log. Zip its whole folder, with the JSON files.", "file")
    if not ioh and not coco:
        raise InputError(
            "This archive has neither COCO's .dat files nor IOHprofiler's JSON files. A table must be unpacked first.",
            "file",
        )
    kinds = {"a COCO log: each run's last error": coco, "an IOHprofiler log: each run's best value": ioh}
    batches = [batch for batch in ioh + coco if batch.runs]
    found = _results(batches, wording.listing(what for what, each in kinds.items() if each), notes)
    if maximize is not None and any(kind.maximize != maximize for kind in found.logged.values()):
        found.notes.append("A log records which direction is better, so the one that you gave was not used.")
    return found
