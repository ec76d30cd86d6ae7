"""One suite for every controller: its protocol and its mock, joined on a simulated clock."""

import ast
import math
from binascii import crc_hqx
from dataclasses import astuple
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import capax_driver.mock
from capax_driver.mock import MemoryPort, mock_board
from capax_driver.protocols import CONTROLLERS, Fault, Identified, Setpoints, protocol_for
from capax_kinematics import CapaxError
from support.bench import ANSWERING

TICK = 0.005
every_controller = pytest.mark.parametrize("controller", CONTROLLERS)
answering_controllers = pytest.mark.parametrize("controller", ANSWERING)


class Line:
    """A protocol that has greeted its mock board."""

    def __init__(self, controller, baud=None):
        self.now = 0.0
        self.protocol = protocol_for(controller)
        self.board = mock_board(controller, baud)
        self.port = MemoryPort(self.board, lambda: self.now)
        self.port.open()
        self.now += self.protocol.boot_delay
        self.greeting = self.send(self.protocol.greet(), 0.5)

    def send(self, data, duration=0.3):
        self.port.write(data)
        events = []
        for _ in range(round(duration / TICK)):
            self.now += TICK
            events += self.protocol.receive(self.port.read(), self.now)
        return events

    def stream(self, duration):
        """Move as a host should, and return the first fault."""
        for step in range(round(duration / 0.1)):
            pulses = {1: 1500 + step, 2: 1000 + step}
            waiting = self.protocol.waiting
            request = self.protocol.heartbeat() if waiting else self.protocol.move(pulses, 0.1)
            if events := self.send(request, 0.1):
                return events[0]
        return None


def awake(controller):
    line = Line(controller)
    assert line.send(line.protocol.wake({1: 1500, 2: 1000})) == []
    return line


@every_controller
def test_a_greeting_is_answered_and_moves_nothing(controller):
    line = Line(controller)
    assert [type(event) for event in line.greeting] == [Identified]
    assert line.send(line.protocol.heartbeat()) == []
    assert line.send(line.protocol.read_setpoints([1, 2])) == [Setpoints({})]
    assert not line.protocol.waiting
    assert not line.board.commands
    assert not line.board.rejected


@every_controller
def test_the_protocol_and_the_mock_agree_on_the_board(controller):
    protocol, board = protocol_for(controller), mock_board(controller)
    assert (protocol.channels, protocol.default_baud) == (board.channels, board.default_baud)


@every_controller
def test_a_woken_channel_starts_at_its_target(controller):
    line = Line(controller)
    line.port.write(line.protocol.wake({1: 2000}))
    seen = set()
    for _ in range(60):
        line.send(b"", TICK)
        seen.update(line.board.pulses.values())
    assert seen == {2000}


@every_controller
@settings(max_examples=15)
@given(data=st.data())
def test_any_group_move_arrives_within_half_a_step(controller, data):
    line = Line(controller)
    channels = st.sampled_from(line.protocol.channels)
    pulses = data.draw(st.dictionaries(channels, st.floats(500, 2500), min_size=1, max_size=8))
    line.send(line.protocol.wake(dict.fromkeys(pulses, 1500)))
    move = line.protocol.move(pulses, 0.1)
    assert len(move) <= line.protocol.move_size(pulses)
    assert line.send(move) == []
    assert line.board.pulses == pytest.approx(pulses, abs=line.protocol.resolution / 2)
    assert not line.board.rejected


@every_controller
def test_a_move_takes_its_duration_and_a_halt_holds_it(controller):
    line = awake(controller)
    line.send(line.protocol.move({1: 2300, 2: 600}, 0.8), 0.4)
    assert line.send(line.protocol.halt(), 1.0) == []
    halfway, targets = {1: 1900, 2: 800}, {1: 2300, 2: 600}
    expected = halfway if line.protocol.interpolates else targets
    assert line.board.pulses == pytest.approx(expected, abs=25)
    assert line.board.pulses == line.board.targets


@every_controller
@pytest.mark.parametrize("duration", [-1, 0, 1e9, math.nan])
def test_any_duration_becomes_one_that_the_board_takes(controller, duration):
    line = awake(controller)
    line.send(line.protocol.move({1: 1600}, duration))
    assert line.board.targets[1] == 1600


