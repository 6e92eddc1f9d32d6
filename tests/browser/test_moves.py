"""A move as the player typesets it: a calculator gets its result from what is shown."""

import base64
import itertools
import re
from decimal import Decimal

import numpy as np
import pytest
from playwright.sync_api import expect

import swarmcore as sc
from dashboard.exports.pages import report_page
from dashboard.player.packing import pack
from dashboard.player.scripts import script
from swarmcore.algorithms import REGISTRY
from swarmcore.engine.driver import Budget
from swarmcore.kernels import gate
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import Config, RunSpec
from swarmcore.studies.spec import StudySpec
from swarmcore.watching.trace import record_trace
from tests.eventful import KEYS, algorithm_of, calculate, variants_of

# Off the origin a swarm that closes in needs many digits. The other run is seen in a slice, and uses exponents.
RUNS = (
    (ProblemSpec("sphere", 2, placement="published", shift=(31.4, -27.2)), (0, 1)),
    (ProblemSpec("rastrigin", 3, bounds=((-2e-4, 3e-4),)), (2, 0)),
)
SAMPLES = 10
UNRESTRICTED = {"sign": 1, "starts": [], "whole": [], "variables": []}
SHOW = """async ([packed, [width, height], compact]) => {
    const [{ Narration }, { LandscapeRecording }, { unpack }, { drawMove }] = await Promise.all(
        ["moves/narration", "landscape/recording", "common/unpack", "landscape/draw_move"]
            .map((name) => import(`swarmlab/${name}.js`)));
    const { film, rows } = unpack(Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0)));
    const trace = { counts: [], gainers: [] };
    const narration = new Narration(compact), { node } = narration, theme = { dark: false };
    document.body.replaceChildren(Object.assign(document.createElement("div"), { className: "sl-root" }));
    document.body.firstChild.append(node);
    node.style.cssText = `width: ${width}px; height: ${height}px; font-size: ${compact ? 0.85 : 1}em`;
    const all = (root, name) => [...root.querySelectorAll(name)];
    const text = (root, name) => all(root, name).map((part) => part.innerHTML).join(" ")
        .replace(/<sub>(.*?)<.sub>/g, "₍$1₎").replace(/<var.*?>(.*?)<.var>/g, "{$1}")
        .replace(/<sup.*?>(.*?)<.sup>/g, "**($1)");
    const rgb = (colour) => Object.assign(document.createElement("i").style, { color: colour }).color;
    return rows.map((row) => {
        const move = new LandscapeRecording({ ...film, trace }).move({ rows: row }, 0);
        narration.draw({ move, frame: { iteration: 100 } }, film, theme, { explaining: true });
        const arrows = [], labels = [], idle = () => {};
        const arrow = (tail, tip, colour) => colour && arrows.push({ tail, tip, colour: rgb(colour) });
        const label = (words) => labels.push(words);
        const pen = new Proxy({ theme, arrow, label }, { get: (known, name) => known[name] ?? idle });
        drawMove(pen, { at: ([a, b]) => [a, b], span: (half) => half }, move, film);
        return {
            words: node.innerText,
            sentence: narration.action.textContent,
            lines: all(node, ".sl-equation").map((line) => Object.fromEntries(
                ["name", "symbols", "numbers", "result"].map((part) => [part, text(line, `.sl-${part}`)]))),
            limits: all(node, ".sl-limit").map((limit) => limit.textContent),
            colours: all(node, ".sl-term").map((term) => term.style.color).filter((colour) => colour !== "inherit"),
            arrows,
            labels,
            fits: node.scrollHeight <= node.clientHeight && node.scrollWidth <= node.clientWidth,
        };
    });
}"""


@pytest.fixture(scope="module")
def offline(browser, tmp_path_factory):
    """An offline page, which has all the player's modules."""
    spec = StudySpec.from_dict({"algorithms": ["abc"], "problems": ["sphere"], "max_evals": 100})
    path = tmp_path_factory.mktemp("moves") / "page.html"
    path.write_bytes(report_page(spec, []))
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.goto(path.as_uri())
        yield page


