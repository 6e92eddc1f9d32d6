import doctest
import inspect
import re
import runpy
import shlex
import shutil

import pytest

import swarmcore as sc
from dashboard.lessons.activity import Activity
from dashboard.lessons.lesson import read_lesson
from swarmcore.cli import main
from swarmcore.identify.records import plant_record
from tests.harness import ROOT

DOCS = ROOT / "docs"
REFERENCE = runpy.run_path(DOCS / "write_reference.py")
PUBLIC = {name: member for prefix in REFERENCE["MODULES"] for name, member in REFERENCE["public"](prefix).items()}


def blocks(page, language):
    found = re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)
    assert found
    return found


def test_the_python_and_the_commands_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(DOCS, "docs")
    (tmp_path / "spec.toml").write_text(*blocks("formats.md", "toml"))
    (tmp_path / "results.csv").write_text(*blocks("formats.md", "csv"))
    record = plant_record(100)
    (tmp_path / "record.csv").write_text("".join(f"{x},{y}\n" for x, y in zip(record.x, record.y, strict=True)))
    exec("\n".join(blocks("python.md", "python")), {})
    for line in "".join(blocks("python.md", "sh")).splitlines():
        assert main(shlex.split(line)[1:]) == 0, line


@pytest.mark.parametrize("page", ["../README.md", "problems.md"])
def test_the_example_problems_are_solved(page):
    exec("\n".join(blocks(page, "python")), names := {})
    assert names["result"].feasible


def run_examples(text, name):
    """Fails, and prints the difference, unless each `>>>` prints what stands below it."""
    examples = doctest.DocTestParser().get_doctest(text, {}, name, None, None)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(examples)
    assert outcome.attempted
    assert not outcome.failed


def test_the_tutorial_prints_what_it_shows():
    run_examples("\n".join(blocks("tutorial.md", "pycon")), "tutorial.md")


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_docstring_describes_each_argument_and_the_result(name):
    sections, signature = REFERENCE["sections"](PUBLIC[name]), inspect.signature(PUBLIC[name])
    assert sections[""]
    described = REFERENCE["entries"](sections.get("Args", ""))
    assert sorted(argument.lstrip("*") for argument in described) == sorted(signature.parameters)
    assert all(described.values())
    if inspect.isfunction(PUBLIC[name]) and signature.return_annotation is not None:
        assert sections["Returns"]


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_docstrings_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = REFERENCE["sections"](PUBLIC[name])["Examples"]
    assert name.rpartition(".")[2] in example
    run_examples(example, name)


def test_the_example_plugin_beats_random_search():
    runpy.run_path(DOCS / "annealing.py")
    study = sc.run_study({"algorithms": ["annealing", "random"], "problems": ["sphere"], "runs": 8, "max_evals": 600})
    assert "annealing beats random" in sc.compare(study).sentence


def test_the_example_lessons_outcome_holds():
    activity = Activity(read_lesson(blocks("teaching.md", "toml")[0].encode()), {})
    assert activity.explanation(1, sc.run_study(activity.spec), []).words.startswith("As you predicted.")


def test_the_example_formulas_are_accepted():
    section = (DOCS / "using.md").read_text("utf-8").partition("## Formulas")[2]
    examples = re.findall("`(.*?)`", "".join(re.findall(r"^\|.*", section.partition("\n## ")[0], re.MULTILINE)))
    assert len(examples) > 10
    for text in examples:
        assert sc.formula(text, dim=3).latex


@pytest.mark.parametrize("name", ["algorithms", "reference"])
def test_a_generated_page_is_current(name):
    page = runpy.run_path(DOCS / f"write_{name}.py")["page"]()
    assert page == (DOCS / f"{name}.md").read_text("utf-8"), f"Run python docs/write_{name}.py"


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([\w./-]+)#?([\w-]*)\)", page.read_text("utf-8")):
        target = page.parent / file
        assert target.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
