"""Fields for the function to optimise, or for several."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from dashboard.widgets import browser, display, settings
from dashboard.widgets.form import Form
from dashboard.widgets.restrictions import restrictions, typeset
from dashboard.widgets.settings import optional
from swarmcore import wording
from swarmcore.algorithms import ALGORITHMS
from swarmcore.errors import InputError
from swarmcore.files.numerals import read_bounds, read_numbers
from swarmcore.kernels.gate import MAX_DIM
from swarmcore.kernels.parameters import Integer, Real, Switch
from swarmcore.problems.benchmarks import BENCHMARKS
from swarmcore.problems.suites import COLLECTIONS, MAX_INSTANCE, collection_title
from swarmcore.studies.problem_spec import (
    FORMULA,
    PLACEMENTS,
    ProblemSpec,
    dim_range,
    function_titles,
    in_suite,
    members,
    options_of,
    titles_in_brief,
)
from swarmcore.studies.runs import Config
from swarmcore.watching.landscape import free_coordinates

EXAMPLE_FORMULA = "sum(x^2) + 3*sin(2*x1)*cos(3*x2)"
_FORMULA_HELP = (
    "Such as `x^2 + y^2` or `sum(x^2 - 10*cos(2*pi*x)) + 10*D`. Coordinates are `x`, `y`, `z`, "
    "or `x1`, `x2`, or `x[0]`, "
    "`x[1]`. Inside `sum`, `prod` or `mean`, `x` is all of them, `x[1:]` a slice, and `i` counts from 1. "
    "You can also paste from NumPy, MATLAB or LaTeX, and write conditions as `if(x < 0, a, b)`."
)
INSTANCE = Integer("instance", 1, 1, MAX_INSTANCE, "Each has its own optimum, best value and rotation.")
_MOST_IN_A_MENU, _USUAL_DIM = 5, 10


class ProblemFields:
    """Drawn in parts, so that a page can fold the rare ones away.

    Where one function is chosen, its box, shift and constraints are its own: they are kept under its `scope`, and do
    not follow to the next. Where several are chosen, these fields are meant for them all, and stay as the list changes.
    """

    def __init__(self, form: Form, default: str | Sequence[str]) -> None:
        self.form, self.dim = form, 2
        self._gallery, self._several = st.container(), not isinstance(default, str)
        if isinstance(default, str):
            self.functions = [form.choice("function", "Function", function_titles(), default, style="none")]
        else:
            titles = {word: collection_title(word) for word in COLLECTIONS} | function_titles()
            words = form.several("functions", "Functions", titles, default, drawn=False)
            self.functions = list(dict.fromkeys(key for word in words for key in members(word)))
        self.scope = "" if self._several else self.functions[0]
        self._options = {option for function in self.functions for option in options_of(function)}
        self._instance = None
        if "instance" in self._options and not self._several:
            self._instance = form.value(INSTANCE, "Instance")
        self._for_formula: dict[str, Any] = {}
        self._for_benchmarks: dict[str, Any] = {}
        self._restrictions: dict[str, Any] = {}
        if FORMULA in self.functions:
            self._for_formula["formula"] = form.text("formula", "Formula", EXAMPLE_FORMULA, str, "", help=_FORMULA_HELP)
        self._typeset = st.container(key="formula")

    def dimension(self, default: int, scope: str = "") -> None:
        ranges = [dim_range(function) for function in self.functions]
        fixed = [set(each.dims) for each in map(in_suite, self.functions) if each and len(each.dims) <= _MOST_IN_A_MENU]
        if fixed:
            dims = sorted(set.intersection(*fixed))
            usual, text = default if default in dims else _USUAL_DIM, "The suite is defined for these alone."
            options = {str(dim): str(dim) for dim in dims}
            self.dim = int(self.form.choice("dim", "Dimension", options, str(usual), scope=f"{scope} few", help=text))
        elif any(low < high for low, high in ranges):
            spec = Integer("dim", default, 1, MAX_DIM, "How many coordinates the function has.")
            self.dim = self.form.value(spec, "Dimension", scope=scope)
        elif ranges:
            self.dim = ranges[0][0]
            self.form.passed_over("dim")
            st.number_input("Dimension", value=self.dim, disabled=True, help="This function has no other.")

    def study_size(self, dim: int, evals: int, runs: int) -> tuple[int, int | None]:
        """The dimension, then the runs and the evaluations of each."""
        left, middle, right = st.columns([4, 4, 3], gap="xsmall")
        with left:
            self.dimension(dim)
        with middle:
            evaluations = settings.evaluations(self.form, evals)
        with right:
            return settings.runs(self.form, runs), evaluations

    def details(self) -> None:
        form, benchmarks = self.form, "placement" in self._options
        if any(map(in_suite, self.functions)):
            display.say("A suite sets the box and the optimum of its own functions.")
        if "instance" in self._options and self._several:
            text = "Give a number to keep every run of a BBOB function on that one instance."
            more = {"placeholder": "Another for each run", "help": text}
            self._instance = form.text("instance", "Instance", "", optional(INSTANCE), None, "", **more)
        if benchmarks or self._for_formula:
            text = "`-5, 5` for all coordinates, or `-5, 5; 0, 1` for each. `2, 2` fixes a coordinate at 2."
            bounds = form.text(
                "bounds",
                "Bounds",
                "",
                read_bounds,
                (),
                self.scope,
                placeholder="-5, 5" if self._for_formula else "The usual box",
                help=text,
            )
            self._for_benchmarks["bounds"] = bounds
        if self._for_formula:
            # A known optimum is false of any other formula, and the errors measured from it would be false too.
            formula = f"{self._for_formula['formula']} {self.dim}"
            self._for_formula |= {
                "bounds": bounds,
                "maximize": form.value(Switch("maximize", False), "Maximise"),
                "optimum_f": form.text(
                    "optimum_f",
                    "Best value, if known",
                    "",
                    optional(Real("optimum_f", 0, -1e300, 1e300)),
                    None,
                    formula,
                    help="Curves then show the error.",
                ),
                "optimum_x": form.text(
                    "optimum_x",
                    "Best point, if known",
                    "",
                    lambda text: read_numbers("optimum_x", text),
                    (),
                    formula,
                    help="It is then marked on the map.",
                ),
            }
        if benchmarks:
            options = {key: text.capitalize() for key, text in PLACEMENTS.items()}
            self._for_benchmarks |= {
                "placement": form.choice(
                    "placement",
                    "Optimum",
                    options,
                    help="Moves the optimum by a tenth of the box, as the stress test does.",
                ),
                "shift": form.text(
                    "shift",
                    "Further shift",
                    "",
                    lambda text: read_numbers("shift", text),
                    (),
                    "" if self._several else f"{self.scope} {self.dim}",
                    placeholder="None",
                    help="One number, or one for each coordinate.",
                ),
                "rotation": form.text(
                    "rotation",
                    "Rotation seed",
                    "",
                    optional(Integer("rotation", 0, 0, 2**53)),
                    None,
                    placeholder="None",
                    help="Any whole number gives a rotation about the optimum.",
                ),
            }

    def restrictions(self) -> None:
        """In a fold of their own."""
        self._restrictions = restrictions(self.form, self.functions, self.dim, self.scope)

    def specs(self, configs: Sequence[Config] = ()) -> list[ProblemSpec]:
        """Builds each problem, so that its errors appear beside their fields. `configs` must hold its starts."""
        specs = []
        for function in self.functions:
            low, high = dim_range(function)
            offered = self._for_formula | self._for_benchmarks | self._restrictions | {"instance": self._instance}
            given = {name: value for name, value in offered.items() if name in (*options_of(function), "x0")}
            with self.form.checking(fallback="function" if len(self.functions) == 1 else "functions"):
                spec = ProblemSpec.from_dict({"function": function, "dim": low if low == high else self.dim, **given})
                problem = spec.build()
                for config in configs if len(spec.x0) > 1 else ():
                    ALGORITHMS[config.algorithm].with_room_for(len(spec.x0), config.values, spec.dim)
                specs.append(spec)
                if function == FORMULA or len(self.functions) == 1:
                    with self._typeset:
                        typeset(problem)
        self._show_gallery(specs)
        return specs

    def slice(self, specs: Sequence[ProblemSpec]) -> tuple[int, int]:
        """The two coordinates that the map shows, counted from 0, where there is a choice."""
        form, problem = self.form, specs[0].build() if specs else None
        free = free_coordinates(problem) if problem else list(range(self.dim))
        if len(free) <= 2:
            form.passed_over(*("across", "up")[: 2 * (self.dim > 2)])
            return 0, 1
        axes, scope = [], f"{self.dim} {free[:2]}"
        for column, key, usual in zip(st.columns(2, gap="xsmall"), ("across", "up"), free, strict=False):
            with column:
                if problem and problem.variables:
                    options = {str(d + 1): problem.variables[d] for d in free}
                    axes.append(int(form.choice(key, f"Slice {key}", options, str(usual + 1), scope=problem.name)) - 1)
                else:
                    spec = Integer(key, usual + 1, 1, self.dim, f"The coordinate that runs {key} the map.")
                    axes.append(form.value(spec, f"Slice {key}", scope=scope) - 1)
            if axes[-1] not in free:
                form.refuse(InputError(f"Coordinate {axes[-1] + 1} is fixed, so no slice runs along it."), key)
        if axes[0] == axes[1]:
            form.refuse(InputError("A slice needs two different coordinates."), "up")
        return axes[0], axes[1]

    def _show_gallery(self, specs: Sequence[ProblemSpec]) -> None:
        """Last, since the formula's thumbnail needs its box. The browser asks for the list and pictures itself."""
        typed = [spec.as_dict() for spec in specs if spec.function == FORMULA]
        field = "functions" if self._several else "function"
        titles = titles_in_brief([ProblemSpec(key, formula=function_titles()[FORMULA]) for key in self.functions])
        record = {"kind": "functions", "field": field, "label": field.capitalize(), "several": self._several}
        record |= {"chosen": self.functions, "titles": titles}
        record["formula"] = typed[0] if typed else {"function": FORMULA, "formula": EXAMPLE_FORMULA}
        with self._gallery:
            browser.mount(f"gallery {self.form.page} {field}", record)


def diagonal_hint(form: Form, configs: Sequence[Config], problems: Sequence[ProblemSpec]) -> None:
    """Warns of a result that the optimum's place may explain, and offers to move it."""
    movers = list(
        dict.fromkeys(ALGORITHMS[config.algorithm].short_name for config in configs if config.follows_diagonal)
    )
    if movers and any(problem.function in BENCHMARKS and problem.optimum_on_diagonal for problem in problems):
        with st.container(horizontal=True, vertical_alignment="center", key="hint"):
            verb = "moves" if len(movers) == 1 else "move"
            display.say(f"{wording.listing(movers)} {verb} along the diagonal, where this optimum lies.", inline=True)
            st.button(
                "Move the optimum off it",
                on_click=form.preset,
                args=({"placement": "off-diagonal"},),
                type="tertiary",
                icon=":material/open_with:",
            )
