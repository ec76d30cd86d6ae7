"""The page: it joins the pose, the widgets and the scene.

Widgets post the changes that the user asks for, and one thread makes them, in `step`. That thread
only watches the arm. Commands come from the arm's buttons alone.
"""

from collections.abc import Callable
from queue import Empty, SimpleQueue

import numpy as np
from viser import SceneNodeHandle, ViserServer

from capax_kinematics import CapaxError, Planner, Robot, Scene, matrix_from_rpy
from capax_kinematics.language import tr, translatable
from capax_kinematics.velocity import arm_size
from capax_tools.steering.posing import Posing
from capax_tools.steering.preview import is_same_pose
from capax_tools.steering.remote import Remote
from capax_tools.view import readouts
from capax_tools.view.controls import JointControls, Menu, TargetControls, on_input
from capax_tools.view.frames import Frames, Sight
from capax_tools.view.mirror import Mirror
from capax_tools.view.scene import Ellipsoid, Figure, add_workspace
from capax_tools.view.style import STYLE
from capax_tools.view.surroundings import Surroundings

_PERIOD = 1 / 30  # s, between two looks at the arm
#: What can be switched on, and whether it starts so.
_LAYERS = {
    translatable("DH frames"): True,
    translatable("See-through"): False,
    translatable("Branches"): True,
    translatable("Ellipsoid"): False,
    translatable("Workspace"): False,
}
_BRANCH_TINT = (60, 130, 230)


