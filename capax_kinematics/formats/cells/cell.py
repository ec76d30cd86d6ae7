"""A value as text, with its place in the file."""

from typing import NamedTuple

from capax_kinematics.errors import FileError


class Cell(NamedTuple):
    """One value as it was typed."""

    text: str
    where: str  #: "my_arm.csv, row 3, column alpha"
    units: tuple[str, ...] = ()  #: what the column's heading says of bare numbers

    @property
    def place(self) -> str:
        """The row and the column, without the file."""
        return ", ".join(self.where.split(", ")[-2:])

    def error(self, problem: str) -> FileError:
        """Return an error that points here."""
        return FileError(self.where, problem)
