"""The gallery, the sidebar and links follow from a kind that is plugged in from outside."""

import pytest
from streamlit.testing.v1 import AppTest

from dashboard import links
from dashboard.live import gallery
from swarmcore.engine.driver import Budget
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import Config, RunSpec
from tests.core.test_kinds import shelving  # noqa: F401

pytestmark = pytest.mark.usefixtures("shelving")


def sidebar():
    import streamlit as st

    from dashboard.widgets import settings
    from dashboard.widgets.form import Form
    from dashboard.widgets.problems import ProblemFields

    form = Form("toy")
    st.session_state["algorithm"] = settings.choose_algorithm(form, "abc", fits="function")
    fields = ProblemFields(form, "sphere")
    fields.dimension(2)
    fields.details()
    fields.restrictions()
    st.session_state["problems"] = fields.specs()


def test_the_gallery_has_its_tab():
    (group,) = [each for each in gallery.groups() if each["family"] == "Orders"]
    assert (group["name"], [card["key"] for card in group["functions"]]) == ("Toys", ["shelving"])


def test_a_link_fills_its_own_field_and_the_picker_offers_only_what_fits(mounted):
    problem = ProblemSpec.from_dict({"function": "shelving", "dim": 5, "backwards": True})
    app = AppTest.from_function(sidebar, default_timeout=60)
    app.query_params.update(links.explore(RunSpec(problem, Config.of("de"), Budget(10), 1)))
    assert not app.run().exception
    assert (app.session_state["problems"], app.session_state["algorithm"]) == ([problem], "swaps")
    assert [each.label for each in app.toggle] == ["Backwards"] and not app.text_input
    (picker,) = [record for record in mounted if record["kind"] == "algorithms"]
    cards = [card for family in gallery.families() for card in family["algorithms"]]
    assert [card["key"] for card in cards if card["space"] == picker["space"]] == ["swaps"]
