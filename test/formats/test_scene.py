"""Scenes, from dicts and from files."""

import math
import pickle
from pathlib import Path

import numpy as np
import pytest

from capax_kinematics import CapaxError, Scene

SAMPLE = Path(__file__).parent / "data/scene_format_1.yaml"
BALL = {"name": "ball", "sphere": 0.02, "xyz": [0.1, 0.2, 0.02]}
#: At (0.1, 0.2, 0.05), looking straight down.
TOOL = np.array([[0, 1, 0, 0.1], [1, 0, 0, 0.2], [0, 0, -1, 0.05], [0, 0, 0, 1]])


def load(tmp_path, text, encoding="utf-8"):
    (tmp_path / "desk.yaml").write_text(text, encoding)
    return Scene.load(tmp_path / "desk.yaml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_format_1_file_opens_whole(tmp_path, encoding):
    scene = load(tmp_path, SAMPLE.read_text().replace("mug", "thé"), encoding)
    assert scene.floor == -0.005
    assert [(each.name, each.shape.kind, each.is_held) for each in scene.obstacles] == [
        ("thé", "cylinder", False),
        ("wall", "box", False),
        ("ball", "sphere", False),
    ]
    mug, wall, ball = (each.shape for each in scene.obstacles)
    assert (*mug.size, *wall.size, *ball.size) == pytest.approx(
        (0.04, 0.09, 0.3, 0.01, 0.12, 0.0205)
    )
    cos = math.sqrt(3) / 2
    expected = [[cos, -0.5, 0, -0.15], [0.5, cos, 0, 0.1], [0, 0, 1, 0.06], [0, 0, 0, 1]]
    assert wall.pose == pytest.approx(np.array(expected))


def test_a_file_takes_arithmetic_units_and_named_values(tmp_path):
    text = """
    units: {length: cm}
    parameters: {H: 9}
    obstacles:
      - {name: a, cylinder: {radius: 2,5, length: H}, xyz: [1 in, 200 mm, H/2], rpy: [pi/2, 0, 0]}
    """
    shape = load(tmp_path, text).obstacle("a").shape
    assert shape.size == pytest.approx((0.025, 0.09))
    assert shape.pose[:3, 3] == pytest.approx([0.0254, 0.2, 0.045])
    assert shape.pose[:3, 2] == pytest.approx([0, -1, 0])


@pytest.mark.parametrize(
    ("text", "floor"), [("format: 1", 0), ("Floor: null", None), ("floor: 0.02", 0.02)]
)
def test_the_floor_is_at_zero_unless_the_file_says_otherwise(tmp_path, text, floor):
    assert load(tmp_path, text).floor == floor


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format: 1", "format: 2", "line 1.*Update capax"),
        ("units: {length: mm, angle: deg}\n", "", "length unit is left open.*line 5"),
        ("length: mm", "length: m", "line 5.*Was 40 mm meant"),
        ("length: mm", "length: deg", "line 2.*no unit for this"),
        ("angle: deg", "angle: rad", "line 6.*as degrees would be"),
        ("floor: -5", "floor: 20 m", "line 3.*Is the unit right"),
        ("floor: -5", "floor: table", 'line 3.*"table" is no number'),
        ("obstacles", "obstacle", 'line 4.*Did you mean "obstacles"'),
        ("radius: 40, ", "", 'line 5.*missing "radius"'),
        ("[0, 200, 45]", "[0, 200]", "line 5.*expected 3 values"),
        ("[0, 200, 45]", "[0, 200, 45 deg]", "line 5.*a length belongs here"),
        ("name: wall", "name: mug", 'line 6.*two obstacles are called "mug"'),
        ("name: ball", "name: link_2", "line 7.*name of the floor or of a link"),
        ("20.5", "-20", "line 8.*above 0"),
        ("20.5", ".nan", "line 8.*cannot read"),
        ("20.5", '"1,250"', "line 8.*decimals or thousands"),
        ("    xyz: [90, 150, 20]\n", "", "line 7.*give xyz"),
    ],
)
def test_a_mistake_in_a_file_is_given_its_line(tmp_path, old, new, message):
    with pytest.raises(CapaxError, match=f"desk.yaml.*{message}"):
        load(tmp_path, SAMPLE.read_text().replace(old, new))


