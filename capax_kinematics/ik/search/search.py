"""From a closed form's candidates to solutions that are true, complete and within the limits.

1. A candidate that is exact and within the limits is a solution. Most goals end here.
2. One that has a free joint is moved along it, to the allowed value nearest the seed's.
3. One that nearly works is refined on the true geometry, and kept only if it then measures well.
4. If nothing exact came of that, 1 to 3 are repeated with the goal's tolerances in place of
   rounding: a joint that is this near to being free counts as free.
5. Where the closed form cannot prove that no solution exists, a numeric search has the last word.
"""

from math import inf, pi
from typing import Annotated, Final, final

from capax_kinematics.ik.axes import Axes
from capax_kinematics.ik.candidates import (
    MAX_BRANCHES,
    MAX_FAMILY_JOINTS,
    NOTHING,
    TILT,
    Candidates,
)
from capax_kinematics.ik.families.family import Family
from capax_kinematics.ik.problem import POSE, POSE_FREEDOMS, POSITION, IKProblem
from capax_kinematics.ik.search.numeric import EXACT, Descent
from capax_kinematics.ik.search.solutions import Solutions
from capax_kinematics.kernels.forward import Kinematics, copy_values
from capax_kinematics.kernels.primitives import Floats, inline, kernel
from capax_kinematics.kernels.space import length, minus

# Errors add metres to radians, as an arm measures about a metre. "By trial" marks a value that has
# no derivation: it passes the tests of singular and rounded poses, and others near it may too.

#: A closed form's error or excess below this is rounding, and needs no check. It is well under
#: EXACT, since the arm's length can magnify it at the tool. How far under is by trial.
CLEAN: Final = 2e-11
#: Above this misfit, an arm's candidates are only starting points. Below it they can be CLEAN.
PERFECT_FIT: Final = 1e-11
#: A joint counts as free this near to a singularity, where any value of it leaves an EXACT result.
FREE_WITHIN: Final = EXACT / 4
#: Near a singularity a refined arm has more solutions than branches. Room for twice, by trial.
SOLUTIONS_PER_REFINED_BRANCH: Final = 2
#: Resetting the roll moves a tool that is off the roll axis. A model error above 0 has such
#: candidates refined, and the size is by trial.
OFF_AXIS_MODEL_ERROR: Final = 1e-6

# Which candidates are worth refining.
#: Those within this many times the tolerances and the model error. By trial.
WORTH_REFINING: Final = 10
#: Near full stretch, a tenth of a millimetre at the tool can be worth this much at a joint.
NEAR_LIMIT: Final = 0.25
#: While only exact solutions count, those that miss by no more than magnified rounding. By trial.
NEARLY_EXACT: Final = 1e-5

# Values of `Candidates.clearance`.
#: Inside the margin that a subproblem gave for its singularity.
NEAR_SINGULAR: Final = 1.0
#: So far inside it that two branches may be one solution. By trial.
BRANCHES_MERGING: Final = 1e-3

# When a closed form's "no" needs a numeric search to confirm it.
#: An arm of under six axes misses a pose by more than this only if that was rounded. By trial.
ROUNDED_POSE_ERROR: Final = 1e-7
#: Near a singularity, even an error of this share of the arm's size may be spurious. By trial.
SPURIOUS_SHARE: Final = 0.25

# Two solutions are the same if no joint differs by more than this.
#: From the closed form: what the docs and tests take for distinct solutions.
SAME_BRANCH: Final = 1e-6
#: From a descent: near a singularity, an EXACT pose fixes the joints only to about its square root.
SAME_EXACT: Final = 1e-5
#: Within the tolerances: about the square root of the default 0.1 mm, for the same reason.
SAME_APPROXIMATE: Final = 1e-2

# The scan along a free joint.
#: Steps of 5 degrees, each way round. A narrower range of good values is left to refinement.
SCAN_STEPS: Final = 36
#: Bisection stops at an interval of this many radians, which is well under CLEAN.
BISECTION_WIDTH: Final = 1e-12
#: It aims inside CLEAN, so that rounding cannot push its result back out.
BISECTION_MISS: Final = CLEAN / 10