def read(text):
    """A shown number, and one unit of its last digit."""
    shown = Decimal(re.findall(r"−?\d+(?:\.\d+)?(?:e-?\d+)?", text)[-1].replace("−", "-"))
    return float(shown), 10.0 ** min(shown.as_tuple().exponent, shown.adjusted() - 2)


def shows(text, value, noise=0.0):
    shown, unit = read(text)
    return abs(shown - value) <= (unit if shown else 0.0) + noise + 1e-15 * abs(value)


def values_of(kind, row, first_vector):
    vectors = dict(zip(("origin", "candidate", *kind.vectors), row[first_vector:].reshape(-1, 3), strict=False))
    numbers = dict(zip(kind.numbers, row[gate.HEAD :], strict=False))
    return numbers | {name: vector[2] for name, vector in vectors.items()}, vectors


def cuts(kind, values):
    """What the limits that acted left, in order."""
    limits = [(each.result, each.limit.to) for each in kind.equations if each.limit]
    limits = dict.fromkeys([*limits, ("raw", "candidate")])
    return [values[left] for cut, left in limits if values.get(cut, values[left]) != values[left]]


def check_equations(kind, values, shown):
    by_symbol = {symbol: values[name] for name, symbol in kind.shown_symbols.items() if name != "candidate"}
    noise = 2e-15 * max(abs(value) for value in values.values())
    for equation, line in zip(kind.equations, shown["lines"], strict=True):
        result = values[equation.result]
        assert line["name"] == f"{{{kind.shown_symbols[equation.result]}}} ="
        filled = re.sub(r"{(.*?)}", lambda found: f"({float(by_symbol[found[1]])!r})", line["symbols"])
        assert calculate(filled, {}) == pytest.approx(result, rel=0, abs=noise)
        assert shows(line["result"], result)
        assert shows(line["result"], calculate(line["numbers"], {}), noise)
    left = cuts(kind, values)
    assert len(left) == len(shown["limits"]) and all(map(shows, shown["limits"], left))
    if not kind.equations and kind.effect not in ("sort", "remove"):
        assert shows(shown["sentence"], values["raw"])


def check_arrows(kind, values, vectors, moved, shown):
    arrows = shown["arrows"]
    assert [arrow["colour"] for arrow in arrows] == shown["colours"]
    assert len(set(shown["colours"])) == sum(bool(term.arrow) for each in kind.equations for term in each.terms)
    if arrows:
        assert [arrow["tail"] for arrow in arrows[1:]] == [arrow["tip"] for arrow in arrows[:-1]]
        end = vectors["origin"] + vectors["wanted"] if "wanted" in vectors else vectors.get("raw", vectors["candidate"])
        end = np.where(moved, values["raw"], end[:2]) if "raw" in kind.numbers else end[:2]
        np.testing.assert_allclose(arrows[-1]["tip"], end, atol=1e-12)


def sample(rows, algorithm, first_vector):
    """Moves of each kind from all through the run, and as many again on which a limit acted."""
    for code, kind in algorithm.moves.items():
        alike = rows[rows[:, gate.KIND] == code]
        limited = [row for row in alike[:300] if cuts(kind, values_of(kind, row, first_vector)[0])]
        for group in (alike, limited):
            yield from (group[place] for place in np.linspace(0, len(group) - 1, min(SAMPLES, len(group)), dtype=int))


