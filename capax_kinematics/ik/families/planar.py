"""Two or three parallel turns, and perhaps a slide along them anywhere in the chain (SCARA).

The axes are along z, so the height and the place in the plane are separate problems:

    q[slide] = slide_sign (target.z - tool.z)
    target.x + i target.y = pivot + t0 link[0] + t1 link[1] + t2 tip

The second is subproblems/linkage.py, with a branch for each elbow. A pose gives the last link's
turn, t2 = hand.x.x + i hand.x.y. A position leaves it free, and it stays near the seed's.

No joint tilts the hand, and without a slide none lifts it. What a goal asks of those is its error.
"""

from collections.abc import Sequence
from math import copysign
from typing import final

from capax_kinematics.ik.axes import Axes
from capax_kinematics.ik.candidates import NOTHING, Candidates
from capax_kinematics.ik.families.family import Family
from capax_kinematics.ik.problem import PITCH, POSE, IKProblem
from capax_kinematics.ik.subproblems.linkage import Linkage
from capax_kinematics.kernels.plane import modulus, turn_between
from capax_kinematics.kernels.primitives import kernel
from capax_kinematics.kernels.space import (
    Frame,
    Vec,
    cross,
    direction_from,
    direction_in,
    dot,
    length,
    point_from,
)


@final
class Planar(Family):
    """Two branches, one for each elbow. The hand is at the tool, with the base frame's axes."""

    linkage: Linkage
    slide: int
    slide_sign: float
    #: The tool's origin and the approach at q = 0, in the base frame.
    tool: Vec
    approach: Vec

    def __init__(self, axes: Axes, turns: Sequence[int], slide: int) -> None:
        """Measure an arm whose joints `turns` turn. `slide` is the other joint, or NOTHING."""
        Family.__init__(self, "planar", 2, True)
        self.set_base_frame(axes, turns[0], Vec(0.0, 1.0, 0.0))
        base = self.base
        self.tool = self.set_hand_frame(
            axes, Frame(base.x, base.y, base.z, axes.tool.origin)
        ).origin
        self.approach = direction_in(base, direction_from(axes.tool, axes.approach.z))
        self.linkage = Linkage(self, axes, turns, base, axes.tool.origin)
        self.slide = slide
        if slide != NOTHING:
            self.slide_sign = copysign(1.0, dot(axes.axis[slide].z, base.z))
            self.expect_no_skew(length(cross(axes.axis[slide].z, base.z)))

    @kernel
    def branches(self, problem: IKProblem, pose: Frame, out: Candidates) -> None:
        """Place the tool in the plane, then lift it."""
        target = point_from(self.from_base, pose.origin)
        place, point = complex(target.x, target.y), complex(self.tool.x, self.tool.y)
        if problem.kind == POSE:
            hand = self.wanted_hand(pose)
            self.linkage.place_with_turn(out, 0, place, point, _heading(Vec(1.0, 0.0, 0.0), hand.x))
            tilt = _apart(hand.z, Vec(0.0, 0.0, 1.0))
        else:
            tilt = self._position(problem, place, point, out)
        rise = target.z - self.tool.z
        if self.slide == NOTHING:
            out.error[0] += tilt + abs(rise)
            out.error[1] += tilt + abs(rise)
        else:
            out.put_shared(0, 2, self.slide, self.slide_sign * rise, tilt)

    @kernel
    def _position(
        self, problem: IKProblem, place: complex, point: complex, out: Candidates
    ) -> float:
        """Solve a position goal in the plane. Return the error in pitch that no turn can mend."""
        approach = direction_from(problem.arm.tool(problem.clamped_seed), problem.axes.approach.z)
        if problem.kind == PITCH:
            approach = problem.wanted_approach(problem.clamped_seed, approach)
        wanted = direction_in(self.base, approach)
        if abs(self.approach.z) < 0.5 and problem.kind == PITCH:
            self.linkage.place_with_turn(out, 0, place, point, _heading(self.approach, wanted))
        elif abs(self.approach.z) < 0.5:
            hand = self.wanted_hand(problem.as_pose(0.0))
            self.linkage.place_near_turn(
                problem, out, 0, place, point, _heading(Vec(1.0, 0.0, 0.0), hand.x)
            )
        elif self.linkage.count == 2:
            self.linkage.place_near_turn(problem, out, 0, place, point, complex(1.0, 0.0))
        else:
            self.linkage.place_with_last_fixed(out, 0, place, point)
            if modulus(point - self.linkage.last_pivot) > 1e-12:
                out.mark_free(0, 2, self.linkage.joint[2])
        return _apart(wanted, self.approach)


@kernel
def _heading(start: Vec, end: Vec) -> complex:
    """Return the turn about z that takes one direction over the other."""
    return turn_between(complex(start.x, start.y), complex(end.x, end.y))


@kernel
def _apart(a: Vec, b: Vec) -> float:
    """Return how far apart two directions remain after the best turn about z."""
    return modulus(complex(modulus(complex(a.x, a.y)) - modulus(complex(b.x, b.y)), a.z - b.z))
