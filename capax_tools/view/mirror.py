"""The connected arm on the page: where it is, the path that it would take, and its buttons."""

import time

import numpy as np
from viser import LineSegmentsHandle, SceneApi, ViserServer

from capax_kinematics import Planner, Robot
from capax_kinematics.arrays import Array
from capax_kinematics.collision import Obstacle
from capax_kinematics.planning import Trajectory
from capax_kinematics.velocity import arm_size
from capax_tools.steering.preview import Preview, Previewer, Problem, is_same_pose
from capax_tools.steering.remote import Remote
from capax_tools.view.controls import ArmControls
from capax_tools.view.scene import Figure

_ARM_TINT, _PATH_TINT = (30, 170, 90), (150, 70, 220)
_TRACE_POINTS = 200
_PAUSE = 0.5  # s for which the ghost waits at the end of its path


class PathFigure:
    """A path, as the tool's trace and a ghost that runs along it again and again, in real time."""

    def __init__(self, scene: SceneApi, robot: Robot) -> None:
        self._scene, self._robot = scene, robot
        self.ghost = Figure(scene, "/path/ghost", robot, _PATH_TINT)
        self.trace: LineSegmentsHandle | None = None
        self._path: Trajectory | None = None
        self._began = 0.0

    def show(self, path: Trajectory | None) -> None:
        """Draw the trace of this path, or none."""
        if path is self._path:
            return
        if self.trace:
            self.trace.remove()
        self._path, self._began, self.trace = path, time.monotonic(), None
        if path:
            tool = self._robot.fk(path.at(np.linspace(0, path.duration, _TRACE_POINTS)))[:, :3, 3]
            ends, thickness = np.stack([tool[:-1], tool[1:]], axis=1), 0.008 * arm_size(self._robot)
            self.trace = self._scene.add_line_segments(
                "/path/trace", ends, _PATH_TINT, thickness=thickness
            )

    def run(self, gap: float, held: tuple[Obstacle, ...], beside: Figure) -> None:
        """Move the ghost on."""
        assert self._path is not None
        seconds = (time.monotonic() - self._began) % (self._path.duration + _PAUSE)
        self.ghost.show(self._path.at(seconds), gap, held, beside)


class Mirror:
    """Shows an arm beside the posed one. Its button sends the path that is drawn, and no other."""

    def __init__(self, server: ViserServer, robot: Robot, remote: Remote, title: str) -> None:
        self.remote = remote
        self.figure = Figure(server.scene, "/arm", robot, _ARM_TINT)
        self.path = PathFigure(server.scene, robot)
        self.controls = ArmControls(server.gui, remote, title, self.send)
        self.preview: Preview | None = None
        """What is drawn."""
        self._previewer = Previewer()

    def send(self) -> None:
        """Have the arm follow the path that is drawn. With none, do nothing."""
        if (preview := self.preview) and preview.path:
            self.remote.send(preview)

    def show(
        self, state: tuple[Array, float] | None, goal: Array, planner: Planner | None, posed: Figure
    ) -> None:
        """Draw the arm, if it has a `state` and is not at the posed `goal`, and its way there."""
        is_planning, preview = False, None
        if (
            state
            and planner
            and not self.controls.follow.value
            and not is_same_pose(state[0], goal)
        ):
            q, gap = state
            held = tuple(each for each in planner.scene.obstacles if each.is_held)
            self.figure.show(q, gap, held, posed)
            if not self.remote.busy:
                preview = self._previewer.ask(Problem(planner, q, goal))
                is_planning = preview is None
        else:
            self.figure.root.visible = False
        self.path.show(preview.path if preview else self.remote.path)
        if preview and preview.path:
            self.path.run(gap, held, posed)
        else:
            self.path.ghost.root.visible = False
        self.preview = preview
        self.controls.show(state is not None, preview, is_planning)
