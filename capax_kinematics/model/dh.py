"""Denavit-Hartenberg tables, and the chain that each one stands for."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from capax_kinematics.arrays import Array, frozen
from capax_kinematics.errors import CapaxError, suggest
from capax_kinematics.language import tr, translatable
from capax_kinematics.model.chain import Chain, Drive, Mount
from capax_kinematics.model.immutable import FrozenDict, Immutable
from capax_kinematics.rotations import as_transform, inverse, screw_x, screw_z

Convention: TypeAlias = Literal["standard", "modified", "khalil"]
CONVENTIONS: tuple[Convention, ...] = ("standard", "modified", "khalil")

_STANDARD_LETTERS = {"theta": "theta", "d": "d", "a": "a", "alpha": "alpha"}
#: For each convention, its columns in their usual order, and the field of `Row` that each fills.
COLUMNS: dict[Convention, dict[str, str]] = {
    "standard": _STANDARD_LETTERS,
    "modified": _STANDARD_LETTERS,
    "khalil": {"alpha": "alpha", "d": "a", "theta": "theta", "r": "d"},
}


def as_convention(name: object) -> Convention:
    """Return the convention of this name."""
    for convention in CONVENTIONS:
        if str(name).strip().lower() == convention:
            return convention
    raise CapaxError(
        tr(
            'There is no convention "{name}". {hint}',
            name=name,
            hint=suggest(str(name), CONVENTIONS),
        )
    )


@dataclass(frozen=True)
class Row:
    """One row at q = 0, in metres and radians. In every convention `a` runs along x, `d` along z.

    The joint adds `direction * q` to theta ("R") or to d ("P"). A row with none is a fixed frame,
    unless it `follows` other rows' joints.
    """

    theta: float
    d: float
    a: float
    alpha: float
    joint: Literal["R", "P"] | None = "R"
    direction: int = 1
    #: The parameters that a field's value includes, with their factors: {"d": {"L01": 1.0}}.
    symbols: Mapping[str, Mapping[str, float]] = field(default_factory=FrozenDict)
    #: The multiples of other joints' values that are added to theta, or to d if they slide.
    follows: tuple[Drive, ...] = ()

    @property
    def motion(self) -> Literal["R", "P"] | None:
        """Whether the row turns or slides, by a joint of its own or by following others."""
        if self.joint or not self.follows:
            return self.joint
        return "P" if self.follows[-1].slides else "R"

    def __post_init__(self) -> None:
        """Make the symbols read-only."""
        if not isinstance(self.symbols, FrozenDict):
            symbols = FrozenDict({key: FrozenDict(names) for key, names in self.symbols.items()})
            object.__setattr__(self, "symbols", symbols)


@dataclass(frozen=True, eq=False)
class Table(Immutable):
    """Rows in one convention, between base_link -> dh_0 (`base`) and the last frame -> tool0."""

    convention: Convention
    rows: tuple[Row, ...]
    base: Array = field(default_factory=lambda: np.eye(4))
    tool: Array = field(default_factory=lambda: np.eye(4))
    #: The values of the names in the rows' `symbols`, in metres or radians.
    parameters: Mapping[str, float] = field(default_factory=dict)
    #: The lengths that the file only names. Their values here are stand-ins.
    unknown: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        """Check the base and the tool, and make every part read-only."""
        self._store(
            rows=tuple(self.rows),
            base=frozen(as_transform(self.base, translatable("The base"))),
            tool=frozen(as_transform(self.tool, translatable("The tool"))),
            parameters=FrozenDict(self.parameters),
        )

    def chain(self) -> Chain:
        """Return the same geometry as a chain."""
        return self._walk()[0]

    def mounts(self) -> tuple[Mount, ...]:
        """Return dh_0 and the frame after each row, on the links of `chain()`."""
        return self._walk()[1]

    def _walk(self) -> tuple[Chain, tuple[Mount, ...]]:
        fixed: list[Array] = []
        followers: dict[int, Drive] = {}
        since_joint = self.base
        mounts = [Mount("dh_0", 0, since_joint)]
        for row in self.rows:
            along_x, along_z = screw_x(row.alpha, row.a), screw_z(row.theta, row.d)
            if self.convention == "standard":
                # The offset in theta turns before the joint, so that the link's x is the row's.
                before, after = screw_z(row.theta, 0), screw_z(0, row.d) @ along_x
            else:
                before, after = along_x @ along_z, np.eye(4)
            since_joint = since_joint @ before
            for drive in row.follows:
                followers[len(fixed)] = drive
                fixed.append(since_joint)
                since_joint = np.eye(4)
            if row.joint:
                flip = screw_x(0 if row.direction > 0 else math.pi, 0)
                fixed.append(since_joint @ flip)
                since_joint = inverse(flip)
            since_joint = since_joint @ after
            mounts.append(Mount(f"dh_{len(mounts)}", len(fixed), since_joint))
        prismatic = tuple(row.joint == "P" for row in self.rows if row.joint)
        fixed.append(since_joint @ self.tool)
        chain = Chain(np.array(fixed), prismatic, self.convention != "standard", followers)
        return chain, tuple(mounts)