# The probes along a valley of the cost. All by trial.
#: There is a valley if J's least singular value is under this many times the model error.
VALLEY_FLATNESS: Final = 15
#: Four distances, each tried both ways: 0.2, 0.46, 1.06 and 2.43 rad, which nearly spans a turn.
VALLEY_PROBES: Final = 8
VALLEY_FIRST_STRIDE: Final = 0.2
VALLEY_STRIDE_GROWTH: Final = 2.3

# The starting points of the numeric search. All by trial.
#: When it is the only way to a solution. This many bound the time that a failure takes.
RESTARTS: Final = 300
#: When it only confirms a closed form.
CONFIRMING_RESTARTS: Final = 60
#: How many more to try for an exact solution, once one is within the tolerances.
RESTARTS_AFTER_APPROXIMATE: Final = 50
#: A descent that ends nearer than this is probably slow and not stuck, and so is continued.
PROMISING_ERROR: Final = 0.02

# How many poor steps a descent may take: more for a start that is likelier to succeed. By trial.
PATIENCE_BESIDE_BRANCHES: Final = 4  # from the seed, when the branches are refined too
PATIENCE_AT_RESTART: Final = 6
PATIENCE_IN_VALLEY: Final = 8
PATIENCE_AT_SEED: Final = 12
PATIENCE_AT_CANDIDATE: Final = 30
PATIENCE_WHEN_PROMISING: Final = 60


