"""swarmcore's imports run one way, as docs/architecture.md lists its parts."""

import ast
import functools
import graphlib
import re

from tests.harness import ROOT

PACKAGE = ROOT / "swarmcore"


def imports_in(path):
    """Also what is imported inside a function, or only for type checking."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, path
            yield from (f"{node.module}.{each.name}" for each in node.names)
        elif isinstance(node, ast.Import):
            yield from (each.name for each in node.names)


@functools.cache
def imported_by(path):
    return list(imports_in(path))


def needs(folder):
    """For each file or folder in this one, the others there that it imports."""
    prefix, found = ".".join(folder.relative_to(ROOT).parts) + ".", {}
    for path in folder.rglob("*.py"):
        part = path.relative_to(folder).parts[0].removesuffix(".py")
        inside = {name.removeprefix(prefix).split(".")[0] for name in imported_by(path) if name.startswith(prefix)}
        found[part] = found.get(part, set()) | inside - {part}
    return found


def test_each_folder_imports_only_those_listed_before_it():
    order = re.findall(r"`swarmcore/(\w+)`", (ROOT / "docs" / "architecture.md").read_text("utf-8").split("\n## ")[0])
    assert sorted(order) == sorted(path.parent.name for path in PACKAGE.glob("*/__init__.py"))
    graph = needs(PACKAGE)
    backwards = {folder: graph[folder] & set(order[place:]) for place, folder in enumerate(order)}
    assert {folder: later for folder, later in backwards.items() if later} == {}


def test_no_parts_of_the_package_or_of_a_folder_import_each_other():
    for path in PACKAGE.rglob("__init__.py"):
        graph = needs(path.parent)
        assert "__init__" in graphlib.TopologicalSorter(graph).static_order()  # which raises on a cycle
