"""What a table means: each column's role, the rows that count and the better direction."""

import shlex
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from swarmcore import wording
from swarmcore.arrays import Floats, Ints
from swarmcore.results.finals import BLANKS, Option, UnclearTableError
from swarmcore.results.patterns import Cells
from swarmcore.results.roles import Role, Roles, is_label
from swarmcore.results.sheet import Sheet

KEYS = Role.ALGORITHM, Role.FUNCTION, Role.DIMENSION, Role.MEASURE
PERHAPS, SURELY = 1, 2


@dataclass
class Layout:
    """One whole reading. Where it rests on a guess, `questions` has the alternatives.

    `planned` says of each column without a hint whether its values were set, not measured: SURELY, PERHAPS or 0.
    `columns` is what each column of results is, and None if there is one such column and the rows say whose.
    `measure` is the one that is read, of the `measures` that the rows or the header offer.
    With `numbered`, each row is a function without a name. `improves` is the sign of the changes in a log,
    and `ends` has the values at which its runs end.
    """

    sheet: Sheet
    roles: Roles
    rows: Ints
    planned: dict[int, int] = field(default_factory=dict)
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
    def keys(self) -> list[int]:
        return self.having(*KEYS)

    @property
    def spare(self) -> list[int]:
        return [i for i in range(len(self.sheet.header)) if i not in self.roles]

    @property
    def labels(self) -> list[int]:
        return [i for i in self.spare if is_label(self.sheet, i)]

    @property
    def headings(self) -> list[str]:
        return [self.sheet.header[i] for i in self.results]

    @property
    def has_rivals(self) -> bool:
        return bool(self.columns or self.having(Role.ALGORITHM))

    @property
    def values(self) -> Floats:
        return self.sheet.values(self.results, self.rows) if self.ends is None else self.ends.copy()

    @property
    def cells(self) -> Cells:
        return Cells(self.sheet.cells.codes[self.rows])

    def tell_apart(self, columns: list[int]) -> bool:
        return self.cells.count(columns) == len(self.rows)

    def named(self, columns: Iterable[int], last: str = "and") -> str:
        return quoted([self.sheet.header[i] for i in columns], last)

    def ask(self, question: str, options: list[Option], is_minor: bool = False) -> None:
        self.questions.append(UnclearTableError(question, options, is_minor))

    def ask_about_blanks(self) -> None:
        if not self.blanks:
            self.ask("Some columns end in blanks. Did those runs fail?", options("blanks", BLANKS, BLANKS.__getitem__))

    def take(self, column: int, *roles: Role, is_minor: bool = False) -> None:
        """Gives a column the first of the roles that it could have. If there are more, they make a question."""
        if roles:
            self.roles[column] = roles[0]
        if roles[1:]:
            labels = ["nothing that matters" if role is Role.IGNORED else role.value for role in roles]
            flags = [f"--role {shlex.quote(f'{self.sheet.header[column]}={role}')}" for role in roles]
            answers = map(Option, map(str.capitalize, labels), flags, ({"roles": {column: role}} for role in roles))
            self.ask(f"Does column {self.named([column])} hold {wording.listing(labels, 'or')}?", [*answers], is_minor)


def options(argument: str, answers: Iterable[str], label: Callable[[str], str] = str) -> list[Option]:
    return [Option(label(each), f"--{argument} {shlex.quote(each)}", {argument: each}) for each in answers]


def quoted(texts: list[str], last: str = "and") -> str:
    shown = [f"“{text[:40]}”" for text in texts]
    return wording.listing([*shown[:3], f"{len(shown) - 3} more"] if len(shown) > 8 else shown, last)
