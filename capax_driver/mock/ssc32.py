"""A mock Lynxmotion SSC-32, with the quirks of the original board's firmware.

- A timed first move starts from 500 us.
- Pulses change only on a 20 ms tick, so until the next one `QP` gives the old pulse.
- A channel's offset is added to its target, and `QP` includes it. `STOP` makes the present pulse
  the target, so the offset is added to it once more.
"""

import math
import re

from capax_driver.mock.board import Board

_SERVO = r"#(\d{1,2})(?:P(\d{1,4})(?:S(\d{1,5}))?|L)"
_GROUP_MOVE = re.compile(rf"(?:{_SERVO})+(?:T(?P<time>\d{{1,5}}))?")
_ESCAPE = 0x1B
_TICK = 0.02
_LARGEST_OFFSET = 100


class MockSsc32(Board):
    """The board's side of the SSC-32 protocol."""

    name = "ssc32"
    default_baud = 9600
    channels = range(32)

    def __init__(self, baud: int | None = None) -> None:
        super().__init__(baud)
        self.offsets: dict[int, int] = {}
        """Microseconds by channel, as `PO` sets them. A reset keeps them, like stored ones."""
        self._at_last_tick: dict[int, float] = {}

    def _pass_time(self, now: float) -> None:
        if (tick := math.floor(now / _TICK) * _TICK) > self.time:
            super()._pass_time(tick)
            self._at_last_tick = self.pulses
        super()._pass_time(now)

    def _output(self, channel: int, target: float) -> float:
        return min(max(target + self.offsets.get(channel, 0), 500), 2500)

    def _decode(self, byte: int) -> None:
        if byte == _ESCAPE:
            self._pending.clear()
        elif byte == ord("\r"):
            line = self._take_pending()
            if not self._execute("".join(line.decode("ascii", "replace").upper().split())):
                self.rejected.append(line)
        else:
            self._pending.append(byte)

    def _execute(self, line: str) -> bool:
        if line == "VER":
            self._reply(b"SSC32-V2.03XE\r")
        elif line == "Q":
            self._reply(b"." if self.pulses == self.targets else b"+")
        elif re.fullmatch(r"(QP\d{1,2})+", line):
            asked = map(int, line.split("QP")[1:])
            self._reply(bytes(int(self._at_last_tick.get(channel, 0) // 10) for channel in asked))
        elif stop := re.fullmatch(r"STOP(\d{1,2})", line):
            self._stop(int(stop[1]))
        elif offset := re.fullmatch(r"#(\d{1,2})PO(-?\d{1,3})", line):
            width = min(max(int(offset[2]), -_LARGEST_OFFSET), _LARGEST_OFFSET)
            self.offsets[int(offset[1])] = width
        elif move := _GROUP_MOVE.fullmatch(line):
            return self._group_move(line, int(move["time"] or 0))
        else:
            return not line
        return True

    def _stop(self, channel: int) -> None:
        self._hold([channel])
        if self.offsets.get(channel) and channel in self.pulses:
            self._drive({channel: self.pulses[channel]})

    def _group_move(self, line: str, milliseconds: int) -> bool:
        """Start servos that all arrive together, when the time and every speed allow."""
        targets = {}
        duration = milliseconds / 1000
        for servo in re.finditer(_SERVO, line):
            channel, width, speed = (int(number or 0) for number in servo.groups())
            if channel not in self.channels or (width and not 500 <= width <= 2500):
                return False
            targets[channel] = float(width)
            if speed:
                distance = abs(self._output(channel, width) - self.pulses.get(channel, 500))
                duration = max(duration, distance / speed)
        if milliseconds > 65535:
            return False
        self._drive(targets, duration, limp_start=500)
        return True
