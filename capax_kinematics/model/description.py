"""All that is known of one arm, as plain immutable data. Every reader returns it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from capax_kinematics.arrays import Array, as_array, frozen
from capax_kinematics.errors import CapaxError
from capax_kinematics.kernels import Kinematics
from capax_kinematics.language import tr
from capax_kinematics.model.body import Body
from capax_kinematics.model.chain import Chain, Mount
from capax_kinematics.model.dh import Table
from capax_kinematics.model.immutable import FrozenDict, Immutable
from capax_kinematics.model.joints import Gripper, Joint

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


@dataclass(frozen=True, eq=False, init=False, repr=False)
class ArmDescription(Immutable):
    """An arm's geometry, joints, named poses, gripper and body, in metres and radians.

    `Robot` adds methods to this and no data, so whatever takes a description takes a `Robot`.
    """

    geometry: Table | Chain
    joints: tuple[Joint, ...]
    name: str
    poses: Mapping[str, Array]
    gripper: Gripper | None
    body: Body
    tip: str | None
    chain: Chain = field(init=False)
    limits: Array = field(init=False)
    _kinematics: Kinematics = field(init=False)

    def __init__(
        self,
        geometry: Table | Chain,
        joints: Sequence[Joint],
        *,
        name: str = "robot",
        poses: Mapping[str, ArrayLike] | None = None,
        gripper: Gripper | None = None,
        body: Body | None = None,
        tip: str | None = None,
    ) -> None:
        """Assemble an arm from its parts. Most programs use `Robot.load` or `Robot.from_dh`.

        Args:
            geometry: A DH table, or a chain of transforms such as a URDF gives.
            joints: Each joint's name, limits and speeds, from the base to the tool.
            name: The arm's name.
            poses: Named joint values, in radians or metres. Unless they are given, "home" is the
                allowed pose nearest to zero, and "rest" is "home".
            gripper: The gripper, if there is one.
            body: The links' shapes, where they are known. The others are estimated.
            tip: The URDF link that became tool0, if the arm comes from a URDF.

        Raises:
            CapaxError: Two joints have the same name, a pose has the wrong number of values or
                is beyond a limit, or the body is that of an arm with more links.
        """
        joints = tuple(joints)
        self._store(
            geometry=geometry,
            joints=joints,
            name=name,
            gripper=gripper,
            body=body or Body(),
            tip=tip,
            chain=geometry.chain() if isinstance(geometry, Table) else geometry,
            limits=frozen([(joint.lower, joint.upper) for joint in joints]),
        )
        names = [*self.joint_names, *([gripper.joint_name] if gripper else [])]
        if repeated := [each for each in names if names.count(each) > 1]:
            raise CapaxError(
                tr('Two joints are called "{name}". Give each its own name.', name=repeated[0])
            )
        if strays := self.body.shapes.keys() - self.link_names:
            raise CapaxError(
                tr('The body has shapes for "{link}", and there is no such link.', link=min(strays))
            )
        named = {"home": np.clip(0.0, self.limits[:, 0], self.limits[:, 1]), **(poses or {})}
        named.setdefault("rest", named["home"])
        self._store(
            poses=FrozenDict({key: self._as_pose(key, q) for key, q in named.items()}),
            _kinematics=Kinematics(self.chain, joints),
        )

    @property
    def joint_names(self) -> list[str]:
        """The joints' names, from the base to the tool."""
        return [joint.name for joint in self.joints]

    @property
    def link_names(self) -> list[str]:
        """The links' names, from base_link on. Joint i moves link_i."""
        return self.chain.link_names

    @cached_property
    def axis_limits(self) -> Array:
        """The least and the most value of each of the chain's axes, of shape (m, 2)."""
        return frozen([sorted(d.factor * self.limits[d.joint]) for d in self.chain.drives])

    @property
    def home(self) -> Array:
        """The joint values to work from, in radians or metres. They are the default IK seed."""
        return self.poses["home"]

    @property
    def rest(self) -> Array:
        """The joint values at which the servos are released and woken, in radians or metres."""
        return self.poses["rest"]

    @cached_property
    def table(self) -> Table:
        """The DH table that the arm was given as, or else a standard one placed on its axes."""
        if isinstance(self.geometry, Table):
            return self.geometry
        from capax_kinematics.model.placement import place_frames  # late, for start-up time

        return place_frames(self.chain, "standard")

    @cached_property
    def mounts(self) -> tuple[Mount, ...]:
        """The frames that are fixed to a link: tool0, then dh_0, dh_1 and so on."""
        zero = np.zeros(len(self.joints))
        ours, theirs = self.chain.link_poses(zero), self.table.chain().link_poses(zero)
        shift = np.linalg.solve(ours, theirs)  # the identity, unless the table was placed
        placed = (Mount(m.name, m.link, shift[m.link] @ m.offset) for m in self.table.mounts())
        return (Mount("tool0", len(self.chain.drives), self.chain.fixed[-1]), *placed)

    def __repr__(self) -> str:
        """Show the name and the kinds of joint."""
        kinds = "".join("RP"[joint.prismatic] for joint in self.joints)
        return f"<{type(self).__name__} {self.name}: {kinds}>"

    def _as_pose(self, name: str, value: ArrayLike) -> Array:
        q = as_array(value, tr('The pose "{name}"', name=name), (len(self.joints),))
        for joint, position in zip(self.joints, q.tolist(), strict=True):
            if problem := joint.beyond_limit(position):
                raise CapaxError(tr('In the pose "{name}", {problem}.', name=name, problem=problem))
        return frozen(np.clip(q, self.limits[:, 0], self.limits[:, 1]))


def kinematics_of(arm: ArmDescription) -> Kinematics:
    """Return the arm in the kernels' form, which computes its pose and its Jacobian."""
    return arm._kinematics
