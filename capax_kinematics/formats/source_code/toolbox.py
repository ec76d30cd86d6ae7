"""The links, robots and poses of Peter Corke's Robotics Toolbox, for MATLAB and for Python.

Arguments have the order and the defaults that the toolbox gives them. Its angles are radians.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.formats.source_code.values import (
    NOT_KNOWN,
    Record,
    Text,
    Unknown,
    Value,
    as_array,
    is_sequence,
    number,
    spoil,
    whole,
)
from capax_kinematics.rotations import matrix_from_rpy, transform
from capax_kinematics.units import ROUNDED_FULL_TURN

LINK_FIELDS = ("theta", "d", "a", "alpha", "sigma", "offset", "mdh", "flip")
ROBOTS = ("SerialLink", "DHRobot")

_REST = ("a", "alpha", "offset", "qlim", "flip")
#: For each class of the Python toolbox, its arguments in order, its sigma and its mdh.
PYTHON_LINKS = {
    "DHLink": (("d", "alpha", "theta", "a", "sigma", "mdh", "offset", "flip", "qlim"), 0, 0),
    "RevoluteDH": (("d", *_REST), 0, 0),
    "RevoluteMDH": (("d", *_REST), 0, 1),
    "PrismaticDH": (("theta", *_REST), 1, 0),
    "PrismaticMDH": (("theta", *_REST), 1, 1),
}
MATLAB_LINKS = ("Link", "Revolute", "Prismatic", "RevoluteMDH", "PrismaticMDH")

_FLAGS = ("standard", "modified", "revolute", "prismatic", "flip", "sym", "fast", "nofast")
_PAIRS = (*LINK_FIELDS[:4], "offset", "qlim", "m", "r", "i", "g", "b", "jm", "tc")
_TURNS = {"trotx": 0, "troty": 1, "trotz": 2, "Rx": 0, "Ry": 1, "Rz": 2}
_SHIFTS = {"Tx": 0, "Ty": 1, "Tz": 2}
POSES = (*_TURNS, *_SHIFTS, "transl", "SE3", "Trans", "RPY")


def python_link(name: str, values: Sequence[Value], keys: Mapping[str, Value], line: int) -> Record:
    """Return what RevoluteDH(...) or one of its kin makes."""
    order, sigma, mdh = PYTHON_LINKS[name]
    if len(values) > len(order) or keys.keys() & set(LINK_FIELDS) - set(order[len(values) :]):
        raise TypeError
    given = dict(zip(order, values, strict=False)) | dict(keys)
    return _link({"sigma": number(sigma), "mdh": number(mdh)} | given, line)


def matlab_link(name: str, values: Sequence[Value], line: int) -> Record:
    """Return what Link([theta d a alpha sigma offset]) or Link('d', 0.1, ...) makes."""
    vectors, flags, given = _options(values)
    if given.keys() - set(_PAIRS):
        raise ValueError
    slides = name.startswith("Prismatic") or "prismatic" in flags
    turns = name.startswith("Revolute") or "revolute" in flags
    if vectors:
        (row,) = (list(as_array(vector).flat) for vector in vectors)
        if len(row) < 4 or name != "Link" or (slides and whole(row[4]) != 1):
            raise ValueError
        # After a vector, the toolbox passes over the other options. A long one ends in dynamics.
        unused = given.keys() & {"offset", "qlim"} | flags & {"flip"}
        given = dict(zip(LINK_FIELDS[: 6 if len(row) == 6 else 5], row, strict=False))
        given["unused"] = [Text(key) for key in sorted(unused)]
    else:
        slides, turns = slides or "theta" in given, turns or "d" in given
        if slides and turns:
            raise ValueError
        given |= {"sigma": number(slides), "flip": number("flip" in flags)}
    return _link(given | {"mdh": number("modified" in flags or name.endswith("MDH"))}, line)


def _link(given: Mapping[str, Value], line: int) -> Record:
    link = Record(line, "link")
    link.update(dict.fromkeys(LINK_FIELDS, number(0)) | dict(given))
    return link


def _options(values: Sequence[Value]) -> tuple[list[Value], set[str], dict[str, Value]]:
    """Sort MATLAB's arguments into bare values, flags, and pairs of a name and a value."""
    bare, flags, pairs, rest = [], set(), {}, list(values)
    while rest:
        value = rest.pop(0)
        if not isinstance(value, Text):
            bare.append(value)
        elif (word := value.text.lower()) in _FLAGS:
            flags.add(word)
        elif word in ("mod", "std", "sta"):  # as older toolboxes take them
            flags.add("modified" if word == "mod" else "standard")
        else:
            pairs[word] = rest.pop(0)
    return bare, flags, pairs


