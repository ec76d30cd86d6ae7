"""Settle what the bare numbers of a file measure, without a guess that could change the arm."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from capax_kinematics.formats.cells.cell import Cell
from capax_kinematics.formats.cells.expressions import BARE, PI, UNIT_SCALES, Terms
from capax_kinematics.language import tr
from capax_kinematics.units import ANGLE_UNITS, LENGTH_UNITS, ROUNDED_FULL_TURN, TWO_DECIMALS

#: Unmarked lengths up to this are metres. No link of a small arm is 3 mm, or more than 3 m.
MAX_UNMARKED_METRES = 3.0


class Measure(NamedTuple):
    """A cell's value with no names left in it."""

    terms: Terms
    cell: Cell
    is_angle: bool
    role: Literal["geometry", "limit", "rate", "other"]

    @property
    def unit(self) -> str | None:
        """The unit that the heading gives to such a value. "deg or mm" has one for each kind."""
        fitting = (unit for unit in self.cell.units if (unit in ANGLE_UNITS) == self.is_angle)
        return next(fitting, None)

    @property
    def unmarked(self) -> float:
        """The size of the part whose unit neither the cell nor its heading gives."""
        if self.unit:
            return 0.0
        multiple_of_pi = 0.0 if self.is_angle else math.pi * self.terms.get(PI, 0.0)
        return abs(self.terms.get(BARE, 0.0) + multiple_of_pi)

    @property
    def marks(self) -> set[str]:
        """The units that the cell or its heading names, and "pi"."""
        return {key[1:] for key in self.terms if key != BARE} | (
            {self.unit} if self.unit else set()
        )

    def in_si(self, unit: str) -> float:
        """Return metres or radians, given the `unit` of what is unmarked."""
        bare = UNIT_SCALES[self.unit or unit]
        scales = {BARE: bare, PI: math.pi * (1 if self.is_angle else bare)}
        return sum(n * (scales.get(key) or UNIT_SCALES[key[1:]]) for key, n in self.terms.items())

    def check_kind(self) -> None:
        """Refuse a length where an angle belongs, and the reverse."""
        marks = self.marks.union(self.cell.units if self.unmarked else ())
        if misfits := marks & set(LENGTH_UNITS if self.is_angle else ANGLE_UNITS):
            unit = min(misfits)
            text = self.cell.text
            if self.is_angle:
                problem = tr(
                    '"{text}" is in {unit}, and an angle belongs here.', text=text, unit=unit
                )
            else:
                problem = tr(
                    '"{text}" is in {unit}, and a length belongs here.', text=text, unit=unit
                )
            raise self.cell.error(problem)

    def check_radians(self, stated: str | None) -> None:
        """Refuse a twist or an offset of 90 where the heading or the file says radians."""
        is_radians = self.is_angle and (self.unit or stated) == "rad"
        if (
            is_radians
            and self.role == "geometry"
            and abs(self.terms.get(BARE, 0.0)) > ROUNDED_FULL_TURN
        ):
            raise self.cell.error(
                tr(
                    '"{text}" is beyond 2 pi, as degrees would be, and the file says radians. '
                    "Correct the unit, or mark this cell with deg.",
                    text=self.cell.text,
                )
            )


class InferredUnit(NamedTuple):
    """A unit, or the cell that leaves it open and why."""

    unit: str
    doubt: str = ""


def length_unit(measures: Sequence[Measure], mention: str) -> InferredUnit:
    """Take unmarked lengths for metres if none exceeds 3, and nothing hints at another unit."""
    lengths = [each for each in measures if not each.is_angle]
    largest = max(lengths, key=lambda each: each.unmarked, default=None)
    if largest is None or not largest.unmarked:
        return InferredUnit("m")
    if largest.unmarked > MAX_UNMARKED_METRES:
        return InferredUnit(
            "m",
            tr("{cell} has no unit, and is too large to be taken for metres", cell=_quote(largest)),
        )
    others = {each.unit for each in lengths if each.unit}
    if largest.unmarked >= 1:
        if mention:
            return InferredUnit(
                "m", tr("{cell} has no unit, and {mention}", cell=_quote(largest), mention=mention)
            )
        others = others.union(*(each.marks for each in lengths))
    if others := others - {"m", "pi"}:
        return InferredUnit(
            "m",
            tr(
                "{cell} has no unit, and other lengths are in {unit}",
                cell=_quote(largest),
                unit=min(others),
            ),
        )
    return InferredUnit("m")


