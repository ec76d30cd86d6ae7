"""Read STL, OBJ and DAE files, within limits. Each is read once, and only when it is needed."""

from __future__ import annotations

import io
import os
import stat
import warnings
from collections.abc import Iterable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from capax_kinematics.arrays import Array, frozen
from capax_kinematics.errors import CapaxError, CapaxWarning
from capax_kinematics.language import spoken, tr, with_decimal_mark
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.shapes import Rgba, Shape
from capax_kinematics.units import looks_like_millimetres
from capax_kinematics.velocity import arm_size

MAX_MESH_BYTES = 64 * 2**20
MAX_TRIANGLES = 1_000_000
SUFFIXES = (".stl", ".obj", ".dae")
#: Enough for the visual and the collision meshes of a large arm with a hand.
CACHED_MESHES = 128
_MOST_FILES_NAMED = 20

#: The faults that have had their warning, which several users of one arm would each repeat.
_reported: set[tuple[MeshFile, str]] = set()


class Surface(NamedTuple):
    """The triangles of a mesh that share a material, in the file's frame and before any scale."""

    vertices: Array
    faces: NDArray[np.int64]
    rgba: Rgba | None  #: None if the file gives no colour


class MeshFile(NamedTuple):
    """One version of a file, so that nothing cached outlives an edit."""

    path: str
    size: int
    modified: int

    @classmethod
    def at(cls, path: str) -> MeshFile | None:
        """Return the ordinary file at an absolute path, if there is one."""
        try:
            status = Path(path).stat()
        except (OSError, ValueError):
            return None
        is_file = Path(path).is_absolute() and stat.S_ISREG(status.st_mode)
        return cls(path, status.st_size, status.st_mtime_ns) if is_file else None


def surfaces(file: MeshFile | None) -> tuple[Surface, ...]:
    """Return the contents of a file that `unreadable` has passed."""
    contents = _contents(file) if file else tr("it is gone")
    if isinstance(contents, str):
        raise CapaxError(tr("A mesh changed while it was in use, and now {fault}.", fault=contents))
    return contents


def missing(shapes: Iterable[Shape]) -> list[str]:
    """Return the meshes that are not there, once each. This opens none."""
    files = dict.fromkeys(shape.file for shape in shapes if shape.kind == "mesh")
    return [file for file in files if not MeshFile.at(file)]


def warn_of_missing(arm: ArmDescription, source: str) -> None:
    """Give one warning for all of an arm's meshes that are not there."""
    if files := missing(shape for shapes in arm.body.shapes.values() for shape in shapes):
        heading = tr(
            "{source}: these meshes were not found, so their links' shapes are estimates:",
            source=source,
        )
        _warn(heading, files)


def unreadable(shapes: Iterable[Shape], arm: ArmDescription) -> set[str]:
    """Read the meshes, and return those that fail. Warn of them, and of any far too large.

    One that is missing had its warning when the arm was loaded.
    """
    lost: set[str] = set()
    broken: dict[MeshFile, str] = {}
    oversized: dict[MeshFile, str] = {}
    for shape in (shape for shape in shapes if shape.kind == "mesh"):
        file = MeshFile.at(shape.file)
        contents = _contents(file) if file else ""
        if isinstance(contents, str):
            lost.add(shape.file)
            broken |= {file: contents} if file else {}
        elif file:
            corners = np.array([f(s.vertices, axis=0) for s in contents for f in (np.min, np.max)])
            across = float(np.ptp(corners * shape.size, axis=0).max())
            if looks_like_millimetres(across, arm_size(arm)):
                oversized[file] = tr(
                    "it is {size} m across", size=with_decimal_mark(f"{across:.4g}")
                )
    _warn_once(
        tr("{name}: these meshes cannot be read, so their links are estimates:", name=arm.name),
        broken,
    )
    _warn_once(
        tr("{name}: these meshes seem to be in mm. Give each a scale of 0.001:", name=arm.name),
        oversized,
    )
    return lost


def _warn_once(heading: str, faults: Mapping[MeshFile, str]) -> None:
    if new := [fault for fault in faults.items() if fault not in _reported]:
        _reported.update(new)
        _warn(heading, [tr("{file}: {fault}", file=file.path, fault=fault) for file, fault in new])


