"""Read the visual and collision shapes of a URDF's links."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from capax_kinematics.errors import FileError
from capax_kinematics.formats.addresses import mesh_path
from capax_kinematics.formats.packages import Packages
from capax_kinematics.formats.urdf.values import numbers, origin_of
from capax_kinematics.formats.urdf.xml_file import Element
from capax_kinematics.language import tr
from capax_kinematics.model.shapes import PALETTE, PLAIN, THINNEST, Colour, Kind, Shape, Use
from capax_kinematics.rotations import screw_z

#: For each kind, its attributes with the count of numbers in each.
_SIZES: dict[Kind, dict[str, int]] = {
    "box": {"size": 3},
    "cylinder": {"radius": 1, "length": 1},
    "sphere": {"radius": 1},
}


class ShapeReader:
    """Reads one link at a time. A faulty shape does not stop the arm from loading."""

    def __init__(self, document: Element, packages: Packages) -> None:
        self._find = cache(partial(mesh_path, packages=packages))
        visuals = (visual for link in document.all("link") for visual in link.all("visual"))
        materials = [m for owner in (*visuals, document) for m in owner.all("material")]
        self._colours = {m.attributes.get("name"): rgba for m in materials if (rgba := _colour(m))}
        self._colours.pop("", None)
        self.faults: list[FileError] = []

    def shapes_of(self, link: Element) -> list[Shape]:
        """Return a link's shapes in its frame. With no collision shape, its visuals serve too."""
        visuals, collisions = self._all(link, "visual"), self._all(link, "collision")
        if not collisions or (
            len(visuals) == len(collisions) and all(map(is_same_solid, visuals, collisions))
        ):
            return [replace(shape, use="both") for shape in visuals]
        return visuals + collisions

    def _all(self, link: Element, use: Use) -> list[Shape]:
        shapes = []
        for element in link.all(use):
            try:
                shapes += self._shapes(element, use)
            except FileError as fault:
                self.faults.append(fault)
        return shapes

    def _shapes(self, element: Element, use: Use) -> list[Shape]:
        geometry = element.child("geometry")
        if len(geometry.children) != 1:
            raise geometry.error(
                tr("<geometry> needs one shape, not {given}.", given=len(geometry.children))
            )
        (solid,) = geometry.children
        pose, colour = origin_of(element), self._colour(element.all("material"))
        if solid.tag == "mesh":
            is_even = len(solid.attributes.get("scale", "").split()) == 1
            scale = (
                numbers(solid, "scale", "1") * 3 if is_even else numbers(solid, "scale", "1 1 1")
            )
            if not all(scale):
                raise solid.error(tr("a mesh's scale cannot be 0."))
            file = self._find(solid.required("filename"))
            return [Shape("mesh", tuple(scale), pose, colour, use, file)]
        is_capsule = solid.tag == "capsule"  # a cylinder, with a sphere centred on each end
        kind = "cylinder" if is_capsule else next((k for k in _SIZES if k == solid.tag), None)
        if kind is None:
            raise solid.error(
                tr("<{tag}> is no box, cylinder, sphere, capsule or mesh.", tag=solid.tag)
            )
        size = []
        for key, count in _SIZES[kind].items():
            solid.required(key)
            size += numbers(solid, key, "0 " * count)
        if min(size) < 0:
            raise solid.error(tr("a {kind}'s sizes cannot be negative.", kind=solid.tag))
        shape = Shape(kind, tuple(max(each, THINNEST) for each in size), pose, colour, use)
        ends = [pose @ screw_z(0, side * size[1] / 2) for side in (-1, 1)] if is_capsule else []
        return [shape, *(Shape("sphere", shape.size[:1], end, colour, use) for end in ends)]

    def _colour(self, materials: Iterable[Element]) -> Colour:
        found = (_colour(m) or self._colours.get(m.attributes.get("name", "")) for m in materials)
        return next(filter(None, found), PLAIN)


def is_same_solid(first: Shape, second: Shape, tolerance: float = 0.0) -> bool:
    """Tell whether two shapes differ only in their colour and their use."""
    ours, theirs = ([*shape.size, *shape.pose.flat] for shape in (first, second))
    is_alike = (first.kind, first.file) == (second.kind, second.file)
    return is_alike and np.allclose(ours, theirs, rtol=tolerance, atol=tolerance / 10)


def _colour(material: Element) -> Colour | None:
    """Return a material's colour. One that is wrongly written is not worth a message."""
    try:
        colour = material.child("color")
        colour.required("rgba")
        rgba = tuple(min(max(value, 0.0), 1.0) for value in numbers(colour, "rgba", "0 0 0 0"))
    except FileError:
        return None
    return next((name for name in PALETTE if PALETTE[name] == rgba), rgba)
