"""The Scene: what stands round the arm, and what it holds."""

from __future__ import annotations

import math
import os
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from capax_kinematics.arrays import Array, as_number
from capax_kinematics.collision import Obstacle
from capax_kinematics.errors import CapaxError, suggest
from capax_kinematics.formats.scene_file.obstacles import MAX_LENGTH, obstacle_from
from capax_kinematics.formats.scene_file.reading import MAX_OBSTACLES, read_scene_file
from capax_kinematics.language import tr
from capax_kinematics.model.immutable import Immutable
from capax_kinematics.rotations import as_transform, inverse
from capax_kinematics.units import figure

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

#: An error lists the obstacles' names if there are no more than this.
_FEW_NAMES = 20


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Scene(Immutable):
    """A floor and named obstacles, in base_link, in metres and radians.

    It cannot be changed, so threads can share it. Each `with_` method returns a new one.

    >>> scene = Scene([{"name": "ball", "sphere": 0.02, "xyz": [0, 0.2, 0.02]}])
    >>> scene.with_obstacle({"name": "wall", "box": [0.3, 0.01, 0.1], "xyz": [0, -0.2, 0.05]})
    <Scene: floor at 0 m, ball, wall>

    Attributes:
        obstacles: Each has a `name`, `is_held`, and a `shape` with its `kind`, `size` and 4x4
            `pose`. The pose is in tool0 if the obstacle is held.
        floor: The floor's height, or None.
    """

    obstacles: tuple[Obstacle, ...]
    floor: float | None

    def __init__(
        self, obstacles: Iterable[Mapping[str, Any] | Obstacle] = (), floor: float | None = 0.0
    ) -> None:
        """Check and gather the obstacles.

        Args:
            obstacles: Those of another scene, or dicts. A dict has a "name", its centre "xyz",
                optionally "rpy", and one of "box": [x, y, z], "sphere": radius, and
                "cylinder": {"radius": r, "length": l}, whose axis is its own z.
            floor: The floor's height. None is no floor.

        Raises:
            CapaxError: An obstacle is described wrongly, or two have the same name.
        """
        if isinstance(obstacles, Mapping | str | os.PathLike) or not isinstance(
            obstacles, Iterable
        ):
            raise CapaxError(
                f"obstacles must be a list of dicts, not {obstacles!r:.80}. "
                "For a file, use Scene.load."
            )
        self._store(obstacles=tuple(map(_as_obstacle, obstacles)), floor=_as_floor(floor))
        if len(self.obstacles) > MAX_OBSTACLES:
            raise CapaxError(tr("A scene holds at most {most} obstacles.", most=MAX_OBSTACLES))
        names = [obstacle.name for obstacle in self.obstacles]
        if len(set(names)) < len(names):
            ((name, _),) = Counter(names).most_common(1)
            raise CapaxError(
                tr('Two obstacles are called "{name}". Give each its own name.', name=name)
            )

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Scene:
        """Read a scene file. A mistake in it raises a `CapaxError` that gives its line."""
        if not isinstance(path, str | os.PathLike):
            raise CapaxError(f"A scene file is given by its path, not by {path!r:.80}.")
        return cls(*read_scene_file(path))

    def __repr__(self) -> str:
        floor = "no floor" if self.floor is None else f"floor at {self.floor:g} m"
        names = [each.name + " (held)" * each.is_held for each in self.obstacles]
        listed = names if len(names) <= _FEW_NAMES else [f"{len(names)} obstacles"]
        return f"<Scene: {', '.join([floor, *listed])}>"

    def obstacle(self, name: str) -> Obstacle:
        """Return the obstacle of this name."""
        for obstacle in self.obstacles:
            if obstacle.name == name:
                return obstacle
        names = [obstacle.name for obstacle in self.obstacles]
        hint = suggest(str(name), names) if names else "It has none at all."
        if len(names) > _FEW_NAMES and ", ".join(names[:2]) in hint:  # it lists them all
            hint = f"It has {len(names)} others."
        raise CapaxError(f'The scene has no obstacle "{name}". {hint}')

    def with_floor(self, floor: float | None) -> Scene:
        """Return the scene with its floor at this height, or with none."""
        return Scene(self.obstacles, floor)

    def with_obstacle(self, obstacle: Mapping[str, Any] | Obstacle) -> Scene:
        """Return the scene with one more obstacle, whose name must be new."""
        return Scene([*self.obstacles, obstacle], self.floor)

    def without_obstacle(self, name: str) -> Scene:
        """Return the scene without this obstacle."""
        removed = self.obstacle(name)
        return Scene([each for each in self.obstacles if each is not removed], self.floor)

    def with_attached(self, name: str, tool_pose: ArrayLike) -> Scene:
        """Return the scene with an obstacle fixed to the tool, which is now at this 4x4 pose."""
        if self.obstacle(name).is_held:
            raise CapaxError(f'"{name}" is attached to the tool already.')
        return self._handed_over(name, inverse(as_transform(tool_pose, "The tool's pose")))

    def with_detached(self, name: str, tool_pose: ArrayLike) -> Scene:
        """Return the scene with a held obstacle left where it is, with the tool at this pose."""
        if not self.obstacle(name).is_held:
            raise CapaxError(f'"{name}" is not attached to the tool.')
        return self._handed_over(name, as_transform(tool_pose, "The tool's pose"))

    def _handed_over(self, name: str, change_of_frame: Array) -> Scene:
        old = self.obstacle(name)
        new = Obstacle(name, old.shape.moved(change_of_frame), not old.is_held)
        return Scene([new if each is old else each for each in self.obstacles], self.floor)


def given_scene(scene: Scene | str | os.PathLike[str] | None, floor: float | None) -> Scene | None:
    """Return what the options `scene` and `floor` ask for, or None if neither is given.

    `scene` may be a file, and "" is none. A `floor` takes the place of the scene's.
    """
    if not isinstance(scene, Scene | str | os.PathLike | None):
        raise CapaxError(f"The scene must be a Scene or the path of a file, not {scene!r:.80}.")
    loaded = scene if isinstance(scene, Scene) else Scene.load(scene) if scene else None
    return loaded if floor is None else (loaded or Scene()).with_floor(floor)


def _as_obstacle(given: object) -> Obstacle:
    return given if isinstance(given, Obstacle) else obstacle_from(given)


def _as_floor(floor: float | None) -> float | None:
    if floor is None or (isinstance(floor, float) and floor == -math.inf):
        return None
    height = as_number(floor, "The floor")
    if height > MAX_LENGTH:
        raise CapaxError(
            tr(
                "The floor must be a height in metres, not {height}. Was {height} mm meant?",
                height=figure(height),
            )
        )
    return height