@pytest.mark.parametrize("key", KEYS)
def test_the_shown_equation_with_the_shown_numbers_gives_the_move(offline, monkeypatch, key):
    algorithm, met = algorithm_of(key), set()
    monkeypatch.setitem(REGISTRY, key, algorithm)
    views = zip(RUNS, (((400, 170), False), ((380, 110), True)), strict=True)
    for ((problem, axes), (size, compact)), settings in itertools.product(views, variants_of(algorithm)):
        budget = Budget(max_iters=150 if algorithm.compiled else 30)
        trace = record_trace(RunSpec(problem, Config.of(key, settings), budget, 1), axes)
        recording = script(algorithm) | UNRESTRICTED | {"axes": axes}
        first_vector = gate.HEAD + recording["numberSlots"]
        recorded = np.concatenate([frame.moves for frame in trace.frames if frame.moves is not None])
        rows = list(sample(recorded, algorithm, first_vector))
        packed = base64.b64encode(pack({"film": recording, "rows": rows})).decode()
        for row, shown in zip(rows, offline.evaluate(SHOW, [packed, size, compact]), strict=True):
            kind = algorithm.moves[int(row[gate.KIND])]
            met.add(kind.code)
            values, vectors = values_of(kind, row, first_vector)
            assert shown["fits"] and not re.search(r"[{}₍]|undefined|NaN", shown["words"]), shown["words"]
            check_equations(kind, values, shown)
            check_arrows(kind, values, vectors, np.equal(axes, row[gate.COORDINATE]), shown)
    assert met == set(algorithm.moves)


def test_the_map_joins_neighbours_on_a_ring(revisit):
    tab = revisit("?algorithm=pso&p.topology=ring&p.particles=4&seed=1&at=4").drawn()
    first, second, third, _ = np.array(tab.read("player.panels[0].state.agents.map((agent) => [...agent])"))
    assert tab.read("[...player.panels[0].recording.links]") == [0, 1, 0, 3, 1, 2, 2, 3]
    assert tab.colour_at((first + second) / 2)[3] > 0 == tab.colour_at((first + third) / 2)[3]


def test_explore_typesets_the_paused_move_and_lights_its_line(revisit):
    tab = revisit("?algorithm=pso&seed=1&at=205").drawn()
    expect(tab.sentence.locator(".sl-term")).to_have_count(3)
    numbers = " ".join(tab.sentence.locator(".sl-main .sl-numbers").all_inner_texts())
    assert shows(tab.sentence.locator(".sl-main .sl-result").inner_text(), calculate(numbers, {}))
    expect(tab.page.locator(".sl-code li[aria-current]")).to_contain_text("Each particle flies")


def test_a_shrinking_population_is_drawn_without_those_that_left(revisit):
    steps = list(sc.Run(sc.benchmark("rastrigin", 2), "lshade", max_evals=3000, seed=1))
    moves = [move for step in steps for move in step.moves]
    place = [place for place, move in enumerate(moves, 1) if move.phase == "Shrinking"][20]
    tab = revisit(f"?algorithm=lshade&seed=1&at={place}").drawn()
    expect(tab.sentence).to_contain_text(f"Member {moves[place - 1].agent + 1} is the worst")
    agents = "player.panels[0].state.agents.filter(Boolean).map(([a, b]) => [a, b])"
    assert len(tab.read(agents)) == 36 - 21
    tab.page.keyboard.press("End")
    np.testing.assert_allclose(tab.read(agents), steps[-1].positions)


def test_the_map_says_why_a_trial_is_not_where_its_arrows_end(offline):
    algorithm = algorithm_of("de")
    trace = record_trace(RunSpec(ProblemSpec("sphere", 2), Config.of("de"), Budget(max_iters=1), 1))
    recording, rows = script(algorithm) | UNRESTRICTED | {"axes": (0, 1)}, list(trace.frames[1].moves)
    packed = base64.b64encode(pack({"film": recording, "rows": rows})).decode()
    said = ["a redraw inside the box" in each["labels"] for each in offline.evaluate(SHOW, [packed, (400, 170), False])]
    trials = [values_of(algorithm.moves[1], row, gate.HEAD + recording["numberSlots"])[1]["raw"] for row in rows]
    assert said == [abs(trial).max() > trace.run.problem.build().upper[0] for trial in trials] and any(said)
