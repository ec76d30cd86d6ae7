"""The solver of one arm: it sets a goal, runs a search and packs the answer."""

from functools import partial
from math import inf, nan
from typing import Any, Final, final

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.ik.axes import Axes, distance_to_axis
from capax_kinematics.ik.families.family import Family
from capax_kinematics.ik.families.selection import select_family
from capax_kinematics.ik.inputs import (
    as_matrix,
    as_pitch,
    as_point,
    as_roll,
    as_seed,
    as_tolerance,
    refuse_pose,
    set_pose,
    set_position,
)
from capax_kinematics.ik.problem import POSITION, IKProblem
from capax_kinematics.ik.result import IKResult
from capax_kinematics.ik.search.numeric import EXACT
from capax_kinematics.ik.search.search import PERFECT_FIT, Search
from capax_kinematics.kernels.forward import Kinematics
from capax_kinematics.kernels.primitives import (
    COMPILED,
    extent,
    floats,
    nogil,
    tail,
    typed,
)
from capax_kinematics.kernels.space import Vec
from capax_kinematics.rotations import ROUNDING

_SOLVED = ("solved", "")

# The search for the nearest miss, which only a failure's message needs. All found by trial.
CLOSEST_RESTARTS: Final = 12
CLOSEST_PATIENCE: Final = 150
#: Each round weighs the position this much more, until the orientation takes only what is left.
CLOSEST_WEIGHT_GROWTH: Final = 10
CLOSEST_ROUNDS: Final = 4