class Page:
    """One robot's view, shared by all who open it. With a `remote` it mirrors that arm.

    `scene` and `collisions` hold while there is no driver to tell its own.
    """

    def __init__(
        self,
        server: ViserServer,
        robot: Robot,
        remote: Remote | None = None,
        title: str = "Arm",
        scene: Scene | None = None,
        collisions: bool = True,
    ) -> None:
        self._server, self._robot = server, robot
        self._posted: SimpleQueue[tuple[object, Callable[[], None]]] = SimpleQueue()
        self._own_gap = self._gap = 0.6 * robot.gripper.max_opening if robot.gripper else 0.0
        self._own = self._planner = Planner(robot, scene, gap=self._gap, collisions=collisions)
        self.posing = Posing(robot, self._planner.checker)

        gui = server.gui
        _set_stage(server, robot)
        self.surroundings = Surroundings(server.scene, arm_size(robot))
        self.figure = Figure(server.scene, "/posed", robot)
        self.ghosts: list[Figure] = []
        self.frames = Frames(server.scene, robot, self._sight(), self._gap)
        self.ellipsoid = Ellipsoid(server.scene, robot)
        self.workspace: SceneNodeHandle | None = None
        self.mirror = Mirror(server, robot, remote, title) if remote else None
        self.joints = JointControls(gui, self.posing, self._post_edit)
        self.target = TargetControls(server, self.posing, self._post_edit)

        panel = gui.add_panel()
        with panel.add_tab(tr("Model")):
            self.table, self.tool = gui.add_html(""), gui.add_html("")
            names = readouts.convention_names()
            self.convention = Menu(gui, "Convention", names, robot.table.convention)
            self.alone = Menu(gui, tr("Show"), self._frame_names(), None)
            self.layers = {name: gui.add_checkbox(tr(name), on) for name, on in _LAYERS.items()}
            self.contacts, self.no_path, self.trouble = (gui.add_html("") for _ in range(3))
        panel.dock_left()
        panel.set_width(330)
        panel.expand()  # On a phone it would start folded.
        on_input(self.convention.widget, self._post, lambda _: self._set_convention())
        on_input(self.alone.widget, self._post, lambda _: None)
        for checkbox in self.layers.values():
            on_input(checkbox, self._post, lambda _: self._make_workspace())
        self._draw(None)

    def step(self) -> None:
        """Make the changes that were asked for, look at the arm, and redraw if need be."""
        changes: dict[int, tuple[object, Callable[[], None]]] = {}
        try:
            while True:
                source, change = self._posted.get(block=not changes, timeout=_PERIOD)
                changes.pop(id(source), None)  # of a drag, only the latest place counts
                changes[id(source)] = source, change
        except Empty:
            pass
        for _, change in changes.values():
            try:
                change()
                self.trouble.content = ""
            except CapaxError as error:
                self.trouble.content = readouts.note(str(error), problem=True)
        if changes:
            self._draw(source)
        if self.mirror:
            self._watch(self.mirror)
        self.frames.settle(self._sight(), self._gap)

    def _sight(self) -> Sight:
        """Return the pose, as seen by the visitor who last moved their camera."""
        cameras = [client.camera for client in self._server.get_clients().values()]
        latest = max(cameras, key=lambda camera: camera.update_timestamp, default=None)
        camera = latest or self._server.initial_camera
        toward_eye = camera.position - camera.look_at
        return Sight(self.posing.q, toward_eye / np.linalg.norm(toward_eye), camera.position)

    def _frame_names(self) -> dict[str | None, str]:
        names: dict[str | None, str] = {None: tr("all frames")}
        for name in self.frames.nodes:
            names[name] = tr("frame {name} alone", name=name.removeprefix("dh_"))
        return names

    def _post(self, source: object, change: Callable[[], None]) -> None:
        self._posted.put((source, change))

    def _post_edit(self, source: object, change: Callable[[], None]) -> None:
        """Post a change of pose, which takes the figure off the arm."""
        if self.mirror:
            self.mirror.controls.follow.value = False
        self._post(source, change)

    def _watch(self, mirror: Mirror) -> None:
        """Take up the driver's scene and gap, and its pose too if the figure follows the arm."""
        remote, follow, posing = mirror.remote, mirror.controls.follow, self.posing
        state, drivers = remote.state(), remote.planner()
        if remote.reached is not None:  # Follow the arm again, unless there is a newer pose.
            if is_same_pose(remote.reached, posing.q) and self._posted.empty():
                follow.value = True
            remote.reached = None
        q, gap = state or (posing.q, self._own_gap)
        planner, before = drivers or self._own, self._planner
        adopt = state and follow.value and not (is_same_pose(q, posing.q) and posing.solved)
        if adopt:
            posing.set_joints(q)
        self._planner, posing.checker = planner, planner.checker
        if adopt or gap != self._gap or planner.checker is not before.checker:
            self._gap = gap
            self._draw(None if adopt else self.target.handle)
        with self._server.atomic():
            mirror.show(state, posing.q, drivers, self.figure)
        unplanned = remote.absence if state and not drivers else ""
        reason = mirror.preview.reason if mirror.preview else unplanned
        self.no_path.content = reason and readouts.note(
            tr("No path. {reason}", reason=reason), problem=True
        )

    def _set_convention(self) -> None:
        convention = self.convention.choice
        own = convention == self._robot.table.convention
        converted = self._robot if own else self._robot.to_convention(convention)
        self.frames.root.remove()
        self.frames = Frames(self._server.scene, converted, self._sight(), self._gap)
        self.alone.offer(self._frame_names())

    def _make_workspace(self) -> None:
        if self.layers["Workspace"].value and self.workspace is None:
            self.workspace = add_workspace(self._server.scene, self._robot)

    def _draw(self, source: object) -> None:
        """Show the pose everywhere but in `source`, the widget that is in the user's hand."""
        q, shown = self.posing.q, {name: box.value for name, box in self.layers.items()}
        others = self.posing.others if shown["Branches"] else []
        while len(self.ghosts) < len(others):
            name = f"/branch_{len(self.ghosts)}"
            self.ghosts.append(Figure(self._server.scene, name, self._robot, _BRANCH_TINT))
        scene, checker = self._planner.scene, self._planner.checker
        held = tuple(each for each in scene.obstacles if each.is_held)
        contacts = checker.contacts(q)
        in_contact = {name for contact in contacts for name in (contact.part, contact.other)}
        with self._server.atomic():
            self.surroundings.show(scene.obstacles, scene.floor)
            self.surroundings.mark(in_contact)
            self.figure.show(q, self._gap, held)
            self.figure.paint(in_contact, shown["See-through"])
            for i, ghost in enumerate(self.ghosts):
                if i < len(others):
                    ghost.show(others[i], self._gap, held, beside=self.figure)
                else:
                    ghost.root.visible = False
            self.frames.show(q, self.alone.choice)
            self.frames.root.visible = shown["DH frames"]
            self.ellipsoid.show(q)
            self.ellipsoid.root.visible = shown["Ellipsoid"]
            if self.workspace:
                self.workspace.visible = shown["Workspace"]
            if self._posted.empty():  # or else a widget holds something newer than the pose
                self.joints.show(source)
                self.target.show(source)
            table = self.frames.robot.table
            self.table.content = readouts.dh_table(table, q)
            self.tool.content = readouts.tool_pose(self._robot, q, table.convention)
            self.contacts.content = readouts.contacts(contacts, checker.body)


def _set_stage(server: ViserServer, robot: Robot) -> None:
    """Set the page's look, and a camera that sees the arm's side."""
    server.gui.configure_theme(show_logo=False, show_share_button=False)
    server.gui.add_html(STYLE)
    server.gui.main_panel.dock_right()
    server.gui.main_panel.set_width(350)
    size = arm_size(robot)
    frames = (robot.frames(q).values() for q in robot.poses.values())
    origins = np.array([pose[:3, 3] for poses in frames for pose in poses])
    x, y, _ = max(origins, key=lambda origin: np.hypot(*origin[:2]))
    turn = matrix_from_rpy((0, 0, np.arctan2(y, x)))  # toward where the arm leans
    height = origins[:, 2].min() + np.ptp(origins[:, 2]) / 2
    camera = server.initial_camera
    camera.look_at = centre = turn @ (0.25 * size, 0, height)
    camera.position = centre + size * turn @ (1.1, -2.3, 1.0)
    camera.fov, camera.near, camera.far = np.radians(35), 0.02 * size, 200 * size
