"""The panel's groups of widgets. Each shows a state, and reports what the user asks for."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np
from viser import GuiApi, GuiEvent, Icon, TransformControlsEvent, ViserServer

from capax_kinematics import matrix_from_quaternion
from capax_kinematics.arrays import Array
from capax_kinematics.language import tr
from capax_kinematics.model.joints import Joint
from capax_kinematics.rotations import transform
from capax_kinematics.velocity import arm_size
from capax_tools.steering.posing import Mode, Posing
from capax_tools.steering.preview import Preview
from capax_tools.steering.remote import Remote
from capax_tools.view import readouts
from capax_tools.view.scene import place

#: Takes the widget that was used, and the change that it asks for, to be made in the view's thread.
Post: TypeAlias = Callable[[object, Callable[[], None]], None]
#: A widget with a value. mypy takes viser's `value` for read-only, which it is not.
Input: TypeAlias = Any

Key = TypeVar("Key")

#: The length of the arrows by which the target is dragged, in sizes of the arm.
HANDLE_LENGTH = 0.15
_ON_TARGET, _OFF_TARGET = (40, 180, 90), (230, 40, 40)


def on_input(widget: Input, post: Post, change: Callable[[Any], None]) -> None:
    """Post `change(value)` when the user, and not the program, sets a widget or presses it."""

    async def heard(event: GuiEvent[Any]) -> None:  # viser keeps only coroutines in order
        if event.client is not None:
            post(widget, partial(change, widget.value))

    (widget.on_click if hasattr(widget, "on_click") else widget.on_update)(heard)


class Menu(Generic[Key]):
    """A drop-down list that shows words for people, and gives the program their keys."""

    def __init__(self, gui: GuiApi, label: str, words: Mapping[Key, str], first: Key) -> None:
        self._keys = {word: key for key, word in words.items()}
        self.widget: Input = gui.add_dropdown(label, list(self._keys), initial_value=words[first])

    @property
    def choice(self) -> Key:
        """The key of what is chosen, or the first key if that is no longer on offer."""
        return self._keys.get(self.widget.value, next(iter(self._keys.values())))

    def offer(self, words: Mapping[Key, str]) -> None:
        """Replace the list. The choice stays if it can, and otherwise goes to the first."""
        self._keys = {word: key for key, word in words.items()}
        self.widget.options = list(self._keys)


class JointControls:
    """A slider for each joint, in degrees or metres, and a button for each named pose."""

    def __init__(self, gui: GuiApi, posing: Posing, post: Post) -> None:
        self._posing, robot = posing, posing.robot
        self._units = np.where(robot.chain.prismatic, 1.0, math.pi / 180)
        self.sliders: list[Input] = []
        with gui.add_folder(tr("Joints")):
            for i, (joint, unit) in enumerate(zip(robot.joints, self._units, strict=True)):
                places = 3 if joint.prismatic else 1
                low, high = _travel(joint, robot.home[i], arm_size(robot)) / unit * 10**places
                low, high = math.ceil(low - 1e-6) / 10**places, math.floor(high + 1e-6) / 10**places
                label = f"{joint.name} ({'m' if joint.prismatic else '°'})"
                slider = gui.add_slider(label, low, max(low, high), 10**-places, low, marks=())
                on_input(slider, post, partial(self._set_joint, i))
                self.sliders.append(slider)
            poses = gui.add_button_group(tr("Pose"), list(robot.poses))
        on_input(poses, post, lambda name: posing.set_joints(robot.poses[name]))

    def show(self, source: object) -> None:
        """Set the sliders, but for the one in the user's hand."""
        values = self._posing.q / self._units
        for slider, value, joint in zip(
            self.sliders, values, self._posing.robot.joints, strict=True
        ):
            if slider is not source:
                past = not joint.prismatic and not slider.min - 1 < value < slider.max + 1
                shown = (value - slider.min) % 360 + slider.min if past else value
                slider.value = round(
                    float(np.clip(shown, slider.min, slider.max)), slider.precision
                )

    def _set_joint(self, index: int, value: float) -> None:
        self._posing.set_joint(index, value * self._units[index])


