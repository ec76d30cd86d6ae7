"""Lines and curves that were timed for a link, as the mock boards on that link carry them out."""

import itertools

import numpy as np
import pytest

from capax_driver.control.goal import points_of
from capax_kinematics.planning import ToolGoal
from capax_kinematics.planning.timing import along, along_curve
from support import paths
from support.bench import Bench, load

FIVE = load("capax_5r")
START = FIVE.ik_position([0.12, 0.24, 0.12], -0.5).solutions[0]
GOAL = ToolGoal([-0.12, 0.22, 0.16], pitch=-0.3)
TURNS = np.radians([[0, 0, 0, 0, 0], [50, 20, 0, 0, 0], [50, 45, -30, 0, 0], [10, 45, -30, 20, 0]])
CURVE = paths.blended(START + TURNS, [0.25, 0])  # a round corner, then a sharp one
MICROSECOND = np.pi / 2000
LINKS = pytest.mark.parametrize(
    ("controller", "baud", "latency"),
    [("ssc32", 115200, 0), ("ssc32", 9600, 0), ("ssc32", 115200, 0.1), ("arduino", 115200, 0.1)],
)


def carried_out(bench, path):
    """Play a path with every fifth frame late. Return the board's motion, without its rounding.

    A pulse is rounded to a microsecond, which alone moves the tool by up to half a millimetre. So
    the board's ramps are drawn again, at its own times, to the values from before the rounding.
    """
    reply, mover, targets = bench.follow(*points_of(path)), bench.driver.mover, []
    advance, stalls = mover.advance, itertools.cycle([0, 0, 0, 0, 2 * bench.period])

    def noting(*frame):
        advance(*frame)
        targets.append(mover.position)

    mover.advance = noting
    while not reply.done():
        sent = len(targets)
        bench.step()
        bench.now += next(stalls) if len(targets) > sent else 0
    reply.result()
    times, rounded = bench.stream()
    assert abs(rounded - targets).max() < 0.51 * MICROSECOND
    q, gaps = [path.positions[0]], np.diff(times, append=np.inf)
    for target, gap, command in zip(targets, gaps, bench.board.commands, strict=True):
        shares = np.linspace(0.1, 1, 10) * min(gap / command.duration, 1)
        q.extend(q[-1] + np.outer(shares, target - q[-1]))
    return np.array(q)


@LINKS
def test_a_line_stays_within_half_a_millimetre(controller, baud, latency):
    bench = Bench(controller, baud, at=START, latency=latency)
    path = along(FIVE, paths.line_between(FIVE, START, GOAL), 1, bench.period)
    assert paths.off_line(FIVE, carried_out(bench, path), FIVE.fk(START)[:3, 3], GOAL.xyz) < 5e-4


@LINKS
def test_a_curve_stays_within_a_quarter_of_a_millimetre(controller, baud, latency):
    bench = Bench(controller, baud, at=START, latency=latency)
    q = carried_out(bench, along_curve(FIVE, CURVE, 1, bench.period))
    assert paths.off_curve(FIVE, q, CURVE) < 2.5e-4


def test_a_slow_link_spoils_a_line_that_was_timed_for_none():
    bench = Bench(at=START, latency=0.1)
    assert bench.period > 0.2
    q = carried_out(bench, along(FIVE, paths.line_between(FIVE, START, GOAL), 1))
    assert paths.off_line(FIVE, q, FIVE.fk(START)[:3, 3], GOAL.xyz) > 2e-3


def test_a_maestros_own_pulses_keep_to_a_line_on_a_slow_link():
    # Its pulses come in quarters of a microsecond, so they can be judged as they are.
    bench = Bench("maestro", at=START, latency=0.1)
    path = along(FIVE, paths.line_between(FIVE, START, GOAL), 1, bench.period)
    bench.finish(bench.follow(*points_of(path)))
    pulses, q, servos = {}, [], bench.calibration.joints
    for command in bench.board.commands:  # one for each channel
        pulses |= command.targets
        if servos[-1].channel in command.targets:
            q.append([servo.value(pulses[servo.channel]) for servo in servos])
    assert paths.off_line(FIVE, np.array(q), FIVE.fk(START)[:3, 3], GOAL.xyz) < 5e-4


@pytest.mark.parametrize("share", np.linspace(0.05, 0.95, 10).round(2))
def test_the_driver_brakes_on_a_curve_at_full_speed_within_the_limits(share):
    bench, path = Bench(at=START), along_curve(FIVE, CURVE, 1)
    bench.follow(*points_of(path))
    bench.run(share * path.duration)
    asked = bench.now
    bench.finish(bench.post("stop"))
    assert bench.now - asked < 0.6
    q = bench.stream()[1]
    q = np.vstack([q, *[q[-1]] * 8])
    bends = abs(q[8:] - 2 * q[4:-4] + q[:-8]).max(axis=0) - 2 * MICROSECOND  # of rounding
    assert (bends / (4 * bench.period) ** 2 <= [j.max_acceleration for j in FIVE.joints]).all()
