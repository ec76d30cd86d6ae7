"""The inverse kinematics as the course derives it: one joint at a time, from the base.

The goal is the last frame's matrix [n o a P]. From it comes a point W that the last joints do not
move. Each step finds a joint, and then carries W into the axes beyond that joint. The steps are
chosen from which axes are parallel, and their equations are read off products of the table's own
moves, so signs, offsets and conventions need no cases.
"""

from __future__ import annotations

import sympy
from sympy import Expr, Matrix, Symbol

from capax_kinematics.symbolic.moves import Algebra
from capax_kinematics.symbolic.notation import Angle, forwards, total
from capax_tools.explain.worksheet import Worksheet, atan2, root


class OutsideFamiliesError(Exception):
    """The arm is of none of the families that are worked by hand."""


def _components(vector: str) -> list[str]:
    return [vector + axis for axis in "xyz"]


class Derivation(Worksheet):
    """The kinds of step. `families` says which to take."""

    def __init__(self, algebra: Algebra) -> None:
        super().__init__(algebra)
        self.goal = Matrix(3, 4, lambda i, j: self.notation.symbol("noaP"[j] + "xyz"[i]))
        #: For each joint, its place among the moves.
        self.at = [i for i, move in enumerate(algebra.moves) if move.joint is not None]
        self.moves = algebra.moves[: self.at[-1] + 1]
        self._after_last_joint = algebra.transform(algebra.moves[self.at[-1] + 1 :])
        self._orientation = self.goal[:, :3] * self._after_last_joint[:3, :3].T
        #: W, in the axes that `moves[:frame]` lead to.
        self._point, self._frame = self.goal[:, 3], 0
        #: What W is called: P, if it is the last frame's origin.
        self.point_name = "P"

    def tool_point(self) -> Matrix:
        """Return the tool's origin, in the axes that the last joint has just moved."""
        return self._after_last_joint[:3, :] * Matrix([*self.algebra.tool, 1])

    def choose_point(self, phrase: str, point: Matrix) -> None:
        """Choose W, given as `tool_point` gives the tool's origin."""
        self.moves = [*self.moves, self.algebra.shift(point)]
        rotation, origin = self._after_last_joint[:3, :3], self._after_last_joint[:3, 3]
        offset = (rotation.T * (point - origin)).applyfunc(self._zero_if_nil)
        if any(offset):
            self._begin(phrase)
            self.point_name = "W"
            self._point = self._named(
                _components("W"), self.goal * offset.col_join(sympy.ones(1)), force=True
            )
        elif phrase == "wrist_centre":
            self._begin("origin_at_wrist")

    def point_after(self, joint: int) -> Matrix:
        """Return W, in the axes that a joint has just moved."""
        return self.algebra.position(self.moves[self.at[joint] + 1 :]).applyfunc(self._zero_if_nil)

    def slide(self, joint: int) -> None:
        """Find a slide from the one coordinate of W that it changes."""
        q, model = self.algebra.q[joint], self.algebra.position(self.moves[self._frame :])
        row = next((i for i in range(3) if self.notation.joints_in(model[i]) == {q}), None)
        if row is None:
            raise OutsideFamiliesError
        self._begin("slide", q=q)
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
        turned = self._solve_turn("turn", joint, self._point, model, across, lateral)
        self._point, self._frame = fixed.twist.T * (turned - offset), end

    def one_link(self, joint: int) -> None:
        """Find a turn that alone moves W in its plane."""
        self.carry_point(self.at[joint])
        self._begin("one_link", q=self.algebra.q[joint])
        turn = self.moves[self.at[joint]]
        model = self.algebra.rotation([turn]) * self.point_after(joint)
        self._state(self._point[:2], model[:2])
        self._read_angle(turn.angle, self._point[:2], model[:2])

    def two_links(self, first: int, second: int) -> None:
        """Find two parallel turns from the law of cosines."""
        self.carry_point(self.at[first])
        q, shoulder, elbow = self.algebra.q, self.moves[self.at[first]], self.moves[self.at[second]]
        self._begin("two_links", first=q[first], second=q[second])
        x, y = self._named("XY", self._point[:2, 0], force=self._point[:2, 0].has(sympy.Add))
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
        self._begin("elbow", q=q[second], sign=sign)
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

        self._begin("shoulder", q=q[first])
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
            self._begin("step_back", axis=sympy.Integer(last + 1))
            point = self._point - whole.turn * before.twist * link
            self._point = self._named("XY", point[:2, 0], force=True).col_join(point[2:, 0])
        self.moves = self.moves[:start]

    def difference(self, joint: int, angle: Angle, known: Symbol) -> None:
        """Find the last of some parallel turns from their sum."""
        q, whole = self.algebra.q[joint], total(forwards(angle))
        self._begin("difference", q=q)
        self._compute(q, (known - whole.subs(q, 0)) / whole.diff(q))

    def orient(self, joint: int) -> tuple[Angle, Symbol]:
        """Find the turns from `joint` on, those about parallel axes as a sum. Return the first."""
        start = self.at[joint]
        groups = self.algebra.groups(self.moves[start:])
        known = self._orientation
        for group in self.algebra.groups(self.moves[:start]):
            known = group.rotation.T * known
        first, sums = groups[0].angle, []
        if len(groups) == 3:
            self._begin("wrist", axis=sympy.Integer(joint + 1))
            known = Matrix.hstack(
                *(self._named(_components("FGH"[j]), known[:, j], force=True) for j in range(3))
            )
            end = self._end_of_group(joint)
            last_axis, twist = self.algebra.rotation(self.moves[end:])[:, 2], groups[0].twist
            across = int(not twist[0, 2])
            lateral = (last_axis[2] - twist[2, 2] * known[2, 2]) / twist[across, 2]
            self._solve_turn("wrist_turn", joint, known[:, 2], twist * last_axis, across, lateral)
            sums.append(self.steps[-1].blanks["q"])
            known, start, groups = groups[0].rotation.T * known, end, groups[1:]
        model = self.algebra.rotation(self.moves[start:])
        # The last axis does not depend on the last turn, nor the first axis on the first.
        places = [(slice(2), 2), (2, slice(2))] if len(groups) == 2 else [(slice(2), 0)]
        for group, place in zip(groups, places, strict=True):
            self._begin("sum" if len(group.joints) > 1 else "orientation")
            self._state(known[place], model[place])
            sums.append(self._read_angle(group.angle, known[place], model[place]))
        return first, sums[0]

    def carry_point(self, frame: int) -> None:
        """Carry W over moves that are known."""
        for group in self.algebra.groups(self.moves[self._frame : frame]):
            self._point = group.twist.T * (group.turn.T * (self._point - group.offset) - group.link)
        self._frame = frame

    def _solve_turn(
        self, phrase: str, joint: int, known: Matrix, model: Matrix, across: int, lateral: Expr
    ) -> Matrix:
        """Solve known = Rz model, where `model[across]` is `lateral`. Return the model's value."""
        group = self.algebra.groups(self.moves[self.at[joint] :])[0]
        sign = self._new_sign()
        radius = self.notation.symbol(f"rho{len(self.signs)}")
        lateral = self._zero_if_nil(lateral)
        self._begin(f"{phrase}_offset" if lateral else phrase, rho=radius, sign=sign)
        self._state([radius], [model[1 - across]])
        x, y, lateral = self._named(
            [f"U{joint + 1}", f"V{joint + 1}", f"N{joint + 1}"], Matrix([*known[:2], lateral])
        )
        turned = Matrix([radius, lateral, known[2]] if across else [lateral, radius, known[2]])
        rotated = (group.turn * turned)[:2]
        self._state([x, y], rotated)
        self._compute(radius, sign * root(x**2 + y**2 - lateral**2))
        self._read_angle(group.angle, [x, y], rotated, {radius: sign})
        return turned

    def _end_of_group(self, joint: int) -> int:
        later = range(self.at[joint], len(self.moves))
        return next((i + 1 for i in later if self.moves[i].tilts), len(self.moves))
