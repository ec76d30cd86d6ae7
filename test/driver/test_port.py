"""Real pyserial against mock boards on pseudo-terminals and loopback sockets."""

import os
import sys
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
import serial
from serial.tools.list_ports_common import ListPortInfo

import capax_driver.serial_line.port
from capax_driver.mock import MemoryPort, MockServer, mock_board
from capax_driver.serial_line.port import PortError, SerialPort
from capax_kinematics import CapaxError
from support.polling import eventually

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's pseudo-terminals")


@pytest.fixture
def server():
    with MockServer(mock_board("ssc32")) as server:
        yield server


@pytest.fixture
def port(server):
    with closing(SerialPort(server.port, 115200)) as port:
        yield port


def test_a_line_that_has_stopped_draining_is_given_up(port, monkeypatch):
    port.open()  # a pseudo-terminal has no output queue of its own to fill
    monkeypatch.setattr(serial.Serial, "out_waiting", 6000)  # over half a second at this rate
    assert failure(port.write, b"Q\r").cause == "blocked"


def test_a_port_that_is_not_usb_is_reopened_by_its_name(port, monkeypatch):
    listed = [ListPortInfo(port.name, skip_link_detection=True)]
    monkeypatch.setattr(capax_driver.serial_line.port, "serial_ports", lambda: listed)
    port.open()
    listed.clear()
    port.open()
    assert version(port).startswith(b"SSC32")


def version(port):
    port.write(b"VER\r")
    reply = bytearray()
    eventually(lambda: reply.extend(port.read()) or reply.endswith(b"\r"))
    return reply


def failure(action, *arguments):
    with pytest.raises(PortError) as caught:
        action(*arguments)
    return caught.value


@contextmanager
def as_ordinary_user(server):
    """Give the mock to an ordinary user and be that user, since root may open anything."""
    if os.geteuid():
        yield
        return
    for path in (Path(server.port).parent, server.port):
        os.chown(path, 65534, -1)
    os.seteuid(65534)
    try:
        yield
    finally:
        os.seteuid(0)


@pytest.mark.parametrize("socket", [False, True])
def test_an_unplugged_port_says_so_and_opens_again_when_replugged(socket):
    with (
        MockServer(mock_board("ssc32"), socket=socket) as server,
        closing(SerialPort(server.port, 9600)) as port,
    ):
        port.open()
        assert port.read() == b""
        assert version(port) == b"SSC32-V2.03XE\r"
        server.inject("unplug")
        assert failure(eventually, port.read).cause == "unplugged"
        assert failure(port.write, b"Q\r").cause == "unplugged"
        assert server.port in str(failure(port.open))
        server.repair()
        port.open()
        assert version(port) == b"SSC32-V2.03XE\r"


def test_a_write_notices_an_unplug(server, port):
    port.open()
    server.inject("unplug")
    assert failure(eventually, lambda: port.write(b"Q\r")).cause == "unplugged"


def test_a_missing_port_points_to_the_list(server, port):
    server.inject("unplug")
    error = failure(port.open)
    assert error.cause == "missing"
    assert "capax ports" in str(error)


def test_a_busy_port_names_the_process_that_holds_it(server, port):
    server.inject("busy")
    error = failure(port.open)
    assert error.cause == "busy"
    assert f"pid {os.getpid()}" in str(error)
    server.repair()
    port.open()
    assert failure(SerialPort(server.port, 9600).open).cause == "busy"
    assert version(port)


def test_a_forbidden_port_says_which_group_to_join(server, port):
    with as_ordinary_user(server):
        server.inject("forbidden")
        error = failure(port.open)
        server.repair()
        port.open()
    assert error.cause == "forbidden"
    assert "dialout" in str(error)


def test_a_program_that_asks_for_no_lock_is_kept_out_too(server, port):
    with as_ordinary_user(server):
        port.open()
        with pytest.raises(serial.SerialException, match="busy"):
            serial.Serial(server.port)
        port.close()
        serial.Serial(server.port).close()


def test_the_mock_takes_a_new_host_after_one_that_was_killed(server, port):
    def reopens():
        try:
            port.open()
        except PortError:
            return False
        return True

    with as_ordinary_user(server):
        port.open()
        port._serial.close()  # what the system does for a killed process
        assert eventually(reopens)
        assert version(port)


def test_a_blocked_write_gives_up_and_is_never_replayed(server, port):
    port.open()
    server.inject("blocked_write")
    assert failure(port.write, b"#0P1500\r").cause == "blocked"
    server.repair()
    port.open()
    assert version(port)
    assert server.commands() == []


def test_the_last_write_before_closing_arrives(server, port):
    port.open()
    port.write(b"#0P1500\r")
    port.close()
    assert eventually(server.pulses) == {0: 1500}


def test_the_mock_runs_at_the_rate_that_the_host_sets(server, port):
    port.open()
    version(port)
    assert server.board.baud == 115200


def test_what_is_no_serial_port_is_refused(tmp_path):
    (tmp_path / "file").touch()
    for name in (str(tmp_path / "file"), str(tmp_path), "nonsense://", "loop://?what", "a\0b"):
        assert failure(SerialPort(name, 9600).open).cause == "unusable"
    with pytest.raises(CapaxError, match="96 is not a baud rate"):
        SerialPort("loop://", 96)


def test_a_usb_board_is_found_under_its_new_name_and_no_other_is_taken_for_it(monkeypatch):
    def usb(server, serial_number):
        info = ListPortInfo(os.path.realpath(server.port), skip_link_detection=True)
        info.vid, info.pid, info.serial_number = 0x0403, 0x6001, serial_number
        return info

    with MockServer(mock_board("ssc32")) as old, MockServer(mock_board("ssc32")) as new:
        plugged = [usb(old, "ours")]
        monkeypatch.setattr(capax_driver.serial_line.port.list_ports, "comports", lambda: plugged)
        with closing(SerialPort(old.port, 9600)) as port:
            port.open()
            plugged[:] = [usb(old, "another")]
            assert failure(port.open).cause == "missing"
            plugged.append(usb(new, "ours"))
            port.open()
            port.write(b"#0P1500\r")
            assert eventually(new.pulses) == {0: 1500}
            assert old.pulses() == {}


def test_the_mock_replaces_no_file_and_removes_its_link(tmp_path):
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(CapaxError, match="already exists"):
        MockServer(mock_board("ssc32"), tmp_path / "notes")
    with pytest.raises(CapaxError, match="Cannot create"):
        MockServer(mock_board("ssc32"), tmp_path / "no" / "folder")
    with MockServer(mock_board("ssc32"), tmp_path / "port"):
        assert (tmp_path / "port").is_char_device()
    assert [path.name for path in tmp_path.iterdir()] == ["notes"]


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("unplug", "missing"),
        ("busy", "busy"),
        ("forbidden", "forbidden"),
        ("blocked_write", "blocked"),
    ],
)
def test_a_port_in_memory_fails_like_a_real_one(fault, cause):
    port = MemoryPort(mock_board("ssc32"), lambda: 0.0)

    def use():
        port.open()
        port.write(b"Q\r")

    port.inject(fault)
    assert failure(use).cause == cause
    assert failure(port.read).cause == "unplugged"
    port.repair()
    use()
    assert port.board.transmit(1.0) == b"."
