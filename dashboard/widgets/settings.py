"""Fields for an algorithm, its parameters and a budget."""

from collections.abc import Collection, Mapping, Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.charts.style import colour_of
from dashboard.live.sliders import Slider
from dashboard.visitor import visitor
from dashboard.widgets import browser, display
from dashboard.widgets.changes import watched
from dashboard.widgets.form import Form
from swarmcore.algorithms import ALGORITHMS, REGISTRY, algorithms_in
from swarmcore.engine.driver import MAX_BUDGET, Budget
from swarmcore.kernels.declaration import Algorithm
from swarmcore.kernels.parameters import Integer, Parameter, Real, Value, as_text
from swarmcore.kernels.spaces import BOX, Space
from swarmcore.studies import names
from swarmcore.studies.catalogue import entry_of
from swarmcore.studies.options import optional
from swarmcore.studies.problem_spec import members
from swarmcore.studies.runs import Config
from swarmcore.studies.spec import MAX_STUDY_SEED, check_label

SEED = Integer("seed", 1, 0, MAX_STUDY_SEED - 1, "The same seed repeats the same result. Another shows what luck does.")
SHOWN_PARAMETERS, MOST_PRESENTED = 3, 4


def _show_gallery(form: Form, key: str, label: str, titles: Mapping[str, str], space: Space, **more: bool) -> None:
    """Draw a picker of algorithms.

    `titles` has the chosen algorithms. The browser asks for the list itself, and shows those of the `space`.
    """
    record = {"kind": "algorithms", "field": key, "label": label, "chosen": list(titles), "space": space.key, **more}
    record |= {"titles": list(titles.values()), "colours": list(map(colour_of, titles))}
    browser.mount(f"gallery {form.page} {key}", record)


def choose_algorithm(
    form: Form,
    default: str,
    key: str = "algorithm",
    label: str = "Algorithm",
    scope: str = "",
    fits: str = "",
    compact: bool = False,
) -> str:
    """A picker of the algorithms that fit the first function in the field `fits`, or else of those for a box.

    A `compact` picker is one line, without its label.
    """
    space = entry_of(members(form.peek(fits).partition(",")[0])[0]).space
    chosen = form.choice(key, label, {each: each for each in algorithms_in(space)}, default, "none", scope)
    _show_gallery(form, key, label, {chosen: names.in_menu(REGISTRY[chosen])}, space, compact=compact)
    return chosen


def choose_algorithms(form: Form, default: Sequence[str], scope: str) -> list[str]:
    place, titles = st.container(), {key: each.short_name for key, each in ALGORITHMS.items()}
    chosen = form.several("algorithms", "Algorithms", titles, default, drawn=False, scope=scope)
    with place:  # above any refusal
        _show_gallery(form, "algorithms", "Algorithms", {key: titles[key] for key in chosen}, BOX, several=True)
    return chosen


def _values(form: Form, algorithm: str, specs: Sequence[Parameter], prefix: str, slider: bool) -> dict[str, Value]:
    return {spec.name: form.value(spec, key=prefix + spec.name, scope=algorithm, slider=slider) for spec in specs}


def _config(form: Form, algorithm: str, values: Mapping[str, Value], prefix: str, label: str = "") -> Config:
    with form.checking(prefix):
        return Config.of(algorithm, values, label)
    return Config.of(algorithm)


def leading_parameters(algorithm: Algorithm) -> list[Parameter]:
    """The first few, and any other that a move's equation shows. Menus give way to those."""
    in_moves = {name for kind in algorithm.moves.values() for name in kind.numbers}
    first = list(algorithm.parameters[:SHOWN_PARAMETERS])
    more = [each for each in algorithm.parameters[SHOWN_PARAMETERS:] if each.name in in_moves]
    return [each for each in first + more if isinstance(each, Integer | Real)] if more else first


def presented_sliders(algorithm: Algorithm) -> list[Slider]:
    """Those that stand in the player while the sidebar is hidden. `parameter_sliders` drew the leading ones first."""
    count = max(SHOWN_PARAMETERS, len(leading_parameters(algorithm)))
    return list(visitor().live.sliders.values())[:count][-MOST_PRESENTED:]