@every_controller
def test_release_stops_the_pulses_where_the_board_can(controller):
    line = awake(controller)
    assert line.send(line.protocol.release([1])) == []
    assert line.send(line.protocol.heartbeat()) == []
    assert set(line.board.pulses) == ({2} if line.protocol.releases else {1, 2})


@every_controller
@pytest.mark.parametrize(
    ("pulses", "message"),
    [
        ({1: math.nan}, "cannot take .* nan"),
        ({40: 1500}, "no channel 40"),
        ({3: 1500}, "Channel 3 is limp"),
    ],
)
def test_a_bad_move_is_refused(controller, pulses, message):
    protocol = protocol_for(controller)
    protocol.wake({1: 1500})
    with pytest.raises(CapaxError, match=message):
        protocol.move(pulses, 0.1)


@every_controller
def test_a_setpoint_off_the_scale_is_refused(controller):
    protocol = protocol_for(controller)
    lowest, highest = (500, 2500) if protocol.scale.unit == "us" else astuple(protocol.scale)[2:]
    for setpoint in (lowest - 1, highest + 1):
        for command in (protocol.wake, lambda setpoints: protocol.move(setpoints, 0.1)):
            with pytest.raises(CapaxError, match=f"{lowest} to {highest}"):
                command({1: setpoint})


@every_controller
def test_a_healthy_stream_raises_no_alarm(controller):
    line = awake(controller)
    assert line.stream(30 if controller == "arduino" else 3) is None  # its sequence wraps at 256
    assert not line.board.rejected


@every_controller
def test_bytes_arrive_at_the_pace_of_the_line(controller):
    line = Line(controller, baud=1200)
    line.send(b"")
    start, request = line.now, line.protocol.wake({1: 1500})
    line.send(request)
    assert line.board.commands[-1].time - start == pytest.approx(len(request) * 10 / 1200)


@every_controller
def test_a_servo_takes_time_to_follow_its_pulse(controller):
    line = Line(controller)
    line.send(line.protocol.wake({1: 2500}), 0.15)
    assert 1900 < line.board.positions[1] < 2150
    line.send(b"")
    assert line.board.positions[1] == 2500


@every_controller
@settings(max_examples=30)
@given(junk=st.binary(max_size=60))
def test_neither_end_chokes_on_any_bytes(controller, junk):
    board = mock_board(controller)
    board.receive(junk, 0.0)
    assert isinstance(board.transmit(1.0), bytes)
    protocol = protocol_for(controller)
    protocol.greet()
    protocol.read_setpoints([1, 2])
    protocol.receive(junk, 0.0)
    protocol.receive(b"", 2.0)
    assert not protocol.waiting


@answering_controllers
def test_a_new_conversation_resumes_from_the_present_pulses(controller):
    line = awake(controller)
    line.protocol = protocol_for(controller)
    line.send(line.protocol.greet())
    assert line.send(line.protocol.read_setpoints([1, 2, 3])) == [Setpoints({1: 1500, 2: 1000})]
    assert line.stream(0.5) is None


@answering_controllers
@pytest.mark.parametrize("outage_starts", [0.0, 0.004, 0.015, 0.05])
def test_a_brown_out_is_noticed_and_no_pulse_follows(controller, outage_starts):
    line = awake(controller)
    line.send(line.protocol.move({1: 1510, 2: 1010}, 0.1), outage_starts)
    line.port.inject("brown_out")
    fault = line.stream(2)
    assert fault.cause == "reset"
    assert "brown-out" in fault.message
    assert line.board.pulses == {}


@answering_controllers
def test_a_brown_out_while_idle_is_noticed_by_a_heartbeat(controller):
    line = awake(controller)
    line.port.inject("brown_out")
    line.now += 5
    assert line.send(line.protocol.heartbeat())[0].cause == "reset"


@answering_controllers
@pytest.mark.parametrize("fault", ["silence", "noise", "half_reply"])
def test_a_fault_is_named_and_a_greeting_recovers_from_it(controller, fault):
    line = awake(controller)
    line.port.inject(fault)
    one_byte_lost = (controller, fault) == ("ssc32", "half_reply")
    assert line.stream(1.3).cause == ("silence" if one_byte_lost else fault)
    with pytest.raises(CapaxError, match="limp"):
        line.protocol.move({1: 1500}, 0.1)
    line.port.repair()
    line.send(b"")
    assert [type(event) for event in line.send(line.protocol.greet())] == [Identified]


