"""Where the wizard's results go, and how they get there without losing earlier ones."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from capax_kinematics import CapaxError
from capax_tools.inputs import Source, is_same_file
from capax_tools.writing import check_writable, write_files


@dataclass(frozen=True)
class Files:
    """The files of one arm: my_arm.yaml, my_arm.calibration.yaml and my_arm.unfinished.yaml.

    `source` is what the arm was read from, which they must not overwrite.
    """

    folder: Path
    name: str
    source: Source | None = None

    @classmethod
    def named(cls, output: Path, source: Source | None = None) -> "Files":
        """Take any of the arm's files, or their stem, and check that they may be written."""
        name = output.name.removesuffix(".yaml")
        name = name.removesuffix(".calibration").removesuffix(".unfinished")
        if name in ("", "..") or os.path.isdir(output):  # noqa: PTH112 (never raises)
            raise CapaxError(f"{output} is a folder. Add a name, as in {output / 'my_arm'}.")
        if not os.path.isdir(output.parent):  # noqa: PTH112
            raise CapaxError(f"Cannot write in {output.parent}: there is no such folder.")
        files = cls(output.parent, name, source)
        for path in (files.robot, files.calibration, files.unfinished):
            if source and not (path == files.robot and files._is_recalibration(source)):
                source.protect_from(path)
            check_writable(path)
        return files

    @property
    def stem(self) -> Path:
        """What to give to -o for these files."""
        return self.folder / self.name

    @property
    def robot(self) -> Path:
        """The measured arm: its lengths, limits and rest pose."""
        return self.folder / f"{self.name}.yaml"

    @property
    def calibration(self) -> Path:
        """Its servos."""
        return self.folder / f"{self.name}.calibration.yaml"

    @property
    def unfinished(self) -> Path:
        """The servos of a run that has not ended."""
        return self.folder / f"{self.name}.unfinished.yaml"

    def _is_recalibration(self, source: Source) -> bool:
        """Tell whether the run starts from the user's own robot file, of which a copy is kept."""
        return not source.is_built_in and is_same_file(source.path, self.robot)


def save(texts: Mapping[Path, str], *, keep_previous: bool = True) -> list[Path]:
    """Write files atomically. Return the copies of those replaced: NAME.1, NAME.2 and so on.

    No file is replaced until all the new ones and all the copies are on the disk.
    """
    number = next(n for n in count(1) if not any(os.path.lexists(f"{path}.{n}") for path in texts))
    replaced = filter(os.path.isfile, texts) if keep_previous else ()
    copies = {path: Path(f"{path}.{number}") for path in replaced}
    write_files(texts, backups=copies)
    return list(copies.values())
