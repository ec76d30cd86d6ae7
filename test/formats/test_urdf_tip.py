"""Where a URDF's arm ends without --tip, and its gripper. Pinocchio is the oracle."""

import math
import time
import warnings

import numpy as np
import pytest
from click.testing import CliRunner
from numpy.testing import assert_allclose

from capax_driver import Arm
from capax_kinematics import CapaxError, CapaxWarning, Planner, Robot
from capax_kinematics.body import collision_shapes, is_estimated
from capax_kinematics.formats.options import OptionNeeded
from capax_kinematics.formats.urdf.tip import MAX_SEARCHED_LINKS
from capax_tools.cli import main
from support.files import Files, assert_same_poses
from support.urdfs import joint, limit, pinocchio_pose, solid, urdf

pytestmark = pytest.mark.filterwarnings("ignore::capax_kinematics.CapaxWarning")

BOX = solid('<box size="0.01 0.01 0.06"/>', "0 0 0.03")
MOTORS = ["to_turn", "to_upper", "to_fore", "to_wrist"]


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path, "arm.urdf")


def pitch(parent, child, **more):
    return joint(parent, child, **{"axis": "0 1 0", "shapes": BOX} | more)


def frame(parent, child, xyz="0 0 0.05", **more):
    return joint(parent, child, "fixed", xyz, **more)


def follows(leader, factor=1):
    return limit(-9, 9) + f'<mimic joint="to_{leader}" multiplier="{factor}"/>'


def slides(palm="wrist", left="left_finger", right="right_finger", is_mimic=True):
    """Return two fingers that touch at 0, and slide out by 20 mm each at 50 mm/s."""
    own = limit(0, 0.02, velocity=0.05)
    other = own + f'<mimic joint="to_{left}"/>' * is_mimic
    return joint(palm, left, "prismatic", axis="0 1 0", more=own, shapes=BOX) + joint(
        palm, right, "prismatic", axis="0 -1 0", more=other, shapes=BOX
    )


def hinges(left, right, more=None, stroke=0.5):
    return pitch("wrist", left, xyz="0.01 0 0.05", more=limit(0, stroke)) + pitch(
        "wrist", right, xyz="-0.01 0 0.05", more=more or follows(left, -1)
    )


UPPER_ARM = joint("root", "turn", shapes=BOX) + pitch("turn", "upper") + pitch("upper", "fore")


def arm(*parts):
    return urdf(UPPER_ARM, joint("fore", "wrist", shapes=BOX), *parts)


HANDS = {
    "a tcp": (slides() + frame("wrist", "ee_link") + frame("wrist", "hand_tcp"), "hand_tcp"),
    "an ee_link": (slides() + frame("wrist", "ee_link") + frame("wrist", "camera"), "ee_link"),
    "a mount": (frame("wrist", "ee_link") + slides("ee_link") + frame("ee_link", "tip"), "tip"),
    "one jaw": (pitch("wrist", "jaw") + frame("wrist", "gripper_frame_link"), "gripper_frame_link"),
    "a palm": (frame("wrist", "plate") + slides("plate") + frame("wrist", "lamp"), "plate"),
    "nameless slides": (slides("wrist", "l5", "l6", is_mimic=False), "wrist"),
    "nameless hinges": (hinges("l5", "l6"), "wrist"),
    "hinges with a motor each": (hinges("l5", "l6", limit(-0.5, 0)), "wrist"),
    "a jaw at the only end": (pitch("wrist", "moving_jaw"), "wrist"),
    "a head": (slides() + joint("turn", "pan") + pitch("pan", "tilt"), "wrist"),
    "two names for a frame": (slides() + frame("wrist", "tcp") + frame("wrist", "a_tcp"), "tcp"),
    "french": (hinges("doigt_g", "doigt_d") + frame("wrist", "Outil"), "Outil"),
}


@pytest.mark.parametrize("hand", HANDS)
def test_the_evident_tip_is_taken_and_named_and_the_fingers_are_a_gripper(files, hand):
    text, tip = arm(HANDS[hand][0]), HANDS[hand][1]
    with pytest.warns(CapaxWarning, match=f'taken to end at "{tip}". Its gripper is "to_'):
        robot = files.load(text)
    assert (robot.tip, robot.joint_names) == (tip, MOTORS)
    q = [0.3, -0.4, 0.5, 0.2]
    expected = pinocchio_pose(text, tip, dict(zip(MOTORS, q, strict=True)))
    assert_allclose(robot.fk(q), expected, atol=1e-12)


