"""Choose an arm's solver from the geometry of its axes, never from its name or its table."""

from math import inf

from capax_kinematics.arrays import Array
from capax_kinematics.ik.axes import Axes
from capax_kinematics.ik.candidates import NOTHING
from capax_kinematics.ik.cylindrical import Cylindrical
from capax_kinematics.ik.family import Family
from capax_kinematics.ik.pieper import Pieper
from capax_kinematics.ik.pitch_arm import PitchArm
from capax_kinematics.ik.planar import Planar
from capax_kinematics.ik.solver import Solver
from capax_kinematics.ik.spherical_wrist import Articulated
from capax_kinematics.ik.three_parallel import ThreeParallel
from capax_kinematics.kernels.forward import Kinematics
from capax_kinematics.kernels.primitives import typed


def select_solver(arm: Kinematics, home: Array) -> Solver:
    """Return a solver with the first family that fits the arm, or else the numeric one."""
    axes = Axes(arm)
    family: Family
    for family in _families(axes, "".join(["RP"[joint.prismatic] for joint in arm.joints])):
        if family.misfit < inf:
            return Solver(arm, axes, family, home)
    return Solver(arm, axes, Family("numeric", 0, True), home)


@typed
def _families(axes: Axes, kinds: str) -> list[Family]:
    """Return the families that have these kinds of joint, such as "RRP", simplest first."""
    families: list[Family] = []
    turns = [i for i, kind in enumerate(kinds) if kind == "R"]
    if len(turns) in (2, 3) and kinds.count("P") <= 1:
        families.append(Planar(axes, turns, kinds.index("P") if "P" in kinds else NOTHING))
    if kinds in ("RRR", "RRRR", "RRRRR"):
        families.append(PitchArm(axes))
    if kinds == "RRRRRR":
        families += [Articulated(axes), ThreeParallel(axes)]
    if kinds in ("RPPRRR", "PRPRRR"):
        families.append(Cylindrical(axes, turns[0]))
    if kinds in ("RRRRRR", "RRPRRR"):
        families.append(Pieper(axes, "P" in kinds))
    return families
