"""A diagram is read back from its Matplotlib artists, as a student reads it from the paper."""

import math
import re
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from click.testing import CliRunner
from matplotlib.backends.backend_agg import FigureCanvasAgg
from scipy.optimize import minimize

from capax_kinematics import Robot
from capax_kinematics.diagram import draw
from capax_kinematics.formats.tables.writing import to_table
from capax_kinematics.model.chain import Chain
from capax_kinematics.model.dh import CONVENTIONS
from capax_kinematics.rotations import matrix_from_rpy, screw_z, transform
from capax_tools.cli import main
from support.arms import BUILT_IN


def random_arm(seed):
    """Make 2 to 7 joints with reversed senses, offsets, shared axes and odd twists."""
    rng = np.random.default_rng(seed)
    count = rng.integers(2, 8)
    d, a = rng.choice([0, 0, 0, 1, 1, -1], (2, count)) * rng.uniform(0.05, 0.4, (2, count)).round(3)
    return Robot.from_dh(
        theta=np.radians(rng.choice([0, 0, 90, -90, 180, 25], count)),
        d=d,
        a=a,
        alpha=np.radians(rng.choice([0, 0, 90, 90, -90, -90, 180, 45], count)),
        convention=rng.choice(CONVENTIONS),
        joint_types="".join(rng.choice(list("RRP"), count)),
        directions=rng.choice([1, 1, -1], count),
        base=transform([0, 0, 0.1], matrix_from_rpy(rng.choice([0, 0, math.pi / 2], 3))),
        tool=transform(rng.choice([0, 0, 0.06], 3), np.eye(3)),
    )


class Paper:
    """What a diagram shows, in millimetres."""

    def __init__(self, robot, blank=False):
        self.robot, self.figure = robot, draw(robot, blank=blank)
        self.canvas = FigureCanvasAgg(self.figure)
        (self.axes,) = self.figure.axes
        self.parts = {each.get_gid(): each for each in self.axes.get_children() if each.get_gid()}
        self.texts = list(self.axes.texts)
        renderer, to_paper = self.canvas.get_renderer(), self.axes.transData.inverted()
        boxes = [each.get_window_extent(renderer).transformed(to_paper) for each in self.texts]
        plain = [re.sub(r"[$_{}\\]", "", each.get_text()) for each in self.texts]
        plain = [each.replace("\xa0", " ").replace("−", "-") for each in plain]
        self.boxes = list(zip(plain, boxes, strict=True))
        first = next(i for i, text in enumerate(plain) if text.startswith("Pose drawn"))
        self.labels, self.caption = self.boxes[:first], " ".join(plain[first:])

    def pose(self, slide=0.777):
        found = re.findall(r"q\d+ (?:= (\S+)°|([<>]) 0)", self.caption)
        slides = {">": slide, "<": -slide}
        return np.array([slides.get(sign) or math.radians(float(angle)) for angle, sign in found])

    def tip(self, name, end="head"):
        return self.parts[f"{name}_{end}"].get_xy()[0]

    def direction(self, name):
        return unit(self.tip(name) - self.parts[name].get_xydata()[0])

    def turning(self, name):
        """Return 1 if a ring runs anticlockwise to its head, and else -1."""
        (x, y), (u, v) = np.diff(self.parts[name].get_xydata()[-5:-1:1], axis=0)[::2]
        return np.sign(x * v - y * u)

    def length_at(self, point):
        lengths = [
            label
            for label, text in zip(self.labels, self.texts, strict=False)
            if text.get_color() == "black" and not re.fullmatch(r"[yO]\d|P", label[0])
        ]
        return min(lengths, key=lambda label: gap(label[1], point))[0]


def unit(vector):
    return vector / np.linalg.norm(vector)


def gap(box, point):
    return math.dist(point, np.clip(point, box.min, box.max))


def view_from_above(pairs):
    """Find the upright view that shows these directions in space as those on paper."""
    space, paper = map(np.array, zip(*pairs, strict=True))

    def axes(angles):
        azimuth, elevation = angles
        return matrix_from_rpy([math.pi / 2 - elevation, 0, azimuth]).T

    def misfit(angles):
        seen = space @ axes(angles)[:2].T
        return ((seen / (np.hypot(*seen.T)[:, None] + 1e-12) - paper) ** 2).sum()

    start = min(((azimuth, 0.5) for azimuth in np.arange(0.1, 6.3, 0.3)), key=misfit)
    best = minimize(misfit, start, bounds=[(None, None), (0.1, 1.4)], tol=1e-12)
    return axes(best.x), math.sqrt(best.fun)


@cache
def paper_of(name, convention, blank):
    robot = random_arm(name) if isinstance(name, int) else Robot.load(name)
    return Paper(robot.to_convention(convention) if convention else robot, blank)


