"""From the cells of a robot file's shapes to the arm's body."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace

from capax_kinematics.errors import CapaxWarning, FileError, suggest
from capax_kinematics.formats.cells.cell import Cell
from capax_kinematics.formats.cells.expressions import Terms
from capax_kinematics.formats.drafts.draft import Draft, DraftShape
from capax_kinematics.formats.drafts.frames import frame_of
from capax_kinematics.language import tr
from capax_kinematics.model.body import Body, named_lengths
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.joints import Block
from capax_kinematics.model.shapes import Shape
from capax_kinematics.units import looks_like_millimetres, millimetres
from capax_kinematics.velocity import arm_size

#: A part whose largest size is under this fraction of the arm's length was meant in metres.
_SPECK = 1e-3


def with_body(
    arm: ArmDescription,
    draft: Draft,
    values: Mapping[tuple[Cell, bool], float],
    terms_of: Callable[[Cell], Terms],
) -> ArmDescription:
    """Give an arm the draft's sizes, from its `body_cells()` in metres and radians."""
    names = named_lengths(arm.table)

    def sizes(cells: list[Cell]) -> list[float]:
        for cell in cells:
            if values[cell, False] <= 0:
                raise cell.error(
                    tr(
                        "a size must be above 0, not {length}.",
                        length=millimetres(values[cell, False]),
                    )
                )
        return [values[cell, False] for cell in cells]

    def built(each: DraftShape) -> Shape:
        pose = frame_of({key: values[cell, key not in "xyz"] for key, cell in each.frame.items()})
        terms = [terms_of(each.frame[key]) if key in each.frame else {} for key in "xyz"]
        terms += [terms_of(cell) for cell in each.size] or [{}] * len(each.shape.size)
        symbols = {name: tuple(cell.get(name, 0.0) for cell in terms) for name in names}
        size = tuple(sizes(each.size)) or each.shape.size
        return replace(each.shape, size=size, pose=pose, symbols=symbols)

    for link, (where, _) in draft.shapes.items():
        if link not in arm.link_names:
            raise FileError(
                where,
                tr(
                    'there is no link "{link}". {hint}',
                    link=link,
                    hint=suggest(link, arm.link_names),
                ),
            )
    shapes = {link: list(map(built, each)) for link, (_, each) in draft.shapes.items()}
    blocks = {part: Block(*sizes(cells)) for part, cells in draft.gripper_sizes.items()}
    _warn_of_unit_slips(draft, values, arm_size(arm))
    return replace(
        arm,
        gripper=arm.gripper
        and replace(arm.gripper, finger=blocks.get("finger"), palm=blocks.get("palm")),
        body=Body(shapes, draft.shapes_estimated).from_dh_frames(arm.table),
    )


def _warn_of_unit_slips(
    draft: Draft, values: Mapping[tuple[Cell, bool], float], size: float
) -> None:
    """Warn of a length that is absurd for this arm, or of a whole part that is a mere speck."""
    lengths = {cell: value for (cell, is_angle), value in values.items() if not is_angle}
    odd = [cell for cell, value in lengths.items() if looks_like_millimetres(value, size)]
    parts = list(draft.gripper_sizes.values())
    for _, shapes in draft.shapes.values():
        if all(each.size for each in shapes):  # A mesh's size is not known yet.
            parts.append([cell for each in shapes for cell in each.size])
    largest = (max(cells, key=lengths.__getitem__) for cells in parts if cells)
    odd += [cell for cell in largest if lengths[cell] < _SPECK * size]
    if odd:
        warnings.warn(
            tr(
                '{where}: "{text}" is {length}, on an arm of {size}. Is its unit right?',
                where=odd[0].where,
                text=odd[0].text,
                length=millimetres(lengths[odd[0]], 3),
                size=millimetres(size, 0),
            ),
            CapaxWarning,
            stacklevel=2,
        )
