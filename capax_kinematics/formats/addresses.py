"""Find the files that an arm's file names. Only this computer's own folders are searched."""

from __future__ import annotations

import os
import re
from pathlib import Path
from urllib.parse import quote, unquote

from capax_kinematics.errors import CapaxError
from capax_kinematics.formats.text import read_text

_NOT_FOUND = "/(the package {}, which was not found)"
_IN_PACKAGE = re.compile(
    r"(?:package://([^/]+)|(?:file://)?(?:\$\(find ([^)]+)\)|/\(the package (.+?), [^)]*\)))/+(.*)"
)


def find_package(package: str, path: Path) -> str:
    """Look around the file, so that a mere clone will do, and then among the installed ones.

    Last comes a folder around the file that has the package's name and no package.xml.
    """
    around = path.expanduser().resolve().parents
    candidates = [each for folder in around for each in (folder, folder / package)]
    found = [each for each in candidates if _is_package(each, package)]
    found += [share / package for share in _installed()]
    found += [each for each in candidates if each.name == package]
    return next(filter(os.path.isdir, map(str, found)), _NOT_FOUND.format(package))


def mesh_path(address: str, path: Path) -> str:
    """Return the absolute path of a mesh that the file at `path` names, or else its address."""
    address = address.strip().replace("\\", "/")
    if in_package := _IN_PACKAGE.fullmatch(address):
        package = next(filter(None, in_package.groups()))
        folder, name = find_package(package, path), in_package[4]
        if folder == _NOT_FOUND.format(package):
            return f"package://{package}/{name}"
    else:
        folder = str(path.expanduser().resolve().parent)
        name = re.sub("^file://(?:localhost(?=/)|/(?=[A-Za-z]:))?", "", address)
        if re.match(r"\w\w+://", name):
            return address
        name = os.path.expanduser(name)  # noqa: PTH111 (never raises)
    plain, decoded = (os.path.normpath(Path(folder, each)) for each in (name, unquote(name)))
    return decoded if os.path.isfile(decoded) and not os.path.isfile(plain) else plain  # noqa: PTH113 (never raises)


def mesh_uri(file: str) -> str:
    """Return an address that RViz opens: package:// for an installed file, and else file://."""
    for share in _installed():
        if Path(file).is_relative_to(share):
            return f"package://{Path(file).relative_to(share).as_posix()}"
    # Spaces stay as they are: ROS escapes them itself, and other readers undo no escape.
    escaped = re.sub("[%#?]", lambda found: quote(found[0]), Path(file).as_posix())
    return f"file:///{escaped.removeprefix('/')}"


def _installed() -> list[Path]:
    prefixes = os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep)
    return [Path(prefix, "share") for prefix in prefixes if prefix]


def _is_package(folder: Path, package: str) -> bool:
    manifest = folder / "package.xml"
    try:
        return manifest.is_file() and f"<name>{package}</name>" in read_text(manifest)
    except (CapaxError, OSError):
        return False
