"""The quirks of real boards and of slow lines, on a simulated clock."""

import math

import numpy as np
import pytest

from capax_driver.control.driver import State
from capax_driver.errors import MoveError
from capax_driver.mock import mock_board
from support.bench import ANSWERING, Bench

HOME = np.full(5, math.pi / 2)
ASIDE = np.radians([170, 120, 60, 90, 20])


def test_the_mock_ssc32_reports_its_last_tick_and_adds_its_offsets():
    board = mock_board("ssc32", 115200)
    board.receive(b"#0PO80\r#0P1500\r", 0.001)
    board.receive(b"#0P0\rQP0\r", 0.101)
    board.receive(b"QP0\r", 0.121)
    assert list(board.transmit(1)) == [158, 0]
    board.receive(b"#0P1500\rSTOP0\r", 1)
    board.advance(2)
    assert board.pulses == {0: 1660}


def strays(bench, reply):
    """Wait for a reply, and return the farthest that any pulse went meanwhile."""
    before, farthest = bench.board.pulses, 0
    while not reply.done():
        bench.step()
        farthest = max(farthest, *(abs(bench.board.pulses[ch] - before[ch]) for ch in before))
    reply.result()
    return farthest


@pytest.mark.parametrize(("baud", "latency"), [(115200, 0), (9600, 0), (115200, 0.1)])
@pytest.mark.parametrize(
    "offsets", [[80, -80, 100, -100, 10, 0], [-5, 7, 25, -33, 50, -64]], ids=str
)
def test_reconnecting_to_an_ssc32_with_offsets_leaves_its_servos_where_they_are(
    baud, latency, offsets
):
    bench = Bench(baud=baud, at=ASIDE, offsets=dict(enumerate(offsets)), latency=latency)
    bench.finish(bench.grip(0.02))
    before, position = bench.board.pulses, bench.driver.mover.position
    for _ in range(4):
        bench.restart_driver()
        assert strays(bench, bench.post("enable")) < (40 if latency else 25)  # 25 us is 2.25 deg
        assert bench.board.pulses == pytest.approx(before, abs=9)
        assert bench.driver.mover.position == pytest.approx(position, abs=math.radians(0.9))


def test_after_a_fault_an_ssc32_with_offsets_is_resumed_exactly():
    bench = Bench(at=ASIDE, offsets={0: 80, 1: -45, 2: 3})
    bench.port.inject("noise")
    bench.run(2)
    assert strays(bench, bench.post("enable")) == 0
    assert bench.driver.mover.position == pytest.approx(ASIDE, abs=1e-3)


def test_a_stop_during_the_search_for_an_offset_leaves_nothing_creeping():
    bench = Bench(at=ASIDE, offsets={0: 80})
    before = bench.board.pulses
    bench.restart_driver()
    bench.post("enable")
    bench.run(0.15)
    bench.finish(bench.post("stop"))
    held = bench.board.pulses
    bench.run(5)
    assert bench.board.pulses == held == pytest.approx(before, abs=9)


def test_a_reset_during_the_search_for_an_offset_is_named():
    bench = Bench(at=ASIDE, offsets={0: 80})
    bench.restart_driver()
    enabling = bench.post("enable")
    bench.run(0.15)
    bench.board._restart(0)
    with pytest.raises(MoveError, match="reset"):
        bench.finish(enabling)


@pytest.mark.parametrize(
    ("controller", "baud", "quirks"),
    [("ssc32", 115200, {"offsets": {0: 80}}), ("arduino", 115200, {}), ("torobot", 115200, {})],
)
def test_closing_freezes_a_long_frame_where_it_is(controller, baud, quirks):
    bench = Bench(controller, baud, at=HOME, latency=0.1 * (controller != "torobot"), **quirks)
    bench.follow((1, ASIDE))
    bench.run(0.3)
    count = len(bench.board.commands)
    while len(bench.board.commands) == count:
        bench.run(0.005)
    base = bench.calibration.joints[0].channel
    heading_for = bench.board.targets[base]
    bench.loop.close()
    bench.board.advance(bench.now + 5)
    assert bench.board.pulses[base] < heading_for - 40


@pytest.mark.parametrize("controller", ANSWERING)
@pytest.mark.parametrize("baud", [9600, 115200])
@pytest.mark.parametrize("phase", [0, 0.005, 0.01, 0.015])
def test_enable_straight_after_disable_reports_no_brown_out(controller, baud, phase):
    bench = Bench(controller, baud, at=HOME)
    bench.run(phase)
    parked = bench.post("disable")
    bench.wait(lambda: bench.driver.state is State.DISABLED)  # even before the answer
    enabling = bench.post("enable")
    bench.wait(lambda: not bench.board.pulses)
    bench.board.commands.clear()
    assert bench.finish(enabling) == "The arm is enabled."
    assert [len(each.targets) for each in bench.board.commands][:6] == [1] * 6  # all are woken
    assert "released" in parked.result()
    bench.run(1)
    assert (bench.driver.fault, len(bench.board.pulses)) == ("", 6)


