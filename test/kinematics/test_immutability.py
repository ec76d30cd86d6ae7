"""A Robot cannot be changed, by assignment or through anything that it hands out."""

import copy
import dataclasses
import pickle
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pytest

from capax_kinematics import Robot
from capax_kinematics.formats.load import load
from capax_kinematics.model.chain import Chain
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.dh import Row, Table
from capax_kinematics.model.joints import Joint

STORED = (
    *("name", "geometry", "chain", "joints", "gripper", "limits", "poses"),
    *("home", "rest", "table", "mounts"),
)
COMPUTED = ("joint_names", "link_names", "solver", "pitch_terms")


@pytest.fixture(params=["table", "chain", "converted", "unpickled", "deep copy"])
def robot(request: pytest.FixtureRequest) -> Robot:
    loaded = Robot.load("capax_5r")
    return {
        "table": loaded,
        "chain": Robot(loaded.chain, loaded.joints),
        "converted": loaded.to_convention("khalil"),
        "unpickled": pickle.loads(pickle.dumps(loaded)),
        "deep copy": copy.deepcopy(loaded),
    }[request.param]


def parts_of(value: Any) -> Iterator[Any]:
    """Yield a value and everything inside it."""
    yield value
    if dataclasses.is_dataclass(value):
        inside = [getattr(value, field.name) for field in dataclasses.fields(value)]
    elif isinstance(value, Mapping):
        inside = list(value.values())
    else:
        inside = list(value) if isinstance(value, tuple | list) else []
    for each in inside:
        yield from parts_of(each)


@pytest.mark.parametrize("name", [*STORED, *COMPUTED, "fk", "new_attribute"])
def test_no_attribute_can_be_set_or_deleted(robot: Robot, name: str) -> None:
    getattr(robot, name, None)  # so that a cached value exists
    with pytest.raises(AttributeError):
        setattr(robot, name, None)
    with pytest.raises(AttributeError):
        delattr(robot, name)


@pytest.mark.parametrize("name", STORED)
def test_nothing_inside_an_attribute_can_be_changed(robot: Robot, name: str) -> None:
    for part in parts_of(getattr(robot, name)):
        if isinstance(part, np.ndarray):
            with pytest.raises(ValueError, match="read-only"):
                part[...] = 0
            with pytest.raises(ValueError, match="WRITEABLE"):
                part.flags.writeable = True
        elif isinstance(part, Mapping):
            with pytest.raises(TypeError):
                part["L23"] = 1  # type: ignore[index]
        elif dataclasses.is_dataclass(part):
            with pytest.raises(AttributeError):
                setattr(part, dataclasses.fields(part)[0].name, None)
        else:
            assert isinstance(part, tuple | frozenset | str | int | float | None)


@pytest.mark.parametrize(
    ("method", "arguments"),
    [
        ("__delitem__", ["L23"]),
        ("__ior__", [{"L23": 1}]),
        ("clear", []),
        ("pop", ["L23"]),
        ("popitem", []),
        ("setdefault", ["new", 1]),
        ("update", [{"L23": 1}]),
    ],
)
def test_the_named_lengths_refuse_every_way_to_change_a_dict(
    method: str, arguments: list[Any]
) -> None:
    with pytest.raises(TypeError, match="read-only"):
        getattr(Robot.load("capax_5r").table.parameters, method)(*arguments)


def test_what_is_computed_is_read_only_or_a_copy(robot: Robot) -> None:
    def answers() -> list[Any]:
        q = robot.home
        calls = [robot.fk(q), robot.frames(q), robot.jacobian(q), robot.joint_vector(q)]
        calls += [robot.ik(robot.fk(q)).solutions, robot.table.mounts(), robot.table.chain()]
        return [*calls, *(getattr(robot, name) for name in COMPUTED)]

    before = repr(answers())
    for part in list(parts_of(answers())):
        if isinstance(part, np.ndarray) and part.flags.writeable:
            part[...] = 7
        elif isinstance(part, list):
            part.clear()
    assert repr(answers()) == before


def test_a_robot_keeps_nothing_that_its_maker_can_change() -> None:
    symbols, parameters, base = {"a": {"L": 1.0}}, {"L": 0.1}, np.eye(4)
    rows: Any = [Row(0, 0, 0.1, 0, symbols=symbols)]
    joints, poses = [Joint.with_defaults("turn")], {"home": np.array([0.5])}
    slides: Any = [False]
    robot = Robot(Table("standard", rows, base, parameters=parameters), joints, poses=poses)
    chain = Chain(robot.chain.fixed, slides)
    symbols["a"]["L"] = parameters["L"] = base[0, 3] = poses["home"][0] = 9
    for each in (rows, joints, slides):
        each.clear()
    assert robot.table.rows[0].symbols == {"a": {"L": 1.0}}
    assert robot.table.parameters == {"L": 0.1}
    assert (robot.table.base[0, 3], robot.home[0], robot.joint_names) == (0, 0.5, ["turn"])
    assert chain.prismatic == (False,)


def test_a_changed_copy_is_made_with_replace() -> None:
    robot = Robot.load("capax_5r")
    renamed = dataclasses.replace(robot, name="mine")
    assert (type(renamed), renamed.name, robot.name) == (Robot, "mine", "capax_5r")
    assert renamed.gripper == robot.gripper


def test_the_readers_return_a_plain_description(tmp_path: Path) -> None:
    urdf = tmp_path / "arm.urdf"
    urdf.write_text(Robot.load("capax_5r").to_urdf())
    assert type(load("capax_5r")) is type(load(urdf)) is ArmDescription
