"""Where the wizard's results go, and how they get there without losing earlier ones."""

import os
import shutil
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from capax_kinematics import CapaxError


@dataclass(frozen=True)
class Files:
    """The files of one arm: my_arm.yaml, my_arm.calibration.yaml and my_arm.unfinished.yaml."""

    folder: Path
    name: str

    @classmethod
    def named(cls, output: Path) -> "Files":
        """Take any of the arm's files, or their stem, and check that they can be written."""
        name = output.name.removesuffix(".yaml").removesuffix(".calibration")
        if name in ("", "..") or output.is_dir():
            raise CapaxError(f"{output} is a folder. Add a name, as in {output / 'my_arm'}.")
        try:
            tempfile.TemporaryFile(dir=output.parent).close()
        except OSError as error:
            raise CapaxError(f"Cannot write in {output.parent}: {error.strerror}.") from error
        return cls(output.parent, name)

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


def save(texts: Mapping[Path, str], *, keep_previous: bool = True) -> list[Path]:
    """Write files atomically. Return the copies of those replaced: NAME.1, NAME.2 and so on.

    No file is replaced until all the new ones and all the copies are on the disk.
    """
    drafts = {path: path.with_name(f".{path.name}.{os.getpid()}") for path in texts}
    number = next(n for n in count(1) if not any(Path(f"{path}.{n}").exists() for path in texts))
    copies = {path: Path(f"{path}.{number}") for path in texts if keep_previous and path.exists()}
    try:
        for path, text in texts.items():
            with drafts[path].open("w", encoding="utf-8") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
        for path, copy in copies.items():
            shutil.copy2(path, copy)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise CapaxError(f"Cannot write {path}: {error.strerror}.") from error
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
    return list(copies.values())
