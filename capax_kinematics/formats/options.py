"""What the caller says about a file, and the errors when that is too little or does not fit.

An option is named here as its field of `Options` is, which is also its argument of `Robot.load`.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from capax_kinematics.errors import CapaxError
from capax_kinematics.language import tr
from capax_kinematics.model.dh import Convention


class Options(NamedTuple):
    """What the caller says about the things that a file leaves open."""

    convention: Convention | None
    length_unit: str | None
    angle_unit: str | None
    parameters: Mapping[str, str]
    tip: str | None
    columns: tuple[str, ...]
    unknown: frozenset[str] = frozenset()  #: the `parameters` whose values are only stand-ins


class OptionNeeded(CapaxError):
    """A file cannot be read as it stands, and an option would help.

    Attributes:
        options: The options to give.
        missing: The named lengths and angles of a table that have no value.
        lengths: Those of them that can only be constant lengths, and stand only in the table.
        slides: Those that are either constant lengths or the variables of slides, as d3 may be.
        twists: Those that stand in the column alpha.
    """

    def __init__(
        self,
        message: str,
        options: Iterable[str] = (),
        missing: Iterable[str] = (),
        lengths: Iterable[str] = (),
        slides: Iterable[str] = (),
        twists: Iterable[str] = (),
    ) -> None:
        super().__init__(message)
        self.options = tuple(dict.fromkeys(options))
        self.missing = tuple(missing)
        self.lengths = tuple(lengths)
        self.slides = tuple(slides)
        self.twists = tuple(twists)


class OptionRefused(CapaxError):
    """An option contradicts a file, or does not apply to it.

    Attributes:
        options: The options to leave out.
        parameters: The keys to leave out of the option `parameters`.
    """

    def __init__(
        self, message: str, options: Iterable[str] = (), parameters: Iterable[str] = ()
    ) -> None:
        super().__init__(message)
        self.options = tuple(options)
        self.parameters = tuple(parameters)


def refuse_table_options(message: str, options: Options) -> None:
    """Refuse what only a DH table leaves open, for a file that is in metres and radians."""
    is_refused = {
        "convention": options.convention is not None,
        "length_unit": options.length_unit not in (None, "m"),
        "angle_unit": options.angle_unit not in (None, "rad"),
    }
    refused = [option for option in is_refused if is_refused[option]]
    if refused or options.parameters:
        raise OptionRefused(message, refused, options.parameters)


class OpenPoint(NamedTuple):
    """One thing that a file leaves open."""

    option: str  #: the option that settles it
    text: str  #: what it is and what to do, for the message


def open_convention(doubt: str = "") -> OpenPoint:
    """Ask for the convention, given why it is not known if the file speaks of several."""
    doubt = doubt or tr("the file names none")
    text = tr(
        "the convention: {doubt}. Give --convention standard, modified or khalil.", doubt=doubt
    )
    return OpenPoint("convention", text)


def left_open(source: str, points: Sequence[OpenPoint], **names: Iterable[str]) -> OptionNeeded:
    """Return the one error that lists all that a file leaves open. It has the fields `names`."""
    heading = tr("{source} leaves open:", source=source)
    message = "\n  - ".join([heading, *(point.text for point in points)])
    return OptionNeeded(message, (point.option for point in points), **names)