@pytest.mark.filterwarnings("error")
def test_a_tip_that_is_given_or_is_tool0_needs_no_remark_and_keeps_the_gripper(files):
    for robot in (
        files.load(arm(slides()), tip="wrist"),
        files.load(arm(slides(), frame("wrist", "tool0"), frame("wrist", "ee_link"))),
    ):
        assert robot.gripper.joint_name == "to_left_finger"
    assert robot.tip == "tool0"
    assert files.load(arm(slides()), tip="fore").gripper is None


def test_tool0_comes_before_a_tool_centre_point_but_not_in_silence(files):
    with pytest.warns(CapaxWarning, match='taken to end at "tool0"'):
        files.load(arm(slides(), frame("wrist", "tool0"), frame("tool0", "tcp")))


def test_each_motor_that_is_left_out_is_named(files):
    with pytest.warns(CapaxWarning, match="are left out: to_pan, to_tilt. Give --tip"):
        files.load(arm(HANDS["a head"][0]))


def test_a_wrist_that_is_named_after_its_gripper_stays_a_joint(files):
    text = urdf(UPPER_ARM, joint("fore", "gripper"), pitch("gripper", "jaw"))
    assert files.load(text).joint_names == [*MOTORS[:3], "to_gripper"]


@pytest.mark.parametrize(
    ("parts", "choices"),
    [
        (frame("wrist", "a_tcp") + frame("wrist", "b_tcp", "0 0.1 0"), "a_tcp b_tcp"),
        (frame("wrist", "pen") + frame("wrist", "knife"), "wrist pen knife"),
        (joint("wrist", "gripper"), "wrist gripper"),
        (slides() + joint("root", "other") + slides("other", "jaw_a", "jaw_b"), "other wrist"),
        (joint("root", "a") + pitch("a", "b") + pitch("b", "c"), "c wrist"),
    ],
    ids=["two tools", "two nameless tools", "a wrist or a jaw", "two hands", "two arms"],
)
def test_what_is_really_unclear_is_asked(files, parts, choices):
    with pytest.raises(OptionNeeded) as caught:
        files.load(arm(parts))
    assert caught.value.options == ("tip",)
    assert [line.split()[1] for line in str(caught.value).splitlines()[1:]] == choices.split()


LEVEL = pitch("fore", "a", more=follows("upper", -1)) + pitch("a", "b", more=follows("fore", -1))
#: A second parallelogram, whose joints mimic each other in a line.
TWIN = (
    pitch("turn", "c", xyz="0.03 0 0.1", more=follows("upper"))
    + pitch("c", "d", more=follows("c", -1))
    + pitch("d", "e", more=follows("fore"))
)
LINKAGES = {
    "nameless rods": (LEVEL + TWIN + joint("b", "spin"), "spin", 4),
    "rods and fingers": (LEVEL + TWIN + slides("b"), "b", 3),
    "rods and a tool": (LEVEL + TWIN + frame("b", "tcp"), "tcp", 3),
    "a rod that has an end": (
        LEVEL + pitch("upper", "rod", more=follows("fore")) + frame("rod", "rod_end"),
        "b",
        3,
    ),
    "a loose rod": (pitch("fore", "l4") + pitch("fore", "rod", xyz="0 0.01 0.1"), "l4", 4),
    "a loose link": (
        pitch("fore", "l4") + frame("l4", "tcp") + pitch("fore", "l5", xyz="0 0.01 0.1"),
        "tcp",
        4,
    ),
}


@pytest.mark.parametrize("linkage", LINKAGES)
def test_a_linkages_rods_are_neither_the_tip_nor_fingers(files, linkage):
    parts, tip, count = LINKAGES[linkage]
    robot = files.load(urdf(UPPER_ARM, parts))
    assert (robot.tip, len(robot.joints)) == (tip, count)
    assert (robot.gripper is not None) == ("finger" in parts)


