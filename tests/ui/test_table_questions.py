from dashboard.widgets.table_preview import Upload
from swarmcore.results.reading import open_results
from tests.ui.reading import field


def shown(app):
    return " ".join(each.proto.body for each in app.get("html"))


def test_a_question_shows_both_findings_and_an_assumed_direction_has_its_switch(open_page):
    app = open_page("compare?mode=study&functions=sphere,ackley&runs=2&evals=100")
    rows = "".join(f"{run},{run * 5 % 13}.5,{20 + run * 7 % 11}.5\n" for run in range(1, 13))
    app.session_state["read results"] = "mine.csv", Upload(open_results(f"Lauf,GA,SA\n{rows}".encode(), "mine.csv"))
    assert "GA beats SA" in shown(app.run()) and "GA ranks first on 12 functions" in shown(app)
    field(app.button, "Runs").click().run()
    assert "If smaller is better, GA beats SA" in shown(app) and "runs from “Lauf”" in shown(app)
    field(app.button_group, "Which is better?").set_value(True).run()
    assert "SA beats GA" in shown(app) and "If smaller" not in shown(app)
