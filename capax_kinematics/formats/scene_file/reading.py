"""Read a scene file: a floor and obstacles in YAML, with a robot file's units and arithmetic."""

from __future__ import annotations

import os
from typing import Any

from capax_kinematics.collision import Obstacle
from capax_kinematics.errors import suggest
from capax_kinematics.formats.cells.parameters import Parameters
from capax_kinematics.formats.drafts.measures import (
    InferredUnit,
    Measure,
    angle_unit,
    check_separators,
    length_unit,
)
from capax_kinematics.formats.scene_file.obstacles import (
    CYLINDER_KEYS,
    KEYS,
    MAX_LENGTH,
    BadObstacle,
    obstacle_from,
)
from capax_kinematics.formats.text import MAX_FILE_BYTES, read_text
from capax_kinematics.formats.yaml_file import Node, parse_yaml
from capax_kinematics.language import tr, translatable
from capax_kinematics.units import ANGLE_UNITS, LENGTH_UNITS, figure

FORMAT = 1
MAX_OBSTACLES = 10_000
#: YAML values for each obstacle. A turned cylinder, with its keys, has 19.
_VALUES_EACH = 25

_KEYS = ("format", "units", "parameters", "floor", "obstacles")
_OPEN_UNIT = {
    "length": translatable(
        "the length unit is left open: {doubt}. State it, as in units: {{length: mm, angle: deg}}."
    ),
    "angle": translatable(
        "the angle unit is left open: {doubt}. State it, as in units: {{length: mm, angle: deg}}."
    ),
}


def read_scene_file(path: str | os.PathLike[str]) -> tuple[list[Obstacle], float | None]:
    """Return a file's obstacles, and the height of its floor or None."""
    text = read_text(path, MAX_FILE_BYTES)
    document = parse_yaml(text, str(path), FORMAT, MAX_OBSTACLES * _VALUES_EACH)
    fields = document.fields([], _KEYS, may_be_empty=["floor"])
    nodes = fields["obstacles"].items() if "obstacles" in fields else []
    if len(nodes) > MAX_OBSTACLES:
        raise nodes[MAX_OBSTACLES].error(
            tr("a scene holds at most {most} obstacles.", most=MAX_OBSTACLES)
        )

    # The units may depend on every number, so all are read before any is converted.
    numbers = _Numbers(fields.get("parameters"))
    floor = fields.get("floor")
    height = numbers.read(floor) if floor and floor.value is not None else None
    entries = [_entry(node, numbers) for node in nodes]
    numbers.settle_units(fields.get("units"), document)

    obstacles: dict[str, Obstacle] = {}
    for node, entry in zip(nodes, entries, strict=True):
        try:
            obstacle = obstacle_from(numbers.in_si(entry))
        except BadObstacle as error:
            raise node.fields([], KEYS).get(error.key, node).error(str(error)) from None
        if obstacles.setdefault(obstacle.name, obstacle) is not obstacle:
            raise node.error(
                tr('two obstacles are called "{name}". Give each its own name.', name=obstacle.name)
            )
    if height and abs(numbers.in_si(height)) > MAX_LENGTH:
        raise height.cell.error(
            tr(
                "the floor is {height} m from the base. Is the unit right? For no floor, write "
                "null.",
                height=figure(numbers.in_si(height)),
            )
        )
    return list(obstacles.values()), numbers.in_si(height) if floor else 0.0


def _entry(node: Node, numbers: _Numbers) -> dict[str, Any]:
    """Return an obstacle's dict, with a `Measure` for each number."""
    entry: dict[str, Any] = {}
    for key, value in node.fields([], KEYS).items():
        if key == "name":
            entry[key] = value.text()
        elif key == "sphere":
            entry[key] = numbers.read(value)
        elif key == "cylinder":
            entry[key] = {k: numbers.read(v) for k, v in value.fields(CYLINDER_KEYS).items()}
        else:
            entry[key] = [numbers.read(item, is_angle=key == "rpy") for item in value.items(3)]
    return entry


class _Numbers:
    """All the lengths and angles of one file, and the units of those that name none."""

    def __init__(self, parameters: Node | None) -> None:
        definitions = parameters.entries() if parameters else {}
        self._names = list(definitions)
        self._parameters = Parameters({name: node.cell() for name, node in definitions.items()}, {})
        self._all: list[Measure] = []
        self._units: dict[str, str] = {}

    def read(self, node: Node, is_angle: bool = False) -> Measure:
        cell = node.cell()
        terms = self._parameters.expand(self._parameters.parse(cell), cell)
        if self._parameters.missing:
            name, user = next(iter(self._parameters.missing.items()))
            hint = (
                suggest(name, self._names) if self._names else tr("Give it one under parameters.")
            )
            raise user.error(
                tr('"{name}" is no number, and has no value. {hint}', name=name, hint=hint)
            )
        measure = Measure(terms, cell, is_angle, "geometry")
        measure.check_kind()
        self._all.append(measure)
        return measure

    def settle_units(self, node: Node | None, document: Node) -> None:
        stated = node.fields([], ["length", "angle"]) if node else {}
        for kind, known in (("length", LENGTH_UNITS), ("angle", ANGLE_UNITS)):
            if kind in stated:
                unit = InferredUnit(stated[kind].unit(known))
            else:
                unit = length_unit(self._all, "") if kind == "length" else angle_unit(self._all)
            if unit.doubt:
                raise (node or document).error(tr(_OPEN_UNIT[kind], doubt=unit.doubt))
            self._units[kind] = unit.unit
        for each in self._all:
            each.check_radians(self._units["angle"])
        check_separators(
            [
                (cell, not each.is_angle and self._units["length"] != "m")
                for each in self._all
                for cell in (each.cell, *self._parameters.definitions_for(each.cell))
            ]
        )

    def in_si(self, value: Any) -> Any:
        """Return `value` with metres or radians in place of each `Measure` in it."""
        if isinstance(value, Measure):
            return value.in_si(self._units["angle" if value.is_angle else "length"]) + 0.0
        if isinstance(value, dict):
            return {key: self.in_si(each) for key, each in value.items()}
        return [self.in_si(each) for each in value] if isinstance(value, list) else value
