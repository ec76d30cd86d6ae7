"""An arm's geometry: fixed transforms, with an axis about or along z between each two.

Each joint has an axis of its own. A linkage adds followers: axes with no motor, each of which moves
by a multiple of one joint's value. Several on one line add up, as in theta = -q2 - q3. So

    axis values = coupling @ q

and in an arm with no follower the coupling is the identity.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from capax_kinematics.arrays import Array, frozen
from capax_kinematics.errors import CapaxError
from capax_kinematics.kernels import MAX_JOINTS
from capax_kinematics.language import tr
from capax_kinematics.model.immutable import FrozenDict, Immutable
from capax_kinematics.rotations import screw_z

#: Two axes are one line if the sine between them and their distance in metres are under this.
_COAXIAL = 1e-9


class Drive(NamedTuple):
    """How an axis moves: it turns or slides by factor * q[joint]."""

    joint: int
    factor: float
    slides: bool


@dataclass(frozen=True, eq=False)
class Chain(Immutable):
    """The tool's pose is F[0] J(v1) F[1] ... J(vm) F[m], where J is Rz(v), or Tz(v) for a slide.

    Link 0 is base_link. Link k is the frame just after J(vk), so its z is axis k.
    """

    fixed: Array  #: F, of shape (m + 1, 4, 4)
    prismatic: tuple[bool, ...]  #: for each joint
    #: A modified table puts a link's origin where the body leaves its joint's axis. A standard one,
    #: like most URDFs, puts it where the body arrives. Only the estimated shapes depend on this.
    origins_at_exits: bool = False
    #: By their places among the axes, counted from 0. The other axes are the joints' own, in order.
    followers: Mapping[int, Drive] = field(default_factory=dict)

    def __post_init__(self) -> None:
        """Check the size, and make the transforms read-only."""
        count = len(self.prismatic) + len(self.followers)
        if not self.prismatic or count > MAX_JOINTS:
            raise CapaxError(
                tr("An arm has 1 to {most} joints, not {given}.", most=MAX_JOINTS, given=count)
            )
        self._store(
            fixed=frozen(self.fixed),
            prismatic=tuple(self.prismatic),
            followers=FrozenDict(self.followers),
        )

    @cached_property
    def own_axes(self) -> tuple[int, ...]:
        """The place of each joint's own axis."""
        count = len(self.prismatic) + len(self.followers)
        return tuple(axis for axis in range(count) if axis not in self.followers)

    @cached_property
    def drives(self) -> tuple[Drive, ...]:
        """How each axis moves."""
        own = {axis: Drive(j, 1.0, self.prismatic[j]) for j, axis in enumerate(self.own_axes)}
        return tuple(drive for _, drive in sorted({**own, **self.followers}.items()))

    @cached_property
    def coupling(self) -> Array:
        """The (m, n) matrix that gives the axes' values from the joints'."""
        joints = np.eye(len(self.prismatic))
        return frozen([drive.factor * joints[drive.joint] for drive in self.drives])

    @cached_property
    def periodic(self) -> tuple[bool, ...]:
        """Whether a whole turn of each joint brings the arm back to where it was."""
        others = {d.joint for d in self.drives if d.slides or d.factor != round(d.factor)}
        return tuple(joint not in others for joint in range(len(self.prismatic)))

    @property
    def link_names(self) -> list[str]:
        """base_link, then the link that each axis moves: link_i for joint i, or follower_k."""
        names = {axis: f"link_{i}" for i, axis in enumerate(self.own_axes, 1)}
        names |= {axis: f"follower_{k}" for k, axis in enumerate(sorted(self.followers), 1)}
        return ["base_link", *(names[axis] for axis in sorted(names))]

    @cached_property
    def lines(self) -> tuple[range, ...]:
        """The axes, in runs that are each one row of a table: followers, then one more axis."""
        ends = [
            axis + 1
            for axis, onward in enumerate(self.fixed[1:-1])
            if axis not in self.followers or abs(onward[:2, 2:]).max() > _COAXIAL
        ]
        return tuple(map(range, [0, *ends], [*ends, len(self.drives)]))

    def link_poses(self, q: Array) -> Array:
        """Return the poses of links 0..m in base_link, of shape (m + 1, 4, 4)."""
        poses, values = [np.eye(4)], q.tolist()
        for fixed, (joint, factor, slides) in zip(self.fixed, self.drives, strict=False):
            value = factor * values[joint]
            poses.append(poses[-1] @ fixed @ (screw_z(0, value) if slides else screw_z(value, 0)))
        return np.array(poses)

    def joint_poses(self, q: Array) -> Array:
        """Return the poses of link_1..link_n, whose z are the joints' own axes."""
        return np.asarray(self.link_poses(q)[1:][list(self.own_axes)])


@dataclass(frozen=True, eq=False)
class Mount(Immutable):
    """A named frame that is fixed to a link."""

    name: str
    link: int
    offset: Array  #: the frame's pose in that link

    def __post_init__(self) -> None:
        """Make the offset read-only."""
        self._store(offset=frozen(self.offset))