class TargetControls:
    """The target: a handle to drag in the scene, the same in figures, and the solver's verdict."""

    def __init__(self, server: ViserServer, posing: Posing, post: Post) -> None:
        self._posing, gui, size = posing, server.gui, arm_size(posing.robot)
        self.handle = server.scene.add_transform_controls(
            "/target", HANDLE_LENGTH * size, depth_test=False
        )
        self.ball = server.scene.add_icosphere("/target/ball", 0.016 * size, cast_shadow=False)
        modes: dict[Mode, str] = {
            "position": "position",
            "position and pitch": tr("position and pitch"),
            "position and orientation": tr("position and orientation"),
        }
        with gui.add_folder(tr("Target")):
            self.mode = Menu(gui, tr("Match"), modes, posing.mode)
            self.position: Input = gui.add_vector3("x y z (m)", (0.0, 0.0, 0.0), step=0.001)
            self.pitch: Input = gui.add_slider(
                tr("Approach pitch (°)"), -180.0, 180.0, 1.0, 0.0, marks=()
            )
            self.verdict = gui.add_html("")
            self.next = gui.add_button(tr("Next branch"))
        on_input(self.mode.widget, post, lambda _: self._set_mode(self.mode.choice))
        on_input(self.position, post, self._set_position)
        on_input(self.pitch, post, self._set_pitch)
        on_input(self.next, post, lambda _: posing.next_branch())

        @self.handle.on_update
        async def dragged(event: TransformControlsEvent) -> None:
            if event.phase == "update":
                post(self.handle, partial(self._drag, self.handle.position, self.handle.wxyz))

    def show(self, source: object) -> None:
        """Set the handle and the figures, but for the one in the user's hand."""
        posing = self._posing
        turns = posing.mode == "position and orientation"
        self.handle.disable_rotations = not turns
        if source is not self.handle:
            place(self.handle, posing.target if turns else transform(posing.target[:3, 3]))
        if source is not self.position:
            self.position.value = tuple((posing.target[:3, 3].round(3) + 0.0).tolist())
        if source is not self.pitch:
            self.pitch.value = float(round(math.degrees(posing.pitch)))
        self.pitch.visible = posing.mode == "position and pitch"
        self.ball.color = _ON_TARGET if posing.solved else _OFF_TARGET
        count = len(posing.others) + 1
        usual = (
            tr("{count} branches within the limits.", count=count)
            if count > 1
            else tr("Drag the target's arrows.")
        )
        self.verdict.content = readouts.note(posing.message or usual, problem=not posing.solved)

    def _set_mode(self, mode: Mode) -> None:
        self._posing.mode = mode
        self._posing.solve()

    def _set_position(self, xyz: Array) -> None:
        self._posing.target[:3, 3] = xyz
        self._posing.solve()

    def _set_pitch(self, degrees: float) -> None:
        self._posing.pitch = math.radians(degrees)
        self._posing.solve()

    def _drag(self, xyz: Array, wxyz: Array) -> None:
        if self._posing.mode == "position and orientation":
            self._posing.target[:3, :3] = matrix_from_quaternion(np.roll(wxyz, -1))
        self._set_position(xyz)


class ArmControls:
    """The buttons that command the arm. They act at once, however busy the view's thread is."""

    def __init__(self, gui: GuiApi, remote: Remote, title: str, send: Callable[[], None]) -> None:
        self._remote, arm = remote, remote.arm
        gripper = {
            tr("Open"): (arm.release, tr("Opening the gripper…"), tr("The gripper is open.")),
            tr("Close"): (arm.grasp, tr("Closing the gripper…"), tr("The gripper is closed.")),
        }
        servos = {
            tr("Enable"): (arm.enable, tr("Enabling…"), tr("Enabled.")),
            tr("Park"): (arm.disable, tr("Parking…"), tr("Parked, and the servos are released.")),
        }
        with gui.add_folder(title):
            self.follow: Input = gui.add_checkbox(tr("Follow the arm"), True)
            self.send = gui.add_button(tr("Send the pose"), icon=Icon.PLAYER_PLAY)
            self.stop = gui.add_button(tr("Stop"), color="red", icon=Icon.HAND_STOP)
            self.gripper = gui.add_button_group(
                tr("Gripper"), list(gripper), visible=arm.robot.gripper is not None
            )
            self.servos = gui.add_button_group("Servos", list(servos))
            self.plan, self.status = gui.add_html(""), gui.add_html("")
        on_input(self.send, _at_once, lambda _: send())
        for group in (self.gripper, self.servos):
            on_input(group, _at_once, lambda name: remote.start(*(gripper | servos)[name]))
        self.stop.on_click(lambda _: remote.stop())  # not a coroutine, so viser gives it a thread

    def show(self, heard: bool, preview: Preview | None, is_planning: bool) -> None:
        """Say how the arm is, and what the path is. Stop is never greyed out."""
        self.send.disabled = not (preview and preview.path)
        self.plan.content = readouts.path_summary(preview, is_planning)
        text, problem = self._remote.report
        if not heard:
            text, problem = tr("No joint states. capax up starts the nodes."), False
        self.status.content = readouts.note(text or tr("Only these buttons move the arm."), problem)


def _at_once(_widget: object, change: Callable[[], None]) -> None:
    change()


def _travel(joint: Joint, home: float, size: float) -> Array:
    """Return a slider's ends: the limits, or else half a turn or an arm's length from home."""
    default = home + (size if joint.prismatic else math.pi) * np.array([-1, 1])
    limits = np.array([joint.lower, joint.upper])
    return np.where(np.isfinite(limits), limits, default)
