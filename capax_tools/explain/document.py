"""What a handout is made of, whatever format it is then written in."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from capax_kinematics.language import tr
from capax_kinematics.model.description import ArmDescription

#: The characters that fit on a line. Typeset, as many fit on an A4 page.
WIDTH = 96
#: The spaces between two formulas on one line.
GAP = 6


@dataclass(frozen=True)
class Math:
    """A formula, in plain text (on several lines for a matrix) and in TeX.

    HTML and PDF are set from the TeX, so it keeps to what `output.tex_tree` reads.
    """

    text: str
    tex: str

    @property
    def width(self) -> int:
        """The length of the longest line of text."""
        return max(map(len, self.text.split("\n")))

    def __add__(self, other: Math) -> Math:
        """Put two formulas side by side, their middles level."""
        height = max(self.text.count("\n"), other.text.count("\n")) + 1
        pairs = zip(self._padded(height), other._padded(height), strict=True)
        return Math("\n".join(left + right for left, right in pairs), self.tex + other.tex)

    def _padded(self, height: int) -> list[str]:
        lines = self.text.split("\n")
        above = (height - len(lines)) // 2
        lines = [""] * above + lines + [""] * (height - len(lines) - above)
        return [line.ljust(self.width) for line in lines]


class Name(str):
    """Text that a user gave. No format may take it for markup."""

    __slots__ = ()

    @property
    def printable(self) -> str:
        """The name on one line, with no character that could drive a terminal."""
        return "".join(character if character.isprintable() else " " for character in self)


Inline: TypeAlias = Sequence[str | Math]


@dataclass(frozen=True)
class Heading:
    """The title (level 0) or a section's heading."""

    level: int
    content: Inline


@dataclass(frozen=True)
class Paragraph:
    """Running text."""

    content: Inline


@dataclass(frozen=True)
class Bullets:
    """A list."""

    items: Sequence[Inline]


@dataclass(frozen=True)
class Grid:
    """A table, whose first row is its header."""

    rows: Sequence[Sequence[Inline]]
    #: Whether it is filled in by hand, and so needs ruled cells with room to write.
    ruled: bool = False


@dataclass(frozen=True)
class Display:
    """Lines of formulas, set apart from the text. Those of one line stand side by side."""

    lines: Sequence[Sequence[Math]]


@dataclass(frozen=True)
class Picture:
    """An arm's kinematic diagram. A `blank` one leaves the frames for the student."""

    arm: ArmDescription
    blank: bool = False

    @property
    def instead(self) -> Inline:
        """What is said in its place where there can be no picture."""
        before, after = tr("The command {command} draws the figure.").split("{command}")
        return [before, Name("capax diagram" + " --blank" * self.blank), after]

    @property
    def description(self) -> str:
        """What is said of it to someone who cannot see it."""
        return tr("Kinematic diagram of the arm")

    def file(self, file_format: str) -> bytes:
        """Return it in "svg" or "pdf"."""
        from capax_kinematics.diagram import picture

        return picture(self.arm, file_format, blank=self.blank)


Block: TypeAlias = Heading | Paragraph | Bullets | Grid | Display | Picture


def packed(formulas: Sequence[Math], most: int = 4) -> Display:
    """Return the formulas in order, with as many on a line as fit."""
    lines: list[list[Math]] = []
    for formula in formulas:
        room = WIDTH - sum(each.width + GAP for each in lines[-1]) if lines else 0
        if formula.width > room or len(lines[-1]) == most:
            lines.append([])
        lines[-1].append(formula)
    return Display(lines)
