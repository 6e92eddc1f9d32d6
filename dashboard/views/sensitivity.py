"""The views of a parameter sweep."""

import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from dashboard.charts import sensitivity as charts
from dashboard.charts.style import Figure
from dashboard.links import explore_address
from dashboard.views import comparison
from dashboard.views.blocks import Block, Blocks, Chart, Table, Text, heading
from swarmcore import wording
from swarmcore.analysis.confirmation import confirmation, is_default
from swarmcore.analysis.sensitivity import (
    LEVELS_NOTE,
    Effect,
    Sensitivity,
    Titles,
    sensitivity,
    sensitivity_in,
    setting_text,
)
from swarmcore.studies import names
from swarmcore.studies.runs import Config
from swarmcore.studies.study import Study


def _variance_table(place: int, found: Sensitivity) -> Any:
    effect = found.effects[place]
    return effect.grid.table if effect.grid else effect.anova and effect.anova.table


@dataclass(frozen=True, eq=False)
class Swept:
    """A report has no server for a cell to open, and has the notes once, ahead of all its views."""

    study: Study
    log: bool
    in_report: bool = False
    page: str | None = None
    """Of many functions, the ones to show."""

    @cached_property
    def found(self) -> Sensitivity:
        return sensitivity_in(Titles, self.study, self.log)

    @cached_property
    def _keyed(self) -> Sensitivity:
        return sensitivity(self.study, self.log)

    def _table(self, name: str, make: Callable[[Sensitivity], Any]) -> Table:
        return Table(name, make(self.found), lambda: make(self._keyed))

    @property
    def _factors(self) -> list[charts.Factor]:
        key = self.found.best.algorithm
        return [
            charts.Factor(
                names.caption(key, name),
                [names.level(key, name, value) for value in values],
                [names.setting(key, {name: value}) for value in values],
            )
            for name, values in self.found.factors.items()
        ]

    def _effects(self, places: Iterable[int]) -> list[Effect]:
        labels = [self.study.goals[place].label for place in places]
        return [effect for effect in self.found.effects if effect.function in labels]

    def _charts(self, name: str, draw: Callable[[Effect], Figure | None]) -> list[Block]:
        def at(place: int) -> Figure | None:
            return next(map(draw, self._effects([place])), None)

        return list(comparison.charts_by_page(name, self.study, self.page, at))

    @property
    def _on_page(self) -> list[Effect]:
        return self._effects(itertools.chain(*comparison.places_by_page(self.study, self.page).values()))

    def setting(self, config: Config) -> str:
        return setting_text(config, self.found.factors, Titles)

    def recommendation(self) -> Blocks:
        found = self.found
        yield heading(f"Recommended: {self.setting(found.best)}")
        ending = ", and it is the default already." if is_default(found) else "."
        yield Text(f"It has the best mean rank over all runs and functions{ending} {found.doubt}".strip(), "body")

    def confirmed(self, check: Study) -> Blocks:
        """What a finished confirmation says, and its table."""
        found = confirmation(names.relabelled(check, [self.setting(each) for each in check.spec.configs]))
        yield Text(found.sentence, "body")
        yield Text(" ".join(found.notes))
        yield Table("confirmation", found.table, lambda: confirmation(check).table)

    def verdict(self, whole: Study) -> Blocks:
        """`whole` has the runs too that are not yet analysed."""
        yield from comparison.study_headline(*self.found.headline, whole)

    def notes(self) -> Blocks:
        if not self.in_report:
            yield from map(Text, self.found.anova_notes)
            yield from comparison.bad_points(self.study)

    @property
    def _order(self) -> str:
        """How to tell apart the settings that share a tick."""
        first, *others = self._factors
        if not others:
            return ""
        settings = [self.setting(config) for config in self.study.spec.configs]
        rows = [[each for each in settings if each.startswith(f"{one}, ")] for one in first.settings]
        if rows != [[f"{one}, {other}" for other in others[0].settings] for one in first.settings]:
            return "Point at a dot to see its setting. "
        second = names.brief(self.found.best.algorithm, list(self.found.factors)[1])
        return f"Within each group, from left to right, {second} is {wording.listing(others[0].ticks, 'and then')}. "

    def means_chart(self) -> Blocks:
        def draw(effect: Effect) -> Figure | None:
            return charts.anom(effect, effect.anom, self._factors) if effect.anom else None

        if drawn := self._charts("anom", draw):
            yield from drawn
            yield Text(
                f"{self._order}Analysis of means: a level outside the limits differs from the grand mean by more than "
                "chance allows (0.05), on that function alone."
            )

    def means(self) -> Blocks:
        yield from self.means_chart()
        yield from self.notes()
        yield comparison.on_page(self._table("sensitivity", lambda found: found.summary), self.study, self.page)
        yield Text(LEVELS_NOTE)

    def grids(self) -> Blocks:
        found, linked = self.found, not self.in_report
        gridded, shown = [effect for effect in found.effects if effect.grid], self._on_page
        grids = [place for place, effect in enumerate(gridded) if effect in shown]
        if not grids:
            yield Text("A heat map needs two parameters, and two finite results or more in every cell.")
            return
        maps = self._charts(
            "heat-map", lambda each: each.grid and charts.heat_map(each, each.grid, self._factors, linked)
        )
        rows, columns = (range(len(levels)) for levels in found.factors.values())
        addresses = [
            [[explore_address(found.run_at(self.study, grid, row, column)) for column in columns] for row in rows]
            for grid in grids
        ]
        yield from (each._replace(links=addresses) if isinstance(each, Chart) and linked else each for each in maps)
        invitation = " Click a cell to open that setting in Explore." if linked else ""
        quantities = wording.listing(dict.fromkeys(gridded[grid].quantity for grid in grids), "or")
        yield Text(f"Mean {quantities}; darker is better.{invitation}")
        if any(contest.cut_off or not contest.all_feasible for contest in self.study.contests):
            yield from self.notes()
        yield from self._charts(
            "interaction", lambda each: each.grid and charts.interaction(each, each.grid, self._factors)
        )
        yield Text("Parallel lines mean that the two parameters act independently.")

    def variance(self) -> Blocks:
        for effect in self._on_page:
            place = self.found.effects.index(effect) + 1
            yield heading(f"{effect.function}: {effect.quantity}")
            if effect.anova:
                yield self._table(f"anova-{place}", partial(_variance_table, place - 1))
            if effect.ranks:
                yield Text(f"Kruskal–Wallis H = {wording.number(effect.ranks.h)}, {wording.p_value(effect.ranks.p)}.")
        yield Text(
            "F weighs the scatter between levels against that within them. "
            "η² is the share of all scatter that a source explains."
        )
        yield from self.notes()

    def distributions(self) -> Blocks:
        yield from comparison.boxes(self.study, self.page)

    def curves(self) -> Blocks:
        yield from comparison.curves(self.study, page=self.page)

    def everything(self, check: Study | None = None) -> Blocks:
        """`check` is the confirmation, as far as it has run."""
        report = replace(self, in_report=True, page=None)
        yield from self.verdict(self.study)
        yield from self.notes()
        if self.study.complete:
            yield from self.recommendation()
            if check and check.complete:
                yield from self.confirmed(check)
            elif not is_default(self.found):
                yield Text("It has not been tested against the default on fresh seeds, so its lead may flatter it.")
        for title, view in views_for(len(report.found.factors)).values():
            yield heading(title)
            yield from view(report)


def views_for(factors: int) -> dict[str, tuple[str, Callable[[Swept], Blocks]]]:
    return ({"map": ("Heat map", Swept.grids)} if factors == 2 else {}) | {
        "anom": ("ANOM", Swept.means),
        "anova": ("ANOVA", Swept.variance),
        "finals": ("Distributions", Swept.distributions),
        "curves": ("Convergence", Swept.curves),
    }