@pytest.mark.parametrize("controller", ANSWERING)
@pytest.mark.parametrize("latency", [0, 0.1])
@pytest.mark.parametrize("stall", [0.35, 1.2])
@pytest.mark.parametrize("moving", [True, False])
def test_a_board_that_reset_during_a_stall_gets_no_move(controller, latency, stall, moving):
    bench = Bench(controller, at=HOME, latency=latency)
    goal = bench.follow((2, ASIDE)) if moving else None
    bench.run(0.5)
    bench.now += 0.25  # the last reply is on its way to the host
    bench.board.advance(bench.now)
    bench.board._ramps.clear(), bench.board._start_up()
    bench.now += stall - 0.25
    bench.board.commands.clear()
    with pytest.raises(MoveError, match="reset and the servos are limp"):
        bench.finish(goal or bench.follow((2, ASIDE)))
    bench.run(1)
    assert (list(bench.board.commands), bench.board.pulses) == ([], {})


@pytest.mark.parametrize("controller", ["ssc32", "maestro"])
def test_servos_that_a_move_may_have_woken_are_not_said_to_be_limp(controller):
    bench = Bench(controller, at=HOME)
    goal = bench.follow((2, ASIDE))
    bench.run(0.51)
    bench.board._restart(0)  # quicker than any board
    bench.board._at_last_tick = {}
    with pytest.raises(MoveError, match="may have woken them again"):
        bench.finish(goal)
    assert len(bench.board.pulses) == 6


def test_the_mock_mega_stays_in_its_bootloader_while_it_is_spoken_to():
    board = mock_board("arduino")
    board.is_mega = True
    board.inject("brown_out", 0)
    for second in range(20):
        board.receive(b"x", second + 0.5)
    assert board.transmit(25) == b""
    board.advance(27)
    assert board.transmit(28)[:1] == b"\xa5"


@pytest.mark.parametrize("moving", [True, False])
def test_a_mega_that_resets_with_its_port_open_is_found_again(moving):
    bench = Bench("arduino", at=HOME, is_mega=True)
    if moving:
        bench.follow((2, ASIDE))
    bench.port.inject("brown_out")
    bench.wait(lambda: bench.driver.fault)
    assert "A Mega that has reset" in bench.driver.summary
    bench.wait(lambda: bench.driver.state is State.DISABLED, 14)
    bench.finish(bench.post("enable"))


@pytest.mark.parametrize(
    ("controller", "baud", "quirks"),
    [
        ("ssc32", 9600, {}),
        ("ssc32", 115200, {}),
        ("maestro", 115200, {}),
        ("arduino", 115200, {}),
        ("torobot", 9600, {"answers": True}),
    ],
)
@pytest.mark.parametrize("round_trip", [0.03, 0.06, 0.12, 0.2])
def test_a_slow_link_is_not_silent_and_a_move_on_it_is_steady(controller, baud, quirks, round_trip):
    bench = Bench(controller, baud, at=HOME, latency=round_trip / 2, **quirks)
    bench.run(3)
    began, base = bench.now, []
    goal = bench.follow((2.5, ASIDE))
    while not goal.done():
        bench.run(0.05)
        base.append(bench.q[0])
    assert (goal.result(), bench.driver.fault) == ("", "")
    assert bench.now - began < 3.5
    assert bench.q == pytest.approx(ASIDE, abs=0.002)
    under_way = [q for q in base if HOME[0] + 0.05 < q < ASIDE[0] - 0.15]
    speeds = np.diff(under_way) / 0.05 / ((ASIDE[0] - HOME[0]) / 2.5)
    assert 0.4 < speeds.min() < speeds.max() < 1.6


@pytest.mark.parametrize("controller", ANSWERING)
def test_the_period_follows_a_link_that_slows_and_recovers(controller):
    bench = Bench(controller, at=HOME)
    goal = bench.follow((4, ASIDE))
    bench.run(0.5)
    bench.board.latency = 0.1
    bench.finish(goal)
    assert 0.2 < bench.period < 0.26
    bench.board.latency = 0
    bench.run(2)
    assert (bench.period, bench.driver.fault) == (0.02, "")


def test_neither_a_stall_of_the_host_nor_one_late_reply_slows_the_stream():
    bench = Bench(at=HOME)
    bench.follow((4, ASIDE))
    for _ in range(4):
        bench.wait(lambda: bench.driver.link.protocol.waiting)
        bench.now += 0.3
        bench.run(0.001)
    bench.board.latency = 0.03
    bench.run(0.03)
    bench.board.latency = 0
    periods = [bench.run(0.01) or bench.period for _ in range(50)]
    assert max(periods) == 0.02


