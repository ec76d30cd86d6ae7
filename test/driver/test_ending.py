"""However a program ends, its arm is parked, or it says that the servos still hold."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from capax_driver import MoveError
from capax_driver.signals import ECHO_TIME, on_interrupt
from support.bench import REST_PULSES
from support.polling import eventually

pytestmark = pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")

SCRIPT = """
import sys, time
from capax_driver import Arm
arm = Arm.connect("capax_5r", sys.argv[1], baud=115200, calibration="nominal")
arm.move_joints(arm.robot.rest + [0.3, 0, 0, 0, 0], speed=1)
"""


@contextmanager
def running(*arguments):
    with subprocess.Popen([sys.executable, *arguments], stderr=subprocess.PIPE, text=True) as child:
        try:
            yield child
        finally:
            child.kill()


@contextmanager
def capax_move(server):
    options = f"--port {server.port} --baud 115200 --calibration nominal --speed 0.5"
    steps = "joints 180 85 175 175 90 joints 180 90 0 90 90"
    with running("-m", "capax_tools", "move", "capax_5r", *f"{options} {steps}".split()) as child:
        eventually(lambda: server.pulses()[2] < 2300)
        yield child


def last_words(child):
    text = child.communicate(timeout=60)[1]
    assert "Traceback" not in text
    return text


def assert_parked(server):
    eventually(lambda: not server.pulses())
    assert server.commands()[-2].targets == REST_PULSES


def test_signals_that_come_together_count_once_and_a_later_one_counts_again():
    heard = []
    with on_interrupt(heard.append):
        for number in (signal.SIGINT, signal.SIGINT, signal.SIGTERM):
            signal.raise_signal(number)
        time.sleep(ECHO_TIME + 0.01)
        signal.raise_signal(signal.SIGHUP)
    assert heard == [signal.SIGINT, signal.SIGHUP]


HANDLERS = """
import signal
from capax_driver import Arm
signal.signal(signal.SIGHUP, signal.SIG_IGN)  # as under nohup
with Arm.connect("planar_3r", "mock", baud=115200):
    assert signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    assert signal.getsignal(signal.SIGTERM) != signal.SIG_DFL
assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
"""


def test_a_script_keeps_its_own_handlers_and_gets_the_others_back():
    with running("-c", HANDLERS) as child:  # since other tests change this process's handlers
        assert (last_words(child), child.returncode) == ("", 0)


def test_closing_after_a_fault_says_that_the_servos_may_hold(server, arm, caplog):
    server.inject("noise")
    with pytest.raises(MoveError, match="Noise"):
        arm.home()
    arm.close()
    arm.close()
    assert caplog.text.count("may still hold") == 1


@pytest.mark.slow
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_and_its_echo_park_capax_move(server, name):
    with capax_move(server) as child:
        for _ in range(2):
            child.send_signal(getattr(signal, name))
            time.sleep(0.05)
        assert "still hold" not in last_words(child)
        assert child.returncode != 0
    assert_parked(server)


@pytest.mark.slow
def test_a_second_ctrl_c_stops_at_once_and_says_that_the_servos_hold(server):
    with capax_move(server) as child:
        child.send_signal(signal.SIGINT)
        time.sleep(ECHO_TIME + 0.2)
        child.send_signal(signal.SIGINT)
        assert "not parked, and its servos may still hold" in last_words(child)
    assert server.pulses()[0] > 1550


@pytest.mark.slow
@pytest.mark.parametrize("end", ["", "sys.exit(3)", "time.sleep(60)"])
def test_a_script_with_no_with_parks_and_says_so(server, end):
    with running("-c", SCRIPT + end, server.port) as child:
        if "sleep" in end:
            eventually(lambda: server.pulses()[0] > 1600)
            child.terminate()
        assert "the arm parks" in last_words(child)
        assert child.returncode == {"": 0, "sys.exit(3)": 3}.get(end, 128 + signal.SIGTERM)
    assert_parked(server)


@pytest.mark.slow
def test_a_script_that_asks_to_hold_ends_without_a_word(server):
    with running("-c", SCRIPT + "arm.close(park=False)", server.port) as child:
        assert last_words(child) == ""
    assert server.pulses()[0] == 1691
