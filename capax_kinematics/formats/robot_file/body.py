"""The `body` of a robot file, read and written: a list of shapes for each link."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import get_args

import numpy as np

from capax_kinematics.errors import CapaxError, suggest
from capax_kinematics.formats.addresses import mesh_path
from capax_kinematics.formats.cells import formatting
from capax_kinematics.formats.drafts.draft import Draft, DraftShape
from capax_kinematics.formats.drafts.frames import read_frame
from capax_kinematics.formats.packages import Packages
from capax_kinematics.formats.yaml_file import Node
from capax_kinematics.language import tr
from capax_kinematics.model.body import MAX_SHAPES, Body
from capax_kinematics.model.dh import Table
from capax_kinematics.model.shapes import PALETTE, PLAIN, Colour, Kind, Shape, Use
from capax_kinematics.rotations import rpy_from_matrix

_KINDS: tuple[Kind, ...] = get_args(Kind)
_USES: tuple[Use, ...] = get_args(Use)
_FRAME_KEYS = ("xyz", "rpy")
_CYLINDER_KEYS = ("radius", "length")
#: The decimals of a named length's factor. Beyond them is the rounding noise of the frames.
_FACTOR_PLACES = 12


def read_body(node: Node, path: Path, draft: Draft) -> None:
    """Put the shapes in the draft. Meshes are looked for from the file at `path`."""
    count, packages = 0, Packages(path)
    for typed, value in node.entries().items():
        link = re.sub("[ -]", "_", typed.strip().lower())
        if link == "estimated":
            draft.shapes_estimated = value.boolean()
            continue
        if link in draft.shapes:
            raise value.error(tr('"{link}" is given twice.', link=link))
        if value.value is None:
            raise value.error(
                tr("give {link} a list of shapes, or [] if it has no body.", link=link)
            )
        items = [value] if isinstance(value.value, dict) else value.items()
        if (count := count + len(items)) > MAX_SHAPES:
            raise value.error(tr("the limit is {most} shapes.", most=MAX_SHAPES))
        draft.shapes[link] = value.where, [_read_shape(item, packages) for item in items]
    packages.warn()


def _read_shape(node: Node, packages: Packages) -> DraftShape:
    fields = node.fields([], [*_KINDS, *_FRAME_KEYS, "scale", "colour", "color", "use"])
    kinds = [kind for kind in _KINDS if kind in fields]
    if len(kinds) != 1:
        raise node.error(
            tr("a shape has one of box, cylinder, sphere and mesh, not {given}.", given=len(kinds))
        )
    kind, value = kinds[0], fields[kinds[0]]
    colour = _read_colour(fields.get("colour") or fields.get("color"))
    shape, sizes = Shape(kind, (), np.eye(4), colour, _read_use(fields.get("use"))), []
    if kind == "mesh":
        scale = _read_scale(fields.get("scale"))
        shape = replace(shape, size=scale, file=mesh_path(value.text(), packages))
    elif "scale" in fields:
        raise fields["scale"].error(tr("only a mesh has a scale."))
    elif kind == "cylinder":
        sizes = [value.fields(_CYLINDER_KEYS)[key] for key in _CYLINDER_KEYS]
    else:
        sizes = value.items(3) if kind == "box" else [value]
    frame = read_frame(replace(node, value={k: fields[k] for k in _FRAME_KEYS if k in fields}))
    return DraftShape(shape, [size.cell() for size in sizes], frame)


def _read_scale(node: Node | None) -> tuple[float, ...]:
    if node is None:
        return 1.0, 1.0, 1.0
    scale = tuple(map(Node.number, node.items(3) if isinstance(node.value, list) else [node] * 3))
    if not all(scale):
        raise node.error(tr("a mesh's scale cannot be 0."))
    return scale


def _read_colour(node: Node | None) -> Colour:
    if node is None:
        return PLAIN
    if isinstance(node.value, str) and node.value.lower() in PALETTE:
        return node.value.lower()
    values = [item.number() for item in node.value] if isinstance(node.value, list) else []
    if len(values) not in (3, 4) or not 0 <= min(values) <= max(values) <= 1:
        raise node.error(
            tr(
                "a colour is [red, green, blue] from 0 to 1, with the opacity as an optional "
                "fourth, or one of {choices}.",
                choices=", ".join(PALETTE),
            )
        )
    return (*values, 1.0)[:4]


def _read_use(node: Node | None) -> Use:
    if node is None:
        return "both"
    for use in _USES:
        if node.text().lower() == use:
            return use
    raise node.error(
        tr('unknown use "{text}". {hint}', text=node.text(), hint=suggest(node.text(), _USES))
    )


def body_lines(body: Body, table: Table, mesh_name: Callable[[str], str]) -> list[str]:
    """Return the lines for a body with no moving side part. `mesh_name` words a mesh's path."""
    if (count := sum(map(len, body.shapes.values()))) > MAX_SHAPES:
        raise CapaxError(
            tr(
                "The arm has {count} shapes, and a robot file holds {most}.",
                count=count,
                most=MAX_SHAPES,
            )
        )
    lines = ["  estimated: true"] * body.estimated
    for link, shapes in body.to_dh_frames(table).shapes.items() if body.shapes else ():
        lines.append(f"  {link}:{'' if shapes else ' []'}")
        lines += [f"    - {{{', '.join(_entries(each, table, mesh_name))}}}" for each in shapes]
    return ["body:", *lines] if lines else []


def _entries(shape: Shape, table: Table, mesh_name: Callable[[str], str]) -> list[str]:
    lengths = []
    for i, value in enumerate([*shape.pose[:3, 3].tolist(), *shape.size]):
        factors = {name: round(rates[i], _FACTOR_PLACES) for name, rates in shape.symbols.items()}
        names = {name: factor for name, factor in factors.items() if factor}
        lengths.append(formatting.with_names(value, names, table.parameters, is_angle=False))
    xyz, sizes = lengths[:3], lengths[3:]
    rpy = [formatting.number(angle, True) for angle in rpy_from_matrix(shape.pose[:3, :3]).tolist()]
    scale = [f"{factor:.15g}" for factor in shape.size]
    if shape.kind == "mesh":
        solid = mesh_name(shape.file)
    elif shape.kind == "cylinder":
        solid = f"{{radius: {sizes[0]}, length: {sizes[1]}}}"
    else:
        solid = _list(sizes) if shape.kind == "box" else sizes[0]
    colour = shape.colour if isinstance(shape.colour, str) else _list([*map(repr, shape.colour)])
    entries = {
        f"{shape.kind}: {solid}": True,
        f"scale: {scale[0] if len(set(scale)) == 1 else _list(scale)}": (
            shape.kind == "mesh" and set(scale) != {"1"}
        ),
        f"xyz: {_list(xyz)}": set(xyz) != {"0"},
        f"rpy: {_list(rpy)}": set(rpy) != {"0"},
        f"colour: {colour}": colour != PLAIN,
        f"use: {shape.use}": shape.use != "both",
    }
    return [entry for entry, needed in entries.items() if needed]


def _list(texts: list[str]) -> str:
    return f"[{', '.join(texts)}]"
