"""A controller whose servos take ticks and tell where they are needs only its two classes."""

import math
import re

import pytest

import capax_driver.mock
from capax_driver.calibration.file import read_calibration, to_calibration_file
from capax_driver.mock import Board
from capax_driver.protocols import CONTROLLERS, Identified, Measured, Protocol, Scale, protocol_for
from capax_driver.protocols.base import Query
from capax_kinematics import CapaxError
from support.bench import Bench


class MockBus(Board):
    name, default_baud, channels = "bus", 115200, range(1, 7)

    def _decode(self, byte):
        if byte != ord("\n"):
            self._pending.append(byte)
            return
        line = self._take_pending().decode()
        if line == "?":
            self._reply(b"".join(b"%4d" % self.positions.get(ch, 0) for ch in self.channels))
        elif line == "!":
            self._reply(b"".join(b"%4d" % self.pulses.get(ch, -1) for ch in self.channels))
        else:
            self._drive({int(ch): float(tick) for ch, tick in re.findall(r"(\d)=(\d+)", line)})


class Bus(Protocol):
    name, baud_rates, channels = "bus", (115200,), range(1, 7)
    scale = Scale("position_count", "ticks", 1, 4095)
    interpolates = False

    def halt(self):
        return b""

    def _ask(self, request, interpret):
        def read(reply):
            return interpret({ch: int(reply[4 * ch - 4 : 4 * ch]) for ch in self.channels})

        self._queries.append(Query(24, read))
        return request

    def _check(self):
        return self._ask(b"?\n", Measured)

    def _greet(self):
        return self._ask(b"?\n", lambda _: Identified("bus"))

    def _read_setpoints(self, channels):
        def report(ticks):
            return self._report({ch: ticks[ch] if ticks[ch] > 0 else None for ch in channels})

        return self._check() + self._ask(b"!\n", report)

    def _wake(self, setpoints):
        return b" ".join(b"%d=%d" % (ch, round(tick)) for ch, tick in setpoints.items()) + b"\n"

    def _move(self, setpoints, milliseconds):
        return self._wake(setpoints)

    def _release(self, channels):
        return self._wake(dict.fromkeys(channels, 0))


@pytest.fixture
def bench(monkeypatch):
    monkeypatch.setitem(CONTROLLERS, "bus", Bus)
    monkeypatch.setitem(capax_driver.mock._BOARDS, "bus", MockBus)
    return Bench("bus", positions=dict.fromkeys(range(1, 7), 2048.0))


def test_limp_servos_wake_where_they_are_measured_and_go_the_whole_scale(bench):
    bench.finish(bench.post("enable"))
    assert {tick for each in bench.board.commands for tick in each.targets.values()} == {2048}
    bench.finish(bench.move([math.pi, *[math.pi / 2] * 4]))
    assert bench.board.pulses[1] == 4095


def test_the_joint_state_is_the_measured_one(bench):
    bench.run(0.5)
    bench.board.positions[1] = 1.0  # by hand
    bench.run(0.5)
    assert bench.driver.position.joint_state(bench.now)[0][:2] == pytest.approx([0, math.pi / 2])


def test_the_calibration_file_and_the_errors_use_the_controllers_scale(bench, tmp_path):
    text = to_calibration_file(bench.calibration.servos, bench.robot, "bus")
    assert "{position: 180 deg, position_count: 4095}" in text
    path = tmp_path / "bus.yaml"
    path.write_text(text)
    assert read_calibration(path, bench.robot, "bus").joints[0].stops == (1, 4095)
    with pytest.raises(CapaxError, match="5000 ticks: position_counts run from 1 to 4095 ticks"):
        protocol_for("bus").wake({1: 5000})
