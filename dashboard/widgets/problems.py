"""Fields for the function to optimise, or for several."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from dashboard.widgets import browser, display, settings
from dashboard.widgets.form import Form
from dashboard.widgets.typeset import typeset
from swarmcore import wording
from swarmcore.algorithms import REGISTRY, check_fit
from swarmcore.errors import InputError
from swarmcore.kernels.gate import MAX_DIM
from swarmcore.kernels.parameters import Integer
from swarmcore.problems.kinds import ProblemOption, TextField
from swarmcore.problems.suites import COLLECTIONS, collection_title
from swarmcore.studies import options
from swarmcore.studies.catalogue import CLASSIC, FORMULA, entry_of, function_titles, kind_of
from swarmcore.studies.problem_spec import ProblemSpec, dim_range, in_suite, members, titles_in_brief
from swarmcore.studies.runs import Config
from swarmcore.watching.landscape.tiles import free_coordinates

EXAMPLE_FORMULA = "sum(x^2) + 3*sin(2*x1)*cos(3*x2)"
_MOST_IN_A_MENU, _USUAL_DIM = 5, 10


class ProblemFields:
    """The sidebar's fields for a problem. They are drawn in parts, so that a page can fold the rare ones away.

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
        offered = [option for function in self.functions for option in kind_of(function).options]
        self._options = [option for option in dict.fromkeys([*options.OPTIONS, *offered]) if option in offered]
        self._values: dict[str, Any] = {}
        if options.INSTANCE in offered and not self._several:
            self._values["instance"] = form.value(options.INSTANCE_NUMBER, "Instance")
        if options.TEXT in offered:
            self._draw(options.TEXT, EXAMPLE_FORMULA)
        self._typeset = st.container(key="formula")

    def _draw(self, option: ProblemOption, default: str = "") -> None:
        name, field = option.name, option.field
        if not isinstance(field, TextField):
            self._values[name] = self.form.value(field, key=name)
            return
        owners = {"function": self.scope, "functions": self.functions, "formula": self._values.get("formula")}
        scope = " ".join(str(owners.get(each, self.dim)) for each in field.belongs_to)
        scope = "" if self._several and "function" in field.belongs_to else scope
        placeholder = "-5, 5" if name == "bounds" and FORMULA in self.functions else field.placeholder
        more = {"placeholder": placeholder or None, "help": field.help}
        value = self.form.text(name, field.label, default, lambda text: field.read(text, self.dim), None, scope, **more)
        self._values[name] = option.default if value is None else value

    def dimension(self, default: int, scope: str = "") -> None:
        ranges = [dim_range(function) for function in self.functions]
        fixed = [set(each.dims) for each in map(entry_of, self.functions) if 1 < len(each.dims) <= _MOST_IN_A_MENU]
        if fixed:
            dims = sorted(set.intersection(*fixed))
            usual, text = default if default in dims else _USUAL_DIM, "The suite is defined for these alone."
            choices = {str(dim): str(dim) for dim in dims}
            self.dim = int(self.form.choice("dim", "Dimension", choices, str(usual), scope=f"{scope} few", help=text))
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
        """The fields of the kinds' options, except those that have a place of their own."""
        if any(map(in_suite, self.functions)):
            display.say("A suite sets the box and the optimum of its own functions.")
        for option in self._options:
            if option.name not in self._values and option not in options.RESTRICTIONS:
                self._draw(option)

    def restrictions(self) -> None:
        """A fold with the constraints, the whole numbers and the start point, as far as the kinds take them."""
        offered = [option for option in self._options if option in options.RESTRICTIONS]
        takes_constraints = [options.CONSTRAINTS in kind_of(function).options for function in self.functions]
        if not offered:
            return
        with self.form.folded("Constraints and start point" if any(takes_constraints) else "Start point"):
            if any(takes_constraints) and not all(takes_constraints):
                display.say("Constraints and whole numbers apply only to the classic functions and your formula.")
            for option in offered:
                self._draw(option)

    def specs(self, configs: Sequence[Config] = ()) -> list[ProblemSpec]:
        """Builds each problem, so that its errors appear beside their fields. `configs` must fit it."""
        specs = []
        for function in self.functions:
            low, high = dim_range(function)
            given = {each.name: self._values.get(each.name, each.default) for each in kind_of(function).options}
            with self.form.checking(fallback="function" if len(self.functions) == 1 else "functions"):
                spec = ProblemSpec.from_dict({"function": function, "dim": low if low == high else self.dim, **given})
                problem = spec.build()
                for config in configs:
                    check_fit(REGISTRY[config.algorithm], problem)
                    REGISTRY[config.algorithm].with_room_for(len(spec.x0), config.values, problem)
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
            if self.dim > 2:
                form.passed_over("across", "up")
            return 0, 1
        axes, scope = [], f"{self.dim} {free[:2]}"
        for column, key, usual in zip(st.columns(2, gap="xsmall"), ("across", "up"), free, strict=False):
            with column:
                if problem and problem.variables:
                    choices = {str(d + 1): problem.variables[d] for d in free}
                    axes.append(int(form.choice(key, f"Slice {key}", choices, str(usual + 1), scope=problem.name)) - 1)
                else:
                    spec = Integer(key, usual + 1, 1, self.dim, f"The coordinate that runs {key} the map.")
                    axes.append(form.value(spec, f"Slice {key}", scope=scope) - 1)
            if axes[-1] not in free:
                form.refuse(InputError(f"Coordinate {axes[-1] + 1} is fixed, so no slice runs along it."), key)
        if axes[0] == axes[1]:
            form.refuse(InputError("A slice needs two different coordinates."), "up")
        return axes[0], axes[1]

    def _show_gallery(self, specs: Sequence[ProblemSpec]) -> None:
        """Draw the picker of functions. It comes last, since the formula's thumbnail needs its box."""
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
    movers = list(dict.fromkeys(REGISTRY[config.algorithm].short_name for config in configs if config.follows_diagonal))
    if movers and any(problem.kind is CLASSIC and problem.optimum_on_diagonal for problem in problems):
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
