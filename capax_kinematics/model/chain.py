"""An arm's geometry: fixed transforms, with a joint about or along z between each two."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from capax_kinematics.arrays import Array, frozen
from capax_kinematics.errors import CapaxError
from capax_kinematics.kernels import MAX_JOINTS
from capax_kinematics.language import tr
from capax_kinematics.model.immutable import Immutable
from capax_kinematics.rotations import screw_z


@dataclass(frozen=True, eq=False)
class Chain(Immutable):
    """The tool's pose is F[0] J(q1) F[1] ... J(qn) F[n], where J is Rz(q), or Tz(q) for a slide.

    Link 0 is base_link. Link i is the frame just after J(qi), so its z is joint i's axis.
    """

    fixed: Array  #: F, of shape (n + 1, 4, 4)
    prismatic: tuple[bool, ...]
    #: A modified table puts a link's origin where the body leaves its joint's axis. A standard one,
    #: like most URDFs, puts it where the body arrives. Only the estimated shapes depend on this.
    origins_at_exits: bool = False

    def __post_init__(self) -> None:
        """Check the size, and make the transforms read-only."""
        if not 1 <= len(self.prismatic) <= MAX_JOINTS:
            raise CapaxError(
                tr(
                    "An arm has 1 to {most} joints, not {given}.",
                    most=MAX_JOINTS,
                    given=len(self.prismatic),
                )
            )
        self._store(fixed=frozen(self.fixed), prismatic=tuple(self.prismatic))

    def link_poses(self, q: Array) -> Array:
        """Return the poses of links 0..n in base_link, of shape (n + 1, 4, 4)."""
        poses = [np.eye(4)]
        for fixed, slides, value in zip(self.fixed, self.prismatic, q.tolist(), strict=False):
            poses.append(poses[-1] @ fixed @ (screw_z(0, value) if slides else screw_z(value, 0)))
        return np.array(poses)


@dataclass(frozen=True, eq=False)
class Mount(Immutable):
    """A named frame that is fixed to a link."""

    name: str
    link: int
    offset: Array  #: the frame's pose in that link

    def __post_init__(self) -> None:
        """Make the offset read-only."""
        self._store(offset=frozen(self.offset))
