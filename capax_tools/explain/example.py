"""One configuration worked in numbers, against which to check a calculation."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import cycle

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.language import tr, with_decimal_mark
from capax_kinematics.model.joints import Joint
from capax_kinematics.rotations import rpy_from_matrix
from capax_tools.explain.document import Grid, Inline, Math, packed
from capax_tools.explain.families import branches, pose_at
from capax_tools.explain.formulas import Printer, both, equal, relating, symbol
from capax_tools.explain.orientation import Derivation
from capax_tools.explain.page import Page

#: Where in each joint's range the example stands.
_FRACTIONS = (0.58, 0.37, 0.62, 0.43, 0.66, 0.29)
#: The travel, in metres, over which the example is chosen for a slide with a longer range.
_TRAVEL = 0.5


class Example:
    """Adds its part to each of three sections."""

    def __init__(self, page: Page, joints: Sequence[Joint]) -> None:
        self._page, self._joints = page, joints
        self._q = _example_values(joints)
        self._pose = pose_at(page.algebra, self._q)

    def write_pose(self) -> None:
        """Add the joint values and their matrix."""
        page = self._page
        page.say(tr("For example, {q} gives:"), q=example_in_words(self._joints))
        page.show(equal(relating("T", 0, page.last), page.numbers(self._pose.tolist())))

    def write_solutions(self, derivation: Derivation) -> None:
        """Add what the inverse finds from that matrix."""
        page, found = self._page, branches(derivation, self._q)
        if not found:
            return
        page.say(tr("From the matrix of the example, the formulas find:"))
        header = [[page.write(each)] for each in (*derivation.signs, *page.algebra.q)]
        rows: list[list[Inline]] = [[*header, [tr("Within limits")]]]
        for signs, values in found:
            turned = np.array(list(map(_turned_into_range, self._joints, values)))
            allowed = not any(map(Joint.beyond_limit, self._joints, turned.tolist()))
            cells = [*(both(f"{sign:+}") for sign in signs), *_quantities(turned, self._joints)]
            rows.append([*([cell] for cell in cells), [tr("yes") if allowed else tr("no")]])
        page.blocks.append(Grid(rows))
        if len(found) < 2 ** len(derivation.signs):
            page.say(tr("No other choice of signs reaches this pose."))

    def write_angles(self) -> None:
        """Add the Euler angles of that matrix."""
        page = self._page
        page.say(tr("The matrix of the example gives:"))
        angles = zip(("psi", "beta", "phi"), rpy_from_matrix(self._pose[:3, :3])[::-1], strict=True)
        page.blocks.append(
            packed([equal(symbol(name), page.write.quantity(a, True, 2)) for name, a in angles])
        )


def example_in_words(joints: Sequence[Joint]) -> Inline:
    """Return the example's joint values, as "q = (29°, -47°)"."""
    separator = both(",") if with_decimal_mark(".") == "." else Math(" ;", r"\ ;")
    values = _quantities(_example_values(joints), joints)
    values[0] = equal(symbol("q"), both("(") + values[0])
    pieces = [piece for value in values[:-1] for piece in (value + separator, " ")]
    return [*pieces, values[-1] + both(")")]


def _example_values(joints: Sequence[Joint]) -> Array:
    return np.array(list(map(_round_value, joints, cycle(_FRACTIONS))))


def _quantities(values: Array, joints: Sequence[Joint]) -> list[Math]:
    pairs = zip(values.tolist(), joints, strict=True)
    return [Printer().quantity(value, not joint.prismatic, 1) for value, joint in pairs]


def _round_value(joint: Joint, fraction: float) -> float:
    """Return whole degrees or millimetres within the joint's range."""
    unit, span = (0.001, _TRAVEL) if joint.prismatic else (math.pi / 180, math.tau)
    lower = max(joint.lower, min(0 if joint.prismatic else -math.pi, joint.upper - span))
    return round((lower + fraction * min(span, joint.upper - lower)) / unit) * unit


def _turned_into_range(joint: Joint, value: float) -> float:
    turns = [value] if joint.prismatic else [value + k * math.tau for k in (0, 1, -1)]
    return next((each for each in turns if not joint.beyond_limit(each)), value)
