"""A mock Torobot board: strict about its syntax, and mute unless it is of the kind that answers."""

import math
import re

from capax_driver.mock.board import Board


class MockTorobot(Board):
    """The board's side of the Torobot protocol."""

    name = "torobot"
    default_baud = 9600
    channels = range(1, 33)

    def __init__(self, baud: int | None = None) -> None:
        super().__init__(baud)
        self.answers = False
        self._arrival = math.inf

    def _pass_time(self, now: float) -> None:
        if now >= self._arrival:
            super()._pass_time(self._arrival)
            self._arrival = math.inf
            self._say(b"#CC")
        super()._pass_time(now)

    def _decode(self, byte: int) -> None:
        self._pending.append(byte)
        if self._pending.endswith(b"\r\n"):
            line = self._take_pending()[:-2]
            if line == b"#STOP":
                self._hold(self.channels)
                self._arrival = math.inf
                self._say(b"#STOP+OK")
            elif re.fullmatch(rb"#Veri\+\d+", line):
                self._say(b"#Veri+20+OK")
            elif line and not self._group_move(line):
                self.rejected.append(line)

    def _say(self, line: bytes) -> None:
        if self.answers:
            self._reply(line + b"\r\n")

    def _group_move(self, line: bytes) -> bool:
        move = re.fullmatch(rb"(?:#\d{1,2}P\d{3,4})+T(\d{3,4})", line)
        if not move or int(move[1]) < 100:
            return False
        targets = {int(ch): float(width) for ch, width in re.findall(rb"#(\d+)P(\d+)", line)}
        if not all(ch in self.channels and 500 <= width <= 2500 for ch, width in targets.items()):
            return False
        self._drive(targets, int(move[1]) / 1000)
        self._arrival = self.time + int(move[1]) / 1000
        return True
