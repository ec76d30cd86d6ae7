"""Find the files that an arm's file names. Only this computer's own folders are searched."""

from __future__ import annotations

import os
import re
from pathlib import Path
from urllib.parse import quote, unquote

from capax_kinematics.formats.packages import Packages, installed_shares

_NOT_FOUND = "/(the package {}, which was not found)"
_IN_MISSING = r"/\(the package (.+?), [^)]*\)"
_IN_PACKAGE = re.compile(
    rf"(?:package://([^/]+)|(?:file://)?(?:\$\(find ([^)]+)\)|{_IN_MISSING}))/+(.*)"
)


def package_folder(package: str, packages: Packages) -> str:
    """Return what $(find) stands for. A missing package is no error until a file in it is read."""
    return str(packages.find(package) or _NOT_FOUND.format(package))


def missing_package(text: str) -> str | None:
    """Return the package that was not found, if a path in this text leads into one."""
    found = re.search(_IN_MISSING, text)
    return found[1] if found else None


def mesh_path(address: str, packages: Packages) -> str:
    """Return the absolute path of a mesh that an arm's file names, or else its address."""
    address = address.strip().replace("\\", "/")
    if in_package := _IN_PACKAGE.fullmatch(address):
        package = next(filter(None, in_package.groups()))
        folder, name = packages.find(package), in_package[4]
        if folder is None:
            return f"package://{package}/{name}"
    else:
        folder = packages.path.parent
        name = re.sub("^file://(?:localhost(?=/)|/(?=[A-Za-z]:))?", "", address)
        if re.match(r"\w\w+://", name):
            return address
        name = os.path.expanduser(name)  # noqa: PTH111 (never raises)
    plain, decoded = (os.path.normpath(Path(folder, each)) for each in (name, unquote(name)))
    return decoded if os.path.isfile(decoded) and not os.path.isfile(plain) else plain  # noqa: PTH113 (never raises)


def mesh_uri(file: str) -> str:
    """Return an address that RViz opens: package:// for an installed file, and else file://."""
    for share in installed_shares():
        if Path(file).is_relative_to(share):
            return f"package://{Path(file).relative_to(share).as_posix()}"
    # Spaces stay as they are: ROS escapes them itself, and other readers undo no escape.
    escaped = re.sub("[%#?]", lambda found: quote(found[0]), Path(file).as_posix())
    return f"file:///{escaped.removeprefix('/')}"