EVERYDAY = [("capax_5r", "standard")]


def cases(arms):
    marks = {False: [pytest.mark.slow], True: []}
    return [pytest.param(*arm, marks=marks[arm in EVERYDAY]) for arm in arms]


BUILT_IN_ARMS = [(name, convention) for name in BUILT_IN for convention in CONVENTIONS]
built_in_arms = pytest.mark.parametrize(("name", "convention"), cases(BUILT_IN_ARMS))
all_arms = pytest.mark.parametrize(
    ("name", "convention"), cases([*BUILT_IN_ARMS, *((seed, None) for seed in range(8))])
)


def assert_no_overlap(paper):
    for (first, one), (second, other) in combinations(paper.boxes, 2):
        assert not one.overlaps(other), (first, second)
    page = paper.axes.viewLim
    for text, box in paper.boxes:
        assert page.contains(*box.min), text
        assert page.contains(*box.max), text


@all_arms
@pytest.mark.parametrize("blank", [False, True])
def test_no_text_overlaps_another_or_leaves_a_page_of_16_cm(name, convention, blank):
    paper = paper_of(name, convention, blank)
    assert_no_overlap(paper)
    width, height = paper.figure.get_size_inches() * 2.54
    assert width == pytest.approx(16)
    assert height < 22


@pytest.mark.slow
def test_no_text_overlaps_another_with_twelve_frames_at_one_point():
    zeros = np.zeros(12)
    assert_no_overlap(Paper(Robot.from_dh(theta=zeros, d=zeros, a=zeros, alpha=zeros + np.pi / 2)))


@built_in_arms
def test_no_line_runs_through_a_label(name, convention):
    paper = paper_of(name, convention, False)

    def ink_of(artists):
        paper.canvas.get_renderer().clear()
        for artist in artists:
            artist.draw(paper.canvas.get_renderer())
        return np.asarray(paper.canvas.buffer_rgba())[::-1, :, 3] > 50

    lines, letters = ink_of([*paper.axes.lines, *paper.axes.patches]), ink_of(paper.texts)
    for text, box in paper.labels:
        left, bottom, right, top = box.transformed(paper.axes.transData).extents.astype(int)
        rows, columns = np.nonzero(letters[bottom:top, left:right])
        under = lines[bottom:top, left:right][min(rows) : max(rows), min(columns) : max(columns)]
        assert not under.any(), text


@built_in_arms
def test_each_arrow_has_its_own_name_at_its_head(name, convention):
    paper = paper_of(name, convention, False)
    arrows = [f"{axis}{i}" for i in range(len(paper.robot.table.rows) + 1) for axis in "xz"]
    boxes = dict(paper.labels)
    for arrow in arrows:
        nearest = min(arrows, key=lambda other: gap(boxes[arrow], paper.tip(other)))
        assert nearest == arrow
        assert gap(boxes[arrow], paper.tip(arrow)) < 5


@all_arms
def test_each_arrow_and_each_sense_is_the_true_one(name, convention):
    paper = paper_of(name, convention, False)
    robot, q = paper.robot, paper.pose()
    frames, jacobian = robot.frames(q), robot.jacobian(q)
    pairs = [
        (frames[f"dh_{i}"][:3, column], paper.direction(f"{axis}{i}"))
        for i in range(len(robot.table.rows) + 1)
        for axis, column in (("x", 0), ("z", 2))
    ]
    slides = [i for i, joint in enumerate(robot.joints) if joint.prismatic]
    pairs += [(jacobian[:3, i], paper.direction(f"q{i + 1}")) for i in slides]
    view, misfit = view_from_above(pairs)
    assert misfit < 1e-3
    for i in set(range(len(q))) - set(slides):
        assert paper.turning(f"q{i + 1}") == np.sign(jacobian[3:, i] @ view[2]), f"q{i + 1}"


@all_arms
def test_no_two_frames_are_drawn_at_one_place(name, convention):
    paper = paper_of(name, convention, False)
    origins = [paper.parts[f"O{i}"].center for i in range(len(paper.robot.table.rows) + 1)]
    assert min(math.dist(*pair) for pair in combinations(origins, 2)) > 4


