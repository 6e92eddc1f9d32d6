"""The views of an identification."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from dashboard.charts import identification as charts
from dashboard.charts.style import Figure
from dashboard.views import blocks
from dashboard.views.blocks import Block, Blocks, Chart, Table, Text, heading
from swarmcore import wording
from swarmcore.identify import stretches
from swarmcore.identify.findings import FitResults
from swarmcore.identify.simulation import EXACT_FIT, fit_percent
from swarmcore.identify.writing import Columns, equations

_EXPLAINED = "Explained is the share of the error with b = 0 that the input removes, and never more than the fit."


@dataclass(frozen=True)
class FitView:
    """One view of the results. `place` is one of `stretches.PLACES`, and `view` one of `VIEWS`.

    It keeps what it works out, since a page is drawn again and again during a fit and would slow the fit down.
    """

    keyed: FitResults
    columns: Columns
    place: str
    view: str

    @cached_property
    def findings(self) -> FitResults:
        """The results with names, for the page. Downloads use `keyed`."""
        return self.keyed.with_names()

    @cached_property
    def equations(self) -> list[str]:
        best = self.findings.best
        return equations(best.wiener, best.record, self.columns, brief=self.view != "coefficients")

    @cached_property
    def blocks(self) -> list[Block]:
        return list(VIEWS[self.view][1](self))


def headline(shown: FitView, complete: bool) -> Blocks:
    sentence = shown.findings.sentence
    if complete:
        yield from blocks.headline(sentence[0].upper() + sentence[1:], shown.findings.notes)
    else:
        first = sentence[0].lower() if sentence.startswith("The ") else sentence[0]
        yield blocks.finding(f"So far: {first}{sentence[1:]}")


def warnings(shown: FitView) -> list[str]:
    found = shown.findings.warnings
    advice = ["Try setting Model to Automatic."] if shown.findings.fits_badly else []
    return [*found[:-1], " ".join(found[-1:] + advice)] if found else advice


def _curve(shown: FitView) -> Figure:
    best = shown.findings.best
    return charts.curve(best, charts.look(shown.findings, best.label), shown.columns)


def _output(shown: FitView) -> Blocks:
    best = shown.findings.best
    measured, look = best.record.y, charts.look(shown.findings, best.label)
    stretch = stretches.close_up(measured, best.output, best.fitted, shown.place)
    output = charts.output(best, look, shown.columns, stretch, shown.findings.facts.has_own_motion)
    yield Chart("output", [output]).low(215)
    if stretch.stop - stretch.start < len(measured):
        part = ", all held out" if stretch.start >= best.fitted else ""
        yield Text(f"Samples {stretch.start + 1:,} to {stretch.stop:,} of {len(measured):,}{part}.")
    elif stretches.needs_summary(measured):
        yield Text("The range, quartiles and median of each stretch: measured as bands, modelled as lines.")


def _estimates(shown: FitView) -> Blocks:
    findings = shown.findings
    if done := [config.label for config in findings.plan.configs if config.label in findings.estimates]:
        yield Chart("estimates", [charts.estimates(findings, label) for label in done]).low(215)
        yield Text("The best estimate so far, in each algorithm's first repeat.")


def fit(shown: FitView) -> Blocks:
    yield from _output(shown)
    if shown.findings.plan.automatic:
        yield Chart("curve", [_curve(shown), charts.residuals(shown.findings.best)]).low(225)
    else:
        yield from _estimates(shown)


def checks(shown: FitView) -> Blocks:
    best = shown.findings.best
    if fit_percent(best.record.y, best.output) > EXACT_FIT:
        yield Chart("residuals", [charts.residuals(best)]).low()
        yield Text(f"The fit is above {EXACT_FIT}%. What is left is probably rounding, so it is not tested as noise.")
    else:
        yield Chart("residuals", [charts.residuals(best), charts.autocorrelation(best)]).low()
    yield Chart("poles", [charts.poles(shown.findings), _curve(shown)]).low(250)
    yield Text("A good model leaves only noise, and its poles lie inside the circle.")


def _methods(findings: FitResults) -> pd.DataFrame:
    models = filter(None, [*findings.models.values(), findings.linear])
    rows = [[model.label, model.estimate.unpolished, *model.fits] for model in models]
    rows.append(["best model with b = 0", None, *(score.without_input for score in findings.best.scores)])
    titles = ["Fit before the polish, %", "Fit, %", "Held-out fit, %"]
    return pd.DataFrame(rows, columns=["Method", *titles]).astype(dict.fromkeys(titles, float))


def _tables(findings: FitResults, keyed: FitResults) -> Blocks:
    if findings.plan.automatic:
        yield heading("Swarm against least squares")
        yield Table("methods", _methods(findings), lambda: _methods(keyed))
    yield heading("Each method's first repeat" if findings.plan.fresh else "Each method's best repeat")
    yield Table("coefficients", findings.coefficient_table, lambda: keyed.coefficient_table)
    yield Text("Cost is the sum of squared errors. A fit of 100% is perfect, and 0% no better than a constant.")
    if findings.plan.automatic:
        yield Text(_EXPLAINED)
    yield heading("Over the repeats")
    yield Table("repeats", findings.scatter_table, lambda: keyed.scatter_table)
    yield Text(
        "Each repeat had a fresh record, so the scatter is mostly the noise's."
        if findings.plan.fresh
        else "All repeats share one record, so the scatter is the optimiser's, not the uncertainty of the coefficients."
    )


def coefficients(shown: FitView) -> Blocks:
    yield from _tables(shown.findings, shown.keyed)
    if not shown.findings.plan.automatic:
        return
    yield from _estimates(shown)
    if (g := shown.findings.best.wiener.g).knots:
        yield heading("The learnt g")
        inner = shown.columns.inner
        yield Table("knots", pd.DataFrame({inner: g.knots, f"g({inner})": g.values}))
        yield Text("It runs straight from each of these points to the next, and straight on beyond the ends.")


def chosen(findings: FitResults) -> dict[str, str]:
    """What the automatic fit settled on, by the key of the field that overrides it."""
    model = findings.best.wiener
    offsets = f"input {wording.number(model.input_offset, 4)}, output {wording.number(model.output_offset, 4)}"
    return {
        "n": str(len(model.a)),
        "m": str(len(model.b)),
        "delay": wording.number(model.delay, 6) + (", so the input acts at once" if model.delay < 0 else ""),
        "nonlinearity": f"a curve through {len(model.g.knots)} points" if model.g.knots else "a straight line",
        "offsets": offsets,
    }


VIEWS: dict[str, tuple[str, Callable[[FitView], Blocks]]] = {
    "fit": ("Fit", fit),
    "checks": ("Residuals and poles", checks),
    "coefficients": ("Coefficients", coefficients),
}
