"""Workspaces, against figures and outlines worked out by hand from the tables."""

from dataclasses import replace
from math import cos, hypot, radians, sin, tau

import numpy as np
import pytest
from click.testing import CliRunner

from capax_kinematics import CapaxError, Robot, matrix_from_rpy
from capax_kinematics.rotations import transform
from capax_tools.cli import main
from capax_tools.workspace.plot import draw, table
from capax_tools.workspace.probe import Probe
from capax_tools.workspace.shell import shell
from capax_tools.workspace.survey import Survey
from support.arms import any_arm

FANUC_FOREARM = hypot(0.075, 0.290)
FANUC_ARM = 0.250 + FANUC_FOREARM + 0.080
FANUC_LOWEST = 0.350 + 0.250 * cos(2.65) - FANUC_FOREARM - 0.080  # joint 2 on its stop
PUMA_ARM = 0.4318 + hypot(0.0203, 0.4318)
UR5_ARM = 0.425 + 0.39225 + hypot(0.09465, 0.0823)


def survey(name, point="tool", pitch=None):
    probe = Probe(Robot.load(name), point, None if pitch is None else radians(pitch))
    return Survey(probe, samples=3000)


def workspace(*arguments):
    return CliRunner().invoke(main, ["workspace", *map(str, arguments)])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["capax_5r"], {"radius": (0, 0.353), "z": (-0.148, 0.453)}),
        (["capax_4r"], {"radius": (0, 0.255), "z": (-0.05, 0.355)}),
        (
            ["fanuc_lr_mate_200i"],
            {"radius": (0, 0.15 + FANUC_ARM), "z": (FANUC_LOWEST, 0.35 + FANUC_ARM)},
        ),
        (["cylindrical_rpp", "wrist"], {"radius": (0.1, 0.5), "z": (0, 0.5)}),
        (
            ["scara_prr"],
            {"radius": (0.25, 0.25), "x": (-0.05, 0.45), "y": (-0.25, 0.25), "z": (0.05, 0.45)},
        ),
        (["planar_3r", "wrist"], {"radius": (0.1, 0.5), "z": (0, 0)}),
        (["ur5"], {"z": (0.089159 - UR5_ARM, 0.089159 + UR5_ARM)}),
        (["puma560"], {"radius": (0.15005, hypot(PUMA_ARM, 0.15005))}),
        (["capax_5r", "tool", -90], {"radius": (0.098, 0.203), "z": (-0.148, 0.055)}),
        (["capax_5r", "wrist", -90], {"radius": (0.098, 0.203), "z": (0.002, 0.205)}),
        # Folded back, the tool just passes the base axis: an island one millimetre wide.
        (["capax_5r", "tool", -45], {"radius": (0, 0.203 + 0.15 * cos(radians(45)))}),
    ],
    ids=lambda value: "-".join(map(str, value)) if isinstance(value, list) else "",
)
def test_the_reach_is_right_to_a_hundredth_of_a_millimetre(arguments, expected):
    ranges = survey(*arguments).ranges
    for name, ends in expected.items():
        assert ranges[name] == pytest.approx(ends, abs=1e-5), name


@pytest.mark.parametrize(
    "name", ["capax_4r", "ur5", "cylindrical_rpp", "offset_5r", "offset_5r*", "base_3_pitch*"]
)
def test_the_pitch_is_the_one_that_ik_position_means(name):
    robot = any_arm(name)
    probe = Probe(robot, pitch=-0.6)
    samples = probe.sample(40, np.random.default_rng(1))[:, :5]
    assert samples.size
    for q, point in zip(samples.T, probe.points(samples).T, strict=True):
        assert point == pytest.approx(robot.fk(q)[:3, 3], abs=1e-12)
        assert robot.pitch(q) == pytest.approx(-0.6, abs=1e-5)
        assert robot.ik_position(point, pitch=-0.6, seed=q)


def fanuc_wrist_reaches(radius, z):
    """Solve the triangle of shoulder, elbow and wrist, in front of the base and behind it."""
    reached = np.zeros(np.shape(z), bool)
    for forward in (radius - 0.150, -radius - 0.150):
        cosine = (forward**2 + (z - 0.35) ** 2 - 0.25**2 - FANUC_FOREARM**2) / (0.5 * FANUC_FOREARM)
        for bend in np.multiply.outer([-1, 1], np.arccos(cosine.clip(-1, 1))):
            lean = np.arctan2(FANUC_FOREARM * np.sin(bend), 0.25 + FANUC_FOREARM * np.cos(bend))
            q2 = np.arctan2(forward, z - 0.35) - lean
            q3 = np.arctan2(0.290, 0.075) - bend
            within = ((q2 + 0.58) % tau <= 0.58 + 2.65) & ((q3 + 2.61) % tau <= 2.61 + 2.88)
            reached |= within & (abs(cosine) <= 1)
    return reached & (radius >= 0)


