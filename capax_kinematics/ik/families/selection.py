"""Choose an arm's solver from the geometry of its axes, never from its name or its table."""

from math import inf

from capax_kinematics.ik.axes import Axes
from capax_kinematics.ik.candidates import NOTHING
from capax_kinematics.ik.families.articulated import Articulated
from capax_kinematics.ik.families.coupled import Coupled
from capax_kinematics.ik.families.cylindrical import Cylindrical
from capax_kinematics.ik.families.family import Family
from capax_kinematics.ik.families.palletiser import Palletiser
from capax_kinematics.ik.families.pieper import Pieper
from capax_kinematics.ik.families.pitch_arm import PitchArm
from capax_kinematics.ik.families.planar import Planar
from capax_kinematics.ik.families.three_parallel import ThreeParallel
from capax_kinematics.kernels.primitives import typed


@typed
def select_family(axes: Axes, kinds: str) -> Family:
    """Return the first family that fits an arm with these joints, or else the one with no shape."""
    family: Family
    families = _families(axes, kinds)
    if axes.arm.axis_count > axes.n:
        families = [Coupled(axes, family) for family in families]
        if kinds in ("RRR", "RRRR"):
            families.append(Palletiser(axes))
    for family in families:
        if family.misfit < inf:
            return family
    return Family("numeric", 0, True)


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
