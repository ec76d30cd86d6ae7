"""Know the files that an arm is read from, so that no output takes their place."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from capax_kinematics import CapaxError
from capax_kinematics.language import tr, translatable


@dataclass(frozen=True)
class Source:
    """ROBOT as it was typed, with the values of --set, which may choose what xacro includes."""

    name: str
    parameters: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def path(self) -> Path:
        """The file that `name` stands for."""
        from capax_kinematics.formats.load import find

        return find(self.name).expanduser()

    @property
    def is_built_in(self) -> bool:
        """Whether the arm is one of those that come with capax."""
        return self.path != Path(self.name).expanduser()

    def protect_from(self, output: Path) -> None:
        """Raise a `CapaxError` if `output` is, under any name, a file that the arm is read from."""
        if not os.path.isfile(output):  # noqa: PTH113 (never raises)
            return  # It is new, or else a terminal or a pipe, which has nothing to lose.
        if is_same_file(output, self.path):
            refusal = translatable("Writing {output} would overwrite the input {name}.")
            if self.is_built_in:
                refusal = translatable("Writing {output} would overwrite the built-in arm {name}.")
        elif any(is_same_file(output, path) for path in self._included):
            refusal = translatable("Writing {output} would overwrite a file that {name} includes.")
        else:
            return
        advice = tr("Choose another file.")
        raise CapaxError(f"{tr(refusal, output=output, name=self.name)} {advice}")

    @cached_property
    def _included(self) -> list[Path]:
        """The files that xacro reads. Their names can be computed, so only running it tells."""
        from capax_kinematics.formats.text import MAX_FILE_BYTES, read_bytes

        data = read_bytes(self.path, MAX_FILE_BYTES) if self.path.is_file() else b""
        data = data.replace(b"\0", b"")  # so that the words show in UTF-16 too
        if b"xacro:include" not in data and b"load_yaml" not in data:
            return []
        from capax_kinematics.formats.urdf.xacro_expansion import included_files  # slow to load

        try:
            return included_files(self.path, self.parameters)
        except CapaxError:
            return []  # It only mentions xacro, in a comment: a broken xacro file does not load.


def is_same_file(first: Path, second: Path) -> bool:
    """Tell whether two names lead to one file that exists, through links of either kind."""
    try:
        return first.samefile(second)
    except OSError:
        return False