def robot(values: Sequence[Value], keys: Mapping[str, Value], line: int, made: Record) -> Record:
    """Make `made` the robot that SerialLink(links, 'tool', T) or DHRobot(links, tool=T) is."""
    bare, flags, given = _options(values)
    given |= keys
    made.kind, made.line = "robot", line
    links = bare[0] if bare else given.pop("links")
    try:
        parts = as_array(links)
        if parts.ndim == 2 and not isinstance(parts.flat[0], Record | Unknown):
            flag = [Text("modified")] * ("modified" in flags)
            parts = as_array([matlab_link("Link", [row, *flag], line) for row in parts])
        made["links"] = list(parts.flat)
    except NOT_KNOWN:
        made["links"] = [Unknown(line)]
    for key, value in given.items():
        set_field(made, key, value, line)
    return made


def set_field(record: Record, key: str, value: Value, line: int) -> None:
    """Assign to a field. A robot hands its offsets and its limits on to its links."""
    record[key], record.lines[key] = value, line
    if record.kind == "link" and key in ("jointtype", "isflip"):
        slides = number(value.text == "P") if isinstance(value, Text) else Unknown(line)
        record.update({"sigma": slides} if key == "jointtype" else {"flip": value})
    if record.kind != "robot" or key not in (*LINK_FIELDS, "qlim"):
        return
    del record[key]
    links = [link for link in as_array(record["links"]).flat if isinstance(link, Record)]
    if key not in ("offset", "qlim"):
        spoil(links, line)
        return
    try:
        array = as_array(value)
        # Python's limits are 2 by n, and MATLAB's n by 2.
        parts = array.flat if key == "offset" else array.T if "python" in record else array
        shares = list(zip(links, parts, strict=True))
    except NOT_KNOWN:
        shares = [(link, Unknown(line)) for link in links]
    for link, share in shares:
        link[key] = share


def pose(name: str, values: Sequence[Value], keys: Mapping[str, Value]) -> Record:
    """Return what transl, trotx, SE3 or one of their kin makes. An SE3 multiplies as a matrix."""
    words = {each.text for each in (*values, *keys.values()) if isinstance(each, Text)}
    given = [each for each in values if not isinstance(each, Text)]
    if words - {"deg", "rad", "zyx"} or keys.keys() - {"unit", "order", "check"}:
        raise ValueError
    if name == "SE3" and len(given) == 1 and as_array(given[0]).size in (1, 16):
        return as_pose(matrix_of(given[0]))
    sizes = [float(item) for each in given for item in as_array(each).flat]
    if name in _TURNS or name in _SHIFTS:
        (size,) = sizes
        sizes = [size * (axis == (_TURNS | _SHIFTS)[name]) for axis in range(3)]
    x, y, z = sizes or (0.0, 0.0, 0.0)
    if name not in (*_TURNS, "RPY"):
        return as_pose(transform((x, y, z)))
    if "deg" in words:
        x, y, z = map(math.radians, sizes)
    if max(map(abs, (x, y, z))) > ROUNDED_FULL_TURN:  # degrees, as one release of it took them
        raise ValueError
    return as_pose(transform(rotation=matrix_from_rpy((x, y, z))))


def as_pose(matrix: Array) -> Record:
    """Return a 4x4 matrix as an SE3."""
    if not np.isfinite(matrix).all():
        raise OverflowError
    made = Record(0, "pose")
    made["A"] = as_array([[number(entry) for entry in row] for row in matrix])
    return made


def matrix_of(value: Value) -> Array:
    """Return the numbers of an SE3 or of a 4x4 array."""
    if isinstance(value, Record) and value.kind == "pose" and len(value) == 1:
        value = value["A"]
    if not is_sequence(value) or as_array(value).shape != (4, 4):
        raise TypeError
    return np.array([[float(entry) for entry in row] for row in value])
