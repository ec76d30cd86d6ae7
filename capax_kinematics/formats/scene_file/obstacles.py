"""One obstacle as a dict, with the keys of a scene file, in metres and radians."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Literal

from capax_kinematics.arrays import as_array, frozen
from capax_kinematics.body import Shape
from capax_kinematics.collision import Obstacle
from capax_kinematics.errors import CapaxError, suggest
from capax_kinematics.language import tr
from capax_kinematics.rotations import matrix_from_rpy, transform
from capax_kinematics.units import ROUNDED_FULL_TURN, degrees_hint, figure, millimetres

#: The largest size or coordinate, in metres. A larger number is all but surely millimetres, and
#: would put the obstacle where it protects nothing.
MAX_LENGTH = 10.0
MAX_NAME_LENGTH = 100

SHAPES: tuple[Literal["box", "cylinder", "sphere"], ...] = ("box", "cylinder", "sphere")
KEYS = ("name", *SHAPES, "xyz", "rpy")
CYLINDER_KEYS = ("radius", "length")

#: What a collision calls the floor and the arm's parts.
_RESERVED_NAMES = re.compile(r"floor|base_link|link_\d+|tool0|left_finger|right_finger")
#: Control characters, and the surrogates that UTF-8 cannot carry.
_UNPRINTABLE = re.compile(r"[\0-\x1f\x7f-\x9f\ud800-\udfff]")


class BadObstacle(CapaxError):
    """An obstacle is described wrongly.

    Attributes:
        key: The key whose value is at fault, or "" if it is the whole obstacle.
    """

    def __init__(self, message: str, key: str = "") -> None:
        super().__init__(message)
        self.key = key


def obstacle_from(entry: object) -> Obstacle:
    """Return the obstacle that a dict describes, or raise `BadObstacle`."""
    if not isinstance(entry, Mapping):
        raise BadObstacle(
            tr(
                'An obstacle is a dict such as {{"name": "ball", "sphere": 0.02, "xyz": [0, 0.2, '
                "0.02]}}, not {entry}.",
                entry=repr(entry)[:80],
            )
        )
    name, key = entry.get("name"), ""
    try:
        for key in entry:
            if key not in KEYS:
                raise CapaxError(
                    tr('unknown key "{key}". {hint}', key=key, hint=suggest(str(key), KEYS))
                )
        key = "name"
        name = _name(name)
        key = ""
        kinds = [kind for kind in SHAPES if kind in entry]
        if len(kinds) != 1:
            raise CapaxError(
                tr("give one of box, cylinder and sphere, not {given}.", given=len(kinds))
            )
        if "xyz" not in entry:
            raise CapaxError(tr("give xyz, which is its centre."))
        key = kinds[0]
        size = _size(key, entry[key])
        key = "xyz"
        pose = transform(_lengths(entry[key], key, (3,)))
        key = "rpy"
        if entry.get(key) is not None:
            pose[:3, :3] = matrix_from_rpy(_angles(entry[key]))
    except CapaxError as error:
        if isinstance(name, str):
            message = tr(
                'The obstacle "{name}": {problem}', name=name[:MAX_NAME_LENGTH], problem=error
            )
        else:
            message = tr("An obstacle: {problem}", problem=error)
        raise BadObstacle(message, str(key)) from None
    return Obstacle(name, Shape(kinds[0], size, frozen(pose), "steel"))


def _name(name: object) -> str:
    if name is None:
        raise CapaxError(tr("give it a name."))
    if not isinstance(name, str) or not name.strip() or _UNPRINTABLE.search(name):
        raise CapaxError(tr("the name must be a word or a few, not {name}.", name=repr(name)[:80]))
    if len(name) > MAX_NAME_LENGTH:
        raise CapaxError(tr("a name has at most {most} characters.", most=MAX_NAME_LENGTH))
    if _RESERVED_NAMES.fullmatch(name):
        raise CapaxError(tr("that is the name of the floor or of a link. Choose another."))
    return name


def _size(kind: str, value: object) -> tuple[float, ...]:
    if kind == "box":
        size = _lengths(value, "box", (3,))
    elif kind == "sphere":
        size = _lengths(value, tr("sphere, which is the radius,"), ())
    elif isinstance(value, Mapping) and value.keys() == set(CYLINDER_KEYS):
        size = _lengths(value["radius"], tr("the radius"), ())
        size += _lengths(value["length"], tr("the length"), ())
    else:
        raise CapaxError(
            tr(
                'cylinder must be {{"radius": ..., "length": ...}}, not {value}.',
                value=repr(value)[:80],
            )
        )
    if min(size) <= 0:
        raise CapaxError(
            tr(
                "a {kind}'s sizes must be above 0, and one is {length}.",
                kind=kind,
                length=millimetres(min(size)),
            )
        )
    return tuple(size)


def _lengths(value: object, name: str, shape: tuple[int, ...]) -> list[float]:
    lengths: list[float] = as_array(value, name, shape).ravel().tolist()
    if abs(largest := max(lengths, key=abs)) > MAX_LENGTH:
        raise CapaxError(
            tr(
                "{name} holds {largest} m, and the limit is {most} m. Was {largest} mm meant?",
                name=name,
                largest=figure(largest),
                most=figure(MAX_LENGTH),
            )
        )
    return lengths


def _angles(value: object) -> list[float]:
    angles: list[float] = as_array(value, "rpy", (3,)).tolist()
    if abs(largest := max(angles, key=abs)) > ROUNDED_FULL_TURN:
        raise CapaxError(tr("rpy is out of range.{hint}", hint=degrees_hint(largest)))
    return angles
