"""The inverse kinematics as the course derives it: one joint at a time, from the base.

The goal is the last frame's matrix. From it comes a point W that the last joints do not
move. Each step finds a joint, and then carries W into the axes beyond that joint. The steps are
chosen from which axes are parallel, and their equations are read off products of the table's own
moves, so signs, offsets and conventions need no cases.
"""

from __future__ import annotations

import sympy
from sympy import Expr, Matrix, Symbol

from capax_kinematics.language import tr
from capax_kinematics.symbolic.moves import Algebra
from capax_kinematics.symbolic.notation import Angle, forwards, total
from capax_tools.explain.shorthand import Shorthand, column_letters
from capax_tools.explain.worksheet import Worksheet, atan2, root


class OutsideFamiliesError(Exception):
    """The arm is of none of the families that are worked by hand."""


def components(vector: str) -> list[str]:
    """Return the names of a vector's three coordinates."""
    return [vector + axis for axis in "xyz"]


class PositionSteps(Worksheet):
    """The kinds of step that place W. `families` says which to take."""

    def __init__(self, algebra: Algebra, shorthand: Shorthand) -> None:
        super().__init__(algebra)
        self._shorthand = shorthand
        #: The sums that the steps have given a name, by that name.
        self.named_sums: dict[Symbol, Expr] = {}
        letters = column_letters(algebra.table.convention)
        self.goal = Matrix(3, 4, lambda i, j: self.notation.symbol(letters[j] + "xyz"[i]))
        #: For each joint, its place among the moves.
        self.at = [i for i, move in enumerate(algebra.moves) if move.joint is not None]
        self.moves = algebra.moves[: self.at[-1] + 1]
        self._after_last_joint = algebra.transform(algebra.moves[self.at[-1] + 1 :])
        #: W, in the axes that `moves[:frame]` lead to.
        self._point, self._frame = self.goal[:, 3], 0
        #: What W is called: P, if it is the last frame's origin.
        self.point_name = "P"

    def tool_point(self) -> Matrix:
        """Return the tool's origin, in the axes that the last joint has just moved."""
        return self._after_last_joint[:3, :] * Matrix([*self.algebra.tool, 1])

    def choose_point(self, point: Matrix, words: str, at_origin: str = "") -> None:
        """Choose W, given as `tool_point` gives the tool's origin. If it is P, say `at_origin`."""
        self.moves = [*self.moves, self.algebra.shift(point)]
        rotation, origin = self._after_last_joint[:3, :3], self._after_last_joint[:3, 3]
        offset = (rotation.T * (point - origin)).applyfunc(self._zero_if_nil)
        if any(offset):
            self._begin(words)
            self.point_name = "W"
            self._point = self._named(
                components("W"), self.goal * offset.col_join(sympy.ones(1)), force=True
            )
        elif at_origin:
            self._begin(at_origin)

    def point_after(self, joint: int) -> Matrix:
        """Return W, in the axes that a joint has just moved."""
        return self.algebra.position(self.moves[self.at[joint] + 1 :]).applyfunc(self._zero_if_nil)

    def slide(self, joint: int) -> None:
        """Find a slide from the one coordinate of W that it changes."""
        q, model = self.algebra.q[joint], self.algebra.position(self.moves[self._frame :])
        row = next((i for i in range(3) if self.notation.joints_in(model[i]) == {q}), None)
        if row is None:
            raise OutsideFamiliesError
        if self._point[row] == model[row]:
            return  # it was found as the distance from the base's axis
        self._begin(tr("One coordinate of {point} depends on the slide {q} alone:"), q=q)
        self._state([self._point[row]], [model[row]])
        self._compute(q, (self._point[row] - model[row].subs(q, 0)) / model[row].diff(q))

    def turn(self, joint: int) -> None:
        """Find a turn that rotates the plane in which the next joints move W."""
        self.carry_point(self.at[joint])
        start, end = self.at[joint], self._end_of_group(joint)
        fixed = self.algebra.groups(self.moves[start + 1 : end])[0]
        offset = fixed.turn.T * fixed.offset + fixed.link
        beyond = self.algebra.position(self.moves[end:])
        model = offset + fixed.twist * beyond
        next_joint = next(move for move in self.moves[end:] if move.joint is not None)
        across = int(not fixed.twist[0, 2])
        if next_joint.kind == "shift":
            across, lateral = 1 - across, model[1 - across]
        else:  # W keeps its coordinate along the next axis
            height = fixed.twist[2, 2] * (self._point[2] - offset[2])
            lateral = offset[across] + (beyond[2] - height) / fixed.twist[across, 2]
        if self.notation.joints_in(lateral) & set(self.algebra.q[joint:]):
            raise OutsideFamiliesError
        if lateral := self._zero_if_nil(lateral):
            words = tr(
                "The next joints move {point} in a plane that {q} turns, and that passes beside "
                "the axis. Its coordinate along that plane is {rho}. Squaring and adding gives it "
                "but for its sign, so {sign} is +1 or -1. A negative value under the root is out "
                "of reach."
            )
        else:
            words = tr(
                "The next joints move {point} in a plane that {q} turns. Its signed distance from "
                "the axis is {rho}: it lies in front or behind, so {sign} is +1 or -1. If it is on "
                "the axis, its position leaves {q} free."
            )
        turned = self._solve_turn(words, joint, self._point, model, across, lateral)
        self._point, self._frame = fixed.twist.T * (turned - offset), end

    def one_link(self, joint: int) -> None:
        """Find a turn that alone moves W in its plane."""
        self.carry_point(self.at[joint])
        words = tr("In the plane perpendicular to its axis, {q} alone moves {point}, on a circle:")
        self._begin(words, q=self.algebra.q[joint])
        turn = self.moves[self.at[joint]]
        model = self.algebra.rotation([turn]) * self.point_after(joint)
        self._state(self._point[:2], model[:2])
        self._read_angle(turn.angle, self._point[:2], model[:2])

    def two_links(self, first: int, second: int) -> None:
        """Find two parallel turns from the law of cosines."""
        self.carry_point(self.at[first])
        q, shoulder, elbow = self.algebra.q, self.moves[self.at[first]], self.moves[self.at[second]]
        words = tr(
            "In the plane perpendicular to their axes, {first} and {second} form a two-link arm:"
        )
        self._begin(words, first=q[first], second=q[second])
        x, y = self._named("XY", self._point[:2, 0])
        self._state([x, y], self.algebra.position(self.moves[self.at[first] :])[:2])

        between = self.algebra.transform(self.moves[self.at[first] + 1 : self.at[second]])
        upper, fore = between[:2, 3], self.point_after(second)[:2, 0]
        bent = between[:2, :2] * self.algebra.rotation([elbow])[:2, :2] * fore
        cos, sin = self.notation.cos_sin(forwards(elbow.angle))
        product = sympy.expand(2 * upper.dot(bent))
        a, b = (self._zero_if_nil(product.coeff(each)) for each in (cos, sin))
        rest = x**2 + y**2 - upper.dot(upper) - fore.dot(fore)
        if not (a or b):
            raise OutsideFamiliesError
        sign = self._new_sign()
        words = tr(
            "Squaring and adding leaves only {q} (the law of cosines). The elbow bends either way, "
            "so {sign} is +1 or -1. A sine or a cosine beyond 1 in size means out of reach."
        )
        self._begin(words, q=q[second], sign=sign)
        if a and b:
            a, b, rest = self._named("ABC", Matrix([a, b, rest]), force=True)
            self._state([a * cos + b * sin], [rest])
            spread = sympy.acos(rest / root(a**2 + b**2), evaluate=False)
            self._conclude(elbow.angle, atan2(b, a) + sign * spread)
        else:
            given, other = (cos, sin) if a else (sin, cos)
            self._compute(given, rest / (a or b))
            self._compute(other, sign * root(1 - given**2))
            self._conclude(elbow.angle, atan2(sin, cos))

        words = tr("The same two equations are now linear in the cosine and the sine of {q}:")
        self._begin(words, q=q[first])
        reach = self._named(["K1", "K2"], upper + bent, force=True)
        model = self.algebra.rotation([shoulder])[:2, :2] * reach
        self._state([x, y], model)
        self._read_angle(shoulder.angle, [x, y], model)

    def remove_last_link(self, first: int, last: int) -> None:
        """Move W back along the last of some parallel links, whose direction is known."""
        self.carry_point(self.at[first])
        start, end = self.at[last] + 1, self._end_of_group(last)
        fixed = self.algebra.groups(self.moves[start:end])[0]
        beyond = self.algebra.position(self.moves[end:])
        link = fixed.turn.T * fixed.offset + fixed.link + fixed.twist * beyond
        before = self.algebra.groups(self.moves[self.at[first] : start])[0]
        whole = self.algebra.groups(self.moves[self.at[first] : end])[0]
        if any(link[:2]):
            words = tr(
                "The direction of the last link is known. Going back along it from {point} gives "
                "the position of axis {axis} in the plane:"
            )
            self._begin(words, axis=sympy.Integer(last + 1))
            point = self._point - whole.turn * before.twist * link
            self._point = self._named("XY", point[:2, 0], force=True).col_join(point[2:, 0])
        self.moves = self.moves[:start]

    def difference(self, joint: int, angle: Angle, known: Symbol) -> None:
        """Find the last of some parallel turns from their sum."""
        q, whole = self.algebra.q[joint], total(forwards(angle))
        self._begin(tr("The total turn leaves {q}:"), q=q)
        self._compute(q, (known - whole.subs(q, 0)) / whole.diff(q))

    def carry_point(self, frame: int) -> None:
        """Carry W over moves that are known."""
        for group in self.algebra.groups(self.moves[self._frame : frame]):
            self._point = group.twist.T * (group.turn.T * (self._point - group.offset) - group.link)
        self._frame = frame

    def _solve_turn(
        self, words: str, joint: int, known: Matrix, model: Matrix, across: int, lateral: Expr
    ) -> Matrix:
        """Solve known = Rz model, where `model[across]` is `lateral`. Return the model's value."""
        group = self.algebra.groups(self.moves[self.at[joint] :])[0]
        sign = self._new_sign()
        reach = model[1 - across]
        radius = self._shorthand.name_of(reach) or reach
        self._begin(words, sign=sign)
        if not (radius.is_Symbol or (-radius).is_Symbol):
            radius = self.notation.symbol(f"rho{len(self.signs)}")
            self.named_sums[radius] = reach
        if radius != reach:
            self._state([radius], [reach])
        (name,) = radius.free_symbols
        self.steps[-1].blanks["rho"] = name
        x, y, lateral = self._named(
            [f"U{joint + 1}", f"V{joint + 1}", f"N{joint + 1}"], Matrix([*known[:2], lateral])
        )
        turned = Matrix([radius, lateral, known[2]] if across else [lateral, radius, known[2]])
        rotated = (group.turn * turned)[:2]
        self._state([x, y], rotated)
        self._compute(name, sign * root(x**2 + y**2 - lateral**2))
        self._read_angle(group.angle, [x, y], rotated, {name: sign})
        return turned

    def _end_of_group(self, joint: int) -> int:
        later = range(self.at[joint], len(self.moves))
        return next((i + 1 for i in later if self.moves[i].tilts), len(self.moves))