@pytest.mark.parametrize("resets", [False, True])
def test_a_stall_within_a_frame_of_many_steps_starts_no_burst_and_wakes_no_limp_servo(resets):
    bench = Bench("maestro", at=HOME, latency=0.1)
    bench.follow((2, ASIDE))
    bench.run(0.3)
    bench.wait(lambda: len(bench.driver.link._steps) == 8)
    bench.now += 0.5
    bench.board.advance(bench.now)
    bench.board.commands.clear()
    if resets:
        bench.board._restart(0)
    bench.run(1)
    times = [each.time for each in bench.board.commands if 0 in each.targets]
    assert not times if resets else np.diff(times).min() > 0.016


def test_a_stop_waits_for_the_steps_that_a_stall_has_left():
    bench = Bench("maestro", at=HOME, latency=0.1)
    bench.follow((0.2, HOME + 0.2))
    bench.wait(lambda: not bench.driver.mover.moving)
    bench.now += 0.5
    bench.finish(bench.post("stop"))
    assert bench.q == pytest.approx(HOME + 0.2, abs=0.002)


def test_an_ssc32_at_the_end_of_its_scale_is_never_sent_past_it():
    bench = Bench(at=np.radians([180, 0, 90, 90, 90]), floor=-1, offsets={0: -60, 1: 60})
    before = bench.board.pulses
    bench.restart_driver()
    bench.finish(bench.post("enable"))
    assert (bench.board.pulses, list(bench.board.rejected)) == (pytest.approx(before, abs=9), [])


def test_a_mute_board_is_not_taken_for_a_slow_link():
    bench = Bench("torobot", 9600)
    bench.run(0.41)
    assert (bench.driver.version, bench.period) == ("", 0.1)


def test_what_was_queued_for_a_lost_line_is_not_sent_on_the_next():
    bench = Bench("maestro", at=HOME, latency=0.1)
    bench.follow((2, ASIDE))
    bench.wait(lambda: len(bench.driver.link._steps) == 8)
    bench.port.inject("unplug")
    bench.run(2)
    bench.port.repair()
    bench.board.commands.clear()
    bench.run(3)
    assert (bench.driver.state, bench.driver.connection_error) == (State.DISABLED, "")
    assert "unplugged" in bench.driver.fault
    assert not bench.board.commands


def test_a_query_that_a_lost_line_left_open_does_not_delay_the_next_connection():
    bench = Bench("arduino", at=HOME)
    bench.wait(lambda: bench.driver.link.protocol.waiting)
    bench.port.inject("unplug")
    bench.run(0.2)
    bench.port.repair()
    bench.wait(lambda: bench.driver.state is State.DISABLED, 3.5)


@pytest.mark.parametrize(
    ("controller", "baud", "latency"), [("ssc32", 2400, 0), ("maestro", 115200, 0.1)]
)
def test_a_stream_of_long_frames_keeps_an_even_beat(controller, baud, latency):
    bench = Bench(controller, baud, at=HOME, latency=latency)
    bench.run(2)
    bench.finish(bench.follow((2, ASIDE)))
    beats = np.diff([each.time for each in bench.board.commands if 0 in each.targets])
    assert np.ptp(beats) < 0.003 + 10 / baud  # a pulse may have a digit fewer


def test_a_gripper_goal_ends_in_its_own_time_while_frames_go_in_steps():
    bench = Bench("maestro", at=HOME, latency=0.1)
    goal = bench.follow((4, ASIDE))
    bench.finish(bench.grip(0.03))
    assert not goal.done()


def test_a_jog_moves_on_a_slow_link():
    bench = Bench(baud=9600, at=np.radians([90, 90, 130, 130, 90]), latency=0.11)
    before = bench.robot.fk(bench.q)[2, 3]
    bench.jog([0, 0, -0.02, 0, 0, 0], 2)
    assert before - bench.robot.fk(bench.q)[2, 3] > 0.02


@pytest.mark.parametrize("fault", ["silence", "brown_out"])
@pytest.mark.parametrize("moving", [True, False])
def test_a_torobot_that_answers_is_watched(fault, moving):
    bench = Bench("torobot", 9600, at=HOME, answers=True)
    assert bench.driver.version == "Torobot (#Veri+20+OK)"
    goal = bench.follow((4, ASIDE)) if moving else None
    bench.run(1)
    bench.port.inject(fault)
    struck = bench.now
    bench.wait(lambda: bench.driver.fault, 2)
    assert "silent" in bench.driver.fault
    if goal:
        assert "silent" in str(goal.exception())
        assert bench.board.commands[-1].time < struck + 0.2
    bench.run(3)  # it is not taken for a mute board now
    assert bench.driver.state is (State.CONNECTING if fault == "silence" else State.DISABLED)
    assert not bench.board.rejected