def parameter_sliders(form: Form, algorithm: str, in_view: DeltaGenerator) -> Config:
    """The leading parameters go `in_view`, and the rest are folded away here."""
    leading = leading_parameters(REGISTRY[algorithm])
    with in_view:
        values = _values(form, algorithm, leading, "p.", slider=True)
    if others := [each for each in REGISTRY[algorithm].parameters if each not in leading]:
        with st.expander("More parameters"):
            values |= _values(form, algorithm, others, "p.", slider=True)
    return _config(form, algorithm, values, "p.")


def parameter_boxes(
    form: Form, algorithm: str, prefix: str = "p.", without: Collection[str] = (), label: str = ""
) -> Config:
    specs = [spec for spec in REGISTRY[algorithm].parameters if spec.name not in without]
    return _config(form, algorithm, _values(form, algorithm, specs, prefix, slider=False), prefix, label)


def contestants(form: Form, defaults: Sequence[str], most: int, fits: str = "") -> list[Config]:
    count = form.choice(
        "count", "Contestants", {str(n): str(n) for n in range(2, most + 1)}, style="segments" if most < 6 else "menu"
    )
    configs = []
    for place in range(int(count)):
        key, row = f"a{place + 1}", st.container(horizontal=True, vertical_alignment="top", wrap=False, gap="xsmall")
        with row.container():
            name = f"Contestant {place + 1}"
            algorithm = choose_algorithm(form, defaults[place], key, name, fits=fits, compact=True)
        with row.popover("", icon=":material/tune:", help=f"{name}'s parameters and label"):
            label = form.text(
                f"{key}-label", "Label", "", lambda text: check_label("label", text), "", placeholder="Automatic"
            )
            configs.append(parameter_boxes(form, algorithm, f"{key}.", label=label))
    return configs


def evaluations(form: Form, default: int, scope: str = "") -> int | None:
    spec, text = Integer("evaluations", 1, 1, MAX_BUDGET), "The budget: how often the function may be called in a run."
    count: int | None = form.text("evals", "Evaluations", str(default), optional(spec), default, scope, help=text)
    return count


def budget_limits(form: Form, max_evals: int | None, scope: str = "", function: str = "") -> Budget:
    """The rarer ways to end a run. A target is a value of one `function`, so it does not follow to another."""
    text = "The run ends at whichever limit comes first. Clear Evaluations to count iterations or seconds alone."
    iterations = form.text(
        "iters",
        "Iterations",
        "",
        optional(Integer("iterations", 1, 1, MAX_BUDGET)),
        None,
        scope,
        placeholder="No limit",
        help=text,
    )
    target = form.text(
        "target",
        "Stop at f",
        "",
        optional(Real("Stop at f", 0, -1e300, 1e300)),
        None,
        scope + function,
        placeholder="Never",
        help="End as soon as the function reaches this value. In a study of BBOB or CEC 2022, this error.",
    )
    spec = Integer("Stall", 1, 1, MAX_BUDGET)
    text = "End after this many evaluations in a row without a better point, once the search has overtaken its start."
    stall = form.text("stall", "Stall", "", optional(spec), None, scope, placeholder="Never", help=text)
    text = "End after this long. How far a run gets then depends on the machine, so a seed no longer repeats it."
    read = optional(Real("Seconds", 1, 1e-3, 1e9))
    seconds = form.text("seconds", "Seconds", "", read, None, scope, placeholder="No limit", help=text)
    return Budget(max_evals, iterations, target, seconds, stall)


def runs(form: Form, default: int) -> int:
    return int(
        form.value(
            Integer("runs", default, 1, 10**9, "Runs of each setting on each function, with different seeds."), "Runs"
        )
    )


def named_settings(form: Form, algorithm: Algorithm) -> None:
    """One click sets all the parameters. The setting that they match is marked, and says what to watch."""
    if not algorithm.settings:
        return
    place = st.container(key="named-settings", gap="xsmall")
    fields = {
        each.name: {f"p.{name}": as_text(value) for name, value in algorithm.resolve(each.params).items()}
        for each in algorithm.settings
    }

    def draw(texts: Mapping[str, str]) -> None:
        active = next((each for each in algorithm.settings if fields[each.name].items() <= texts.items()), None)
        name = active.name if active else None
        key = f"named setting {algorithm.key} {name}"  # a new widget whenever the sliders change the match
        with place:
            watched(
                st.pills,
                "Named settings",
                list(fields),
                default=name,
                required=True,
                format_func=display.plain,
                key=key,
                on_change=lambda: form.amend(fields[st.session_state[key]]),
                label_visibility="collapsed",
            )
            if active:
                display.say(active.watch)

    form.at_close(draw)
