import pytest

from tests.javascript import faults

SOUND = 'import { el } from "./dom.js";\n/** @param {string} tag */\nexport const make = (tag) => el(tag);\n'


@pytest.mark.parametrize(
    ("more", "fault"),
    [
        ("", None),
        ("make(3);", "TS2345"),
        ("export const untyped = (value) => value;", "TS7006"),
        ("debugger;", "no-debugger"),
        ('export { gone } from "./missing.js";', "missing.js"),
        ("make(;", "fresh.js"),
    ],
)
def test_a_fault_counts_in_a_new_file_and_not_in_an_exempt_one_that_it_imports(tmp_path, more, fault):
    folder = tmp_path / "dashboard" / "player" / "common"
    folder.mkdir(parents=True)
    (folder / "dom.js").write_text("export function el(tag) { debugger; return document.nothing(tag); }")
    (folder / "fresh.js").write_text(SOUND + more)
    report = "\n".join(faults(tmp_path))
    assert fault in report if fault else not report