@pytest.mark.slow
def test_a_file_holds_10000_obstacles_and_no_more(tmp_path):
    line = "- {name: o%d, cylinder: {radius: 1, length: 1}, xyz: [1, 1, 1], rpy: [0, 0, 30]}\n"
    text = "obstacles:\n" + "".join(line % i for i in range(10_000))
    scene = load(tmp_path, text)
    assert len(scene.obstacles) == 10_000
    with pytest.raises(CapaxError, match=r"line 10002.*at most 10000"):
        load(tmp_path, text + line % -1)
    with pytest.raises(CapaxError, match="at most 10000"):
        scene.with_obstacle(BALL)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"xzy": 1}, 'unknown key "xzy". Did you mean "xyz"'),
        ({"name": None}, "give it a name"),
        ({"name": 3}, "must be a word"),
        ({"name": "x" * 101}, "at most 100 characters"),
        ({"name": "floor"}, "Choose another"),
        ({"name": "left_finger"}, "Choose another"),
        ({"box": [1, 1, 1]}, "one of box, cylinder and sphere, not 2"),
        ({"sphere": None}, "not 0"),
        ({"sphere": 0}, "above 0"),
        ({"sphere": math.nan}, "must be finite"),
        ({"sphere": [1, 2]}, "must be a number"),
        ({"sphere": 20}, "Was 20 mm meant"),
        ({"sphere": None, "box": [1, 1]}, "must be a list of 3"),
        ({"sphere": None, "cylinder": {"radius": 1, "height": 1}}, '"length"'),
        ({"xyz": [0, -200, 45]}, "Was -200 mm meant"),
        ({"xyz": "here"}, "must be numbers"),
        ({"rpy": [0, 0, 30]}, "Was 30 deg meant"),
    ],
)
def test_a_bad_dict_is_refused_with_its_cause(change, message):
    with pytest.raises(CapaxError, match=message):
        Scene([{key: value for key, value in (BALL | change).items() if value is not None}])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((BALL,), "list of dicts"),
        (("desk.yaml",), "use Scene.load"),
        ((["ball"],), "An obstacle is a dict"),
        (([BALL, BALL],), 'Two obstacles are called "ball"'),
        (([], math.nan), "must be finite"),
        (([], 50), "Was 50 mm meant"),
    ],
)
def test_a_bad_scene_is_refused_with_its_cause(arguments, message):
    with pytest.raises(CapaxError, match=message):
        Scene(*arguments)


def test_an_attached_obstacle_goes_with_the_tool():
    standing = Scene([BALL])
    held = standing.with_attached("ball", TOOL)
    assert held.obstacle("ball").is_held
    assert held.obstacle("ball").shape.pose[:3, 3] == pytest.approx([0, 0, 0.03])
    elsewhere = TOOL.copy()
    elsewhere[0, 3] = -0.1
    ball = held.with_detached("ball", elsewhere).obstacle("ball")
    assert not ball.is_held
    assert ball.shape.pose[:3, 3] == pytest.approx([-0.1, 0.2, 0.02])
    with pytest.raises(CapaxError, match="already"):
        held.with_attached("ball", TOOL)
    with pytest.raises(CapaxError, match="not attached"):
        standing.with_detached("ball", TOOL)


def test_a_change_gives_a_new_scene():
    empty = Scene(floor=None)
    one = empty.with_obstacle(BALL)
    assert (len(empty.obstacles), len(one.obstacles), one.floor) == (0, 1, None)
    assert one.without_obstacle("ball").obstacles == ()
    with pytest.raises(CapaxError, match=r'no obstacle "bal"\. Did you mean "ball"'):
        one.without_obstacle("bal")


def test_a_scene_and_its_pickled_copy_cannot_be_changed():
    scene = Scene([BALL], 0.01).with_attached("ball", TOOL)
    for each in (scene, pickle.loads(pickle.dumps(scene))):
        assert repr(each) == "<Scene: floor at 0.01 m, ball (held)>"
        with pytest.raises(ValueError, match="read-only"):
            each.obstacles[0].shape.pose[0, 3] = 1
        with pytest.raises(AttributeError):
            each.floor = 0
