"""The views of a rerun paper and of the stress test."""

from collections.abc import Iterable, Sequence

from dashboard.charts import comparison, identification, papers
from dashboard.charts.style import looks
from dashboard.views.blocks import Block, Blocks, Chart, Table, Text, heading, headline, reworded
from dashboard.views.sensitivity import Swept
from swarmcore.algorithms import ALGORITHMS
from swarmcore.analysis import stress
from swarmcore.analysis.compare import compare
from swarmcore.analysis.spread import spread
from swarmcore.papers.catalogue import Figure, Paper
from swarmcore.papers.outcome import Outcome
from swarmcore.papers.replication import Replication, figure_curves
from swarmcore.papers.verdicts import RULES
from swarmcore.studies import names


def _in_words(blocks: Iterable[Block], algorithms: Iterable[str]) -> Blocks:
    """No text here is a user's. Claims and printed figures find their runs by key, so names come last."""
    keys = list(algorithms)
    return reworded(blocks, lambda text: names.in_words(text, keys))


def _figure(figure: Figure, outcome: Outcome) -> Blocks:
    yield heading(figure.title)
    name = f"{outcome.experiment.key}-{figure.kind}"
    if outcome.findings:
        yield Chart(
            name,
            [identification.estimates(outcome.findings, config.label) for config in outcome.findings.whole.configs],
        )
        return
    study = outcome.studies[0]
    colours = looks([config for config in study.spec.configs if figure.setting in config.label])
    if figure.kind == "curves":
        yield Chart(name, [comparison.convergence(each, colours, mean=True) for each in figure_curves(figure, outcome)])
    elif figure.kind == "anom":
        yield from Swept(study, log=False).means_chart()
    else:
        problem = [each.function for each in study.spec.problems].index(figure.function)
        yield Chart(name, [comparison.histogram(spread(study.contest(problem)), colours)]).low()


def _which_flip(found: Replication) -> str:
    return f"The flip is “{found.rerun.flip.label}”." if found.rerun.flip else ""


def summary(found: Replication) -> Blocks:
    return headline(found.sentence, [_which_flip(found), *found.notes])


def experiment(found: Replication, key: str) -> Blocks:
    return _in_words(_experiment(found, key), found.rerun.paper.algorithms)


def _experiment(found: Replication, key: str) -> Blocks:
    outcome = found.outcomes[key]
    chart = papers.printed_against_ours(found.checked[key])
    figures = [block for figure in outcome.experiment.figures for block in _figure(figure, outcome)]
    yield Text(f"{outcome.experiment.title}. Ours: {outcome.setting} {found.flip_note(key)}".rstrip())
    yield from [Chart(f"{key}-printed", [chart])] if chart else figures
    if outcome.printed:
        yield Table(key, found.table(key))
        yield Text("The Readings tab gives the rules for these verdicts.")
    if not chart and outcome.studies:
        yield Table(f"{key}-ours", compare(outcome.studies[0]).summary)
    yield from figures if chart else ()


def claims(found: Replication) -> Blocks:
    return _in_words([Table("claims", found.claims_table)], found.rerun.paper.algorithms)


def flip(found: Replication) -> Blocks:
    yield from headline(found.flip_sentence, [_which_flip(found), *found.flip_notes])
    yield from _in_words([Table("flip", found.flip_table)], found.rerun.paper.algorithms)
    yield Text("Both medians are from our runs. The p-values are Holm-corrected, and “same” means no clear difference.")
    if any(found.overturned):
        yield from _in_words([Table("overturned", found.claims_table[found.overturned])], found.rerun.paper.algorithms)


def readings(paper: Paper) -> Blocks:
    yield Text(paper.citation + ".", "body")
    yield heading("Where we had to interpret")
    yield from _in_words((Text(reading, "body") for reading in paper.all_readings), paper.algorithms)
    yield heading("How verdicts are reached")
    yield from (Text(rule, "body") for rule in RULES)


def stress_test(found: stress.Stress) -> Blocks:
    yield from _in_words(headline(found.sentence, found.notes), ALGORITHMS)
    yield Chart("stress", [papers.placements(found)])
    yield Table("stress-ratios", found.ratio_table)


def stress_matrix(results: Sequence[stress.Stress], complete: bool = True) -> Blocks:
    sentence = stress.matrix_sentence(results)
    if not complete:
        sentence = f"So far: {sentence[0].lower()}{sentence[1:]}"
    blocks: list[Block] = [
        *headline(sentence, stress.matrix_notes(results)),
        Chart("stress-matrix", [papers.bias_matrix(results)]),
        Text(f"“!” marks a flagged ratio, and “?” an unsure one. {stress.METHOD}"),
        Table("stress-matrix", stress.stress_matrix(results)),
    ]
    return _in_words(blocks, ALGORITHMS)
