"""A mock Lynxmotion SSC-32, with the original board's rush to 500 us on a timed first move."""

import re

from capax_driver.mock.board import Board

_SERVO = r"#(\d{1,2})(?:P(\d{1,4})(?:S(\d{1,5}))?|L)"
_GROUP_MOVE = re.compile(rf"(?:{_SERVO})+(?:T(?P<time>\d{{1,5}}))?")
_ESCAPE = 0x1B


class MockSsc32(Board):
    """The board's side of the SSC-32 protocol."""

    default_baud = 9600
    channels = range(32)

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
        pulses = self.pulses
        if line == "VER":
            self._reply(b"SSC32-V2.03XE\r")
        elif line == "Q":
            self._reply(b"." if pulses == self.targets else b"+")
        elif re.fullmatch(r"(QP\d{1,2})+", line):
            asked = map(int, line.split("QP")[1:])
            self._reply(bytes(int(pulses.get(channel, 0) // 10) for channel in asked))
        elif stop := re.fullmatch(r"STOP(\d{1,2})", line):
            self._hold([int(stop[1])])
        elif move := _GROUP_MOVE.fullmatch(line):
            return self._group_move(line, int(move["time"] or 0))
        else:
            return not line
        return True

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
                duration = max(duration, abs(width - self.pulses.get(channel, 500)) / speed)
        if milliseconds > 65535:
            return False
        self._drive(targets, duration, limp_start=500)
        return True
