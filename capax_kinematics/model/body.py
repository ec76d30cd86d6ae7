"""The shapes that a robot file or a URDF gives for an arm's links.

They are kept in base_link at q = 0, which no change of convention moves. A robot file writes them
in each link's DH frame (R, o), where a shape at p is at P = R p + o. Both p and o are linear in
each named length L of the table, so a shape keeps its names from one convention to another:

    dP/dL = R dp/dL + do/dL
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.model.dh import Table
from capax_kinematics.model.immutable import FrozenDict, Immutable
from capax_kinematics.model.shapes import THINNEST, Shape
from capax_kinematics.rotations import inverse, transform

#: The most shapes that a file may give. Real arms have a few dozen.
MAX_SHAPES = 500
#: The decimals of a derivative. Beyond them is the rounding noise of the frames.
_RATE_PLACES = 12


@dataclass(frozen=True, eq=False)
class Body(Immutable):
    """The given shapes of some links, by their names. Any other link gets estimated ones."""

    shapes: Mapping[str, Sequence[Shape]] = field(default_factory=dict)
    estimated: bool = False  #: whether the given sizes are guesses too

    def __post_init__(self) -> None:
        """Make the shapes read-only. If a link's are all for one use, they serve the other too."""
        shapes = {link: tuple(each) for link, each in self.shapes.items()}
        for link, each in shapes.items():
            if {shape.use for shape in each} in ({"visual"}, {"collision"}):
                shapes[link] = tuple(replace(shape, use="both") for shape in each)
        self._store(shapes=FrozenDict(shapes))

    def from_dh_frames(self, table: Table) -> Body:
        """Take shapes that are in their links' DH frames to base_link."""
        frames, rates = _dh_frames(table), _origin_rates(table)
        return self._each(lambda link, shape: _plus(shape.moved(frames[link]), rates[link], 1))

    def to_dh_frames(self, table: Table) -> Body:
        """Undo `from_dh_frames`."""
        frames, rates = _dh_frames(table), _origin_rates(table)
        return self._each(lambda link, s: _plus(s, rates[link], -1).moved(inverse(frames[link])))

    def remeasured(self, old: Table, new: Table) -> Body:
        """Return what the same lines of a robot file give, once its table has other lengths."""

        def updated(_: str, shape: Shape) -> Shape:
            change = np.zeros(3 + len(shape.size))
            for name, rates in shape.symbols.items():
                change += np.array(rates) * (new.parameters[name] - old.parameters[name])
            size = np.maximum(shape.size + change[3:], THINNEST) if change[3:].any() else shape.size
            return replace(shape.moved(transform(change[:3])), size=tuple(map(float, size)))

        return self.to_dh_frames(old)._each(updated).from_dh_frames(new)

    def _each(self, change: Callable[[str, Shape], Shape]) -> Body:
        shapes = {link: [change(link, s) for s in each] for link, each in self.shapes.items()}
        return replace(self, shapes=shapes)


def named_lengths(table: Table) -> list[str]:
    """Return the names that the table uses as lengths, and never as angles."""
    uses = [(key, name) for row in table.rows for key in row.symbols for name in row.symbols[key]]
    angles = {name for key, name in uses if key in ("theta", "alpha")}
    return list(dict.fromkeys(name for _, name in uses if name not in angles))


def _dh_frames(table: Table) -> dict[str, Array]:
    """Return base_link, and for each moving link the frame after its row, at q = 0."""
    chain, frames = table.chain(), [np.eye(4)]
    links = chain.link_poses(np.zeros(len(chain.prismatic)))
    for mount in table.mounts():
        frames += [links[mount.link] @ mount.offset] * (mount.link + 1 - len(frames))
    return dict(zip(chain.link_names, frames, strict=True))


def _origin_rates(table: Table) -> dict[str, dict[str, Array]]:
    """Return do/dL for each link and each named length: the step that one more metre makes."""
    frames = _dh_frames(table)
    rates: dict[str, dict[str, Array]] = {link: {} for link in frames}
    for name in named_lengths(table):
        rows = tuple(
            replace(
                row,
                d=row.d + row.symbols.get("d", {}).get(name, 0),
                a=row.a + row.symbols.get("a", {}).get(name, 0),
            )
            for row in table.rows
        )
        for link, frame in _dh_frames(replace(table, rows=rows)).items():
            rates[link][name] = frame[:3, 3] - frames[link][:3, 3]
    return rates


def _plus(shape: Shape, origin_rates: Mapping[str, Array], sign: int) -> Shape:
    symbols = {}
    for name, origin_rate in origin_rates.items():
        rates = np.zeros(3 + len(shape.size)) + shape.symbols.get(name, 0.0)
        rates[:3] += sign * origin_rate
        if rates.round(_RATE_PLACES).any():
            symbols[name] = tuple(rates.tolist())
    return replace(shape, symbols=symbols)