def angle_unit(measures: Sequence[Measure]) -> InferredUnit:
    """Take degrees from a mark or a value beyond 2 pi, radians from pi or a multiple of pi/2."""
    angles = [each for each in measures if each.is_angle]
    unmarked = [each for each in angles if each.unmarked]
    if not unmarked:
        return InferredUnit("rad")
    geometry = [each for each in angles if each.role == "geometry"]
    # Limits that are marked in degrees say nothing of a twist of 1.57.
    if len(geometry) < len(angles) and all(each.role == "geometry" for each in unmarked):
        own = angle_unit(geometry)
        if not own.doubt:
            return own
    telling = [each for each in unmarked if each.role != "rate"]  # 8 rad/s is no odd speed
    large = [each for each in telling if each.unmarked > ROUNDED_FULL_TURN]
    small = [each for each in telling if each.unmarked <= ROUNDED_FULL_TURN]
    if large and not small and len(telling) == len(unmarked):
        return InferredUnit("deg")
    in_degrees = large + [each for each in angles if "deg" in each.marks]
    in_radians = [each for each in small if _is_quarter_turns(each.unmarked)]
    in_radians += [each for each in angles if each.marks & {"rad", "pi"}]
    if in_degrees and in_radians:
        doubt = tr(
            "{one} suggests degrees, and {other} radians",
            one=_quote(in_degrees[0]),
            other=_quote(in_radians[0]),
        )
        return InferredUnit("rad", doubt)
    if in_radians:
        return InferredUnit("rad")
    limits = [each for each in telling if each.role == "limit"]
    if in_degrees and limits and all(each.unmarked <= math.tau for each in limits):
        doubt = tr(
            "{one} suggests degrees, and the limit {other} radians",
            one=_quote(in_degrees[0]),
            other=_quote(limits[0]),
        )
        return InferredUnit("rad", doubt)
    if in_degrees:
        return InferredUnit("deg")
    return InferredUnit("rad", tr("{cell} could be degrees or radians", cell=_quote(unmarked[0])))


def _is_quarter_turns(angle: float) -> bool:
    return angle > 1 and abs(math.remainder(angle, math.pi / 2)) < TWO_DECIMALS


def check_separators(cells: Sequence[tuple[Cell, bool]]) -> None:
    """Refuse "1,250" where it could as well be 1250 as 1.25.

    Each cell comes with whether it is a length in a small unit, the only place for thousands.
    No arm has a length of 89,159 mm, so that has decimals.
    """
    grouped = r"(?<![\w.,])[1-9]([.,])\d{3}(?![\d.,])"
    others = " ".join(
        re.sub(grouped, "", cell.text) if small else cell.text for cell, small in cells
    )
    has_decimal_commas = bool(re.search(r"\d,\d+(?![\d.])", others))
    for cell, small in cells:
        found = re.search(grouped, cell.text) if small else None
        if found and (found[1] == ".") == has_decimal_commas:
            whole, decimal = found[0].replace(found[1], ""), f"{found[0]}0"
            raise cell.error(
                tr(
                    '"{text}" could have decimals or thousands. Write {decimal} or {whole}.',
                    text=found[0],
                    decimal=decimal,
                    whole=whole,
                )
            )


def _quote(measure: Measure) -> str:
    return tr('"{text}" ({place})', text=measure.cell.text, place=measure.cell.place)
