"""Writes reference.md from the public docstrings: `python docs/write_reference.py`."""

import inspect
import re
import textwrap
from pathlib import Path

import dashboard
import swarmcore as sc

PREFACE = """# Reference

`python docs/write_reference.py` writes this page from the docstrings, and the tests run its examples.
[Python and the command line](python.md) is the guide by task.

`sc` is `swarmcore`. `sc.ALGORITHMS` maps each [algorithm's key](algorithms.md) to its declaration, which has its
`parameters`.
"""
MODULES = {"sc": sc, "sc.stats": sc.stats, "dashboard": dashboard}
HEADINGS = ("Args", "Attributes", "Returns", "Raises", "Examples")
TABLES = {"Args": "Argument", "Attributes": "Attribute"}


def public(prefix):
    """A module's public functions and classes, by the names that the manual gives them."""
    found = {f"{prefix}.{name}": getattr(MODULES[prefix], name) for name in sorted(MODULES[prefix].__all__)}
    return {name: each for name, each in found.items() if callable(each)}


def sections(member):
    """A Google-style docstring's text by heading. The description has the heading ""."""
    description, *rest = re.split(rf"^({'|'.join(HEADINGS)}):$", inspect.getdoc(member) or "", flags=re.MULTILINE)
    headed = zip(rest[::2], rest[1::2], strict=True)
    return {"": description.strip()} | {heading: textwrap.dedent(text).strip() for heading, text in headed}


def entries(text):
    """The `name: meaning` entries of a section. An entry goes on over the indented lines below it."""
    parts = (entry.partition(":") for entry in re.split(r"\n(?=\S)", text) if entry)
    return {name: " ".join(meaning.split()) for name, _, meaning in parts}


def signature(name, member):
    """Without the types, whose text differs between versions of Python and NumPy."""
    parameters = [each.replace(annotation=each.empty) for each in inspect.signature(member).parameters.values()]
    return textwrap.fill(f"{name}{inspect.Signature(parameters)}", 100, subsequent_indent="    ")


def table(title, text):
    rows = [f"| `{name}` | {meaning.replace('|', '&#124;')} |" for name, meaning in entries(text).items()]
    return "\n".join([f"| {title} | Meaning |", "| --- | --- |", *rows])


def describe(name, member):
    yield f"### {name}"
    yield f"```text\n{signature(name, member)}\n```"
    for heading, text in sections(member).items():
        if heading in TABLES:
            yield table(TABLES[heading], text)
        elif heading == "Examples":
            yield f"```pycon\n{text}\n```"
        elif heading:
            yield f"**{heading}:** {text}"
        else:
            yield text


def page():
    parts = [PREFACE.strip()]
    for prefix, module in MODULES.items():
        members = public(prefix)
        parts.append(f"## {module.__name__}")
        parts.append(", ".join(f"[{name.rpartition('.')[2]}](#{name.replace('.', '').lower()})" for name in members))
        for name, member in members.items():
            parts += describe(name, member)
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("reference.md").write_text(page(), "utf-8")
