"""The views of uploaded results that are judged apart from a study."""

from collections.abc import Callable
from dataclasses import replace

from dashboard.views.blocks import Blocks, Table, Text, heading
from dashboard.views.comparison import VIEWS, Compared, distributions, on_page
from swarmcore.analysis.beside import Beside


def verdict(compared: Compared, beside: Beside | None) -> Blocks:
    yield from compared.verdict()
    if beside:
        yield Text(" ".join(beside.sentences), "answer")
        yield Text(" ".join([*beside.notes, "See Final results and Tests."]))


def _finals(compared: Compared, beside: Beside) -> Blocks:
    colours = replace(compared, contests=beside.contests).looks
    contests = [each._replace(target=own.target) for each, own in zip(beside.contests, compared.contests, strict=True)]
    yield from distributions(contests, colours, study=compared.study, page=compared.page)


def _tests(compared: Compared, beside: Beside) -> Blocks:
    yield heading("Yours against the study's algorithms")
    yield on_page(Table("yours", beside.pairs), compared.study, compared.page)
    yield Text(beside.method)


def view(key: str, compared: Compared, beside: Beside | None) -> Blocks:
    """One of VIEWS, with the uploaded results where it has a place for them."""
    own: Callable[[Compared], Blocks] = VIEWS[key][1]
    if beside and key == "tests":
        yield from _tests(compared, beside)
        yield heading("Among the study's algorithms")
    yield from _finals(compared, beside) if beside and key == "finals" else own(compared)


def everything(compared: Compared, beside: Beside | None) -> Blocks:
    yield from compared.everything()
    if beside:
        whole = replace(compared, page=None)
        yield heading("Your results")
        yield Text(" ".join(beside.sentences), "answer")
        yield Text(" ".join(beside.notes))
        yield from _finals(whole, beside)
        yield from _tests(whole, beside)
