"""Once a stop has been answered, nothing that was asked for before may move the arm."""

import math
import sys
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor, wait

import numpy as np
import pytest

import capax_driver.arm
import capax_driver.connection
import capax_driver.runner
from capax_driver import MoveError
from capax_driver.arm import as_one_request
from capax_driver.control.driver import State
from capax_driver.protocols import CONTROLLERS
from capax_kinematics import Planner
from support.bench import Bench
from support.polling import eventually

HOME = np.full(5, math.pi / 2)
ASIDE = np.radians([175, 120, 60, 90, 20])
DOWN = np.array([0, 0, -0.03, 0, 0, 0])
BENT = np.radians([90, 90, 130, 130, 90])


def ask(bench, command, ticket):
    if command == "follow":
        return bench.follow((4, ASIDE), ticket=ticket)
    if command == "grip":
        return bench.grip(0.0, ticket=ticket)
    arguments = [DOWN, "base", bench.now] if command == "jog" else []
    return bench.post(command, *arguments, ticket=ticket)


def stays_still(bench, seconds=3):
    before = bench.board.pulses
    bench.run(seconds)
    return bench.board.pulses == before


@pytest.mark.parametrize("command", ["follow", "grip", "jog", "disable"])
@pytest.mark.parametrize("asked", ["before", "during"])
def test_what_was_asked_before_a_stop_had_returned_moves_nothing_when_it_arrives(command, asked):
    bench = Bench(at=BENT)
    bench.follow((4, HOME))
    bench.run(0.5)
    ticket = bench.ticket()
    stop = bench.post("stop")
    ticket = bench.ticket() if asked == "during" else ticket
    bench.finish(stop)
    bench.run(0.5)  # a pause, after which a twist would be followed
    reply = ask(bench, command, ticket)
    assert stays_still(bench)
    assert command == "jog" or "stopped" in str(reply.exception())
    ask(bench, command, bench.ticket())
    assert not stays_still(bench)


def test_an_enable_that_was_asked_before_a_stop_wakes_nothing():
    bench = Bench()
    ticket = bench.ticket()
    bench.finish(bench.post("stop"))
    assert "stopped" in str(bench.post("enable", ticket=ticket).exception())
    assert stays_still(bench)


@pytest.mark.parametrize("command", ["follow", "grip", "jog", "disable"])
def test_nothing_takes_over_from_the_braking(command):
    bench = Bench(at=HOME)
    bench.follow((1.2, ASIDE))
    bench.run(0.6)
    stop = bench.post("stop")
    bench.run(0.05)
    bench.post("jog", np.zeros(6), "base", bench.now)
    late = ask(bench, command, None)
    assert not stop.done()
    bench.finish(stop)
    assert stays_still(bench)
    assert command == "jog" or "stopped" in str(late.exception())


@pytest.mark.parametrize("controller", CONTROLLERS)
@pytest.mark.parametrize("latency", [0, 0.1])
def test_a_stop_is_answered_only_once_the_pulses_are_still(controller, latency):
    quirks = {"answers": True} if latency and controller == "torobot" else {}  # or none can tell
    bench = Bench(controller, at=HOME, latency=latency, **quirks)
    bench.follow((2, ASIDE))
    bench.run(0.8)
    bench.finish(bench.post("stop"))
    assert stays_still(bench)
    assert HOME[0] < bench.q[0] < ASIDE[0]


def test_a_stop_after_a_stall_is_not_answered_before_the_braking_that_follows():
    bench = Bench(at=HOME)
    bench.follow((1.2, ASIDE))
    bench.run(0.6)
    bench.now += 0.3  # the last frame is over, and the arm is still under way
    bench.run(0.003)
    bench.wait(lambda: not bench.driver.link.protocol.waiting)
    bench.now += 0.3
    bench.finish(bench.post("stop"))
    assert stays_still(bench)


def test_whoever_a_stop_cuts_short_may_ask_again_at_once():
    bench, again = Bench(at=HOME), []
    for reply in bench.follow((1.2, ASIDE)), bench.grip(0.0):
        reply.add_done_callback(lambda _: again.append(bench.grip(0.04)))
    bench.run(0.4)
    bench.finish(bench.post("stop"))
    assert bench.finish(again[1]) == ""
    assert "took the place" in str(again[0].exception())