def test_a_motor_that_drives_the_arm_is_not_its_gripper_too(files):
    text = urdf(UPPER_ARM, pitch("fore", "a", more=follows("jaw")), pitch("a", "jaw"))
    robot = files.load(text, tip="a")
    assert (robot.joint_names[-1], robot.gripper) == ("to_jaw", None)


def test_a_nameless_loose_rod_beside_a_wrist_is_asked_about(files):
    text = urdf(UPPER_ARM, pitch("fore", "l4"), pitch("fore", "l5", xyz="0 0 0.03"))
    assert "Give --tip" in files.refusal(text)


@pytest.mark.parametrize(
    ("hand", "opening", "speed"),
    [
        (slides(), 0.04, 0.1),
        # The tip of a finger 60 mm long travels the chord of its turn, which takes 0.5 / 3 s.
        (hinges("l5", "l6"), 2 * 0.12 * math.sin(0.25), 12 * 0.12 * math.sin(0.25)),
        # The tool frame is 80 mm past the jaw's hinge.
        (
            pitch("wrist", "jaw", more=limit(0, 1)) + frame("wrist", "tcp", "0 0 0.18"),
            0.16 * math.sin(0.5),
            0.48 * math.sin(0.5),
        ),
    ],
    ids=["slides", "hinges", "jaw"],
)
def test_the_opening_is_how_far_the_fingertips_travel(files, hand, opening, speed):
    gripper = files.load(arm(hand)).gripper
    assert (gripper.max_opening, gripper.max_velocity) == pytest.approx((opening, speed))


def test_an_opening_that_the_file_does_not_tell_is_assumed_with_a_warning(files):
    with pytest.warns(CapaxWarning, match=r"line \d.*how far \"to_l5\" opens.*40\smm is assumed"):
        assert files.load(arm(hinges("l5", "l6", stroke=0))).gripper.max_opening == 0.04


def test_the_gripper_adds_no_shapes_to_the_files_own(files):
    robot = files.load(arm(slides()))
    bare = Robot(robot.chain, robot.joints, body=robot.body)
    assert not is_estimated(robot)
    ours, theirs = (
        {link: [shape.size for shape in shapes] for link, shapes in collision_shapes(each).items()}
        for each in (robot, bare)
    )
    assert ours == theirs | {"left_finger": [], "right_finger": []}


@pytest.mark.parametrize("hand", ["a tcp", "one jaw"])
@pytest.mark.parametrize("shapes", [BOX, ""], ids=["shapes", "none"])
def test_the_gripper_survives_a_robot_file_and_a_urdf(files, hand, shapes):
    source = files.save(arm(HANDS[hand][0]).replace(BOX, shapes))
    table, direct, back = (files.folder / name for name in ("a.yaml", "b.urdf", "c.urdf"))
    for command in (
        ["convert", source, "--to", "standard", "-o", table],
        ["urdf", source, "-o", direct],
        ["urdf", table, "-o", back],
    ):
        assert CliRunner().invoke(main, list(map(str, command))).exit_code == 0
    assert table.read_text().startswith("format: 1\n")
    robot = Robot.load(source)
    for copy in map(Robot.load, (table, direct, back)):
        ours, theirs = robot.gripper, copy.gripper
        assert (theirs.joint_name, theirs.has_shapes) == (ours.joint_name, False)
        assert theirs.max_opening == pytest.approx(ours.max_opening)
        assert theirs.max_velocity == pytest.approx(ours.max_velocity)
        assert_same_poses(robot, copy)
        assert is_estimated(copy) == (not shapes)
    for gap in (0, 0.03):  # Another reader finds the fingers as far apart as the joint says.
        values = {robot.gripper.joint_name: gap, "left_finger_joint": -gap / 2}
        left, right = (
            pinocchio_pose(back.read_text(), f"{side}_finger", values) for side in ("left", "right")
        )
        assert math.dist(left[:3, 3], right[:3, 3]) == pytest.approx(gap)


