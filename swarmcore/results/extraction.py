"""The results that a table holds, once its layout is found."""

import math
import re
from collections import Counter

import numpy as np
import pandas as pd

from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.errors import InputError, brief
from swarmcore.results import names
from swarmcore.results.finals import UNNAMED, YOURS, Finals, Results, folded
from swarmcore.results.layout import Layout, quoted
from swarmcore.results.names import as_label, means, split_statistic
from swarmcore.results.roles import Role
from swarmcore.results.sheet import filled_down
from swarmcore.studies.spec import MAX_PROBLEMS

MAX_SINGLE_VALUES = 200
"""Functions in a table that has one value for each, and so needs no test on any."""
_ROUNDING = 1e-8
"""The violation that is forgiven, where no column says which runs are feasible."""
_TRUE, _FALSE = r"true|t|yes|y|1( 0+)?|feasible|✓|✔", r"false|f|no|n|0( 0+)?|infeasible|✗|✘"
_SAMPLE = ["functions", "dim", "algorithms"]


def _filled(layout: Layout, column: int) -> list[str]:
    """A few blanks are more likely a slip than merged cells."""
    table, texts = layout.sheet.table, layout.sheet.table.texts(column)
    blanks, others = texts.count(""), len(layout.having(*set(Role) - {Role.RESULT, Role.IGNORED})) - 1
    if blanks and not (texts[0] and (layout.having(Role.MEASURE) or blanks > len(texts) * (0.4 if others else 0.6))):
        number = table.rows[texts.index("")][0]
        raise InputError(f"Row {number} is empty in column {brief(table.columns[column])}.", "file")
    return filled_down(texts)


def _labels(layout: Layout, role: Role, otherwise: str) -> list[str]:
    sheet, parts = layout.sheet, []
    columns = sorted(layout.having(role), key=lambda i: not sheet.is_called(i, names.FUNCTION, names.ALGORITHM))
    for place, i in enumerate(columns):
        is_level = i in sheet.numeric and (columns[1:] or role is Role.ALGORITHM or i not in sheet.whole)
        prefix = f"{sheet.header[i][:20]}=" if is_level and (place or not sheet.is_called(i, names.FUNCTION)) else ""
        # Not every algorithm has every setting.
        texts = sheet.table.texts(i) if place and role is Role.ALGORITHM else _filled(layout, i)
        parts.append([text and prefix + text for text in texts])
    texts = [", ".join(filter(None, (part[row] for part in parts))) or otherwise for row in layout.rows]
    labels = {text: as_label(text) for text in set(texts)}
    return [labels[text] for text in texts]


def _spelt_alike(labels: list[str], are_algorithms: bool, notes: list[str]) -> list[str]:
    """Each in its commonest spelling. Algorithms with as many rows as each other, such as mDE and MDE, are two."""
    counts, usual, spelt = Counter(labels), dict[str, str](), {}
    for label, count in counts.most_common():
        spelt[label] = usual.setdefault(names.spelling(label) if are_algorithms else folded(label), label)
        if are_algorithms and count == counts[spelt[label]]:
            spelt[label] = label
    notes += [f"Took “{label}” for “{other}”." for label, other in spelt.items() if label != other][:3]
    return [spelt[label] for label in labels]


def _dimension(text: str) -> str:
    if text and not (found := names.A_DIMENSION.fullmatch(text)):
        raise InputError(f"{brief(text)} is not a number of dimensions.", "file")
    return found[1] if text and found else ""


def _headings(layout: Layout) -> list[tuple[str, str]]:
    """The name and the dimension, if any, of each column of results."""
    header, parts = layout.headings, [split_statistic(name) for name in layout.headings]
    if all(rest for rest, _ in parts) and len({statistic for _, statistic in parts}) == 1:
        header = [rest for rest, _ in parts] if layout.measures or means(parts[0][1], names.MEAN) else header
    found = [] if layout.having(Role.DIMENSION) else names.dimensions(header)
    if layout.columns != "dimensions" and not (found and all(name for name, _ in found)):
        found = [(name, "") for name in header]
    if layout.columns != "runs" and len(set(found)) < len(found):
        raise InputError("Two columns of results have the same name.", "file")
    return [(as_label(name), dim) for name, dim in found]


