"""From a closed form's candidates to solutions that are true, complete and within the limits.

1. A candidate that is exact and within the limits is a solution. Most goals end here.
2. One that has a free joint is moved along it, to the allowed value nearest the seed's.
3. One that nearly works is refined on the true geometry, and kept only if it then measures well.
4. If nothing exact came of that, 1 to 3 are repeated with the goal's tolerances as the slack.
5. Where the closed form cannot prove that no solution exists, a numeric search has the last word.
"""

from math import inf, pi
from typing import Annotated, Final, final

from capax_kinematics.ik.axes import Axes
from capax_kinematics.ik.candidates import NOTHING, TILT, WIDTH, Candidates
from capax_kinematics.ik.families.family import Family
from capax_kinematics.ik.problem import POSE, POSITION, Goal
from capax_kinematics.ik.search.numeric import EXACT, Descent
from capax_kinematics.ik.search.solutions import Solutions
from capax_kinematics.kernels.forward import Kinematics, copy_values
from capax_kinematics.kernels.primitives import Floats, inline, kernel
from capax_kinematics.kernels.space import length, minus

#: A closed form's error or excess below this is rounding, and needs no check.
CLEAN: Final = 2e-11
#: Above this misfit, an arm's candidates are only starting points.
PERFECT_FIT: Final = 1e-11
#: Near full stretch, a tenth of a millimetre at the tool can be worth this much at a joint.
NEAR_LIMIT: Final = 0.25
SCAN_STEPS: Final = 36  # each way round
RESTARTS: Final = 300


