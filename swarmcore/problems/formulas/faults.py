"""What is raised when a formula cannot be read."""

from swarmcore.errors import InputError


class FormulaError(InputError):
    """A mistake in a formula. `pointer` is two lines: the formula around the fault, and a caret under it.

    `wanted_dim` is the next dimension in which the fault might go away, or 0.
    """

    def __init__(self, cause: str, text: str = "", place: int = 0, wanted_dim: int = 0) -> None:
        first = max(0, place - 24)
        excerpt = "".join(each if each.isprintable() else " " for each in text[first : place + 16])
        self.cause, self.place, self.wanted_dim = cause, place, wanted_dim
        self.summary = f"Formula, character {place + 1}: {cause}."
        self.pointer = f"{excerpt}\n{' ' * (place - first)}^"
        super().__init__(f"{self.summary}\n{self.pointer}", "formula")


class UnfitError(Exception):
    """A fault found where the text is not at hand. The reader adds the place."""

    def __init__(self, cause: str, wanted_dim: int = 0) -> None:
        super().__init__(cause)
        self.cause, self.wanted_dim = cause, wanted_dim
