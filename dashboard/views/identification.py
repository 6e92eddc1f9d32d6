"""The views of an identification."""

from collections.abc import Callable

from dashboard.charts import identification as charts
from dashboard.views.blocks import Blocks, Chart, Table, Text, heading
from swarmcore.identify.findings import Findings


def _thinning(findings: Findings) -> Blocks:
    if len(findings.best.output) > charts.MOST_POINTS:
        yield Text("Thinned for display: the lowest and highest sample of each stretch.")


def fit(findings: Findings) -> Blocks:
    yield Chart("output", [charts.output(findings, findings.best)])
    yield from _thinning(findings)
    done = [config.label for config in findings.whole.configs if config.label in findings.estimates]
    yield Chart("estimates", [charts.estimates(findings, label) for label in done]).low()
    yield Text("The best estimate so far, in each algorithm's first repeat.")


def checks(findings: Findings) -> Blocks:
    best = findings.best
    yield Chart("residuals", [charts.residuals(best), charts.autocorrelation(best)]).low()
    yield from _thinning(findings)
    yield Chart("poles", [charts.poles(findings)]).low(270)
    yield Text("A good model leaves only noise, and its poles lie inside the circle.")


def coefficients(findings: Findings) -> Blocks:
    yield heading("Each method's first repeat" if findings.whole.fresh else "Each method's best repeat")
    yield Table("coefficients", findings.coefficient_table)
    yield Text("Cost is the sum of squared errors. A fit of 100% is perfect, and 0% no better than a constant.")
    yield heading("Over the repeats")
    yield Table("repeats", findings.scatter_table)
    yield Text(
        "Each repeat had a fresh record, so the scatter is mostly the noise's."
        if findings.whole.fresh
        else "All repeats share one record, so the scatter is the optimiser's, not the uncertainty of the coefficients."
    )


VIEWS: dict[str, tuple[str, Callable[[Findings], Blocks]]] = {
    "fit": ("Fit", fit),
    "checks": ("Residuals and poles", checks),
    "coefficients": ("Coefficients", coefficients),
}
