"""One solid of an arm or of a scene: a box, a cylinder, a sphere or a mesh."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

from capax_kinematics.arrays import Array, frozen
from capax_kinematics.model.immutable import FrozenDict, Immutable

Kind: TypeAlias = Literal["box", "cylinder", "sphere", "mesh"]
#: Whether a shape is drawn, checked for collisions, or both.
Use: TypeAlias = Literal["both", "visual", "collision"]
#: Red, green, blue and opacity, from 0 to 1.
Rgba: TypeAlias = tuple[float, ...]
#: A name in `PALETTE`, or the numbers themselves.
Colour: TypeAlias = str | Rgba

PALETTE: dict[str, Rgba] = {
    "structure": (0.80, 0.82, 0.85, 1.0),
    "housing": (0.95, 0.50, 0.12, 1.0),
    "steel": (0.50, 0.55, 0.62, 1.0),
    "dark": (0.20, 0.22, 0.26, 1.0),
}
PLAIN = "structure"  #: the colour of a shape that names none
THINNEST = 1e-6  #: m, which stands for a size of 0


@dataclass(frozen=True, eq=False)
class Travel(Immutable):
    """How far a joint that capax does not drive can take a shape from where it is drawn."""

    frame: Array  #: 4x4, in the shape's own frame. Its z is the joint's axis.
    prismatic: bool
    lower: float
    upper: float

    def __post_init__(self) -> None:
        """Make the frame read-only."""
        self._store(frame=frozen(self.frame))


@dataclass(frozen=True, eq=False)
class Shape(Immutable):
    """A solid centred on its own frame, or a mesh in that frame. A cylinder's axis is its z."""

    kind: Kind
    #: In metres: (x, y, z), (radius, length) or (radius,). For a mesh, its scale along x, y and z.
    size: tuple[float, ...]
    pose: Array  #: 4x4, in the link that carries the shape
    colour: Colour
    use: Use = "both"
    file: str = ""  #: a mesh's absolute path, or its address as written if it leads nowhere
    travels: tuple[Travel, ...] = ()  #: from the joint nearest to the shape, up to the arm
    #: For each named length of the table, the derivative of (x, y, z, *size) with respect to it.
    symbols: Mapping[str, tuple[float, ...]] = field(default_factory=FrozenDict)

    def __post_init__(self) -> None:
        """Make every part read-only."""
        self._store(size=tuple(self.size), pose=frozen(self.pose), symbols=FrozenDict(self.symbols))

    @property
    def rgba(self) -> Rgba:
        """Red, green, blue and opacity, from 0 to 1."""
        return PALETTE[self.colour] if isinstance(self.colour, str) else self.colour

    @property
    def rgb(self) -> tuple[float, ...]:
        """Red, green and blue, from 0 to 1."""
        return self.rgba[:3]

    def moved(self, motion: Array) -> Shape:
        """Return the shape with its pose premultiplied by a 4x4 transform."""
        symbols = {
            name: (*(motion[:3, :3] @ rates[:3]).tolist(), *rates[3:])
            for name, rates in self.symbols.items()
        }
        return replace(self, pose=motion @ self.pose, symbols=symbols)