@final
class Search:
    """All that one thread needs to solve goals for one arm. Set `problem`, `run`, read `found`."""

    family: Family
    problem: IKProblem
    found: Solutions
    descent: Descent
    _candidates: Candidates
    #: The candidates again, with one hint changed by a scan.
    _varied: Candidates
    #: The goal is a position, and the family only solves poses.
    _completed: bool
    #: How far the candidates may be from the truth; 0 if they are exact.
    _model_error: float
    #: Of the last `_collect`: the least error, and whether a candidate all but worked.
    _least_error: float
    _near_miss: bool
    #: A solution, and the joint motion from it that moves the tool least.
    _valley_start: Annotated[list[float], MAX_FAMILY_JOINTS]
    _valley: Annotated[list[float], MAX_FAMILY_JOINTS]

    def __init__(self, arm: Kinematics, axes: Axes, family: Family) -> None:
        branches = family.branch_count
        if branches > MAX_BRANCHES or (branches > 0 and arm.n > MAX_FAMILY_JOINTS):
            raise ValueError(f"The family {family.name} does not fit the slots of Candidates.")
        self.family, self.problem = family, IKProblem(arm, axes)
        if family.misfit > PERFECT_FIT:
            branches *= SOLUTIONS_PER_REFINED_BRANCH
        self.found = Solutions(self.problem, max(branches, 1), branches > 0)
        self.descent = Descent(self.problem)
        self._candidates, self._varied = Candidates(), Candidates()
        self._varied.max_error = inf
        self._valley_start, self._valley = [0.0] * MAX_FAMILY_JOINTS, [0.0] * MAX_FAMILY_JOINTS

    @kernel
    def run(self) -> None:
        """Solve the goal."""
        self.found.clear()
        if self.family.branch_count == 0:
            self._search_numerically(RESTARTS)
        else:
            self._use_closed_form()
        self.found.add_turns()

    @kernel
    def _use_closed_form(self) -> None:
        misfit = self.family.misfit
        self._completed = self.problem.kind != POSE and not self.family.solves_positions
        self._model_error = misfit if misfit > PERFECT_FIT else 0.0
        if self._completed and not self.problem.axes.centred:
            self._model_error += OFF_AXIS_MODEL_ERROR
        copy_values(self.problem.clamped_seed, self._candidates.hint, self.problem.arm.n)
        self._candidates.hint[TILT] = 0.0

        self._collect(0.0)
        if self.found.exact:
            return
        if self._completed and self.problem.kind == POSITION and self._scan(NOTHING, TILT) <= CLEAN:
            self._candidates.hint[TILT] = self._varied.hint[TILT]
            self._collect(0.0)
        if not self.found.exact and (self._near_miss or self._candidates.clearance < NEAR_SINGULAR):
            self._collect(self.problem.position_tolerance + self.problem.orientation_tolerance)
        if not self.found.exact and (self._completed or self._in_doubt()):
            self._search_numerically(RESTARTS if self._completed else CONFIRMING_RESTARTS)

    @kernel
    def _in_doubt(self) -> bool:
        """Tell whether an exact solution could have escaped the candidates."""
        if self.problem.kind != POSE and not self.family.sees_limits:
            return True
        too_few_axes: bool = self.problem.kind == POSE and self.problem.arm.n < POSE_FREEDOMS
        if too_few_axes and self.found.count > 0:
            return self._least_error < ROUNDED_POSE_ERROR + self._model_error
        if self._candidates.clearance < NEAR_SINGULAR:
            return self._least_error < self.problem.axes.size * SPURIOUS_SHARE
        return self._model_error > 0.0 and self._near_miss

    @kernel
    def _collect(self, tolerance: float) -> None:
        """Keep each branch that is a solution or can be made one. `tolerance` is 0 at first."""
        model_error = self._model_error
        strict: bool = model_error + tolerance == 0.0
        in_range = WORTH_REFINING * (
            self.problem.position_tolerance + self.problem.orientation_tolerance + model_error
        )
        self._candidates.free_within = max(FREE_WITHIN, tolerance)
        self._candidates.separation = model_error
        self._candidates.max_error = in_range
        self._propose(self._candidates)
        self._least_error, self._near_miss = inf, False
        resolution = 0.0
        if self._candidates.clearance < BRANCHES_MERGING or self._completed or not strict:
            resolution = SAME_BRANCH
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
                resolution = SAME_BRANCH
            elif excess < NEAR_LIMIT or (
                model_error > 0.0 and self._candidates.clearance < NEAR_SINGULAR
            ):
                self._near_miss = True
                if not strict or error + excess < NEARLY_EXACT:
                    self._refine(self._candidates, slot)
                    resolution = SAME_BRANCH

    @kernel
    def _follow_free_joint(self, slot: int, strict: bool) -> None:
        miss = self._scan(slot, self._candidates.free[slot])
        if strict and miss <= CLEAN:
            self._stage(self._varied, slot)
            self.found.keep(True, SAME_BRANCH)
        elif miss < NEAR_LIMIT:
            self._near_miss = True
            self._refine(self._varied, slot)

    @kernel
    def _propose(self, out: Candidates) -> None:
        out.clear()
        if not self._completed:
            self.family.branches(self.problem, self.problem.target, out)
            return
        self.family.branches(self.problem, self.problem.as_pose(out.hint[TILT]), out)
        roll = self.problem.arm.n - 1
        out.put_shared(0, self.family.branch_count, roll, self.problem.clamped_seed[roll], 0.0)

    @inline
    def _stage(self, candidates: Candidates, slot: int) -> float:
        """Stage a candidate as the next solution, and return its excess over the limits."""
        excess = 0.0
        for joint in range(self.problem.arm.n):
            excess += self.found.stage(joint, candidates.value(slot, joint))
        return excess

    @kernel
    def _scan(self, slot: int, free: int) -> float:
        """Vary one hint until a slot (NOTHING: any slot) is clean, as little as it takes.

        Leave the best candidates in `_varied`, and return by how much they still miss.
        """
        self._varied.free_within, self._varied.separation = self._candidates.free_within, 0.0
        copy_values(self._candidates.hint, self._varied.hint, MAX_FAMILY_JOINTS + 1)
        step = pi / SCAN_STEPS
        least, best = self._miss_with_hint(slot, free, 0.0), 0.0
        for k in range(1, SCAN_STEPS + 1):
            if least <= CLEAN:
                break
            for way in range(2):
                good = k * step * (1 - 2 * way)
                miss = self._miss_with_hint(slot, free, good)
                if miss <= CLEAN:
                    good = self._bisect(slot, free, good, good * (k - 1) / k)
                if (miss < least and least > CLEAN) or (miss <= CLEAN and abs(good) < abs(best)):
                    least, best = miss, good
        return self._miss_with_hint(slot, free, best)

    @kernel
    def _bisect(self, slot: int, free: int, good: float, bad: float) -> float:
        while abs(good - bad) > BISECTION_WIDTH:
            middle = (good + bad) / 2
            if self._miss_with_hint(slot, free, middle) <= BISECTION_MISS:
                good = middle
            else:
                bad = middle
        return good

    @kernel
    def _miss_with_hint(self, slot: int, free: int, change: float) -> float:
        self._varied.hint[free] = self._candidates.hint[free] + change
        self._propose(self._varied)
        least = inf
        for each in range(self.family.branch_count):
            if slot in (each, NOTHING) and self._varied.error[each] < least:
                least = min(least, self._varied.error[each] + self._stage(self._varied, each))
        return least

    @kernel
    def _try_seed(self) -> None:
        """Keep the seed if it is a solution: near a singularity no formula is as precise."""
        self.descent.start_at(self.problem.clamped_seed)
        if self.descent.measure(self.problem.clamped_seed) <= CLEAN * CLEAN:
            self._keep(self.problem.clamped_seed, True)
        elif self._model_error > 0.0 and self.problem.kind == POSE:
            self._descend(PATIENCE_BESIDE_BRANCHES)

    @kernel
    def _refine(self, candidates: Candidates, slot: int) -> None:
        for joint in range(self.problem.arm.n):
            self.descent.q[joint] = candidates.value(slot, joint)
        self.descent.start_at(self.descent.q)
        self._descend(PATIENCE_AT_CANDIDATE)
        six_axes: bool = self.problem.arm.n == POSE_FREEDOMS
        if six_axes and self.problem.kind == POSE and self._model_error > 0.0:
            self._look_along_valley()

    @kernel
    def _look_along_valley(self) -> None:
        """Near a singularity, a misfit can move solutions far along J's near-null direction."""
        least = self.descent.equations.least_singular_value(self._valley)
        if least > VALLEY_FLATNESS * self._model_error:
            return
        copy_values(self.descent.q, self._valley_start, self.problem.arm.n)
        stride = VALLEY_FIRST_STRIDE
        for _ in range(VALLEY_PROBES):
            for joint in range(self.problem.arm.n):
                self.descent.q[joint] = self._valley_start[joint] + stride * self._valley[joint]
            self.descent.start_at(self.descent.q)
            self._descend(PATIENCE_IN_VALLEY)
            stride = -stride if stride > 0.0 else -stride * VALLEY_STRIDE_GROWTH

    @kernel
    def _descend(self, patience: int) -> None:
        if self.descent.solve(patience):
            self._keep(self.descent.q, self.descent.exact())

    @kernel
    def _keep(self, q: Floats, exact: bool) -> None:
        for joint in range(self.problem.arm.n):
            self.found.stage(joint, q[joint])
        self.found.keep(exact, SAME_EXACT if exact else SAME_APPROXIMATE)

    @kernel
    def _search_numerically(self, restarts: int) -> None:
        """Descend from the seed, then from one starting point after another, until one is exact."""
        if self._beyond_reach():
            return
        attempt = 0
        while attempt < restarts and not self.found.exact:
            self.descent.restart(attempt)
            solved = self.descent.solve(PATIENCE_AT_RESTART if attempt else PATIENCE_AT_SEED)
            if EXACT < self.descent.position_error + self.descent.rotation_error < PROMISING_ERROR:
                solved = self.descent.solve(PATIENCE_WHEN_PROMISING)
            if solved and (self.descent.exact() or self.found.count == 0):
                self._keep(self.descent.q, self.descent.exact())
                restarts = min(restarts, attempt + RESTARTS_AFTER_APPROXIMATE)
            attempt += 1

    @kernel
    def _beyond_reach(self) -> bool:
        reach = self.problem.axes.size + self.problem.position_tolerance
        for axis in range(self.problem.arm.axis_count):
            if self.problem.arm.axis_slides[axis]:
                joint = self.problem.arm.leader[axis]
                stroke = max(abs(self.problem.lower[joint]), abs(self.problem.upper[joint]))
                reach += abs(self.problem.arm.factor[axis]) * stroke
        return length(minus(self.problem.target.origin, self.problem.axes.ground.origin)) > reach