def _long_form(layout: Layout, notes: list[str]) -> pd.DataFrame:
    """A row for each cell of results, so that wide tables and long ones are alike from here on."""
    algorithms = _spelt_alike(_labels(layout, Role.ALGORITHM, layout.sheet.name or YOURS), True, notes)
    functions = _spelt_alike(_labels(layout, Role.FUNCTION, UNNAMED), False, notes)
    if layout.numbered:
        functions = [f"Function {row + 1}" for row in range(len(functions))]
    dims = [_dimension(text) for text in _labels(layout, Role.DIMENSION, "")]
    shared = {"functions": functions, "algorithms": algorithms, "row": layout.rows}
    shared["run"], parts = layout.cells.groups(layout.having(Role.RUN)), []
    for i, (heading, dim), values in zip(layout.results, _headings(layout), layout.values.T, strict=True):
        own = {"column": i, "dim": dim or dims, "value": values, "text": layout.sheet.texts[layout.rows, i]}
        parts.append(pd.DataFrame(shared | own | {layout.columns or "results": heading}))
    return pd.concat(parts, ignore_index=True)


def _check(layout: Layout, cells: pd.DataFrame, notes: list[str]) -> None:
    if layout.columns in (Role.ALGORITHM, Role.FUNCTION) and (taken := layout.having(Role(layout.columns))):
        name = brief(layout.sheet.header[taken[0]])
        raise InputError(f"The columns cannot be {layout.columns}, since column {name} names those.", "columns")
    texts = sorted(cells.text.unique())
    marked, fractions = ([*filter(re.compile(each).fullmatch, texts)] for each in (".*%", r"0[.,]0*[1-9]\d*"))
    if marked and fractions:
        raise InputError(f"Both {marked[0]!r} and {fractions[0]!r} occur: use percentages throughout, or none.", "file")
    alike = cells.groupby([*_SAMPLE, "run", "column"], sort=False).ngroup()
    if len(repeats := alike[alike.duplicated()]):
        pair = cells[alike == repeats.iloc[0]]
        rows = "Rows {} and {}".format(*(layout.sheet.table.rows[row][0] for row in pair.row[:2]))
        # Two means for one algorithm and function differ in something that was not read. They are not two runs.
        if (layout.measures[1:] and means(layout.measure, names.MEAN)) or re.search(r"±|\+/-", pair.text.iloc[0]):
            advice = "Put what sets them apart in a column named function or dim."
            raise InputError(f"{rows} both give a mean for the same function and algorithm. {advice}", "file")
        if layout.having(Role.RUN):
            notes.append(f"{rows} have the same run number. All such rows were counted as separate runs.")


def _violations(layout: Layout, notes: list[str]) -> Floats | None:
    """The table's own verdict decides, since it may allow a small violation. An unstated violation is infinite."""
    sheet, flags, amounts = layout.sheet, layout.having(Role.FEASIBLE), layout.having(Role.VIOLATION)
    if not flags and not amounts:
        return None
    given = np.fmax(sheet.values(amounts, layout.rows), 0).sum(axis=1) if amounts else np.zeros(len(layout.rows))
    broken = given > _ROUNDING
    for i in flags[:1]:
        texts = np.array(sheet.plain.texts(i), object)[layout.rows]
        yes, no = (np.isin(texts, [text for text in set(texts) if means(text, each)]) for each in (_TRUE, _FALSE))
        if len(odd := np.flatnonzero(~yes & ~no & (texts != ""))):
            where = f"Row {sheet.table.rows[layout.rows[odd[0]]][0]} has {brief(texts[odd[0]])}"
            raise InputError(f"{where} in column {brief(sheet.header[i])}, which needs true or false.", "file")
        yes, no = (no, yes) if sheet.is_called(i, ".*infeasib.*", names.VIOLATION) else (yes, no)
        broken = no | (~yes & (broken if amounts else True))
        if not amounts and (unstated := int((~yes & ~no).sum())):
            notes.append(f"Took {wording.count(unstated, 'blank')} under {layout.named([i])} for infeasible.")
    if broken.any() and layout.results[1:]:
        raise InputError(f"To say whose runs {layout.named(flags + amounts)} judges, give each run a row.", "file")
    return np.where(broken, np.where(given > 0, given, math.inf), 0.0)


