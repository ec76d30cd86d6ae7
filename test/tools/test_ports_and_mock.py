"""`capax ports` and `capax mock`."""

import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
import serial
from click.testing import CliRunner
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from capax_driver.mock import MemoryPort, MockServer, mock_board
from capax_tools.cli import main


def ports(*arguments):
    return CliRunner().invoke(main, ["ports", *arguments])


def test_usb_ports_are_listed_first_with_their_numbers(monkeypatch):
    plain, usb = (ListPortInfo(name, skip_link_detection=True) for name in ("COM1", "COM7"))
    usb.description, usb.vid, usb.pid = "FT232R", 0x0403, 0x6001
    monkeypatch.setattr(list_ports, "comports", lambda: [plain, usb])
    lines = [line for line in ports().output.splitlines() if line.startswith("COM")]
    assert lines == ["COM7  FT232R (USB 0403:6001)", "COM1  not USB"]
    monkeypatch.setattr(list_ports, "comports", list)
    assert "No serial port" in ports().output


@pytest.mark.parametrize(
    ("controller", "baud", "exit_code", "text"),
    [
        ("ssc32", 9600, 0, "--controller ssc32 --baud 9600"),
        ("ssc32", 38400, 0, "--controller ssc32 --baud 38400"),
        ("maestro", 115200, 0, "--controller maestro"),
        ("arduino", 115200, 0, "--controller arduino"),
        ("torobot", 9600, 1, "switch the servos' supply on"),
        ("torobot that answers", 9600, 0, "--controller torobot --baud 9600"),
    ],
)
def test_a_board_is_identified_and_nothing_moves(monkeypatch, controller, baud, exit_code, text):
    board, sleeps = mock_board(controller.split()[0], baud), []
    board.answers = "answers" in controller
    clock = SimpleNamespace(sleep=sleeps.append, monotonic=lambda: sum(sleeps))

    def open_at(name, rate):
        port = MemoryPort(board, clock.monotonic)
        if rate != baud:
            port.write = lambda data: None
        return port

    monkeypatch.setattr("capax_tools.conversation.time", clock)
    monkeypatch.setattr("capax_tools.conversation.SerialPort", open_at)
    result = ports("board")
    assert result.exit_code == exit_code
    assert text in result.output
    assert not board.commands


def test_identifying_a_maestro_leaves_its_servos_holding():
    with MockServer(mock_board("maestro")) as server:
        with serial.serial_for_url(server.port, timeout=30) as line:
            line.write(bytes.fromhex("84 02 70 2E A1"))
            line.read(2)
        assert "Pololu Maestro" in ports(server.port).output
        assert server.pulses() == {2: 1500}


def test_a_missing_port_is_bad_input(tmp_path):
    result = ports(str(tmp_path / "ttyUSB9"))
    assert result.exit_code == 2
    assert "ttyUSB9 is missing" in result.output


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_the_mock_command_serves_shows_obeys_and_cleans_up(tmp_path):
    link = tmp_path / "arm"
    with subprocess.Popen(
        [sys.executable, "-m", "capax_tools", "mock", "--port", link],
        cwd=Path(__file__).parents[2],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        bufsize=1,
    ) as mock:

        def prints(text):
            return any(text in line for line in mock.stdout)

        try:
            assert prints(f"Mock ssc32 on {link}")
            with serial.Serial(str(link), 9600) as line:
                line.write(b"#4P1234\r")
                assert prints("4: 1234")
            mock.stdin.write("earthquake\n")
            assert prints('Unknown fault "earthquake"')
            mock.stdin.write("brown_out\n")
            assert prints("none")
        finally:
            mock.terminate()
        assert (mock.wait(), mock.stderr.read()) == (0, "")
    assert not link.is_symlink()
