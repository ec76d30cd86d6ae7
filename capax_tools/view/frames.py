"""The frames of a robot's table in 3D: x and z as labelled arrows, as they are on paper."""

import math
import time
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from viser import ArrowsHandle, LabelHandle, LineSegmentsHandle, SceneApi

from capax_kinematics import Robot
from capax_kinematics.arrays import Array
from capax_tools import axes
from capax_tools.steering.preview import SETTLING_TIME, is_same_pose
from capax_tools.view.controls import HANDLE_LENGTH
from capax_tools.view.scene import linear_colours, place

_SUBSCRIPTS = str.maketrans("0123456789T", "₀₁₂₃₄₅₆₇₈₉ₜ")
_TIE_COLOUR = (75, 75, 75)
_TIE_WIDTH, _ORIGIN_RADIUS = 0.003, 0.008  # in sizes of the arm
#: The arrows stay as they are until the eye has gone this far round the arm.
_NOTICEABLE_TURN = math.radians(15)


class Sight(NamedTuple):
    """What the arrows' layout depends on."""

    q: Array
    toward_eye: Array  #: a unit vector
    eye: Array  #: in base_link

    def is_like(self, other: "Sight", turn: float) -> bool:
        """Tell whether the pose is the same, and the eye within this angle."""
        cosine = float(self.toward_eye @ other.toward_eye)
        return cosine > math.cos(turn) and is_same_pose(self.q, other.q)


class Frames:
    """The arrows move with their frames at once, and are laid out afresh when all is still."""

    def __init__(self, scene: SceneApi, robot: Robot, sight: Sight, gap: float) -> None:
        self.robot = robot
        self._layout = axes.AxisLayout(robot, HANDLE_LENGTH / 2)
        self.root = scene.add_frame("/dh", show_axes=False)
        drawn = self._arrange(sight, gap)
        self.nodes = {f.name: scene.add_frame(f"/dh/{f.name}", show_axes=False) for f in drawn}
        self.arrows: dict[str, ArrowsHandle] = {}
        self.labels: dict[tuple[str, str], LabelHandle] = {}
        self.ties: dict[str, LineSegmentsHandle] = {}
        for frame in drawn:
            self._add(scene, frame)
            self._move(frame)
        self._laid_out = self._latest = sight
        self._still_since = time.monotonic()

    def show(self, q: Array, alone: str | None) -> None:
        """Draw the frames at `q`: all of them, or only the one of this name."""
        poses = self.robot.frames(q)
        for name, node in self.nodes.items():
            place(node, poses[name])
            node.visible = alone in (None, name)

    def settle(self, sight: Sight, gap: float) -> None:
        """Lay the arrows out if the sight has changed and come to rest. That may take 0.1 s."""
        if not sight.is_like(self._latest, _NOTICEABLE_TURN / 10):
            self._latest, self._still_since = sight, time.monotonic()
        is_still = time.monotonic() - self._still_since >= SETTLING_TIME
        if is_still and self.root.visible and not sight.is_like(self._laid_out, _NOTICEABLE_TURN):
            self._laid_out = sight
            for frame in self._arrange(sight, gap):
                self._move(frame)

    def _arrange(self, sight: Sight, gap: float) -> list[axes.DrawnFrame]:
        return self._layout.arrange(sight.q, gap, sight.toward_eye, sight.eye)

    def _add(self, scene: SceneApi, frame: axes.DrawnFrame) -> None:
        node, size = self.nodes[frame.name].name, self._layout.size
        scene.add_icosphere(f"{node}/origin", _ORIGIN_RADIUS * size, _TIE_COLOUR, cast_shadow=False)
        self.ties[frame.name] = scene.add_line_segments(
            f"{node}/tie", np.zeros((1, 2, 3)), _TIE_COLOUR, thickness=_TIE_WIDTH * size
        )
        self.arrows[frame.name] = scene.add_arrows(
            f"{node}/arrows",
            _ends(frame),
            linear_colours([axes.AXIS_COLOURS[arrow.axis] for arrow in frame.arrows]),
            shaft_radius=axes.SHAFT_RADIUS * size,
            head_radius=axes.HEAD_RADIUS * size,
            head_length=axes.HEAD_LENGTH * size,
        )
        for arrow in frame.arrows:
            self.labels[frame.name, arrow.axis] = scene.add_label(
                f"{node}/{arrow.axis}",
                arrow.axis + frame.subscript.translate(_SUBSCRIPTS),
                anchor="center-center",
                font_size_mode="scene",
                font_scene_height=axes.LABEL_HEIGHT * size,
            )

    def _move(self, frame: axes.DrawnFrame) -> None:
        self.arrows[frame.name].points = _ends(frame)
        self.ties[frame.name].points = np.array([[np.zeros(3), frame.start]], np.float32)
        self.ties[frame.name].visible = bool(frame.start.any())
        for arrow in frame.arrows:
            self.labels[frame.name, arrow.axis].position = arrow.label


def _ends(frame: axes.DrawnFrame) -> NDArray[np.float32]:
    return np.array([[frame.start, arrow.tip] for arrow in frame.arrows], np.float32)