def test_a_stop_fails_if_the_board_does_before_the_arm_is_still():
    bench = Bench(at=HOME)
    bench.follow((1.2, ASIDE))
    bench.run(0.6)
    bench.port.inject("silence")
    with pytest.raises(MoveError, match="silent"):
        bench.finish(bench.post("stop"))


def test_a_stop_is_answered_with_no_board():
    bench = Bench()
    bench.port.inject("unplug")
    bench.run(0.1)
    assert bench.post("stop").done()


def test_a_stop_with_no_answer_voids_what_came_before_and_lets_the_next_goal_take_over():
    bench = Bench(at=HOME)
    running, earlier = bench.follow((1.2, ASIDE)), bench.ticket()
    bench.run(0.6)
    bench.post("brake")
    assert "stopped" in str(bench.follow((2, ASIDE), ticket=earlier).exception())
    bench.finish(bench.follow((2, HOME)))
    assert "stopped" in str(running.exception())


@pytest.mark.parametrize("after", np.arange(0, 2.6, 0.13).round(2))
def test_a_stop_at_any_point_of_waking_leaves_nothing_awake_or_ends_after_it(after):
    bench = Bench()
    enabling = bench.post("enable")
    bench.run(after)
    was_done, asked = enabling.done(), bench.now
    bench.finish(bench.post("stop"))
    assert bench.now - asked < 0.2
    assert len(bench.board.pulses) == (6 if was_done else 0)
    assert stays_still(bench)


@pytest.mark.parametrize("doing", ["follow", "grip", "disable", "enable"])
def test_a_driver_that_was_suspended_does_not_go_on(doing):
    bench = Bench() if doing == "enable" else Bench(at=HOME)
    reply = ask(bench, doing, None)
    bench.run(0.3)
    bench.now += 2  # after which its clients give up
    bench.board.advance(bench.now)
    before = bench.board.pulses
    with pytest.raises(MoveError, match=r"suspended for 2\.0 s"):
        bench.finish(reply)
    bench.run(3)
    assert bench.board.pulses == ({} if doing == "enable" else before)


def test_a_node_that_was_suspended_refuses_what_was_sent_meanwhile_and_a_script_does_not():
    bench = Bench(at=HOME)
    bench.now += 2
    bench.finish(bench.grip(0.03))
    bench.driver.request_lifetime = 1
    bench.now += 2
    bench.run(0.5)
    assert "suspended" in str(bench.grip(0.02).exception())
    bench.run(0.6)
    bench.finish(bench.grip(0.02))


def test_a_bug_while_streaming_is_a_fault_from_which_the_driver_recovers(monkeypatch, caplog):
    bench = Bench(at=HOME)
    goal = bench.follow((2, ASIDE))
    with monkeypatch.context() as patch:
        patch.setattr(bench.driver.mover, "advance", lambda *_: 1 / 0)
        with pytest.raises(MoveError, match=r"bug.*ZeroDivisionError"):
            bench.finish(goal)
    assert "Traceback" in caplog.text
    bench.wait(lambda: bench.driver.state is State.DISABLED)


def test_any_exception_in_a_command_is_its_answer_and_the_thread_lives_on(runner):
    with pytest.raises(MoveError, match="TypeError"):
        runner.post(runner.driver.grip, runner.draw_ticket(), "tight", None).result(30)
    assert runner.stop().result(30) == ""


def test_a_stop_goes_ahead_of_the_commands_that_are_queued(runner):
    gate, order = threading.Event(), []

    def note(reply, ticket):
        order.append(runner.driver.stops.is_good(ticket))
        reply.set_result("")

    runner.post(lambda *_: order.append("busy") or gate.wait(30), 0)
    eventually(lambda: order)
    queued = [runner.post(note, runner.draw_ticket()) for _ in range(3)]
    stop = runner.stop()
    gate.set()
    wait([stop, *queued], 30)
    assert order == ["busy", False, False, False]


def test_a_flood_of_commands_does_not_hold_up_the_braking(runner):
    def slow_command(reply, _):
        time.sleep(0.002)
        reply.set_result("")

    flood = [runner.post(slow_command, 0) for _ in range(5000)]
    runner.stop().result(30)
    assert not flood[-1].done()
    runner.close()
    assert "shut down" in str(flood[-1].exception(30))


def test_a_suspension_is_noticed_before_the_command_that_follows_it(runner, monkeypatch):
    runner.driver.request_lifetime = 1
    clock = capax_driver.runner.clock

    def suspend(reply, _):
        monkeypatch.setattr(capax_driver.runner, "clock", lambda: clock() + 2)
        runner._stops.append(posted)  # so that no tick comes between the two
        reply.set_result("")

    posted = capax_driver.runner._Posted(runner.driver.enable, Future(), runner.draw_ticket(), ())
    runner.post(suspend, 0)
    assert "suspended" in str(posted.reply.exception(30))