def _warn(heading: str, lines: list[str]) -> None:
    unnamed = len(lines) - _MOST_FILES_NAMED
    others = [tr("and {number} more", number=unnamed)] * (unnamed > 0)
    message = "\n  - ".join([heading, *lines[:_MOST_FILES_NAMED], *others])
    warnings.warn(message, CapaxWarning, stacklevel=2)


@lru_cache(CACHED_MESHES)
def _contents(file: MeshFile) -> tuple[Surface, ...] | str:
    """Return a file's surfaces, or else why it has none."""
    try:
        with np.errstate(all="ignore"):
            return _read(Path(file.path))
    except CapaxError as error:
        return str(error)
    except OSError as error:
        return str(error.strerror).lower()
    except ImportError as error:
        return tr("a library is not installed ({error})", error=error)
    except Exception as error:  # noqa: BLE001 (trimesh lets through whatever bad data raises)
        detail = f"{type(error).__name__}: {str(error)[:80]}"
        return tr("it is damaged ({error})", error=detail)


def _read(path: Path) -> tuple[Surface, ...]:
    import trimesh  # late: it takes a second to load

    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise CapaxError(tr("capax reads only STL, OBJ and DAE"))
    with path.open("rb") as file:
        data = file.read(MAX_MESH_BYTES + 1)
    if len(data) > MAX_MESH_BYTES:
        raise CapaxError(tr("the limit for a mesh is {size} MB", size=MAX_MESH_BYTES // 2**20))
    if suffix == ".dae" and b"<!ENTITY" in data.replace(b"\0", b""):
        raise CapaxError(tr("XML entities are not allowed"))
    if suffix == ".obj":  # A byte-order mark would hide the first vertex, and shift all the others.
        data = data.decode("utf-8-sig", errors="replace").encode()
    beside = trimesh.resolvers.FilePathResolver(os.fspath(path))  # for materials and textures
    scene: Any = trimesh.load(io.BytesIO(data), suffix[1:], beside, force="scene", process=False)
    placed = [scene.graph[node] for node in scene.graph.nodes_geometry]
    parts = [(pose, scene.geometry[name]) for pose, name in placed]
    parts = [(pose, part) for pose, part in parts if len(getattr(part, "faces", ()))]
    if not parts:
        raise CapaxError(tr("it has no triangle"))
    if sum(len(part.faces) for _, part in parts) > MAX_TRIANGLES:
        most = f"{MAX_TRIANGLES:,}".replace(",", "\N{NO-BREAK SPACE}" if spoken() == "fr" else ",")
        raise CapaxError(tr("the limit for a mesh is {most} triangles", most=most))
    return _joined([_surface(pose, part, has_unit=suffix == ".dae") for pose, part in parts])


def _joined(parts: list[Surface]) -> tuple[Surface, ...]:
    """Make one surface of all that have the same colour. CAD exports have hundreds."""
    joined = []
    for rgba in dict.fromkeys(part.rgba for part in parts):
        alike = [part for part in parts if part.rgba == rgba]
        starts = np.cumsum([0, *(len(part.vertices) for part in alike[:-1])])
        faces = [part.faces + start for part, start in zip(alike, starts, strict=True)]
        vertices = frozen(np.concatenate([part.vertices for part in alike]))
        joined.append(Surface(vertices, np.concatenate(faces), rgba))
    return tuple(joined)


def _surface(pose: Array, part: Any, *, has_unit: bool) -> Surface:
    """Place one of trimesh's meshes. A DAE's unit counts and its up axis does not, as in RViz."""
    import trimesh

    unit = trimesh.units.unit_conversion(part.units, "meters") if has_unit and part.units else 1.0
    used, faces = np.unique(part.faces, return_inverse=True)
    vertices = unit * (part.vertices[used] @ pose[:3, :3].T + pose[:3, 3])
    if not np.isfinite(vertices).all():
        raise CapaxError(tr("a vertex is not finite"))
    material = getattr(part.visual, "material", None)
    rgba = None if material is None else (*(material.main_color[:3] / 255).tolist(), 1.0)
    return Surface(vertices, faces.reshape(-1, 3), rgba)