def read_by_a_student(paper):
    """Rebuild an arm with right angles from its blank diagram alone, in frame 0."""
    q = paper.pose()
    values = {name: float(mm) / 1000 for name, mm in re.findall(r"(\w+) = (\S+) mm", paper.caption)}
    values |= {f"q{i + 1}": value for i, value in enumerate(q)}
    ways = [
        (sign * way, sign * paper.direction(f"{axis}0"))
        for way, axis in zip(np.eye(3), "xyz", strict=True)
        for sign in (1, -1)
    ]
    toward = view_from_above(ways)[0][2]

    def in_space(drawn):
        return max(ways, key=lambda way: way[1] @ drawn)[0]

    corners = [(np.zeros(3), np.array(paper.parts["O0"].center))]
    for name in (each for each in paper.parts if re.fullmatch(r"length\d+", each)):
        start, end = paper.tip(name, "tail"), paper.tip(name)
        text = paper.length_at((start + end) / 2).replace(" mm", "/1000")
        length = eval(text, {}, values)
        corners.append(
            (corners[-1][0] + length * in_space(end - start), corners[-1][1] + end - start)
        )
    assert corners[-1][1] == pytest.approx(paper.parts["E"].center)

    links, slides = [np.eye(4)], []
    for i in range(len(q)):
        cap = paper.parts[f"joint{i + 1}"].get_xy()[:-1]
        slides.append(len(cap) == 4)
        if slides[-1]:
            z = in_space(paper.direction(f"q{i + 1}"))
        else:  # the short axis of a circle in perspective is its normal
            z = in_space(np.linalg.svd(cap - cap.mean(axis=0))[2][1])
            z = z * paper.turning(f"q{i + 1}") * np.sign(z @ toward)
        x, y = next(drawn for way, drawn in ways if way @ z > 0)
        on_axis = [each for each in corners if abs((each[1] - cap.mean(axis=0)) @ (-y, x)) < 0.01]
        point = min(on_axis, key=lambda each: math.dist(each[1], cap.mean(axis=0)))[0]
        links.append(
            transform(point, np.column_stack([np.roll(z, 1), np.cross(z, np.roll(z, 1)), z]))
        )
    links.append(transform(corners[-1][0], links[-1][:3, :3]))
    back = [screw_z(0, -v) if slide else screw_z(-v, 0) for v, slide in zip(q, slides, strict=True)]
    fixed = np.linalg.solve(links[:-1], links[1:]) @ [*back, np.eye(4)]
    return Robot(Chain(fixed, tuple(slides)), paper.robot.joints)


@built_in_arms
def test_a_table_made_from_the_blank_diagram_is_marked_correct(name, convention, tmp_path):
    paper = paper_of(name, convention, True)
    student = read_by_a_student(paper)
    for q in np.random.default_rng(0).uniform(-1, 1, (3, len(student.joints))):
        frames = paper.robot.frames(q)
        end = np.linalg.solve(frames["dh_0"], frames["tool0"])[:3, 3]
        assert student.fk(q)[:3, 3] == pytest.approx(end, abs=2e-5)
    answer = tmp_path / "answer.csv"
    answer.write_text(to_table(student, "csv"))
    result = CliRunner().invoke(main, ["check", str(answer), "--against", name])
    assert result.exit_code == 0, result.output


@built_in_arms
def test_the_blank_diagram_has_the_same_pose_and_only_frame_0(name, convention):
    blank, full = (paper_of(name, convention, each) for each in (True, False))
    assert blank.pose() == pytest.approx(full.pose())
    assert blank.direction("x0") == pytest.approx(full.direction("x0"))
    written = " ".join([*(text for text, _ in blank.boxes), *blank.parts])
    assert set(re.findall(r"\b[xyzO]\d", written)) == {"x0", "y0", "z0", "O0"}


def test_the_blank_diagram_names_no_length_after_its_cell():
    def lengths(blank):
        labels = paper_of("capax_5r", "standard", blank).labels
        return [text for text, _ in labels if text[0] not in "xyzqOE"]

    assert lengths(False) == ["d1", "L23", "L34", "d5"]
    assert lengths(True) == ["L01 + L12", "L23", "L34", "L45 + L56"]
    assert "d1 = L01 + L12" in paper_of("capax_5r", "standard", False).caption
    assert "d1" not in paper_of("capax_5r", "standard", True).caption


def test_a_slide_is_drawn_within_its_range():
    robot = Robot.from_dh(theta=[0], d=[0], a=[0.2], alpha=[0], joint_types="P", limits=[[-0.3, 0]])
    paper = Paper(robot, True)
    assert "q1 < 0" in paper.caption
    assert "-q1" in dict(paper.labels)
    assert paper.parts["joint1"].get_xy()[:, 1].max() < paper.parts["O0"].center[1]


def test_an_odd_twist_is_marked_and_a_negative_length_is_shown_by_its_size():
    robot = Robot.from_dh(
        theta=[0, 0], alpha=[0, -np.pi / 3], d=[0, -0.3], r=[0.1, 0.2], convention="khalil"
    )
    full = Paper(robot)
    assert {"r1", "-d2", "r2", "-alpha2"} <= dict(full.labels).keys()
    assert "alpha2 = -60°" in full.caption
    assert "d2 = -300 mm" in full.caption
    assert {"100 mm", "300 mm", "200 mm", "60°"} <= dict(Paper(robot, True).labels).keys()