def test_the_outline_has_every_void_and_no_pinhole():
    region = survey("fanuc_lr_mate_200i", "wrist").region("radius", "z", cells=120)
    radius, z = np.meshgrid(region.across, region.up)
    shaded = region.gaps < region.edge
    assert shaded[fanuc_wrist_reaches(radius, z)].all()
    around = [
        (1.5 * region.edge * cos(a), 1.5 * region.edge * sin(a)) for a in np.arange(0, tau, 0.1)
    ]
    nearby = np.any([fanuc_wrist_reaches(radius + dr, z + dz) for dr, dz in around], axis=0)
    assert nearby[shaded].all()


def test_a_workspace_with_no_width_is_drawn_whole():
    region = survey("scara_prr").region("x", "y", cells=60)
    x, y = np.meshgrid(region.across, region.up)
    off_circle = abs(np.hypot(x - 0.2, y) - 0.25)
    close = off_circle < region.edge
    assert region.gaps[close] == pytest.approx(off_circle[close], abs=0.1 * region.edge)


@pytest.mark.parametrize(
    ("name", "pitch", "dimension"),
    [
        ("scara_prr", None, 2),
        ("planar_3r", None, 2),
        ("ur5", None, 3),
        ("capax_5r", -90, 3),
        ("capax_4r", -45, 2),
    ],
)
def test_a_surface_is_told_from_a_volume(name, pitch, dimension):
    probe = Probe(Robot.load(name), pitch=pitch and radians(pitch))
    assert probe.dimension(probe.sample(100, np.random.default_rng(0))) == dimension


def test_the_side_view_of_a_cylinders_wall_is_a_line():
    wall = survey("scara_prr")
    region = wall.region("radius", "z", cells=60)
    shaded = region.across[(region.gaps < region.edge).any(axis=0)]
    assert shaded == pytest.approx(0.25, abs=region.edge)
    assert table(wall)["radius"] == "0.25 m, from the axis of joint_2"


@pytest.mark.slow
def test_an_arm_with_no_vertical_axis_is_seen_face_on():
    """Its joints turn about y, so it reaches a ring in the plane of x and z."""
    flat = Robot.from_dh(theta=[0, 0], d=[0, 0], a=[0.3, 0.1], alpha=[0, 0])
    upright = Robot(
        replace(flat.table, base=transform([0, 0, 0], matrix_from_rpy([tau / 4, 0, 0]))),
        flat.joints,
    )
    figure = draw(Survey(Probe(upright), samples=1000))
    assert figure.axes[0].get_xlabel() == "x (m)"
    assert "a surface" in figure.legends[0].get_texts()[0].get_text()


def test_a_view_that_is_one_point_is_drawn_as_a_dot():
    robot = Robot.from_dh(theta=[0], d=[0.1], a=[0.3], alpha=[0], limits=[[0, 0.2]])
    side, top = draw(Survey(Probe(robot), samples=200)).axes

    def dots(axes):
        return [line.get_xydata()[0] for line in axes.lines if len(line.get_xydata()) == 1]

    assert dots(side) == [pytest.approx([0.3, 0.1])]
    assert dots(top) == []


def test_the_shell_of_a_hollow_cylinder_has_its_volume():
    vertices, faces = shell(Probe(Robot.load("cylindrical_rpp"), "wrist"), samples=60_000)
    volume = np.linalg.det(vertices[faces]).sum() / 6  # positive if the faces look outward
    assert volume == pytest.approx(tau / 2 * (0.5**2 - 0.1**2) * 0.5, rel=0.15)


def test_the_command_prints_the_reach_and_plots_labelled_views(tmp_path):
    table = tmp_path / r"$\cost$ <arm>.csv"
    table.write_text("theta,d,a,alpha\nq1,0,300 mm,0\nq2,0,100 mm,0\n")
    result = workspace(table, "--convention", "standard", "-o", tmp_path / "reach.svg")
    assert result.exit_code == 0, result.output
    assert "radius  0.2 to 0.4 m" in result.output
    picture = (tmp_path / "reach.svg").read_text()
    for text in ("Side view", "Top view", "height z (m)", "x (m)", "y -0.4 to 0.4 m"):
        assert text in picture


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["scara_prr", "--pitch", "0"], "cannot hold a pitch of 0 deg"),
        (["planar_3r", "--pitch", "nan"], 'Cannot read the angle "nan"'),
        (["planar_3r", "-o", "reach.docx"], "End its name with .png"),
        (["planar_3r", "-o", "no/such/folder.png"], "Cannot write"),
    ],
)
def test_bad_input_is_named(arguments, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = workspace(*arguments)
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert cause in result.output


@pytest.mark.slow
def test_a_format_that_needs_a_missing_program_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    result = workspace("planar_3r", "-o", tmp_path / "reach.pgf")
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert "Cannot draw" in result.output


def test_a_slide_without_limits_has_no_workspace():
    robot = Robot.from_dh(theta=[0], d=[0], a=[0], alpha=[0], joint_types="P")
    with pytest.raises(CapaxError, match="joint_1 slides without limits"):
        Probe(robot)
