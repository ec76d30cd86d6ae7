"""The vendors' examples, and that of firmware/README.md, against the encoders and the mocks."""

import re
from pathlib import Path

import pytest

from capax_driver.mock import Command, mock_board
from capax_driver.mock.maestro import crc7
from capax_driver.protocols import Identified, Setpoints, maestro, protocol_for


def fed(controller, *requests):
    """Return a board that took one request a second, and what it answered."""
    board, replies = mock_board(controller), b""
    for second, request in enumerate(requests):
        board.receive(request, second)
        replies += board.transmit(second + 0.5)
    return board, replies


def test_ssc32_encoder():
    protocol = protocol_for("ssc32")
    assert protocol.greet().endswith(b"\rVER\r")
    assert protocol.receive(b"SSC32-V2.03XE\r", 0) == [Identified("SSC32-V2.03XE")]
    assert protocol.wake({3: 1500}) == b"#3P1500\r"
    protocol.receive(b"", 0)
    protocol.receive(b"", 1)
    assert protocol.move({3: 1600}, 1.0) == b"QP3\r#3P1600T1000\r"
    protocol.receive(bytes([150]), 1.5)
    assert protocol.halt() == b"#3P1550T20\r"
    assert protocol.release([3]) == b"#3P0\r"
    assert protocol.read_setpoints([5]) == b"QP5\rQ\r"
    assert protocol.receive(bytes([150]) + b".", 1.5) == [Setpoints({5: 1500})]


@pytest.mark.parametrize(
    ("request_bytes", "targets", "duration"),
    [
        (b"#5P1500S750\r", {5: 1500}, 1.0),
        (b"#3P1600T1000\r", {3: 1600}, 1.0),
        (b"#5 P1500 S375 #3 P1600 T1000\r", {5: 1500, 3: 1600}, 2.0),
        (b"#5P0\r", {5: 0}, 0),
        (b"#5L\r", {5: 0}, 0),
    ],
)
def test_ssc32_mock_moves(request_bytes, targets, duration):
    board, _ = fed("ssc32", b"#5P750#3P1000\r", request_bytes)
    assert board.commands[-1] == Command(
        pytest.approx(1 + len(request_bytes) / 960), targets, duration
    )


def test_ssc32_mock_queries():
    _, replies = fed("ssc32", b"#0P1509\r", b"Q\r", b"QP0\rQP1\r", b"#0P900T5000\r", b"Q\r")
    assert replies == b"." + bytes([150, 0]) + b"+"


def test_ssc32_mock_rushes_to_500_us_on_a_timed_first_move():
    board, _ = fed("ssc32", b"#3P1600T60000\r")
    assert board.pulses[3] < 520


def test_torobot_encoder_and_mock():
    protocol = protocol_for("torobot")
    assert protocol.wake({1: 1500}) == protocol.move({1: 1500}, 0.02) == b"#1P1500T100\r\n"
    assert protocol.halt() == b"#STOP\r\n"
    assert protocol.receive(b"OK\r\n", 0) == []
    board, replies = fed("torobot", b"#1P1500T100\r\n", b"#STOP\r\n")
    assert (board.pulses, replies, list(board.rejected)) == ({1: 1500}, b"", [])


@pytest.mark.parametrize(
    ("controller", "request_bytes"),
    [
        ("ssc32", b"#32P1500\r"),
        ("ssc32", b"#0P2501\r"),
        ("ssc32", b"#0P1500T65536\r"),
        ("torobot", b"#0P1500T100\r\n"),
        ("torobot", b"#1 P1500 T100\r\n"),
        ("torobot", b"#1P1500T099\r\n"),
        ("maestro", bytes.fromhex("84 18 70 2E")),
    ],
)
def test_a_mock_rejects_what_is_outside_its_protocol(controller, request_bytes):
    board, _ = fed(controller, request_bytes)
    assert (board.pulses, len(board.rejected)) == ({}, 1)


def test_maestro_encoder():
    assert protocol_for("maestro").wake({2: 1500}).endswith(bytes.fromhex("84 02 70 2E"))
    assert maestro.command(maestro.SET_SPEED, 5, 140) == bytes.fromhex("87 05 0C 01")


@pytest.mark.parametrize(
    ("request_hex", "pulses"),
    [
        ("84 02 70 2E", {2: 1500, 3: 1000}),
        ("AA 0C 04 02 70 2E", {2: 1500, 3: 1000}),
        ("AA 0D 04 02 70 2E", {3: 1000}),
        ("9F 02 03 00 00 70 2E", {4: 1500}),
    ],
)
def test_maestro_mock_targets(request_hex, pulses):
    board, replies = fed("maestro", *map(bytes.fromhex, ["84 03 20 1F", request_hex, "A1"]))
    assert (board.pulses, replies) == (pulses, b"\0\0")


def test_maestro_mock_speed_and_position():
    requests = ["84 05 20 1F", "87 05 0C 01", "84 05 18 2A", "90 05"]
    board, replies = fed("maestro", *map(bytes.fromhex, requests))
    assert board.commands[-1].duration == pytest.approx(0.1)  # 1000 to 1350 us at 3.5 us a ms
    assert replies == (4 * 1350).to_bytes(2, "little")


def test_maestro_mock_crc():
    assert crc7(bytes.fromhex("83 01")) == 0x17
    board, target = mock_board("maestro"), bytes.fromhex("84 02 70 2E")
    board.expects_crc = True
    board.receive(target + bytes([crc7(target)]), 0)
    board.advance(1)
    assert board.pulses == {2: 1500}
    board.receive(target + bytes([crc7(target) ^ 1]) + b"\xa1" + bytes([crc7(b"\xa1")]), 1)
    assert (board.transmit(2), board.pulses) == (b"\x08\0", {})


def test_arduino_example_on_the_protocol_page():
    page = (Path(__file__).parents[2] / "firmware" / "README.md").read_text(encoding="utf-8")
    host, answer = map(
        bytes.fromhex, re.findall(r"^    (?:host|board) +(A5.*)", page, re.MULTILINE)
    )
    protocol = protocol_for("arduino")
    opening = protocol.greet() + protocol.wake({2: 1000})
    opening += b"".join(protocol.halt() for _ in range(4))
    assert protocol.move({2: 1500}, 1.0) == host
    board, replies = fed("arduino", opening, host)
    assert replies.endswith(answer)
    assert (board.targets, board.commands[-1].duration) == ({2: 1500}, 1.0)
