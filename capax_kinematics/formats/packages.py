"""Find the ROS packages that an arm's file names, so that a mere clone will do."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Iterator
from pathlib import Path

from capax_kinematics.errors import CapaxError, CapaxWarning
from capax_kinematics.formats.text import read_text
from capax_kinematics.language import tr

#: One search goes this far below its folder, and looks into this many folders.
MAX_DEPTH, MAX_FOLDERS = 5, 3000
#: colcon and catkin pass over a folder that has one of these files.
_IGNORE_MARKS = {"COLCON_IGNORE", "AMENT_IGNORE", "CATKIN_IGNORE"}
#: What GitHub adds to the name of a repository that is downloaded as a zip file.
_ZIP_ENDINGS = ("", "-main", "-master")
_MOST_NAMED = 3


class Packages:
    """The packages as one file sees them. No folder is searched twice."""

    def __init__(self, path: Path) -> None:
        self.path = path.expanduser().resolve()
        # A package is often linked into its workspace, so the path counts as it was typed too.
        typed = Path(os.path.normpath(path.expanduser().absolute()))
        self._around = list(dict.fromkeys([*self.path.parents, *typed.parents]))
        self._searched: dict[Path, dict[str, list[Path]]] = {}
        self._found: dict[str, list[Path]] = {}

    def find(self, package: str) -> Path | None:
        """Return a package's folder, unless there is none, or several that are equally near."""
        if package not in self._found:
            self._found[package] = next(filter(None, self._candidates(package)), [])
        return self._found[package][0] if len(self._found[package]) == 1 else None

    def advice(self) -> dict[str, str]:
        """Return, for each package that was asked for in vain, how to point at it."""
        return {
            package: _advice(package, folders)
            for package, folders in self._found.items()
            if len(folders) != 1
        }

    def warn(self) -> None:
        """Warn of the first packages that were asked for in vain."""
        for advice in list(self.advice().values())[:_MOST_NAMED]:
            warnings.warn(advice, CapaxWarning, stacklevel=2)

    def _candidates(self, package: str) -> Iterator[list[Path]]:
        """Yield what each place holds of a package, the surest place first."""
        beside = [each for folder in self._around for each in (folder, folder / package)]
        yield [each for each in beside if _name_of(each) == package][:1]
        yield _first_folder([share / package for share in installed_shares()])
        for folder in _listed("ROS_PACKAGE_PATH"):
            yield self._below(folder).get(package, [])
            yield _first_folder([e for e in (folder, folder / package) if e.name == package])
        for folder in self._workspaces():
            yield self._below(folder).get(package, [])
        names = [package + ending for ending in _ZIP_ENDINGS]
        yield _first_folder([each for each in beside if each.name in names])

    def _workspaces(self) -> Iterator[Path]:
        """Yield the file's repository, the folder that holds it or its package, and any src."""
        for folder in self._around:
            is_repository = os.path.exists(folder / ".git")  # noqa: PTH110 (never raises)
            if is_repository or folder.name == "src":
                yield folder
            if is_repository or _name_of(folder):
                yield folder.parent

    def _below(self, top: Path) -> dict[str, list[Path]]:
        if top not in self._searched:
            found = self._searched[top] = {}
            for name, folder in _packages_below(top):
                found.setdefault(name, []).append(folder)
        return self._searched[top]


def installed_shares() -> list[Path]:
    """Return the folders that hold the installed packages."""
    return [prefix / "share" for prefix in _listed("AMENT_PREFIX_PATH")]


def _listed(variable: str) -> list[Path]:
    return [Path(each).absolute() for each in os.getenv(variable, "").split(os.pathsep) if each]


def _first_folder(paths: list[Path]) -> list[Path]:
    return list(filter(os.path.isdir, paths))[:1]


def _packages_below(top: Path) -> Iterator[tuple[str, Path]]:
    """Yield the packages below a folder with their names. As in colcon, they do not nest."""
    reached, seen = [(top, 0)], {os.path.realpath(top)}
    for folder, depth in reached:
        try:
            entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
        except OSError:
            continue
        names = {entry.name for entry in entries}
        if "package.xml" in names and not names & _IGNORE_MARKS and (name := _name_of(folder)):
            yield name, folder
        elif depth < MAX_DEPTH and not names & _IGNORE_MARKS:
            for entry in entries:
                if len(reached) == MAX_FOLDERS:
                    break
                is_open = not entry.name.startswith(".") and os.path.isdir(entry)  # noqa: PTH112 (never raises)
                if is_open and (real := os.path.realpath(entry)) not in seen:
                    seen.add(real)
                    reached.append((Path(entry), depth + 1))


def _name_of(folder: Path) -> str | None:
    """Return the name in a folder's package.xml, if it has one."""
    manifest = folder / "package.xml"
    try:
        text = read_text(manifest) if manifest.is_file() else ""
    except (CapaxError, OSError):
        return None
    found = re.search(r"<name>\s*([^<\s]+)\s*</name>", re.sub(r"(?s)<!--.*?(?:-->|\Z)", "", text))
    return found[1] if found else None


def _advice(package: str, folders: list[Path]) -> str:
    if folders:
        return tr(
            'The package "{package}" is both in {first} and in {second}. Add the one to use to the '
            "environment variable ROS_PACKAGE_PATH.",
            package=package,
            first=folders[0],
            second=folders[1],
        )
    return tr(
        'The package "{package}" was not found. Put it in the same workspace as the file, source '
        "the workspace that installs it, or add its folder to the environment variable "
        "ROS_PACKAGE_PATH.",
        package=package,
    )