@answering_controllers
@pytest.mark.parametrize("stray", [b"\x96", b"\x70\x17"])
def test_stray_bytes_that_look_like_pulses_are_not_believed(controller, stray):
    line = awake(controller)
    line.port.write(line.protocol.read_setpoints([1, 2]))
    events = line.protocol.receive(stray, line.now) + line.send(b"")
    assert isinstance(events[0], Fault)
    assert not any(isinstance(event, Setpoints) for event in events)


@answering_controllers
def test_a_greeting_does_not_complete_half_a_move(controller):
    line = awake(controller)
    line.send(line.protocol.move({1: 2000}, 0.1)[:-1])
    assert [type(event) for event in line.send(line.protocol.greet())] == [Identified]
    assert all(command.targets.get(1) != 2000 for command in line.board.commands)


def arduino_frame(sequence, status, payload=b""):
    body = bytes([len(payload), sequence, status]) + payload
    return b"\xa5" + body + crc_hqx(body, 0xFFFF).to_bytes(2, "little")


@pytest.mark.parametrize(
    ("controller", "reply", "words"),
    [
        ("ssc32", b"GRBL 1.1\r", "makes no sense"),
        ("maestro", b"\0\2\0\0", "makes no sense"),
        ("maestro", b"\0\0OK", "makes no sense"),
        ("arduino", arduino_frame(1, 0x80, b"capax\2"), "Upload the capax_servos sketch"),
    ],
)
def test_another_device_is_not_taken_for_the_board(controller, reply, words):
    protocol = protocol_for(controller)
    protocol.greet()
    assert words in protocol.receive(reply, 0)[0].message


@pytest.mark.parametrize(
    ("controller", "reply", "words"),
    [
        ("ssc32", bytes([30]) + b".", "makes no sense"),  # no board sends 300 us
        ("arduino", arduino_frame(2, 0x80, b"short"), "makes no sense"),
        ("arduino", arduino_frame(0, 0x83), "damaged or lost"),
        ("arduino", arduino_frame(2, 0x84), "refused a command"),
    ],
)
def test_an_impossible_report_is_not_believed(controller, reply, words):
    line = Line(controller)
    line.protocol.read_setpoints([1])
    assert words in line.protocol.receive(reply, line.now)[0].message


@answering_controllers
def test_bytes_that_nobody_asked_for_are_noise(controller):
    line = awake(controller)
    assert line.protocol.receive(b"\x96\x96", line.now)[0].cause == "noise"


@answering_controllers
def test_a_greeting_forgets_the_replies_that_were_owed(controller):
    line = awake(controller)
    line.protocol.heartbeat()  # and is never written
    assert [type(event) for event in line.send(line.protocol.greet())] == [Identified]


def test_a_maestro_may_trail_the_last_step_of_a_frame():
    line = awake("maestro")
    for width in (1510, 1520, 1530):
        request = line.protocol.move({1: width}, 0.02, ask=False)
        line.send(request if width < 1530 else b"")  # it has yet to act on the last
    assert line.send(line.protocol.heartbeat()) == []


def test_a_maestro_that_clamps_its_pulses_is_found_out():
    line = awake("maestro")
    line.board.pulse_limits = (992, 2000)
    events = line.send(line.protocol.move({2: 700}, 0.1))
    for _ in range(5):
        events += line.send(line.protocol.heartbeat())
    assert "992 us on channel 2 instead of 700 us" in events[0].message


def test_a_maestro_error_is_reported_by_name():
    line = awake("maestro")
    assert "serial protocol" in line.send(b"AT\r" + line.protocol.heartbeat())[0].message


def test_an_arduino_loses_what_it_is_sent_just_after_its_port_opens():
    line = awake("arduino")
    line.port.open()
    assert line.send(line.protocol.greet(), 1.9)[0].cause == "silence"
    assert line.board.pulses == {}


def test_an_unknown_controller_is_refused_with_the_choices():
    for make in (protocol_for, mock_board):
        with pytest.raises(CapaxError, match=r"ssc32, .*torobot, .*maestro, .*arduino"):
            make("ssc33")


def test_the_mocks_share_no_code_with_the_protocols():
    sources = Path(capax_driver.mock.__file__).parent.glob("*.py")
    nodes = [node for path in sources for node in ast.walk(ast.parse(path.read_text()))]
    imports = [ast.unparse(node) for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]
    assert imports
    assert not [line for line in imports if "protocols" in line]
