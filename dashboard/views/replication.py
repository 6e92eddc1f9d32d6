"""The views of a rerun paper and of the stress test."""

from collections.abc import Callable, Sequence
from typing import Any

from dashboard.charts import comparison, identification, papers
from dashboard.charts.style import looks
from dashboard.views.blocks import Blocks, Chart, Table, Text, heading, headline
from dashboard.views.sensitivity import Swept
from swarmcore.analysis import stress
from swarmcore.analysis.compare import compare
from swarmcore.analysis.spread import spread
from swarmcore.papers.catalogue import Figure, Paper
from swarmcore.papers.outcome import Outcome
from swarmcore.papers.replication import Replication, figure_curves
from swarmcore.papers.verdicts import RULES
from swarmcore.studies import names


def _figure(figure: Figure, outcome: Outcome) -> Blocks:
    yield heading(figure.title)
    name = f"{outcome.experiment.key}-{figure.kind}"
    if outcome.findings:
        fits = outcome.findings.with_names(subscripts=False)  # The tables beside it have none.
        yield Chart(name, [identification.estimates(fits, config.label) for config in fits.plan.configs])
        return
    study = outcome.studies[0]
    shown = names.shown(study)
    pairs = zip(study.spec.configs, shown.spec.configs, strict=True)
    colours = looks([named for keyed, named in pairs if figure.setting in keyed.label])
    if figure.kind == "curves":
        yield Chart(name, [comparison.convergence(each, colours, mean=True) for each in figure_curves(figure, outcome)])
    elif figure.kind == "anom":
        yield from Swept(study, log=False).means_chart()
    else:
        problem = [each.function for each in study.spec.problems].index(figure.function)
        yield Chart(name, [comparison.histogram(spread(shown.contest(problem)), colours)]).low()


def _which_flip(found: Replication) -> str:
    return f"The flip is “{found.rerun.flip.label}”." if found.rerun.flip else ""


def summary(found: Replication) -> Blocks:
    return headline(found.named.sentence, [_which_flip(found), *found.named.notes])


def _table(name: str, found: Replication, make: Callable[[Replication], Any]) -> Table:
    """A table with names on the page, and keys in its downloads."""
    return Table(name, make(found.named), lambda: make(found))


def experiment(found: Replication, key: str) -> Blocks:
    outcome = found.named.outcomes[key]
    chart = papers.printed_against_ours(found.named.checked[key], outcome)
    figures = [block for figure in outcome.experiment.figures for block in _figure(figure, outcome)]
    yield Text(f"{outcome.experiment.title}. Ours: {outcome.setting} {found.named.flip_note(key)}".rstrip())
    yield from [Chart(f"{key}-printed", [chart])] if chart else figures
    if outcome.printed:
        yield _table(key, found, lambda each: each.table(key))
        yield Text("The Readings tab gives the rules for these verdicts.")
    if chart:
        yield from figures
    elif outcome.studies:
        study = outcome.studies[0]
        yield Table(f"{key}-ours", compare(names.shown(study)).summary, lambda: compare(study).summary)


def claims(found: Replication) -> Blocks:
    yield _table("claims", found, lambda each: each.claims_table)


def flip(found: Replication) -> Blocks:
    yield from headline(found.named.flip_sentence, [_which_flip(found), *found.named.flip_notes])
    yield _table("flip", found, lambda each: each.flip_table)
    yield Text("Both medians are from our runs. The p-values are Holm-corrected, and “same” means no clear difference.")
    if any(found.named.overturned):
        yield _table("overturned", found, lambda each: each.claims_table[each.overturned])


def readings(paper: Paper) -> Blocks:
    yield Text(paper.citation + ".", "body")
    yield heading("Where we had to interpret")
    yield from (Text(reading, "body") for reading in paper.all_readings)
    yield heading("How verdicts are reached")
    yield from (Text(rule, "body") for rule in RULES)


def stress_test(found: stress.Stress) -> Blocks:
    yield from headline(found.sentence, found.notes)
    yield Chart("stress", [papers.placements(found)])
    yield Table("stress-ratios", found.ratio_table)


def stress_matrix(
    results: Sequence[stress.Stress], complete: bool = True, keyed: Sequence[stress.Stress] = ()
) -> Blocks:
    """The stress test of many algorithms. `keyed` has the same results under their keys, for downloads."""
    sentence = stress.matrix_sentence(results)
    if not complete:
        sentence = f"So far: {sentence[0].lower()}{sentence[1:]}"
    yield from headline(sentence, stress.matrix_notes(results))
    yield Chart("stress-matrix", [papers.bias_matrix(results)])
    yield Text(f"“!” marks a flagged ratio, and “?” an unsure one. {stress.METHOD}")
    yield Table("stress-matrix", stress.stress_matrix(results), lambda: stress.stress_matrix(keyed or results))
