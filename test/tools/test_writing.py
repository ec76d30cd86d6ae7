"""An atomic write does all that a plain one does: links, pipes and permissions."""

import os
import stat
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from capax_kinematics import CapaxError
from capax_kinematics.language import speaking
from capax_tools.writing import check_folder, check_writable, write_files

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's files and limits")
resource = pytest.importorskip("resource")  # now, since an ordinary user may be unable to load it
NOBODY = 65534


@pytest.fixture
def folder():
    """A folder that `ordinary_user` can reach, which pytest's own are not."""
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o777)
        yield Path(name)


@contextmanager
def ordinary_user():
    """Root may write any file, so it steps down."""
    user = os.geteuid()
    os.seteuid(user or NOBODY)
    try:
        yield
    finally:
        os.seteuid(user)


@contextmanager
def largest_file(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def old_file(path, mode):
    path.write_text("old")
    path.chmod(mode)
    return path


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_a_reader_of_the_old_file_never_sees_the_new_one(folder):
    with old_file(folder / "arm", 0o644).open() as reader:
        write_files({folder / "arm": "new"})
        assert (reader.read(), contents(folder)) == ("old", {"arm": "new"})


def test_a_file_and_its_backup_keep_the_mode_and_the_owner(folder):
    path, owner = old_file(folder / "arm", 0o640), os.geteuid() or NOBODY
    os.chown(path, owner, -1)
    write_files({path: "new"}, backups={path: folder / "arm.1"})
    assert contents(folder) == {"arm": "new", "arm.1": "old"}
    assert {(mode(each), each.stat().st_uid) for each in folder.iterdir()} == {(0o640, owner)}


def test_a_new_file_follows_the_umask_and_may_have_the_longest_name(folder):
    path, before = folder / ("a" * 255), os.umask(0o027)
    try:
        write_files({path: "new"})
    finally:
        os.umask(before)
    assert mode(path) == 0o640


@pytest.mark.parametrize("dangling", [False, True])
def test_a_symbolic_link_is_written_through(folder, dangling):
    if not dangling:
        old_file(folder / "arm", 0o644)
    (folder / "link").symlink_to("arm")
    write_files({folder / "link": "new"})
    assert (folder / "link").is_symlink()
    assert contents(folder) == {"arm": "new", "link": "new"}


def test_a_loop_of_links_is_an_error(folder):
    (folder / "link").symlink_to("link")
    with pytest.raises(CapaxError, match="symbolic links"):
        write_files({folder / "link": "new"})


def test_a_named_pipe_stays_one_and_the_check_does_not_wait_for_its_reader(folder):
    os.mkfifo(pipe := folder / "pipe")
    check_writable(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_files({pipe: "new"})
        assert reader.read() == b"new"


def test_dev_null_takes_anything():
    with ordinary_user():
        write_files({Path(os.devnull): "new"})
    assert Path(os.devnull).is_char_device()


def test_a_read_only_file_is_refused(folder):
    path = old_file(folder / "arm", 0o444)
    for attempt in (lambda: check_writable(path), lambda: write_files({path: "new"})):
        with ordinary_user(), pytest.raises(CapaxError, match="Permission denied"):
            attempt()
    assert contents(folder) == {"arm": "old"}


@pytest.mark.parametrize("folder_mode", [0o555, 0o1777])
def test_a_file_that_cannot_be_replaced_is_written_in_place_or_put_back(folder, folder_mode):
    path = old_file(folder / "arm", 0o666)
    folder.chmod(folder_mode)
    with pytest.raises(CapaxError, match="too large"), ordinary_user(), largest_file(10):
        write_files({path: "new" * 10})
    assert contents(folder) == {"arm": "old"}
    with ordinary_user():
        write_files({path: "n"})
    assert contents(folder) == {"arm": "n"}


def test_a_backup_that_fails_leaves_no_part_of_itself_and_stops_the_write(folder):
    path = old_file(folder / "arm", 0o644)
    with pytest.raises(CapaxError, match=r"arm\.1: File too large"), largest_file(2):
        write_files({path: "n"}, backups={path: folder / "arm.1"})
    assert contents(folder) == {"arm": "old"}


def test_the_check_leaves_nothing_behind(folder):
    check_writable(old_file(folder / "arm", 0o644))
    check_writable(folder / "new")
    assert contents(folder) == {"arm": "old"}


def test_a_folder_that_cannot_be_made_is_refused_and_nothing_is_made(folder):
    files = {Path("sheets/a.pdf"): "a"}
    check_folder(folder / "new" / "class", files)
    assert not any(folder.iterdir())
    folder.chmod(0o555)
    with ordinary_user(), pytest.raises(CapaxError, match="new: Permission denied"):
        check_folder(folder / "new" / "class", files)


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("no/a.txt", "le dossier .*no n'existe pas"),
        (".", "c'est un dossier"),
        ("a" * 300, "le nom est trop long"),
    ],
    ids=["no folder", "a folder", "long"],
)
def test_a_refusal_can_be_in_french(folder, name, reason):
    with speaking("fr"), pytest.raises(CapaxError, match=f"^Impossible d'écrire .*: {reason}.$"):
        check_writable(folder / name)
