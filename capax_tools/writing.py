"""Write files so that a failure leaves the old ones whole.

The new contents go to a draft in the same folder, which then takes the file's name in one atomic
step. Two kinds of output cannot be replaced like that:

- A pipe, a device or /dev/stdout is simply written to.
- A file that we may write but not replace, as in a folder that is not ours, is written in place.
  If that fails, its old contents are put back.
"""

import errno
import os
import shutil
import stat
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

from capax_kinematics import CapaxError
from capax_kinematics.language import tr, translatable

#: The system's usual complaints, which are entered in the catalogue here.
_REASONS = (
    translatable("Permission denied"),
    translatable("Operation not permitted"),
    translatable("Read-only file system"),
    translatable("No space left on device"),
    translatable("Disk quota exceeded"),
    translatable("File too large"),
    translatable("File name too long"),
    translatable("File exists"),
    translatable("Is a directory"),
    translatable("Not a directory"),
    translatable("No such file or directory"),
)


def check_writable(path: Path) -> None:
    """Raise a `CapaxError` if a write to `path` is sure to fail. Nothing is changed."""
    with _reporting(path), ExitStack() as drafts:
        _prepare(path, b"", path, drafts)


def write_files(
    contents: Mapping[Path, str | bytes], backups: Mapping[Path, Path] | None = None
) -> None:
    """Write some files, none of which is changed until all the drafts are on the disk.

    Args:
        contents: What each file will hold. Text is written in UTF-8.
        backups: For some of those files, where to keep a copy of what they hold now.

    Raises:
        CapaxError: A file cannot be written. The message names it, and says why.
    """
    with ExitStack() as drafts:
        last_steps = {}
        for path, backup in (backups or {}).items():
            with _reporting(backup):
                last_steps[backup] = _prepare(backup, path.read_bytes(), path, drafts)
        for path, content in contents.items():
            with _reporting(path):
                last_steps[path] = _prepare(path, _encoded(content), path, drafts)
        for path, last_step in last_steps.items():
            with _reporting(path):
                last_step()


def check_folder(folder: Path, contents: Mapping[Path, str | bytes]) -> None:
    """Raise a `CapaxError` if `write_folder` is sure to refuse these files. Nothing is changed."""
    for name, content in contents.items():
        path = folder / name
        with _reporting(path):
            if not path.is_file():
                # The file itself, or else the first folder that would have to be made for it.
                check_writable(next(p for p in (path, *path.parents) if p.parent.exists()))
            elif path.read_bytes() != _encoded(content):
                raise CapaxError(
                    tr(
                        "Writing into {folder} would overwrite {path}, which has other contents. "
                        "Choose another folder, or remove that file.",
                        folder=folder,
                        path=path,
                    )
                )


def write_folder(folder: Path, contents: Mapping[Path, str | bytes]) -> None:
    """Write files by their paths within a folder, which is made if need be.

    Such files are there to be edited. So nothing is written if one exists with other contents.
    """
    check_folder(folder, contents)
    paths = {folder / name: content for name, content in contents.items()}
    for parent in dict.fromkeys(path.parent for path in paths):
        with _reporting(parent):
            parent.mkdir(parents=True, exist_ok=True)
    write_files({path: content for path, content in paths.items() if not path.is_file()})


def _encoded(content: str | bytes) -> bytes:
    if isinstance(content, bytes):
        return content
    # An arm may be named after its file, whose name need not be valid Unicode.
    return content.replace("\n", os.linesep).encode(errors="replace")


@contextmanager
def _reporting(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        reason = tr(str(error.strerror))
        if error.errno == errno.ENOENT and not path.parent.exists():
            reason = tr("there is no folder {folder}", folder=path.parent)
        raise CapaxError(tr("Cannot write {path}: {reason}.", path=path, reason=reason)) from error


def _prepare(path: Path, data: bytes, original: Path, drafts: ExitStack) -> Callable[[], None]:
    """Do all that can be done without changing `path`, and return the step that changes it.

    The file will have the permissions of `original`, if that exists. `drafts` removes the draft.
    """
    try:
        mode = path.stat().st_mode
    except FileNotFoundError:
        exists = False
    else:
        if not stat.S_ISDIR(mode) and (not stat.S_ISREG(mode) or _names_a_descriptor(path)):
            return partial(_append, path, data)
        exists = True
        os.close(os.open(path, os.O_WRONLY))  # refuses a folder, and a file that is read-only
    target = path.resolve()  # so that a symbolic link stays one
    draft = target.with_name(f".capax-{os.urandom(6).hex()}.tmp")
    try:
        file = draft.open("xb")
    except OSError as error:
        if exists and error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
            return partial(_overwrite, target, data)
        raise
    drafts.callback(draft.unlink, missing_ok=True)
    with file:
        _copy_permissions(original, draft)
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    return partial(_replace, target, draft, data)


def _names_a_descriptor(path: Path) -> bool:
    """Tell whether `path`, like /dev/stdout, stands for a file that the shell opened for us."""
    descriptors = Path("/dev/fd").resolve()
    while path.parent.resolve() != descriptors:
        if not path.is_symlink():
            return False
        path = path.parent / path.readlink()
    return True


def _copy_permissions(original: Path, draft: Path) -> None:
    """Copy the group, the owner and the mode, as far as the user and the file system may."""
    with suppress(OSError):
        if hasattr(os, "chown"):
            os.chown(draft, -1, original.stat().st_gid)
            os.chown(draft, original.stat().st_uid, -1)
    with suppress(OSError):
        shutil.copymode(original, draft)


def _replace(target: Path, draft: Path, data: bytes) -> None:
    try:
        draft.replace(target)
    except OSError as error:
        # Another user's file in /tmp cannot be replaced, nor can one mounted into a container.
        if error.errno not in (errno.EACCES, errno.EPERM, errno.EBUSY):
            raise
        _overwrite(target, data)


def _overwrite(path: Path, data: bytes) -> None:
    def put(content: bytes) -> None:
        with path.open("r+b") as file:  # not emptied first, so the old contents keep their room
            file.write(content)
            file.truncate()

    old = path.read_bytes()
    try:
        put(data)
    except BaseException:
        with suppress(OSError):
            put(old)
        raise


def _append(path: Path, data: bytes) -> None:
    with path.open("ab") as stream:
        stream.write(data)