def test_the_way_to_rest_is_not_planned_in_the_serial_thread(runner, monkeypatch):
    planning, go = threading.Event(), threading.Event()
    monkeypatch.setattr(Planner, "plan_to_rest", lambda *_: planning.set() or go.wait())
    parked = runner.post(runner.driver.disable, runner.draw_ticket())
    assert planning.wait(30)
    assert runner.stop().result(30) == ""
    assert "stopped" in str(parked.exception())
    go.set()


def test_a_failure_to_plan_the_way_to_rest_is_the_answer(runner, monkeypatch):
    monkeypatch.setattr(Planner, "plan_to_rest", lambda *_: 1 / 0)
    with pytest.raises(MoveError, match="division"):
        runner.post(runner.driver.disable, runner.draw_ticket()).result(30)


FACES = {module.__file__ for module in (capax_driver.arm, capax_driver.connection)}
FACES.add(capax_driver.runner.__file__)


def call_with_a_stop_at(point, command, stop):
    """Call `command`, and run `stop` before the line of that number. Tell if it got that far."""
    lines = 0

    def trace(frame, event, _):
        nonlocal lines
        if frame.f_code.co_filename not in FACES:
            return None
        lines += event == "line"
        if event == "line" and lines == point:
            stop()
        return trace

    earlier = sys.gettrace()
    sys.settrace(trace)
    try:
        command()
    finally:
        sys.settrace(earlier)
    return lines >= point


@pytest.mark.parametrize(
    "command",
    [
        lambda arm: arm.home(speed=0.1),
        pytest.param(lambda arm: arm.move_to([0, 0.2, 0.2], speed=0.1), marks=pytest.mark.slow),
        pytest.param(lambda arm: arm.move_line([0, 0.16, 0.01], speed=0.1), marks=pytest.mark.slow),
        lambda arm: arm.grasp(),
    ],
    ids=["home", "move_to", "move_line", "grasp"],
)
def test_a_stop_at_any_point_of_a_call_ends_it(server, arm, command):
    held = []

    def stop():
        arm.stop()
        held.append(server.pulses())

    # Before its first line is over, a call has not begun.
    for point in range(2, 1000):
        was_sent = len(server.commands())
        with pytest.raises(MoveError, match="stopped"):
            call_with_a_stop_at(point, lambda: command(arm), stop)
        assert server.pulses() == held[-1]
        if len(server.commands()) > was_sent and point > 20:  # the goal had reached the driver
            break
    assert 20 < point < 200


def test_a_request_of_several_commands_ends_at_a_stop_between_them(server, arm):
    def commands():
        arm.grasp(0.039)
        stop()
        arm.home()

    for stop in (arm.stop, arm._connection.stop):  # our own, and another client's  # noqa: B007
        with pytest.raises(MoveError, match="stopped"):
            as_one_request(arm, commands)()
    later = as_one_request(arm, arm.home)
    arm.stop()
    with pytest.raises(MoveError, match="stopped"):
        later()
    assert server.pulses()[2] > 2430


@pytest.mark.parametrize("rounds", [8, pytest.param(150, marks=pytest.mark.slow)])
def test_random_commands_from_several_threads_never_outlive_a_stop(server, arm, rounds):
    random = np.random.default_rng(rounds)
    server.board.latency = 0.005

    def work(begun, command):
        request = as_one_request(arm, command)
        begun.set()
        request()

    with ThreadPoolExecutor(3) as pool:
        for _ in range(rounds):
            q, gap = HOME + random.uniform(-0.4, 0.4, 5), random.uniform(0, 0.04)
            commands = [lambda q=q: arm.move_joints(q), lambda gap=gap: arm.grasp(gap), arm.home]
            events = [threading.Event() for _ in commands]
            calls = list(map(pool.submit, [work] * 3, events, commands))
            assert all(event.wait(30) for event in events)
            time.sleep(random.choice([0, 0.001, 0.003, 0.1]))
            arm.stop()
            held, count = server.pulses(), len(server.commands())
            assert all(isinstance(call.exception(30), MoveError | None) for call in calls)
            time.sleep(0.05)
            assert (server.pulses(), len(server.commands())) == (held, count)