def test_the_arm_is_described_planned_for_and_driven_with_its_gripper(files):
    path = files.save(arm(HANDS["a tcp"][0]))
    said = CliRunner().invoke(main, ["info", str(path)]).output
    assert 'tool0 is the link "hand_tcp"' in said
    assert "estimated" not in said
    robot = Robot.load(path)
    assert Planner(robot).is_free(robot.home)
    with Arm.connect(robot, port="mock") as driven:
        driven.grasp(0.02)
        assert_allclose(driven.pose(), robot.fk(robot.rest), atol=0.01)


def test_a_gripper_with_no_shapes_cannot_have_sizes(files):
    text = (
        "format: 1\nconvention: standard\nunits: {length: mm, angle: deg}\n"
        "joints: [{theta: 0, d: 100, a: 100, alpha: 0}]\n"
        "gripper: {shapes: false, palm: {length: 10, width: 10, thickness: 10}}"
    )
    assert "no shapes cannot have" in files.refusal(text, "arm.yaml")


@pytest.mark.parametrize("count", [MAX_SEARCHED_LINKS - 10, 1900])
def test_a_huge_tree_is_answered_soon(files, count):
    line = [frame(f"{i - 1}_tcp" if i else "wrist", f"{i}_tcp") for i in range(count)]
    text, start = arm(pitch("wrist", "jaw"), *line), time.process_time()
    assert len(files.refusal(text).splitlines()) <= 22
    assert files.load(text, tip="0_tcp").gripper.joint_name == "to_jaw"
    assert time.process_time() - start < 10


NAMES = ["link", "finger", "jaw", "gripper", "tcp", "ee_link", "palm", "rod", "camera", "tip"]
DAMAGE = [
    ('"0 1 0"', '"0 0 0"'),
    ('"0 0 0.1"', '"0 0 x"'),
    ('upper="2"', 'upper="-1"'),
    ('upper="2"', 'upper="inf"'),
    ('upper="2"', 'upper="1e308"'),
    ('velocity="3"', 'velocity="-3"'),
    ('multiplier="1"', 'multiplier="0"'),
    ('multiplier="-1"', 'multiplier="?"'),
    ("<mimic joint", "<mimic of"),
    ("revolute", "planar"),
    ("0.01 0.01 0.06", "1"),
]


def random_tree(rng):
    links, parts = ["root"], []
    for i in range(rng.integers(2, 10)):
        parent = links[max(0, len(links) - rng.geometric(0.55))]
        links.append(f"{rng.choice(NAMES[: rng.choice([1, 4, 10])])}_{i}"[: rng.choice([-2, 99])])
        links[-1] = "n" * links.count(links[-1]) * i + "_" + links[-1]
        kind = rng.choice(["revolute", "revolute", "prismatic", "fixed"])
        more = follows(rng.choice(links), rng.choice([-1, 1])) if rng.random() < 0.2 else None
        axis, shapes = rng.choice(["0 1 0", "0 -1 0", "0 0 1"]), rng.choice([BOX, ""])
        parts.append(
            joint(parent, links[-1], kind, axis=axis, more=more or limit(-1, 2), shapes=shapes)
        )
    return urdf(*parts)


@pytest.mark.parametrize("seed", range(4))
def test_any_tree_is_refused_with_a_reason_or_loses_no_motor_in_silence(files, seed):
    rng, loaded = np.random.default_rng(seed), 0
    for _ in range(60):
        text = sound = random_tree(rng)
        if rng.random() < 0.4:
            old, new = DAMAGE[rng.integers(len(DAMAGE))]
            text = new.join(text.rsplit(old, rng.integers(1, 3)))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                robot = files.load(text)
            except CapaxError as error:
                assert "arm.urdf" in str(error)  # noqa: PT017 (either outcome is right)
                continue
        loaded += 1
        said = " ".join(str(each.message) for each in caught)
        kept = [*robot.joint_names, *([robot.gripper.joint_name] if robot.gripper else [])]
        for line in text.splitlines():
            if "<joint" in line and '"fixed"' not in line and "<mimic" not in line:
                name = line.split('<joint name="')[1].split('"')[0]
                assert name in kept or name in said, text
        if text == sound and "<mimic" not in text:
            q = rng.uniform(-1, 2, len(robot.joints))
            values = dict(zip(robot.joint_names, q, strict=True))
            assert_allclose(robot.fk(q), pinocchio_pose(text, robot.tip, values), atol=1e-12)
    assert loaded >= 10
