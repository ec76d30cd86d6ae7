"""The floor and the standing obstacles in 3D. Each kind of shape is one mesh, drawn many times."""

import math
from collections.abc import Collection

import numpy as np
from scipy.spatial.transform import Rotation
from trimesh import creation
from viser import BatchedMeshHandle, SceneApi

from capax_kinematics.body import Shape
from capax_kinematics.collision import Obstacle
from capax_kinematics.collision.pairs import FLOOR
from capax_tools.view.scene import CONTACT_COLOUR, OBSTACLE_COLOUR, linear_colours

#: Each is scaled by `_scale`.
_UNIT_MESHES = {
    "box": creation.box(),
    "cylinder": creation.cylinder(radius=1, height=1, sections=32),
    "sphere": creation.icosphere(subdivisions=2),
}
_FLOOR_CONTACT_OPACITY = 0.2
BATCH_RED, _BATCH_PLAIN = linear_colours(np.array([CONTACT_COLOUR, OBSTACLE_COLOUR]) / 255)


class Surroundings:
    """What does not move with the arm. `size` is the arm's, and sets that of the floor's grid."""

    def __init__(self, scene: SceneApi, size: float) -> None:
        self._scene = scene
        cell = 10 ** math.floor(math.log10(size / 4))  # a round number of metres
        cell *= 5 if size / cell > 20 else 1
        self.floor = scene.add_grid(
            "/floor",
            infinite_grid=True,
            cell_size=cell,
            section_size=5 * cell,
            cell_color=(215, 218, 224),
            section_color=(175, 180, 190),
            fade_distance=2 * size,
            fade_from="origin",
            plane_color=CONTACT_COLOUR,
        )
        #: For each kind of shape that is there, its mesh and the obstacles' names.
        self.batches: dict[str, tuple[BatchedMeshHandle, list[str]]] = {}
        self._obstacles: tuple[Obstacle, ...] = ()

    def show(self, obstacles: tuple[Obstacle, ...], floor: float | None) -> None:
        """Draw the floor at this height, and those of the obstacles that are not held."""
        self.floor.visible = floor is not None
        self.floor.position = (0.0, 0.0, floor or 0.0)
        if obstacles == self._obstacles:
            return
        self._obstacles = obstacles
        for kind in _UNIT_MESHES:
            if kind in self.batches:
                self.batches.pop(kind)[0].remove()
            if alike := [o for o in obstacles if o.shape.kind == kind and not o.is_held]:
                mesh = self._add(kind, [each.shape for each in alike])
                self.batches[kind] = mesh, [each.name for each in alike]

    def mark(self, in_contact: Collection[str]) -> None:
        """Turn the things of these names red, and the others back."""
        self.floor.plane_opacity = _FLOOR_CONTACT_OPACITY * (FLOOR in in_contact)
        for mesh, names in self.batches.values():
            is_red = np.array([name in in_contact for name in names])[:, None]
            mesh.batched_colors = np.where(is_red, BATCH_RED, _BATCH_PLAIN)

    def _add(self, kind: str, shapes: list[Shape]) -> BatchedMeshHandle:
        poses = np.array([shape.pose for shape in shapes])
        return self._scene.add_batched_meshes_simple(
            f"/obstacles/{kind}",
            _UNIT_MESHES[kind].vertices,
            _UNIT_MESHES[kind].faces,
            np.roll(Rotation.from_matrix(poses[:, :3, :3]).as_quat(), 1, axis=1),
            poses[:, :3, 3],
            batched_scales=np.array([_scale(shape) for shape in shapes]),
            batched_colors=np.tile(_BATCH_PLAIN, (len(shapes), 1)),
            lod="off",
            flat_shading=kind != "sphere",
        )


def _scale(shape: Shape) -> tuple[float, ...]:
    radius, length = shape.size[0], shape.size[-1]
    return shape.size if shape.kind == "box" else (radius, radius, length)