@final
class Search:
    """All that one thread needs to solve goals for one arm. Set `goal`, `run`, read `found`."""

    family: Family
    goal: Goal
    found: Solutions
    descent: Descent
    _candidates: Candidates
    _probe: Candidates
    #: The goal is a position, and the family only solves poses.
    _completed: bool
    #: How far the candidates may be from the truth; 0 if they are exact.
    _roughness: float
    #: Of the last sweep: the least error, and whether a candidate all but worked.
    _least_error: float
    _near_miss: bool
    _origin: Annotated[list[float], WIDTH]
    _valley: Annotated[list[float], WIDTH]

    def __init__(self, arm: Kinematics, axes: Axes, family: Family) -> None:
        """Make room."""
        self.family, self.goal = family, Goal(arm, axes)
        # Near a singularity, a refined arm has more solutions than its family has branches.
        branches = family.branch_count * (2 if family.misfit > PERFECT_FIT else 1)
        self.found = Solutions(self.goal, max(branches, 1), branches > 0)
        self.descent = Descent(self.goal)
        self._candidates, self._probe = Candidates(), Candidates()
        self._probe.horizon = inf
        self._origin, self._valley = [0.0] * WIDTH, [0.0] * WIDTH

    @kernel
    def run(self) -> None:
        """Solve the goal."""
        self.found.clear()
        if self.family.branch_count == 0:
            self._explore(RESTARTS)
        else:
            self._use_closed_form()
        self.found.add_turns()

    @kernel
    def _use_closed_form(self) -> None:
        misfit = self.family.misfit
        self._completed = self.goal.kind != POSE and not self.family.solves_positions
        self._roughness = misfit if misfit > PERFECT_FIT else 0.0
        if self._completed and not self.goal.axes.centred:
            self._roughness += 1e-6
        copy_values(self.goal.anchor, self._candidates.hint, self.goal.arm.n)
        self._candidates.hint[TILT] = 0.0

        self._sweep(0.0)
        if self.found.exact:
            return
        if self._completed and self.goal.kind == POSITION and self._scan(NOTHING, TILT) <= CLEAN:
            self._candidates.hint[TILT] = self._probe.hint[TILT]
            self._sweep(0.0)
        if not self.found.exact and (self._near_miss or self._candidates.clearance < 1.0):
            self._sweep(self.goal.position_tolerance + self.goal.orientation_tolerance)
        if not self.found.exact and (self._completed or self._in_doubt()):
            self._explore(RESTARTS if self._completed else RESTARTS // 5)

    @kernel
    def _in_doubt(self) -> bool:
        """Tell whether an exact solution could have escaped the candidates."""
        if self.found.count > 0 and self.goal.arm.n < WIDTH and self.goal.kind == POSE:
            return self._least_error < 1e-7 + self._roughness  # or else it was merely rounded
        if self._candidates.clearance < 1.0:  # singularities can magnify an error without bound
            return self._least_error < self.goal.axes.size / 4
        return self._roughness > 0.0 and self._near_miss

    @kernel
    def _sweep(self, leeway: float) -> None:
        """Take what can be had from each branch."""
        rough = self._roughness
        strict: bool = rough + leeway == 0.0
        in_range = 10 * (self.goal.position_tolerance + self.goal.orientation_tolerance + rough)
        self._candidates.slack, self._candidates.spread = max(EXACT / 4, leeway), rough
        self._candidates.horizon = in_range
        self._propose(self._candidates)
        self._least_error, self._near_miss = inf, False
        resolution = 0.0
        if self._candidates.clearance < 1e-3 or self._completed or not strict:
            resolution = 1e-6
            self._try_seed()
        for slot in range(self.family.branch_count):
            error, free = self._candidates.error[slot], self._candidates.free[slot]
            self._least_error = min(self._least_error, error)
            if error == inf or (error > in_range and free == NOTHING):
                continue
            excess = self._stage(self._candidates, slot)
            if strict and error + excess <= CLEAN:
                self.found.keep(True, resolution)
            elif free != NOTHING:
                self._follow_free_joint(slot, strict)
                resolution = 1e-6
            elif excess < NEAR_LIMIT or (rough > 0.0 and self._candidates.clearance < 1.0):
                self._near_miss = True
                if not strict or error + excess < 1e-5:
                    self._refine(self._candidates, slot)
                    resolution = 1e-6

    @kernel
    def _follow_free_joint(self, slot: int, strict: bool) -> None:
        miss = self._scan(slot, self._candidates.free[slot])
        if strict and miss <= CLEAN:
            self._stage(self._probe, slot)
            self.found.keep(True, 1e-6)
        elif miss < NEAR_LIMIT:
            self._near_miss = True
            self._refine(self._probe, slot)

    @kernel
    def _propose(self, out: Candidates) -> None:
        out.clear()
        if not self._completed:
            self.family.branches(self.goal, self.goal.frame, out)
            return
        self.family.branches(self.goal, self.goal.as_pose(out.hint[TILT]), out)
        out.share(0, self.family.branch_count, WIDTH - 1, self.goal.anchor[WIDTH - 1], 0.0)

    @inline
    def _stage(self, candidates: Candidates, slot: int) -> float:
        """Stage a candidate as the next solution, and return its excess over the limits."""
        excess = 0.0
        for joint in range(self.goal.arm.n):
            excess += self.found.stage(joint, candidates.value(slot, joint))
        return excess

    @kernel
    def _scan(self, slot: int, free: int) -> float:
        """Vary one hint until a slot (NOTHING: any slot) is clean, as little as it takes.

        Leave the best candidates in `_probe`, and return by how much they still miss.
        """
        self._probe.slack, self._probe.spread = self._candidates.slack, 0.0
        copy_values(self._candidates.hint, self._probe.hint, WIDTH + 1)
        step = pi / SCAN_STEPS
        least, best = self._miss(slot, free, 0.0), 0.0
        for k in range(1, SCAN_STEPS + 1):
            if least <= CLEAN:
                break
            for way in range(2):
                good = k * step * (1 - 2 * way)
                miss = self._miss(slot, free, good)
                if miss <= CLEAN:
                    good = self._bisect(slot, free, good, good * (k - 1) / k)
                if (miss < least and least > CLEAN) or (miss <= CLEAN and abs(good) < abs(best)):
                    least, best = miss, good
        return self._miss(slot, free, best)

    @kernel
    def _bisect(self, slot: int, free: int, good: float, bad: float) -> float:
        while abs(good - bad) > 1e-12:
            middle = (good + bad) / 2
            if self._miss(slot, free, middle) <= CLEAN / 10:
                good = middle
            else:
                bad = middle
        return good

    @kernel
    def _miss(self, slot: int, free: int, change: float) -> float:
        self._probe.hint[free] = self._candidates.hint[free] + change
        self._propose(self._probe)
        least = inf
        for each in range(self.family.branch_count):
            if slot in (each, NOTHING) and self._probe.error[each] < least:
                least = min(least, self._probe.error[each] + self._stage(self._probe, each))
        return least

    @kernel
    def _try_seed(self) -> None:
        """Keep the seed if it is a solution: near a singularity no formula is as precise."""
        self.descent.start_at(self.goal.anchor)
        if self.descent.measure(self.goal.anchor) <= CLEAN * CLEAN:
            self._keep(self.goal.anchor, True)
        elif self._roughness > 0.0 and self.goal.kind == POSE:
            self._descend(4)

    @kernel
    def _refine(self, candidates: Candidates, slot: int) -> None:
        for joint in range(self.goal.arm.n):
            self.descent.q[joint] = candidates.value(slot, joint)
        self.descent.start_at(self.descent.q)
        self._descend(30)
        if self._roughness > 0.0 and self.goal.kind == POSE and self.goal.arm.n == WIDTH:
            self._look_along_valley()

    @kernel
    def _look_along_valley(self) -> None:
        """Near a singularity, a misfit can move solutions far along the softest joint motion."""
        if self.descent.equations.softest(self._valley) > 15 * self._roughness:
            return
        copy_values(self.descent.q, self._origin, WIDTH)
        stride = 0.2
        for _ in range(8):
            for joint in range(WIDTH):
                self.descent.q[joint] = self._origin[joint] + stride * self._valley[joint]
            self.descent.start_at(self.descent.q)
            self._descend(8)
            stride *= -1.0 if stride > 0.0 else -2.3

    @kernel
    def _descend(self, patience: int) -> None:
        if self.descent.solve(patience):
            self._keep(self.descent.q, self.descent.exact())

    @kernel
    def _keep(self, q: Floats, exact: bool) -> None:
        for joint in range(self.goal.arm.n):
            self.found.stage(joint, q[joint])
        self.found.keep(exact, 1e-5 if exact else 1e-2)

    @kernel
    def _explore(self, restarts: int) -> None:
        """Descend from the seed, then from one starting point after another, until one is exact."""
        if self._beyond_reach():
            return
        attempt = 0
        while attempt < restarts and not self.found.exact:
            self.descent.restart(attempt)
            solved = self.descent.solve(6 if attempt else 12)
            if EXACT < self.descent.position_error + self.descent.rotation_error < 0.02:
                solved = self.descent.solve(60)
            if solved and (self.descent.exact() or self.found.count == 0):
                self._keep(self.descent.q, self.descent.exact())
                restarts = min(restarts, attempt + RESTARTS // 6)
            attempt += 1

    @kernel
    def _beyond_reach(self) -> bool:
        reach = self.goal.axes.size + self.goal.position_tolerance
        for joint in range(self.goal.arm.n):
            if self.goal.arm.slides[joint]:
                reach += max(abs(self.goal.lower[joint]), abs(self.goal.upper[joint]))
        return length(minus(self.goal.frame.origin, self.goal.axes.ground.origin)) > reach
