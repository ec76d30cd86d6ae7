"""What is drawn in 3D: the arm, the ellipsoid and the workspace."""

from collections.abc import Collection
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from viser import BoxHandle, CylinderHandle, IcosphereHandle, MeshHandle, SceneApi, SceneNodeHandle

from capax_kinematics import Robot, quaternion_from_matrix
from capax_kinematics.arrays import Array
from capax_kinematics.body import Shape, fingers, link_shapes
from capax_kinematics.body.meshes import MeshFile, surfaces
from capax_kinematics.collision import Obstacle
from capax_kinematics.collision.parts import POINTS
from capax_kinematics.rotations import transform
from capax_kinematics.velocity import arm_size

Colour: TypeAlias = tuple[int, int, int]
Solid: TypeAlias = BoxHandle | CylinderHandle | IcosphereHandle | MeshHandle

CONTACT_COLOUR, OBSTACLE_COLOUR = (225, 15, 25), (120, 160, 170)
_SRGB_GAMMA = 2.2


def place(node: SceneNodeHandle, pose: Array) -> None:
    """Give a node a 4x4 pose in its parent."""
    node.position = pose[:3, 3]
    node.wxyz = np.roll(quaternion_from_matrix(pose[:3, :3]), 1)


def linear_colours(rgb: ArrayLike) -> NDArray[np.uint8]:
    """Convert sRGB colours, from 0 to 1, for a batch or for arrows. viser takes those as linear."""
    return np.asarray(255 * np.asarray(rgb) ** _SRGB_GAMMA, np.uint8)


class Figure:
    """The arm's body, as in its URDF, and what it holds. A `tint` makes it a ghost."""

    def __init__(
        self, scene: SceneApi, name: str, robot: Robot, tint: Colour | None = None
    ) -> None:
        self._scene, self._robot, self._tint, self._fingers = scene, robot, tint, fingers(robot)
        self.root = scene.add_frame(name, show_axes=False, visible=False)
        shapes = link_shapes(robot)
        self.links = {
            link: scene.add_frame(f"{name}/{link}", show_axes=False) for link in (*shapes, "tool0")
        }
        #: By the name of a link or of a held obstacle, its solids with their colour and opacity.
        self.parts: dict[str, list[tuple[Solid, Colour, float | None]]] = {}
        for link, own in shapes.items():
            for i, shape in enumerate(own):
                self._add(link, f"{name}/{link}/{i}", shape, None)
        self._poses: dict[str, Array] = {}
        self._held: tuple[Obstacle, ...] = ()

    def paint(self, in_contact: Collection[str], see_through: bool) -> None:
        """Turn the parts of these names red. See-through, the axes inside the body show."""
        has_point = any(name in POINTS for name in in_contact)
        for name, solids in self.parts.items():
            is_red = name in in_contact or (has_point and name == self._robot.link_names[-1])
            for solid, colour, opacity in solids:
                solid.color = CONTACT_COLOUR if is_red else colour
                solid.opacity = 0.45 if see_through else opacity

    def show(
        self, q: Array, gap: float, held: tuple[Obstacle, ...], beside: "Figure | None" = None
    ) -> None:
        """Draw the arm at `q` and `gap`, but for the links that lie on those of `beside`."""
        self._hold(held)
        poses = dict(zip(self._robot.link_names, self._robot.chain.link_poses(q), strict=True))
        poses["tool0"] = self._robot.fk(q)
        for finger in self._fingers:
            poses[finger.link] = poses[finger.parent] @ finger.pose(gap)
        for link, node in self.links.items():
            place(node, poses[link])
            node.visible = not (beside and np.allclose(poses[link], beside._poses[link], atol=1e-4))
        self._poses = poses
        self.root.visible = True

    def _hold(self, held: tuple[Obstacle, ...]) -> None:
        if held == self._held:
            return
        for obstacle in self._held:
            for solid, *_ in self.parts.pop(_held_key(obstacle.name, self.links)):
                solid.remove()
        for i, obstacle in enumerate(held):
            node = f"{self.links['tool0'].name}/{i}"
            self._add(_held_key(obstacle.name, self.links), node, obstacle.shape, OBSTACLE_COLOUR)
        self._held = held

    def _add(self, part: str, node: str, shape: Shape, colour: Colour | None) -> None:
        for solid in _add_shape(self._scene, node, shape, self._tint):
            solid.color = self._tint or colour or solid.color
            self.parts.setdefault(part, []).append((solid, solid.color, solid.opacity))


