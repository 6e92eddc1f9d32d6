"""What a table means: each column's role, the rows that count and the better direction."""

import shlex
from collections.abc import Iterable
from dataclasses import dataclass, field

from swarmcore import wording
from swarmcore.arrays import Floats, Ints
from swarmcore.results.finals import BLANKS, Option, UnclearTableError
from swarmcore.results.patterns import Cells
from swarmcore.results.roles import Role, Roles
from swarmcore.results.sheet import Sheet

KEYS = Role.ALGORITHM, Role.FUNCTION, Role.DIMENSION, Role.MEASURE


@dataclass
class Layout:
    """One whole reading. Where it rests on a guess, `questions` has the alternatives.

    `columns` is what each column of results is, and None if there is one such column and the rows say whose.
    `measure` is the one that is read, of the `measures` that the rows or the header offer.
    With `numbered`, each row is a function without a name. `improves` is the sign of the changes in a log,
    and `ends` has the values at which its runs end.
    """

    sheet: Sheet
    roles: Roles
    rows: Ints
    columns: str | None = None
    measure: str = ""
    measures: list[str] = field(default_factory=list)
    numbered: bool = False
    improves: int = 0
    ends: Floats | None = None
    maximize: bool | None = None
    blanks: str | None = None
    questions: list[UnclearTableError] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def having(self, *wanted: Role) -> list[int]:
        return sorted(i for i, role in self.roles.items() if role in wanted)

    @property
    def results(self) -> list[int]:
        return self.having(Role.RESULT)

    @property
    def values(self) -> Floats:
        return self.sheet.values(self.results, self.rows) if self.ends is None else self.ends.copy()

    @property
    def cells(self) -> Cells:
        return Cells(self.sheet.cells.codes[self.rows])

    def named(self, columns: Iterable[int], last: str = "and") -> str:
        return quoted([self.sheet.header[i] for i in columns], last)

    def ask(self, question: str, options: list[Option]) -> None:
        self.questions.append(UnclearTableError(question, options))

    def ask_about_blanks(self) -> None:
        if not self.blanks:
            self.ask(
                "Some columns end in blanks. Did those runs fail?", [option("blanks", *each) for each in BLANKS.items()]
            )

    def ask_role(self, column: int, *roles: Role) -> None:
        name = self.sheet.header[column]
        labels = ["nothing that matters" if role is Role.IGNORED else role.value for role in roles]
        options = [
            Option(label.capitalize(), f"--role {shlex.quote(f'{name}={role}')}", {"roles": {column: role}})
            for role, label in zip(roles, labels, strict=True)
        ]
        self.ask(f"Does column {self.named([column])} hold {wording.listing(labels, 'or')}?", options)


def option(argument: str, answer: str, label: str = "") -> Option:
    return Option(label or answer, f"--{argument} {shlex.quote(answer)}", {argument: answer})


def quoted(texts: list[str], last: str = "and") -> str:
    shown = [f"“{text[:40]}”" for text in texts]
    return wording.listing([*shown[:3], f"{len(shown) - 3} more"] if len(shown) > 8 else shown, last)
