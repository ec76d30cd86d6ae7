"""The joints that orient the tool, by Paul's method.

Once the joints up to frame k are known, so is kAn = kA0 0An. The rows beyond frame k give the same
matrix in the joints still sought, and the simplest entries of the two are identified.
"""

from __future__ import annotations

from sympy import Integer, Matrix, Symbol

from capax_kinematics.language import tr
from capax_kinematics.symbolic.moves import Group
from capax_kinematics.symbolic.notation import Angle
from capax_tools.explain.formulas import TIMES, TRANSPOSE, equal, relating
from capax_tools.explain.position import PositionSteps, components
from capax_tools.explain.worksheet import MatrixLine


class Derivation(PositionSteps):
    """Every kind of step: those that place W, and those that orient the tool."""

    def orient(self, joint: int) -> tuple[Angle, Symbol]:
        """Find the turns from `joint` on, those about parallel axes as a sum. Return the first."""
        start = self.at[joint]
        groups = self.algebra.groups(self.moves[start:])
        first, sums = groups[0].angle, []
        frame, known = 0, self.goal[:, :3]
        if len(groups) == 3:
            frame, known = self._premultiply(frame, known, start, name=True)
            sums.append(self._wrist_turn(joint, groups[0], self._from_joint(frame, known, start)))
            start = self.at[groups[1].joints[0]]
            groups = self.algebra.groups(self.moves[start:])
        if len(groups) == 2:
            frame, known = self._premultiply(frame, known, start, name=False)
        known = self._from_joint(frame, known, start)
        model = self.algebra.rotation(self.moves[start:])
        # The last axis does not depend on the last turn, nor the first axis on the first.
        places = [(slice(2), 2), (2, slice(2))] if len(groups) == 2 else [(slice(2), 0)]
        alone = tr("Two entries of the orientation give {q}:")
        summed = tr(
            "The orientation gives {q}, the total turn about the parallel axes. When only a "
            "position is asked for, {q} is chosen freely."
        )
        for group, place in zip(groups, places, strict=True):
            self._begin(summed if len(group.joints) > 1 else alone)
            self._state(known[place], model[place])
            sums.append(self._read_angle(group.angle, known[place], model[place]))
        return first, sums[0]

    def _premultiply(
        self, frame: int, known: Matrix, start: int, *, name: bool
    ) -> tuple[int, Matrix]:
        """Carry the orientation from `frame` to the frame before the joint `moves[start]`."""
        algebra, last = self.algebra, len(self.algebra.table.rows)
        reached = algebra.moves[start].row
        moves = algebra.between(frame, reached)
        for group in algebra.groups(moves):
            known = group.rotation.T * known
        back, whole = relating("A", reached, frame), relating("A", reached, last)
        product = equal(whole, back + TIMES + relating("A", frame, last))
        words = tr(
            "Paul's method: the joints up to frame {frame} are known, and with them the rotation "
            "{back}. So {product} can be computed."
        )
        if name:
            words += " " + tr("Its columns are $F$, $G$ and $H$:")
        self._begin(
            words,
            frame=Integer(reached),
            back=equal(back, relating("A", frame, reached) + TRANSPOSE),
            product=product,
        )
        self.steps[-1].matrices.append(MatrixLine(back, (algebra.rotation(moves).T,)))
        if name:
            columns = (self._named(components("FGH"[j]), known[:, j], force=True) for j in range(3))
            known = Matrix.hstack(*columns)
        words = tr("The rows beyond frame {frame} give the same matrix, in the joints sought:")
        self._begin(words, frame=Integer(reached))
        own = algebra.rotation(algebra.between(reached, last))
        self.steps[-1].matrices.append(MatrixLine(whole, (known, own)))
        return reached, known

    def _from_joint(self, frame: int, known: Matrix, start: int) -> Matrix:
        """Cut the orientation in `frame` down to the moves from `start` to the last joint."""
        before = [move for move in self.algebra.moves[:start] if move.row >= frame]
        known = known * self._after_last_joint[:3, :3].T
        for group in self.algebra.groups(before):
            known = group.rotation.T * known
        return known

    def _wrist_turn(self, joint: int, group: Group, known: Matrix) -> Symbol:
        """Find the first of three turns from the direction of the last one's axis."""
        last_axis = self.algebra.rotation(self.moves[self._end_of_group(joint) :])[:, 2]
        twist = group.twist
        across = int(not twist[0, 2])
        lateral = (last_axis[2] - twist[2, 2] * known[2, 2]) / twist[across, 2]
        if lateral := self._zero_if_nil(lateral):
            words = tr(
                "The direction of the last axis gives {q} in two ways, so {sign} is +1 or -1. The "
                "wrist's axes are not perpendicular: a negative value under the root is an "
                "orientation that it cannot take."
            )
        else:
            words = tr(
                "The direction of the last axis gives {q}. The wrist can be flipped, so {sign} is "
                "+1 or -1. If {rho} is zero the wrist is singular: {q} is chosen freely, and the "
                "last joint makes up for it."
            )
        self._solve_turn(words, joint, known[:, 2], twist * last_axis, across, lateral)
        return self.steps[-1].blanks["q"]