class Ellipsoid:
    """The tool's velocities for joint rates of norm 1, drawn at a quarter of a second's travel.

    A slide's rate counts in arm's lengths, so that it compares with a turn's.
    """

    def __init__(self, scene: SceneApi, robot: Robot) -> None:
        self._robot, self._size = robot, arm_size(robot)
        self.root = scene.add_icosphere(
            "/ellipsoid", color=(150, 90, 230), opacity=0.35, cast_shadow=False, visible=False
        )

    def show(self, q: Array) -> None:
        """Draw it at the tool. At a singularity it is flat."""
        units = np.where(self._robot.chain.prismatic, self._size, 1.0)
        linear = self._robot.jacobian(q)[:3] * units
        squares, axes = np.linalg.eigh(linear @ linear.T)
        axes[:, 0] = np.cross(axes[:, 1], axes[:, 2])
        x, y, z = np.maximum(0.25 * np.sqrt(squares.clip(0)), 1e-3 * self._size).tolist()
        self.root.scale = (x, y, z)
        place(self.root, transform(self._robot.fk(q)[:3, 3], axes))


def add_workspace(scene: SceneApi, robot: Robot) -> SceneNodeHandle:
    """Draw the surface of what the tool reaches, as a clear shell."""
    from capax_tools.workspace.probe import Probe
    from capax_tools.workspace.shell import shell

    vertices, faces = shell(Probe(robot))
    # Clear faces blend evenly only if the outer ones are drawn before those of a void.
    corners = vertices[faces] - vertices.mean(axis=0)
    inward, depths = np.linalg.det(corners) < 0, np.linalg.norm(corners[:, 0], axis=1)
    return scene.add_mesh_simple(
        "/workspace",
        vertices,
        faces[np.lexsort([-depths, inward])],
        color=(40, 150, 210),
        opacity=0.25,
        side="back",  # A near side would hide the ghosts within.
        cast_shadow=False,
        receive_shadow=False,
    )


def _held_key(name: str, links: Collection[str]) -> str:
    """Keep an obstacle apart from a link of its name, which is allowed with collisions off."""
    return f"{name} (held)" if name in links else name


def _add_shape(scene: SceneApi, name: str, shape: Shape, tint: Colour | None) -> list[Solid]:
    """Draw a shape. A mesh takes one solid for each of its own colours."""
    colour = tint or _colour(shape.rgb)
    solids: list[Solid]
    if shape.kind == "mesh":
        solids = _add_mesh(scene, name, shape, tint)
    elif shape.kind == "box":
        solids = [scene.add_box(name, colour, np.array(shape.size))]
    elif shape.kind == "cylinder":
        solids = [scene.add_cylinder(name, shape.size[0], shape.size[1], colour)]
    else:
        solids = [scene.add_icosphere(name, shape.size[0], colour)]
    for solid in solids:
        if tint:
            solid.opacity, solid.cast_shadow = 0.3, False
            solid.scale = 0.96  # so that it does not flicker on a face of the solid arm
        elif shape.rgba[3] < 1:
            solid.opacity = shape.rgba[3]
        place(solid, shape.pose @ transform(solid.position))
    return solids


def _add_mesh(scene: SceneApi, name: str, shape: Shape, tint: Colour | None) -> list[Solid]:
    """Centre each solid on the mesh, in the shape's frame, so that a ghost shrinks in place."""
    parts = surfaces(MeshFile.at(shape.file))
    points = np.concatenate([part.vertices for part in parts]) * shape.size
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    return [
        scene.add_mesh_simple(
            f"{name}_{i}",
            part.vertices * shape.size - centre,
            part.faces,
            color=tint or _colour(part.rgba or shape.rgba),
            flat_shading=True,
            side="double",  # A mirroring scale turns the triangles inside out.
            position=centre,
        )
        for i, part in enumerate(parts)
    ]


def _colour(channels: tuple[float, ...]) -> Colour:
    red, green, blue = (round(255 * channel) for channel in channels[:3])
    return red, green, blue
