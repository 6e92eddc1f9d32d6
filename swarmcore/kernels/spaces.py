"""What a solution is. A problem has one space, and an algorithm searches one."""

from typing import NamedTuple


class Space(NamedTuple):
    """A form of solution. In every space a solution is stored as a row of numbers.

    `key` selects the picture. `title` names the solutions, in the plural, for messages.
    """

    key: str
    title: str


BOX = Space("box", "points in a box")