@final
class Solver:
    """Serves `Robot.ik`, `ik_position` and `ik_batch`."""

    arm: Kinematics
    axes: Axes
    family: Family
    home: Array
    rounding: float
    _diagnose: Any
    _shared: Search

    def __init__(self, arm: Kinematics, home: Array, diagnose: Any) -> None:
        """Choose the arm's family. `diagnose` is diagnosis.py's, which no kernel may import."""
        self.arm, self.home, self._diagnose = arm, home, diagnose
        self.axes = Axes(arm)
        self.family = select_family(self.axes, "".join(["RP"[j.prismatic] for j in arm.joints]))
        self.rounding = ROUNDING
        self._shared = Search(arm, self.axes, self.family)

    @property
    def name(self) -> str:
        """The family's name, and "+refined" if the arm is only near it."""
        return f"{self.family.name}{'+refined' if self.family.misfit > PERFECT_FIT else ''}"

    @property
    def joints(self) -> Any:
        """The arm's joints."""
        return self.arm.joints

    @property
    def periodic(self) -> list[bool]:
        """Whether a whole turn of each joint changes nothing."""
        return [self.arm.periodic[i] for i in range(self.arm.n)]

    @property
    def size(self) -> float:
        """The length of the path from axis to axis and on to the tool, with any slides at 0."""
        return self.axes.size

    @property
    def pitch_terms(self) -> tuple[Array, Array, Array, bool]:
        """Serves `Robot.pitch_terms`."""
        approach, ground = self.axes.approach, self.axes.ground
        return _array(approach.z), _array(ground.origin), _array(ground.z), self.axes.flat

    def capacity(self, limits: bool) -> int:
        """Return the most solutions that a pose can have."""
        return self._shared.found.capacity if limits else self._shared.found.branch_capacity

    def ik(self, pose: Any, seed: Any, limits: bool, metres: Any, radians: Any) -> IKResult:
        """Solve for a pose."""
        matrix = as_matrix(pose)
        start = self.home if seed is None else as_seed(self.arm, seed)
        search = self._begin(True, start, limits, metres, radians)
        if not set_pose(search.problem, floats(matrix), self.rounding):
            refuse_pose(matrix, "The pose")
        search.run()
        solutions = search.found.as_array()
        if search.found.exact:
            return IKResult(solutions, True, _SOLVED)
        arguments = matrix.copy(), None, None, start.copy(), limits, metres, radians
        return IKResult(solutions, False, partial(self._diagnose, self, arguments, solutions))

    def ik_position(
        self, xyz: Any, pitch: Any, roll: Any, seed: Any, limits: bool, metres: Any, radians: Any
    ) -> IKResult:
        """Solve for a position, and perhaps a pitch and a roll."""
        point = as_point(xyz)
        pitch = None if pitch is None else as_pitch(pitch)
        roll = None if roll is None else as_roll(self.arm, roll)
        start = self.home if seed is None else as_seed(self.arm, seed)
        search = self._begin(True, start, limits, metres, radians)
        if set_position(search.problem, point, pitch, roll):
            search.run()
        solutions = search.found.as_array()
        if search.found.exact:
            return IKResult(solutions, True, _SOLVED)
        arguments = point.copy(), pitch, roll, start.copy(), limits, metres, radians
        return IKResult(solutions, False, partial(self._diagnose, self, arguments, solutions))

    def fill(
        self, poses: Array, out: Array, counts: Array, limits: bool, metres: Any, radians: Any
    ) -> int:
        """Solve (N, 4, 4) poses without the GIL. Return the index of a bad pose, or else N."""
        search = self._begin(False, self.home, limits, metres, radians)
        total, n, width = extent(poses, 0), self.arm.n, extent(out, 1) * self.arm.n
        source, target, tally = floats(poses), floats(out), floats(counts)
        done = 0
        with nogil:
            while done < total and set_pose(search.problem, tail(source, 16 * done), self.rounding):
                search.run()
                rows = tail(target, done * width)
                search.found.write(rows)
                for i in range(search.found.count * n, width):
                    rows[i] = nan
                tally[done] = search.found.count
                done += 1
        return done

    def closest(self, request: Any, starts: Any) -> Any:
        """Return the q that comes nearest to a goal, position first, and the two errors left."""
        search = self._begin(False, request.seed, request.limits, request.metres, request.radians)
        self._set_goal(search.problem, request)
        descent = search.descent
        best: Any = (inf,)
        for attempt in range(-len(starts), CLOSEST_RESTARTS):
            if attempt < 0:
                descent.start_at(floats(starts[attempt + len(starts)]))
            else:
                descent.restart(attempt)
            cost = inf
            for _ in range(1 if search.problem.kind == POSITION else CLOSEST_ROUNDS):
                cost = descent.descend(CLOSEST_PATIENCE)
                descent.weight *= CLOSEST_WEIGHT_GROWTH
            q = np.array([descent.q[i] for i in range(self.arm.n)])
            if cost < best[0]:
                best = cost, q, descent.position_error, descent.rotation_error
        return best[1:]

    def errors(self, request: Any, q: Array) -> tuple[float, float]:
        """Return by how many metres and radians `q` misses a goal."""
        search = self._begin(False, request.seed, False, request.metres, request.radians)
        self._set_goal(search.problem, request)
        search.descent.start_at(floats(q))
        search.descent.descend(-1)
        return search.descent.position_error, search.descent.rotation_error

    def fk(self, q: Any) -> Array:
        """Return the tool's pose."""
        return self.arm.fk(q)

    def distance_to_shoulder(self, q: Array, point: Array) -> float:
        """Return how far a point is from the second joint's axis."""
        axis = self.arm.frame_before(self.arm.own_axis[min(1, self.arm.n - 1)], floats(q))
        return distance_to_axis(Vec(point[0], point[1], point[2]), axis)

    def pitch(self, q: Any) -> float:
        """Return the pitch at `q`."""
        values = self.arm.checked(q, "q")
        return self._shared.problem.pitch_at(floats(values))

    @typed
    def _begin(self, brief: bool, seed: Array, limits: bool, metres: Any, radians: Any) -> Search:
        """Prepare a search. Compiled, brief calls hold the GIL throughout, and so can share one."""
        position_tolerance = as_tolerance(metres, "position_tolerance")
        orientation_tolerance = as_tolerance(radians, "orientation_tolerance")
        search = self._shared if COMPILED and brief else Search(self.arm, self.axes, self.family)
        search.problem.position_tolerance = max(position_tolerance, EXACT)
        search.problem.orientation_tolerance = max(orientation_tolerance, EXACT)
        search.problem.start_from(floats(seed), limits)
        search.found.clear()
        return search

    def _set_goal(self, problem: IKProblem, request: Any) -> None:
        if request.target.ndim == 2:
            set_pose(problem, floats(request.target), self.rounding)
        else:
            set_position(problem, request.target, request.pitch, request.roll)


@typed
def _array(v: Vec) -> Array:
    return np.array([v.x, v.y, v.z])