def _runs(layout: Layout, cells: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """The cells that stand for runs. A gap among runs is a run that failed, while a lone gap was never run."""
    if not (is_gap := cells.value.isna()).any():
        return cells
    sample = cells.groupby(_SAMPLE).ngroup()
    gaps, is_out = is_gap.groupby(sample), is_gap.groupby([cells.functions, cells.dim]).transform("all")
    if not layout.improves and not layout.having(Role.STEP):
        is_lone = gaps.transform("all") & (bool(layout.columns) | (gaps.transform("size") == 1))
        is_out |= is_lone & ~cells.text.groupby(sample).transform("first").str.contains("nan", case=False)
    if layout.columns and layout.blanks != "failed":
        has_failures = (is_gap & ~gaps.shift(-1, fill_value=True)).groupby(cells.algorithms).transform("any")
        is_trailing = (is_gap & (cells.text == ""))[::-1].groupby(sample).cummin()
        if (is_short := ~is_out & ~has_failures & is_trailing).any():
            layout.ask_about_blanks()
            is_out |= is_short
    if whose := list(cells.algorithms[is_out].unique()):
        notes.append(f"Left out {wording.count(int(is_out.sum()), 'cell')} without a number, of {quoted(whose)}.")
    return cells[~is_out]


def _by_sample(cells: pd.DataFrame, numbers: pd.Series) -> Finals:
    found: Finals = {}
    for function, dim, algorithm, number in zip(*(cells[key].tolist() for key in _SAMPLE), numbers, strict=True):
        found.setdefault((function, dim), {}).setdefault(algorithm, []).append(number)
    return found


def _reading(layout: Layout, has_runs: bool) -> str:
    sheet, results = layout.sheet, layout.named(layout.results)
    if layout.results[1:] and all(map(sheet.is_unnamed, layout.results)):
        results = f"{len(layout.results)} columns"
    parts = [f"{layout.columns or 'results'} from {results}"]
    for role in Role:
        if layout.having(role) and role not in (Role.RESULT, Role.RUN, Role.MEASURE, Role.IGNORED):
            parts.append(f"{role} from {layout.named(layout.having(role))}")
    if layout.numbered:
        parts.append("a function from each row")
    elif has_runs and layout.columns != "runs" and not layout.having(Role.STEP):
        parts.append(f"runs from {layout.named(runs)}" if (runs := layout.having(Role.RUN)) else "a run from each row")
    if layout.results[1:] and len(parts) == 2:
        parts[0] += ","
    sentences = [f"Read {wording.listing(parts)}."]
    if layout.measures[1:]:
        sentences.append(f"Of {quoted(layout.measures)}, took “{layout.measure[:40]}”.")
    elif layout.measure:
        sentences.append(f"The measure is “{layout.measure[:40]}”.")
    first, bare = sheet.table.texts(layout.results[0]), sheet.plain.texts(layout.results[0])
    for row in [row for row in layout.rows if bare[row] and first[row].rstrip("% ") != bare[row]][:1]:
        sentences.append(f"Of a cell such as “{first[row]}”, took the first number.")
    spare = [i for i in range(len(sheet.header)) if layout.roles.get(i, Role.IGNORED) is Role.IGNORED]
    spare = [i for i in spare if split_statistic(sheet.header[i])[1] not in layout.measures]
    if ignored := [i for i in spare if any(sheet.table.texts(i))]:
        sentences.append(f"Ignored {layout.named(ignored)}.")
    return " ".join(sentences)


def extract(layout: Layout) -> Results:
    """Takes the layout as it is, even if it has questions, and may add one."""
    notes = [*layout.sheet.table.notes, *layout.notes]
    cells, maximize = _long_form(layout, notes), bool(layout.maximize)
    _check(layout, cells, notes)
    broken, worst = _violations(layout, notes), -math.inf if maximize else math.inf
    if broken is not None:
        cells["violation"] = np.tile(broken, len(layout.results))
        cells.loc[cells.violation > 0, "value"] = worst
    cells = _runs(layout, cells, notes)
    finals = _by_sample(cells, cells.value.fillna(worst))
    violations = {} if broken is None else _by_sample(cells, cells.violation.mask(cells.value.isna(), math.inf))
    if not finals:
        raise InputError("No column of results was found.", "file")
    name = split_statistic(layout.sheet.header[layout.results[0]])[0]
    are_errors = not maximize and (means(name, names.ERROR) or means(layout.measure, names.ERROR))
    found = Results(finals, are_errors, notes, maximize, violations=violations, assumed=layout.maximize is None)
    if len(finals) > (most := MAX_SINGLE_VALUES if found.are_single else MAX_PROBLEMS):
        raise InputError(f"This table has {len(finals):,} functions, and at most {most} are allowed.", "file")
    return found._replace(reading=_reading(layout, not found.are_single))
